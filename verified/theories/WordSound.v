(** Each operation on words gives the right value, within its bounds. *)

From Coq Require Import ZArith List Bool Lia Uint63.
From Glassbox Require Import Graph.
From Glassbox Require Export Word.
Import ListNotations.
Local Open Scope Z_scope.

Lemma word_eqb_sound x y : word_eqb x y = true -> x = y.
Proof.
  destruct x as [xs a b], y as [ys c d]. unfold word_eqb. cbn [bits low high].
  intros [[Hbits ->%Z.eqb_eq]%andb_prop ->%Z.eqb_eq]%andb_prop. f_equal.
  revert ys Hbits. induction xs as [|x xs IH]; intros [|y ys]; try easy.
  now intros [->%eqb_correct ->%IH]%andb_prop.
Qed.

Lemma lowest_and_higher v xs : v 0%uint63 = false ->
  lit_value v (lowest xs) = Z.odd (signed (lit_value v) xs) /\
  signed (lit_value v) (higher xs) = Z.div2 (signed (lit_value v) xs).
Proof. intros Zero. now apply odd_and_half_unique, signed_higher, lit_value_false. Qed.

Lemma word_bit_sound v x a position : v 0%uint63 = false -> represents v x a ->
  lit_value v (word_bit x position) = Z.testbit a (Z.max 0 position).
Proof.
  intros Zero [<- _]. unfold word_bit.
  replace (skip_bits position (bits x)) with (skip_bits (Z.max 0 position) (bits x)).
  - rewrite (proj1 (lowest_and_higher v _ Zero)), signed_skip, Z.testbit_odd by lia. reflexivity.
  - destruct position; try reflexivity. now destruct (bits x) as [|? [|]].
Qed.

(** * Words from bits *)

Lemma drop_repeats_sound v made :
  signed (lit_value v) (rev (drop_repeats made)) = signed (lit_value v) (rev made).
Proof.
  induction made as [|sign [|below rest] IH]; try reflexivity.
  change (drop_repeats (sign :: below :: rest))
    with (if (sign =? below)%uint63 then drop_repeats (below :: rest) else sign :: below :: rest).
  destruct (sign =? below)%uint63 eqn:Same; [|reflexivity]. apply eqb_correct in Same as ->.
  rewrite IH. cbn [rev]. rewrite <- app_assoc. symmetry. now apply signed_repeat.
Qed.

Lemma must_and_may v l : v 0%uint63 = false ->
  Z.b2z (must_hold l) <= Z.b2z (lit_value v l) <= Z.b2z (may_hold l).
Proof.
  intros Zero. unfold must_hold, may_hold. split.
  - destruct (l =? lit_true)%uint63 eqn:Same; [|now destruct (lit_value v l)].
    apply eqb_correct in Same as ->. now rewrite lit_value_true.
  - destruct (l =? lit_false)%uint63 eqn:Same; [|now destruct (lit_value v l)].
    apply eqb_correct in Same as ->. now rewrite lit_value_false.
Qed.

Lemma from_made_sound v made : v 0%uint63 = false -> represents v (from_made made) (signed (lit_value v) (rev made)).
Proof.
  intros Zero. rewrite <- drop_repeats_sound. unfold from_made.
  destruct (drop_repeats made) as [|sign lower]; [easy|].
  rewrite rev_append_rev. split; [reflexivity|]. cbn [low high rev]. rewrite !extreme_eq, signed_last.
  pose proof (must_and_may v sign Zero).
  pose proof (unsigned_monotone must_hold (lit_value v) (rev lower) (fun l => proj1 (must_and_may v l Zero))).
  pose proof (unsigned_monotone (lit_value v) may_hold (rev lower) (fun l => proj2 (must_and_may v l Zero))).
  assert (0 < 2 ^ Z.of_nat (length (rev lower))) by lia. nia.
Qed.

Lemma from_bits_sound v xs : v 0%uint63 = false -> represents v (from_bits xs) (signed (lit_value v) xs).
Proof. intros Zero. unfold from_bits. rewrite <- rev_alt. rewrite <- (rev_involutive xs) at 2. now apply from_made_sound. Qed.

