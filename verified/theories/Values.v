(** Equality of values and callees, and first facts about evaluation. *)

From Coq Require Import QArith Qcanon Eqdep_dec Lia.
From Glassbox Require Import Spec.
Local Open Scope Z_scope.

(** ** Equality *)

Lemma same_number_eq a b : same_number a b = true <-> a = b.
Proof.
  unfold same_number. rewrite andb_true_iff, Z.eqb_eq, Pos.eqb_eq. split.
  - intros [Hnum Hden]. apply Qc_is_canon. unfold Qeq. now rewrite Hnum, Hden.
  - now intros ->.
Qed.

Lemma same_symbol_eq a b : same_symbol a b = true <-> a = b.
Proof.
  unfold same_symbol. rewrite andb_true_iff, !String.eqb_eq.
  destruct a, b; cbn. intuition congruence.
Qed.

Lemma fractional_eq a b H c d H' : a = c -> b = d -> Fractional a b H = Fractional c d H'.
Proof. intros -> ->. f_equal. apply UIP_dec, bool_dec. Qed.

Lemma equal_eq x y : equal x y = true <-> x = y.
Proof.
  revert y. induction x as [| | | | | |a IHa d IHd|]; intros []; cbn [equal]; try (split; discriminate).
  - rewrite eqb_true_iff. split; congruence.
  - rewrite Z.eqb_eq. split; congruence.
  - rewrite andb_true_iff, !same_number_eq. split.
    + intros []. now apply fractional_eq.
    + now intros [= -> ->].
  - rewrite Ascii.eqb_eq. split; congruence.
  - rewrite String.eqb_eq. split; congruence.
  - rewrite same_symbol_eq. split; congruence.
  - rewrite andb_true_iff, IHa, IHd. intuition congruence.
  - rewrite N.eqb_eq. split; congruence.
Qed.

Lemma equal_spec x y : reflect (x = y) (equal x y).
Proof. apply iff_reflect. symmetry. apply equal_eq. Qed.

Lemma equal_refl x : equal x x = true.
Proof. now apply equal_eq. Qed.

Fixpoint same_values (xs ys : list value) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => equal x y && same_values xs ys
  | _, _ => false
  end.

Lemma same_values_eq xs ys : same_values xs ys = true <-> xs = ys.
Proof.
  revert ys. induction xs as [|x xs IH]; intros [|y ys]; cbn; try easy.
  rewrite andb_true_iff, equal_eq, IH. intuition congruence.
Qed.

(** [N.eqb] is extracted to a loop over bits, and [Z.eqb] is not. *)
Definition same_N (a b : N) : bool := Z.of_N a =? Z.of_N b.

Lemma same_N_eq a b : same_N a b = true <-> a = b.
Proof. unfold same_N. rewrite Z.eqb_eq. lia. Qed.

Definition same_function (f g : function) : bool := same_N (position f) (position g) && same_N (clique f) (clique g).

Lemma same_function_eq f g : same_function f g = true <-> f = g.
Proof.
  unfold same_function. rewrite andb_true_iff, !same_N_eq.
  destruct f, g; cbn. intuition congruence.
Qed.

Definition primitive_eq_dec (a b : primitive) : {a = b} + {a <> b}.
Proof. decide equality. Defined.

Definition same_callee (a b : callee) : bool :=
  match a, b with
  | Prim a, Prim b => if primitive_eq_dec a b then true else false
  | Fun f, Fun g => same_function f g
  | _, _ => false
  end.

Lemma same_callee_eq a b : same_callee a b = true <-> a = b.
Proof.
  destruct a as [a|f], b as [b|g]; cbn; try easy.
  - destruct (primitive_eq_dec a b); split; congruence.
  - rewrite same_function_eq. split; congruence.
Qed.

(** ** Primitives *)

Definition arity (p : primitive) : nat :=
  match p with
  | EQUAL | CONS | ADD | MULTIPLY | LESS | COMPLEX | COERCE | INTERN | BAD_ATOM_ORDER
  | LOGAND | LOGIOR | LOGXOR | ASH | LOGBITP | FLOOR | MOD | EXPT | STUB => 2
  | _ => 1
  end.

