(** A term of primitives always has a value, which a function can give. Laws and questions are such terms. *)

From Coq Require Import Lia.
From Glassbox Require Import Spec.

Definition truth (v : value) : bool := match v with Boolean b => b | _ => true end.

Lemma truth_iff v : truth v = true <-> v <> NIL.
Proof. destruct v as [[|]| | | | | | |]; cbn; intuition congruence. Qed.

Lemma equal_nil_truth v : equal v NIL = negb (truth v).
Proof. destruct v as [[|]| | | | | | |]; reflexivity. Qed.

(** Whether a term has only the first [count] variables, constants, ifs and primitives. *)
Fixpoint is_plain (count : nat) (t : term) : bool :=
  match t with
  | Quote _ => true
  | Var slot => N.to_nat slot <? count
  | If test yes no => is_plain count test && is_plain count yes && is_plain count no
  | Call (Prim _) [x] => is_plain count x
  | Call (Prim _) [x; y] => is_plain count x && is_plain count y
  | _ => false
  end.

Fixpoint meaning (w : world) (values : list value) (t : term) : value :=
  match t with
  | Quote constant => constant
  | Var slot => nth (N.to_nat slot) values NIL
  | If test yes no => if truth (meaning w values test) then meaning w values yes else meaning w values no
  | Call (Prim operator) arguments => primitive_value w operator (map (meaning w values) arguments)
  | _ => NIL
  end.

Lemma plain_evaluates p w values : forall t,
  is_plain (length values) t = true -> forall v, evaluates p w values t v <-> v = meaning w values t.
Proof.
  fix IH 1. intros [constant|slot|test yes no|? ? ?|[operator|?] arguments] Hplain v;
    cbn [is_plain meaning] in *; try discriminate.
  - split; [now inversion 1|intros ->; constructor].
  - apply Nat.ltb_lt, (nth_error_nth' _ NIL) in Hplain.
    split; [inversion 1; congruence|intros ->; now constructor].
  - apply andb_prop in Hplain as [[Htest Hyes]%andb_prop Hno].
    pose proof (IH test Htest) as Etest. pose proof (IH yes Hyes) as Eyes. pose proof (IH no Hno) as Eno. clear IH.
    split.
    + inversion 1 as [| |? ? ? ? outcome ? Houtcome Hbranch| |]; subst. apply Etest in Houtcome as <-.
      rewrite equal_nil_truth in Hbranch. destruct (truth outcome); [apply Eyes|apply Eno]; assumption.
    + intros ->. econstructor; [now apply Etest|].
      rewrite equal_nil_truth. destruct (truth _); [apply Eyes|apply Eno]; reflexivity.
  - assert (Earguments : forall xs, Forall2 (evaluates p w values) arguments xs <-> xs = map (meaning w values) arguments).
    { assert (Hall : Forall (fun t => forall v, evaluates p w values t v <-> v = meaning w values t) arguments).
      { destruct arguments as [|x [|y [|]]]; try discriminate.
        - constructor; [exact (IH x Hplain)|constructor].
        - apply andb_prop in Hplain as [Hx Hy]. constructor; [exact (IH x Hx)|constructor; [exact (IH y Hy)|constructor]]. }
      clear IH Hplain. induction Hall as [|x rest Ex _ Erest]; intros xs; cbn [map].
      - split; [now inversion 1|intros ->; constructor].
      - split; [inversion 1; f_equal|intros ->; constructor]; (now apply Ex) || now apply Erest. }
    clear IH. split.
    + inversion 1 as [| | | |? ? ? xs ? Hxs Hreturns]; subst. apply Earguments in Hxs as ->. now inversion Hreturns.
    + intros ->. econstructor; [now apply Earguments|constructor].
Qed.

Lemma plain_is_true_at p w values t :
  is_plain (length values) t = true -> is_true_at p w values t <-> truth (meaning w values t) = true.
Proof.
  intros Hplain. rewrite truth_iff. split.
  - intros (v & Hv & Htrue). now apply plain_evaluates in Hv as <-.
  - intros Htrue. exists (meaning w values t). now rewrite plain_evaluates.
Qed.

(** Of all lists of [count] values. It unfolds to one quantifier for each. *)
Fixpoint for_all_values (count : nat) (property : list value -> Prop) : Prop :=
  match count with
  | O => property []
  | S count => forall x, for_all_values count (fun rest => property (x :: rest))
  end.

Lemma for_all_values_at values : forall property, for_all_values (length values) property -> property values.
Proof.
  induction values as [|x rest IH]; intros property Hall; [exact Hall|].
  exact (IH _ (Hall x)).
Qed.

Lemma valid_by_meaning p w s :
  is_plain (length (variables s)) (hypothesis s) = true ->
  is_plain (length (variables s)) (conclusion s) = true ->
  for_all_values (length (variables s))
    (fun values => truth (meaning w values (hypothesis s)) = true -> truth (meaning w values (conclusion s)) = true) ->
  valid p w s.
Proof.
  intros Hpremise Hconsequence Hall values (Hlength & Htrue & Hfalse). rewrite <- Hlength in *.
  rewrite plain_is_true_at in Htrue, Hfalse by assumption.
  exact (Hfalse (for_all_values_at _ _ Hall Htrue)).
Qed.
