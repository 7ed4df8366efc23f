(** What the rules on integers learn when they open a term or read a literal. *)

From Checker Require Export Arithmetic.
From Proof Require Export Views PendingTotal.

Lemma compare_terms_exact a b : compare_terms a b = Eq -> a = b.
Proof.
  destruct a as [m p], b as [n q]. unfold compare_terms. cbn [place negated].
  destruct (N.compare_spec m n) as [->| |]; try discriminate. now destruct p, q.
Qed.

Section Arithmetic.
  Context {M : model}.
  Local Open Scope Z_scope.

  Definition opens_to (n : Z) (opened : opening) : Prop :=
    match opened with
    | Constant c => n = c
    | Sum summands => n = fold_right Z.add 0 (map int_of summands)
    | Difference s t => n = int_of s - int_of t
    | Times s t => n = int_of s * int_of t
    | Unknown => True
    end.

  Lemma open_term_spec r : opens_to (int_of r) (open_term T r).
  Proof.
    unfold open_term. destruct (plain T r) as [[op arguments s scope]|] eqn:Plain; [|exact I].
    assert (Applies : applies r op arguments s) by now exists scope.
    destruct (applies_typed Applies); try exact I; try exact (sum_int Applies);
      exact (f_equal integer (applies_val Applies)).
  Qed.

  Lemma integer_equation_spec r s t :
    integer_equation T r = Some (s, t) -> true_of r = true <-> int_of s = int_of t.
  Proof.
    unfold integer_equation. intro H. peel H as [a b] Sides. peel H Sorted. injection H as -> ->.
    destruct (sides_spec Sides) as [? Applies].
    apply (is_of_sort_spec T formed) in Sorted; [|apply formed].
    rewrite (equal_true Applies), (val_int Sorted), (val_int (equal_sorted Applies Sorted)).
    split; [apply (value_injective Int)|now intros ->].
  Qed.

  Lemma inequality_spec literal s t gap :
    inequality T literal = Some (s, t, gap) ->
    true_of literal = true <-> int_of s + gap <= int_of t.
  Proof.
    unfold inequality. intro H.
    destruct (negated literal); peel H as [a b] Sides; injection H as <- <- <-;
      destruct (sides_spec Sides) as [? Applies].
    - rewrite (not_at_most_true Applies), Z.ltb_lt. lia.
    - rewrite (at_most_true Applies), Z.leb_le. lia.
  Qed.
End Arithmetic.
