(** Taking a shape away from a class. What is left is classes that, between them, hold each value outside the shape. *)

From Coq Require Import Lia.
From Glassbox Require Import Spec Values Syntax Classes.
Local Open Scope Z_scope.

Definition of_one_kind (c : class) (k : kind) : class :=
  match k with
  | NilKind | TrueKind => of_kinds (same_kind k)
  | _ => with_summary {| kinds_of := kinds_where (same_kind k); single := single c; exceptions := exceptions c;
                         bounds := bounds c |} c
  end.

Definition with_exceptions (values : list value) (c : class) : class :=
  with_summary {| kinds_of := kinds_of c; single := single c; exceptions := values; bounds := bounds c |} c.

Definition tighter (pick : Z -> Z -> Z) (old : option Z) (new : Z) : option Z :=
  Some match old with Some old => pick old new | None => new end.

Definition unless_empty (i : interval) : list class := if below (snd i) (fst i) then [] else [integers i].

(** An integer outside an interval is below it or above it. *)
Definition minus_interval (c : class) (from to : option Z) : list class :=
  let (low, high) := bounds c in
  match from with Some from => unless_empty (low, tighter Z.min high (from - 1)) | None => [] end ++
  match to with Some to => unless_empty (tighter Z.max low (to + 1), high) | None => [] end.

Definition all_characters : list value := map (fun code => Character (ascii_of_nat code)) (seq 0 256).

Definition is_among (values : list value) (x : value) : bool := existsb (equal x) values.

(** The value becomes an exception. Nothing is left if it was the only value, or the last of the characters. *)
Definition minus_value (c : class) (x : value) : list class :=
  if is_among (exceptions c) x then [c]
  else if same_option equal (single c) (Some x) then []
  else if must_be c CharacterKind && forallb (is_among (x :: exceptions c)) all_characters then []
  else [with_exceptions (x :: exceptions c) c].

(** A cons is outside if its car is, or if its car is inside and its cdr is outside. *)
Definition minus_conses (c : class) (car_shape : shape) (cars_outside cdrs_outside : list class) : list class :=
  let cars_inside := if same_class (cars_of c) anything then class_of_shape car_shape else cars_of c in
  map (with_exceptions (exceptions c))
      (map (fun cars => conses cars (cdrs_of c)) cars_outside ++ map (conses cars_inside) cdrs_outside).

Definition by_kind (subtract : kind -> class -> list class) (c : class) : list class :=
  flat_map (fun k => subtract k (of_one_kind c k)) (filter (may_be c) all_kinds).

(** A shape with no value of a kind takes none away. *)
Fixpoint minus (s : shape) : class -> list class :=
  by_kind (fun k c =>
    match s with
    | AnyShape => []
    | BooleanShape => if one_of [NilKind; TrueKind] k then [] else [c]
    | EitherShape first second => flat_map (minus second) (minus first c)
    | IntegerShape low high => if same_kind k IntegerKind then minus_interval c low high else [c]
    | ConstantShape x =>
        if same_kind k (kind_of x) then
          match x with Integer z => minus_interval c (Some z) (Some z) | _ => minus_value c x end
        else [c]
    | ConsShape cars cdrs =>
        if same_kind k ConsKind then minus_conses c cars (minus cars (cars_of c)) (minus cdrs (cdrs_of c)) else [c]
    end).

(** ** Nothing outside the shape is lost *)

Definition some_has (classes : list class) (x : value) : Prop := Exists (fun c => has c x) classes.

Lemma some_has_one c x : has c x -> some_has [c] x.
Proof. now constructor. Qed.

Lemma has_of_one_kind c x : has c x -> has (of_one_kind c (kind_of x)) x.
Proof.
  intros H. pose proof (has_admits _ _ H) as []. assert (Hkind := same_kind_refl (kind_of x)).
  revert Hkind. generalize (kind_of x) at 1 3. intros [] Hkind; cbn [of_one_kind].
  all: try now apply has_of_kinds.
  all: apply has_with_summary; [|easy]; split; try assumption; cbn [kinds_of]; now rewrite has_kinds_where.
Qed.

Lemma has_with_exceptions values c x : has c x -> ~ In x values -> has (with_exceptions values c) x.
Proof. intros H Hx. apply has_with_summary; [|easy]. apply has_admits in H as []. now split. Qed.

Lemma unless_empty_sound i z : within i z -> some_has (unless_empty i) (Integer z).
Proof.
  intros H. unfold unless_empty. destruct (orb_false_elim _ _ (not_apart i i z H H)) as [-> _].
  now apply some_has_one, has_integers.
Qed.

Lemma minus_interval_sound c from to z :
  has c (Integer z) -> within (from, to) z \/ some_has (minus_interval c from to) (Integer z).
Proof.
  intros H%bounds_sound. unfold minus_interval, some_has. destruct (bounds c) as [low high]. rewrite Exists_app.
  destruct H as [Hlow Hhigh]. cbn [fst snd] in *. apply or_assoc.
  assert (Hfrom : at_least from z \/ exists bound, from = Some bound /\ z < bound).
  { destruct from as [bound|]; cbn; [destruct (Z.le_gt_cases bound z)|]; eauto. }
  assert (Hto : at_most to z \/ exists bound, to = Some bound /\ bound < z).
  { destruct to as [bound|]; cbn; [destruct (Z.le_gt_cases z bound)|]; eauto. }
  destruct Hfrom as [Hfrom|(bound & -> & Hz)]; [destruct Hto as [Hto|(bound & -> & Hz)]|].
  - now do 2 left.
  - right. apply unless_empty_sound. split; [|exact Hhigh]. destruct low; cbn in *; lia.
  - left; right. apply unless_empty_sound. split; [exact Hlow|]. destruct high; cbn in *; lia.
