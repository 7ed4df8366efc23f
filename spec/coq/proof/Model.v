(** The values of the terms in well-formed tables. The rules use only the facts of this file. *)

From Coq Require Import FunctionalExtensionality.
From Trusted Require Import Streams.
From Proof Require Export Operators.

(** Neither more depth nor a proof's further entries change a term's value. *)
Lemma value_within_stable {U} (I : interpretation U) T T' :
  well_formed T -> extends T T' ->
  forall depth depth' r s, has_sort T r s ->
  (N.to_nat (place r) < depth)%nat -> (N.to_nat (place r) < depth')%nat ->
  value_within I depth T r = value_within I depth' T' r.
Proof.
  intros Formed Extends. induction depth as [|depth IH]; [easy|].
  intros [|depth'] r s (t & Found & _) Deep Deep'; [easy|].
  extensionality x. cbn [value_within]. rewrite Found, (terms_grow _ _ Extends _ _ Found).
  assert (Earlier : forall a, In a (term_arguments t) \/ In a (inside (term_operator t)) ->
    value_within I depth T a = value_within I depth' T' a).
  { intros a (? & own & ?)%(good_citations _ _ _ (terms_good _ Formed _ _ Found)).
    apply (IH depth' a own); auto; lia. }
  destruct t as [op arguments ? ?]. cbn in Earlier.
  rewrite (operate_inside I _ (value_within I depth' T')) by auto.
  rewrite (map_ext_in _ (fun a => value_within I depth' T' a x)); [reflexivity|].
  intros a Argument. now rewrite Earlier by auto.
Qed.

Lemma value_of_stable {U} (I : interpretation U) T T' r s :
  well_formed T -> extends T T' -> has_sort T r s -> value_of I T r = value_of I T' r.
Proof. intros. eapply value_within_stable; eauto. Qed.

Class model : Type := {
  T : tables;
  U : universe;
  meaning : interpretation U;
  formed : well_formed T
}.

Section Model.
  Context {M : model}.

  Definition value_at : reference -> tuple U -> value U := value_of meaning T.
  Definition val (r : reference) : value U := value_at r (fun _ => unused).
  Definition true_of (r : reference) : bool := truth (val r).
  Definition int_of (r : reference) : Z := integer (val r).
  Definition satisfied (clause : list reference) : Prop := existsb true_of clause = true.

  Lemma value_at_negated r x : negated r = true -> value_at r x = negate (value_at (opposite r) x).
  Proof. destruct r as [n sign]. cbn [negated]. now intros ->. Qed.

  Lemma true_of_opposite r : true_of (opposite r) = negb (true_of r).
  Proof.
    unfold true_of, val. destruct r as [n []].
    - rewrite (value_at_negated (Reference n true)) by reflexivity. apply negb_involutive_reverse.
    - now rewrite (value_at_negated (opposite _)).
  Qed.

  (** [r] is not negated, and is [op(arguments…)] of sort [s]. *)
  Definition applies (r : reference) (op : operator) (arguments : list reference) (s : sort)
      : Prop :=
    exists scope, plain T r = Some (Term op arguments s scope).

  Lemma plain_spec r t :
    plain T r = Some t -> negated r = false /\ get (terms T) (place r) = Some t.
  Proof. unfold plain. now destruct (negated r). Qed.

  Lemma applies_value {r op arguments s} : applies r op arguments s ->
    forall x,
      value_at r x = operate meaning value_at op s x (map (fun a => value_at a x) arguments).
  Proof.
    intros [scope [Positive Found]%plain_spec] x.
    unfold value_at at 1, value_of. cbn [value_within]. rewrite Positive, Found.
    assert (Earlier : forall a, In a arguments \/ In a (inside op) ->
      value_within meaning (N.to_nat (place r)) T a = value_at a).
    { intros a (? & own & ?)%(good_citations _ _ _ (terms_good _ formed _ _ Found)).
      apply (value_within_stable meaning T T formed (extends_refl T)) with own; auto; lia. }
    rewrite (operate_inside _ _ value_at) by auto. f_equal.
    apply map_ext_in. intros a Argument. now rewrite Earlier by auto.
  Qed.

  Lemma applies_val {r op arguments s} : applies r op arguments s ->
    val r = operate meaning value_at op s (fun _ => unused) (map val arguments).
  Proof. intro Applies. apply (applies_value Applies). Qed.

  Lemma applies_typed {r op arguments s} : applies r op arguments s -> typed T op arguments s.
  Proof. intros [scope [_ Found%(terms_good _ formed)]%plain_spec]. apply Found. Qed.

  Lemma applies_sort {r op arguments s} : applies r op arguments s -> has_sort T r s.
  Proof. intros [scope [Positive Found]%plain_spec]. eexists. repeat split; eauto; congruence. Qed.

  Lemma applies_earlier {r op arguments s} : applies r op arguments s ->
    forall a, In a arguments -> place a < place r /\ exists own, has_sort T a own.
  Proof.
    intros [scope [_ Found%(terms_good _ formed)]%plain_spec] a Argument. apply Found. auto.
  Qed.

  Lemma entry_applies n t :
    get (terms T) n = Some t ->
    applies (Reference n false) (term_operator t) (term_arguments t) (term_sort t).
  Proof. destruct t as [op arguments s scope]. now exists scope. Qed.

  Lemma place_induction (P : reference -> Prop) :
    (forall r, (forall a, place a < place r -> P a) -> P r) -> forall r, P r.
  Proof.
    intro Step. apply (well_founded_ind (well_founded_ltof _ (fun r => N.to_nat (place r)))).
    intros r IH. apply Step. intros a Earlier. apply IH. unfold ltof. lia.
  Qed.

  Lemma value_has_sort x r :
    forall s, has_sort T r s -> exists member, value_at r x = Value s member.
  Proof.
    induction r as [[n []] IH] using place_induction; intros s (t & Found & <- & Negated).
    { rewrite Negated, value_at_negated by reflexivity. unfold negate. eauto. }
    pose proof (entry_applies _ _ Found) as Applies. cbn [place] in *.
    rewrite (applies_value Applies).
    assert (Arguments : forall a own, has_sort T a own -> In a (term_arguments t) ->
      exists member, value_at a x = Value own member).
    { intros a own Sorted Argument. apply IH; [|assumption]. now apply (applies_earlier Applies). }
    destruct (applies_typed Applies); cbn [operate map]; unfold as_sort, fill; eauto.
    1: destruct (truth _); auto with datatypes.
    all: destruct (Arguments a (Array n0 i e)) as [? ->]; auto with datatypes;
      cbn [select store differ]; eauto.
  Qed.

  Lemma val_sorted {r s} : has_sort T r s -> exists member, val r = Value s member.
  Proof. apply value_has_sort. Qed.

  Lemma val_as_sort {r s} : has_sort T r s -> as_sort s (val r) = val r.
  Proof. intros [member ->]%val_sorted. unfold as_sort. now rewrite cast_value. Qed.

  Lemma val_bool {r} : has_sort T r Bool -> val r = Value Bool (true_of r).
  Proof. intro Sorted. symmetry. exact (val_as_sort Sorted). Qed.

  Lemma val_int {r} : has_sort T r Int -> val r = Value Int (int_of r).
  Proof. intro Sorted. symmetry. exact (val_as_sort Sorted). Qed.

  Lemma opposite_sorted {r} : has_sort T r Bool -> has_sort T (opposite r) Bool.
  Proof. intros (t & ? & ? & _). now exists t. Qed.

  Lemma val_opposite {r} : has_sort T r Bool -> val (opposite r) = negate (val r).
  Proof. intro Sorted. now rewrite (val_bool (opposite_sorted Sorted)), true_of_opposite. Qed.

  Lemma closed_constant x r : closed T r -> value_at r x = val r.
  Proof.
    induction r as [r IH] using place_induction. intros (t & Found & Closed).
    assert (Positive : value_at (Reference (place r) false) x = val (Reference (place r) false)).
    { pose proof (entry_applies _ _ Found) as Applies.
      destruct (good_closure _ _ _ (terms_good _ formed _ _ Found) Closed)
        as [NoVariable Arguments].
      rewrite (applies_value Applies), (applies_val Applies), (map_ext_in _ val).
      - eapply operate_function; eauto using applies_typed.
      - intros a Argument. apply IH; auto. now apply (applies_earlier Applies). }
    destruct r as [n []]; [|exact Positive].
    unfold val. rewrite !(value_at_negated (Reference n true)) by reflexivity. f_equal.
    exact Positive.
  Qed.

  Lemma true_literal_applies : applies true_literal Truth [] Bool.
  Proof. exists None. apply formed. Qed.

  Lemma val_true_literal : val true_literal = Value Bool true.
  Proof. exact (applies_val true_literal_applies). Qed.
End Model.
