(** Fixes what the theorem says, and prints all that it rests on. The Makefile fails on anything but Coq's own primitives. *)

From Glassbox Require Spec Check.

Definition soundness :
  forall store address claim, Check.check store address = Check.Accepted claim -> Spec.holds claim :=
  Check.check_sound.

Set Printing Width 1000000.
Print Assumptions soundness.
