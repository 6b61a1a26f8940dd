(** The rule for each kind of evidence, and the theorem that they are sound. *)

From Coq Require Import Bool List Uint63.
From Glassbox Require Import Goal Subgoal Resolution Bdd Table Algebra Redraw.
Import ListNotations.

(** The cases of a split, on the extended graph [g] of a goal with these literals. *)
Section Cases.
  Variable check : goal -> evidence -> result unit.
  Variable g : graph.
  Variable literals : list lit.

  Definition check_case (more : list lit) (e : evidence) : result unit :=
    do G <- case_goal g (literals ++ more);
    check G e.

  Fixpoint check_cases (cases : list (lit * evidence)) : result unit :=
    match cases with
    | [] => Ok tt
    | (l, e) :: others => do _ <- check_case [l] e; check_cases others
    end.
End Cases.

Fixpoint check_evidence (G : goal) (e : evidence) {struct e} : result unit :=
  match e with
  | ByResolution proof => check_resolution G proof
  | ByBdd order care => check_bdd G order care
  | ByTable order => check_table G order
  (* The literal of some case holds, or that of none does. *)
  | BySplit gates cases rest =>
      do (_, g) <- extend G (append_gates gates);
      do _ <- check_cases check_evidence g (goal_literals G) cases;
      check_case check_evidence g (goal_literals G) (map_list (fun case => neg (fst case)) cases) rest
  (* If no pair can differ, one of each may stand in for the other. *)
  | ByMerge pairs equal rest =>
      do joined <- merged G pairs;
      do differ <- differing G pairs;
      do _ <- check_evidence differ equal;
      check_evidence joined rest
  (* What fails whatever values some nodes take, fails with their true values. *)
  | ByCut nodes rest =>
      do hidden <- cut_goal G nodes;
      check_evidence hidden rest
  (* A merge whose pairs are shown equal as the bits of two words. *)
  | ByAlgebra pairs rest =>
      do joined <- merged G pairs;
      do _ <- check_algebra G pairs;
      check_evidence joined rest
  (* If each new node has the value of its original, the new graph may stand in for the old. *)
  | ByRedraw nodes literals equal rest =>
      do (differ, drawn) <- redraw G nodes literals;
      do _ <- check_evidence differ equal;
      check_evidence drawn rest
  end.

(** Succeeds only if the literals cannot all hold. *)
Definition refute (g : graph) (literals : list lit) (e : evidence) : result unit :=
  do G <- make_goal g literals;
  check_evidence G e.

Lemma check_evidence_sound : forall e G, check_evidence G e = Ok tt -> ~ can_be_met G.
Proof.
  fix IH 1. intros e G Checked [v Meets]. destruct e; cbn [check_evidence] in Checked.
  - exact (check_resolution_sound _ _ v Checked Meets).
  - exact (check_bdd_sound _ _ _ v Checked Meets).
  - exact (check_table_sound _ _ Checked v Meets).
  - take Checked as [nothing g] Extended. take Checked as [] Cases.
    destruct (extend_sound _ _ _ _ v Extended Meets) as (_ & Ordered & v' & Model & [_ _ _ Holds] & _);
      [intros v'; apply append_gates_sound|].
    assert (Case : forall more e, (forall G, check_evidence G e = Ok tt -> ~ can_be_met G) ->
      check_case check_evidence g (goal_literals G) more e = Ok tt -> forallb (lit_value v') more = true -> False).
    { unfold check_case. intros more e' Sound Case More. take Case as G' Made. apply (Sound _ Case).
      apply (case_goal_sound _ _ _ v' Made Ordered Model). now rewrite forallb_app, Holds. }
    apply (Case _ e (IH e) Checked). rewrite map_list_eq. clear Checked.
    induction cases as [|[l first] others Others]; [reflexivity|]. cbn in Cases |- *. take Cases as [] First.
    rewrite lit_value_neg, Others by exact Cases. destruct (lit_value v' l) eqn:Value; [|reflexivity].
    destruct (Case _ first (IH first) First). cbn. now rewrite Value.
  - take Checked as joined Merged. take Checked as differ Differing. take Checked as [] Equal.
    apply (IH e2 _ Checked), (merged_sound _ _ _ v Merged Meets), (differing_sound _ _ _ v Differing Meets).
    exact (IH e1 _ Equal).
  - take Checked as hidden Cut. exact (IH e _ Checked (cut_goal_sound _ _ _ v Cut Meets)).
  - take Checked as joined Merged. take Checked as [] Equal.
    apply (IH e _ Checked), (merged_sound _ _ _ v Merged Meets), (check_algebra_sound _ _ Equal v Meets).
  - take Checked as [differ drawn] Redrawn. take Checked as [] Equal.
    apply (IH e2 _ Checked), (redraw_sound _ _ _ _ _ v Redrawn Meets), (IH e1 _ Equal).
Qed.

Theorem refute_sound g literals e :
  refute g literals e = Ok tt -> forall v, model v g -> forallb (lit_value v) literals = false.
Proof.
  unfold refute. intros Checked v Model. take Checked as G Made. apply not_true_is_false. intros Holds.
  exact (check_evidence_sound _ _ Checked (make_goal_sound _ _ _ v Made Model Holds)).
Qed.
