(** Reading tables keeps them well formed, and an item's literal is a term of sort [Bool]. *)

From Proof Require Export Readers Typing.

Lemma initial_well_formed : well_formed initial_tables.
Proof.
  split; try reflexivity; cbn [initial_tables sorts scopes symbols terms];
    try (repeat apply push_bounded; apply empty_bounded).
  - intros n s [<-|[<-|[]]]%in_table_of; reflexivity.
  - now intros k n i e [|[|[]]]%in_table_of.
  - intros scope position s. unfold variable_sort. cbn [initial_tables scopes].
    now rewrite get_empty.
  - intros n f. now rewrite get_empty.
  - intros n t [<-|[]]%in_table_of. split; cbn; try easy; [constructor|tauto].
Qed.

Definition successor (T T' : tables) : Prop := well_formed T' /\ extends T T'.

Section Entries.
  Variable T : tables.
  Hypothesis Formed : well_formed T.

  Ltac pushed := split; cbn; try easy; apply push_grows, Formed.

  (** The fields of [well_formed] that the new entry does not touch. *)
  Ltac inherited Extends :=
    destruct Formed; split; cbn [sorts scopes symbols terms];
    eauto using push_bounded, (registered_grows _ _ Extends), (good_term_grows _ _ Extends).

  Lemma push_sort s :
    sort_number s = size (sorts T) ->
    (forall n i e, s = Array n i e -> registered T i /\ registered T e) ->
    successor T (Tables (push (sorts T) s) (scopes T) (symbols T) (terms T)).
  Proof.
    intros Number Parts. set (T' := Tables _ _ _ _). assert (Extends : extends T T') by pushed.
    split; [|assumption]. subst T'. inherited Extends.
    - intros n found [[-> ->]|Old]%get_pushed; [|eauto using (registered_grows _ _ Extends)].
      unfold registered. cbn [sorts]. now rewrite get_push, Number, N.eqb_refl.
    - intros k n i e Entry.
      assert (registered T i /\ registered T e) as [] by
        (apply get_pushed in Entry as [[]|]; eauto).
      auto using (registered_grows _ _ Extends).
  Qed.

  Lemma push_scope variables :
    Forall (registered T) variables ->
    successor T (Tables (sorts T) (push (scopes T) (table_of variables)) (symbols T) (terms T)).
  Proof.
    intro Registered. set (T' := Tables _ _ _ _). assert (Extends : extends T T') by pushed.
    split; [|assumption]. subst T'. inherited Extends.
    intros scope position s H. unfold variable_sort in H. cbn [scopes] in H. peel H as found Scope.
    apply get_pushed in Scope as [[_ ->]|Old].
    - apply in_table_of in H. exact (proj1 (Forall_forall _ _) Registered _ H).
    - apply (variables_registered scope position). unfold variable_sort. now rewrite Old.
  Qed.

  Lemma push_symbol f :
    registered T (symbol_result f) ->
    successor T (Tables (sorts T) (scopes T) (push (symbols T) f) (terms T)).
  Proof.
    intro Registered. set (T' := Tables _ _ _ _). assert (Extends : extends T T') by pushed.
    split; [|assumption]. subst T'. inherited Extends.
    intros n found [[_ ->]|Old]%get_pushed; [exact Registered|exact (results_registered _ _ Old)].
  Qed.

  Lemma push_term t :
    good_term T (size (terms T)) t ->
    successor T (Tables (sorts T) (scopes T) (symbols T) (push (terms T) t)).
  Proof.
    intro Good. set (T' := Tables _ _ _ _). assert (Extends : extends T T') by pushed.
    split; [|assumption]. subst T'. inherited Extends.
    - now apply Extends.
    - intros n found [[-> ->]|Old]%get_pushed; auto using (good_term_grows _ _ Extends).
  Qed.

  Lemma read_sort_gives : gives (read_sort T) (registered T).
  Proof. apply gives_after. intro n. apply gives_or_refuse, Formed. Qed.

  Lemma sort_entry_gives name_count : gives (sort_entry name_count T) (successor T).
  Proof.
    apply gives_after. intro kind.
    eapply gives_bind; [|intros s Pushed; apply gives_yield; exact Pushed].
    destruct kind as [|[]]; try apply gives_refuse.
    - apply gives_after. intro. now apply gives_yield, push_sort.
    - eapply gives_bind; [apply read_sort_gives|]. intros i Index.
      eapply gives_bind; [apply read_sort_gives|]. intros e Element.
      apply gives_yield, push_sort; [reflexivity|]. now intros ? ? ? [= _ <- <-].
  Qed.

  Lemma scope_entry_gives : gives (scope_entry T) (successor T).
  Proof.
    eapply gives_bind; [apply gives_after; intro; apply gives_repeated, read_sort_gives|].
    intros variables Registered. now apply gives_yield, push_scope.
  Qed.

  Lemma symbol_entry_gives name_count : gives (symbol_entry name_count T) (successor T).
  Proof.
    do 2 (apply gives_after; intro). eapply gives_bind; [apply read_sort_gives|].
    intros s Registered. now apply gives_yield, push_symbol.
  Qed.

  Lemma term_entry_gives : gives (term_entry T) (successor T).
  Proof.
    do 3 (apply gives_after; intro). apply gives_or_refuse.
    intros T' (t & -> & Good)%(add_term_good T Formed). now apply push_term.
  Qed.

  Lemma read_literal_gives previous : gives (read_literal T previous) (fun r => has_sort T r Bool).
  Proof.
    apply (gives_bind (fun found => has_sort T (fst found) (snd found))).
    - apply gives_after. intro difference. apply gives_require. intros _.
      cbv zeta. destruct (cited T _) as [[op arguments s []]|] eqn:Cited; try apply gives_refuse.
      apply gives_yield. now apply cited_spec in Cited.
    - intros [r s] Sorted. apply gives_require. intro Same. apply gives_yield.
      apply (same_sort_eq T) in Same; eauto using has_sort_registered, bool_registered. now subst.
  Qed.

  Definition item_literal (it : item) : reference :=
    match it with Assume literal | Prove literal => literal end.

  Lemma read_items_gives name_count source_count :
    gives (read_items name_count source_count T)
      (Forall (fun it => has_sort T (item_literal it) Bool)).
  Proof.
    apply gives_after. intro n.
    apply (gives_bind
      (fun all => Forall (fun it => has_sort T (item_literal it) Bool) (backwards all))).
    - apply gives_times; [|constructor]. intros so_far Earlier. apply gives_after. intro kind.
      eapply gives_bind; [apply read_literal_gives|]. intros literal Sorted. destruct (kind =? 0).
      + apply gives_yield. now constructor.
      + do 3 (apply gives_after; intro). apply gives_require. intros _.
        apply gives_yield. now constructor.
    - intros all Sorted. apply gives_yield. rewrite rev'_rev. now apply Forall_rev.
  Qed.
End Entries.

Lemma each_entry_gives entry first T :
  (forall T, well_formed T -> gives (entry T) (successor T)) ->
  successor first T -> gives (each_entry entry T) (successor first).
Proof.
  intros Entry Start. apply gives_after. intro n. apply gives_times; [|assumption].
  intros old [Formed Extends] input new rest [? ?]%(Entry old Formed).
  split; eauto using extends_trans.
Qed.

Lemma read_tables_gives name_count T :
  well_formed T -> gives (read_tables name_count T) (successor T).
Proof.
  intro Formed. assert (successor T T) by (split; auto using extends_refl).
  apply (gives_bind (successor T)); [auto using each_entry_gives, sort_entry_gives|intros ? ?].
  apply (gives_bind (successor T)); [auto using each_entry_gives, scope_entry_gives|intros ? ?].
  apply (gives_bind (successor T)); [auto using each_entry_gives, symbol_entry_gives|intros ? ?].
  auto using each_entry_gives, term_entry_gives.
Qed.

Lemma decode_unit_spec name_count source_count packed u :
  decode_unit name_count source_count packed = Some u ->
  well_formed (unit_tables u) /\
  forall it, In it (unit_items u) -> has_sort (unit_tables u) (item_literal it) Bool.
Proof.
  unfold decode_unit. intro H. peel H as T Tables. peel H as items Items. injection H as <-. cbn.
  destruct (whole_gives _ _ _ _ Tables (read_tables_gives _ _ initial_well_formed)) as [Formed _].
  split; [assumption|]. apply Forall_forall.
  exact (whole_gives _ _ _ _ Items (read_items_gives _ Formed _ _)).
Qed.
