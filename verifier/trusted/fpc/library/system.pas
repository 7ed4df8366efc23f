{ The unit System, apart from what the compiler has built in.
  Each contract is assumed. A body, or for an external routine the interpreter, only runs it.
  The forms of one routine stand in order from the narrowest. A lone form that says `overload` has
  others in the real unit. }
{$mode objfpc}{$H+}
unit System;

interface

type
  ShortInt = -128..127;
  Byte = 0..255;
  SmallInt = -32768..32767;
  Word = 0..65535;
  LongInt = -2147483648..2147483647;
  Cardinal = 0..4294967295;
  Int64 = -9223372036854775808..9223372036854775807;
  QWord = 0..18446744073709551615;
  Integer = SmallInt;
  LongWord = Cardinal;
  DWord = Cardinal;
  Int8 = ShortInt;
  UInt8 = Byte;
  Int16 = SmallInt;
  UInt16 = Word;
  Int32 = LongInt;
  UInt32 = Cardinal;
  UInt64 = QWord;
  SizeInt = Int64;
  SizeUInt = QWord;
  PtrInt = Int64;
  PtrUInt = QWord;
  NativeInt = Int64;
  NativeUInt = QWord;
  AnsiChar = Char;
  Real = Double;
  ValReal = Extended;
  TDateTime = Double;
  RawByteString = AnsiString;

const
  MaxInt = 32767;
  MaxSmallInt = 32767;
  MaxLongInt = 2147483647;
  LineEnding = #10;
  sLineBreak = #10;
  Pi = 3.14159265358979323846;

var
  InOutRes: Word;

function IOResult: Word;
{@ exit return = InOutRes.old; InOutRes = 0; }

function Pos(const part, whole: AnsiString; offset: Int64 = 1): Int64;
{@ exit 0 <= return; return <= Length(whole);
   (return > 0) implies ((Length(part) > 0) and (return + Length(part) - 1 <= Length(whole)));
   (return > 0) implies ((return >= offset) and (whole[return] = part[1])); }

function UpCase(c: Char): Char;
{@ exit ord(return) = (if (c >= 'a') and (c <= 'z') then ord(c) - 32 else ord(c)); }

function UpCase(const s: ShortString): ShortString;
{@ exit Length(return) = Length(s); }

function LowerCase(c: Char): Char;
{@ exit ord(return) = (if (c >= 'A') and (c <= 'Z') then ord(c) + 32 else ord(c)); }

function StringOfChar(c: Char; count: Int64): AnsiString;
{@ entry count <= MaxLongInt;
   exit Length(return) = max(count, 0); for k: 1..count all return[k] = c; }

procedure Randomize; external;

function Random: Extended; external;
{@ exit 0 <= return; return < 1; }

function Random(limit: LongInt): LongInt; external;
{@ exit (limit > 0) implies ((0 <= return) and (return < limit)); (limit = 0) implies (return = 0); }

function Random(limit: Int64): Int64; external;
{@ exit (limit > 0) implies ((0 <= return) and (return < limit)); (limit = 0) implies (return = 0); }

function Sqrt(x: Extended): Extended; external;
{@ entry x >= 0;
   exit return >= 0; (x >= 1) implies ((1 <= return) and (return <= x)); (x <= 1) implies (return <= 1); }

function Ln(x: Extended): Extended; external;
{@ entry x > 0;
   exit abs(return) <= 11400; (x >= 1) implies (return >= 0); (x >= 2) implies (return >= 0.5); }

function Exp(x: Extended): Extended; external;
{@ exit return >= 0; (x >= 0) implies (return >= 1); }

function Sin(x: Extended): Extended; external;
{@ exit (abs(x) <= 1000000) implies (abs(return) <= 1); }

function Cos(x: Extended): Extended; external;
{@ exit (abs(x) <= 1000000) implies (abs(return) <= 1); }

function ArcTan(x: Extended): Extended; external;
{@ exit abs(return) <= 2; }

function Int(x: Extended): Extended; external;
{@ exit abs(return) <= abs(x); (x >= 0) implies (return >= 0); (x <= 0) implies (return <= 0); }

