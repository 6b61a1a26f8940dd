(** Computations that may refuse. *)

From Coq Require Import String.

Inductive result (A : Type) :=
| Ok (answer : A)
| Refused (reason : string)     (* the certificate is wrong *)
| Limit (reason : string).      (* the check gave up, which says nothing against the certificate *)
Arguments Ok {A} answer.
Arguments Refused {A} reason%string.
Arguments Limit {A} reason%string.

(** A refusal or a limit ends the computation. *)
Notation "'do' x <- first ; rest" :=
  (match first with Ok x => rest | Refused reason => Refused reason | Limit reason => Limit reason end)
  (at level 200, x pattern, first at level 100, rest at level 200, right associativity).

(** Takes apart a hypothesis [(do x <- first; rest) = Ok _]. It names the answer of [first], and that equation. *)
Tactic Notation "take" hyp(H) "as" simple_intropattern(x) ident(E) :=
  match type of H with
  | match ?first with _ => _ end = _ => destruct first as [x| |] eqn:E; [|discriminate H|discriminate H]
  end.
