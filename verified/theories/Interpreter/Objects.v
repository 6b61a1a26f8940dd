(** Making objects, and naming tests. Objects are numbered as they are first made, and equal ones are one. *)

From Coq Require Import Uint63.
From Glassbox Require Export Action WordSound Values Syntax Meaning.
From Glassbox Require BigArray HashTable.
Local Open Scope uint63_scope.
Set Default Proof Using "Type".

Definition object_at (s : state) (x : id) : object := BigArray.get (objects (table_of s)) x.

Definition look (x : id) : action object := read (fun s => object_at s x).

Definition exists_already (x : id) : action bool := read (fun s => x <? object_count (table_of s)).

Definition with_table (t : object_table) (s : state) : state :=
  {| graph_of := graph_of s; table_of := t; findings_of := findings_of s;
     advice_left := advice_left s; plain_answers := plain_answers s |}.

(** ** Storing *)

Definition append_object (o : object) (hash : int) (meaning : id -> event) (s : state) : id * state :=
  let t := table_of s in
  let x := object_count t in
  (x, with_table {| object_count := x + 1; objects := BigArray.set (objects t) x o;
                    by_hash := HashTable.add hash x (by_hash t); history := meaning x :: history t |} s).

#[global] Instance append_object_adds o hash meaning : Adds (append_object o hash meaning).
Proof. intros s A [Model History%Forall_inv_tail]. exact (conj Model History). Qed.

Definition find_or_append (o : object) (s : state) : id * state :=
  let hash := hash_object o in
  match HashTable.find (fun x => same_object (object_at s x) o) hash (by_hash (table_of s)) with
  | Some x => (x, s)
  | None => append_object o hash (fun x => Made x (node_count (graph_of s)) o) s
  end.

#[global] Instance find_or_append_adds o : Adds (find_or_append o).
Proof. intros s. unfold find_or_append. destruct (HashTable.find _ _ _); [now intros A|apply append_object_adds]. Qed.

Definition store (o : object) : action id := perform (find_or_append o).

Definition constant (v : value) : action id := store (Constant v).

