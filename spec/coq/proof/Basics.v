(** Tables, lists and loops. *)

From Coq Require Export Lia.
From Coq Require Import FMapPositive.
From Checker Require Export Result Terms.

Lemma or_fail_ok {A} why (attempt : option A) a : or_fail why attempt = Ok a -> attempt = Some a.
Proof. destruct attempt; cbn; congruence. Qed.

Lemma located_ok {A} here (attempt : result A) a : located here attempt = Ok a -> attempt = Ok a.
Proof. destruct attempt; cbn; congruence. Qed.

(** [H] says that a chain of checks passed. [peel] names the first one and what it gave. *)
Tactic Notation "peel" hyp(H) "as" simple_intropattern(gave) ident(E) :=
  cbv beta iota zeta in H;
  lazymatch type of H with
  | match ?first with _ => _ end = _ =>
      destruct first as [gave|] eqn:E; [|discriminate H];
      try apply or_fail_ok in E; try apply located_ok in E
  end.

Tactic Notation "peel" hyp(H) ident(E) :=
  cbv beta iota zeta in H;
  lazymatch type of H with
  | (if ?first then _ else _) = _ => destruct first eqn:E; [|discriminate H]
  end.

Lemma succ_pos_injective m n : N.succ_pos m = N.succ_pos n -> m = n.
Proof. intros H%(f_equal Pos.pred_N). now rewrite !N.pos_pred_succ in H. Qed.

Lemma find_add {A} (map : PositiveMap.t A) m n a :
  PositiveMap.find (N.succ_pos n) (PositiveMap.add (N.succ_pos m) a map)
  = if n =? m then Some a else PositiveMap.find (N.succ_pos n) map.
Proof.
  destruct (N.eqb_spec n m) as [->|Different]; [apply PositiveMap.gss|].
  apply PositiveMap.gso. now intros ?%succ_pos_injective.
Qed.

Lemma get_empty {A} n : get (@empty A) n = None.
Proof. apply PositiveMap.gempty. Qed.

Lemma get_push {A} (all : table A) a n :
  get (push all a) n = if n =? size all then Some a else get all n.
Proof. apply find_add. Qed.

Lemma get_pushed {A} (all : table A) a n b :
  get (push all a) n = Some b -> n = size all /\ b = a \/ get all n = Some b.
Proof. rewrite get_push. destruct (N.eqb_spec n (size all)); [intros [= ->]|]; auto. Qed.

Definition bounded {A} (all : table A) : Prop := forall n a, get all n = Some a -> n < size all.

Definition grows {A} (old new : table A) : Prop :=
  forall n a, get old n = Some a -> get new n = Some a.

Lemma empty_bounded {A} : bounded (@empty A).
Proof. intros n a. now rewrite get_empty. Qed.

Lemma push_bounded {A} (all : table A) a : bounded all -> bounded (push all a).
Proof. intros Bounded n b [[-> _]|Old%Bounded]%get_pushed; cbn; lia. Qed.

Lemma push_grows {A} (all : table A) a : bounded all -> grows all (push all a).
Proof.
  intros Bounded n b Old. rewrite get_push.
  destruct (N.eqb_spec n (size all)); [apply Bounded in Old; lia|assumption].
Qed.

Lemma table_of_spec {A} (all : list A) :
  size (table_of all) = N.of_nat (length all) /\
  forall n, get (table_of all) n = nth_error all (N.to_nat n).
Proof.
  induction all as [|a all [Size Get]] using rev_ind.
  - split; [reflexivity|]. intro n. cbn [table_of fold_left]. rewrite get_empty.
    now destruct (N.to_nat n).
  - unfold table_of in *. rewrite fold_left_app, app_length. cbn [fold_left length]. split.
    + cbn. lia.
    + intro n. rewrite get_push, Size, Get.
      destruct (N.eqb_spec n (N.of_nat (length all))) as [->|].
      * now rewrite Nat2N.id, nth_error_app2, Nat.sub_diag.
      * destruct (Nat.lt_ge_cases (N.to_nat n) (length all)); [now rewrite nth_error_app1|].
        transitivity (@None A); [|symmetry]; apply nth_error_None; rewrite ?app_length; cbn; lia.
Qed.

Lemma get_table_of {A} (all : list A) n : get (table_of all) n = nth_error all (N.to_nat n).
Proof. apply table_of_spec. Qed.

Lemma in_table_of {A} (all : list A) n a : get (table_of all) n = Some a -> In a all.
Proof. rewrite get_table_of. apply nth_error_In. Qed.

Lemma rev'_rev {A} (all : list A) : rev' all = rev all.
Proof. symmetry. apply rev_alt. Qed.

Lemma count_length {A} (all : list A) : count all = N.of_nat (length all).
Proof.
  unfold count. induction all as [|a all IH] using rev_ind; [reflexivity|].
  rewrite fold_left_app, app_length, IH. cbn. lia.
Qed.

Lemma map_onto_spec {A B} (f : A -> option B) all : forall done images,
  map_onto f all done = Some images <->
  exists new, images = rev done ++ new /\ Forall2 (fun a b => f a = Some b) all new.
