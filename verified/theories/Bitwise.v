(** Operations on the bits of long integers. Coq's own go bit by bit, and each step copies the whole integer. These cut
    an integer in halves first. *)

From Coq Require Import Lia.
From Glassbox Require Import Spec Binary.
Local Open Scope Z_scope.

(** An integer of up to this many bits is not cut. *)
Definition short : Z := 128.

Definition max_cuts : nat := 32.

Definition lower_bits (z count : Z) : Z := z - Z.shiftl (Z.shiftr z count) count.

(** The operands have about [length] bits. *)
Fixpoint by_halves (operation : Z -> Z -> Z) (cuts : nat) (length a b : Z) : Z :=
  match cuts with
  | O => operation a b
  | S cuts =>
      if length <=? short then operation a b
      else
        let half := length / 2 in
        Z.shiftl (by_halves operation cuts (length - half) (Z.shiftr a half) (Z.shiftr b half)) half
        + by_halves operation cuts half (lower_bits a half) (lower_bits b half)
  end.

Definition on_bits (operation : Z -> Z -> Z) (a b : Z) : Z :=
  let larger := Z.max (Z.abs a) (Z.abs b) in
  if Z.shiftr larger short =? 0 then operation a b else by_halves operation max_cuts (bit_length larger) a b.

Fixpoint count_by_halves (cuts : nat) (length z : Z) : Z :=
  match cuts with
  | O => logcount z
  | S cuts =>
      if length <=? short then logcount z
      else
        let half := length / 2 in
        count_by_halves cuts (length - half) (Z.shiftr z half) + count_by_halves cuts half (lower_bits z half)
  end.

Definition count_bits (z : Z) : Z := count_by_halves max_cuts (bit_length z) (significant z).

(** ** They agree with the specification *)

Lemma lower_bits_eq z count : 0 <= count -> lower_bits z count = z mod 2 ^ count.
Proof. intros H. unfold lower_bits. rewrite Z.shiftl_mul_pow2, Z.shiftr_div_pow2, Z.mod_eq by lia. ring. Qed.

Lemma half_is_natural length : (length <=? short) = false -> 0 <= length / 2.
Proof. unfold short. intros H. apply Z.div_pos; lia. Qed.

Lemma on_bits_eq operation (on_bit : bool -> bool -> bool) a b :
  (forall a b n, Z.testbit (operation a b) n = on_bit (Z.testbit a n) (Z.testbit b n)) -> on_bit false false = false ->
  on_bits operation a b = operation a b.
Proof.
  intros Hbit Hzero. unfold on_bits. destruct (_ =? 0); [reflexivity|].
  generalize max_cuts, (bit_length (Z.max (Z.abs a) (Z.abs b))). intros cuts. revert a b.
  induction cuts as [|cuts IH]; intros a b length; cbn [by_halves]; [reflexivity|].
  destruct (length <=? short) eqn:Hhalf; [reflexivity|]. apply half_is_natural in Hhalf. set (half := length / 2) in *.
  assert (upper : operation (Z.shiftr a half) (Z.shiftr b half) = Z.shiftr (operation a b) half).
  { apply Z.bits_inj'. intros n Hn. now rewrite Hbit, !Z.shiftr_spec, Hbit. }
  assert (lower : operation (lower_bits a half) (lower_bits b half) = lower_bits (operation a b) half).
  { rewrite !lower_bits_eq by assumption. apply Z.bits_inj'. intros n Hn. rewrite Hbit.
    destruct (Z.lt_ge_cases n half); [now rewrite !Z.mod_pow2_bits_low, Hbit|now rewrite !Z.mod_pow2_bits_high]. }
  rewrite !IH, upper, lower. unfold lower_bits. ring.
Qed.

Lemma logcount_double z (b : bool) : 0 <= z -> logcount (2 * z + Z.b2z b) = logcount z + Z.b2z b.
Proof. destruct z, b; try easy; intros _; unfold logcount; cbn - [Z.add]; cbn [Z.add Pos.add]; cbn - [Z.add]; lia. Qed.

Lemma logcount_split count : 0 <= count -> forall z, 0 <= z -> logcount (z / 2 ^ count) + logcount (z mod 2 ^ count) = logcount z.
Proof.
  intros H. pattern count. apply natlike_ind; [| |exact H]; clear count H.
  - intros z _. rewrite Z.div_1_r, Z.mod_1_r. apply Z.add_0_r.
  - intros count Hcount IH z Hz. assert (Hhalf : 0 <= z / 2) by now apply Z.div_pos.
    rewrite Z.pow_succ_r, <- Z.div_div, Z.rem_mul_r, (Z.add_comm (z mod 2)) by lia.
    rewrite (Z.div_mod z 2) at 4 by easy. rewrite <- Z.bit0_mod, !logcount_double, <- (IH (z / 2)); try assumption; [ring|].
    apply Z.mod_pos_bound. lia.
Qed.

Lemma count_bits_eq z : count_bits z = logcount z.
Proof.
  assert (natural : 0 <= significant z) by (unfold significant, Z.lnot; destruct (Z.ltb_spec z 0); lia).
  transitivity (logcount (significant z)).
  2: { unfold logcount, significant at 1. now rewrite (proj2 (Z.ltb_ge _ _) natural). }
  unfold count_bits. revert natural. generalize max_cuts, (bit_length z), (significant z). clear z. intros cuts.
  induction cuts as [|cuts IH]; intros length z Hz; cbn [count_by_halves]; [reflexivity|].
  destruct (length <=? short) eqn:Hhalf; [reflexivity|]. apply half_is_natural in Hhalf.
  rewrite lower_bits_eq, Z.shiftr_div_pow2 by assumption.
  rewrite !IH; [now apply logcount_split|apply Z.mod_pos_bound|apply Z.div_pos]; lia.
Qed.

Lemma bit_length_is_integer_length z : bit_length z = integer_length z.
Proof. rewrite bit_length_eq. unfold integer_length. now rewrite (Z.add_comm 1). Qed.
