{$mode objfpc}{$modeswitch advancedrecords}
program Bytes;
type
  Pair = record a: Byte; b: LongInt end;
  Tight = packed record inner: record a: Byte; b: LongInt end end;
  Counter = record
    n: LongInt;
    procedure Bump;
    procedure Hide;
    function Next: LongInt;
    function Count: LongInt;
  end;
var words: array[0..7] of Word; other: Counter;

procedure Counter.Bump;
{@ entry n < 100; exit n = n.old + 1; }
begin n := n + 1 end;

procedure Counter.Hide;
var self: Counter;
begin self.n := 1 { FAILS unsupported } end;

function Counter.Next: LongInt;
begin Result := 1; with other do Result := Next { FAILS unsupported } end;

function Counter.Count: LongInt;
begin Result := n end;

function Changed(c: Counter): LongInt;
{@ exit Result = c.Count; } { FAILS exit }
begin c.n := 5; Result := c.Count end;

procedure Methods;
var c: Counter;
begin c.n := 99; c.Bump; Assert(c.n = 100); c.Bump { FAILS entry } end;

procedure Sizes;
begin Assert((SizeOf(Pair) = 8) and (SizeOf(words) = 16)) end;

procedure PackedWithin;
begin Assert(SizeOf(Tight) = 8) { FAILS unsupported } end;

procedure Fills;
begin
  FillChar(words, SizeOf(words), 1); Assert(words[3] = 257);
  FillChar(words[2], 12, 0); Assert((words[1] = 257) and (words[7] = 0));
  FillChar(words[2], 14, 0) { FAILS subscript }
end;

procedure Moves;
begin
  words[0] := 5; Move(words[0], words[1], 14); Assert(words[1] = 5);
  Move(words[0], words[1], 3) { FAILS entry }
end;

procedure Nameless;
var r: record a: LongInt; strict private n: LongInt end;
begin with r do a := 0 { FAILS unsupported } end;

begin
end.
