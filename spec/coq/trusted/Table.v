(** Lists that grow at the end and are read by place, counted from 0. *)

From Coq Require Export List NArith ZArith Bool.
From Coq Require Import FMapPositive.
Export ListNotations.
#[global] Open Scope N_scope.

Record table (A : Type) : Type := { size : N; entries : PositiveMap.t A }.
Arguments size {A}.
Arguments entries {A}.

Definition empty {A} : table A := {| size := 0; entries := PositiveMap.empty A |}.

Definition get {A} (all : table A) (place : N) : option A :=
  PositiveMap.find (N.succ_pos place) (entries all).

Definition push {A} (all : table A) (entry : A) : table A :=
  {| size := N.succ (size all);
     entries := PositiveMap.add (N.succ_pos (size all)) entry (entries all) |}.

Definition table_of {A} (all : list A) : table A := fold_left push all empty.

Notation "'let?' x := attempt 'in' rest" :=
  (match attempt with Some x => rest | None => None end)
  (at level 200, x pattern, right associativity).

(** Lists may have millions of members, so these make only tail calls. *)

Definition count {A} (all : list A) : N := fold_left (fun n _ => N.succ n) all 0.

Fixpoint map_onto {A B} (f : A -> option B) (all : list A) (done : list B) : option (list B) :=
  match all with
  | [] => Some (rev' done)
  | a :: rest => let? b := f a in map_onto f rest (b :: done)
  end.

(** The image of each member, if each has one. *)
Definition map_all {A B} (f : A -> option B) (all : list A) : option (list B) := map_onto f all [].

(** The lists are equally long, and each pair passes the test. *)
Fixpoint pairwise {A B} (test : A -> B -> bool) (xs : list A) (ys : list B) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => if test x y then pairwise test xs ys else false
  | _, _ => false
  end.
