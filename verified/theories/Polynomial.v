(** Polynomials with integer coefficients, whose variables are the numbers of objects.

    The order of terms makes equal polynomials equal lists. Only completeness needs that, so no proof speaks of it. *)

From Coq Require Import ZArith List Lia Bool Uint63 String.
From Glassbox Require Import Result Binary.
Import ListNotations.
Local Open Scope Z_scope.
Set Default Proof Using "Type".

(** A product of variables, in decreasing order, each as often as its power. The empty one is 1. *)
Definition monomial := list int.

(** Terms in increasing order of monomial, so the constant comes first. No coefficient is 0. *)
Definition polynomial := list (monomial * Z).

(** Multiplying two monomials by a third keeps this order. *)
Fixpoint compare_monomials (a b : monomial) : comparison :=
  match a, b with
  | [], [] => Eq
  | [], _ => Lt
  | _, [] => Gt
  | x :: a, y :: b => if (x =? y)%uint63 then compare_monomials a b else if (x <? y)%uint63 then Lt else Gt
  end.

Fixpoint multiply_monomials (a : monomial) : monomial -> monomial :=
  fix with_a (b : monomial) :=
    match a, b with
    | [], _ => b
    | _, [] => a
    | x :: a', y :: b' => if (x <? y)%uint63 then y :: with_a b' else x :: multiply_monomials a' b
    end.

Definition add_term (m : monomial) (coefficient : Z) (rest : polynomial) : polynomial :=
  if coefficient =? 0 then rest else (m, coefficient) :: rest.

Definition constant_polynomial (z : Z) : polynomial := add_term [] z [].

Definition variable_polynomial (x : int) : polynomial := [([x], 1)].

Fixpoint plus_polynomial (p : polynomial) : polynomial -> polynomial :=
  fix with_p (q : polynomial) :=
    match p, q with
    | [], _ => q
    | _, [] => p
    | (a, c) :: p', (b, d) :: q' =>
        match compare_monomials a b with
        | Lt => (a, c) :: plus_polynomial p' q
        | Eq => add_term a (c + d) (plus_polynomial p' q')
        | Gt => (b, d) :: with_p q'
        end
    end.

