(** Classes: the sets of values that coverage reasons about. An operation may give too large a set, never too small. *)

From Coq Require Import Lia.
From Glassbox Require Import Spec Values Syntax.
Local Open Scope Z_scope.

(** ** Kinds *)

Inductive kind :=
| NilKind | TrueKind | IntegerKind | RatioKind | ComplexKind
| CharacterKind | StringKind | SymbolKind | ConsKind | BadKind.

Definition all_kinds : list kind :=
  [NilKind; TrueKind; IntegerKind; RatioKind; ComplexKind; CharacterKind; StringKind; SymbolKind; ConsKind; BadKind].

Lemma in_all_kinds k : In k all_kinds.
Proof. destruct k; cbn; tauto. Qed.

Definition kind_of (x : value) : kind :=
  match x with
  | NIL => NilKind
  | T => TrueKind
  | Integer _ => IntegerKind
  | Fractional _ _ _ => if rationalp x then RatioKind else ComplexKind
  | Character _ => CharacterKind
  | Text _ => StringKind
  | Symbol _ => SymbolKind
  | Cons _ _ => ConsKind
  | BadAtom _ => BadKind
  end.

Definition same_kind (a b : kind) : bool :=
  match a, b with
  | NilKind, NilKind | TrueKind, TrueKind | IntegerKind, IntegerKind | RatioKind, RatioKind | ComplexKind, ComplexKind
  | CharacterKind, CharacterKind | StringKind, StringKind | SymbolKind, SymbolKind | ConsKind, ConsKind
  | BadKind, BadKind => true
  | _, _ => false
  end.

Lemma same_kind_eq a b : same_kind a b = true <-> a = b.
Proof. now destruct a, b. Qed.

Lemma same_kind_refl k : same_kind k k = true.
Proof. now apply same_kind_eq. Qed.

Definition one_of (ks : list kind) (k : kind) : bool := existsb (same_kind k) ks.

Definition other_than (a b : kind) : bool := negb (same_kind a b).

(** What a kind says of a value. *)
Lemma kind_of_tells x :
  match kind_of x with
  | NilKind => x = NIL
  | TrueKind => x = T
  | IntegerKind => exists z, x = Integer z
  | CharacterKind => exists c, x = Character c
  | ConsKind => exists a d, x = Cons a d
  | _ => True
  end.
Proof. destruct x as [[]| | | | | | |]; cbn [kind_of]; eauto. now destruct (rationalp _). Qed.

(** A set of kinds, as a table, so that a chain of unions takes no longer to ask. *)
Inductive kinds := Kinds (nil true integer ratio complex character string symbol cons bad : bool).

Definition kinds_where (test : kind -> bool) : kinds :=
  Kinds (test NilKind) (test TrueKind) (test IntegerKind) (test RatioKind) (test ComplexKind)
        (test CharacterKind) (test StringKind) (test SymbolKind) (test ConsKind) (test BadKind).

Definition has_kind (ks : kinds) (k : kind) : bool :=
  let '(Kinds k0 k1 k2 k3 k4 k5 k6 k7 k8 k9) := ks in
  match k with
  | NilKind => k0 | TrueKind => k1 | IntegerKind => k2 | RatioKind => k3 | ComplexKind => k4
  | CharacterKind => k5 | StringKind => k6 | SymbolKind => k7 | ConsKind => k8 | BadKind => k9
  end.

Lemma has_kinds_where test k : has_kind (kinds_where test) k = test k.
Proof. now destruct k. Qed.

(** ** Intervals. A missing bound is infinite. *)

Definition interval := (option Z * option Z)%type.

Definition everywhere : interval := (None, None).

Definition point (z : Z) : interval := (Some z, Some z).

Definition within (i : interval) (z : Z) : Prop := at_least (fst i) z /\ at_most (snd i) z.

Definition both (combine : Z -> Z -> Z) (a b : option Z) : option Z :=
  match a, b with Some a, Some b => Some (combine a b) | _, _ => None end.

Definition hull (i j : interval) : interval := (both Z.min (fst i) (fst j), both Z.max (snd i) (snd j)).

(** Whether everything up to [high] is below everything from [low] on. *)
Definition below (high low : option Z) : bool :=
  match high, low with Some high, Some low => high <? low | _, _ => false end.

Definition are_apart (i j : interval) : bool := below (snd i) (fst j) || below (snd j) (fst i).

