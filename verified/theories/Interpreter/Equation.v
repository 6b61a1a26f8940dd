(** Matching a call with the left side of an equation. *)

From Coq Require Import Lia Uint63.
From Glassbox Require Export Objects.
Local Open Scope uint63_scope.
Set Default Proof Using "Type".

(** Each place where a variable stands in a pattern, with the object that it met there. *)
Definition occurrences := list (N * id).

Section Patterns.
  Variable match_one : term -> id -> option occurrences.

  Fixpoint match_all (patterns : list term) (xs : list id) : option occurrences :=
    match patterns, xs with
    | [], [] => Some []
    | pattern :: patterns, x :: xs =>
        match match_one pattern x with
        | Some found => option_map (app found) (match_all patterns xs)
        | None => None
        end
    | _, _ => None
    end.
End Patterns.

(** A variable matches any object, a constant itself, and a call on patterns an application. *)
Fixpoint match_pattern (s : state) (pattern : term) (x : id) : option occurrences :=
  match pattern, object_at s x with
  | Var slot, _ => Some [(slot, x)]
  | Quote wanted, Constant found => if equal wanted found then Some [] else None
  | Call wanted patterns, Application found xs =>
      if same_callee wanted found then match_all (fun pattern => match_pattern s pattern) patterns xs else None
  | _, _ => None
  end.

Definition first_met (found : occurrences) (slot : N) : option id :=
  option_map snd (find (fun met => same_N (fst met) slot) found).

(** A variable must meet the same object each time. *)
Definition is_consistent (found : occurrences) : bool :=
  forallb (fun '(slot, x) => match first_met found slot with Some y => y =? x | None => false end) found.

(** An object for each variable from [slot] on. The operands serve, in order, for those that were not met. *)
Fixpoint fill (found : occurrences) (slot : N) (unfilled : list symbol) (given : list operand)
    : action (option (list id)) :=
  match unfilled with
  | [] => give (Some [])
  | _ :: unfilled =>
      let? x := match first_met found slot, given with
                | Some x, _ => give (Some x)
                | None, next :: _ => operand_object next
                | None, [] => give None
                end else give None in
      let* xs := fill found (N.succ slot) unfilled (if first_met found slot then given else tl given) in
      give (option_map (cons x) xs)
  end.

(** An object for each of the variables, such that the patterns are these arguments. *)
Definition instantiate (all : list symbol) (patterns : list term) (arguments : list id) (given : list operand) :=
  let? found := read (fun s => match_all (match_pattern s) patterns arguments) else give None in
  if is_consistent found then fill found 0 all given else give None.

Section Sound.
  Context {A : assignment}.

  Definition agrees (bound : list id) (met : N * id) : Prop :=
    forall x, nth_error bound (N.to_nat (fst met)) = Some x -> x = snd met.

  (** If the pattern has a value at all, it is that of the object. *)
  Definition matches_rightly (match_one : term -> id -> option occurrences) (pattern : term) : Prop :=
    forall x found bound v, match_one pattern x = Some found -> Forall (agrees bound) found ->
    term_evaluates bound pattern v -> v = value_of x.

  Lemma match_all_sound match_one patterns : Forall (matches_rightly match_one) patterns ->
    forall xs found bound vs, match_all match_one patterns xs = Some found -> Forall (agrees bound) found ->
    Forall2 (term_evaluates bound) patterns vs -> vs = map value_of xs.
  Proof.
    induction 1 as [|pattern patterns First _ IH]; intros [|x xs] found bound vs; cbn [match_all]; try discriminate.
    - now inversion 3.
    - destruct (match_one pattern x) eqn:Here; [|discriminate].
      destruct (match_all _ patterns xs) eqn:Later; [|discriminate].
      intros [= <-] [? ?]%Forall_app. inversion 1. cbn. f_equal; eauto.
  Qed.

  Lemma match_pattern_sound s pattern : is_truthful s -> matches_rightly (match_pattern s) pattern.
  Proof.
    intros Truthful.
    induction pattern as [wanted|slot| | |wanted patterns Patterns] using term_induction;
      intros x found bound v; cbn [match_pattern]; try discriminate; pose proof (object_at_sound s x Truthful) as Means.
    - destruct (object_at s x) as [constant| | | | | |]; try discriminate.
      destruct (equal_spec wanted constant); [|discriminate]. inversion 3. cbn in Means. congruence.
    - intros [= <-] Agrees%Forall_inv. inversion 1 as [|? ? ? Slot| | |]. rewrite nth_error_map in Slot.
      destruct (nth_error bound _) as [y|] eqn:Bound; [|discriminate]. apply Agrees in Bound as ->. now injection Slot.
    - destruct (object_at s x) as [| | | | | |operator xs]; try discriminate.
      destruct (same_callee wanted operator) eqn:Same; [apply same_callee_eq in Same as ->|discriminate].
      intros Matched Agrees. inversion 1 as [| | | |? ? ? vs ? Values Returns].
      rewrite (match_all_sound _ _ Patterns _ _ _ _ Matched Agrees Values) in Returns. symmetry. now apply Means.
  Qed.

  Lemma fill_sound found unfilled : forall slot given, ensures (fill found slot unfilled given) (if_any (fun xs =>
    List.length xs = List.length unfilled /\
    forall i x y, nth_error xs i = Some x -> first_met found (slot + N.of_nat i) = Some y -> x = y)).
  Proof.
    induction unfilled as [|variable unfilled IH]; intros slot given; cbn [fill].
    { apply give_sound. split; [reflexivity|]. now intros [|]. }
    eapply ensures_then with (P := fun x => forall y, first_met found slot = Some y -> x = Some y).
    { destruct (first_met found slot); [now apply give_sound|].
      destruct given; [now apply give_sound|now last step as x _]. }
    intros [x|] Here; [|now apply give_sound]. step as [xs|] Later; apply give_sound; [|exact I].
    destruct Later as [Length Later]. split; [cbn; now rewrite Length|]. intros [|i] x' y.
    - rewrite N.add_0_r. now intros [= <-] [= ->]%Here.
    - replace (slot + N.of_nat (S i))%N with (N.succ slot + N.of_nat i)%N by lia. apply Later.
  Qed.

  Lemma instantiate_sound all patterns arguments given :
    ensures (instantiate all patterns arguments given) (if_any (fun bound =>
      List.length bound = List.length all /\
      forall vs, Forall2 (term_evaluates bound) patterns vs -> vs = map value_of arguments)).
  Proof.
    eapply ensures_then with (P := if_any (fun found => forall bound vs, Forall (agrees bound) found ->
      Forall2 (term_evaluates bound) patterns vs -> vs = map value_of arguments)).
    { apply read_sound. intros s Truthful. destruct (match_all _ _ _) as [found|] eqn:Matched; [|exact I].
      intros bound vs. revert Matched. apply match_all_sound, Forall_forall. auto using match_pattern_sound. }
    intros [found|] Matched; [|now apply give_sound].
    destruct (is_consistent found) eqn:Consistent; [|now apply give_sound].
    last step as [bound|] Filled by apply fill_sound; [|exact I].
    destruct Filled as [Length Filled]. split; [exact Length|]. intros vs. apply Matched, Forall_forall.
    intros [slot y] Met x Bound. apply (proj1 (forallb_forall _ _) Consistent) in Met.
    apply (Filled _ _ _ Bound). cbn. rewrite Nnat.N2Nat.id.
    destruct (first_met found slot); [now apply eqb_correct in Met as ->|discriminate].
  Qed.
End Sound.
