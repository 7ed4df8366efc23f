(** A unit holds if the checker accepts it and no goal is open. *)

From Checker Require Export Unit.
From Proof Require Export StepSound.

Definition is_complete (t : tally) : Prop := open_count t = 0.

Lemma count_goal_complete is_open t :
  is_complete (count_goal is_open t) -> is_open = false /\ is_complete t.
Proof. unfold is_complete. destruct is_open; cbn [count_goal open_count]; [lia|auto]. Qed.

Lemma check_items_complete tables conjuncts items : forall number w old new,
  check_items tables conjuncts items number w old = Ok new -> is_complete new -> is_complete old.
Proof.
  induction items as [|[literal|goal] items IH]; cbn [check_items];
    intros number w old new H Complete.
  - destruct (unread w); [now injection H as ->|discriminate H].
  - eauto.
  - peel H as [is_open next] Goal. eapply count_goal_complete; eauto.
Qed.

Section Items.
  Context {M : model}.

  Definition is_sound (w : walk) : Prop := all_satisfied (so_far w).

  Lemma check_step_sound old new :
    check_step T (index_conjuncts T) old = Ok new -> is_sound old -> is_sound new.
  Proof.
    unfold check_step. intros H Sound.
    peel H as [[[literals by_rule] last] rest] Read. peel H as [clause spare] Rule.
    injection H as <-.
    apply read_step_gives in Read. apply add_clause_satisfied; eauto using apply_rule_sound.
  Qed.

  Lemma next_step_sound step_count state next :
    next_step T (index_conjuncts T) step_count state = Ok next -> is_sound (snd state) ->
    on_track (fun state => is_sound (snd state)) (fun state => is_sound (snd state)) next.
  Proof.
    destruct state as [done w]. unfold next_step. intros H Sound.
    destruct (done =? step_count); [now injection H as <-|].
    peel H as new Step. injection H as <-. exact (check_step_sound _ _ Step Sound).
  Qed.

  Lemma check_goal_sound goal old new :
    check_goal T (index_conjuncts T) goal old = Ok (false, new) -> is_sound old ->
    is_sound new /\ true_of goal = true.
  Proof.
    unfold check_goal. intros H Sound. peel H as [header rest] Header.
    destruct (header =? 0); [discriminate H|].
    peel H as [done last] Steps. peel H Established. injection H as <-.
    apply (loop_keeps _ _ _ (next_step_sound _)) in Steps; [|exact Sound].
    split; [exact Steps|exact (established_true _ _ Steps Established)].
  Qed.

  Lemma assume_sound literal w :
    is_sound w -> true_of literal = true -> is_sound (assume literal w).
  Proof. intros Sound Assumed%satisfied_one. now apply add_clause_satisfied. Qed.

  Lemma check_items_sound goal after new earlier : is_complete new -> forall number w old,
    check_items T (index_conjuncts T) (earlier ++ Prove goal :: after) number w old = Ok new ->
    is_sound w ->
    (forall assumption, In (Assume assumption) earlier -> true_of assumption = true) ->
    true_of goal = true.
  Proof.
    intro Complete.
    induction earlier as [|[literal|lemma] earlier IH]; cbn [app check_items];
      intros number w old H Sound Assumed.
    2: apply (IH _ _ _ H); auto using assume_sound with datatypes.
    all: peel H as [is_open next] Goal;
      destruct (count_goal_complete _ _ (check_items_complete _ _ _ _ _ _ _ H Complete)) as [-> _];
      destruct (check_goal_sound _ _ _ Goal Sound).
    - assumption.
    - apply (IH _ _ _ H); auto using assume_sound with datatypes.
  Qed.
End Items.

Theorem check_unit_sound name_count source_count packed proof old new :
  check_unit name_count source_count packed proof old = Ok new -> is_complete new ->
  is_complete old /\ exists u, decode_unit name_count source_count packed = Some u /\ holds u.
Proof.
  unfold check_unit. intros H Complete. peel H as u Decoded. peel H as extended Extended.
  split; [eauto using check_items_complete|]. exists u. split; [assumption|].
  apply decode_unit_spec in Decoded as [Formed Sorted].
  destruct (whole_gives _ _ _ _ Extended (read_tables_gives _ _ Formed)) as [StillFormed Extends].
  intros sets I earlier goal after Items Assumed.
  pose (M := {| T := extended; U := sets; meaning := I; formed := StillFormed |}).
  assert (Same : forall it, In it (unit_items u) ->
    is_true I (unit_tables u) (item_literal it) <-> true_of (item_literal it) = true).
  { intros it Literal%Sorted. unfold is_true.
    rewrite (value_of_stable I _ _ _ _ Formed Extends Literal).
    change (val (item_literal it) = Value Bool true <-> true_of (item_literal it) = true).
    rewrite (val_bool (M := M) (has_sort_grows _ _ Extends _ _ Literal)).
    split; [apply (value_injective Bool)|now intros ->]. }
  rewrite Items in *. apply (Same (Prove goal)); [auto with datatypes|].
  apply (check_items_sound (M := M) _ _ _ _ Complete _ _ _ H).
  - apply add_clause_satisfied, satisfied_one; [exact no_clauses_satisfied|].
    exact (f_equal truth (val_true_literal (M := M))).
  - intros assumption Earlier. apply (Same (Assume assumption)); auto with datatypes.
Qed.
