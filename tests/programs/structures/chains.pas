{ An array of lists, whose keys are subscripts. }
{ OPTIONS --leaks }
program Chains;
const Last = 6;
type
  Link = ^Edge;
  Edge = record target: Integer; next: Link end;
var edges: array [1..Last] of Link; seen: array [1..Last] of Boolean;

procedure Join(source, target: Integer);
var fresh: Link;
begin
  New(fresh); fresh^.target := target; fresh^.next := edges[source]; edges[source] := fresh
end;

procedure Visit(vertex: Integer);
var here: Link;
begin
  seen[vertex] := True;
  here := edges[vertex];
  while here <> nil do
  begin
    if not seen[here^.target] then Visit(here^.target);
    here := here^.next
  end
end;

var i: Integer; a, b: Byte; first: Link;
begin
  for i := 1 to Last do begin edges[i] := nil; seen[i] := False end;
  for i := 1 to 8 do
  begin
    ReadLn(a, b);
    Join(a mod Last + 1, b mod Last + 1)
  end;
  Visit(1);
  for i := 1 to Last do
    while edges[i] <> nil do begin first := edges[i]; edges[i] := first^.next; Dispose(first) end
end.
