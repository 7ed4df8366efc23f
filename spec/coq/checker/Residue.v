(** The rule [residue]. *)

From Checker Require Export Arithmetic.

Section Residue.
  Variable T : tables.
  Local Open Scope Z_scope.

  (** The pending terms and the constant. *)
  Definition linear : Type := pending reference * Z.

  Definition add_summand : reference -> Z -> pending reference -> result (pending reference) :=
    add_entry compare_terms.

  (** The [s], [t] and [c] for which the literal's [p] is [s - t + c]. *)
  Definition denial (literal : reference) (weight : Z) : option (reference * reference * Z) :=
    match inequality T (opposite literal) with
    | Some p => if 0 <? weight then Some p else None
    | None =>
        let? (s, t) := integer_equation T (opposite literal) in
        if weight =? 0 then None else Some (s, t, 0)
    end.

  Fixpoint weigh (literals : list reference) (weights : list Z) (sum : linear) : result linear :=
    match literals, weights with
    | literal :: literals, weight :: weights =>
        let (P, constant) := sum in
        let! (s, t, c) := or_fail StepRefused (denial literal weight) in
        let! P := add_summand s weight P in
        let! P := add_summand t (- weight) P in
        weigh literals weights (P, constant + c * weight)
    | _, _ => Ok sum
    end.

  Definition add_multiple (r : reference) (coefficient factor : Z) (P : pending reference)
      : result (pending reference) :=
    let! (product, P) := scale coefficient factor P in add_summand r product P.

  Definition open_summand (r : reference) (coefficient : Z) (sum : linear) : result linear :=
    let (P, constant) := sum in
    match open_term T r with
    | Constant n => let! (product, P) := scale coefficient n P in Ok (P, constant + product)
    | Sum summands =>
        let! P := for_each (fun s => add_summand s coefficient) summands P in Ok (P, constant)
    | Difference s t =>
        let! P := add_summand t (- coefficient) P in
        let! P := add_summand s coefficient P in
        Ok (P, constant)
    | Times s t =>
        match numeral T s, numeral T t with
        | Some n, _ => let! P := add_multiple t coefficient n P in Ok (P, constant)
        | _, Some n => let! P := add_multiple s coefficient n P in Ok (P, constant)
        | _, _ => fail StepRefused
        end
    | Unknown => fail StepRefused
    end.

  Definition open_latest (sum : linear) : result (progress linear) :=
    match take_greatest (fst sum) with
    | None => Ok (Done sum)
    | Some (r, coefficient, P) =>
        if coefficient =? 0 then Ok (Again (P, snd sum))
        else let! sum := open_summand r coefficient (P, snd sum) in Ok (Again sum)
    end.

  Definition residue (literals : list reference) (weights : list Z) (budget : work) : result work :=
    let! sum := weigh literals weights (nothing_pending budget, 0) in
    let! (P, constant) := loop open_latest sum in
    ensure 0 <? constant else StepRefused in Ok (work_left P).
End Residue.
