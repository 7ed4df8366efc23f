{ The cell of a target has to be live once the call in its value has returned. }
{$mode objfpc}
program Targets;
type
  Tree = ^Node;
  Node = record key: LongInt; left, right: Tree end;

function Added(t: Tree; key: LongInt): Tree;
begin
  if t = nil then begin New(t); t^.key := key; t^.left := nil; t^.right := nil end
  else if key < t^.key then t^.left := Added(t^.left, key)
  else t^.right := Added(t^.right, key);
  Result := t
end;

function Spent(t: Tree): LongInt;
{@ entry live(t); exit return = 0; }
begin
  Dispose(t);
  Result := 0
end;

var root: Tree; i, key: LongInt;
begin
  root := nil;
  for i := 1 to 5 do begin ReadLn(key); root := Added(root, key) end;
  with root^ do
    key := Spent(root) { FAILS pointer }
end.
