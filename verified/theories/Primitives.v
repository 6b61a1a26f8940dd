(** Computing the primitives, within limits on the size of numbers. *)

From Coq Require Import QArith Qcanon Lia.
From Glassbox Require Import Binary Spec Result Values Numbers Bitwise.
Local Open Scope Z_scope.

(** ** Limits *)

Definition max_integer_bits : Z := 2 ^ 21.
Definition integer_limit : Z := Z.shiftl 1 max_integer_bits.
Definition fraction_limit : Z := Z.shiftl 1 (max_integer_bits / 32).
Global Opaque integer_limit fraction_limit.

Definition too_large {A} : result A := Limit "a number is too large".

Definition is_small (z : Z) : bool := Z.abs z <? integer_limit.

Definition is_small_fraction (q : Qc) : bool := Z.max (Z.abs (Qnum q)) (Zpos (Qden q)) <? fraction_limit.

Definition checked (z : Z) : result value := if is_small z then Ok (Integer z) else too_large.

(** An operation of the specification, done as it is written there. That is slow, so its operands must be small. *)
Definition on_fractions (operation : value -> value -> value) (x y : value) : result value :=
  if forallb is_small_fraction [realpart x; imagpart x; realpart y; imagpart y] then Ok (operation x y) else too_large.

(** ** Arithmetic *)

Definition arithmetic (whole : Z -> Z -> Z) (general : value -> value -> value) (x y : value) : result value :=
  if is_fractional x || is_fractional y then on_fractions general x y else checked (whole (ifix x) (ifix y)).

Definition times := arithmetic Z.mul multiply.

Fixpoint power_by_squaring (x : value) (n : positive) : result value :=
  match n with
  | xH => times x (Integer 1)
  | xO half => do root <- power_by_squaring x half; times root root
  | xI half => do root <- power_by_squaring x half; do square <- times root root; times x square
  end.

Definition power (x : value) (n : Z) : result value :=
  match n with
  | Z0 => Ok (Integer 1)
  | Zpos n => power_by_squaring x n
  | Zneg n => do base <- on_fractions (fun x _ => reciprocal x) x x; power_by_squaring base n
  end.

(** [Z.shiftl] is extracted to a shift by a machine integer, so it never gets a great distance. *)
Definition shift (z distance : Z) : result Z :=
  if z =? 0 then Ok 0
  else if Z.abs distance <=? max_integer_bits then Ok (Z.shiftl z distance)
  else if (distance <? 0) && (Z.shiftr (significant z) max_integer_bits =? 0) then Ok (if z <? 0 then -1 else 0)
  else too_large.

Fixpoint count_conses (x : value) (count : Z) : Z :=
  match x with Cons _ rest => count_conses rest (Z.succ count) | _ => count end.

(** ** All primitives *)

(** Any world will do for a primitive that does not depend on it. *)
Definition some_world : world :=
  {| stub := fun _ _ => NIL; bad_atom_order := fun _ _ => NIL; intern := fun _ _ => NIL |}.

Definition compute_total (p : primitive) (arguments : list value) : result value :=
  let x := nth 0 arguments NIL in
  let y := nth 1 arguments NIL in
  match p with
  | ADD => arithmetic Z.add add x y
  | MULTIPLY => times x y
  | FLOOR => arithmetic Z.div (fun x y => Integer (floor x y)) x y
  | MOD => arithmetic Z.modulo modulo x y
  | NEGATE => Ok (if is_fractional x then negate x else Integer (- ifix x))
  | RECIPROCAL => on_fractions (fun x _ => reciprocal x) x x
  | LESS => Ok (Boolean (if is_fractional x || is_fractional y then less x y else ifix x <? ifix y))
  | EXPT => power x (ifix y)
  | ASH => do z <- shift (ifix x) (ifix y); checked z
  | LOGBITP => do z <- shift (ifix y) (- Z.max 0 (ifix x)); Ok (Boolean (Z.odd z))
  | LOGAND => Ok (Integer (on_bits Z.land (ifix x) (ifix y)))
  | LOGIOR => Ok (Integer (on_bits Z.lor (ifix x) (ifix y)))
  | LOGXOR => Ok (Integer (on_bits Z.lxor (ifix x) (ifix y)))
  | LOGCOUNT => Ok (Integer (count_bits (ifix x)))
  | INTEGER_LENGTH => Ok (Integer (bit_length (ifix x)))
  | LEN => Ok (Integer (count_conses x 0))
  | _ => Ok (primitive_value some_world p arguments)
  end.

(** The value of a primitive, or [None] if the logic leaves it open. *)
Definition apply_primitive (listed : packages) (p : primitive) (arguments : list value) : result (option value) :=
  match p with
  | BAD_ATOM_ORDER | STUB => Ok None
  | INTERN =>
      let y := nth 1 arguments NIL in
      match nth 0 arguments NIL with
      | Text text => Ok (if symbolp y then known_symbol listed (symbol_package_name y) text else Some NIL)
      | _ => Ok (Some NIL)
      end
  | _ => do v <- compute_total p arguments; Ok (Some v)
  end.

(** ** They agree with the specification *)

Lemma checked_sound z v : checked z = Ok v -> v = Integer z.
Proof. unfold checked. destruct (is_small z); now intros [= <-]. Qed.

Lemma on_fractions_sound operation x y v : on_fractions operation x y = Ok v -> v = operation x y.
Proof. unfold on_fractions. destruct forallb; now intros [= <-]. Qed.

Lemma arithmetic_sound whole general x y v :
  arithmetic whole general x y = Ok v ->
  (is_fractional x = false -> is_fractional y = false -> general x y = Integer (whole (ifix x) (ifix y))) ->
  v = general x y.
