{$mode objfpc}
program MisplacedClause;

function Half(n: Word): Word;
{@ entry return > 0; } { REJECTED contract }
begin Result := n div 2 end;

begin
end.
