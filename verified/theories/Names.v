(** * The rules that make a printed claim read as what it means

    See "Names" in docs/format.md. [holds] does not rest on them: they are for the reader of what Print.v prints. *)

From Glassbox Require Import Spec Result Values Dictionary Print BuiltIn.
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

(** ** Terms *)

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

(** A callee exists, and gets as many arguments as it takes. ACL2 has no name for [STUB]. *)
Definition check_callee (p : program) (operator : callee) (count : nat) : result unit :=
  do wanted <- match operator with
               | Prim STUB => Refused "the primitive of stubs stands outside a stub"
               | Prim other => Ok (arity other)
               | Fun f => match p f with
                          | Some d => Ok (length (formals d))
                          | None => Refused "it calls a function that does not exist"
                          end
               end;
  require (count =? wanted)%nat "a call has the wrong number of arguments".

(** [count] variables are in scope. *)
Fixpoint check_term (p : program) (scope : symbol_set) (count : N) (t : term) : result unit :=
  match t with
  | Quote _ => Ok tt
  | Var slot => require (slot <? count)%N "a variable is not bound"
  | If test yes no =>
      do _ <- check_term p scope count test;
      do _ <- check_term p scope count yes;
      check_term p scope count no
  | Bind variable bound inner =>
      do _ <- check_term p scope count bound;
      do wider <- declare scope variable;
      check_term p wider (N.succ count) inner
  | Call operator arguments =>
      fold_left (fun so_far argument => do _ <- so_far; check_term p scope count argument)
                arguments (check_callee p operator (length arguments))
  end.

Definition check_terms (p : program) (names : list symbol) (terms : list term) : result unit :=
  do scope <- fold_results declare names no_symbols;
  for_each terms (check_term p scope (N.of_nat (length names))).

Definition check_statement (p : program) (s : statement) : result unit :=
  check_terms p (variables s) [hypothesis s; conclusion s].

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

Definition redefined (s : symbol) : result unit :=
  Refused (symbol_text s ++ " is built into ACL2, and is defined as something else").

(** A function with a built-in name is in a clique whose address is listed for that name. *)
Definition check_definition (p : program) (at_ : address) (d : definition) : result unit :=
  let s := function_name d in
  if is_built_in_name s && negb (is_listed_for s at_) then redefined s
  else check_terms p (formals d) (if is_stub d then [] else [body d]).

Definition add_function_name : symbol_set -> symbol -> result symbol_set := add_new "two functions are named ".

Definition same_lists {A} (same : A -> A -> bool) : list A -> list A -> bool :=
  fix same_from xs ys :=
    match xs, ys with
    | [], [] => true
    | x :: xs, y :: ys => same x y && same_from xs ys
    | _, _ => false
    end.

Fixpoint same_term (a b : term) : bool :=
  match a, b with
  | Quote x, Quote y => equal x y
  | Var i, Var j => same_N i j
  | If test yes no, If test' yes' no' => same_term test test' && same_term yes yes' && same_term no no'
  | Bind _ bound inner, Bind _ bound' inner' => same_term bound bound' && same_term inner inner'
  | Call f xs, Call g ys => same_callee f g && same_lists same_term xs ys
  | _, _ => false
  end.

Definition same_definition (a b : definition) : bool :=
  same_symbol (function_name a) (function_name b) && same_lists same_symbol (formals a) (formals b)
  && same_term (body a) (body b).

(** A function at the address of a built-in clique has the structure of the checker's own copy. Each clique that a copy
    calls has a copy too. So not even a collision of the hash could give a built-in name another meaning. *)
Definition check_built_in (f : function) (d : definition) : result unit :=
  let is_genuine :=
    match built_in_clique (clique f) with
    | Some members => match nth_error members (N.to_nat (position f)) with
                      | Some own => same_definition own d
                      | None => false
                      end
    | None => negb (is_built_in_name (function_name d))
    end in
  if is_genuine then Ok tt else redefined (function_name d).

(** ** Claims *)

(** Holds all that is printed to these rules, however it was read. *)
Definition check_legible (c : claim) : result unit :=
  let functions := reached c in
  do _ <- for_each (statements_of c) (check_statement (definitions c));
  do _ <- for_each functions (fun '(f, d) => check_definition (definitions c) (clique f) d);
  do _ <- for_each functions (fun '(f, d) => check_built_in f d);
  do _ <- fold_results add_function_name (map (fun '(_, d) => function_name d) functions) no_symbols;
  Ok tt.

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

Definition same_import (a b : string * string) : bool := (fst a =? fst b) && (snd a =? snd b).

(** A lemma may rest on what a package imports. So the statement lists each of its packages, with the same imports. *)
Definition check_lemma_packages (user lemma : statement) : result unit :=
  let is_shared '(package, imports) :=
    match assoc package (listed_packages user) with
    | Some own => same_lists same_import own imports
    | None => false
    end in
  require (forallb is_shared (listed_packages lemma))
    "a lemma has a package that the statement lacks or defines otherwise".
