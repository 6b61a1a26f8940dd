(** Goals, and the ways in which a model of one graph gives a model of another. *)

From Coq Require Import Bool List ZArith Lia Uint63 ZifyUint63.
From Coq Require String.
From Glassbox Require Export Result Graph.
From Glassbox Require BigArray.
Import ListNotations String.StringSyntax.
Local Open Scope uint63_scope.

(** The claim that the literals cannot all hold. *)
Record goal := { goal_graph : graph; goal_literals : list lit }.

(** A counterexample to a goal. *)
Record meets (v : valuation) (G : goal) : Prop := {
  meets_model : model v (goal_graph G);
  meets_ordered : is_ordered (goal_graph G) = true;
  meets_below : are_below (node_count (goal_graph G)) (goal_literals G) = true;
  meets_true : forallb (lit_value v) (goal_literals G) = true;
}.

Definition can_be_met (G : goal) : Prop := exists v, meets v G.

Lemma operand_is_earlier g n l :
  is_ordered g = true -> (n <? node_count g) = true -> In l (operands (gate_at g n)) -> (node l <? n) = true.
Proof. intros [_ Ordered]%andb_prop Known. now apply are_below_sound, (all_below_sound _ _ Ordered). Qed.

Lemma lit_value_image v v' copies l :
  lit_value v' (BigArray.get copies (node l)) = v (node l) -> lit_value v' (image copies l) = lit_value v l.
Proof. intros Same. unfold image. now rewrite lit_value_neg_if, Same. Qed.

Lemma forallb_map_list {A B} (test : A -> bool) (test' : B -> bool) (f : A -> B) items :
  (forall item, In item items -> test' (f item) = test item) -> forallb test' (map_list f items) = forallb test items.
Proof.
  rewrite map_list_eq. induction items as [|item items IH]; intros Same; cbn in *; [reflexivity|].
  now rewrite Same, IH by auto.
Qed.

Lemma in_rev' {A} (item : A) items : In item (rev' items) <-> In item items.
Proof. unfold rev'. now rewrite <- rev_alt, <- in_rev. Qed.

Lemma fold_left_keeps {S A} (Invariant : S -> Prop) (body : S -> A -> S) items :
  (forall state item, In item items -> Invariant state -> Invariant (body state item)) ->
  forall state, Invariant state -> Invariant (fold_left body items state).
Proof. induction items; cbn; auto 6. Qed.

Lemma forallb_rev' {A} (test : A -> bool) items : forallb test (rev' items) = forallb test items.
Proof. apply eq_true_iff_eq. rewrite !forallb_forall. now setoid_rewrite in_rev'. Qed.

(** * Stand-ins

    A stand-in is a node of an old graph, and an input of a new graph that is to have its value. *)

