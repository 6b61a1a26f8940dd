(** Binary decision diagrams (BDDs), and the laws that settle an operation on them without a look at their children.

    Soundness needs neither an order of the variables nor that equal functions have one diagram. It is proved for one
    assignment at a time, and needs only that two diagrams with the same name have the same value. *)

From Coq Require Import Bool Uint63.
From Glassbox Require Import Gate.
Local Open Scope uint63_scope.

(** A diagram's name is a literal. If that is negated, so is the function. *)
Inductive bdd :=
| Zero
| One
| Branch (name : lit) (level : int) (low high : bdd).

Definition name (f : bdd) : lit := match f with Zero => 0 | One => 1 | Branch name _ _ _ => name end.

(** The constants lie below every variable. *)
Definition level (f : bdd) : int := match f with Branch _ level _ _ => level | _ => 0xffffffffff end.

Definition complement (f : bdd) : bdd :=
  match f with
  | Zero => One
  | One => Zero
  | Branch name level low high => Branch (neg name) level low high
  end.

Definition complement_if (negate : bool) (f : bdd) : bdd := if negate then complement f else f.
Definition is_complemented (f : bdd) : bool := is_negated (name f).
Definition are_same (f g : bdd) : bool := name f =? name g.
Definition are_opposite (f g : bdd) : bool := name f =? neg (name g).

(** The function with the variable at level [top] set to [side]. *)
Definition cofactor (top : int) (side : bool) (f : bdd) : bdd :=
  match f with
  | Branch name level low high =>
      if level =? top then complement_if (is_negated name) (if side then high else low) else f
  | _ => f
  end.

(** * Operations *)

Inductive operation := Parity | Majority | Choice | Constrain.

(** Whether the result is right. [Constrain] gives the first operand wherever the second holds. *)
Definition computes (op : operation) (a b c result : bool) : bool :=
  match op with
  | Parity => Bool.eqb result (xorb (xorb a b) c)
  | Majority => Bool.eqb result (majority a b c)
  | Choice => Bool.eqb result (if a then b else c)
  | Constrain => implb b (Bool.eqb result a)
  end.

(** The result of an operation, or a standard form of it whose result may have to be negated. *)
Inductive plan :=
| Settled (result : bdd)
| Expand (op : operation) (a b c : bdd) (negate : bool).

Definition sorted (a b c : bdd) : bdd * bdd * bdd :=
  if name a <=? name b then
    if name b <=? name c then (a, b, c) else if name a <=? name c then (a, c, b) else (c, a, b)
  else
    if name a <=? name c then (b, a, c) else if name b <=? name c then (b, c, a) else (c, b, a).

(** Negations move to the result, and equal operands cancel. *)
Definition plan_parity (a b c : bdd) : plan :=
  let sign_a := is_complemented a in
  let sign_b := is_complemented b in
  let sign_c := is_complemented c in
  let negate := xorb (xorb sign_a sign_b) sign_c in
  let '(x, y, z) := sorted (complement_if sign_a a) (complement_if sign_b b) (complement_if sign_c c) in
  if are_same x y then Settled (complement_if negate z)
  else if are_same y z then Settled (complement_if negate x)
  else Expand Parity x y z negate.

(** Two equal operands decide, and two opposite ones leave it to the third. Negating all three negates the result. *)
Definition plan_majority (a b c : bdd) : plan :=
  let '(x, y, z) := sorted a b c in
  if are_same x y then Settled y
  else if are_same y z then Settled y
  else if are_opposite x y then Settled z
  else if are_opposite y z then Settled x
  else if is_complemented x then Expand Majority (complement x) (complement y) (complement z) true
  else Expand Majority x y z false.

(** With a constant branch, it is an AND or an OR. Negating both branches negates the result. *)
Definition plan_branches (test yes no : bdd) : plan :=
  if are_same test Zero then Settled no
  else if are_same yes no then Settled no
  else if are_same yes Zero then plan_majority Zero (complement test) no
  else if are_same yes One then plan_majority One test no
  else if are_same no Zero then plan_majority Zero test yes
  else if are_same no One then plan_majority One (complement test) yes
  else if is_complemented yes then Expand Choice test (complement yes) (complement no) true
  else Expand Choice test yes no false.

(** The function, where [test] is known to have the value of the constant [known]. *)
Definition given (test known f : bdd) : bdd :=
  if are_same f test then known else if are_opposite f test then complement known else f.

(** A branch may assume the test. *)
Definition plan_choice (test yes no : bdd) : plan :=
  if is_complemented test
  then plan_branches (complement test) (given test Zero no) (given test One yes)
  else plan_branches test (given test One yes) (given test Zero no).

Definition plan_constrain (f care : bdd) : plan :=
  match f, care with
  | Branch _ _ _ _, Branch _ _ _ _ => Expand Constrain f care care false
  | _, _ => Settled f
  end.

Definition make_plan (op : operation) (a b c : bdd) : plan :=
  match op with
  | Parity => plan_parity a b c
  | Majority => plan_majority a b c
  | Choice => plan_choice a b c
  | Constrain => plan_constrain a b
  end.

(** * Values *)

(** Which value each name stands for. *)
Definition legend := lit -> bool -> Prop.

Record is_coherent (K : legend) : Prop := {
  legend_zero : K 0 false;
  legend_neg : forall l truth, K l truth -> K (neg l) (negb truth);
  legend_unique : forall l truth truth', K l truth -> K l truth' -> truth = truth';
}.

Section Values.
  (** The value of the variable at each level. *)
  Variable variable : int -> bool.

  Fixpoint bdd_value (f : bdd) : bool :=
    match f with
    | Zero => false
    | One => true
    | Branch name level low high => xorb (if variable level then bdd_value high else bdd_value low) (is_negated name)
    end.

  Lemma complement_value f : bdd_value (complement f) = negb (bdd_value f).
  Proof using.
    destruct f; cbn [complement bdd_value]; [easy | easy |]. rewrite is_negated_neg. symmetry. apply negb_xorb_r.
  Qed.

  Lemma complement_if_value negate f : bdd_value (complement_if negate f) = xorb (bdd_value f) negate.
  Proof using. destruct negate; cbn; now rewrite ?complement_value, ?xorb_true_r, ?xorb_false_r. Qed.

  Lemma cofactor_value top f : bdd_value (cofactor top (variable top) f) = bdd_value f.
  Proof using.
    destruct f as [| |name level low high]; try reflexivity. cbn [cofactor].
    destruct (level =? top) eqn:Top; [apply eqb_correct in Top as -> | reflexivity].
    rewrite complement_if_value. cbn. now destruct (variable top).
  Qed.

  (** The legend has the diagram and all its parts. *)
  Fixpoint is_named (K : legend) (f : bdd) : Prop :=
    match f with
    | Branch name _ low high => K name (bdd_value f) /\ is_named K low /\ is_named K high
    | _ => True
    end.

  Lemma named_in_larger (K K' : legend) f :
    (forall l truth, K l truth -> K' l truth) -> is_named K f -> is_named K' f.
  Proof using. intros Larger. induction f; cbn; intuition. Qed.

  Variable K : legend.
  Hypothesis Coherent : is_coherent K.

  Lemma name_value f : is_named K f -> K (name f) (bdd_value f).
  Proof using Coherent.
    destruct f; [intros _; apply Coherent | intros _ | now intros []].
    apply (legend_neg _ Coherent 0 false), Coherent.
  Qed.

  Lemma complement_named f : is_named K f -> is_named K (complement f).
  Proof using Coherent.
    destruct f; try easy. intros [Name Children]. split; [|exact Children].
    apply (legend_neg _ Coherent) in Name. now rewrite <- complement_value in Name.
  Qed.

  Lemma complement_if_named negate f : is_named K f -> is_named K (complement_if negate f).
  Proof using Coherent. destruct negate; cbn; auto using complement_named. Qed.

  Lemma cofactor_named top side f : is_named K f -> is_named K (cofactor top side f).
  Proof using Coherent.
    destruct f as [| |name level low high]; try easy. cbn [cofactor]. destruct (level =? top); [|easy].
    intros (_ & Low & High). apply complement_if_named. now destruct side.
  Qed.

  Lemma same_value f g : are_same f g = true -> is_named K f -> is_named K g -> bdd_value f = bdd_value g.
  Proof using Coherent.
    intros Same%eqb_correct F%name_value G%name_value. rewrite Same in F. eapply Coherent; eassumption.
  Qed.

  Lemma opposite_value f g :
    are_opposite f g = true -> is_named K f -> is_named K g -> bdd_value f = negb (bdd_value g).
  Proof using Coherent.
    intros Same%eqb_correct F%name_value G%name_value%(legend_neg _ Coherent). rewrite Same in F.
    eapply Coherent; eassumption.
  Qed.

  (** Whatever the plan gives will pass the test. *)
  Definition leads_to (is_right : bool -> bool) (p : plan) : Prop :=
    match p with
    | Settled f => is_named K f /\ is_right (bdd_value f) = true
    | Expand op a b c negate =>
        (is_named K a /\ is_named K b /\ is_named K c) /\
        forall result, computes op (bdd_value a) (bdd_value b) (bdd_value c) result = true ->
          is_right (xorb result negate) = true
    end.

  Lemma leads_to_weaker (is_right is_right' : bool -> bool) p :
    leads_to is_right p -> (forall result, is_right result = true -> is_right' result = true) -> leads_to is_right' p.
  Proof using. destruct p; cbn; intuition. Qed.

  Local Ltac named := solve [auto using complement_named, complement_if_named | exact I].

  (** Takes the branches of a rule in turn, and notes what each test says of the values. *)
  Local Ltac branches :=
    repeat match goal with
    | |- context [if are_same ?f ?g then _ else _] =>
        let Test := fresh in destruct (are_same f g) eqn:Test; [apply same_value in Test; [|named..] | clear Test]
    | |- context [if are_opposite ?f ?g then _ else _] =>
        let Test := fresh in
        destruct (are_opposite f g) eqn:Test; [apply opposite_value in Test; [|named..] | clear Test]
    | |- context [if is_complemented ?f then _ else _] => destruct (is_complemented f)
    end.

  Local Ltac truth_table :=
    rewrite ?complement_if_value, ?complement_value in *; cbn [bdd_value] in *;
    repeat match goal with
    | |- context [bdd_value ?f] => destruct (bdd_value f)
    | _ : context [bdd_value ?f] |- _ => destruct (bdd_value f)
    end; try discriminate; try reflexivity; now intros [].

  Local Ltac rule := split; [repeat split; named | truth_table].

  Lemma sorted_cases a b c (P : bdd * bdd * bdd -> Prop) :
    P (a, b, c) -> P (a, c, b) -> P (b, a, c) -> P (b, c, a) -> P (c, a, b) -> P (c, b, a) -> P (sorted a b c).
  Proof using. unfold sorted. now destruct (name a <=? name b), (name b <=? name c), (name a <=? name c). Qed.

  Definition is_planned (op : operation) (a b c : bdd) (p : plan) : Prop :=
    is_named K a -> is_named K b -> is_named K c ->
    leads_to (computes op (bdd_value a) (bdd_value b) (bdd_value c)) p.

  Lemma plan_parity_sound a b c : is_planned Parity a b c (plan_parity a b c).
  Proof using Coherent.
    intros A B C. unfold plan_parity. generalize (is_complemented a), (is_complemented b), (is_complemented c).
    intros sign_a sign_b sign_c. apply sorted_cases; branches; destruct sign_a, sign_b, sign_c; rule.
  Qed.

  Lemma plan_majority_sound a b c : is_planned Majority a b c (plan_majority a b c).
  Proof using Coherent. intros A B C. unfold plan_majority. apply sorted_cases; branches; rule. Qed.

  Lemma plan_branches_sound a b c : is_planned Choice a b c (plan_branches a b c).
  Proof using Coherent.
    intros A B C. unfold plan_branches. branches; try rule;
      (eapply leads_to_weaker; [apply plan_majority_sound; named | truth_table]).
  Qed.

  Lemma plan_choice_sound a b c : is_planned Choice a b c (plan_choice a b c).
  Proof using Coherent.
    intros A B C. unfold plan_choice, given. cbn [complement].
    branches; (eapply leads_to_weaker; [apply plan_branches_sound; named | truth_table]).
  Qed.

  Lemma make_plan_sound op a b c : is_planned op a b c (make_plan op a b c).
  Proof using Coherent.
    destruct op; [apply plan_parity_sound | apply plan_majority_sound | apply plan_choice_sound |].
    intros A B C. assert (Cases : plan_constrain a b = Settled a \/ plan_constrain a b = Expand Constrain a b b false)
      by (destruct a, b; auto).
    cbn [make_plan]. destruct Cases as [-> | ->]; rule.
  Qed.
End Values.
