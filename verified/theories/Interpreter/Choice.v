(** The rules for choices: testing an object, merging two, and restricting one to where a literal holds.

    A choice is a chain of alternatives. Merging keeps a chain sorted by rank. No value depends on that order. *)

From Coq Require Import Uint63.
From Glassbox Require Export Objects.
From Glassbox Require HashTable.
Local Open Scope uint63_scope.
Set Default Proof Using "Type".

(** ** Truth *)

(** Wherever [undecided] is false, the value is other than NIL just where [non_nil] is true. *)
Record verdict := { non_nil : lit; undecided : lit }.

(** Only NIL is false. An object that is not typed is true where it does not equal NIL, if that test can be named. *)
Definition truth_of_alternative (naming : bool) (x : id) : action verdict :=
  let* o := look x in
  match literal_of o, type_of o with
  | Some l, _ => give {| non_nil := l; undecided := lit_false |}
  | None, Some _ => give {| non_nil := lit_true; undecided := lit_false |}
  | None, None =>
      if naming then
        let* nothing := constant NIL in
        let* comparison := store (Application (Prim EQUAL) [x; nothing]) in
        let* is_nil := name_of comparison in
        give {| non_nil := neg is_nil; undecided := lit_false |}
      else give {| non_nil := lit_true; undecided := lit_true |}
  end.

(** The truth of an object is that of the alternative that is taken. *)
Fixpoint truth_of (fuel : nat) (naming : bool) (x : id) : action verdict :=
  let* o := look x in
  match o, fuel with
  | Choice taken first rest, S fuel =>
      let* later := truth_of fuel naming rest in
      let* own := truth_of_alternative naming first in
      let* holds := build (add_ite taken (non_nil own) (non_nil later)) in
      let* unknown := build (add_ite taken (undecided own) (undecided later)) in
      give {| non_nil := holds; undecided := unknown |}
  | Choice _ _ _, O => too_deep
  | _, _ => truth_of_alternative naming x
  end.

(** ** Merging *)

(** Two objects of one rank merge into one object, with no choice between them. *)
Definition rank (x : id) (o : object) : int :=
  match type_of o with
  | Some BooleanType => 0
  | Some IntegerType => 1
  | Some ConsType => 2
  | _ => 3 + x
  end.

Record chain := { taken : lit; foremost : id; remainder : option id }.

(** An object that is no choice is its own only alternative. *)
Definition chain_of (x : id) (o : object) : chain :=
  match o with
  | Choice test first rest => {| taken := test; foremost := first; remainder := Some rest |}
  | _ => {| taken := lit_true; foremost := x; remainder := None |}
  end.

(** The whole object, as a chain that never takes [first]. *)
Definition behind (first whole : id) : chain := {| taken := lit_false; foremost := first; remainder := Some whole |}.

(** The two objects as chains whose first alternatives have one rank, the lower of the two. *)
Definition aligned (yes no : id) : action (chain * chain) :=
  let* a := look yes in
  let* b := look no in
  let (a, b) := (chain_of yes a, chain_of no b) in
  let* first_of_a := look (foremost a) in
  let* first_of_b := look (foremost b) in
  match rank (foremost a) first_of_a ?= rank (foremost b) first_of_b with
  | Lt => give (a, behind (foremost a) no)
  | Gt => give (behind (foremost b) yes, b)
  | Eq => give (a, b)
  end.

#[global] Instance word_choose_builds test yes no : Builds (word_choose test yes no).
Proof. intros v g. apply word_choose_sound. Qed.

