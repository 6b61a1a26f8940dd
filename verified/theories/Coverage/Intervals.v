(** Bounds on the result of a primitive, from bounds on its integer arguments. *)

From Coq Require Import Lia.
From Glassbox Require Import Spec Result Primitives Syntax Classes.
Local Open Scope Z_scope.

Definition on_integers (p : primitive) (a b : Z) : Z :=
  match p with
  | ADD => a + b
  | NEGATE => - a
  | MULTIPLY => a * b
  | FLOOR => a / b
  | MOD => a mod b
  | LOGNOT => Z.lnot a
  | LOGAND => Z.land a b
  | LOGIOR => Z.lor a b
  | LOGXOR => Z.lxor a b
  | ASH => Z.shiftl a b
  | LOGCOUNT => logcount a
  | INTEGER_LENGTH => integer_length a
  | _ => 0
  end.

(** The primitive's value at two bounds. It is no bound if one of them is infinite, or if the value is too large. *)
Definition at_bounds (p : primitive) (a b : option Z) : option Z :=
  match a, b with
  | Some a, Some b =>
      match (match p with ASH => shift a b | _ => Ok (on_integers p a b) end) with
      | Ok z => if is_small z then Some z else None
      | _ => None
      end
  | _, _ => None
  end.

(** A function that never falls lies between its values at the lower and at the upper bounds. *)
Definition rising (p : primitive) (x y : interval) : interval := (at_bounds p (fst x) (fst y), at_bounds p (snd x) (snd y)).

(** The same, for a function that is never negative. *)
Definition rising_natural (p : primitive) (x y : interval) : interval :=
  match rising p x y with (None, high) => (Some 0, high) | known => known end.

Definition starts_from (least : Z) (i : interval) : bool := match fst i with Some low => least <=? low | None => false end.

Definition is_positive_point (i : interval) : bool := is_point i && starts_from 1 i.

Definition result_bounds (p : primitive) (x y : interval) : interval :=
  match p with
  | ADD => rising p x y
  | NEGATE | LOGNOT => (at_bounds p (snd x) (Some 0), at_bounds p (fst x) (Some 0))
  | MULTIPLY =>
      if starts_from 0 x && starts_from 0 y then rising_natural p x y
      else if is_positive_point y || is_positive_point x then rising p x y
      else everywhere
  | FLOOR => if is_positive_point y then rising p x y else everywhere
  | ASH => if starts_from 0 x then rising_natural p x y else if is_point y then rising p x y else everywhere
  | INTEGER_LENGTH => if starts_from 0 x then rising p x (point 0) else (Some 0, None)
  | LOGCOUNT => (Some 0, None)
  | MOD => if starts_from 1 y then (Some 0, option_map Z.pred (snd y)) else everywhere
  | LOGAND =>
      match starts_from 0 x, starts_from 0 y, snd y with
      | _, true, Some high => (Some 0, Some high)
      | true, _, _ => (Some 0, snd x)
      | false, true, None => (Some 0, None)
      | false, false, _ => everywhere
      end
  | _ => everywhere
  end.

(** ** The bounds hold *)

Lemma at_bounds_sound p a b z :
  at_bounds p a b = Some z -> exists a' b', a = Some a' /\ b = Some b' /\ z = on_integers p a' b'.
Proof.
  destruct a as [a|], b as [b|]; try discriminate. cbn [at_bounds].
  destruct (match p with ASH => _ | _ => _ end) as [r| |] eqn:E; try discriminate.
  destruct is_small; [|discriminate]. intros [= <-]. exists a, b. repeat split.
  destruct p; try congruence. now apply shift_sound.
Qed.

Definition never_falls (p : primitive) (x y : interval) : Prop :=
  forall a a' b b', within x a -> within x a' -> within y b -> within y b' -> a <= a' -> b <= b' ->
  on_integers p a b <= on_integers p a' b'.

Lemma within_low i z low : within i z -> fst i = Some low -> within i low /\ low <= z.
Proof. destruct i as [? []]; unfold within; cbn; intros H ->; cbn in *; lia. Qed.

Lemma within_high i z high : within i z -> snd i = Some high -> within i high /\ z <= high.
Proof. destruct i as [[] ?]; unfold within; cbn; intros H ->; cbn in *; lia. Qed.

Lemma rising_sound p x y a b :
  within x a -> within y b -> never_falls p x y -> within (rising p x y) (on_integers p a b).
Proof.
  intros Ha Hb Hp. split; cbn [rising fst snd]; destruct at_bounds eqn:E; try exact I;
    apply at_bounds_sound in E as (a' & b' & Ea & Eb & ->).
  - destruct (within_low _ _ _ Ha Ea), (within_low _ _ _ Hb Eb). now apply Hp.
  - destruct (within_high _ _ _ Ha Ea), (within_high _ _ _ Hb Eb). now apply Hp.
Qed.

Lemma rising_natural_sound p x y z : 0 <= z -> within (rising p x y) z -> within (rising_natural p x y) z.
Proof. unfold rising_natural. destruct rising as [[] high]; now intros Hz []. Qed.

Lemma starts_from_sound least i z : starts_from least i = true -> within i z -> least <= z.
Proof. destruct i as [[] ?]; unfold within, starts_from; cbn; lia. Qed.

Lemma is_point_sound i a b : is_point i = true -> within i a -> within i b -> a = b.
Proof. destruct i as [[] []]; unfold within; cbn; lia. Qed.

Lemma is_positive_point_sound i a b : is_positive_point i = true -> within i a -> within i b -> a = b /\ 1 <= a.
Proof. intros []%andb_prop. eauto using is_point_sound, starts_from_sound. Qed.

Lemma shiftl_rises a a' n : a <= a' -> Z.shiftl a n <= Z.shiftl a' n.
Proof.
  intros H. destruct (Z.le_gt_cases 0 n).
  - rewrite !Z.shiftl_mul_pow2 by lia. apply Z.mul_le_mono_nonneg_r; lia.
  - rewrite !Z.shiftl_div_pow2 by lia. apply Z.div_le_mono; lia.
Qed.

Lemma shiftl_rises_with_distance a n m : 0 <= a -> n <= m -> Z.shiftl a n <= Z.shiftl a m.
Proof.
  intros Ha H. replace (Z.shiftl a n) with (Z.shiftr (Z.shiftl a m) (m - n)).
  - apply (Z.shiftl_nonneg a m) in Ha. rewrite Z.shiftr_div_pow2 by lia.
    assert (0 < 2 ^ (m - n)) by lia. apply Z.div_le_upper_bound; nia.
  - rewrite <- !Z.shiftr_opp_r, Z.shiftr_shiftr by lia. f_equal. lia.
Qed.

Lemma land_of_natural a b : 0 <= b -> 0 <= Z.land a b <= b.
Proof.
  intros H. apply Z.ldiff_le; [exact H|]. apply Z.bits_inj'. intros n _.
  rewrite Z.ldiff_spec, Z.land_spec, Z.bits_0. now destruct (Z.testbit a n), (Z.testbit b n).
Qed.

Lemma logcount_natural a : 0 <= logcount a.
Proof. unfold logcount. destruct (significant a) as [|p|]; try easy. induction p; cbn [count_ones]; lia. Qed.

Lemma integer_length_natural a : 0 <= integer_length a.
Proof. unfold integer_length. pose proof (Z.log2_nonneg (significant a)). destruct (_ =? 0); lia. Qed.

Lemma integer_length_rises a a' : 0 <= a <= a' -> integer_length a <= integer_length a'.
Proof.
  intros H. unfold integer_length, significant. rewrite !(proj2 (Z.ltb_ge _ 0)) by lia.
  pose proof (Z.log2_nonneg a'). pose proof (Z.log2_le_mono a a').
  destruct (Z.eqb_spec a 0), (Z.eqb_spec a' 0); lia.
Qed.

Lemma falling_sound p x a :
  within x a -> (forall a a' b, a <= a' -> on_integers p a' b <= on_integers p a b) ->
  within (at_bounds p (snd x) (Some 0), at_bounds p (fst x) (Some 0)) (on_integers p a 0).
Proof.
  intros Ha Hp. split; cbn [fst snd]; destruct at_bounds eqn:E; try exact I;
    apply at_bounds_sound in E as (a' & b' & Ea & [= <-] & ->); apply Hp.
  - now apply (within_high _ _ _ Ha).
  - now apply (within_low _ _ _ Ha).
Qed.

Theorem result_bounds_sound p x y a b : within x a -> within y b -> within (result_bounds p x y) (on_integers p a b).
Proof.
  intros Ha Hb. pose proof (rising_sound p _ _ _ _ Ha Hb) as Hrising. unfold never_falls in Hrising.
  destruct p; try (split; exact I); cbn [result_bounds on_integers] in *.
  - apply Hrising. lia.
  - destruct (_ && _) eqn:Hnatural; [|destruct (_ || _) eqn:Hpoint; [|now split]].
    + apply andb_prop in Hnatural as [Hx Hy].
      apply rising_natural_sound; [apply Z.mul_nonneg_nonneg|apply Hrising; intros; apply Z.mul_le_mono_nonneg];
        eauto using starts_from_sound.
    + apply Hrising. intros u u' v v' Hu Hu' Hv Hv'. apply orb_prop in Hpoint as [Hy|Hx].
      * destruct (is_positive_point_sound _ _ _ Hy Hv Hv'). nia.
      * destruct (is_positive_point_sound _ _ _ Hx Hu Hu'). nia.
  - apply (falling_sound NEGATE _ _ Ha). cbn. lia.
  - pose proof (land_of_natural a b) as Hright. pose proof (land_of_natural b a) as Hleft. rewrite Z.land_comm in Hleft.
    pose proof (fun H => starts_from_sound 0 _ _ H Ha) as Hx. pose proof (fun H => starts_from_sound 0 _ _ H Hb) as Hy.
    destruct Ha as [_ Ha], Hb as [_ Hb]. clear Hrising.
    destruct (starts_from 0 x), (starts_from 0 y), (snd x), (snd y); unfold within; cbn in *; lia.
  - apply (falling_sound LOGNOT _ _ Ha). cbn. unfold Z.lnot. lia.
  - destruct starts_from eqn:Hx; [|destruct is_point eqn:Hy; [|now split]].
    + apply rising_natural_sound; [apply Z.shiftl_nonneg; eauto using starts_from_sound|].
      apply Hrising. intros u u' v v' Hu Hu' _ _ Hless Hnearer.
      transitivity (Z.shiftl u' v); eauto using shiftl_rises, shiftl_rises_with_distance, starts_from_sound.
    + apply Hrising. intros u u' v v' _ _ Hv Hv' Hless _.
      rewrite (is_point_sound _ _ _ Hy Hv Hv'). now apply shiftl_rises.
  - split; [apply logcount_natural|exact I].
  - destruct starts_from eqn:Hx; [|split; [apply integer_length_natural|exact I]].
    apply (rising_sound INTEGER_LENGTH _ _ _ _ Ha (within_point 0)). intros u u' v v' Hu _ _ _ Hless _.
    apply integer_length_rises. eauto using starts_from_sound.
  - destruct is_positive_point eqn:Hy; [|now split]. apply Hrising. intros u u' v v' _ _ Hv Hv' Hless _.
    destruct (is_positive_point_sound _ _ _ Hy Hv Hv') as [<- ?]. apply Z.div_le_mono; lia.
  - destruct starts_from eqn:Hy; [|now split]. pose proof (starts_from_sound _ _ _ Hy Hb).
    pose proof (Z.mod_pos_bound a b). destruct Hb as [_ Hb]. clear Hrising. destruct (snd y); split; cbn in *; lia.
Qed.
