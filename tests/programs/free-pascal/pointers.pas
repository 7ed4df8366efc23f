{ OPTIONS --modular }
{$mode objfpc}
program Pointers;
type
  Link = ^Cell;
  Cell = record key: LongInt; name: AnsiString; next: Link end;
  Figure = record case round: Boolean of true: (radius: Byte); false: (side: Char) end;
var spare: Link;

procedure FollowsNil(p: Link);
{@ entry (p = nil) or live(p); }
begin
  if Assigned(p) then p^.key := 1;
  p^.key := 2 { FAILS pointer }
end;

procedure DisposesTwice;
var p, q: Link;
begin
  new(p); q := p; dispose(p);
  if q <> nil then dispose(q) { FAILS pointer }
end;

procedure StartsEmpty;
var p: Link;
begin
  new(p);
  assert(Length(p^.name) = 0);
  WriteLn(p^.key) { FAILS defined }
end;

procedure ComparesTheDead;
var p, q: Link;
begin
  new(p); new(q); assert(p <> q); dispose(p);
  if p = q then WriteLn { FAILS pointer }
end;

procedure StoresThroughAnAlias(p, q: Link);
{@ entry live(p); live(q); }
begin
  p^.key := 1; q^.key := 0;
  WriteLn(1 div p^.key) { FAILS divisor }
end;

procedure Relink(p: Link);
{@ entry live(p); }
begin p^.next := nil end;

procedure KeepsOtherFields(p: Link);
{@ entry live(p); }
begin
  p^.key := 1; p^.next := p; Relink(p);
  WriteLn(1 div p^.key);
  {@ assert(p^.next = p); } { FAILS assert }
end;

procedure OutlivesItsWith;
var p: Link;
begin
  new(p);
  with p^ do
  begin key := 1; p := nil; key := 2 end;
  new(p);
  with p^ do begin dispose(p); key := 3 end { FAILS pointer }
end;

procedure ChangesItsVariant;
var p: ^Figure;
begin
  new(p); p^.round := true; p^.radius := 1; p^.round := false;
  WriteLn(p^.side) { FAILS defined }
end;

procedure Bump(var n: LongInt);
{@ entry live(spare); }
begin n := 1; spare^.key := 0 end;

procedure LendsACell;
var p: Link;
begin
  new(spare); new(p);
  Bump(p^.key);
  Bump(spare^.key) { FAILS entry }
end;

procedure Exchange(var a, b: LongInt);
var t: LongInt;
begin t := a; a := b; b := t end;

procedure LendsOneFieldTwice(p, q: Link);
{@ entry defined(p^); defined(q^); }
begin
  if p <> q then Exchange(p^.key, q^.key);
  Exchange(p^.key, q^.key) { FAILS aliasing }
end;

function Frees(p: Link): LongInt;
{@ entry live(p); }
begin dispose(p); Result := 1 end;

procedure StoresAfterTheCall(p: Link);
{@ entry live(p); }
begin p^.key := Frees(p) end; { FAILS pointer }

procedure ReadsBesideTheCall(p: Link);
{@ entry defined(p^); }
begin WriteLn(Frees(p) + p^.key) end; { FAILS unsupported }

procedure ClosesARing(p, q: Link);
{@ entry live(p); acyclic(p); acyclic(q); reach(q, p); }
begin
  p^.next := nil;
  {@ assert(acyclic(q), reach(q, p), size(p) = 1); }
  p^.next := q;
  {@ assert(acyclic(p)); } { FAILS assert }
end;

type
  Tray = ^Slots;
  Slots = record slot: array [0..1] of Byte; name: AnsiString; kids: array of Tray end;

function Drops(p: Tray): Byte;
{@ entry live(p); exit return = 0; }
begin dispose(p); Result := 0 end;

procedure DropsItsTarget;
var p: Tray;
begin new(p); p^.slot[Drops(p)] := 1 end; { FAILS unsupported }

procedure DisposesThroughItself;
var p: Tray;
begin
  new(p); SetLength(p^.kids, 1); p^.kids[0] := p;
  dispose(p^.kids[0]) { FAILS unsupported } { WARNS unknown-pointers }
end;

procedure DeclaresAcrossAContract;
type Small = ^Integer; {@ var unseen: extra Boolean; } Integer = Byte;
var p: Small;
begin new(p); p^ := 300 end; { FAILS unsupported }

begin end.
