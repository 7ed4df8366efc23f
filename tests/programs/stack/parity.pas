{$mode objfpc} { OPTIONS --stack }
program Parity;

function IsOdd(n: Byte): Boolean; forward;
{@ depth n; }

function IsEven(n: Byte): Boolean;
{@ depth n; }
begin if n = 0 then Result := True else Result := IsOdd(n - 1) end;

function IsOdd(n: Byte): Boolean;
begin if n = 0 then Result := False else Result := IsEven(n - 1) end;

begin
  WriteLn(IsEven(40))
end.
