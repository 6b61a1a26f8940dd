(** The laws about sums, products and powers that hold of fractions and complex numbers too. *)

From Coq Require Import QArith Qcanon Qround.
From Glassbox Require Import LawTactics.
Local Open Scope Z_scope.

(** Writes each operation on the parts of its operands. *)
Ltac to_parts :=
  unfold modulo, add, multiply, negate, reciprocal; cbv zeta;
  repeat (rewrite realpart_complex || rewrite imagpart_complex);
  cbn [realpart imagpart].

Ltac by_parts := to_parts; f_equal; ring.

Lemma rationalp_true x : rationalp x = true -> exists q, x = complex q 0.
Proof.
  intros H. exists (realpart x). destruct x as [| |re im ?| | | | |]; try discriminate.
  - symmetry. apply complex_integer.
  - apply numerator_zero in H. subst im. symmetry. now apply (complex_of_parts (Fractional re 0 _)).
Qed.

(** A variable that is rational becomes one of [Qc], of the same name. *)
Ltac rationals :=
  repeat match goal with
         | H : rationalp ?x = true |- _ => let q := fresh in apply rationalp_true in H as [q ->]; rename q into x
         end.

#[export] Instance realpart_of_rational : proved "realpart-of-rational".
Proof. law x. rationals. now rewrite realpart_complex. Qed.

#[export] Instance imagpart_of_rational : proved "imagpart-of-rational".
Proof. law x. rationals. now rewrite imagpart_complex. Qed.

#[export] Instance rationalp_of_product : proved "rationalp-of-product".
Proof. law x c. rationals. to_parts. rewrite rationalp_complex. apply numerator_zero. ring. Qed.

(** ** Numbers form a ring *)

#[export] Instance add_commutes : proved "add-commutes".
Proof. law x y. by_parts. Qed.

#[export] Instance multiply_commutes : proved "multiply-commutes".
Proof. law x y. by_parts. Qed.

#[export] Instance multiply_by_zero : proved "multiply-by-zero".
Proof. law x. rewrite <- complex_integer, rational_of_0. by_parts. Qed.

#[export] Instance multiply_by_negation : proved "multiply-by-negation".
Proof. law x y. by_parts. Qed.

#[export] Instance multiply_by_sum : proved "multiply-by-sum".
Proof. law x y c. by_parts. Qed.

#[export] Instance multiply_constant_factor : proved "multiply-constant-factor".
Proof. law x c y. by_parts. Qed.

#[export] Instance multiply_other_factor : proved "multiply-other-factor".
Proof. law x c y. by_parts. Qed.

#[export] Instance negate_product : proved "negate-product".
Proof. law x c. by_parts. Qed.

(** ** Clearing denominators *)

Lemma rational_of_nonzero d : 0 < d -> rational_of d <> 0%Qc.
Proof. intros Hd Hzero%(rational_of_inj d 0). lia. Qed.

Lemma floor_by_scaling x y d : 0 < d -> floor (multiply x (Integer d)) (multiply y (Integer d)) = floor x y.
Proof.
  intros Hd%rational_of_nonzero. unfold floor. do 3 f_equal. to_parts.
  set (k := rational_of d) in *. set (a := realpart y). set (b := imagpart y).
  replace ((a * k - b * 0) * (a * k - b * 0) + (a * 0 + b * k) * (a * 0 + b * k))%Qc
    with ((a * a + b * b) * (k * k))%Qc by ring.
  unfold Qcdiv. rewrite Qcinv_mult_distr. generalize (/ (a * a + b * b))%Qc. intros inverse.
  f_equal; now field.
Qed.

#[export] Instance add_scaled : proved "add-scaled".
Proof. law d x y. to_parts. f_equal; field; now apply rational_of_nonzero. Qed.

#[export] Instance floor_scaled : proved "floor-scaled".
Proof. law d x y. now rewrite floor_by_scaling. Qed.

#[export] Instance mod_scaled : proved "mod-scaled".
Proof.
  law d x y. unfold modulo. rewrite floor_by_scaling by assumption. generalize (floor x y). intros quotient.
  to_parts. f_equal; field; now apply rational_of_nonzero.
Qed.

Lemma scale_rational q d : multiply (complex q 0) (Integer d) = complex (q * rational_of d) 0.
Proof. by_parts. Qed.

