(** The rule [residue] is sound: opening a term keeps the value of the weighted sum. *)

From Coq Require Import ZifyBool.
From Checker Require Export Residue.
From Proof Require Export ArithmeticViews.

Section Residue.
  Context {M : model}.
  Local Open Scope Z_scope.

  Definition linear_value (sum : linear) : Z := total int_of (fst sum) + snd sum.

  Lemma add_summand_total r more old new :
    add_summand r more old = Ok new -> total int_of new = total int_of old + more * int_of r.
  Proof. apply add_entry_total, compare_terms_exact. Qed.

  Lemma denial_spec literal weight s t c :
    denial T literal weight = Some (s, t, c) -> true_of literal = false ->
    weight * (int_of s - int_of t + c) <= 0.
  Proof.
    unfold denial. intros H Denied.
    assert (Opposite : true_of (opposite literal) = true) by now rewrite true_of_opposite, Denied.
    destruct (inequality T (opposite literal)) as [p|] eqn:Inequality.
    - peel H Positive. injection H as ->. apply Z.ltb_lt in Positive.
      apply (inequality_spec _ _ _ _ Inequality) in Opposite. nia.
    - peel H as [a b] Equation. destruct (weight =? 0); [discriminate H|]. injection H as <- <- <-.
      apply (integer_equation_spec _ _ _ Equation) in Opposite as ->. lia.
  Qed.

  Lemma weigh_value literals : forall weights old new,
    weigh T literals weights old = Ok new -> (forall l, In l literals -> true_of l = false) ->
    linear_value new <= linear_value old.
  Proof.
    induction literals as [|literal literals IH];
      intros [|weight weights] [P constant] new H Denied;
      cbn [weigh] in H; try (injection H as <-; reflexivity).
    peel H as [[s t] c] Denial. peel H as with_s First. peel H as with_t Second.
    apply denial_spec in Denial; [|auto with datatypes]. apply IH in H; [|auto with datatypes].
    apply add_summand_total in First, Second. unfold linear_value in *. cbn [fst snd] in *. lia.
  Qed.

  Lemma add_multiple_total r coefficient factor old new :
    add_multiple r coefficient factor old = Ok new ->
    total int_of new = total int_of old + coefficient * factor * int_of r.
  Proof.
    unfold add_multiple. intro H. peel H as [product charged] Scaled.
    apply (scale_total int_of) in Scaled as [-> <-]. now apply add_summand_total.
  Qed.

  Lemma open_summand_value r coefficient old new :
    open_summand T r coefficient old = Ok new ->
    linear_value new = linear_value old + coefficient * int_of r.
  Proof.
    destruct old as [P constant]. unfold open_summand, linear_value. intro H.
    pose proof (open_term_spec r) as Opens.
    destruct (open_term T r) as [n|summands|s t|s t|]; [..|discriminate H]; rewrite Opens.
    - peel H as [product charged] Scaled. injection H as <-.
      apply (scale_total int_of) in Scaled. cbn [fst snd]. lia.
    - peel H as added Added. injection H as <-.
      apply (for_each_total int_of _ coefficient int_of) in Added; [cbn [fst snd]; lia|].
      intro. apply add_summand_total.
    - peel H as with_t First. peel H as with_s Second. injection H as <-.
      apply add_summand_total in First, Second. cbn [fst snd]. lia.
    - destruct (numeral T s) as [n|] eqn:Factor; [|clear Factor; peel H as n Factor];
        peel H as added Added; injection H as <-; apply add_multiple_total in Added;
        rewrite (numeral_int _ _ Factor); cbn [fst snd]; lia.
  Qed.

  Lemma open_latest_keeps sum next :
    open_latest T sum = Ok next -> linear_value sum <= 0 ->
    on_track (fun sum => linear_value sum <= 0) (fun sum => snd sum <= 0) next.
  Proof.
    unfold open_latest, linear_value at 1. rewrite take_greatest_total. intros H Bounded.
    destruct (take_greatest (fst sum)) as [[[r coefficient] P]|]; [|now injection H as <-].
    destruct (Z.eqb_spec coefficient 0) as [->|]; [now injection H as <-|].
    peel H as opened Opened. injection H as <-. apply open_summand_value in Opened.
    cbn [on_track]. rewrite Opened. unfold linear_value. cbn [fst snd]. lia.
  Qed.

  Theorem residue_sound literals weights budget spare :
    residue T literals weights budget = Ok spare -> satisfied literals.
  Proof.
    unfold residue. intro H. apply satisfied_by_refutation. intro Denied.
    peel H as sum Weighed. peel H as [P constant] Opened. peel H Positive.
    apply weigh_value in Weighed; [|assumption].
    apply (loop_keeps _ _ _ open_latest_keeps) in Opened; [|exact Weighed].
    cbn [snd] in Opened. lia.
  Qed.
End Residue.
