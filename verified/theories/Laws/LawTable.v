(** The laws of kernel/src/laws.lisp, as statements. *)

From Glassbox Require Import Spec Result LawText LawReader.
Local Open Scope string_scope.

(** Each law's name, and its statement if the reader knows its syntax. *)
Definition named_laws : list (string * option statement) := Eval vm_compute in read_laws laws_lisp.

(** The list only grows at its end. This many are proved, and a certificate that uses a later one is refused. *)
Definition proved_count : N := 119.

Fixpoint item_at {A} (items : list A) (index : N) : option A :=
  match items with
  | [] => None
  | item :: rest => if (index =? 0)%N then Some item else item_at rest (N.pred index)
  end.

(** The law at this position, if there is one. *)
Definition law (index : N) : result (option statement) :=
  match item_at named_laws index with
  | None => Ok None
  | Some (label, s) =>
      if (index <? proved_count)%N then Ok s
      else Refused ("the law " ++ label ++ " is not proved in this checker")
  end.
