(** ACL2's own functions: their names, and their definitions, which built_in.pack holds. *)

From Coq Require Import Uint63 PArray.
From Glassbox Require Import Spec Result Values Bytes Dictionary DecodeLogic Store Print BuiltInTables.
Local Open Scope string_scope.

Definition built_in_pack : bytes :=
  let add '(words, count) w := (words.[count <- w], count + 1)%uint63 in
  let listed := flat_map (fun row => row tt) built_in_pack_words in
  let (words, _) := fold_left add listed (PArray.make built_in_pack_size 0, 0)%uint63 in
  {| byte_count := built_in_pack_size;
     byte_at := fun place => ((words.[place >> 2] >> ((place land 3) << 3)) land 255)%uint63 |}.

Definition built_in_store : store :=
  match open_pack built_in_pack with
  | Ok s => s
  | _ => fun _ => None
  end.

(** The definitions of the clique at this address, if it is built in. *)
Definition built_in_clique (at_ : address) : option (list definition) :=
  match fetch (decode_clique at_) built_in_store at_ with
  | Ok members => Some (map fst members)
  | _ => None
  end.

(** For each built-in name, the addresses of the cliques that may define it. None may define a primitive. *)
Definition built_in_names : dictionary string (list string) :=
  let named := filter (fun p => negb (same_callee (Prim p) (Prim STUB))) primitives in
  enter_all (built_in_addresses ++ map (fun p => (primitive_name p, [])) named) (empty String.compare).

Definition is_built_in_name (s : symbol) : bool :=
  among (home s) ["COMMON-LISP"; "KEYWORD"] || ((home s =? "ACL2") && has (name s) built_in_names).

Definition is_listed_for (s : symbol) (at_ : address) : bool :=
  match look_up (name s) built_in_names with
  | Some addresses => among (address_text at_) addresses
  | None => false
  end.
