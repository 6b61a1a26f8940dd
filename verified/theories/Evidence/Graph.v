(** Graphs of gates, and the simplifying rules of docs/format.md by which they grow.

    No operation asks for a well-formed graph. Each lemma says that a model of the new graph is one of the old, and
    gives the result its value. One check at the end, [is_ordered], shows that there is a model. *)

From Coq Require Import Bool List ZArith Lia Uint63 ZifyUint63.
From Glassbox Require Export Loop Gate Evidence.
From Glassbox Require BigArray HashTable.
Import ListNotations.
Local Open Scope uint63_scope.

Record graph := {
  node_count : int;
  input_count : int;
  gates_of : BigArray.t gate;
  (** The nodes that may be shared, by the hashes of their gates. *)
  shared : HashTable.t int;
}.

Definition gate_at (g : graph) (n : int) : gate := BigArray.get (gates_of g) n.

(** Just node 0. The graph will be fastest up to about [expected] nodes. *)
Definition new_graph (expected : int) : graph :=
  {| node_count := 1; input_count := 0; gates_of := BigArray.make expected FalseGate;
     shared := HashTable.with_room expected |}.

Definition has_lit (g : graph) (l : lit) : bool := node l <? node_count g.

(** A model gives each node but the inputs the value of its gate. A graph that has run out of nodes has none. *)
Record model (v : valuation) (g : graph) : Prop := {
  model_zero : v 0 = false;
  model_small : (node_count g <? max_nodes) = true;
  model_gate : forall n, (n <? node_count g) = true -> is_input (gate_at g n) = false ->
    v n = gate_value v (gate_at g n);
}.

(** * New nodes *)

(** Makes the gate a new node, just as it is. *)
Definition push (x : gate) (g : graph) : lit * graph :=
  let n := node_count g in
  if n <? max_nodes then
    (lit_of_node n,
     {| node_count := n + 1; input_count := if is_input x then input_count g + 1 else input_count g;
        gates_of := BigArray.set (gates_of g) n x; shared := shared g |})
  else (lit_false, g).

Definition add_input (g : graph) : lit * graph := push (InputGate (input_count g)) g.

Definition hash_operands (a b c : lit) : int :=
  HashTable.near (node (greater (greater a b) c)) (HashTable.mix3 a b c).

Definition hash_gate (x : gate) : int :=
  match x with
  | FalseGate | InputGate _ => 0
  | AndGate a b => hash_operands a b b
  | XorGate a b c | MajorityGate a b c | IteGate a b c => hash_operands a b c
  end.

(** The node with just this gate, which is made if it is new. *)
Definition share (x : gate) (g : graph) : lit * graph :=
  let hash := hash_gate x in
  match HashTable.find (fun n => (n <? node_count g) && gate_eqb (gate_at g n) x) hash (shared g) with
  | Some n => (lit_of_node n, g)
  | None =>
      push x {| node_count := node_count g; input_count := input_count g; gates_of := gates_of g;
                shared := HashTable.add hash (node_count g) (shared g) |}
  end.

(** * The Boolean operations

    Sorting literals puts the constants first, and two literals of one node side by side. *)

Definition negated_if (negate : bool) (made : lit * graph) : lit * graph :=
  let (l, g) := made in (neg_if negate l, g).

Definition sort2 (a b : lit) : lit * lit := if a <=? b then (a, b) else (b, a).

Definition sort3 (a b c : lit) : lit * lit * lit :=
  let (x, y) := sort2 a b in
  if y <=? c then (x, y, c) else if x <=? c then (x, c, y) else (c, x, y).

(** False or opposite operands give false. A true or a repeated one adds nothing. *)
Definition add_and (a b : lit) (g : graph) : lit * graph :=
  let (x, y) := sort2 a b in
  if x =? lit_false then (lit_false, g)
  else if x =? neg y then (lit_false, g)
  else if x =? lit_true then (y, g)
  else if x =? y then (y, g)
  else share (AndGate x y) g.

Definition add_or (a b : lit) (g : graph) : lit * graph := negated_if true (add_and (neg a) (neg b) g).

