(** Executing a term on objects, given a way to make calls.

    The invariant is [claims]: wherever an outcome is not stuck, the term has the value of its object. Each rule keeps
    it whatever the advice. *)

From Coq Require Import Uint63.
From Glassbox Require Export Choice Bindings.
Local Open Scope uint63_scope.
Set Default Proof Using "Type*".

(** ** The advisor *)

Definition with_advice (entries : list (int * advice)) (plain : int) (s : state) : state :=
  {| graph_of := graph_of s; table_of := table_of s; findings_of := findings_of s;
     advice_left := entries; plain_answers := plain |}.

(** Each entry comes after its gap of plain answers. After the last, every answer is plain. *)
Definition next_answer (s : state) : advice * state :=
  match advice_left s with
  | (gap, answer) :: rest =>
      if gap =? plain_answers s then (answer, with_advice rest 0 s)
      else (Plain, with_advice (advice_left s) (plain_answers s + 1) s)
  | [] => (Plain, s)
  end.

#[global] Instance next_answer_adds : Adds next_answer.
Proof.
  intros s A. unfold next_answer. destruct (advice_left s) as [|[gap answer] rest]; [|destruct (gap =? _)]; easy.
Qed.

Definition ask_advisor : action advice := perform next_answer.

(** ** Being stuck *)

Definition exactly (made : action id) : action outcome :=
  let* x := made in give {| object_of := x; stuck := lit_false |}.

(** An outcome that is stuck everywhere claims nothing. *)
Definition give_up : action outcome :=
  let* x := constant NIL in give {| object_of := x; stuck := lit_true |}.

(** The outcome is also stuck wherever [already] holds. If that is everywhere, the work is saved. *)
Definition unless (already : lit) (act : action outcome) : action outcome :=
  if already =? lit_false then act
  else if already =? lit_true then give_up
  else
    let* o := act in
    let* l := either already (stuck o) in
    give {| object_of := object_of o; stuck := l |}.

(** The truth of an outcome is that of its object. It is undecided wherever the outcome is stuck. *)
Definition test_outcome (naming : bool) (o : outcome) : action verdict :=
  let* v := truth_of max_depth naming (object_of o) in
  let* l := either (stuck o) (undecided v) in
  give {| non_nil := non_nil v; undecided := l |}.

(** ** Branching *)

(** The test chooses the object and being stuck. The object of a side that is stuck everywhere does not matter. *)
Definition join (test : lit) (yes no : outcome) : action outcome :=
  let* x := if stuck yes =? lit_true then give (object_of no)
            else if stuck no =? lit_true then give (object_of yes)
            else merge test (object_of yes) (object_of no) in
  let* l := build (add_ite test (stuck yes) (stuck no)) in
  give {| object_of := x; stuck := l |}.

Definition wants (answer : advice) (side : bool) : bool :=
  match answer with
  | Plain => true
  | Only named => Bool.eqb named side
  | _ => false
  end.

(** Executes both sides of a test, or the one that the advice names. A side that is left out is stuck. *)
Definition branch (test : lit) (side : bool -> action outcome) : action outcome :=
  if test =? lit_true then side true
  else if test =? lit_false then side false
  else
    let* answer := ask_advisor in
    let* yes := if wants answer true then side true else give_up in
    let* no := if wants answer false then side false else give_up in
    join test yes no.

(** ** Terms *)

Definition caller := callee -> list id -> action outcome.

Section Arguments.
  Variable execute : term -> action outcome.

  (** The objects of the arguments, and where any of them is stuck. *)
  Fixpoint execute_arguments (already : lit) (arguments : list term) : action (list id * lit) :=
    match arguments with
    | [] => give ([], already)
    | argument :: rest =>
        let* o := unless already (execute argument) in
        let* (xs, l) := execute_arguments (stuck o) rest in
        give (object_of o :: xs, l)
    end.
End Arguments.

Section Terms.
  Variables (naming : bool) (call : caller).

  (** [already] is where the values of the lets around the term are stuck. A value counts even if nothing uses it. *)
  Fixpoint execute_term (already : lit) (scope : bindings id) (t : term) : action outcome :=
    match t with
    | Quote v =>
        let* x := constant v in
        give {| object_of := x; stuck := already |}
    | Var slot =>
        match binding scope slot with
        | Some x => give {| object_of := x; stuck := already |}
        | None => give_up
        end
    | Bind _ bound inner =>
        let* o := unless already (execute_term lit_false scope bound) in
        execute_term (stuck o) (bind scope (object_of o)) inner
    | If test yes no =>
        let* o := unless already (execute_term lit_false scope test) in
        let* v := test_outcome naming o in
        unless (undecided v) (branch (non_nil v) (fun side => execute_term lit_false scope (if side then yes else no)))
    | Call operator arguments =>
        let* (xs, l) := execute_arguments (fun argument => execute_term lit_false scope argument) already arguments in
        unless l (call operator xs)
    end.

  Definition execute_on (t : term) (xs : list id) : action outcome := execute_term lit_false (bindings_of xs) t.

  Definition ask (t : term) (xs : list id) : action verdict :=
    let* o := execute_on t xs in test_outcome naming o.

  (** Where the term is not shown to be true of the objects. *)
  Definition not_shown (t : term) (xs : list id) : action lit :=
    let* v := ask t xs in either (undecided v) (neg (non_nil v)).

  (** Where it is not shown to be NIL. *)
  Definition not_refuted (t : term) (xs : list id) : action lit :=
    let* v := ask t xs in either (undecided v) (non_nil v).
