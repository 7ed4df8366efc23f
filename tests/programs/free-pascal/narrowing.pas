{$mode objfpc}
program Narrowing;

function Digit(c: Cardinal): Byte;
begin Result := (c div 256) mod 256 end;

function Masked(p, q: QWord): Cardinal;
begin Result := (p div (q or 1)) mod 256 { FAILS unsupported } end;

{$Q+}
procedure Checked(q: QWord);
var c: Cardinal;
begin for c := 0 to (q div 3) and 255 do WriteLn(c) end;

procedure SwitchedOffLater(q: QWord);
var c: Cardinal;
begin for c := 0 to (q div 3) and 255 { FAILS range } do {$Q-} WriteLn(c) end;

type Far = 200..300;

function Shifted(i: LongInt; count: Far): LongInt;
begin Result := i shr count { FAILS range } end;

procedure Outer;
  function One: LongInt; forward;
  procedure Early; begin WriteLn(One) end;
  function One: LongInt; inline; { FAILS unsupported }
  begin Result := 1 end;
begin Early end;

begin
end.
