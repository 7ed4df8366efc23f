(** The theorems. trusted/Guarantee.v defines what they promise. *)

From Coq Require Import String.
From Command Require Import Report.
From Proof Require Import FileSound.

Theorem valid_is_true hash file digest goals :
  check hash file = Valid digest goals -> guarantee hash file digest.
Proof. apply check_sound. Qed.

(** The same for the function that the command runs, and the digest that it prints last. *)
Theorem success_is_true hash file text :
  report hash file = (ExitZero, text) ->
  exists digest summary, text = (summary ++ digest_line digest)%string /\
  guarantee hash file digest.
Proof.
  unfold report. destruct (check hash file) as [digest goals| |? []] eqn:Verdict; try discriminate.
  intros [= <-]. exists digest, (valid_summary goals). eauto using valid_is_true.
Qed.

(** A file splits into a claim and proofs in one way only, so it has only one statement. *)
Theorem one_claim_in_a_file one other proofs other_proofs :
  preamble ++ one ++ proofs = preamble ++ other ++ other_proofs ->
  statement one <> None -> statement other <> None -> one = other.
Proof.
  intros Same%app_inv_head. destruct (statement one) eqn:One, (statement other) eqn:Other; try easy.
  intros _ _. exact (claim_is_determined _ _ _ _ _ _ Same One Other).
Qed.
