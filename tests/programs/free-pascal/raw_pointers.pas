{$mode objfpc}
program RawPointers;
type Number = ^LongInt;
var n: LongInt; p: Number;

procedure TakesAnAddress;
begin p := @n end; { FAILS unsupported } { WARNS unknown-pointers }

procedure Steps;
begin inc(p) end; { FAILS unsupported }

procedure Subscripts;
begin p[1] := 0 end; { FAILS unsupported }

procedure Casts;
begin p := Number(PtrUInt(n)) end; { FAILS unsupported }

procedure Allocates;
begin GetMem(p, 1) end; { FAILS unsupported }

procedure TrustsACell;
var q: Number;
begin
  new(q); q^ := 1; p := q; Subscripts;
  q^ := 2 { FAILS pointer }
end;

begin end.
