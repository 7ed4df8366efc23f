(** A meaning with too few interpretations would make the theorem true for the wrong reason. So
    these units, given as the streams of spec/format.md, are shown not to hold. *)

From Proof Require Import Operators Readers.

Definition stream (rows : list (list N)) : list byte :=
  map (fun n => match Byte.of_N n with Some b => b | None => xff end) (concat rows).

Definition does_not_hold (tables items : list (list N)) : Prop :=
  match decode_unit 1 1 (PackedUnit [] (stream tables) (stream items)) with
  | Some u => ~ holds u
  | None => False
  end.

(** The items of a unit with one goal, which is the reference with this code. *)
Definition prove (code : N) : list (list N) := [[1]; [1; 2 * code; 0; 0; 0]].

Definition singletons : universe := {| carrier _ := unit; inhabitant _ := tt |}.
Definition pairs : universe := {| carrier _ := bool; inhabitant _ := true |}.

(** Every symbol is the identity array. The open choices are 7, or the place of the measure. *)
Definition sample (U : universe) : interpretation U := {|
  function _ _ := Value (Array 2 Int Int) (fun i => i);
  div_by_zero _ := 7%Z;
  mod_by_zero _ := 7%Z;
  proposed_index _ _ := Value Int 7%Z;
  proposed_witnesses _ _ measure _ _ := Value Int (Z.of_N (place measure))
|}.

(** Leaves [Goal], which says that the first item is true in [sample U]. *)
Ltac refute_in U Goal :=
  unfold does_not_hold;
  let decoded := fresh in
  set (decoded := decode_unit _ _ _); vm_compute in decoded; subst decoded;
  let Holds := fresh in
  intro Holds; pose proof (Holds U (sample U) [] _ _ eq_refl (fun _ => False_ind _)) as Goal;
  clear Holds; apply (f_equal truth) in Goal; cbv - [decide lawful is_least] in Goal.

Example falsehood : does_not_hold [[0]; [0]; [0]; [0]] (prove 1).
Proof. refute_in singletons Goal. discriminate. Qed.

Example assumed_too_late :
  does_not_hold [[0]; [0]; [0]; [0]]
    [[2];
     [1; 2; 0; 0; 0];                 (* prove false *)
     [0; 0]].                         (* assume false *)
Proof. refute_in singletons Goal. discriminate. Qed.

Definition all_are_equal : list (list N) :=
  [[1]; [0; 0];                       (* a named sort *)
   [1]; [2; 2; 2];                    (* a scope of two such variables *)
   [0];
   [4]; [15; 0; 0]; [15; 0; 1];       (* 1, 2: x, y *)
        [65; 2; 0];                   (* 3: x = y *)
        [16; 0; 0]].                  (* 4: forall x, y *)

Example a_sort_may_have_one_element : does_not_hold all_are_equal (prove 9).
Proof.
  refute_in singletons Goal. rewrite (proj2 (decide_true _)) in Goal; [discriminate|].
  intro y. apply decide_true. f_equal.
  assert (Unique : forall a b : unit, a = b) by now intros [] [].
  apply Unique.
Qed.

Example a_sort_may_have_two_elements : does_not_hold all_are_equal (prove 8).
Proof.
  refute_in pairs Goal. rewrite decide_true in Goal.
  specialize (Goal (fun position => @Value pairs (Named 2) (position =? 0))).
  now apply decide_true, value_injective in Goal.
Qed.

(** The goal denies that an array is the identity. It would hold if arrays were finite maps. *)
Example an_array_may_have_infinitely_many_values :
  does_not_hold
    [[1]; [1; 1; 1];                  (* Array(Int, Int) *)
     [1]; [1; 1];                     (* a scope of one integer *)
     [1]; [0; 0; 2];                  (* a constant of the array sort *)
     [5]; [14; 0]; [15; 0; 0];        (* 1, 2: a, i *)
          [74; 2; 0];                 (* 3: select(a, i) *)
          [65; 0; 2];                 (* 4: select(a, i) = i *)
          [16; 0; 0]]                 (* 5: forall i *)
    (prove 11).
Proof.
  refute_in singletons Goal. rewrite (proj2 (decide_true _)) in Goal; [discriminate|].
  intro y. now apply decide_true.
Qed.

Example a_zero_divisor_may_give_any_quotient :
  does_not_hold
    [[0]; [0]; [0];
     [4]; [3; 0]; [3; 2];             (* 1, 2: 0, 1 *)
          [71; 0; 2];                 (* 3: div(1, 0) *)
          [65; 0; 4]]                 (* 4: div(1, 0) = 0 *)
    (prove 8).
Proof. refute_in singletons Goal. now apply decide_true, value_injective in Goal. Qed.

Example a_zero_divisor_may_give_any_remainder :
  does_not_hold
    [[0]; [0]; [0];
     [4]; [3; 0]; [3; 2];             (* 1, 2: 0, 1 *)
          [72; 0; 2];                 (* 3: mod(1, 0) *)
          [73; 0; 2]]                 (* 4: mod(1, 0) <= 1 *)
    (prove 8).
Proof. refute_in singletons Goal. discriminate. Qed.

Example equal_arrays_may_differ_anywhere :
  does_not_hold
    [[1]; [1; 1; 1];                  (* Array(Int, Int) *)
     [0];
     [1]; [0; 0; 2];                  (* a constant of the array sort *)
     [4]; [14; 0];                    (* 1: a *)
          [77; 0; 0];                 (* 2: differ(a, a) *)
          [3; 0];                     (* 3: 0 *)
          [65; 2; 0]]                 (* 4: differ(a, a) = 0 *)
    (prove 8).
Proof.
  refute_in singletons Goal. rewrite lawful_keeps in Goal by tauto.
  now apply decide_true, value_injective in Goal.
Qed.

Example witnesses_that_look_alike_may_differ :
  does_not_hold
    [[0];
     [1]; [1; 1];                     (* a scope of one integer *)
     [0];
     [5]; [3; 0]; [17; 0; 2; 0; 0];   (* 1, 2: 0, witness[true, 0] *)
          [3; 0]; [17; 0; 6; 0; 0];   (* 3, 4: the same again *)
          [65; 4; 0]]                 (* 5: the witnesses are equal *)
    (prove 10).
Proof.
  refute_in singletons Goal. rewrite !lawful_keeps in Goal by (intro; discriminate).
  now apply decide_true, value_injective in Goal.
Qed.
