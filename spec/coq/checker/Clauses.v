(** What a unit's proof has established so far. See "Proofs" in spec/logic.md. *)

From Coq Require Import MSetPositive.
From Checker Require Export Terms.

Definition literal_set : Type := PositiveSet.t.

Definition is_known (known : literal_set) (literal : reference) : bool :=
  PositiveSet.mem (key_of literal) known.

Definition learn (known : literal_set) (literal : reference) : literal_set :=
  PositiveSet.add (key_of literal) known.

(** What is left of a clause without its false literals. *)
Inductive leftover : Set := Nothing | Only (literal : reference) | Several.

Fixpoint leftover_of (known : literal_set) (so_far : leftover) (clause : list reference)
    : leftover :=
  match clause with
  | [] => so_far
  | literal :: rest =>
      if is_known known (opposite literal) then leftover_of known so_far rest
      else
        match so_far with
        | Nothing => leftover_of known (Only literal) rest
        | Only first => if first == literal then leftover_of known so_far rest else Several
        | Several => Several
        end
  end.

Record clauses : Type := Clauses {
  (* Each with its length. *)
  numbered : table (N * list reference);
  known_literals : literal_set;
  is_contradictory : bool
}.

Definition no_clauses : clauses := Clauses empty PositiveSet.empty false.

(** In reverse order, which no rule can tell. *)
Definition without_false (known : literal_set) (clause : list reference) : list reference :=
  fold_left (fun kept l => if is_known known (opposite l) then kept else l :: kept) clause [].

Definition add_clause (C : clauses) (clause : list reference) : clauses :=
  let known := known_literals C in
  let kept := without_false known clause in
  let all := push (numbered C) (count kept, kept) in
  match leftover_of PositiveSet.empty Nothing kept with
  | Nothing => Clauses all known true
  | Only literal => Clauses all (learn known literal) (is_contradictory C)
  | Several => Clauses all known (is_contradictory C)
  end.

Definition establishes (C : clauses) (goal : reference) : bool :=
  is_contradictory C || is_known (known_literals C) goal.
