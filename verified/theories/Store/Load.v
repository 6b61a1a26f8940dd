(** Reads all that a certificate reaches but its evidence: its lemmas, their statements and their definitions. It holds
    them to the rules of form and of names. The claim is whatever is read here, so no proof rests on this file. *)

From Glassbox Require Import Spec Result Values Syntax Bytes.
From Glassbox Require Import Dictionary DecodeLogic DecodeCertificate Store Names.
Local Open Scope string_scope.
Local Open Scope list_scope.

Record loaded_clique := { members : list definition; callees : list address }.

(** A statement, with the cliques that it calls. *)
Record loaded_statement := { stated : statement; roots : list address }.

(** The label of each assumption and its statement, by the address of the statement. *)
Definition assumption_set := dictionary address (string * loaded_statement).

(** A certificate that is yet to be checked. It names each lemma by the address of its statement. *)
Record task := { hints : certificate; wanted : statement; premises : list address }.

Record loaded_certificate := { own_task : task; rests_on : assumption_set }.

Record library := {
  cliques : dictionary address loaded_clique;
  statements : dictionary address loaded_statement;
  certificates : dictionary address loaded_certificate;
  tasks : list task;                     (* each before those that it cites *)
  mentioned : list symbol
}.

Definition empty_library : library :=
  {| cliques := empty N.compare; statements := empty N.compare; certificates := empty N.compare; tasks := [];
     mentioned := [] |}.

Definition mention (l : library) (symbols : list symbol) : library :=
  {| cliques := cliques l; statements := statements l; certificates := certificates l; tasks := tasks l;
     mentioned := rev_append symbols (mentioned l) |}.

Definition add_clique (l : library) (at_ : address) (c : loaded_clique) : library :=
  {| cliques := enter at_ c (cliques l); statements := statements l; certificates := certificates l; tasks := tasks l;
     mentioned := mentioned l |}.

Definition add_statement (l : library) (at_ : address) (s : loaded_statement) : library :=
  {| cliques := cliques l; statements := enter at_ s (statements l); certificates := certificates l; tasks := tasks l;
     mentioned := mentioned l |}.

Definition add_certificate (l : library) (at_ : address) (c : loaded_certificate) : library :=
  {| cliques := cliques l; statements := statements l; certificates := enter at_ c (certificates l);
     tasks := own_task c :: tasks l; mentioned := mentioned l |}.

Fixpoint item_at {A} (items : list A) (place : N) : option A :=
  match items with
  | [] => None
  | item :: rest => if same_N place 0 then Some item else item_at rest (N.pred place)
  end.

Definition program_of (l : library) : program := fun f =>
  match look_up (clique f) (cliques l) with
  | Some c => item_at (members c) (position f)
  | None => None
  end.

(** ** Definitions *)

(** How long a chain of cliques may be, and one of certified lemmas. *)
Definition max_call_chain : nat := N.to_nat 20000.
Definition max_citation_chain : nat := N.to_nat 1001.

(** The cliques that some terms call, each once. *)
Definition cliques_called (terms : list stored_term) : list address :=
  let named := map (fun at_ => (at_, tt)) (flat_map cliques_named terms) in
  map fst (listing (enter_all named (empty N.compare))).

Definition definition_symbols (member : definition * stored_term) : list symbol :=
  let (d, t) := member in function_name d :: formals d ++ mentions t.

(** A clique is added after its callees, so calls between cliques cannot go in a circle. *)
Fixpoint load_clique (depth : nat) (s : store) (l : library) (at_ : address) : result library :=
  if has at_ (cliques l) then Ok l else
  match depth with
  | O => Limit "definitions nest too deep"
  | S depth =>
      do defined <- fetch (decode_clique at_) s at_;
      let others := filter (fun other => negb (same_N other at_)) (cliques_called (map snd defined)) in
      do l <- fold_results (load_clique depth s) others l;
      let l := add_clique l at_ {| members := map fst defined; callees := others |} in
      do _ <- about at_ (for_each (map fst defined) (check_definition (program_of l) at_));
      Ok (mention l (flat_map definition_symbols defined))
  end.

