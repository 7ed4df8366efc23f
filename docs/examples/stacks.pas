{ A bounded stack. It is verified for any client that meets each ENTRY. }
{$mode objfpc}
unit Stacks;

interface

const
  Capacity = 64;

type
  TStack = record
    size: 0..Capacity;
    items: array [1..Capacity] of Char;
  end;

procedure Clear(out stack: TStack);
{@ exit stack.size = 0; }

procedure Push(var stack: TStack; item: Char);
{@ entry stack.size < Capacity;
   exit  stack.size = stack.size.old + 1; stack.items[stack.size] = item;
         for k: 1..stack.size.old all stack.items[k] = stack.items[k].old; }

function Pop(var stack: TStack): Char;
{@ entry stack.size > 0;
   exit  stack.size = stack.size.old - 1; return = stack.items[stack.size.old].old;
         for k: 1..stack.size all stack.items[k] = stack.items[k].old; }

implementation

procedure Clear(out stack: TStack);
begin
  stack := Default(TStack)
end;

procedure Push(var stack: TStack; item: Char);
begin
  Inc(stack.size);
  stack.items[stack.size] := item
end;

function Pop(var stack: TStack): Char;
begin
  Result := stack.items[stack.size];
  Dec(stack.size)
end;

end.
