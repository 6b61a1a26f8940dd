(** Actions on the state, and the one form in which each is specified.

    By its type, an action only adds constraints. So an assignment that meets the last state meets every state on the
    way, and a proof can follow the action forward, step by step. *)

From Coq Require Import Uint63.
From Coq Require Extraction.
From Glassbox Require Import Binary.
From Glassbox Require Export Graph Spec Result State.
Local Open Scope uint63_scope.

Definition extends (later earlier : state) : Prop := forall A : assignment, meets later -> meets earlier.

Record action (X : Type) := {
  run : state -> result (X * state);
  only_adds : forall s x s', run s = Ok (x, s') -> extends s' s;
}.
Arguments run {X}.

(** ** Making actions *)

Definition reading {X} (view : state -> result X) (s : state) : result (X * state) := do x <- view s; Ok (x, s).

Lemma reading_only_adds {X} (view : state -> result X) s x s' : reading view s = Ok (x, s') -> extends s' s.
Proof. unfold reading. intros Read. take Read as y Viewed. now injection Read as _ <-. Qed.

(** A refusal or a limit ends the execution. *)
Definition consult {X} (view : state -> result X) : action X := Build_action X _ (reading_only_adds view).

Definition read {X} (view : state -> X) : action X := consult (fun s => Ok (view s)).
Definition lift {X} (r : result X) : action X := consult (fun _ => r).
Definition give {X} (x : X) : action X := lift (Ok x).

Definition sequence {X Y} (first : action X) (rest : X -> action Y) (s : state) : result (Y * state) :=
  do (x, s) <- run first s; run (rest x) s.

Lemma sequence_only_adds {X Y} first rest s (y : Y) s' : @sequence X Y first rest s = Ok (y, s') -> extends s' s.
Proof.
  unfold sequence. intros Rest A Meets. take Rest as [x middle] First.
  exact (only_adds _ _ _ _ _ First A (only_adds _ _ _ _ _ Rest A Meets)).
Qed.

Definition and_then {X Y} (first : action X) (rest : X -> action Y) : action Y :=
  Build_action Y _ (sequence_only_adds first rest).

Notation "'let*' x := first 'in' rest" := (and_then first (fun x => rest))
  (at level 200, x pattern, first at level 200, right associativity).

Notation "first ;; rest" := (and_then first (fun _ : unit => rest))
  (at level 100, rest at level 200, right associativity).

Notation "'let?' x := first 'else' fallback 'in' rest" :=
  (and_then first (fun found => match found with Some x => rest | None => fallback end))
  (at level 200, x pattern, first at level 200, right associativity).

(** A change that never fails, and takes no constraint away. *)
Class Adds {X} (change : state -> X * state) : Prop := adds : forall s, extends (snd (change s)) s.

Lemma change_only_adds {X} (change : state -> X * state) :
  Adds change -> forall s x s', Ok (change s) = Ok (x, s') -> extends s' s.
Proof. intros Adding s x s' [= Changed]. specialize (Adding s). now rewrite Changed in Adding. Qed.

Definition perform {X} (change : state -> X * state) {Adding : Adds change} : action X :=
  Build_action X _ (change_only_adds change Adding).

(** Recursion that is not over a term or a list has this much fuel. *)
Definition max_depth : nat := to_count 100000.
Global Opaque max_depth.

Definition too_deep {X} : action X := lift (Limit "symbolic execution goes too deep").

Fixpoint each {X Y} (act : X -> action Y) (items : list X) : action (list Y) :=
  match items with
  | [] => give []
  | item :: rest =>
      let* y := act item in
      let* ys := each act rest in
      give (y :: ys)
  end.

(** ** Adding gates *)

Definition with_graph (g : graph) (s : state) : state :=
  {| graph_of := g; table_of := table_of s; findings_of := findings_of s;
     advice_left := advice_left s; plain_answers := plain_answers s |}.

Class Builds {X} (operation : graph -> X * graph) : Prop :=
  builds : forall v g x g', operation g = (x, g') -> model v g' -> model v g.

Definition on_graph {X} (operation : graph -> X * graph) (s : state) : X * state :=
  let (x, g) := operation (graph_of s) in (x, with_graph g s).

#[global] Instance on_graph_adds {X} (operation : graph -> X * graph) : Builds operation -> Adds (on_graph operation).
Proof.
  intros Building s A. unfold on_graph. destruct (operation _) as [x g] eqn:Made.
  intros [Model History]. exact (conj (Building _ _ _ _ Made Model) History).
