{$mode objfpc}
program Minesweeper;
const Size = 9;
var mine: array [1..Size, 1..Size] of Boolean;

function Around(row, column: LongInt): Byte;
var r, c: LongInt;
begin
  Result := 0;
  for r := row - 1 to row + 1 do
    for c := column - 1 to column + 1 do
      if (r >= 1) and (r <= Size) and (c >= 1) and (c <= Size) and mine[r, c] then Inc(Result)
end;

var r, c, i: LongInt;
begin
  for i := 1 to 10 do mine[Random(Size) + 1, Random(Size) + 1] := True;
  for r := 1 to Size do begin
    for c := 1 to Size do
      if mine[r, c] then Write('*') else Write(Around(r, c));
    WriteLn
  end
end.
