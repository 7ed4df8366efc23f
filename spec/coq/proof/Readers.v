(** What a reader gives, and that it looks at no more than it uses. *)

From Trusted Require Export Guarantee.
From Proof Require Export Basics.

Definition gives {A} (read : reader A) (P : A -> Prop) : Prop :=
  forall input a rest, read input = Some (a, rest) -> P a.

Lemma gives_yield {A} (P : A -> Prop) a : P a -> gives (yield a) P.
Proof. now intros Holds input b rest [= <- _]. Qed.

Lemma gives_refuse {A} (P : A -> Prop) : gives refuse P.
Proof. easy. Qed.

Lemma gives_bind {A B} (Q : A -> Prop) (P : B -> Prop) first next :
  gives first Q -> (forall a, Q a -> gives (next a) P) -> gives (bind first next) P.
Proof.
  intros First Next input b rest H. unfold bind in H. peel H as [a middle] E.
  eapply Next; eauto.
Qed.

Lemma gives_after {A B} (P : B -> Prop) (first : reader A) next :
  (forall a, gives (next a) P) -> gives (bind first next) P.
Proof. intro Next. now apply (gives_bind (fun _ => True)). Qed.

Lemma gives_require {A} (P : A -> Prop) (condition : bool) next :
  (condition = true -> gives next P) -> gives (require condition in next) P.
Proof. destruct condition; auto using gives_refuse. Qed.

Lemma gives_or_refuse {A} (P : A -> Prop) attempt :
  (forall a, attempt = Some a -> P a) -> gives (or_refuse attempt) P.
Proof. destruct attempt; cbn; auto using gives_yield, gives_refuse. Qed.

Lemma gives_times {S} (Kept : S -> Prop) step n :
  (forall state, Kept state -> gives (step state) Kept) ->
  forall state, Kept state -> gives (times n step state) Kept.
Proof.
  intro Step. destruct n as [|n]; [apply gives_yield|]. cbn.
  induction n as [n IH|n IH|]; intros state Start input last rest H; cbn in H.
  - peel H as [second ?] First. peel H as [third ?] Second.
    apply Step in First; auto. apply IH in Second; auto. eapply IH; eauto.
  - peel H as [second ?] First. apply IH in First; auto. eapply IH; eauto.
  - eapply Step; eauto.
Qed.

Lemma gives_repeated {A} (P : A -> Prop) n one : gives one P -> gives (repeated n one) (Forall P).
Proof.
  intro One. apply (gives_bind (Forall P)).
  - apply gives_times; [|constructor]. intros done Done.
    apply (gives_bind P); auto using gives_yield.
  - intros done Done. apply gives_yield. rewrite rev'_rev. now apply Forall_rev.
Qed.

Lemma whole_gives {A} (P : A -> Prop) read input a :
  whole read input = Some a -> gives read P -> P a.
Proof.
  unfold whole. intros H Gives. destruct (read input) as [[b []]|] eqn:E; try discriminate.
  injection H as <-. eauto.
Qed.

(** What follows the bytes that it uses has no effect on the reader. *)
Definition local {A} (read : reader A) : Prop :=
  forall input a rest, read input = Some (a, rest) ->
  exists used, input = used ++ rest /\ forall other, read (used ++ other) = Some (a, other).

Lemma local_yield {A} (a : A) : local (yield a).
Proof. intros input b rest [= <- <-]. now exists []. Qed.

Lemma local_refuse {A} : local (@refuse A).
Proof. easy. Qed.

Lemma local_raw_byte : local raw_byte.
Proof. intros [|b input] a rest [= <- <-]. now exists [b]. Qed.

Lemma local_bind {A B} (first : reader A) (next : A -> reader B) :
  local first -> (forall a, local (next a)) -> local (bind first next).
Proof.
  intros First Next input b rest H. unfold bind in *. peel H as [a middle] E.
  apply First in E as (front & -> & Front). apply Next in H as (back & -> & Back).
  exists (front ++ back). split; [apply app_assoc|]. intro other. now rewrite <- app_assoc, Front.
Qed.

Lemma local_if {A} (condition : bool) (yes no : reader A) :
  local yes -> local no -> local (if condition then yes else no).
Proof. now destruct condition. Qed.

Lemma local_times {S} (step : S -> reader S) n :
  (forall state, local (step state)) -> forall state, local (times n step state).
Proof.
  intro Step. destruct n as [|n]; [apply local_yield|]. cbn.
  induction n as [n IH|n IH|]; intro state.
  - exact (local_bind _ _ (Step state) (fun second => local_bind _ _ (IH second) IH)).
  - exact (local_bind _ _ (IH state) IH).
  - apply Step.
Qed.

Lemma local_repeated {A} n (one : reader A) : local one -> local (repeated n one).
Proof. intro One. unfold repeated. auto 6 using local_bind, local_times, local_yield. Qed.

Lemma local_head major_type : local (item_head major_type).
Proof.
  assert (Byte : local one_byte) by (apply local_bind; auto using local_raw_byte, local_yield).
  assert (Wide : forall width least, local (big_endian width least)).
  { intros. unfold big_endian. auto 6 using local_bind, local_times, local_if, local_yield,
      @local_refuse. }
  unfold item_head. auto 9 using local_bind, local_if, local_yield, @local_refuse.
Qed.

Lemma local_read_claim : local read_claim.
Proof.
  repeat first
    [ apply local_head | apply local_yield | apply local_refuse | apply local_raw_byte
    | apply local_repeated | apply local_if | apply local_bind; [|intro] ].
Qed.

(** Reading [n] bytes gives exactly the first [n]. *)
Lemma repeated_bytes n input front rest :
  repeated n raw_byte input = Some (front, rest) ->
  input = front ++ rest /\ N.of_nat (length front) = n.
Proof.
  unfold repeated. set (step := fun done => let* b := raw_byte in yield (b :: done)).
  pose (moved k (done input done' input' : list byte) :=
    rev done ++ input = rev done' ++ input' /\
    N.of_nat (length done') = N.of_nat (length done) + k).
  assert (One : forall d i d' i', step d i = Some (d', i') -> moved 1 d i d' i').
  { intros d [|b i] d' i' [= <- <-]. split; cbn [rev length]; [now rewrite <- app_assoc|lia]. }
  assert (Many : forall k d i d' i', positive_times k step d i = Some (d',
    i') -> moved (N.pos k) d i d' i').
  { induction k as [k IH|k IH|]; intros d i d' i' H; cbn [positive_times] in H; [| |now apply One].
    - peel H as [? ?] First. peel H as [? ?] Second.
      apply One in First as []. apply IH in Second as [], H as []. split; [congruence|lia].
    - peel H as [? ?] First. apply IH in First as [], H as []. split; [congruence|lia]. }
  unfold bind. intro H. peel H as [done ?] Times. injection H as <- <-.
  rewrite rev'_rev, rev_length. destruct n as [|n]; [now injection Times as <- <-|].
  now apply Many in Times.
Qed.
