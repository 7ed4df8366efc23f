(** The rules [expand] and [product] are sound: opening a factor keeps the polynomial's value. *)

From Checker Require Export Polynomial.
From Proof Require Export ArithmeticViews.

Lemma compare_monomials_exact xs : forall ys, compare_monomials xs ys = Eq -> xs = ys.
Proof.
  induction xs as [|x xs IH]; intros [|y ys]; cbn [compare_monomials]; try easy.
  destruct (compare_terms x y) eqn:First; try discriminate.
  intros ->%IH. now apply compare_terms_exact in First as ->.
Qed.

Section Polynomial.
  Context {M : model}.
  Local Open Scope Z_scope.

  Fixpoint monomial_value (factors : monomial) : Z :=
    match factors with [] => 1 | first :: rest => int_of first * monomial_value rest end.

  Definition polynomial_value (p : polynomial) : Z :=
    fold_right Z.add 0 (map (fun m => snd m * monomial_value (fst m)) p).

  Notation worth := (total monomial_value).

  Lemma with_factor_value new factors :
    monomial_value (with_factor new factors) = int_of new * monomial_value factors.
  Proof.
    induction factors as [|first rest IH]; [reflexivity|]. cbn [with_factor].
    destruct (_ <? _)%N; [|reflexivity]. cbn [monomial_value]. rewrite IH. ring.
  Qed.

  Lemma add_monomial_total factors coefficient old new :
    add_monomial factors coefficient old = Ok new ->
    worth new = worth old + coefficient * monomial_value factors.
  Proof.
    unfold add_monomial. intro H.
    peel H Low. peel H as charged Charged. peel H as added Added. peel H Few. injection H as <-.
    rewrite <- (charge_total _ _ _ _ Charged).
    exact (add_entry_total _ _ compare_monomials_exact _ _ _ _ Added).
  Qed.

  Lemma split_factors_spec factors :
    exists n, opens_to n (fst (split_factors T factors)) /\
              monomial_value factors = n * monomial_value (snd (split_factors T factors)).
  Proof.
    induction factors as [|first rest (n & Opens & Value)]; [now exists 1|]. cbn [split_factors].
    pose proof (open_term_spec first). destruct (open_term T first); try now exists (int_of first).
    exists n. destruct (split_factors T rest). cbn [fst snd monomial_value] in *.
    split; [assumption|]. rewrite Value. ring.
  Qed.

  Lemma open_monomial_total factors coefficient old new :
    open_monomial T factors coefficient old = Ok new ->
    worth new = worth old + coefficient * monomial_value factors.
  Proof.
    unfold open_monomial. destruct (split_factors_spec factors) as (n & Opens & ->). intro H.
    destruct (split_factors T factors) as [[c|summands|s t|s t|] others]; [..|discriminate H];
      cbn [fst snd opens_to] in *; subst n.
    - peel H as [product charged] Scaled. apply (scale_total monomial_value) in Scaled as [-> <-].
      apply add_monomial_total in H. lia.
    - apply (for_each_total monomial_value _ (coefficient * monomial_value others) int_of) in H;
        [lia|].
      intros s before after ->%add_monomial_total. rewrite with_factor_value. ring.
    - peel H as with_t First. apply add_monomial_total in First, H.
      rewrite with_factor_value in First, H. lia.
    - apply add_monomial_total in H. rewrite !with_factor_value in H. lia.
  Qed.

  Lemma open_greatest_keeps n P next :
    open_greatest T P = Ok next -> n = worth P ->
    on_track (fun P => n = worth P) (fun _ => n = 0) next.
  Proof.
    unfold open_greatest. rewrite take_greatest_total. intros H Value.
    destruct (take_greatest P) as [[[factors coefficient] rest]|]; [|now injection H as <-].
    destruct (Z.eqb_spec coefficient 0) as [->|]; [now injection H as <-|].
    peel H as opened Opened. injection H as <-. apply open_monomial_total in Opened.
    cbn [on_track]. lia.
  Qed.

  Lemma cancels_spec p budget spare : cancels T p budget = Ok spare -> polynomial_value p = 0.
  Proof.
    unfold cancels. intro H. peel H as first Added. peel H as last Opened.
    apply (loop_keeps _ _ _ (open_greatest_keeps (polynomial_value p)) _ _ Opened).
    apply (for_each_total monomial_value _ 1 (fun m => snd m * monomial_value (fst m))) in Added.
    - now rewrite Added, Z.mul_1_l.
    - intros m old new ->%add_monomial_total. ring.
  Qed.

  Theorem expand_sound literals budget spare :
    expand T literals budget = Ok spare -> satisfied literals.
  Proof.
    unfold expand. intro H. destruct literals as [|equation []]; try discriminate H.
    peel H as [s t] Equation. apply cancels_spec in H.
    apply satisfied_one, (integer_equation_spec _ _ _ Equation).
    cbn [polynomial_value fold_right map fst snd monomial_value] in H. lia.
  Qed.

  Lemma slack_spec literal p :
    slack T literal = Some p -> true_of literal = true <-> 0 <= polynomial_value p.
  Proof.
    unfold slack. intro H. peel H as [[s t] gap] Inequality. injection H as <-.
    rewrite (inequality_spec _ _ _ _ Inequality).
    destruct (Z.eqb_spec gap 0); cbn [polynomial_value fold_right map fst snd monomial_value]; lia.
  Qed.

  Lemma polynomial_value_cons m p :
    polynomial_value (m :: p) = snd m * monomial_value (fst m) + polynomial_value p.
  Proof. reflexivity. Qed.

  Lemma polynomial_value_app p q :
    polynomial_value (p ++ q) = polynomial_value p + polynomial_value q.
  Proof.
    induction p as [|m p IH]; [reflexivity|]. cbn [app]. rewrite !polynomial_value_cons. lia.
  Qed.

  Lemma negative_value p : polynomial_value (negative p) = - polynomial_value p.
  Proof.
    unfold negative. induction p as [|m p IH]; [reflexivity|].
    cbn [map]. rewrite !polynomial_value_cons, IH. cbn [fst snd]. ring.
  Qed.

  Lemma with_factors_value xs ys :
    monomial_value (fold_right with_factor ys xs) = monomial_value xs * monomial_value ys.
  Proof.
    induction xs as [|x xs IH]; cbn [fold_right monomial_value]; rewrite ?with_factor_value, ?IH;
      ring.
  Qed.

  Lemma multiplied_value p q :
    polynomial_value (multiplied p q) = polynomial_value p * polynomial_value q.
  Proof.
    unfold multiplied. induction p as [|m p IH]; [reflexivity|].
    cbn [flat_map]. rewrite polynomial_value_app, IH, polynomial_value_cons, Z.mul_add_distr_r.
    f_equal. clear IH. induction q as [|n q IH]; [now rewrite Z.mul_0_r|].
    cbn [map]. rewrite !polynomial_value_cons, IH. cbn [fst snd]. rewrite with_factors_value.
    destruct m, n. cbn [fst snd]. ring.
  Qed.

  Theorem product_sound literals budget spare :
    product T literals budget = Ok spare -> satisfied literals.
  Proof.
    unfold product. intro H. destruct literals as [|not_a [|not_b [|c []]]]; try discriminate H.
    peel H as p A. peel H as q B. peel H as r C. apply slack_spec in A, B, C.
    apply cancels_spec in H.
    rewrite polynomial_value_app, multiplied_value, negative_value in H.
    rewrite true_of_opposite, negb_true_iff in A, B.
    apply satisfied_three. intros First%A Second%B. apply C. nia.
  Qed.
End Polynomial.