Proof.
  induction all as [|a all IH]; intros done images; cbn.
  - rewrite rev'_rev. split.
    + intros [= <-]. exists []. now rewrite app_nil_r.
    + intros (new & -> & Images). inversion Images. now rewrite app_nil_r.
  - split.
    + intro H. peel H as b Image. apply IH in H as (new & -> & Images).
      exists (b :: new). cbn. rewrite <- app_assoc. auto.
    + intros (new & -> & Images). inversion Images as [|? b ? rest Image]; subst.
      rewrite Image. apply IH. exists rest. cbn. now rewrite <- app_assoc.
Qed.

Lemma map_all_spec {A B} (f : A -> option B) all images :
  map_all f all = Some images <-> Forall2 (fun a b => f a = Some b) all images.
Proof.
  unfold map_all. rewrite map_onto_spec. split; [now intros (new & -> & Images)|now exists images].
Qed.

Lemma pairwise_spec {A B} (test : A -> B -> bool) xs : forall ys,
  pairwise test xs ys = true -> Forall2 (fun x y => test x y = true) xs ys.
Proof.
  induction xs as [|x xs IH]; intros [|y ys] H; cbn in H; try easy. peel H First. auto.
Qed.

Lemma pairwise_equal {A} (test : A -> A -> bool) xs ys :
  (forall x y, test x y = true -> x = y) -> pairwise test xs ys = true -> xs = ys.
Proof. intros Equal Pairs%pairwise_spec. induction Pairs; f_equal; auto. Qed.

Lemma Forall2_in {A B} (R : A -> B -> Prop) xs ys x :
  Forall2 R xs ys -> In x xs -> exists y, In y ys /\ R x y.
Proof.
  induction 1 as [|a b xs ys Related _ IH]; [easy|]. intros [<-|(y & ? & ?)%IH]; cbn; eauto.
Qed.

Lemma Forall2_weaken {A B} (R S : A -> B -> Prop) xs ys :
  (forall x y, In x xs -> R x y -> S x y) -> Forall2 R xs ys -> Forall2 S xs ys.
Proof. intros Weaker Related. induction Related; constructor; auto with datatypes. Qed.

Lemma Forall2_map_eq {A B C} (f : A -> C) (g : B -> C) xs ys :
  Forall2 (fun x y => f x = g y) xs ys -> map f xs = map g ys.
Proof. induction 1; cbn; congruence. Qed.

Lemma fold_left_keeps {A S} (Kept : S -> Prop) (step : S -> A -> S) all :
  (forall state a, In a all -> Kept state -> Kept (step state a)) ->
  forall state, Kept state -> Kept (fold_left step all state).
Proof. induction all; cbn; auto. Qed.

Lemma for_each_keeps {A S} (Kept : S -> Prop) (step : A -> S -> result S) all :
  (forall a old new, step a old = Ok new -> Kept old -> Kept new) ->
  forall old new, for_each step all old = Ok new -> Kept old -> Kept new.
Proof.
  intro Step. induction all as [|a all IH]; cbn; intros old new H; [now injection H as <-|].
  peel H as middle First. eauto.
Qed.

Section Loop.
  Context {S : Type} (Kept Final : S -> Prop) (step : S -> result (progress S)).

  Definition on_track (next : progress S) : Prop :=
    match next with Again state => Kept state | Done state => Final state end.

  Hypothesis Step : forall state next, step state = Ok next -> Kept state -> on_track next.

  Lemma steps_keep depth : forall state next,
    steps depth step state = Ok next -> Kept state -> on_track next.
  Proof.
    induction depth as [|depth IH]; intros state next H Start; cbn in H;
      destruct (step state) as [[second|second]|] eqn:First; try discriminate;
      apply Step in First; auto; try now injection H as <-.
    destruct (steps depth step second) as [[third|third]|] eqn:Second; try discriminate;
      apply IH in Second; eauto.
    now injection H as <-.
  Qed.

  Lemma loop_keeps first last : loop step first = Ok last -> Kept first -> Final last.
  Proof.
    unfold loop. intros H Start.
    destruct (steps loop_depth step first) as [[state|state]|] eqn:Steps; try discriminate.
    injection H as <-. exact (steps_keep _ _ _ Steps Start).
  Qed.
End Loop.

Lemma same_reference_eq a b : (a == b) = true -> a = b.
Proof.
  destruct a, b. unfold same_reference. cbn.
  now intros [->%N.eqb_eq ->%Bool.eqb_prop]%andb_prop.
Qed.

Lemma opposite_involutive r : opposite (opposite r) = r.
Proof. now destruct r as [n []]. Qed.

Lemma key_of_injective a b : key_of a = key_of b -> a = b.
Proof.
  destruct a as [m []], b as [n []]; unfold key_of; cbn; try discriminate;
    now intros [= ->%succ_pos_injective].
Qed.

(** Turns the tests that passed into equations. *)
Ltac split_tests :=
  repeat match goal with
  | H : _ && _ = true |- _ => apply andb_prop in H as [? ?]
  | H : (_ == _) = true |- _ => apply same_reference_eq in H
  | H : (_ =? _) = true |- _ => apply N.eqb_eq in H
  | H : (_ =? _)%Z = true |- _ => apply Z.eqb_eq in H
  end.

Lemma same_operator_eq f g : same_operator f g = true -> f = g.
Proof. destruct f, g; cbn; intro H; try discriminate H; split_tests; congruence. Qed.