Definition is_point (i : interval) : bool := match i with (Some low, Some high) => low =? high | _ => false end.

Lemma within_point z : within (point z) z.
Proof. split; apply Z.le_refl. Qed.

Lemma within_hull i j z : within i z \/ within j z -> within (hull i j) z.
Proof. destruct i as [[] []], j as [[] []]; unfold within; cbn; lia. Qed.

Lemma not_apart i j z : within i z -> within j z -> are_apart i j = false.
Proof. destruct i as [[] []], j as [[] []]; unfold within, are_apart; cbn; lia. Qed.

(** ** What a class holds *)

Record summary := {
  kinds_of : kinds;
  single : option value;          (* if there is one, the class has no other value *)
  exceptions : list value;
  bounds : interval               (* where its integers lie *)
}.

(** A nested class says where the cars and the cdrs of its conses lie. Its depth tells most classes apart at once. *)
Inductive class :=
| Flat (s : summary)
| Nested (s : summary) (depth : Z) (cars cdrs : class).

Definition summary_of (c : class) : summary := match c with Flat s | Nested s _ _ _ => s end.
Coercion summary_of : class >-> summary.

Definition depth_of (c : class) : Z := match c with Flat _ => 0 | Nested _ depth _ _ => depth end.

Definition with_summary (s : summary) (c : class) : class :=
  match c with Flat _ => Flat s | Nested _ depth cars cdrs => Nested s depth cars cdrs end.

Record admits (s : summary) (x : value) : Prop := {
  admits_kind : has_kind (kinds_of s) (kind_of x) = true;
  admits_single : forall v, single s = Some v -> x = v;
  admits_exceptions : ~ In x (exceptions s);
  admits_bounds : forall z, x = Integer z -> within (bounds s) z
}.

Fixpoint has (c : class) (x : value) : Prop :=
  admits c x /\ match c, x with Nested _ _ cars cdrs, Cons a d => has cars a /\ has cdrs d | _, _ => True end.

Lemma has_admits c x : has c x -> admits c x.
Proof. now destruct c; intros []. Qed.

Lemma has_with_summary s c x : admits s x -> (kind_of x = ConsKind -> has c x) -> has (with_summary s c) x.
Proof. intros Hs Hc. destruct c; (split; [exact Hs|]); [exact I|]. destruct x; try exact I. now apply Hc. Qed.

Definition may_be (c : class) (k : kind) : bool := has_kind (kinds_of c) k.

(** False only if none of its values has a kind that passes the test. *)
Definition may_pass (c : class) (test : kind -> bool) : bool := existsb (fun k => may_be c k && test k) all_kinds.

Definition must_be (c : class) (k : kind) : bool := negb (may_pass c (other_than k)).

Lemma may_be_sound c x : has c x -> may_be c (kind_of x) = true.
Proof. intros H. now apply admits_kind, has_admits. Qed.

Lemma may_pass_sound c x test : has c x -> test (kind_of x) = true -> may_pass c test = true.
Proof.
  intros H Htest. apply existsb_exists. exists (kind_of x).
  split; [apply in_all_kinds|]. now rewrite may_be_sound.
Qed.

Lemma must_be_sound c x k : has c x -> must_be c k = true -> kind_of x = k.
Proof.
  unfold must_be. intros H Hmust. symmetry. apply same_kind_eq. destruct (same_kind k _) eqn:E; [reflexivity|].
  rewrite (may_pass_sound c x) in Hmust; [discriminate|exact H|]. unfold other_than. now rewrite E.
Qed.

Lemma single_sound c x v : has c x -> single c = Some v -> x = v.
Proof. intros H. now apply admits_single, has_admits. Qed.

Lemma bounds_sound c z : has c (Integer z) -> within (bounds c) z.
Proof. intros H. now apply (admits_bounds _ _ (has_admits _ _ H)). Qed.

(** ** Making classes *)

Definition of_kinds_within (test : kind -> bool) (i : interval) : summary :=
  let others k := existsb (fun other => test other && other_than k other) all_kinds in
  {| kinds_of := kinds_where test;
     single := if test NilKind && negb (others NilKind) then Some NIL
               else if test TrueKind && negb (others TrueKind) then Some T
               else None;
     exceptions := [];
     bounds := i |}.

Definition of_kinds (test : kind -> bool) : class := Flat (of_kinds_within test everywhere).

