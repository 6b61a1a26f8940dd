(** Algebra: no pair [(x, y)] of the [n] differs if the sum of [2 ^ i * (x - y)] is always 0 modulo [2 ^ n].

    Putting a gate's polynomial in place of its node does not change the sum's value. That is done to the latest node,
    again and again, and no term may be left. *)

From Coq Require Import Bool List ZArith Lia Uint63.
From Coq Require String.
From Glassbox Require Import Goal Subgoal.
From Glassbox Require Polynomial.
Import ListNotations String.StringSyntax.
Local Open Scope Z_scope.

(** * Products of nodes, each listed once, the latest first *)

Definition product := list int.

Fixpoint times_node (n : int) (factors : product) : product :=
  match factors with
  | [] => [n]
  | first :: others =>
      if (n <? first)%uint63 then first :: times_node n others else if (n =? first)%uint63 then factors else n :: factors
  end.

(** * Sums, as leftist heaps with the greatest product on top. Like terms are added when they get there. *)

Inductive sum := Zero | Terms (factors : product) (coefficient : Z) (rank size : int) (high low : sum).

Definition rank_of (s : sum) : int := match s with Zero => 0 | Terms _ _ rank _ _ _ => rank end%uint63.
Definition size_of (s : sum) : int := match s with Zero => 0 | Terms _ _ _ size _ _ => size end%uint63.

Definition on_top (factors : product) (coefficient : Z) (s t : sum) : sum :=
  let size := (size_of s + size_of t + 1)%uint63 in
  if (rank_of s <? rank_of t)%uint63 then Terms factors coefficient (rank_of s + 1) size t s
  else Terms factors coefficient (rank_of t + 1) size s t.

Fixpoint plus (s : sum) : sum -> sum :=
  fix plus_s (t : sum) : sum :=
    match s, t with
    | Zero, _ => t
    | _, Zero => s
    | Terms p a _ _ s_high s_low, Terms q b _ _ t_high t_low =>
        match Polynomial.compare_monomials p q with
        | Lt => on_top q b t_high (plus_s t_low)
        | _ => on_top p a s_high (plus s_low t)
        end
    end.

(** Adds a function of some literals, times a product, times a weight. For each literal's node [x] in turn,
    [f = f(0) + x * (f(1) - f(0))]. Node 0 is 0. *)
Fixpoint add_function (literals : list lit) (f : list bool -> Z) (factors : product) (weight : Z) (s : sum) : sum :=
  match literals with
  | [] => let times := f [] in if times =? 0 then s else plus (on_top factors (times * weight) Zero Zero) s
  | l :: others =>
      let at_zero values := f (is_negated l :: values) in
      let slope values := f (negb (is_negated l) :: values) - at_zero values in
      let s := add_function others at_zero factors weight s in
      if is_constant l then s else add_function others slope (times_node (node l) factors) weight s
  end.

(** What a gate computes from the values of its operands. *)
Definition gate_function (x : gate) (values : list bool) : Z :=
  Z.b2z match x, values with
        | AndGate _ _, [a; b] => a && b
        | XorGate _ _ _, [a; b; c] => xorb (xorb a b) c
        | MajorityGate _ _ _, [a; b; c] => majority a b c
        | IteGate _ _ _, [a; b; c] => if a then b else c
        | _, _ => false
        end.

Definition difference (values : list bool) : Z := match values with [x; y] => Z.b2z x - Z.b2z y | _ => 0 end.

Fixpoint add_pairs (pairs : list (lit * lit)) (weight : Z) (s : sum) : sum :=
  match pairs with
  | [] => s
  | (x, y) :: higher => add_pairs higher (2 * weight) (add_function [x; y] difference [] weight s)
  end.

(** * The check *)

