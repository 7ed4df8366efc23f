{$mode objfpc}{$H+}
program Brackets;

function IsBalanced(const text: string): Boolean;
var stack: array [1..64] of Char;
    depth, i: LongInt;
begin
  depth := 0;
  for i := 1 to Length(text) do
    case text[i] of
      '(', '[': begin
        if depth = High(stack) then Exit(False);
        Inc(depth);
        stack[depth] := text[i]
      end;
      ')', ']': begin
        if (depth = 0) or ((stack[depth] = '(') <> (text[i] = ')')) then Exit(False);
        Dec(depth)
      end
    end;
  Result := depth = 0
end;

var line: string;
begin
  ReadLn(line);
  WriteLn(IsBalanced(line))
end.
