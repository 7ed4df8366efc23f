{$mode objfpc} { OPTIONS --termination }
program Ending;

procedure Ends(n: Word);
begin while n > 0 do n := n div 2 end;

procedure Stalls(n: Word);
begin while n > 0 do n := n or 1 { FAILS termination } end;

begin
end.
