(** * The checker, and the theorem that it is sound *)

From Glassbox Require Import Spec Result Values Syntax Print Coverage Execute Referee.
From Glassbox Require Import DecodeCertificate Store Names Load.

Inductive verdict := Accepted (c : claim) | Rejected (reason : string) | Exhausted (reason : string).

(** The statements that may be used so far, by their addresses. *)
Definition stock := list (address * statement).

Fixpoint take_from (known : stock) (at_ : address) : result statement :=
  match known with
  | [] => Refused "a lemma is used before it is checked"
  | (here, s) :: rest => if same_N here at_ then Ok s else take_from rest at_
  end.

Fixpoint take_all (known : stock) (addresses : list address) : result (list statement) :=
  match addresses with
  | [] => Ok []
  | at_ :: rest => do s <- take_from known at_; do others <- take_all known rest; Ok (s :: others)
  end.

(** One certificate: its coverage, its symbolic execution, and the evidence against the goal that is left. *)
Definition check_task (s : store) (p : program) (known : stock) (t : task) : result unit :=
  do cited <- take_all known (premises t);
  do shapes <- check_coverage p (wanted t) (coverage_steps (hints t)) (coverage_fuel (hints t));
  do (g, goal) <- execute p cited (wanted t) shapes (advice_entries (hints t));
  do support <- fetch decode_evidence s (evidence_address (hints t));
  refute g goal support.

(** A lemma that is checked joins the stock. *)
Definition check_lemma (s : store) (p : program) (main : statement) (known : stock) (t : task) : result stock :=
  do _ <- check_lemma_packages main (wanted t);
  do _ <- explained (fun _ => "the lemma " ++ certificate_label (hints t) ++ " is not accepted: ")%string
                    (check_task s p known t);
  Ok ((statement_address (hints t), wanted t) :: known).

