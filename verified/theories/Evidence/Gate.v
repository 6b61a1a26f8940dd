(** Literals and gates, and their values. *)

From Coq Require Import Bool List ZArith Lia Uint63 ZifyUint63.
Import ListNotations.
Local Open Scope uint63_scope.

(** A literal is a node times two, plus one if it is negated. Node 0 is false. *)
Notation lit := int (only parsing).

Definition lit_false : lit := 0.
Definition lit_true : lit := 1.
Definition lit_of_bool (truth : bool) : lit := if truth then lit_true else lit_false.
Definition lit_of_node (n : int) : lit := n << 1.
Definition node (l : lit) : int := l >> 1.
Definition is_negated (l : lit) : bool := l land 1 =? 1.
Definition is_constant (l : lit) : bool := node l =? 0.
Definition neg (l : lit) : lit := l lxor 1.
Definition neg_if (negate : bool) (l : lit) : lit := if negate then neg l else l.
Definition plain (l : lit) : lit := neg_if (is_negated l) l.

Definition greater (a b : lit) : lit := if a <=? b then b else a.

(** A literal with the same value wherever [known] holds. *)
Definition assuming (known l : lit) : lit :=
  if node l =? node known then lit_of_bool (l =? known) else l.

Inductive gate :=
| FalseGate
| InputGate (number : int)
| AndGate (a b : lit)
| XorGate (a b c : lit)
| MajorityGate (a b c : lit)
| IteGate (test yes no : lit).

Definition operands (x : gate) : list lit :=
  match x with
  | FalseGate | InputGate _ => []
  | AndGate a b => [a; b]
  | XorGate a b c | MajorityGate a b c | IteGate a b c => [a; b; c]
  end.

Definition is_input (x : gate) : bool := match x with InputGate _ => true | _ => false end.

(** The same gate on other operands. *)
Definition map_gate (rename : lit -> lit) (x : gate) : gate :=
  match x with
  | FalseGate | InputGate _ => x
  | AndGate a b => AndGate (rename a) (rename b)
  | XorGate a b c => XorGate (rename a) (rename b) (rename c)
  | MajorityGate a b c => MajorityGate (rename a) (rename b) (rename c)
  | IteGate a b c => IteGate (rename a) (rename b) (rename c)
  end.

Definition gate_eqb (x y : gate) : bool :=
  match x, y with
  | FalseGate, FalseGate => true
  | InputGate i, InputGate j => i =? j
  | AndGate a b, AndGate a' b' => (a =? a') && (b =? b')
  | XorGate a b c, XorGate a' b' c'
  | MajorityGate a b c, MajorityGate a' b' c'
  | IteGate a b c, IteGate a' b' c' => (a =? a') && (b =? b') && (c =? c')
  | _, _ => false
  end.

(** * Values *)

(** A value for each node. *)
Definition valuation := int -> bool.

Definition lit_value (v : valuation) (l : lit) : bool := xorb (v (node l)) (is_negated l).

Definition majority (a b c : bool) : bool := a && b || c && (a || b).

(** What a gate computes. An input computes nothing. *)
Definition gate_value (v : valuation) (x : gate) : bool :=
  match x with
  | FalseGate | InputGate _ => false
  | AndGate a b => lit_value v a && lit_value v b
  | XorGate a b c => xorb (xorb (lit_value v a) (lit_value v b)) (lit_value v c)
  | MajorityGate a b c => majority (lit_value v a) (lit_value v b) (lit_value v c)
  | IteGate test yes no => if lit_value v test then lit_value v yes else lit_value v no
  end.

Arguments node : simpl never.
Arguments neg : simpl never.
Arguments lit_value : simpl never.

Lemma gate_eqb_sound x y : gate_eqb x y = true -> x = y.
Proof. destruct x, y; cbn; try discriminate; rewrite ?andb_true_iff, ?eqb_spec; intuition congruence. Qed.

