{ OPTIONS --modular }
{$mode objfpc}
program SharedLibraryArrays;
uses SysUtils;

procedure SharesRows;
var a, b: array of TBytes;
begin
  SetLength(a, 1); SetLength(a[0], 1); a[0][0] := 1;
  b := a; SetLength(b, 2); b[0][0] := 0;
  WriteLn(10 div a[0][0]) { FAILS divisor }
end;

procedure Grow(var x: TBytes);
{@ exit Length(x) = 100; }
begin SetLength(x, 100) end;

procedure GrowsOneName;
var a, b: array of Byte;
begin
  b := a; Grow(a);
  b[99] := 1 { FAILS subscript }
end;

begin end.
