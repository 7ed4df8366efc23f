{ A part of the unit SysUtils. The head of system.pas says how to read it. }
{$mode objfpc}{$H+}
unit SysUtils;

interface

type
  TBytes = array of Byte;
  TStringArray = array of AnsiString;
  TSysCharSet = set of Char;

  Exception = class end;
  EInOutError = class(Exception);
  EExternal = class(Exception);
  EConvertError = class(Exception);
  EFormatError = class(Exception);
  EAbort = class(Exception);
  EAbstractError = class(Exception);
  EAssertionFailed = class(Exception);
  EInvalidCast = class(Exception);
  ENotImplemented = class(Exception);
  ENotSupportedException = class(Exception);
  EArgumentException = class(Exception);
  EInvalidOpException = class(Exception);
  EFileNotFoundException = class(Exception);
  EDirectoryNotFoundException = class(Exception);
  EPathNotFoundException = class(Exception);
  EHeapMemoryError = class(Exception);
  EIntError = class(EExternal);
  EMathError = class(EExternal);
  EAccessViolation = class(EExternal);
  EStackOverflow = class(EExternal);
  EDivByZero = class(EIntError);
  ERangeError = class(EIntError);
  EIntOverflow = class(EIntError);
  EInvalidOp = class(EMathError);
  EZeroDivide = class(EMathError);
  EOverflow = class(EMathError);
  EUnderflow = class(EMathError);
  EArgumentOutOfRangeException = class(EArgumentException);
  EArgumentNilException = class(EArgumentException);
  EInvalidPointer = class(EHeapMemoryError);
  EOutOfMemory = class(EHeapMemoryError);

function IntToStr(value: Int64): AnsiString;
{@ exit Length(return) >= 1; Length(return) <= 20;
   (abs(value) <= 2147483648) implies (Length(return) <= (if value < 0 then 11 else 10));
   (value < 0) implies (Length(return) >= 2);
   for k: 1..Length(return) all (if (k = 1) and (value < 0) then return[k] = '-'
                                 else (return[k] >= '0') and (return[k] <= '9')); }

function IntToStr(value: QWord): AnsiString;
{@ exit Length(return) >= 1; Length(return) <= 20;
   for k: 1..Length(return) all (return[k] >= '0') and (return[k] <= '9'); }

function IsLeapYear(year: Word): Boolean;
{@ exit return = ((year mod 4 = 0) and ((year mod 100 <> 0) or (year mod 400 = 0))); }

function IntToHex(value: LongInt; digits: LongInt): AnsiString;
{@ entry 1 <= digits; digits <= 255;
   exit Length(return) >= digits; Length(return) <= max(digits, 8); }

function IntToHex(value: Int64; digits: LongInt): AnsiString;
{@ entry 1 <= digits; digits <= 255;
   exit Length(return) >= digits; Length(return) <= max(digits, 16); }

function UpperCase(const s: AnsiString): AnsiString;
{@ exit Length(return) = Length(s); }

function LowerCase(const s: AnsiString): AnsiString; overload;
{@ exit Length(return) = Length(s); }

function TrimLeft(const s: AnsiString): AnsiString;
{@ exit Length(return) <= Length(s); }

function TrimRight(const s: AnsiString): AnsiString;
{@ exit Length(return) <= Length(s); }

function Trim(const s: AnsiString): AnsiString;
{@ exit Length(return) <= Length(s); }

function LeftStr(const s: AnsiString; count: LongInt): AnsiString;
{@ exit Length(return) = max(0, min(count, Length(s))); }

function RightStr(const s: AnsiString; count: LongInt): AnsiString;
{@ exit Length(return) = max(0, min(count, Length(s))); }

function SameText(const a, b: AnsiString): Boolean;
{@ exit return implies (Length(a) = Length(b)); }

function FloatToStr(value: Extended): AnsiString; external;
{@ exit Length(return) >= 1; }

function StrToIntDef(const s: AnsiString; default: LongInt): LongInt; external;