(** The stock starts with the assumptions, and each of them is in the claim. *)
Definition check_plan (s : store) (work : plan) : result claim :=
  let p := whole_program work in
  let main := wanted (main_task work) in
  let assumed := map (fun '(at_, (_, stated)) => (at_, stated)) (assumed_statements work) in
  do known <- fold_results (check_lemma s p main) (lemma_tasks work) assumed;
  do _ <- check_task s p known (main_task work);
  let c := {| definitions := p; assumptions := map snd (assumed_statements work); theorem := main |} in
  do _ <- check_legible c;
  Ok c.

Definition check (s : store) (at_ : address) : verdict :=
  match (do work <- load s at_; check_plan s work) with
  | Ok c => Accepted c
  | Refused reason => Rejected reason
  | Limit reason => Exhausted reason
  end.

(** ** What the command says *)

Definition is_unconditional (c : claim) : bool := match assumptions c with [] => true | _ => false end.

Definition passes (allow_assumptions : bool) (v : verdict) : bool :=
  match v with
  | Accepted c => is_unconditional c || allow_assumptions
  | _ => false
  end.

Definition verdict_text (at_ : address) (v : verdict) : string :=
  match v with
  | Accepted c =>
      (if is_unconditional c then "proved " else "conditional ") ++ address_text at_ ++ claim_text page_size c
  | Rejected reason => "refused " ++ address_text at_ ++ message_text reason
  | Exhausted reason => "exhausted " ++ address_text at_ ++ message_text reason
  end%string.

(** ** Soundness *)

Lemma same_imports_eq a : forall b, same_lists same_import a b = true -> a = b.
Proof.
  induction a as [|[text origin] a IH]; intros [|[text' origin'] b] Same; try easy.
  cbn in Same. unfold same_import at 1 in Same. cbn in Same. rewrite !andb_true_iff, !String.eqb_eq in Same.
  destruct Same as [[-> ->] Rest]. f_equal. now apply IH.
Qed.

Lemma assoc_In {A} key (item : A) table : assoc key table = Some item -> In (key, item) table.
Proof.
  induction table as [|[first other] rest IH]; cbn; [discriminate|].
  destruct (String.eqb_spec key first) as [->|_]; [intros [= ->]|]; auto.
Qed.

Lemma check_lemma_packages_sound w user lemma done :
  check_lemma_packages user lemma = Ok done -> fits w (listed_packages user) -> fits w (listed_packages lemma).
Proof.
  unfold check_lemma_packages, require. destruct (forallb _ _) eqn:Shared; [intros _|discriminate].
  apply fits_fewer. intros package imports Listed%assoc_In.
  rewrite forallb_forall in Shared. apply Shared in Listed.
  destruct (assoc package (listed_packages user)); [|discriminate].
  f_equal. now apply same_imports_eq.
Qed.

Section Soundness.
  Variables (s : store) (p : program) (w : world).

  Definition all_valid (known : stock) : Prop := forall at_ stated, In (at_, stated) known -> valid p w stated.

  Lemma take_from_sound known at_ stated : take_from known at_ = Ok stated -> all_valid known -> valid p w stated.
  Proof using.
    unfold all_valid. induction known as [|[here first] rest IH]; cbn [take_from In]; [discriminate|].
    destruct (same_N here at_); [intros [= <-]|]; eauto.
  Qed.

  Lemma take_all_sound known addresses cited :
    take_all known addresses = Ok cited -> all_valid known -> Forall (valid p w) cited.
  Proof using.
    revert cited. induction addresses as [|at_ rest IH]; cbn [take_all]; intros cited Taken Valid.
    - injection Taken as <-. constructor.
    - take Taken as stated First. take Taken as others Rest. injection Taken as <-.
      eauto using take_from_sound.
  Qed.

  Lemma check_task_sound known t done :
    check_task s p known t = Ok done -> fits w (listed_packages (wanted t)) -> all_valid known -> valid p w (wanted t).
  Proof using.
    unfold check_task. intros Checked Fits Valid. destruct done.
    take Checked as cited Cited. take Checked as shapes Covered.
    take Checked as [g goal] Executed. take Checked as support Fetched.
    eapply execute_sound; [exact Executed | exact Fits | ..].
    - eauto using take_all_sound.
    - eauto using check_coverage_sound.
    - eauto using refute_sound.
  Qed.

  Lemma check_lemmas_sound main todo : fits w (listed_packages main) ->
    forall known final, fold_results (check_lemma s p main) todo known = Ok final -> all_valid known -> all_valid final.
  Proof using.
    intros Fits. induction todo as [|t rest IH]; cbn [fold_results]; intros known final Checked Valid.
    - now injection Checked as <-.
    - take Checked as more First. apply (IH _ _ Checked).
      unfold check_lemma in First. take First as shared Shared. take First as done Task. injection First as <-.
      apply explained_ok in Task.
      intros at_ stated [[= _ <-]|Older]; eauto using check_task_sound, check_lemma_packages_sound.
  Qed.
End Soundness.

Lemma check_plan_sound s work c : check_plan s work = Ok c -> holds c.
Proof.
  unfold check_plan. intros Checked.
  take Checked as known Lemmas. take Checked as done Main. take Checked as legible Legible. injection Checked as <-.
  intros w Fits Assumed. cbn [definitions assumptions theorem] in *.
  apply (check_task_sound _ _ _ _ _ _ Main Fits).
  apply (check_lemmas_sound _ _ _ _ _ Fits _ _ Lemmas).
  intros at_ stated ([here [label own]] & [= _ ->] & Member)%in_map_iff.
  apply (Assumed label). exact (in_map snd _ _ Member).
Qed.

Theorem check_sound : forall store address claim, check store address = Accepted claim -> holds claim.
Proof.
  unfold check. intros s at_ c.
  destruct (load s at_) as [work| |]; try discriminate.
  destruct (check_plan s work) eqn:Checked; try discriminate.
  intros [= <-]. exact (check_plan_sound _ _ _ Checked).
Qed.
