(** Loops that take no stack, and no fuel in unary. *)

From Coq Require Import Bool ZArith Lia Uint63 ZifyUint63.
Local Open Scope uint63_scope.

(** * A loop that runs until its body stops it *)

Inductive turn (State Result : Type) :=
| Continue (state : State)
| Stop (result : Result).
Arguments Continue {State Result}.
Arguments Stop {State Result}.

Section Loop.
  Context {State Result : Type} (body : State -> turn State Result).

  (** Up to [2 ^ exponent] turns. *)
  Fixpoint turns (exponent : nat) (state : State) : turn State Result :=
    match exponent with
    | O => body state
    | S smaller =>
        match turns smaller state with
        | Continue state => turns smaller state
        | Stop result => Stop result
        end
    end.

  (** Each round is twice as long as the last, so that a short loop is cheap. *)
  Fixpoint rounds (count exponent : nat) (state : State) : option Result :=
    match count with
    | O => None
    | S fewer =>
        match turns exponent state with
        | Continue state => rounds fewer (S exponent) state
        | Stop result => Some result
        end
    end.

  Definition max_rounds : nat := 62.

  (** Gives [None] after about [2 ^ 62] turns. *)
  Definition loop (state : State) : option Result := rounds max_rounds 0 state.

  Lemma loop_sound (Invariant : State -> Prop) (Final : Result -> Prop) :
    (forall state, Invariant state ->
       match body state with
       | Continue next => Invariant next
       | Stop result => Final result
       end) ->
    forall state result, Invariant state -> loop state = Some result -> Final result.
  Proof using.
    intros Body.
    assert (Turns : forall exponent state, Invariant state ->
      match turns exponent state with Continue next => Invariant next | Stop result => Final result end).
    { induction exponent as [|smaller IH]; intros state Holds; cbn; [now apply Body|].
      pose proof (IH state Holds) as First.
      destruct (turns smaller state); [now apply IH | exact First]. }
    unfold loop. generalize O, max_rounds. intros exponent count. revert exponent.
    induction count as [|fewer IH]; intros exponent state result Holds; cbn; [discriminate|].
    specialize (Turns exponent state Holds).
    destruct (turns exponent state); [now apply IH | congruence].
  Qed.
End Loop.

(** * Loops over a range of integers *)

Definition above (i j : int) : Prop := (j <? i) = true.

Lemma above_well_founded : well_founded above.
Proof.
  apply (Wf_nat.well_founded_lt_compat _ (fun i => Z.to_nat (wB - to_Z i))).
  unfold above. lia.
Qed.

Lemma next_above i limit : (i <? limit) = true -> above (i + 1) i.
Proof. unfold above. lia. Qed.

Section Range.
  Context {State : Type} (limit : int) (body : int -> State -> State).

  Fixpoint fold_from (i : int) (state : State) (ends : Acc above i) : State :=
    match i <? limit as inside return (i <? limit) = inside -> State with
    | true => fun below => fold_from (i + 1) (body i state) (Acc_inv ends (next_above i limit below))
    | false => fun _ => state
    end eq_refl.
End Range.

(** Runs the body on [first], [first + 1], and so on below [limit]. *)
Definition fold_range {State} (first limit : int) (body : int -> State -> State) (state : State) : State :=
  fold_from limit body first state (Acc_intro_generator 63 above_well_founded first).

Lemma fold_range_sound {State} (Invariant : int -> State -> Prop) first limit body state :
  (first <=? limit) = true ->
  Invariant first state ->
  (forall i state, (first <=? i) = true -> (i <? limit) = true ->
     Invariant i state -> Invariant (i + 1) (body i state)) ->
  Invariant limit (fold_range first limit body state).
Proof.
  intros Within Start Body. unfold fold_range.
  generalize (Acc_intro_generator 63 above_well_founded first).
  enough (General : forall i state, (first <=? i) = true -> (i <=? limit) = true -> Invariant i state ->
    forall ends, Invariant limit (fold_from limit body i state ends)) by (apply General; auto; lia).
  clear state Start. induction i as [i IH] using (well_founded_ind above_well_founded).
  intros state Low High Holds [ends]. cbn.
  generalize (next_above i limit). destruct (i <? limit) eqn:Below; intros Next.
  - apply IH; auto; lia.
  - now replace limit with i by lia.
Qed.

(** For an invariant that does not mention the index. *)
Lemma fold_range_keeps {State} (Invariant : State -> Prop) limit body state :
  Invariant state ->
  (forall i state, (i <? limit) = true -> Invariant state -> Invariant (body i state)) ->
  Invariant (fold_range 0 limit body state).
Proof. intros Start Body. apply (fold_range_sound (fun _ => Invariant)); auto. lia. Qed.

(** Whether the test holds of each number below the limit. *)
Definition all_below (limit : int) (test : int -> bool) : bool :=
  fold_range 0 limit (fun i so_far => so_far && test i) true.

Lemma all_below_sound limit test :
  all_below limit test = true -> forall i, (i <? limit) = true -> test i = true.
Proof.
  unfold all_below.
  apply (fold_range_sound (fun j so_far => so_far = true -> forall i, (i <? j) = true -> test i = true)); try lia.
  intros j so_far _ Below IH [Earlier Last]%andb_prop i Within.
  destruct (eqs i j) as [->|Other]; [exact Last | apply IH; auto; lia].
Qed.

(** * Lists *)

(** [List.map], in constant stack. *)
Definition map_list {A B} (f : A -> B) (items : list A) : list B :=
  List.rev_append (List.fold_left (fun mapped item => cons (f item) mapped) items nil) nil.

Lemma map_list_eq {A B} (f : A -> B) items : map_list f items = List.map f items.
Proof.
  unfold map_list. change (List.map f items) with (List.rev_append nil (List.map f items)).
  generalize (@nil B) at 1 3. induction items as [|item items IH]; intros mapped; cbn; [reflexivity | apply IH].
Qed.

(** The length of a list, in constant stack. *)
Definition count_list {A} (items : list A) : int := List.fold_left (fun count _ => count + 1) items 0.

(** Unfolding a loop on unknown data would never end. *)
Global Opaque loop fold_range.
