(** Looking at terms. *)

From Trusted Require Export Formation.

Definition opposite (r : reference) : reference := Reference (place r) (negb (negated r)).

Definition same_reference (a b : reference) : bool :=
  (place a =? place b) && Bool.eqb (negated a) (negated b).

Infix "==" := same_reference (at level 70).

(** A different key for each reference. *)
Definition key_of (r : reference) : positive :=
  if negated r then xI (N.succ_pos (place r)) else xO (N.succ_pos (place r)).

Definition same_operator (f g : operator) : bool :=
  match f, g with
  | Truth, Truth | And, And | Equal, Equal | Ite, Ite | AddAll, AddAll | Subtract, Subtract
  | Multiply, Multiply | Div, Div | Mod, Mod | AtMost, AtMost | Select, Select | Store, Store
  | Differ, Differ => true
  | Numeral m, Numeral n => (m =? n)%Z
  | Fill m, Fill n | Apply m, Apply n => m =? n
  | Var s i, Var t j => (s =? t) && (i =? j)
  | ForAll s b, ForAll t c => (s =? t) && (b == c)
  | Witness s b m i, Witness t c n j => (s =? t) && (b == c) && (m == n) && (i =? j)
  | _, _ => false
  end.

Section Terms.
  Variable T : tables.

  (** The term, unless the reference is negated. *)
  Definition plain (r : reference) : option term :=
    if negated r then None else get (terms T) (place r).

  Definition is_of_sort (s : sort) (r : reference) : bool :=
    match cited T r with Some t => same_sort (term_sort t) s | None => false end.

  Definition arguments_of (op : operator) (r : reference) : option (list reference) :=
    let? t := plain r in
    if same_operator (term_operator t) op then Some (term_arguments t) else None.

  Definition sides (op : operator) (r : reference) : option (reference * reference) :=
    match arguments_of op r with Some [a; b] => Some (a, b) | _ => None end.

  Definition numeral (r : reference) : option Z :=
    match plain r with Some (Term (Numeral n) _ _ _) => Some n | _ => None end.

  Definition is_zero (r : reference) : bool :=
    match numeral r with Some n => (n =? 0)%Z | None => false end.

  (** [r] is [op(a, b)], and [a] and [b] pass the test. *)
  Definition binary (op : operator) (r : reference) (test : reference -> reference -> bool)
      : bool :=
    match sides op r with Some (a, b) => test a b | None => false end.

  Definition ternary (op : operator) (r : reference)
      (test : reference -> reference -> reference -> bool) : bool :=
    match arguments_of op r with Some [a; b; c] => test a b c | _ => false end.

  (** [r] is exactly [op(arguments…)]. *)
  Definition is_term (op : operator) (arguments : list reference) (r : reference) : bool :=
    match arguments_of op r with
    | Some found => pairwise same_reference found arguments
    | None => false
    end.
End Terms.
