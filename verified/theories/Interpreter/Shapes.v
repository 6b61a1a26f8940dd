(** The objects that stand for shapes.

    Each input and each unknown is made with its meaning in terms of the variables' values. [select] says which part
    of those the shape at hand is for. It is only recorded, never run. *)

From Coq Require Import Lia.
From Glassbox Require Export Choice.
Local Open Scope Z_scope.
Set Default Proof Using "Type".

(** An input for each of the lowest bits of an integer. *)
Fixpoint new_bits (count : nat) (select : list value -> Z) : action (list lit) :=
  match count with
  | O => give []
  | S count =>
      let* lowest := new_input (fun values => Z.odd (select values) = true) in
      let* rest := new_bits count (fun values => Z.div2 (select values)) in
      give (lowest :: rest)
  end.

(** A sign that must be 0 gets no input. *)
Definition cover_integers (least most : Z) (select : list value -> Z) : action id :=
  let below_sign := to_count (width least most - 1) in
  if least <? 0 then
    let* inputs := new_bits (S below_sign) select in make_bits (from_bits inputs)
  else
    let* inputs := new_bits below_sign select in make_bits (from_bits (inputs ++ [lit_false])).

Fixpoint cover (s : shape) (select : list value -> value) : action id :=
  match s with
  | ConstantShape v => constant v
  | BooleanShape =>
      let* l := new_input (fun values => select values = T) in
      make_flag l
  | IntegerShape (Some least) (Some most) => cover_integers least most (fun values => ifix (select values))
  | ConsShape cars cdrs =>
      let* first := cover cars (fun values => car (select values)) in
      let* second := cover cdrs (fun values => cdr (select values)) in
      make_pair first second
  | EitherShape first second =>
      let* test := new_input (fun values => in_shape first (select values)) in
      let* yes := cover first select in
      let* no := cover second select in
      merge test yes no
  | _ => new_unknown select
  end.

Fixpoint cover_all (shapes : list shape) (select : list value -> list value) : action (list id) :=
  match shapes with
  | [] => give []
  | s :: rest =>
      let* x := cover s (fun values => hd NIL (select values)) in
      let* xs := cover_all rest (fun values => tl (select values)) in
      give (x :: xs)
  end.

Section Sound.
  Context {A : assignment}.

  Lemma new_bits_sound count select : ensures (new_bits count select) (fun inputs =>
    List.length inputs = count /\ lowest_of is_set (select the_values) inputs).
  Proof.
    revert select. induction count as [|count IH]; intros select; [now apply give_sound|].
    step as lowest Lowest%eq_true_iff_eq. step as rest [<- Rest]. now apply give_sound.
  Qed.

  Lemma cover_integers_sound least most select : ensures (cover_integers least most select) (fun x =>
    least <= select the_values <= most -> value_of x = Integer (select the_values)).
  Proof.
    unfold cover_integers. pose proof (width_holds least most (select the_values)) as Fits.
    pose proof (width_positive least most) as Positive. set (n := to_count _).
    replace (width least most - 1) with (Z.of_nat n) in Fits by (unfold n; rewrite to_count_eq; lia).
    destruct (Z.ltb_spec least 0); step as inputs [Length Lowest] by apply new_bits_sound;
      last step as x -> by apply make_bits_sound, from_bits_sound, node_zero; intros Within; f_equal.
    - apply (lowest_of_signed _ _ _ n); auto.
    - apply (lowest_of_signed _ _ _ n); [|rewrite app_length; cbn; lia|auto].
      apply lowest_of_app. split; [exact Lowest|]. cbn.
      rewrite Length, (shiftr_sign _ (Z.of_nat n)), false_is_clear by lia.
      destruct (Z.ltb_spec (select the_values) 0); [lia|easy].
  Qed.

  Lemma cover_sound s select :
    ensures (cover s select) (fun x => in_shape s (select the_values) -> value_of x = select the_values).
  Proof.
    revert select. induction s as [v| |least most|cars Cars cdrs Cdrs|first First second Second|]; intros select;
      cbn [cover in_shape].
    - now last step as x ->.
    - step as l Input. last step as x ->. intros [b Value]. rewrite Value in *.
      destruct b, (is_set l); intuition congruence.
    - destruct least as [least|], most as [most|]; try now last step as x ->.
      last step as x Value by apply cover_integers_sound. intros (z & Selected & Within). rewrite Selected in *. auto.
    - step as first Car. step as second Cdr. last step as x ->.
      intros (a & d & Selected & InCar & InCdr). rewrite Selected in *. now rewrite Car, Cdr.
    - step as test Test. step as yes Yes. step as no No. last step as x ->.
      destruct (is_set test); intuition congruence.
    - now last step as x ->.
  Qed.

  Lemma cover_all_sound shapes select : ensures (cover_all shapes select) (fun xs =>
    Forall2 in_shape shapes (select the_values) -> map value_of xs = select the_values).
  Proof.
    revert select. induction shapes as [|s rest IH]; intros select; [apply give_sound; now inversion 1|].
    step as x First by apply cover_sound. step as xs Rest. apply give_sound.
    destruct (select the_values); inversion 1; cbn; f_equal; auto.
  Qed.
End Sound.