Section Rewriting.
  Variables (g : graph) (modulus : Z) (max_terms : int).

  (** A term with no factor, or whose latest factor is an input, stays for good. *)
  Definition rewrite_term (factors : product) (coefficient : Z) (rest : sum) : turn sum (result unit) :=
    if coefficient =? 0 then Continue rest
    else
      match factors with
      | n :: others =>
          let x := gate_at g n in
          if (n <? node_count g)%uint63 && negb (is_input x)
          then Continue (add_function (operands x) (gate_function x) others coefficient rest)
          else Stop (Refused "the difference of two words does not come to 0")
      | [] => Stop (Refused "the difference of two words does not come to 0")
      end.

  Definition rewrite_latest (s : sum) : turn sum (result unit) :=
    match s with
    | Zero => Stop (Ok tt)
    | Terms p a _ size high low =>
        if (max_terms <? size)%uint63 then Stop (Limit "a polynomial is too large")
        else
          let rest := plus high low in
          match rest with
          | Terms q b rank size high low =>
              match Polynomial.compare_monomials p q with
              | Eq => Continue (Terms q (a + b) rank size high low)
              | _ => rewrite_term p (a mod modulus) rest
              end
          | Zero => rewrite_term p (a mod modulus) rest
          end
    end.
End Rewriting.

(** A term takes about 1,024 bits beside its coefficient, and the sum may take two gigabytes. *)
Definition check_algebra (G : goal) (pairs : list (lit * lit)) : result unit :=
  let count := count_list pairs in
  if (65536 <? count)%uint63 then Limit "two words are too long"
  else
    let modulus := Z.shiftl 1 (Z.of_nat (length pairs)) in
    let max_terms := ((1 << 34) / (count + 1024))%uint63 in
    match loop (rewrite_latest (goal_graph G) modulus max_terms) (add_pairs pairs 1 Zero) with
    | Some verdict => verdict
    | None => Limit "a polynomial is rewritten too often"
    end.

(** * Soundness *)

