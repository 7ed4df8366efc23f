{$mode iso}
program Standard(output);
type Flags = packed array [0..7] of Boolean;

procedure Bits;
begin assert(SizeOf(Flags) = 8) { FAILS unsupported } end;

procedure RoundsHalvesUp;
begin assert(round(2.5) = 2) { FAILS assert } end;

begin
end.
