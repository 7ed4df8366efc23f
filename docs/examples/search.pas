{ Binary search in a sorted open array. }
{$mode objfpc}
program Search;

function Find(const items: array of LongInt; wanted: LongInt): LongInt;
{@ entry for i: 0..High(items) all for j: i..High(items) all items[i] <= items[j];
   exit  return >= -1; return <= High(items);
         (return >= 0) implies (items[return] = wanted);
         (return = -1) implies (for i: 0..High(items) all items[i] <> wanted); }
var
  low, high, middle: LongInt;
begin
  low := 0;
  high := Length(items) - 1;
  while low <= high do
  begin
    middle := low + (high - low) div 2;
    if items[middle] = wanted then
      exit(middle);
    if items[middle] < wanted then
      low := middle + 1
    else
      high := middle - 1;
    {@ state(for i: 0..low - 1 all items[i] < wanted,
             for i: high + 1..Length(items) - 1 all items[i] > wanted) }
  end;
  Result := -1
end;

const
  Primes: array [0..5] of LongInt = (2, 3, 5, 7, 11, 13);
var
  n: LongInt;
begin
  ReadLn(n);
  WriteLn(Find(Primes, n))
end.