(** Negations move to the output, and equal operands cancel. *)
Definition add_xor3 (a b c : lit) (g : graph) : lit * graph :=
  let negate := xorb (xorb (is_negated a) (is_negated b)) (is_negated c) in
  let '(x, y, z) := sort3 (plain a) (plain b) (plain c) in
  negated_if negate (if x =? y then (z, g) else if y =? z then (x, g) else share (XorGate x y z) g).

Definition add_xor (a b : lit) (g : graph) : lit * graph := add_xor3 lit_false a b g.

(** Two equal operands decide, and two opposite ones leave it to the third. Negating all three negates the result. *)
Definition add_majority (a b c : lit) (g : graph) : lit * graph :=
  let '(x, y, z) := sort3 a b c in
  if x =? y then (y, g)
  else if y =? z then (y, g)
  else if x =? neg y then (z, g)
  else if y =? neg z then (x, g)
  else if x =? lit_false then add_and y z g
  else if x =? lit_true then add_or y z g
  else if is_negated x then negated_if true (share (MajorityGate (neg x) (neg y) (neg z)) g)
  else share (MajorityGate x y z) g.

(** With a constant branch or opposite branches, a simpler gate serves. Negating both branches negates the result. *)
Definition add_choice (test yes no : lit) (g : graph) : lit * graph :=
  if yes =? no then (no, g)
  else if yes =? lit_true then add_or test no g
  else if yes =? lit_false then add_and (neg test) no g
  else if no =? lit_true then add_or (neg test) yes g
  else if no =? lit_false then add_and test yes g
  else if yes =? neg no then add_xor test no g
  else if is_negated yes then negated_if true (share (IteGate test (neg yes) (neg no)) g)
  else share (IteGate test yes no) g.

(** A branch may assume the test. *)
Definition add_plain_ite (test yes no : lit) (g : graph) : lit * graph :=
  if test =? lit_false then (no, g) else add_choice test (assuming test yes) (assuming (neg test) no) g.

Definition add_ite (test yes no : lit) (g : graph) : lit * graph :=
  if is_negated test then add_plain_ite (neg test) no yes g else add_plain_ite test yes no g.

(** A literal with the gate's function, simplified and shared. An input gate gives a fresh input. *)
Definition add_gate (x : gate) (g : graph) : lit * graph :=
  match x with
  | FalseGate => (lit_false, g)
  | InputGate _ => add_input g
  | AndGate a b => add_and a b g
  | XorGate a b c => add_xor3 a b c g
  | MajorityGate a b c => add_majority a b c g
  | IteGate test yes no => add_ite test yes no g
  end.

Fixpoint add_and_each (so_far : lit) (literals : list lit) (g : graph) : lit * graph :=
  match literals with
  | [] => (so_far, g)
  | l :: others => let (so_far, g) := add_and so_far l g in add_and_each so_far others g
  end.

(** The conjunction of the literals, from the left. *)
Definition add_all (literals : list lit) (g : graph) : lit * graph := add_and_each lit_true literals g.

(** * Circuits *)

Definition are_below (limit : int) (literals : list lit) : bool := forallb (fun l => node l <? limit) literals.

(** Whether the gate is no input and no constant, and its operands are nodes below the limit. *)
Definition is_gate_on (limit : int) (x : gate) : bool :=
  match x with
  | FalseGate | InputGate _ => false
  | _ => are_below limit (operands x)
  end.

(** The literal in a copy of its graph, given the copy of each node. *)
Definition image (copies : BigArray.t lit) (l : lit) : lit := neg_if (is_negated l) (BigArray.get copies (node l)).

(** [first] is the circuit's number for its first gate, and [next] for the one at hand. *)
Fixpoint import_from (first next : int) (copies : BigArray.t lit) (gates : list gate) (outputs : list lit)
    (g : graph) : option (list lit) * graph :=
  let rename l := if node l <? first then l else image copies l in
  match gates with
  | [] => (if are_below next outputs then Some (map_list rename outputs) else None, g)
  | x :: later =>
      if is_gate_on next x then
        let (l, g) := add_gate (map_gate rename x) g in
        import_from first (next + 1) (BigArray.set copies next l) later outputs g
      else (None, g)
  end.

(** Adds gates that are numbered on from the last node, and gives the outputs as literals of the graph. If the circuit
    is ill formed, the gates before its first fault stay. *)
Definition import (gates : list gate) (outputs : list lit) (g : graph) : option (list lit) * graph :=
  import_from (node_count g) (node_count g) (BigArray.make (count_list gates) lit_false) gates outputs g.

(** * The check that there is a model *)

(** Node 0 is false, and each operand is an earlier node than its gate. *)
Definition is_ordered (g : graph) : bool :=
  (node_count g <? max_nodes) && (0 <? node_count g) && gate_eqb (gate_at g 0) FalseGate &&
  all_below (node_count g) (fun n => are_below n (operands (gate_at g n))).

(** * What the operations compute *)

Lemma push_sound v x g l g' : push x g = (l, g') -> model v g' ->
  model v g /\ lit_value v l = v (node_count g) /\ (is_input x = false -> lit_value v l = gate_value v x).
Proof.
  unfold push. destruct (node_count g <? max_nodes) eqn:Room; intros [= <- <-] [Zero Small Gates]; [|congruence].
  unfold gate_at in Gates. cbn [node_count gates_of] in Gates. rewrite lit_value_of_node by exact Room.
  repeat split; auto.
  - intros n Old. specialize (Gates n). rewrite BigArray.get_set_other in Gates by lia. apply Gates. lia.
  - specialize (Gates (node_count g)). rewrite BigArray.get_set_same in Gates. apply Gates. lia.
Qed.

Lemma add_input_sound v g l g' : add_input g = (l, g') -> model v g' ->
  model v g /\ lit_value v l = v (node_count g).
