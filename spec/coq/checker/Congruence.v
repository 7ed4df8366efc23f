(** The rule [congruence]. *)

From Coq Require Import FMapPositive.
From Trusted Require Import Streams.
From Checker Require Export Terms Limits.

(** Union-find by rank. A reference without a link is a root of rank 0. *)
Inductive link : Set := Parent (r : reference) | Rank (n : N).

Definition classes : Type := PositiveMap.t link.

Fixpoint root_within (depth : nat) (K : classes) (r : reference) : reference * N :=
  match PositiveMap.find (key_of r) K, depth with
  | Some (Parent parent), S depth => root_within depth K parent
  | Some (Rank n), _ => (r, n)
  | _, _ => (r, 0)
  end.

(** A tree of rank [n] has [2 ^ n] members, so none is as deep as this. *)
Definition root : classes -> reference -> reference * N := root_within 64.

Definition same_class (K : classes) (a b : reference) : bool :=
  (a == b) || (fst (root K a) == fst (root K b)).

Definition unite (K : classes) (a b : reference) : classes :=
  let (a, rank_a) := root K a in
  let (b, rank_b) := root K b in
  if a == b then K
  else
    match rank_a ?= rank_b with
    | Lt => PositiveMap.add (key_of a) (Parent b) K
    | Gt => PositiveMap.add (key_of b) (Parent a) K
    | Eq =>
        PositiveMap.add (key_of b) (Rank (N.succ rank_b)) (PositiveMap.add (key_of a) (Parent b) K)
    end.

Section Congruence.
  Variable T : tables.

  Definition join_literals (K : classes) (a b : reference) : classes :=
    unite (unite K a b) (opposite a) (opposite b).

  Definition join (K : classes) (a b : reference) : classes :=
    if is_of_sort T Bool a then join_literals K a b else unite K a b.

  Definition deny (K : classes) (literal : reference) : classes :=
    let K := join_literals K (opposite literal) true_literal in
    match sides T Equal (opposite literal) with
    | Some (s, t) => join K s t
    | None => K
    end.

  (** Two numerals have the same operator only within one entry. *)
  Definition may_pair (s t : reference) (op : operator) : bool :=
    match op with Numeral _ => s == t | _ => true end.

  Definition join_pair (pair : reference * reference) (state : classes * work)
      : result (classes * work) :=
    let '(s, t) := pair in
    let '(K, budget) := state in
    let! (Term op xs _ _) := or_fail StepRefused (plain T s) in
    let! ys := or_fail StepRefused (arguments_of T op t) in
    ensure may_pair s t op else StepRefused in
    let! budget := spend (count xs) budget in
    ensure pairwise (same_class K) xs ys else StepRefused in
    Ok (join K s t, budget).

  Definition congruence (literals : list reference) (pairs : list (reference * reference))
      (budget : work) : result work :=
    let denied := fold_left deny literals (PositiveMap.empty link) in
    let! (K, budget) := for_each join_pair pairs (denied, budget) in
    ensure same_class K true_literal (opposite true_literal)
           || existsb (fun l => binary T Equal l (same_class K)) literals
      else StepRefused in
    Ok budget.
End Congruence.
