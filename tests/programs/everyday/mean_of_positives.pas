{$mode objfpc}
program MeanOfPositives;
var reading: SmallInt;
    total, count, i: LongInt;
begin
  total := 0;
  count := 0;
  for i := 1 to 7 do begin
    ReadLn(reading);
    if reading > 0 then begin
      total := total + reading;
      Inc(count)
    end
  end;
  WriteLn(total div count) { FAILS divisor }
end.
