(** The encoding that all objects are built from: see "Bytes" in docs/format.md. Each parser takes only the one
    canonical spelling of what it gives. *)

From Coq Require Import Uint63.
From Glassbox Require Import Spec Result Bytes Loop.
Local Open Scope uint63_scope.

(** From a position in some bytes, it gives an answer and the position after it. *)
Definition parser (A : Type) := bytes -> int -> result (A * int).

Definition give {A} (answer : A) : parser A := fun _ at_ => Ok (answer, at_).

Definition lift {A} (outcome : result A) : parser A := fun _ at_ => do answer <- outcome; Ok (answer, at_).

Definition malformed {A} (reason : string) : parser A := fun _ _ => Refused reason.
Arguments malformed {A} reason%string.

Definition followed_by {A B} (first : parser A) (rest : A -> parser B) : parser B := fun input at_ =>
  do (answer, next) <- first input at_;
  rest answer input next.

Notation "'read' x <- first ; rest" := (followed_by first (fun x => rest))
  (at level 200, x pattern, first at level 100, rest at level 200, right associativity).

Definition mapped {A B} (f : A -> B) (item : parser A) : parser B := read x <- item; give (f x).

Definition both {A B} (first : parser A) (second : parser B) : parser (A * B) :=
  read a <- first; read b <- second; give (a, b).

Definition not_canonical {A} : parser A := malformed "it is not in canonical form".

(** Repeats a step until it stops. *)
Definition until {State A} (step : State -> parser (turn State A)) (start : State) : parser A := fun input at_ =>
  let body '(state, at_) :=
    match step state input at_ with
    | Ok (Continue state, next) => Continue (state, next)
    | Ok (Stop answer, next) => Stop (Ok (answer, next))
    | Refused reason => Stop (Refused reason)
    | Limit reason => Stop (Limit reason)
    end in
  match loop body (start, at_) with
  | Some outcome => outcome
  | None => Limit "an object is too long"
  end.

(** ** Numbers *)

Definition byte : parser int := fun input at_ =>
  if at_ <? byte_count input then Ok (byte_at input at_, at_ + 1) else Refused "it is cut short".

(** As [Uint63.to_Z], but it stops at the highest bit. *)
Fixpoint natural_bits (bits : nat) (number : int) : N :=
  match bits with
  | O => 0%N
  | S bits =>
      if number =? 0 then 0%N
      else let half := natural_bits bits (number >> 1) in
           if number land 1 =? 0 then (half + half)%N else N.succ (half + half)
  end.

Definition natural (number : int) : N := natural_bits 63 number.

(** The tag of a choice. *)
Definition tag : parser nat := mapped (fun code => N.to_nat (natural code)) byte.

Definition no_such (choice : string) {A} : parser A := malformed ("a tag is no kind of " ++ choice).
Arguments no_such choice%string {A}.

Definition boolean : parser bool :=
  read code <- byte;
  if code <=? 1 then give (code =? 1) else not_canonical.

(** LEB128, whose last byte is not 0 unless it is the only one. *)
Fixpoint leb128 (room : nat) (shift lower : int) : parser int :=
  match room with
  | O => malformed "a number is too large"
  | S room =>
      read code <- byte;
      let number := lower lor ((code land 127) << shift) in
      if 128 <=? code then leb128 room (shift + 7) number
      else if (code =? 0) && (0 <? shift) then not_canonical
      else give number
  end.

Definition u64 : parser int := leb128 9 0 0.

Definition u32 : parser int :=
  read number <- u64;
  if number <=? 0xFFFFFFFF then give number else malformed "a number is too large".

Definition index : parser N := mapped natural u32.

(** ** Sequences *)

(** A count, then the items. Each takes a byte at least, so a false count soon meets the end. *)
Definition many {A} (item : parser A) : parser (list A) :=
  read count <- u64;
  until (fun '(left_over, items) =>
           if left_over =? 0 then give (Stop (rev' items))
           else read next <- item; give (Continue (left_over - 1, next :: items)))
        (count, []).

Definition optional {A} (item : parser A) : parser (option A) :=
  read is_there <- boolean;
  if is_there then mapped Some item else give None.

Definition raw (count : int) : parser bytes := fun input at_ =>
  if count <=? byte_count input - at_ then Ok (slice input at_ count, at_ + count) else Refused "it is cut short".

Definition counted : parser bytes := read count <- u64; raw count.

(** An item, and the bytes that it was read from. *)
Definition spelled {A} (item : parser A) : parser (A * bytes) := fun input at_ =>
  do (answer, next) <- item input at_;
  Ok (answer, slice input at_ (next - at_), next).

Definition character (code : int) : ascii :=
  let bit mask := negb (code land mask =? 0) in
  Ascii (bit 1) (bit 2) (bit 4) (bit 8) (bit 16) (bit 32) (bit 64) (bit 128).

(** Combines the bytes, from the last to the first. *)
Definition fold_bytes {A} (f : int -> A -> A) (input : bytes) (start : A) : A :=
  fold_range 0 (byte_count input) (fun done => f (byte_at input (byte_count input - 1 - done))) start.

Definition string_of (input : bytes) : string := fold_bytes (fun code => String (character code)) input EmptyString.

Definition text : parser string := mapped string_of counted.

(** ** Addresses and integers *)

Definition address_of (codes : list int) : address :=
  fold_left (fun higher code => N.shiftl higher 8 + natural code)%N codes 0%N.

Definition stored_address : parser address := mapped (fun input => address_of (fold_bytes cons input [])) (raw 32).

(** The number that some bytes spell, lowest first. Halving keeps it from taking quadratic time. *)
Fixpoint unsigned (depth : nat) (input : bytes) (start count : int) : N :=
  match depth with
  | O => 0%N
  | S depth =>
      if count =? 1 then natural (byte_at input start)
      else let half := count >> 1 in
           let higher := unsigned depth input (start + half) (count - half) in
           (unsigned depth input start half + N.shiftl higher (natural (half << 3)))%N
  end.

(** Two's complement. The last byte must do more than repeat the sign. *)
Definition integer_within (most_bytes : int) : parser Z :=
  read input <- counted;
  let count := byte_count input in
  let last := byte_at input (count - 1) in
  let sign_before := if byte_at input (count - 2) <? 128 then 0 else 255 in
  if (count =? 0) || ((1 <? count) && (last =? sign_before)) then not_canonical
  else if most_bytes <? count then lift (Limit "a number in it has too many bits")
  else let number := Z.of_N (unsigned 64 input 0 count) in
       let bits := Z.of_N (natural (count << 3)) in
       if last <? 128 then give number else give (number - Z.shiftl 1 bits)%Z.

(** It takes 2^21 bits and a sign. *)
Definition stored_integer : parser Z := integer_within 0x40001.

(** ** Objects *)

(** An object is the word [glassbox], a version, a letter for its kind, and its content. The version is the earliest
    that can hold the content. *)
Definition decode {A} (kind : ascii) (content : parser A) (needs_format_2 : A -> bool) (input : bytes) : result A :=
  let whole :=
    read magic <- mapped string_of (raw 8);
    read version <- byte;
    read letter <- mapped character byte;
    if negb (magic =? "glassbox")%string then malformed "it is not a glassbox object"
    else if negb ((version =? 1) || (version =? 2)) then malformed "it has a format that this release does not read"
    else if negb (letter =? kind)%char then malformed "it is another kind of object"
    else read answer <- content;
         if version =? (if needs_format_2 answer then 2 else 1) then give answer else not_canonical in
  do (answer, stop) <- whole input 0;
  if stop =? byte_count input then Ok answer else Refused "it has bytes after its end".
