(** Refusals, and loops that stop at the first one. *)

From Trusted Require Export Table.

Inductive reason : Set :=
(* The verdict is "invalid". *)
| WrongDigest
| StepRefused
| NotEstablished
(* The verdict is "unreadable". *)
| NotACertificate
| BadClaim
| BadProofList
| BadText
| BadDigestLength
| BadAnnotation
| BadStatement
| BadProofTables
| BadGoals
| FileTooLarge
| NumberTooWide
| DegreeTooHigh
| TooManyMonomials
| TooMuchWork.

(** These count from 1. *)
Inductive location : Set := InUnit (n : N) | InItem (n : N) | InStep (n : N).

Inductive result (A : Type) : Type :=
| Ok (a : A)
| Fail (at_locations : list location) (why : reason).
Arguments Ok {A}.
Arguments Fail {A}.

Notation fail why := (Fail [] why).

Notation "'let!' x := attempt 'in' rest" :=
  (match attempt with Ok x => rest | Fail locations why => Fail locations why end)
  (at level 200, x pattern, right associativity).

Notation "'ensure' condition 'else' why 'in' rest" := (if condition then rest else fail why)
  (at level 200, right associativity).

Definition or_fail {A} (why : reason) (attempt : option A) : result A :=
  match attempt with Some a => Ok a | None => fail why end.

Definition located {A} (here : location) (attempt : result A) : result A :=
  match attempt with Ok _ => attempt | Fail inner why => Fail (here :: inner) why end.

Fixpoint for_each {A S} (step : A -> S -> result S) (all : list A) (state : S) : result S :=
  match all with
  | [] => Ok state
  | a :: rest => let! state := step a state in for_each step rest state
  end.

Inductive progress (S : Type) : Type := Again (state : S) | Done (state : S).
Arguments Again {S}.
Arguments Done {S}.

(** Up to [2 ^ (depth + 1) - 1] steps, on a stack of [depth] frames. *)
Fixpoint steps {A} (depth : nat) (step : A -> result (progress A)) (state : A)
    : result (progress A) :=
  match step state, depth with
  | Ok (Again state), S depth =>
      match steps depth step state with
      | Ok (Again state) => steps depth step state
      | ended => ended
      end
  | ended, _ => ended
  end.

(** The limits on size and work end every loop long before this one. *)
Definition loop_depth : nat := 64.

Definition loop {S} (step : S -> result (progress S)) (state : S) : result S :=
  let! last := steps loop_depth step state in
  match last with Done state => Ok state | Again _ => fail TooMuchWork end.
