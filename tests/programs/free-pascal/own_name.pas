{$mode delphi}
program OwnName;
type Numbers = array of Integer;
var again: Boolean;

function Calls: Numbers;
begin
  SetLength(Result, 1);
  if again then
  begin
    again := false;
    inc(Calls[0]) { FAILS unsupported }
  end
end;

function Assigns: Integer;
{@ exit return = 1; }
begin Assigns := 1 end;

begin
end.
