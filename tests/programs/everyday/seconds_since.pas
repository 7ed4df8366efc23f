{$mode objfpc}
program SecondsSince;

function Seconds(hours, minutes: Byte): Word;
begin
  Result := hours * 3600 + minutes * 60 { FAILS range }
end;

var hours, minutes: Byte;
begin
  ReadLn(hours, minutes);
  if (hours < 24) and (minutes < 60) then WriteLn(Seconds(hours, minutes))
end.
