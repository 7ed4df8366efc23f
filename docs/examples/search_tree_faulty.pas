{ The faulty twin of search_tree.pas: Release forgets the right subtree, whose cells leak. }
{ OPTIONS --leaks --termination }
{$mode objfpc}
program SearchTreeFaulty;

type
  Tree = ^Node;
  Node = record key: LongInt; left, right: Tree end;

procedure Add(var t: Tree; key: LongInt);
{@ depth size(t); }
begin
  if t = nil then
  begin
    New(t);
    t^.key := key;
    t^.left := nil;
    t^.right := nil
  end
  else if key < t^.key then Add(t^.left, key)
  else if key > t^.key then Add(t^.right, key)
end;

procedure Print(t: Tree);
{@ depth size(t); }
begin
  if t = nil then Exit;
  Print(t^.left);
  WriteLn(t^.key);
  Print(t^.right)
end;

procedure Release(t: Tree);
{@ depth size(t); }
begin
  if t = nil then Exit;
  Release(t^.left);
  Dispose(t)
end;

var
  root: Tree;
  i, key: LongInt;
begin
  root := nil;
  for i := 1 to 10 do
  begin
    ReadLn(key);
    Add(root, key)
  end;
  Print(root);
  Release(root)
end. { FAILS leak }
