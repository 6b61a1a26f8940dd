(** Integers in two's complement, as lists of bits. The lowest comes first, and the last repeats for ever. *)

From Coq Require Import ZArith List Lia Bool.
Import ListNotations.
Local Open Scope Z_scope.
Set Default Proof Using "Type".

(** * Counting, with no deep recursion *)

Fixpoint count_positive (n : positive) : nat :=
  match n with
  | xH => 1
  | xO half => let half := count_positive half in Nat.tail_add half half
  | xI half => let half := count_positive half in S (Nat.tail_add half half)
  end.

Definition to_count (n : Z) : nat :=
  match n with
  | Zpos n => count_positive n
  | _ => O
  end.

Lemma to_count_eq n : to_count n = Z.to_nat n.
Proof.
  destruct n as [|n|n]; try reflexivity. cbn [to_count].
  induction n; cbn [count_positive]; rewrite ?Nat.tail_add_spec; lia.
Qed.

Definition length_z {A} (items : list A) : Z := fold_left (fun n _ => Z.succ n) items 0.

Lemma length_z_eq {A} (items : list A) : length_z items = Z.of_nat (length items).
Proof.
  unfold length_z. induction items as [|item items IH] using rev_ind; [reflexivity|].
  rewrite fold_left_app, IH, app_length. cbn [fold_left length]. lia.
Qed.

(** * Widths *)

(** The logarithm of [z], less than [step] too low. It takes few shifts, where [Z.log2] goes bit by bit. *)
Fixpoint rough_log2 (doublings : nat) (step z : Z) : Z :=
  match doublings with
  | O => Z.log2 z
  | S doublings =>
      if Z.shiftr z step =? 0 then 0
      else
        let n := rough_log2 doublings (2 * step) z in
        if Z.shiftr z (n + step) =? 0 then n else n + step
  end.

Lemma rough_log2_near doublings z : 0 < z -> forall step, 0 < step ->
  0 <= rough_log2 doublings step z <= Z.log2 z /\ Z.log2 z < rough_log2 doublings step z + step.
Proof.
  intros Hz. pose proof (Z.log2_nonneg z).
  induction doublings as [|doublings IH]; intros step Hstep; cbn [rough_log2]; [lia|].
  specialize (IH (2 * step)). set (n := rough_log2 doublings (2 * step) z) in *.
  pose proof (Z.shiftr_eq_0_iff z step). pose proof (Z.shiftr_eq_0_iff z (n + step)).
  destruct (Z.eqb_spec (Z.shiftr z step) 0); [lia|].
  destruct (Z.eqb_spec (Z.shiftr z (n + step)) 0); lia.
Qed.

(** How many bits an integer has below its sign. *)
Definition bit_length (z : Z) : Z :=
  let significant := if z <? 0 then Z.lnot z else z in
  if significant =? 0 then 0 else rough_log2 32 1 significant + 1.

Lemma bit_length_eq z :
  bit_length z = let significant := if z <? 0 then Z.lnot z else z in
                 if significant =? 0 then 0 else Z.log2 significant + 1.
Proof.
  unfold bit_length. set (significant := if z <? 0 then _ else _). cbv zeta.
  assert (0 <= significant) by (unfold significant, Z.lnot; destruct (Z.ltb_spec z 0); lia).
  destruct (Z.eqb_spec significant 0); [reflexivity|].
  pose proof (rough_log2_near 32 significant ltac:(lia) 1). lia.
Qed.

Lemma bit_length_holds z : 0 <= bit_length z /\ - 2 ^ bit_length z <= z < 2 ^ bit_length z.
Proof.
  rewrite bit_length_eq. set (significant := if z <? 0 then _ else _). cbv zeta.
  assert (0 <= significant /\ (z = significant \/ z = -1 - significant))
    by (unfold significant, Z.lnot; destruct (Z.ltb_spec z 0); lia).
  destruct (Z.eqb_spec significant 0); [lia|].
  pose proof (Z.log2_nonneg significant). pose proof (Z.log2_spec significant).
  rewrite Z.add_1_r. lia.
Qed.

(** How many bits, with the sign, hold every integer from [low] to [high]. *)
Definition width (low high : Z) : Z := Z.max (bit_length low) (bit_length high) + 1.

Lemma width_positive low high : 0 < width low high.
Proof. unfold width. pose proof (bit_length_holds low). lia. Qed.

Lemma width_holds low high z :
  low <= z <= high -> - 2 ^ (width low high - 1) <= z < 2 ^ (width low high - 1).
Proof.
  unfold width. rewrite Z.add_simpl_r. set (n := Z.max _ _).
  pose proof (bit_length_holds low). pose proof (bit_length_holds high).
  pose proof (Z.pow_le_mono_r 2 (bit_length low) n). pose proof (Z.pow_le_mono_r 2 (bit_length high) n).
  lia.
Qed.

(** * The value of bits *)

Lemma odd_and_half z : z = Z.b2z (Z.odd z) + 2 * Z.div2 z.
Proof. pose proof (Z.div2_odd z). lia. Qed.

Lemma odd_and_half_unique z bit half : z = Z.b2z bit + 2 * half -> bit = Z.odd z /\ half = Z.div2 z.
Proof. pose proof (odd_and_half z). destruct bit, (Z.odd z); cbn [Z.b2z] in *; lia. Qed.

Lemma shiftr_div2 z n : 0 <= n -> Z.shiftr (Z.div2 z) n = Z.shiftr z (Z.succ n).
Proof. intros. rewrite Z.div2_spec, Z.shiftr_shiftr by assumption. f_equal. lia. Qed.

Lemma shiftr_monotone a b n : 0 <= n -> a <= b -> Z.shiftr a n <= Z.shiftr b n.
Proof. intros. rewrite !Z.shiftr_div_pow2 by assumption. apply Z.div_le_mono; lia. Qed.

(** Beyond its bits, an integer is its sign. *)
Lemma shiftr_sign z m n : 0 <= m <= n -> - 2 ^ m <= z < 2 ^ m -> Z.shiftr z n = if z <? 0 then -1 else 0.
Proof.
  intros Hn Hz. pose proof (Z.pow_le_mono_r 2 m n). rewrite Z.shiftr_div_pow2 by lia. symmetry.
  destruct (Z.ltb_spec z 0); [apply Z.div_unique with (z + 2 ^ n)|apply Z.div_unique with z]; lia.
Qed.

(** The bits above the lowest. *)
Definition higher {A} (bits : list A) : list A :=
  match bits with
  | _ :: (_ :: _) as rest => rest
  | _ => bits
  end.

(** The bits above the [n] lowest. *)
Fixpoint skip_bits {A} (n : Z) (bits : list A) : list A :=
  match bits with
  | _ :: (_ :: _) as rest => if 0 <? n then skip_bits (Z.pred n) rest else bits
  | _ => bits
  end.

Lemma higher_length {A} (bits : list A) n :
  (length bits <= S (S n) -> length (higher bits) <= S n)%nat.
Proof. destruct bits as [|? [|]]; cbn; lia. Qed.

Section Value.
  Context {A : Type} (is_set : A -> bool).

  (** The sign weighs down, and each other bit weighs up. *)
  Fixpoint signed (bits : list A) : Z :=
    match bits with
    | [] => 0
    | [sign] => - Z.b2z (is_set sign)
    | bit :: rest => Z.b2z (is_set bit) + 2 * signed rest
    end.

  Lemma signed_cons bit rest : rest <> [] -> signed (bit :: rest) = Z.b2z (is_set bit) + 2 * signed rest.
  Proof. destruct rest; [congruence|reflexivity]. Qed.

  Lemma signed_higher zero bits :
    is_set zero = false -> signed bits = Z.b2z (is_set (hd zero bits)) + 2 * signed (higher bits).
  Proof. intros Hzero. destruct bits as [|? [|]]; cbn [hd higher signed]; rewrite ?Hzero; cbn [Z.b2z]; lia. Qed.

  Lemma signed_short zero bits :
    is_set zero = false -> (length bits <= 1)%nat -> signed bits = - Z.b2z (is_set (hd zero bits)).
  Proof. intros Hzero. destruct bits as [|? [|]]; cbn [hd length signed]; rewrite ?Hzero; cbn [Z.b2z]; lia. Qed.

  Lemma signed_skip bits : forall n, 0 <= n -> signed (skip_bits n bits) = Z.shiftr (signed bits) n.
  Proof.
    induction bits as [|bit [|next rest] IH]; intros n Hn.
    - symmetry. apply Z.shiftr_0_l.
    - cbn [skip_bits signed]. destruct (is_set bit); [|symmetry; apply Z.shiftr_0_l].
      rewrite Z.shiftr_div_pow2 by assumption. apply Z.div_unique with (2 ^ n - 1); cbn [Z.b2z]; lia.
    - change (skip_bits n (bit :: next :: rest))
        with (if 0 <? n then skip_bits (Z.pred n) (next :: rest) else bit :: next :: rest).
      destruct (Z.ltb_spec 0 n); [|replace n with 0 by lia; reflexivity].
      destruct (odd_and_half_unique _ _ _ (signed_cons bit (next :: rest) ltac:(discriminate))) as [_ Hhalf].
      rewrite IH, Hhalf, shiftr_div2, Z.succ_pred by lia. reflexivity.
  Qed.

  Lemma signed_fits bits : forall n, (length bits <= S n)%nat -> - 2 ^ Z.of_nat n <= signed bits < 2 ^ Z.of_nat n.
  Proof.
    induction bits as [|bit [|next rest] IH]; intros n Hlength; cbn [length] in *.
    - cbn [signed]. lia.
    - cbn [signed]. destruct (is_set bit); cbn [Z.b2z]; lia.
    - destruct n as [|n]; [lia|]. specialize (IH n).
      rewrite signed_cons, Nat2Z.inj_succ, Z.pow_succ_r by (discriminate || lia).
      destruct (is_set bit); cbn [Z.b2z]; lia.
  Qed.

  Lemma signed_repeat bits below sign :
    is_set below = is_set sign -> signed (bits ++ [below; sign]) = signed (bits ++ [below]).
  Proof.
    intros Hsame. induction bits as [|bit bits IH]; cbn [app].
    - cbn [signed]. rewrite Hsame. lia.
    - rewrite !signed_cons, IH by (destruct bits; discriminate). reflexivity.
  Qed.

  (** The bits are the lowest of [z]. *)
  Fixpoint lowest_of (z : Z) (bits : list A) : Prop :=
    match bits with
    | [] => True
    | bit :: rest => is_set bit = Z.odd z /\ lowest_of (Z.div2 z) rest
    end.

  Lemma lowest_of_app lower upper : forall z,
    lowest_of z (lower ++ upper) <-> lowest_of z lower /\ lowest_of (Z.shiftr z (Z.of_nat (length lower))) upper.
  Proof.
    induction lower as [|bit lower IH]; intros z; cbn [app lowest_of length].
    - rewrite Z.shiftr_0_r. tauto.
    - rewrite IH, shiftr_div2, Nat2Z.inj_succ by lia. tauto.
  Qed.

  (** If they are enough to hold it, they have its value. *)
  Lemma lowest_of_signed bits : forall z n,
    lowest_of z bits -> length bits = S n -> - 2 ^ Z.of_nat n <= z < 2 ^ Z.of_nat n -> signed bits = z.
  Proof.
    induction bits as [|bit bits IH]; intros z n Hlowest Hlength Hz; [discriminate|].
    destruct Hlowest as [Hbit Hrest]. pose proof (odd_and_half z) as Hparts. rewrite <- Hbit in Hparts.
    assert (0 <= Z.b2z (is_set bit) <= 1) by (destruct (is_set bit); cbn; lia).
    destruct n as [|n].
    - destruct bits; [cbn [signed]; lia|discriminate].
    - rewrite Nat2Z.inj_succ, Z.pow_succ_r in Hz by lia.
      rewrite signed_cons by (intros ->; discriminate).
      rewrite (IH (Z.div2 z) n); cbn [length] in *; auto; lia.
  Qed.

  (** Bounds need the value of long runs of equal bits, so this adds only where a bit differs from the one below. The
      sum so far is [total + part * 2^base]. Most changes touch only [part], which stays short. *)
  Fixpoint sum_changes (bits : list A) (position : Z) (below : bool) (total part base : Z) : Z :=
    match bits with
    | [] => total + Z.shiftl part base
    | bit :: rest =>
        let here := is_set bit in
        let change := if here then -1 else 1 in
        let next := Z.succ position in
        if eqb here below then sum_changes rest next here total part base
        else if position - base <? 1024 then
          sum_changes rest next here total (part + Z.shiftl change (position - base)) base
        else sum_changes rest next here (total + Z.shiftl part base) change position
    end.

  Lemma sum_changes_eq bits : forall position below total part base, 0 <= base <= position ->
    sum_changes bits position below total part base
    = total + part * 2 ^ base + if bits then 0 else 2 ^ position * (Z.b2z below + signed bits).
  Proof.
    induction bits as [|bit rest IH]; intros position below total part base Hbase; cbn [sum_changes].
    - rewrite Z.shiftl_mul_pow2; lia.
    - rewrite !IH, !Z.shiftl_mul_pow2, Z.pow_succ_r by lia.
      replace (2 ^ position) with (2 ^ (position - base) * 2 ^ base) by (rewrite <- Z.pow_add_r; f_equal; lia).
      destruct rest; [cbn [signed]|rewrite (signed_cons bit) by discriminate].
      all: destruct (is_set bit), below, (_ <? _); cbn [eqb Z.b2z]; ring.
  Qed.
End Value.

(** The least or the greatest value of bits, by which of them count as set: [sign_is_set] says so of the last. *)
Definition extreme {A} (is_set sign_is_set : A -> bool) (bits : list A) (sign : A) : Z :=
  sum_changes is_set bits 0 false 0 0 0
  + Z.shiftl (Z.b2z (is_set sign) - Z.b2z (sign_is_set sign)) (length_z bits - 1).

(** The value of the bits below a sign. *)
Definition unsigned {A} (is_set : A -> bool) (bits : list A) : Z :=
  fold_right (fun bit rest => Z.b2z (is_set bit) + 2 * rest) 0 bits.

Lemma signed_last {A} (is_set : A -> bool) lower sign :
  signed is_set (lower ++ [sign]) = unsigned is_set lower - Z.b2z (is_set sign) * 2 ^ Z.of_nat (length lower).
Proof.
  induction lower as [|bit lower IH]; cbn [app length].
  - cbn [signed unsigned fold_right]. lia.
  - rewrite signed_cons, IH, Nat2Z.inj_succ, Z.pow_succ_r by (lia || destruct lower; discriminate).
    unfold unsigned. cbn [fold_right]. lia.
Qed.

Lemma extreme_eq {A} (is_set sign_is_set : A -> bool) lower sign :
  extreme is_set sign_is_set (lower ++ [sign]) sign
  = unsigned is_set lower - Z.b2z (sign_is_set sign) * 2 ^ Z.of_nat (length lower).
Proof.
  unfold extreme. rewrite sum_changes_eq by lia.
  replace (length_z _ - 1) with (Z.of_nat (length lower)) by (rewrite length_z_eq, app_length; cbn [length]; lia).
  rewrite signed_last, Z.shiftl_mul_pow2 by lia. destruct lower; cbn [app Z.b2z]; lia.
Qed.

Lemma unsigned_monotone {A} (few many : A -> bool) bits :
  (forall bit, Z.b2z (few bit) <= Z.b2z (many bit)) -> unsigned few bits <= unsigned many bits.
Proof.
  intros Hle. unfold unsigned. induction bits as [|bit bits IH]; cbn [fold_right]; [lia|].
  specialize (Hle bit). lia.
Qed.

(** * The bits of a value *)

Section Digits.
  Context {A : Type} (of_bool : bool -> A).

  (** The [n] lowest bits of [z], before [rest]. Halving keeps the work on a long integer from being quadratic. *)
  Fixpoint digits (n : positive) (z : Z) (rest : list A) : list A :=
    let halves half z :=
      let upper := Z.shiftr z (Zpos half) in
      digits half (z - Z.shiftl upper (Zpos half)) (digits half upper rest) in
    match n with
    | xH => of_bool (z mod 2 =? 1) :: rest
    | xO half => halves half z
    | xI half => of_bool (z mod 2 =? 1) :: halves half (z / 2)
    end.

  Context (is_set : A -> bool) (of_bool_is_set : forall b, is_set (of_bool b) = b).

  Lemma lowest_of_add_multiple bits : forall z upper,
    lowest_of is_set z bits -> lowest_of is_set (z + upper * 2 ^ Z.of_nat (length bits)) bits.
  Proof.
    induction bits as [|bit bits IH]; intros z upper; cbn [lowest_of length]; [trivial|].
    intros [Hbit Hrest]. rewrite Nat2Z.inj_succ, Z.pow_succ_r by lia.
    set (sum := z + _). pose proof (odd_and_half z).
    destruct (odd_and_half_unique sum (Z.odd z) (Z.div2 z + upper * 2 ^ Z.of_nat (length bits))) as [<- <-];
      [lia|auto].
  Qed.

  Lemma digits_lowest n : forall z rest, exists bits,
    digits n z rest = bits ++ rest /\ Z.of_nat (length bits) = Zpos n /\ lowest_of is_set z bits.
  Proof using of_bool_is_set.
    assert (Hodd : forall z, is_set (of_bool (z mod 2 =? 1)) = Z.odd z).
    { intros z. rewrite of_bool_is_set, Zmod_odd. destruct (Z.odd z); reflexivity. }
    pose (right n := forall z rest, exists bits,
      digits n z rest = bits ++ rest /\ Z.of_nat (length bits) = Zpos n /\ lowest_of is_set z bits).
    assert (Hdouble : forall half, right half -> right half~0%positive).
    { intros half IH z rest. cbn [digits]. set (upper := Z.shiftr z (Zpos half)).
      destruct (IH upper rest) as (high & -> & Hhigh_length & Hhigh).
      destruct (IH (z - Z.shiftl upper (Zpos half)) (high ++ rest)) as (low & -> & Hlow_length & Hlow).
      exists (low ++ high). rewrite app_assoc, app_length, lowest_of_app, Hlow_length.
      apply (lowest_of_add_multiple _ _ upper) in Hlow.
      rewrite Hlow_length, Z.shiftl_mul_pow2, Z.sub_add in Hlow by lia.
      repeat split; auto. lia. }
    induction n as [half IH|half IH|]; intros z rest.
    - destruct (Hdouble half IH (z / 2) rest) as (bits & Hbits & Hlength & Hlowest).
      exists (of_bool (z mod 2 =? 1) :: bits). cbn [digits app length lowest_of] in *.
      rewrite Hbits, Z.div2_div. repeat split; auto. lia.
    - exact (Hdouble half IH z rest).
    - exists [of_bool (z mod 2 =? 1)]. cbn [lowest_of]. auto.
  Qed.
End Digits.
