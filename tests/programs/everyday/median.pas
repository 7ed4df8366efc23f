{$mode objfpc}
program Median;
var values: array of SmallInt;
    n: Byte;
    i, j: LongInt;
    kept: SmallInt;
begin
  ReadLn(n);
  if n = 0 then Halt;
  SetLength(values, n);
  for i := 0 to n - 1 do begin
    Read(kept);
    j := i;
    while (j > 0) and (values[j - 1] > kept) do begin
      values[j] := values[j - 1];
      Dec(j)
    end;
    values[j] := kept
  end;
  if Odd(n) then WriteLn(values[n div 2])
  else WriteLn((values[n div 2] + values[n div 2 + 1]) div 2) { FAILS subscript }
end.
