(** The rule [congruence] is sound: a member of a class has its parent's value. *)

From Coq Require Import FMapPositive.
From Trusted Require Import Streams.
From Checker Require Export Congruence.
From Proof Require Export Views.

Section Congruence.
  Context {M : model}.

  Definition uniform (K : classes) : Prop :=
    forall r parent, PositiveMap.find (key_of r) K = Some (Parent parent) -> val r = val parent.

  Lemma root_value K r : uniform K -> val (fst (root K r)) = val r.
  Proof.
    intro Uniform. unfold root. generalize 64%nat as depth. intro depth. revert r.
    induction depth as [|depth IH]; intro r; cbn [root_within];
      destruct (PositiveMap.find (key_of r) K) as [[parent|]|] eqn:Link; try reflexivity.
    now rewrite IH, (Uniform _ _ Link).
  Qed.

  Lemma same_class_value K a b : uniform K -> same_class K a b = true -> val a = val b.
  Proof.
    intros Uniform [Same|Same]%orb_prop; split_tests; [congruence|].
    now rewrite <- (root_value K a), Same, root_value.
  Qed.

  Lemma link_uniform K r new :
    uniform K -> (forall parent, new = Parent parent -> val r = val parent) ->
    uniform (PositiveMap.add (key_of r) new K).
  Proof.
    intros Uniform New other parent. rewrite PositiveMapAdditionalFacts.gsspec.
    destruct (PositiveMap.E.eq_dec _ _) as [->%key_of_injective|]; [intros [= ->]|]; auto.
  Qed.

  Lemma unite_uniform K a b : uniform K -> val a = val b -> uniform (unite K a b).
  Proof.
    intros Uniform. rewrite <- (root_value K a), <- (root_value K b) by assumption. unfold unite.
    destruct (root K a) as [root_a rank_a], (root K b) as [root_b rank_b]. cbn [fst]. intro Same.
    destruct (root_a == root_b); [assumption|].
    destruct (rank_a ?= rank_b); repeat apply link_uniform; try assumption; congruence.
  Qed.

  Lemma join_literals_uniform K a b :
    uniform K -> has_sort T a Bool -> has_sort T b Bool -> val a = val b ->
    uniform (join_literals K a b).
  Proof.
    intros Uniform A B Same. repeat apply unite_uniform; auto.
    now rewrite (val_opposite A), (val_opposite B), Same.
  Qed.

  Lemma join_uniform K a b s :
    uniform K -> has_sort T b s -> val a = val b -> uniform (join T K a b).
  Proof.
    intros Uniform B Same. unfold join.
    destruct (is_of_sort T Bool a) eqn:A; [|now apply unite_uniform].
    apply (is_of_sort_spec T formed) in A; [|apply formed].
    apply join_literals_uniform; auto. replace Bool with s; [assumption|].
    destruct (val_sorted A) as [? OfA], (val_sorted B) as [? OfB]. rewrite OfA, OfB in Same.
    now injection Same.
  Qed.

  Lemma deny_uniform K literal :
    has_sort T literal Bool -> true_of literal = false -> uniform K -> uniform (deny T K literal).
  Proof.
    intros Sorted%opposite_sorted Denied Uniform. unfold deny.
    assert (Opposite : true_of (opposite literal) = true) by now rewrite true_of_opposite, Denied.
    assert (uniform (join_literals K (opposite literal) true_literal)).
    { apply join_literals_uniform; auto using (applies_sort true_literal_applies).
      now rewrite (val_bool Sorted), Opposite, val_true_literal. }
    destruct (sides T Equal (opposite literal)) as [[s t]|] eqn:Sides; [|assumption].
    destruct (sides_spec Sides) as [? Applies].
    destruct (equal_sorts Applies) as (own & _ & Second).
    apply (join_uniform _ _ _ own); auto. now apply (equal_true Applies).
  Qed.

  Lemma join_pair_uniform pair old new :
    join_pair T pair old = Ok new -> uniform (fst old) -> uniform (fst new).
  Proof.
    destruct pair as [s t], old as [K budget]. unfold join_pair. cbn [fst]. intros H Uniform.
    peel H as [op xs own scope] Plain. peel H as ys Arguments. peel H Pairable.
    peel H as less Spent.
    peel H Agree. injection H as <-.
    assert (First : applies s op xs own) by now exists scope.
    destruct (arguments_of_spec Arguments) as [other Second].
    apply (join_uniform _ _ _ _ Uniform (applies_sort Second)).
    rewrite (applies_val First), (applies_val Second), (Forall2_map_eq val val xs ys).
    - eapply operate_function; eauto using applies_typed.
    - apply pairwise_spec in Agree. revert Agree. apply Forall2_weaken.
      eauto using same_class_value.
  Qed.

  Theorem congruence_sound literals pairs budget spare :
    congruence T literals pairs budget = Ok spare ->
    Forall (fun l => has_sort T l Bool) literals -> satisfied literals.
  Proof.
    unfold congruence. rewrite Forall_forall. intros H Sorted.
    apply satisfied_by_refutation. intro Denied. peel H as [K less] Joined. peel H Absurd.
    assert (Uniform : uniform K).
    { apply (for_each_keeps (fun state => uniform (fst state)) _ _ join_pair_uniform _ _ Joined).
      cbn [fst]. apply fold_left_keeps; [auto using deny_uniform|].
      intros r parent. now rewrite PositiveMap.gempty. }
    apply orb_prop in Absurd as [Same|(l & Listed & Derived)%existsb_exists].
    - apply (same_class_value _ _ _ Uniform), (f_equal truth) in Same.
      rewrite (val_opposite (applies_sort true_literal_applies)), val_true_literal in Same.
      discriminate.
    - apply binary_spec in Derived as (a & b & s & Applies & Same).
      apply (same_class_value _ _ _ Uniform), (equal_true Applies) in Same.
      now rewrite Denied in Same.
  Qed.
End Congruence.
