(** The laws about shifts, single bits and counts of bits. *)

From Glassbox Require Import LawTactics BitFacts.
Local Open Scope Z_scope.

(** ** Shifts, by one bit of the distance at a time *)

Lemma ifix_if (test : bool) a b : ifix (if test then a else b) = if test then ifix a else ifix b.
Proof. now destruct test. Qed.

Lemma ash_down_twice x m n : 0 <= n -> Z.shiftl (Z.shiftl x (- m)) (- n) = Z.shiftl x (- (m + n)).
Proof. apply Z.shiftr_shiftr. Qed.

#[export] Instance ash_by_sign : proved "ash-by-sign".
Proof.
  law n j k x. rewrite ash_minus_one, Z.shiftl_1_l in * |- by lia. rewrite low_bits, ash_minus_one, high_bits by lia.
  destruct (Z.ltb_spec n 0); f_equal.
  - destruct (signed_parts n j) as [-> _]; arithmetic.
  - now rewrite Z.mod_small by lia.
Qed.

#[export] Instance ash_by_natural : proved "ash-by-natural".
Proof.
  law n k x. rewrite ifix_if, logbitp_natural, Z.shiftl_1_l, clear_bit by lia. cbn [ifix].
  destruct (Z.testbit n k); rewrite ?Z.shiftl_shiftl by lia; f_equal; lia.
Qed.

#[export] Instance ash_by_negative : proved "ash-by-negative".
Proof.
  law n k x. rewrite ifix_if, logbitp_natural, Z.shiftl_1_l, ash_minus_one by lia. cbn [ifix].
  assert (Hnegative : Z.lor n (2 ^ k) < 0) by (apply Z.lor_neg; auto). rewrite set_bit in * by lia.
  destruct (Z.testbit n k); [|rewrite <- (Z.opp_involutive (n + _)), ash_down_twice by lia]; f_equal; lia.
Qed.

#[export] Instance ash_by_negation : proved "ash-by-negation".
Proof.
  law m n k x. rewrite ifix_if, logbitp_natural, Z.shiftl_1_l, ash_minus_one by lia. cbn [ifix].
  assert (Hnatural : 0 <= Z.land m (Z.lnot (2 ^ k))) by (apply Z.land_nonneg; lia). rewrite clear_bit in * by lia.
  destruct (Z.testbit m k); rewrite ?ash_down_twice by lia; f_equal; lia.
Qed.

(** ** Counting bits *)

Lemma significant_lnot z : significant (Z.lnot z) = significant z.
Proof. unfold significant, Z.lnot. arithmetic. Qed.

Lemma significant_natural z : 0 <= z -> significant z = z.
Proof. intros. unfold significant. arithmetic. Qed.

Lemma significant_by_sign x (test : bool) :
  significant (ifix (if test then Integer (Z.lnot (ifix x)) else x)) = significant (ifix x).
Proof. destruct test; [apply significant_lnot|reflexivity]. Qed.

#[export] Instance logcount_by_sign : proved "logcount-by-sign".
Proof. law x. unfold logcount. now rewrite significant_by_sign. Qed.

#[export] Instance integer_length_by_sign : proved "integer-length-by-sign".
Proof. law x. unfold integer_length. now rewrite significant_by_sign. Qed.

#[export] Instance logcount_of_bit : proved "logcount-of-bit".
Proof. law x. now assert (x = 0 \/ x = 1) as [-> | ->] by lia. Qed.

#[export] Instance integer_length_of_bit : proved "integer-length-of-bit".
Proof. law x. now assert (x = 0 \/ x = 1) as [-> | ->] by lia. Qed.

#[export] Instance type_of_logcount : proved "type-of-logcount".
Proof.
  law x. enough (0 <= logcount (ifix x)) by arithmetic.
  unfold logcount. destruct (significant _) as [|bits|]; try lia. induction bits; cbn [count_ones]; lia.
Qed.

#[export] Instance type_of_integer_length : proved "type-of-integer-length".
Proof. law x. unfold integer_length. pose proof (Z.log2_nonneg (significant (ifix x))). arithmetic. Qed.

Lemma logcount_step z bit : 0 <= z -> logcount (2 * z + Z.b2z bit) = Z.b2z bit + logcount z.
Proof. destruct z, bit; easy. Qed.

Lemma logcount_of_parts upper k : 0 <= upper -> 0 <= k -> forall lower, 0 <= lower < 2 ^ k ->
  logcount (2 ^ k * upper + lower) = logcount lower + logcount upper.
Proof.
  intros Hupper Hk. pattern k. apply natlike_ind; [| |assumption].
  - intros lower Hlower. replace lower with 0 by lia. now rewrite Z.mul_1_l, Z.add_0_r.
  - intros n Hn IH lower. rewrite Z.pow_succ_r, (Z.div2_odd lower) by assumption.
    generalize (Z.div2 lower) as half, (Z.odd lower) as bit. intros half bit Hlower.
    assert (0 <= half < 2 ^ n) by (destruct bit; cbn [Z.b2z] in *; lia).
    replace (2 * 2 ^ n * upper + _) with (2 * (2 ^ n * upper + half) + Z.b2z bit) by ring.
    rewrite !logcount_step, IH by nia. ring.
