(** Reading bytes from left to right. *)

From Coq Require Export Init.Byte.
From Coq Require Strings.Byte.
From Trusted Require Export Table.

(** Gives what it read and the bytes that remain, or refuses. *)
Definition reader (A : Type) : Type := list byte -> option (A * list byte).

Definition yield {A} (a : A) : reader A := fun input => Some (a, input).

Definition refuse {A} : reader A := fun _ => None.

Definition bind {A B} (first : reader A) (next : A -> reader B) : reader B :=
  fun input => let? (a, rest) := first input in next a rest.

Notation "'let*' x := first 'in' next" := (bind first (fun x => next))
  (at level 200, x pattern, right associativity).

Notation "'require' condition 'in' next" := (if condition then next else refuse)
  (at level 200, right associativity).

Definition or_refuse {A} (attempt : option A) : reader A :=
  match attempt with Some a => yield a | None => refuse end.

Definition raw_byte : reader byte :=
  fun input => match input with b :: rest => Some (b, rest) | [] => None end.

Definition one_byte : reader N := let* b := raw_byte in yield (Byte.to_N b).

(** Recursion on the count's binary digits keeps the stack shallow. *)
Fixpoint positive_times {S} (n : positive) (step : S -> reader S) (state : S) (input : list byte)
    : option (S * list byte) :=
  match n with
  | xH => step state input
  | xO half =>
      let? (state, input) := positive_times half step state input in
      positive_times half step state input
  | xI half =>
      let? (state, input) := step state input in
      let? (state, input) := positive_times half step state input in
      positive_times half step state input
  end.

(** Takes the step [n] times, each from the state that the last one gave. *)
Definition times {S} (n : N) (step : S -> reader S) (state : S) : reader S :=
  match n with 0 => yield state | N.pos n => positive_times n step state end.

Definition repeated {A} (n : N) (one : reader A) : reader (list A) :=
  let* backwards := times n (fun done => let* a := one in yield (a :: done)) [] in
  yield (rev' backwards).

(** The input must be used up exactly. *)
Definition whole {A} (read : reader A) (input : list byte) : option A :=
  match read input with Some (a, []) => Some a | _ => None end.
