(** Facts: what the goal may assume of its named tests. Each rule gives a literal that is set under the assignment.
    A fact that is ill formed gives true, which says nothing. *)

From Coq Require Import Uint63.
From Glassbox Require Export Rules.
From Glassbox Require Arithmetic.
Import Arithmetic (operation(..), compared(..), left_object, compared_by, right_object, compared_weight).
Set Default Proof Using "Type*".

(** Stops at the first item that gives nothing. *)
Fixpoint each_if_any {X Y} (act : X -> action (option Y)) (items : list X) : action (option (list Y)) :=
  match items with
  | [] => give (Some [])
  | next :: rest =>
      let? y := act next else give None in
      let* ys := each_if_any act rest in
      give (option_map (cons y) ys)
  end.

(** A negative weight would turn an inequality around. *)
Definition comparison_of (p : premise) : action (option compared) :=
  if (weight p <? 0)%Z then give None else
  let? x := operand_object (left_side p) else give None in
  let? y := operand_object (right_side p) else give None in
  give (Some {| left_object := x; compared_by := related_by p; right_object := y; compared_weight := weight p |}).

Definition operation_at (s : state) (x : id) : operation :=
  match object_at s x with
  | Constant (Integer z) => IsNumber z
  | Application (Prim ADD) [a; b] => IsSum a b
  | Application (Prim MULTIPLY) [a; b] => IsProduct a b
  | Application (Prim NEGATE) [a] => IsNegation a
  | _ => IsOther
  end.

Definition integer_query (x : id) : term * list id := (integer_question, [x]).

Definition comparison_query (k : compared) : term * list id :=
  (match compared_by k with IsLess => less_question | IsNotLess => not_less_question | IsEqual => equal_question end,
   [left_object k; right_object k]).

