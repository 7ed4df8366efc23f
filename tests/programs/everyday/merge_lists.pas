{$mode objfpc}
program MergeLists;
type TNumbers = array of LongInt;

function Merged(const a, b: TNumbers): TNumbers;
var i, j, k: LongInt;
begin
  Result := nil;
  SetLength(Result, Length(a) + Length(b));
  i := 0;
  j := 0;
  for k := 0 to High(Result) do
    if (j > High(b)) or ((i <= High(a)) and (a[i] <= b[j])) then begin
      Result[k] := a[i];
      Inc(i)
    end else begin
      Result[k] := b[j];
      Inc(j)
    end
end;

procedure Load(var list: TNumbers);
var n: Byte;
    i: LongInt;
begin
  Read(n);
  SetLength(list, n);
  for i := 0 to n - 1 do Read(list[i])
end;

var first, second, both: TNumbers;
    x: LongInt;
begin
  Load(first);
  Load(second);
  both := Merged(first, second);
  for x in both do WriteLn(x)
end.
