(** * The printer: the text of a claim

    With Spec.v, this is what an auditor reads. It prints the very [claim] of which [holds] is proved, as ACL2 forms:
    the theorem, the assumptions, the packages, and every definition that they reach. *)

From Coq Require Import Uint63 QArith Qcanon.
From Glassbox Require Import Spec Loop Bindings Dictionary Tables.
Local Open Scope string_scope.

(** ** Atoms *)

Definition is_in (characters : string) (c : ascii) : bool := existsb (Ascii.eqb c) (list_ascii_of_string characters).

Definition is_between (low high c : ascii) : bool := Ascii.leb low c && Ascii.leb c high.

(** A loop gives [None] only after 2^62 turns. *)
Definition natural_text (base number : N) : string :=
  let add_digit '(number, lower) :=
    let (higher, last) := N.div_eucl number base in
    let text := substring (N.to_nat last) 1 "0123456789abcdef" ++ lower in
    if (0 <? higher)%N then Continue (higher, text) else Stop text in
  match loop add_digit (number, "") with
  | Some text => text
  | None => ""
  end.

Definition integer_text (z : Z) : string := (if (z <? 0)%Z then "-" else "") ++ natural_text 10 (Z.abs_N z).

Definition rational_text (q : Qc) : string :=
  integer_text (Qnum q) ++ if (Qden q =? 1)%positive then "" else "/" ++ natural_text 10 (Npos (Qden q)).

