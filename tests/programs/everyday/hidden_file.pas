{$mode objfpc}{$H+}
program HiddenFile;

function IsHidden(const path: string): Boolean;
var slash: LongInt;
begin
  slash := Length(path);
  while (slash > 0) and (path[slash] <> '/') do Dec(slash);
  Result := path[slash + 1] = '.' { FAILS subscript }
end;

var path: string;
begin
  ReadLn(path);
  if path <> '' then WriteLn(IsHidden(path))
end.
