{ The laws of reachability are proved for each number of links. }
program Laws;
type
  One = ^R1; R1 = record a: One end;
  Two = ^R2; R2 = record a, b: Two end;
  Three = ^R3; R3 = record a, b, c: Three end;
  Four = ^R4; R4 = record a, b, c, d: Four end;
var p: One; q: Two; r: Three; s: Four;
begin
  New(p); New(q); New(r); New(s);
  {@ assert(size(p) = 1, size(q) = 1, size(r) = 1, size(s) = 1); }
end.