Qed.

Definition build {X} (operation : graph -> X * graph) {Building : Builds operation} : action X :=
  perform (on_graph operation).

#[global] Instance and_builds a b : Builds (add_and a b).
Proof. intros v g. apply add_and_sound. Qed.

#[global] Instance or_builds a b : Builds (add_or a b).
Proof. intros v g. apply add_or_sound. Qed.

#[global] Instance xor_builds a b : Builds (add_xor a b).
Proof. intros v g. apply add_xor_sound. Qed.

#[global] Instance ite_builds test yes no : Builds (add_ite test yes no).
Proof. intros v g. apply add_ite_sound. Qed.

(** Most often [a] is the literal of being stuck, and false. *)
Definition either (a b : lit) : action lit := if a =? lit_false then give b else build (add_or a b).

(** ** Noting a finding *)

Definition on_findings (change : findings -> findings) (s : state) : unit * state :=
  (tt, {| graph_of := graph_of s; table_of := table_of s; findings_of := change (findings_of s);
          advice_left := advice_left s; plain_answers := plain_answers s |}).

#[global] Instance on_findings_adds change : Adds (on_findings change).
Proof. intros s A Meets. exact Meets. Qed.

Definition note (change : findings -> findings) : action unit := perform (on_findings change).

Extraction Inline reading consult read lift give sequence and_then perform on_graph build on_findings note run.

(** ** Specifying actions *)

Definition if_any {X} (P : X -> Prop) (found : option X) : Prop := match found with Some x => P x | None => True end.

