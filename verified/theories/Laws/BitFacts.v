(** Masks and shifts as arithmetic. *)

From Glassbox Require Import LawTactics.
Local Open Scope Z_scope.

Lemma ash_minus_one k : 0 <= k -> Z.shiftl (-1) k = - 2 ^ k.
Proof. intros. rewrite Z.shiftl_mul_pow2; lia. Qed.

Lemma ash_down x k : 0 <= k -> Z.shiftl x (- k) = x / 2 ^ k.
Proof. apply Z.shiftr_div_pow2. Qed.

Lemma low_bits x k : 0 <= k -> Z.land x (Z.lnot (Z.shiftl (-1) k)) = x mod 2 ^ k.
Proof.
  intros. rewrite <- Z.land_ones, Z.ones_equiv, ash_minus_one by assumption. f_equal. unfold Z.lnot. lia.
Qed.

Lemma low_bits_through x k : 0 <= k -> Z.land x (Z.lnot (Z.shiftl (-2) k)) = x mod 2 ^ (k + 1).
Proof. intros. rewrite <- low_bits, Z.add_comm, <- Z.shiftl_shiftl by lia. reflexivity. Qed.

(** Turns masks and shifts by natural numbers into remainders, quotients and products. *)
Ltac to_powers :=
  rewrite ?low_bits, ?low_bits_through, ?ash_down, ?ash_minus_one, ?Z.shiftl_1_l by lia;
  repeat match goal with |- context [Z.shiftl ?x ?k] => rewrite (Z.shiftl_mul_pow2 x k) by lia end.

(** Two integers are equal if they agree at each position. *)
Ltac by_bits position :=
  apply Z.bits_inj'; intros position ?;
  repeat (rewrite Z.land_spec || rewrite Z.lor_spec || rewrite Z.lxor_spec || rewrite Z.bits_0
          || (rewrite Z.lnot_spec by lia) || (rewrite Z.pow2_bits_eqb by lia)).

Lemma lor_as_sum a b : Z.lor a b = a + Z.land b (Z.lnot a).
Proof. rewrite Z.add_nocarry_lxor; by_bits i; now destruct (Z.testbit a i), (Z.testbit b i). Qed.

Lemma land_as_difference a b : Z.land a (Z.lnot b) = a - Z.land a b.
Proof.
  apply Z.add_move_r. rewrite Z.add_nocarry_lxor; by_bits i; now destruct (Z.testbit a i), (Z.testbit b i).
Qed.

Lemma one_bit n k : 0 <= k -> Z.land n (2 ^ k) = if Z.testbit n k then 2 ^ k else 0.
Proof.
  intros. destruct (Z.testbit n k) eqn:Hbit; by_bits i.
  all: destruct (Z.eqb_spec k i) as [<-|]; now rewrite ?Hbit, ?andb_false_r.
Qed.

Lemma clear_bit n k : 0 <= k -> Z.land n (Z.lnot (2 ^ k)) = n - if Z.testbit n k then 2 ^ k else 0.
Proof. intros. now rewrite land_as_difference, one_bit. Qed.

Lemma set_bit n k : 0 <= k -> Z.lor n (2 ^ k) = n + if Z.testbit n k then 0 else 2 ^ k.
Proof. intros. rewrite Z.lor_comm, lor_as_sum, clear_bit by assumption. destruct (Z.testbit n k); lia. Qed.

Lemma high_bits x k : 0 <= k -> Z.lor x (- 2 ^ k) = x mod 2 ^ k - 2 ^ k.
Proof. intros. rewrite Z.lor_comm, lor_as_sum, <- ash_minus_one, low_bits, ash_minus_one by assumption. lia. Qed.

Lemma logbitp_natural k x : 0 <= k -> logbitp k x = Z.testbit x k.
Proof. intros. unfold logbitp. now rewrite Z.max_r. Qed.

(** An integer that fits [k] bits and a sign. *)
Lemma signed_parts x k : 0 <= k -> - 2 ^ k <= x < 2 ^ k ->
  x mod 2 ^ k = (if x <? 0 then x + 2 ^ k else x) /\ Z.testbit x k = (x <? 0).
Proof.
  intros Hk Hx. assert (Hquotient : x / 2 ^ k = if x <? 0 then -1 else 0).
  { symmetry. compare_cases; [apply Z.div_unique with (x + 2 ^ k)|apply Z.div_unique with x]; lia. }
  rewrite Z.testbit_eqb, (Z.mod_eq x), Hquotient by lia. destruct (x <? 0); split; reflexivity || lia.
Qed.