Proof. intros Made Model. now destruct (push_sound _ _ _ _ _ Made Model). Qed.

(** Each model of the graph that was made is one of [g], and gives the literal that was made this value. *)
Definition makes (v : valuation) (g : graph) (made : lit * graph) (truth : bool) : Prop :=
  forall l g', made = (l, g') -> model v g' -> model v g /\ lit_value v l = truth.

Lemma makes_known v g l : makes v g (l, g) (lit_value v l).
Proof. now intros ? ? [= <- <-]. Qed.

Lemma makes_equal v g made truth truth' :
  makes v g made truth -> (v 0 = false -> truth = truth') -> makes v g made truth'.
Proof. intros Makes Equal l g' Made Model. rewrite <- Equal by apply Model. eauto. Qed.

Lemma negated_if_sound v g negate made truth :
  makes v g made truth -> makes v g (negated_if negate made) (xorb truth negate).
Proof.
  destruct made as [l g']. intros Makes ? ? [= <- <-] Model.
  destruct (Makes _ _ eq_refl Model) as [Old <-]. now rewrite lit_value_neg_if.
Qed.

Lemma share_sound v x g : is_input x = false -> makes v g (share x g) (gate_value v x).
Proof.
  intros NoInput l g'. unfold share. destruct (HashTable.find _ _ _) as [n|] eqn:Found.
  - apply HashTable.find_passes, andb_prop in Found as [Known <-%gate_eqb_sound].
    intros [= <- <-] Model. split; [exact Model|]. destruct Model as [_ Small Gates].
    rewrite lit_value_of_node by lia. auto.
  - intros Made Model. destruct (push_sound _ _ _ _ _ Made Model) as ([Zero Small Gates] & _ & Value).
    repeat split; auto.
Qed.

Local Hint Resolve makes_known negated_if_sound share_sound : makes.

(** Takes the branches of a rule in turn. *)
Local Ltac branches :=
  repeat match goal with
  | |- context [if ?a =? ?b then _ else _] =>
      let Same := fresh in destruct (a =? b) eqn:Same; [apply eqb_correct in Same; subst a | clear Same]
  | |- context [if is_negated ?a then _ else _] => destruct (is_negated a)
  end.

(** Shows by a truth table that what a branch makes has the wanted value. *)
Local Ltac truth_table :=
  eapply makes_equal; [solve [eauto with makes]|]; intros Zero; cbn [gate_value];
  rewrite ?lit_value_neg, ?(lit_value_false _ Zero), ?(lit_value_true _ Zero);
  repeat match goal with |- context [lit_value ?v ?l] => destruct (lit_value v l) end; reflexivity.

(** Sorting does not change a symmetric function. *)
Lemma sort3_sound (f : bool -> bool -> bool -> bool) v a b c x y z :
  sort3 a b c = (x, y, z) ->
  (forall p q r, f p q r = f q p r /\ f p q r = f p r q) ->
  f (lit_value v a) (lit_value v b) (lit_value v c) = f (lit_value v x) (lit_value v y) (lit_value v z).
Proof.
  intros Sorted Symmetric. unfold sort3, sort2 in Sorted.
  pose proof (fun p q r => proj1 (Symmetric p q r)) as Left.
  pose proof (fun p q r => proj2 (Symmetric p q r)) as Right.
  destruct (a <=? b), (a <=? c), (b <=? c); injection Sorted as <- <- <-; congruence.
Qed.

Lemma add_and_sound v a b g : makes v g (add_and a b g) (lit_value v a && lit_value v b).
Proof. unfold add_and, sort2. destruct (a <=? b); branches; truth_table. Qed.
Local Hint Resolve add_and_sound : makes.

Lemma add_or_sound v a b g : makes v g (add_or a b g) (lit_value v a || lit_value v b).
Proof. unfold add_or. truth_table. Qed.
Local Hint Resolve add_or_sound : makes.

Lemma add_xor3_sound v a b c g :
  makes v g (add_xor3 a b c g) (xorb (xorb (lit_value v a) (lit_value v b)) (lit_value v c)).
Proof.
  unfold add_xor3. destruct (sort3 _ _ _) as [[x y] z] eqn:Sorted.
  apply (sort3_sound (fun p q r => xorb (xorb p q) r) v) in Sorted; [|now intros [] [] []].
  eapply makes_equal.
  - apply negated_if_sound with (truth := xorb (xorb (lit_value v x) (lit_value v y)) (lit_value v z)).
    clear Sorted. branches; truth_table.
  - intros _. rewrite <- Sorted. unfold plain. rewrite !lit_value_neg_if.
    now destruct (lit_value v a), (lit_value v b), (lit_value v c), (is_negated a), (is_negated b), (is_negated c).
Qed.
Local Hint Resolve add_xor3_sound : makes.

Lemma add_xor_sound v a b g : makes v g (add_xor a b g) (xorb (lit_value v a) (lit_value v b)).
Proof. unfold add_xor. truth_table. Qed.
Local Hint Resolve add_xor_sound : makes.

Lemma add_majority_sound v a b c g :
  makes v g (add_majority a b c g) (majority (lit_value v a) (lit_value v b) (lit_value v c)).
Proof.
  unfold add_majority. destruct (sort3 a b c) as [[x y] z] eqn:Sorted.
  rewrite (sort3_sound majority v _ _ _ _ _ _ Sorted) by now intros [] [] [].
  clear Sorted. branches; truth_table.
Qed.

Lemma add_choice_sound v test yes no g :
  makes v g (add_choice test yes no g) (if lit_value v test then lit_value v yes else lit_value v no).
Proof. unfold add_choice. branches; truth_table. Qed.

Lemma add_plain_ite_sound v test yes no g :
  makes v g (add_plain_ite test yes no g) (if lit_value v test then lit_value v yes else lit_value v no).
Proof.
  unfold add_plain_ite. branches; [truth_table|].
  eapply makes_equal; [apply add_choice_sound|]. intros Zero.
  destruct (lit_value v test) eqn:Test; apply lit_value_assuming; auto. now rewrite lit_value_neg, Test.
Qed.
Local Hint Resolve add_plain_ite_sound : makes.

Lemma add_ite_sound v test yes no g :
  makes v g (add_ite test yes no g) (if lit_value v test then lit_value v yes else lit_value v no).
Proof. unfold add_ite. branches; truth_table. Qed.

Lemma add_gate_sound v x g : is_input x = false -> makes v g (add_gate x g) (gate_value v x).
Proof.
  destruct x; intros [=]; cbn [add_gate gate_value]; auto using add_majority_sound, add_ite_sound with makes.
  truth_table.
Qed.

Lemma add_all_sound v literals g : makes v g (add_all literals g) (forallb (lit_value v) literals).
Proof.
  apply makes_equal with (lit_value v lit_true && forallb (lit_value v) literals);
    [|intros Zero; now rewrite lit_value_true].
  unfold add_all. generalize lit_true. revert g.
  induction literals as [|first others IH]; intros g so_far; cbn [add_and_each forallb]; [truth_table|].
  destruct (add_and so_far first g) as [both middle] eqn:Both. intros l g' Made Model.
  destruct (IH _ _ _ _ Made Model) as [Middle ->].
  destruct (add_and_sound v _ _ _ _ _ Both Middle) as [Old ->]. now rewrite andb_assoc.
Qed.

(** Nothing is claimed of the outputs: they are literals like any others. *)
Lemma import_sound v gates outputs g literals g' :
  import gates outputs g = (literals, g') -> model v g' -> model v g.
Proof.
  unfold import. generalize (node_count g) at 2.
  generalize (node_count g), (BigArray.make (count_list gates) lit_false).
  revert g. induction gates as [|x later IH]; intros g first copies next; cbn [import_from].
  - now intros [= _ <-].
  - destruct (is_gate_on next x) eqn:Proper; [|now intros [= _ <-]].
    destruct (add_gate _ g) as [l middle] eqn:Made. intros Later Model.
    eapply add_gate_sound; [|exact Made|eauto]. now destruct x.
Qed.

Lemma are_below_sound limit literals l : are_below limit literals = true -> In l literals -> (node l <? limit) = true.
Proof. unfold are_below. rewrite forallb_forall. auto. Qed.

(** The inputs may be chosen freely, each with a look at the values of earlier nodes. *)
Lemma model_exists g (choose : valuation -> int -> bool) :
  is_ordered g = true ->
  (forall v v' n, (n <? node_count g) = true -> is_input (gate_at g n) = true ->
     (forall m, (m <? n) = true -> v m = v' m) -> choose v n = choose v' n) ->
  exists v, model v g /\
    forall n, (n <? node_count g) = true -> is_input (gate_at g n) = true -> v n = choose v n.
Proof.
  intros [[[Small Nonempty]%andb_prop Zero%gate_eqb_sound]%andb_prop Ordered]%andb_prop Causal.
  set (wanted v n := if is_input (gate_at g n) then choose v n else gate_value v (gate_at g n)).
  set (extend n v m := if n =? m then wanted v n else v m : bool).
  set (Settled limit v := forall n, (n <? limit) = true -> v n = wanted v n).
  assert (All : Settled (node_count g) (fold_range 0 (node_count g) extend (fun _ => false))).
  { apply (fold_range_sound Settled); [lia | intros n; lia |].
    intros next v _ Known Earlier n Within. transitivity (wanted v n).
    - unfold extend. destruct (next =? n) eqn:Same; [f_equal | apply Earlier]; lia.
    - assert (Kept : forall m, (m <? n) = true -> v m = extend next v m).
      { intros m Below. unfold extend. now rewrite eqb_false_complete by lia. }
      unfold wanted. destruct (is_input _) eqn:Input; [apply Causal; auto; lia|].
      apply gate_value_ext. intros l Operand. eapply Kept, are_below_sound; [|exact Operand].
      apply (all_below_sound _ _ Ordered). lia. }
  revert All. generalize (fold_range 0 (node_count g) extend (fun _ => false)). intros v All.
  exists v. unfold Settled, wanted in All. repeat split.
  - now rewrite All, Zero.
  - exact Small.
  - intros n Known Gate. now rewrite All, Gate.
  - intros n Known Input. now rewrite All, Input.
Qed.
