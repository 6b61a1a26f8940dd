(** Some assignment meets a state, whatever the variables' values. One check shows it: each event speaks only of what
    is older than the object or the input that it gives a meaning. *)

From Coq Require Import Lia Uint63 ZifyUint63.
From Glassbox Require Import Graph WordSound Spec Meaning State Choice.
Local Open Scope uint63_scope.

Definition mentions_only (node_limit object_limit : int) (o : object) : bool :=
  let are_older := forallb (fun x => x <? object_limit) in
  match o with
  | Constant _ | Unknown => true
  | Flag l => are_below node_limit [l]
  | Bits spelling => are_below node_limit (bits spelling)
  | Pair first second => are_older [first; second]
  | Choice test yes no => are_below node_limit [test] && are_older [yes; no]
  | Application _ arguments => are_older arguments
  end.

(** The events speak only of the nodes and the objects below the limits. *)
Fixpoint in_order (g : graph) (node_limit object_limit : int) (events : list event) : bool :=
  let is_new_input n := (n <? node_limit) && is_input (gate_at g n) in
  match events with
  | [] => true
  | Made x nodes_before o :: older =>
      (x <? object_limit) && (nodes_before <=? node_limit) && mentions_only nodes_before x o
      && in_order g nodes_before x older
  | Picked x _ :: older => (x <? object_limit) && in_order g node_limit x older
  | Chosen n _ :: older => is_new_input n && in_order g n object_limit older
  | Named n application :: older => is_new_input n && (application <? object_limit) && in_order g n object_limit older
  end.

Definition is_well_founded (s : state) : bool :=
  let (g, t) := (graph_of s, table_of s) in
  is_ordered g && in_order g (node_count g) (object_count t) (history t).

Definition same_below {X} (limit : int) (f g : int -> X) : Prop := forall n, (n <? limit) = true -> f n = g n.

(** An input may be changed, and the nodes before it stay as they are. *)
Lemma set_input g v n b : is_ordered g = true -> model v g -> (n <? node_count g) = true ->
  is_input (gate_at g n) = true -> exists v', model v' g /\ v' n = b /\ same_below n v v'.
