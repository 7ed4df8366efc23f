(** One comparison, as under "Instances" in spec/logic.md. *)

From Coq Require Import FMapPositive.
From Checker Require Export Terms Limits.

(** References by a variable's position, or by an open term's place. *)
Definition assignment : Type := PositiveMap.t reference.

Definition assigned (A : assignment) (n : N) : option reference :=
  PositiveMap.find (N.succ_pos n) A.

Definition assign (A : assignment) (n : N) (r : reference) : assignment :=
  PositiveMap.add (N.succ_pos n) r A.

Record comparison_state : Type := Comparing {
  (* Patterns, each with the reference that must be its instance. *)
  unchecked : list (reference * reference);
  bound_values : assignment;
  images : assignment;
  comparison_work : work
}.

Fixpoint push_pairs (patterns found : list reference) (onto : list (reference * reference))
    : option (list (reference * reference)) :=
  match patterns, found with
  | [], [] => Some onto
  | p :: patterns, f :: found => push_pairs patterns found ((p, f) :: onto)
  | _, _ => None
  end.

Section Instance.
  Variable T : tables.
  Variable given : table reference.
  (** Which values a bound variable may have, and what it costs to ask. *)
  Variable allows : N -> reference -> bool.
  Variable cost_of_value : N.

  Definition compare_variable (position : N) (found : reference) (state : comparison_state)
      : result comparison_state :=
    match get given position, assigned (bound_values state) position with
    | Some v, _ | None, Some v => ensure v == found else StepRefused in Ok state
    | None, None =>
        let! budget := spend cost_of_value (comparison_work state) in
        ensure allows position found else StepRefused in
        let values := assign (bound_values state) position found in
        Ok (Comparing (unchecked state) values (images state) budget)
    end.

  Definition compare_compound (at_place : N) (pattern : term) (found : reference)
      (state : comparison_state) : result comparison_state :=
    match assigned (images state) at_place with
    | Some earlier => ensure earlier == found else StepRefused in Ok state
    | None =>
        let parts := term_arguments pattern in
        let! budget := spend (count parts) (comparison_work state) in
        let! arguments := or_fail StepRefused (arguments_of T (term_operator pattern) found) in
        let! more := or_fail StepRefused (push_pairs parts arguments (unchecked state)) in
        Ok (Comparing more (bound_values state) (assign (images state) at_place found) budget)
    end.

  Definition position_of (op : operator) : option N :=
    match op with Var _ position => Some position | _ => None end.

  Definition compare_open (at_place : N) (pattern : term) (found : reference)
      (state : comparison_state) : result comparison_state :=
    match position_of (term_operator pattern) with
    | Some position =>
        ensure is_of_sort T (term_sort pattern) found else StepRefused in
        compare_variable position found state
    | None => compare_compound at_place pattern found state
    end.

  Definition compare_pair (pattern found : reference) (state : comparison_state)
      : result comparison_state :=
    let! entry := or_fail StepRefused (get (terms T) (place pattern)) in
    match open_in entry with
    | None => ensure pattern == found else StepRefused in Ok state
    | Some _ =>
        if negated pattern then
          ensure is_of_sort T Bool found else StepRefused in
          compare_open (place pattern) entry (opposite found) state
        else compare_open (place pattern) entry found state
    end.

  Definition compare_next (state : comparison_state) : result (progress comparison_state) :=
    match state with
    | Comparing [] _ _ _ => Ok (Done state)
    | Comparing ((pattern, found) :: rest) values seen budget =>
        let! state := compare_pair pattern found (Comparing rest values seen budget) in
        Ok (Again state)
    end.

  Definition compare_all (pairs : list (reference * reference)) (budget : work) : result work :=
    let! budget := spend (size given) budget in
    let nothing := PositiveMap.empty reference in
    let! last := loop compare_next (Comparing pairs nothing nothing budget) in
    Ok (comparison_work last).
End Instance.
