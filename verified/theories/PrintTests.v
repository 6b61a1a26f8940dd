(** Tests of the printer's warnings. *)

From Coq Require Import Uint63.
From Glassbox Require Import Spec Print.
Local Open Scope string_scope.

(** That a function of no arguments, which gives this text, is not NIL. *)
Definition sample (text : string) : claim :=
  let d := {| function_name := {| home := "ACL2"; name := "F" |}; formals := []; body := Quote (Text text);
              memoized := false |} in
  let call := Call (Fun {| clique := 0%N; position := 0%N |}) [] in
  {| definitions := fun _ => Some d; assumptions := [];
     theorem := {| variables := []; hypothesis := Quote T; conclusion := call; listed_packages := [] |} |}.

Definition lines (texts : list string) : string := String.concat "" (map (String "010") texts).

Example what_fits_has_no_warning :
  claim_text 100 (sample "a") = lines ["  statement: (IMPLIES T (F))"; "  definition: (DEFUN F NIL ""a"")"].
Proof. vm_compute. reflexivity. Qed.

Example a_definition_that_is_crowded_out_has_a_warning_first :
  claim_text 29 (sample "a") = lines ["  warning: " ++ cut_off_warning; "  statement: (IMPLIES T (F)) [CUT OFF]"].
Proof. vm_compute. reflexivity. Qed.

Example a_line_break_is_escaped_and_has_a_warning :
  claim_text 100 (sample (String "010" "")) =
  lines ["  warning: " ++ escape_warning; "  statement: (IMPLIES T (F))"; "  definition: (DEFUN F NIL ""\u{a}"")"].
Proof. vm_compute. reflexivity. Qed.

Example only_a_package_that_is_not_built_in_has_a_warning :
  map (fun package => warnings (put_value (blank_page 100) (Cons T (Symbol {| home := package; name := "X" |}))))
      ["ACL2"; "KEYWORD"; "STD"] = [[]; []; [prefix_warning]].
Proof. vm_compute. reflexivity. Qed.