Lemma word_constant_sound v z : v 0%uint63 = false -> represents v (word_constant z) z.
Proof.
  intros Zero. split; cbn [word_constant bits low high]; [|lia].
  destruct (digits_lowest lit_of_bool (lit_value v) (fun b => lit_value_of_bool v b Zero)
              (Z.to_pos (bit_length z + 1)) z []) as (xs & -> & Hlength & Hlowest).
  destruct (bit_length_holds z). rewrite app_nil_r.
  apply lowest_of_signed with (Z.to_nat (bit_length z)); rewrite ?Z2Nat.id; auto. lia.
Qed.

(** * Words within an interval *)

(** The bits [made] are the [count] lowest of [z]. *)
Definition made_of (v : valuation) (count : nat) (z : Z) (made : list lit) : Prop :=
  length made = count /\ lowest_of (lit_value v) z (rev made).

Lemma made_of_next v count z made bit :
  made_of v count z made -> lit_value v bit = Z.odd (Z.shiftr z (Z.of_nat count)) ->
  made_of v (S count) z (bit :: made).
Proof.
  intros [<- Hlowest] Hbit. split; [reflexivity|]. cbn [rev]. rewrite lowest_of_app, rev_length. cbn [lowest_of]. auto.
Qed.

Lemma made_of_all v n z made : v 0%uint63 = false ->
  made_of v (S n) z made -> - 2 ^ Z.of_nat n <= z < 2 ^ Z.of_nat n -> represents v (from_made made) z.
Proof.
  intros Zero [Hlength Hlowest] Hz. rewrite <- rev_length in Hlength.
  rewrite <- (lowest_of_signed _ _ _ _ Hlowest Hlength Hz). now apply from_made_sound.
Qed.

Lemma within_sound v least most z made : v 0%uint63 = false ->
  made_of v (bits_to_make least most) z made -> least <= z <= most -> represents v (within least most made) z.
Proof.
  intros Zero Hmade Hz. unfold within, bits_to_make in *. rewrite to_count_eq in Hmade.
  set (all := match known_sign least most with Some sign => sign :: made | None => made end).
  enough (represents v (from_made all) z) as [] by (split; cbn [bits low high]; lia).
  pose proof (width_holds _ _ _ Hz) as Hfits. pose proof (width_positive least most).
  set (n := Z.to_nat (width least most - 1)). replace (width least most - 1) with (Z.of_nat n) in Hfits by lia.
  apply made_of_all with n; trivial.
  assert (Hsign := shiftr_sign z (Z.of_nat n) (Z.of_nat n) ltac:(lia) Hfits).
  unfold all, known_sign in *. destruct (Z.ltb_spec most 0); [|destruct (Z.ltb_spec least 0)].
  - apply made_of_next; trivial. rewrite Hsign, lit_value_true by trivial. destruct (Z.ltb_spec z 0); [trivial|lia].
  - now replace (S n) with (Z.to_nat (width least most)) by lia.
  - apply made_of_next; trivial. rewrite Hsign, lit_value_false by trivial. destruct (Z.ltb_spec z 0); [lia|trivial].
Qed.

(** * Operations that make no gates *)

Lemma signed_negated v xs : xs <> [] -> signed (lit_value v) (map neg xs) = -1 - signed (lit_value v) xs.
Proof.
  induction xs as [|x [|y rest] IH]; [congruence| |]; intros _.
  - cbn [map signed]. rewrite lit_value_neg. now destruct (lit_value v x).
  - cbn [map] in *. rewrite (signed_cons _ (neg x)), (signed_cons _ x), IH, lit_value_neg by discriminate.
    destruct (lit_value v x); cbn [negb Z.b2z]; lia.
Qed.

