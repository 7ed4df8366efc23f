{ OPTIONS --modular }
{$mode objfpc}
program ConstantTypes;
uses Math;
type Small = -5..5; Day = (Mon, Sat, Sun); Weekend = Sat..Sun; Lower = 'a'..'z';
var table: array [1..10] of Byte;

function WideDividend(b: Byte; q: QWord): QWord;
{@ entry b > 0; }
begin Result := QWord(100) div b + q end; { FAILS unsupported }

function BesideAWideConstant(s: Small): Boolean;
begin Result := s < QWord(100) end; { FAILS range }

function SignedBound(c: Cardinal; q: QWord): QWord;
{@ entry q <= 10000000000000000000; }
begin Result := Max(c, High(table)) + q end; { FAILS overflow }

procedure Rest(d: Day); {@ entry d = Mon; } begin end;
procedure Rest(d: Weekend); begin end;

function Choose(x: Small): Byte; begin Result := 0 end;
function Choose(x: ShortInt): Byte; {@ exit return = 1; } begin Result := 1 end;

function CallsADroppedOverload(x: ShortInt): Byte;
begin Result := 10 div Choose(x) end; { FAILS unsupported }

procedure LastDay;
begin Rest(High(Weekend)) end; { FAILS entry }

procedure WalksBelowItsType;
var c: Char;
begin for c in ['A'..High(Lower)] do Write(c) end; { FAILS unsupported }

function AfterTheLastRow(d: Day): Boolean;
var hours: array [Weekend] of Byte;
begin Result := High(hours) > d end; { FAILS range }

function FoldedMember(s: Small; b: Byte): Boolean;
begin Result := 3 in [s div Trunc(1.0), b] end; { FAILS unsupported }

procedure HoldsItself;
type Small = record kids: array of Small end;
var r: Small;
begin SetLength(r.kids, 1) end; { FAILS unsupported }

{$R-}
function FoldedExactly: Int64;
begin Result := -5 div High(QWord) end; { FAILS unsupported }

begin end.
