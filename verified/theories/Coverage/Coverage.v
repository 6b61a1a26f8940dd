(** Coverage: whatever values meet the hypothesis lie within the variables' shapes. *)

From Coq Require Import Lia.
From Glassbox Require Import Spec Result Values Bindings Evaluator Syntax Classes Outside Transfer.

(** ** Evaluation on classes *)

(** A class that holds whatever is returned, and how many calls of siblings may still be followed. *)
Definition estimate := result (class * N).

Section Terms.
  Variable estimate_call : callee -> list class -> N -> estimate.

  Definition estimate_each (estimate_one : term -> N -> estimate) : list term -> N -> result (list class * N) :=
    fix each terms fuel :=
      match terms with
      | [] => Ok ([], fuel)
      | t :: later =>
          do (c, fuel) <- estimate_one t fuel;
          do (classes, fuel) <- each later fuel;
          Ok (c :: classes, fuel)
      end.

  (** An if whose test may go both ways joins its branches. *)
  Fixpoint estimate_term (scope : bindings class) (t : term) (fuel : N) : estimate :=
    match t with
    | Quote v => Ok (only v, fuel)
    | Var slot => match binding scope slot with Some c => Ok (c, fuel) | None => Refused "a variable is not bound" end
    | If test yes no =>
        do (outcome, fuel) <- estimate_term scope test fuel;
        if negb (may_be outcome NilKind) then estimate_term scope yes fuel
        else if must_be outcome NilKind then estimate_term scope no fuel
        else
          do (c, fuel) <- estimate_term scope yes fuel;
          do (d, fuel) <- estimate_term scope no fuel;
          Ok (join c d, fuel)
    | Bind _ bound inner =>
        do (c, fuel) <- estimate_term scope bound fuel;
        estimate_term (bind scope c) inner fuel
    | Call operator arguments =>
        do (classes, fuel) <- estimate_each (estimate_term scope) arguments fuel;
        estimate_call operator classes fuel
    end.
End Terms.

(** The one value of each class, if each has only one. *)
Fixpoint single_values (classes : list class) : option (list value) :=
  match classes with
  | [] => Some []
  | c :: others => match single c with Some x => option_map (cons x) (single_values others) | None => None end
  end.

Fixpoint same_classes (cs ds : list class) : bool :=
  match cs, ds with
  | [], [] => true
  | c :: cs, d :: ds => same_class c d && same_classes cs ds
  | _, _ => false
  end.

Definition max_call_depth : nat := N.to_nat 100000.

Section Calls.
  Variables (p : program) (listed : packages).

  (** How many calls of siblings to follow from each call into a clique. *)
  Variable full_fuel : N.

  Definition estimate_primitive (operator : primitive) (classes : list class) : class :=
    match single_values classes with
    | Some xs => match apply_primitive listed operator xs with Ok (Some v) => only v | _ => anything end
    | None => transfer operator classes
    end.

  (** A call into another clique is evaluated if it can be. Otherwise it is its body, with fuel of its own. *)
  Definition estimate_stranger (enter : N -> estimate) (f : function) (classes : list class) (fuel : N) : estimate :=
    match single_values classes with
    | Some xs => do answer <- evaluate_call p listed (Fun f) xs;
                 Ok (match answer with Some v => only v | None => anything end, fuel)
    | None => do (c, _) <- enter full_fuel; Ok (c, fuel)
    end.

  (** A sibling may return anything if it repeats its caller, or if the fuel is spent. Otherwise it is its body. *)
  Fixpoint estimate_call (depth : nat) (caller : option (function * list class))
      (operator : callee) (classes : list class) (fuel : N) : estimate :=
    match operator, depth with
    | Prim operator, _ => Ok (estimate_primitive operator classes, fuel)
    | Fun _, O => Limit "coverage is too deep"
    | Fun f, S depth =>
        let enter fuel :=
          match p f with
          | Some d => estimate_term (estimate_call depth (Some (f, classes))) (bindings_of classes) (body d) fuel
          | None => Refused "a function is not defined"
          end in
        match caller with
        | Some (g, earlier) =>
            if negb (same_N (clique f) (clique g)) then estimate_stranger enter f classes fuel
            else if same_N fuel 0 || same_function f g && same_classes classes earlier then Ok (anything, fuel)
            else enter (N.pred fuel)
        | None => estimate_stranger enter f classes fuel
        end
    end.

  (** ** The steps *)

  Variable assumed : term.

  (** The hypothesis can only be NIL on these classes, one for each variable. *)
  Definition rule_out (classes : list class) : result unit :=
    do (outcome, _) <- estimate_term (estimate_call max_call_depth None) (bindings_of classes) assumed 0%N;
    if must_be outcome NilKind then Ok tt else Refused "the hypothesis may hold outside a variable's shape".

  Fixpoint rule_out_each (before : list class) (outside : list class) (after : list class) : result unit :=
    match outside with
    | [] => Ok tt
    | c :: others => do _ <- rule_out (before ++ c :: after); rule_out_each before others after
    end.

  Definition replace_at {A} (n : nat) (item : A) (items : list A) : list A := firstn n items ++ item :: skipn (S n) items.

  (** A step holds if the hypothesis is NIL on every class outside its shape, with the other variables within the
      shapes that they have so far. *)
  Fixpoint take_steps (steps : list (N * shape)) (shapes : list shape) (classes : list class) : result (list shape) :=
    match steps with
    | [] => Ok shapes
    | (variable, s) :: later =>
        if (variable <? N.of_nat (length shapes))%N then
          let n := N.to_nat variable in
          do _ <- rule_out_each (firstn n classes) (minus s anything) (skipn (S n) classes);
          take_steps later (replace_at n s shapes) (replace_at n (class_of_shape s) classes)
        else Refused "a step of coverage names no variable"
    end.
End Calls.

(** The last shape of each variable. *)
Definition check_coverage (p : program) (s : statement) (steps : list (N * shape)) (fuel : N) : result (list shape) :=
  take_steps p (listed_packages s) fuel (hypothesis s) steps
             (map (fun _ => AnyShape) (variables s)) (map (fun _ => anything) (variables s)).

(** ** Soundness *)

Lemma Forall2_nth_error {A B} (R : A -> B -> Prop) xs ys n x y :
  Forall2 R xs ys -> nth_error xs n = Some x -> nth_error ys n = Some y -> R x y.
Proof. intros H. revert n. induction H; intros [|n]; cbn; eauto; congruence. Qed.

Lemma Forall2_replace_at {A B} (R : A -> B -> Prop) xs ys n x y :
  Forall2 R xs ys -> nth_error ys n = Some y -> R x y -> Forall2 R (replace_at n x xs) ys.
Proof.
  intros H Hy Hx. revert n Hy. induction H as [|? ? ? ? ? ? IH]; intros [|n] Hy; try discriminate.
  - injection Hy as ->. now constructor.
  - constructor; [assumption|now apply IH].
Qed.

Lemma single_values_sound classes xs ys : Forall2 has classes xs -> single_values classes = Some ys -> xs = ys.
Proof.
  intros H. revert ys. induction H as [|c x classes xs Hx _ IH]; cbn; intros ys; [congruence|].
  destruct (single c) eqn:E, (single_values classes); try discriminate. intros [= <-].
  f_equal; [now apply (single_sound c)|now apply IH].
Qed.

Section Soundness.
  Variables (p : program) (w : world).

  Definition covers_calls (estimate_call : callee -> list class -> N -> estimate) : Prop :=
    forall operator classes fuel c fuel_left xs v,
    estimate_call operator classes fuel = Ok (c, fuel_left) ->
    Forall2 has classes xs -> returns p w operator xs v -> has c v.

  Definition covers_term estimate_call (t : term) : Prop :=
    forall scope classes fuel c fuel_left values v,
    estimate_term estimate_call scope t fuel = Ok (c, fuel_left) ->
    binds scope classes -> Forall2 has classes values -> evaluates p w values t v -> has c v.

  Lemma estimate_each_sound call terms scope classes values :
    Forall (covers_term call) terms -> binds scope classes -> Forall2 has classes values ->
    forall fuel results fuel_left xs, estimate_each (estimate_term call scope) terms fuel = Ok (results, fuel_left) ->
    Forall2 (evaluates p w values) terms xs -> Forall2 has results xs.
  Proof using.
    intros Hterms Hscope Hvalues.
    induction Hterms as [|t later Ht _ IH]; cbn; intros fuel results fuel_left xs H Hxs; inversion Hxs; subst.
    - now injection H as <-.
    - take H as [c fuel'] Efirst. take H as [others fuel''] Elater. injection H as <-. constructor; eauto.
  Qed.

  Lemma estimate_term_sound call t : covers_calls call -> covers_term call t.
  Proof using.
    intros Hcall.
    induction t as [constant|slot|test yes no IHtest IHyes IHno|variable bound inner IHbound IHinner
                   |operator arguments IH] using term_induction;
      intros scope classes fuel c fuel_left values v H Hscope Hvalues Hv; cbn [estimate_term] in H.
    - inversion Hv; subst. injection H as <-. apply has_only.
    - inversion Hv; subst. rewrite (binds_binding _ _ _ Hscope) in H.
      destruct (nth_error classes _) eqn:E; [|discriminate]. injection H as <-. now apply (Forall2_nth_error _ _ _ _ _ _ Hvalues E).
    - inversion Hv as [| |? ? ? ? x ? Hx Hbranch| |]; subst. take H as [outcome fuel'] Etest.
      assert (Houtcome : has outcome x) by eauto.
      destruct (may_be outcome NilKind) eqn:Hmay; [destruct must_be eqn:Hmust|]; cbn [negb] in H.
      + pose proof (kind_of_tells x) as Hnil. rewrite (must_be_sound _ _ _ Houtcome Hmust) in Hnil. subst x. eauto.
      + take H as [first fuel''] Eyes. take H as [second fuel'''] Eno. injection H as <-.
        apply has_join. destruct (equal x NIL); eauto.
      + destruct (equal_spec x NIL) as [->|]; [|eauto]. apply may_be_sound in Houtcome. cbn [kind_of] in *. congruence.
    - inversion Hv; subst. take H as [first fuel'] Ebound.
      eapply IHinner; eauto using binds_bind. apply Forall2_app; eauto.
    - inversion Hv; subst. take H as [results fuel'] Earguments. eauto using estimate_each_sound.
  Qed.

  Variables (listed : packages) (full_fuel : N).
  Hypothesis Hfits : fits w listed.

  Lemma estimate_primitive_sound operator classes xs :
    Forall2 has classes xs -> has (estimate_primitive listed operator classes) (primitive_value w operator xs).
  Proof using Hfits.
    intros H. unfold estimate_primitive. destruct single_values eqn:E; [|now apply transfer_sound].
    apply (single_values_sound _ _ _ H) in E as <-.
    destruct apply_primitive as [[v|]| |] eqn:E; try apply has_anything.
    rewrite (apply_primitive_sound _ _ _ _ _ Hfits E). apply has_only.
  Qed.

  Lemma estimate_stranger_sound enter f classes fuel c fuel_left xs v :
    estimate_stranger p listed full_fuel enter f classes fuel = Ok (c, fuel_left) ->
    Forall2 has classes xs -> returns p w (Fun f) xs v ->
    (forall fuel c fuel_left, enter fuel = Ok (c, fuel_left) -> has c v) -> has c v.
  Proof using Hfits.
    unfold estimate_stranger. intros H Hxs Hv Henter. destruct single_values eqn:E.
    - apply (single_values_sound _ _ _ Hxs) in E as <-. take H as answer E. injection H as <-.
      destruct answer as [u|]; [|apply has_anything].
      rewrite (returns_unique _ _ _ _ _ _ Hv (evaluate_call_sound _ _ _ _ _ _ Hfits E)). apply has_only.
    - take H as [first fuel'] Ebody. injection H as <-. eauto.
  Qed.

  Lemma estimate_call_sound depth caller : covers_calls (estimate_call p listed full_fuel depth caller).
  Proof using Hfits.
    revert caller. induction depth as [|depth IH]; intros caller [operator|f] classes fuel c fuel_left xs v H Hxs Hv;
      cbn [estimate_call] in H; try discriminate.
    1, 2: inversion Hv; subst; injection H as <-; now apply estimate_primitive_sound.
    inversion Hv as [|? d ? ? Hd Hbody]; subst. rewrite Hd in H.
    pose proof (fun fuel c fuel_left E => estimate_term_sound _ (body d) (IH (Some (f, classes))) _ _ fuel c fuel_left _ _
                                            E (binds_bindings_of classes) Hxs Hbody) as Henter.
    destruct caller as [[g earlier]|]; [destruct (negb _); [|destruct (_ || _)]|]; eauto using estimate_stranger_sound.
    injection H as <-. apply has_anything.
  Qed.

  Variables (assumed : term) (values : list value).
  Hypothesis Hassumed : is_true_at p w values assumed.

  Lemma rule_out_sound classes : rule_out p listed full_fuel assumed classes = Ok tt -> ~ Forall2 has classes values.
  Proof using Hfits Hassumed.
    unfold rule_out. generalize max_call_depth. intros depth H Hvalues. destruct Hassumed as (v & Hv & Htrue).
    take H as [outcome fuel] E. destruct must_be eqn:Hmust; [|discriminate].
    pose proof (estimate_term_sound _ _ (estimate_call_sound _ _) _ _ _ _ _ _ _ E (binds_bindings_of _) Hvalues Hv) as Hhas.
    pose proof (kind_of_tells v) as Hnil. now rewrite (must_be_sound _ _ _ Hhas Hmust) in Hnil.
  Qed.

  Lemma rule_out_each_sound before outside after c :
    rule_out_each p listed full_fuel assumed before outside after = Ok tt -> In c outside ->
    ~ Forall2 has (before ++ c :: after) values.
  Proof using Hfits Hassumed.
    induction outside as [|first others IH]; [easy|]. cbn [rule_out_each]. intros H. take H as [] E.
    intros [<-|Hin]; auto using rule_out_sound.
  Qed.

  Lemma take_steps_sound steps shapes classes last :
    take_steps p listed full_fuel assumed steps shapes classes = Ok last ->
    Forall2 in_shape shapes values -> Forall2 has classes values -> Forall2 in_shape last values.
  Proof using Hfits Hassumed.
    revert shapes classes. induction steps as [|[variable s] later IH]; cbn [take_steps]; intros shapes classes H.
    { now injection H as <-. }
    intros Hshapes Hclasses. destruct (N.ltb_spec variable (N.of_nat (length shapes))) as [Hexists|]; [|discriminate].
    take H as [] E. destruct (nth_error values (N.to_nat variable)) as [x|] eqn:Hx.
    2: { apply nth_error_None in Hx. enough (length shapes = length values) by lia. clear - Hshapes. induction Hshapes; cbn; auto. }
    destruct (minus_sound s _ _ (has_anything x)) as [Hinside|(c & Hin & Hc)%Exists_exists].
    - apply (IH _ _ H); apply (Forall2_replace_at _ _ _ _ _ x); auto using has_class_of_shape.
    - destruct (rule_out_each_sound _ _ _ _ E Hin). now apply (Forall2_replace_at _ _ _ _ _ x).
  Qed.
End Soundness.

Theorem check_coverage_sound p w s steps fuel shapes values :
  check_coverage p s steps fuel = Ok shapes -> fits w (listed_packages s) ->
  length values = length (variables s) -> is_true_at p w values (hypothesis s) -> Forall2 in_shape shapes values.
Proof.
  intros H Hfits Hlength Htrue. apply (take_steps_sound _ _ _ _ Hfits _ _ Htrue _ _ _ _ H); clear H Htrue;
    revert values Hlength; induction (variables s); intros [|x values] [=]; constructor; auto using has_anything.
  exact I.
Qed.
