(** The terms that the checker executes on its own account, to learn where a rule's side condition holds. *)

From Coq Require Import Lia Wf_nat.
From Glassbox Require Import Spec Values Numbers LawReader Meaning.
Local Open Scope Z_scope.

Definition equal_question : term := Eval vm_compute in read_question "(equal x y)".
Definition less_question : term := Eval vm_compute in read_question "(< x y)".
Definition not_less_question : term := Eval vm_compute in read_question "(not (< x y))".
Definition integer_question : term := Eval vm_compute in read_question "(integerp x)".

(** Whether [y] is smaller than [x]: the car or the cdr of a cons, or an integer that is nearer to 0. *)
Definition smaller_question : term := Eval vm_compute in read_question
  "(if (consp x)
       (if (equal y (cdr x)) t (equal y (car x)))
     (and (integerp x)
          (integerp y)
          (if (< x 0)
              (and (< x y) (< y (- x)))
            (and (< y x) (< (- x) y)))))".

(** A step to a smaller value loses a cons, or lessens a magnitude. *)
Fixpoint magnitude (x : value) : nat :=
  match x with
  | Integer z => Z.abs_nat z
  | Cons a d => S (magnitude a + magnitude d)
  | _ => O
  end.

Definition smaller (y x : value) : Prop := (magnitude y < magnitude x)%nat.

Lemma smaller_well_founded : well_founded smaller.
Proof. apply well_founded_ltof. Qed.

Section Answers.
  Variables (p : program) (w : world).

  Lemma equal_answer x y v : evaluates p w [x; y] equal_question v -> v = Boolean (equal x y).
  Proof using. now rewrite plain_evaluates. Qed.

  Lemma less_answer x y v : evaluates p w [x; y] less_question v -> v = Boolean (less x y).
  Proof using. now rewrite plain_evaluates. Qed.

  Lemma not_less_answer x y v : evaluates p w [x; y] not_less_question v -> v = Boolean (negb (less x y)).
  Proof using.
    rewrite plain_evaluates by reflexivity. intros ->.
    cbv - [less]. now destruct (less x y).
  Qed.

  Lemma integer_answer x v : evaluates p w [x] integer_question v -> v = Boolean (integerp x).
  Proof using. now rewrite plain_evaluates. Qed.

  Lemma smaller_answer x y v : evaluates p w [x; y] smaller_question v -> v <> NIL -> smaller y x.
  Proof using.
    rewrite plain_evaluates by reflexivity. intros ->. unfold smaller.
    cbv - [less negate equal magnitude lt not]. destruct x as [|a| | | | |a d|]; try congruence.
    - destruct y as [|b| | | | | |]; try congruence.
      rewrite negate_integer, !less_integers. cbn [magnitude].
      destruct (a <? 0) eqn:?, (a <? b) eqn:?, (b <? - a) eqn:?, (b <? a) eqn:?, (- a <? b) eqn:?; congruence || lia.
    - cbn [magnitude]. destruct (equal_spec y d) as [->|_]; [lia|].
      destruct (equal_spec y a) as [->|_]; [lia|congruence].
  Qed.
End Answers.
