{$mode objfpc} { OPTIONS --stack }
program Hanoi;
var moves: Word;

procedure Count;
begin moves := (moves + 1) mod 1000 end;

procedure Shift(discs: Byte; source, target, spare: Char);
{@ depth discs; }
begin
  if discs = 0 then Exit;
  Shift(discs - 1, source, spare, target);
  Count;
  Shift(discs - 1, spare, target, source)
end;

begin
  Shift(7, 'a', 'b', 'c');
  WriteLn(moves)
end.
