(** The laws about sums, products, quotients and remainders of integers. *)

From Glassbox Require Import LawTactics BitFacts.
Local Open Scope Z_scope.

#[export] Instance integers_are_ordered : proved "integers-are-ordered".
Proof. law x y. arithmetic. Qed.

#[export] Instance add_of_negation : proved "add-of-negation".
Proof. law x z y. unfold Z.lnot. lia. Qed.

(** ** Products *)

#[export] Instance product_of_naturals : proved "product-of-naturals".
Proof. law x y. arithmetic. Qed.

#[export] Instance multiply_by_power_of_two : proved "multiply-by-power-of-two".
Proof. law x k y. now to_powers. Qed.

#[export] Instance multiply_by_halves : proved "multiply-by-halves".
Proof. law x y k. to_powers. rewrite Z.mod_eq by lia. ring. Qed.

#[export] Instance multiply_by_bit : proved "multiply-by-bit".
Proof. law x y. assert (y = 0 \/ y = 1) as [-> | ->] by lia; arithmetic. Qed.

#[export] Instance multiply_by_sign_and_rest : proved "multiply-by-sign-and-rest".
Proof.
  law x y k. rewrite ash_minus_one, Z.shiftl_1_l in * |- by lia. to_powers.
  destruct (signed_parts y k) as [-> _]; try lia. destruct (y <? 0); ring.
Qed.

(** ** Division *)

#[export] Instance quotient_and_remainder : proved "quotient-and-remainder".
Proof. law x y. arithmetic. Qed.

#[export] Instance floor_by_power_of_two : proved "floor-by-power-of-two".
Proof. law x k y. now to_powers. Qed.

#[export] Instance mod_by_power_of_two : proved "mod-by-power-of-two".
Proof. law x k y. now rewrite Z.shiftl_1_l, <- Z.land_ones, Z.ones_equiv by lia. Qed.

#[export] Instance floor_by_sign : proved "floor-by-sign".
Proof.
  law x y. compare_cases; rewrite ?Zdiv_opp_opp; try lia.
  replace y with 0 by lia. apply Zdiv_0_r.
Qed.

#[export] Instance mod_by_sign : proved "mod-by-sign".
Proof.
  law x y. compare_cases; rewrite ?Zmod_opp_opp; try lia.
  replace y with 0 by lia. apply Zmod_0_r.
Qed.

Lemma division_is x y quotient remainder :
  0 <= remainder < y -> x = y * quotient + remainder -> x / y = quotient /\ x mod y = remainder.
Proof. split; symmetry; eauto using Z.div_unique, Z.mod_unique. Qed.

Lemma small_division x y : 0 < y -> -2 < x < y ->
  x / y = (if x <? 0 then -1 else 0) /\ x mod y = (if x <? 0 then y + -1 else x).
Proof. intros. apply division_is; arithmetic. Qed.

#[export] Instance floor_of_small : proved "floor-of-small".
Proof. law x y. now apply small_division. Qed.

#[export] Instance mod_of_small : proved "mod-of-small".
Proof. law x y. now apply small_division. Qed.

#[export] Instance floor_of_sign : proved "floor-of-sign".
Proof. law x y. destruct (small_division x y) as [-> _]; arithmetic. Qed.

#[export] Instance mod_of_sign : proved "mod-of-sign".
Proof. law x y. destruct (small_division x y) as [_ ->]; arithmetic. Qed.

(** One step of long division. *)
Lemma division_step x y : 0 < y ->
  let half := Z.shiftl x (-1) in
  let partial := Z.shiftl (half mod y) 1 + Z.land x 1 in
  x / y = Z.shiftl (half / y) 1 + (if partial <? y then 0 else 1) /\
  x mod y = if partial <? y then partial else partial + - y.
Proof.
  intros Hy. cbv zeta. change (Z.land x 1) with (Z.land x (Z.ones 1)). change (Z.shiftl x (-1)) with (Z.div2 x).
  rewrite Z.land_ones, Z.div2_div, !Z.shiftl_mul_pow2, Z.pow_1_r by lia.
  apply division_is; arithmetic.
Qed.

#[export] Instance floor_by_last_bit : proved "floor-by-last-bit".
Proof. law x y. now apply division_step. Qed.

#[export] Instance mod_by_last_bit : proved "mod-by-last-bit".
Proof.
  law x y k. destruct (division_step x y) as [_ <-]; trivial. rewrite Z.shiftl_1_l in *. to_powers.
  symmetry. apply Z.mod_small. pose proof (Z.mod_pos_bound x y). lia.
Qed.
