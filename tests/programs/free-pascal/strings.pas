{$mode objfpc}{$H+}
program Strings;
type Five = string[5];
var kept, text: string;

function First(const s: string): Char;
begin Result := s[1] { FAILS subscript } end;

function Last(const s: string): Char;
begin if s = '' then exit(' '); Result := s[Length(s)] end;

function BeforeComma(const s: string): Char;
var at: Int64;
begin at := Pos(',', s); if at > 1 then Result := s[at - 1] else Result := ' ' end;

procedure ByValue(t: Five);
begin assert(Length(t) <= 5) end;

procedure ByConstant(const t: Five);
begin assert(Length(t) <= 5) end;

procedure Passes(s: ShortString);
begin
  ByValue(s);
  if Length(s) < 6 then ByConstant(s);
  ByConstant(s) { FAILS entry }
end;

procedure Casts(s: ShortString);
begin WriteLn(Five(s)) { FAILS entry } end;

procedure Grown;
var s: string;
begin SetLength(s, 2); s[1] := 'a'; WriteLn(s) { FAILS defined } end;

procedure FoldedSumMayBeLong(s: ShortString; n: Byte);
begin assert(Length(Copy('ab' + 'cd', 1, n) + s) <= 255) { FAILS entry } end;

procedure FarPosition(const s: string; n: Int64);
begin WriteLn(Copy(s, n, 2)) { FAILS range } end;

function Keep: Char;
begin kept := text; Result := 'x' end;

function Shifted(c: Char): Char;
begin if c = 'a' then Result := 'b' else Result := c end;

procedure SharedAgain;
begin text := 'abc'; text[1] := Keep { FAILS unsupported } end;

procedure NotShared;
begin text := 'abc'; text[1] := Shifted(text[2]) end;

begin
end.
