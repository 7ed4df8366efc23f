{ Insertion sort of a dynamic array. }
{$mode objfpc}
program Insertion;

type
  TNumbers = array of LongInt;

procedure Sort(var a: TNumbers);
{@ exit for k: 1..High(a) all a[k - 1] <= a[k]; }
var
  next, gap, item: LongInt;
begin
  for next := 1 to High(a) do
  begin
    item := a[next];
    gap := next;
    while (gap > 0) and (a[gap - 1] > item) do
    begin
      a[gap] := a[gap - 1];
      Dec(gap);
      {@ state(0 <= gap, gap < next, a[gap] = a[gap + 1], item < a[gap],
               for k: 1..next all a[k - 1] <= a[k]) }
    end;
    a[gap] := item;
    {@ state(for k: 1..next all a[k - 1] <= a[k]) }
  end
end;

var
  numbers: TNumbers;
  count: Word;
  n: LongInt;
begin
  ReadLn(count);
  SetLength(numbers, count);
  for n := 0 to High(numbers) do
    Read(numbers[n]);
  Sort(numbers);
  for n in numbers do
    WriteLn(n)
end.
