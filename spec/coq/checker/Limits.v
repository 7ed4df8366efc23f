(** "Limits" in spec/format.md. They bear on no theorem. *)

From Checker Require Export Result.

Definition most_file_bytes : N := 2 ^ 30.
Definition most_bits : N := 8192.
Definition most_factors : N := 64.
Definition most_monomials : N := 4096.
Definition work_per_byte : N := 1024.
Definition work_per_stored_literal : N := 64.

(** What a unit may still spend. A rule that accepts gives back what is left. *)
Definition work : Set := N.

Definition spend (amount : N) (budget : work) : result work :=
  ensure amount <=? budget else TooMuchWork in Ok (budget - amount).

Definition bits (n : Z) : N := N.size (Z.abs_N n).

Definition words (n : Z) : N := N.succ (N.shiftr (bits n) 6).
