(** Symbolic integers, and the circuits that add and compare them. WordSound.v proves what each one means. *)

From Coq Require Import ZArith List Bool Uint63.
From Glassbox Require Export Binary.
From Glassbox Require Import Graph.
Import ListNotations.
Local Open Scope Z_scope.

(** The bits are in two's complement, lowest first, and the last repeats for ever. No bits at all count as 0. *)
Record word := { bits : list lit; low : Z; high : Z }.

(** The bits have the value [z], which is within the bounds. *)
Definition represents (v : valuation) (x : word) (z : Z) : Prop :=
  signed (lit_value v) (bits x) = z /\ low x <= z <= high x.

Fixpoint same_bits (xs ys : list lit) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => (x =? y)%uint63 && same_bits xs ys
  | _, _ => false
  end.

Definition word_eqb (x y : word) : bool := same_bits (bits x) (bits y) && (low x =? low y) && (high x =? high y).

Definition lowest (xs : list lit) : lit := hd lit_false xs.

(** The bit at any position. A negative one counts as 0. *)
Definition word_bit (x : word) (position : Z) : lit := lowest (skip_bits position (bits x)).

(** * Words from bits

    Bits are made from the lowest up, so a list of those [made] so far has the highest first. *)

Fixpoint drop_repeats (made : list lit) : list lit :=
  match made with
  | sign :: (below :: _) as rest => if (sign =? below)%uint63 then drop_repeats rest else made
  | _ => made
  end.

Definition must_hold (l : lit) : bool := (l =? lit_true)%uint63.
Definition may_hold (l : lit) : bool := negb (l =? lit_false)%uint63.

(** The value is least with the sign set and the other bits clear, as far as they are not constants. It is greatest
    the other way round. *)
Definition from_made (made : list lit) : word :=
  match drop_repeats made with
  | [] => {| bits := []; low := 0; high := 0 |}
  | sign :: lower =>
      let xs := rev_append lower [sign] in
      {| bits := xs; low := extreme must_hold may_hold xs sign; high := extreme may_hold must_hold xs sign |}
  end.

Definition from_bits (xs : list lit) : word := from_made (rev_append xs []).

Definition word_constant (z : Z) : word :=
  {| bits := digits lit_of_bool (Z.to_pos (bit_length z + 1)) z []; low := z; high := z |}.

(** * Words within an interval *)

(** The sign, if all values from [least] to [most] have the same. *)
Definition known_sign (least most : Z) : option lit :=
  if most <? 0 then Some lit_true else if least <? 0 then None else Some lit_false.

(** How many of the lowest bits must be made. All above them repeat the sign. *)
Definition bits_to_make (least most : Z) : nat :=
  to_count (if known_sign least most then width least most - 1 else width least most).

(** The word lies both in the interval and within what its bits allow. *)
Definition within (least most : Z) (made : list lit) : word :=
  let x := from_made (match known_sign least most with Some sign => sign :: made | None => made end) in
  {| bits := bits x; low := Z.max least (low x); high := Z.min most (high x) |}.

(** * Operations that make no gates *)

(** [-1 - x] negates each bit. It falls as [x] rises, so the bounds change places. *)
Definition word_not (x : word) : word :=
  let xs := match bits x with [] => [lit_false] | xs => xs end in
  {| bits := map_list neg xs; low := Z.lnot (high x); high := Z.lnot (low x) |}.

Fixpoint copy_bits (count : nat) (xs made : list lit) : list lit :=
  match count with
  | O => made
  | S count => copy_bits count (higher xs) (lowest xs :: made)
  end.

Fixpoint pad_bits (count : nat) (xs : list lit) : list lit :=
  match count with
  | O => xs
  | S count => pad_bits count (lit_false :: xs)
  end.

(** [x * 2^distance] moves the bits up, and rises with [x]. The caller must limit the distance. *)
Definition word_shift_left (x : word) (distance : Z) : word :=
  let least := Z.shiftl (low x) distance in
  let most := Z.shiftl (high x) distance in
  within least most (copy_bits (bits_to_make least most) (pad_bits (to_count distance) (bits x)) []).

(** [floor(x / 2^distance)] moves the bits down, and rises with [x]. Past the word's length only the sign is left. *)
Definition word_shift_right (x : word) (distance : Z) : word :=
  let distance := Z.min distance (length_z (bits x)) in
  let least := Z.shiftr (low x) distance in
  let most := Z.shiftr (high x) distance in
  within least most (copy_bits (bits_to_make least most) (skip_bits distance (bits x)) []).

(** * Circuits that make a word *)

(** Makes a bit for each of the [count] lowest positions of two words. Each step hands a [Carry] to the next. *)
Fixpoint ripple {Carry} (step : lit -> lit -> Carry -> graph -> lit * Carry * graph)
    (count : nat) (xs ys : list lit) (carry : Carry) (made : list lit) (g : graph) : list lit * graph :=
  match count with
  | O => (made, g)
  | S count =>
      let '(bit, carry, g) := step (lowest xs) (lowest ys) carry g in
      ripple step count (higher xs) (higher ys) carry (bit :: made) g
  end.

(** The carry into a position is made just before its sum, from the three operands of the position below. *)
Definition add_step (x y : lit) (below : lit * lit * lit) (g : graph) : lit * (lit * lit * lit) * graph :=
  let '(x_below, y_below, carry_below) := below in
  let (carry, g) := add_majority x_below y_below carry_below g in
  let (sum, g) := add_xor3 x y carry g in
  (sum, (x, y, carry), g).

(** [x + y] lies between the sums of the bounds. *)
Definition word_add (x y : word) (g : graph) : word * graph :=
  let least := low x + low y in
  let most := high x + high y in
  let (made, g) := ripple add_step (bits_to_make least most) (bits x) (bits y) (lit_false, lit_false, lit_false) [] g in
  (within least most made, g).

(** [-x] is [(-1 - x) + 1]. *)
Definition word_negate (x : word) (g : graph) : word * graph := word_add (word_not x) (word_constant 1) g.

Definition gate_step (gate : lit -> lit -> graph -> lit * graph) (x y : lit) (_ : unit) (g : graph) :=
  let (bit, g) := gate x y g in (bit, tt, g).

(** The position of the longer word's sign. *)
Definition common_sign (x y : word) : nat := to_count (Z.max (length_z (bits x)) (length_z (bits y)) - 1).

(** A bitwise operation acts on each position. Beyond the longer word's sign, it gives the same as there. *)
Definition word_bitwise (gate : lit -> lit -> graph -> lit * graph) (x y : word) (g : graph) : word * graph :=
  let (made, g) := ripple (gate_step gate) (S (common_sign x y)) (bits x) (bits y) tt [] g in
  (from_made made, g).

Definition word_and : word -> word -> graph -> word * graph := word_bitwise add_and.
Definition word_or : word -> word -> graph -> word * graph := word_bitwise add_or.
Definition word_xor : word -> word -> graph -> word * graph := word_bitwise add_xor.

(** A choice between two words chooses each bit. It lies within the bounds of one or the other. *)
Definition word_choose (test : lit) (yes no : word) (g : graph) : word * graph :=
  let least := Z.min (low yes) (low no) in
  let most := Z.max (high yes) (high no) in
  let (made, g) := ripple (gate_step (add_ite test)) (bits_to_make least most) (bits yes) (bits no) tt [] g in
  (within least most made, g).

(** * Comparisons *)

(** Where two bits differ, the first two operands agree, and decide. Elsewhere the bits below do. A sign weighs the
    other way. *)
Fixpoint less_bits (to_sign : nat) (xs ys : list lit) (below : lit) (g : graph) : lit * graph :=
  match to_sign with
  | O => add_majority (lowest xs) (neg (lowest ys)) below g
  | S to_sign =>
      let (below, g) := add_majority (neg (lowest xs)) (lowest ys) below g in
      less_bits to_sign (higher xs) (higher ys) below g
  end.

(** [x < y] is decided by the bounds, or else by the highest bit that differs. *)
Definition word_less (x y : word) (g : graph) : lit * graph :=
  if high x <? low y then (lit_true, g)
  else if high y <=? low x then (lit_false, g)
  else less_bits (common_sign x y) (bits x) (bits y) lit_false g.

Fixpoint equal_bits (to_sign : nat) (xs ys : list lit) (same : lit) (g : graph) : lit * graph :=
  let (differs, g) := add_xor (lowest xs) (lowest ys) g in
  let (same, g) := add_and same (neg differs) g in
  match to_sign with
  | O => (same, g)
  | S to_sign => equal_bits to_sign (higher xs) (higher ys) same g
  end.

(** [x = y] if the bounds overlap and no bit differs. *)
Definition word_equal (x y : word) (g : graph) : lit * graph :=
  if (high x <? low y) || (high y <? low x) then (lit_false, g)
  else equal_bits (common_sign x y) (bits x) (bits y) lit_true g.
