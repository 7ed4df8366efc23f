{$mode iso}
program Standard(input, output);
type
  Shape = record case Boolean of true: (radius: Integer); false: (side: Integer) end;
  Link = ^Shape;
var numbers: file of Integer; notes, log: Text;

procedure Leaves(n: Integer);
label 9;
var k: Integer; a: array[1..3] of Integer;
  procedure Check; begin if (k < 1) or (k > 3) then goto 9 end;
begin k := n; Check; a[k] := 0; 9: end;

procedure LosesRegister(n: Integer);
label 9;
var k: Integer;
  procedure Leave; begin goto 9 end;
begin k := 1; Leave; 9: WriteLn(10 div k) { FAILS defined } end;

procedure IntoLoop;
label 9;
var i: Integer;
  procedure Skip; begin if i = 2 then goto 9 { FAILS exception } end;
begin for i := 1 to 3 do begin Skip; 9: end end; { FAILS unsupported }

procedure Counts;
label 1;
var i: Integer; a: array[1..5] of Integer;
begin i := 1; 1: a[i] := 0; i := i + 1; if i <= 5 then goto 1 end;

procedure Buffers;
begin Rewrite(numbers); numbers^ := 7; Put(numbers); Reset(numbers); WriteLn(numbers^); Get(numbers) end;

procedure ReadsBuffer;
var n: Integer;
begin Rewrite(numbers); Write(numbers, 1); Reset(numbers); numbers^ := 6; Read(numbers, n); Assert(n = 6) end;

procedure LocalFile;
var f: Text;
begin Rewrite(f) { FAILS entry } end;

procedure EmptyBuffer;
begin Rewrite(notes); Put(notes) { FAILS entry } end;

procedure WritesWhileReading;
begin Rewrite(log); WriteLn(log); Reset(log); WriteLn(log) { FAILS entry } end;

procedure Packs(start: Integer);
var long: array[1..9] of Char; short: packed array[1..4] of Char; i: Integer;
begin
  for i := 1 to 9 do long[i] := 'x';
  Pack(long, 6, short);
  Pack(long, 7, short) { FAILS subscript }
end;

procedure OtherVariant;
var s: Shape;
begin s.radius := 1; s.side := 2; WriteLn(s.side); WriteLn(s.radius) { FAILS variant } end;

procedure MadeForOne;
var p: Link;
begin New(p, true); p^.radius := 1; p^.side := 1 { FAILS entry } end;

procedure NoLabel(n: Integer);
begin case n of 1, 2: end { FAILS case } end;

function Half(n: Integer): Integer; begin Half := n div 2 end;
function Tenth(n: Integer): Integer; begin Tenth := 10 div n { FAILS divisor } end;

procedure Tabulate(function f(n: Integer): Integer);
var i: Integer;
begin for i := 0 to 3 do WriteLn(f(i)) end;

begin
  Buffers; ReadsBuffer; Tabulate(Half);
  if Eof then EmptyBuffer else if Eoln then WritesWhileReading else Tabulate(Tenth)
end.