Lemma is_negated_bit l : is_negated l = bit l 0.
Proof.
  assert (Low : to_Z (l land 1) = to_Z (bit l 0)).
  { rewrite land_spec', bit_0_spec. apply (Z.land_ones _ 1). lia. }
  apply to_Z_inj in Low. unfold is_negated. rewrite Low. now destruct (bit l 0).
Qed.

Lemma node_neg l : node (neg l) = node l.
Proof.
  apply to_Z_inj. unfold node, neg. rewrite !lsr_spec, lxor_spec', <- !Z.shiftr_div_pow2 by easy.
  rewrite Z.shiftr_lxor. apply Z.lxor_0_r.
Qed.

Lemma is_negated_neg l : is_negated (neg l) = negb (is_negated l).
Proof. unfold neg. rewrite !is_negated_bit, lxor_spec. apply xorb_true_r. Qed.

Lemma neg_neg l : neg (neg l) = l.
Proof. unfold neg. rewrite <- lxorA. apply lxor0_r. Qed.

Lemma lit_parts l : to_Z l = (2 * to_Z (node l) + Z.b2z (is_negated l))%Z.
Proof.
  rewrite (to_Z_split l) at 1. rewrite is_negated_bit, Z.mul_comm. now destruct (bit l 0).
Qed.

Lemma same_node a b : node a = node b -> a = b \/ a = neg b.
Proof.
  intros Same. pose proof (lit_parts (neg b)) as Opposite.
  rewrite node_neg, is_negated_neg, <- Same in Opposite.
  pose proof (lit_parts a) as First. pose proof (lit_parts b) as Second. rewrite <- Same in Second.
  destruct (is_negated a), (is_negated b); cbn [negb] in Opposite;
    [left|right|right|left]; apply to_Z_inj; congruence.
Qed.

(** A graph has fewer nodes than this. *)
Definition max_nodes : int := 0x1000000000000000.

Lemma lit_of_node_parts n :
  (n <? max_nodes) = true -> node (lit_of_node n) = n /\ is_negated (lit_of_node n) = false.
Proof.
  unfold max_nodes, node, lit_of_node. intros Small. split.
  - apply to_Z_inj. rewrite lsr_spec, lsl_spec. change (2 ^ to_Z 1)%Z with 2%Z. lia.
  - now rewrite is_negated_bit, bit_lsl.
Qed.

Lemma lit_value_of_node v n : (n <? max_nodes) = true -> lit_value v (lit_of_node n) = v n.
Proof. intros [Node Sign]%lit_of_node_parts. unfold lit_value. rewrite Node, Sign. apply xorb_false_r. Qed.

Lemma lit_value_neg v l : lit_value v (neg l) = negb (lit_value v l).
Proof. unfold lit_value. rewrite node_neg, is_negated_neg. now destruct (v _), (is_negated l). Qed.

Lemma lit_value_neg_if v negate l : lit_value v (neg_if negate l) = xorb (lit_value v l) negate.
Proof. destruct negate; cbn [neg_if]; rewrite ?lit_value_neg; now destruct (lit_value v l). Qed.

Lemma lit_value_false v : v 0 = false -> lit_value v lit_false = false.
Proof. intros Zero. change (xorb (v 0) false = false). now rewrite Zero. Qed.

Lemma lit_value_true v : v 0 = false -> lit_value v lit_true = true.
Proof. intros Zero. change (xorb (v 0) true = true). now rewrite Zero. Qed.

Lemma lit_value_of_bool v truth : v 0 = false -> lit_value v (lit_of_bool truth) = truth.
Proof. destruct truth; [apply lit_value_true | apply lit_value_false]. Qed.

Lemma lit_value_assuming v known l :
  v 0 = false -> lit_value v known = true -> lit_value v (assuming known l) = lit_value v l.
Proof.
  intros Zero Known. unfold assuming. destruct (node l =? node known) eqn:Same; [|reflexivity].
  rewrite lit_value_of_bool by exact Zero. destruct (l =? known) eqn:Equal.
  - now apply eqb_correct in Equal as ->.
  - apply eqb_correct, same_node in Same as [->| ->]; [now rewrite eqb_refl in Equal|].
    now rewrite lit_value_neg, Known.
Qed.

Lemma is_input_map rename x : is_input (map_gate rename x) = is_input x.
Proof. now destruct x. Qed.

(** A gate's value depends only on those of its operands. *)
Lemma gate_value_map v v' rename x :
  (forall l, In l (operands x) -> lit_value v' (rename l) = lit_value v l) ->
  gate_value v' (map_gate rename x) = gate_value v x.
Proof. intros Same. destruct x; cbn in *; now rewrite ?Same by auto. Qed.

Lemma gate_value_ext v v' x :
  (forall l, In l (operands x) -> v' (node l) = v (node l)) -> gate_value v' x = gate_value v x.
Proof. intros Same. destruct x; cbn in *; unfold lit_value; now rewrite ?Same by auto. Qed.
