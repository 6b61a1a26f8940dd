(** Table evidence: the literals cannot all hold if their conjunction is false in every row.

    The first twelve inputs of the order vary within a block of rows, each of which is a bit of a machine word. The
    others are set one after another, from the last, and each gate is evaluated as soon as its inputs are set. *)

From Coq Require Import Bool List ZArith Lia Uint63 ZifyUint63.
From Coq Require String.
From Glassbox Require Import Goal.
From Glassbox Require BigArray.
Import ListNotations String.StringSyntax.
Local Open Scope uint63_scope.

(** * Blocks *)

Definition block := list int.

Definition block_inputs : int := 12.

(** So many words of 63 bits hold [2 ^ 12] rows. *)
Definition block_words : nat := 66.

Definition all_bits (truth : bool) : int := if truth then max_int else 0.

Definition uniform (truth : bool) : block := repeat (all_bits truth) block_words.

(** A function of three literals in each row, given the blocks of their nodes. *)
Definition bitwise (f : int -> int -> int -> int) (flip_a flip_b flip_c : int) : block -> block -> block -> block :=
  fix each a b c :=
    match a, b, c with
    | x :: a, y :: b, z :: c => f (x lxor flip_a) (y lxor flip_b) (z lxor flip_c) :: each a b c
    | _, _, _ => []
    end.

(** Each is unfolded here, so that no function is called for a word. *)
Definition and_rows := Eval cbv beta delta [bitwise] in bitwise (fun a b _ => a land b).
Definition xor_rows := Eval cbv beta delta [bitwise] in bitwise (fun a b c => (a lxor b) lxor c).
Definition majority_rows := Eval cbv beta delta [bitwise] in bitwise (fun a b c => (a land b) lor (c land (a lor b))).
Definition ite_rows := Eval cbv beta delta [bitwise] in bitwise (fun a b c => (a land (b lxor c)) lxor c).

(** The rows of [rows] in which [other] is true, or false if [negate] is set. *)
Definition restrict (rows : block) (negate : bool) (other : block) : block :=
  and_rows 0 (all_bits negate) 0 rows other other.

