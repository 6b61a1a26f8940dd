(** The bytes of terms, cliques and statements. *)

From Coq Require Import Uint63.
From Glassbox Require Import Spec Result Values Bytes Loop Parser DecodeValue.

(** In the order of their codes. *)
Definition primitives : list primitive := [
  EQUAL; CONS; CAR; CDR;
  CONSP; INTEGERP; RATIONALP; COMPLEX_RATIONALP; NUMBERP; CHARACTERP; STRINGP; SYMBOLP;
  ADD; MULTIPLY; NEGATE; RECIPROCAL; LESS; NUMERATOR; DENOMINATOR; COMPLEX; REALPART; IMAGPART;
  CHAR_CODE; CODE_CHAR; COERCE; SYMBOL_NAME; SYMBOL_PACKAGE_NAME; INTERN; BAD_ATOM_ORDER;
  LOGAND; LOGIOR; LOGXOR; LOGNOT; ASH; LOGBITP; LOGCOUNT; INTEGER_LENGTH; FLOOR; MOD; EXPT; LEN;
  STUB].

Inductive node :=
| ConstantNode (constant : value) (symbols : list symbol)
| VariableNode (slot : N)
| IfNode
| LetNode (variable : symbol)
| CallNode (operator : callee) (argument_count : N).

(** A term, with what its nodes say of it. *)
Record stored_term := {
  tree : term;
  mentions : list symbol;
  cliques_named : list address;
  uses_stub : bool
}.

Section Terms.
  (** The address of the clique that the term is part of, if any. *)
  Variable own : option address.

  Definition function_node (at_ : address) : parser node :=
    read place <- index;
    read count <- index;
    give (CallNode (Fun {| clique := at_; position := place |}) count).

  Definition stored_node : parser node :=
    read kind <- tag;
    match kind with
    | 0 => read (constant, symbols) <- stored_value; give (ConstantNode constant symbols)
    | 1 => mapped VariableNode index
    | 2 => give IfNode
    | 3 => mapped LetNode stored_symbol
    | 4 => read code <- tag;
           match nth_error primitives code with
           | Some p => give (CallNode (Prim p) (N.of_nat (arity p)))
           | None => no_such "primitive"
           end
    | 5 => match own with
           | Some at_ => function_node at_
           | None => malformed "a statement calls a sibling"
           end
    | 6 => read at_ <- stored_address; function_node at_
    | _ => no_such "node"
    end%nat.

  (** Moves [count] of the orphans to the front of the arguments. *)
  Fixpoint adopt (count : N) (orphans arguments : list term) : result (list term * list term) :=
    match count, orphans with
    | 0%N, _ => Ok (arguments, orphans)
    | _, latest :: older => adopt (N.pred count) older (latest :: arguments)
    | _, [] => Refused "a node of a term lacks a part"
    end.

  (** The children of a node are the latest trees that have no parent yet. *)
  Fixpoint build (nodes : list node) (orphans : list term) : result term :=
    match nodes, orphans with
    | [], [whole] => Ok whole
    | ConstantNode constant _ :: rest, _ => build rest (Quote constant :: orphans)
    | VariableNode slot :: rest, _ => build rest (Var slot :: orphans)
    | IfNode :: rest, no :: yes :: test :: older => build rest (If test yes no :: older)
    | LetNode variable :: rest, inner :: bound :: older => build rest (Bind variable bound inner :: older)
    | CallNode operator count :: rest, _ =>
        do (arguments, older) <- adopt count orphans [];
        build rest (Call operator arguments :: older)
    | _, _ => Refused "the nodes of a term do not make one tree"
    end.

  Definition add_mentions (symbols : list symbol) (n : node) : list symbol :=
    match n with
    | ConstantNode _ more => rev_append more symbols
    | LetNode variable => variable :: symbols
    | _ => symbols
    end.

  Definition add_callee (found : list address) (n : node) : list address :=
    match n with
    | CallNode (Fun f) _ => clique f :: found
    | _ => found
    end.

  Definition is_stub_node (n : node) : bool := match n with CallNode (Prim STUB) _ => true | _ => false end.

  Definition term_parser : parser stored_term :=
    read nodes <- many stored_node;
    read whole <- lift (build nodes []);
    give {| tree := whole; mentions := fold_left add_mentions nodes [];
            cliques_named := fold_left add_callee nodes []; uses_stub := existsb is_stub_node nodes |}.
End Terms.

Definition stored_definition (own : address) : parser (definition * stored_term) :=
  read own_name <- stored_symbol;
  read parameters <- many stored_symbol;
  read t <- term_parser (Some own);
  read is_memoized <- boolean;
  give ({| function_name := own_name; formals := parameters; body := tree t; memoized := is_memoized |}, t).

Definition decode_clique (own : address) : bytes -> result (list (definition * stored_term)) :=
  decode "D" (many (stored_definition own)) (existsb (fun '(_, t) => uses_stub t)).

Definition stored_statement : parser (statement * list stored_term) :=
  read names <- many stored_symbol;
  read premise <- term_parser None;
  read consequence <- term_parser None;
  read listed <- many (both text (many (both text text)));
  give ({| variables := names; hypothesis := tree premise; conclusion := tree consequence; listed_packages := listed |},
        [premise; consequence]).

Definition decode_statement : bytes -> result (statement * list stored_term) :=
  decode "S" stored_statement (fun _ => false).
