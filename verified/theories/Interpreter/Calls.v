(** Making a call as the advice says. *)

From Coq Require Import Uint63.
From Glassbox Require Export Facts Basis.
From Glassbox Require BigArray HashTable.
Local Open Scope uint63_scope.
Set Default Proof Using "Type*".

(** ** Finished calls. An outcome speaks of nothing but the callee and the arguments, so it holds wherever they are. *)

Definition outcome_in (f : findings) (operator : callee) (xs : list id) (slot : int) : option outcome :=
  match BigArray.get (calls f) slot with
  | Some k => if same_call (called k) (called_on k) operator xs then Some (call_outcome k) else None
  | None => None
  end.

Definition slot_of (f : findings) (hash : int) (operator : callee) (xs : list id) : option int :=
  HashTable.find (fun slot => if outcome_in f operator xs slot then true else false) hash (call_slots f).

Definition previous_outcome (operator : callee) (xs : list id) : action (option outcome) :=
  let* f := read findings_of in
  match slot_of f (hash_call operator xs) operator xs with
  | Some slot => give (outcome_in f operator xs slot)
  | None => give None
  end.

Definition with_call (operator : callee) (xs : list id) (o : outcome) (f : findings) : findings :=
  let hash := hash_call operator xs in
  let fresh := HashTable.count (call_slots f) in
  let (slot, slots) := match slot_of f hash operator xs with
                       | Some slot => (slot, call_slots f)
                       | None => (fresh, HashTable.add hash fresh (call_slots f))
                       end in
  {| names := names f; mergers := mergers f; call_slots := slots; facts := facts f;
     calls := BigArray.set (calls f) slot (Some {| called := operator; called_on := xs; call_outcome := o |}) |}.

(** A primitive that needed no advice is not remembered. *)
Definition finish (answer : advice) (operator : callee) (xs : list id) (o : outcome) : action outcome :=
  match answer, operator with
  | Plain, Prim _ => give o
  | _, _ => note (with_call operator xs o);; give o
  end.

(** ** Circuits in place of objects *)

#[global] Instance import_builds gates outputs : Builds (import gates outputs).
Proof. intros v g. apply import_sound. Qed.

Definition add_circuit (k : circuit) : action (option (list lit)) :=
  build (import (circuit_gates k) (circuit_outputs k)).

(** The Boolean or the integer that these literals spell. It is stuck wherever it is not shown to equal the original. *)
Definition replace_by (outputs : list lit) (original : outcome) : action outcome :=
  if outputs then give_up else
  let* o := look (object_of original) in
  let* x := match outputs, literal_of o with
            | [l], Some _ => make_flag l
            | _, _ => make_bits (from_bits outputs)
            end in
  let* same := where_equal (object_of original) x in
  let* l := either (stuck original) (match same with Some l => neg l | None => lit_true end) in
  give {| object_of := x; stuck := l |}.

Definition with_item (xs : list id) (index : N) (x : id) : list id :=
  firstn (N.to_nat index) xs ++ x :: skipn (S (N.to_nat index)) xs.

(** ** The rules *)

