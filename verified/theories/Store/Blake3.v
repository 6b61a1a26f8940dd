(** BLAKE3, with no key and 32 bytes of output. It only finds damage: no proof rests on it. *)

From Coq Require Import List Uint63.
From Glassbox Require Import Bytes.
Import ListNotations.
Local Open Scope uint63_scope.

(** Words have 32 bits. *)
Inductive words8 := Words8 (w0 w1 w2 w3 w4 w5 w6 w7 : int).
Inductive words16 := Words16 (w0 w1 w2 w3 w4 w5 w6 w7 w8 w9 w10 w11 w12 w13 w14 w15 : int).

Definition word (x : int) : int := x land 0xFFFFFFFF.

Definition rotate_right (x count : int) : int := (x >> count) lor word (x << (32 - count)).

(** Mixes [x] and [y] into four words of the state, and goes on with the new ones. *)
Definition mix (a b c d x y : int) (continue : int -> int -> int -> int -> words16) : words16 :=
  let a := word (a + b + x) in
  let d := rotate_right (d lxor a) 16 in
  let c := word (c + d) in
  let b := rotate_right (b lxor c) 12 in
  let a := word (a + b + y) in
  let d := rotate_right (d lxor a) 8 in
  let c := word (c + d) in
  let b := rotate_right (b lxor c) 7 in
  continue a b c d.

(** The columns, then the diagonals. [mix] is unfolded here, so that the extracted code makes no closures. *)
Definition round (state message : words16) : words16 := Eval cbv beta delta [mix] in
  let '(Words16 v0 v1 v2 v3 v4 v5 v6 v7 v8 v9 v10 v11 v12 v13 v14 v15) := state in
  let '(Words16 m0 m1 m2 m3 m4 m5 m6 m7 m8 m9 m10 m11 m12 m13 m14 m15) := message in
  mix v0 v4 v8 v12 m0 m1 (fun v0 v4 v8 v12 =>
  mix v1 v5 v9 v13 m2 m3 (fun v1 v5 v9 v13 =>
  mix v2 v6 v10 v14 m4 m5 (fun v2 v6 v10 v14 =>
  mix v3 v7 v11 v15 m6 m7 (fun v3 v7 v11 v15 =>
  mix v0 v5 v10 v15 m8 m9 (fun v0 v5 v10 v15 =>
  mix v1 v6 v11 v12 m10 m11 (fun v1 v6 v11 v12 =>
  mix v2 v7 v8 v13 m12 m13 (fun v2 v7 v8 v13 =>
  mix v3 v4 v9 v14 m14 m15 (fun v3 v4 v9 v14 =>
  Words16 v0 v1 v2 v3 v4 v5 v6 v7 v8 v9 v10 v11 v12 v13 v14 v15)))))))).

Definition permute (message : words16) : words16 :=
  let '(Words16 m0 m1 m2 m3 m4 m5 m6 m7 m8 m9 m10 m11 m12 m13 m14 m15) := message in
  Words16 m2 m6 m3 m10 m7 m0 m4 m13 m1 m11 m12 m5 m9 m14 m15 m8.

Fixpoint rounds (count : nat) (state message : words16) : words16 :=
  match count with
  | O => state
  | S count => rounds count (round state message) (permute message)
  end.

Definition initial : words8 :=
  Words8 0x6A09E667 0xBB67AE85 0x3C6EF372 0xA54FF53A 0x510E527F 0x9B05688C 0x1F83D9AB 0x5BE0CD19.

Definition compress (chain : words8) (message : words16) (counter length flags : int) : words8 :=
  let '(Words8 h0 h1 h2 h3 h4 h5 h6 h7) := chain in
  let '(Words8 i0 i1 i2 i3 _ _ _ _) := initial in
  let state := Words16 h0 h1 h2 h3 h4 h5 h6 h7 i0 i1 i2 i3 (word counter) (counter >> 32) length flags in
  let '(Words16 v0 v1 v2 v3 v4 v5 v6 v7 v8 v9 v10 v11 v12 v13 v14 v15) := rounds 7 state message in
  Words8 (v0 lxor v8) (v1 lxor v9) (v2 lxor v10) (v3 lxor v11) (v4 lxor v12) (v5 lxor v13) (v6 lxor v14) (v7 lxor v15).

Definition chunk_start := 1.
Definition chunk_end := 2.
Definition parent := 4.
Definition root := 8.

(** Past the end, bytes are 0. *)
Definition padded (input : bytes) (position : int) : int :=
  if position <? byte_count input then byte_at input position else 0.

Definition word_at (input : bytes) (position : int) : int :=
  padded input position
  lor (padded input (position + 1) << 8)
  lor (padded input (position + 2) << 16)
  lor (padded input (position + 3) << 24).

Definition block_at (input : bytes) (start : int) : words16 :=
  let w offset := word_at input (start + offset) in
  Words16 (w 0) (w 4) (w 8) (w 12) (w 16) (w 20) (w 24) (w 28) (w 32) (w 36) (w 40) (w 44) (w 48) (w 52) (w 56) (w 60).

(** The rest of a chunk, from the block at [start] up to [stop]. Its last block has [last_flags] too. *)
Fixpoint chunk (blocks : nat) (input : bytes) (start stop : int) (chain : words8) (last_flags : int) : words8 :=
  let flags := if start land 1023 =? 0 then chunk_start else 0 in
  let block := block_at input start in
  let counter := start >> 10 in
  match blocks with
  | O => chain
  | S blocks =>
      if stop - start <=? 64 then compress chain block counter (stop - start) (flags lor chunk_end lor last_flags)
      else chunk blocks input (start + 64) stop (compress chain block counter 64 flags) last_flags
  end.

(** The left side of a tree has the greatest power of two of bytes that leaves some for the right. *)
Fixpoint tree (height : nat) (input : bytes) (start stop flags : int) : words8 :=
  match height with
  | O => initial
  | S height =>
      if stop - start <=? 1024 then chunk 16 input start stop initial flags
      else
        let middle := start + (1 << (62 - head0 (stop - start - 1))) in
        let '(Words8 l0 l1 l2 l3 l4 l5 l6 l7) := tree height input start middle 0 in
        let '(Words8 r0 r1 r2 r3 r4 r5 r6 r7) := tree height input middle stop 0 in
        compress initial (Words16 l0 l1 l2 l3 l4 l5 l6 l7 r0 r1 r2 r3 r4 r5 r6 r7) 0 64 (parent lor flags)
  end.

Definition bytes_of_word (w : int) : list int := map (fun shift => (w >> shift) land 255) [0; 8; 16; 24].

Definition blake3 (input : bytes) : list int :=
  let '(Words8 h0 h1 h2 h3 h4 h5 h6 h7) := tree 64 input 0 (byte_count input) root in
  flat_map bytes_of_word [h0; h1; h2; h3; h4; h5; h6; h7].
