{$mode objfpc}{$H+}{$J-}
program Arguments;
type
  Point = record x: LongInt end;
  Pair = array[0..1] of Point;
const Fixed: Pair = ((x: 1), (x: 2));
var text: string; counts: array[1..3] of LongInt;

procedure Mixed(a: Byte; b: LongInt); begin end;
procedure Mixed(a, b: Int64); begin end;

procedure NoTie(x: LongInt);
begin Mixed(x, x) { FAILS unsupported } end;

procedure Precise(a: Single); begin end;
procedure Precise(a: Double); begin end;

procedure AsDeclared(x: Single);
begin Precise(x) end;

procedure Cast(x: Single);
begin Precise(Double(x)) { FAILS unsupported } end;

procedure WritesArgument(const p: Pair; i: Byte);
begin with p[i mod 2] do x := 0 { FAILS unsupported } end;

procedure WritesConstant(i: Byte);
begin with Fixed[i mod 2] do x := 0 { FAILS unsupported } end;

function Place: Byte;
{@ exit return >= 1; return <= 2; }
begin if text = '' then Result := 1 else Result := 2 end;

procedure Fill(out s: string; var n: LongInt);
begin s := 'x'; n := 1 end;

procedure ReadsEmptied;
begin Fill(text, counts[Place]) { FAILS aliasing } end;

begin
end.
