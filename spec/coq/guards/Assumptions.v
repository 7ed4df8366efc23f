(** Writes out what the theorems and guards rest on, for the Makefile to check. *)

From Proof Require Import Soundness.
From Guards Require Import FalseStatements RealCertificate.

Definition theorems := (valid_is_true, success_is_true, one_claim_in_a_file).

Definition false_statements :=
  (falsehood, assumed_too_late, a_sort_may_have_one_element, a_sort_may_have_two_elements,
   an_array_may_have_infinitely_many_values, a_zero_divisor_may_give_any_quotient,
   a_zero_divisor_may_give_any_remainder, equal_arrays_may_differ_anywhere,
   witnesses_that_look_alike_may_differ).

Definition proved := (theorems, false_statements).

Redirect "theorems" Print Assumptions proved.
Redirect "evaluation" Print Assumptions archived_is_valid.
