{ OPTIONS --leaks }
program Leaks;
var p, q: ^LongInt; r: ^Char; n: LongInt;
begin
  ReadLn(n);
  new(r); dispose(r);
  new(p); q := p;
  if n = 7 then new(p);
  dispose(p)
end. { FAILS leak }
