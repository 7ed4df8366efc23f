{ OPTIONS --modular }
{$mode delphi}
program Packing;
type Far = 1000000000..1000000013; Low5 = 0..31; Teens = set of 10..19;
var bits: bitpacked array[0..9] of 0..7; n: LongInt;

procedure StoresOnes(i: Byte);
begin
  if i <= 9 then bits[i] := 6;
  if i <= 9 then bits[i] := 7 { FAILS unsupported }
end;

function IsAmong(x: Low5; y: Byte; s: Teens): Boolean;
begin
  Result := y in s;
  Result := x in s { FAILS unsupported }
end;

procedure WalksAUnion(s: Teens);
var i: Byte;
begin for i in [0] + s do n := i end; { FAILS unsupported }

procedure CutsALabel(s: ShortString);
begin case Length(Copy(s, 1, 1)) of 257: n := 1 end end; { FAILS unsupported }

procedure JumpsFar(x: Far);
begin case x of 1000000000: n := 0 end end; { FAILS unsupported }

{$bitpacking on}
type Flags = {$bitpacking off} packed array[0..7] of Boolean;

procedure Measures;
begin n := SizeOf(Flags) end; { FAILS unsupported }

begin end.
