(** The live clauses of a proof, and the two rules that admit a new one. If they had a model, they still have one. *)

From Coq Require Import Bool List ZArith Lia Uint63 ZifyUint63.
From Glassbox Require Import Goal Cnf Trail.
From Glassbox Require BigArray.
Import ListNotations.
Local Open Scope uint63_scope.

Record clauses := {
  slots : BigArray.t (option clause);
  next_slot : int;
  (** For each literal, the slots below [indexed] that may have it. Only the RAT rule brings this up to date. *)
  occurrences : BigArray.t (list int);
  indexed : int;
}.

Definition no_clauses (expected_slots variables : int) : clauses :=
  Build_clauses (BigArray.make expected_slots None) 0 (BigArray.make (2 * variables) []) 0.

(** Fills the next slot, if the numbers have not run out. It does not check the clause. *)
Definition insert (c : clause) (db : clauses) : clauses :=
  if next_slot db <? max_int
  then Build_clauses (BigArray.set (slots db) (next_slot db) (Some c)) (next_slot db + 1) (occurrences db) (indexed db)
  else db.

(** Each hint must name a live clause. *)
Fixpoint delete (hints : list int) (db : clauses) : option clauses :=
  match hints with
  | [] => Some db
  | hint :: later =>
      let slot := slot_of (next_slot db) hint in
      match BigArray.get (slots db) slot with
      | Some _ =>
          let others := BigArray.set (slots db) slot None in
          delete later (Build_clauses others (next_slot db) (occurrences db) (indexed db))
      | None => None
      end
  end.

Definition note_occurrence (slot : int) (table : BigArray.t (list int)) (l : lit) :=
  BigArray.set table l (slot :: BigArray.get table l).

Definition index_all (db : clauses) : clauses :=
  let index slot table :=
    match BigArray.get (slots db) slot with Some c => fold_left (note_occurrence slot) c table | None => table end in
  let table := fold_range (indexed db) (next_slot db) index (occurrences db) in
  Build_clauses (slots db) (next_slot db) table (next_slot db).

Definition without (l : lit) (c : clause) : clause := fold_left (fun kept x => if x =? l then kept else x :: kept) c [].

(** The cases of the RAT rule: for each candidate, making its other literals false leads to a conflict. Gives the
    slots of the candidates. *)
Fixpoint check_candidates (db : clauses) (t : trail) (opposite : lit) (hints : list int) (shown : BigArray.t bool)
    : option (BigArray.t bool) :=
  match hints with
  | [] => Some shown
  | hint :: later =>
      if is_candidate hint then
        let slot := slot_of (next_slot db) hint in
        match BigArray.get (slots db) slot with
        | Some c =>
            match suppose_false (slots db) (next_slot db) (without opposite c) later t with
            | Conflict => check_candidates db t opposite later (BigArray.set shown slot true)
            | _ => None
            end
        | None => None
        end
      else check_candidates db t opposite later shown
  end.

(** RAT: take a model that makes the new clause false, and flip the [pivot]. Only a clause with the opposite literal can
    have become false, so it is enough that each of those has another literal that is true. *)
Definition is_rat (db : clauses) (t : trail) (pivot : lit) (hints : list int) : bool :=
  match check_candidates db t (neg pivot) hints (BigArray.make 0 false) with
  | Some shown =>
      let survives slot :=
        match BigArray.get (slots db) slot with
        | Some c => BigArray.get shown slot || existsb (is_set_true t) (without (neg pivot) c)
        | None => true
        end in
      forallb survives (BigArray.get (occurrences db) (neg pivot))
  | None => false
  end.

(** Adds a clause by RUP, which is that making it false leads to a conflict, or else by RAT. *)
Definition derive (blank : trail) (c : clause) (hints : list int) (db : clauses) : option clauses :=
  match suppose_false (slots db) (next_slot db) c hints blank, c with
  | Conflict, _ => Some (insert c db)
  | Reached t, pivot :: _ =>
      let db := index_all db in
      if is_rat db t pivot hints then Some (insert c db) else None
  | _, _ => None
  end.

