(** The state of a symbolic execution, and what it says of an assignment.

    The graph and the history *constrain* an assignment. They only grow, and Model.v shows that they can be met.
    Everything else in the state is a table of *findings*, which are true of any assignment that meets them. *)

From Coq Require Import Uint63.
From Glassbox Require Import Graph Spec Syntax Meaning.
From Glassbox Require Export Object.
From Glassbox Require BigArray HashTable.
Local Open Scope uint63_scope.

(** What executing a term gives. Wherever [stuck] is false, the term has the value of the object. *)
Record outcome := { object_of : id; stuck : lit }.

(** Each event gives a new object or a new input its meaning. The values are those of the statement's variables. *)
Inductive event :=
| Made (x : id) (nodes_before : int) (o : object)
| Picked (x : id) (select : list value -> value)
| Chosen (input : int) (where_true : list value -> Prop)
| Named (input : int) (application : id).

Record object_table := {
  object_count : int;
  objects : BigArray.t object;
  by_hash : HashTable.t id;
  history : list event;     (* the latest first *)
}.

Record merger := { merged_on : lit; merged_yes : id; merged_no : id; merged : id }.

Record finished_call := { called : callee; called_on : list id; call_outcome : outcome }.

Record findings := {
  names : BigArray.t (option lit);
  mergers : HashTable.t merger;
  (** A later outcome of a call takes the slot of an earlier one. *)
  call_slots : HashTable.t int;
  calls : BigArray.t (option finished_call);
  facts : lit;
}.

Record state := {
  graph_of : graph;
  table_of : object_table;
  findings_of : findings;
  advice_left : list (int * advice);
  plain_answers : int;      (* since the last entry of advice *)
}.

Definition initial_state (entries : list (int * advice)) : state :=
  {| graph_of := new_graph 0x3fff;
     table_of := {| object_count := 0; objects := BigArray.make 0xffff Unknown; by_hash := HashTable.empty;
                    history := [] |};
     findings_of := {| names := BigArray.make 0xfff None; mergers := HashTable.empty; call_slots := HashTable.empty;
                       calls := BigArray.make 0xffff None; facts := lit_true |};
     advice_left := entries;
     plain_answers := 0 |}.

Definition comes_true (p : program) (w : world) (values : list value) (nodes : valuation) (value_of : id -> value)
    (e : event) : Prop :=
  match e with
  | Made x _ o => forall v, describes p w nodes value_of o v -> describes p w nodes value_of o (value_of x)
  | Picked x select => value_of x = select values
  | Chosen input where_true => nodes input = true <-> where_true values
  | Named input application => nodes input = truth (value_of application)
  end.

(** A value for each variable, each node and each object. All of the proof but its two ends speaks of one. *)
Class assignment := {
  the_program : program;
  the_world : world;
  the_values : list value;
  nodes : valuation;
  value_of : id -> value;
  node_zero : nodes 0 = false;
}.

Notation is_set := (lit_value nodes).
Notation means := (describes the_program the_world nodes value_of).
Notation happens := (comes_true the_program the_world the_values nodes value_of).
Notation call_returns operator arguments := (returns the_program the_world operator (map value_of arguments)).
Notation term_evaluates bound := (evaluates the_program the_world (map value_of bound)).

Section Assignment.
  Context {A : assignment}.

  (** The invariant: wherever the outcome is not stuck, its value has the property. *)
  Definition claims (property : value -> Prop) (o : outcome) : Prop :=
    is_set (stuck o) = false -> property (value_of (object_of o)).

  Definition meets (s : state) : Prop := model nodes (graph_of s) /\ Forall happens (history (table_of s)).

  Definition is_name (application : id) (name : option lit) : Prop :=
    forall l, name = Some l -> is_set l = truth (value_of application).

  Definition is_merger (m : merger) : Prop :=
    value_of (merged m) = value_of (if is_set (merged_on m) then merged_yes m else merged_no m).

  Definition is_finished (call : option finished_call) : Prop :=
    forall c, call = Some c -> claims (call_returns (called c) (called_on c)) (call_outcome c).

  Record true_findings (f : findings) : Prop := {
    true_names : BigArray.all is_name (names f);
    true_mergers : HashTable.all is_merger (mergers f);
    true_calls : BigArray.all (fun _ => is_finished) (calls f);
    true_facts : is_set (facts f) = true;
  }.

  Definition true_objects (t : object_table) : Prop := BigArray.all (fun x o => means o (value_of x)) (objects t).

  Definition is_truthful (s : state) : Prop := true_objects (table_of s) /\ true_findings (findings_of s).

  Lemma false_is_clear : is_set lit_false = false.
  Proof using. apply lit_value_false, node_zero. Qed.

  Lemma true_is_set : is_set lit_true = true.
  Proof using. apply lit_value_true, node_zero. Qed.

  Lemma is_set_of_bool truth : is_set (lit_of_bool truth) = truth.
  Proof using. apply lit_value_of_bool, node_zero. Qed.

  Lemma initial_state_is_truthful entries : is_truthful (initial_state entries).
  Proof using.
    repeat split; cbn [initial_state findings_of names mergers calls facts].
    - intros x l. now rewrite BigArray.get_make.
    - intros slot c. now rewrite BigArray.get_make.
    - exact true_is_set.
  Qed.
End Assignment.
