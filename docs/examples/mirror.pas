{ Reverses a string. Each character of the result is assigned before it is returned. }
{$mode objfpc}{$H+}
program Mirror;

function Reversed(const text: string): string;
{@ exit Length(return) = Length(text);
        for k: 1..Length(text) all return[k] = text[Length(text) + 1 - k]; }
var
  i: LongInt;
begin
  SetLength(Result, Length(text));
  for i := 1 to Length(text) do
    Result[i] := text[Length(text) + 1 - i]
end;

var
  line: string;
begin
  ReadLn(line);
  WriteLn(Reversed(line))
end.
