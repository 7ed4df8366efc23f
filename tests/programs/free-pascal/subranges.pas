{$mode objfpc}
program Subranges;
type
  Letter = 'a'..'z'; Letters = set of Letter;
  Percent = 0..100; Count = 0..100000; Positive = 1..100000; Huge = -5..5000000000;

function InStored(c: Char; s: Letters): Boolean;
begin Result := c in s { FAILS range } end;

function InComputed(c: Char; l: Letter): Boolean;
begin Result := c in [l] { FAILS range } end;

function InLiteral(c: Char): Boolean;
begin Result := c in ['a'..'z', '_'] end;

function Square(n: Count): Int64;
begin Result := sqr(n) { FAILS unsupported } end;

function Complement(p: Percent): Boolean;
begin Result := (not p) > 100 { FAILS unsupported } end;

function Doubled(h: Huge): Boolean;
begin Result := h + h > 5000000000 { FAILS unsupported } end;

function Half(n: Count): Count;
begin Result := n shr 1 end;

function IsOne(n: Positive): Boolean;
begin Result := n shr 1 = 0 { FAILS range } end;

function IsEven(p: Percent): Boolean;
begin Result := p and 1 = 0 end;

function Upper(p: Count): Int64;
begin Result := hi(p and 1023) { FAILS unsupported } end;

procedure Folded(n: Byte);
{@ entry n = 40; }
begin
  assert((Int64(1) div 1) shl n > 0);
  WriteLn(succ(Int64(0)) shl n) { FAILS range }
end;

function Narrowed(c: Cardinal): LongInt;
begin Result := succ(c + c + 1) div 8 { FAILS range } end;

type Colour = (Red, Green, Blue); Warm = Red..Green; Most = 1..200;

function IsBefore(a: Warm; b: Colour): Boolean;
begin Result := a < b { FAILS range } end;

function IsAfter(a: Warm; b: Colour): Boolean;
begin Result := b < a end;

function Share(whole: Byte; parts: Most): LongInt;
begin Result := whole div parts { FAILS range } end;

function WideShare(whole: LongInt; parts: Most): LongInt;
begin Result := whole div parts end;

begin
end.
