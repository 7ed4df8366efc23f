{$mode objfpc}
program Stock;
var level: array [1..8] of Word;
    item, wanted, i: LongInt;

procedure Withdraw(item, amount: LongInt);
begin
  if amount <= level[item] then
    level[item] := level[item] - amount { FAILS range }
  else
    WriteLn('not enough')
end;

begin
  for i := 1 to 8 do level[i] := 100;
  repeat
    ReadLn(item, wanted);
    if (item >= 1) and (item <= 8) then Withdraw(item, wanted)
  until item = 0
end.
