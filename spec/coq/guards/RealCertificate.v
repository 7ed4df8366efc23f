(** A checker that accepted nothing would be sound too. This one accepts a certificate that pasver
    wrote, by Coq's own evaluation. The Makefile writes Archived.v from it. *)

From Checker Require Import Certificate Sha256.
From Guards Require Import Archived.
From Proof Require Import Soundness.

Example archived_is_valid :
  exists digest goals, check sha256_of archived = Valid digest (N.pos goals).
Proof. do 2 eexists. vm_compute. reflexivity. Qed.

Example archived_is_true : exists digest, guarantee sha256_of archived digest.
Proof. destruct archived_is_valid as (digest & goals & Checked). eauto using valid_is_true. Qed.