Lemma compare_scaled a b d : 0 < d -> (a * rational_of d ?= b * rational_of d)%Qc = (a ?= b)%Qc.
Proof.
  intros Hd. assert (0 < rational_of d)%Qc by (apply Qclt_alt; now rewrite <- rational_of_0, rational_of_compare).
  destruct (a ?= b)%Qc eqn:Horder.
  - apply Qceq_alt in Horder as ->. now apply Qceq_alt.
  - now apply Qclt_alt, Qcmult_lt_compat_r, Qclt_alt.
  - now apply Qcgt_alt, Qcmult_lt_compat_r, Qcgt_alt.
Qed.

Lemma equal_rationals a b : equal (complex a 0) (complex b 0) = match (a ?= b)%Qc with Eq => true | _ => false end.
Proof.
  apply eq_true_iff_eq. rewrite equal_eq. transitivity (a = b).
  - split; [intros H%(f_equal realpart); now rewrite !realpart_complex in H|congruence].
  - rewrite Qceq_alt. now destruct (a ?= b)%Qc.
Qed.

#[export] Instance less_scaled : proved "less-scaled".
Proof.
  law x y d. rationals. rewrite !scale_rational. unfold less.
  now rewrite !realpart_complex, !imagpart_complex, compare_scaled.
Qed.

#[export] Instance equal_scaled : proved "equal-scaled".
Proof.
  law x d y. destruct (rationalp y) eqn:Hy.
  - rationals. now rewrite !scale_rational, !equal_rationals, compare_scaled.
  - destruct (equal_spec x y); congruence.
Qed.

#[export] Instance integerp_scaled : proved "integerp-scaled".
Proof.
  law x d. destruct (integerp x) eqn:Hinteger.
  - apply integerp_true in Hinteger as [z ->]. simplify. now rewrite Z_mod_mult.
  - rationals. symmetry. apply not_true_is_false. rewrite equal_eq. unfold modulo.
    generalize (floor (multiply (complex x 0) (Integer d)) (Integer d)). intros z Hzero%(f_equal realpart).
    enough (x = rational_of z) by (subst; now rewrite complex_integer in Hinteger).
    revert Hzero. to_parts. rewrite rational_of_0. intros Hzero.
    transitivity (rational_of z + 0 / rational_of d)%Qc; [rewrite <- Hzero|]; field; now apply rational_of_nonzero.
Qed.

(** ** Powers *)

Lemma expt_next x n : 0 <= n -> expt x (Z.succ n) = multiply x (expt x n).
Proof.
  intros Hn. unfold expt. compare_cases; try lia.
  rewrite !Z.abs_eq, !iter_nat_of_Z, Zabs2Nat.inj_succ by lia. reflexivity.
Qed.

Lemma expt_of_sum x m n : 0 <= m -> 0 < n -> expt x (m + n) = multiply (expt x m) (expt x n).
Proof.
  intros Hm Hn. pattern m. apply natlike_ind; [| |assumption].
  - rewrite Z.add_0_l, <- (Z.succ_pred n), expt_next by lia. change (expt x 0) with (Integer 1).
    to_parts. rewrite rational_of_1. f_equal; ring.
  - intros k Hk IH. now rewrite Z.add_succ_l, !expt_next, IH, multiply_assoc by lia.
Qed.

Lemma expt_of_integer a n : 0 <= n -> expt (Integer a) n = Integer (a ^ n).
Proof.
  revert n. apply natlike_ind; [reflexivity|].
  intros n Hn IH. now rewrite expt_next, IH, multiply_integers, Z.pow_succ_r.
Qed.

#[export] Instance expt_by_zero : proved "expt-by-zero".
Proof. now law x. Qed.

#[export] Instance expt_by_one_less : proved "expt-by-one-less".
Proof. law n x. rewrite <- expt_next by lia. f_equal. lia. Qed.

#[export] Instance expt_by_squaring : proved "expt-by-squaring".
Proof.
  law n x. change (logbitp 0 n) with (Z.odd n). change (Z.shiftl n (-1)) with (Z.div2 n).
  pose proof (Z.div2_odd n). destruct (Z.odd n); cbn [Z.b2z] in *.
  - rewrite <- expt_next by lia. f_equal. lia.
  - rewrite <- expt_of_sum by lia. f_equal. lia.
Qed.

#[export] Instance expt_of_power_of_two : proved "expt-of-power-of-two".
Proof. law n k x. now rewrite expt_of_integer, !Z.shiftl_1_l, Z.mul_comm, Z.pow_mul_r by lia. Qed.

#[export] Instance type_of_power : proved "type-of-power".
Proof. law x n. rewrite expt_of_integer by assumption. simplify. pose proof (Z.pow_pos_nonneg x n). arithmetic. Qed.
