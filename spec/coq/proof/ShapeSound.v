(** The six rules that are given by their shape are sound. *)

From Checker Require Export Shape.
From Proof Require Export Views.

Section Shape.
  Context {M : model}.

  (** The literal is true exactly when the two values are the same. *)
  Definition says_equal (r : reference) (a b : value U) : Prop := true_of r = true <-> a = b.

  Lemma equation_spec r test :
    equation T r test = true -> exists a b, says_equal r (val a) (val b) /\ test a b = true.
  Proof.
    intros (a & b & s & Applies & [Test|Test]%orb_prop)%binary_spec; do 2 eexists;
      (split; [|exact Test]); unfold says_equal; now rewrite (equal_true Applies).
  Qed.

  Lemma equates_spec r a b : equates T r a b = true -> says_equal r (val a) (val b).
  Proof. intros (s & t & Says & Test)%equation_spec. split_tests. now subst. Qed.

  Lemma not_zero guard d :
    equates_to_zero T guard d = true -> has_sort T d Int -> true_of guard = false ->
    int_of d <> 0%Z.
  Proof.
    intros (s & zero & Says & Test)%equation_spec Sorted Denied Zero. split_tests. subst.
    rewrite (proj2 Says) in Denied; [discriminate|].
    now rewrite (val_int Sorted), Zero, is_zero_spec.
  Qed.

  Lemma ite_value {r c a b s} :
    applies r Ite [c; a; b] s -> val r = if true_of c then val a else val b.
  Proof. exact applies_val. Qed.

  Theorem choose_sound literals : choose T literals = true -> satisfied literals.
  Proof.
    destruct literals as [|chosen [|guard []]]; try discriminate.
    intros (choice & branch & Says & (c & a & b & s & Choice & Test)%ternary_spec)%equation_spec.
    apply satisfied_two. intro Denied. apply Says. rewrite (ite_value Choice).
    apply orb_prop in Test as [Test|Test]; split_tests; subst.
    - rewrite true_of_opposite in Denied. now destruct (true_of c).
    - now rewrite Denied.
  Qed.

  Theorem antisymmetry_sound literals : antisymmetry T literals = true -> satisfied literals.
  Proof.
    destruct literals as [|not_below [|not_above [|same []]]]; try discriminate.
    intros (s & t & ? & Below & [[? Above]%is_term_spec Says%equates_spec]%andb_prop)%binary_spec.
    apply satisfied_three. rewrite (not_at_most_true Below), (not_at_most_true Above), !Z.ltb_ge.
    intros AtMost AtLeast. apply Says. apply applies_typed in Below. inversion Below.
    rewrite (@val_int _ s), (@val_int _ t) by assumption. f_equal. lia.
  Qed.

  Section Division.
    Local Open Scope Z_scope.

    Lemma mod_spec {r n d s} : applies r Mod [n; d] s ->
      has_sort T n Int /\ has_sort T d Int /\ int_of r = remainder meaning (int_of n) (int_of d).
    Proof.
      intro Applies. unfold int_of at 1. rewrite (applies_val Applies).
      apply applies_typed in Applies. now inversion Applies.
    Qed.

    Lemma mod_range {r n d s} :
      applies r Mod [n; d] s -> int_of d <> 0 -> 0 <= int_of r < Z.abs (int_of d).
    Proof. intros (_ & _ & ->)%mod_spec. apply division. Qed.

    Lemma recombines_sound first guard :
      recombines T first guard = true -> satisfied [first; guard].
    Proof.
      intros (n & sum & Says & Test)%equation_spec.
      apply binary_spec in Test as (multiple & rest & ? & Sum & Test).
      apply binary_spec in Test as (d & q & ? & Multiple & Test).
      apply andb_prop in Test
        as [[[? Quotient]%is_term_spec [? Rest]%is_term_spec]%andb_prop Guard].
      destruct (mod_spec Rest) as (Dividend & Divisor & Remainder).
      apply satisfied_two. intros NotZero%(not_zero _ _ Guard Divisor). apply Says.
      rewrite (val_int Dividend), (applies_val Sum). cbn [operate map fold_right]. f_equal.
      fold (int_of rest). rewrite Remainder, (applies_val Multiple). cbn [operate map].
      rewrite (applies_val Quotient). cbn [operate map]. rewrite !integer_value, Z.add_0_r.
      now apply division.
    Qed.

    Lemma rest_is_natural_sound first guard :
      rest_is_natural T first guard = true -> satisfied [first; guard].
    Proof.
      intros (zero & rest & ? & First & Test)%binary_spec.
      apply binary_spec in Test as (n & d & ? & Rest & [Zero%is_zero_int Guard]%andb_prop).
      destruct (mod_spec Rest) as (_ & Divisor & _).
      apply satisfied_two. intros Range%(not_zero _ _ Guard Divisor)%(mod_range Rest).
      rewrite (at_most_true First), Z.leb_le. lia.
    Qed.

    Lemma rest_is_below_positive_sound first guard :
      rest_is_below_positive T first guard = true -> satisfied [first; guard].
    Proof.
      intros (bound & rest & ? & First & Test)%binary_spec.
      apply binary_spec in Test as (n & d & ? & Rest & Test).
      apply binary_spec in Test as (divisor & zero & ? & Guard & [Test Zero%is_zero_int]%andb_prop).
      split_tests. subst. pose proof (mod_range Rest). apply satisfied_two.
      rewrite (at_most_true Guard), (not_at_most_true First), Z.leb_gt, Z.ltb_lt. lia.
    Qed.

    Lemma rest_is_below_negative_sound first guard :
      rest_is_below_negative T first guard = true -> satisfied [first; guard].
    Proof.
      intros (zero & sum & ? & First & Test)%binary_spec.
      apply binary_spec in Test as (rest & bound & ? & Sum%sum_int & Test).
      apply binary_spec in Test as (n & d & ? & Rest & Test).
      apply binary_spec in Test as (other_zero & divisor & ? & Guard & Test).
      apply andb_prop in Test as [[Test Zero%is_zero_int]%andb_prop OtherZero%is_zero_int].
      split_tests. subst. pose proof (mod_range Rest). cbn [map fold_right] in Sum.
      apply satisfied_two.
      rewrite (at_most_true Guard), (not_at_most_true First), Z.leb_gt, Z.ltb_lt. lia.
    Qed.
  End Division.

  Theorem divide_sound literals : divide T literals = true -> satisfied literals.
  Proof.
    destruct literals as [|first [|guard []]]; try discriminate. cbn [divide].
    rewrite !orb_true_iff.
    intuition auto using recombines_sound, rest_is_natural_sound,
      rest_is_below_positive_sound, rest_is_below_negative_sound.
  Qed.

  Lemma select_value {r a k s} : applies r Select [a; k] s -> val r = select (val a) (val k).
  Proof. exact applies_val. Qed.

  Lemma select_index {r a k s n i e} :
    applies r Select [a; k] s -> has_sort T a (Array n i e) -> has_sort T k i.
  Proof.
    intros Typed%applies_typed Sorted. inversion Typed.
    match goal with Own : has_sort T a (Array _ _ s) |- _ =>
      now injection (has_sort_unique _ _ _ _ Sorted Own) as _ -> _
    end.
  Qed.

  Lemma store_spec {r a k v s} : applies r Store [a; k; v] s ->
    val r = store (val a) (val k) (val v) /\
    exists n i e, has_sort T a (Array n i e) /\ has_sort T k i /\ has_sort T v e.
  Proof.
    intro Applies. split; [exact (applies_val Applies)|].
    apply applies_typed in Applies. inversion Applies. eauto 6.
  Qed.

  Theorem read_store_sound literals : read_store T literals = true -> satisfied literals.
  Proof.
    destruct literals as [|first [|guard []]]; try discriminate;
      intros (read & found & Says & Test)%equation_spec;
      apply binary_spec in Test as (stored & j & ? & Read & Test);
      apply ternary_spec in Test as (a & k & v & ? & Stored & Test);
      destruct (store_spec Stored) as (Value & n & i & e & Array & Index & Element);
      rewrite (select_value Read), Value in Says.
    - split_tests. subst. apply satisfied_one, Says.
      destruct (val_sorted Array) as [f ->], (val_sorted Element) as [new ->].
      apply select_store_same.
    - apply andb_prop in Test as [[? Found]%is_term_spec Guard%equates_spec].
      apply satisfied_two. intro Denied. apply Says. rewrite (select_value Found).
      assert (Different : val k <> val j) by (intros Same%Guard; congruence). revert Different.
      destruct (val_sorted Array) as [f ->], (val_sorted Index) as [written ->],
        (val_sorted (select_index Found Array)) as [asked ->].
      apply select_store_other.
  Qed.

  Lemma filler_spec r v k : filler T r = Some v -> select (val r) k = val v.
  Proof.
    unfold filler. intro H. peel H as [op arguments s scope] Plain.
    assert (Applies : applies r op arguments s) by now exists scope.
    rewrite (applies_val Applies).
    destruct (applies_typed Applies); try discriminate H. injection H as ->. cbn [operate map].
    edestruct (@val_sorted _ v) as [? ->]; [eassumption|apply select_fill].
  Qed.

  Theorem read_fill_sound literals : read_fill T literals = true -> satisfied literals.
  Proof.
    destruct literals as [|only []]; try discriminate.
    intros (read & found & Says & Test)%equation_spec.
    apply binary_spec in Test as (filled & k & ? & Read & Test). peel Test as v Filler.
    split_tests. subst. apply satisfied_one, Says. rewrite (select_value Read).
    now apply filler_spec.
  Qed.

  Lemma differ_spec {r a b s} : applies r Differ [a; b] s ->
    val r = differ meaning (val a) (val b) /\
    (val a <> val b -> select (val a) (val r) <> select (val b) (val r)).
  Proof.
    intro Applies. rewrite (applies_val Applies). split; [reflexivity|]. cbn [operate map].
    apply applies_typed in Applies. inversion Applies.
    edestruct (@val_sorted _ a) as [f ->]; [eassumption|].
    edestruct (@val_sorted _ b) as [g ->]; [eassumption|apply select_differ].
  Qed.

  Theorem extensionality_sound literals : extensionality T literals = true -> satisfied literals.
  Proof.
    destruct literals as [|disagree [|same []]]; try discriminate.
    intros (of_a & of_b & Agree & Test)%equation_spec.
    apply binary_spec in Test as (a & i & ? & OfA & Test).
    apply binary_spec in Test as (b & j & ? & OfB & Test).
    apply andb_prop in Test as [[[? First]%is_term_spec [? Second]%is_term_spec]%andb_prop Same].
    apply equates_spec in Same.
    destruct (differ_spec First) as [AtI Differs], (differ_spec Second) as [AtJ _].
    apply satisfied_two. intro Denied. apply not_false_is_true. intro Agreed. apply Differs.
    - intros Equal%Same. congruence.
    - rewrite <- (select_value OfA), AtI, <- AtJ, <- (select_value OfB).
      apply Agree. now rewrite true_of_opposite, Agreed.
  Qed.
End Shape.
