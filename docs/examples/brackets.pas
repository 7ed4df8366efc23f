{ A client of the unit Stacks: are the brackets of a line balanced? }
{$mode objfpc}{$H+}
program Brackets;

uses
  Stacks;

function IsBalanced(const line: string): Boolean;
{@ exit (line = '') implies return; }
var
  open: TStack;
  c: Char;
begin
  Clear(open);
  for c in line do
    case c of
      '(', '[':
        if open.size = Capacity then
          exit(False)
        else
          Push(open, c);
      ')':
        if (open.size = 0) or (Pop(open) <> '(') then
          exit(False);
      ']':
        if (open.size = 0) or (Pop(open) <> '[') then
          exit(False);
    end;
  Result := open.size = 0
end;

var
  line: string;
begin
  ReadLn(line);
  WriteLn(IsBalanced(line))
end.