(** * Soundness *)

Definition is_indexed_below (limit : int) (db : clauses) (table : BigArray.t (list int)) : Prop :=
  forall slot c l, (slot <? limit) = true -> BigArray.get (slots db) slot = Some c -> In l c ->
    In slot (BigArray.get table l).

Record is_satisfied (v : valuation) (db : clauses) : Prop := {
  satisfied_slots : satisfies_all v (slots db);
  satisfied_used : BigArray.all (fun slot entry => entry <> None -> (slot <? next_slot db) = true) (slots db);
  satisfied_indexed : (indexed db <=? next_slot db) = true;
  satisfied_index : is_indexed_below (indexed db) db (occurrences db);
}.

Lemma no_clauses_satisfied v expected variables : is_satisfied v (no_clauses expected variables).
Proof. split; easy. Qed.

Lemma insert_satisfied v c db : satisfies v c = true -> is_satisfied v db -> is_satisfied v (insert c db).
Proof.
  intros Holds Old. unfold insert. destruct (next_slot db <? max_int) eqn:Room; [|exact Old].
  destruct Old as [All Used Indexed Index]. split; cbn [slots next_slot occurrences indexed].
  - apply BigArray.all_set; [exact All | now intros ? [= <-]].
  - apply BigArray.all_set; [|lia]. intros slot Live%Used. lia.
  - lia.
  - intros slot old l Below. cbn [slots]. rewrite BigArray.get_set_other by lia. now apply Index.
Qed.

Lemma delete_satisfied v hints : forall db db', delete hints db = Some db' -> is_satisfied v db -> is_satisfied v db'.
Proof.
  induction hints as [|hint later IH]; intros db db'; cbn [delete]; [now intros [= <-]|].
  destruct (BigArray.get _ _); [intros Later [All Used Indexed Index] | discriminate].
  apply (IH _ _ Later). split; try (now apply BigArray.all_set); [exact Indexed|].
  intros slot old l Below. cbn [slots]. rewrite BigArray.get_set.
  destruct (_ =? slot); [discriminate | now apply Index].
Qed.

Lemma note_occurrences_sound slot c : forall table old l,
  In old (BigArray.get table l) \/ (old = slot /\ In l c) ->
  In old (BigArray.get (fold_left (note_occurrence slot) c table) l).
Proof.
  induction c as [|first others IH]; intros table old l Listed; cbn in *; [tauto|].
  apply IH. unfold note_occurrence. rewrite BigArray.get_set. destruct (first =? l) eqn:Same.
  - apply eqb_correct in Same as ->. cbn. intuition.
  - apply eqb_false_correct in Same. tauto.
Qed.

Lemma index_all_satisfied v db : is_satisfied v db -> is_satisfied v (index_all db).
Proof.
  intros [All Used Indexed Index]. split; auto; [cbn; lia|].
  apply (fold_range_sound (fun limit => is_indexed_below limit db)); auto.
  intros new table _ Known Old slot c l Below Slot Listed. destruct (eqs slot new) as [->|Other].
  - rewrite Slot. apply note_occurrences_sound. auto.
  - assert (In slot (BigArray.get table l)) by (apply (Old slot c); auto; lia).
    destruct (BigArray.get (slots db) new); auto using note_occurrences_sound.
Qed.

Lemma without_sound l c x : In x (without l c) -> In x c /\ x <> l.
Proof.
  unfold without. apply fold_left_keeps; [|easy]. intros kept item Listed Old.
  destruct (item =? l) eqn:Same; [exact Old|]. intros [<-|Kept]; auto using eqb_false_correct.
Qed.

Lemma check_candidates_sound v db t opposite hints :
  let Shown := BigArray.all (fun slot shown => forall c,
    shown = true -> BigArray.get (slots db) slot = Some c -> satisfies v (without opposite c) = true) in
  satisfies_all v (slots db) -> is_part v t ->
  forall shown shown', check_candidates db t opposite hints shown = Some shown' -> Shown shown -> Shown shown'.
