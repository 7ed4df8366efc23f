{$mode objfpc}
program RingQueue;
const Room = 16;
var items: array [0..Room - 1] of LongInt;
    head, count, value: LongInt;

procedure Put(x: LongInt);
begin
  items[(head + count) mod Room] := x;
  Inc(count)
end;

function Take: LongInt;
begin
  Result := items[head];
  head := (head + 1) mod Room;
  Dec(count)
end;

begin
  head := 0;
  count := 0;
  while not Eof do begin
    ReadLn(value);
    if count = Room then WriteLn(Take);
    Put(value)
  end;
  while count > 0 do WriteLn(Take)
end.