Definition follows (v v' : valuation) (stand_ins : list (int * lit)) : Prop :=
  forall n l, In (n, l) stand_ins -> lit_value v' l = v n.

Lemma follows_cons v v' n l others : follows v v' ((n, l) :: others) -> lit_value v' l = v n /\ follows v v' others.
Proof. unfold follows. cbn. auto. Qed.

(** The graph has models, and no input stands in for two nodes. *)
Definition can_follow (g : graph) (stand_ins : list (int * lit)) : bool :=
  let record sources '(n, l) := BigArray.set sources (node l) n in
  let sources := fold_left record stand_ins (BigArray.make (node_count g) 0) in
  let is_free '(n, l) :=
    negb (is_negated l) && has_lit g l && is_input (gate_at g (node l)) && (BigArray.get sources (node l) =? n) in
  is_ordered g && forallb is_free stand_ins.

Lemma can_follow_sound g stand_ins v :
  can_follow g stand_ins = true -> is_ordered g = true /\ exists v', model v' g /\ follows v v' stand_ins.
Proof.
  unfold can_follow. generalize (BigArray.make (node_count g) 0). intros blank.
  set (sources := fold_left _ stand_ins blank). intros [Ordered Free]%andb_prop. split; [exact Ordered|].
  destruct (model_exists g (fun _ n => v (BigArray.get sources n)) Ordered) as (v' & Model & Inputs); [easy|].
  exists v'. split; [exact Model|]. intros n l Listed. rewrite forallb_forall in Free.
  apply Free in Listed as [[[Plain%negb_true_iff Known]%andb_prop Input]%andb_prop <-%eqb_correct]%andb_prop.
  unfold lit_value. rewrite Plain, xorb_false_r. auto.
Qed.

(** * More gates in a goal's graph *)

(** Each input stands in for itself. *)
Definition own_inputs (g : graph) : list (int * lit) :=
  fold_range 0 (node_count g) (fun n found => if is_input (gate_at g n) then (n, lit_of_node n) :: found else found) [].

(** The inputs decide the other nodes. *)
Lemma inputs_decide g v v' :
  is_ordered g = true -> model v g -> model v' g -> follows v v' (own_inputs g) ->
  forall n, (n <? node_count g) = true -> v' n = v n.
Proof.
  intros Ordered [_ Small Gates] [_ _ Gates']. unfold own_inputs.
  apply (fold_range_sound (fun i found => follows v v' found -> forall n, (n <? i) = true -> v' n = v n)); try lia.
  intros i found _ Known IH Follows n Within.
  assert (Earlier : forall m, (m <? i) = true -> v' m = v m).
  { apply IH. destruct (is_input _); [now apply follows_cons in Follows | exact Follows]. }
  destruct (eqs n i) as [->|Other]; [|apply Earlier; lia].
  destruct (is_input _) eqn:Input.
  - apply follows_cons in Follows as [<- _]. now rewrite lit_value_of_node by lia.
  - rewrite Gates, Gates' by assumption. apply gate_value_ext. eauto using operand_is_earlier.
Qed.

(** Adds gates to the goal's graph, and checks that each old model extends to them. *)
Definition extend {A} (G : goal) (add : graph -> result (A * graph)) : result (A * graph) :=
  let inputs := own_inputs (goal_graph G) in
  do (answer, g) <- add (goal_graph G);
  if can_follow g inputs then Ok (answer, g) else Limit "a goal has too many nodes".

Lemma extend_sound {A} G (add : graph -> result (A * graph)) answer g v :
  extend G add = Ok (answer, g) -> meets v G ->
  (forall v', add (goal_graph G) = Ok (answer, g) -> model v' g -> model v' (goal_graph G)) ->
  add (goal_graph G) = Ok (answer, g) /\ is_ordered g = true /\
  exists v', model v' g /\ meets v' G /\ forall l, has_lit (goal_graph G) l = true -> lit_value v' l = lit_value v l.
Proof.
  unfold extend. intros Extended [Model Ordered Below Holds] Grows. take Extended as [answer' g'] Added.
  destruct (can_follow _ _) eqn:Checked; [injection Extended as -> -> | discriminate].
  apply (can_follow_sound _ _ v) in Checked as (Ordered' & v' & Model' & Follows).
  assert (Same : forall l, has_lit (goal_graph G) l = true -> lit_value v' l = lit_value v l).
  { intros l Known. unfold lit_value. f_equal. apply (inputs_decide (goal_graph G)); auto. }
  do 2 (split; [easy|]). exists v'. split; [exact Model'|]. split; [|exact Same]. split; auto.
  rewrite forallb_forall in *. intros l Listed. rewrite Same; [auto | now apply (are_below_sound _ _ _ Below)].
Qed.

(** * The goal of some literals *)

(** Which nodes the roots depend on, if nothing below a leaf counts. A gate's users are later nodes, so one pass
    backwards is enough. *)
Definition needed (is_leaf : int -> bool) (g : graph) (roots : list lit) : BigArray.t bool :=
  let mark (marks : BigArray.t bool) l :=
    if BigArray.get marks (node l) then marks else BigArray.set marks (node l) true in
  let visit back (marks : BigArray.t bool) :=
    let n := node_count g - 1 - back in
    if BigArray.get marks n && negb (is_leaf n) then fold_left mark (operands (gate_at g n)) marks else marks in
  fold_range 0 (node_count g) visit (fold_left mark roots (BigArray.make (node_count g) false)).

(** Whether each literal's node has an entry in a table of copies. Only node 0 is copied as false. *)
Definition are_copied (copies : BigArray.t lit) (literals : list lit) : bool :=
  forallb (fun l => is_constant l || negb (BigArray.get copies (node l) =? lit_false)) literals.

(** Each entry has the value of its node. *)
Definition are_faithful (v v' : valuation) : BigArray.t lit -> Prop :=
  BigArray.all (fun (n : int) (copy : lit) => n = 0 \/ copy <> lit_false -> lit_value v' copy = v n).

Lemma no_copies_are_faithful v v' expected :
  v 0 = false -> v' 0 = false -> are_faithful v v' (BigArray.make expected lit_false).
Proof. intros Zero Zero' n. rewrite BigArray.get_make, lit_value_false by exact Zero'. now intros [->|[]]. Qed.

Lemma copied_is_faithful v v' copies literals l :
  are_faithful v v' copies -> are_copied copies literals = true -> In l literals ->
  lit_value v' (image copies l) = lit_value v l.
Proof.
  unfold are_copied. rewrite forallb_forall. intros Faithful Copied Listed. apply lit_value_image, Faithful.
  apply Copied, orb_prop in Listed as [Constant%eqb_correct | Entry%negb_true_iff%eqb_false_correct]; auto.
Qed.

Record cone := { cone_graph : graph; cone_copies : BigArray.t lit; cone_inputs : list (int * lit) }.

Definition copy_node (x : gate) (n : int) (c : cone) : option cone :=
  let (g, copies, inputs) := c in
  if is_input x then
    let (l, g) := add_input g in Some (Build_cone g (BigArray.set copies n l) ((n, l) :: inputs))
  else if are_copied copies (operands x) then
    let (l, g) := push (map_gate (image copies) x) g in Some (Build_cone g (BigArray.set copies n l) inputs)
  else None.

Definition copy_needed (g : graph) (roots : list lit) : option cone :=
  let marks := needed (fun _ => false) g roots in
  let visit n so_far :=
    match so_far with
    | Some c => if (0 <? n) && BigArray.get marks n then copy_node (gate_at g n) n c else so_far
    | None => None
    end in
  let start := Build_cone (new_graph (node_count g)) (BigArray.make (node_count g) lit_false) [] in
  fold_range 0 (node_count g) visit (Some start).

(** Keeps just the nodes that the literals depend on, in their order. One false literal makes them all false. *)
Definition make_goal (g : graph) (literals : list lit) : result goal :=
  let literals := if existsb (eqb lit_false) literals then map_list (fun _ => lit_false) literals else literals in
  match copy_needed g literals with
  | Some (Build_cone g copies inputs) =>
      let images := map_list (image copies) literals in
      if are_copied copies literals && are_below (node_count g) images && can_follow g inputs
      then Ok {| goal_graph := g; goal_literals := images |}
      else Refused "a goal names a node that does not exist"
  | None => Refused "a gate has an operand that is not an earlier node"
  end.

Lemma copy_needed_sound g roots c v v' :
  copy_needed g roots = Some c -> model v g -> model v' (cone_graph c) -> follows v v' (cone_inputs c) ->
  are_faithful v v' (cone_copies c).
Proof.
  intros Copied Model. revert c Copied. unfold copy_needed. apply fold_range_keeps.
  - intros c [= <-] Model' _. apply no_copies_are_faithful; [apply Model | apply Model'].
  - intros n [[old copies inputs]|] Known IH c; [|discriminate].
    destruct (_ && _); [|apply IH]. specialize (IH _ eq_refl). cbn in IH. unfold copy_node.
    destruct (is_input _) eqn:Input; [|destruct (are_copied _ _) eqn:Operands; [|discriminate]].
    + destruct (add_input old) as [l new] eqn:Made. intros [= <-] Model' [Value Follows]%follows_cons.
      destruct (add_input_sound _ _ _ _ Made Model') as [Old _]. apply BigArray.all_set; [now apply IH | easy].
    + destruct (push _ old) as [l new] eqn:Made. intros [= <-] Model' Follows.
      destruct (push_sound _ _ _ _ _ Made Model') as (Old & _ & Value). specialize (IH Old Follows).
      apply BigArray.all_set; [exact IH|]. intros _.
      rewrite Value, (model_gate _ _ Model) by now rewrite ?is_input_map.
      apply gate_value_map. eauto using copied_is_faithful.
Qed.

Lemma make_goal_sound g literals G v :
  make_goal g literals = Ok G -> model v g -> forallb (lit_value v) literals = true -> can_be_met G.
Proof.
  unfold make_goal. intros Made Model Holds. destruct (existsb _ literals) eqn:Settled.
  { apply existsb_exists in Settled as (l & Listed & <-%eqb_correct). rewrite forallb_forall in Holds.
    apply Holds in Listed. now rewrite lit_value_false in Listed by apply Model. }
  destruct (copy_needed g literals) as [[g' copies inputs]|] eqn:Copied; [|discriminate].
  destruct (_ && _) eqn:Checks; [injection Made as <- | discriminate].
  apply andb_prop in Checks as [[Entries Below]%andb_prop Checked].
  apply (can_follow_sound _ _ v) in Checked as (Ordered & v' & Model' & Follows).
  pose proof (copy_needed_sound _ _ _ _ _ Copied Model Model' Follows) as Faithful.
  exists v'. split; auto. cbn. rewrite <- Holds. apply forallb_map_list. eauto using copied_is_faithful.
Qed.

(** * Orders *)

(** The position in the order of each node that is an input. The order must list each input's number once. *)
Definition positions (G : goal) (order : list int) : result (BigArray.t int) :=
  let g := goal_graph G in
  let blank := BigArray.make (node_count g) 0 in
  let locate n nodes := match gate_at g n with InputGate number => BigArray.set nodes number n | _ => nodes end in
  let nodes := fold_range 0 (node_count g) locate blank in
  let place '(position, places, placed) number :=
    let n := BigArray.get nodes number in
    (position + 1, BigArray.set places n position, BigArray.set placed position n) in
  let '(count, places, placed) := fold_left place order (0, blank, blank) in
  let is_placed n := (BigArray.get places n <? count) && (BigArray.get placed (BigArray.get places n) =? n) in
  if (count =? input_count g) && all_below (node_count g) (fun n => negb (is_input (gate_at g n)) || is_placed n)
  then Ok places
  else Refused "an order does not list each input once".

(** So a valuation gives each position a value. *)
Lemma positions_sound G order places (v : valuation) :
  positions G order = Ok places ->
  exists at_position : int -> bool,
    forall n, (n <? node_count (goal_graph G)) = true -> is_input (gate_at (goal_graph G) n) = true ->
      (BigArray.get places n <? input_count (goal_graph G)) = true /\ v n = at_position (BigArray.get places n).
Proof.
  unfold positions. destruct (fold_left _ order _) as [[count places'] placed].
  destruct (_ && _) eqn:Checks; [intros [= ->] | discriminate].
  apply andb_prop in Checks as [->%eqb_correct Placed].
  exists (fun position => v (BigArray.get placed position)). intros n Known Input.
  apply (all_below_sound _ _ Placed) in Known. rewrite Input in Known.
  now apply andb_prop in Known as [Below ->%eqb_correct].
Qed.
