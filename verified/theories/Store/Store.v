(** Stores. Nothing in one is believed until it hashes to its address. *)

From Glassbox Require Import Spec Result Bytes Dictionary Parser Blake3 Print.
Local Open Scope string_scope.

(** The bytes that are filed under each address. They may be any. *)
Definition store := address -> option bytes.

Definition hash (input : bytes) : address := address_of (blake3 input).

(** In 64 hexadecimal digits. The 1 that is put in front, and left out again, keeps the leading zeros. *)
Definition address_text (at_ : address) : string := substring 1 64 (natural_text 16 (at_ + N.shiftl 1 256)).

(** Puts some words before the reason of a refusal. They are worked out only then. *)
Definition explained {A} (words : unit -> string) (outcome : result A) : result A :=
  match outcome with
  | Ok answer => Ok answer
  | Refused reason => Refused (words tt ++ reason)
  | Limit reason => Limit (words tt ++ reason)
  end.

Lemma explained_ok {A} words (outcome : result A) answer : explained words outcome = Ok answer -> outcome = Ok answer.
Proof. now destruct outcome. Qed.

Definition about {A} (at_ : address) : result A -> result A :=
  explained (fun _ => "the object " ++ address_text at_ ++ " cannot be used: ").

Definition intact_bytes (s : store) (at_ : address) : result bytes :=
  match s at_ with
  | None => Refused "it is missing"
  | Some input =>
      match N.compare (hash input) at_ with
      | Eq => Ok input
      | _ => Refused "it is damaged: its bytes have another address"
      end
  end.

Definition fetch {A} (decoder : bytes -> result A) (s : store) (at_ : address) : result A :=
  about at_ (do input <- intact_bytes s at_; decoder input).

(** The store that a pack file is. *)
Definition open_pack (pack : bytes) : result store :=
  do objects <- decode "P" (many counted) (fun _ => false) pack;
  let filed := fold_left (fun filed object => enter (hash object) object filed) objects (empty N.compare) in
  Ok (fun at_ => look_up at_ filed).
