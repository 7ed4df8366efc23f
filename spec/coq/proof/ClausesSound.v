(** Adding a true clause keeps every stored clause and every known literal true. *)

From Coq Require Import MSetPositive.
From Checker Require Export Clauses.
From Proof Require Export Views.

Section Clauses.
  Context {M : model}.

  Definition all_true (known : literal_set) : Prop :=
    forall literal, is_known known literal = true -> true_of literal = true.

  Lemma nothing_known : all_true PositiveSet.empty.
  Proof. now intros literal. Qed.

  Lemma learn_true known literal :
    all_true known -> true_of literal = true -> all_true (learn known literal).
  Proof. intros Known New other [<-%key_of_injective|Old]%PositiveSet.add_spec; auto. Qed.

  Lemma known_false known literal :
    all_true known -> is_known known (opposite literal) = true -> true_of literal = false.
  Proof. intros Known Opposite%Known. now rewrite true_of_opposite, negb_true_iff in Opposite. Qed.

  Definition may_be_true (rest : leftover) : Prop :=
    match rest with Nothing => False | Only literal => true_of literal = true | Several => True end.

  Lemma leftover_true known clause : all_true known -> forall so_far,
    may_be_true so_far \/ satisfied clause -> may_be_true (leftover_of known so_far clause).
  Proof.
    intro Known. unfold satisfied.
    induction clause as [|literal clause IH]; cbn [leftover_of existsb]; intros so_far Some.
    { now destruct Some. }
    rewrite orb_true_iff in Some. destruct (is_known known (opposite literal)) eqn:False.
    - apply known_false in False; [|assumption]. apply IH. intuition congruence.
    - destruct so_far as [|first|]; [apply IH; cbn in *; tauto| |exact I].
      destruct (first == literal) eqn:Same; [|exact I]. split_tests. subst. apply IH. cbn in *.
      tauto.
  Qed.

  Lemma without_false_satisfied known clause :
    all_true known -> satisfied clause -> satisfied (without_false known clause).
  Proof.
    intro Known. unfold satisfied, without_false.
    induction clause as [|literal clause IH] using rev_ind; [easy|].
    rewrite fold_left_app, existsb_app. cbn [fold_left existsb]. rewrite orb_false_r.
    destruct (is_known known (opposite literal)) eqn:False; cbn [existsb].
    - now rewrite (known_false _ _ Known False), orb_false_r.
    - rewrite !orb_true_iff. tauto.
  Qed.

  Record all_satisfied (C : clauses) : Prop := {
    stored_satisfied : forall n width clause,
      get (numbered C) n = Some (width, clause) -> satisfied clause;
    known_true : all_true (known_literals C);
    not_contradictory : is_contradictory C = false
  }.

  Lemma no_clauses_satisfied : all_satisfied no_clauses.
  Proof.
    split; [|exact nothing_known|reflexivity]. intros n. cbn [no_clauses numbered].
    now rewrite get_empty.
  Qed.

  Lemma add_clause_satisfied C clause :
    all_satisfied C -> satisfied clause -> all_satisfied (add_clause C clause).
  Proof.
    intros [Stored Known Consistent] Kept%(without_false_satisfied _ _ Known). unfold add_clause.
    pose proof (leftover_true _ _ nothing_known Nothing (or_intror Kept)) as Left.
    destruct (leftover_of _ _ _); [easy| |]; split; cbn [numbered known_literals is_contradictory];
      auto using learn_true.
    all: intros n width found [[_ [= _ ->]]|Old]%get_pushed; eauto.
  Qed.

  Lemma established_true C goal :
    all_satisfied C -> establishes C goal = true -> true_of goal = true.
  Proof. unfold establishes. intros [_ Known ->]. apply Known. Qed.
End Clauses.
