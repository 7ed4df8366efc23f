{$mode objfpc}
program Calls; { OPTIONS --modular }
type Distinct = type LongInt; Few = 3..5;
var g: LongInt; e: Byte;

procedure Exchange(var a, b: LongInt);
var t: LongInt;
begin t := a; a := b; b := t end;

procedure Reset(var a: LongInt);
begin a := 0; g := 1 end;

procedure Aliased;
begin Reset(g) { FAILS aliasing } end;

procedure Apart;
var a, b: LongInt;
begin Reset(a); Reset(b); Exchange(a, b) end;

procedure Unset;
var a, b: LongInt;
begin a := 1; Exchange(a, b) { FAILS defined } end;

function Kind(x: LongInt): Byte; overload;
{@ exit return = 1; }
begin Result := 1 end;

function Kind(c: Char; step: Byte = 2): Byte; overload;
{@ exit return = step; }
begin Result := step end;

procedure Chooses;
begin assert(Kind(7) = 1); assert(Kind('c') = 2) end;

function Twin(v: LongInt): LongInt; forward;
{@ exit return = 1; }
function Twin(v: Distinct): LongInt;
begin Result := 1 end;
function Twin(v: LongInt): LongInt; { FAILS unsupported }
begin Result := 2 end;

procedure Spoil;
begin e := 0 end;

procedure OverType;
begin for e in Few do Spoil { FAILS unsupported } end;

procedure Jumps(n: Byte);
var i: Byte;
begin
  if n = 0 then halt(1);
  for i := 0 to 9 do
  begin
    if i = 0 then continue;
    if i = n then break;
    WriteLn(n div i, 100 div n)
  end
end;

begin
end.