End Terms.

(** The item at a position, which may be far too great. *)
Definition item {X} (items : list X) (index : N) : option X := binding (bindings_of items) index.

Lemma item_eq {X} (items : list X) index : item items index = nth_error items (N.to_nat index).
Proof. apply binds_binding, binds_bindings_of. Qed.

(** ** Each keeps the invariant *)

Section Outcomes.
  Context {A : assignment}.

  Lemma ask_advisor_sound : ensures ask_advisor (fun _ => True).
  Proof.
    apply perform_sound. intros s answer s'. unfold next_answer.
    destruct (advice_left s) as [|[gap ?] rest]; [|destruct (gap =? _)]; now intros [= _ <-].
  Qed.

  Lemma give_up_sound P : ensures give_up (claims P).
  Proof. step as x _. apply give_sound. unfold claims. cbn. now rewrite true_is_set. Qed.

  Lemma exactly_sound made (P : value -> Prop) :
    ensures made (fun x => P (value_of x)) -> ensures (exactly made) (claims P).
  Proof. intros Made. step as x Holds. now apply give_sound. Qed.

  (** Where the guard is clear, what the action claims must be enough. *)
  Lemma unless_sound already act (P Q : value -> Prop) :
    ensures act (claims P) -> (forall v, is_set already = false -> P v -> Q v) ->
    ensures (unless already act) (claims Q).
  Proof.
    intros Act Enough. unfold unless. if_same already lit_false.
    { last step as o Claims. intros Clear. auto using false_is_clear. }
    if_same already lit_true; [apply give_up_sound|].
    step as o Claims. step as l Stuck. apply give_sound. unfold claims. cbn. rewrite Stuck.
    intros [? ?]%orb_false_elim. auto.
  Qed.

  Lemma test_outcome_sound naming o P : claims P o ->
    ensures (test_outcome naming o)
      (fun v => is_set (undecided v) = false -> exists x, P x /\ is_set (non_nil v) = truth x).
  Proof.
    intros Claims. unfold test_outcome. generalize max_depth as fuel. intros fuel.
    step as v Decides. step as l Undecided. apply give_sound. cbn. rewrite Undecided.
    intros [? ?]%orb_false_elim. eauto.
  Qed.

  Lemma join_sound test yes no (P : value -> Prop) :
    claims (fun v => is_set test = true -> P v) yes -> claims (fun v => is_set test = false -> P v) no ->
    ensures (join test yes no) (claims P).
  Proof.
    intros Yes No. set (side := if is_set test then yes else no).
    eapply ensures_then with (P := fun x => is_set (stuck side) = false -> value_of x = value_of (object_of side)).
    - pose proof true_is_set. unfold side.
      destruct (stuck yes =? lit_true) eqn:YesStuck; [|destruct (stuck no =? lit_true) eqn:NoStuck].
      + apply eqb_correct in YesStuck. apply give_sound. destruct (is_set test); congruence.
      + apply eqb_correct in NoStuck. apply give_sound. destruct (is_set test); congruence.
      + last step as x ->. now destruct (is_set test).
    - intros x Object. step as l Stuck. apply give_sound. unfold claims, side in *. cbn. rewrite Stuck.
      destruct (is_set test); intros Clear; rewrite Object; auto.
  Qed.

  Lemma branch_sound test side (P : value -> Prop) :
    (forall b, ensures (side b) (claims (fun v => is_set test = b -> P v))) -> ensures (branch test side) (claims P).
  Proof.
    intros Side. unfold branch.
    if_same test lit_true; [last step as o Claims; intros Clear; exact (Claims Clear true_is_set)|].
    if_same test lit_false; [last step as o Claims; intros Clear; exact (Claims Clear false_is_clear)|].
    step as answer _ by apply ask_advisor_sound.
    step as yes Yes by (destruct (wants answer true); [apply Side|apply give_up_sound]).
    step as no No by (destruct (wants answer false); [apply Side|apply give_up_sound]).
    now apply join_sound.
  Qed.

  Definition makes_calls (call : caller) : Prop :=
    forall operator xs, ensures (call operator xs) (claims (call_returns operator xs)).

  Lemma execute_arguments_sound execute (has_value : term -> value -> Prop) arguments :
    Forall (fun t => ensures (execute t) (claims (has_value t))) arguments -> forall already,
    ensures (execute_arguments execute already arguments) (fun '(xs, l) =>
      is_set l = false -> is_set already = false /\ Forall2 has_value arguments (map value_of xs)).
  Proof.
    induction 1 as [|t rest First _ IH]; intros already; [apply give_sound; cbn; auto|].
    step as o Claims by (apply (unless_sound _ _ _ (fun v => is_set already = false /\ has_value t v) First); auto).
    step as [xs l] Rest. apply give_sound. intros [[? ?]%Claims ?]%Rest. split; [|constructor]; assumption.
  Qed.