Proof.
  unfold arithmetic. intros H Hwhole. destruct (_ || _) eqn:E.
  - now apply on_fractions_sound.
  - apply orb_false_iff in E as [Hx Hy]. rewrite Hwhole by assumption. now apply checked_sound.
Qed.

Lemma times_sound x y v : times x y = Ok v -> v = multiply x y.
Proof. intros H. apply (arithmetic_sound _ _ _ _ _ H), multiply_whole. Qed.

Lemma multiply_powers x n y :
  multiply (Pos.iter (multiply x) (Integer 1) n) y = Pos.iter (multiply x) y n.
Proof.
  induction n as [|n IH] using Pos.peano_ind.
  - cbn [Pos.iter]. unfold multiply. rewrite realpart_complex, imagpart_complex.
    cbn [realpart imagpart]. rewrite rational_of_1. f_equal; ring.
  - now rewrite !Pos.iter_succ, <- multiply_assoc, IH.
Qed.

Lemma power_by_squaring_sound x n v : power_by_squaring x n = Ok v -> v = Pos.iter (multiply x) (Integer 1) n.
Proof.
  revert v. induction n as [half IH|half IH|]; cbn [power_by_squaring Pos.iter]; intros v H.
  - take H as root Eroot. take H as square Esquare. apply times_sound in H, Esquare.
    now rewrite H, Esquare, (IH root eq_refl), multiply_powers.
  - take H as root Eroot. apply times_sound in H. now rewrite H, (IH root eq_refl), multiply_powers.
  - now apply times_sound.
Qed.

Lemma power_sound x n v : power x n = Ok v -> v = expt x n.
Proof.
  destruct n as [|n|n]; cbn [power]; intros H.
  - now injection H as <-.
  - now apply power_by_squaring_sound.
  - take H as base E. apply on_fractions_sound in E as ->. now apply power_by_squaring_sound.
Qed.

Lemma shifted_out z bits distance :
  0 <= bits <= distance -> Z.shiftr (significant z) bits = 0 -> Z.shiftr z distance = if z <? 0 then -1 else 0.
Proof.
  intros Hbits H.
  assert (far : Z.shiftr (significant z) distance = 0).
  { replace distance with (bits + (distance - bits)) by lia.
    rewrite <- Z.shiftr_shiftr, H by lia. apply Z.shiftr_0_l. }
  unfold significant in far. destruct (z <? 0); [|exact far].
  rewrite <- Z.lnot_shiftr in far by lia. unfold Z.lnot in far. lia.
Qed.

Lemma shift_sound z distance r : shift z distance = Ok r -> r = Z.shiftl z distance.
Proof.
  unfold shift. destruct (Z.eqb_spec z 0) as [->|_].
  { intros [= <-]. now rewrite Z.shiftl_0_l. }
  destruct (Z.leb_spec (Z.abs distance) max_integer_bits); [now intros [= <-]|].
  destruct (_ && _) eqn:E; [|discriminate]. intros [= <-].
  apply andb_true_iff in E as [Hright%Z.ltb_lt Hout%Z.eqb_eq].
  rewrite <- Z.shiftr_opp_r. symmetry. apply (shifted_out _ max_integer_bits); [|exact Hout].
  split; [discriminate|lia].
Qed.

Lemma count_conses_len x count : count_conses x count = count + len x.
Proof.
  unfold len. revert count. induction x as [| | | | | |a _ d IH|]; intros count; cbn [count_conses elements length];
    rewrite ?IH; lia.
Qed.

Lemma compute_total_sound w p xs v : is_total p = true -> compute_total p xs = Ok v -> v = primitive_value w p xs.
Proof.
  unfold compute_total, primitive_value. generalize (nth 0 xs NIL) (nth 1 xs NIL). intros x y Htotal H.
  destruct p; try discriminate Htotal; try (injection H as <-; try reflexivity).
  - apply (arithmetic_sound _ _ _ _ _ H), add_whole.
  - now apply times_sound.
  - destruct (is_fractional x) eqn:Hx; [reflexivity|now rewrite negate_whole].
  - now apply on_fractions_sound in H.
  - destruct (_ || _) eqn:E; [reflexivity|]. apply orb_false_iff in E as []. now rewrite less_whole.
  - now rewrite (on_bits_eq _ _ _ _ Z.land_spec).
  - now rewrite (on_bits_eq _ _ _ _ Z.lor_spec).
  - now rewrite (on_bits_eq _ _ _ _ Z.lxor_spec).
  - take H as z E. apply shift_sound in E as ->. now apply checked_sound.
  - take H as z E. apply shift_sound in E as ->. injection H as <-.
    unfold logbitp. now rewrite Z.testbit_odd, Z.shiftl_opp_r.
  - now rewrite count_bits_eq.
  - now rewrite bit_length_is_integer_length.
  - apply (arithmetic_sound _ _ _ _ _ H). intros. now rewrite floor_whole.
  - apply (arithmetic_sound _ _ _ _ _ H), modulo_whole.
  - now apply power_sound.
  - now rewrite count_conses_len.
Qed.

Theorem apply_primitive_sound w listed p xs v :
  fits w listed -> apply_primitive listed p xs = Ok (Some v) -> primitive_value w p xs = v.
Proof.
  intros Hfits H. destruct (is_total p) eqn:Htotal.
  - symmetry. apply compute_total_sound; [exact Htotal|].
    destruct p; try discriminate Htotal; cbn [apply_primitive] in H; take H as u E; congruence.
  - destruct p; try discriminate. cbn in *.
    destruct (nth 0 xs NIL); try congruence.
    destruct (symbolp _); [|congruence]. apply Hfits. congruence.
Qed.
