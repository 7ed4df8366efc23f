{$mode objfpc}
program GradeBands;
var band: array [0..9] of Byte;
    mark, pupil, i: LongInt;
begin
  for pupil := 1 to 5 do begin
    ReadLn(mark);
    if (mark >= 0) and (mark <= 100) then
      if band[mark div 10] < 255 then { FAILS subscript }
        band[mark div 10] := band[mark div 10] + 1
  end;
  for i := 0 to 9 do WriteLn(i * 10: 3, band[i]: 3)
end.