End Outcomes.

Section Sound.
  Context {A : assignment} (naming : bool) (call : caller) (Calls : makes_calls call).

  Lemma execute_term_sound t : forall already scope xs, binds scope xs ->
    ensures (execute_term naming call already scope t)
      (claims (fun v => is_set already = false /\ term_evaluates xs t v)).
  Proof.
    assert (Guarded : forall already act (P : value -> Prop),
      ensures act (claims (fun v => is_set lit_false = false /\ P v)) ->
      ensures (unless already act) (claims (fun v => is_set already = false /\ P v))).
    { intros already act P Act. apply (unless_sound _ _ _ _ Act). tauto. }
    induction t as [v|slot|test yes no Test Yes No|variable bound inner Bound Inner|operator arguments Arguments]
      using term_induction; intros already scope xs Scope; cbn [execute_term].
    - step as x Value. apply give_sound. split; [assumption|]. cbn. rewrite Value. constructor.
    - rewrite (binds_binding _ _ _ Scope). destruct (nth_error xs _) as [x|] eqn:Slot; [|apply give_up_sound].
      apply give_sound. split; [assumption|]. constructor. now apply map_nth_error.
    - step as o Tested by apply Guarded, Test, Scope. step as v Verdict by exact (test_outcome_sound _ _ _ Tested).
      apply unless_sound with (P := term_evaluates xs (if is_set (non_nil v) then yes else no)).
      + apply branch_sound. intros [|]; last step as result Side; now intros [_ ?]%Side ->.
      + intros result (x & [Clear Evaluates] & ->)%Verdict Side. split; [exact Clear|].
        apply (evaluates_if _ _ _ _ _ _ _ _ Evaluates). rewrite equal_nil_truth. now destruct (truth x).
    - step as o Value by apply Guarded, Bound, Scope.
      last step as result Body by apply Inner, binds_bind, Scope.
      intros [[Clear Evaluates]%Value Result]%Body. rewrite map_app in Result. split; [|econstructor]; eassumption.
    - eapply ensures_then.
      { apply (execute_arguments_sound _ (term_evaluates xs)). revert Arguments. apply Forall_impl.
        intros t Argument. last step as o Claims. now intros [_ ?]%Claims. }
      intros [ys l] Values. apply (unless_sound _ _ _ _ (Calls _ _)).
      intros v [Clear Evaluates]%Values Returns. split; [|econstructor]; eassumption.
  Qed.

  Lemma execute_on_sound t xs : ensures (execute_on naming call t xs) (claims (term_evaluates xs t)).
  Proof. last step as o Claims by apply execute_term_sound, binds_bindings_of. now intros [_ ?]%Claims. Qed.

  Lemma ask_sound t xs : ensures (ask naming call t xs) (fun v =>
    is_set (undecided v) = false -> exists x, term_evaluates xs t x /\ is_set (non_nil v) = truth x).
  Proof. step as o Claims by apply execute_on_sound. now apply test_outcome_sound. Qed.

  Lemma not_shown_sound t xs : ensures (not_shown naming call t xs) (fun l =>
    is_set l = false -> is_true_at the_program the_world (map value_of xs) t).
  Proof.
    step as v Verdict by apply ask_sound. last step as l ->. rewrite lit_value_neg.
    intros [(x & Evaluates & ->)%Verdict NotNil%negb_false_iff%truth_iff]%orb_false_elim. now exists x.
  Qed.

  Lemma not_refuted_sound t xs :
    ensures (not_refuted naming call t xs) (fun l => is_set l = false -> term_evaluates xs t NIL).
  Proof.
    step as v Verdict by apply ask_sound. last step as l ->.
    intros [(x & Evaluates & ->)%Verdict Nil]%orb_false_elim. destruct x; try discriminate. now rewrite <- Nil.
  Qed.
End Sound.

#[global] Hint Resolve ask_advisor_sound execute_on_sound not_shown_sound not_refuted_sound : actions.
