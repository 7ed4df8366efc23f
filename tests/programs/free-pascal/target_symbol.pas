{$mode objfpc} { OPTIONS --define FPUAVX }
{ The compiler undefines this symbol again. }
program TargetSymbol;
begin
  {$ifdef FPUAVX} WriteLn; {$endif} { FAILS unsupported }
end.
