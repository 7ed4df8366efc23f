(** "Rules given by their shape" in spec/logic.md. *)

From Checker Require Export Terms.

Section Shape.
  Variable T : tables.

  (** An equation may be written either way round. *)
  Definition equation (r : reference) (test : reference -> reference -> bool) : bool :=
    binary T Equal r (fun s t => test s t || test t s).

  Definition equates (r a b : reference) : bool := equation r (fun s t => (s == a) && (t == b)).

  Definition choose (literals : list reference) : bool :=
    match literals with
    | [chosen; guard] =>
        equation chosen (fun choice branch =>
        ternary T Ite choice (fun c a b =>
          (branch == a) && (guard == opposite c) || (branch == b) && (guard == c)))
    | _ => false
    end.

  Definition antisymmetry (literals : list reference) : bool :=
    match literals with
    | [not_below; not_above; same] =>
        binary T AtMost (opposite not_below) (fun s t =>
          is_term T AtMost [t; s] (opposite not_above) && equates same s t)
    | _ => false
    end.

  Definition equates_to_zero (r d : reference) : bool :=
    equation r (fun s zero => (s == d) && is_zero T zero).

  Definition recombines (first guard : reference) : bool :=
    equation first (fun n sum =>
    binary T AddAll sum (fun multiple rest =>
    binary T Multiply multiple (fun d q =>
      is_term T Div [n; d] q && is_term T Mod [n; d] rest && equates_to_zero guard d))).

  Definition rest_is_natural (first guard : reference) : bool :=
    binary T AtMost first (fun zero rest =>
    binary T Mod rest (fun _ d => is_zero T zero && equates_to_zero guard d)).

  Definition rest_is_below_positive (first guard : reference) : bool :=
    binary T AtMost (opposite first) (fun bound rest =>
    binary T Mod rest (fun _ d =>
    binary T AtMost guard (fun divisor zero => (bound == d) && (divisor == d) && is_zero T zero))).

  Definition rest_is_below_negative (first guard : reference) : bool :=
    binary T AtMost (opposite first) (fun zero sum =>
    binary T AddAll sum (fun rest bound =>
    binary T Mod rest (fun _ d =>
    binary T AtMost guard (fun other_zero divisor =>
      (bound == d) && (divisor == d) && is_zero T zero && is_zero T other_zero)))).

  Definition divide (literals : list reference) : bool :=
    match literals with
    | [first; guard] =>
        recombines first guard || rest_is_natural first guard
        || rest_is_below_positive first guard || rest_is_below_negative first guard
    | _ => false
    end.

  Definition read_store (literals : list reference) : bool :=
    match literals with
    | [hit] =>
        equation hit (fun read found =>
        binary T Select read (fun stored j =>
        ternary T Store stored (fun _ i v => (j == i) && (found == v))))
    | [miss; guard] =>
        equation miss (fun read found =>
        binary T Select read (fun stored j =>
        ternary T Store stored (fun a i _ => is_term T Select [a; j] found && equates guard i j)))
    | _ => false
    end.

  Definition filler (r : reference) : option reference :=
    match plain T r with Some (Term (Fill _) [v] _ _) => Some v | _ => None end.

  Definition read_fill (literals : list reference) : bool :=
    match literals with
    | [only] =>
        equation only (fun read found =>
        binary T Select read (fun filled _ =>
          match filler filled with Some v => found == v | None => false end))
    | _ => false
    end.

  Definition extensionality (literals : list reference) : bool :=
    match literals with
    | [disagree; same] =>
        equation (opposite disagree) (fun of_a of_b =>
        binary T Select of_a (fun a i =>
        binary T Select of_b (fun b j =>
          is_term T Differ [a; b] i && is_term T Differ [a; b] j && equates same a b)))
    | _ => false
    end.
End Shape.
