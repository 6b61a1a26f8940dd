(** A statement comes down to a goal: two literals that a counterexample would make true. *)

From Coq Require Import Uint63.
From Coq Require Inverse_Image.
From Glassbox Require Import Calls Shapes Model Laws.
From Glassbox Require Evaluator.
Set Default Proof Using "Type*".

(** The variable of the induction, if the record begins by asking that tests be named. *)
Definition opening (entries : list (int * advice)) : option (option N) :=
  match entries with
  | (gap, Begin variable) :: _ => if (gap =? 0)%uint63 then Some variable else None
  | _ => None
  end.

(** The variable is fixed once: two that took turns to be smaller could go on for ever. *)
Definition induction_of (opened : option (option N)) (xs : list id) : option (N * id) :=
  match opened with
  | Some (Some slot) => option_map (pair slot) (item xs slot)
  | _ => None
  end.

Definition setting_of (p : program) (cited : list statement) (s : statement)
    (opened : option (option N)) (xs : list id) :=
  let induction := induction_of opened xs in
  let table := bindings_of cited in
  {| definition_of := p;
     evaluate := Evaluator.evaluate_call p (listed_packages s);
     naming := if opened then true else false;
     statement_of := fun source =>
       match source with
       | Law index => law index
       | Cited index => Ok (binding table index)
       | Itself => Ok (if induction then Some s else None)
       end;
     induction_on := induction |}.

(** For as long as the next entry is a fact, the advisor is asked. Each turn uses an entry, so they serve as fuel. *)
Fixpoint closing (c : setting) (call : caller) (fuel : list (int * advice)) : action unit :=
  let* entries := read advice_left in
  match fuel, entries with
  | _ :: fuel, (_, StateFact _) :: _ =>
      let* answer := ask_advisor in
      match answer with
      | StateFact stated => state_fact c call stated;; closing c call fuel
      | _ => give tt
      end
  | _, _ => give tt
  end.

(** The facts hold and the hypothesis is stuck or true; and the conclusion is stuck or false. *)
Definition goal_of (c : setting) (s : statement) (xs : list id) : action (list lit) :=
  let call := call_within c max_depth in
  let* assumed := not_refuted (naming c) call (hypothesis s) xs in
  let* violated := not_shown (naming c) call (conclusion s) xs in
  let* entries := read advice_left in
  closing c call entries;;
  let* known := all_facts in
  let* assumed := build (add_and assumed known) in
  give [assumed; violated].

Definition execute (p : program) (cited : list statement) (s : statement) (shapes : list shape)
    (entries : list (int * advice)) : result (graph * list lit) :=
  let opened := opening entries in
  let whole := let* xs := cover_all shapes (fun values => values) in goal_of (setting_of p cited s opened xs) s xs in
  do (literals, final) <- run whole (initial_state (if opened then tl entries else entries));
  if is_well_founded final then Ok (graph_of final, literals) else Refused "an object mentions a later one".

(** ** A smallest counterexample meets the goal *)

(** What the induction goes down: the value of its variable, if it has one. *)
Definition measure (opened : option (option N)) (values : list value) : value :=
  match opened with
  | Some (Some slot) => nth (N.to_nat slot) values NIL
  | _ => NIL
  end.

Section Sound.
  Context {A : assignment}.

  Lemma closing_sound c call fuel : is_sound c -> makes_calls call -> ensures (closing c call fuel) (fun _ => True).
  Proof.
    intros Sound Calls.
    induction fuel as [|entry fuel IH]; step as entries _; [now apply give_sound|].
    destruct entries as [|[gap []] rest]; try now apply give_sound.
    step as answer _. destruct answer; try now apply give_sound.
    step as ? _ by now apply state_fact_sound. exact IH.
  Qed.

  Lemma goal_of_sound c s xs : is_sound c -> counterexample the_program the_world s (map value_of xs) ->
    ensures (goal_of c s xs) (fun literals => forallb is_set literals = true).
  Proof.
    intros Sound (_ & (v & Value & NotNil) & Untrue). pose proof (call_within_sound c max_depth Sound) as Calls.
    step as assumed Refuted. step as violated Shown. step as entries _.
    step as ? _ by now apply closing_sound. step as known Known by apply all_facts_sound. step as together Together.
    apply give_sound. cbn. rewrite Together, Known.
    destruct (is_set assumed); [|destruct NotNil; exact (evaluates_unique _ _ _ _ _ Value _ (Refuted eq_refl))].
    destruct (is_set violated); [reflexivity|destruct Untrue; auto].
  Qed.

  Lemma setting_of_sound cited s opened xs :
    fits the_world (listed_packages s) -> Forall (valid the_program the_world) cited ->
    (forall values, smaller (measure opened values) (measure opened (map value_of xs)) ->
       ~ counterexample the_program the_world s values) ->
    is_sound (setting_of the_program cited s opened xs).
  Proof.
    intros Fits Cited Smallest. split; [reflexivity|intros operator values v; now apply Evaluator.evaluate_call_sound|].
    unfold may_use. intros [index|index|] used values; cbn [setting_of statement_of induction_on].
    - intros Law _. now apply (laws_hold index).
    - intros [= Found] _. fold (item cited index) in Found. rewrite item_eq in Found.
      exact (proj1 (Forall_forall _ _) Cited _ (nth_error_In _ _ Found) values).
    - destruct opened as [[slot|]|]; cbn [induction_of measure] in *; try discriminate. rewrite item_eq.
      destruct (nth_error xs _) as [top|] eqn:Top; [|discriminate]. intros [= <-] (y & Slot & Smaller). apply Smallest.
      now rewrite (nth_error_nth _ _ _ Slot), (nth_error_nth _ _ _ (map_nth_error value_of _ _ Top)).
  Qed.
End Sound.

Theorem execute_sound p w cited s shapes entries g literals :
  execute p cited s shapes entries = Ok (g, literals) ->
  fits w (listed_packages s) ->
  Forall (valid p w) cited ->
  (forall values, List.length values = List.length (variables s) -> is_true_at p w values (hypothesis s) ->
     Forall2 in_shape shapes values) ->
  (forall v, model v g -> forallb (lit_value v) literals = false) ->
  valid p w s.
Proof.
  unfold execute. cbv zeta. intros Executed Fits Cited Covered Refuted. take Executed as [made final] Ran.
  destruct (is_well_founded final) eqn:Founded; [injection Executed as <- ->|discriminate].
  pose proof (Inverse_Image.wf_inverse_image _ _ _ (measure (opening entries)) smaller_well_founded) as Descent.
  intros values. induction (Descent values) as [values _ Smallest].
  intros Counterexample. apply (assignment_exists p w values _ Founded). intros (A & Meets & <- & <- & <-).
  match type of Ran with run ?whole _ = _ => assert (Goal : ensures whole (fun ls => forallb is_set ls = true)) end.
  { step as xs Values by apply cover_all_sound.
    rewrite <- Values in Smallest, Counterexample by (apply Covered; apply Counterexample).
    apply goal_of_sound; [|exact Counterexample]. now apply setting_of_sound. }
  apply (Goal _ _ _ Ran Meets (initial_state_is_truthful _)). intros [_ Met].
  now rewrite (Refuted _ (proj1 Meets)) in Met.
Qed.
