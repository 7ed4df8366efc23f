(** SHA-256 (FIPS 180-4). No theorem depends on it: it is tested, not proved.

    It alone uses Coq's machine integers, because it is too slow on binary numbers. *)

From Coq Require Import Uint63.
From Trusted Require Import Reader.

Local Open Scope uint63_scope.

Definition round_constants : list int :=
  [0x428a2f98; 0x71374491; 0xb5c0fbcf; 0xe9b5dba5; 0x3956c25b; 0x59f111f1; 0x923f82a4; 0xab1c5ed5;
   0xd807aa98; 0x12835b01; 0x243185be; 0x550c7dc3; 0x72be5d74; 0x80deb1fe; 0x9bdc06a7; 0xc19bf174;
   0xe49b69c1; 0xefbe4786; 0x0fc19dc6; 0x240ca1cc; 0x2de92c6f; 0x4a7484aa; 0x5cb0a9dc; 0x76f988da;
   0x983e5152; 0xa831c66d; 0xb00327c8; 0xbf597fc7; 0xc6e00bf3; 0xd5a79147; 0x06ca6351; 0x14292967;
   0x27b70a85; 0x2e1b2138; 0x4d2c6dfc; 0x53380d13; 0x650a7354; 0x766a0abb; 0x81c2c92e; 0x92722c85;
   0xa2bfe8a1; 0xa81a664b; 0xc24b8b70; 0xc76c51a3; 0xd192e819; 0xd6990624; 0xf40e3585; 0x106aa070;
   0x19a4c116; 0x1e376c08; 0x2748774c; 0x34b0bcb5; 0x391c0cb3; 0x4ed8aa4a; 0x5b9cca4f; 0x682e6ff3;
   0x748f82ee; 0x78a5636f; 0x84c87814; 0x8cc70208; 0x90befffa; 0xa4506ceb; 0xbef9a3f7; 0xc67178f2].

Inductive registers : Set := Registers (a b c d e f g h : int).

Definition initial_registers : registers :=
  Registers 0x6a09e667 0xbb67ae85 0x3c6ef372 0xa54ff53a
            0x510e527f 0x9b05688c 0x1f83d9ab 0x5be0cd19.

Definition word (x : int) : int := x land 0xffffffff.

(** Leaves bits above the word's 32, which [word] clears after the next sum. *)
Definition rotate (x n : int) : int := (x >> n) lor (x << (32 - n)).

Definition round (r : registers) (constant scheduled : int) : registers :=
  let (a, b, c, d, e, f, g, h) := r in
  let choice := g lxor (e land (f lxor g)) in
  let majority := (a land b) lxor (c land (a lxor b)) in
  let t1 := h + (rotate e 6 lxor rotate e 11 lxor rotate e 25) + choice + constant + scheduled in
  let t2 := (rotate a 2 lxor rotate a 13 lxor rotate a 22) + majority in
  Registers (word (t1 + t2)) a b c (word (d + t1)) e f g.

(** Extends the schedule, which lists its latest word first. *)
Fixpoint schedule (more : nat) (w : list int) : list int :=
  match more, w with
  | S more,
    _ :: w2 :: _ :: _ :: _ :: _ :: w7 :: _ :: _ :: _ :: _ :: _ :: _ :: _ :: w15 :: w16 :: _ =>
      let s0 := rotate w15 7 lxor rotate w15 18 lxor (w15 >> 3) in
      let s1 := rotate w2 17 lxor rotate w2 19 lxor (w2 >> 10) in
      schedule more (word (s1 + w7 + s0 + w16) :: w)
  | _, _ => w
  end.

Fixpoint rounds (r : registers) (constants scheduled : list int) : registers :=
  match constants, scheduled with
  | k :: constants, w :: scheduled => rounds (round r k w) constants scheduled
  | _, _ => r
  end.

Definition compress (r : registers) (block_backwards : list int) : registers :=
  let (a, b, c, d, e, f, g, h) := r in
  let (a', b', c', d', e', f', g', h') :=
    rounds r round_constants (rev' (schedule 48 block_backwards)) in
  Registers (word (a + a')) (word (b + b')) (word (c + c')) (word (d + d'))
            (word (e + e')) (word (f + f')) (word (g + g')) (word (h + h')).

Definition bit (is_set : bool) (weight : int) : int := if is_set then weight else 0.

Definition int_of_byte (b : byte) : int :=
  let '(b0, (b1, (b2, (b3, (b4, (b5, (b6, b7))))))) := Byte.to_bits b in
  bit b0 1 + bit b1 2 + bit b2 4 + bit b3 8 + bit b4 16 + bit b5 32 + bit b6 64 + bit b7 128.

Definition low_byte (x : int) : byte :=
  let has weight := x land weight =? weight in
  Byte.of_bits (has 1, (has 2, (has 4, (has 8, (has 16, (has 32, (has 64, has 128))))))).

Definition bytes_of_word (x : int) : list byte := map (fun n => low_byte (x >> n)) [24; 16; 8; 0].

Record hashing : Set :=
  Hashing { chained : registers; block : list int; last_bytes : int; byte_count : int }.

Definition absorb (state : hashing) (b : byte) : hashing :=
  let (r, block, last_bytes, n) := state in
  let last_bytes := word (last_bytes << 8) + int_of_byte b in
  let n := n + 1 in
  if n land 63 =? 0 then Hashing (compress r (last_bytes :: block)) [] 0 n
  else if n land 3 =? 0 then Hashing r (last_bytes :: block) 0 n
  else Hashing r block last_bytes n.

Fixpoint pad_with_zeros (most : nat) (state : hashing) : hashing :=
  match most with
  | S most =>
      if byte_count state land 63 =? 56 then state else pad_with_zeros most (absorb state x00)
  | O => state
  end.

Definition sha256_of (message : list byte) : list byte :=
  let state := fold_left absorb message (Hashing initial_registers [] 0 0) in
  let bit_count := byte_count state << 3 in
  let length_field := bytes_of_word (bit_count >> 32) ++ bytes_of_word bit_count in
  let padded := fold_left absorb length_field (pad_with_zeros 63 (absorb state x80)) in
  let (a, b, c, d, e, f, g, h) := chained padded in
  flat_map bytes_of_word [a; b; c; d; e; f; g; h].
