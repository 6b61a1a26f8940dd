(** The check of BDD evidence: evaluates a goal's gates on BDDs.

    1. It builds the BDD of the care set. If that is false, the literals cannot all hold.
    2. It evaluates the gates again, with each input replaced by a function that equals it within the care set.
    3. That the other literals do not all hold is a conjunction of claims. The BDD of each must be true. *)

From Coq Require Import Bool List ZArith Lia Uint63 ZifyUint63.
From Coq Require String.
From Glassbox Require Import Goal Conjuncts Diagram Apply.
From Glassbox Require BigArray HashTable.
Import ListNotations String.StringSyntax.
Local Open Scope uint63_scope.

Record evaluation := {
  bdds : store;
  (** The BDD of each node, once it has been evaluated. *)
  values : BigArray.t (option bdd);
  (** How many nodes were left when memory was last reclaimed. *)
  kept : int;
}.

Definition start_evaluation (g : graph) (s : store) : evaluation :=
  Build_evaluation s (BigArray.make (node_count g) None) (HashTable.count (unique s)).

Definition bdd_of (e : evaluation) (l : lit) : option bdd :=
  match BigArray.get (values e) (node l) with
  | Some f => Some (complement_if (is_negated l) f)
  | None => None
  end.

(** What a gate needs next. *)
Inductive need :=
| Operand (l : lit)
| Operation (op : operation) (a b c : bdd).

Definition with_bdd (e : evaluation) (l : lit) (continue : bdd -> need) : need :=
  match bdd_of e l with Some f => continue f | None => Operand l end.

Definition is_false (e : evaluation) (l : lit) : bool := match bdd_of e l with Some Zero => true | _ => false end.

Definition on_three (e : evaluation) (op : operation) (a b c : lit) : need :=
  with_bdd e a (fun a => with_bdd e b (fun b => with_bdd e c (fun c => Operation op a b c))).

Definition just (f : bdd) : need := Operation Parity Zero Zero f.

(** An AND is a majority with false. An operand that cannot matter is not evaluated. *)
Definition need_of (e : evaluation) (x : gate) : need :=
  match x with
  | FalseGate | InputGate _ => just Zero
  | AndGate a b =>
      if is_false e a || is_false e b then just Zero
      else with_bdd e a (fun a => with_bdd e b (fun b => Operation Majority Zero a b))
  | XorGate a b c => on_three e Parity a b c
  | MajorityGate a b c => on_three e Majority a b c
  | IteGate test yes no =>
      with_bdd e test (fun f =>
        match f with
        | One => with_bdd e yes just
        | Zero => with_bdd e no just
        | _ => on_three e Choice test yes no
        end)
  end.

Definition min_garbage : int := 0x80000.

