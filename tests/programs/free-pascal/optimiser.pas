{$mode objfpc}{$H+}
program Optimiser;
var marks: array[0..9] of Boolean; g: LongInt;

function ByFlag(k: Byte): Boolean;
var ok: Boolean;
begin ok := k <= 9; Result := ok and marks[k] { FAILS subscript } end;

function ByTest(k: Byte): Boolean;
begin Result := (k <= 9) and marks[k] end;

function BeforeTest(k: Byte): Boolean;
var ok: Boolean;
begin ok := k > 0; Result := ok and (10 div k > 1) end;

function Larger(a, b: LongInt): LongInt; inline;
begin if a > b then Result := a else Result := b end;

procedure Emptied(out s: string); inline; { FAILS unsupported }
begin end;

procedure Changes(x: LongInt); inline;
begin g := 9; WriteLn(x) end;

procedure Inlines;
begin
  Changes(Larger(1, 2));
  Changes(g) { FAILS aliasing }
end;

procedure Keeps(n: Byte);
var s: string;
begin
  WriteLn(s); { FAILS defined }
  s := 'x';
  if n > 0 then Keeps(n - 1)
end;

function Discards(n: Byte): Byte;
begin Result := n; if n > 0 then Discards(n - 1) { FAILS unsupported } end;

{$Q-}{$R-}
function Next(q: QWord): QWord;
begin Result := q * 31 + 1 end;

function Negated(q: QWord): Boolean;
begin Result := 0 - q > 0 { FAILS unsupported } end;

function Difference(a, b: QWord): QWord; inline;
begin Result := a - b { FAILS overflow } end;

function Flushed(a, b: Int64): Int64;
begin Result := a + b {$Q+}{$push}{$Q-} { FAILS overflow } end;

begin
end.