Qed.

Lemma is_among_in values x : is_among values x = true -> In x values.
Proof. now intros (y & Hy & ->%equal_eq)%existsb_exists. Qed.

Lemma in_all_characters c : In (Character c) all_characters.
Proof.
  apply in_map_iff. exists (nat_of_ascii c). rewrite ascii_nat_embedding. split; [reflexivity|].
  apply in_seq. pose proof (nat_ascii_bounded c). lia.
Qed.

Lemma minus_value_sound c v x : has c x -> x = v \/ some_has (minus_value c v) x.
Proof.
  intros H. destruct (equal_spec x v) as [|Hother]; [now left|right].
  assert (Hx : ~ In x (v :: exceptions c)).
  { intros [->|Hin]; [easy|]. now apply (admits_exceptions _ _ (has_admits _ _ H)). }
  unfold minus_value. destruct (is_among _ v); [now apply some_has_one|].
  destruct (same_option _ _ _) eqn:Hsingle.
  { apply same_option_eq in Hsingle; [|apply equal_eq]. now apply (single_sound _ _ _ H) in Hsingle. }
  destruct (_ && _) eqn:Hlast; [exfalso|now apply some_has_one, has_with_exceptions].
  apply andb_prop in Hlast as [Hkind Hall]. rewrite forallb_forall in Hall.
  pose proof (kind_of_tells x) as Hcharacter. rewrite (must_be_sound _ _ _ H Hkind) in Hcharacter.
  destruct Hcharacter as [character ->]. apply Hx, is_among_in, Hall, in_all_characters.
Qed.

Lemma minus_conses_sound c car_shape cars_outside cdrs_outside a d :
  has c (Cons a d) -> some_has cars_outside a \/ in_shape car_shape a /\ some_has cdrs_outside d ->
  some_has (minus_conses c car_shape cars_outside cdrs_outside) (Cons a d).
Proof.
  intros H Houtside. destruct (has_parts _ _ _ H) as [Ha Hd].
  pose proof (admits_exceptions _ _ (has_admits _ _ H)) as Hexceptions.
  unfold minus_conses, some_has. rewrite Exists_map, Exists_app, !Exists_map.
  destruct Houtside as [Hcars|[Hinside Hcdrs]]; [left; revert Hcars|right; revert Hcdrs];
    apply Exists_impl; intros part Hpart; apply has_with_exceptions, Hexceptions; apply has_conses; try assumption.
  destruct same_class; [now apply has_class_of_shape|exact Ha].
Qed.

Lemma by_kind_sound (inside : Prop) subtract c x :
  has c x -> (forall c, has c x -> inside \/ some_has (subtract (kind_of x) c) x) ->
  inside \/ some_has (by_kind subtract c) x.
Proof.
  intros H Hsubtract. destruct (Hsubtract _ (has_of_one_kind _ _ H)) as [|Hrest]; [now left|right].
  apply Exists_flat_map, Exists_exists. exists (kind_of x). split; [|exact Hrest].
  apply filter_In. auto using in_all_kinds, may_be_sound.
Qed.

Theorem minus_sound s c x : has c x -> in_shape s x \/ some_has (minus s c) x.
Proof.
  revert c x. induction s as [v| |low high|cars IHcars cdrs IHcdrs|first IHfirst second IHsecond|]; intros whole x Hwhole;
    cbn [minus in_shape]; apply (by_kind_sound _ _ _ _ Hwhole); clear whole Hwhole; intros c H;
    pose proof (kind_of_tells x) as Hx.
  - destruct same_kind eqn:E; [|auto using some_has_one].
    destruct v; auto using minus_value_sound.
    apply same_kind_eq in E. rewrite E in Hx. destruct Hx as [z ->].
    destruct (minus_interval_sound c (Some integer) (Some integer) z H) as [[]|]; [left|now right].
    cbn in *. f_equal. lia.
  - destruct (kind_of x); cbn; eauto using some_has_one.
  - destruct same_kind eqn:E; [|auto using some_has_one].
    apply same_kind_eq in E. rewrite E in Hx. destruct Hx as [z ->].
    destruct (minus_interval_sound c low high z H); eauto.
  - destruct same_kind eqn:E; [|auto using some_has_one].
    apply same_kind_eq in E. rewrite E in Hx. destruct Hx as (a & d & ->). destruct (has_parts _ _ _ H) as [Ha Hd].
    destruct (IHcars _ _ Ha), (IHcdrs _ _ Hd); eauto 6 using minus_conses_sound.
  - destruct (IHfirst _ _ H) as [|(rest & Hin & Hrest)%Exists_exists]; [auto|].
    destruct (IHsecond _ _ Hrest); [auto|right]. apply Exists_flat_map, Exists_exists. eauto.
  - now left.
Qed.
