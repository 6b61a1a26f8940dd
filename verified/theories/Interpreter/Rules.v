(** Using a law, a lemma or the statement itself on a call. *)

From Coq Require Import Uint63.
From Glassbox Require Export Terms Equation Questions.
Set Default Proof Using "Type*".

(** What stays the same through the execution of a statement. *)
Record setting := {
  definition_of : program;
  evaluate : evaluator;
  naming : bool;
  statement_of : rule -> result (option statement);
  (** The position of the variable of the induction, and its object in the statement itself. *)
  induction_on : option (N * id);
}.

(** An equation's right side, objects for its variables, and where it is not shown to hold of them. *)
Record instance := { right_term : term; instance_objects : list id; inapplicable : lit }.

Section Rules.
  Variables (c : setting) (call : caller).

  (** Wherever this is false, the rule's conclusion is true of the objects. A law or a lemma needs only its
      hypothesis. The statement itself also needs a smaller instance. *)
  Definition not_applicable (source : rule) (s : statement) (xs : list id) : action lit :=
    let* no_hypothesis := not_shown (naming c) call (hypothesis s) xs in
    match source, induction_on c with
    | Itself, Some (slot, top) =>
        let? x := give (item xs slot) else give lit_true in
        let* not_smaller := not_shown (naming c) call smaller_question [top; x] in
        either no_hypothesis not_smaller
    | Itself, None => give lit_true
    | _, _ => give no_hypothesis
    end.

  (** The callee and the patterns of the left side, and the right side. *)
  Definition sides_of (t : term) : option (callee * list term * term) :=
    match t with
    | Call (Prim EQUAL) [Call operator patterns; other] => Some (operator, patterns, other)
    | _ => None
    end.

  (** The instance of a rule whose left side is this call, if the rule is such an equation. *)
  Definition match_call (source : rule) (given : list operand) (operator : callee) (xs : list id) :=
    let? s := lift (statement_of c source) else give None in
    let? (wanted, patterns, other) := give (sides_of (conclusion s)) else give None in
    if same_callee wanted operator then
      let? bound := instantiate (variables s) patterns xs given else give None in
      let* l := not_applicable source s bound in
      give (Some {| right_term := other; instance_objects := bound; inapplicable := l |})
    else give None.

  (** An instance of an equation's left side is the same instance of its right side. *)
  Definition rewrite_by (source : rule) (given : list operand) (operator : callee) (xs : list id) : action outcome :=
    let? i := match_call source given operator xs else give_up in
    unless (inapplicable i) (execute_on (naming c) call (right_term i) (instance_objects i)).

  (** An equation that holds has had its left side evaluated. So that call returns, and may stay an application. *)
  Definition defer_by (source : rule) (given : list operand) (operator : callee) (xs : list id) : action outcome :=
    let? i := match_call source given operator xs else give_up in
    let* x := store (Application operator xs) in
    give {| object_of := x; stuck := inapplicable i |}.
End Rules.

Section Setting.
  Context {A : assignment}.

  Definition may_use (c : setting) (source : rule) (values : list value) : Prop :=
    match source, induction_on c with
    | Itself, Some (slot, top) => exists y, nth_error values (N.to_nat slot) = Some y /\ smaller y (value_of top)
    | Itself, None => False
    | _, _ => True
    end.

  Record is_sound (c : setting) : Prop := {
    sound_definitions : definition_of c = the_program;
    sound_evaluator : is_right (evaluate c);
    sound_rules : forall source s values, statement_of c source = Ok (Some s) -> may_use c source values ->
      ~ counterexample the_program the_world s values;
  }.
End Setting.

Lemma sides_of_some t operator patterns other :
  sides_of t = Some (operator, patterns, other) -> t = Call (Prim EQUAL) [Call operator patterns; other].
Proof.
  destruct t as [| | | |[[]|] arguments]; try discriminate.
  destruct arguments as [|[] [|? [|]]]; try discriminate. now intros [= -> -> ->].
Qed.

Lemma true_equation p w values one other :
  is_true_at p w values (Call (Prim EQUAL) [one; other]) ->
  exists v, evaluates p w values one v /\ evaluates p w values other v.
Proof.
  intros (answer & Evaluates & NotNil). inversion Evaluates as [| | | |? ? ? vs ? Sides Returns]; subst.
  inversion Sides as [|? x ? ? One Rest]; subst. inversion Rest as [|? y ? ? Other _]; subst.
  inversion Returns; subst. cbn in NotNil. destruct (equal_spec x y) as [->|]; [eauto|easy].
Qed.

Section Sound.
  Context {A : assignment} (c : setting) (call : caller) (Sound : is_sound c) (Calls : makes_calls call).

  Lemma not_applicable_sound source s xs :
    statement_of c source = Ok (Some s) -> List.length xs = List.length (variables s) ->
    ensures (not_applicable c call source s xs)
      (fun l => is_set l = false -> is_true_at the_program the_world (map value_of xs) (conclusion s)).
  Proof.
    intros Statement Length. set (is_true := is_true_at the_program the_world (map value_of xs)).
    apply (ensures_classically
      (may_use c source (map value_of xs) -> is_true (hypothesis s) -> is_true (conclusion s))).
    { pose proof (sound_rules c Sound _ _ (map value_of xs) Statement) as Holds.
      unfold counterexample in Holds. rewrite map_length in Holds. unfold is_true. tauto. }
    unfold may_use. intros Holds. step as no_hypothesis Premise.
    assert (Never : ensures (give lit_true) (fun l => is_set l = false -> is_true (conclusion s))).
    { apply give_sound. now rewrite true_is_set. }
    destruct source; [apply give_sound; intros ?%Premise; now apply Holds..|].
    destruct (induction_on c) as [[slot top]|]; [|exact Never].
    step as [x|] Slot; [|exact Never].
    step as not_smaller Smaller. last step as l ->. intros [?%Premise (v & Answer & NotNil)%Smaller]%orb_false_elim.
    apply Holds; [|assumption]. exists (value_of x). rewrite item_eq in Slot.
    split; [now apply map_nth_error|exact (smaller_answer _ _ _ _ _ Answer NotNil)].
  Qed.

  Lemma match_call_sound source given operator xs :
    ensures (match_call c call source given operator xs) (if_any (fun i => is_set (inapplicable i) = false ->
      exists v, call_returns operator xs v /\ term_evaluates (instance_objects i) (right_term i) v)).
  Proof.
    step as [s|] Statement; [|now apply give_sound].
    step as [[[wanted patterns] other]|] Sides; [|now apply give_sound].
    destruct (same_callee wanted operator) eqn:Same; [apply same_callee_eq in Same as ->|now apply give_sound].
    step as [bound|] Matched by apply instantiate_sound; [destruct Matched as [Length Matched]|now apply give_sound].
    step as l Holds by now apply not_applicable_sound. rewrite (sides_of_some _ _ _ _ Sides) in Holds.
    apply give_sound. intros (v & Left & Right)%Holds%true_equation. exists v. split; [|exact Right].
    inversion Left as [| | | |? ? ? vs ? Values Returns]. now rewrite <- (Matched _ Values).
  Qed.

  Lemma rewrite_by_sound source given operator xs :
    ensures (rewrite_by c call source given operator xs) (claims (call_returns operator xs)).
  Proof.
    step as [i|] Instance by apply match_call_sound; [|apply give_up_sound].
    eapply unless_sound; [now apply execute_on_sound|]. intros u (v & Left & Right)%Instance Value.
    now rewrite (evaluates_unique _ _ _ _ _ Value _ Right).
  Qed.

  Lemma defer_by_sound source given operator xs :
    ensures (defer_by c call source given operator xs) (claims (call_returns operator xs)).
  Proof.
    step as [i|] Instance by apply match_call_sound; [|apply give_up_sound].
    apply (ensures_classically (exists v, means (Application operator xs) v)).
    { intros Never. apply Never. exists NIL. intros v Returns. destruct Never. exists v.
      intros u. now apply returns_unique. }
    intros [any Means]. step as x Value by exact (store_sound _ _ Means).
    apply give_sound. intros (v & Returns & _)%Instance. cbn. now rewrite (Value _ Returns).
  Qed.
End Sound.
