{$mode objfpc}{$H+}
program CaesarShift;
const Alphabet: string = 'abcdefghijklmnopqrstuvwxyz';

function Shifted(c: Char; by: ShortInt): Char;
begin
  if c in ['a'..'z'] then
    Result := Alphabet[(Ord(c) - Ord('a') + by) mod 26 + 1] { FAILS subscript }
  else
    Result := c
end;

var line: string;
    key: ShortInt;
    i: LongInt;
begin
  ReadLn(key);
  ReadLn(line);
  for i := 1 to Length(line) do Write(Shifted(line[i], key));
  WriteLn
end.
