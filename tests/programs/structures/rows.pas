{ An array in a cell is filled element by element, and an array of pointers cell by cell. }
program Rows;
type
  Row = array [1..10] of LongInt;
  Number = ^LongInt;
var squares: ^Row; numbers: array [1..20] of Number; i, count: LongInt;
begin
  New(squares);
  for i := 1 to 10 do squares^[i] := i * i;
  for i := 1 to 10 do WriteLn(squares^[i]);
  ReadLn(count);
  if (count < 1) or (count > 20) then Halt;
  for i := 1 to count do begin New(numbers[i]); ReadLn(numbers[i]^) end;
  for i := 1 to count do begin WriteLn(numbers[i]^); Dispose(numbers[i]) end
end.
