(** The clauses of a goal, in the order of docs/solvers.md. A variable is a node's number. *)

From Coq Require Import Bool List ZArith Lia Uint63 ZifyUint63.
From Glassbox Require Import Goal.
Import ListNotations.
Local Open Scope uint63_scope.

Definition clause := list lit.

Definition satisfies (v : valuation) (c : clause) : bool := existsb (lit_value v) c.

(** Clauses that hold just when [g] has the value of the gate. *)
Definition gate_clauses (g : lit) (x : gate) : list clause :=
  match x with
  | FalseGate | InputGate _ => []
  | AndGate a b => [[g; neg a; neg b]; [neg g; a]; [neg g; b]]
  | XorGate a b c =>
      [[g; neg a; b; c]; [g; a; neg b; c]; [g; a; b; neg c]; [g; neg a; neg b; neg c];
       [neg g; a; neg b; neg c]; [neg g; neg a; b; neg c]; [neg g; neg a; neg b; c]; [neg g; a; b; c]]
  | MajorityGate a b c =>
      [[g; neg a; neg b]; [g; neg a; neg c]; [g; neg b; neg c]; [neg g; a; b]; [neg g; a; c]; [neg g; b; c]]
  | IteGate a b c =>
      [[g; neg a; neg b]; [g; a; neg c]; [g; neg b; neg c]; [neg g; neg a; b]; [neg g; a; c]; [neg g; b; c]]
  end.

Section Fold.
  Context {State : Type} (add : clause -> State -> State).

  (** A true literal removes its clause, and a false one removes itself. *)
  Definition add_without_constants (state : State) (c : clause) : State :=
    if existsb (fun l => l =? lit_true) c then state else add (filter (fun l => negb (l =? lit_false)) c) state.

  (** Adds the clauses of each gate in turn, and then one for each literal. *)
  Definition add_goal_clauses (G : goal) (state : State) : State :=
    let g := goal_graph G in
    let add_gate n state := fold_left add_without_constants (gate_clauses (lit_of_node n) (gate_at g n)) state in
    let state := fold_range 0 (node_count g) add_gate state in
    fold_left (fun state l => add_without_constants state [l]) (goal_literals G) state.

  Lemma gate_clauses_hold v g x :
    (is_input x = false -> lit_value v g = gate_value v x) -> forallb (satisfies v) (gate_clauses g x) = true.
  Proof using.
    intros Gate. destruct x; try reflexivity; cbn [gate_clauses forallb satisfies existsb];
      rewrite !lit_value_neg, Gate by reflexivity; cbn [gate_value]; clear Gate;
      now repeat destruct (lit_value v _).
  Qed.

  (** Only clauses that a counterexample satisfies are added. *)
  Lemma add_goal_clauses_keeps (Invariant : State -> Prop) v G state :
    meets v G -> (forall c state, satisfies v c = true -> Invariant state -> Invariant (add c state)) ->
    Invariant state -> Invariant (add_goal_clauses G state).
  Proof using.
    intros [Model _ _ Holds] Add Start.
    assert (Simplified : forall state c, satisfies v c = true -> Invariant state ->
      Invariant (add_without_constants state c)).
    { intros s c (l & Listed & Value)%existsb_exists Old. unfold add_without_constants.
      destruct (existsb _ c); [exact Old|]. apply Add; [|exact Old]. apply existsb_exists. exists l.
      rewrite filter_In. repeat split; auto. apply negb_true_iff, eqb_false_complete. intros ->.
      now rewrite lit_value_false in Value by apply Model. }
    unfold add_goal_clauses. apply fold_left_keeps; [|apply fold_range_keeps; [exact Start|]].
    - intros s l Listed. apply Simplified. cbn. rewrite forallb_forall in Holds. now rewrite Holds.
    - intros n s Known. apply fold_left_keeps. intros s' c Listed. apply Simplified. revert c Listed.
      apply forallb_forall, gate_clauses_hold. destruct Model as [_ Small Gates].
      rewrite lit_value_of_node by lia. auto.
  Qed.
End Fold.
