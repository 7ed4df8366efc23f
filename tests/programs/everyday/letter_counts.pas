{$mode objfpc}{$H+}
program LetterCounts;
var count: array ['a'..'z'] of Int64;
    line: string;
    c, best: Char;
    i: LongInt;
begin
  ReadLn(line);
  for c := 'a' to 'z' do count[c] := 0;
  for i := 1 to Length(line) do
    if line[i] in ['a'..'z'] then Inc(count[line[i]]);
  best := 'a';
  for c := 'b' to 'z' do
    if count[c] > count[best] then best := c;
  WriteLn(best, ' occurs ', count[best], ' times')
end.
