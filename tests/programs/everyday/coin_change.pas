{$mode objfpc}
program CoinChange;
const Coins: array [0..4] of Word = (1, 5, 10, 25, 50);
      Limit = 1000;
var fewest: array [0..Limit] of LongInt;
    amount, sum, k: LongInt;
begin
  ReadLn(amount);
  if (amount < 0) or (amount > Limit) then Halt(1);
  fewest[0] := 0;
  for sum := 1 to amount do begin
    fewest[sum] := sum;
    for k := Low(Coins) to High(Coins) do
      if (Coins[k] <= sum) and (fewest[sum - Coins[k]] + 1 < fewest[sum]) then
        fewest[sum] := fewest[sum - Coins[k]] + 1
  end;
  WriteLn(fewest[amount])
end.
