(** The basis: the calls of primitives that become gates with no law. Each rule gives an object that has the call's
    value everywhere, or [None] if it does not apply. *)

From Coq Require Import Lia Uint63.
From Glassbox Require Export Objects.
From Glassbox Require Import Numbers.
From Glassbox Require Primitives.
Local Open Scope uint63_scope.
Set Default Proof Using "Type".

(** ** Arithmetic sees whatever is not a number as 0 *)

Definition is_arithmetic (p : primitive) : bool :=
  match p with
  | ADD | MULTIPLY | NEGATE | RECIPROCAL | LESS | FLOOR | MOD | EXPT
  | NUMERATOR | DENOMINATOR | COMPLEX | REALPART | IMAGPART | CODE_CHAR
  | LOGAND | LOGIOR | LOGXOR | LOGNOT | ASH | LOGBITP | LOGCOUNT | INTEGER_LENGTH => true
  | _ => false
  end.

Definition is_no_number (o : object) : bool :=
  match o with
  | Constant v => negb (numberp v)
  | Flag _ | Pair _ _ => true
  | _ => false
  end.

Definition fix_number (x : id) : action id :=
  let* o := look x in
  if is_no_number o then constant (Integer 0) else give x.

Definition fix_numbers (operator : callee) (arguments : list id) : action (list id) :=
  match operator with
  | Prim p => if is_arithmetic p then each fix_number arguments else give arguments
  | Fun _ => give arguments
  end.

(** ** The rules *)

Local Ltac word_builds lemma := intros v g result g' Made Model; exact (proj1 (lemma v _ _ _ _ _ Made Model)).

#[global] Instance word_add_builds x y : Builds (word_add x y).
Proof. word_builds word_add_sound. Qed.
#[global] Instance word_and_builds x y : Builds (word_and x y).
Proof. word_builds word_and_sound. Qed.
#[global] Instance word_or_builds x y : Builds (word_or x y).
Proof. word_builds word_or_sound. Qed.
#[global] Instance word_xor_builds x y : Builds (word_xor x y).
Proof. word_builds word_xor_sound. Qed.
#[global] Instance word_less_builds x y : Builds (word_less x y).
Proof. word_builds word_less_sound. Qed.
#[global] Instance word_equal_builds x y : Builds (word_equal x y).
Proof. word_builds word_equal_sound. Qed.
#[global] Instance word_negate_builds x : Builds (word_negate x).
Proof. intros v g. apply word_negate_sound. Qed.

Definition applies {X} (act : action X) : action (option X) := let* x := act in give (Some x).

Definition types_differ (a b : type) : bool :=
  match a, b with
  | BooleanType, BooleanType | IntegerType, IntegerType | ConsType, ConsType | OtherType, OtherType => false
  | _, _ => true
  end.

(** Where two objects are equal, if a rule tells. They are never both constants of [OtherType]. *)
Definition where_equal (x y : id) : action (option lit) :=
  if x =? y then give (Some lit_true) else
  let* a := look x in
  let* b := look y in
  match both literal_of a b with
  | Some (l, m) => let* differ := build (add_xor l m) in give (Some (neg differ))
  | None =>
      match both word_of a b, both type_of a b with
      | Some (m, n), _ => applies (build (word_equal m n))
      | None, Some (s, t) => give (if types_differ s t then Some lit_false else None)
      | None, None => give None
      end
  end.

(** The car and the cdr of a cons are its parts. Those of any other type are NIL. *)
Definition part (is_car : bool) (o : object) : action (option id) :=
  let? (first, second) := parts o else (if type_of o then applies (constant NIL) else give None) in
  give (Some (if is_car then first else second)).

(** A type test gives one answer on all Booleans, one on all integers and one on all conses. So a sample tells. *)
Definition type_test (test : value -> bool) (o : object) : action (option id) :=
  match o with
  | Flag _ => applies (constant (Boolean (test NIL)))
  | Bits _ => applies (constant (Boolean (test (Integer 0))))
  | Pair _ _ => applies (constant (Boolean (test (Cons NIL NIL))))
  | _ => give None
  end.

Definition on_word (o : object) (circuit : word -> action id) : action (option id) :=
  match word_of o with Some x => applies (circuit x) | None => give None end.

Definition on_words (a b : object) (circuit : word -> word -> action id) : action (option id) :=
  match both word_of a b with Some (x, y) => applies (circuit x y) | None => give None end.

Definition by_circuit (circuit : graph -> word * graph) {Building : Builds circuit} : action id :=
  let* x := build circuit in make_bits x.

