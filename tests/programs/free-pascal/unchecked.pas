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

procedure SignOfMember(c: Cardinal);
{@ entry c = 1; }
begin if (QWord(4000000000) div c) in [1, 2] then WriteLn { FAILS range } end;

function Small: ShortInt; begin Result := 1; WriteLn end;

procedure DropsSet;
begin if 200 in [Small] then WriteLn { FAILS unsupported } end;

procedure DropsLibraryCall;
begin if IOResult in [] then WriteLn { FAILS unsupported } end;

function First: LongInt; {@ exit return = 0; } begin Result := 0 end;
function Peek(var c: Char): LongInt; begin Result := 0 end;
procedure Looks(var c: Char; const s: string); begin end;
procedure Counts(n: LongInt; const s: string); begin end;

function Dies(c: Char): LongInt; begin Halt end;
procedure Sets(out s: string; n: LongInt); begin s := 'x' end;

procedure EmptiesFirst;
var s: string;
begin s := 'abc'; Sets(s, Dies(s[1])) { FAILS aliasing } end;

procedure CopiesView(const s: ShortString; var t: ShortString);
begin Move(s, t, SizeOf(t)) { FAILS unsupported } end;

procedure InsertsLongest(const part: string; n: LongInt);
{@ entry Length(part) = MaxLongInt; }
var s: ShortString;
begin s := 'x'; Insert(part, s, 1); WriteLn(1 div n) { FAILS divisor } end;

procedure Rotated(b: Byte);
begin WriteLn(RolQWord(0, b) - b) { FAILS unsupported } end;

procedure Unbounded(x, y: Int64);
{@ entry x = Low(Int64); y = -1; }
begin {@ assert(x mod y = 0, abs(Low(LongInt)) > 0) } end;

procedure Cancelled(c, d: Cardinal; out r: Cardinal);
{@ entry c = 100000; d = 1000; }
begin r := (not not (c * c)) div d { FAILS range } end;

procedure WalksConstructor;
var n: Byte;
begin for n in [1, 2, 3] do WriteLn(6 div n) end;

procedure NegatesDoubtful;
begin WriteLn(-QWord(trunc(-1.0))) { FAILS unsupported } end;

procedure Lends;
begin names[0] := 'aa'; Looks(names[0][1], names[First]) { FAILS aliasing } end;

procedure LendsWithin;
begin names[0] := 'aa'; Counts(Peek(names[0][1]), names[First]) { FAILS unsupported } end;

begin
end.
