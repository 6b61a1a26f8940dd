(** The smaller goals that a split, a merge or a cut leaves. If the old goal can be met, so can a new one. *)

From Coq Require Import Bool List ZArith Lia Uint63 ZifyUint63.
From Coq Require String.
From Glassbox Require Import Goal Conjuncts.
From Glassbox Require BigArray.
Import ListNotations String.StringSyntax.
Local Open Scope uint63_scope.

(** * Rebuilding a graph *)

(** What later gates read in place of a node. *)
Inductive replacement :=
| Unreplaced
| Constant (truth : bool)
| Earlier (l : lit)       (* what this literal of the old graph reads as *)
| Fresh (number : int).   (* counted from 0 *)

Definition no_replacements (g : graph) := BigArray.make (node_count g) Unreplaced.

(** The replacement has the node's value. A fresh input can be given any. *)
Definition is_harmless (v : valuation) (n : int) (r : replacement) : Prop :=
  match r with
  | Constant truth => v n = truth
  | Earlier l => (node l <? n) = true /\ lit_value v l = v n
  | Unreplaced | Fresh _ => True
  end.

Record rebuilt := {
  rebuilt_graph : graph;
  (** What each old node reads as. *)
  reads : BigArray.t lit;
  (** The own copy of each gate that is replaced. *)
  owns : BigArray.t (option lit);
  stand_ins : list (int * lit);
}.

Definition input_lit (number : int) : lit := lit_of_node (number + 1).

(** Node 0, and then so many inputs. *)
Definition only_inputs (expected count : int) : graph :=
  fold_range 0 count (fun _ g => snd (add_input g)) (new_graph expected).

Definition read_as (n : int) (l : lit) (r : rebuilt) : rebuilt :=
  Build_rebuilt (rebuilt_graph r) (BigArray.set (reads r) n l) (owns r) (stand_ins r).

Definition read_as_input (n number : int) (r : rebuilt) : rebuilt :=
  let l := input_lit number in
  Build_rebuilt (rebuilt_graph r) (BigArray.set (reads r) n l) (owns r) ((n, l) :: stand_ins r).

Definition replace_node (old_inputs n : int) (by_what : replacement) (r : rebuilt) : rebuilt :=
  match by_what with
  | Unreplaced => r
  | Constant truth => read_as n (lit_of_bool truth) r
  | Earlier l => read_as n (image (reads r) l) r
  | Fresh number => read_as_input n (old_inputs + number) r
  end.

Definition rebuild_node (old : graph) (replacements : BigArray.t replacement) (n : int) (r : rebuilt) : rebuilt :=
  let by_what := BigArray.get replacements n in
  match gate_at old n, by_what with
  | InputGate number, Unreplaced => read_as_input n number r
  | InputGate _, _ => replace_node (input_count old) n by_what r
  | x, _ =>
      let (own, g) := add_gate (map_gate (image (reads r)) x) (rebuilt_graph r) in
      match by_what with
      | Unreplaced => read_as n own (Build_rebuilt g (reads r) (owns r) (stand_ins r))
      | _ => replace_node (input_count old) n by_what
               (Build_rebuilt g (reads r) (BigArray.set (owns r) n (Some own)) (stand_ins r))
      end
  end.

(** The new graph starts with the old inputs, and then the fresh ones. *)
Definition rebuild (old : graph) (fresh : int) (replacements : BigArray.t replacement) : rebuilt :=
  let count := node_count old in
  let g := only_inputs (count + fresh) (input_count old + fresh) in
  fold_range 0 count (rebuild_node old replacements)
    (Build_rebuilt g (BigArray.make count lit_false) (BigArray.make count None) []).

Definition own_copy (r : rebuilt) (l : lit) : lit :=
  match BigArray.get (owns r) (node l) with
  | Some own => neg_if (is_negated l) own
  | None => image (reads r) l
  end.

(** In each model that follows [v], the old nodes below the limit have kept their values. *)
Definition keeps_values (v v' : valuation) (limit : int) (r : rebuilt) : Prop :=
  model v' (rebuilt_graph r) -> follows v v' (stand_ins r) ->
  (forall n, (n <? limit) = true -> lit_value v' (BigArray.get (reads r) n) = v n) /\
  BigArray.all (fun n own => forall l, own = Some l -> lit_value v' l = v n) (owns r).

Lemma read_as_sound v v' n l r :
  keeps_values v v' n r -> (model v' (rebuilt_graph r) -> follows v v' (stand_ins r) -> lit_value v' l = v n) ->
  keeps_values v v' (n + 1) (read_as n l r).
Proof.
  intros Kept Value Model Follows. destruct (Kept Model Follows) as [Reads Owns]. split; [|exact Owns].
  intros m Within. cbn. rewrite BigArray.get_set. destruct (n =? m) eqn:Same; [|apply Reads; lia].
  apply eqb_correct in Same as <-. auto.
Qed.

Lemma read_as_input_sound v v' n number r :
  keeps_values v v' n r -> keeps_values v v' (n + 1) (read_as_input n number r).
Proof.
  intros Kept Model [Value Follows]%follows_cons. now apply (read_as_sound v v' n (input_lit number) r).
Qed.

Lemma replace_node_sound v v' old_inputs n by_what r :
  by_what <> Unreplaced -> is_harmless v n by_what -> keeps_values v v' n r ->
  keeps_values v v' (n + 1) (replace_node old_inputs n by_what r).
Proof.
  destruct by_what as [|truth|l|number]; cbn; intros Replaced Harmless Kept; [easy| | |].
  - apply read_as_sound; [exact Kept|]. intros Model _. now rewrite lit_value_of_bool by apply Model.
  - destruct Harmless as [Below Value]. apply read_as_sound; [exact Kept|]. intros Model Follows.
    rewrite <- Value. now apply lit_value_image, (proj1 (Kept Model Follows)).
  - now apply read_as_input_sound.
Qed.

Lemma rebuild_keeps_values old fresh replacements v v' :
  is_ordered old = true -> model v old -> BigArray.all (is_harmless v) replacements ->
  keeps_values v v' (node_count old) (rebuild old fresh replacements).
Proof.
  intros Ordered Model Harmless. apply (fold_range_sound (keeps_values v v')); [lia | split; [lia | easy] |].
  intros n r _ Known Kept. specialize (Harmless n). unfold rebuild_node.
  pose proof (operand_is_earlier old n) as Operands. pose proof (model_gate _ _ Model n Known) as Gate.
  set (by_what := BigArray.get replacements n) in *. set (x := gate_at old n) in *.
  destruct (add_gate (map_gate (image (reads r)) x) (rebuilt_graph r)) as [own g] eqn:Made.
  destruct (is_input x) eqn:Input.
  { destruct x; try discriminate.
    destruct by_what; [now apply read_as_input_sound | now apply replace_node_sound ..]. }
  assert (Own : model v' g -> follows v v' (stand_ins r) -> model v' (rebuilt_graph r) /\ lit_value v' own = v n).
  { intros Model' Follows. apply (add_gate_sound v') in Made as [Before ->]; auto; [|now rewrite is_input_map].
    split; [exact Before|]. rewrite Gate by easy. apply gate_value_map.
    intros l Operand. apply lit_value_image, (proj1 (Kept Before Follows)); auto. }
  assert (Plain : keeps_values v v' (n + 1) (read_as n own (Build_rebuilt g (reads r) (owns r) (stand_ins r)))).
  { apply read_as_sound; intros Model' Follows; [apply Kept; [|easy]|]; now apply Own. }
  assert (Owned : keeps_values v v' n (Build_rebuilt g (reads r) (BigArray.set (owns r) n (Some own)) (stand_ins r))).
  { intros Model' Follows. destruct (Own Model' Follows) as [Before Value], (Kept Before Follows) as [Reads Owns].
    split; [exact Reads|]. apply BigArray.all_set; [exact Owns | now intros ? [= <-]]. }
  destruct x; try discriminate; rewrite Made; (destruct by_what; [exact Plain | now apply replace_node_sound ..]).
Qed.

Lemma rebuild_sound old fresh replacements v v' l :
  let r := rebuild old fresh replacements in
  is_ordered old = true -> model v old -> BigArray.all (is_harmless v) replacements ->
  model v' (rebuilt_graph r) -> follows v v' (stand_ins r) -> has_lit old l = true ->
  lit_value v' (image (reads r) l) = lit_value v l /\ lit_value v' (own_copy r l) = lit_value v l.
Proof.
  intros r Ordered Model Harmless Model' Follows Known.
  destruct (rebuild_keeps_values old fresh replacements v v' Ordered Model Harmless Model' Follows) as [Reads Owns].
  assert (Read : lit_value v' (image (reads r) l) = lit_value v l) by now apply lit_value_image, Reads.
  split; [exact Read|]. unfold own_copy. destruct (BigArray.get (owns r) _) as [own|] eqn:Own; [|exact Read].
  now rewrite lit_value_neg_if, (Owns _ _ Own).
Qed.

(** The goal of some literals of a rebuilt graph. *)
Definition goal_following (g : graph) (inputs : list (int * lit)) (literals : list lit) : result goal :=
  if can_follow g inputs then make_goal g literals else Limit "a goal has too many nodes".

Lemma goal_following_sound g inputs literals G v :
  goal_following g inputs literals = Ok G ->
  (forall v', model v' g -> follows v v' inputs -> forallb (lit_value v') literals = true) ->
  can_be_met G.
Proof.
  unfold goal_following. destruct (can_follow g inputs) eqn:Checked; [intros Made Holds | discriminate].
  apply (can_follow_sound _ _ v) in Checked as (_ & v' & Model & Follows). eauto using make_goal_sound.
Qed.

(** The goal of what the literals read as. *)
Definition replaced (G : goal) (fresh : int) (replacements : BigArray.t replacement) : result goal :=
  let r := rebuild (goal_graph G) fresh replacements in
  goal_following (rebuilt_graph r) (stand_ins r) (map_list (image (reads r)) (goal_literals G)).

Lemma replaced_sound G fresh replacements G' v :
  replaced G fresh replacements = Ok G' -> meets v G -> BigArray.all (is_harmless v) replacements -> can_be_met G'.
Proof.
  intros Made [Model Ordered Below Holds] Harmless. apply (goal_following_sound _ _ _ _ v Made).
  intros v' Model' Follows. rewrite <- Holds. apply forallb_map_list. intros l Listed.
  apply rebuild_sound; auto. now apply (are_below_sound _ _ _ Below).
Qed.

(** * Split *)

(** Appends each gate as it is. An input gate adds a fresh input. *)
Fixpoint append_gates (gates : list gate) (g : graph) : result (unit * graph) :=
  match gates with
  | [] => Ok (tt, g)
  | x :: later =>
      if is_input x then append_gates later (snd (add_input g))
      else if is_gate_on (node_count g) x then append_gates later (snd (push x g))
      else Refused "a gate of a split has an operand that is not an earlier node"
  end.

Lemma append_gates_sound v gates g answer g' : append_gates gates g = Ok (answer, g') -> model v g' -> model v g.
Proof.
  revert g. induction gates as [|x later IH]; intros g; cbn [append_gates]; [now intros [= _ <-]|].
  destruct (is_input x); [|destruct (is_gate_on _ x); [|discriminate]];
    intros Later Model; eapply push_sound; eauto using surjective_pairing.
Qed.

(** The conjuncts of each literal, last first, in front of those that were [found]. *)
Fixpoint conjunctions (g : graph) (literals : list lit) (found : list (list lit)) : result (list (list lit)) :=
  match literals with
  | [] => Ok found
  | l :: others => do parts <- conjuncts g l; conjunctions g others (parts :: found)
  end.

Definition assume_conjunct (replacements : BigArray.t replacement) (l : lit) :=
  if is_constant l then replacements else BigArray.set replacements (node l) (Constant (negb (is_negated l))).

(** For each conjunction, last first, the literal that says that the own copies of its parts hold. *)
Fixpoint restate (r : rebuilt) (parts : list (list lit)) (made : list lit) (g : graph) : list lit * graph :=
  match parts with
  | [] => (made, g)
  | first :: others => let (l, g) := add_all (map_list (own_copy r) first) g in restate r others (l :: made) g
  end.

(** Where all the literals hold, so does each of their conjuncts. So other gates may read a conjunct as true. *)
Definition case_goal (g : graph) (literals : list lit) : result goal :=
  do backwards <- conjunctions g literals [];
  let parts := rev' backwards in
  let replacements := fold_left (fun table first => fold_left assume_conjunct first table) parts (no_replacements g) in
  let r := rebuild g 0 replacements in
  let (made, g') := restate r parts [] (rebuilt_graph r) in
  goal_following g' (stand_ins r) (rev' made).

Lemma conjunctions_sound v g literals found parts :
  let Hold parts := forall first l, In first parts -> In l first -> has_lit g l = true /\ lit_value v l = true in
  conjunctions g literals found = Ok parts -> model v g -> forallb (lit_value v) literals = true ->
  Hold found -> Hold parts.
Proof.
  intros Hold Made Model. revert found Made.
  induction literals as [|l others IH]; intros found Made Holds Found; cbn in Made; [now injection Made as <-|].
  take Made as first Parts. apply andb_prop in Holds as [First Others]. apply (IH _ Made Others).
  intros some part [<-|Later]; [|now apply Found]. intros Listed.
  destruct (conjuncts_sound _ _ _ v Parts Model) as [Below Same]. rewrite First, forallb_forall in Same.
  split; [now apply (are_below_sound _ _ _ Below) | auto].
Qed.

Lemma restate_sound v r parts made g literals g' :
  restate r parts made g = (literals, g') -> model v g' ->
  model v g /\
  ((forall first l, In first parts -> In l first -> lit_value v (own_copy r l) = true) ->
   (forall l, In l made -> lit_value v l = true) -> forall l, In l literals -> lit_value v l = true).
Proof.
  revert made g. induction parts as [|first others IH]; intros made g; cbn [restate]; [now intros [= <- <-]|].
  destruct (add_all _ g) as [all middle] eqn:All. intros Later Model.
  destruct (IH _ _ Later Model) as [Middle Rest], (add_all_sound v _ _ _ _ All Middle) as [Old Value].
  split; [exact Old|]. intros Parts Made. apply Rest; [cbn in Parts; eauto|]. intros l [<-|Listed]; [|auto].
  rewrite Value, map_list_eq, forallb_forall. intros ? (part & <- & Listed)%in_map_iff. cbn in Parts. eauto.
Qed.

Lemma case_goal_sound g literals G v :
  case_goal g literals = Ok G -> is_ordered g = true -> model v g -> forallb (lit_value v) literals = true ->
  can_be_met G.
Proof.
  unfold case_goal. intros Made Ordered Model Holds. take Made as backwards Parts.
  assert (Hold : forall first l, In first (rev' backwards) -> In l first -> has_lit g l = true /\ lit_value v l = true).
  { intros first l. rewrite in_rev'. now apply (conjunctions_sound v _ _ _ _ Parts). }
  set (replacements := fold_left _ (rev' backwards) _) in Made.
  assert (Harmless : BigArray.all (is_harmless v) replacements).
  { apply fold_left_keeps; [|now intros n]. intros table first Listed. apply fold_left_keeps.
    intros state l Part Old. unfold assume_conjunct. destruct (is_constant l); [exact Old|].
    apply BigArray.all_set; [exact Old|]. destruct (Hold _ _ Listed Part) as [_ Value].
    unfold lit_value in Value. cbn [is_harmless]. now destruct (v (node l)), (is_negated l). }
  destruct (restate _ _ _ _) as [made g'] eqn:Restated. apply (goal_following_sound _ _ _ _ v Made).
  intros v' Model' Follows. destruct (restate_sound v' _ _ _ _ _ _ Restated Model') as [Before All].
  apply forallb_forall. intros l. rewrite in_rev'. apply All; [|easy].
  intros first part Listed Part. destruct (Hold _ _ Listed Part) as [Known <-]. now apply rebuild_sound.
Qed.

(** * Merge *)

Definition agree (v : valuation) (pairs : list (lit * lit)) : bool :=
  forallb (fun '(x, y) => Bool.eqb (lit_value v x) (lit_value v y)) pairs.

(** For each pair, last first, the literal that says that it agrees. *)
Fixpoint agreements (pairs : list (lit * lit)) (made : list lit) (g : graph) : list lit * graph :=
  match pairs with
  | [] => (made, g)
  | (x, y) :: others => let (differ, g) := add_xor x y g in agreements others (neg differ :: made) g
  end.

(** The literal that says that all the pairs agree. *)
Definition add_agreement (pairs : list (lit * lit)) (g : graph) : lit * graph :=
  let (made, g) := agreements pairs [] g in add_all (rev' made) g.

Lemma add_agreement_sound v pairs g : makes v g (add_agreement pairs g) (agree v pairs).
Proof.
  unfold add_agreement. change (agree v pairs) with (forallb (lit_value v) [] && agree v pairs).
  generalize (@nil lit). revert g. induction pairs as [|[x y] others IH]; intros g made; cbn [agreements].
  - rewrite andb_true_r, <- forallb_rev'. apply add_all_sound.
  - destruct (add_xor x y g) as [differ middle] eqn:Xor. intros l g' Made Model.
    destruct (IH _ _ _ _ Made Model) as [Middle ->], (add_xor_sound v _ _ _ _ _ Xor Middle) as [Old Value].
    split; [exact Old|]. unfold agree. cbn [forallb]. rewrite lit_value_neg, Value.
    now destruct (lit_value v x), (lit_value v y), (forallb (lit_value v) made).
Qed.

Definition are_pairs_of (g : graph) (pairs : list (lit * lit)) : bool :=
  forallb (fun '(x, y) => has_lit g x && has_lit g y) pairs.

(** The goal that some pair differs. No gate of a goal's graph is shared, so the new ones share only with each other. *)
Definition differing (G : goal) (pairs : list (lit * lit)) : result goal :=
  if are_pairs_of (goal_graph G) pairs then
    do (all_agree, g) <- extend G (fun g => Ok (add_agreement pairs g));
    make_goal g [neg all_agree]
  else Refused "a pair names a node that does not exist".

Lemma differing_sound G pairs G' v :
  differing G pairs = Ok G' -> meets v G -> ~ can_be_met G' -> agree v pairs = true.
Proof.
  unfold differing. destruct (are_pairs_of _ pairs) eqn:Known; [intros Made Meets Refuted | discriminate].
  take Made as [all_agree g] Extended.
  destruct (extend_sound _ _ _ _ v Extended Meets) as ([= Added] & _ & v' & Model & _ & Same).
  { intros v' [= Added]. now apply (add_agreement_sound v' _ _ _ _ Added). }
  destruct (add_agreement_sound v' _ _ _ _ Added Model) as [_ Value]. destruct (agree v' pairs) eqn:Agree.
  - unfold agree, are_pairs_of in *. rewrite forallb_forall in *. intros [x y] Listed.
    destruct (andb_prop _ _ (Known _ Listed)). rewrite <- !Same by assumption. exact (Agree _ Listed).
  - destruct Refuted. apply (make_goal_sound _ _ _ v' Made Model). cbn. now rewrite lit_value_neg, Value.
Qed.

(** The goal with the first literal of each pair replaced by the second, which must be earlier. *)
Definition merged (G : goal) (pairs : list (lit * lit)) : result goal :=
  let g := goal_graph G in
  let join table '(later, earlier) := BigArray.set table (node later) (Earlier (neg_if (is_negated later) earlier)) in
  if forallb (fun '(later, earlier) => has_lit g later && (node earlier <? node later)) pairs
  then replaced G 0 (fold_left join pairs (no_replacements g))
  else Refused "a pair is not a node and an earlier one".

Lemma merged_sound G pairs G' v : merged G pairs = Ok G' -> meets v G -> agree v pairs = true -> can_be_met G'.
Proof.
  unfold merged, agree. destruct (forallb _ pairs) eqn:Ordered at 1; [intros Made Meets Agree | discriminate].
  apply (replaced_sound _ _ _ _ v Made Meets). apply fold_left_keeps; [|now intros n].
  rewrite forallb_forall in *. intros table [later earlier] Listed Old. apply BigArray.all_set; [exact Old|].
  destruct (andb_prop _ _ (Ordered _ Listed)) as [_ Below]. split.
  - destruct (is_negated later); cbn; now rewrite ?node_neg.
  - rewrite lit_value_neg_if, <- (eqb_prop _ _ (Agree _ Listed)). unfold lit_value.
    now destruct (v (node later)), (is_negated later).
Qed.

(** * Cut *)

Fixpoint cut_from (G : goal) (nodes : list int) (fresh : int) (table : BigArray.t replacement) : result goal :=
  match nodes with
  | [] => replaced G fresh table
  | n :: others =>
      match BigArray.get table n, n <? node_count (goal_graph G) with
      | Unreplaced, true => cut_from G others (fresh + 1) (BigArray.set table n (Fresh fresh))
      | _, _ => Refused "a cut lists a node twice, or one that does not exist"
      end
  end.

(** The goal with a fresh input in place of each node. The input can take whatever value the node had. *)
Definition cut_goal (G : goal) (nodes : list int) : result goal := cut_from G nodes 0 (no_replacements (goal_graph G)).

Lemma cut_goal_sound G nodes G' v : cut_goal G nodes = Ok G' -> meets v G -> can_be_met G'.
Proof.
  unfold cut_goal. assert (Harmless : BigArray.all (is_harmless v) (no_replacements (goal_graph G))) by now intros n.
  revert Harmless. generalize 0, (no_replacements (goal_graph G)).
  induction nodes as [|n others IH]; intros fresh table Harmless; cbn [cut_from]; [eauto using replaced_sound|].
  destruct (n <? _), (BigArray.get table n); try discriminate. apply IH. now apply BigArray.all_set.
Qed.