(** Whether its value is the same in all worlds. *)
Definition is_total (p : primitive) : bool :=
  match p with INTERN | BAD_ATOM_ORDER | STUB => false | _ => true end.

Definition is_predicate (p : primitive) : bool :=
  match p with
  | EQUAL | LESS | LOGBITP
  | CONSP | INTEGERP | RATIONALP | COMPLEX_RATIONALP | NUMBERP | CHARACTERP | STRINGP | SYMBOLP => true
  | _ => false
  end.

Lemma predicate_is_boolean w p xs : is_predicate p = true -> exists b, primitive_value w p xs = Boolean b.
Proof. destruct p; try discriminate; intros _; eexists; reflexivity. Qed.

(** A world that fits some packages fits fewer. *)
Lemma fits_fewer w listed fewer :
  (forall package imports, assoc package fewer = Some imports -> assoc package listed = Some imports) ->
  fits w listed -> fits w fewer.
Proof.
  intros Hfewer Hfits package text known H. apply Hfits. unfold known_symbol in *.
  destruct (among package built_in_packages); [exact H|].
  destruct (assoc package fewer) as [imports|] eqn:E; [|discriminate].
  now rewrite (Hfewer _ _ E).
Qed.

(** ** Induction on terms *)

Section TermInduction.
  Variable P : term -> Prop.
  Hypothesis quote : forall v, P (Quote v).
  Hypothesis var : forall slot, P (Var slot).
  Hypothesis choice : forall test yes no, P test -> P yes -> P no -> P (If test yes no).
  Hypothesis bind : forall variable bound inner, P bound -> P inner -> P (Bind variable bound inner).
  Hypothesis call : forall operator arguments, Forall P arguments -> P (Call operator arguments).

  Fixpoint term_induction (t : term) : P t :=
    match t with
    | Quote v => quote v
    | Var slot => var slot
    | If test yes no => choice _ _ _ (term_induction test) (term_induction yes) (term_induction no)
    | Bind variable bound inner => bind variable _ _ (term_induction bound) (term_induction inner)
    | Call operator arguments =>
        call operator _ (list_ind _ (Forall_nil P) (fun t _ => Forall_cons t (term_induction t)) arguments)
    end.
End TermInduction.

(** ** A term has at most one value *)

Section Determinism.
  Variables (p : program) (w : world).

  Lemma evaluates_unique : forall values t v, evaluates p w values t v -> forall u, evaluates p w values t u -> v = u.
  Proof using.
    fix IH 4.
    intros _ _ _ [values v|values slot v Hv|values test yes no outcome v Htest Hbranch
                 |values variable bound inner x v Hbound Hinner|values operator arguments xs v Hxs Hcall] u Hu.
    - now inversion Hu.
    - inversion Hu. congruence.
    - inversion Hu as [| |? ? ? ? ? ? Htest' Hbranch'| |]; subst.
      rewrite <- (IH _ _ _ Htest _ Htest') in Hbranch'. exact (IH _ _ _ Hbranch _ Hbranch').
    - inversion Hu as [| | |? ? ? ? ? ? Hbound' Hinner'|]; subst.
      rewrite <- (IH _ _ _ Hbound _ Hbound') in Hinner'. exact (IH _ _ _ Hinner _ Hinner').
    - inversion Hu as [| | | |? ? ? ys ? Hys Hcall']; subst.
      assert (xs = ys) as <-.
      { clear Hu Hcall Hcall'. revert ys Hys.
        induction Hxs as [|t x ts xs Hx _ IHxs]; intros ys Hys; inversion Hys; subst; [reflexivity|].
        f_equal; [now apply (IH _ _ _ Hx)|now apply IHxs]. }
      clear Hxs Hys Hu. destruct Hcall as [|f d xs v Hd Hbody]; inversion Hcall'; subst; [reflexivity|].
      apply (IH _ _ _ Hbody). congruence.
  Qed.

  Lemma returns_unique operator xs v u : returns p w operator xs v -> returns p w operator xs u -> v = u.
  Proof using.
    intros [|f d ? ? Hd Hbody] Hu; inversion Hu; subst; [reflexivity|].
    apply (evaluates_unique _ _ _ Hbody). congruence.
  Qed.
End Determinism.
