(** What the checker learns when it recognises a term. *)

From Proof Require Export Model.

Section Views.
  Context {M : model}.

  Lemma arguments_of_spec {op r arguments} :
    arguments_of T op r = Some arguments -> exists s, applies r op arguments s.
  Proof.
    unfold arguments_of. intro H. peel H as [own found s scope] Plain. peel H Same.
    apply same_operator_eq in Same. cbn in *. injection H as <-. subst. now exists s, scope.
  Qed.

  Lemma sides_spec {op r a b} : sides T op r = Some (a, b) -> exists s, applies r op [a; b] s.
  Proof.
    unfold sides. destruct (arguments_of T op r) as [[|? [|? []]]|] eqn:Found; try discriminate.
    intros [= <- <-]. exact (arguments_of_spec Found).
  Qed.

  Lemma binary_spec op r test :
    binary T op r test = true -> exists a b s, applies r op [a; b] s /\ test a b = true.
  Proof. unfold binary. intro H. peel H as [a b] Sides. destruct (sides_spec Sides). eauto. Qed.

  Lemma ternary_spec op r test :
    ternary T op r test = true -> exists a b c s, applies r op [a; b; c] s /\ test a b c = true.
  Proof.
    unfold ternary.
    destruct (arguments_of T op r) as [[|? [|? [|? []]]]|] eqn:Found; try discriminate.
    destruct (arguments_of_spec Found). eauto 6.
  Qed.

  Lemma is_term_spec op arguments r :
    is_term T op arguments r = true -> exists s, applies r op arguments s.
  Proof.
    unfold is_term. intro H. peel H as found Found.
    apply pairwise_equal in H as <-; [exact (arguments_of_spec Found)|exact same_reference_eq].
  Qed.

  Lemma numeral_spec r n : numeral T r = Some n -> val r = Value Int n.
  Proof.
    unfold numeral. destruct (plain T r) as [[[] arguments s scope]|] eqn:Plain; try discriminate.
    intros [= <-]. exact (applies_val (ex_intro _ scope Plain)).
  Qed.

  Lemma numeral_int r n : numeral T r = Some n -> int_of r = n.
  Proof. unfold int_of. now intros ->%numeral_spec. Qed.

  Lemma is_zero_spec r : is_zero T r = true -> val r = Value Int 0%Z.
  Proof.
    unfold is_zero. intro H. peel H as n Found. split_tests. subst. now apply numeral_spec.
  Qed.

  Lemma is_zero_int r : is_zero T r = true -> int_of r = 0%Z.
  Proof. unfold int_of. now intros ->%is_zero_spec. Qed.

  Lemma sum_int {r all s} :
    applies r AddAll all s -> int_of r = fold_right Z.add 0%Z (map int_of all).
  Proof.
    intro Applies. unfold int_of at 1. rewrite (applies_val Applies). cbn [operate].
    now rewrite map_map.
  Qed.

  Lemma equal_true {r a b s} : applies r Equal [a; b] s -> true_of r = true <-> val a = val b.
  Proof. intro Applies. unfold true_of. rewrite (applies_val Applies). apply decide_true. Qed.

  Lemma equal_sorts {r a b s} :
    applies r Equal [a; b] s -> exists own, has_sort T a own /\ has_sort T b own.
  Proof. intros Typed%applies_typed. inversion Typed. eauto. Qed.

  Lemma equal_sorted {r a b s own} :
    applies r Equal [a; b] s -> has_sort T a own -> has_sort T b own.
  Proof.
    intros (other & First & Second)%equal_sorts Sorted.
    now rewrite (has_sort_unique _ _ _ _ Sorted First).
  Qed.

  Lemma at_most_true {r a b s} : applies r AtMost [a; b] s -> true_of r = (int_of a <=? int_of b)%Z.
  Proof. intro Applies. unfold true_of. now rewrite (applies_val Applies). Qed.

  (** The same for a literal that is listed negated. *)
  Lemma not_at_most_true {r a b s} :
    applies (opposite r) AtMost [a; b] s -> true_of r = (int_of b <? int_of a)%Z.
  Proof.
    intro Applies.
    now rewrite <- (opposite_involutive r), true_of_opposite, (at_most_true Applies), Z.ltb_antisym.
  Qed.

  Lemma satisfied_by_refutation clause :
    ((forall l, In l clause -> true_of l = false) -> False) -> satisfied clause.
  Proof.
    unfold satisfied. intro Absurd. destruct (existsb true_of clause) eqn:None; [reflexivity|].
    destruct Absurd. intros l Listed. destruct (true_of l) eqn:True; [|reflexivity].
    rewrite <- None. symmetry. apply existsb_exists. eauto.
  Qed.

  Lemma satisfied_one a : true_of a = true -> satisfied [a].
  Proof. unfold satisfied. cbn [existsb]. now intros ->. Qed.

  Lemma satisfied_two a b : (true_of b = false -> true_of a = true) -> satisfied [a; b].
  Proof. unfold satisfied. cbn [existsb]. destruct (true_of a), (true_of b); auto. Qed.

  Lemma satisfied_three a b c :
    (true_of a = false -> true_of b = false -> true_of c = true) -> satisfied [a; b; c].
  Proof. unfold satisfied. cbn [existsb]. destruct (true_of a), (true_of b), (true_of c); auto. Qed.
End Views.
