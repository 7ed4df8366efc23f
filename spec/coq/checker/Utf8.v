(** Well-formed UTF-8, by the table in section 4 of RFC 3629. *)

From Trusted Require Import Reader.

Definition between (low high : N) (b : byte) : bool :=
  (low <=? Byte.to_N b) && (Byte.to_N b <=? high).

Definition is_tail : byte -> bool := between 0x80 0xBF.

(** The narrower ranges rule out overlong forms, surrogates and values above U+10FFFF. *)
Definition may_follow (first : byte) : byte -> bool :=
  match first with
  | xe0 => between 0xA0 0xBF
  | xed => between 0x80 0x9F
  | xf0 => between 0x90 0xBF
  | xf4 => between 0x80 0x8F
  | _ => is_tail
  end.

Fixpoint is_utf8 (text : list byte) : bool :=
  match text with
  | [] => true
  | a :: rest =>
      if between 0 0x7F a then is_utf8 rest
      else if between 0xC2 0xDF a then
        match rest with b :: rest => is_tail b && is_utf8 rest | _ => false end
      else if between 0xE0 0xEF a then
        match rest with
        | b :: c :: rest => may_follow a b && is_tail c && is_utf8 rest
        | _ => false
        end
      else if between 0xF0 0xF4 a then
        match rest with
        | b :: c :: d :: rest => may_follow a b && is_tail c && is_tail d && is_utf8 rest
        | _ => false
        end
      else false
  end.