Section Evaluation.
  Variable g : graph.
  (** The level of each node that is an input. *)
  Variable levels : BigArray.t int.
  Variable depth : nat.
  Variable care : bdd.
  (** The literals that are still to be evaluated. *)
  Variable roots : list lit.

  (** If enough nodes are new, it keeps just the care set and the values that the roots still need. *)
  Definition reclaim (e : evaluation) : evaluation :=
    let garbage := lesser (3 * kept e) 0x800000 + min_garbage + node_count g in
    if HashTable.count (unique (bdds e)) <? kept e + garbage then e else
    let marks := needed (fun n => if BigArray.get (values e) n then true else false) g roots in
    let visit n '(survivors, table) :=
      match BigArray.get (values e) n, BigArray.get marks n with
      | Some f, true => (BigArray.set survivors n (Some f), enter f table)
      | _, _ => (survivors, table)
      end in
    let no_nodes := HashTable.with_capacity (HashTable.capacity (unique (bdds e))) in
    let no_values := BigArray.make (node_count g) None in
    let (survivors, table) := fold_range 0 (node_count g) visit (no_values, enter care no_nodes) in
    Build_evaluation (keep_only table (bdds e)) survivors (HashTable.count table).

  Definition input_bdd (n : int) (s : store) : outcome :=
    match make_branch (BigArray.get levels n) Zero One s with
    | Made variable s => operate depth Constrain variable care care s
    | TooLarge => TooLarge
    end.

  (** Evaluates the first of the pending nodes, or else puts an operand before it. *)
  Definition advance (state : list int * evaluation) : turn (list int * evaluation) (result evaluation) :=
    match state with
    | ([], e) => Stop (Ok e)
    | (n :: later, Build_evaluation s values kept as e) =>
        match need_of e (gate_at g n), n <? node_count g with
        | _, false => Stop (Refused "a literal's node does not exist")
        | Operand l, true => Continue (node l :: n :: later, e)
        | Operation op a b c, true =>
            match (if is_input (gate_at g n) then input_bdd n s else operate depth op a b c s) with
            | Made f s =>
                Continue (later, reclaim (Build_evaluation (end_gate s) (BigArray.set values n (Some f)) kept))
            | TooLarge => Stop (Limit "the BDDs have too many nodes")
            end
        end
    end.

  Definition evaluate (root : lit) (e : evaluation) : result (bdd * evaluation) :=
    let pending := match bdd_of e root with Some _ => [] | None => [node root] end in
    match loop advance (pending, e) with
    | Some ended =>
        do e <- ended;
        match bdd_of e root with
        | Some f => Ok (f, e)
        | None => Refused "a literal has no BDD"
        end
    | None => Limit "the BDDs take too long"
    end.
End Evaluation.

Fixpoint check_claims (g : graph) (levels : BigArray.t int) (depth : nat) (care : bdd) (claims : list lit)
    (e : evaluation) : result unit :=
  match claims with
  | [] => Ok tt
  | claim :: others =>
      do (f, e) <- evaluate g levels depth care claims claim e;
      match f with
      | One => check_claims g levels depth care others e
      | _ => Refused "the goal's BDD is not false"
      end
  end.