Section Merging.
  Variables (test : lit) (merge_parts : id -> id -> action id).

  (** A choice between chains chooses each field. A side with no rest always takes its first alternative. *)
  Definition merge_chains (yes no : id) : action id :=
    let* (a, b) := aligned yes no in
    let* first := merge_parts (foremost a) (foremost b) in
    let* rest := match remainder a, remainder b with
                 | Some yes, Some no => merge_parts yes no
                 | Some rest, None | None, Some rest => give rest
                 | None, None => give first
                 end in
    let* l := build (add_ite test (taken a) (taken b)) in
    make_choice l first rest.

  (** Both are taken apart, even if one is no cons: certificates number the objects that this makes. *)
  Definition merge_conses (yes no : id) (a b : object) : action id :=
    let* parts_of_yes := parts a in
    let* parts_of_no := parts b in
    match parts_of_yes, parts_of_no with
    | Some (car_yes, cdr_yes), Some (car_no, cdr_no) =>
        let* first := merge_parts car_yes car_no in
        let* second := merge_parts cdr_yes cdr_no in
        make_pair first second
    | _, _ => merge_chains yes no
    end.

  (** A choice between integers chooses each bit. *)
  Definition merge_by_type (yes no : id) (a b : object) : action id :=
    match both word_of a b with
    | Some (x, y) => let* chosen := build (word_choose test x y) in make_bits chosen
    | None => merge_conses yes no a b
    end.

  (** Shared parts are merged once. *)
  Definition merge_once (yes no : id) (a b : object) : action id :=
    let hash := hash_ids test [yes; no] in
    let is_same m := same_ids [merged_on m; merged_yes m; merged_no m] [test; yes; no] in
    let* known := read (fun s => HashTable.find is_same hash (mergers (findings_of s))) in
    match known with
    | Some m => give (merged m)
    | None =>
        let* x := merge_by_type yes no a b in
        let m := {| merged_on := test; merged_yes := yes; merged_no := no; merged := x |} in
        note (fun f => {| names := names f; mergers := HashTable.add hash m (mergers f);
                          call_slots := call_slots f; calls := calls f; facts := facts f |});;
        give x
    end.

  (** A choice between an object and itself is that object. One between Booleans chooses their literals. *)
  Definition merge_level (yes no : id) : action id :=
    if yes =? no then give no else
    let* a := look yes in
    let* b := look no in
    match both literal_of a b with
    | Some (x, y) => let* l := build (add_ite test x y) in make_flag l
    | None => merge_once yes no a b
    end.
End Merging.

Fixpoint merge_within (fuel : nat) (test : lit) (yes no : id) : action id :=
  match fuel with
  | O => too_deep
  | S fuel => merge_level test (merge_within fuel test) yes no
  end.

(** An object with the value of [yes] where the test holds, and of [no] elsewhere. No caller has a constant test. *)
Definition merge (test : lit) (yes no : id) : action id := merge_within max_depth test yes no.

(** ** Assuming *)

(** Each literal keeps its value wherever [known] holds, so the object does. *)
Definition assume_at_top (known : lit) (x : id) : action id :=
  let* o := look x in
  match o with
  | Flag l => make_flag (assuming known l)
  | Choice test yes no => make_choice (assuming known test) yes no
  | Bits spelling =>
      if existsb (fun bit => node bit =? node known) (bits spelling)
      then make_bits (from_bits (map_list (assuming known) (bits spelling)))
      else give x
  | _ => give x
  end.

(** The value of a call on constants, or [None] if the logic leaves it open. *)
Definition evaluator := callee -> list value -> result (option value).

(** A primitive is evaluated if its arguments become constants, unless it may be left open. *)
Definition assume (evaluate : evaluator) (known : lit) (x : id) : action id :=
  let* o := look x in
  match o with
  | Application (Prim p) arguments =>
      let* restricted := each (assume_at_top known) arguments in
      let* values := constants restricted in
      let evaluated := match values, is_total p with Some vs, true => evaluate (Prim p) vs | _, _ => Ok None end in
      let? v := lift evaluated else store (Application (Prim p) restricted) in
      constant v
  | _ => assume_at_top known x
  end.

(** ** What they give *)

Lemma signed_ext {X} (f g : X -> bool) xs : (forall x, In x xs -> f x = g x) -> signed f xs = signed g xs.
Proof.
  induction xs as [|x [|y rest] IH]; intros Same; [reflexivity|cbn; now rewrite Same by now left|].
  rewrite !(signed_cons _ x), IH, Same by (easy || auto with datatypes). reflexivity.
Qed.

Lemma signed_map {X Y} (f : Y -> bool) (g : X -> Y) xs : signed f (map g xs) = signed (fun x => f (g x)) xs.
Proof. induction xs as [|x [|y rest] IH]; [reflexivity..|]. rewrite (signed_cons _ x), <- IH by easy. reflexivity. Qed.

