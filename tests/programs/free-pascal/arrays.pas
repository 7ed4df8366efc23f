{$mode objfpc}
program Arrays;
type
  Numbers = array of LongInt;
  Either = record case isText: Boolean of true: (s: string[5]); false: (n: Byte) end;
var
  moving: Numbers;
  v: Either;

function Greatest(const a: array of LongInt): LongInt;
var x: LongInt;
begin
  Result := Low(LongInt);
  for x in a do
    if x > Result then Result := x
end;

procedure OnePast(var a: array of LongInt);
var i: LongInt;
begin for i := 0 to Length(a) do a[i] := 0 { FAILS subscript } end;

procedure Grid(n: Byte);
var g: array of array of Byte; i: LongInt;
begin
  SetLength(g, n, n);
  for i := 0 to n - 1 do g[i][i] := 1
end;

function Move: LongInt;
{@ exit return = 0; Length(moving) = 100; moving[0] = 0; }
begin moving := nil; SetLength(moving, 100); Result := 0 end;

procedure MovedBySubscript;
begin SetLength(moving, 1); inc(moving[Move]) { FAILS unsupported } end;

procedure Retag;
{@ exit defined(v.isText); v.isText; }
begin v.isText := false; v.n := 200; v.isText := true end;

begin
  v.isText := true;
  v.s := 'abc';
  Retag;
  WriteLn(Length(v.s)) { FAILS defined }
end.