Section Specification.
  Context {A : assignment}.
  Set Default Proof Using "Type".

  (** The action keeps the findings true, and its answer has the property. The double negation lets a proof ask
      whether a call returns. It costs nothing, since the theorem is that there is no counterexample. *)
  Definition ensures {X} (act : action X) (property : X -> Prop) : Prop :=
    forall s x s', run act s = Ok (x, s') -> meets s' -> is_truthful s -> ~ ~ (is_truthful s' /\ property x).

  Lemma ensures_then {X Y} (first : action X) (rest : X -> action Y) P Q :
    ensures first P -> (forall x, P x -> ensures (rest x) Q) -> ensures (and_then first rest) Q.
  Proof.
    intros First Rest s y s' Second Meets Truthful Fails. cbn in Second. unfold sequence in Second.
    take Second as [x middle] Ran.
    apply (First _ _ _ Ran (only_adds _ _ _ _ _ Second A Meets) Truthful). intros [Middle Px].
    exact (Rest x Px _ _ _ Second Meets Middle Fails).
  Qed.

  Lemma ensures_weaken {X} (act : action X) (P Q : X -> Prop) :
    ensures act P -> (forall x, P x -> Q x) -> ensures act Q.
  Proof.
    intros Ensures Weaker s x s' Ran Meets Truthful. specialize (Ensures _ _ _ Ran Meets Truthful). firstorder.
  Qed.

  Lemma ensures_classically {X} (P : Prop) (act : action X) Q : ~ ~ P -> (P -> ensures act Q) -> ensures act Q.
  Proof.
    intros NotNot Ensures s x s' Ran Meets Truthful Fails. apply NotNot. intros Holds.
    exact (Ensures Holds _ _ _ Ran Meets Truthful Fails).
  Qed.

  Lemma consult_sound {X} (view : state -> result X) (P : X -> Prop) :
    (forall s x, is_truthful s -> view s = Ok x -> P x) -> ensures (consult view) P.
  Proof.
    intros View s x s' Read _ Truthful Fails. cbn in Read. unfold reading in Read. take Read as y Viewed.
    injection Read as -> <-. eauto.
  Qed.

  Lemma read_sound {X} (view : state -> X) (P : X -> Prop) :
    (forall s, is_truthful s -> P (view s)) -> ensures (read view) P.
  Proof. intros View. apply consult_sound. intros s x Truthful [= <-]. auto. Qed.

  Lemma read_anything {X} (view : state -> X) : ensures (read view) (fun _ => True).
  Proof. now apply read_sound. Qed.

  Lemma lift_sound {X} (r : result X) : ensures (lift r) (fun x => r = Ok x).
  Proof. now apply consult_sound. Qed.

  Lemma give_sound {X} (x : X) (P : X -> Prop) : P x -> ensures (give x) P.
  Proof. intros Holds. now apply read_sound. Qed.

  Lemma give_itself {X} (x : X) : ensures (give x) (eq x).
  Proof. now apply give_sound. Qed.

  Lemma limit_sound {X} reason (P : X -> Prop) : ensures (lift (Limit reason)) P.
  Proof. now apply consult_sound. Qed.

  Lemma perform_sound {X} change {Adding : Adds change} (P : X -> Prop) :
    (forall s x s', change s = (x, s') -> meets s' -> is_truthful s -> is_truthful s' /\ P x) ->
    ensures (perform change) P.
  Proof. intros Change s x s' [= Changed] Meets Truthful Fails. eauto. Qed.

  Lemma build_sound {X} operation {Building : Builds operation} (P : X -> Prop) :
    (forall g x g', operation g = (x, g') -> model nodes g' -> P x) -> ensures (build operation) P.
  Proof.
    intros Operation. apply perform_sound. intros s x s'. unfold on_graph.
    destruct (operation _) as [y g] eqn:Made. intros [= -> <-] [Model _] Truthful. eauto.
  Qed.

  Lemma note_sound change :
    (forall f, true_findings f -> true_findings (change f)) -> ensures (note change) (fun _ => True).
  Proof.
    intros Change. apply perform_sound. intros s x s' [= _ <-] _ [Objects Findings].
    exact (conj (conj Objects (Change _ Findings)) I).
  Qed.

  Lemma each_sound {X Y} (act : X -> action Y) (related : X -> Y -> Prop) items :
    (forall item, ensures (act item) (related item)) -> ensures (each act items) (Forall2 related items).
  Proof.
    intros Act. induction items as [|item rest IH]; cbn [each]; [now apply give_sound|].
    eapply ensures_then; [apply Act|]. intros y First.
    eapply ensures_then; [apply IH|]. intros ys Rest.
    apply give_sound. now constructor.
  Qed.

  Lemma each_keeps (act : id -> action id) (condition : Prop) xs :
    (forall x, ensures (act x) (fun y => condition -> value_of y = value_of x)) ->
    ensures (each act xs) (fun ys => condition -> map value_of ys = map value_of xs).
  Proof.
    intros Act. eapply ensures_weaken; [exact (each_sound _ _ xs Act)|].
    intros ys Kept Holds. induction Kept; cbn; f_equal; auto.
  Qed.

  Lemma and_sound a b : ensures (build (add_and a b)) (fun l => is_set l = is_set a && is_set b).
  Proof. apply build_sound, add_and_sound. Qed.

  Lemma xor_sound a b : ensures (build (add_xor a b)) (fun l => is_set l = xorb (is_set a) (is_set b)).
  Proof. apply build_sound, add_xor_sound. Qed.

  Lemma ite_sound test yes no :
    ensures (build (add_ite test yes no)) (fun l => is_set l = if is_set test then is_set yes else is_set no).
  Proof. apply build_sound, add_ite_sound. Qed.

  Lemma either_sound a b : ensures (either a b) (fun l => is_set l = is_set a || is_set b).
  Proof.
    unfold either. destruct (a =? lit_false) eqn:Clear; [|apply build_sound, add_or_sound].
    apply eqb_correct in Clear as ->. apply give_sound. now rewrite false_is_clear.
  Qed.
End Specification.

(** ** Following an action in a proof *)

Create HintDb actions discriminated.
#[global] Hint Constants Opaque : actions.
#[global] Hint Resolve read_anything lift_sound give_itself and_sound xor_sound ite_sound either_sound : actions.

(** Takes the first step by its lemma, and names its answer and what is known of that. *)
Tactic Notation "step" "as" simple_intropattern(x) simple_intropattern(H) "by" tactic3(lemma) :=
  eapply ensures_then; [solve [lemma]|cbv beta; intros x H].

Tactic Notation "step" "as" simple_intropattern(x) simple_intropattern(H) :=
  step as x H by eauto with actions nocore.

(** The same for the last step. What is left is to show the property. *)
Tactic Notation "last" "step" "as" simple_intropattern(x) simple_intropattern(H) "by" tactic3(lemma) :=
  eapply ensures_weaken; [solve [lemma]|cbv beta; intros x H].

Tactic Notation "last" "step" "as" simple_intropattern(x) simple_intropattern(H) :=
  last step as x H by eauto with actions nocore.

(** Splits on whether two numbers or literals are the same. *)
Ltac if_same a b :=
  let Same := fresh in destruct (a =? b) eqn:Same; [apply eqb_correct in Same; subst a|clear Same].