(** [factor * m * p]. *)
Definition times_term (m : monomial) (factor : Z) (p : polynomial) : polynomial :=
  fold_right (fun '(a, c) => add_term (multiply_monomials m a) (factor * c)) [] p.

Definition scale_polynomial : Z -> polynomial -> polynomial := times_term [].

(** It takes a pass over the product for each term of [p]. *)
Definition expand_product (p q : polynomial) : polynomial :=
  fold_right (fun '(m, factor) => plus_polynomial (times_term m factor q)) [] p.

Definition greatest (measure : monomial * Z -> Z) (p : polynomial) : Z :=
  fold_left (fun most term => Z.max most (measure term)) p 0.

Definition degree : polynomial -> Z := greatest (fun term => length_z (fst term)).

Definition coefficient_bits : polynomial -> Z := greatest (fun term => bit_length (snd term)).

Definition times_polynomial (p q : polynomial) : result polynomial :=
  if 65536 <? length_z p * length_z q then Limit "a product has too many terms"
  else if 256 <? degree p + degree q then Limit "a product has too high a degree"
  else if 2097152 <? coefficient_bits p + coefficient_bits q then Limit "a coefficient is too large"
  else if length_z p <? length_z q then Ok (expand_product p q)
  else Ok (expand_product q p).

(** The constant, and the other terms. *)
Definition split_constant (p : polynomial) : Z * polynomial :=
  match p with
  | ([], constant) :: others => (constant, others)
  | _ => (0, p)
  end.

Definition common_divisor (p : polynomial) : Z := fold_right (fun term => Z.gcd (snd term)) 0 p.

(** If [d] divides each coefficient but the constant [c], then [d*p + c >= 0] gives [p + floor(c/d) >= 0], because
    [p] is an integer. *)
Definition tightened (p : polynomial) : polynomial :=
  let (constant, others) := split_constant p in
  let divisor := common_divisor others in
  if 0 <? divisor then add_term [] (constant / divisor) (map (fun '(m, c) => (m, c / divisor)) others) else p.

Definition is_negative_constant (p : polynomial) : bool :=
  match p with
  | [([], constant)] => constant <? 0
  | _ => false
  end.

Section Value.
  Variable value_of : int -> Z.

  Definition monomial_value (m : monomial) : Z := fold_right (fun x rest => value_of x * rest) 1 m.

  Fixpoint polynomial_value (p : polynomial) : Z :=
    match p with
    | [] => 0
    | (m, coefficient) :: rest => coefficient * monomial_value m + polynomial_value rest
    end.

  Lemma compare_monomials_eq a : forall b, compare_monomials a b = Eq -> a = b.
  Proof.
    induction a as [|x a IH]; intros [|y b]; cbn [compare_monomials]; try congruence.
    destruct (x =? y)%uint63 eqn:Hsame; [|destruct (x <? y)%uint63; discriminate].
    apply eqb_correct in Hsame. intros Hrest%IH. congruence.
  Qed.

  Lemma multiply_monomials_value a : forall b,
    monomial_value (multiply_monomials a b) = monomial_value a * monomial_value b.
  Proof.
    unfold monomial_value. induction a as [|x a IHa]; intros b.
    - destruct b; cbn [multiply_monomials fold_right]; ring.
    - induction b as [|y b IHb]; cbn [multiply_monomials] in *; [cbn [fold_right]; ring|].
      destruct (x <? y)%uint63; cbn [fold_right]; rewrite ?IHb, ?IHa; cbn [fold_right]; ring.
  Qed.

  Lemma add_term_value m c rest : polynomial_value (add_term m c rest) = c * monomial_value m + polynomial_value rest.
  Proof. unfold add_term. destruct (Z.eqb_spec c 0) as [->|_]; reflexivity. Qed.

  Lemma constant_polynomial_value z : polynomial_value (constant_polynomial z) = z.
  Proof. unfold constant_polynomial. rewrite add_term_value. cbn. ring. Qed.

  Lemma variable_polynomial_value x : polynomial_value (variable_polynomial x) = value_of x.
  Proof. cbn [variable_polynomial polynomial_value monomial_value fold_right]. ring. Qed.

  Lemma plus_polynomial_value p : forall q,
    polynomial_value (plus_polynomial p q) = polynomial_value p + polynomial_value q.
  Proof.
    induction p as [|[a c] p IHp]; intros q; [now destruct q|].
    induction q as [|[b d] q IHq]; cbn [plus_polynomial] in *; [cbn [polynomial_value]; ring|].
    destruct (compare_monomials a b) eqn:Horder.
    - apply compare_monomials_eq in Horder as ->. rewrite add_term_value, IHp. cbn [polynomial_value]. ring.
    - cbn [polynomial_value]. rewrite IHp. cbn [polynomial_value]. ring.
    - cbn [polynomial_value]. rewrite IHq. cbn [polynomial_value]. ring.
  Qed.

  Lemma times_term_value m factor p :
    polynomial_value (times_term m factor p) = factor * monomial_value m * polynomial_value p.
  Proof.
    unfold times_term. induction p as [|[a c] p IH]; cbn [fold_right polynomial_value]; [ring|].
    rewrite add_term_value, multiply_monomials_value, IH. ring.
  Qed.

  Lemma scale_polynomial_value factor p : polynomial_value (scale_polynomial factor p) = factor * polynomial_value p.
  Proof. unfold scale_polynomial. rewrite times_term_value. cbn [monomial_value fold_right]. ring. Qed.

  Lemma expand_product_value p q : polynomial_value (expand_product p q) = polynomial_value p * polynomial_value q.
  Proof.
    unfold expand_product. induction p as [|[m factor] p IH]; cbn [fold_right polynomial_value]; [ring|].
    rewrite plus_polynomial_value, times_term_value, IH. ring.
  Qed.

  Lemma times_polynomial_value p q product :
    times_polynomial p q = Ok product -> polynomial_value product = polynomial_value p * polynomial_value q.
  Proof.
    unfold times_polynomial. repeat destruct (_ <? _); try discriminate.
    all: intros [= <-]; rewrite expand_product_value; ring.
  Qed.

  Lemma split_constant_value p :
    polynomial_value p = fst (split_constant p) + polynomial_value (snd (split_constant p)).
  Proof. destruct p as [|[[|] c] p]; cbn [split_constant fst snd polynomial_value monomial_value fold_right]; ring. Qed.

  Lemma divided_value divisor p : 0 < divisor -> (divisor | common_divisor p) ->
    polynomial_value p = divisor * polynomial_value (map (fun '(m, c) => (m, c / divisor)) p).
  Proof.
    intros Hpositive. induction p as [|[m c] p IH]; cbn [map polynomial_value common_divisor fold_right snd]; [lia|].
    intros [[factor ->] Hrest]%Z.gcd_divide_iff. rewrite (IH Hrest), Z.div_mul by lia. ring.
  Qed.

  Lemma tightened_value p : 0 <= polynomial_value p -> 0 <= polynomial_value (tightened p).
  Proof.
    unfold tightened. pose proof (split_constant_value p) as Hsplit.
    destruct (split_constant p) as [constant others]. cbn [fst snd] in Hsplit.
    destruct (Z.ltb_spec 0 (common_divisor others)) as [Hpositive|_]; [|trivial].
    rewrite Hsplit, (divided_value _ others Hpositive (Z.divide_refl _)), add_term_value.
    cbn [monomial_value fold_right]. rewrite Z.mul_1_r, (Z.mul_comm (common_divisor _)), <- Z.div_add by lia.
    intros. now apply Z.div_pos.
  Qed.

  Lemma negative_constant_value p : is_negative_constant p = true -> polynomial_value p < 0.
  Proof. destruct p as [|[[|] c] [|]]; cbn; lia. Qed.
End Value.
