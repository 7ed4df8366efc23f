{$mode delphi}
program Miscompiled;
type Small = set of 0..7; Row = array[1..3] of Char;
var a: array[-1..200] of Byte; x: array[0..300] of Byte; g: LongInt;

procedure Unsigned(b: Byte; i: SmallInt);
begin
  if (i >= 0) and (i <= 200) then a[i] := 1;
  if b <= 127 then a[b] := 2;
  if b <= 200 then a[b] := 3 { FAILS range }
end;

procedure CastSum(l: LongInt);
begin if l = -1 then x[Cardinal(l + 1)] := 3 { FAILS unsupported } end;

procedure FromTheEnd;
var i: Int64;
begin for i := Low(Int64) to Low(Int64) + 1 do g := 1 { FAILS range } end;

function Packs(high, low: Cardinal): QWord;
begin Result := (QWord(high) shl 32) or low end;

function Masks(q: QWord): QWord;
begin Result := q shr 32; Result := Result shl 32 { FAILS unsupported } end;

function Members: Small;
begin g := 1; Result := [] end;

procedure Asks;
begin if 3 in Members then g := 2 end;

procedure DropsTheSet;
begin if 20 in Members then g := 2 { FAILS unsupported } end;

function FoldsTheTest(s: Small): LongInt;
begin Result := not Ord(20 in s) { FAILS unsupported } end;

function Negates(q: QWord): Boolean;
begin Result := not (0 - q) < 5 { FAILS unsupported } end;

procedure WalksRows;
var grid: array[1..2] of Row; line: Row;
begin grid[1] := 'abc'; grid[2] := 'def'; for line in grid do g := 1 end;

procedure WalksLookalikes;
var grid: array[1..2] of array[1..4] of Char; line: array[1..4] of Char;
begin grid[1] := 'abcd'; grid[2] := 'efgh'; for line in grid do g := 1 { FAILS unsupported } end;

function Twice(x: Byte): Byte; overload; begin Result := 9 end;
type Twice<T> = record x: T end;
function Twice(x: Int64): Byte; overload; begin Result := 1 end;

procedure CallsAHiddenOverload(b: Byte);
begin g := Twice(b) { FAILS unsupported } end;

begin end.
