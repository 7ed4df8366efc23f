{ A ring has no reach. A cell can go because only one link leads to it. }
program Ring;
type
  Link = ^Cell;
  Cell = record key: LongInt; next: Link end;
var first, here, other: Link; i: LongInt;
begin
  New(first); first^.key := 1; first^.next := first; here := first;
  for i := 2 to 9 do
  begin
    New(other); other^.key := i; other^.next := first; here^.next := other; here := other
  end;
  while here^.next <> here do
  begin
    here := here^.next;
    other := here^.next;
    here^.next := other^.next;
    Dispose(other)
  end;
  WriteLn(here^.key)
end.
