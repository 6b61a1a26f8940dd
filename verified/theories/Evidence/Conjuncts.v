(** The conjuncts of a literal: through every AND gate that is not negated, in increasing order. *)

From Coq Require Import Bool List Uint63 Btauto.
From Coq Require String.
From Glassbox Require Import Result Graph.
Import ListNotations String.StringSyntax.
Local Open Scope uint63_scope.

(** A skew heap, with its greatest literal on top. *)
Inductive heap := NoHeap | Heap (top : lit) (one other : heap).

Fixpoint meld (a : heap) : heap -> heap :=
  fix meld_a b :=
    match a, b with
    | NoHeap, _ => b
    | _, NoHeap => a
    | Heap x a1 a2, Heap y b1 b2 => if y <=? x then Heap x (meld a2 b) a1 else Heap y (meld_a b2) b1
    end.

Definition insert (l : lit) (pending : heap) : heap := meld (Heap l NoHeap NoHeap) pending.

Definition has_on_top (l : lit) (h : heap) : bool :=
  match h with Heap top _ _ => top =? l | NoHeap => false end.

(** Literals leave the heap in decreasing order, so only the last copy of each counts. *)
Definition take_greatest (g : graph) (search : heap * list lit) : turn (heap * list lit) (list lit) :=
  let (pending, found) := search in
  match pending with
  | NoHeap => Stop found
  | Heap l one other =>
      let rest := meld one other in
      if has_on_top l rest then Continue (rest, found)
      else match gate_at g (node l), has_lit g l && negb (is_negated l) with
           | AndGate a b, true => Continue (insert a (insert b rest), found)
           | _, _ => Continue (rest, l :: found)
           end
  end.

Definition conjuncts (g : graph) (l : lit) : result (list lit) :=
  match loop (take_greatest g) (insert l NoHeap, []) with
  | Some found => if are_below (node_count g) found then Ok found else Refused "a literal's node does not exist"
  | None => Limit "a literal has too many conjuncts"
  end.

Fixpoint heap_holds (v : valuation) (h : heap) : bool :=
  match h with
  | NoHeap => true
  | Heap l one other => lit_value v l && heap_holds v one && heap_holds v other
  end.

Lemma meld_holds v a b : heap_holds v (meld a b) = heap_holds v a && heap_holds v b.
Proof.
  revert b. induction a as [|x a1 _ a2 IHa]; [now intros []|].
  induction b as [|y b1 _ b2 IHb]; [now rewrite andb_true_r|].
  cbn [meld] in *. destruct (y <=? x); cbn [heap_holds] in *; rewrite ?IHa, ?IHb; cbn [heap_holds]; btauto.
Qed.

Lemma conjuncts_sound g l literals v :
  conjuncts g l = Ok literals -> model v g ->
  are_below (node_count g) literals = true /\ forallb (lit_value v) literals = lit_value v l.
Proof.
  unfold conjuncts. destruct (loop _ _) as [result|] eqn:Loop; [|discriminate].
  destruct (are_below _ result) eqn:Below; [intros [= <-] Model | discriminate]. split; [exact Below|].
  set (Invariant search := let '(pending, found) := search in
    heap_holds v pending && forallb (lit_value v) found = lit_value v l).
  revert Loop. apply (loop_sound _ Invariant (fun found => forallb (lit_value v) found = lit_value v l));
    [|cbn; btauto].
  intros [[|top one other] found] Same; [exact Same|]. cbn [take_greatest Invariant heap_holds] in *.
  rewrite <- (andb_assoc (lit_value v top)), <- meld_holds in Same. revert Same. generalize (meld one other).
  intros rest Same. destruct (has_on_top top rest) eqn:Repeated.
  { destruct rest; [discriminate|]. apply eqb_correct in Repeated as ->. cbn in *. rewrite <- Same. btauto. }
  assert (Leaf : Invariant (rest, top :: found)) by (cbn; rewrite <- Same; btauto).
  destruct (gate_at g (node top)) eqn:Gate; try exact Leaf.
  destruct (has_lit g top && _) eqn:Opens; [|exact Leaf]. apply andb_prop in Opens as [Known Plain%negb_true_iff].
  unfold Invariant, insert. rewrite !meld_holds, <- Same. unfold lit_value at 2.
  rewrite Plain, (model_gate _ _ Model _ Known), Gate by now rewrite Gate. cbn. btauto.
Qed.
