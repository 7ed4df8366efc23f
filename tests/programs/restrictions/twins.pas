{$mode objfpc}
{ The compiler tells RawByteString from AnsiString, and links what is never called. }
program Twins;

procedure Never; external 'c'; { FAILS unsupported }

procedure Show(s: RawByteString; n: LongInt); begin end;
procedure Show(s: AnsiString; n: Int64); begin end;

procedure Wide(a: NativeInt; b: Byte); begin end;
procedure Wide(a: Int64; b: Word); begin end;

procedure ChoosesWide(a: Int64; b: Byte);
begin Wide(a, b) { FAILS unsupported } end;

procedure Chooses(s: ShortString; k: LongInt);
begin Show(s, k) { FAILS unsupported } end;

begin
end.