(** An unknown stands for whatever is selected from the variables' values. *)
Definition new_unknown (select : list value -> value) : action id :=
  let* count := read (fun s => object_count (table_of s)) in
  perform (append_object Unknown (HashTable.mix 0 count) (fun x => Picked x select)).

(** A choice on a constant is its branch, and an object that plainly has one value is that constant. *)
Definition make_flag (l : lit) : action id :=
  if l =? lit_true then constant T else if l =? lit_false then constant NIL else store (Flag l).

Definition make_bits (x : word) : action id :=
  if (low x =? high x)%Z then constant (Integer (low x)) else store (Bits x).

Definition make_pair (first second : id) : action id :=
  let* a := look first in
  let* d := look second in
  match a, d with
  | Constant a, Constant d => constant (Cons a d)
  | _, _ => store (Pair first second)
  end.

Definition make_choice (test : lit) (yes no : id) : action id :=
  if test =? lit_true then give yes else if test =? lit_false then give no else store (Choice test yes no).

(** The car and the cdr, if the object is sure to be a cons. Those of a constant become objects. *)
Definition parts (o : object) : action (option (id * id)) :=
  match o with
  | Pair first second => give (Some (first, second))
  | Constant (Cons a d) =>
      let* first := constant a in
      let* second := constant d in
      give (Some (first, second))
  | _ => give None
  end.

Fixpoint constants_in (s : state) (xs : list id) : option (list value) :=
  match xs with
  | [] => Some []
  | x :: rest => match object_at s x with Constant v => option_map (cons v) (constants_in s rest) | _ => None end
  end.

(** The values of the objects, if all are constants. *)
Definition constants (xs : list id) : action (option (list value)) := read (fun s => constants_in s xs).

(** The object that advice stands for, unless it names one that does not exist. *)
Definition operand_object (given : operand) : action (option id) :=
  match given with
  | IntegerOperand z => let* x := constant (Integer z) in give (Some x)
  | ObjectOperand x => let* known := exists_already x in give (if known then Some x else None)
  end.

(** ** Inputs *)

Definition append_input (meaning : int -> event) (s : state) : lit * state :=
  let t := table_of s in
  let e := meaning (node_count (graph_of s)) in
  let (l, g) := add_input (graph_of s) in
  (l, with_graph g (with_table {| object_count := object_count t; objects := objects t; by_hash := by_hash t;
                                  history := e :: history t |} s)).

#[global] Instance append_input_adds meaning : Adds (append_input meaning).
Proof.
  intros s A. unfold append_input. destruct (add_input _) as [l g] eqn:Input.
  intros [Model History%Forall_inv_tail]. split; [|exact History]. now apply (add_input_sound _ _ _ _ Input).
Qed.

(** An input that is set just where the variables' values have a property. *)
Definition new_input (where_true : list value -> Prop) : action lit :=
  perform (append_input (fun n => Chosen n where_true)).

(** Each application has one name, which is made when it is first asked for. *)
Definition name_of (application : id) : action lit :=
  let* known := read (fun s => BigArray.get (names (findings_of s)) application) in
  match known with
  | Some l => give l
  | None =>
      let* l := perform (append_input (fun n => Named n application)) in
      note (fun f => {| names := BigArray.set (names f) application (Some l); mergers := mergers f;
                        call_slots := call_slots f; calls := calls f; facts := facts f |});;
      give l
  end.

(** A call of a primitive, left as it is. Where tests are named, a predicate is the Boolean of its name. *)
Definition apply_later (naming : bool) (p : primitive) (arguments : list id) : action id :=
  let* application := store (Application (Prim p) arguments) in
  if naming && is_predicate p then let* l := name_of application in make_flag l else give application.

(** ** What they give *)

Section Sound.
  Context {A : assignment}.

  Lemma literal_of_sound o x l : means o x -> literal_of o = Some l -> x = Boolean (is_set l).
  Proof. destruct o as [[]| | | | | |]; cbn; intros Means [= <-]; now rewrite ?is_set_of_bool. Qed.

  Lemma word_of_sound o x spelling :
    means o x -> word_of o = Some spelling -> exists z, x = Integer z /\ represents nodes spelling z.
  Proof.
    destruct o as [[]| | | | | |]; cbn [describes word_of]; intros Means [= <-]; [|exact Means].
    eauto using word_constant_sound, node_zero.
  Qed.

  Lemma type_of_sound o x t : means o x -> type_of o = Some t -> type_of_value x = t.
  Proof.
    destruct o; cbn; intros Means [= <-]; try now subst x.
    now destruct Means as (z & -> & _).
  Qed.

  Lemma primitive_means p arguments x :
    means (Application (Prim p) arguments) x <-> x = primitive_value the_world p (map value_of arguments).
  Proof. split; [intros Means; apply Means; constructor|now inversion 2]. Qed.

  Lemma object_at_sound s x : is_truthful s -> means (object_at s x) (value_of x).
  Proof. intros [Objects _]. apply Objects. Qed.

  Lemma look_sound x : ensures (look x) (fun o => means o (value_of x)).
  Proof. apply read_sound. intros s. apply object_at_sound. Qed.

  Lemma exists_already_sound x : ensures (exists_already x) (fun _ => True).
  Proof. now apply read_sound. Qed.

  Lemma append_object_sound o hash meaning s x s' :
    append_object o hash meaning s = (x, s') -> meets s' -> is_truthful s ->
    (happens (meaning x) -> means o (value_of x)) -> is_truthful s' /\ happens (meaning x).
  Proof.
    intros [= <- <-] [_ Happens%Forall_inv] [Objects Findings] Means.
    split; [split; [|exact Findings]|exact Happens]. apply BigArray.all_set; auto.
  Qed.

  Lemma store_sound o v : means o v -> ensures (store o) (fun x => means o (value_of x)).
  Proof.
    intros Means. apply perform_sound. intros s x s'. unfold find_or_append.
    destruct (HashTable.find _ _ _) as [known|] eqn:Found.
    - apply HashTable.find_passes, same_object_sound in Found as <-.
      intros [= <- <-] _ Truthful. auto using object_at_sound.
    - intros Appended Meets Truthful.
      destruct (append_object_sound _ _ _ _ _ _ Appended Meets Truthful) as [Later Happens];
        cbn [comes_true] in *; eauto.
  Qed.

  Lemma constant_sound v : ensures (constant v) (fun x => value_of x = v).
  Proof. now apply (store_sound (Constant v) v). Qed.

  Hint Resolve look_sound exists_already_sound constant_sound : actions.

  Lemma new_unknown_sound select : ensures (new_unknown select) (fun x => value_of x = select the_values).
  Proof.
    step as count _.
    apply perform_sound. intros s x s' Appended Meets Truthful.
    now apply (append_object_sound _ _ _ _ _ _ Appended).
  Qed.

  Lemma make_flag_sound l : ensures (make_flag l) (fun x => value_of x = Boolean (is_set l)).
  Proof.
    unfold make_flag. if_same l lit_true; [rewrite true_is_set; apply constant_sound|].
    if_same l lit_false; [rewrite false_is_clear; apply constant_sound|].
    now apply (store_sound (Flag l) (Boolean (is_set l))).
  Qed.

  Lemma make_bits_sound spelling z :
    represents nodes spelling z -> ensures (make_bits spelling) (fun x => value_of x = Integer z).
  Proof.
    intros Represents. unfold make_bits. destruct (Z.eqb_spec (low spelling) (high spelling)) as [Same|_].
    - destruct Represents as [_ [Low High]]. rewrite <- Same in High.
      rewrite (Z.le_antisymm _ _ Low High). apply constant_sound.
    - last step as x (z' & -> & [<- _]) by (apply (store_sound _ (Integer z)); cbn; eauto).
      now destruct Represents as [<- _].
  Qed.

  Lemma make_pair_sound first second :
    ensures (make_pair first second) (fun x => value_of x = Cons (value_of first) (value_of second)).
  Proof.
    step as a Car. step as d Cdr.
    pose proof (store_sound (Pair first second) _ eq_refl) as Stored.
    destruct a; try exact Stored. destruct d; try exact Stored.
    rewrite Car, Cdr. apply constant_sound.
  Qed.

  Lemma make_choice_sound test yes no :
    ensures (make_choice test yes no) (fun x => value_of x = value_of (if is_set test then yes else no)).
  Proof.
    unfold make_choice. if_same test lit_true; [rewrite true_is_set; now apply give_sound|].
    if_same test lit_false; [rewrite false_is_clear; now apply give_sound|].
    exact (store_sound (Choice test yes no) _ eq_refl).
  Qed.

  Lemma parts_sound o x : means o x -> ensures (parts o) (fun found =>
    match found with
    | Some (first, second) => x = Cons (value_of first) (value_of second)
    | None => type_of o <> Some ConsType
    end).
  Proof.
    intros Means. destruct o as [[]| | | | | |]; try now apply give_sound.
    step as first <-. step as second <-. now apply give_sound.
  Qed.

  Lemma constants_sound xs : ensures (constants xs) (fun found => forall vs, found = Some vs -> vs = map value_of xs).
  Proof.
    apply read_sound. intros s Truthful. induction xs as [|x rest IH]; cbn; [congruence|].
    pose proof (object_at_sound s x Truthful) as Means. destruct (object_at s x); try discriminate.
    destruct (constants_in s rest); intros vs [= <-]. now rewrite Means, <- (IH _ eq_refl).
  Qed.

  Lemma operand_object_sound given : ensures (operand_object given) (fun _ => True).
  Proof. destruct given; step as x _; now apply give_sound. Qed.

  Lemma append_input_sound meaning :
    ensures (perform (append_input meaning)) (fun l => exists n, is_set l = nodes n /\ happens (meaning n)).
  Proof.
    apply perform_sound. intros s l s'. unfold append_input. destruct (add_input _) as [input g] eqn:Input.
    intros [= -> <-] [Model Happens%Forall_inv] Truthful. split; [exact Truthful|].
    eexists. split; [|exact Happens]. now apply (add_input_sound _ _ _ _ Input).
  Qed.

  Lemma new_input_sound where_true :
    ensures (new_input where_true) (fun l => is_set l = true <-> where_true the_values).
  Proof. now last step as l (n & -> & Happens) by apply append_input_sound. Qed.

  Lemma name_of_sound application : ensures (name_of application) (fun l => is_set l = truth (value_of application)).
  Proof.
    step as known Known by (apply (read_sound _ (is_name application)); intros s [_ Findings]; apply Findings).
    destruct known as [l|]; [now apply give_sound, Known|].
    step as l (n & Input & Happens) by apply append_input_sound. cbn in Happens. rewrite <- Input in Happens.
    eapply ensures_then; [apply note_sound|intros; now apply give_sound].
    intros f [Names ? ? ?]. split; try assumption. apply BigArray.all_set; [exact Names|]. now intros ? [= <-].
  Qed.

  Lemma store_primitive_sound p arguments :
    ensures (store (Application (Prim p) arguments))
      (fun x => value_of x = primitive_value the_world p (map value_of arguments)).
  Proof. now last step as x ?%primitive_means by (eapply store_sound, primitive_means; reflexivity). Qed.

  Lemma apply_later_sound naming p arguments :
    ensures (apply_later naming p arguments)
      (fun x => value_of x = primitive_value the_world p (map value_of arguments)).
  Proof.
    step as application Value by apply store_primitive_sound.
    destruct (naming && is_predicate p) eqn:Named; [|now apply give_sound].
    step as l Name by apply name_of_sound. last step as x -> by apply make_flag_sound. rewrite Name, Value.
    apply andb_prop in Named as [_ Predicate].
    now destruct (predicate_is_boolean the_world p (map value_of arguments) Predicate) as [b ->].
  Qed.
End Sound.

#[global] Hint Resolve look_sound exists_already_sound constant_sound new_unknown_sound make_flag_sound make_bits_sound
  make_pair_sound make_choice_sound parts_sound constants_sound operand_object_sound new_input_sound name_of_sound
  store_primitive_sound apply_later_sound : actions.
