(** Hash tables. Nothing is proved about what a search misses: a hit passes the caller's test, and was once added.

    Use the names qualified. *)

From Coq Require Import Bool Uint63.
From Glassbox Require Import Loop.
From Glassbox Require BigArray.
Local Open Scope uint63_scope.

(** Stirs a number into a hash. *)
Definition mix (hash number : int) : int :=
  let product := (hash + number) * 0x1e3779b97f4a7c15 in
  product lxor (product >> 31).

(** Only its high bits are well stirred. *)
Definition mix3 (a b c : int) : int := a * 0x1e3779b97f4a7c15 + b * 0x16e8feb86659fd93 + c * 0x20761d6478bd642f.

(** The hash of something that is built on [number], and is next to those built on the numbers nearby. Work on recent
    numbers then stays within the processor's cache. *)
Definition near (number hash : int) : int := number + ((hash >> 32) << 32).

Section HashTable.
  Context {A : Type}.

  (** The low bits of a hash choose a bucket, which is a search tree on its high bits. *)
  Inductive bucket :=
  | NoEntry
  | Entry (hash : int) (item : A) (evens odds : bucket).

  (** The number of buckets is a power of two. *)
  Record t := { count : int; capacity : int; buckets : BigArray.t bucket }.

  Definition no_buckets (capacity : int) := BigArray.make (capacity - 1) NoEntry.

  Definition with_capacity (capacity : int) : t :=
    {| count := 0; capacity := capacity; buckets := no_buckets capacity |}.

  (** An empty table that need not grow for so many items. *)
  Definition with_room (expected : int) : t := with_capacity (1 << (63 - head0 (expected lor 255))).

  Fixpoint search (test : A -> bool) (hash path : int) (entries : bucket) : option A :=
    match entries with
    | NoEntry => None
    | Entry known item evens odds =>
        if (known =? hash) && test item then Some item
        else search test hash (path >> 1) (if path land 1 =? 0 then evens else odds)
    end.

  Definition find (test : A -> bool) (hash : int) (table : t) : option A :=
    search test hash (hash >> 32) (BigArray.get (buckets table) (hash land (capacity table - 1))).

  Fixpoint plant (hash path : int) (item : A) (entries : bucket) : bucket :=
    match entries with
    | NoEntry => Entry hash item NoEntry NoEntry
    | Entry known other evens odds =>
        if path land 1 =? 0 then Entry known other (plant hash (path >> 1) item evens) odds
        else Entry known other evens (plant hash (path >> 1) item odds)
    end.

  Definition insert (capacity hash : int) (item : A) (buckets : BigArray.t bucket) :=
    let slot := hash land (capacity - 1) in
    BigArray.set buckets slot (plant hash (hash >> 32) item (BigArray.get buckets slot)).

  Fixpoint insert_all (capacity : int) (entries : bucket) (buckets : BigArray.t bucket) :=
    match entries with
    | NoEntry => buckets
    | Entry hash item evens odds =>
        insert_all capacity odds (insert_all capacity evens (insert capacity hash item buckets))
    end.

  Definition grow (table : t) : t :=
    let larger := 4 * capacity table in
    let move slot := insert_all larger (BigArray.get (buckets table) slot) in
    {| count := count table; capacity := larger;
       buckets := fold_range 0 (capacity table) move (no_buckets larger) |}.

  Definition add (hash : int) (item : A) (table : t) : t :=
    let table := if count table <? capacity table then table else grow table in
    {| count := count table + 1; capacity := capacity table;
       buckets := insert (capacity table) hash item (buckets table) |}.

  Lemma find_passes test hash table item : find test hash table = Some item -> test item = true.
  Proof using.
    unfold find. generalize (hash >> 32).
    induction (BigArray.get _ _) as [|known other evens Evens odds Odds]; intros path; cbn; [discriminate|].
    destruct (_ && _) eqn:Hit; [|destruct (path land 1 =? 0); eauto]. intros [= <-]. now apply andb_prop in Hit.
  Qed.

  (** * A property of all the items *)

  Fixpoint all_entries (P : A -> Prop) (entries : bucket) : Prop :=
    match entries with
    | NoEntry => True
    | Entry _ item evens odds => P item /\ all_entries P evens /\ all_entries P odds
    end.

  Definition all (P : A -> Prop) (table : t) : Prop := BigArray.all (fun _ => all_entries P) (buckets table).

  Lemma all_empty P capacity : all P (with_capacity capacity).
  Proof using. intros slot. exact I. Qed.

  Lemma all_find P test hash table item : all P table -> find test hash table = Some item -> P item.
  Proof using.
    intros All. unfold find. generalize (hash >> 32), (All (hash land (capacity table - 1))).
    induction (BigArray.get _ _) as [|known other evens Evens odds Odds]; intros path; cbn; [discriminate|].
    intros (First & ? & ?). destruct (_ && _); [now intros [= <-] | destruct (path land 1 =? 0); eauto].
  Qed.

  Lemma all_add (P : A -> Prop) hash item table : all P table -> P item -> all P (add hash item table).
  Proof using.
    intros All New. set (Good := BigArray.all (fun _ => all_entries P)).
    assert (Insert : forall capacity hash item old, Good old -> P item -> Good (insert capacity hash item old)).
    { intros size key new old Old Item. apply BigArray.all_set; [exact Old|].
      generalize (key >> 32), (Old (key land (size - 1))).
      induction (BigArray.get _ _); intros path; cbn; [|destruct (path land 1 =? 0); cbn]; intuition. }
    apply Insert; [|exact New]. destruct (count table <? capacity table); [exact All|].
    apply (fold_range_keeps Good); [intros slot; exact I|].
    intros slot moved _. generalize (All slot). revert moved.
    induction (BigArray.get _ _); cbn; intuition.
  Qed.

  Lemma all_weaken (P Q : A -> Prop) table : (forall item, P item -> Q item) -> all P table -> all Q table.
  Proof using.
    intros Weaker All slot. generalize (All slot). induction (BigArray.get _ _); cbn; intuition.
  Qed.
End HashTable.

(** A notation, because OCaml cannot give such a constant a polymorphic type. *)
Notation empty := (with_capacity 256).

Arguments t : clear implicits.
Arguments find : simpl never.
Arguments add : simpl never.
