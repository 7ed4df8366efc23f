{ OPTIONS --modular }
{$mode objfpc}
program SharedArrays;
type
  Row = array of LongInt;
  Pair = record low, high: Byte end;
  Pairs = array of Pair;
var kept: Row; table: Pairs;

procedure ChangesAnItem(var a: Row);
{@ entry Length(a) > 0;
   exit a[0] = a.old[0]; } { FAILS exit }
begin a[0] := 99 end;

procedure TakesAnotherArray(var a: Row);
{@ entry Length(a) > 0;
   exit a[0] = a[0].old; } { FAILS exit }
begin a := [99] end;

procedure Shares;
var a, b: Row;
begin
  SetLength(a, 2); a[0] := 1; b := a; b[0] := 0;
  assert((Length(b) = 2) and (a[1] = 0));
  WriteLn(1 div a[0]) { FAILS divisor }
end;

procedure Parts;
var a, b, c: Row;
begin
  a := [1, 2]; b := a; c := Copy(a);
  SetLength(b, 3); b[0] := 0; c[0] := 0;
  WriteLn(1 div a[0], b[2]);
  WriteLn(a[2]) { FAILS subscript }
end;

procedure Empties;
var a, b: Row;
begin
  SetLength(a, 1); b := a; a := nil; b[0] := 1;
  a[0] := 1 { FAILS subscript }
end;

procedure Clear(r: Row);
var i: LongInt;
begin for i := 0 to High(r) do r[i] := 0 end;

procedure PassesByValue;
var a: Row;
begin
  a := [1]; Clear(a); a[High(a)] := 1; Clear(a);
  {@ assert(a[0] = 1); } { FAILS assert }
end;

function Made(n: Byte): Row;
{@ exit Length(Result) = n; }
begin SetLength(Result, n) end;

procedure Drop(var n: LongInt);
begin kept := nil; n := 1 end;

procedure LosesTheLastName;
begin
  kept := Made(1);
  Drop(kept[0]) { FAILS aliasing }
end;

procedure Look(const r: Row);
begin kept := nil; if Length(r) > 0 then r[0] := 1 end;

procedure LosesAConstant;
begin Look(kept) end; { FAILS aliasing }

procedure LosesAWith;
var other: Pairs;
begin
  SetLength(table, 1); other := table; other := nil;
  with table[0] do begin table := nil; low := 1 end { FAILS unsupported }
end;

begin end.
