(** What each operation on the pending entries does to their total value. *)

From Checker Require Export Pending.
From Proof Require Export Basics.

Section Total.
  Context {key : Type} (compare : key -> key -> comparison) (worth : key -> Z).
  Hypothesis Exact : forall a b, compare a b = Eq -> a = b.
  Local Open Scope Z_scope.

  Fixpoint tree_total (t : tree key) : Z :=
    match t with Leaf => 0 | Node l k c r _ => tree_total l + c * worth k + tree_total r end.

  Definition total (P : pending key) : Z := tree_total (members P).

  Lemma rotate_right_total t : tree_total (rotate_right t) = tree_total t.
  Proof. destruct t as [|[]]; cbn; lia. Qed.

  Lemma rotate_left_total t : tree_total (rotate_left t) = tree_total t.
  Proof. destruct t as [|? ? ? []]; cbn; lia. Qed.

  Lemma balance_total l k c r :
    tree_total (balance l k c r) = tree_total l + c * worth k + tree_total r.
  Proof.
    unfold balance. destruct (_ <? _)%N; [|destruct (_ <? _)%N; [|reflexivity]].
    - rewrite rotate_right_total. cbn [node tree_total].
      destruct (lean l); now rewrite ?rotate_left_total.
    - rewrite rotate_left_total. cbn [node tree_total].
      destruct (lean r); now rewrite ?rotate_right_total.
  Qed.

  Lemma insert_total k more t :
    tree_total (fst (insert compare k more t)) = tree_total t + more * worth k.
  Proof.
    induction t as [|l Lower j c r Higher h]; cbn [insert]; [cbn; lia|].
    destruct (compare k j) eqn:Order.
    - apply Exact in Order as ->. cbn. lia.
    - destruct (insert compare k more l). cbn [fst tree_total] in *. rewrite balance_total. lia.
    - destruct (insert compare k more r). cbn [fst tree_total] in *. rewrite balance_total. lia.
  Qed.

  Lemma remove_greatest_total t :
    tree_total t =
    match remove_greatest t with Some (k, c, rest) => c * worth k + tree_total rest | None => 0 end.
  Proof.
    induction t as [|l _ k c r Higher h]; [reflexivity|]. cbn [remove_greatest tree_total].
    destruct (remove_greatest r) as [[[j b] rest]|]; rewrite ?balance_total; lia.
  Qed.

  Lemma take_greatest_total P :
    total P =
    match take_greatest P with Some (k, c, rest) => c * worth k + total rest | None => 0 end.
  Proof.
    unfold take_greatest, total. rewrite remove_greatest_total.
    now destruct (remove_greatest (members P)) as [[[k c] rest]|].
  Qed.

  Lemma charge_total amount old new : charge amount old = Ok new -> total new = total old.
  Proof. unfold charge. intro H. peel H as spare Spent. now injection H as <-. Qed.

  Lemma add_entry_total k more old new :
    add_entry compare k more old = Ok new -> total new = total old + more * worth k.
  Proof.
    unfold add_entry, total at 2. rewrite <- insert_total.
    destruct (insert compare k more (members old)). intro H. peel H Narrow.
    now apply charge_total in H.
  Qed.

  Lemma scale_total coefficient factor old product new :
    scale coefficient factor old = Ok (product, new) ->
    product = coefficient * factor /\ total new = total old.
  Proof.
    unfold scale. intro H. peel H as charged Charged. peel H Narrow. injection H as <- <-.
    now apply charge_total in Charged.
  Qed.

  Lemma for_each_total {A} (step : A -> pending key -> result (pending key)) scale
      (part : A -> Z) all :
    (forall a old new, step a old = Ok new -> total new = total old + scale * part a) ->
    forall old new, for_each step all old = Ok new ->
    total new = total old + scale * fold_right Z.add 0 (map part all).
  Proof.
    intro Step. induction all as [|a all IH]; cbn [for_each map fold_right]; intros old new H.
    - injection H as <-. lia.
    - peel H as middle First. apply Step in First. apply IH in H. lia.
  Qed.
End Total.
