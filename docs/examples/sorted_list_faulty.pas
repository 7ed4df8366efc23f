{ The faulty twin of sorted_list.pas: the new cell is not linked to those after it, which are lost. }
{$mode objfpc}
program SortedListFaulty;

type
  Link = ^Cell;
  Cell = record key: LongInt; next: Link end;

procedure InsertKey(var list: Link; key: LongInt);
{@ entry acyclic(list);
         for c: Link all reach(list, c) implies defined(c^);
         for c: Link all reach(list, c) and (c^.next <> nil) implies (c^.key <= c^.next^.key);
   exit  acyclic(list);
         for c: Link all reach(list, c) implies defined(c^);
         for c: Link all reach(list, c) and (c^.next <> nil) implies (c^.key <= c^.next^.key);
         for c: Link all reach(list.old, c).old implies reach(list, c); } { FAILS exit }
{@ exit  size(list) = size(list.old).old + 1; }
var
  before, after, fresh: Link;
begin
  before := nil;
  after := list;
  while (after <> nil) and (after^.key < key) do
  begin
    before := after;
    after := after^.next
    {@ state(before^.key < key); }
  end;
  New(fresh);
  fresh^.key := key;
  fresh^.next := nil;
  if before = nil then list := fresh else before^.next := fresh
end;

var
  list: Link;
  i, key: LongInt;
begin
  list := nil;
  for i := 1 to 10 do
  begin
    ReadLn(key);
    InsertKey(list, key)
  end;
  if list^.next <> nil then Assert(list^.key <= list^.next^.key)
end.
