(** What it is for a law to be proved, and the tactics that turn one into plain arithmetic. *)

From Coq Require Export Lia.
From Glassbox Require Export Spec Values Numbers Meaning.
From Glassbox Require Import LawTable.
Local Open Scope Z_scope.

Definition is_law (read : option statement) : Prop :=
  match read with
  | Some s => forall p w, valid p w s
  | None => False
  end.

Definition law_named (label : string) : option statement :=
  match assoc label named_laws with
  | Some read => read
  | None => None
  end.

(** Each law is an instance of this class, so that Laws.v can find its proof by its name. *)
Class proved (label : string) : Prop := law_is_valid : is_law (law_named label).

Lemma truth_if (test : bool) a b : truth (if test then a else b) = if test then truth a else truth b.
Proof. now destruct test. Qed.

Lemma integer_if (test : bool) a b : (if test then Integer a else Integer b) = Integer (if test then a else b).
Proof. now destruct test. Qed.

Lemma boolean_if (test : bool) a b : (if test then Boolean a else Boolean b) = Boolean (if test then a else b).
Proof. now destruct test. Qed.

Lemma integerp_true x : integerp x = true -> exists z, x = Integer z.
Proof. destruct x; try discriminate. eauto. Qed.

(** Leaves [forall x ..., hypothesis -> conclusion] over values, with the variables in order of first appearance. *)
Ltac open_law :=
  unfold proved;
  match goal with |- is_law ?read => let s := eval vm_compute in read in change (is_law s) end;
  intros ?p ?w; apply valid_by_meaning; [reflexivity|reflexivity|];
  cbv [for_all_values variables hypothesis conclusion length meaning map primitive_value nth
       N.to_nat Pos.to_nat Pos.iter_op Nat.add];
  clear.

(** Brings operations on integers down to [Z], and choices inside [Integer] and [Boolean]. *)
Ltac simplify :=
  repeat (cbn [truth ifix integerp rationalp numberp equal];
    match goal with
    | |- context [add (Integer ?a) (Integer ?b)] => rewrite (add_integers a b)
    | |- context [negate (Integer ?a)] => rewrite (negate_integer a)
    | |- context [multiply (Integer ?a) (Integer ?b)] => rewrite (multiply_integers a b)
    | |- context [less (Integer ?a) (Integer ?b)] => rewrite (less_integers a b)
    | |- context [floor (Integer ?a) (Integer ?b)] => rewrite (floor_integers a b)
    | |- context [modulo (Integer ?a) (Integer ?b)] => rewrite (modulo_integers a b)
    | |- context [if ?test then Integer ?a else Integer ?b] => rewrite (integer_if test a b)
    | |- context [if ?test then Boolean ?a else Boolean ?b] => rewrite (boolean_if test a b)
    | |- context [truth (if ?test then ?a else ?b)] => rewrite (truth_if test a b)
    end);
  cbn [truth ifix integerp rationalp numberp equal].

Lemma suppose_both (a b : bool) (P : Prop) : (a = true -> b = true -> P) -> (if a then b else false) = true -> P.
Proof. destruct a; auto; discriminate. Qed.

Lemma suppose_not (a : bool) (P : Prop) : (a = false -> P) -> (if a then false else true) = true -> P.
Proof. destruct a; auto; discriminate. Qed.

(** Takes the conjuncts of the hypothesis in turn. A variable that is an integer becomes one of [Z], of the same name,
    and one that has an equation is replaced. *)
Ltac suppose :=
  repeat (simplify;
    lazymatch goal with
    | |- true = true -> _ => intros _
    | |- (if _ then false else true) = true -> _ => refine (suppose_not _ _ _)
    | |- (if _ then _ else false) = true -> _ => refine (suppose_both _ _ _ _)
    | |- integerp ?x = true -> _ =>
        let z := fresh in let H := fresh in intros H; apply integerp_true in H as [z ->]; rename z into x
    | |- equal _ _ = true -> _ => let H := fresh in intros H%equal_eq; subst
    | |- (_ <? _) = true -> _ => intros ?%Z.ltb_lt
    | |- (_ <? _) = false -> _ => intros ?%Z.ltb_ge
    | |- (_ =? _) = true -> _ => intros ?%Z.eqb_eq; subst
    | |- (_ =? _) = false -> _ => intros ?%Z.eqb_neq
    | |- _ -> _ => intro
    end);
  simplify.

(** Starts the proof of a law, and names its variables. A conclusion that is an equation becomes one of Coq's. *)
Tactic Notation "law" simple_intropattern_list(names) :=
  open_law; intros names; suppose;
  try lazymatch goal with
      | |- equal _ _ = true => apply equal_eq
      | |- (_ =? _) = true => apply Z.eqb_eq
      | |- Bool.eqb _ _ = true => apply eqb_true_iff
      end.

(** A case for each outcome of each comparison of integers, the innermost first. *)
Ltac compare_cases :=
  repeat match goal with
         | |- context [?a <? ?b] => no_choice a; no_choice b; destruct (Z.ltb_spec a b)
         | |- context [?a <=? ?b] => no_choice a; no_choice b; destruct (Z.leb_spec a b)
         | |- context [?a =? ?b] => no_choice a; no_choice b; destruct (Z.eqb_spec a b)
         end
with no_choice a := lazymatch a with context [if _ then _ else _] => fail | _ => idtac end.

Ltac arithmetic := compare_cases; try reflexivity; Z.div_mod_to_equations; (lia || nia).
