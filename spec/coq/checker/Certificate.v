(** Checking a whole file. Faults are met in the same order as in pascheck, so a file with two
    kinds gets the same verdict from both. *)

From Checker Require Export Unit.
From Checker Require Import Utf8.

Inductive verdict : Set :=
| Valid (digest : list byte) (goals : N)
| Incomplete (digest : list byte) (goals open : N)
| Refused (at_locations : list location) (why : reason).

Definition same_byte (a b : byte) : bool := Byte.to_N a =? Byte.to_N b.

Definition read_preamble : reader unit :=
  let* found := repeated (count preamble) raw_byte in
  require pairwise same_byte found preamble in yield tt.

Definition read_proof : reader packed_proof :=
  fields 2 (let* tables := bstr in let* goals := bstr in yield (PackedProof tables goals)).

(** The bytes of [input] before its suffix [rest]. *)
Definition before (rest input : list byte) : option (list byte) :=
  let? (front, _) := repeated (count input - count rest) raw_byte input in Some front.

Definition has_utf8_texts (c : claim) : bool :=
  is_utf8 (generator c) && is_utf8 (language c)
  && forallb (fun o => is_utf8 (fst o) && is_utf8 (snd o)) (options c)
  && forallb (fun s => is_utf8 (role s) && is_utf8 (file_name s)) (sources c)
  && forallb (fun a => is_utf8 (snd a)) (annotations c)
  && forallb is_utf8 (names c)
  && forallb (fun u => is_utf8 (unit_name u)) (packed_units c).

Fixpoint check_units (name_count source_count number : N) (units : list packed_unit)
    (proofs : list packed_proof) (t : tally) : result tally :=
  match units, proofs with
  | [], [] => Ok t
  | u :: units, p :: proofs =>
      let! t := located (InUnit number) (check_unit name_count source_count u p t) in
      check_units name_count source_count (N.succ number) units proofs t
  | _, _ => fail BadProofList
  end.

Section Certificate.
  (** The theorem holds for any function here. The command passes SHA-256. *)
  Variable hash : list byte -> list byte.

  Definition check_source (s : source) (_ : unit) : result unit :=
    ensure count (sha256 s) =? 32 else BadDigestLength in
    ensure pairwise same_byte (hash (content s)) (sha256 s) else WrongDigest in Ok tt.

  Definition check_claim (c : claim) (proofs : list packed_proof) : result tally :=
    let source_count := count (sources c) in
    ensure count proofs =? count (packed_units c) else BadProofList in
    ensure has_utf8_texts c else BadText in
    let! _ := for_each check_source (sources c) tt in
    ensure forallb (fun a => fst a <? source_count) (annotations c) else BadAnnotation in
    check_units (count (names c)) source_count 1 (packed_units c) proofs (Tally 0 0).

  Definition check_file (file : list byte) : result (list byte * tally) :=
    ensure count file <=? most_file_bytes else FileTooLarge in
    let! (_, from_claim) := or_fail NotACertificate (read_preamble file) in
    let! (c, from_proofs) := or_fail BadClaim (read_claim from_claim) in
    let! claim_bytes := or_fail BadClaim (before from_proofs from_claim) in
    let digest := hash claim_bytes in
    let! proofs := or_fail BadProofList (whole (array read_proof) from_proofs) in
    let! t := check_claim c proofs in
    Ok (digest, t).

  Definition check (file : list byte) : verdict :=
    match check_file file with
    | Ok (digest, Tally goals 0) => Valid digest goals
    | Ok (digest, Tally goals open) => Incomplete digest goals open
    | Fail at_locations why => Refused at_locations why
    end.
End Certificate.