Section Facts.
  Variables (c : setting) (call : caller).

  (** Wherever a statement is shown to apply to any objects, its conclusion is not shown to be NIL. *)
  Definition instance_fact (source : rule) (given : list operand) : action lit :=
    let? s := lift (statement_of c source) else give lit_true in
    let? xs := each_if_any operand_object given else give lit_true in
    if negb (List.length xs =? List.length (variables s))%nat then give lit_true else
    let* exempt := not_applicable c call source s xs in
    if (exempt =? lit_true)%uint63 then give lit_true else
    let* l := not_refuted (naming c) call (conclusion s) xs in
    either exempt l.

  (** Wherever an application's call, made again, is not stuck, the two are not shown to differ. *)
  Definition again_fact (application : id) : action lit :=
    let* o := look application in
    match o with
    | Application operator xs =>
        let* x := match operator with Prim p => apply_later (naming c) p xs | Fun _ => give application end in
        let* again := call operator xs in
        let* l := not_refuted (naming c) call equal_question [x; object_of again] in
        either (stuck again) l
    | _ => give lit_true
    end.

  Fixpoint any_not_shown (so_far : lit) (queries : list (term * list id)) : action lit :=
    match queries with
    | [] => give so_far
    | (question, xs) :: rest =>
        let* l := not_shown (naming c) call question xs in
        let* so_far := either so_far l in
        any_not_shown so_far rest
    end.

  (** Comparisons whose weighted sum is absurd cannot all hold of integers. So everywhere, one of their variables is
      not shown to be an integer, or one of them is not shown. *)
  Definition arithmetic_fact (premises : list premise) : action lit :=
    let? comparisons := each_if_any comparison_of premises else give lit_true in
    let? met := consult (fun s => Arithmetic.absurd (operation_at s) max_depth comparisons) else give lit_true in
    any_not_shown lit_false (map integer_query met ++ map comparison_query comparisons).

  Definition literal_of_fact (stated : fact) : action lit :=
    match stated with
    | InstanceFact source given => instance_fact source given
    | AgainFact application => again_fact application
    | ArithmeticFact premises => arithmetic_fact premises
    end.

  (** Where all the facts so far hold. *)
  Definition all_facts : action lit := read (fun s => facts (findings_of s)).

  Definition state_fact (stated : fact) : action unit :=
    let* l := literal_of_fact stated in
    let* earlier := all_facts in
    let* together := build (add_and earlier l) in
    note (fun f => {| names := names f; mergers := mergers f; call_slots := call_slots f; calls := calls f;
                      facts := together |}).
End Facts.

Section Reading.
  Context {A : assignment}.

  Lemma each_if_any_sound {X Y} (act : X -> action (option Y)) items :
    (forall next, ensures (act next) (fun _ => True)) -> ensures (each_if_any act items) (fun _ => True).
  Proof.
    intros Act. induction items as [|next rest IH]; [now apply give_sound|].
    step as [y|] _; [step as ys _|]; now apply give_sound.
  Qed.

  Lemma comparison_of_sound p : ensures (comparison_of p) (fun _ => True).
  Proof.
    unfold comparison_of. destruct (_ <? _)%Z; [now apply give_sound|].
    step as [x|] _; [step as [y|] _|]; now apply give_sound.
  Qed.

  Lemma operation_at_sound s : is_truthful s -> Arithmetic.is_true_view (operation_at s) value_of.
  Proof.
    intros Truthful x. pose proof (object_at_sound s x Truthful) as Means. unfold operation_at.
    destruct (object_at s x) as [[]| | | | | |[p|] xs]; try exact I; [exact Means|]. apply primitive_means in Means.
    destruct p; try exact I; destruct xs as [|a [|b [|]]]; exact I || exact Means.
  Qed.

  Definition is_shown (query : term * list id) : Prop :=
    is_true_at the_program the_world (map value_of (snd query)) (fst query).

  Lemma integer_query_sound x : is_shown (integer_query x) -> integerp (value_of x) = true.
  Proof. intros (v & ->%integer_answer & NotNil%truth_iff). exact NotNil. Qed.

  Lemma comparison_query_sound k : is_shown (comparison_query k) -> Arithmetic.comparison_holds value_of k.
  Proof.
    unfold Arithmetic.comparison_holds, comparison_query. intros (v & Answer & NotNil%truth_iff).
    destruct (compared_by k);
      [apply less_answer in Answer|apply not_less_answer in Answer|apply equal_answer in Answer]; now subst v.
  Qed.

  Lemma all_facts_sound : ensures all_facts (fun l => is_set l = true).
  Proof. apply read_sound. intros s [_ Findings]. apply Findings. Qed.

  Lemma nothing_sound : ensures (give lit_true) (fun l => is_set l = true).
  Proof. apply give_sound, true_is_set. Qed.
End Reading.

Section Sound.
  Context {A : assignment} (c : setting) (call : caller) (Sound : is_sound c) (Calls : makes_calls call).

  Lemma instance_fact_sound source given : ensures (instance_fact c call source given) (fun l => is_set l = true).
  Proof.
    step as [s|] Statement; [|apply nothing_sound].
    step as [xs|] _ by apply each_if_any_sound, operand_object_sound; [|apply nothing_sound].
    destruct (Nat.eqb_spec (List.length xs) (List.length (variables s))); [|apply nothing_sound].
    step as exempt Holds by now apply not_applicable_sound. destruct (_ =? _)%uint63; [apply nothing_sound|].
    step as l Refuted. last step as result ->. apply not_false_is_true.
    intros [(v & Value & NotNil)%Holds Nil%Refuted]%orb_false_elim.
    exact (NotNil (evaluates_unique _ _ _ _ _ Value _ Nil)).
  Qed.

  Lemma again_fact_sound application : ensures (again_fact c call application) (fun l => is_set l = true).
  Proof.
    step as o Means. destruct o as [| | | | | |operator xs]; try apply nothing_sound.
    eapply ensures_then with (P := fun x => value_of x = value_of application).
    { destruct operator; [|now apply give_sound]. apply primitive_means in Means as ->. apply apply_later_sound. }
    intros x Same. step as again Returns by apply Calls. step as l Refuted. last step as result ->.
    apply not_false_is_true. intros [Value%Returns%Means Differ%Refuted%equal_answer]%orb_false_elim.
    now rewrite Same, Value, equal_refl in Differ.
  Qed.

  Lemma any_not_shown_sound queries : forall so_far,
    ensures (any_not_shown c call so_far queries)
      (fun l => is_set l = false -> is_set so_far = false /\ Forall is_shown queries).
  Proof.
    induction queries as [|[question xs] rest IH]; intros so_far; [now apply give_sound|].
    step as l Shown. step as further Further. last step as result Rest. rewrite Further in Rest.
    intros [[? ?%Shown]%orb_false_elim ?]%Rest. split; [|constructor]; assumption.
  Qed.

  Lemma arithmetic_fact_sound premises : ensures (arithmetic_fact c call premises) (fun l => is_set l = true).
  Proof.
    step as [comparisons|] _ by apply each_if_any_sound, comparison_of_sound; [|apply nothing_sound].
    eapply ensures_then with (P := if_any (fun met =>
      Forall (fun x => integerp (value_of x) = true) met ->
      ~ Forall (Arithmetic.comparison_holds value_of) comparisons)).
    { apply consult_sound. intros s [met|] Truthful%operation_at_sound Absurd; [|exact I].
      exact (Arithmetic.absurd_sound _ _ Truthful _ _ _ Absurd). }
    intros [met|] Absurd; [|apply nothing_sound]. last step as l Shown by apply any_not_shown_sound.
    apply not_false_is_true. intros [_ [Integers Comparisons]%Forall_app]%Shown.
    rewrite Forall_map in Integers, Comparisons.
    exact (Absurd (Forall_impl _ integer_query_sound Integers) (Forall_impl _ comparison_query_sound Comparisons)).
  Qed.

  Lemma state_fact_sound stated : ensures (state_fact c call stated) (fun _ => True).
  Proof.
    eapply ensures_then with (P := fun l => is_set l = true).
    { destruct stated; [apply instance_fact_sound|apply again_fact_sound|apply arithmetic_fact_sound]. }
    intros l Fact. step as earlier Earlier by apply all_facts_sound. step as together Together.
    apply note_sound. intros f [? ? ? _]. split; try assumption. cbn. now rewrite Together, Earlier, Fact.
  Qed.
End Sound.
