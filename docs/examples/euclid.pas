{ Euclid's algorithm computes the function that its definition describes, and ends. }
{ OPTIONS --termination }
{$mode objfpc}
program Euclid;

{@ rule function Divisor(a, b: Int64): Int64;
   depth b;
   begin
     if (b <= 0) or (a < 0) then Divisor := a else Divisor := Divisor(b, a mod b)
   end; }

function Gcd(a, b: Cardinal): Cardinal;
{@ exit return = Divisor(a, b); }
var
  rest: Cardinal;
begin
  while b > 0 do
  begin
    rest := a mod b;
    a := b;
    b := rest;
    {@ state(Divisor(a, b) = Divisor(a.entry, b.entry)); measure(b) }
  end;
  Result := a
end;

var
  x, y: Cardinal;
begin
  ReadLn(x, y);
  WriteLn(Gcd(x, y))
end.