function Frac(x: Extended): Extended; external;
{@ exit abs(return) < 1; (x >= 0) implies (return >= 0); (x <= 0) implies (return <= 0); }

function ParamCount: LongInt; external;
{@ exit return >= 0; }

function ParamStr(index: LongInt): ShortString; external;
{@ entry index >= 0; }

function UpCase(const s: AnsiString): AnsiString;
{@ exit Length(return) = Length(s); }

function LowerCase(const s: ShortString): ShortString;
{@ exit Length(return) = Length(s); }

function LowerCase(const s: AnsiString): AnsiString;
{@ exit Length(return) = Length(s); }

function Space(count: Byte): ShortString;
{@ exit Length(return) = count; }

function HexStr(value: Int64; count: Byte): ShortString;
{@ entry count <= 8;
   exit Length(return) = count; }

function BinStr(value: Int64; count: Byte): ShortString;
{@ entry count <= 32;
   exit Length(return) = count; }

function RolDWord(value: Cardinal; count: Byte = 1): Cardinal;

function RorDWord(value: Cardinal; count: Byte = 1): Cardinal;

function RolQWord(value: QWord; count: Byte = 1): QWord;

function RorQWord(value: QWord; count: Byte = 1): QWord;

implementation

function IOResult: Word;
begin
  Result := InOutRes;
  InOutRes := 0
end;

function Pos(const part, whole: AnsiString; offset: Int64): Int64;
var
  start: Int64;
begin
  if (part <> '') and (offset > 0) then
    for start := offset to Length(whole) - Length(part) + 1 do
      if Copy(whole, start, Length(part)) = part then
        exit(start);
  Result := 0
end;

function UpCase(c: Char): Char;
begin
  if c in ['a'..'z'] then Result := chr(ord(c) - 32) else Result := c
end;

function UpCase(const s: ShortString): ShortString;
var
  c: Char;
begin
  Result := '';
  for c in s do
    Result := Result + UpCase(c)
end;

function LowerCase(c: Char): Char;
begin
  if c in ['A'..'Z'] then Result := chr(ord(c) + 32) else Result := c
end;

function StringOfChar(c: Char; count: Int64): AnsiString;
var
  k: Int64;
begin
  Result := '';
  if count > 0 then
    SetLength(Result, count);
  for k := 1 to count do
    Result[k] := c
end;

function UpCase(const s: AnsiString): AnsiString;
var
  c: Char;
begin
  Result := '';
  for c in s do
    Result := Result + UpCase(c)
end;

function LowerCase(const s: ShortString): ShortString;
var
  c: Char;
begin
  Result := '';
  for c in s do
    Result := Result + LowerCase(c)
end;

function LowerCase(const s: AnsiString): AnsiString;
var
  c: Char;
begin
  Result := '';
  for c in s do
    Result := Result + LowerCase(c)
end;

function Space(count: Byte): ShortString;
begin
  Result := StringOfChar(' ', count)
end;

function HexStr(value: Int64; count: Byte): ShortString;
var
  k: LongInt;
begin
  Result := '';
  for k := count downto 1 do
    Result := Result + '0123456789ABCDEF'[(value shr (4 * k - 4)) and 15 + 1]
end;

function BinStr(value: Int64; count: Byte): ShortString;
var
  k: LongInt;
begin
  Result := '';
  for k := count downto 1 do
    Result := Result + '01'[(value shr (k - 1)) and 1 + 1]
end;

function RolDWord(value: Cardinal; count: Byte = 1): Cardinal;
begin
  count := count and 31;
  Result := Cardinal(value shl count) or Cardinal(value shr ((32 - count) and 31))
end;

function RorDWord(value: Cardinal; count: Byte = 1): Cardinal;
begin
  Result := RolDWord(value, (32 - count) and 31)
end;

function RolQWord(value: QWord; count: Byte = 1): QWord;
begin
  count := count and 63;
  Result := QWord(value shl count) or QWord(value shr ((64 - count) and 63))
end;

function RorQWord(value: QWord; count: Byte = 1): QWord;
begin
  Result := RolQWord(value, (64 - count) and 63)
end;

end.
