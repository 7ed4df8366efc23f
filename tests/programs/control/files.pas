{$mode objfpc}{$H+}
program Files;
type Colour = (Red, Green); Numbers = file of LongInt;

procedure Copies;
var source, target: Text; line: string;
begin
  Assign(source, 'in.txt'); Reset(source);
  Assign(target, 'out.txt'); Rewrite(target);
  while not Eof(source) do begin ReadLn(source, line); WriteLn(target, line) end;
  Close(source); Close(target)
end;

procedure NeverOpened;
var f: Text;
begin Assign(f, 'a.txt'); WriteLn(f, 1) { FAILS entry } end;

procedure ClosedTwice;
var f: Text;
begin Assign(f, 'a.txt'); Rewrite(f); Close(f); Close(f) { FAILS entry } end;

procedure Asks;
var f: Text;
begin
  Assign(f, 'a.txt');
  {$I-} Reset(f); {$I+}
  if IOResult = 0 then Close(f)
end;

procedure ForgetsToAsk;
var f: Text;
begin
  Assign(f, 'a.txt');
  {$I-} Reset(f); {$I+}
  WriteLn('opened') { FAILS entry }
end;

procedure PastTheEnd;
var f: Numbers; x: LongInt;
begin
  Assign(f, 'a.bin'); Rewrite(f); Write(f, 1); Seek(f, 0);
  Read(f, x);
  Read(f, x) { FAILS entry }
end;

procedure ValueComesFirst;
var f: Numbers;
begin Assign(f, 'a.bin'); Rewrite(f); Write(f, 100 div FileSize(f)) { FAILS divisor } end;

procedure TargetComesFirst(var f: Numbers);
var a: array[1..10] of LongInt;
begin Read(f, a[FilePos(f)]) { FAILS unsupported } end;

procedure QuietTarget;
var f: Numbers; a: array[1..3] of LongInt; i: LongInt;
begin
  Assign(f, 'a.bin'); i := 4;
  {$I-} Read(f, a[i]); {$I+} { FAILS subscript }
end;

function Named: string; begin Result := 'a.txt' end;

procedure NameComesFirst(i: Boolean);
var both: array[Boolean] of Text;
begin Assign(both[i], Named) { FAILS unsupported } end;

procedure GhostAsks;
begin {@ proof if IOResult = 0 then begin end; } { FAILS unsupported } end;

procedure NameHidesFailure(c: Colour);
var f: Text;
begin
  Assign(f, 'a.txt');
  {$I-} Close(f); Write(c); {$I+} { FAILS entry }
end;

procedure FlushHidesFailure;
var f: Text;
begin
  Assign(f, 'a.txt');
  {$I-} Reset(f); Write('.'); {$I+}
  if IOResult = 0 then Close(f) { FAILS entry }
end;

procedure ReadFlushes;
var f: Text; c: Char;
begin
  if IOResult <> 0 then Exit;
  Assign(f, '/dev/tty'); Rewrite(f);
  {$I-} Read(f, c); {$I+}
  if IOResult = 0 then RunError(1) { FAILS raise }
end;

procedure StatusIsNoTarget;
begin Read(InOutRes) { FAILS unsupported } end;

type Names = file of ShortString;

procedure WritesPastItsArgument(const name: ShortString);
var f: Names;
begin Assign(f, 'a.bin'); Rewrite(f); Write(f, name) { FAILS unsupported } end;

var kept: Numbers;

procedure WritesAnywhere(n: LongInt);
begin Write(kept, n) { FAILS entry } end;

begin
  if IOResult = 0 then Copies;
  Asks; NeverOpened; ClosedTwice; PastTheEnd; ValueComesFirst; ForgetsToAsk
end.
