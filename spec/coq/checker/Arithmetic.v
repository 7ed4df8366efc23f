(** What the rules on integers see of a term. *)

From Checker Require Export Terms Pending.

Inductive opening : Set :=
| Constant (n : Z)
| Sum (summands : list reference)
| Difference (s t : reference)
| Times (s t : reference)
| Unknown.

Definition open_term (T : tables) (r : reference) : opening :=
  match plain T r with
  | Some (Term (Numeral n) _ _ _) => Constant n
  | Some (Term AddAll summands _ _) => Sum summands
  | Some (Term Subtract [s; t] _ _) => Difference s t
  | Some (Term Multiply [s; t] _ _) => Times s t
  | _ => Unknown
  end.

(** The later term is the greater. *)
Definition compare_terms (a b : reference) : comparison :=
  match place a ?= place b with
  | Eq => Bool.compare (negated a) (negated b)
  | unequal => unequal
  end.

Definition integer_equation (T : tables) (r : reference) : option (reference * reference) :=
  let? (s, t) := sides T Equal r in if is_of_sort T Int s then Some (s, t) else None.

(** The [s], [t] and [gap] for which the literal says [s + gap <= t]. *)
Definition inequality (T : tables) (literal : reference) : option (reference * reference * Z) :=
  if negated literal then let? (s, t) := sides T AtMost (opposite literal) in Some (t, s, 1%Z)
  else let? (s, t) := sides T AtMost literal in Some (s, t, 0%Z).
