(** The specification's arithmetic: a number is its two parts, and on integers it is Coq's arithmetic. *)

From Coq Require Import QArith Qcanon Qround Sumbool Lia.
From Glassbox Require Import Spec Values.
Local Open Scope Z_scope.

(** ** Integers among the rationals *)

Lemma rational_of_this z : this (rational_of z) = inject_Z z.
Proof. apply Qred_identity. apply Z.gcd_1_r. Qed.

Lemma rational_of_0 : rational_of 0 = 0%Qc.
Proof. reflexivity. Qed.

Lemma rational_of_1 : rational_of 1 = 1%Qc.
Proof. reflexivity. Qed.

Lemma rational_of_add a b : rational_of (a + b) = (rational_of a + rational_of b)%Qc.
Proof. unfold Qcplus. rewrite !rational_of_this. unfold rational_of. now rewrite inject_Z_plus. Qed.

Lemma rational_of_mul a b : rational_of (a * b) = (rational_of a * rational_of b)%Qc.
Proof. unfold Qcmult. now rewrite !rational_of_this. Qed.

Lemma rational_of_opp a : rational_of (- a) = (- rational_of a)%Qc.
Proof. unfold Qcopp. now rewrite rational_of_this. Qed.

Lemma rational_of_compare a b : (rational_of a ?= rational_of b)%Qc = (a ?= b).
Proof. unfold Qccompare. rewrite !rational_of_this. unfold Qcompare. cbn. now rewrite !Z.mul_1_r. Qed.

Lemma rational_of_inj a b : rational_of a = rational_of b -> a = b.
Proof. intros H. apply Z.compare_eq. rewrite <- rational_of_compare. now apply Qceq_alt. Qed.

Lemma numerator_zero (q : Qc) : (Qnum q =? 0) = true <-> q = 0%Qc.
Proof.
  rewrite Z.eqb_eq. split; [|now intros ->].
  intros H. apply Qc_is_canon. unfold Qeq. now rewrite H.
Qed.

Lemma is_whole_iff re im : is_whole re im = true <-> re = rational_of (Qnum re) /\ im = 0%Qc.
Proof.
  unfold is_whole. rewrite andb_true_iff, numerator_zero, Pos.eqb_eq. apply and_iff_compat_r. split.
  - intros H. apply Qc_is_canon. rewrite rational_of_this. unfold Qeq. now rewrite H.
  - intros ->. now rewrite rational_of_this.
Qed.

(** ** A number is its two parts *)

Lemma realpart_complex re im : realpart (complex re im) = re.
Proof. unfold complex. destruct sumbool_of_bool as [H|H]; [|reflexivity]. now apply is_whole_iff in H. Qed.

Lemma imagpart_complex re im : imagpart (complex re im) = im.
Proof. unfold complex. destruct sumbool_of_bool as [H|H]; [|reflexivity]. now apply is_whole_iff in H. Qed.

Lemma numberp_complex re im : numberp (complex re im) = true.
Proof. unfold complex. now destruct sumbool_of_bool. Qed.

Lemma complex_integer z : complex (rational_of z) 0 = Integer z.
Proof.
  unfold complex. destruct sumbool_of_bool as [H|H].
  - now rewrite rational_of_this.
  - exfalso. unfold is_whole in H. now rewrite rational_of_this in H.
Qed.

Lemma complex_of_parts x : numberp x = true -> complex (realpart x) (imagpart x) = x.
Proof.
  destruct x; try discriminate; intros _; cbn [realpart imagpart].
  - apply complex_integer.
  - unfold complex. destruct sumbool_of_bool; [congruence|now apply fractional_eq].
Qed.

Lemma rationalp_complex re im : rationalp (complex re im) = (Qnum im =? 0).
Proof.
  unfold complex. destruct sumbool_of_bool as [H|H]; [|reflexivity].
  symmetry. now apply numerator_zero, (is_whole_iff re).
Qed.

