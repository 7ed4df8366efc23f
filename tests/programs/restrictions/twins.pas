{$mode objfpc}
{ The compiler tells RawByteString from AnsiString, and links what is never called. }
program Twins;

procedure Never; external 'c'; { FAILS unsupported }

procedure Show(s: RawByteString; n: LongInt); begin end;
procedure Show(s: AnsiString; n: Int64); begin end;

procedure Chooses(s: ShortString; k: LongInt);
begin Show(s, k) { FAILS unsupported } end;

begin
end.