Lemma word_not_sound v x a : v 0%uint63 = false -> represents v x a -> represents v (word_not x) (Z.lnot a).
Proof.
  intros Zero [Hbits Hbounds]. unfold word_not, Z.lnot. split; cbn [bits low high]; [|lia].
  rewrite map_list_eq, signed_negated; destruct (bits x); try discriminate; [|lia].
  cbn [signed] in *. rewrite lit_value_false by trivial. cbn [Z.b2z]. lia.
Qed.

Lemma shiftr_next z done : Z.div2 (Z.shiftr z (Z.of_nat done)) = Z.shiftr z (Z.of_nat (S done)).
Proof. rewrite Z.div2_spec, Z.shiftr_shiftr by lia. f_equal. lia. Qed.

Lemma copy_bits_sound v z count : v 0%uint63 = false -> forall done xs made,
  made_of v done z made -> signed (lit_value v) xs = Z.shiftr z (Z.of_nat done) ->
  made_of v (count + done) z (copy_bits count xs made).
Proof.
  intros Zero. induction count as [|count IH]; intros done xs made Hmade Hxs; [exact Hmade|].
  destruct (lowest_and_higher v xs Zero) as [Hlowest Hhigher]. rewrite Hxs in *.
  cbn [copy_bits]. rewrite Nat.add_succ_comm. apply IH; [now apply made_of_next|now rewrite <- shiftr_next].
Qed.

Lemma copy_within v least most xs z : v 0%uint63 = false -> signed (lit_value v) xs = z -> least <= z <= most ->
  represents v (within least most (copy_bits (bits_to_make least most) xs [])) z.
Proof.
  intros Zero Hxs Hz. apply within_sound; trivial.
  rewrite <- (Nat.add_0_r (bits_to_make _ _)) at 1. now apply copy_bits_sound.
Qed.

Lemma pad_bits_sound v count : v 0%uint63 = false -> forall xs,
  signed (lit_value v) (pad_bits count xs) = signed (lit_value v) xs * 2 ^ Z.of_nat count.
Proof.
  intros Zero. induction count as [|count IH]; intros xs; cbn [pad_bits]; [lia|].
  rewrite IH, Nat2Z.inj_succ, Z.pow_succ_r by lia.
  replace (signed _ (lit_false :: xs)) with (2 * signed (lit_value v) xs); [ring|].
  destruct xs; [cbn [signed]|rewrite (signed_cons _ lit_false) by discriminate]; now rewrite lit_value_false.
Qed.

Lemma word_shift_left_sound v x a distance : v 0%uint63 = false -> 0 <= distance ->
  represents v x a -> represents v (word_shift_left x distance) (Z.shiftl a distance).
Proof.
  intros Zero Hdistance [Hbits Hbounds]. apply copy_within; rewrite ?Z.shiftl_mul_pow2; trivial.
  - now rewrite pad_bits_sound, to_count_eq, Z2Nat.id, Hbits.
  - split; apply Z.mul_le_mono_nonneg_r; lia.
Qed.

Lemma word_shift_right_sound v x a distance : v 0%uint63 = false -> 0 <= distance ->
  represents v x a -> represents v (word_shift_right x distance) (Z.shiftr a distance).
Proof.
  intros Zero Hdistance [Hbits Hbounds]. unfold word_shift_right. rewrite length_z_eq.
  pose proof (signed_fits (lit_value v) (bits x) (length (bits x)) ltac:(lia)) as Hfits. rewrite Hbits in Hfits.
  set (size := Z.of_nat _) in *.
  replace (Z.shiftr a distance) with (Z.shiftr a (Z.min distance size)).
  - apply copy_within; [trivial|rewrite signed_skip, Hbits|split; apply shiftr_monotone]; lia.
  - destruct (Z.min_spec distance size) as [[_ ->]|[? ->]]; [reflexivity|].
    now rewrite !(shiftr_sign a size) by lia.
Qed.

(** * Circuits that make a word *)

