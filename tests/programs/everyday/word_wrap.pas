{$mode objfpc}{$H+}
program WordWrap;
const Width = 30;
var rest: string;
    cut: LongInt;
begin
  ReadLn(rest);
  while Length(rest) > Width do begin
    cut := Width + 1;
    while (cut > 1) and (rest[cut] <> ' ') do Dec(cut);
    if cut = 1 then cut := Width + 1;
    WriteLn(Copy(rest, 1, cut - 1));
    Delete(rest, 1, cut - 1);
    while (rest <> '') and (rest[1] = ' ') do Delete(rest, 1, 1)
  end;
  WriteLn(rest)
end.
