(** The rules [expand] and [product]. *)

From Checker Require Export Arithmetic.

(** Its factors, latest first. *)
Definition monomial : Set := list reference.

Fixpoint compare_monomials (xs ys : monomial) : comparison :=
  match xs, ys with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | x :: xs, y :: ys =>
      match compare_terms x y with Eq => compare_monomials xs ys | unequal => unequal end
  end.

Fixpoint with_factor (new : reference) (factors : monomial) : monomial :=
  match factors with
  | first :: rest =>
      if place new <? place first then first :: with_factor new rest else new :: factors
  | [] => [new]
  end.

Definition add_monomial (factors : monomial) (coefficient : Z) (P : pending monomial)
    : result (pending monomial) :=
  let degree := count factors in
  ensure degree <=? most_factors else DegreeTooHigh in
  let! P := charge degree P in
  let! P := add_entry compare_monomials factors coefficient P in
  ensure member_count P <=? most_monomials else TooManyMonomials in Ok P.

Section Polynomial.
  Variable T : tables.
  Local Open Scope Z_scope.

  (** The latest factor that can be opened, and the others. *)
  Fixpoint split_factors (factors : monomial) : opening * monomial :=
    match factors with
    | [] => (Unknown, [])
    | first :: rest =>
        match open_term T first with
        | Unknown => let (opened, others) := split_factors rest in (opened, first :: others)
        | opened => (opened, rest)
        end
    end.

  Definition open_monomial (factors : monomial) (coefficient : Z) (P : pending monomial)
      : result (pending monomial) :=
    let (opened, others) := split_factors factors in
    match opened with
    | Constant n => let! (product, P) := scale coefficient n P in add_monomial others product P
    | Sum summands => for_each (fun s => add_monomial (with_factor s others) coefficient) summands P
    | Difference s t =>
        let! P := add_monomial (with_factor t others) (- coefficient) P in
        add_monomial (with_factor s others) coefficient P
    | Times s t => add_monomial (with_factor s (with_factor t others)) coefficient P
    | Unknown => fail StepRefused
    end.

  Definition open_greatest (P : pending monomial) : result (progress (pending monomial)) :=
    match take_greatest P with
    | None => Ok (Done P)
    | Some (factors, coefficient, P) =>
        if coefficient =? 0 then Ok (Again P)
        else let! P := open_monomial factors coefficient P in Ok (Again P)
    end.

  Definition polynomial : Set := list (monomial * Z).

  Definition cancels (p : polynomial) (budget : work) : result work :=
    let! P := for_each (fun m => add_monomial (fst m) (snd m)) p (nothing_pending budget) in
    let! P := loop open_greatest P in
    Ok (work_left P).

  Definition expand (literals : list reference) (budget : work) : result work :=
    match literals with
    | [equation] =>
        let! (s, t) := or_fail StepRefused (integer_equation T equation) in
        cancels [([s], 1); ([t], -1)] budget
    | _ => fail StepRefused
    end.

  Definition slack (literal : reference) : option polynomial :=
    let? (s, t, gap) := inequality T literal in
    Some (([t], 1) :: ([s], -1) :: if gap =? 0 then [] else [([], - gap)]).

  Definition multiplied (p q : polynomial) : polynomial :=
    flat_map (fun m => map (fun n => (fold_right with_factor (fst n) (fst m), snd m * snd n)) q) p.

  Definition negative (p : polynomial) : polynomial := map (fun m => (fst m, - snd m)) p.

  Definition product (literals : list reference) (budget : work) : result work :=
    match literals with
    | [not_a; not_b; c] =>
        let! p := or_fail StepRefused (slack (opposite not_a)) in
        let! q := or_fail StepRefused (slack (opposite not_b)) in
        let! r := or_fail StepRefused (slack c) in
        cancels (multiplied p q ++ negative r) budget
    | _ => fail StepRefused
    end.
End Polynomial.
