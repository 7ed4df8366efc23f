(** The words and exit status for each verdict, as pascheck has them. *)

From Coq Require Import Ascii String DecimalString.
From Checker Require Import Certificate.

Local Open Scope string_scope.

Definition decimal (n : N) : string := NilZero.string_of_uint (N.to_uint n).

Definition hex_digit (n : N) : string := substring (N.to_nat n) 1 "0123456789abcdef".

Definition hex (b : byte) : string :=
  hex_digit (Byte.to_N b / 16) ++ hex_digit (Byte.to_N b mod 16).

Definition digest_line (digest : list byte) : string :=
  String "010"%char "  statement " ++ String.concat "" (map hex digest).

Definition location_text (here : location) : string :=
  match here with
  | InUnit n => "unit " ++ decimal n ++ ": "
  | InItem n => "item " ++ decimal n ++ ": "
  | InStep n => "step " ++ decimal n ++ ": "
  end.

Definition reason_text (why : reason) : string :=
  match why with
  | WrongDigest => "a source does not have its digest"
  | StepRefused => "the rule refuses the step"
  | NotEstablished => "the steps do not establish the goal"
  | NotACertificate => "this is not a certificate of version 1"
  | BadClaim => "the claim's CBOR is malformed or cut short"
  | BadProofList => "the claim is not followed by exactly one proof for each unit"
  | BadText => "text is not UTF-8"
  | BadDigestLength => "a digest is not 32 bytes long"
  | BadAnnotation => "an annotation names no source"
  | BadStatement => "the statement's tables or items are malformed"
  | BadProofTables => "the proof's tables are malformed"
  | BadGoals => "the proof's steps are malformed"
  | FileTooLarge => "the file is larger than 1 GiB"
  | NumberTooWide => "a number is too wide"
  | DegreeTooHigh => "a monomial's degree is too high"
  | TooManyMonomials => "there are too many monomials"
  | TooMuchWork => "the unit needs too much work for its size"
  end.

Definition valid_summary (goals : N) : string :=
  "valid: " ++ decimal goals ++ " of " ++ decimal goals ++ " goals proved".

Definition incomplete_summary (goals open : N) : string :=
  "incomplete: " ++ decimal open ++ " of " ++ decimal goals ++ " goals open".

Inductive status : Set := ExitZero | ExitOne | ExitTwo.

Definition describe (v : verdict) : status * string :=
  match v with
  | Valid digest goals => (ExitZero, valid_summary goals ++ digest_line digest)
  | Incomplete digest goals open => (ExitOne, incomplete_summary goals open ++ digest_line digest)
  | Refused at_locations why =>
      let detail := String.concat "" (map location_text at_locations) ++ reason_text why in
      match why with
      | WrongDigest | StepRefused | NotEstablished => (ExitOne, "invalid: " ++ detail)
      | _ => (ExitTwo, "unreadable: " ++ detail)
      end
  end.

Definition report (hash : list byte -> list byte) (file : list byte) : status * string :=
  describe (check hash file).
