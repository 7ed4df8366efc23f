{ OPTIONS --modular }
{$mode objfpc}{$H+}
program Buffers;
var shared: string;

procedure SpellsIntoItsOperand(s: string);
{@ entry Length(s) > 0; }
begin Str(s[1] = 'a', s) end; { FAILS unsupported }

procedure Look(var c: Char);
begin WriteLn(c) end;

procedure MovesTheBuffer(const seen: string);
begin if shared <> '' then Look(shared[1]); WriteLn(seen) end;

begin MovesTheBuffer(shared) end. { FAILS aliasing }
