(** Partial assignments, and unit propagation.

    Each step of a proof starts again from one empty trail. Going back to an old array undoes its writes, at the
    cost of making them. *)

From Coq Require Import Bool List Uint63.
From Glassbox Require Import Gate Cnf.
From Glassbox Require BigArray.
Import ListNotations.
Local Open Scope uint63_scope.

Inductive setting := Unset | IsTrue | IsFalse.

(** The setting of each variable. *)
Definition trail := BigArray.t setting.

Definition setting_of (t : trail) (l : lit) : setting :=
  match BigArray.get t (node l) with
  | Unset => Unset
  | IsTrue => if is_negated l then IsFalse else IsTrue
  | IsFalse => if is_negated l then IsTrue else IsFalse
  end.

Definition is_set_true (t : trail) (l : lit) : bool := match setting_of t l with IsTrue => true | _ => false end.

Definition assume (t : trail) (l : lit) : trail := BigArray.set t (node l) (if is_negated l then IsFalse else IsTrue).

Inductive propagation :=
| Conflict
| Reached (t : trail)
| BadHint.

(** Makes each literal false. *)
Fixpoint deny (t : trail) (c : clause) : propagation :=
  match c with
  | [] => Reached t
  | l :: others =>
      match setting_of t l with
      | IsTrue => Conflict
      | IsFalse => deny t others
      | Unset => deny (assume t (neg l)) others
      end
  end.

(** The hint is used if [open] is the only literal left that is not false, and passed over if one is true. *)
Fixpoint use_if_unit (t : trail) (open : lit) (c : clause) : propagation :=
  match c with
  | [] => Reached (assume t open)
  | l :: others =>
      match setting_of t l with
      | IsFalse => use_if_unit t open others
      | _ => if l =? open then use_if_unit t open others else if existsb (is_set_true t) c then Reached t else BadHint
      end
  end.

Fixpoint use_clause (t : trail) (c : clause) : propagation :=
  match c with
  | [] => Conflict
  | l :: others =>
      match setting_of t l with
      | IsTrue => Reached t
      | IsFalse => use_clause t others
      | Unset => use_if_unit t l others
      end
  end.

(** A hint is twice the distance back from the next clause's slot, plus one for a candidate of the RAT rule. *)
Definition is_candidate (hint : int) : bool := hint land 1 =? 1.
Definition slot_of (next hint : int) : int := next - (hint >> 1).

(** Follows the hints as far as the first candidate. *)
Fixpoint propagate (slots : BigArray.t (option clause)) (next : int) (hints : list int) (t : trail) : propagation :=
  match hints with
  | [] => Reached t
  | hint :: later =>
      if is_candidate hint then Reached t else
      match BigArray.get slots (slot_of next hint) with
      | None => BadHint
      | Some c =>
          match use_clause t c with
          | Reached t => propagate slots next later t
          | ended => ended
          end
      end
  end.

(** Makes the clause false, and follows the hints. *)
Definition suppose_false (slots : BigArray.t (option clause)) (next : int) (c : clause) (hints : list int)
    (t : trail) : propagation :=
  match deny t c with
  | Reached t => propagate slots next hints t
  | ended => ended
  end.

Section Soundness.
  Variable v : valuation.

  Definition is_setting_of (truth : bool) (s : setting) : Prop :=
    match s with Unset => True | IsTrue => truth = true | IsFalse => truth = false end.

  Definition is_part : trail -> Prop := BigArray.all (fun n => is_setting_of (v n)).

  Definition satisfies_all : BigArray.t (option clause) -> Prop :=
    BigArray.all (fun _ slot => forall c, slot = Some c -> satisfies v c = true).

  Definition stays_part (p : propagation) : Prop :=
    match p with Conflict => False | Reached t => is_part t | BadHint => True end.

  Lemma setting_sound t l : is_part t -> is_setting_of (lit_value v l) (setting_of t l).
  Proof using.
    intros Part. specialize (Part (node l)). cbn beta in Part. unfold setting_of, lit_value.
    now destruct (BigArray.get _ _), (is_negated l), (v (node l)).
  Qed.

  Lemma assume_sound t l : is_part t -> lit_value v l = true -> is_part (assume t l).
  Proof using.
    unfold lit_value. intros Part Value. apply BigArray.all_set; [exact Part|].
    now destruct (is_negated l), (v (node l)).
  Qed.

  Lemma deny_sound c : forall t, is_part t -> satisfies v c = false -> stays_part (deny t c).
  Proof using.
    induction c as [|l others IH]; intros t Part; [easy|]. intros [Value Others]%orb_false_elim. cbn [deny].
    pose proof (setting_sound t l Part) as Setting. destruct (setting_of t l); [|cbn in *; congruence | auto].
    apply IH; [|exact Others]. apply assume_sound; [exact Part | now rewrite lit_value_neg, Value].
  Qed.

  Lemma use_if_unit_sound t open c :
    is_part t -> lit_value v open || satisfies v c = true -> stays_part (use_if_unit t open c).
  Proof using.
    intros Part. induction c as [|l others IH]; intros Holds; cbn [use_if_unit].
    - rewrite orb_false_r in Holds. now apply assume_sound.
    - pose proof (setting_sound t l Part) as Setting. unfold satisfies in *. cbn [existsb] in Holds.
      assert (Other : stays_part (if l =? open then use_if_unit t open others
                                  else if existsb (is_set_true t) (l :: others) then Reached t else BadHint)).
      { destruct (l =? open) eqn:Same; [|now destruct (existsb _ (l :: others))].
        apply eqb_correct in Same as ->. apply IH. now destruct (lit_value v open). }
      destruct (setting_of t l); try exact Other. cbn in Setting. apply IH. now rewrite Setting in Holds.
  Qed.

  Lemma use_clause_sound t c : is_part t -> satisfies v c = true -> stays_part (use_clause t c).
  Proof using.
    intros Part. induction c as [|l others IH]; intros Holds; [discriminate|]. cbn [use_clause].
    pose proof (setting_sound t l Part) as Setting.
    destruct (setting_of t l); [now apply use_if_unit_sound | exact Part |].
    cbn in Setting, Holds. rewrite Setting in Holds. auto.
  Qed.

  Lemma suppose_false_sound slots next c hints t :
    satisfies_all slots -> is_part t -> satisfies v c = false -> stays_part (suppose_false slots next c hints t).
  Proof using.
    intros All Part Fails. unfold suppose_false. pose proof (deny_sound c t Part Fails) as Denied.
    destruct (deny t c) as [|start|]; try exact Denied. revert start Denied.
    induction hints as [|hint later IH]; intros start Start; cbn [propagate]; [exact Start|].
    destruct (is_candidate hint); [exact Start|]. destruct (BigArray.get slots _) as [used|] eqn:Slot; [|exact I].
    pose proof (use_clause_sound start used Start (All _ _ Slot)) as Used. destruct (use_clause start used); auto.
  Qed.
End Soundness.