Section Sound.
  Context {A : assignment}.

  Definition decides (x : value) (v : verdict) : Prop := is_set (undecided v) = false -> is_set (non_nil v) = truth x.

  Lemma truth_of_alternative_sound naming x : ensures (truth_of_alternative naming x) (decides (value_of x)).
  Proof.
    step as o Means. unfold decides. destruct (literal_of o) as [l|] eqn:Literal.
    { apply give_sound. now rewrite (literal_of_sound _ _ _ Means Literal). }
    destruct (type_of o) eqn:Typed; [|destruct naming].
    - apply give_sound. intros _. cbn. rewrite true_is_set.
      destruct o as [[]| | | | | |]; try discriminate; now (rewrite Means || destruct Means as (z & -> & _)).
    - step as nothing Nil. step as comparison Comparison. step as is_nil Name. apply give_sound. intros _. cbn in *.
      rewrite lit_value_neg, Name, Comparison, Nil, equal_nil_truth. apply negb_involutive.
    - apply give_sound. cbn. now rewrite true_is_set.
  Qed.

  Hint Resolve truth_of_alternative_sound : actions.

  Lemma truth_of_sound fuel naming x : ensures (truth_of fuel naming x) (decides (value_of x)).
  Proof.
    revert x. induction fuel as [|fuel IH]; intros x; step as o Means;
      destruct o as [| | | |test first rest| |]; try apply truth_of_alternative_sound; [apply limit_sound|].
    step as later Later. step as own Own. step as holds Holds. step as unknown Unknown.
    apply give_sound. unfold decides. cbn. rewrite Means, Holds, Unknown. now destruct (is_set test).
  Qed.

  Definition is_chain (c : chain) (x : value) : Prop :=
    if is_set (taken c) then x = value_of (foremost c) else option_map value_of (remainder c) = Some x.

  Lemma chain_of_sound x o : means o (value_of x) -> is_chain (chain_of x o) (value_of x).
  Proof.
    unfold is_chain. destruct o; cbn; rewrite ?true_is_set; try reflexivity.
    intros ->. now destruct (is_set test).
  Qed.

  Lemma behind_sound first whole : is_chain (behind first whole) (value_of whole).
  Proof. unfold is_chain. cbn. now rewrite false_is_clear. Qed.

  Lemma aligned_sound yes no :
    ensures (aligned yes no) (fun '(a, b) => is_chain a (value_of yes) /\ is_chain b (value_of no)).
  Proof.
    step as a Yes. step as b No. step as first_of_a _. step as first_of_b _.
    destruct (_ ?= _); apply give_sound; auto using chain_of_sound, behind_sound.
  Qed.

  Definition chooses (test : lit) (yes no x : id) : Prop := value_of x = value_of (if is_set test then yes else no).

  Section Level.
    Variables (test : lit) (merge_parts : id -> id -> action id).
    Hypothesis Parts : forall yes no, ensures (merge_parts yes no) (chooses test yes no).

    Lemma merge_chains_sound yes no : ensures (merge_chains test merge_parts yes no) (chooses test yes no).
    Proof using Parts.
      step as [a b] [Yes No] by apply aligned_sound. step as first First.
      eapply ensures_then with (P := fun rest =>
        forall r, remainder (if is_set test then a else b) = Some r -> value_of rest = value_of r).
      { destruct (remainder a) eqn:RestA, (remainder b) eqn:RestB; [last step as rest ->|apply give_sound..];
          destruct (is_set test); congruence. }
      intros rest Rest. step as l Taken. last step as x Chosen.
      unfold chooses, is_chain in *. rewrite Chosen, Taken.
      destruct (is_set test).
      - destruct (is_set (taken a)), (remainder a); cbn in Yes; rewrite ?(Rest _ eq_refl); congruence.
      - destruct (is_set (taken b)), (remainder b); cbn in No; rewrite ?(Rest _ eq_refl); congruence.
    Qed.

    Lemma merge_by_type_sound yes no a b : means a (value_of yes) -> means b (value_of no) ->
      ensures (merge_by_type test merge_parts yes no a b) (chooses test yes no).
    Proof using Parts.
      intros Yes No. unfold merge_by_type. destruct (both word_of a b) as [[x y]|] eqn:Words.
      - apply both_some in Words as [(m & M & X)%(word_of_sound _ _ _ Yes) (n & N & Y)%(word_of_sound _ _ _ No)].
        eapply ensures_then with (P := fun chosen => represents nodes chosen (if is_set test then m else n)).
        { apply build_sound. intros g chosen g' Made Model. now apply (word_choose_sound _ _ _ _ _ _ _ Made Model). }
        intros chosen Chosen. last step as result Value. unfold chooses. destruct (is_set test); congruence.
      - step as parts_of_yes PartsOfYes by exact (parts_sound _ _ Yes).
        step as parts_of_no PartsOfNo by exact (parts_sound _ _ No).
        destruct parts_of_yes as [[]|], parts_of_no as [[]|]; try apply merge_chains_sound.
        step as first First. step as second Second. last step as x Value.
        unfold chooses in *. destruct (is_set test); congruence.
    Qed.

    Lemma merge_once_sound yes no a b : means a (value_of yes) -> means b (value_of no) ->
      ensures (merge_once test merge_parts yes no a b) (chooses test yes no).
    Proof using Parts.
      intros Yes No.
      eapply ensures_then with (P := fun known => forall m, known = Some m -> chooses test yes no (merged m)).
      { apply read_sound. intros s [_ [_ Mergers _ _]] m Found.
        pose proof (HashTable.find_passes _ _ _ _ Found) as [= <- <- <-]%same_ids_sound.
        exact (HashTable.all_find _ _ _ _ _ Mergers Found). }
      intros [m|] Known; [now apply give_sound, Known|].
      step as x Chosen by now apply merge_by_type_sound.
      eapply ensures_then; [apply note_sound|intros; now apply give_sound].
      intros f [? Mergers ? ?]. split; try assumption. now apply HashTable.all_add.
    Qed.

    Lemma merge_level_sound yes no : ensures (merge_level test merge_parts yes no) (chooses test yes no).
    Proof using Parts.
      unfold merge_level. if_same yes no; [apply give_sound; unfold chooses; now destruct (is_set test)|].
      step as a Yes. step as b No.
      destruct (both literal_of a b) as [[x y]|] eqn:Literals; [|now apply merge_once_sound].
      apply both_some in Literals as [X%(literal_of_sound _ _ _ Yes) Y%(literal_of_sound _ _ _ No)].
      step as l Chosen. last step as result Value. unfold chooses. destruct (is_set test); congruence.
    Qed.
  End Level.

  Lemma merge_sound test yes no : ensures (merge test yes no) (chooses test yes no).
  Proof.
    unfold merge. revert yes no. induction max_depth as [|fuel IH]; intros yes no; [apply limit_sound|].
    now apply merge_level_sound.
  Qed.

  Lemma assume_at_top_sound known x :
    ensures (assume_at_top known x) (fun y => is_set known = true -> value_of y = value_of x).
  Proof.
    step as o Means. pose proof (fun l => lit_value_assuming nodes known l node_zero) as Kept.
    destruct o as [|l|spelling| |test yes no| |]; try now apply give_sound.
    - last step as y ->. intros Known. now rewrite Kept.
    - destruct (existsb _ _); [|now apply give_sound].
      last step as y -> by apply make_bits_sound, from_bits_sound, node_zero.
      intros Known. destruct Means as (z & -> & <- & _). rewrite map_list_eq, signed_map.
      f_equal. apply signed_ext. auto.
    - last step as y ->. intros Known. now rewrite Kept.
  Qed.

  Definition is_right (evaluate : evaluator) : Prop :=
    forall operator values v, evaluate operator values = Ok (Some v) -> returns the_program the_world operator values v.

  Lemma assume_sound evaluate known x : is_right evaluate ->
    ensures (assume evaluate known x) (fun y => is_set known = true -> value_of y = value_of x).
  Proof.
    intros Right. step as o Means. destruct o as [| | | | | |[p|] arguments]; try apply assume_at_top_sound.
    step as restricted Same by apply (each_keeps _ _ _ (assume_at_top_sound known)).
    step as values Values. step as [v|] Evaluated; last step as y ->; intros Known.
    - destruct values as [vs|], (is_total p); try discriminate.
      symmetry. apply Means. rewrite <- Same, <- (Values _ eq_refl); auto.
    - apply primitive_means in Means. now rewrite Same.
  Qed.
End Sound.

#[global] Hint Resolve truth_of_sound merge_sound : actions.
