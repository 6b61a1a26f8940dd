(** The evaluator. It gives the value that the specification gives, or meets what is open, or reaches a limit.

    It is a machine whose stack is on the heap. A tail call takes no room there. *)

From Coq Require Import FMapPositive Lia.
From Glassbox Require Import Spec Result Values Bindings.
From Glassbox Require Export Primitives.

(** ** The results of memoized functions, by a hash of their arguments *)

Definition memo := PositiveMap.t (list (function * list value * value)).

Fixpoint hash_text (text : string) (hash : Z) : Z :=
  match text with
  | EmptyString => hash
  | String c rest => hash_text rest ((hash * 31 + Z.of_N (N_of_ascii c)) mod 1000003)
  end.

Fixpoint hash_value (depth : nat) (x : value) : Z :=
  match x, depth with
  | Cons a d, S depth => (hash_value depth a * 31 + hash_value depth d * 1009 + 7) mod 1000003
  | Integer z, _ => z mod 1000003
  | Symbol s, _ => hash_text (name s) 0
  | Text text, _ => hash_text text 1
  | T, _ => 1
  | _, _ => 2
  end%Z.

Definition hash_arguments (xs : list value) : positive :=
  Z.to_pos (1 + fold_left (fun hash x => (hash * 8191 + hash_value 6 x) mod 1000003) xs 0)%Z.

Definition bucket (m : memo) (key : positive) := match PositiveMap.find key m with Some calls => calls | None => [] end.

Definition recall (m : memo) (f : function) (xs : list value) : option value :=
  let is_same '(g, ys, _) := same_function f g && same_values xs ys in
  option_map snd (find is_same (bucket m (hash_arguments xs))).

Definition remember (m : memo) (f : function) (xs : list value) (v : value) : memo :=
  let key := hash_arguments xs in
  PositiveMap.add key ((f, xs, v) :: bucket m key) m.

(** ** The machine *)

(** The work that waits for a value, the innermost first. *)
Inductive stack :=
| Finish
| Branch (scope : bindings value) (yes no : term) (outer : stack)
| Enter (scope : bindings value) (inner : term) (outer : stack)
| Gather (scope : bindings value) (operator : callee) (latest_first : list value) (rest : list term) (outer : stack)
| Remember (f : function) (xs : list value) (outer : stack).

(** The depth is that of the stack. It serves only the limit. *)
Inductive state :=
| Evaluating (scope : bindings value) (t : term) (waiting : stack) (depth : Z) (m : memo)
| Returning (v : value) (waiting : stack) (depth : Z) (m : memo)
| Halted (answer : result (option value)).

Definition max_waiting : Z := 4000000.

(** The machine takes two to the power of this many steps at most. *)
Definition step_bits : nat := 30.

