{ What the mode iso adds to the unit System. Its Eof and Eoln are built in. }
{$mode objfpc}
unit Iso7185;

interface

type
  Integer = LongInt;

const
  MaxInt = MaxLongInt;

function Round(x: Extended): Int64;
{@ entry abs(x) <= 4e18;
   exit return = (if x >= 0 then Trunc(x + 0.5) else Trunc(x - 0.5)); }

implementation

function Round(x: Extended): Int64;
begin
  if x >= 0 then Result := Trunc(x + 0.5) else Result := Trunc(x - 0.5)
end;

end.
