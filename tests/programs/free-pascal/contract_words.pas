{ An inferred clause may start with a variable whose name is a word of contracts. }
program ContractWords;
type Item = record count, limit: LongInt end;

procedure Show(const entry: Item; depth, state: LongInt);
begin
  WriteLn(100 div entry.count, 100 div entry.limit, 100 div depth, 100 div state)
end;

var it: Item;
begin
  it.count := 2; it.limit := 3;
  Show(it, 4, 5)
end.
