{$mode objfpc}
program Sets;
type Small = 0..7; Bytes = set of Byte;
var calls: Byte;

function Pair(a, b: Byte): Bytes;
begin Result := [a, b] end;

function FromSmall(z: Small): Bytes;
begin Result := [z..z + 1] { FAILS range } end;

function Next: Byte;
begin calls := 1; Result := 1 end;

function InNothing: Boolean;
begin Result := Next in [1..0] { FAILS unsupported } end;

function InSomething: Boolean;
begin Result := Next in [1..3] + [7] end;

{$packset 1}
type Narrow = set of Small;
{$packset 8}
type Wide = set of Small;

procedure Cleared;
var s: Narrow;
begin FillChar(s, SizeOf(s), 0); assert(s = []) end;

procedure Overrun;
var s: Narrow;
begin FillChar(s, SizeOf(Wide), 0) { FAILS unsupported } end;

begin
end.