(** A shift by a constant moves the bits up, or down if it is negative. *)
Definition shifted (x : word) (count : Z) : action id :=
  if (count <? 0)%Z then make_bits (word_shift_right x (- count))
  else if (Primitives.max_integer_bits <? count + length_z (bits x))%Z then lift (Limit "a number is too large")
  else make_bits (word_shift_left x count).

Definition unary_basis (p : primitive) (o : object) : action (option id) :=
  match p with
  | CAR => part true o
  | CDR => part false o
  | CONSP => type_test consp o
  | INTEGERP => type_test integerp o
  | RATIONALP => type_test rationalp o
  | COMPLEX_RATIONALP => type_test complex_rationalp o
  | NUMBERP => type_test numberp o
  | CHARACTERP => type_test characterp o
  | STRINGP => type_test stringp o
  | SYMBOLP => type_test symbolp o
  | NEGATE => on_word o (fun x => by_circuit (word_negate x))
  | LOGNOT => on_word o (fun x => make_bits (word_not x))
  | _ => give None
  end.

Definition integer_basis (p : primitive) (a b : object) : action (option id) :=
  match p with
  | ADD => on_words a b (fun x y => by_circuit (word_add x y))
  | LOGAND => on_words a b (fun x y => by_circuit (word_and x y))
  | LOGIOR => on_words a b (fun x y => by_circuit (word_or x y))
  | LOGXOR => on_words a b (fun x y => by_circuit (word_xor x y))
  | LESS => on_words a b (fun x y => let* l := build (word_less x y) in make_flag l)
  | ASH => match b with Constant (Integer count) => on_word a (fun x => shifted x count) | _ => give None end
  | LOGBITP =>
      match a with Constant (Integer index) => on_word b (fun x => make_flag (word_bit x index)) | _ => give None end
  | _ => give None
  end.

Definition binary_basis (p : primitive) (x y : id) : action (option id) :=
  match p with
  | CONS => applies (make_pair x y)
  | EQUAL => let? l := where_equal x y else give None in applies (make_flag l)
  | _ => let* a := look x in let* b := look y in integer_basis p a b
  end.

Definition basis (p : primitive) (arguments : list id) : action (option id) :=
  match arguments with
  | [x] => let* o := look x in unary_basis p o
  | [x; y] => binary_basis p x y
  | _ => give None
  end.

(** ** What they give *)

Definition same_as_number (x y : value) : Prop :=
  realpart x = realpart y /\ imagpart x = imagpart y /\ ifix x = ifix y /\ rfix x = rfix y.

Lemma arithmetic_sees_numbers w p xs ys :
  is_arithmetic p = true -> (forall i, same_as_number (nth i xs NIL) (nth i ys NIL)) ->
  primitive_value w p xs = primitive_value w p ys.
Proof.
  intros Arithmetic Same. destruct (Same 0%nat) as (R0 & I0 & Z0 & Q0), (Same 1%nat) as (R1 & I1 & Z1 & Q1).
  clear Same. unfold primitive_value.
  assert (Product : forall v, multiply v (nth 1 xs NIL) = multiply v (nth 1 ys NIL))
    by (intros; unfold multiply; congruence).
  assert (Floor : floor (nth 0 xs NIL) (nth 1 xs NIL) = floor (nth 0 ys NIL) (nth 1 ys NIL))
    by (unfold floor, multiply, reciprocal; now rewrite R0, I0, R1, I1).
  destruct p; try discriminate; unfold modulo; rewrite ?Floor, ?Product; try reflexivity; try congruence.
  all: unfold expt, add, negate, reciprocal, less; rewrite ?Z1; try destruct (_ <? _)%Z;
    unfold multiply; now rewrite ?R0, ?I0, ?R1, ?I1.
Qed.

