(** Primitives on classes. The result holds the primitive's value on all arguments from the classes. *)

From Coq Require Import QArith Qcanon Qround Lia Lqa.
From Glassbox Require Import Spec Result Values Numbers Primitives Syntax Classes Outside Intervals.
Local Open Scope Z_scope.

(** [T] if something may hold, and [NIL] if it may fail. *)
Definition booleans (may_hold may_fail : bool) : class :=
  of_kinds (fun k => match k with TrueKind => may_hold | NilKind => may_fail | _ => false end).

Lemma has_booleans may_hold may_fail (b : bool) :
  (if b then may_hold else may_fail) = true -> has (booleans may_hold may_fail) (Boolean b).
Proof. intros H. apply has_of_kinds. now destruct b. Qed.

(** ** Types *)

Definition fractional_kinds := [RatioKind; ComplexKind].
Definition number_kinds := IntegerKind :: fractional_kinds.

Definition type_test (c : class) (ks : list kind) : class :=
  booleans (may_pass c (one_of ks)) (may_pass c (fun k => negb (one_of ks k))).

Lemma type_test_sound c ks x b : has c x -> one_of ks (kind_of x) = b -> has (type_test c ks) (Boolean b).
Proof. intros H Hb. apply has_booleans. destruct b; apply (may_pass_sound _ _ _ H); now rewrite Hb. Qed.

Definition may_be_fractional (c : class) : bool := may_pass c (one_of fractional_kinds).

Lemma not_fractional c x : has c x -> may_be_fractional c = false -> is_fractional x = false.
Proof.
  unfold may_be_fractional. intros H Hnot. destruct x; try reflexivity.
  rewrite (may_pass_sound _ _ _ H) in Hnot; [discriminate|]. cbn [kind_of]. now destruct (rationalp _).
Qed.

Lemma has_numbers x : numberp x = true -> has (of_kinds (one_of number_kinds)) x.
Proof. intros H. apply has_of_kinds. destruct x; try easy. cbn [kind_of]. now destruct (rationalp _). Qed.

(** ** Lists *)

(** The car or the cdr of a cons is in [parts]. That of an atom is [NIL]. *)
Definition part (c parts : class) : class :=
  if may_be c ConsKind then if must_be c ConsKind then parts else join parts (only NIL) else only NIL.

Lemma part_sound c parts x y : has c x -> (if consp x then has parts y else y = NIL) -> has (part c parts) y.
Proof.
  intros H Hy. unfold part. destruct (consp x) eqn:Hx.
  - destruct x; try discriminate. rewrite (may_be_sound _ _ H : may_be _ ConsKind = true).
    destruct must_be; auto using has_join.
  - subst y. destruct may_be; [|apply has_only]. destruct must_be eqn:E; [|auto using has_join, has_only].
    pose proof (kind_of_tells x) as Hcons. rewrite (must_be_sound _ _ _ H E) in Hcons.
    now destruct Hcons as (a & d & ->).
Qed.

(** A list is at least as long as the conses that it is sure to start with, and no longer if an atom must follow. *)
Fixpoint lengths (c : class) (sure : Z) : interval :=
  match single c with
  | Some x => point (count_conses x sure)
  | None =>
      if must_be c ConsKind then
        match c with Nested _ _ _ cdrs => lengths cdrs (sure + 1) | Flat _ => (Some (sure + 1), None) end
      else if may_be c ConsKind then (Some sure, None)
      else point sure
  end.

Lemma lengths_sound c x sure : has c x -> within (lengths c sure) (sure + len x).
Proof.
  assert (natural : forall x, 0 <= len x) by (intros; apply Nat2Z.is_nonneg).
  assert (longer : forall a d sure, sure + len (Cons a d) = sure + 1 + len d) by (unfold len; cbn [elements length]; lia).
  revert x sure. induction c as [s|s depth cars _ cdrs IH]; intros x sure H; cbn [lengths].
  all: destruct (single _) eqn:Hsingle; [rewrite count_conses_len, (single_sound _ _ _ H Hsingle); apply within_point|].
  all: destruct must_be eqn:Hmust; [|destruct may_be eqn:Hmay].
  2, 5: specialize (natural x); split; cbn; lia.
  2, 4: apply may_be_sound in H; destruct x; try (rewrite Z.add_0_r; apply within_point); cbn [kind_of] in H; congruence.
  all: pose proof (kind_of_tells x) as Hx; rewrite (must_be_sound _ _ _ H Hmust) in Hx.
  all: destruct Hx as (a & d & ->); rewrite longer.
  - specialize (natural d). split; cbn; lia.
  - apply IH, H.
Qed.

(** ** Equality *)

(** False only if the class lacks the value. *)
Fixpoint contains (c : class) (x : value) : bool :=
  may_be c (kind_of x)
  && negb (is_among (exceptions c) x)
  && match single c with Some v => equal x v | None => true end
  && match c, x with
     | _, Integer z => negb (are_apart (bounds c) (point z))
     | Nested _ _ cars cdrs, Cons a d => contains cars a && contains cdrs d
     | _, _ => true
     end.

Lemma contains_sound c x : has c x -> contains c x = true.
Proof.
  revert x. induction c as [s|s depth cars IHcars cdrs IHcdrs]; intros x H; cbn [contains]; rewrite !andb_true_iff.
  all: repeat split.
  1, 5: now apply may_be_sound.
  1, 4: destruct is_among eqn:E; [|reflexivity]; now apply is_among_in, (admits_exceptions _ _ (has_admits _ _ H)) in E.
  1, 3: destruct (single _) eqn:E; [|reflexivity]; now apply equal_eq, (single_sound _ _ _ H).
  all: destruct x; try reflexivity; rewrite ?(not_apart _ _ _ (bounds_sound _ _ H) (within_point _)); try reflexivity.
  now rewrite IHcars, IHcdrs by apply H.
Qed.

(** A shared value has a kind that both have, and lies within the bounds of both if it is an integer. If one class has
    only one value, it is that. *)
Definition may_be_equal (c d : class) : bool :=
  may_pass c (fun k => may_be d k && (other_than IntegerKind k || negb (are_apart (bounds c) (bounds d))))
  && match single d with Some v => contains c v | None => true end
  && match single c with Some v => contains d v | None => true end.

Lemma may_be_equal_sound c d x : has c x -> has d x -> may_be_equal c d = true.
Proof.
  intros Hc Hd. unfold may_be_equal. rewrite !andb_true_iff. repeat split.
  - apply (may_pass_sound _ _ _ Hc). rewrite may_be_sound by assumption.
    pose proof (kind_of_tells x) as Hx. destruct (kind_of x); try reflexivity. destruct Hx as [z ->].
    now rewrite (not_apart _ _ z) by now apply bounds_sound.
  - destruct (single d) eqn:E; [|reflexivity]. rewrite <- (single_sound _ _ _ Hd E). now apply contains_sound.
  - destruct (single c) eqn:E; [|reflexivity]. rewrite <- (single_sound _ _ _ Hc E). now apply contains_sound.
Qed.

(** ** Order *)

(** The bounds of [ifix], which is 0 for whatever is no integer. *)
Definition fixed_bounds (c : class) : interval :=
  if must_be c IntegerKind then bounds c else if may_be c IntegerKind then hull (bounds c) (point 0) else point 0.

Lemma fixed_bounds_sound c x : has c x -> within (fixed_bounds c) (ifix x).
Proof.
  intros H. unfold fixed_bounds. destruct must_be eqn:E.
  - pose proof (kind_of_tells x) as Hx. rewrite (must_be_sound _ _ _ H E) in Hx.
    destruct Hx as [z ->]. now apply bounds_sound.
  - destruct x; try (destruct may_be; auto using within_hull, within_point; fail).
    rewrite (may_be_sound _ _ H : may_be _ IntegerKind = true). auto using within_hull, bounds_sound.
Qed.

(** Integers between which the class lies in the order of numbers, if any are known. *)
Definition span (c : class) : interval :=
  match single c with
  | Some (Fractional re im _) => if Qnum im =? 0 then (Some (Qfloor re), Some (Qceiling re)) else everywhere
  | _ => if may_be_fractional c then everywhere else fixed_bounds c
  end.

Definition spans (i : interval) (x : value) : Prop :=
  (forall low, fst i = Some low -> imagpart x = 0%Qc /\ (inject_Z low <= realpart x)%Q) /\
  (forall high, snd i = Some high -> imagpart x = 0%Qc /\ (realpart x <= inject_Z high)%Q).

Lemma span_sound c x : has c x -> spans (span c) x.
Proof.
  intros H. assert (general : spans (if may_be_fractional c then everywhere else fixed_bounds c) x).
  { destruct may_be_fractional eqn:E; [now split|].
    unfold spans. destruct (whole_parts x (not_fractional _ _ H E)) as [-> ->]. rewrite rational_of_this.
    destruct (fixed_bounds_sound _ _ H) as [Hlow Hhigh].
    split; intros bound Hbound; rewrite <- Zle_Qle, Hbound in *; now split. }
  unfold span. destruct (single c) as [[| |re im fractional| | | | |]|] eqn:E; try exact general.
  rewrite (single_sound _ _ _ H E). destruct (Qnum im =? 0) eqn:Him; [|now split]. apply numerator_zero in Him.
  split; intros bound [= <-]; (split; [exact Him|]); [apply Qfloor_le|apply Qle_ceiling].
Qed.

(** [x < y] cannot hold if the least [x] is at least the greatest [y]. It cannot fail if the greatest [x] is below the
    least [y]. *)
Definition compared (i j : interval) : class :=
  booleans (match fst i, snd j with Some low, Some high => low <? high | _, _ => true end)
           (negb (below (snd i) (fst j))).

Lemma compared_sound i j x y : spans i x -> spans j y -> has (compared i j) (Boolean (less x y)).
Proof.
  intros [Xlow Xhigh] [Ylow Yhigh]. apply has_booleans. unfold less, Qccompare.
  destruct (match (realpart x ?= realpart y)%Q with Eq => _ | _ => _ end) eqn:E.
  - destruct (fst i) as [low|], (snd j) as [high|]; try reflexivity.
    destruct (Xlow _ eq_refl) as [Ix Rx], (Yhigh _ eq_refl) as [Iy Ry]. rewrite Ix, Iy in E.
    apply Z.ltb_lt. rewrite Zlt_Qlt. destruct (Qcompare_spec (realpart x) (realpart y)); try discriminate. lra.
  - destruct (snd i) as [high|], (fst j) as [low|]; try reflexivity.
    destruct (Xhigh _ eq_refl) as [_ Rx], (Ylow _ eq_refl) as [_ Ry].
    apply negb_true_iff, Z.ltb_ge. rewrite Zle_Qle.
    destruct (Qcompare_spec (realpart x) (realpart y)); try discriminate; lra.
Qed.

(** ** All primitives *)

Definition transfer (p : primitive) (arguments : list class) : class :=
  let x := nth 0 arguments (only NIL) in
  let y := nth 1 arguments (only NIL) in
  match p with
  | EQUAL => booleans (may_be_equal x y) true
  | LESS => compared (span x) (span y)
  | CONS => conses x y
  | CAR => part x (cars_of x)
  | CDR => part x (cdrs_of x)
  | LEN => integers (lengths x 0)
  | CHAR_CODE => integers (Some 0, Some 255)

  | CONSP => type_test x [ConsKind]
  | INTEGERP => type_test x [IntegerKind]
  | RATIONALP => type_test x [IntegerKind; RatioKind]
  | COMPLEX_RATIONALP => type_test x [ComplexKind]
  | NUMBERP => type_test x number_kinds
  | CHARACTERP => type_test x [CharacterKind]
  | STRINGP => type_test x [StringKind]
  | SYMBOLP => type_test x [SymbolKind; TrueKind; NilKind]

  | ADD | NEGATE | MULTIPLY | FLOOR | MOD =>
      if may_be_fractional x || may_be_fractional y then of_kinds (one_of number_kinds)
      else integers (result_bounds p (fixed_bounds x) (fixed_bounds y))
  | LOGNOT | LOGAND | LOGIOR | LOGXOR | ASH | LOGCOUNT | INTEGER_LENGTH =>
      integers (result_bounds p (fixed_bounds x) (fixed_bounds y))

  | _ => anything
  end.

Lemma has_nth classes xs n : Forall2 has classes xs -> has (nth n classes (only NIL)) (nth n xs NIL).
Proof. intros H. revert n. induction H; intros [|n]; cbn [nth]; auto using has_only. Qed.

Theorem transfer_sound w p classes xs : Forall2 has classes xs -> has (transfer p classes) (primitive_value w p xs).
Proof.
  intros H. unfold transfer, primitive_value. generalize (has_nth _ _ 0 H) (has_nth _ _ 1 H). clear H.
  generalize (nth 0 classes (only NIL)) (nth 1 classes (only NIL)) (nth 0 xs NIL) (nth 1 xs NIL). intros c d x y Hx Hy.
  pose proof (has_integers _ _ (result_bounds_sound p _ _ _ _ (fixed_bounds_sound _ _ Hx) (fixed_bounds_sound _ _ Hy)))
    as Hinteger.
  destruct p; cbv zeta; try apply has_anything; try exact Hinteger.
  (* The type tests. *)
  all: try (apply (type_test_sound _ _ _ _ Hx); destruct x as [[]| |? im ?| | | | |]; try reflexivity;
            unfold complex_rationalp; cbn; now destruct (Qnum im =? 0)).
  (* The arithmetic that may meet fractions. *)
  all: try (destruct (_ || _) eqn:E;
            [apply has_numbers; first [apply numberp_complex|reflexivity]
            |apply orb_false_iff in E as [Ex%(not_fractional _ _ Hx) Ey%(not_fractional _ _ Hy)];
             rewrite ?add_whole, ?multiply_whole, ?negate_whole, ?floor_whole, ?modulo_whole by assumption;
             exact Hinteger]).
  - apply has_booleans. destruct (equal_spec x y) as [<-|]; [now apply (may_be_equal_sound _ _ x)|reflexivity].
  - now apply has_conses.
  - apply (part_sound _ _ _ _ Hx). destruct x; try reflexivity. now apply has_parts in Hx.
  - apply (part_sound _ _ _ _ Hx). destruct x; try reflexivity. now apply has_parts in Hx.
  - apply compared_sound; now apply span_sound.
  - apply has_integers. unfold char_code. pose proof (N_ascii_bounded (character_of x)). split; cbn; lia.
  - now apply has_integers, (lengths_sound _ _ 0).
Qed.