Section Machine.
  Variables (p : program) (listed : packages).

  Definition start_call (operator : callee) (xs : list value) (waiting : stack) (depth : Z) (m : memo) : state :=
    match operator with
    | Prim operator =>
        match apply_primitive listed operator xs with
        | Ok (Some v) => Returning v waiting depth m
        | other => Halted other
        end
    | Fun f =>
        match p f with
        | None => Halted (Refused "a function is not defined")
        | Some d =>
            if (max_waiting <? depth)%Z then Halted (Limit "an evaluation is too deep")
            else if memoized d then
              match recall m f xs with
              | Some v => Returning v waiting depth m
              | None => Evaluating (bindings_of xs) (body d) (Remember f xs waiting) (Z.succ depth) m
              end
            else Evaluating (bindings_of xs) (body d) waiting depth m
        end
    end.

  (** The value of a constant or a variable, which need not wait. *)
  Definition leaf (scope : bindings value) (t : term) : option value :=
    match t with
    | Quote v => Some v
    | Var slot => binding scope slot
    | _ => None
    end.

  Fixpoint gather scope operator (latest_first : list value) (rest : list term) waiting depth m : state :=
    match rest with
    | [] => start_call operator (rev_append latest_first []) waiting depth m
    | next :: rest =>
        match leaf scope next with
        | Some x => gather scope operator (x :: latest_first) rest waiting depth m
        | None => Evaluating scope next (Gather scope operator latest_first rest waiting) (Z.succ depth) m
        end
    end.

  Definition descend scope (t : term) waiting depth m : state :=
    match t with
    | Quote v => Returning v waiting depth m
    | Var slot =>
        match binding scope slot with
        | Some v => Returning v waiting depth m
        | None => Halted (Refused "a variable is not bound")
        end
    | If test yes no => Evaluating scope test (Branch scope yes no waiting) (Z.succ depth) m
    | Bind _ bound inner => Evaluating scope bound (Enter scope inner waiting) (Z.succ depth) m
    | Call operator arguments => gather scope operator [] arguments waiting depth m
    end.

  Definition resume (v : value) (waiting : stack) depth m : state :=
    match waiting with
    | Finish => Halted (Ok (Some v))
    | Branch scope yes no outer => Evaluating scope (if equal v NIL then no else yes) outer depth m
    | Enter scope inner outer => Evaluating (bind scope v) inner outer depth m
    | Gather scope operator latest_first rest outer => gather scope operator (v :: latest_first) rest outer depth m
    | Remember f xs outer => Returning v outer depth (remember m f xs v)
    end.

  Definition step (s : state) : state :=
    match s with
    | Evaluating scope t waiting depth m => descend scope t waiting depth m
    | Returning v waiting depth m => resume v waiting (Z.pred depth) m
    | Halted _ => s
    end.

  Fixpoint steps (bits : nat) (s : state) : state :=
    match bits, s with
    | _, Halted _ => s
    | O, _ => step s
    | S bits, _ => steps bits (steps bits s)
    end.

  (** The value of a call, or [None] if it meets what the logic leaves open. *)
  Definition evaluate_call (operator : callee) (xs : list value) : result (option value) :=
    match steps step_bits (start_call operator xs Finish 0 (PositiveMap.empty _)) with
    | Halted answer => answer
    | _ => Limit "an evaluation takes too many steps"
    end.

  (** ** It agrees with the specification *)

  Variable w : world.
  Hypothesis Hfits : fits w listed.

  Definition truthful (m : memo) : Prop :=
    forall key f xs v, In (f, xs, v) (bucket m key) -> returns p w (Fun f) xs v.

  Lemma recall_sound m f xs v : truthful m -> recall m f xs = Some v -> returns p w (Fun f) xs v.
  Proof using.
    unfold recall. intros Hm H. destruct find as [[[g ys] u]|] eqn:E; [|discriminate]. injection H as <-.
    apply find_some in E as [Hin [->%same_function_eq ->%same_values_eq]%andb_true_iff].
    exact (Hm _ _ _ _ Hin).
  Qed.

  Lemma remember_sound m f xs v : truthful m -> returns p w (Fun f) xs v -> truthful (remember m f xs v).
  Proof using.
    intros Hm Hv key g ys u. unfold remember, bucket at 1.
    destruct (Pos.eq_dec key (hash_arguments xs)) as [->|Hother].
    - rewrite PositiveMap.gss. intros [[= <- <- <-]|Hin]; [exact Hv|exact (Hm _ _ _ _ Hin)].
    - rewrite PositiveMap.gso by assumption. apply Hm.
  Qed.

  (** What is to be shown of the final value. *)
  Variable goal : value -> Prop.

  (** Where the variables have their values, each value of the term is as wanted. *)
  Definition yields (scope : bindings value) (t : term) (wanted : value -> Prop) : Prop :=
    exists values, binds scope values /\ forall v, evaluates p w values t v -> wanted v.

  Definition call_yields scope operator latest_first rest (wanted : value -> Prop) : Prop :=
    exists values, binds scope values /\
    forall xs v, Forall2 (evaluates p w values) rest xs -> returns p w operator (rev_append latest_first xs) v -> wanted v.

  (** Handing this value to the stack leads to the goal, if to anything. *)
  Fixpoint awaits (waiting : stack) (v : value) : Prop :=
    match waiting with
    | Finish => goal v
    | Branch scope yes no outer => yields scope (if equal v NIL then no else yes) (awaits outer)
    | Enter scope inner outer => yields (bind scope v) inner (awaits outer)
    | Gather scope operator latest_first rest outer => call_yields scope operator (v :: latest_first) rest (awaits outer)
    | Remember f xs outer => returns p w (Fun f) xs v /\ awaits outer v
    end.

  Definition on_course (s : state) : Prop :=
    match s with
    | Evaluating scope t waiting _ m => truthful m /\ yields scope t (awaits waiting)
    | Returning v waiting _ m => truthful m /\ awaits waiting v
    | Halted (Ok (Some v)) => goal v
    | Halted _ => True
    end.

  Lemma start_call_sound operator xs waiting depth m :
    truthful m -> (forall v, returns p w operator xs v -> awaits waiting v) ->
    on_course (start_call operator xs waiting depth m).
  Proof using Hfits.
    intros Hm Hcall. destruct operator as [operator|f]; cbn [start_call].
    - destruct apply_primitive as [[v|]| |] eqn:E; try exact I.
      rewrite <- (apply_primitive_sound _ _ _ _ _ Hfits E). split; [exact Hm|apply Hcall; constructor].
    - destruct (p f) as [d|] eqn:Hd; [|exact I]. destruct (_ <? _)%Z; [exact I|].
      pose proof (binds_bindings_of xs) as Hscope. pose proof (fun v => returns_function p w f d xs v Hd) as Hbody.
      destruct (memoized d); [destruct recall as [v|] eqn:E|]; (split; [exact Hm|]).
      + now apply Hcall, (recall_sound m).
      + exists xs. cbn. auto.
      + exists xs. auto.
  Qed.

  Lemma leaf_sound scope values t v : binds scope values -> leaf scope t = Some v -> evaluates p w values t v.
  Proof using.
    intros Hscope. destruct t; try discriminate; cbn.
    - intros [= ->]. constructor.
    - rewrite (binds_binding _ _ _ Hscope). now constructor.
  Qed.

  Lemma gather_sound scope operator latest_first rest waiting depth m :
    truthful m -> call_yields scope operator latest_first rest (awaits waiting) ->
    on_course (gather scope operator latest_first rest waiting depth m).
  Proof using Hfits.
    intros Hm. revert latest_first.
    induction rest as [|next rest IH]; intros latest_first (values & Hscope & Hcall); cbn [gather].
    - apply start_call_sound; eauto.
    - assert (Hnext : forall x, evaluates p w values next x ->
                                call_yields scope operator (x :: latest_first) rest (awaits waiting)).
      { intros x Hx. exists values. split; [exact Hscope|]. intros xs v Hxs. apply (Hcall (x :: xs)). now constructor. }
      destruct (leaf scope next) as [x|] eqn:E.
      + now apply IH, Hnext, (leaf_sound scope).
      + split; [exact Hm|]. now exists values.
  Qed.

  Lemma descend_sound scope t waiting depth m :
    truthful m -> yields scope t (awaits waiting) -> on_course (descend scope t waiting depth m).
  Proof using Hfits.
    intros Hm (values & Hscope & Ht). destruct t as [v|slot|test yes no|variable bound inner|operator arguments]; cbn.
    - split; [exact Hm|]. apply Ht. constructor.
    - destruct binding eqn:E; [|exact I]. split; [exact Hm|]. now apply Ht, (leaf_sound scope).
    - split; [exact Hm|]. exists values. split; [exact Hscope|]. intros outcome Htest.
      exists values. eauto using evaluates.
    - split; [exact Hm|]. exists values. split; [exact Hscope|]. intros x Hx.
      exists (values ++ [x]). eauto using evaluates, binds_bind.
    - apply gather_sound; [exact Hm|]. exists values. eauto using evaluates.
  Qed.

  Lemma step_sound s : on_course s -> on_course (step s).
  Proof using Hfits.
    destruct s as [scope t waiting depth m|v waiting depth m|answer]; cbn [step]; [| |easy]; intros [Hm H].
    - now apply descend_sound.
    - destruct waiting; cbn in *; auto using gather_sound.
      split; [now apply remember_sound|easy].
  Qed.

  Lemma steps_sound bits s : on_course s -> on_course (steps bits s).
  Proof using Hfits. revert s. induction bits; intros [] H; cbn [steps]; auto using step_sound. Qed.
End Machine.

Theorem evaluate_call_sound p listed w operator xs v :
  fits w listed -> evaluate_call p listed operator xs = Ok (Some v) -> returns p w operator xs v.
Proof.
  intros Hfits. unfold evaluate_call. generalize step_bits. intros bits. set (final := steps _ _ _ _).
  assert (H : on_course p w (returns p w operator xs) final).
  { apply steps_sound, start_call_sound; try easy.
    intros key f ys u. unfold bucket. now rewrite PositiveMap.gempty. }
  destruct final; try discriminate. now intros ->.
Qed.
