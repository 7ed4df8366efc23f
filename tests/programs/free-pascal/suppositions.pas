{ OPTIONS --modular }
{$mode objfpc}{$H+}
program Suppositions;
uses Math;
type Pair = record x: Byte end;
var counts: array [0..1] of LongInt; rows: array of array of Pair;

procedure GhostNeedsNoMemory(const s: string; zero: Byte);
{@ entry Length(s) = 2000000000; zero = 0; }
{@ var twice: extra string; }
begin
  {@ proof twice := s + s; assert(Length(s + s) >= 0); }
  WriteLn(1 div zero) { FAILS divisor }
end;

procedure AssertionMayBeLeftOut(const s: string; zero: Byte);
{@ entry Length(s) = 2000000000; zero = 0; }
begin
  Assert(Length(s + s) >= 0);
  WriteLn(1 div zero) { FAILS divisor }
end;

procedure ReadsAfterAssertion;
var unset: Byte;
  function Waits: Boolean;
  {@ exit return; defined(unset); }
  begin repeat until False end;
begin
  Assert(Waits);
  WriteLn(unset) { FAILS defined }
end;

function Guard: Byte;
{@ exit return = 1; counts[0] <> 0; Length(rows) > 0; }
begin if (counts[0] = 0) or (Length(rows) = 0) then Halt; Result := 1 end;

procedure StepComesFirst;
begin Inc(counts[Guard], 10 div counts[0]) end; { FAILS unsupported }

procedure RowComesFirst;
begin with rows[0][Guard] do x := 1 end; { FAILS unsupported }

function Power(base: Extended; exponent: LongInt): Extended; overload;
begin Result := base end;

procedure FormOfTheModelAlone(x: Extended; n: Int64);
begin WriteLn(Power(x, n)) end; { FAILS unsupported }

begin end.
