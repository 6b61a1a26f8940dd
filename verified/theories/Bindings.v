(** The bindings of variables: a stack whose items are found by their position from the bottom.

    Each item also points further down, as in Myers's stacks. So a push takes constant time, and a search takes
    logarithmic time, even under a hundred thousand lets. *)

From Coq Require Import NArith List Lia.
Import ListNotations.
Local Open Scope N_scope.

Inductive bindings (A : Type) :=
| Unbound
| Bound (count : N) (top : A) (below further : bindings A).
Arguments Unbound {A}.
Arguments Bound {A}.

Section Bindings.
  Context {A : Type}.

  Definition count_of (b : bindings A) : N := match b with Unbound => 0 | Bound count _ _ _ => count end.

  Definition further_of (b : bindings A) : bindings A := match b with Unbound => b | Bound _ _ _ further => further end.

  (** Two jumps of the same length become one. *)
  Definition bind (b : bindings A) (x : A) : bindings A :=
    let once := further_of b in
    let twice := further_of once in
    let further := match count_of b + count_of twice ?= count_of once + count_of once with Eq => twice | _ => b end in
    Bound (N.succ (count_of b)) x b further.

  Definition bindings_of (xs : list A) : bindings A := fold_left bind xs Unbound.

  Fixpoint binding (b : bindings A) (slot : N) : option A :=
    match b with
    | Unbound => None
    | Bound count top below further =>
        match N.succ slot ?= count with
        | Eq => Some top
        | Lt => if slot <? count_of further then binding further slot else binding below slot
        | Gt => None
        end
    end.

  (** [binds b xs]: the items of [b] are [xs], from the bottom up. *)
  Inductive binds : bindings A -> list A -> Prop :=
  | binds_nothing : binds Unbound []
  | binds_more below further xs ys x :
      binds below (xs ++ ys) -> binds further xs ->
      binds (Bound (N.succ (count_of below)) x below further) ((xs ++ ys) ++ [x]).

  Lemma binds_count b xs : binds b xs -> count_of b = N.of_nat (length xs).
  Proof using. induction 1; [reflexivity|]. rewrite app_length. cbn [count_of length]. lia. Qed.

  Lemma binds_further b xs : binds b xs -> exists ys zs, xs = ys ++ zs /\ binds (further_of b) ys.
  Proof using.
    intros [|below further ys zs x _ H].
    - exists [], []. split; constructor.
    - exists ys, (zs ++ [x]). now rewrite app_assoc.
  Qed.

  Lemma binds_bind b xs x : binds b xs -> binds (bind b x) (xs ++ [x]).
  Proof using.
    intros H. unfold bind.
    assert (near : binds (Bound (N.succ (count_of b)) x b b) (xs ++ [x])).
    { rewrite <- (app_nil_r xs). constructor; now rewrite ?app_nil_r. }
    destruct (_ ?= _); [clear near|exact near..].
    destruct (binds_further _ _ H) as (ys & zs & -> & Honce).
    destruct (binds_further _ _ Honce) as (us & vs & -> & Htwice).
    rewrite <- (app_assoc us) in *. now constructor.
  Qed.

  Lemma binds_bindings_of xs : binds (bindings_of xs) xs.
  Proof using.
    unfold bindings_of. induction xs using rev_ind; [constructor|].
    rewrite fold_left_app. now apply binds_bind.
  Qed.

  Lemma binds_binding b xs slot : binds b xs -> binding b slot = nth_error xs (N.to_nat slot).
  Proof using.
    induction 1 as [|below further xs ys x Hbelow IHbelow Hfurther IHfurther]; cbn [binding].
    - now destruct (N.to_nat slot).
    - apply binds_count in Hbelow, Hfurther.
      destruct (N.compare_spec (N.succ slot) (N.succ (count_of below))).
      + rewrite nth_error_app2 by lia. now replace (_ - _)%nat with 0%nat by lia.
      + rewrite nth_error_app1 by lia.
        destruct (N.ltb_spec slot (count_of further)); [|exact IHbelow].
        now rewrite nth_error_app1 by lia.
      + symmetry. apply nth_error_None. rewrite app_length. cbn [length]. lia.
  Qed.
End Bindings.
