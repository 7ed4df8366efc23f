(** The clause of every step that the checker accepts is true. *)

From Checker Require Export Step.
From Proof Require Export Decoding BooleanSound CongruenceSound ResidueSound PolynomialSound
  ShapeSound QuantifierSound.

Section Step.
  Context {M : model}.

  Definition are_literals : list reference -> Prop := Forall (fun l => has_sort T l Bool).

  Lemma read_step_gives last_clause previous :
    gives (read_step T last_clause previous) (fun step => are_literals (fst (fst step))).
  Proof.
    apply gives_after. intro header. apply (gives_bind (fun found => are_literals (fst found))).
    - apply (gives_bind are_literals).
      + apply gives_times; [|constructor]. intros done Done.
        eapply gives_bind; [apply (read_literal_gives T formed)|]. intros literal Sorted.
        apply gives_yield. now constructor.
      + intros done Done. apply gives_yield. cbn [fst]. rewrite rev'_rev. now apply Forall_rev.
    - intros [literals last] Sorted. apply gives_after. intros []. now apply gives_yield.
  Qed.

  Theorem apply_rule_sound C literals by_rule budget clause spare :
    apply_rule T (index_conjuncts T) C literals by_rule budget = Ok (clause, spare) ->
    all_satisfied C -> are_literals literals -> satisfied clause.
  Proof.
    intros H Satisfied Sorted. destruct by_rule; cbn [apply_rule] in H; unfold listed, shaped in H;
      try (first [peel H Accepted|peel H as less Accepted]; injection H as <- _).
    - eapply resolve_sound; eassumption.
    - eapply define_sound; eassumption.
    - eapply congruence_sound; eassumption.
    - eapply residue_sound; eassumption.
    - now apply choose_sound.
    - now apply antisymmetry_sound.
    - now apply divide_sound.
    - now apply read_store_sound.
    - now apply read_fill_sound.
    - now apply extensionality_sound.
    - eapply expand_sound; eassumption.
    - eapply product_sound; eassumption.
    - eapply instantiate_sound; eassumption.
    - eapply witness_sound; eassumption.
    - eapply induct_sound; eassumption.
  Qed.
End Step.
