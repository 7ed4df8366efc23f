(** Decoding one step and applying its rule. See "Goals" in spec/format.md. *)

From Trusted Require Export Streams.
From Checker Require Export Boolean Congruence Residue Polynomial Shape Quantifier.

Inductive rule : Set :=
| ByResolve (hints : list N)
| ByDefine (index : N)
| ByCongruence (pairs : list (reference * reference))
| ByResidue (weights : list Z)
| ByChoose
| ByAntisymmetry
| ByDivide
| ByReadStore
| ByReadFill
| ByExtensionality
| ByExpand
| ByProduct
| ByInstantiate
| ByWitness (named : reference)
| ByInduct (named : reference).

Section Step.
  Variable T : tables.

  (** These readers also give the stream's last [near]. *)

  Definition read_literals (n : N) (previous : reference) : reader (list reference * reference) :=
    let next done := let* literal := read_literal T (hd previous done) in yield (literal :: done) in
    let* backwards := times n next [] in
    yield (rev' backwards, hd previous backwards).

  Definition read_pairs (previous : reference) : reader (rule * reference) :=
    let next '(done, previous) :=
      let* (s, _) := read_near T previous in
      let* (t, _) := read_near T s in
      yield ((s, t) :: done, t) in
    let* n := read_nat in
    let* (backwards, last) := times n next ([], previous) in
    yield (ByCongruence (rev' backwards), last).

  Definition read_hint (last_clause : N) : reader N :=
    let* distance := read_nat in require distance <=? last_clause in yield (last_clause - distance).

  Definition read_rule (code literal_count last_clause : N) (previous : reference)
      : reader (rule * reference) :=
    match code with
    | 0 => let* hints := read_list (read_hint last_clause) in yield (ByResolve hints, previous)
    | 1 => let* index := read_nat in yield (ByDefine index, previous)
    | 2 => read_pairs previous
    | 3 => let* weights := repeated literal_count read_int in yield (ByResidue weights, previous)
    | 4 => yield (ByChoose, previous)
    | 5 => yield (ByAntisymmetry, previous)
    | 6 => yield (ByDivide, previous)
    | 7 => yield (ByReadStore, previous)
    | 8 => yield (ByReadFill, previous)
    | 9 => yield (ByExtensionality, previous)
    | 10 => yield (ByExpand, previous)
    | 11 => yield (ByProduct, previous)
    | 12 => yield (ByInstantiate, previous)
    | 13 => let* (named, _) := read_near T previous in yield (ByWitness named, named)
    | 14 => let* (named, _) := read_near T previous in yield (ByInduct named, named)
    | _ => refuse
    end.

  Definition read_step (last_clause : N) (previous : reference)
      : reader (list reference * rule * reference) :=
    let* header := read_nat in
    let literal_count := N.shiftr header 4 in
    let* (literals, previous) := read_literals literal_count previous in
    let* (by_rule, previous) := read_rule (N.land header 15) literal_count last_clause previous in
    yield (literals, by_rule, previous).

  Definition listed (literals : list reference) (checked : result work)
      : result (list reference * work) :=
    let! budget := checked in Ok (literals, budget).

  Definition shaped (literals : list reference) (fits : bool) (budget : work)
      : result (list reference * work) :=
    ensure fits else StepRefused in Ok (literals, budget).

  (** The step's clause. *)
  Definition apply_rule (conjuncts : conjunct_index) (C : clauses) (literals : list reference)
      (by_rule : rule) (budget : work) : result (list reference * work) :=
    match by_rule with
    | ByResolve hints => listed literals (resolve C literals hints budget)
    | ByDefine index => define T conjuncts literals index budget
    | ByCongruence pairs => listed literals (congruence T literals pairs budget)
    | ByResidue weights => listed literals (residue T literals weights budget)
    | ByChoose => shaped literals (choose T literals) budget
    | ByAntisymmetry => shaped literals (antisymmetry T literals) budget
    | ByDivide => shaped literals (divide T literals) budget
    | ByReadStore => shaped literals (read_store T literals) budget
    | ByReadFill => shaped literals (read_fill T literals) budget
    | ByExtensionality => shaped literals (extensionality T literals) budget
    | ByExpand => listed literals (expand T literals budget)
    | ByProduct => listed literals (product T literals budget)
    | ByInstantiate => listed literals (instantiate T literals budget)
    | ByWitness named => listed literals (witness T literals named budget)
    | ByInduct named => listed literals (induct T literals named budget)
    end.
End Step.
