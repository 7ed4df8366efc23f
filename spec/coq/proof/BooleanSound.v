(** The rules [resolve] and [define] are sound. *)

From Coq Require Import FMapPositive.
From Checker Require Export Boolean.
From Proof Require Export ClausesSound.

Section Boolean.
  Context {M : model}.

  Lemma propagate_absurd C hints : all_satisfied C -> forall known budget spare,
    propagate C known hints budget = Ok spare -> all_true known -> False.
  Proof.
    intro Satisfied.
    induction hints as [|hint hints IH]; intros known budget spare H Known; [easy|].
    cbn [propagate] in H. peel H as [width clause] Stored. peel H as less Spent.
    apply (stored_satisfied _ Satisfied) in Stored.
    pose proof (leftover_true _ _ Known Nothing (or_intror Stored)) as Left.
    destruct (leftover_of known Nothing clause); [exact Left| |discriminate H].
    eauto using learn_true.
  Qed.

  Theorem resolve_sound C literals hints budget spare :
    resolve C literals hints budget = Ok spare -> all_satisfied C -> satisfied literals.
  Proof.
    intros H Satisfied. apply satisfied_by_refutation. intro Denied.
    apply (propagate_absurd _ _ Satisfied _ _ _ H), fold_left_keeps; [|apply Satisfied].
    intros known literal Listed Known. apply learn_true; [assumption|].
    now rewrite true_of_opposite, Denied.
  Qed.

  Lemma and_true {r all s} : applies r And all s -> true_of r = forallb true_of all.
  Proof.
    intro Applies. unfold true_of at 1. rewrite (applies_val Applies). cbn [operate].
    rewrite truth_value. clear Applies. induction all; cbn [map forallb]; now f_equal.
  Qed.

  Lemma ite_true {r c a b s} :
    applies r Ite [c; a; b] s -> true_of r = if true_of c then true_of a else true_of b.
  Proof.
    intro Applies. unfold true_of. rewrite (applies_val Applies). cbn [operate map].
    now destruct (truth (val c)).
  Qed.

  Lemma equivalent_true {r a b s} :
    applies r Equal [a; b] s -> has_sort T a Bool -> true_of r = eqb (true_of a) (true_of b).
  Proof.
    intros Applies Sorted. apply eq_true_iff_eq.
    rewrite (equal_true Applies), eqb_true_iff, (val_bool Sorted).
    rewrite (val_bool (equal_sorted Applies Sorted)). split; [apply value_injective|now intros ->].
  Qed.

  Lemma some_opposite_true all :
    existsb true_of (fold_left (fun done a => opposite a :: done) all [])
    = negb (forallb true_of all).
  Proof.
    induction all as [|a all IH] using rev_ind; [reflexivity|].
    rewrite fold_left_app, forallb_app. cbn [fold_left existsb forallb].
    rewrite IH, true_of_opposite.
    now destruct (true_of a), (forallb true_of all).
  Qed.

  Lemma indexed_conjunct {r all s} by_position n a :
    applies r And all s -> get (index_conjuncts T) (place r) = Some by_position ->
    get by_position n = Some a -> In a all.
  Proof.
    intros [scope [_ Found]%plain_spec]. unfold get at 1. cbn [index_conjuncts entries].
    unfold PositiveMap.map. rewrite PositiveMap.gmapi. unfold get in Found. rewrite Found.
    intros [= <-]. apply in_table_of.
  Qed.

  Ltac by_truth_table H Row :=
    try discriminate H; injection H as <-; unfold satisfied; cbn [existsb];
    rewrite ?true_of_opposite, Row;
    now repeat match goal with |- context [true_of ?r] => destruct (true_of r) end.

  Lemma defining_clause_satisfied t index clause :
    defining_clause T (index_conjuncts T) t index = Some clause -> satisfied clause.
  Proof.
    unfold defining_clause. intro H. peel H as [op all s scope] Plain.
    assert (Applies : applies t op all s) by now exists scope.
    cbn [term_operator term_arguments] in H. destruct op; try discriminate H.
    - destruct (index =? 0).
      + injection H as <-. unfold satisfied. cbn [existsb].
        rewrite some_opposite_true, (and_true Applies). apply orb_negb_r.
      + peel H as by_position Indexed. peel H as a Conjunct. injection H as <-.
        apply satisfied_two. intro Denied. rewrite true_of_opposite, (and_true Applies).
        destruct (forallb true_of all) eqn:All; [|reflexivity]. rewrite forallb_forall in All.
        now rewrite (All _ (indexed_conjunct _ _ _ Applies Indexed Conjunct)) in Denied.
    - destruct all as [|a [|b []]]; try discriminate H. peel H Sorted.
      apply (is_of_sort_spec T formed) in Sorted; [|apply formed].
      destruct index as [|[[]|[]|]]; by_truth_table H (equivalent_true Applies Sorted).
    - destruct all as [|c [|a [|b []]]]; try discriminate H.
      destruct index as [|[[]|[]|]]; by_truth_table H (ite_true Applies).
  Qed.

  Theorem define_sound literals index budget clause spare :
    define T (index_conjuncts T) literals index budget = Ok (clause, spare) -> satisfied clause.
  Proof.
    unfold define. intro H. destruct literals as [|t []]; try discriminate H.
    peel H as less Spent. peel H as found Defining. injection H as <- _.
    exact (defining_clause_satisfied _ _ _ Defining).
  Qed.
End Boolean.
