{$mode objfpc}
program DayOfYear;
const Days: array [1..12] of Byte = (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31);

function IsLeap(year: LongInt): Boolean;
begin
  Result := (year mod 4 = 0) and ((year mod 100 <> 0) or (year mod 400 = 0))
end;

function Ordinal(year, month, day: LongInt): Word;
var m: LongInt;
begin
  Result := day;
  for m := 1 to month - 1 do Result := Result + Days[m];
  if (month > 2) and IsLeap(year) then Inc(Result)
end;

var year, month, day: LongInt;
begin
  ReadLn(year, month, day);
  if (month < 1) or (month > 12) or (day < 1) or (day > 31) then WriteLn('no such date')
  else WriteLn(Ordinal(year, month, day))
end.
