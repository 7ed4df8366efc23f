{$mode objfpc}
program HighScores;
type TEntry = record
       name: string[12];
       score: Word
     end;
var table: array [1..10] of TEntry;
    used: LongInt;

procedure Add(const entry: TEntry);
var place: LongInt;
begin
  if used < 10 then Inc(used)
  else if entry.score <= table[10].score then Exit;
  place := used;
  while (place > 1) and (table[place - 1].score < entry.score) do begin
    table[place] := table[place - 1];
    Dec(place)
  end;
  table[place] := entry
end;

var next: TEntry;
    i: LongInt;
begin
  while not Eof do begin
    ReadLn(next.name);
    ReadLn(next.score);
    Add(next)
  end;
  for i := 1 to used do WriteLn(table[i].name: 12, table[i].score: 6)
end.