(** The text between two marks. A backslash goes before each mark or backslash in it. *)
Definition between (mark : ascii) (text : string) : string :=
  let add c rest := if (c =? mark)%char || (c =? "\")%char then String "\" (String c rest) else String c rest in
  String mark (fold_right add (String mark "") (list_ascii_of_string text)).

(** A name goes between bars unless the reader is sure to give it back unchanged, and not as a number. *)
Definition name_text (text : string) : string :=
  let characters := list_ascii_of_string text in
  let is_plain c := is_between "A" "Z" c || is_between "0" "9" c || is_in "-+*/<=>!$%&.?@[]^_{}~" c in
  let may_be_number := is_in "0123456789+-." (hd "0"%char characters) && existsb (is_between "0" "9") characters in
  if forallb is_plain characters && negb may_be_number && negb (forallb (is_in ".") characters) then text
  else between "|" text.

(** The home is left out only if the name alone denotes this symbol in the package ACL2. *)
Definition symbol_text (s : symbol) : string :=
  if (home s =? "ACL2") || ((home s =? "COMMON-LISP") && among (name s) common_lisp_names) then name_text (name s)
  else if home s =? "KEYWORD" then ":" ++ name_text (name s)
  else name_text (home s) ++ "::" ++ name_text (name s).

Definition character_text (c : ascii) : string :=
  "#\" ++ match N_of_ascii c with
          | 9 => "Tab" | 10 => "Newline" | 12 => "Page" | 13 => "Return" | 32 => "Space" | 127 => "Rubout"
          | _ => String c ""
          end%N.

Definition atom_text (x : value) : string :=
  match x with
  | Boolean _ => symbol_name x
  | Integer z => integer_text z
  | Fractional re im _ =>
      if rationalp x then rational_text re else "#C(" ++ rational_text re ++ " " ++ rational_text im ++ ")"
  | Character c => character_text c
  | Text text => between """" text
  | Symbol s => symbol_text s
  | Cons _ _ | BadAtom _ => "#<atom of no known type>"
  end.

(** ** Pages

    A few stored bytes can stand for a vast form, so a page has only so much room. *)

Record page := { room : int; backwards : list ascii; warnings : list string }.

Definition blank_page (size : int) : page := {| room := size; backwards := []; warnings := [] |}.

(** 16 MiB. *)
Definition page_size : int := 0x1000000.

Definition cut_off_warning : string :=
  "the claim is too long, and is cut off. Do not rely on this text: what is left out may change its meaning".

Definition escape_warning : string :=
  "\u{CODE} stands for one character, by its hexadecimal code; ACL2's reader would misread it".

Definition prefix_warning : string :=
  "in P::X, the package P is taken to be the symbol's home, and so not to import X; compare that with your own DEFPKG".

Definition warn (p : page) (text : string) : page :=
  if among text (warnings p) then p else {| room := room p; backwards := backwards p; warnings := text :: warnings p |}.

Definition is_full (p : page) : bool := (room p =? 0)%uint63.

Definition put_character (p : page) (c : ascii) : page :=
  if is_full p then p else {| room := room p - 1; backwards := c :: backwards p; warnings := warnings p |}.

(** Whatever is not printable ASCII shows as its code. So nothing from a certificate can start a line, and pose as the
    checker's own words. *)
Definition put_escaped (p : page) (c : ascii) : page :=
  if is_between " " "~" c then put_character p c
  else fold_left put_character (list_ascii_of_string ("\u{" ++ natural_text 16 (N_of_ascii c) ++ "}"))
                 (warn p escape_warning).

Definition put (p : page) (text : string) : page := fold_left put_escaped (list_ascii_of_string text) p.

Definition put_heading (p : page) (heading : string) : page := put (put_character p "010") ("  " ++ heading ++ ": ").

Definition page_text (p : page) : string :=
  fold_left (fun rest c => String c rest) (backwards p) (if is_full p then " [CUT OFF]" else "").

Definition put_atom (p : page) (x : value) : page :=
  match x with
  | Symbol s => put (if among (home s) built_in_packages then p else warn p prefix_warning) (symbol_text s)
  | _ => put p (atom_text x)
  end.

Definition quote : value := Symbol {| home := "COMMON-LISP"; name := "QUOTE" |}.

Fixpoint put_value (p : page) (x : value) : page :=
  if is_full p then p else
  match x with
  | Cons first (Cons datum NIL as rest) =>
      if equal first quote then put_value (put p "'") datum else put_rest (put_value (put p "(") first) rest
  | Cons first rest => put_rest (put_value (put p "(") first) rest
  | _ => put_atom p x
  end

(** The rest of a list that is open. *)
with put_rest (p : page) (x : value) : page :=
  if is_full p then p else
  match x with
  | NIL => put p ")"
  | Cons first rest => put_rest (put_value (put p " ") first) rest
  | _ => put (put_atom (put p " . ") x) ")"
  end.

(** ** Forms *)

Definition primitive_name (p : primitive) : string :=
  match p with
  | EQUAL => "EQUAL" | CONS => "CONS" | CAR => "CAR" | CDR => "CDR" | LEN => "LEN"
  | CONSP => "CONSP" | INTEGERP => "INTEGERP" | RATIONALP => "RATIONALP" | COMPLEX_RATIONALP => "COMPLEX-RATIONALP"
  | NUMBERP => "ACL2-NUMBERP" | CHARACTERP => "CHARACTERP" | STRINGP => "STRINGP" | SYMBOLP => "SYMBOLP"
  | ADD => "BINARY-+" | MULTIPLY => "BINARY-*" | NEGATE => "UNARY--" | RECIPROCAL => "UNARY-/" | LESS => "<"
  | FLOOR => "FLOOR" | MOD => "MOD" | EXPT => "EXPT" | NUMERATOR => "NUMERATOR" | DENOMINATOR => "DENOMINATOR"
  | COMPLEX => "COMPLEX" | REALPART => "REALPART" | IMAGPART => "IMAGPART"
  | LOGAND => "BINARY-LOGAND" | LOGIOR => "BINARY-LOGIOR" | LOGXOR => "BINARY-LOGXOR" | LOGNOT => "LOGNOT"
  | ASH => "ASH" | LOGBITP => "LOGBITP" | LOGCOUNT => "LOGCOUNT" | INTEGER_LENGTH => "INTEGER-LENGTH"
  | CHAR_CODE => "CHAR-CODE" | CODE_CHAR => "CODE-CHAR" | COERCE => "COERCE" | SYMBOL_NAME => "SYMBOL-NAME"
  | SYMBOL_PACKAGE_NAME => "SYMBOL-PACKAGE-NAME" | INTERN => "INTERN-IN-PACKAGE-OF-SYMBOL"
  | BAD_ATOM_ORDER => "BAD-ATOM<=" | STUB => "no body"
  end.

(** A symbol that prints with no package. By Names.v, no function is named like a primitive, IF, LET* or AND. *)
Definition word (text : string) : value := Symbol {| home := "ACL2"; name := text |}.

Definition list_of (items : list value) : value := fold_right Cons NIL items.

Definition symbol_or_gap (s : option symbol) : value := match s with Some s => Symbol s | None => BadAtom 0 end.

(** [(if a b nil)] is written [(and a b)], and [(and a (and b c))] is written [(and a b c)]. *)
Definition if_form (test yes no : value) : value :=
  if negb (equal no NIL) then list_of [word "IF"; test; yes; no]
  else if equal (car yes) (word "AND") then Cons (word "AND") (Cons test (cdr yes))
  else list_of [word "AND"; test; yes].

(** A let whose body is another is written as one. *)
Definition let_form (pair inner : value) : value :=
  if equal (car inner) (word "LET*") then Cons (word "LET*") (Cons (Cons pair (car (cdr inner))) (cdr (cdr inner)))
  else list_of [word "LET*"; list_of [pair]; inner].

(** [scope] has the name of each slot. By Names.v, they all differ. *)
Fixpoint term_form (p : program) (scope : bindings symbol) (t : term) : value :=
  match t with
  | Quote (Cons _ _ as constant) | Quote (Symbol _ as constant) => list_of [quote; constant]
  | Quote constant => constant
  | Var slot => symbol_or_gap (binding scope slot)
  | If test yes no => if_form (term_form p scope test) (term_form p scope yes) (term_form p scope no)
  | Bind variable bound inner =>
      let_form (list_of [Symbol variable; term_form p scope bound]) (term_form p (bind scope variable) inner)
  | Call (Prim operator) arguments => list_of (word (primitive_name operator) :: map (term_form p scope) arguments)
  | Call (Fun f) arguments =>
      list_of (symbol_or_gap (option_map function_name (p f)) :: map (term_form p scope) arguments)
  end.

Definition statement_form (p : program) (s : statement) : value :=
  let scope := bindings_of (variables s) in
  list_of [word "IMPLIES"; term_form p scope (hypothesis s); term_form p scope (conclusion s)].

(** By Names.v, [STUB] stands only as a whole body, on the function's own name and formals. *)
Definition definition_form (p : program) (d : definition) : value :=
  let parameters := list_of (map Symbol (formals d)) in
  match body d with
  | Call (Prim STUB) _ => list_of [word "DEFSTUB"; Symbol (function_name d); parameters; T]
  | t => list_of [word "DEFUN"; Symbol (function_name d); parameters; term_form p (bindings_of (formals d)) t]
  end.

Definition package_form (package : string * list (string * string)) : value :=
  let imports := map (fun '(text, origin) => symbol_in origin text) (snd package) in
  list_of [word "DEFPKG"; Text (fst package); list_of [quote; list_of imports]].

(** ** Claims *)

Fixpoint add_callees (found : list function) (t : term) : list function :=
  match t with
  | Quote _ | Var _ => found
  | If test yes no => add_callees (add_callees (add_callees found test) yes) no
  | Bind _ bound inner => add_callees (add_callees found bound) inner
  | Call (Prim _) arguments => fold_left add_callees arguments found
  | Call (Fun f) arguments => fold_left add_callees arguments (f :: found)
  end.

Definition statements_of (c : claim) : list statement := theorem c :: map snd (assumptions c).

(** The functions that a claim reaches, each once, with their definitions. *)
Definition reached (c : claim) : list (function * definition) :=
  let terms := flat_map (fun s => [hypothesis s; conclusion s]) (statements_of c) in
  let visit '(pending, seen, found) :=
    match pending with
    | [] => Stop (rev' found)
    | f :: rest =>
        let key := (position f, clique f) in
        match definitions c f, has key seen with
        | Some d, false => Continue (add_callees rest (body d), enter key tt seen, (f, d) :: found)
        | _, _ => Continue (rest, seen, found)
        end
    end in
  match loop visit (fold_left add_callees terms [], empty (compare_pairs N.compare N.compare), []) with
  | Some found => found
  | None => []
  end.

Definition put_form (heading : string) (p : page) (form : value) : page := put_value (put_heading p heading) form.

Definition put_assumption (defined : program) (p : page) (assumption : string * statement) : page :=
  let p := put (put_heading p "assumption") (fst assumption) in
  let p := put_form "assumed" p (statement_form defined (snd assumption)) in
  put (put_heading p "note") "that assumes too that its calls terminate".

(** A line for each part, with a line break before each. Warnings come first, where no form can crowd them out. *)
Definition claim_text (size : int) (c : claim) : string :=
  let defined := definitions c in
  let p := put_form "statement" (blank_page size) (statement_form defined (theorem c)) in
  let p := fold_left (put_assumption defined) (assumptions c) p in
  let p := fold_left (put_form "package") (map package_form (listed_packages (theorem c))) p in
  let p := fold_left (put_form "definition") (map (fun '(_, d) => definition_form defined d) (reached c)) p in
  let p := if is_full p then warn p cut_off_warning else p in
  fold_right (fun text rest => String "010" "  warning: " ++ text ++ rest) (page_text p) (warnings p).

(** Why a certificate is not accepted. *)
Definition message_text (reason : string) : string :=
  page_text (put (put_heading (blank_page page_size) "message") reason).
