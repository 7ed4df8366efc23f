{$mode objfpc}
program Integers;
uses Math;

function Middle(a, b: LongInt): LongInt;
begin Result := (a + b) div 2 end;

function Sum(a, b: LongInt): LongInt;
begin Result := a + b { FAILS range } end;

function WideSum(a, b: Int64): Int64;
begin Result := a + b { FAILS overflow } end;

function UnsignedDifference(a, b: Byte): Int64;
begin Result := a + a - b { FAILS overflow } end;

function Quotient(a, b: Byte): Byte;
begin Result := a div b { FAILS divisor } end;

function Nibble(x: Cardinal): Char;
const Digits: array [0..15] of Char = '0123456789abcdef';
begin Result := Digits[(x shr 4) and 15] end;

function TooWide(x: Cardinal): Char;
const Digits: array [0..15] of Char = '0123456789abcdef';
begin Result := Digits[x and 31] { FAILS subscript } end;

{$push}{$Q-}{$R-}
function Hash(h: Cardinal; c: Char): Cardinal;
begin Result := h * 33 + ord(c) end;
{$pop}

procedure Narrowed(a: Cardinal);
var c: Cardinal;
begin c := (a + a) div 2 { FAILS range } end;

procedure NarrowedThroughCast(a: Cardinal);
var c: Cardinal;
begin c := QWord((a + a) div 2) { FAILS range } end;

procedure NarrowedThroughShift(a: Cardinal);
var c: Cardinal;
begin c := ((a + a) shr 0) div 2 { FAILS range } end;

procedure Widened(a: Cardinal);
var c: Cardinal;
begin c := (Int64(a) + a) div 2 end;

function FoldedDivisor(q: QWord): Int64;
begin Result := q div trunc(2.0) - 3 { FAILS unsupported } end;

function FoldedComparison(u: Byte): Int64;
begin Result := not ord(u < 300) { FAILS unsupported } end;

function Counted(n: SmallInt; u: Byte): LongInt;
begin Result := n + ord(u < 200) + (trunc(10.5) + 1) end;

procedure RoundedToSingle(d: Double);
begin assert(Max(d, 0) >= d) { FAILS assert } end;

procedure NotNegative(d: Double);
begin assert(Max(d, 0) >= 0); assert(Max(d, 0.0) >= d) end;

function NoFormHasRoom(a, b: QWord; c: Byte): Boolean;
begin Result := InRange(a, b, c) { FAILS unsupported } end;

begin
end.
