(** Red-black trees, for reading a store. No proof rests on them. *)

From Coq Require Import List.

Inductive color := Red | Black.

Inductive tree (K V : Type) := Leaf | Branch (shade : color) (before : tree K V) (entry : K * V) (after : tree K V).
Arguments Leaf {K V}.
Arguments Branch {K V}.

Record dictionary (K V : Type) := { order : K -> K -> comparison; entries : tree K V }.
Arguments order {K V}.
Arguments entries {K V}.

Section Operations.
  Context {K V : Type}.

  Definition empty (compare : K -> K -> comparison) : dictionary K V := {| order := compare; entries := Leaf |}.

  Fixpoint search (compare : K -> K -> comparison) (key : K) (t : tree K V) : option V :=
    match t with
    | Leaf => None
    | Branch _ before (here, item) after =>
        match compare key here with
        | Lt => search compare key before
        | Eq => Some item
        | Gt => search compare key after
        end
    end.

  Definition look_up (key : K) (d : dictionary K V) : option V := search (order d) key (entries d).

  Definition has (key : K) (d : dictionary K V) : bool := if look_up key d then true else false.

  Definition balance (shade : color) (before : tree K V) (entry : K * V) (after : tree K V) : tree K V :=
    match shade, before, entry, after with
    | Black, Branch Red (Branch Red a x b) y c, z, d
    | Black, Branch Red a x (Branch Red b y c), z, d
    | Black, a, x, Branch Red (Branch Red b y c) z d
    | Black, a, x, Branch Red b y (Branch Red c z d) => Branch Red (Branch Black a x b) y (Branch Black c z d)
    | _, _, _, _ => Branch shade before entry after
    end.

  Fixpoint insert (compare : K -> K -> comparison) (new : K * V) (t : tree K V) : tree K V :=
    match t with
    | Leaf => Branch Red Leaf new Leaf
    | Branch shade before entry after =>
        match compare (fst new) (fst entry) with
        | Lt => balance shade (insert compare new before) entry after
        | Eq => t
        | Gt => balance shade before entry (insert compare new after)
        end
    end.

  Definition blacken (t : tree K V) : tree K V :=
    match t with
    | Leaf => Leaf
    | Branch _ before entry after => Branch Black before entry after
    end.

  (** A key that is there keeps its item. *)
  Definition enter (key : K) (item : V) (d : dictionary K V) : dictionary K V :=
    {| order := order d; entries := blacken (insert (order d) (key, item) (entries d)) |}.

  Fixpoint flatten (t : tree K V) (rest : list (K * V)) : list (K * V) :=
    match t with
    | Leaf => rest
    | Branch _ before entry after => flatten before (entry :: flatten after rest)
    end.

  (** The entries, in the order of their keys. *)
  Definition listing (d : dictionary K V) : list (K * V) := flatten (entries d) nil.

  Definition enter_all (new : list (K * V)) (d : dictionary K V) : dictionary K V :=
    fold_left (fun d entry => enter (fst entry) (snd entry) d) new d.
End Operations.

(** Orders pairs by their first parts, then by their second. *)
Definition compare_pairs {A B} (first : A -> A -> comparison) (second : B -> B -> comparison) (x y : A * B) :=
  match first (fst x) (fst y) with
  | Eq => second (snd x) (snd y)
  | decided => decided
  end.
