{ OPTIONS --modular }
{$mode objfpc}{$R-}
program Inlining;
var n, x: LongInt;

function Counts: LongInt; inline;
{@ exit Result = 1; }
begin n := 1; Result := 1 end;

procedure Steps;
begin x := 0; inc(x, Counts) end; { FAILS unsupported }

function Twice: LongInt; inline;
begin Result := Counts; Result := Result + 1 end;

procedure Plain;
begin n := 2 end;

procedure HidesACall; inline;
begin Plain end; { FAILS unsupported }

function IsLarge(b: Byte): Boolean; inline;
begin Result := b > 200 end;

procedure Wraps(s: ShortInt);
begin if IsLarge(s) then n := 3 end; { FAILS range }

begin end.
