(** Symbolic objects, and what they mean. An object names its parts by their numbers. *)

From Coq Require Import Lia Uint63.
From Glassbox Require Import Gate WordSound Spec Values.
From Glassbox Require HashTable.
Local Open Scope uint63_scope.

(** The number of an object. *)
Notation id := int (only parsing).

Inductive object :=
| Constant (constant : value)
| Flag (literal : lit)
| Bits (spelling : word)
| Pair (first second : id)
| Choice (test : lit) (yes no : id)
| Unknown
| Application (operator : callee) (arguments : list id).

(** [x] is a value of the object, given those of the nodes and of the other objects. A call that does not return
    leaves its application free. *)
Definition describes (p : program) (w : world) (nodes : valuation) (value_of : id -> value) (o : object) (x : value) :=
  match o with
  | Constant constant => x = constant
  | Flag literal => x = Boolean (lit_value nodes literal)
  | Bits spelling => exists z, x = Integer z /\ represents nodes spelling z
  | Pair first second => x = Cons (value_of first) (value_of second)
  | Choice test yes no => x = value_of (if lit_value nodes test then yes else no)
  | Unknown => True
  | Application operator arguments => forall v, returns p w operator (map value_of arguments) v -> x = v
  end.

(** ** Types *)

Inductive type := BooleanType | IntegerType | ConsType | OtherType.

Definition type_of_value (x : value) : type :=
  match x with
  | Boolean _ => BooleanType
  | Integer _ => IntegerType
  | Cons _ _ => ConsType
  | _ => OtherType
  end.

(** The type that the object is sure to have, if it is typed. *)
Definition type_of (o : object) : option type :=
  match o with
  | Constant constant => Some (type_of_value constant)
  | Flag _ => Some BooleanType
  | Bits _ => Some IntegerType
  | Pair _ _ => Some ConsType
  | _ => None
  end.

(** Where it is T, if it is sure to be T or NIL. *)
Definition literal_of (o : object) : option lit :=
  match o with
  | Flag literal => Some literal
  | Constant (Boolean truth) => Some (lit_of_bool truth)
  | _ => None
  end.

(** Its bits, if it is sure to be an integer. *)
Definition word_of (o : object) : option word :=
  match o with
  | Bits spelling => Some spelling
  | Constant (Integer z) => Some (word_constant z)
  | _ => None
  end.

Definition both {A} (view : object -> option A) (a b : object) : option (A * A) :=
  match view a with
  | Some x => match view b with Some y => Some (x, y) | None => None end
  | None => None
  end.

Lemma both_some {A} (view : object -> option A) a b x y :
  both view a b = Some (x, y) -> view a = Some x /\ view b = Some y.
Proof. unfold both. destruct (view a), (view b); now intros [= -> ->]. Qed.

(** ** Equality and hashing *)

Fixpoint same_ids (xs ys : list id) : bool :=
  match xs, ys with
  | [], [] => true
  | x :: xs, y :: ys => (x =? y) && same_ids xs ys
  | _, _ => false
  end.

Lemma same_ids_sound xs ys : same_ids xs ys = true -> xs = ys.
Proof.
  revert ys. induction xs as [|x xs IH]; intros [|y ys]; cbn; try easy.
  now intros [->%eqb_correct ->%IH]%andb_prop.
Qed.

Definition same_call (f : callee) (xs : list id) (g : callee) (ys : list id) : bool :=
  same_ids xs ys && same_callee f g.

Lemma same_call_sound f xs g ys : same_call f xs g ys = true -> f = g /\ xs = ys.
Proof. now intros [->%same_ids_sound ->%same_callee_eq]%andb_prop. Qed.

(** No two unknowns are the same. *)
Definition same_object (a b : object) : bool :=
  match a, b with
  | Constant x, Constant y => equal x y
  | Flag x, Flag y => x =? y
  | Bits x, Bits y => word_eqb x y
  | Pair a d, Pair a' d' => same_ids [a; d] [a'; d']
  | Choice test yes no, Choice test' yes' no' => same_ids [test; yes; no] [test'; yes'; no']
  | Application f xs, Application g ys => same_call f xs g ys
  | _, _ => false
  end.

Lemma same_object_sound a b : same_object a b = true -> a = b.
Proof.
  destruct a, b; cbn [same_object]; try discriminate.
  - now intros ->%equal_eq.
  - now intros ->%eqb_correct.
  - now intros ->%word_eqb_sound.
  - now intros [= -> ->]%same_ids_sound.
  - now intros [= -> -> ->]%same_ids_sound.
  - now intros [-> ->]%same_call_sound.
Qed.

Local Notation mix := HashTable.mix.

Definition hash_ids (seed : int) (ids : list int) : int := fold_left mix ids seed.

(** The conversion goes bit by bit, so the number is first made short. *)
Definition hash_integer (z : Z) : int := of_Z (z mod 262139).

Definition hash_character (c : ascii) : int :=
  let 'Ascii b0 b1 b2 b3 b4 b5 b6 _ := c in
  fold_left (fun code bit => 2 * code + lit_of_bool bit) [b0; b1; b2; b3; b4; b5; b6] 0.

Fixpoint hash_string (seed : int) (text : string) : int :=
  match text with
  | EmptyString => seed
  | String c rest => hash_string (mix seed (hash_character c)) rest
  end.

Fixpoint spine_length (so_far : int) (x : value) : int :=
  match x with Cons _ rest => spine_length (so_far + 1) rest | _ => so_far end.

(** Of a value down to some depth. *)
Fixpoint hash_top (depth : nat) (x : value) : int :=
  match x, depth with
  | Boolean truth, _ => lit_of_bool truth
  | Integer z, _ => mix 2 (hash_integer z)
  | Character c, _ => hash_character c
  | Text text, _ => hash_string 3 text
  | Symbol s, _ => hash_string 4 (name s)
  | Cons a d, S depth => mix (mix 5 (hash_top depth a)) (hash_top depth d)
  | _, _ => 6
  end.

Definition hash_call (operator : callee) (arguments : list id) : int :=
  match operator with
  | Prim _ => hash_ids 7 arguments
  | Fun f => hash_ids (mix 8 (hash_integer (Z.of_N (clique f) mod 251))) arguments
  end.

Definition hash_object (o : object) : int :=
  match o with
  | Constant constant => mix (hash_top 6 constant) (spine_length 0 constant)
  | Flag literal => mix 9 literal
  | Bits spelling => hash_ids 10 (bits spelling)
  | Pair first second => mix (mix 11 first) second
  | Choice test yes no => mix (mix (mix 12 test) yes) no
  | Unknown => 0
  | Application operator arguments => hash_call operator arguments
  end.