Definition anything : class := of_kinds (fun _ => true).

Definition only (x : value) : class :=
  Flat {| kinds_of := kinds_where (same_kind (kind_of x)); single := Some x; exceptions := [];
          bounds := match x with Integer z => point z | _ => everywhere end |}.

Definition integers (i : interval) : class :=
  match fst i with
  | Some low => if is_point i then only (Integer low) else Flat (of_kinds_within (same_kind IntegerKind) i)
  | None => Flat (of_kinds_within (same_kind IntegerKind) i)
  end.

Definition conses (cars cdrs : class) : class :=
  match single cars, single cdrs with
  | Some a, Some d => only (Cons a d)
  | _, _ => Nested (of_kinds (same_kind ConsKind)) (1 + Z.max (depth_of cars) (depth_of cdrs)) cars cdrs
  end.

Lemma admits_of_kinds test i x :
  test (kind_of x) = true -> (forall z, x = Integer z -> within i z) -> admits (of_kinds_within test i) x.
Proof.
  intros Htest Hbounds. split; [now rewrite <- has_kinds_where in Htest| |easy|exact Hbounds].
  assert (sole : forall k, test k && negb (existsb (fun other => test other && other_than k other) all_kinds) = true ->
                           kind_of x = k).
  { intros k [_ Hnone]%andb_prop. apply (must_be_sound (Flat (Build_summary (kinds_where test) None [] i)) x); [|exact Hnone].
    split; [|exact I]. split; try easy. now rewrite <- has_kinds_where in Htest. }
  pose proof (kind_of_tells x) as Hx. cbv beta zeta delta [of_kinds_within single]. intros v.
  destruct (test NilKind && _) eqn:Hnil; [rewrite (sole _ Hnil) in Hx; congruence|].
  destruct (test TrueKind && _) eqn:Htrue; [rewrite (sole _ Htrue) in Hx; congruence|discriminate].
Qed.

Lemma has_of_kinds test x : test (kind_of x) = true -> has (of_kinds test) x.
Proof. intros H. split; [now apply admits_of_kinds|exact I]. Qed.

Lemma has_anything x : has anything x.
Proof. now apply has_of_kinds. Qed.

Lemma has_only x : has (only x) x.
Proof.
  split; [|exact I]. split; cbn [only summary_of kinds_of single exceptions bounds]; try easy.
  - rewrite has_kinds_where. apply same_kind_refl.
  - congruence.
  - intros z ->. apply within_point.
Qed.

Lemma has_integers i z : within i z -> has (integers i) (Integer z).
Proof.
  intros H. assert (general : has (Flat (of_kinds_within (same_kind IntegerKind) i)) (Integer z)).
  { split; [|exact I]. apply admits_of_kinds; [reflexivity|now intros ? [= <-]]. }
  destruct i as [[low|] [high|]]; try exact general. unfold integers. cbn [fst is_point].
  destruct (Z.eqb_spec low high); [|exact general].
  replace low with z by (destruct H; cbn in *; lia). apply has_only.
Qed.

Lemma has_conses cars cdrs a d : has cars a -> has cdrs d -> has (conses cars cdrs) (Cons a d).
Proof.
  intros Ha Hd. unfold conses.
  destruct (single cars) eqn:Ea; [destruct (single cdrs) eqn:Ed|]; try (split; [now apply admits_of_kinds|now split]).
  rewrite (single_sound _ _ _ Ha Ea), (single_sound _ _ _ Hd Ed). apply has_only.
Qed.

(** ** The parts of its conses *)

Definition parts_of (c : class) : class * class :=
  match single c, c with
  | Some (Cons a d), _ => (only a, only d)
  | _, Nested _ _ cars cdrs => (cars, cdrs)
  | _, Flat _ => (anything, anything)
  end.

Definition cars_of (c : class) : class := fst (parts_of c).
Definition cdrs_of (c : class) : class := snd (parts_of c).

Lemma has_parts c a d : has c (Cons a d) -> has (cars_of c) a /\ has (cdrs_of c) d.
Proof.
  intros H. unfold cars_of, cdrs_of, parts_of. destruct (single c) eqn:E.
  - rewrite <- (single_sound _ _ _ H E). split; apply has_only.
  - destruct c; [split; apply has_anything|apply H].
Qed.

(** ** Equal classes *)

