//! Texts that several tests use.

/// Correct, by a contract and a loop's clauses that have to be inferred.
pub const DAYS: &str = "{$mode objfpc}
program Days;
const names: array [0..6] of Char = 'MTWTFSS';

function Next(day: LongInt): LongInt;
begin
  if day = 6 then Result := 0 else Result := day + 1
end;

var day, i: LongInt;
begin
  day := 0;
  for i := 1 to 100 do begin
    Write(names[day]);
    day := Next(day)
  end
end.
";

/// It divides by zero on line 6, counted from 0, unless it gets an ENTRY.
pub const SHARES: &str = "{$mode objfpc}
unit Shares;
interface
function Share(total: Word; parts: Byte): Word;
implementation
function Share(total: Word; parts: Byte): Word;
begin Result := total div parts end;
end.
";

/// Pascal-F, with an EXIT on line 2 that is false.
pub const HALF: &str = "program half;
function middle(low, high: 0..100): integer;
exit return < 100;
begin middle := (low + high) div 2 end;
begin end.
";
