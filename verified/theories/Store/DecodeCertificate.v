(** The bytes of certificates and of evidence. *)

From Coq Require Import Uint63.
From Glassbox Require Import Bytes Gate Evidence Spec Result Syntax Parser DecodeValue.

(** How deep shapes and evidence may nest. *)
Definition max_nesting : nat := N.to_nat 10001.

Definition too_deep {A} : parser A := lift (Limit "it nests too deep").

Definition stored_gate : parser gate :=
  read kind <- tag;
  match kind with
  | 0 => give FalseGate
  | 1 => mapped InputGate u32
  | 2 => read a <- u32; read b <- u32; give (AndGate a b)
  | 3 => read a <- u32; read b <- u32; read c <- u32; give (XorGate a b c)
  | 4 => read a <- u32; read b <- u32; read c <- u32; give (MajorityGate a b c)
  | 5 => read a <- u32; read b <- u32; read c <- u32; give (IteGate a b c)
  | _ => no_such "gate"
  end%nat.

(** ** Evidence *)

Fixpoint stored_evidence (depth : nat) : parser evidence :=
  match depth with
  | O => too_deep
  | S depth =>
      read kind <- tag;
      let inner := stored_evidence depth in
      let pairs := many (both u32 u32) in
      match kind with
      | 0 => mapped ByResolution counted
      | 1 => read order <- many u32; read care <- many u32; give (ByBdd order care)
      | 2 => mapped ByTable (many u32)
      | 3 => read gates <- many stored_gate;
             read cases <- many (both u32 inner);
             mapped (BySplit gates cases) inner
      | 4 => read merged <- pairs; read agree <- inner; mapped (ByMerge merged agree) inner
      | 5 => read nodes <- many u32; mapped (ByCut nodes) inner
      | 6 => read merged <- pairs; mapped (ByAlgebra merged) inner
      | 7 => read nodes <- many (both stored_gate (optional u32));
             read literals <- many u32;
             read agree <- inner;
             mapped (ByRedraw nodes literals agree) inner
      | _ => no_such "evidence"
      end%nat
  end.

Fixpoint has_redraw (e : evidence) : bool :=
  match e with
  | ByResolution _ | ByBdd _ _ | ByTable _ => false
  | BySplit _ cases rest => existsb (fun case => has_redraw (snd case)) cases || has_redraw rest
  | ByMerge _ agree rest => has_redraw agree || has_redraw rest
  | ByCut _ rest | ByAlgebra _ rest => has_redraw rest
  | ByRedraw _ _ _ _ => true
  end.

Definition decode_evidence : bytes -> result evidence := decode "E" (stored_evidence max_nesting) has_redraw.

(** ** Certificates *)

(** A shape, and the symbols in it. *)
Fixpoint stored_shape (depth : nat) : parser (shape * list symbol) :=
  match depth with
  | O => too_deep
  | S depth =>
      read kind <- tag;
      let two_sided make :=
        read (first, some) <- stored_shape depth;
        read (second, more) <- stored_shape depth;
        give (make first second, rev_append some more) in
      match kind with
      | 0 => read (constant, symbols) <- stored_value; give (ConstantShape constant, symbols)
      | 1 => give (BooleanShape, [])
      | 2 => read low <- optional stored_integer; read high <- optional stored_integer; give (IntegerShape low high, [])
      | 3 => two_sided ConsShape
      | 4 => two_sided EitherShape
      | 5 => give (AnyShape, [])
      | _ => no_such "shape"
      end%nat
  end.

Definition stored_rule : parser rule :=
  read kind <- tag;
  match kind with
  | 0 => mapped Law index
  | 1 => mapped Cited index
  | 2 => give Itself
  | _ => no_such "rule"
  end%nat.

Definition stored_operand : parser operand :=
  read kind <- tag;
  match kind with
  | 0 => mapped IntegerOperand stored_integer
  | 1 => mapped ObjectOperand u32
  | _ => no_such "operand"
  end%nat.

Definition instance {A} (make : rule -> list operand -> A) : parser A :=
  read source <- stored_rule;
  mapped (make source) (many stored_operand).

Definition stored_relation : parser relation :=
  read kind <- tag;
  match kind with
  | 0 => give IsLess
  | 1 => give IsNotLess
  | 2 => give IsEqual
  | _ => no_such "relation"
  end%nat.

Definition stored_premise : parser premise :=
  read first <- stored_operand;
  read between <- stored_relation;
  read second <- stored_operand;
  read factor <- stored_integer;
  give {| left_side := first; related_by := between; right_side := second; weight := factor |}.

Definition stored_fact : parser fact :=
  read kind <- tag;
  match kind with
  | 0 => instance InstanceFact
  | 1 => mapped AgainFact u32
  | 2 => mapped ArithmeticFact (many stored_premise)
  | _ => no_such "fact"
  end%nat.

Definition stored_circuit : parser circuit :=
  read gates <- many stored_gate;
  read outputs <- many u32;
  give {| circuit_gates := gates; circuit_outputs := outputs |}.

Definition stored_advice : parser advice :=
  read kind <- tag;
  match kind with
  | 0 => give Plain
  | 1 => give GiveUp
  | 2 => mapped Only boolean
  | 3 => give Reuse
  | 4 => mapped Split u32
  | 5 => give Defer
  | 6 => instance Rewrite
  | 7 => read place <- index; mapped (ReplaceArgument place) stored_circuit
  | 8 => mapped ReplaceResult stored_circuit
  | 9 => mapped Begin (optional index)
  | 10 => instance DeferBy
  | 11 => read place <- index; mapped (ReplaceByEqual place) stored_operand
  | 12 => mapped StateFact stored_fact
  | _ => no_such "advice"
  end%nat.

Definition laws_of_format_1 : N := 70.

Definition is_of_format_2 (answer : advice) : bool :=
  match answer with
  | Begin _ | DeferBy _ _ | ReplaceByEqual _ _ | StateFact _ | Rewrite Itself _ => true
  | Rewrite (Law place) _ => (laws_of_format_1 <=? place)%N
  | _ => false
  end.

Definition stored_lemma : parser lemma :=
  read kind <- tag;
  match kind with
  | 0 => mapped Certified stored_address
  | 1 => read label <- text; mapped (Assumed label) stored_address
  | _ => no_such "lemma"
  end%nat.

(** A certificate, and for each step of its coverage the variable and the symbols in the shape. *)
Definition stored_certificate : parser (certificate * list (N * list symbol)) :=
  read label <- text;
  read claimed <- stored_address;
  read cited <- many stored_lemma;
  read steps <- many (both index (stored_shape max_nesting));
  read fuel <- index;
  read entries <- many (both u64 stored_advice);
  read support <- stored_address;
  read labels <- many text;
  give ({| certificate_label := label; statement_address := claimed; lemmas := cited;
           coverage_steps := map (fun '(variable, (s, _)) => (variable, s)) steps; coverage_fuel := fuel;
           advice_entries := entries; evidence_address := support; case_labels := labels |},
        map (fun '(variable, (_, symbols)) => (variable, symbols)) steps).

Definition decode_certificate : bytes -> result (certificate * list (N * list symbol)) :=
  decode "C" stored_certificate (fun '(c, _) => existsb (fun entry => is_of_format_2 (snd entry)) (advice_entries c)).