Section Ripple.
  Context {Carry : Type} (v : valuation) (step : lit -> lit -> Carry -> graph -> lit * Carry * graph).

  (** What is still to be made, from the carry and from what is left of the operands. *)
  Variable outcome : Carry -> Z -> Z -> Z.

  Hypothesis step_sound : forall x y carry g bit carry' g', step x y carry g = (bit, carry', g') -> model v g' ->
    model v g /\ forall a b,
      outcome carry (Z.b2z (lit_value v x) + 2 * a) (Z.b2z (lit_value v y) + 2 * b)
      = Z.b2z (lit_value v bit) + 2 * outcome carry' a b.

  Lemma ripple_from count : forall xs ys carry made g made' g',
    ripple step count xs ys carry made g = (made', g') -> model v g' ->
    model v g /\ forall done z, made_of v done z made ->
      Z.shiftr z (Z.of_nat done) = outcome carry (signed (lit_value v) xs) (signed (lit_value v) ys) ->
      made_of v (count + done) z made'.
  Proof using step_sound.
    induction count as [|count IH]; intros xs ys carry made g made' g' Hripple Hmodel; cbn [ripple] in Hripple.
    - injection Hripple as <- <-. auto.
    - destruct (step _ _ carry g) as [[bit carry1] g1] eqn:Hstep.
      destruct (IH _ _ _ _ _ _ _ Hripple Hmodel) as [Hmodel1 Hlater].
      destruct (step_sound _ _ _ _ _ _ _ Hstep Hmodel1) as [Hmodel0 Hhere]. split; [trivial|].
      intros done z Hmade Hz. pose proof (lit_value_false v (model_zero _ _ Hmodel)) as Hfalse.
      rewrite (signed_higher _ _ xs Hfalse), (signed_higher _ _ ys Hfalse), Hhere in Hz.
      apply odd_and_half_unique in Hz as [Hbit Hhalf].
      rewrite Nat.add_succ_comm. apply Hlater; [now apply made_of_next|now rewrite <- shiftr_next].
  Qed.

  Lemma ripple_sound count xs ys carry g made g' : ripple step count xs ys carry [] g = (made, g') -> model v g' ->
    model v g /\ made_of v count (outcome carry (signed (lit_value v) xs) (signed (lit_value v) ys)) made.
  Proof using step_sound.
    intros Hripple Hmodel. destruct (ripple_from _ _ _ _ _ _ _ _ Hripple Hmodel) as [Hmodel0 Hmade].
    split; [trivial|]. rewrite <- (Nat.add_0_r count). now apply Hmade.
  Qed.
End Ripple.

(** An operation that makes a word has this effect on the values of its operands. *)
Definition computes (v : valuation) (operation : word -> word -> graph -> word * graph) (f : Z -> Z -> Z) : Prop :=
  forall x y g result g', operation x y g = (result, g') -> model v g' ->
  model v g /\ forall a b, represents v x a -> represents v y b -> represents v result (f a b).

Lemma word_add_sound v : computes v word_add Z.add.
Proof.
  intros x y g result g' Hadd Hmodel. unfold word_add in Hadd.
  destruct (ripple _ _ _ _ _ _ _) as [made g1] eqn:Hripple. injection Hadd as <- ->.
  pose (outcome := fun '(p, q, r) a b => a + b + Z.b2z (majority (lit_value v p) (lit_value v q) (lit_value v r))).
  apply (ripple_sound v _ outcome) in Hripple as [Hmodel0 Hmade]; trivial.
  - split; [trivial|]. intros a b [<- Ha] [<- Hb]. pose proof (model_zero _ _ Hmodel) as Zero.
    unfold outcome in Hmade. rewrite lit_value_false, Z.add_0_r in Hmade by trivial. apply within_sound; trivial. lia.
  - clear. intros x y [[p q] r] g bit carry' g' Hstep Hmodel. unfold add_step in Hstep.
    destruct (add_majority p q r g) as [carry g1] eqn:Hcarry, (add_xor3 x y carry g1) as [sum g2] eqn:Hsum.
    injection Hstep as <- <- <-.
    apply (add_xor3_sound v) in Hsum as [Hmodel1 ->]; trivial.
    apply (add_majority_sound v) in Hcarry as [Hmodel0 Hcarry]; trivial.
    split; [trivial|]. intros a b. unfold outcome. rewrite <- Hcarry.
    destruct (lit_value v x), (lit_value v y), (lit_value v carry); cbn [majority xorb andb orb Z.b2z]; lia.
Qed.

Lemma word_negate_sound v x g result g' : word_negate x g = (result, g') -> model v g' ->
  model v g /\ forall a, represents v x a -> represents v result (- a).
