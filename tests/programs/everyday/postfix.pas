{$mode objfpc}{$H+}
program Postfix;
var stack: array [1..20] of LongInt;
    top: LongInt;

procedure Push(x: LongInt);
begin
  if top = 20 then Halt(1);
  Inc(top);
  stack[top] := x
end;

function Pop: LongInt;
begin
  Result := stack[top]; { FAILS subscript }
  Dec(top)
end;

var line: string;
    c: Char;
    a, b: LongInt;
begin
  ReadLn(line);
  for c in line do
    if c in ['0'..'9'] then Push(Ord(c) - Ord('0'))
    else if (c = '>') and (top > 0) then begin
      a := Pop;
      b := Pop;
      if a > b then Push(a) else Push(b)
    end;
  if top > 0 then WriteLn(Pop)
end.
