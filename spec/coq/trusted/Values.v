(** The values of each sort. See "Sorts, symbols and interpretations" in spec/logic.md. *)

From Trusted Require Export Syntax.

(** A non-empty set for each named sort. *)
Record universe : Type := { carrier : N -> Type; inhabitant : forall number, carrier number }.

Definition sort_eq_dec (a b : sort) : {a = b} + {a <> b}.
Proof. decide equality; apply N.eq_dec. Defined.

Section Values.
  Context {U : universe}.

  Fixpoint domain (s : sort) : Type :=
    match s with
    | Bool => bool
    | Int => Z
    | Named number => carrier U number
    | Array _ index element => domain index -> domain element
    end.

  Fixpoint some_member (s : sort) : domain s :=
    match s with
    | Bool => false
    | Int => 0%Z
    | Named number => inhabitant U number
    | Array _ _ element => fun _ => some_member element
    end.

  Inductive value : Type := Value (s : sort) (member : domain s).

  (** The value as a member of [s]. One of another sort gives [some_member s]. *)
  Definition cast (s : sort) (v : value) : domain s :=
    let (own, member) := v in
    match sort_eq_dec own s with
    | left same => eq_rect own domain member s same
    | right _ => some_member s
    end.

  (** Leaves a value of sort [s] as it is, and turns any other into one. *)
  Definition as_sort (s : sort) (v : value) : value := Value s (cast s v).

  Definition truth : value -> bool := cast Bool.
  Definition integer : value -> Z := cast Int.
End Values.

Arguments domain : clear implicits.
Arguments value : clear implicits.