Section Call.
  Variables (c : setting) (call : caller) (operator : callee).

  (** A primitive is what the basis gives, and a function is its body. *)
  Definition plainly (xs : list id) : action outcome :=
    match operator with
    | Prim p => let? x := basis p xs else give_up in exactly (give x)
    | Fun f => let? d := give (definition_of c f) else give_up in execute_on (naming c) call (body d) xs
    end.

  (** A primitive always returns. One whose value may be left open is deferred only where tests are named. *)
  Definition defer (xs : list id) : action outcome :=
    match operator with
    | Prim p => if is_total p || naming c then exactly (apply_later (naming c) p xs) else give_up
    | Fun _ => give_up
    end.

  (** A call may be made on each side of any literal. There, assuming the literal changes no argument's value. *)
  Definition split_on (test : lit) (xs : list id) : action outcome :=
    let* known := read (fun s => has_lit (graph_of s) test) in
    if known then
      branch test (fun side =>
        let* restricted := each (assume (evaluate c) (if side then test else neg test)) xs in
        call operator restricted)
    else give_up.

  Definition replace_argument (index : N) (k : circuit) (xs : list id) : action outcome :=
    let? outputs := add_circuit k else give_up in
    let? original := give (item xs index) else give_up in
    let* o := replace_by outputs {| object_of := original; stuck := lit_false |} in
    unless (stuck o) (call operator (with_item xs index (object_of o))).

  Definition replace_result (k : circuit) (xs : list id) : action outcome :=
    let? outputs := add_circuit k else give_up in
    let* original := call operator xs in
    replace_by outputs original.

  (** Any object may stand for an argument. The call is stuck wherever the two are not shown to be equal. *)
  Definition replace_by_equal (index : N) (given : operand) (xs : list id) : action outcome :=
    let? original := give (item xs index) else give_up in
    let? x := operand_object given else give_up in
    let* l := not_shown (naming c) call equal_question [original; x] in
    unless l (call operator (with_item xs index x)).

  (** Advice that does not fit gives up. *)
  Definition follow (answer : advice) (xs : list id) : action outcome :=
    match answer with
    | Plain => plainly xs
    | Reuse => let? o := previous_outcome operator xs else give_up in give o
    | Split test => split_on test xs
    | Defer => defer xs
    | Rewrite source given => rewrite_by c call source given operator xs
    | ReplaceArgument index k => replace_argument index k xs
    | ReplaceResult k => replace_result k xs
    | DeferBy source given => if operator then give_up else defer_by c call source given operator xs
    | ReplaceByEqual index given => replace_by_equal index given xs
    | StateFact stated => state_fact c call stated;; call operator xs
    | GiveUp | Only _ | Begin _ => give_up
    end.

  Definition as_advised (xs : list id) : action outcome :=
    let* answer := ask_advisor in
    let* o := follow answer xs in
    finish answer operator xs o.

  (** A call on constants is evaluated. If its value is left open it is stuck, or where tests are named, it is left to
      the advisor. A total primitive on constants is never remembered, so it is not looked for. *)
  Definition on_constants (xs : list id) (values : list value) : action outcome :=
    let is_cheap := match operator with Prim p => is_total p | Fun _ => false end in
    let* previous := if is_cheap then give None else previous_outcome operator xs in
    match previous with
    | Some o => give o
    | None =>
        let* evaluated := lift (evaluate c operator values) in
        match evaluated with
        | Some v => let* o := exactly (constant v) in finish Plain operator xs o
        | None => if naming c then as_advised xs else let* o := give_up in finish Plain operator xs o
        end
    end.

  Definition make_call (arguments : list id) : action outcome :=
    let* xs := fix_numbers operator arguments in
    let? values := constants xs else as_advised xs in
    on_constants xs values.
End Call.

Fixpoint call_within (c : setting) (fuel : nat) (operator : callee) (xs : list id) : action outcome :=
  match fuel with
  | O => too_deep
  | S fuel => make_call c (call_within c fuel) operator xs
  end.

(** ** Each keeps the invariant *)

Section Finished.
  Context {A : assignment}.

  Lemma previous_outcome_sound operator xs :
    ensures (previous_outcome operator xs) (if_any (claims (call_returns operator xs))).
  Proof.
    step as f [_ _ Finished _] by (apply (read_sound _ true_findings); now intros s [_ ?]).
    destruct (slot_of _ _ _ _) as [slot|]; apply give_sound; [|exact I].
    specialize (Finished slot). unfold outcome_in. destruct (BigArray.get _ _) as [k|]; [|exact I].
    destruct (same_call _ _ _ _) eqn:Same; [|exact I]. apply same_call_sound in Same as [<- <-]. now apply Finished.
  Qed.

  Lemma finish_sound answer operator xs o :
    claims (call_returns operator xs) o -> ensures (finish answer operator xs o) (claims (call_returns operator xs)).
  Proof.
    intros Claims.
    assert (Noted : ensures (note (with_call operator xs o);; give o) (claims (call_returns operator xs))).
    { eapply ensures_then; [apply note_sound|intros; now apply give_sound].
      intros f [? ? Finished ?]. unfold with_call.
      destruct (slot_of _ _ _ _); split; try assumption;
        (apply BigArray.all_set; [exact Finished|now intros ? [= <-]]). }
    destruct answer; try exact Noted. destruct operator; [now apply give_sound|exact Noted].
  Qed.

  Lemma add_circuit_sound k : ensures (add_circuit k) (fun _ => True).
  Proof. now apply build_sound. Qed.

  Lemma replace_by_sound outputs original P : claims P original -> ensures (replace_by outputs original) (claims P).
  Proof.
    intros Original. destruct outputs as [|first rest]; [apply give_up_sound|]. step as o _.
    eapply ensures_then with (P := fun _ => True).
    { assert (Word : ensures (make_bits (from_bits (first :: rest))) (fun _ => True))
        by now last step as x _ by apply make_bits_sound, from_bits_sound, node_zero.
      destruct rest, (literal_of o); try exact Word. now last step as x _. }
    intros x _. step as same Same. step as l Stuck. apply give_sound. unfold claims. cbn. rewrite Stuck.
    intros [Holds%Original Shown]%orb_false_elim. destruct same; [|now rewrite true_is_set in Shown].
    rewrite lit_value_neg, Same in Shown. now apply negb_false_iff, equal_eq in Shown as <-.
  Qed.

  Lemma with_item_sound xs index original x :
    item xs index = Some original -> value_of original = value_of x ->
    map value_of (with_item xs index x) = map value_of xs.
  Proof.
    rewrite item_eq. unfold with_item. generalize (N.to_nat index).
    induction xs as [|first rest IH]; intros [|n] Found Same; try discriminate; cbn in *; f_equal; [congruence|auto].
  Qed.
End Finished.

#[local] Hint Resolve previous_outcome_sound add_circuit_sound : actions.

Section Sound.
  Context {A : assignment} (c : setting) (call : caller) (Sound : is_sound c) (Calls : makes_calls call).

  Notation keeps act operator xs := (ensures act (claims (call_returns operator xs))).

  Lemma plainly_sound operator xs : keeps (plainly c call operator xs) operator xs.
  Proof.
    destruct operator as [p|f].
    - step as [x|] Value; [|apply give_up_sound]. apply exactly_sound, give_sound. rewrite Value. constructor.
    - step as [d|] Defined; [|apply give_up_sound]. rewrite (sound_definitions c Sound) in Defined.
      last step as o Claims. intros Body%Claims. econstructor; eassumption.
  Qed.

  Lemma defer_sound operator xs : keeps (defer c operator xs) operator xs.
  Proof.
    destruct operator as [p|]; cbn; [destruct (_ || _)|]; try apply give_up_sound.
    apply exactly_sound. last step as x ->. constructor.
  Qed.

  Lemma split_on_sound operator test xs : keeps (split_on c call operator test xs) operator xs.
  Proof.
    step as [|] _; [|apply give_up_sound].
    apply branch_sound. intros side.
    step as restricted Same by exact (each_keeps _ _ xs (fun x => assume_sound _ _ x (sound_evaluator c Sound))).
    last step as o Claims by apply Calls. intros Returns%Claims Side. rewrite <- Same; [exact Returns|].
    destruct side; now rewrite ?lit_value_neg, Side.
  Qed.

  Lemma replace_argument_sound operator index k xs : keeps (replace_argument call operator index k xs) operator xs.
  Proof.
    step as [outputs|] _; [|apply give_up_sound]. step as [original|] Found; [|apply give_up_sound].
    step as o Same by now apply (replace_by_sound _ _ (eq (value_of original))).
    apply (unless_sound _ _ _ _ (Calls _ _)). intros v Clear. now rewrite (with_item_sound _ _ _ _ Found (Same Clear)).
  Qed.

  Lemma replace_result_sound operator k xs : keeps (replace_result call operator k xs) operator xs.
  Proof.
    step as [outputs|] _; [|apply give_up_sound]. step as original Claims by apply Calls. now apply replace_by_sound.
  Qed.

  Lemma replace_by_equal_sound operator index given xs :
    keeps (replace_by_equal c call operator index given xs) operator xs.
  Proof.
    step as [original|] Found; [|apply give_up_sound]. step as [x|] _; [|apply give_up_sound]. step as l Shown.
    apply (unless_sound _ _ _ _ (Calls _ _)). intros v (answer & ->%equal_answer & Same%truth_iff%equal_eq)%Shown.
    now rewrite (with_item_sound _ _ _ _ Found Same).
  Qed.

  Lemma follow_sound operator answer xs : keeps (follow c call operator answer xs) operator xs.
  Proof.
    destruct answer; cbn [follow]; try apply give_up_sound.
    - apply plainly_sound.
    - step as [o|] Claims; [now apply give_sound|apply give_up_sound].
    - apply split_on_sound.
    - apply defer_sound.
    - now apply rewrite_by_sound.
    - apply replace_argument_sound.
    - apply replace_result_sound.
    - destruct operator; [apply give_up_sound|now apply defer_by_sound].
    - apply replace_by_equal_sound.
    - step as ? _ by now apply state_fact_sound. apply Calls.
  Qed.

  Lemma as_advised_sound operator xs : keeps (as_advised c call operator xs) operator xs.
  Proof. step as answer _. step as o Claims by apply follow_sound. now apply finish_sound. Qed.

  Lemma on_constants_sound operator xs : keeps (on_constants c call operator xs (map value_of xs)) operator xs.
  Proof.
    eapply ensures_then with (P := if_any (claims (call_returns operator xs))).
    { destruct operator as [p|]; [destruct (is_total p)|]; [now apply give_sound|apply previous_outcome_sound..]. }
    intros [o|] Previous; [now apply give_sound|]. step as [v|] Evaluated.
    - eapply ensures_then; [|apply finish_sound]. apply exactly_sound. last step as x ->. now apply Sound.
    - destruct (naming c); [apply as_advised_sound|]. eapply ensures_then; [|apply finish_sound]. apply give_up_sound.
  Qed.

  Lemma make_call_sound : makes_calls (make_call c call).
  Proof.
    intros operator arguments. step as xs Fixed.
    apply ensures_weaken with (P := claims (call_returns operator xs)); [|unfold claims; auto].
    step as [values|] Values; [|apply as_advised_sound]. rewrite (Values _ eq_refl). apply on_constants_sound.
  Qed.
End Sound.

Lemma call_within_sound {A : assignment} c fuel : is_sound c -> makes_calls (call_within c fuel).
Proof. intros Sound. induction fuel; [intros operator xs; apply limit_sound|now apply make_call_sound]. Qed.
