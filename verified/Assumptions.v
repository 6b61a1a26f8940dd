(** Prints what the theorem says, and all that it rests on. The Makefile fails on anything but Coq's own primitives. *)

From Glassbox Require Check.

Set Printing Width 1000000.
Print Assumptions Check.check_sound.