Proof.
  intros Ordered Model Known Input.
  destruct (model_exists g (fun _ m => if m =? n then b else v m) Ordered) as (v' & Model' & Inputs); [reflexivity|].
  exists v'. split; [exact Model'|]. split; [now rewrite Inputs, Uint63.eqb_refl|].
  apply andb_prop in Ordered as [_ Ordered]. intros m.
  induction m as [m IH] using (well_founded_induction (Wf_nat.well_founded_ltof _ (fun m => Z.to_nat (to_Z m)))).
  intros Earlier. assert (Within : (m <? node_count g) = true) by lia.
  destruct (is_input (gate_at g m)) eqn:Kind; [now rewrite Inputs, eqb_false_complete by (assumption || lia)|].
  rewrite (model_gate _ _ Model), (model_gate _ _ Model') by assumption. apply gate_value_ext. intros l Operand.
  apply (are_below_sound _ _ _ (all_below_sound _ _ Ordered _ Within)) in Operand. apply IH; unfold Wf_nat.ltof; lia.
Qed.

Section Model.
  Variables (p : program) (w : world) (values : list value) (g : graph).
  Hypothesis Ordered : is_ordered g = true.

  Lemma describes_locally node_limit object_limit o v v' val val' x :
    mentions_only node_limit object_limit o = true -> same_below node_limit v v' -> same_below object_limit val val' ->
    describes p w v val o x <-> describes p w v' val' o x.
  Proof using.
    intros Mentions Nodes Objects.
    assert (Literals : forall ls, are_below node_limit ls = true ->
      forall l, In l ls -> lit_value v l = lit_value v' l).
    { intros ls Below l Among. unfold lit_value. now rewrite (Nodes _ (are_below_sound _ _ _ Below Among)). }
    assert (Parts : forall xs, forallb (fun x => x <? object_limit) xs = true -> map val xs = map val' xs).
    { intros xs Older. apply map_ext_in. intros y Among. exact (Objects _ (proj1 (forallb_forall _ _) Older _ Among)). }
    destruct o; cbn [describes]; try reflexivity.
    - now rewrite (Literals _ Mentions) by now left.
    - unfold represents. now rewrite (signed_ext _ _ _ (Literals _ Mentions)).
    - now apply Parts in Mentions as [= -> ->].
    - apply andb_prop in Mentions as [Test [= Yes No]%Parts]. rewrite (Literals _ Test) by now left.
      destruct (lit_value v' test); now rewrite ?Yes, ?No.
    - now rewrite (Parts _ Mentions).
  Qed.

  (** The events can be made true by what is below the limits. *)
  Definition can_be_met (node_limit object_limit : int) (events : list event) : Prop :=
    exists v val, model v g /\ forall v' val', same_below node_limit v v' -> same_below object_limit val val' ->
      Forall (comes_true p w values v' val') events.

  (** One more object gets a value, which may depend on all that is older. *)
  Lemma add_object nodes_before node_limit x object_limit e older :
    (x <? object_limit) = true -> (nodes_before <=? node_limit) = true -> can_be_met nodes_before x older ->
    (forall v val, ~ ~ exists y, forall v' val', same_below nodes_before v v' -> same_below x val val' -> val' x = y ->
       comes_true p w values v' val' e) ->
    ~ ~ can_be_met node_limit object_limit (e :: older).
  Proof using.
    clear Ordered. intros New Before (v & val & Model & Older) Event Fails.
    apply (Event v val). intros [y Happens]. apply Fails.
    exists v, (fun z => if z =? x then y else val z). split; [exact Model|]. intros v' val' Nodes Objects.
    assert (same_below nodes_before v v') by (intros n ?; apply Nodes; lia).
    assert (same_below x val val') by (intros z ?; now rewrite <- Objects, eqb_false_complete by lia).
    constructor; [apply Happens|apply Older]; try assumption. now rewrite <- Objects, Uint63.eqb_refl.
  Qed.

  (** The same for one more input. *)
  Lemma add_named_input n node_limit object_limit e older :
    (n <? node_limit) = true -> (node_limit <=? node_count g) = true -> is_input (gate_at g n) = true ->
    can_be_met n object_limit older ->
    (forall val, ~ ~ exists b, forall v' val', same_below object_limit val val' -> v' n = b ->
       comes_true p w values v' val' e) ->
    ~ ~ can_be_met node_limit object_limit (e :: older).
  Proof using Ordered.
    intros New Within Input (v & val & Model & Older) Event Fails. apply (Event val). intros [b Happens]. apply Fails.
    destruct (set_input g v n b) as (changed & Model' & Value & Kept); [assumption || lia..|].
    exists changed, val. split; [exact Model'|]. intros v' val' Nodes Objects.
    constructor; [apply Happens|apply Older]; try assumption; [now rewrite <- Nodes|].
    intros m Earlier. rewrite <- Nodes by lia. now apply Kept.
  Qed.

  Lemma in_order_sound events : forall node_limit object_limit,
    in_order g node_limit object_limit events = true -> (node_limit <=? node_count g) = true ->
    ~ ~ can_be_met node_limit object_limit events.
  Proof using Ordered.
    induction events as [|e older IH]; intros node_limit object_limit Order Within.
    { destruct (model_exists g (fun _ _ => false) Ordered) as (v & Model & _); [reflexivity|].
      intros []. now exists v, (fun _ => NIL). }
    intros Fails. destruct e as [x nodes_before o|x select|n where_true|n application];
      cbn [in_order] in Order; apply andb_prop in Order as [Event Rest];
      (apply (IH _ _ Rest); [lia|intros Older; revert Fails]).
    - apply andb_prop in Event as [[New Before]%andb_prop Mentions]. apply (add_object _ _ _ _ _ _ New Before Older).
      intros v val Never.
      assert (Undescribed : forall y, ~ describes p w v val o y).
      { intros y Describes. apply Never. exists y. intros v' val' Nodes Objects <- _ _.
        now apply (describes_locally _ _ _ _ _ _ _ _ Mentions Nodes Objects). }
      apply Never. exists NIL. intros v' val' Nodes Objects _ y Describes.
      now apply (describes_locally _ _ _ _ _ _ _ _ Mentions Nodes Objects), Undescribed in Describes.
    - apply (add_object node_limit _ _ _ _ _ Event); [lia|exact Older|]. intros v val []. now exists (select values).
    - apply andb_prop in Event as [New Input]. apply (add_named_input _ _ _ _ _ New Within Input Older).
      intros val Never. assert (Untrue : ~ where_true values) by (intros ?; apply Never; now exists true).
      apply Never. exists false. cbn. now intros v' val' _ ->.
    - apply andb_prop in Event as [[New Input]%andb_prop Known].
      apply (add_named_input _ _ _ _ _ New Within Input Older).
      intros val []. exists (truth (val application)). intros v' val' Objects Value. cbn. now rewrite <- Objects.
  Qed.
End Model.

Theorem assignment_exists p w values s : is_well_founded s = true ->
  ~ ~ exists A : assignment, meets s /\ the_program = p /\ the_world = w /\ the_values = values.
Proof.
  intros [Ordered Order]%andb_prop Fails. apply (in_order_sound p w values _ Ordered _ _ _ Order); [lia|].
  intros (v & val & Model & Events). apply Fails. exists (Build_assignment p w values v val (model_zero _ _ Model)).
  split; [|easy]. split; [exact Model|]. now apply Events.
Qed.