(** Adds the names of all that a clique reaches, unless it has been seen. *)
Fixpoint add_function_names (depth : nat) (l : library) (met : dictionary address unit * symbol_set) (at_ : address)
    : result (dictionary address unit * symbol_set) :=
  let (seen, names) := met in
  if has at_ seen then Ok met else
  match depth, look_up at_ (cliques l) with
  | S depth, Some c =>
      do names <- fold_results add_function_name (map function_name (members c)) names;
      fold_results (add_function_names depth l) (callees c) (enter at_ tt seen, names)
  | _, _ => Limit "definitions nest too deep"
  end.

(** No two functions that these statements reach have one name. *)
Definition check_distinct_functions (l : library) (together : list loaded_statement) : result unit :=
  do _ <- fold_results (add_function_names max_call_chain l) (flat_map roots together) (empty N.compare, no_symbols);
  Ok tt.

(** ** Statements *)

Definition check_loaded (l : library) (loaded : loaded_statement) : result unit :=
  do _ <- check_packages (listed_packages (stated loaded));
  do _ <- check_statement (program_of l) (stated loaded);
  check_distinct_functions l [loaded].

Definition load_statement (s : store) (l : library) (at_ : address) : result (loaded_statement * library) :=
  match look_up at_ (statements l) with
  | Some loaded => Ok (loaded, l)
  | None =>
      do (claimed, terms) <- fetch decode_statement s at_;
      let loaded := {| stated := claimed; roots := cliques_called terms |} in
      do l <- fold_results (load_clique max_call_chain s) (roots loaded) l;
      do _ <- about at_ (check_loaded l loaded);
      Ok (loaded, mention (add_statement l at_ loaded) (variables claimed ++ flat_map mentions terms))
  end.

(** ** Certificates *)

(** The symbols in the last shape of each variable. *)
Definition last_shape_symbols (steps : list (N * list symbol)) : list symbol :=
  flat_map snd (listing (enter_all (rev' steps) (empty N.compare))).

(** Adds a lemma's statement to those that are cited, and takes on its assumptions. One that is assumed is its own. *)
Definition load_lemma (load : library -> address -> result (loaded_certificate * library)) (s : store) (user : statement)
    (so_far : list address * assumption_set * library) (next : lemma) : result (list address * assumption_set * library) :=
  let '(cited, assumed, l) := so_far in
  match next with
  | Certified at_ =>
      do (c, l) <- load l at_;
      do _ <- check_lemma_packages user (wanted (own_task c));
      Ok (statement_address (hints (own_task c)) :: cited, enter_all (listing (rests_on c)) assumed, l)
  | Assumed label at_ =>
      do (loaded, l) <- load_statement s l at_;
      do _ <- check_lemma_packages user (stated loaded);
      Ok (at_ :: cited, enter at_ (label, loaded) assumed, l)
  end.

Fixpoint load_certificate (depth : nat) (s : store) (l : library) (at_ : address) : result (loaded_certificate * library) :=
  match look_up at_ (certificates l), depth with
  | Some c, _ => Ok (c, l)
  | None, O => Limit "lemmas nest too deep"
  | None, S depth =>
      do (c, shape_symbols) <- fetch decode_certificate s at_;
      do (own, l) <- load_statement s l (statement_address c);
      do (cited, assumed, l) <-
        fold_results (load_lemma (load_certificate depth s) s (stated own)) (lemmas c) ([], empty N.compare, l);
      do _ <- check_distinct_functions l (own :: map (fun '(_, (_, loaded)) => loaded) (listing assumed));
      let loaded := {| own_task := {| hints := c; wanted := stated own; premises := rev' cited |}; rests_on := assumed |} in
      Ok (loaded, mention (add_certificate l at_ loaded) (last_shape_symbols shape_symbols))
  end.

(** What is to be checked. *)
Record plan := {
  whole_program : program;
  assumed_statements : list (address * (string * statement));
  lemma_tasks : list task;               (* each after those that it cites *)
  main_task : task
}.

(** A symbol that is at home under the theorem's packages is at home under a lemma's, which are among them. *)
Definition load (s : store) (at_ : address) : result plan :=
  do (c, l) <- load_certificate max_citation_chain s empty_library at_;
  do _ <- check_homes (listed_packages (wanted (own_task c))) (mentioned l);
  Ok {| whole_program := program_of l;
        assumed_statements := map (fun '(at_, (label, loaded)) => (at_, (label, stated loaded))) (listing (rests_on c));
        lemma_tasks := rev' (tl (tasks l));
        main_task := own_task c |}.
