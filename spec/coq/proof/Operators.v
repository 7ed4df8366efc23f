(** Facts about the operators' meanings that need no tables. *)

From Coq Require Import ClassicalEpsilon Eqdep_dec FunctionalExtensionality.
From Trusted Require Export Meaning.
From Proof Require Export WellFormed.

Lemma decide_true (P : Prop) : decide P = true <-> P.
Proof. unfold decide. now destruct (excluded_middle_informative P). Qed.

Lemma decide_false (P : Prop) : decide P = false <-> ~ P.
Proof. unfold decide. now destruct (excluded_middle_informative P). Qed.

Lemma lawful_keeps {A} (law : A -> Prop) proposal : law proposal -> lawful law proposal = proposal.
Proof. intros Obeys%decide_true. unfold lawful. now rewrite Obeys. Qed.

Lemma lawful_obeys {A} (law : A -> Prop) proposal : (exists a, law a) -> law (lawful law proposal).
Proof.
  intro Exists. unfold lawful. destruct (decide (law proposal)) eqn:Obeys.
  - now apply decide_true.
  - now apply epsilon_spec.
Qed.

Section Operators.
  Context {U : universe} (I : interpretation U).

  Lemma cast_value s (member : domain U s) : cast s (Value s member) = member.
  Proof.
    cbn. destruct (sort_eq_dec s s) as [Same|]; [|easy]. symmetry.
    apply eq_rect_eq_dec, sort_eq_dec.
  Qed.

  Lemma value_injective s (a b : domain U s) : Value s a = Value s b -> a = b.
  Proof. intros Same%(f_equal (cast s)). now rewrite !cast_value in Same. Qed.

  Lemma truth_value b : truth (@Value U Bool b) = b.
  Proof. reflexivity. Qed.

  Lemma integer_value n : integer (@Value U Int n) = n.
  Proof. reflexivity. Qed.

  Lemma division n d : (d <> 0 ->
    n = d * quotient I n d + remainder I n d /\ 0 <= remainder I n d < Z.abs d)%Z.
  Proof.
    intro NotZero. unfold quotient, remainder. destruct (Z.eqb_spec d 0); [easy|].
    split; [|apply Z.mod_pos_bound; lia].
    rewrite Z.mul_assoc, Z.sgn_abs. apply Z.div_mod. lia.
  Qed.

  Section Arrays.
    Variables (n : N) (i e : sort).
    Notation array elements := (@Value U (Array n i e) elements).

    Lemma select_store_same f k v : select (store (array f) k (Value e v)) k = Value e v.
    Proof. cbn [select store]. now rewrite (proj2 (decide_true _) eq_refl), cast_value. Qed.

    Lemma select_store_other f k j v :
      Value i k <> Value i j ->
      select (store (array f) (Value i k) v) (Value i j) = select (array f) (Value i j).
    Proof.
      intro Different. cbn [select store].
      rewrite !cast_value, (proj2 (decide_false _)); congruence.
    Qed.

    Lemma select_fill v k : select (fill (Array n i e) (@Value U e v)) k = Value e v.
    Proof. cbn [select fill]. now rewrite cast_value. Qed.

    Lemma select_differ f g :
      array f <> array g ->
      select (array f) (differ I (array f) (array g))
      <> select (array g) (differ I (array f) (array g)).
    Proof.
      cbn [differ]. match goal with |- context [lawful ?law _] => apply (lawful_obeys law) end.
      destruct (classic (forall k, f k = g k)) as [Agree|[k Differs]%not_all_ex_not].
      - exists (some_member i). now rewrite (functional_extensionality f g Agree).
      - exists k. cbn [select]. rewrite cast_value. now intros _ Same%value_injective.
    Qed.
  End Arrays.

  Lemma least_exists (fails : tuple U -> Prop) measure : exists w, is_least fails measure w.
  Proof.
    destruct (classic (exists x, fails x /\ (0 <= measure x)%Z)) as [(x & Fails & Natural)|None].
    - induction x as [x IH] using
        (well_founded_ind (well_founded_ltof _ (fun x => Z.to_nat (measure x)))).
      destruct (classic (exists y, fails y /\ (0 <= measure y < measure x)%Z))
        as [(y & ? & ?)|Least].
      + apply (IH y); unfold ltof; auto; lia.
      + exists x. intros y ?. split; [assumption|]. intro.
        destruct (Z.le_gt_cases (measure x) (measure y)); [lia|]. destruct Least. eauto.
    - destruct (classic (exists x, fails x)) as [[x Fails]|Never].
      + exists x. intros y ?. split; [assumption|]. intro. destruct None. eauto.
      + exists (fun _ => unused). intros y ?. destruct Never. eauto.
  Qed.

  Lemma witnesses_least earlier scope body measure given :
    is_least (fun x => truth (earlier body (joined given x)) = false)
             (fun x => integer (earlier measure (joined given x)))
             (witnesses I earlier scope body measure given).
  Proof. unfold witnesses. apply lawful_obeys, least_exists. Qed.

  Lemma operate_inside earlier earlier' op s x arguments :
    (forall r, In r (inside op) -> earlier r = earlier' r) ->
    operate I earlier op s x arguments = operate I earlier' op s x arguments.
  Proof.
    intro Agree. destruct op; try reflexivity; cbn [operate]; unfold witnesses.
    - now rewrite (Agree body) by (cbn; auto).
    - now rewrite (Agree body), (Agree measure) by (cbn; auto).
  Qed.

  (** Every operator but a variable is a function of its arguments' values. *)
  Lemma operate_function T earlier op xs ys s s' x x' arguments :
    typed T op xs s -> typed T op ys s' -> own_scope op = None \/ x = x' ->
    operate I earlier op s x arguments = operate I earlier op s' x' arguments.
  Proof.
    intros Typed Typed' Fixed. destruct op; try reflexivity.
    3: destruct Fixed as [| <-]; [easy|].
    all: replace s' with s; [reflexivity|]; inversion Typed; inversion Typed'; congruence.
  Qed.
End Operators.
