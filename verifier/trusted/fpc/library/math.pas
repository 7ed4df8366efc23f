{ A part of the unit Math. The head of system.pas says how to read it. }
{$mode objfpc}{$H+}
unit Math;

interface

type
  Float = Extended;
  TValueSign = -1..1;

function Min(a, b: LongInt): LongInt; overload;
{@ exit return = min(a, b); }

function Max(a, b: LongInt): LongInt; overload;
{@ exit return = max(a, b); }

function Min(a, b: QWord): QWord; overload;
{@ exit return = min(a, b); }

function Min(a, b: Int64): Int64; overload;
{@ exit return = min(a, b); }

function Min(a, b: Extended): Extended; overload;
{@ exit return <= a; return <= b; (return = a) or (return = b); }

function Max(a, b: QWord): QWord; overload;
{@ exit return = max(a, b); }

function Max(a, b: Int64): Int64; overload;
{@ exit return = max(a, b); }

function Max(a, b: Extended): Extended; overload;
{@ exit return >= a; return >= b; (return = a) or (return = b); }

{ Beside an integer, the compiler rounds both to Single. }
function Min(a: Extended; b: Int64): Single; overload;
{@ exit ((a <= 0) or (b <= 0)) implies (return <= 0); ((a >= 0) and (b >= 0)) implies (return >= 0); }

function Min(a: Int64; b: Extended): Single; overload;
{@ exit ((a <= 0) or (b <= 0)) implies (return <= 0); ((a >= 0) and (b >= 0)) implies (return >= 0); }

function Max(a: Extended; b: Int64): Single; overload;
{@ exit ((a >= 0) or (b >= 0)) implies (return >= 0); ((a <= 0) and (b <= 0)) implies (return <= 0); }

function Max(a: Int64; b: Extended): Single; overload;
{@ exit ((a >= 0) or (b >= 0)) implies (return >= 0); ((a <= 0) and (b <= 0)) implies (return <= 0); }

function Sign(x: Int64): TValueSign; overload;
{@ exit return = (if x > 0 then 1 else if x < 0 then -1 else 0); }

function Sign(x: Extended): TValueSign; overload;
{@ exit return = (if x > 0 then 1 else if x < 0 then -1 else 0); }

function EnsureRange(value, least, greatest: LongInt): LongInt; overload;
{@ exit return = min(max(value, least), greatest); }

function EnsureRange(value, least, greatest: Int64): Int64; overload;
{@ exit return = min(max(value, least), greatest); }

function InRange(value, least, greatest: Int64): Boolean; overload;
{@ exit return = ((least <= value) and (value <= greatest)); }

function Floor(x: Extended): LongInt;
{@ entry abs(x) <= 2147483520;
   exit return <= Trunc(x); return >= Trunc(x) - 1; (x >= 0) implies (return = Trunc(x)); }

function Ceil(x: Extended): LongInt;
{@ entry abs(x) <= 2147483520;
   exit return >= Trunc(x); return <= Trunc(x) + 1; (x <= 0) implies (return = Trunc(x)); }

function IntPower(base: Extended; exponent: LongInt): Extended;
{@ entry (base <> 0) or (exponent >= 0); exponent >= -MaxLongInt;
   exit (base >= 0) implies (return >= 0); ((base >= 1) and (exponent >= 0)) implies (return >= 1); }

function Power(base: Extended; exponent: Int64): Extended;
{@ entry (base <> 0) or (exponent >= 0); abs(exponent) <= 16777216;
   exit (base >= 0) implies (return >= 0); ((base >= 1) and (exponent >= 0)) implies (return >= 1); }

function Power(base, exponent: Extended): Extended;
{@ entry (base > 0) or ((base = 0) and (exponent >= 0));
   exit return >= 0; }

function Log10(x: Extended): Extended;
{@ entry x > 0;
   exit abs(return) <= 5000; (x >= 1) implies (return >= 0); }

function Log2(x: Extended): Extended;
{@ entry x > 0;
   exit abs(return) <= 17000; (x >= 1) implies (return >= 0); }

function Hypot(x, y: Extended): Extended;
{@ exit return >= 0; }

function DegToRad(degrees: Extended): Extended;
{@ exit abs(return) <= abs(degrees); }

function RadToDeg(radians: Extended): Extended;

implementation

function Min(a, b: LongInt): LongInt;
begin
  if a < b then Result := a else Result := b
end;

function Max(a, b: LongInt): LongInt;
begin
  if a > b then Result := a else Result := b
end;

function Min(a, b: QWord): QWord;
begin
  if a < b then Result := a else Result := b
end;

function Min(a, b: Int64): Int64;
begin
  if a < b then Result := a else Result := b
end;

function Min(a, b: Extended): Extended;
begin
  if a < b then Result := a else Result := b
end;

function Max(a, b: QWord): QWord;
begin
  if a > b then Result := a else Result := b
end;

function Max(a, b: Int64): Int64;
begin
  if a > b then Result := a else Result := b
end;

function Max(a, b: Extended): Extended;
begin
  if a > b then Result := a else Result := b
end;

function Min(a: Extended; b: Int64): Single;
begin
  if a < b then Result := a else Result := b
end;

function Min(a: Int64; b: Extended): Single;
begin
  if a < b then Result := a else Result := b
end;

function Max(a: Extended; b: Int64): Single;
begin
  if a > b then Result := a else Result := b
end;

function Max(a: Int64; b: Extended): Single;
begin
  if a > b then Result := a else Result := b
end;

function Sign(x: Int64): TValueSign;
begin
  Result := ord(x > 0) - ord(x < 0)
end;

function Sign(x: Extended): TValueSign;
begin
  Result := ord(x > 0) - ord(x < 0)
end;

function EnsureRange(value, least, greatest: LongInt): LongInt;
begin
  Result := Min(Max(value, least), greatest)
end;

function EnsureRange(value, least, greatest: Int64): Int64;
begin
  Result := Min(Max(value, least), greatest)
end;

function InRange(value, least, greatest: Int64): Boolean;
begin
  Result := (least <= value) and (value <= greatest)
end;

function Floor(x: Extended): LongInt;
begin
  Result := Trunc(x) - ord(Frac(x) < 0)
end;

function Ceil(x: Extended): LongInt;
begin
  Result := Trunc(x) + ord(Frac(x) > 0)
end;

function IntPower(base: Extended; exponent: LongInt): Extended;
var
  k: LongInt;
begin
  Result := 1;
  for k := 1 to abs(exponent) do
    if exponent > 0 then Result := Result * base else Result := Result / base
end;

function Power(base: Extended; exponent: Int64): Extended;
begin
  Result := IntPower(base, exponent)
end;

function Power(base, exponent: Extended): Extended;
begin
  if base = 0 then Result := ord(exponent = 0) else Result := Exp(exponent * Ln(base))
end;

function Log10(x: Extended): Extended;
begin
  Result := Ln(x) / Ln(10)
end;

function Log2(x: Extended): Extended;
begin
  Result := Ln(x) / Ln(2)
end;

function Hypot(x, y: Extended): Extended;
begin
  Result := Sqrt(x * x + y * y)
end;

function DegToRad(degrees: Extended): Extended;
begin
  Result := degrees * (Pi / 180)
end;

function RadToDeg(radians: Extended): Extended;
begin
  Result := radians * (180 / Pi)
end;

end.