function StrToInt(const s: AnsiString): LongInt;
{@ raises EConvertError:
     (Length(s) = 0) or (Length(s) > 9) or (for k: 1..Length(s) some (s[k] < '0') or (s[k] > '9')); }

function StrToInt64(const s: AnsiString): Int64;
{@ raises EConvertError:
     (Length(s) = 0) or (Length(s) > 18) or (for k: 1..Length(s) some (s[k] < '0') or (s[k] > '9')); }

function StrToFloat(const s: AnsiString): Extended; overload;
{@ raises EConvertError; }

function TryStrToInt(const s: AnsiString; out value: LongInt): Boolean;

procedure Abort;
{@ exit False; raises EAbort; }

function FileExists(const name: AnsiString): Boolean; external;

function Now: TDateTime; external;

function GetTickCount64: QWord; external;

procedure Sleep(milliseconds: Cardinal); external;

implementation

function SpellsInteger(const s: AnsiString; bits: Byte): Boolean; external;
function SpeltInteger(const s: AnsiString): Int64; external;
function SpellsReal(const s: AnsiString): Boolean; external;
function SpeltReal(const s: AnsiString): Extended; external;

function TryStrToInt(const s: AnsiString; out value: LongInt): Boolean;
begin
  Result := SpellsInteger(s, 32);
  if Result then value := SpeltInteger(s) else value := 0
end;

function StrToInt(const s: AnsiString): LongInt;
begin
  if not SpellsInteger(s, 32) then raise EConvertError.Create('"' + s + '" is an invalid integer');
  Result := SpeltInteger(s)
end;

function StrToInt64(const s: AnsiString): Int64;
begin
  if not SpellsInteger(s, 64) then raise EConvertError.Create('"' + s + '" is an invalid integer');
  Result := SpeltInteger(s)
end;

function StrToFloat(const s: AnsiString): Extended;
begin
  if not SpellsReal(s) then raise EConvertError.Create('"' + s + '" is an invalid float');
  Result := SpeltReal(s)
end;

procedure Abort;
begin
  raise EAbort.Create('Operation aborted')
end;

function IntToStr(value: Int64): AnsiString;
begin
  Str(value, Result)
end;

function IntToStr(value: QWord): AnsiString;
begin
  Str(value, Result)
end;

function IsLeapYear(year: Word): Boolean;
begin
  Result := (year mod 4 = 0) and ((year mod 100 <> 0) or (year mod 400 = 0))
end;

function IntToHex(value: LongInt; digits: LongInt): AnsiString;
begin
  Result := IntToHex(Int64(Cardinal(value)), digits)
end;

function IntToHex(value: Int64; digits: LongInt): AnsiString;
begin
  Result := '';
  repeat
    Result := HexStr(value, 1) + Result;
    value := value shr 4
  until (value = 0) and (Length(Result) >= digits)
end;

function UpperCase(const s: AnsiString): AnsiString;
begin
  Result := UpCase(s)
end;

function LowerCase(const s: AnsiString): AnsiString;
begin
  Result := System.LowerCase(s)
end;

function TrimLeft(const s: AnsiString): AnsiString;
begin
  Result := s;
  while (Result <> '') and (Result[1] <= ' ') do
    Delete(Result, 1, 1)
end;

function TrimRight(const s: AnsiString): AnsiString;
begin
  Result := s;
  while (Result <> '') and (Result[Length(Result)] <= ' ') do
    Delete(Result, Length(Result), 1)
end;

function Trim(const s: AnsiString): AnsiString;
begin
  Result := TrimLeft(TrimRight(s))
end;

function LeftStr(const s: AnsiString; count: LongInt): AnsiString;
begin
  Result := Copy(s, 1, count)
end;

function RightStr(const s: AnsiString; count: LongInt): AnsiString;
begin
  Result := Copy(s, Length(s) - count + 1, count)
end;

function SameText(const a, b: AnsiString): Boolean;
begin
  Result := UpCase(a) = UpCase(b)
end;

end.
