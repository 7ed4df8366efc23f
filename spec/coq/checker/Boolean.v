(** The rules [resolve] and [define]. *)

From Coq Require Import FMapPositive.
From Checker Require Export Clauses Limits.

Fixpoint propagate (C : clauses) (known : literal_set) (hints : list N) (budget : work)
    : result work :=
  match hints with
  | [] => fail StepRefused
  | hint :: later =>
      let! (width, clause) := or_fail BadGoals (get (numbered C) hint) in
      let! budget := spend width budget in
      match leftover_of known Nothing clause with
      | Nothing => Ok budget
      | Only literal => propagate C (learn known literal) later budget
      | Several => fail StepRefused
      end
  end.

Definition resolve (C : clauses) (literals : list reference) (hints : list N) (budget : work)
    : result work :=
  let supposed := fold_left (fun known l => learn known (opposite l)) literals (known_literals C) in
  propagate C supposed hints budget.

(** The arguments of each [and] by position, so that a step need not walk a long list. *)
Definition conjunct_index : Type := table (table reference).

Definition index_conjuncts (T : tables) : conjunct_index :=
  let conjuncts t :=
    match term_operator t with And => table_of (term_arguments t) | _ => empty end in
  {| size := size (terms T); entries := PositiveMap.map conjuncts (entries (terms T)) |}.

Definition defining_clause (T : tables) (conjuncts : conjunct_index) (t : reference) (index : N)
    : option (list reference) :=
  let? entry := plain T t in
  match term_operator entry, term_arguments entry with
  | And, all =>
      if index =? 0 then Some (t :: fold_left (fun done a => opposite a :: done) all [])
      else
        let? by_position := get conjuncts (place t) in
        let? a := get by_position (N.pred index) in
        Some [opposite t; a]
  | Equal, [a; b] =>
      if is_of_sort T Bool a then
        match index with
        | 0 => Some [opposite t; opposite a; b]
        | 1 => Some [opposite t; a; opposite b]
        | 2 => Some [t; a; b]
        | 3 => Some [t; opposite a; opposite b]
        | _ => None
        end
      else None
  | Ite, [c; a; b] =>
      match index with
      | 0 => Some [opposite t; opposite c; a]
      | 1 => Some [opposite t; c; b]
      | 2 => Some [t; opposite c; opposite a]
      | 3 => Some [t; c; opposite b]
      | _ => None
      end
  | _, _ => None
  end.

Definition define_cost (T : tables) (t : reference) (index : N) : N :=
  match index, arguments_of T And t with
  | 0, Some all => work_per_stored_literal * count all
  | _, _ => 0
  end.

Definition define (T : tables) (conjuncts : conjunct_index) (literals : list reference) (index : N)
    (budget : work) : result (list reference * work) :=
  match literals with
  | [t] =>
      let! budget := spend (define_cost T t index) budget in
      let! clause := or_fail StepRefused (defining_clause T conjuncts t index) in
      Ok (clause, budget)
  | _ => fail StepRefused
  end.
