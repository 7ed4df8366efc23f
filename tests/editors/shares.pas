{$mode objfpc}
unit Shares;
interface
function Share(total: Word; parts: Byte): Word;
implementation
function Share(total: Word; parts: Byte): Word;
begin Result := total end;
end.
