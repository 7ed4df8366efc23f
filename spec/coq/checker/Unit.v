(** "Checking a unit" in spec/logic.md. *)

From Trusted Require Export Guarantee.
From Checker Require Export Step.

(** A place in the stream [goals], and what the steps before it have established. *)
Record walk : Type := Walk {
  unread : list byte;
  last_near : reference;
  so_far : clauses;
  walk_work : work
}.

Record tally : Set := Tally { goal_count : N; open_count : N }.

Section Items.
  Variable T : tables.
  Variable conjuncts : conjunct_index.

  Definition check_step (w : walk) : result walk :=
    let last_clause := N.pred (size (numbered (so_far w))) in
    let! (literals, by_rule, last, rest) :=
      or_fail BadGoals (read_step T last_clause (last_near w) (unread w)) in
    let! (clause, budget) := apply_rule T conjuncts (so_far w) literals by_rule (walk_work w) in
    Ok (Walk rest last (add_clause (so_far w) clause) budget).

  Definition next_step (step_count : N) (state : N * walk) : result (progress (N * walk)) :=
    let (done, w) := state in
    if done =? step_count then Ok (Done state)
    else
      let number := N.succ done in
      let! w := located (InStep number) (check_step w) in Ok (Again (number, w)).

  (** Also says whether the goal is open. *)
  Definition check_goal (goal : reference) (w : walk) : result (bool * walk) :=
    let! (header, rest) := or_fail BadGoals (read_nat (unread w)) in
    let w := Walk rest (last_near w) (so_far w) (walk_work w) in
    if header =? 0 then Ok (true, w)
    else
      let! (_, w) := loop (next_step (N.pred header)) (0, w) in
      ensure establishes (so_far w) goal else NotEstablished in Ok (false, w).

  Definition assume (literal : reference) (w : walk) : walk :=
    Walk (unread w) (last_near w) (add_clause (so_far w) [literal]) (walk_work w).

  Definition count_goal (is_open : bool) (t : tally) : tally :=
    Tally (N.succ (goal_count t)) (if is_open then N.succ (open_count t) else open_count t).

  Fixpoint check_items (items : list item) (number : N) (w : walk) (t : tally) : result tally :=
    match items with
    | [] => match unread w with [] => Ok t | _ => fail BadGoals end
    | Assume literal :: rest => check_items rest (N.succ number) (assume literal w) t
    | Prove goal :: rest =>
        let! (is_open, w) := located (InItem number) (check_goal goal w) in
        check_items rest (N.succ number) (assume goal w) (count_goal is_open t)
    end.
End Items.

Record packed_proof : Set := PackedProof { proof_tables : list byte; proof_goals : list byte }.

Definition allowance (u : packed_unit) (p : packed_proof) : work :=
  work_per_byte * (count (tables_stream u) + count (items_stream u)
                   + count (proof_tables p) + count (proof_goals p)).

Definition check_unit (name_count source_count : N) (u : packed_unit) (p : packed_proof) (t : tally)
    : result tally :=
  let budget := allowance u p in
  let! stated := or_fail BadStatement (decode_unit name_count source_count u) in
  let! T :=
    or_fail BadProofTables (whole (read_tables name_count (unit_tables stated)) (proof_tables p)) in
  let start := Walk (proof_goals p) true_literal (add_clause no_clauses [true_literal]) budget in
  check_items T (index_conjuncts T) (unit_items stated) 1 start t.
