{$mode delphi}
program EarlyResult;
type Box = record size: Integer; constructor Create(n: Integer); end;

constructor Box.Create(n: Integer);
{@ entry defined(size); } { REJECTED contract }
begin size := n end;

begin
end.
