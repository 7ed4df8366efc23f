{$mode objfpc}{$H+}
program Unchecked;
var names: array[0..0] of string;

{@ rule function Any(const a: array of Byte): Boolean; begin Any := True end; }

procedure Spelt;
begin Assert((1 shl 63 < 0) and (QWord(1) shl 63 > 0)) end;

procedure Computed;
begin Assert((65536 * 65536) shl 31 < 0) { FAILS unsupported } end;

procedure Marked;
begin Assert((Default(QWord) or High(QWord)) > 0) { FAILS unsupported } end;

procedure Negated;
begin Assert(-(9223372036854775808) < 0) { FAILS unsupported } end;

procedure Built(x: LongInt);
{@ entry x = 300; }
begin {@ assert(Any([x]) or True) } WriteLn(1 div (x - 300)) { FAILS divisor } end;

function First: LongInt; {@ exit return = 0; } begin Result := 0 end;
function Peek(var c: Char): LongInt; begin Result := 0 end;
procedure Looks(var c: Char; const s: string); begin end;
procedure Counts(n: LongInt; const s: string); begin end;

procedure Lends;
begin names[0] := 'aa'; Looks(names[0][1], names[First]) { FAILS aliasing } end;

procedure LendsWithin;
begin names[0] := 'aa'; Counts(Peek(names[0][1]), names[First]) { FAILS unsupported } end;

begin
end.
