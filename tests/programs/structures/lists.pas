{ Appending and deleting by value, with a second list that they leave alone. }
{ OPTIONS --leaks --termination }
{$mode objfpc}
program Lists;
type
  Link = ^Cell;
  Cell = record key: LongInt; next: Link end;

procedure Attach(var list: Link; key: LongInt);
var last, fresh: Link;
begin
  New(fresh); fresh^.key := key; fresh^.next := nil;
  if list = nil then list := fresh
  else begin
    last := list;
    while last^.next <> nil do last := last^.next;
    last^.next := fresh
  end
end;

procedure Remove(var list: Link; key: LongInt);
var here, before: Link; found: Boolean;
begin
  before := nil; here := list; found := False;
  while (here <> nil) and not found do
    if here^.key = key then found := True
    else begin before := here; here := here^.next end;
  if found then
  begin
    if before = nil then list := here^.next else before^.next := here^.next;
    Dispose(here)
  end
end;

procedure Clear(var list: Link);
var first: Link;
begin
  while list <> nil do begin first := list; list := list^.next; Dispose(first) end
end;

var odds, evens: Link; i, key: LongInt;
begin
  odds := nil; evens := nil;
  for i := 1 to 10 do
  begin
    ReadLn(key);
    if Odd(key) then Attach(odds, key) else Attach(evens, key)
  end;
  Remove(odds, 3);
  Clear(odds);
  Clear(evens)
end.
