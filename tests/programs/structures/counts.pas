{ A counter stands for the size of a list, and bounds the sum of its keys. }
{$mode objfpc}
program Counts;
type
  Link = ^Cell;
  Cell = record key: LongInt; next: Link end;
var top: Link; count: LongInt;

procedure Push(key: LongInt);
var fresh: Link;
begin
  New(fresh); fresh^.key := key; fresh^.next := top; top := fresh; Inc(count)
end;

procedure Drop;
var first: Link;
begin
  first := top; top := first^.next; Dispose(first); Dec(count)
end;

function Total(list: Link): Int64;
begin
  Result := 0;
  while list <> nil do begin Result := Result + list^.key; list := list^.next end
end;

var i, key: LongInt;
begin
  top := nil; count := 0;
  for i := 1 to 100 do
  begin
    ReadLn(key);
    if key <> 0 then Push(key) else if count > 0 then Drop
  end;
  WriteLn(Total(top))
end.
