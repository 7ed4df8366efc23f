{$mode objfpc}{$H+}
program Exceptions;
uses SysUtils;
type
  EStock = class(Exception);
  EEmpty = class(EStock);
  Row = array of LongInt;
var slots: array[1..3] of LongInt; count: LongInt;

procedure Take(var n: LongInt);
{@ entry n >= 0; exit n = n.old - 1; n >= 0; raises EEmpty: n = 0; n.old = 0; }
begin
  if n = 0 then raise EEmpty.Create('none left');
  n := n - 1
end;

procedure Ancestor(n: Word);
var left: LongInt;
begin
  left := n;
  try Take(left) except on E: EStock do begin Assert(left = 0); WriteLn(E.Message) end end
end;

procedure Sibling(n: Word);
var left: LongInt;
begin
  left := n;
  try Take(left) { FAILS exception } except on EConvertError do end
end;

procedure Undeclared(n: LongInt);
{@ raises EEmpty; }
begin if n = 7 then raise EStock.Create('seven') { FAILS exception } end;

procedure BrokenPromise(var n: LongInt);
{@ entry defined(n); raises EEmpty: n = 0; } { FAILS exit }
begin if n <= 0 then raise EEmpty.Create('none') end;

procedure ErrorStaysError(n: LongInt);
begin try WriteLn(7 div n) { FAILS divisor } except end end;

function Parsed(const s: string): LongInt;
begin try Result := StrToInt(s) except on EConvertError do Result := 0 end end;

function Unguarded(const s: string): LongInt;
begin Result := StrToInt(s) { FAILS exception } end;

procedure EveryWayOut(n: Byte);
var open, i: LongInt;
begin
  open := 0;
  for i := 1 to 3 do begin
    open := open + 1;
    try
      if n = 1 then Continue;
      if n = 2 then Break;
      if n = 3 then Exit
    finally open := open - 1 end
  end;
  Assert(open = 0)
end;

procedure CleanupAfterThrow(n: Byte);
var k: LongInt;
begin
  k := 9;
  try
    try if n = 0 then Abort; k := 1 finally slots[k] := 0 { FAILS subscript } end
  except end
end;

procedure ThrowsTwice(n: Byte);
begin
  try
    try if n = 0 then Abort
    finally if n <= 1 then Abort { FAILS raise } end
  except end
end;

procedure ThrowsInCleanup(n: Byte);
begin try try if n = 0 then Abort finally if n = 1 then Abort end except end end;

function Emptied: Row;
begin Result := nil; Abort end;

procedure ResultInTarget;
var a, b: Row;
begin
  SetLength(a, 5); b := a;
  try a := Emptied except end;
  WriteLn(a[4], Length(b)) { FAILS defined subscript }
end;

function Inlined(k: LongInt): LongInt; inline;
begin Result := 100; if k > 0 then Abort end;

procedure InlinedResult(k: LongInt);
var x: LongInt;
begin
  x := 1;
  try x := Inlined(k); Exit except end;
  Assert(x = 1) { FAILS assert defined }
end;

procedure FailedRead;
var x: Int64;
begin
  x := 5;
  try Read(x) except on EInOutError do WriteLn(100 div x) { FAILS divisor } end
end;

procedure ThrowsFirst;
var f: file of LongInt; x: LongInt;
begin
  Assign(f, 'a.bin'); Rewrite(f);
  try Write(f, StrToInt('x')) except on EConvertError do end;
  Seek(f, 0); Read(f, x) { FAILS entry }
end;

procedure EmptiedFirst(var s: string);
begin try Str(StrToFloat('x'), s) { FAILS unsupported } except end end;

procedure Opens;
{@ raises EConvertError; }
var f: Text;
begin Assign(f, 'missing.txt'); Reset(f); { FAILS exception } Close(f) end;

procedure HandlesOpening;
begin try Opens except end end;

begin
  count := 0
end.
