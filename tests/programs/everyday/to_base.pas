{$mode objfpc}{$H+}
program ToBase;
const Digits = '0123456789ABCDEF';

function Spelt(n: Cardinal; base: LongInt): string;
begin
  Result := '';
  repeat
    Result := Digits[n mod base + 1] + Result;
    n := n div base
  until n = 0
end;

var n: Cardinal;
    base: LongInt;
begin
  ReadLn(n);
  for base := 2 to 16 do WriteLn(base, ': ', Spelt(n, base))
end.
