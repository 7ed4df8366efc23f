{$mode objfpc}
program Tank;
{ Markup stays text: </pre></td></table></script><script>document.title = 'run'</script>
  <img src="x" onerror="document.title = 'run'"> &lt; <!-- é and (RLO) backwards }
{$I ../limits.inc}
var
  readings: array [1..Count] of Byte;
  wanted, i: Byte;

function Share(total: Word; parts: Byte): Word;
{@ entry parts > 0; exit return <= total; }
begin
  Result := total div parts
end;

function Unused(n: Byte): Byte;
{@ entry n > 0; }
begin
  Result := 100 div n
end;

begin
  for i := 1 to Count do ReadLn(readings[i]);
  ReadLn(wanted);
  if (wanted >= 1) and (wanted <= Count) then
    WriteLn('<b>', Share(readings[wanted], wanted), '</b>');
  if wanted > 200 then
    if wanted < 100 then
      WriteLn(1 div (wanted - wanted));
  if Tracing then
    WriteLn('done')
end.