Proof.
  intros Shown All Part. induction hints as [|hint later IH]; intros shown shown'; cbn [check_candidates];
    [now intros [= <-]|].
  destruct (is_candidate hint); [|apply IH]. destruct (BigArray.get (slots db) _) as [c|] eqn:Slot; [|discriminate].
  pose proof (suppose_false_sound v _ (next_slot db) (without opposite c) later t All Part) as Case.
  destruct (suppose_false _ _ _ _ _); try discriminate. intros Later Old. apply (IH _ _ Later).
  apply BigArray.all_set; [exact Old|]. rewrite Slot. intros ? _ [= <-]. now apply not_false_is_true.
Qed.

Definition flipped (v : valuation) (l : lit) : valuation := fun n => if n =? node l then negb (v n) else v n.

Lemma is_rat_sound v db t pivot hints :
  is_rat db t pivot hints = true -> is_satisfied v db -> indexed db = next_slot db -> is_part v t ->
  lit_value v pivot = false -> is_satisfied (flipped v pivot) db.
Proof.
  unfold is_rat. destruct (check_candidates _ _ _ _ _) as [shown|] eqn:Cases; [|discriminate].
  rewrite forallb_forall. intros Survives [All Used Indexed Index] Complete Part Pivot. split; auto.
  intros slot c Slot.
  enough (exists l, In l c /\ l <> neg pivot /\ lit_value v l = true) as (l & Listed & Other & Value).
  { apply existsb_exists. exists l. split; [exact Listed|]. unfold lit_value, flipped.
    destruct (node l =? node pivot) eqn:Same; [|exact Value].
    apply eqb_correct, same_node in Same as [?|?]; congruence. }
  destruct (proj1 (existsb_exists _ _) (All _ _ Slot)) as (l & Listed & Value).
  destruct (eqs l (neg pivot)) as [->|Other]; [|eauto].
  assert (Below : (slot <? indexed db) = true) by (rewrite Complete; apply Used; congruence).
  specialize (Survives slot (Index _ _ _ Below Slot Listed)). rewrite Slot in Survives.
  apply orb_prop in Survives as [Shown | (l & [Kept Other]%without_sound & Set')%existsb_exists].
  - apply (check_candidates_sound v _ _ _ _ All Part) in Cases; [|discriminate].
    apply (Cases slot c) in Shown; [|exact Slot]. apply existsb_exists in Shown as (l & []%without_sound & ?). eauto.
  - pose proof (setting_sound v t l Part) as Setting. unfold is_set_true in Set'.
    destruct (setting_of t l); try discriminate. eauto.
Qed.

Lemma derive_sound v blank c hints db db' :
  derive blank c hints db = Some db' -> is_part v blank -> is_satisfied v db ->
  exists v', satisfies v' c = true /\ is_satisfied v' db'.
Proof.
  unfold derive. intros Derived Blank Old.
  pose proof (suppose_false_sound v _ (next_slot db) c hints blank (satisfied_slots _ _ Old) Blank) as Supposed.
  destruct (suppose_false _ _ _ _ _) as [|t|]; [|destruct c as [|pivot others]|]; try discriminate.
  - injection Derived as <-. apply not_false_is_true in Supposed. eauto using insert_satisfied.
  - destruct (is_rat _ _ _ _) eqn:Rat; [injection Derived as <- | discriminate]. apply index_all_satisfied in Old.
    destruct (satisfies v (pivot :: others)) eqn:Holds; [eauto using insert_satisfied|].
    apply orb_false_elim in Holds as [Pivot _].
    assert (Flipped : satisfies (flipped v pivot) (pivot :: others) = true).
    { apply orb_true_intro. left. unfold lit_value, flipped in *. now rewrite eqb_refl, <- negb_xorb_l, Pivot. }
    exists (flipped v pivot). split; [exact Flipped|]. apply (insert_satisfied _ _ _ Flipped).
    apply (is_rat_sound _ _ _ _ _ Rat); auto. now apply Supposed.
Qed.
