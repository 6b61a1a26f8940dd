(** The two goals that a redrawing leaves.

    The evidence draws a new graph on the goal's inputs. Each new node has an original: a literal of the old graph that
    is to have the same value. The twin of a new gate is that gate on the originals of its operands. If each original
    equals its gate's twin, then by induction on the new nodes each has the value of its original. *)

From Coq Require Import Bool List ZArith Lia Uint63 ZifyUint63.
From Coq Require String.
From Glassbox Require Import Goal Subgoal.
From Glassbox Require BigArray.
Import ListNotations String.StringSyntax.
Local Open Scope uint63_scope.

(** * Pairs that a truth table shows equal

    A table has eight rows, one in each of the lowest bits of an integer. *)

Definition all_rows : int := 0xff.

(** Each of up to three nodes, with the table of one variable. *)
Definition leaves_of (literals : list lit) : list (int * int) := combine (map node literals) [0xaa; 0xcc; 0xf0].

Local Notation "'let?' x := first 'in' rest" := (match first with Some x => rest | None => None end)
  (at level 200, x name, right associativity).

Definition gate_rows (rows : lit -> option int) (x : gate) : option int :=
  match x with
  | FalseGate => Some 0
  | InputGate _ => None
  | AndGate a b => let? a := rows a in let? b := rows b in Some (a land b)
  | XorGate a b c => let? a := rows a in let? b := rows b in let? c := rows c in Some (a lxor b lxor c)
  | MajorityGate a b c =>
      let? a := rows a in let? b := rows b in let? c := rows c in Some ((a land b) lor (c land (a lor b)))
  | IteGate test yes no =>
      let? test := rows test in let? yes := rows yes in let? no := rows no in
      Some ((test land yes) lor ((test lxor all_rows) land no))
  end.

(** The literal's table. There is none unless each path down from it meets a leaf or node 0 within [depth] gates. *)
Fixpoint rows_of (g : graph) (leaves : list (int * int)) (depth : nat) (l : lit) : option int :=
  let? rows :=
    if is_constant l then Some 0
    else match find (fun leaf => fst leaf =? node l) leaves, depth with
         | Some (_, rows), _ => Some rows
         | None, S depth => if has_lit g l then gate_rows (rows_of g leaves depth) (gate_at g (node l)) else None
         | None, O => None
         end in
  Some (if is_negated l then rows lxor all_rows else rows).

(** Whether the two are the same function of the twin's operands. If so, they are equal whatever values those have. *)
Definition have_one_table (g : graph) (original twin : lit) : bool :=
  let leaves := leaves_of (operands (gate_at g (node twin))) in
  match rows_of g leaves 8 original, rows_of g leaves 1 twin with
  | Some rows, Some twin_rows => rows =? twin_rows
  | _, _ => false
  end.

(** The row in which each leaf has its value. *)
Definition is_row_of (v : valuation) (leaves : list (int * int)) (row : int) : Prop :=
  bit all_rows row = true /\ Forall (fun leaf => bit (snd leaf) row = v (fst leaf)) leaves.

Lemma row_exists v literals : exists row, is_row_of v (leaves_of literals) row.
Proof.
  exists (lit_of_bool (v (node (nth 0 literals 0))) + 2 * lit_of_bool (v (node (nth 1 literals 0)))
          + 4 * lit_of_bool (v (node (nth 2 literals 0)))).
  unfold is_row_of, leaves_of. destruct literals as [|a [|b [|c [|]]]]; cbn [map combine nth].
  all: repeat constructor; cbn [fst snd]; now repeat destruct (v _).
Qed.

Lemma gate_rows_sound v row rows x found : bit all_rows row = true ->
  (forall l found, rows l = Some found -> bit found row = lit_value v l) ->
  gate_rows rows x = Some found -> is_input x = false /\ bit found row = gate_value v x.
Proof.
  intros Row Operands. destruct x; cbn [gate_rows gate_value]; try discriminate.
  all: repeat (destruct (rows _) eqn:Rows; [apply Operands in Rows as <-|discriminate]).
  all: intros [= <-]; split; [reflexivity|].
  all: repeat (rewrite lor_spec || rewrite land_spec || rewrite lxor_spec); rewrite ?bit_0, ?Row.
  all: now repeat destruct (bit _ row).
Qed.

Lemma rows_of_sound v g leaves row depth : model v g -> is_row_of v leaves row ->
  forall l rows, rows_of g leaves depth l = Some rows -> bit rows row = lit_value v l.
Proof.
  intros Model [Row Leaves]. rewrite Forall_forall in Leaves.
  induction depth as [depth IH] using lt_wf_ind. intros l rows.
  assert (Sign : forall plain, bit plain row = v (node l) ->
    Some (if is_negated l then plain lxor all_rows else plain) = Some rows -> bit rows row = lit_value v l).
  { unfold lit_value. intros plain <- [= <-]. destruct (is_negated l); now rewrite ?lxor_spec, ?Row, ?xorb_false_r. }
  destruct depth as [|depth]; cbn [rows_of]; (destruct (is_constant l) eqn:Zero;
    [apply Sign; apply eqb_correct in Zero as ->; now rewrite bit_0, (model_zero _ _ Model)|]).
  all: destruct (find _ leaves) as [[n plain]|] eqn:Leaf; try discriminate.
  1, 2: apply find_some in Leaf as [Value%Leaves Same%eqb_correct]; apply Sign; now rewrite <- Same.
  destruct (has_lit g l) eqn:Known; [|discriminate]. destruct (gate_rows _ _) as [plain|] eqn:Gate; [|discriminate].
  apply (gate_rows_sound v row) in Gate as [NoInput Value]; [|exact Row|apply IH; lia].
  apply Sign. now rewrite (model_gate _ _ Model).
Qed.

Lemma have_one_table_sound v g original twin :
  model v g -> have_one_table g original twin = true -> lit_value v original = lit_value v twin.
Proof.
  intros Model. unfold have_one_table. destruct (row_exists v (operands (gate_at g (node twin)))) as [row Row].
  destruct (rows_of _ _ _ original) eqn:Original; [destruct (rows_of _ _ _ twin) eqn:Twin|]; try discriminate.
  apply (rows_of_sound v _ _ row _ Model Row) in Original as <-, Twin as <-. now intros ->%eqb_correct.
Qed.

(** * Drawing *)

Record drawing := {
  drawn_graph : graph;
  originals : BigArray.t lit;
  (** Each old input, with the new one that stands in for it. *)
  drawn_inputs : list (int * lit);
  (** Each original that is not the twin itself, with the twin. The latest comes first. *)
  claimed : list (lit * lit);
}.

Definition draw_input (n : int) (d : drawing) : drawing :=
  let table := BigArray.set (originals d) (node_count (drawn_graph d)) (lit_of_node n) in
  let (l, g) := add_input (drawn_graph d) in
  Build_drawing g table ((n, l) :: drawn_inputs d) (claimed d).

Definition draw_inputs (old : graph) (expected : int) : drawing :=
  fold_range 0 (node_count old) (fun n d => if is_input (gate_at old n) then draw_input n d else d)
    (Build_drawing (new_graph expected) (BigArray.make expected lit_false) [] []).

Definition draw_gate (x : gate) (original : lit) (claims : list (lit * lit)) (d : drawing) : drawing :=
  let table := BigArray.set (originals d) (node_count (drawn_graph d)) original in
  Build_drawing (snd (push x (drawn_graph d))) table (drawn_inputs d) claims.

(** The twins join the old graph, of which the goal had [goal_size] nodes. *)
Fixpoint draw_gates (goal_size : int) (nodes : list (gate * option lit)) (d : drawing) (old : graph) :=
  match nodes with
  | [] => Ok (d, old)
  | (x, claim) :: later =>
      if is_gate_on (node_count (drawn_graph d)) x then
        let (twin, old) := push (map_gate (image (originals d)) x) old in
        match claim with
        | None => draw_gates goal_size later (draw_gate x twin (claimed d) d) old
        | Some original =>
            if node original <? goal_size
            then draw_gates goal_size later (draw_gate x original ((original, twin) :: claimed d) d) old
            else Refused "an original is not a node of the goal"
        end
      else Refused "a redrawn gate has an operand that is not an earlier node"
  end.

Fixpoint are_originals (d : drawing) (literals old_literals : list lit) : bool :=
  match literals, old_literals with
  | [], [] => true
  | l :: rest, old :: old_rest =>
      has_lit (drawn_graph d) l && (image (originals d) l =? old) && are_originals d rest old_rest
  | _, _ => false
  end.

(** The claims that no truth table settles, in their order. *)
Definition open_claims (old : graph) (d : drawing) : list (lit * lit) :=
  fold_left (fun open '(original, twin) => if have_one_table old original twin then open else (original, twin) :: open)
    (claimed d) [].

(** Two goals: that some original differs from its twin, and this goal in the new graph. *)
Definition redraw (G : goal) (nodes : list (gate * option lit)) (literals : list lit) : result (goal * goal) :=
  let start := draw_inputs (goal_graph G) (input_count (goal_graph G) + count_list nodes) in
  do (d, old) <- extend G (draw_gates (node_count (goal_graph G)) nodes start);
  if are_originals d literals (goal_literals G) then
    do differ <- differing {| goal_graph := old; goal_literals := [] |} (open_claims old d);
    do drawn <- goal_following (drawn_graph d) (drawn_inputs d) literals;
    Ok (differ, drawn)
  else Refused "the literals of a redrawing are not those of the goal".

(** * Soundness *)

Definition has_originals (v v' : valuation) (g : graph) (table : BigArray.t lit) : Prop :=
  forall n, (n <? node_count g) = true -> lit_value v (BigArray.get table n) = v' n.

(** If the claims are true in [v], each new node has the value of its original in any model that follows [v]. *)
Definition is_true_drawing (v v' : valuation) (d : drawing) : Prop :=
  agree v (claimed d) = true -> model v' (drawn_graph d) -> follows v v' (drawn_inputs d) ->
  has_originals v v' (drawn_graph d) (originals d).

Lemma push_original v v' x g l g' table original : push x g = (l, g') ->
  has_originals v v' g table -> lit_value v original = v' (node_count g) ->
  has_originals v v' g' (BigArray.set table (node_count g) original).
Proof.
  intros Pushed Old New n Known. rewrite BigArray.get_set.
  destruct (node_count g =? n) eqn:Same; [now apply eqb_correct in Same as <-|]. apply Old.
  unfold push in Pushed. destruct (node_count g <? max_nodes); injection Pushed as _ <-; cbn in Known; lia.
Qed.

Lemma draw_inputs_sound v v' old expected : model v old -> is_true_drawing v v' (draw_inputs old expected).
Proof.
  intros [Zero Small _]. unfold draw_inputs. apply fold_range_keeps.
  - intros _ Model _ n Known. cbn in Known. replace n with 0 by lia.
    cbn [originals]. now rewrite BigArray.get_make, lit_value_false, (model_zero _ _ Model).
  - intros n d Known IH. destruct (is_input _); [|exact IH].
    unfold draw_input. destruct (add_input _) as [l g] eqn:Made. intros Agree Model [Value Follows]%follows_cons.
    destruct (add_input_sound _ _ _ _ Made Model) as [Before Input].
    apply (push_original _ _ _ _ _ _ _ _ Made); [now apply IH|]. rewrite lit_value_of_node by lia. congruence.
Qed.

Lemma draw_gate_sound v v' x original claims d :
  is_gate_on (node_count (drawn_graph d)) x = true -> is_true_drawing v v' d ->
  (agree v claims = true ->
   agree v (claimed d) = true /\ lit_value v original = gate_value v (map_gate (image (originals d)) x)) ->
  is_true_drawing v v' (draw_gate x original claims d).
Proof.
  intros Gate IH Claims. unfold draw_gate. destruct (push x _) as [l g] eqn:Made. intros [Agree Twin]%Claims Model Follows.
  assert (is_input x = false /\ are_below (node_count (drawn_graph d)) (operands x) = true) as [NoInput Below]
    by now destruct x.
  destruct (push_sound _ _ _ _ _ Made Model) as (Before & Node & Value). specialize (IH Agree Before Follows).
  apply (push_original _ _ _ _ _ _ _ _ Made IH). rewrite Twin, <- Node, Value by exact NoInput.
  apply gate_value_map. intros operand Listed. now apply lit_value_image, IH, (are_below_sound _ _ _ Below).
Qed.

Lemma draw_gates_sound v goal_size nodes : forall d old d' old',
  draw_gates goal_size nodes d old = Ok (d', old') -> model v old' ->
  model v old /\ forall v', is_true_drawing v v' d -> is_true_drawing v v' d'.
Proof.
  induction nodes as [|[x claim] later IH]; intros d old d' old'; cbn [draw_gates]; [now intros [= <- <-]|].
  destruct (is_gate_on _ x) eqn:Gate; [|discriminate]. destruct (push _ old) as [twin middle] eqn:Made.
  assert (NoInput : is_input (map_gate (image (originals d)) x) = false) by now destruct x.
  destruct claim as [original|]; [destruct (_ <? _); [|discriminate]|]; intros Later Model.
  all: destruct (IH _ _ _ _ Later Model) as [Middle Rest], (push_sound _ _ _ _ _ Made Middle) as (Before & _ & Twin).
  all: split; [exact Before|]; intros v' True; apply Rest, draw_gate_sound; trivial; rewrite <- Twin by exact NoInput.
  - now intros [Same%eqb_prop Agree]%andb_prop.
  - auto.
Qed.

Lemma open_claims_sound v old d : model v old -> agree v (open_claims old d) = true -> agree v (claimed d) = true.
Proof.
  intros Model. unfold open_claims. change (agree v (claimed d)) with (agree v [] && agree v (claimed d)).
  generalize (@nil (lit * lit)). induction (claimed d) as [|[original twin] earlier IH]; intros open; cbn [fold_left].
  - now intros ->.
  - intros [Open Earlier]%IH%andb_prop. unfold agree in *. cbn [forallb]. rewrite Earlier.
    destruct (have_one_table _ _ _) eqn:Table.
    + now rewrite Open, (have_one_table_sound _ _ _ _ Model Table), eqb_reflx.
    + cbn [forallb] in Open. now apply andb_prop in Open as [-> ->].
Qed.

Lemma are_originals_sound v v' d literals : has_originals v v' (drawn_graph d) (originals d) ->
  forall old_literals, are_originals d literals old_literals = true ->
  forallb (lit_value v') literals = forallb (lit_value v) old_literals.
Proof.
  intros Originals. induction literals as [|l rest IH]; intros [|old old_rest]; cbn [are_originals forallb]; try easy.
  intros [[Known <-%eqb_correct]%andb_prop <-%IH]%andb_prop. now rewrite (lit_value_image v') by now apply Originals.
Qed.

Theorem redraw_sound G nodes literals differ drawn v :
  redraw G nodes literals = Ok (differ, drawn) -> meets v G -> ~ can_be_met differ -> can_be_met drawn.
Proof.
  unfold redraw. intros Made Meets Refuted. take Made as [d old] Extended.
  destruct (are_originals _ _ _) eqn:Literals; [|discriminate].
  take Made as first Differing. take Made as second Following. injection Made as -> ->.
  destruct (extend_sound _ _ _ _ v Extended Meets) as (Drawn & Ordered & v' & Model & [Before _ _ Holds] & _).
  { intros v' Drawn Model. now apply (draw_gates_sound v' _ _ _ _ _ _ Drawn). }
  assert (Agree : agree v' (claimed d) = true).
  { now apply (open_claims_sound _ old), (differing_sound _ _ _ _ Differing). }
  apply (goal_following_sound _ _ _ _ v' Following). intros v'' Model' Follows.
  rewrite <- Holds. apply (are_originals_sound _ _ d); [|exact Literals].
  apply (draw_gates_sound v' _ _ _ _ _ _ Drawn Model); auto using draw_inputs_sound.
Qed.
