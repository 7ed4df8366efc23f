(** An instance has the value of its pattern, where the variables have the values that the
    comparison read off. *)

From Coq Require Import FMapPositive.
From Checker Require Export Instance.
From Proof Require Export Views.

Lemma assigned_nothing n : assigned (PositiveMap.empty reference) n = None.
Proof. apply PositiveMap.gempty. Qed.

Lemma assigned_assign A m r n : assigned (assign A m r) n = if n =? m then Some r else assigned A n.
Proof. apply find_add. Qed.

Lemma push_pairs_spec patterns : forall found onto all,
  push_pairs patterns found onto = Some all ->
  incl onto all /\ Forall2 (fun p f => In (p, f) all) patterns found.
Proof.
  induction patterns as [|p patterns IH]; intros [|f found] onto all H; try discriminate H.
  - injection H as <-. auto using incl_refl.
  - apply IH in H as [[First Rest]%incl_cons_inv Pairs]. auto.
Qed.

Section Instance.
  Context {M : model}.
  Variables (given : table reference) (allows : N -> reference -> bool) (cost : N).

  Definition allowed (values : assignment) : Prop :=
    forall position v, assigned values position = Some v -> allows position v = true.

  (** A variable that reads this value has that of [v], if it has the sort of [v]. *)
  Definition reads_as (entry : value U) (v : reference) : Prop :=
    forall s, has_sort T v s -> as_sort s entry = val v.

  Definition agrees (x : tuple U) (values : assignment) : Prop :=
    forall position v,
      get given position = Some v \/
      get given position = None /\ assigned values position = Some v ->
      reads_as (x position) v.

  Section Tuple.
    Variable x : tuple U.

    Definition matches (pattern found : reference) : Prop := value_at pattern x = val found.

    Definition match_below (bound : N) (pairs : list (reference * reference)) : Prop :=
      forall pattern found, In (pattern, found) pairs -> place pattern < bound ->
      matches pattern found.

    (** An image is recorded before its arguments are compared. That is no circle, because it rests
        only on unchecked pairs with earlier patterns. *)
    Definition images_follow (state : comparison_state) : Prop :=
      forall n found, assigned (images state) n = Some found ->
      match_below n (unchecked state) -> matches (Reference n false) found.

    (** What comparing a pattern at place [n] does, where [Matched] says that it matches. *)
    Record compared (n : N) (Matched : Prop) (old new : comparison_state) : Prop := {
      keeps_allowed : allowed (bound_values old) -> allowed (bound_values new);
      keeps_values : agrees x (bound_values new) -> agrees x (bound_values old);
      keeps_unchecked : incl (unchecked old) (unchecked new);
      new_image : forall m found, assigned (images new) m = Some found ->
        assigned (images old) m = Some found \/
        (match_below m (unchecked new) -> matches (Reference m false) found);
      matched : agrees x (bound_values new) -> match_below n (unchecked new) ->
        (forall found, assigned (images old) n = Some found -> matches (Reference n false) found) ->
        Matched
    }.

    Lemma compared_weaken n (P Q : Prop) old new :
      (P -> Q) -> compared n P old new -> compared n Q old new.
    Proof. intros Weaker []. split; auto. Qed.

    Lemma compare_variable_spec n position found old new :
      compare_variable given allows cost position found old = Ok new ->
      compared n (reads_as (x position) found) old new.
    Proof.
      unfold compare_variable. intro H.
      destruct (get given position) eqn:Given; [|destruct (assigned _ position) eqn:Bound].
      1, 2: peel H Same; injection H as <-; split_tests; subst; split; auto using incl_refl.
      peel H as less Spent. peel H Allows. injection H as <-.
      split; cbn [unchecked bound_values images]; auto using incl_refl.
      - intros Allowed other v. rewrite assigned_assign.
        destruct (N.eqb_spec other position); [congruence|apply Allowed].
      - intros Agrees other v Value. apply Agrees. rewrite assigned_assign.
        destruct (N.eqb_spec other position); intuition congruence.
      - intros Agrees _ _. apply Agrees. rewrite assigned_assign, N.eqb_refl. auto.
    Qed.

    Lemma compare_compound_spec n entry found old new :
      compare_compound T n entry found old = Ok new ->
      get (terms T) n = Some entry -> own_scope (term_operator entry) = None ->
      compared n (matches (Reference n false) found) old new.
    Proof.
      unfold compare_compound. intros H Pattern%entry_applies NoVariable.
      destruct (assigned (images old) n) eqn:Image.
      { peel H Same. injection H as <-. split_tests. subst. split; auto using incl_refl. }
      peel H as less Spent. peel H as arguments Arguments. peel H as more Pushed. injection H as <-.
      destruct (arguments_of_spec Arguments) as [s Found].
      apply push_pairs_spec in Pushed as [Kept Pairs].
      assert (Follows : match_below n more -> matches (Reference n false) found).
      { intro Below. unfold matches.
        rewrite (applies_value Pattern), (applies_val Found), (Forall2_map_eq _ val _ arguments).
        - eapply operate_function; eauto using applies_typed.
        - revert Pairs. apply Forall2_weaken. intros part argument Part Pair.
          apply (Below _ _ Pair), (applies_earlier Pattern _ Part). }
      split; cbn [unchecked bound_values images]; auto.
      intros m image. rewrite assigned_assign.
      destruct (N.eqb_spec m n) as [->|]; [intros [= <-]|]; auto.
    Qed.

    Lemma compare_open_spec n entry found old new :
      compare_open T given allows cost n entry found old = Ok new -> get (terms T) n = Some entry ->
      compared n (matches (Reference n false) found) old new.
    Proof.
      unfold compare_open. intros H Entry. pose proof (entry_applies _ _ Entry) as Pattern.
      destruct (position_of (term_operator entry)) as [position|] eqn:Position.
      - peel H Sorted.
        apply (is_of_sort_spec T formed) in Sorted; [|apply (terms_good T formed _ _ Entry)].
        apply (compare_variable_spec n) in H. revert H. apply compared_weaken. intro Reads.
        unfold matches. rewrite (applies_value Pattern).
        destruct (term_operator entry); try discriminate Position. injection Position as ->.
        exact (Reads _ Sorted).
      - apply (compare_compound_spec _ _ _ _ _ H Entry). now destruct (term_operator entry).
    Qed.

    Lemma compare_pair_spec pattern found old new :
      compare_pair T given allows cost pattern found old = Ok new ->
      compared (place pattern) (matches pattern found) old new.
    Proof.
      unfold compare_pair. intro H. peel H as entry Entry. destruct (open_in entry) eqn:Scope.
      - destruct pattern as [at_place []]; cbn [negated place] in *;
          [|exact (compare_open_spec _ _ _ _ _ H Entry)].
        peel H Sorted. apply (is_of_sort_spec T formed) in Sorted; [|apply formed].
        generalize (compare_open_spec _ _ _ _ _ H Entry). apply compared_weaken.
        unfold matches. intro Positive. rewrite value_at_negated by reflexivity.
        rewrite <- (opposite_involutive found), (val_opposite (opposite_sorted Sorted)).
        f_equal. exact Positive.
      - peel H Same. injection H as <-. split_tests. subst. split; auto using incl_refl.
        intros _ _ _. apply closed_constant. now exists entry.
    Qed.

    Variable roots : list (reference * reference).

    Definition on_course (state : comparison_state) : Prop :=
      allowed (bound_values state) /\
      (agrees x (bound_values state) ->
       images_follow state /\
       forall bound, match_below bound (unchecked state) -> match_below bound roots).

    Lemma compare_next_keeps state next :
      compare_next T given allows cost state = Ok next -> on_course state ->
      on_track on_course (fun last => on_course last /\ unchecked last = []) next.
    Proof.
      destruct state as [[|[pattern found] rest] values seen budget]; cbn [compare_next];
        intros H Course.
      { now injection H as <-. }
      peel H as new Pair. injection H as <-. destruct Course as [Allowed Course].
      apply compare_pair_spec in Pair as [StillAllowed Values Unchecked Image Matched].
      unfold images_follow in Course. cbn [unchecked bound_values images] in *.
      split; [auto|]. intro Agrees. destruct (Course (Values Agrees)) as [Images Roots].
      assert (Back : forall bound,
        match_below bound (unchecked new) -> match_below bound ((pattern, found) :: rest)).
      { intros bound Below p f [[= <- <-]|Later] Earlier; [|auto].
        apply Matched; [assumption|intros ? ? ? ?; apply Below; auto; lia|].
        intros image Seen. apply (Images _ _ Seen).
        intros ? ? [[= <- <-]|?] ?; [lia|]. apply Below; auto. lia. }
      split; [|auto]. intros m image [Old|New]%Image; auto.
    Qed.
  End Tuple.

  Theorem compare_all_spec pairs budget spare :
    compare_all T given allows cost pairs budget = Ok spare ->
    exists values, allowed values /\
      forall x, agrees x values ->
      forall pattern found, In (pattern, found) pairs -> matches x pattern found.
  Proof.
    unfold compare_all. intro H. peel H as less Spent. peel H as last Loop.
    assert (Final : forall x, on_course x pairs last /\ unchecked last = []).
    { intro x. apply (loop_keeps _ _ _ (compare_next_keeps x pairs) _ _ Loop).
      repeat split; auto; intros n v; cbn [bound_values images]; now rewrite assigned_nothing. }
    exists (bound_values last). split; [apply (Final (fun _ => unused))|].
    intros x Agrees pattern found Listed. destruct (Final x) as [[_ Course] Done].
    destruct (Course Agrees) as [_ Roots]. rewrite Done in Roots.
    apply (Roots (N.succ (place pattern))); [easy|assumption|lia].
  Qed.
End Instance.
