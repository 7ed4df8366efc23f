(** Writes verified.ml. Numbers, bytes and maps stay the data types that the proof is about. *)

From Coq Require Import Extraction ExtrOcamlBasic PrimInt63.
From Trusted Require Import Reader.
From Checker Require Import Result Sha256.
From Command Require Import Report.

(** Only SHA-256 uses these. They are OCaml's own integers, which have 63 bits too. *)
Extract Inlined Constant int => "int".
Extract Inlined Constant PrimInt63.add => "(+)".
Extract Inlined Constant PrimInt63.sub => "(-)".
Extract Inlined Constant PrimInt63.land => "(land)".
Extract Inlined Constant PrimInt63.lor => "(lor)".
Extract Inlined Constant PrimInt63.lxor => "(lxor)".
Extract Inlined Constant PrimInt63.lsl => "(lsl)".
Extract Inlined Constant PrimInt63.lsr => "(lsr)".
Extract Inlined Constant PrimInt63.eqb => "(=)".

(** For speed alone. *)
Extraction Inline bind yield refuse or_refuse raw_byte one_byte or_fail.

Definition run (file : list byte) : status * list byte :=
  let (exit, text) := report sha256_of file in (exit, String.list_byte_of_string text).

(** In numerical order. The driver converts between characters and bytes with this. *)
Definition all_bytes : option (list byte) := map_all Byte.of_nat (seq 0 256).

Extraction "verified.ml" run all_bytes.
