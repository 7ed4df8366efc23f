(** What the verdict "valid" promises. *)

From Trusted Require Export Claim Streams Meaning.

Definition decode_unit (name_count source_count : N) (u : packed_unit) : option statement_unit :=
  let? T := whole (read_tables name_count initial_tables) (tables_stream u) in
  let? items := whole (read_items name_count source_count T) (items_stream u) in
  Some {| unit_tables := T; unit_items := items |}.

(** The statement in the bytes of a claim. No proof has a say in it. *)
Definition statement (claim_bytes : list byte) : option (list statement_unit) :=
  let? c := whole read_claim claim_bytes in
  map_all (decode_unit (count (names c)) (count (sources c))) (packed_units c).

(** The file holds a claim with this digest, and every unit of its statement holds. *)
Definition guarantee (hash : list byte -> list byte) (file digest : list byte) : Prop :=
  exists claim_bytes proofs units,
    file = preamble ++ claim_bytes ++ proofs /\
    hash claim_bytes = digest /\
    statement claim_bytes = Some units /\
    forall u, In u units -> holds u.
