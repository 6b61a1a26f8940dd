(** The laws about lists, equality and types. *)

From Glassbox Require Import LawTactics.
Local Open Scope Z_scope.

(** A case for each type of a value. *)
Ltac by_type x := destruct x as [[|]| | | | | | |]; try discriminate; simplify; try reflexivity.

(** ** Lists and equality *)

#[export] Instance equal_of_conses : proved "equal-of-conses".
Proof. law x y. by_type x. by_type y. Qed.

#[export] Instance equal_commutes : proved "equal-commutes".
Proof. law x y. destruct (equal_spec x y), (equal_spec y x); congruence. Qed.

#[export] Instance equal_is_transitive : proved "equal-is-transitive".
Proof. now law x y z. Qed.

#[export] Instance len_by_cdr : proved "len-by-cdr".
Proof. law x. by_type x. unfold len. cbn [consp cdr elements length]. lia. Qed.

#[export] Instance cons_of_parts : proved "cons-of-parts".
Proof. law x. by_type x. Qed.

#[export] Instance car_of_atom : proved "car-of-atom".
Proof. law x. by_type x. Qed.

#[export] Instance cdr_of_atom : proved "cdr-of-atom".
Proof. law x. by_type x. Qed.

(** ** Arguments of one type *)

#[export] Instance types_are_disjoint : proved "types-are-disjoint".
Proof. law x. by_type x. cbn. now destruct (_ =? 0). Qed.

#[export] Instance char_code_of_other : proved "char-code-of-other".
Proof. law x. by_type x. Qed.

#[export] Instance symbol_name_of_other : proved "symbol-name-of-other".
Proof. law x. by_type x. Qed.

#[export] Instance symbol_package_name_of_other : proved "symbol-package-name-of-other".
Proof. law x. by_type x. Qed.

#[export] Instance coerce_of_number : proved "coerce-of-number".
Proof. now law x y. Qed.

#[export] Instance numerator_of_integer : proved "numerator-of-integer".
Proof. law x. cbn [rfix rationalp realpart]. now rewrite rational_of_this. Qed.

#[export] Instance denominator_of_integer : proved "denominator-of-integer".
Proof. law x. cbn [rfix rationalp realpart]. now rewrite rational_of_this. Qed.

#[export] Instance complex_rationalp_of_rational : proved "complex-rationalp-of-rational".
Proof. law x. unfold complex_rationalp. now destruct (rationalp x), (numberp x). Qed.

#[export] Instance code_char_by_range : proved "code-char-by-range".
Proof.
  law x. change 255 with (Z.ones 8). rewrite Z.land_ones by lia.
  destruct (Z.ltb_spec (-1) x), (Z.ltb_spec x 256); apply Ascii.eqb_eq; [now rewrite Z.mod_small by lia|..].
  all: unfold code_char at 1; arithmetic.
Qed.

(** ** Arguments that count as 0 *)

Lemma ifix_by_floor x : (if integerp x then floor x (Integer 1) else 0) = ifix x.
Proof. by_type x. apply Z.div_1_r. Qed.

#[export] Instance logand_of_fractions : proved "logand-of-fractions".
Proof. law x y. now rewrite !ifix_by_floor. Qed.

#[export] Instance logior_of_fractions : proved "logior-of-fractions".
Proof. law x y. now rewrite !ifix_by_floor. Qed.

#[export] Instance logxor_of_fractions : proved "logxor-of-fractions".
Proof. law x y. now rewrite !ifix_by_floor. Qed.

#[export] Instance ash_of_fractions : proved "ash-of-fractions".
Proof. law x y. now rewrite !ifix_by_floor. Qed.

#[export] Instance lognot_of_fraction : proved "lognot-of-fraction".
Proof. law x. now rewrite ifix_by_floor. Qed.

#[export] Instance logcount_of_fraction : proved "logcount-of-fraction".
Proof. law x. now rewrite ifix_by_floor. Qed.

#[export] Instance integer_length_of_fraction : proved "integer-length-of-fraction".
Proof. law x. now rewrite ifix_by_floor. Qed.

#[export] Instance expt_by_fraction : proved "expt-by-fraction".
Proof. law x y. now rewrite ifix_by_floor. Qed.

#[export] Instance lognot_by_negation : proved "lognot-by-negation".
Proof. law x. by_type x. unfold Z.lnot. arithmetic. Qed.

#[export] Instance logbitp_by_shift : proved "logbitp-by-shift".
Proof.
  law n x. unfold logbitp. rewrite Z.shiftl_opp_r, Z.shiftr_spec by lia. f_equal.
  by_type n. arithmetic.
Qed.

(** ** The types of results *)

Ltac type_of_number := unfold add, multiply, negate, complex; now destruct Sumbool.sumbool_of_bool.

#[export] Instance numberp_of_product : proved "acl2-numberp-of-product".
Proof. law x c. type_of_number. Qed.

#[export] Instance consp_of_product : proved "consp-of-product".
Proof. law x c. type_of_number. Qed.

#[export] Instance characterp_of_product : proved "characterp-of-product".
Proof. law x c. type_of_number. Qed.

#[export] Instance stringp_of_product : proved "stringp-of-product".
Proof. law x c. type_of_number. Qed.

#[export] Instance symbolp_of_product : proved "symbolp-of-product".
Proof. law x c. type_of_number. Qed.

#[export] Instance type_of_sum : proved "type-of-sum".
Proof. law x y. replace (numberp _) with true by type_of_number. by_type x. by_type y. Qed.

#[export] Instance type_of_product : proved "type-of-product".
Proof. law x y. replace (numberp _) with true by type_of_number. by_type x. by_type y. Qed.

#[export] Instance type_of_negation : proved "type-of-negation".
Proof. law x. replace (numberp _) with true by type_of_number. by_type x. Qed.

#[export] Instance type_of_len : proved "type-of-len".
Proof. law x. unfold len. arithmetic. Qed.

#[export] Instance type_of_logand : proved "type-of-logand".
Proof. now law x y. Qed.

#[export] Instance type_of_logior : proved "type-of-logior".
Proof. now law x y. Qed.

#[export] Instance type_of_logxor : proved "type-of-logxor".
Proof. now law x y. Qed.

#[export] Instance type_of_ash : proved "type-of-ash".
Proof. now law x y. Qed.
