{ A part of the unit SysUtils. The head of system.pas says how to read it. }
{$mode objfpc}{$H+}
unit SysUtils;

interface

type
  TBytes = array of Byte;
  TStringArray = array of AnsiString;
  TSysCharSet = set of Char;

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

function Now: TDateTime; external;

function GetTickCount64: QWord; external;

procedure Sleep(milliseconds: Cardinal); external;

implementation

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
