(** A term that Formation.v admits is a good one. *)

From Proof Require Export WellFormed.

Section Typing.
  Variable T : tables.
  Hypothesis Formed : well_formed T.

  Lemma provided_spec condition s result :
    provided condition s = Some result -> condition = true /\ result = s.
  Proof. destruct condition; now intros [= <-]. Qed.

  Lemma takes_spec arguments given wanted s result :
    takes given wanted s = Some result -> Forall2 (has_sort T) arguments given ->
    Forall (registered T) wanted -> result = s /\ Forall2 (has_sort T) arguments wanted.
  Proof.
    intros [Same%pairwise_spec ->]%provided_spec Sorted Registered. split; [reflexivity|].
    revert arguments Sorted. induction Same as [|g w given wanted Same _ IH]; [easy|].
    intros arguments Sorted. inversion Sorted; inversion Registered; subst.
    apply (same_sort_eq T) in Same; eauto using has_sort_registered. subst. auto.
  Qed.

  Ltac each_argument :=
    repeat match goal with
    | H : Forall2 _ _ (_ :: _) |- _ => inversion H; subst; clear H
    | H : Forall2 _ _ [] |- _ => inversion H; subst; clear H
    end.

  (** [H] says that the operator takes a fixed list of sorts. *)
  Ltac fixed_list H Sorted :=
    apply (takes_spec _ _ _ _ _ ) with (2 := Sorted) in H as [-> Wanted]; [|solve [auto]];
    split; [assumption|]; clear Sorted; each_argument; econstructor; eassumption.

  Lemma result_sort_typed op arguments given s :
    result_sort T op given = Some s -> Forall2 (has_sort T) arguments given ->
    registered T s /\ typed T op arguments s.
  Proof.
    intros H Sorted. pose proof (bool_registered T Formed). pose proof (int_registered T Formed).
    assert (Given : Forall (registered T) given).
    { clear H. induction Sorted; eauto using has_sort_registered. }
    destruct op; cbn [result_sort] in H; try fixed_list H Sorted.
    - apply provided_spec in H as [_ ->]. eauto using typed.
    - destruct given; [easy|]. apply Forall_inv in Given. fixed_list H Sorted.
    - destruct given as [|? []]; try easy. apply Forall_inv_tail, Forall_inv in Given.
      fixed_list H Sorted.
    - apply provided_spec in H as [_ ->]. eauto using typed.
    - destruct given as [|[]]; try easy. apply Forall_inv in Given.
      destruct (parts_registered T Formed _ _ _ _ Given). fixed_list H Sorted.
    - destruct given as [|[]]; try easy. apply Forall_inv in Given.
      destruct (parts_registered T Formed _ _ _ _ Given). fixed_list H Sorted.
    - destruct (get (sorts T) array_sort) as [[]|] eqn:Entry; try easy.
      pose proof (entry_registered T Formed _ _ Entry).
      destruct (parts_registered T Formed _ _ _ _ Entry). fixed_list H Sorted.
    - destruct given as [|[]]; try easy. apply Forall_inv in Given.
      destruct (parts_registered T Formed _ _ _ _ Given). fixed_list H Sorted.
    - peel H as f Entry. apply provided_spec in H as [_ ->]. eauto using typed, results_registered.
    - peel H as own Entry. apply provided_spec in H as [_ ->].
      eauto using typed, variables_registered.
    - peel H as own Entry. apply provided_spec in H as [_ ->]. eauto using typed.
    - peel H as own Entry. apply provided_spec in H as [_ ->].
      eauto using typed, variables_registered.
  Qed.

  Lemma result_sort_inside op given s r :
    result_sort T op given = Some s -> In r (inside op) -> exists own, has_sort T r own.
  Proof.
    assert (Fits : forall scope wanted, fits_inside T scope r wanted = true -> exists own,
      has_sort T r own).
    { unfold fits_inside. intros scope wanted H.
      destruct (cited T r) eqn:Cited; [|easy]. apply cited_spec in Cited as []; eauto. }
    intros H Inside. destruct op; try easy; cbn [result_sort] in H;
      peel H as own Entry; apply provided_spec in H as [H _]; split_tests;
      cbn in Inside; intuition (subst; eauto).
  Qed.

  Lemma common_scope_closed parts : forall so_far,
    common_scope so_far parts = Some None -> so_far = None /\ forall t, In t parts ->
    open_in t = None.
  Proof.
    induction parts as [|t parts IH]; cbn; intros so_far H; [now injection H as ->|].
    destruct so_far, (open_in t) eqn:Open; try peel H Same; apply IH in H as [? Rest]; try easy.
    split; [reflexivity|]. intros other [<-|?]; auto.
  Qed.

  Lemma add_term_good op arguments T' :
    add_term T op arguments = Some T' ->
    exists t, T' = Tables (sorts T) (scopes T) (symbols T) (push (terms T) t) /\
              good_term T (size (terms T)) t.
  Proof.
    unfold add_term. intro H.
    peel H as parts Parts. peel H as given Given. peel H as s Result. peel H as scope Scope.
    injection H as <-. eexists. split; [reflexivity|]. apply map_all_spec in Parts, Given.
    assert (Sorted : Forall2 (has_sort T) arguments given).
    { clear Result Scope. revert given Given.
      induction Parts as [|r t ? ? Cited]; intros given Given; inversion Given as [|? ? ? ? [= <-]];
        constructor; auto.
      now apply cited_spec. }
    destruct (result_sort_typed _ _ _ _ Result Sorted). split; cbn; auto.
    - intros r Cites. assert (exists own, has_sort T r own) as [own Own].
      { destruct Cites as [Argument|Inside]; [|eauto using result_sort_inside].
        destruct (Forall2_in _ _ _ _ Sorted Argument) as (? & _ & ?). eauto. }
      split; [|eauto]. destruct Own as (t & Found & _). exact (terms_bounded T Formed _ _ Found).
    - intros ->. apply common_scope_closed in Scope as [NoVariable Closed]. split; [assumption|].
      intros r (t & Part & Cited)%(Forall2_in _ _ _ _ Parts).
      apply cited_spec in Cited as [Found _]; [|assumption]. exists t. auto.
  Qed.
End Typing.
