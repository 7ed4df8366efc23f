(** The CBOR of a claim. See "Envelope" in spec/format.md. *)

From Trusted Require Export Reader.

Definition big_endian (width : N) (least : N) : reader N :=
  let* n := times width (fun high => let* low := one_byte in yield (256 * high + low)) 0 in
  require least <=? n in yield n.

(** The shortest head of a data item with this major type. *)
Definition item_head (major_type : N) : reader N :=
  let* initial := one_byte in
  require N.shiftr initial 5 =? major_type in
  let small := N.land initial 31 in
  if small <? 24 then yield small
  else if small =? 24 then big_endian 1 24
  else if small =? 25 then big_endian 2 256
  else if small =? 26 then big_endian 4 65536
  else refuse.

Definition uint : reader N := item_head 0.
Definition bstr : reader (list byte) := let* n := item_head 2 in repeated n raw_byte.
Definition tstr : reader (list byte) := let* n := item_head 3 in repeated n raw_byte.
Definition array {A} (one : reader A) : reader (list A) := let* n := item_head 4 in repeated n one.

Definition fields {A} (wanted : N) (all : reader A) : reader A :=
  let* n := item_head 4 in require n =? wanted in all.

Record source : Set :=
  Source { role : list byte; file_name : list byte; sha256 : list byte; content : list byte }.

Record packed_unit : Set :=
  PackedUnit { unit_name : list byte; tables_stream : list byte; items_stream : list byte }.

Record claim : Set := Claim {
  generator : list byte;
  language : list byte;
  options : list (list byte * list byte);
  sources : list source;
  annotations : list (N * list byte);
  names : list (list byte);
  packed_units : list packed_unit
}.

Definition read_option : reader (list byte * list byte) :=
  fields 2 (let* name := tstr in let* setting := tstr in yield (name, setting)).

Definition read_source : reader source :=
  fields 4 (
    let* role := tstr in
    let* name := tstr in
    let* digest := bstr in
    let* content := bstr in
    yield (Source role name digest content)).

Definition read_annotation : reader (N * list byte) :=
  fields 4 (
    let* source := uint in
    let* _line := uint in
    let* _column := uint in
    let* text := tstr in
    yield (source, text)).

Definition read_packed_unit : reader packed_unit :=
  fields 3 (
    let* name := tstr in
    let* tables := bstr in
    let* items := bstr in
    yield (PackedUnit name tables items)).

Definition read_claim : reader claim :=
  fields 7 (
    let* generator := tstr in
    let* language := tstr in
    let* options := array read_option in
    let* sources := array read_source in
    let* annotations := array read_annotation in
    let* names := array tstr in
    let* units := array read_packed_unit in
    yield (Claim generator language options sources annotations names units)).

(** The bytes before the claim: the head of an array of four, "pcert" and 1. *)
Definition preamble : list byte := [x84; x65; x70; x63; x65; x72; x74; x01].