(** The input at a position takes that bit of the row's number. *)
Definition column (position : int) : block :=
  let word first := fold_range 0 63 (fun i bits => bits lor ((((first + i) >> position) land 1) << i)) 0 in
  map (fun index => word (63 * of_Z (Z.of_nat index))) (seq 0 block_words).

Definition columns : list block := map column [0; 1; 2; 3; 4; 5; 6; 7; 8; 9; 10; 11].

(** * The blocks of nodes, in a search tree on the bits of the node. An old tree stays good for the other branch. *)

Inductive table := NoRows | Rows (n : int) (rows : block) (evens odds : table).

Fixpoint search (t : table) (n path : int) : option block :=
  match t with
  | NoRows => None
  | Rows m rows evens odds => if m =? n then Some rows else search (if path land 1 =? 0 then evens else odds) n (path >> 1)
  end.

Fixpoint insert (t : table) (n path : int) (new : block) : table :=
  match t with
  | NoRows => Rows n new NoRows NoRows
  | Rows m rows evens odds =>
      if path land 1 =? 0 then Rows m rows (insert evens n (path >> 1) new) odds
      else Rows m rows evens (insert odds n (path >> 1) new)
  end.

Definition rows_of (t : table) (l : lit) : option block := search t (node l) (node l).

(** * The check *)

Definition on_operands (operation : int -> int -> int -> block -> block -> block -> block) (t : table) (a b c : lit) :=
  let flip l := all_bits (is_negated l) in
  match rows_of t a, rows_of t b, rows_of t c with
  | Some x, Some y, Some z => Some (operation (flip a) (flip b) (flip c) x y z)
  | _, _, _ => None
  end.

Definition gate_rows (t : table) (x : gate) : option block :=
  match x with
  | FalseGate => Some (uniform false)
  | InputGate _ => None
  | AndGate a b => on_operands and_rows t a b b
  | XorGate a b c => on_operands xor_rows t a b c
  | MajorityGate a b c => on_operands majority_rows t a b c
  | IteGate a b c => on_operands ite_rows t a b c
  end.

(** Whether no row of [rows] makes all the literals true. *)
Fixpoint never_hold (t : table) (rows : block) (literals : list lit) : bool :=
  match literals with
  | [] => forallb (fun word => word =? 0) rows
  | l :: others =>
      match rows_of t l with
      | Some other => never_hold t (restrict rows (is_negated l) other) others
      | None => false
      end
  end.

Section Check.
  Variables (G : goal) (places : BigArray.t int).
  Let g := goal_graph G.

  (** Adds a node to the table. [input_rows] gives the rows of an input, by its position. *)
  Definition evaluate (input_rows : int -> option block) (t : table) (n : int) : table :=
    let x := gate_at g n in
    match (if is_input x then input_rows (BigArray.get places n) else gate_rows t x) with
    | Some rows => if n <? node_count g then insert t n n rows else t
    | None => t
    end.

  (** A stage is a position, and the nodes to evaluate for each value of the input there. *)
  Fixpoint check_stages (stages : list (int * list int)) (t : table) : bool :=
    match stages with
    | [] => never_hold t (uniform true) (goal_literals G)
    | (position, nodes) :: later =>
        let given truth :=
          let input_rows place := if place =? position then Some (uniform truth) else None in
          check_stages later (fold_left (evaluate input_rows) nodes t) in
        given false && given true
    end.

  (** For each node, the lowest position beyond the block's that it depends on, or [max_int] if there is none. *)
  Definition lowest_positions : BigArray.t int :=
    let visit n lowest :=
      let place := BigArray.get places n in
      let own := if is_input (gate_at g n) && (block_inputs <=? place) then place else max_int in
      let lower least l := let other := BigArray.get lowest (node l) in if other <? least then other else least in
      BigArray.set lowest n (fold_left lower (operands (gate_at g n)) own) in
    fold_range 0 (node_count g) visit (BigArray.make (node_count g) max_int).

  Definition nodes_at (lowest : BigArray.t int) (position : int) : list int :=
    rev' (fold_range 0 (node_count g) (fun n found => if BigArray.get lowest n =? position then n :: found else found) []).

  Definition column_at (position : int) : option block := nth_error columns (Z.to_nat (to_Z position)).

  Definition check_rows : bool :=
    let lowest := lowest_positions in
    let add_stage position stages := (position, nodes_at lowest position) :: stages in
    check_stages (fold_range block_inputs (input_count g) add_stage [])
                 (fold_left (evaluate column_at) (nodes_at lowest max_int) NoRows).
End Check.

Definition check_table (G : goal) (order : list int) : result unit :=
  do places <- positions G order;
  if 48 <? input_count (goal_graph G) then Limit "a table has too many inputs"
  else if check_rows G places then Ok tt
  else Refused "the goal is met in a row of the table".

(** * Soundness *)

(** A row is a word of a block, and a bit of that word. *)
Definition reads (row : nat * int) (rows : block) (truth : bool) : Prop :=
  bit max_int (snd row) = true /\ exists word, nth_error rows (fst row) = Some word /\ bit word (snd row) = truth.

Lemma bit_all_bits truth i : bit max_int i = true -> bit (all_bits truth) i = truth.
Proof. destruct truth; [easy|intros _; apply bit_0]. Qed.

Lemma reads_bitwise f row na nb nc a b c x y z truth :
  reads row a x -> reads row b y -> reads row c z ->
  (forall p q r, bit p (snd row) = xorb x na -> bit q (snd row) = xorb y nb -> bit r (snd row) = xorb z nc ->
                 bit (f p q r) (snd row) = truth) ->
  reads row (bitwise f (all_bits na) (all_bits nb) (all_bits nc) a b c) truth.
Proof.
  destruct row as [index i]. intros (Inside & p & Ha & <-) (_ & q & Hb & <-) (_ & r & Hc & <-) Hf. cbn [fst snd] in *.
  split; [exact Inside|]. exists (f (p lxor all_bits na) (q lxor all_bits nb) (r lxor all_bits nc)). cbn [fst snd]. split.
  - clear Hf. revert a b c Ha Hb Hc. induction index; intros [|] [|] [|]; try discriminate; cbn; auto. congruence.
  - apply Hf; now rewrite lxor_spec, bit_all_bits.
Qed.

Lemma reads_restrict row rows negate other x y :
  reads row rows x -> reads row other y -> reads row (restrict rows negate other) (x && xorb y negate).
Proof.
  intros Hx Hy. apply (reads_bitwise (fun a b _ => a land b) _ false negate false _ _ _ _ _ _ _ Hx Hy Hy).
  intros p q r Hp Hq _. now rewrite land_spec, Hp, Hq, xorb_false_r.
Qed.

Lemma reads_uniform row truth : reads row (uniform true) true -> reads row (uniform truth) truth.
Proof.
  unfold uniform. generalize block_words. intros count (Inside & word & Hword & _). split; [exact Inside|].
  exists (all_bits truth). split; [|now apply bit_all_bits]. apply nth_error_repeat.
  rewrite <- (repeat_length (all_bits true) count). apply nth_error_Some. congruence.
Qed.

(** ** Each assignment of the block's inputs is some row *)

(** Whether each choice of values for the columns is made in one of these rows. *)
Fixpoint has_each_choice (rows : block) (columns : list block) : bool :=
  match columns with
  | [] => existsb (fun word => bit word (tail0 word) && bit max_int (tail0 word)) rows
  | first :: others =>
      has_each_choice (restrict rows false first) others && has_each_choice (restrict rows true first) others
  end.

Lemma reads_restrict_inverse row rows truth other :
  reads row (restrict rows (negb truth) other) true -> reads row rows true /\ reads row other truth.
Proof.
  destruct row as [index i]. unfold reads. cbn [fst snd]. intros (Inside & word & Hword & Hbit).
  revert rows other Hword. induction index as [|index IH]; intros [|p rows] [|q other]; try discriminate; [|apply IH].
  intros [= <-]. rewrite land_spec, !lxor_spec, bit_0, bit_all_bits in Hbit by exact Inside.
  split; (split; [exact Inside|]); eexists; (split; [reflexivity|]); now destruct (bit p i), (bit q i), truth.
Qed.

Lemma has_each_choice_sound columns : forall rows (choice : nat -> bool),
  has_each_choice rows columns = true ->
  exists row, reads row rows true /\ forall n column, nth_error columns n = Some column -> reads row column (choice n).
Proof.
  induction columns as [|first others IH]; cbn [has_each_choice]; intros rows choice H.
  - apply existsb_exists in H as (word & [index Hword]%In_nth_error & [Hbit Inside]%andb_prop).
    exists (index, tail0 word). split; [split; eauto|now intros []].
  - destruct (IH (restrict rows (negb (choice O)) first) (fun n => choice (S n))) as (row & Hrows & Hothers).
    { apply andb_prop in H. now destruct (choice O). }
    apply reads_restrict_inverse in Hrows as [Hrows Hfirst]. exists row. split; [exact Hrows|].
    intros [|n] column; [now intros [= <-]|apply Hothers].
Qed.

Lemma columns_have_each_choice : has_each_choice (uniform true) columns = true.
Proof. vm_compute. reflexivity. Qed.

(** ** In the row of a counterexample, each node has its value *)

Section Row.
  Variables (G : goal) (places : BigArray.t int) (v : valuation) (at_position : int -> bool) (row : nat * int).
  Hypothesis Meets : meets v G.
  Hypothesis Inputs : forall n, (n <? node_count (goal_graph G)) = true -> is_input (gate_at (goal_graph G) n) = true ->
    v n = at_position (BigArray.get places n).
  Hypothesis Exists : reads row (uniform true) true.

  Fixpoint is_right (t : table) : Prop :=
    match t with
    | NoRows => True
    | Rows n rows evens odds => reads row rows (v n) /\ is_right evens /\ is_right odds
    end.

  Lemma search_right t n path rows : is_right t -> search t n path = Some rows -> reads row rows (v n).
  Proof using.
    revert path. induction t as [|m own evens Evens odds Odds]; cbn; intros path; [discriminate|]. intros (Own & ? & ?).
    destruct (m =? n) eqn:Same; [|destruct (_ =? 0); eauto]. apply eqb_correct in Same. congruence.
  Qed.

  Lemma insert_right t n path rows : is_right t -> reads row rows (v n) -> is_right (insert t n path rows).
  Proof using. revert path. induction t; cbn; intros path; [|destruct (_ =? 0); cbn]; intuition. Qed.

  Lemma on_operands_right f t a b c rows truth :
    is_right t -> on_operands (bitwise f) t a b c = Some rows ->
    (forall p q r, bit p (snd row) = lit_value v a -> bit q (snd row) = lit_value v b -> bit r (snd row) = lit_value v c ->
                   bit (f p q r) (snd row) = truth) ->
    reads row rows truth.
  Proof using.
    unfold on_operands. intros Right.
    destruct (rows_of t a) eqn:Ha, (rows_of t b) eqn:Hb, (rows_of t c) eqn:Hc; try discriminate. intros [= <-].
    apply reads_bitwise; eapply search_right; eassumption.
  Qed.

  Lemma gate_rows_right t x rows : is_right t -> gate_rows t x = Some rows -> reads row rows (gate_value v x).
  Proof using Exists.
    intros Right H. destruct x as [|number|a b|a b c|a b c|a b c]; cbn [gate_rows gate_value] in *.
    - replace rows with (uniform false) by congruence. now apply reads_uniform.
    - discriminate.
    - apply (on_operands_right (fun a b _ => a land b) _ _ _ _ _ _ Right H).
      intros p q r <- <- _. apply land_spec.
    - apply (on_operands_right (fun a b c => (a lxor b) lxor c) _ _ _ _ _ _ Right H).
      intros p q r <- <- <-. now rewrite !lxor_spec.
    - apply (on_operands_right (fun a b c => (a land b) lor (c land (a lor b))) _ _ _ _ _ _ Right H).
      intros p q r <- <- <-. now rewrite lor_spec, !land_spec, lor_spec.
    - apply (on_operands_right (fun a b c => (a land (b lxor c)) lxor c) _ _ _ _ _ _ Right H).
      intros p q r <- <- <-. rewrite lxor_spec, land_spec, lxor_spec. now destruct (bit p _), (bit q _), (bit r _).
  Qed.

  Lemma evaluate_right input_rows nodes t :
    (forall position rows, input_rows position = Some rows -> reads row rows (at_position position)) ->
    is_right t -> is_right (fold_left (evaluate G places input_rows) nodes t).
  Proof using Meets Inputs Exists.
    intros Given. revert t. induction nodes as [|n nodes IH]; intros t Right; [exact Right|]. apply IH. unfold evaluate.
    destruct (if is_input _ then _ else _) as [rows|] eqn:Found; [|exact Right].
    destruct (n <? _) eqn:Known; [|exact Right]. apply insert_right; [exact Right|].
    destruct (is_input _) eqn:Input.
    - rewrite Inputs; auto.
    - rewrite (model_gate _ _ (meets_model _ _ Meets)) by assumption. now apply (gate_rows_right t).
  Qed.

  Lemma never_hold_right t literals rows :
    is_right t -> reads row rows true -> forallb (lit_value v) literals = true -> never_hold t rows literals = false.
  Proof using.
    intros Right. revert rows. induction literals as [|l others IH]; cbn [never_hold forallb]; intros rows Reads Hold.
    - destruct Reads as (_ & word & Listed%nth_error_In & Bit). apply not_true_is_false. rewrite forallb_forall.
      intros Zero. apply Zero, eqb_correct in Listed as ->. now rewrite bit_0 in Bit.
    - destruct (rows_of t l) as [other|] eqn:Found; [|reflexivity]. apply andb_prop in Hold as [First Others].
      apply IH; [|exact Others]. rewrite <- First.
      exact (reads_restrict _ _ _ _ _ _ Reads (search_right _ _ _ _ Right Found)).
  Qed.

  Lemma check_stages_right stages t : is_right t -> check_stages G places stages t = false.
  Proof using Meets Inputs Exists.
    revert t. induction stages as [|[position nodes] later IH]; intros t Right; cbn [check_stages].
    - apply never_hold_right; auto using meets_true.
    - apply andb_false_iff. destruct (at_position position) eqn:Value; [right|left];
        apply IH, evaluate_right, Right; intros place rows; (destruct (place =? position) eqn:Same; [|discriminate]);
        apply eqb_correct in Same as ->; rewrite <- Value; intros Found;
        replace rows with (uniform (at_position position)) by congruence; now apply reads_uniform.
  Qed.
End Row.

Theorem check_table_sound G order : check_table G order = Ok tt -> forall v, meets v G -> False.
Proof.
  unfold check_table. intros Checked v Meets. take Checked as places Placed.
  destruct (positions_sound _ _ _ v Placed) as [at_position Places].
  assert (Inputs := fun n Known Input => proj2 (Places n Known Input)).
  destruct (has_each_choice_sound _ _ (fun n => at_position (of_Z (Z.of_nat n))) columns_have_each_choice)
    as (row & Exists & Columns).
  unfold check_rows in Checked. rewrite (check_stages_right G places v at_position row) in Checked; try assumption.
  - now destruct (48 <? _).
  - apply (evaluate_right _ _ _ at_position); try assumption; [|exact I].
    intros position rows Found%Columns. now rewrite Z2Nat.id, of_to_Z in Found by apply to_Z_bounded.
Qed.