(** The goal's literals at the listed positions, and the others. *)
Definition divide (literals : list lit) (care : list int) : option (list lit * list lit) :=
  let is_cared position := existsb (eqb position) care in
  let sort '(position, cared, others) l :=
    if is_cared position then (position + 1, l :: cared, others) else (position + 1, cared, l :: others) in
  let '(count, cared, others) := fold_left sort literals (0, [], []) in
  if forallb (fun position => position <? count) care then Some (rev' cared, rev' others) else None.

(** Literals for the care set, and for the conjunction of the other literals. *)
Definition add_halves (cared others : list lit) (g : graph) : result (lit * lit * graph) :=
  let (in_care, g) := add_all cared g in
  let (others_hold, g) := add_all others g in
  Ok (in_care, others_hold, g).

Definition max_levels : int := 100000.

Definition check_bdd (G : goal) (order care : list int) : result unit :=
  match divide (goal_literals G) care with
  | None => Refused "a care set names a literal that does not exist"
  | Some (cared, others) =>
      do (in_care, others_hold, g) <- extend G (add_halves cared others);
      do levels <- positions {| goal_graph := g; goal_literals := [] |} order;
      do claims <- conjuncts g (neg others_hold);
      if max_levels <? input_count g then Limit "a BDD has too many inputs" else
      let depth := fold_range 0 (input_count g) (fun _ => S) 1%nat in
      do (care, e) <- evaluate g levels depth One [in_care] in_care (start_evaluation g empty_store);
      match care with
      | Zero => Ok tt
      | _ => check_claims g levels depth care claims (start_evaluation g (bdds e))
      end
  end.

(** * Soundness, for an assignment that lies in the care set *)

Section Soundness.
  Variables (g : graph) (levels : BigArray.t int) (depth : nat) (v : valuation) (variable : int -> bool).
  Hypothesis Model : model v g.
  Hypothesis Inputs : forall n, (n <? node_count g) = true -> is_input (gate_at g n) = true ->
    v n = variable (BigArray.get levels n).
  Notation value := (bdd_value variable).

  Definition stands_for (K : legend) (f : bdd) (truth : bool) : Prop := is_named variable K f /\ value f = truth.

  Definition are_right (K : legend) : BigArray.t (option bdd) -> Prop :=
    BigArray.all (fun n entry => forall f, entry = Some f -> stands_for K f (v n)).

  Record is_faithful (K : legend) (care : bdd) (e : evaluation) : Prop := {
    faithful_store : is_sound variable K (bdds e);
    faithful_care : stands_for K care true;
    faithful_values : are_right K (values e);
  }.

  Lemma start_faithful K care s :
    is_sound variable K s -> stands_for K care true -> is_faithful K care (start_evaluation g s).
  Proof using. intros Sound Care. split; auto. discriminate. Qed.

  Lemma bdd_of_sound K care e l f : is_faithful K care e -> bdd_of e l = Some f -> stands_for K f (lit_value v l).
  Proof using.
    intros [[Coherent _ _ _] _ Values]. unfold bdd_of. destruct (BigArray.get _ _) as [own|] eqn:Entry; [|discriminate].
    intros [= <-]. destruct (Values _ _ Entry) as [Named Value].
    split; [now apply complement_if_named | now rewrite complement_if_value, Value].
  Qed.

  (** An operation that is asked for has this result. *)
  Definition will_give (K : legend) (truth : bool) (n : need) : Prop :=
    match n with
    | Operand _ => True
    | Operation op a b c => leads_to variable K (Bool.eqb truth) (Expand op a b c false)
    end.

  Lemma need_of_sound K care e x : is_faithful K care e -> will_give K (gate_value v x) (need_of e x).
  Proof using.
    intros Faithful.
    assert (With : forall truth l continue,
      (forall f, stands_for K f (lit_value v l) -> will_give K truth (continue f)) ->
      will_give K truth (with_bdd e l continue)).
    { intros truth l continue Continue. unfold with_bdd. destruct (bdd_of e l) eqn:Found; [|exact I].
      eauto using bdd_of_sound. }
    assert (Just : forall f truth, stands_for K f truth -> will_give K truth (just f)).
    { intros f truth [Named <-]. split; [easy|]. cbn. now destruct (value f); intros []. }
    assert (False : forall l, is_false e l = true -> lit_value v l = false).
    { intros l. unfold is_false. destruct (bdd_of e l) as [[]|] eqn:Found; try discriminate.
      now destruct (bdd_of_sound _ _ _ _ _ Faithful Found). }
    assert (Three : forall op a b c truth,
      (forall result, computes op (lit_value v a) (lit_value v b) (lit_value v c) result = true -> result = truth) ->
      will_give K truth (on_three e op a b c)).
    { intros op a b c truth Right. apply With. intros fa [A Va]. apply With. intros fb [B Vb]. apply With.
      intros fc [C Vc]. split; [easy|]. rewrite Va, Vb, Vc. intros result ->%Right. now destruct truth. }
    destruct x as [| |a b|a b c|a b c|test yes no]; cbn [need_of gate_value];
      try (now apply Just); try (apply Three; intros result; apply eqb_prop).
    - destruct (_ || _) eqn:Short.
      + apply Just. apply orb_prop in Short as [->%False | ->%False]; now rewrite ?andb_false_r.
      + apply With. intros fa [A <-]. apply With. intros fb [B <-]. split; [easy|].
        cbn. now destruct (value fa), (value fb); intros [].
    - apply With. intros [| |? ? ? ?] [_ Test].
      + rewrite <- Test. apply With. intros f. apply Just.
      + rewrite <- Test. apply With. intros f. apply Just.
      + apply Three. intros result. apply eqb_prop.
  Qed.

  Lemma reclaim_faithful K care roots e : is_faithful K care e -> is_faithful K care (reclaim g care roots e).
  Proof using.
    intros Faithful. unfold reclaim. destruct (_ <? _); [exact Faithful|].
    destruct Faithful as [Sound Care Values]. pose proof (sound_legend _ _ _ Sound) as Coherent.
    set (left_over := fold_range _ _ _ _).
    enough (are_right K (fst left_over) /\ HashTable.all (is_named variable K) (snd left_over)) as [? ?].
    { destruct left_over. split; auto. now apply empty_cache_sound. }
    apply fold_range_keeps.
    - split; [discriminate|]. apply enter_sound; [exact Coherent | apply Care | apply HashTable.all_empty].
    - intros n [survivors table] _ [Right Named]. destruct (BigArray.get (values e) n) as [f|] eqn:Entry; [|easy].
      destruct (BigArray.get (needed _ _ _) n); [|easy]. apply Values in Entry.
      split; [apply BigArray.all_set; [exact Right | now intros ? [= <-]] | apply enter_sound; auto; apply Entry].
  Qed.

  Lemma input_bdd_sound K care n s :
    is_sound variable K s -> stands_for K care true ->
    gives variable K (Bool.eqb (variable (BigArray.get levels n))) (input_bdd levels depth care n s).
  Proof using.
    intros Sound [Care Holds]. unfold input_bdd.
    pose proof (make_branch_sound variable K (BigArray.get levels n) Zero One s Sound I I) as Plain.
    destruct (make_branch _ _ _ s) as [f s'|]; [|exact I]. destruct Plain as (K' & Within & Sound' & Named & Value).
    eapply gives_weaker; [apply operate_sound; eauto using named_in_larger | exact Within |].
    rewrite Holds. cbn in *. now destruct (variable _), (value f); intros [].
  Qed.

  Lemma advance_sound care roots state :
    (exists K, is_faithful K care (snd state)) ->
    match advance g levels depth care roots state with
    | Continue next => exists K, is_faithful K care (snd next)
    | Stop ended => forall e, ended = Ok e -> exists K, is_faithful K care e
    end.
  Proof using Model Inputs.
    destruct state as [[|n later] [s table count]]; cbn [advance snd]; [now intros ? ? [= <-]|].
    intros [K Faithful]. pose proof (need_of_sound _ _ _ (gate_at g n) Faithful) as Need.
    destruct (need_of _ _) as [l|op a b c], (n <? node_count g) eqn:Known; try discriminate; [now exists K|].
    destruct Faithful as [Sound Care Values]. set (o := if is_input _ then _ else _).
    assert (Gives : gives variable K (Bool.eqb (v n)) o).
    { unfold o. destruct (is_input _) eqn:Input; [rewrite Inputs by easy; now apply input_bdd_sound|].
      destruct Need as [(A & B & C) Right]. rewrite (model_gate _ _ Model) by easy.
      apply (gives_weaker _ _ K _ _ _ (operate_sound _ _ _ _ _ _ _ _ Sound A B C)); [now intros ? ?|].
      intros truth Computes%Right. now rewrite xorb_false_r in Computes. }
    destruct o as [f s'|]; [|discriminate]. destruct Gives as (K' & Within & Sound' & Named & Value%eqb_prop).
    assert (Larger : forall f truth, stands_for K f truth -> stands_for K' f truth)
      by (intros ? ? []; split; eauto using named_in_larger).
    exists K'. apply reclaim_faithful.
    split; [now apply end_gate_sound | auto |]. apply BigArray.all_set; [|now intros ? [= <-]].
    intros m other Entry. apply Larger, (Values _ _ Entry).
  Qed.

  Lemma evaluate_sound K care roots root e f e' :
    evaluate g levels depth care roots root e = Ok (f, e') -> is_faithful K care e ->
    exists K', is_faithful K' care e' /\ stands_for K' f (lit_value v root).
  Proof using Model Inputs.
    unfold evaluate. destruct (loop _ _) as [[last| |]|] eqn:Loop; try discriminate.
    destruct (bdd_of last root) eqn:Found; [intros [= -> <-] Faithful | discriminate].
    destruct (loop_sound _ _ _ (advance_sound care roots) (_, e) _ (ex_intro _ K Faithful) Loop _ eq_refl) as [K' Last].
    eauto using bdd_of_sound.
  Qed.

  Lemma check_claims_sound care claims : forall K e,
    check_claims g levels depth care claims e = Ok tt -> is_faithful K care e -> forallb (lit_value v) claims = true.
  Proof using Model Inputs.
    induction claims as [|claim others IH]; intros K e Checked Faithful; [reflexivity|].
    cbn [check_claims forallb] in *. take Checked as [f e'] Evaluated.
    destruct (evaluate_sound _ _ _ _ _ _ _ Evaluated Faithful) as (K' & Faithful' & _ & <-).
    destruct f; try discriminate. exact (IH _ _ Checked Faithful').
  Qed.
End Soundness.

Lemma divide_sound v literals care cared others :
  divide literals care = Some (cared, others) -> forallb (lit_value v) literals = true ->
  forallb (lit_value v) cared = true /\ forallb (lit_value v) others = true.
Proof.
  unfold divide. intros Divided Holds. rewrite forallb_forall in Holds.
  set (sorted := fold_left _ literals _) in Divided.
  assert (Both : forallb (lit_value v) (snd (fst sorted)) = true /\ forallb (lit_value v) (snd sorted) = true).
  { apply fold_left_keeps; [|easy]. intros [[position some] rest] l Value%Holds.
    destruct (existsb _ care); cbn; now rewrite Value. }
  destruct sorted as [[count some] rest], (forallb _ care); [injection Divided as <- <- | discriminate].
  now rewrite !forallb_rev'.
Qed.

Lemma add_halves_sound v cared others g in_care others_hold g' :
  add_halves cared others g = Ok (in_care, others_hold, g') -> model v g' ->
  model v g /\ lit_value v in_care = forallb (lit_value v) cared /\
  lit_value v others_hold = forallb (lit_value v) others.
Proof.
  unfold add_halves. destruct (add_all cared g) as [first middle] eqn:Cared, (add_all others middle) eqn:Others.
  intros [= -> -> ->] Model. destruct (add_all_sound v _ _ _ _ Others Model) as [Middle ?].
  now destruct (add_all_sound v _ _ _ _ Cared Middle).
Qed.

Theorem check_bdd_sound G order care v : check_bdd G order care = Ok tt -> meets v G -> False.
Proof.
  unfold check_bdd. destruct (divide _ care) as [[cared others]|] eqn:Divided; [intros Checked Meets | discriminate].
  take Checked as [[in_care others_hold] g] Extended. take Checked as levels Levels. take Checked as claims Claims.
  destruct (max_levels <? _); [discriminate|]. take Checked as [f e] Care.
  destruct (extend_sound _ _ _ _ v Extended Meets) as (Added & _ & v' & Model & [_ _ _ Holds] & _);
    [intros v' Added Model; now apply (add_halves_sound v') in Added|].
  destruct (add_halves_sound v' _ _ _ _ _ _ Added Model) as (_ & InCare & OthersHold).
  destruct (divide_sound v' _ _ _ _ Divided Holds) as [Cared Others].
  rewrite Cared in InCare. rewrite Others in OthersHold.
  destruct (positions_sound _ _ _ v' Levels) as [variable Placed].
  pose proof (fun n Known Input => proj2 (Placed n Known Input)) as Inputs.
  destruct (empty_store_sound variable) as [K Empty].
  apply (evaluate_sound _ _ _ v' variable Model Inputs K) in Care as (K' & [Sound _ _] & Stands);
    [|now apply start_faithful].
  rewrite InCare in Stands. enough (All : forallb (lit_value v') claims = true).
  { now rewrite (proj2 (conjuncts_sound _ _ _ v' Claims Model)), lit_value_neg, OthersHold in All. }
  destruct f; [now destruct Stands | ..];
    now apply (check_claims_sound _ _ _ v' variable Model Inputs _ _ K' _ Checked), start_faithful.
Qed.
