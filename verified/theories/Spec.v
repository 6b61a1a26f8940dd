(** * The specification: what an accepted certificate claims

    This file defines ACL2's values, its primitives, evaluation, and [holds]. It has no proof in it. It uses Coq's
    standard library, and two lists of names from Tables.v. [Z] is the integers, [N] the natural numbers, and [Qc] the
    rationals in lowest terms. *)

From Coq Require Import QArith Qcanon Qround Sumbool.
From Coq Require Export Bool Ascii String ZArith List.
From Glassbox Require Import Tables.
Export ListNotations.
Local Open Scope string_scope.
Local Open Scope list_scope.
Local Open Scope Z_scope.

(** ** Values *)

(** A symbol is the name of its home package, and its own name. *)
Record symbol := { home : string; name : string }.

(** Whether the number with these real and imaginary parts is an integer. *)
Definition is_whole (re im : Qc) : bool := (Qden re =? 1)%positive && (Qnum im =? 0).

(** Each of ACL2's values is here once, so ACL2's [equal] is Coq's [=]. *)
Inductive value :=
| Boolean (truth : bool)                                    (* the symbols T and NIL *)
| Integer (integer : Z)
| Fractional (re im : Qc) (_ : is_whole re im = false)      (* a ratio, or a complex number *)
| Character (character : ascii)                             (* there are 256 *)
| Text (text : string)
| Symbol (other : symbol)
| Cons (car cdr : value)
| BadAtom (number : N).                                     (* the logic allows atoms of no known type *)

Notation T := (Boolean true).
Notation NIL := (Boolean false).

Definition same_number (a b : Qc) : bool := (Qnum a =? Qnum b) && (Qden a =? Qden b)%positive.

Definition same_symbol (a b : symbol) : bool := (name a =? name b)%string && (home a =? home b)%string.

Fixpoint equal (x y : value) : bool :=
  match x, y with
  | Boolean a, Boolean b => Bool.eqb a b
  | Integer a, Integer b => a =? b
  | Fractional a b _, Fractional c d _ => same_number a c && same_number b d
  | Character a, Character b => (a =? b)%char
  | Text a, Text b => (a =? b)%string
  | Symbol a, Symbol b => same_symbol a b
  | Cons a b, Cons c d => equal a c && equal b d
  | BadAtom a, BadAtom b => (a =? b)%N
  | _, _ => false
  end.

(** ** Types *)

Definition consp x := match x with Cons _ _ => true | _ => false end.
Definition integerp x := match x with Integer _ => true | _ => false end.
Definition rationalp x := match x with Integer _ => true | Fractional _ im _ => Qnum im =? 0 | _ => false end.
Definition numberp x := match x with Integer _ | Fractional _ _ _ => true | _ => false end.
Definition complex_rationalp x := numberp x && negb (rationalp x).
Definition characterp x := match x with Character _ => true | _ => false end.
Definition stringp x := match x with Text _ => true | _ => false end.
Definition symbolp x := match x with Boolean _ | Symbol _ => true | _ => false end.

(** ** Lists *)

Definition car x := match x with Cons a _ => a | _ => NIL end.
Definition cdr x := match x with Cons _ d => d | _ => NIL end.

(** The cars down the spine, whatever atom ends it. *)
Fixpoint elements (x : value) : list value := match x with Cons a d => a :: elements d | _ => [] end.

Definition len (x : value) : Z := Z.of_nat (length (elements x)).

(** ** Numbers. Whatever is not a number counts as 0. *)

Definition rational_of (z : Z) : Qc := Q2Qc (inject_Z z).

Definition realpart x : Qc := match x with Integer z => rational_of z | Fractional re _ _ => re | _ => 0%Qc end.
Definition imagpart x : Qc := match x with Fractional _ im _ => im | _ => 0%Qc end.

Definition ifix x : Z := match x with Integer z => z | _ => 0 end.
Definition rfix x : Qc := if rationalp x then realpart x else 0%Qc.

(** The number with these real and imaginary parts. *)
Definition complex (re im : Qc) : value :=
  match sumbool_of_bool (is_whole re im) with
  | left _ => Integer (Qnum re)
  | right not_whole => Fractional re im not_whole
  end.

Definition add x y := complex (realpart x + realpart y) (imagpart x + imagpart y).

Definition negate x := complex (- realpart x) (- imagpart x).

Definition multiply x y :=
  complex (realpart x * realpart y - imagpart x * imagpart y) (realpart x * imagpart y + imagpart x * realpart y).

(** In Coq as in ACL2, a quotient by 0 is 0. *)
Definition reciprocal x :=
  let norm := (realpart x * realpart x + imagpart x * imagpart x)%Qc in
  complex (realpart x / norm) (- imagpart x / norm).

(** Numbers are ordered by their real parts, then by their imaginary parts. *)
Definition less x y : bool :=
  match (realpart x ?= realpart y)%Qc, (imagpart x ?= imagpart y)%Qc with
  | Lt, _ | Eq, Lt => true
  | _, _ => false
  end.

(** The quotient, rounded down. One that is not rational has the floor 0. *)
Definition floor x y : Z := Qfloor (rfix (multiply x (reciprocal y))).

Definition modulo x y := add x (negate (multiply (Integer (floor x y)) y)).

(** [Z.iter n f a] applies [f] to [a], [n] times. *)
Definition expt x (n : Z) :=
  Z.iter (Z.abs n) (multiply (if n <? 0 then reciprocal x else x)) (Integer 1).

(** ** Bits, in two's complement *)

(** The bits that differ from the sign. *)
Definition significant (z : Z) : Z := if z <? 0 then Z.lnot z else z.

Fixpoint count_ones (p : positive) : Z :=
  match p with
  | xH => 1
  | xO rest => count_ones rest
  | xI rest => 1 + count_ones rest
  end.

Definition logcount (z : Z) : Z := match significant z with Zpos p => count_ones p | _ => 0 end.

Definition integer_length (z : Z) : Z := if significant z =? 0 then 0 else 1 + Z.log2 (significant z).

(** A negative index counts as 0. *)
Definition logbitp (index z : Z) : bool := Z.testbit z (Z.max 0 index).

(** ** Characters, strings and symbols *)

(** Whatever is not a character counts as the one with the code 0. *)
Definition character_of x : ascii := match x with Character c => c | _ => Ascii.zero end.

Definition char_code x : Z := Z.of_N (N_of_ascii (character_of x)).

Definition code_char (code : Z) : ascii :=
  if (0 <=? code) && (code <? 256) then ascii_of_N (Z.to_N code) else Ascii.zero.

(** To LIST, it gives the characters of a string. To anything else, it gives the string of a list's elements. *)
Definition coerce x target :=
  if equal target (Symbol {| home := "COMMON-LISP"; name := "LIST" |}) then
    match x with
    | Text text => fold_right Cons NIL (map Character (list_ascii_of_string text))
    | _ => NIL
    end
  else Text (string_of_list_ascii (map character_of (elements x))).

Definition symbol_name x : string :=
  match x with T => "T" | NIL => "NIL" | Symbol s => name s | _ => "" end.

Definition symbol_package_name x : string :=
  match x with Boolean _ => "COMMON-LISP" | Symbol s => home s | _ => "" end.

(** ** Packages *)

Definition among (text : string) (texts : list string) : bool := existsb (String.eqb text) texts.

Fixpoint assoc {A} (key : string) (table : list (string * A)) : option A :=
  match table with
  | [] => None
  | (first, item) :: rest => if (key =? first)%string then Some item else assoc key rest
  end.

Definition built_in_packages : list string :=
  ["ACL2"; "COMMON-LISP"; "KEYWORD"; "ACL2-USER"; "ACL2-PC"; "ACL2-INPUT-CHANNEL"; "ACL2-OUTPUT-CHANNEL"].

(** The symbol that a name denotes in a built-in package, or at home in any other. *)
Definition symbol_in (package text : string) : value :=
  let origin :=
    if among package ["ACL2"; "ACL2-USER"] && among text common_lisp_names then "COMMON-LISP"
    else if among package ["ACL2-USER"] && among text acl2_exports then "ACL2"
    else package in
  if among origin ["COMMON-LISP"] && among text ["T"; "NIL"] then Boolean (text =? "T")%string
  else Symbol {| home := origin; name := text |}.

(** The packages that a statement lists. Each has its name, and the home of each name that it imports. *)
Definition packages := list (string * list (string * string)).

(** The symbol that a name denotes in a package, if the package is built in or listed. *)
Definition known_symbol (listed : packages) (package text : string) : option value :=
  if among package built_in_packages then Some (symbol_in package text)
  else match assoc package listed with
       | None => None
       | Some imports => match assoc text imports with
                         | Some origin => Some (symbol_in origin text)
                         | None => Some (symbol_in package text)
                         end
       end.

(** ** What ACL2 leaves open *)

(** A world is one choice of it all. Each part is an arbitrary total function. *)
Record world := {
  stub : value -> value -> value;              (* a function with no body, given its name and its list of arguments *)
  bad_atom_order : value -> value -> value;
  intern : string -> string -> value           (* what a name, the second string, denotes in a package *)
}.

(** In the packages that are built in or listed, interning is not open. *)
Definition fits (w : world) (listed : packages) : Prop :=
  forall package text known, known_symbol listed package text = Some known -> intern w package text = known.

(** ** Primitives *)

Inductive primitive :=
| EQUAL | CONS | CAR | CDR
| CONSP | INTEGERP | RATIONALP | COMPLEX_RATIONALP | NUMBERP | CHARACTERP | STRINGP | SYMBOLP
| ADD | MULTIPLY | NEGATE | RECIPROCAL | LESS | NUMERATOR | DENOMINATOR | COMPLEX | REALPART | IMAGPART
| CHAR_CODE | CODE_CHAR | COERCE | SYMBOL_NAME | SYMBOL_PACKAGE_NAME | INTERN | BAD_ATOM_ORDER
| LOGAND | LOGIOR | LOGXOR | LOGNOT | ASH | LOGBITP | LOGCOUNT | INTEGER_LENGTH | FLOOR | MOD | EXPT | LEN
| STUB.

(** The value of a primitive on its arguments. It has one or two. *)
Definition primitive_value (w : world) (p : primitive) (arguments : list value) : value :=
  let x := nth 0 arguments NIL in
  let y := nth 1 arguments NIL in
  match p with
  | EQUAL => Boolean (equal x y)
  | CONS => Cons x y
  | CAR => car x
  | CDR => cdr x
  | LEN => Integer (len x)

  | CONSP => Boolean (consp x)
  | INTEGERP => Boolean (integerp x)
  | RATIONALP => Boolean (rationalp x)
  | COMPLEX_RATIONALP => Boolean (complex_rationalp x)
  | NUMBERP => Boolean (numberp x)
  | CHARACTERP => Boolean (characterp x)
  | STRINGP => Boolean (stringp x)
  | SYMBOLP => Boolean (symbolp x)

  | ADD => add x y
  | MULTIPLY => multiply x y
  | NEGATE => negate x
  | RECIPROCAL => reciprocal x
  | LESS => Boolean (less x y)
  | FLOOR => Integer (floor x y)
  | MOD => modulo x y
  | EXPT => expt x (ifix y)
  | NUMERATOR => Integer (Qnum (rfix x))
  | DENOMINATOR => Integer (Zpos (Qden (rfix x)))
  | COMPLEX => complex (rfix x) (rfix y)
  | REALPART => complex (realpart x) 0
  | IMAGPART => complex (imagpart x) 0

  | LOGAND => Integer (Z.land (ifix x) (ifix y))
  | LOGIOR => Integer (Z.lor (ifix x) (ifix y))
  | LOGXOR => Integer (Z.lxor (ifix x) (ifix y))
  | LOGNOT => Integer (Z.lnot (ifix x))
  | ASH => Integer (Z.shiftl (ifix x) (ifix y))       (* a negative distance shifts right, and rounds down *)
  | LOGBITP => Boolean (logbitp (ifix x) (ifix y))
  | LOGCOUNT => Integer (logcount (ifix x))
  | INTEGER_LENGTH => Integer (integer_length (ifix x))

  | CHAR_CODE => Integer (char_code x)
  | CODE_CHAR => Character (code_char (ifix x))
  | COERCE => coerce x y
  | SYMBOL_NAME => Text (symbol_name x)
  | SYMBOL_PACKAGE_NAME => Text (symbol_package_name x)
  | INTERN => match x with
              | Text text => if symbolp y then intern w (symbol_package_name y) text else NIL
              | _ => NIL
              end

  | BAD_ATOM_ORDER => bad_atom_order w x y
  | STUB => stub w x y
  end.

(** ** Terms and programs *)

(** The 32 bytes that name a stored object, read as a number with the first byte highest. *)
Definition address := N.

(** A defined function is named by the address of its clique, and its position there. *)
Record function := { clique : address; position : N }.

Inductive callee := Prim (p : primitive) | Fun (f : function).

(** A variable is a position among the formals and then the enclosing lets, from the outside in. The names of
    variables and functions are only printed. *)
Inductive term :=
| Quote (constant : value)
| Var (slot : N)
| If (test yes no : term)
| Bind (variable : symbol) (bound body : term)
| Call (operator : callee) (arguments : list term).

Record definition := { function_name : symbol; formals : list symbol; body : term; memoized : bool }.

Definition program := function -> option definition.

(** ** Evaluation *)

Section Evaluation.
  Variables (p : program) (w : world).

  (** [evaluates values t v]: where the variables have these values, [t] has the value [v]. A definition need not
      terminate. A call that never returns has no value. *)
  Inductive evaluates : list value -> term -> value -> Prop :=
  | evaluates_quote values v :
      evaluates values (Quote v) v
  | evaluates_var values slot v :
      nth_error values (N.to_nat slot) = Some v ->
      evaluates values (Var slot) v
  | evaluates_if values test yes no outcome v :
      evaluates values test outcome ->
      evaluates values (if equal outcome NIL then no else yes) v ->
      evaluates values (If test yes no) v
  | evaluates_bind values variable bound inner x v :
      evaluates values bound x ->
      evaluates (values ++ [x]) inner v ->
      evaluates values (Bind variable bound inner) v
  | evaluates_call values operator arguments xs v :
      Forall2 (evaluates values) arguments xs ->
      returns operator xs v ->
      evaluates values (Call operator arguments) v

  (** [returns operator xs v]: the call on the values [xs] returns [v]. *)
  with returns : callee -> list value -> value -> Prop :=
  | returns_primitive operator xs :
      returns (Prim operator) xs (primitive_value w operator xs)
  | returns_function f d xs v :
      p f = Some d ->
      evaluates xs (body d) v ->
      returns (Fun f) xs v.

  (** A term is true if it has a value, and that is not NIL. *)
  Definition is_true_at (values : list value) (t : term) : Prop := exists v, evaluates values t v /\ v <> NIL.
End Evaluation.

(** ** Statements and claims *)

Record statement := { variables : list symbol; hypothesis : term; conclusion : term; listed_packages : packages }.

(** Values for the variables at which the hypothesis is true, and the conclusion is NIL or never returns. *)
Definition counterexample (p : program) (w : world) (s : statement) (values : list value) : Prop :=
  length values = length (variables s) /\
  is_true_at p w values (hypothesis s) /\
  ~ is_true_at p w values (conclusion s).

(** A variable ranges over all of [value]. That takes in symbols that ACL2 lacks, such as a CAR at home in ACL2. So
    [valid] says a little more of a theorem than ACL2 would, and asks a little more of an assumption. *)
Definition valid (p : program) (w : world) (s : statement) : Prop :=
  forall values, ~ counterexample p w s values.

(** What the checker prints. Each assumption has a label, which means nothing. *)
Record claim := { definitions : program; assumptions : list (string * statement); theorem : statement }.

(** However what is open is chosen, if the assumptions are valid then so is the theorem. *)
Definition holds (c : claim) : Prop :=
  forall w, fits w (listed_packages (theorem c)) ->
  (forall label s, In (label, s) (assumptions c) -> valid (definitions c) w s) ->
  valid (definitions c) w (theorem c).