Proof.
  intros Hnegate Hmodel. destruct (word_add_sound v _ _ _ _ _ Hnegate Hmodel) as [Hmodel0 Hsum]. split; [trivial|].
  intros a Ha. replace (- a) with (Z.lnot a + 1) by (unfold Z.lnot; lia).
  pose proof (model_zero _ _ Hmodel). auto using word_not_sound, word_constant_sound.
Qed.

(** The operation [f] on integers acts on each position as [on_bits] does. *)
Definition is_bitwise (f : Z -> Z -> Z) (on_bits : bool -> bool -> bool) : Prop :=
  forall p q a b, f (Z.b2z p + 2 * a) (Z.b2z q + 2 * b) = Z.b2z (on_bits p q) + 2 * f a b.

Lemma bitwise_by_bits f on_bits :
  (forall a b n, Z.testbit (f a b) n = on_bits (Z.testbit a n) (Z.testbit b n)) -> is_bitwise f on_bits.
Proof.
  intros Hbits p q a b. apply Z.bits_inj'. intros n Hn. rewrite !(Z.add_comm (Z.b2z _)), Hbits.
  destruct (Z.eq_dec n 0) as [->|]; [now rewrite !Z.testbit_0_r|].
  rewrite <- (Z.succ_pred n), !Z.testbit_succ_r by lia. now rewrite Hbits.
Qed.

Lemma bitwise_fits f on_bits n : is_bitwise f on_bits -> forall a b,
  - 2 ^ Z.of_nat n <= a < 2 ^ Z.of_nat n -> - 2 ^ Z.of_nat n <= b < 2 ^ Z.of_nat n ->
  - 2 ^ Z.of_nat n <= f a b < 2 ^ Z.of_nat n.
Proof.
  intros Hf. assert (Hbit : forall p, 0 <= Z.b2z p <= 1) by now intros [|].
  induction n as [|n IH]; intros a b Ha Hb.
  all: specialize (Hf (Z.odd a) (Z.odd b) (Z.div2 a) (Z.div2 b)); rewrite <- !odd_and_half in Hf.
  all: pose proof (odd_and_half a); pose proof (odd_and_half b).
  all: pose proof (Hbit (Z.odd a)); pose proof (Hbit (Z.odd b)); pose proof (Hbit (on_bits (Z.odd a) (Z.odd b))).
  - replace (Z.div2 a) with a in Hf by lia. replace (Z.div2 b) with b in Hf by lia. lia.
  - rewrite Nat2Z.inj_succ, Z.pow_succ_r in * by lia. specialize (IH (Z.div2 a) (Z.div2 b)). lia.
Qed.

