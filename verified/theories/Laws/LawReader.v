(** Reads the text of laws and questions, as the kernel does. It runs while Coq builds, and needs no proof: what it
    gives is then proved. *)

From Coq Require Import DecimalString DecimalZ.
From Glassbox Require Import Spec.
Local Open Scope string_scope.
Local Open Scope list_scope.

Inductive form := Atom (token : string) | Form (items : list form).

(** ** From text to forms *)

(** Adds a token to the items of the innermost open list. Both are given backwards. *)
Definition end_token (token : list ascii) (items : list form) : list form :=
  match token with
  | [] => items
  | _ => Atom (string_of_list_ascii (rev token)) :: items
  end.

(** Takes the open lists, the innermost first, past one line. *)
Fixpoint read_line (line : string) (token : list ascii) (open : list (list form)) : list (list form) :=
  let items := end_token token (hd [] open) in
  let outer := tl open in
  match line with
  | "" | String ";" _ => items :: outer
  | String " " rest | String "010" rest => read_line rest [] (items :: outer)
  | String "(" rest => read_line rest [] ([] :: items :: outer)
  | String ")" rest => read_line rest [] ((Form (rev items) :: hd [] outer) :: tl outer)
  | String character rest => read_line rest (character :: token) open
  end.

Definition read_forms (lines : list string) : list form :=
  rev (last (fold_left (fun open line => read_line line [] open) lines []) []).

(** ** From forms to terms *)

Definition primitive_names : list (string * primitive) :=
  [("equal", EQUAL); ("cons", CONS); ("car", CAR); ("cdr", CDR); ("consp", CONSP); ("integerp", INTEGERP);
   ("rationalp", RATIONALP); ("complex-rationalp", COMPLEX_RATIONALP); ("acl2-numberp", NUMBERP);
   ("characterp", CHARACTERP); ("stringp", STRINGP); ("symbolp", SYMBOLP); ("+", ADD); ("*", MULTIPLY);
   ("-", NEGATE); ("/", RECIPROCAL); ("<", LESS); ("numerator", NUMERATOR); ("denominator", DENOMINATOR);
   ("complex", COMPLEX); ("realpart", REALPART); ("imagpart", IMAGPART); ("char-code", CHAR_CODE);
   ("code-char", CODE_CHAR); ("coerce", COERCE); ("symbol-name", SYMBOL_NAME);
   ("symbol-package-name", SYMBOL_PACKAGE_NAME); ("logand", LOGAND); ("logior", LOGIOR); ("logxor", LOGXOR);
   ("lognot", LOGNOT); ("ash", ASH); ("logbitp", LOGBITP); ("logcount", LOGCOUNT);
   ("integer-length", INTEGER_LENGTH); ("floor", FLOOR); ("mod", MOD); ("expt", EXPT); ("len", LEN)].

Definition constant_of (token : string) : option value :=
  match NilZero.int_of_string token with
  | Some digits => Some (Integer (Z.of_int digits))
  | None => assoc token [("t", T); ("nil", NIL)]
  end.

(** Adds the variables of a form to those that are known, in the order of their first appearance. *)
Fixpoint add_variables (known : list string) (f : form) : list string :=
  match f with
  | Atom token => if constant_of token then known else if among token known then known else known ++ [token]
  | Form [] => known
  | Form (_ :: arguments) => fold_left add_variables arguments known
  end.

Fixpoint slot_of (token : string) (names : list string) : N :=
  match names with
  | [] => 0
  | first :: rest => if token =? first then 0 else N.succ (slot_of token rest)
  end.

(** [(and x y z)] is [(if x (if y z nil) nil)]. *)
Fixpoint conjunction (first : term) (others : list term) : term :=
  match others with
  | [] => first
  | second :: rest => If first (conjunction second rest) (Quote NIL)
  end.

Definition all_read {A} : list (option A) -> option (list A) :=
  fold_right (fun item items => match item with Some item => option_map (cons item) items | None => None end) (Some []).

Definition combine_terms (head : string) (arguments : list term) : option term :=
  match assoc head primitive_names, arguments with
  | Some operator, _ => Some (Call (Prim operator) arguments)
  | None, [test; yes; no] => if head =? "if" then Some (If test yes no) else None
  | None, [test] => if head =? "not" then Some (If test (Quote NIL) (Quote T)) else None
  | None, _ => None
  end.

Fixpoint term_of (names : list string) (f : form) : option term :=
  match f with
  | Atom token =>
      match constant_of token with
      | Some constant => Some (Quote constant)
      | None => Some (Var (slot_of token names))
      end
  | Form (Atom head :: arguments) =>
      match all_read (map (term_of names) arguments) with
      | Some (first :: others) =>
          if head =? "and" then Some (conjunction first others) else combine_terms head (first :: others)
      | _ => None
      end
  | Form _ => None
  end.

(** ** Laws and questions *)

Definition statement_of_forms (premise consequence : form) : option statement :=
  let names := add_variables (add_variables [] premise) consequence in
  match term_of names premise, term_of names consequence with
  | Some premise, Some consequence =>
      Some {| variables := map (fun text => {| home := "ACL2"; name := text |}) names;
              hypothesis := premise;
              conclusion := consequence;
              listed_packages := [] |}
  | _, _ => None
  end.

(** The name of a law, and its statement if that can be read. *)
Definition law_of (f : form) : string * option statement :=
  match f with
  | Form [Atom _; Atom label; Form [Atom _; premise; consequence]] => (label, statement_of_forms premise consequence)
  | _ => ("?", None)
  end.

Definition read_laws (lines : list string) : list (string * option statement) := map law_of (read_forms lines).

Definition read_question (text : string) : term :=
  let f := hd (Form []) (read_forms [text]) in
  match term_of (add_variables [] f) f with
  | Some question => question
  | None => Quote NIL
  end.
