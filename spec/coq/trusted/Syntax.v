(** What a statement is made of. See "Sorts", "Terms" and "Statements" in spec/logic.md. *)

From Trusted Require Export Table.

(** A sort carries its place in the table, so two that look alike are still different. *)
Inductive sort : Set :=
| Bool
| Int
| Named (number : N)
| Array (number : N) (index element : sort).

Definition sort_number (s : sort) : N :=
  match s with
  | Bool => 0
  | Int => 1
  | Named number | Array number _ _ => number
  end.

Record reference : Set := Reference { place : N; negated : bool }.

Inductive operator : Set :=
| Truth
| And
| Equal
| Ite
| Numeral (n : Z)
| AddAll
| Subtract
| Multiply
| Div
| Mod
| AtMost
| Select
| Store
| Fill (array_sort : N)
| Differ
| Apply (symbol : N)
| Var (scope position : N)
| ForAll (scope : N) (body : reference)
| Witness (scope : N) (body measure : reference) (position : N).

(** The last two fields are not in the file. Formation.v works them out. *)
Record term : Set := Term {
  term_operator : operator;
  term_arguments : list reference;
  term_sort : sort;
  open_in : option N
}.

Record symbol : Set := Symbol { symbol_arguments : list sort; symbol_result : sort }.

Record tables : Type := Tables {
  sorts : table sort;
  scopes : table (table sort);
  symbols : table symbol;
  terms : table term
}.

Inductive item : Set :=
| Assume (literal : reference)
| Prove (literal : reference).

Record statement_unit : Type := { unit_tables : tables; unit_items : list item }.