Lemma gates_sound v gate f on_bits count xs ys g made g' : is_bitwise f on_bits ->
  (forall x y g, makes v g (gate x y g) (on_bits (lit_value v x) (lit_value v y))) ->
  ripple (gate_step gate) count xs ys tt [] g = (made, g') -> model v g' ->
  model v g /\ made_of v count (f (signed (lit_value v) xs) (signed (lit_value v) ys)) made.
Proof.
  intros Hf Hgate. apply (ripple_sound v _ (fun _ => f)). clear - Hf Hgate.
  intros x y carry g bit carry' g' Hstep Hmodel. unfold gate_step in Hstep.
  destruct (gate x y g) as [l g1] eqn:Hmade. injection Hstep as <- _ <-.
  apply Hgate in Hmade as [Hmodel0 ->]; auto.
Qed.

Lemma common_sign_holds x y :
  (length (bits x) <= S (common_sign x y) /\ length (bits y) <= S (common_sign x y))%nat.
Proof. unfold common_sign. rewrite to_count_eq, !length_z_eq. lia. Qed.

Lemma word_bitwise_sound v gate f on_bits : is_bitwise f on_bits ->
  (forall x y g, makes v g (gate x y g) (on_bits (lit_value v x) (lit_value v y))) ->
  computes v (word_bitwise gate) f.
Proof.
  intros Hf Hgate x y g result g' Hresult Hmodel. unfold word_bitwise in Hresult.
  destruct (ripple _ _ _ _ _ _ _) as [made g1] eqn:Hripple. injection Hresult as <- ->.
  apply (gates_sound v _ f on_bits) in Hripple as [Hmodel0 Hmade]; trivial. split; [trivial|].
  intros a b [<- _] [<- _]. apply (made_of_all _ _ _ _ (model_zero _ _ Hmodel) Hmade).
  apply (bitwise_fits _ _ _ Hf); apply signed_fits, common_sign_holds.
Qed.

Lemma word_and_sound v : computes v word_and Z.land.
Proof. exact (word_bitwise_sound v _ _ _ (bitwise_by_bits _ _ Z.land_spec) (add_and_sound v)). Qed.

Lemma word_or_sound v : computes v word_or Z.lor.
Proof. exact (word_bitwise_sound v _ _ _ (bitwise_by_bits _ _ Z.lor_spec) (add_or_sound v)). Qed.

Lemma word_xor_sound v : computes v word_xor Z.lxor.
Proof. exact (word_bitwise_sound v _ _ _ (bitwise_by_bits _ _ Z.lxor_spec) (add_xor_sound v)). Qed.

Lemma word_choose_sound v test : computes v (word_choose test) (fun a b => if lit_value v test then a else b).
Proof.
  intros x y g result g' Hresult Hmodel. unfold word_choose in Hresult.
  destruct (ripple _ _ _ _ _ _ _) as [made g1] eqn:Hripple. injection Hresult as <- ->.
  apply (gates_sound v _ (fun a b => if lit_value v test then a else b) (fun p q => if lit_value v test then p else q))
    in Hripple as [Hmodel0 Hmade]; auto using add_ite_sound.
  - split; [trivial|]. intros a b [<- Ha] [<- Hb].
    apply (within_sound _ _ _ _ _ (model_zero _ _ Hmodel) Hmade). destruct (lit_value v test); lia.
  - intros p q a b. now destruct (lit_value v test).
Qed.

(** * Comparisons *)

Lemma less_bits_sound v to_sign : forall xs ys below g,
  (length xs <= S to_sign)%nat -> (length ys <= S to_sign)%nat ->
  makes v g (less_bits to_sign xs ys below g)
    (signed (lit_value v) xs <? signed (lit_value v) ys + Z.b2z (lit_value v below)).
Proof.
  induction to_sign as [|to_sign IH]; intros xs ys below g Hxs Hys l g' Hless Hmodel; cbn [less_bits] in Hless.
  all: pose proof (lit_value_false v (model_zero _ _ Hmodel)) as Hfalse.
  - apply (add_majority_sound v) in Hless as [Hmodel0 ->]; trivial. split; [trivial|].
    rewrite (signed_short _ _ xs Hfalse), (signed_short _ _ ys Hfalse), lit_value_neg by trivial.
    unfold lowest. now destruct (lit_value v (hd _ xs)), (lit_value v (hd _ ys)), (lit_value v below).
  - destruct (add_majority _ _ below g) as [here g1] eqn:Hhere.
    apply IH in Hless as [Hmodel1 ->]; auto using higher_length.
    apply (add_majority_sound v) in Hhere as [Hmodel0 ->]; trivial. split; [trivial|].
    rewrite (signed_higher _ _ xs Hfalse), (signed_higher _ _ ys Hfalse), lit_value_neg. unfold lowest.
    apply eq_true_iff_eq. rewrite !Z.ltb_lt.
    destruct (lit_value v (hd _ xs)), (lit_value v (hd _ ys)), (lit_value v below);
      cbn [majority negb andb orb Z.b2z]; lia.
Qed.

Lemma equal_bits_sound v to_sign : forall xs ys same g,
  (length xs <= S to_sign)%nat -> (length ys <= S to_sign)%nat ->
  makes v g (equal_bits to_sign xs ys same g)
    (lit_value v same && (signed (lit_value v) xs =? signed (lit_value v) ys)).
Proof.
  induction to_sign as [|to_sign IH]; intros xs ys same g Hxs Hys l g' Hequal Hmodel; cbn [equal_bits] in Hequal.
  all: pose proof (lit_value_false v (model_zero _ _ Hmodel)) as Hfalse.
  all: destruct (add_xor _ _ g) as [differs g1] eqn:Hdiffers, (add_and same _ g1) as [here g2] eqn:Hhere.
  - injection Hequal as -> ->.
    apply (add_and_sound v) in Hhere as [Hmodel1 ->]; trivial. rewrite lit_value_neg.
    apply (add_xor_sound v) in Hdiffers as [Hmodel0 ->]; trivial. split; [trivial|].
    rewrite (signed_short _ _ xs Hfalse), (signed_short _ _ ys Hfalse) by trivial.
    unfold lowest. now destruct (lit_value v (hd _ xs)), (lit_value v (hd _ ys)).
  - apply IH in Hequal as [Hmodel2 ->]; auto using higher_length.
    apply (add_and_sound v) in Hhere as [Hmodel1 ->]; trivial. rewrite lit_value_neg.
    apply (add_xor_sound v) in Hdiffers as [Hmodel0 ->]; trivial. split; [trivial|].
    rewrite (signed_higher _ _ xs Hfalse), (signed_higher _ _ ys Hfalse), <- andb_assoc. f_equal. unfold lowest.
    apply eq_true_iff_eq. rewrite andb_true_iff, !Z.eqb_eq.
    destruct (lit_value v (hd _ xs)), (lit_value v (hd _ ys)); cbn [xorb negb Z.b2z]; lia.
Qed.

(** An operation that makes a literal tells this of the values of its operands. *)
Definition compares (v : valuation) (operation : word -> word -> graph -> lit * graph) (f : Z -> Z -> bool) : Prop :=
  forall x y g l g', operation x y g = (l, g') -> model v g' ->
  model v g /\ forall a b, represents v x a -> represents v y b -> lit_value v l = f a b.