Definition same_option {A} (same : A -> A -> bool) (a b : option A) : bool :=
  match a, b with Some a, Some b => same a b | None, None => true | _, _ => false end.

Definition same_summary (s t : summary) : bool :=
  forallb (fun k => Bool.eqb (has_kind (kinds_of s) k) (has_kind (kinds_of t) k)) all_kinds
  && same_option equal (single s) (single t)
  && same_values (exceptions s) (exceptions t)
  && same_option Z.eqb (fst (bounds s)) (fst (bounds t))
  && same_option Z.eqb (snd (bounds s)) (snd (bounds t)).

Fixpoint same_class (c d : class) : bool :=
  match c, d with
  | Flat s, Flat t => same_summary s t
  | Nested s m cars cdrs, Nested t n cars' cdrs' =>
      (m =? n) && same_summary s t && same_class cars cars' && same_class cdrs cdrs'
  | _, _ => false
  end.

Lemma same_option_eq {A} (same : A -> A -> bool) a b :
  (forall x y, same x y = true <-> x = y) -> same_option same a b = true -> a = b.
Proof. intros H. destruct a, b; cbn; try easy. now intros ->%H. Qed.

Lemma same_summary_sound s t x : same_summary s t = true -> admits t x -> admits s x.
Proof.
  unfold same_summary. rewrite !andb_true_iff, forallb_forall, same_values_eq.
  intros ((((Hkinds & Hsingle) & Hexceptions) & Hlow) & Hhigh) [].
  apply same_option_eq in Hsingle, Hlow, Hhigh; auto using equal_eq, Z.eqb_eq.
  split; unfold within; rewrite ?Hsingle, ?Hexceptions, ?Hlow, ?Hhigh; try assumption.
  now rewrite (eqb_prop _ _ (Hkinds _ (in_all_kinds _))).
Qed.

Lemma same_class_sound c d x : same_class c d = true -> has d x -> has c x.
Proof.
  revert d x. induction c as [s|s m cars IHcars cdrs IHcdrs]; intros [t|t n cars' cdrs'] x; try discriminate;
    cbn [same_class has summary_of]; rewrite ?andb_true_iff.
  - intuition eauto using same_summary_sound.
  - destruct x; intuition eauto using same_summary_sound.
Qed.

(** ** Joins *)

(** What one class says of its integers or its conses stays true, if the other has none. *)
Definition join (c d : class) : class :=
  if same_class c d then c
  else
    let i := if may_be c IntegerKind then if may_be d IntegerKind then hull (bounds c) (bounds d) else bounds c
             else bounds d in
    let source := if may_be c ConsKind then if may_be d ConsKind then anything else c else d in
    with_summary (of_kinds_within (fun k => may_be c k || may_be d k) i) source.

Lemma has_join c d x : has c x \/ has d x -> has (join c d) x.
Proof.
  intros H. unfold join. destruct (same_class c d) eqn:Hsame.
  { destruct H; [assumption|now apply (same_class_sound c d)]. }
  apply has_with_summary; [apply admits_of_kinds|].
  - apply orb_true_iff. destruct H; auto using may_be_sound.
  - intros z ->. destruct H as [H|H]; rewrite (may_be_sound _ _ H : may_be _ IntegerKind = true);
      apply bounds_sound in H; destruct (may_be _ _); auto using within_hull.
  - intros <-. destruct H as [H|H]; rewrite (may_be_sound _ _ H); destruct (may_be _ _); auto using has_anything.
Qed.

Fixpoint class_of_shape (s : shape) : class :=
  match s with
  | ConstantShape x => only x
  | BooleanShape => of_kinds (one_of [NilKind; TrueKind])
  | IntegerShape low high => integers (low, high)
  | ConsShape cars cdrs => conses (class_of_shape cars) (class_of_shape cdrs)
  | EitherShape first second => join (class_of_shape first) (class_of_shape second)
  | AnyShape => anything
  end.

Lemma has_class_of_shape s x : in_shape s x -> has (class_of_shape s) x.
Proof.
  revert x. induction s; cbn [in_shape class_of_shape]; intros x H.
  - subst. apply has_only.
  - destruct H as [[] ->]; now apply has_of_kinds.
  - destruct H as (z & -> & H). now apply has_integers.
  - destruct H as (a & d & -> & Ha & Hd). auto using has_conses.
  - apply has_join. destruct H; auto.
  - apply has_anything.
Qed.
