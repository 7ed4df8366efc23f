{ Reverses a list in place. The result has the same cells. }
{$mode objfpc}
program Reversal;

type
  Link = ^Cell;
  Cell = record key: LongInt; next: Link end;

procedure Reverse(var list: Link);
{@ entry acyclic(list);
         for c: Link all reach(list, c) implies defined(c^);
   exit  acyclic(list);
         for c: Link all reach(list, c) = reach(list.old, c).old;
         size(list) = size(list.old).old; }
var
  done, rest: Link;
begin
  done := nil;
  while list <> nil do
  begin
    rest := list^.next;
    list^.next := done;
    done := list;
    list := rest
  end;
  list := done
end;

var
  list, fresh: Link;
  i: LongInt;
begin
  list := nil;
  for i := 1 to 10 do
  begin
    New(fresh);
    ReadLn(fresh^.key);
    fresh^.next := list;
    list := fresh
  end;
  Reverse(list);
  while list <> nil do
  begin
    WriteLn(list^.key);
    list := list^.next
  end
end.
