(** The laws that give bitwise operations and powers of two as arithmetic. *)

From Glassbox Require Import LawTactics BitFacts.
Local Open Scope Z_scope.

#[export] Instance division_by_zero : proved "division-by-zero".
Proof. law x y. rewrite Zdiv_0_r, Zmod_0_r. arithmetic. Qed.

(** ** Bitwise operations *)

Lemma lor_by_land x y : Z.lor x y + Z.land x y = x + y.
Proof. rewrite lor_as_sum, land_as_difference, Z.land_comm. ring. Qed.

#[export] Instance logior_by_logand : proved "logior-by-logand".
Proof. law x y. apply lor_by_land. Qed.

#[export] Instance logxor_by_logand : proved "logxor-by-logand".
Proof.
  law x y. enough (Z.lxor x y + Z.land x y = Z.lor x y) by (pose proof (lor_by_land x y); lia).
  rewrite Z.add_nocarry_lxor; by_bits i; now destruct (Z.testbit x i), (Z.testbit y i).
Qed.

#[export] Instance logand_with_ones : proved "logand-with-ones".
Proof. law x. apply Z.land_m1_r. Qed.

#[export] Instance logand_bounds : proved "logand-bounds".
Proof.
  law x y. pose proof (lor_by_land x y). pose proof (Z.lor_neg x y). pose proof (Z.land_nonneg x y).
  pose proof (Z.land_nonneg y (Z.lnot x)) as Hrest. rewrite land_as_difference, Z.land_comm in Hrest.
  unfold Z.lnot in Hrest. arithmetic.
Qed.

Lemma fits_by_shift z k : 0 <= k -> - 2 ^ k <= z < 2 ^ k <-> Z.shiftr z k = 0 \/ Z.shiftr z k = -1.
Proof. intros. assert (0 < 2 ^ k) by lia. rewrite Z.shiftr_div_pow2 by lia. arithmetic. Qed.

#[export] Instance bitwise_within_width : proved "bitwise-within-width".
Proof.
  law x y k. rewrite ash_minus_one, Z.shiftl_1_l in * by lia.
  enough (Forall (fun z => - 2 ^ k <= z < 2 ^ k) [Z.land x y; Z.lor x y; Z.lxor x y]) as Hall
    by (rewrite !Forall_cons_iff in Hall; arithmetic).
  rewrite !Forall_cons_iff, !fits_by_shift, Z.shiftr_land, Z.shiftr_lor, Z.shiftr_lxor by lia.
  destruct (proj1 (fits_by_shift x k ltac:(lia)) ltac:(lia)) as [-> | ->].
  all: destruct (proj1 (fits_by_shift y k ltac:(lia)) ltac:(lia)) as [-> | ->]; cbn; auto 6.
Qed.

#[export] Instance logand_by_halves : proved "logand-by-halves".
Proof.
  law x y k. to_powers. rewrite (Z.div_mod (Z.land x y) (2 ^ k)), <- !Z.shiftr_div_pow2, <- !Z.land_ones by lia.
  rewrite Z.shiftr_land. f_equal. by_bits i. now destruct (Z.testbit x i), (Z.testbit y i), (Z.testbit (Z.ones k) i).
Qed.

#[export] Instance logbitp_by_division : proved "logbitp-by-division".
Proof.
  law k x. to_powers. rewrite logbitp_natural, <- Z.testbit_spec' by lia. now destruct (Z.testbit x k).
Qed.

#[export] Instance bit_of_far_shift : proved "bit-of-far-shift".
Proof.
  law k n j x. rewrite low_bits, Z.shiftl_1_l in * by lia. compare_cases.
  - now rewrite Z.mod_small by lia.
  - apply Z.shiftl_spec_low. lia.
Qed.

(** ** Powers of two *)

#[export] Instance power_of_two_bounds : proved "power-of-two-bounds".
Proof. law n. to_powers. apply Z.ltb_lt, Z.pow_gt_lin_r; lia. Qed.

#[export] Instance power_of_two_by_parts : proved "power-of-two-by-parts".
Proof. law j k n. to_powers. apply Z.pow_add_r; lia. Qed.

#[export] Instance integer_length_bounds : proved "integer-length-bounds".
Proof.
  law x. destruct (Z.eq_dec x 0) as [->|]; [reflexivity|].
  replace (integer_length x) with (Z.succ (Z.log2 x)) by (unfold integer_length, significant; arithmetic).
  pose proof (Z.log2_spec x). pose proof (Z.log2_nonneg x).
  rewrite Z.shiftl_1_l, Z.pow_succ_r in * by lia. arithmetic.
Qed.
