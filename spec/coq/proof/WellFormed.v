(** What holds of all tables that the decoder builds, and stays true as they grow. *)

From Proof Require Export Basics.

Definition registered (T : tables) (s : sort) : Prop := get (sorts T) (sort_number s) = Some s.

Definition has_sort (T : tables) (r : reference) (s : sort) : Prop :=
  exists t, get (terms T) (place r) = Some t /\ term_sort t = s /\ (negated r = true -> s = Bool).

Definition closed (T : tables) (r : reference) : Prop :=
  exists t, get (terms T) (place r) = Some t /\ open_in t = None.

(** As much of [result_sort] as soundness needs. *)
Inductive typed (T : tables) : operator -> list reference -> sort -> Prop :=
| typed_truth all : typed T Truth all Bool
| typed_and all : typed T And all Bool
| typed_equal a b s : has_sort T a s -> has_sort T b s -> typed T Equal [a; b] Bool
| typed_ite c a b s : has_sort T a s -> has_sort T b s -> typed T Ite [c; a; b] s
| typed_numeral n all : typed T (Numeral n) all Int
| typed_add all : typed T AddAll all Int
| typed_subtract a b : typed T Subtract [a; b] Int
| typed_multiply a b : typed T Multiply [a; b] Int
| typed_div a b : has_sort T a Int -> has_sort T b Int -> typed T Div [a; b] Int
| typed_mod a b : has_sort T a Int -> has_sort T b Int -> typed T Mod [a; b] Int
| typed_at_most a b : has_sort T a Int -> has_sort T b Int -> typed T AtMost [a; b] Bool
| typed_select a k n i e : has_sort T a (Array n i e) -> has_sort T k i -> typed T Select [a; k] e
| typed_store a k v n i e :
    has_sort T a (Array n i e) -> has_sort T k i -> has_sort T v e ->
    typed T Store [a; k; v] (Array n i e)
| typed_fill number v n i e :
    get (sorts T) number = Some (Array n i e) -> has_sort T v e ->
    typed T (Fill number) [v] (Array n i e)
| typed_differ a b n i e :
    has_sort T a (Array n i e) -> has_sort T b (Array n i e) -> typed T Differ [a; b] i
| typed_apply number f all :
    get (symbols T) number = Some f -> typed T (Apply number) all (symbol_result f)
| typed_var scope position s all :
    variable_sort T scope position = Some s -> typed T (Var scope position) all s
| typed_forall scope body all : typed T (ForAll scope body) all Bool
| typed_witness scope body measure position s all :
    variable_sort T scope position = Some s -> typed T (Witness scope body measure position) all s.

Definition inside (op : operator) : list reference :=
  match op with ForAll _ body => [body] | Witness _ body measure _ => [body; measure] | _ => [] end.

Record good_term (T : tables) (n : N) (t : term) : Prop := {
  good_sort : registered T (term_sort t);
  good_typing : typed T (term_operator t) (term_arguments t) (term_sort t);
  good_citations : forall r, In r (term_arguments t) \/ In r (inside (term_operator t)) ->
    place r < n /\ exists s, has_sort T r s;
  good_closure : open_in t = None ->
    own_scope (term_operator t) = None /\ forall r, In r (term_arguments t) -> closed T r
}.

Record well_formed (T : tables) : Prop := {
  sorts_bounded : bounded (sorts T);
  scopes_bounded : bounded (scopes T);
  symbols_bounded : bounded (symbols T);
  terms_bounded : bounded (terms T);
  bool_registered : registered T Bool;
  int_registered : registered T Int;
  truth_is_first : get (terms T) 0 = Some (Term Truth [] Bool None);
  entry_registered : forall n s, get (sorts T) n = Some s -> registered T s;
  parts_registered : forall k n i e,
    get (sorts T) k = Some (Array n i e) -> registered T i /\ registered T e;
  variables_registered : forall scope position s,
    variable_sort T scope position = Some s -> registered T s;
  results_registered : forall n f, get (symbols T) n = Some f -> registered T (symbol_result f);
  terms_good : forall n t, get (terms T) n = Some t -> good_term T n t
}.

Record extends (T T' : tables) : Prop := {
  sorts_grow : grows (sorts T) (sorts T');
  scopes_grow : grows (scopes T) (scopes T');
  symbols_grow : grows (symbols T) (symbols T');
  terms_grow : grows (terms T) (terms T')
}.

Lemma extends_refl T : extends T T.
Proof. now split. Qed.

Lemma extends_trans A B C : extends A B -> extends B C -> extends A C.
Proof. intros [] []. split; intros n a H; auto. Qed.

Section Growth.
  Variables T T' : tables.
  Hypothesis Extends : extends T T'.

  Lemma registered_grows s : registered T s -> registered T' s.
  Proof. apply Extends. Qed.

  Lemma has_sort_grows r s : has_sort T r s -> has_sort T' r s.
  Proof. intros (t & Found%Extends & Rest). now exists t. Qed.

  Lemma closed_grows r : closed T r -> closed T' r.
  Proof. intros (t & Found%Extends & Rest). now exists t. Qed.

  Lemma variable_sort_grows scope position s :
    variable_sort T scope position = Some s -> variable_sort T' scope position = Some s.
  Proof.
    unfold variable_sort. intro H. peel H as variables Scope. apply Extends in Scope.
    now rewrite Scope.
  Qed.

  Lemma typed_grows op arguments s : typed T op arguments s -> typed T' op arguments s.
  Proof.
    destruct 1; econstructor; eauto using has_sort_grows, variable_sort_grows; now apply Extends.
  Qed.

  Lemma good_term_grows n t : good_term T n t -> good_term T' n t.
  Proof.
    intros [Sort Typing Citations Closure]. split; auto using registered_grows, typed_grows.
    - intros r (Earlier & s & Sorted)%Citations. eauto using has_sort_grows.
    - intros [NoVariable Arguments]%Closure. auto using closed_grows.
  Qed.
End Growth.

Section Sorts.
  Variable T : tables.
  Hypothesis Formed : well_formed T.

  Lemma same_sort_eq a b : registered T a -> registered T b -> same_sort a b = true -> a = b.
  Proof. unfold registered. intros A B Same%N.eqb_eq. congruence. Qed.

  Lemma has_sort_registered r s : has_sort T r s -> registered T s.
  Proof. intros (t & Found%(terms_good _ Formed) & <- & _). apply Found. Qed.

  Lemma has_sort_unique r s s' : has_sort T r s -> has_sort T r s' -> s = s'.
  Proof. intros (t & ? & ? & _) (t' & ? & ? & _). congruence. Qed.

  Lemma cited_spec r t :
    cited T r = Some t -> get (terms T) (place r) = Some t /\ has_sort T r (term_sort t).
  Proof.
    unfold cited. intro H. peel H as found Found. peel H Allowed. injection H as ->.
    split; [reflexivity|]. exists t. repeat split; auto.
    intro Negated. rewrite Negated in Allowed.
    apply same_sort_eq; [apply (terms_good _ Formed _ _ Found)|apply Formed|exact Allowed].
  Qed.

  Lemma is_of_sort_spec s r : registered T s -> is_of_sort T s r = true -> has_sort T r s.
  Proof.
    unfold is_of_sort. intros Registered H. peel H as t Cited.
    apply cited_spec in Cited as [_ Sorted].
    apply same_sort_eq in H; eauto using has_sort_registered. now subst.
  Qed.
End Sorts.
