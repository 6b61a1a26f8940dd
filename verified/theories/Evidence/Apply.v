(** Operations on BDDs, by Shannon's expansion, with a table of the nodes and a cache of results. *)

From Coq Require Import Bool List ZArith Lia Uint63 ZifyUint63.
From Glassbox Require Import Loop Gate Diagram.
From Glassbox Require BigArray HashTable.
Local Open Scope uint63_scope.

(** An operation on the diagrams with these names, and its result. *)
Inductive memo :=
| NoMemo
| Memo (op : operation) (a b c : lit) (result : bdd).

Record store := {
  (** No diagram has this node, or a later one, in its name. *)
  next_node : int;
  (** One diagram for each function but its complement. Neither it nor its low child is complemented. *)
  unique : HashTable.t bdd;
  (** The number of slots is a power of two. *)
  cache_slots : int;
  cache : BigArray.t memo;
  (** The operations that the cache has missed lately. *)
  misses : int;
}.

Inductive outcome :=
| Made (result : bdd) (after : store)
| TooLarge.

Definition max_branches : int := 0x2000000.
Definition small_cache : int := 0x4000.
Definition max_cache : int := 0x400000.

Definition with_empty_cache (slots next_node : int) (unique : HashTable.t bdd) : store :=
  Build_store next_node unique slots (BigArray.make (slots - 1) NoMemo) 0.

Definition empty_store : store := with_empty_cache 256 1 HashTable.empty.

(** * Nodes *)

Definition hash_branch (top : int) (low high : bdd) : int :=
  HashTable.near (node (greater (name low) (name high))) (HashTable.mix3 top (name low) (name high)).

Definition is_branch (top : int) (low high f : bdd) : bool :=
  match f with
  | Branch name level low' high' =>
      are_same low' low && are_same high' high && (level =? top) && negb (is_negated name)
  | _ => false
  end.

(** The diagram for "if the variable at level [top] then [high] else [low]". *)
Definition make_branch (top : int) (low high : bdd) (s : store) : outcome :=
  if are_same low high then Made low s else
  let negate := is_complemented low in
  let low := complement_if negate low in
  let high := complement_if negate high in
  let hash := hash_branch top low high in
  match HashTable.find (is_branch top low high) hash (unique s) with
  | Some f => Made (complement_if negate f) s
  | None =>
      if (next_node s <? max_nodes) && (HashTable.count (unique s) <? max_branches) then
        let f := Branch (lit_of_node (next_node s)) top low high in
        Made (complement_if negate f)
          (Build_store (next_node s + 1) (HashTable.add hash f (unique s)) (cache_slots s) (cache s) (misses s))
      else TooLarge
  end.

(** * The cache *)

Definition same_operation (x y : operation) : bool :=
  match x, y with
  | Parity, Parity | Majority, Majority | Choice, Choice | Constrain, Constrain => true
  | _, _ => false
  end.

Definition slot_for (a b c : lit) (s : store) : int := (HashTable.mix3 a b c >> 32) land (cache_slots s - 1).

Definition recall (op : operation) (a b c : lit) (s : store) : option bdd :=
  match BigArray.get (cache s) (slot_for a b c s) with
  | Memo op' a' b' c' result =>
      if (a' =? a) && (b' =? b) && (c' =? c) && same_operation op' op then Some result else None
  | NoMemo => None
  end.

(** Counts a miss. A cache that misses often is given up for a larger one. *)
Definition remember (is_worth_it : bool) (op : operation) (a b c : lit) (result : bdd) (s : store) : store :=
  let s := if (4 * cache_slots s <? misses s) && (cache_slots s <? max_cache)
           then with_empty_cache (4 * cache_slots s) (next_node s) (unique s) else s in
  let cache := if is_worth_it then BigArray.set (cache s) (slot_for a b c s) (Memo op a b c result) else cache s in
  Build_store (next_node s) (unique s) (cache_slots s) cache (misses s + 1).

(** Ends a gate. A small cache is much faster, so only one long operation earns a larger one. *)
Definition end_gate (s : store) : store :=
  if cache_slots s <? small_cache then s
  else if cache_slots s =? small_cache then Build_store (next_node s) (unique s) small_cache (cache s) 0
  else with_empty_cache small_cache (next_node s) (unique s).

(** * Operations *)

Definition lesser (x y : int) : int := if x <=? y then x else y.

(** Where the care set lies on one side of the variable, the other side does not matter. *)
Definition only_side (op : operation) (top : int) (care : bdd) : option bool :=
  match op with
  | Constrain =>
      if are_same (cofactor top false care) Zero then Some true
      else if are_same (cofactor top true care) Zero then Some false
      else None
  | _ => None
  end.

(** [depth] need only exceed the number of levels. *)
Fixpoint operate (depth : nat) (op : operation) (a b c : bdd) (s : store) : outcome :=
  match make_plan op a b c, depth with
  | Settled f, _ => Made f s
  | Expand _ _ _ _ _, O => TooLarge
  | Expand op a b c negate, S depth =>
      match recall op (name a) (name b) (name c) s with
      | Some f => Made (complement_if negate f) s
      | None =>
          let misses_before := misses s in
          let top := lesser (lesser (level a) (level b)) (level c) in
          let on_side side s := operate depth op (cofactor top side a) (cofactor top side b) (cofactor top side c) s in
          let expanded :=
            match only_side op top b with
            | Some side => on_side side s
            | None =>
                match on_side false s with
                | Made low s =>
                    match on_side true s with
                    | Made high s => make_branch top low high s
                    | TooLarge => TooLarge
                    end
                | TooLarge => TooLarge
                end
            end in
          match expanded with
          | Made f s =>
              (* To find a result again from known halves costs less than to write it down. *)
              let is_worth_it := negb (misses s =? misses_before) in
              Made (complement_if negate f) (remember is_worth_it op (name a) (name b) (name c) f s)
          | TooLarge => TooLarge
          end
      end
  end.

(** * Reclaiming memory *)

(** Puts a diagram and its parts into a table. *)
Fixpoint enter (f : bdd) (table : HashTable.t bdd) : HashTable.t bdd :=
  match f with
  | Branch _ top low high =>
      let plain := complement_if (is_complemented f) f in
      let hash := hash_branch top low high in
      match HashTable.find (are_same plain) hash table with
      | Some _ => table
      | None => enter high (enter low (HashTable.add hash plain table))
      end
  | _ => table
  end.

(** The store with just the nodes of the table. The cache would keep others alive. *)
Definition keep_only (table : HashTable.t bdd) (s : store) : store :=
  with_empty_cache (lesser (cache_slots s) small_cache) (next_node s) table.

(** * Soundness *)

Section Soundness.
  Variable variable : int -> bool.
  Notation value := (bdd_value variable).
  Notation is_named := (is_named variable).

  Definition is_right (K : legend) (m : memo) : Prop :=
    match m with
    | NoMemo => True
    | Memo op a b c f =>
        is_named K f /\ exists x y z, K a x /\ K b y /\ K c z /\ computes op x y z (value f) = true
    end.

  Record is_sound (K : legend) (s : store) : Prop := {
    sound_legend : is_coherent K;
    sound_next : forall l truth, K l truth -> (node l <? next_node s) = true;
    sound_unique : HashTable.all (is_named K) (unique s);
    sound_cache : BigArray.all (fun _ => is_right K) (cache s);
  }.

  Definition is_within (K K' : legend) : Prop := forall l truth, K l truth -> K' l truth.

  (** The outcome has a larger legend, and its value passes the test. *)
  Definition gives (K : legend) (test : bool -> bool) (o : outcome) : Prop :=
    match o with
    | Made f s => exists K', is_within K K' /\ is_sound K' s /\ is_named K' f /\ test (value f) = true
    | TooLarge => True
    end.

  Lemma gives_at_once K (test : bool -> bool) f s :
    is_sound K s -> is_named K f -> test (value f) = true -> gives K test (Made f s).
  Proof using. intros. exists K. unfold is_within. auto. Qed.

  Lemma gives_weaker K K' (test test' : bool -> bool) o :
    gives K' test' o -> is_within K K' -> (forall truth, test' truth = true -> test truth = true) -> gives K test o.
  Proof using.
    destruct o; [|easy]. intros (K'' & Within' & Sound & Named & Test) Within Weaker.
    exists K''. unfold is_within in *. auto 6.
  Qed.

  (** The legend with one more node. *)
  Definition with_name (K : legend) (new : lit) (meaning : bool) : legend :=
    fun l truth => K l truth \/ (l = new /\ truth = meaning) \/ (l = neg new /\ truth = negb meaning).

  Lemma with_name_coherent K new meaning :
    is_coherent K -> (forall l truth, K l truth -> node l <> node new) -> is_coherent (with_name K new meaning).
  Proof using.
    intros [Zero Neg Unique] Fresh. unfold with_name. split; [auto | |].
    - intros l truth [Old|[[-> ->]|[-> ->]]]; rewrite ?neg_neg, ?negb_involutive; auto.
    - assert (Differ : new <> neg new).
      { intros Same%(f_equal is_negated). rewrite is_negated_neg in Same. now destruct (is_negated new). }
      intros l truth truth' [Old|[[-> ->]|[-> ->]]] [Old'|[[? ->]|[? ->]]]; subst; eauto; try congruence;
        exfalso; eapply Fresh; eauto using node_neg.
  Qed.

  Lemma empty_store_sound : exists K, is_sound K empty_store.
  Proof using.
    exists (fun l truth => (l = 0 /\ truth = false) \/ (l = 1 /\ truth = true)). split.
    - split; [auto | intros l truth [[-> ->]|[-> ->]]; auto |].
      intros l truth truth' [[-> ->]|[-> ->]] [[Same ->]|[Same ->]]; try reflexivity; lia.
    - now intros l truth [[-> _]|[-> _]].
    - apply HashTable.all_empty.
    - intros slot. exact I.
  Qed.

  Lemma add_branch_sound K hash top low high s :
    let f := Branch (lit_of_node (next_node s)) top low high in
    is_sound K s -> is_named K low -> is_named K high -> (next_node s <? max_nodes) = true ->
    exists K', is_within K K' /\ is_named K' f /\
      is_sound K'
        (Build_store (next_node s + 1) (HashTable.add hash f (unique s)) (cache_slots s) (cache s) (misses s)).
  Proof using.
    intros f [Coherent Next Unique Cache] Low High Room. destruct (lit_of_node_parts _ Room) as [Node _].
    set (K' := with_name K (lit_of_node (next_node s)) (value f)).
    assert (Within : is_within K K') by now left.
    assert (Named : is_named K' f) by (split; [now right; left | eauto using named_in_larger]).
    exists K'. do 2 (split; [assumption|]). unfold max_nodes in Room. split; cbn [next_node unique cache].
    - apply with_name_coherent; [exact Coherent|]. intros l truth Old%Next. lia.
    - intros l truth [Old%Next|[[-> _]|[-> _]]]; rewrite ?node_neg; lia.
    - apply HashTable.all_add; [|exact Named]. revert Unique. apply HashTable.all_weaken. eauto using named_in_larger.
    - intros slot. specialize (Cache slot). cbn in Cache. destruct (BigArray.get _ _); [exact I|].
      destruct Cache as (Result & x & y & z & ? & ? & ? & ?). split; [eauto using named_in_larger | eauto 10].
  Qed.

  Lemma make_branch_sound K top low high s :
    is_sound K s -> is_named K low -> is_named K high ->
    gives K (Bool.eqb (if variable top then value high else value low)) (make_branch top low high s).
  Proof using.
    intros Sound Low High. pose proof (sound_legend _ _ Sound) as Coherent. unfold make_branch.
    destruct (are_same low high) eqn:Same.
    { apply gives_at_once; auto. rewrite (same_value _ _ Coherent _ _ Same Low High).
      destruct (variable top); apply eqb_reflx. }
    generalize (is_complemented low). intros negate.
    apply (complement_if_named _ _ Coherent negate) in Low, High.
    assert (Wanted : forall f,
      value f = (if variable top then value (complement_if negate high) else value (complement_if negate low)) ->
      Bool.eqb (if variable top then value high else value low) (value (complement_if negate f)) = true).
    { intros f. rewrite !complement_if_value. intros ->.
      now destruct (variable top), (value high), (value low), negate. }
    destruct (HashTable.find _ _ _) as [f|] eqn:Found; [|destruct (_ && _) eqn:Room; [|exact I]].
    - pose proof (HashTable.all_find _ _ _ _ _ (sound_unique _ _ Sound) Found) as Named.
      apply gives_at_once; auto using complement_if_named. apply Wanted.
      apply HashTable.find_passes in Found. destruct f as [| |known level low' high']; try discriminate.
      apply andb_prop in Found as [[[Lows Highs]%andb_prop ->%eqb_correct]%andb_prop Plain%negb_true_iff].
      destruct Named as (_ & Low' & High'). cbn [bdd_value].
      now rewrite Plain, xorb_false_r, (same_value _ _ Coherent _ _ Lows Low' Low),
        (same_value _ _ Coherent _ _ Highs High' High).
    - apply andb_prop in Room as [Room _].
      edestruct (add_branch_sound K) as (K' & Within & Named & Sound');
        [exact Sound | exact Low | exact High | exact Room |].
      exists K'. split; [exact Within|]. split; [exact Sound'|]. split.
      + apply complement_if_named; [apply Sound' | exact Named].
      + apply Wanted. cbn [bdd_value]. now rewrite (proj2 (lit_of_node_parts _ Room)), xorb_false_r.
  Qed.

  Lemma recall_sound K op a b c s f :
    recall op (name a) (name b) (name c) s = Some f -> is_sound K s -> is_named K a -> is_named K b -> is_named K c ->
    is_named K f /\ computes op (value a) (value b) (value c) (value f) = true.
  Proof using.
    unfold recall. intros Recalled [Coherent _ _ Cache] A B C. apply (name_value _ _ Coherent) in A, B, C.
    specialize (Cache (slot_for (name a) (name b) (name c) s)). cbn beta in Cache.
    destruct (BigArray.get _ _) as [|op' a' b' c' result]; [discriminate|].
    destruct (_ && _) eqn:Hit; [injection Recalled as -> | discriminate].
    apply andb_prop in Hit as [[[->%eqb_correct ->%eqb_correct]%andb_prop ->%eqb_correct]%andb_prop Operation].
    destruct Cache as (Named & x & y & z & X & Y & Z & Computes). split; [exact Named|].
    rewrite (legend_unique _ Coherent _ _ _ A X), (legend_unique _ Coherent _ _ _ B Y),
      (legend_unique _ Coherent _ _ _ C Z).
    now destruct op, op'.
  Qed.

  Lemma empty_cache_sound K slots table s :
    is_sound K s -> HashTable.all (is_named K) table -> is_sound K (with_empty_cache slots (next_node s) table).
  Proof using. intros [Coherent Next _ _] Table. split; auto. intros slot. exact I. Qed.

  Lemma remember_sound K is_worth_it op a b c f s :
    is_sound K s -> is_right K (Memo op a b c f) -> is_sound K (remember is_worth_it op a b c f s).
  Proof using.
    intros Sound Right. unfold remember. set (s' := if _ && _ then _ else s).
    assert (Sound' : is_sound K s') by (unfold s'; destruct (_ && _); [apply empty_cache_sound|]; auto; apply Sound).
    destruct Sound'. split; auto. destruct is_worth_it; [now apply BigArray.all_set | assumption].
  Qed.

  Lemma end_gate_sound K s : is_sound K s -> is_sound K (end_gate s).
  Proof using.
    intros Sound. unfold end_gate. destruct (_ <? _); [exact Sound|].
    destruct (_ =? _); [destruct Sound; now split | now apply empty_cache_sound, Sound].
  Qed.

  Lemma only_side_sound K op top care side :
    only_side op top care = Some side -> is_coherent K -> is_named K care ->
    op = Constrain /\ (value care = true -> variable top = side).
  Proof using.
    destruct op; try discriminate. cbn [only_side]. intros Only Coherent Named. split; [reflexivity|].
    rewrite <- (cofactor_value variable top care).
    assert (Empty : forall other, are_same (cofactor top other care) Zero = true ->
      value (cofactor top other care) = false).
    { intros other Same. apply (same_value _ _ Coherent _ _ Same); [now apply cofactor_named | exact I]. }
    destruct (are_same (cofactor top false care) _) eqn:Low; [apply Empty in Low|].
    - destruct (variable top); congruence.
    - destruct (are_same (cofactor top true care) _) eqn:High; [apply Empty in High | discriminate].
      destruct (variable top); congruence.
  Qed.

  Lemma operate_sound depth : forall K op a b c s,
    is_sound K s -> is_named K a -> is_named K b -> is_named K c ->
    gives K (computes op (value a) (value b) (value c)) (operate depth op a b c s).
  Proof using.
    induction depth as [|depth IH]; intros K asked a0 b0 c0 s Sound A0 B0 C0; cbn [operate];
      pose proof (sound_legend _ _ Sound) as Coherent;
      pose proof (make_plan_sound variable K Coherent asked a0 b0 c0 A0 B0 C0) as Plan;
      destruct (make_plan asked a0 b0 c0) as [f|op a b c negate]; try exact I;
      try (apply gives_at_once; tauto || apply Plan).
    destruct Plan as [(A & B & C) Plan]. destruct (recall _ _ _ _ s) as [f|] eqn:Recalled.
    { destruct (recall_sound K _ _ _ _ _ _ Recalled Sound A B C) as [Named Right].
      apply gives_at_once; rewrite ?complement_if_value; auto using complement_if_named. }
    generalize (lesser (lesser (level a) (level b)) (level c)). intros top.
    set (test side :=
      computes op (value (cofactor top side a)) (value (cofactor top side b)) (value (cofactor top side c))).
    assert (Side : forall side K' s', is_within K K' -> is_sound K' s' ->
      gives K' (test side) (operate depth op (cofactor top side a) (cofactor top side b) (cofactor top side c) s')).
    { intros. apply IH; eauto using named_in_larger, cofactor_named. }
    assert (Taken : test (variable top) = computes op (value a) (value b) (value c))
      by (unfold test; now rewrite !cofactor_value).
    assert (Same : is_within K K) by now intros ? ?.
    set (expanded := match only_side op top b with Some _ => _ | None => _ end).
    assert (Expanded : gives K (computes op (value a) (value b) (value c)) expanded).
    { unfold expanded. destruct (only_side op top b) as [side|] eqn:Only.
      - apply (gives_weaker _ _ _ _ _ (Side side K s Same Sound) Same).
        destruct (only_side_sound K _ _ _ _ Only Coherent B) as [-> Forced].
        destruct (value b); [now rewrite <- Taken, Forced | reflexivity].
      - pose proof (Side false K s Same Sound) as Low. destruct (operate depth op _ _ _ s) as [low s1|]; [|exact I].
        destruct Low as (K1 & Within1 & Sound1 & Low & LowRight).
        pose proof (Side true K1 s1 Within1 Sound1) as High.
        destruct (operate depth op _ _ _ s1) as [high s2|]; [|exact I].
        destruct High as (K2 & Within2 & Sound2 & High & HighRight).
        eapply gives_weaker; [apply (make_branch_sound K2); eauto using named_in_larger | unfold is_within; auto |].
        intros truth <-%eqb_prop. rewrite <- Taken. now destruct (variable top). }
    destruct expanded as [f s'|]; [|exact I]. destruct Expanded as (K' & Within & Sound' & Named & Right).
    exists K'. split; [exact Within|]. split; [|split].
    - apply remember_sound; [exact Sound'|]. split; [exact Named|]. exists (value a), (value b), (value c).
      auto 10 using (name_value variable K Coherent).
    - apply complement_if_named; [apply Sound' | exact Named].
    - rewrite complement_if_value. auto.
  Qed.

  Lemma enter_sound K f : is_coherent K -> is_named K f ->
    forall table, HashTable.all (is_named K) table -> HashTable.all (is_named K) (enter f table).
  Proof using.
    intros Coherent. induction f as [| |known top low Low high High]; intros Named table All; try exact All.
    cbn [enter]. destruct (HashTable.find _ _ _); [exact All|].
    apply High, Low, HashTable.all_add; auto using complement_if_named; apply Named.
  Qed.
End Soundness.