Section Values.
  Variables (v : valuation) (g : graph).
  Hypothesis Model : model v g.

  Definition product_value (factors : product) : Z := Z.b2z (forallb v factors).

  Fixpoint sum_value (s : sum) : Z :=
    match s with
    | Zero => 0
    | Terms factors coefficient _ _ high low => coefficient * product_value factors + sum_value high + sum_value low
    end.

  Lemma times_node_value n factors : product_value (times_node n factors) = Z.b2z (v n) * product_value factors.
  Proof using.
    unfold product_value. enough (forallb v (times_node n factors) = v n && forallb v factors) as ->.
    { now destruct (v n), forallb. }
    induction factors as [|first others IH]; [reflexivity|]. cbn [times_node].
    destruct (n <? first)%uint63; [|destruct (n =? first)%uint63 eqn:Same; [|reflexivity]]; cbn [forallb].
    - rewrite IH. now destruct (v n), (v first).
    - apply eqb_correct in Same as ->. now destruct (v first).
  Qed.

  Lemma on_top_value factors coefficient s t :
    sum_value (on_top factors coefficient s t) = coefficient * product_value factors + sum_value s + sum_value t.
  Proof using. unfold on_top. destruct (_ <? _)%uint63; cbn [sum_value]; ring. Qed.

  Lemma plus_value s : forall t, sum_value (plus s t) = sum_value s + sum_value t.
  Proof using.
    induction s as [|p a ? ? s_high _ s_low IHs]; [now intros []|].
    induction t as [|q b ? ? t_high _ t_low IHt]; [cbn; ring|].
    cbn [plus] in *. destruct Polynomial.compare_monomials; rewrite on_top_value, ?IHs, ?IHt; cbn [sum_value]; ring.
  Qed.

  Lemma add_function_value literals : forall f factors weight s,
    sum_value (add_function literals f factors weight s) =
    sum_value s + f (map (lit_value v) literals) * product_value factors * weight.
  Proof using Model.
    induction literals as [|l others IH]; intros f factors weight s; cbn [add_function map].
    - destruct (Z.eqb_spec (f []) 0) as [->|_]; [ring|]. rewrite plus_value, on_top_value. cbn [sum_value]. ring.
    - change (lit_value v l) with (xorb (v (node l)) (is_negated l)).
      destruct (is_constant l) eqn:Constant; rewrite !IH.
      + apply eqb_correct in Constant as ->. now rewrite (model_zero _ _ Model), xorb_false_l.
      + rewrite times_node_value. destruct (v (node l)), (is_negated l); cbn [Z.b2z xorb negb]; ring.
  Qed.

  Fixpoint word_difference (pairs : list (lit * lit)) : Z :=
    match pairs with
    | [] => 0
    | (x, y) :: higher => Z.b2z (lit_value v x) - Z.b2z (lit_value v y) + 2 * word_difference higher
    end.

  Lemma add_pairs_value pairs : forall weight s,
    sum_value (add_pairs pairs weight s) = sum_value s + weight * word_difference pairs.
  Proof using Model.
    induction pairs as [|[x y] higher IH]; intros weight s; cbn [add_pairs word_difference]; [ring|].
    rewrite IH, add_function_value. change (product_value []) with 1. cbn [map difference]. ring.
  Qed.

  (** If pair [i] were the first to differ, the sum would be an odd multiple of [2 ^ i]. *)
  Lemma words_agree pairs : (2 ^ Z.of_nat (length pairs) | word_difference pairs) -> agree v pairs = true.
  Proof using.
    induction pairs as [|[x y] higher IH]; [reflexivity|]. cbn [length word_difference].
    rewrite Nat2Z.inj_succ, Z.pow_succ_r by lia. intros [k Multiple]. apply andb_true_intro.
    assert (Lowest : lit_value v x = lit_value v y) by (destruct (lit_value v x), (lit_value v y); cbn [Z.b2z] in *; lia).
    rewrite Lowest in *. split; [apply eqb_reflx|]. apply IH. exists k. lia.
  Qed.

  Variable modulus : Z.

  (** A turn keeps the value of the sum, modulo the modulus. *)
  Definition keeps (value : Z) (next : turn sum (result unit)) : Prop :=
    match next with
    | Continue s => (modulus | value - sum_value s)
    | Stop verdict => verdict = Ok tt -> (modulus | value)
    end.

  Lemma rewrite_term_keeps value factors coefficient rest :
    (modulus | value - (coefficient * product_value factors + sum_value rest)) ->
    keeps value (rewrite_term g factors (coefficient mod modulus) rest).
  Proof using Model.
    intros [k Before]. unfold rewrite_term.
    assert (Reduced : (modulus | value - (coefficient mod modulus * product_value factors + sum_value rest))).
    { exists (k + coefficient / modulus * product_value factors).
      rewrite (Z_div_mod_eq_full coefficient modulus) in Before at 1. lia. }
    destruct (Z.eqb_spec (coefficient mod modulus) 0) as [Vanishes|_]; [now rewrite Vanishes in Reduced|].
    destruct factors as [|n others]; [easy|]. destruct (_ && _) eqn:Checks; [|easy].
    apply andb_prop in Checks as [Known Gate%negb_true_iff]. cbn [keeps]. rewrite add_function_value.
    replace (gate_function _ _) with (Z.b2z (v n))
      by (rewrite (model_gate _ _ Model n Known Gate); now destruct (gate_at g n)).
    destruct Reduced as [j Reduced]. exists j. unfold product_value in *. cbn [forallb] in Reduced.
    destruct (v n); cbn [andb Z.b2z] in *; lia.
  Qed.

  Lemma rewrite_latest_keeps max_terms value s :
    (modulus | value - sum_value s) -> keeps value (rewrite_latest g modulus max_terms s).
  Proof using Model.
    destruct s as [|p a ? size high low]; cbn [rewrite_latest sum_value]; [now rewrite Z.sub_0_r|].
    rewrite <- Z.add_assoc, <- plus_value. intros Before. destruct (_ <? _)%uint63; [easy|].
    apply rewrite_term_keeps in Before as Rewritten. destruct (plus high low) as [|q b]; [exact Rewritten|].
    destruct Polynomial.compare_monomials eqn:Like; try exact Rewritten.
    apply Polynomial.compare_monomials_eq in Like as ->.
    destruct Before as [k Before]. exists k. cbn [sum_value] in *. lia.
  Qed.
End Values.

Theorem check_algebra_sound G pairs : check_algebra G pairs = Ok tt -> forall v, meets v G -> agree v pairs = true.
Proof.
  unfold check_algebra. intros Checked v [Model _ _ _]. rewrite Z.shiftl_1_l in Checked.
  destruct (_ <? _)%uint63; [discriminate|]. destruct loop as [verdict|] eqn:Looped; [|discriminate].
  apply words_agree. set (modulus := 2 ^ _) in *. set (value := word_difference v pairs).
  refine (loop_sound _ (fun s => (modulus | value - sum_value v s)) (fun verdict => verdict = Ok tt -> (modulus | value))
            _ _ _ _ Looped Checked).
  - intros s. now apply rewrite_latest_keeps.
  - rewrite (add_pairs_value _ _ Model). exists 0. cbn [sum_value]. lia.
Qed.
