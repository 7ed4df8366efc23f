{$mode objfpc} { OPTIONS --stack }
program Filter;
type Samples = array[0..63] of SmallInt;

function Median(a, b, c: SmallInt): SmallInt;
begin
  if (a <= b) = (b <= c) then Result := b
  else if (b <= a) = (a <= c) then Result := a
  else Result := c
end;

procedure Smooth(var data: Samples);
var before: Samples; i: LongInt;
begin
  before := data;
  for i := 1 to 62 do data[i] := Median(before[i - 1], before[i], before[i + 1])
end;

procedure Acquire;
var data: Samples; i: LongInt;
begin
  for i := 0 to 63 do data[i] := i * 37 mod 101;
  Smooth(data);
  WriteLn(data[5])
end;

begin
  Acquire
end.