Section Sound.
  Context {A : assignment}.

  Lemma fix_number_sound x : ensures (fix_number x) (fun y => same_as_number (value_of x) (value_of y)).
  Proof.
    step as o Means. destruct (is_no_number o) eqn:NoNumber; [|now apply give_sound].
    last step as y ->. destruct o as [[]| | | | | |]; try discriminate; now rewrite Means.
  Qed.

  Lemma fix_numbers_sound operator arguments :
    ensures (fix_numbers operator arguments)
      (fun fixed => forall v, call_returns operator fixed v -> call_returns operator arguments v).
  Proof.
    destruct operator as [p|]; cbn; [destruct (is_arithmetic p) eqn:Arithmetic|]; try now apply give_sound.
    last step as fixed Fixed by exact (each_sound _ _ arguments fix_number_sound).
    inversion 1; subst. rewrite <- (arithmetic_sees_numbers _ p (map value_of arguments)); [constructor|easy|].
    clear - Fixed. induction Fixed; intros [|i]; now cbn.
  Qed.

  Notation gives act v := (ensures act (if_any (fun x => value_of x = v))).

  Lemma applies_sound {X} (act : action X) P : ensures act P -> ensures (applies act) (if_any P).
  Proof. intros Act. step as x Holds. now apply give_sound. Qed.

  Lemma words_sound a b x y m n : means a x -> means b y -> both word_of a b = Some (m, n) ->
    exists i j, x = Integer i /\ y = Integer j /\ represents nodes m i /\ represents nodes n j.
  Proof.
    intros X Y [(i & ? & ?)%(word_of_sound _ _ _ X) (j & ? & ?)%(word_of_sound _ _ _ Y)]%both_some. now exists i, j.
  Qed.

  Lemma comparison_sound circuit f x y {Building : Builds (circuit x y)} i j :
    compares nodes circuit f -> represents nodes x i -> represents nodes y j ->
    ensures (build (circuit x y)) (fun l => is_set l = f i j).
  Proof.
    intros Compares X Y. apply build_sound. intros g l g' Made Model. now apply (Compares _ _ _ _ _ Made Model).
  Qed.

  Lemma where_equal_sound x y :
    ensures (where_equal x y) (if_any (fun l => is_set l = equal (value_of x) (value_of y))).
  Proof.
    unfold where_equal. if_same x y; [apply give_sound; cbn; now rewrite true_is_set, equal_refl|].
    step as a X. step as b Y. destruct (both literal_of a b) as [[l m]|] eqn:Literals.
    { apply both_some in Literals as [->%(literal_of_sound _ _ _ X) ->%(literal_of_sound _ _ _ Y)].
      step as differ Differ. apply give_sound. cbn.
      rewrite lit_value_neg, Differ. now destruct (is_set l), (is_set m). }
    destruct (both word_of a b) as [[m n]|] eqn:Words.
    { destruct (words_sound _ _ _ _ _ _ X Y Words) as (i & j & -> & -> & M & N).
      apply applies_sound, (comparison_sound word_equal Z.eqb); auto using word_equal_sound. }
    destruct (both type_of a b) as [[s t]|] eqn:Types; apply give_sound; [|exact I].
    apply both_some in Types as [<-%(type_of_sound _ _ _ X) <-%(type_of_sound _ _ _ Y)].
    destruct (value_of x), (value_of y); exact I || exact false_is_clear.
  Qed.

  Lemma part_sound is_car o v : means o v -> gives (part is_car o) (if is_car then car v else cdr v).
  Proof.
    intros Means. step as [[first second]|] Parts.
    - apply give_sound. subst v. now destruct is_car.
    - destruct (type_of o) as [t|] eqn:Typed; [|now apply give_sound].
      apply (type_of_sound _ _ _ Means) in Typed as <-.
      apply applies_sound. last step as x ->. now destruct is_car, v.
  Qed.

  Lemma type_test_sound test o v : means o v ->
    (forall b, test (Boolean b) = test NIL) -> (forall z, test (Integer z) = test (Integer 0)) ->
    (forall a d, test (Cons a d) = test (Cons NIL NIL)) ->
    gives (type_test test o) (Boolean (test v)).
  Proof.
    intros Means Booleans Integers Conses.
    destruct o; try (now apply give_sound); apply applies_sound; last step as x ->.
    - now rewrite Means, (Booleans (is_set _)).
    - destruct Means as (z & -> & _). now rewrite (Integers z).
    - now rewrite Means, (Conses (value_of _)).
  Qed.

  Lemma on_word_sound o v circuit (f : value -> value) : means o v ->
    (forall x i, represents nodes x i -> ensures (circuit x) (fun r => value_of r = f (Integer i))) ->
    gives (on_word o circuit) (f v).
  Proof.
    intros Means Circuit. unfold on_word. destruct (word_of o) as [x|] eqn:Word; [|now apply give_sound].
    apply (word_of_sound _ _ _ Means) in Word as (i & -> & X). now apply applies_sound, Circuit.
  Qed.

  Lemma on_words_sound a b u v circuit p : means a u -> means b v ->
    (forall x y i j, represents nodes x i -> represents nodes y j ->
       ensures (circuit x y) (fun r => value_of r = primitive_value the_world p [Integer i; Integer j])) ->
    gives (on_words a b circuit) (primitive_value the_world p [u; v]).
  Proof.
    intros U V Circuit. unfold on_words. destruct (both word_of a b) as [[x y]|] eqn:Words; [|now apply give_sound].
    destruct (words_sound _ _ _ _ _ _ U V Words) as (i & j & -> & -> & X & Y). now apply applies_sound, Circuit.
  Qed.

  Lemma by_circuit_sound circuit f x y {Building : Builds (circuit x y)} i j :
    computes nodes circuit f -> represents nodes x i -> represents nodes y j ->
    ensures (by_circuit (circuit x y)) (fun r => value_of r = Integer (f i j)).
  Proof.
    intros Computes X Y. eapply ensures_then; [|intros made Made; exact (make_bits_sound _ _ Made)].
    apply build_sound. intros g made g' Made Model. now apply (Computes _ _ _ _ _ Made Model).
  Qed.

  Lemma shifted_sound x i count :
    represents nodes x i -> ensures (shifted x count) (fun r => value_of r = Integer (Z.shiftl i count)).
  Proof.
    intros X. unfold shifted. destruct (Z.ltb_spec count 0).
    - apply make_bits_sound. rewrite <- Z.shiftr_opp_r. apply word_shift_right_sound; [apply node_zero|lia|exact X].
    - destruct (_ <? _)%Z; [apply limit_sound|]. apply make_bits_sound, word_shift_left_sound; auto using node_zero.
  Qed.

  Lemma unary_basis_sound p o v : means o v -> gives (unary_basis p o) (primitive_value the_world p [v]).
  Proof.
    intros Means. destruct p; cbn [unary_basis primitive_value nth];
      try (now apply give_sound); try now apply type_test_sound.
    - now apply (part_sound true).
    - now apply (part_sound false).
    - apply (on_word_sound _ _ _ negate Means). intros x i X. rewrite negate_integer.
      eapply ensures_then; [|intros made Made; exact (make_bits_sound _ _ Made)].
      apply build_sound. intros g made g' Made Model. now apply (word_negate_sound _ _ _ _ _ Made Model).
    - apply (on_word_sound _ _ _ (fun v => Integer (Z.lnot (ifix v))) Means). intros x i X.
      apply make_bits_sound, word_not_sound; auto using node_zero.
  Qed.

  Lemma integer_basis_sound p a b u v :
    means a u -> means b v -> gives (integer_basis p a b) (primitive_value the_world p [u; v]).
  Proof.
    intros U V. destruct p; cbn [integer_basis]; try (now apply give_sound);
      try (apply on_words_sound; [assumption..|]; intros x y i j X Y); cbn [primitive_value nth ifix].
    - rewrite add_integers. apply (by_circuit_sound word_add); auto using word_add_sound.
    - step as l Less by exact (comparison_sound word_less _ x y _ _ (word_less_sound _) X Y).
      rewrite less_integers, <- Less. apply make_flag_sound.
    - apply (by_circuit_sound word_and); auto using word_and_sound.
    - apply (by_circuit_sound word_or); auto using word_or_sound.
    - apply (by_circuit_sound word_xor); auto using word_xor_sound.
    - destruct b as [[|count| | | | | |]| | | | | |]; try now apply give_sound. rewrite V.
      apply (on_word_sound _ _ _ (fun u => Integer (Z.shiftl (ifix u) count)) U). intros x i. apply shifted_sound.
    - destruct a as [[|index| | | | | |]| | | | | |]; try now apply give_sound. rewrite U.
      apply (on_word_sound _ _ _ (fun v => Boolean (logbitp index (ifix v))) V). intros x i X.
      last step as r ->. now rewrite (word_bit_sound _ _ _ _ node_zero X).
  Qed.

  Lemma basis_sound p arguments : gives (basis p arguments) (primitive_value the_world p (map value_of arguments)).
  Proof.
    destruct arguments as [|x [|y [|]]]; try now apply give_sound.
    - step as o Means. now apply unary_basis_sound.
    - assert (Integers : gives (let* a := look x in let* b := look y in integer_basis p a b)
                           (primitive_value the_world p [value_of x; value_of y])).
      { step as a X. step as b Y. now apply integer_basis_sound. }
      destruct p; try exact Integers.
      + step as [l|] Equal by apply where_equal_sound; [|now apply give_sound].
        apply applies_sound. last step as r ->. now rewrite Equal.
      + apply applies_sound, make_pair_sound.
  Qed.
End Sound.

#[global] Hint Resolve fix_numbers_sound where_equal_sound basis_sound : actions.
