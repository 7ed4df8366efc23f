{ What the routines that the compiler has built in come to. No program can name these.
  A width or precision of -32767 stands for none. }
{$mode objfpc}{$H+}
unit Runtime;

interface

procedure SetExitCode(code: LongInt = 0); external;

procedure WriteText(const text: AnsiString; isError: Boolean); external;

function ReadInteger(least, greatest: Int64): Int64; external;
{@ exit least <= return; return <= greatest; }

function ReadUnsigned(least, greatest: QWord): QWord; external;
{@ exit least <= return; return <= greatest; }

function ReadCharacter(isIso: Boolean): Char; external;

function ReadReal: Extended; external;

function ReadText(capacity: Int64): AnsiString; external;
{@ exit Length(return) <= capacity; }

procedure ReadLineEnd; external;

function ReadsEof: Boolean; external;

function ReadsEoln: Boolean; external;

function PaddedText(const text: AnsiString; width: LongInt; isIso: Boolean): AnsiString; external;

function IntegerText(value: Int64; width: LongInt; isIso: Boolean): AnsiString; external;
{@ exit Length(return) >= 1; Length(return) <= max(width, 20); }

function UnsignedText(value: QWord; width: LongInt; isIso: Boolean): AnsiString; external;
{@ exit Length(return) >= 1; Length(return) <= max(width, 20); }

function BooleanText(value: Boolean; width: LongInt; isIso: Boolean): AnsiString; external;

function NameText(position, width: LongInt; const names: AnsiString): AnsiString; external;

function RealText(value: Extended; width, precision, bits: LongInt): AnsiString; external;
{@ exit Length(return) >= 1; }

function RealSquare(x: Extended): Extended;
{@ exit return >= 0; (abs(x) <= 1) implies (return <= 1); (abs(x) >= 1) implies (return >= 1); }

function StringOrder(const a, b: AnsiString): LongInt;

function UncutString(const s: AnsiString; capacity: Byte): AnsiString;
{@ entry Length(s) <= capacity;
   exit return = s; }

function Deleted(const s: AnsiString; index, count: Int64): AnsiString;
{@ exit Length(return) = (if (index < 1) or (index > Length(s)) or (count < 1) then Length(s)
                          else max(Length(s) - count, index - 1));
   for k: 1..Length(return) all
     return[k] = (if (k < index) or (index < 1) or (count < 1) then s[k] else s[k + count]); }

function Inserted(const s, part: AnsiString; index: Int64): AnsiString;
{@ exit Length(return) = Length(s) + Length(part);
   for k: 1..min(index - 1, Length(s)) all return[k] = s[k]; }

{ What a read that fails may leave. }
function FailedInteger(least, greatest: Int64): Int64; external;
{@ exit least <= return; return <= greatest; }

function FailedUnsigned(least, greatest: QWord): QWord; external;
{@ exit least <= return; return <= greatest; }

function FailedReal: Extended; external;

function MessageText(const text: AnsiString): AnsiString;

{ `names` has each class's code and name, with a blank after both. }
function ClassText(code: Int64; const names: AnsiString): ShortString; external;

procedure CountItems(bytes, each: Int64);
{@ entry bytes mod each = 0; }

{ For cells that `new` may have given tags. }
procedure Dispose(tagsOfNew, tagsOfDispose: Int64);
{@ entry tagsOfDispose = tagsOfNew; }

procedure SetTag(isAsNewGaveIt: Boolean);
{@ entry isAsNewGaveIt; }

procedure UseWholeCell(tagsOfNew: Int64);
{@ entry tagsOfNew = 0; }

implementation

function MessageText(const text: AnsiString): AnsiString;
begin
  Result := text
end;

procedure CountItems(bytes, each: Int64);
begin
end;

procedure Dispose(tagsOfNew, tagsOfDispose: Int64);
begin
end;

procedure SetTag(isAsNewGaveIt: Boolean);
begin
end;

procedure UseWholeCell(tagsOfNew: Int64);
begin
end;

function RealSquare(x: Extended): Extended;
begin
  Result := x * x
end;

function UncutString(const s: AnsiString; capacity: Byte): AnsiString;
begin
  Result := s
end;

function StringOrder(const a, b: AnsiString): LongInt;
var
  k: Int64;
begin
  for k := 1 to Length(a) do
    if k > Length(b) then
      exit(1)
    else if a[k] <> b[k] then
      exit(ord(a[k]) - ord(b[k]));
  Result := Length(a) - Length(b)
end;

function Deleted(const s: AnsiString; index, count: Int64): AnsiString;
begin
  if (index < 1) or (index > Length(s)) or (count < 1) then
    Result := s
  else if count > Length(s) then
    Result := Copy(s, 1, index - 1)
  else
    Result := Copy(s, 1, index - 1) + Copy(s, index + count, Length(s))
end;

function Inserted(const s, part: AnsiString; index: Int64): AnsiString;
begin
  if index < 1 then
    Result := part + s
  else if index > Length(s) then
    Result := s + part
  else
    Result := Copy(s, 1, index - 1) + part + Copy(s, index, Length(s))
end;

end.
