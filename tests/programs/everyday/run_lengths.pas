{$mode objfpc}{$H+}
program RunLengths;
var line: string;
    i, start: Int64;
begin
  ReadLn(line);
  i := 1;
  while i <= Length(line) do begin
    start := i;
    while line[i] = line[start] do Inc(i); { FAILS subscript }
    Write(i - start, line[start])
  end;
  WriteLn
end.