Qed.

#[export] Instance logcount_by_halves : proved "logcount-by-halves".
Proof.
  law x k. to_powers. rewrite <- (logcount_of_parts _ k), <- Z.div_mod; try lia.
  - apply Z.div_pos; lia.
  - apply Z.mod_pos_bound; lia.
Qed.

#[export] Instance integer_length_by_halves : proved "integer-length-by-halves".
Proof.
  law x k. rewrite low_bits, Z.shiftl_opp_r by lia. destruct (Z.eqb_spec (Z.shiftr x k) 0) as [Hzero|Hmore].
  - now rewrite Z.mod_eq, <- Z.shiftr_div_pow2, Hzero, Z.mul_0_r, Z.sub_0_r by lia.
  - unfold integer_length. rewrite !significant_natural, Z.log2_shiftr; rewrite ?Z.shiftr_nonneg; try lia.
    + pose proof (Z.shiftr_eq_0_iff x k). arithmetic.
    + pose proof (Z.shiftr_eq_0_iff x k). lia.
Qed.

(** ** Bitwise operations *)

#[export] Instance logand_commutes : proved "logand-commutes".
Proof. law x y. apply Z.land_comm. Qed.

#[export] Instance logior_commutes : proved "logior-commutes".
Proof. law x y. apply Z.lor_comm. Qed.

#[export] Instance logxor_commutes : proved "logxor-commutes".
Proof. law x y. apply Z.lxor_comm. Qed.

#[export] Instance logand_with_zero : proved "logand-with-zero".
Proof. law x. apply Z.land_0_r. Qed.

#[export] Instance logand_by_bit : proved "logand-by-bit".
Proof.
  law k x y. rewrite !logbitp_natural, Z.shiftl_1_l by lia.
  replace (if Z.testbit _ k then _ else false) with (Z.testbit (Z.land (ifix y) (ifix x)) k) by apply Z.land_spec.
  rewrite <- one_bit by lia. by_bits i. now destruct (Z.testbit (ifix x) i), (Z.testbit (ifix y) i), (k =? i).
Qed.

(** ** Single bits *)

#[export] Instance bit_of_other : proved "bit-of-other".
Proof. law x k. unfold logbitp. replace (ifix x) with 0 by now destruct x. now rewrite Z.bits_0. Qed.

#[export] Instance bit_of_logand : proved "bit-of-logand".
Proof. law k x y. apply Z.land_spec. Qed.

#[export] Instance bit_of_logior : proved "bit-of-logior".
Proof. law k x y. apply Z.lor_spec. Qed.

#[export] Instance bit_of_logxor : proved "bit-of-logxor".
Proof. law k x y. unfold logbitp. rewrite Z.lxor_spec. now do 2 destruct (Z.testbit _ _). Qed.

#[export] Instance bit_of_lognot : proved "bit-of-lognot".
Proof. law k x. apply Z.lnot_spec. lia. Qed.

#[export] Instance bit_of_ash : proved "bit-of-ash".
Proof.
  law k n x. rewrite logbitp_natural, Z.shiftl_spec by lia.
  compare_cases; [apply Z.testbit_neg_r|rewrite logbitp_natural]; reflexivity || lia.
Qed.

Lemma bit_of_congruent k a b : 0 <= k -> a mod 2 ^ (k + 1) = b mod 2 ^ (k + 1) -> logbitp k a = logbitp k b.
Proof.
  intros Hk Hsame. rewrite !logbitp_natural, <- (Z.mod_pow2_bits_low a (k + 1)), Hsame by lia.
  apply Z.mod_pow2_bits_low. lia.
Qed.

#[export] Instance bit_of_sum : proved "bit-of-sum".
Proof. law k x y. to_powers. apply bit_of_congruent; [lia|apply Zplus_mod]. Qed.

#[export] Instance bit_of_product : proved "bit-of-product".
Proof. law k x y. to_powers. apply bit_of_congruent; [lia|apply Zmult_mod]. Qed.

#[export] Instance bit_of_negation : proved "bit-of-negation".
Proof. law k x. to_powers. apply bit_of_congruent; [lia|symmetry; apply (Zminus_mod_idemp_r 0)]. Qed.

#[export] Instance natural_by_bits : proved "natural-by-bits".
Proof. law x k. rewrite Z.shiftl_1_l in *. to_powers. now rewrite Z.mod_small. Qed.

#[export] Instance signed_by_bits : proved "signed-by-bits".
Proof.
  law x k. rewrite ash_minus_one, Z.shiftl_1_l in * |- by lia. rewrite logbitp_natural by lia. to_powers.
  destruct (signed_parts x k) as [Hlow ->]; try lia.
  destruct (x <? 0); rewrite ?high_bits, ?Z.lor_0_r, ?Zmod_mod; lia.
Qed.
