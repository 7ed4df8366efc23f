(** The rules [instantiate], [witness] and [induct]. *)

From Checker Require Export Instance.

(** The witnesses for one quantifier, measure and list of arguments. *)
Record family : Set := Family {
  family_scope : N;
  family_body : reference;
  family_measure : reference;
  family_given : list reference
}.

Section Quantifier.
  Variable T : tables.

  Definition family_of (r : reference) : option family :=
    match plain T r with
    | Some (Term (Witness scope body measure _) given _ _) => Some (Family scope body measure given)
    | _ => None
    end.

  Definition quantifier_of (r : reference) : option (reference * list reference) :=
    match plain T r with
    | Some (Term (ForAll _ body) given _ _) => Some (body, given)
    | _ => None
    end.

  Definition at_any_values (given : list reference)
      : list (reference * reference) -> work -> result work :=
    compare_all T (table_of given) (fun _ _ => true) 0.

  Definition is_member (F : family) (position : N) : reference -> bool :=
    is_term T (Witness (family_scope F) (family_body F) (family_measure F) position)
      (family_given F).

  Definition at_witnesses (F : family) (pattern found : reference) : work -> result work :=
    let given := table_of (family_given F) in
    compare_all T given (is_member F) (size given) [(pattern, found)].

  Definition instantiate (literals : list reference) (budget : work) : result work :=
    match literals with
    | [not_all; instance] =>
        let! (body, given) := or_fail StepRefused (quantifier_of (opposite not_all)) in
        at_any_values given [(body, instance)] budget
    | _ => fail StepRefused
    end.

  Definition witness (literals : list reference) (named : reference) (budget : work)
      : result work :=
    match literals, family_of named with
    | [all; not_instance], Some F =>
        ensure is_term T (ForAll (family_scope F) (family_body F)) (family_given F) all
          else StepRefused in
        at_witnesses F (family_body F) (opposite not_instance) budget
    | _, _ => fail StepRefused
    end.

  Definition induct (literals : list reference) (named : reference) (budget : work) : result work :=
    match literals, family_of named with
    | [instance; is_negative; not_smaller], Some F =>
        let! (zero, measured) := or_fail StepRefused (sides T AtMost (opposite is_negative)) in
        let! (least, compared) := or_fail StepRefused (sides T AtMost not_smaller) in
        ensure is_zero T zero else StepRefused in
        ensure measured == compared else StepRefused in
        let pairs := [(family_measure F, measured); (family_body F, instance)] in
        let! budget := at_any_values (family_given F) pairs budget in
        at_witnesses F (family_measure F) least budget
    | _, _ => fail StepRefused
    end.
End Quantifier.