Lemma rfix_complex re : rfix (complex re 0) = re.
Proof. unfold rfix. rewrite rationalp_complex. apply realpart_complex. Qed.

Lemma multiply_assoc x y z : multiply x (multiply y z) = multiply (multiply x y) z.
Proof. unfold multiply. rewrite !realpart_complex, !imagpart_complex. f_equal; ring. Qed.

(** ** Arithmetic on integers, and on what counts as 0 *)

Definition is_fractional (x : value) : bool := match x with Fractional _ _ _ => true | _ => false end.

Lemma whole_parts x : is_fractional x = false -> realpart x = rational_of (ifix x) /\ imagpart x = 0%Qc.
Proof. now destruct x. Qed.

Lemma negate_whole x : is_fractional x = false -> negate x = Integer (- ifix x).
Proof.
  intros [Hre Him]%whole_parts. unfold negate.
  rewrite Hre, Him, <- complex_integer, rational_of_opp. f_equal.
Qed.

Section Whole.
  Variables x y : value.
  Hypotheses (Hx : is_fractional x = false) (Hy : is_fractional y = false).

  Local Ltac parts :=
    destruct (whole_parts x Hx) as [Rx Ix], (whole_parts y Hy) as [Ry Iy]; rewrite ?Rx, ?Ix, ?Ry, ?Iy.

  Lemma add_whole : add x y = Integer (ifix x + ifix y).
  Proof using Hx Hy. unfold add. parts. rewrite <- complex_integer, rational_of_add. f_equal. Qed.

  Lemma multiply_whole : multiply x y = Integer (ifix x * ifix y).
  Proof using Hx Hy. unfold multiply. parts. rewrite <- complex_integer, rational_of_mul. f_equal; ring. Qed.

  Lemma less_whole : less x y = (ifix x <? ifix y).
  Proof using Hx Hy. unfold less, Z.ltb. parts. rewrite rational_of_compare. now destruct (ifix x ?= ifix y). Qed.

  Lemma floor_whole : floor x y = ifix x / ifix y.
  Proof using Hx Hy.
    assert (quotient : multiply x (reciprocal y) = complex (rational_of (ifix x) / rational_of (ifix y)) 0).
    { unfold multiply, reciprocal. rewrite realpart_complex, imagpart_complex. parts.
      f_equal; [|unfold Qcdiv; ring].
      destruct (Qc_eq_dec (rational_of (ifix y)) 0) as [->|]; [|now field].
      unfold Qcdiv. change (/ 0)%Qc with 0%Qc. ring. }
    unfold floor. rewrite quotient, rfix_complex, Zdiv_Qdiv. apply Qfloor_comp.
    unfold Qcdiv, Qcmult, Qcinv. rewrite !rational_of_this. cbn [this Q2Qc]. now rewrite !Qred_correct.
  Qed.
End Whole.

Lemma modulo_whole x y : is_fractional x = false -> is_fractional y = false -> modulo x y = Integer (ifix x mod ifix y).
Proof.
  intros Hx Hy. unfold modulo. rewrite floor_whole, multiply_whole, negate_whole, add_whole by easy.
  cbn [ifix]. f_equal. pose proof (Z_div_mod_eq_full (ifix x) (ifix y)). lia.
Qed.

Lemma add_integers a b : add (Integer a) (Integer b) = Integer (a + b).
Proof. now apply add_whole. Qed.

Lemma negate_integer a : negate (Integer a) = Integer (- a).
Proof. now apply negate_whole. Qed.

Lemma multiply_integers a b : multiply (Integer a) (Integer b) = Integer (a * b).
Proof. now apply multiply_whole. Qed.

Lemma less_integers a b : less (Integer a) (Integer b) = (a <? b).
Proof. now apply less_whole. Qed.

Lemma floor_integers a b : floor (Integer a) (Integer b) = a / b.
Proof. now apply floor_whole. Qed.

Lemma modulo_integers a b : modulo (Integer a) (Integer b) = Integer (a mod b).
Proof. now apply modulo_whole. Qed.
