(** The value of a term, and when a unit holds. See spec/logic.md, up to "Statements". *)

From Coq Require Import ClassicalEpsilon.
From Trusted Require Export Values.

Definition decide (P : Prop) : bool := if excluded_middle_informative P then true else false.

(** The proposal if it obeys the law, and otherwise something that does. So every lawful choice is
    that of some interpretation, and no interpretation is ruled out for breaking a law. *)
Definition lawful {A} (law : A -> Prop) (proposal : A) : A :=
  if decide (law proposal) then proposal else epsilon (inhabits proposal) law.

(** Values for a scope's variables, by position. A variable reads its own with [as_sort], so "all
    tuples" gives it all values of its sort and no others. *)
Definition tuple (U : universe) : Type := N -> value U.

Record interpretation (U : universe) : Type := {
  function : N -> list (value U) -> value U;
  div_by_zero : Z -> Z;
  mod_by_zero : Z -> Z;
  proposed_index : value U -> value U -> value U;
  (* For a scope, a body, a measure and the given values. *)
  proposed_witnesses : N -> reference -> reference -> list (value U) -> tuple U
}.

Section Meaning.
  Context {U : universe} (I : interpretation U).
  Local Open Scope Z_scope.

  (** For arguments that Formation.v refuses, and for the variables of a closed term. *)
  Definition unused : value U := Value Bool false.

  Definition quotient (n d : Z) : Z :=
    if d =? 0 then div_by_zero U I n else Z.sgn d * (n / Z.abs d).

  Definition remainder (n d : Z) : Z :=
    if d =? 0 then mod_by_zero U I n else n mod Z.abs d.

  Definition select (array at_index : value U) : value U :=
    match array with
    | Value (Array _ i e) elements => Value e (elements (cast i at_index))
    | _ => unused
    end.

  Definition store (array at_index new : value U) : value U :=
    match array with
    | Value (Array number i e) elements =>
        Value (Array number i e)
          (fun k => if decide (k = cast i at_index) then cast e new else elements k)
    | _ => unused
    end.

  Definition fill (array_sort : sort) (everywhere : value U) : value U :=
    match array_sort with
    | Array number i e => Value (Array number i e) (fun _ => cast e everywhere)
    | _ => unused
    end.

  Definition differ (a b : value U) : value U :=
    match a with
    | Value (Array _ i _) _ =>
        let law k := a <> b -> select a (Value i k) <> select b (Value i k) in
        Value i (lawful law (cast i (proposed_index U I a b)))
    | _ => unused
    end.

  (** [a…, x…]: the given values take the first positions. *)
  Definition joined (given : list (value U)) (x : tuple U) : tuple U :=
    fun position => nth (N.to_nat position) given (x position).

  (** The three cases for [w…]. If there is a counterexample then [w] is one. If one has a measure
      that is not negative, so has [w], and none such has a smaller. *)
  Definition is_least (fails : tuple U -> Prop) (measure : tuple U -> Z) (w : tuple U) : Prop :=
    forall x, fails x -> fails w /\ (0 <= measure x -> 0 <= measure w <= measure x).

  Section Operators.
    (** The values of earlier terms. *)
    Variable earlier : reference -> tuple U -> value U.

    Definition witnesses (scope : N) (body measure : reference) (given : list (value U))
        : tuple U :=
      lawful
        (is_least (fun x => truth (earlier body (joined given x)) = false)
                  (fun x => integer (earlier measure (joined given x))))
        (proposed_witnesses U I scope body measure given).

    (** The column "Value", for a term of sort [s] whose variables have the values [x]. *)
    Definition operate (op : operator) (s : sort) (x : tuple U) (arguments : list (value U))
        : value U :=
      match op, arguments with
      | Truth, _ => Value Bool true
      | And, _ => Value Bool (forallb truth arguments)
      | Equal, [a; b] => Value Bool (decide (a = b))
      | Ite, [c; a; b] => if truth c then a else b
      | Numeral n, _ => Value Int n
      | AddAll, _ => Value Int (fold_right Z.add 0 (map integer arguments))
      | Subtract, [a; b] => Value Int (integer a - integer b)
      | Multiply, [a; b] => Value Int (integer a * integer b)
      | Div, [n; d] => Value Int (quotient (integer n) (integer d))
      | Mod, [n; d] => Value Int (remainder (integer n) (integer d))
      | AtMost, [a; b] => Value Bool (integer a <=? integer b)
      | Select, [a; i] => select a i
      | Store, [a; i; v] => store a i v
      | Fill _, [v] => fill s v
      | Differ, [a; b] => differ a b
      | Apply f, _ => as_sort s (function U I f arguments)
      | Var _ position, _ => as_sort s (x position)
      | ForAll _ body, _ =>
          Value Bool (decide (forall y, truth (earlier body (joined arguments y)) = true))
      | Witness scope body measure position, _ =>
          as_sort s (witnesses scope body measure arguments position)
      | _, _ => unused
      end.
  End Operators.

  Definition negate (v : value U) : value U := Value Bool (negb (truth v)).

  Fixpoint value_within (depth : nat) (T : tables) (r : reference) (x : tuple U) : value U :=
    let v :=
      match depth, get (terms T) (place r) with
      | S depth, Some (Term op arguments s _) =>
          let earlier := value_within depth T in
          operate earlier op s x (map (fun a => earlier a x) arguments)
      | _, _ => unused
      end in
    if negated r then negate v else v.

  (** A term cites only earlier ones, so term [n] is at most [n + 1] deep. *)
  Definition value_of (T : tables) (r : reference) : tuple U -> value U :=
    value_within (S (N.to_nat (place r))) T r.

  Definition is_true (T : tables) (literal : reference) : Prop :=
    value_of T literal (fun _ => unused) = Value Bool true.
End Meaning.

(** Every goal is true in every interpretation that makes the earlier assumptions true. *)
Definition holds (u : statement_unit) : Prop :=
  forall (U : universe) (I : interpretation U) before goal after,
    unit_items u = before ++ Prove goal :: after ->
    (forall assumption, In (Assume assumption) before -> is_true I (unit_tables u) assumption) ->
    is_true I (unit_tables u) goal.
