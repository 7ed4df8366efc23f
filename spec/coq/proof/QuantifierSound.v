(** The rules [instantiate], [witness] and [induct] are sound. *)

From Checker Require Export Quantifier.
From Proof Require Export InstanceSound.

Section Quantifier.
  Context {M : model}.

  Definition value_for (pattern : reference) (given : list reference) (x : tuple U) : value U :=
    value_at pattern (joined (map val given) x).

  Lemma joined_agrees given x values :
    (forall position v, assigned values position = Some v -> reads_as (x position) v) ->
    agrees (table_of given) (joined (map val given) x) values.
  Proof.
    intros Bound position v. rewrite get_table_of. unfold joined. intros [Given|[NotGiven Value]].
    - rewrite (nth_error_nth _ _ _ (map_nth_error val _ _ Given)). intro s. apply val_as_sort.
    - rewrite nth_overflow; [auto|]. rewrite map_length. now apply nth_error_None.
  Qed.

  Lemma at_any_values_spec given pairs budget spare :
    at_any_values T given pairs budget = Ok spare ->
    exists x, forall pattern found, In (pattern, found) pairs ->
    value_for pattern given x = val found.
  Proof.
    intros (values & _ & Matches)%compare_all_spec.
    exists (fun position =>
      match assigned values position with Some v => val v | None => unused end).
    apply Matches, joined_agrees. intros position v -> s. apply val_as_sort.
  Qed.

  Definition witnesses_of (F : family) : tuple U :=
    witnesses meaning value_at (family_scope F) (family_body F) (family_measure F)
      (map val (family_given F)).

  Lemma witnesses_of_least F :
    is_least (fun x => truth (value_for (family_body F) (family_given F) x) = false)
             (fun x => integer (value_for (family_measure F) (family_given F) x)) (witnesses_of F).
  Proof. apply witnesses_least. Qed.

  Lemma at_witnesses_spec F pattern found budget spare :
    at_witnesses T F pattern found budget = Ok spare ->
    value_for pattern (family_given F) (witnesses_of F) = val found.
  Proof.
    intros (values & Allowed & Matches)%compare_all_spec. apply Matches; [|now left].
    apply joined_agrees. intros position v [own Member]%Allowed%is_term_spec s Sorted.
    now rewrite (applies_val Member), (has_sort_unique _ _ _ _ Sorted (applies_sort Member)).
  Qed.

  Lemma forall_true {r scope body given s} : applies r (ForAll scope body) given s ->
    true_of r = true <-> forall x, truth (value_for body given x) = true.
  Proof. intro Applies. unfold true_of. rewrite (applies_val Applies). apply decide_true. Qed.

  Lemma quantifier_of_spec r body given :
    quantifier_of T r = Some (body, given) -> exists scope s, applies r (ForAll scope body) given s.
  Proof.
    unfold quantifier_of, applies. destruct (plain T r) as [[[]]|]; try discriminate.
    intros [= <- <-]. eauto.
  Qed.

  Theorem instantiate_sound literals budget spare :
    instantiate T literals budget = Ok spare -> satisfied literals.
  Proof.
    unfold instantiate. intro H. destruct literals as [|not_all [|instance []]]; try discriminate H.
    peel H as [body given] Quantifier. apply quantifier_of_spec in Quantifier as (scope & s & All).
    apply at_any_values_spec in H as [x Instance].
    apply satisfied_two. intro Denied. apply not_false_is_true. intro Asserted.
    unfold true_of in Denied. rewrite <- (Instance body) in Denied by now left.
    rewrite (proj1 (forall_true All)) in Denied; [discriminate|].
    now rewrite true_of_opposite, Asserted.
  Qed.

  Theorem witness_sound literals named budget spare :
    witness T literals named budget = Ok spare -> satisfied literals.
  Proof.
    unfold witness. intro H. destruct literals as [|all [|not_instance []]]; try discriminate H.
    peel H as F Family. peel H Own. apply is_term_spec in Own as [s All].
    apply at_witnesses_spec in H.
    apply satisfied_two. intro Denied. apply (forall_true All). intro x.
    apply not_false_is_true. intros [Fails _]%witnesses_of_least.
    rewrite H in Fails. fold (true_of (opposite not_instance)) in Fails.
    now rewrite true_of_opposite, Denied in Fails.
  Qed.

  Theorem induct_sound literals named budget spare :
    induct T literals named budget = Ok spare -> satisfied literals.
  Proof.
    unfold induct. intro H.
    destruct literals as [|instance [|is_negative [|not_smaller []]]]; try discriminate H.
    peel H as F Family. peel H as [zero measured] Lower. peel H as [least compared] Upper.
    peel H Zero. peel H Same. peel H as less Instances.
    apply sides_spec in Lower as [? Lower], Upper as [? Upper]. apply is_zero_int in Zero.
    split_tests. subst compared.
    apply at_any_values_spec in Instances as [y Instances]. apply at_witnesses_spec in H.
    pose proof (witnesses_of_least F y) as Least. cbv beta in Least.
    rewrite H, (Instances _ instance), (Instances _ measured) in Least by auto with datatypes.
    apply satisfied_three.
    rewrite (not_at_most_true Lower), (at_most_true Upper), Zero, Z.ltb_ge, Z.leb_le.
    intros Fails Natural. now apply Least.
  Qed.
End Quantifier.