Lemma word_less_sound v : compares v word_less Z.ltb.
Proof.
  intros x y g l g' Hless Hmodel. unfold word_less in Hless. pose proof (model_zero _ _ Hmodel) as Zero.
  destruct (Z.ltb_spec (high x) (low y)); [|destruct (Z.leb_spec (high y) (low x))].
  - injection Hless as <- <-. split; [trivial|]. intros a b [_ Ha] [_ Hb].
    rewrite lit_value_true by trivial. symmetry. apply Z.ltb_lt. lia.
  - injection Hless as <- <-. split; [trivial|]. intros a b [_ Ha] [_ Hb].
    rewrite lit_value_false by trivial. symmetry. apply Z.ltb_ge. lia.
  - apply (less_bits_sound v) in Hless as [Hmodel0 ->]; trivial; try apply common_sign_holds.
    split; [trivial|]. intros a b [<- _] [<- _]. now rewrite lit_value_false, Z.add_0_r.
Qed.

Lemma word_equal_sound v : compares v word_equal Z.eqb.
Proof.
  intros x y g l g' Hequal Hmodel. unfold word_equal in Hequal. pose proof (model_zero _ _ Hmodel) as Zero.
  destruct (_ || _) eqn:Hapart.
  - injection Hequal as <- <-. split; [trivial|]. intros a b [_ Ha] [_ Hb].
    rewrite orb_true_iff, !Z.ltb_lt in Hapart. rewrite lit_value_false by trivial. symmetry. apply Z.eqb_neq. lia.
  - apply (equal_bits_sound v) in Hequal as [Hmodel0 ->]; trivial; try apply common_sign_holds.
    split; [trivial|]. intros a b [<- _] [<- _]. now rewrite lit_value_true.
Qed.
