(** Stored bytes. *)

From Coq Require Import Uint63.
Local Open Scope uint63_scope.

(** A byte string is its size and a way to read it, so a large file is never copied. No proof assumes anything of
    [byte_at], which may be called at any position. *)
Record bytes := { byte_count : int; byte_at : int -> int }.

(** The [count] bytes from position [start] on. *)
Definition slice (whole : bytes) (start count : int) : bytes :=
  {| byte_count := count; byte_at := fun position => byte_at whole (start + position) |}.
