{$mode objfpc}
{ The compiler cannot choose between these overloads, and neither may we. }
program Ambiguous;
type
  Point = record x: LongInt end;
  Pair = array[0..1] of Point; OtherPair = array[0..1] of Point;

procedure Number(a: Byte); begin end;
procedure Number(a: Single); begin end;

procedure NoRoom(x: LongInt);
begin Number(x) { FAILS unsupported } end;

procedure Points(const a: Pair); begin end;
procedure Points(const a: array of Point); begin end;

procedure Alike(const p: OtherPair);
begin Points(p) { FAILS unsupported } end;

begin
end.
