(** Reads and checks a resolution proof, in the bytes that docs/solvers.md defines. *)

From Coq Require Import Bool List Uint63.
From Coq Require String.
From Glassbox Require Import Goal Cnf Trail Clauses.
From Glassbox Require BigArray.
Import ListNotations String.StringSyntax.
Local Open Scope uint63_scope.

(** Reads numbers in LEB128 up to a 0, and gives the position after that. The low bits of a number, below [shift], have
    been read. *)
Fixpoint read_numbers_from (proof : bytes) (position shift low : int) (backwards : list int)
    (ends : Acc above position) : option (list int * int) :=
  match position <? byte_count proof as inside return (position <? byte_count proof) = inside -> _ with
  | false => fun _ => None
  | true => fun below =>
      let ends := Acc_inv ends (next_above _ _ below) in
      let byte := byte_at proof position in
      let number := low lor ((byte land 127) << shift) in
      if 128 <=? byte then
        if shift <? 56 then read_numbers_from proof (position + 1) (shift + 7) number backwards ends else None
      else if number =? 0 then Some (rev' backwards, position + 1)
      else if number <=? 0xffffffff then read_numbers_from proof (position + 1) 0 0 (number :: backwards) ends
      else None
  end eq_refl.

Definition read_numbers (proof : bytes) (position : int) : option (list int * int) :=
  read_numbers_from proof position 0 0 [] (Acc_intro_generator 63 above_well_founded position).

Global Opaque read_numbers.

(** The variables so far. Writing each into the empty trail makes its page once, and not in every step. *)
Record variables := { variable_count : int; empty_trail : trail }.

Definition add_variable (known : variables) : variables :=
  Build_variables (variable_count known + 1) (BigArray.set (empty_trail known) (variable_count known) Unset).

(** A clause may bring in new variables, in order. *)
Fixpoint declare (c : clause) (known : variables) : option variables :=
  match c with
  | [] => Some known
  | l :: others =>
      if node l <? variable_count known then declare others known
      else if node l =? variable_count known then declare others (add_variable known)
      else None
  end.

Record progress := { position : int; declared : variables; live : clauses }.

Definition is_deletion (c : clause) : bool := match c with [l] => l =? 1 | _ => false end.

Definition check_step (proof : bytes) (p : progress) : turn progress (result unit) :=
  let malformed := Stop (Refused "a resolution proof is malformed, or ends before the empty clause") in
  match read_numbers proof (position p) with None => malformed | Some (c, after) =>
  match read_numbers proof after with None => malformed | Some (hints, after) =>
  match declare c (declared p) with None => malformed | Some known =>
    if is_deletion c then
      match delete hints (live p) with
      | Some db => Continue (Build_progress after known db)
      | None => Stop (Refused "a resolution proof deletes a clause that is not live")
      end
    else
      match derive (empty_trail known) c hints (live p), c with
      | None, _ => Stop (Refused "a clause of a resolution proof does not follow from its hints")
      | Some _, [] => Stop (Ok tt)
      | Some db, _ => Continue (Build_progress after known db)
      end
  end end end.

(** The literals cannot all hold if the goal's clauses lead to the empty clause. *)
Definition check_resolution (G : goal) (proof : bytes) : result unit :=
  let nodes := node_count (goal_graph G) in
  let expected_steps := byte_count proof >> 4 in
  let no_variables := Build_variables 0 (BigArray.make (nodes + (expected_steps >> 3)) Unset) in
  let known := fold_range 0 nodes (fun _ => add_variable) no_variables in
  let db := add_goal_clauses insert G (no_clauses (8 * nodes + expected_steps) nodes) in
  match loop (check_step proof) (Build_progress 0 known db) with
  | Some verdict => verdict
  | None => Limit "a resolution proof is too long"
  end.

Definition is_empty (known : variables) : Prop := BigArray.all (fun _ s => s = Unset) (empty_trail known).

Lemma add_variable_empty known : is_empty known -> is_empty (add_variable known).
Proof. intros Empty. now apply BigArray.all_set. Qed.

Lemma declare_empty c : forall known known', declare c known = Some known' -> is_empty known -> is_empty known'.
Proof.
  induction c as [|l others IH]; intros known known'; cbn [declare]; [now intros [= <-]|].
  destruct (node l <? _); [|destruct (node l =? _); [|discriminate]]; eauto using add_variable_empty.
Qed.

Theorem check_resolution_sound G proof v : check_resolution G proof = Ok tt -> meets v G -> False.
Proof.
  unfold check_resolution. destruct (loop _ _) as [verdict|] eqn:Loop; [intros Accepted Meets | discriminate].
  revert Loop Accepted.
  apply (loop_sound _ (fun p => is_empty (declared p) /\ exists v, is_satisfied v (live p)) (fun r => r <> Ok tt)).
  - intros p [Empty [v' Satisfied]]. unfold check_step.
    destruct (read_numbers proof (position p)) as [[c middle]|]; [|discriminate].
    destruct (read_numbers proof middle) as [[hints after]|]; [|discriminate].
    destruct (declare c _) as [known|] eqn:Declared; [apply declare_empty in Declared; [|exact Empty] | discriminate].
    destruct (is_deletion c).
    + destruct (delete _ _) eqn:Deleted; [|discriminate].
      split; [exact Declared | exists v'; eapply delete_satisfied; eassumption].
    + destruct (derive _ _ _ _) eqn:Derived; [|discriminate].
      apply (derive_sound v') in Derived as (v'' & Holds & Still); [| |exact Satisfied].
      * destruct c; [discriminate Holds | cbn; eauto].
      * intros n. now rewrite Declared.
  - split; cbn [declared live].
    + apply (fold_range_keeps is_empty); [now intros n | auto using add_variable_empty].
    + exists v. apply (add_goal_clauses_keeps _ _ v); auto using insert_satisfied, no_clauses_satisfied.
Qed.
