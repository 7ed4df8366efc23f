{$mode objfpc}{$H+}
program StringKinds;
const
  Sum = 'q' + 'rs';
  Fifty = 'aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa';
  Long = Fifty + Fifty + Fifty + Fifty + Fifty + Fifty;
type Name = string[20];

function Greeting(const n: Name; c: Char): AnsiString;
begin Result := 'Hello, ' + n + c end;

function Either(const s: ShortString): AnsiString;
begin Result := 'ab' + s { FAILS entry } end;

function OfChar(c: Char): AnsiString;
begin Result := Copy(c, 0, 1) { FAILS unsupported } end;

function Found(const s: ShortString): Int64;
begin Result := Pos(Long, s) { FAILS unsupported } end;

function CutLength(const s: AnsiString): Byte;
begin Result := Length(ShortString(s)) { FAILS entry } end;

function Complement(const n: Name): Int64;
begin Result := not Length(n + 'bc') { FAILS unsupported } end;

procedure Defaults;
type Two = array[1..2] of Byte; Ten = array[1..10] of Byte;
var a: Two; b: Ten;
begin a := Default(Two); b := Default(Ten) { FAILS unsupported } end;

procedure WalksRows;
var rows: array[0..1, 0..1] of Byte = ((1, 2), (3, 4)); k, item: Byte;
begin
  for k := 0 to 1 do for item in rows[k] do WriteLn(item);
  k := 0;
  for item in rows[k] do k := 1 { FAILS unsupported }
end;

procedure Walks;
var s: AnsiString;
begin for s in ['b', #0] do WriteLn(s) { FAILS unsupported } end;

procedure Spells(x: Double; i: Int64);
var n: Name; s: ShortString;
begin
  Str(i, n); Str(x:0:2, s);
  Str(x, n) { FAILS entry }
end;

procedure Pads(width: Word);
var side: (Left, Right);
begin side := Left; WriteLn(side:8); WriteLn(side:width) { FAILS range } end;

{$H-}
procedure Cut(const s: ShortString);
begin assert(Length('ab' + s) <= 255) end;

function Inherits(const s: ShortString): AnsiString;
begin Result := Sum + s { FAILS entry } end;

begin
end.
