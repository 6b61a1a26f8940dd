(** The rules that make a printed statement read as what it means: see "Names" in docs/format.md. [holds] does not
    rest on them. They are for the reader of what Print.v prints. *)

From Glassbox Require Import Spec Result Dictionary Print BuiltIn.
Local Open Scope string_scope.

Definition require (condition : bool) (reason : string) : result unit := if condition then Ok tt else Refused reason.

Fixpoint fold_results {State A} (f : State -> A -> result State) (items : list A) (state : State) : result State :=
  match items with
  | [] => Ok state
  | item :: rest => do next <- f state item; fold_results f rest next
  end.

Definition for_each {A} (items : list A) (check : A -> result unit) : result unit :=
  fold_results (fun _ => check) items tt.

Definition symbol_set := dictionary (string * string) unit.

Definition no_symbols : symbol_set := empty (compare_pairs String.compare String.compare).

(** Adds a symbol that must be new. *)
Definition add_new (fault : string) (set : symbol_set) (s : symbol) : result symbol_set :=
  if has (name s, home s) set then Refused (fault ++ symbol_text s) else Ok (enter (name s, home s) tt set).

(** ** Variables *)

Definition is_special (s : symbol) : bool :=
  (home s =? "KEYWORD") ||
  match list_ascii_of_string (name s) with
  | first :: rest => (first =? "&")%char || ((first =? "*")%char && (last rest " " =? "*")%char)
  | [] => false
  end.

(** A variable does not read as a keyword, a constant or a marker, and differs from all others in scope. *)
Definition declare (scope : symbol_set) (s : symbol) : result symbol_set :=
  if is_special s then Refused ("a variable is a keyword or the like: " ++ symbol_text s)
  else add_new "a variable is bound twice: " scope s.

(** [count] variables are in scope. *)
Fixpoint check_scope (scope : symbol_set) (count : N) (t : term) : result unit :=
  match t with
  | Quote _ => Ok tt
  | Var slot => require (slot <? count)%N "a variable is not bound"
  | If test yes no => do _ <- check_scope scope count test; do _ <- check_scope scope count yes; check_scope scope count no
  | Bind variable bound inner =>
      do _ <- check_scope scope count bound;
      do wider <- declare scope variable;
      check_scope wider (N.succ count) inner
  | Call _ arguments => fold_left (fun so_far argument => do _ <- so_far; check_scope scope count argument) arguments (Ok tt)
  end.

Definition check_variables (names : list symbol) (t : term) : result unit :=
  do scope <- fold_results declare names no_symbols;
  check_scope scope (N.of_nat (length names)) t.

(** ** Functions *)

(** Whether the term is the list of [count] variables, from [slot] on. *)
Fixpoint lists_variables (count : nat) (slot : N) (t : term) : bool :=
  match count, t with
  | O, Quote NIL => true
  | S count, Call (Prim CONS) [Var here; rest] => (here =? slot)%N && lists_variables count (N.succ slot) rest
  | _, _ => false
  end.

(** A function with no body is the primitive [STUB], on its own name and the list of its formals. *)
Definition is_stub (d : definition) : bool :=
  match body d with
  | Call (Prim STUB) [Quote (Symbol s); arguments] =>
      same_symbol s (function_name d) && lists_variables (length (formals d)) 0 arguments
  | _ => false
  end.

(** A function with a built-in name has the built-in definition. *)
Definition check_function_name (at_ : address) (is_built_in : bool) (s : symbol) : result unit :=
  if is_built_in_name s && negb (is_built_in && is_listed_for s at_)
  then Refused (symbol_text s ++ " is built into ACL2, and is defined as something else")
  else Ok tt.

(** ** Packages *)

Fixpoint is_increasing (texts : list string) : bool :=
  match texts with
  | a :: (b :: _) as rest => String.ltb a b && is_increasing rest
  | _ => true
  end.

Definition check_packages (listed : packages) : result unit :=
  do _ <- require (is_increasing (map fst listed)) "its packages are out of order";
  for_each listed (fun '(package, imports) =>
    do _ <- require (is_increasing (map fst imports)) "the imports of a package are out of order";
    require (negb (among package built_in_packages)) "it defines a package that is built in").

(** The Lisp beneath ACL2 has taken these names. *)
Definition reserved_packages : list string :=
  [""; "CL"; "COMMON-LISP-USER"; "CL-USER"; "LISP"; "USER"; "ANSI-LOOP"; "CLTL1-COMPAT"; "COMPILER"; "CONDITIONS";
   "DEFPACKAGE"; "FPE"; "ITERATE"; "PCL"; "S-A-N"; "SI"; "SLOOP"; "SLOT-ACCESSOR-NAME"; "SYS"; "SYSTEM"; "TK"; "WALKER";
   "XLIB"].

(** The home of a symbol can exist, and does not import its name. Decoding has seen to the built-in packages. *)
Definition is_at_home (listed : packages) (s : symbol) : bool :=
  if among (home s) built_in_packages then true
  else if among (home s) reserved_packages then false
  else match known_symbol listed (home s) (name s) with
       | Some known => equal known (Symbol s)
       | None => true
       end.

(** What a package imports, and the witness that by an axiom of ACL2 is at home in it. *)
Definition package_symbols (package : string * list (string * string)) : list symbol :=
  map (fun '(text, origin) => {| home := origin; name := text |}) (("ACL2-PKG-WITNESS", fst package) :: snd package).

Definition check_homes (listed : packages) (symbols : list symbol) : result unit :=
  for_each (flat_map package_symbols listed ++ symbols) (fun s =>
    if is_at_home listed s then Ok tt
    else Refused (symbol_text s ++ " cannot exist: its package imports that name, or cannot be defined")).

Fixpoint same_imports (a b : list (string * string)) : bool :=
  match a, b with
  | [], [] => true
  | (text, origin) :: a, (text', origin') :: b => (text =? text') && (origin =? origin') && same_imports a b
  | _, _ => false
  end.

(** A lemma may rest on what a package imports. So the statement lists each of its packages, with the same imports. *)
Definition check_lemma_packages (user lemma : statement) : result unit :=
  let is_shared '(package, imports) :=
    match assoc package (listed_packages user) with
    | Some own => same_imports own imports
    | None => false
    end in
  require (forallb is_shared (listed_packages lemma))
    "a lemma has a package that the statement lacks or defines otherwise".
