(** The bytes of symbols and values. *)

From Coq Require Import Uint63 QArith Qcanon.
From Glassbox Require Import Tables Spec Result Bytes Loop Dictionary Parser.

Definition imported_by_acl2 : dictionary string unit :=
  enter_all (map (fun imported => (imported, tt)) common_lisp_names) (empty String.compare).

(** A symbol is stored with its home, and is not T or NIL. Most are at home in ACL2, and a netlist has one for each
    gate, so those skip the slow search of [symbol_in]. *)
Definition stored_symbol : parser symbol :=
  read package <- text;
  read own_name <- text;
  if (package =? "ACL2")%string && negb (has own_name imported_by_acl2) then give {| home := package; name := own_name |} else
  match symbol_in package own_name with
  | Symbol s => if (home s =? package)%string then give s else not_canonical
  | _ => malformed "T or NIL is used as a name"
  end.

(** It is in lowest terms, with a positive denominator. Each part may have 2^17 bits. *)
Definition fraction : parser Qc :=
  read numerator <- integer_within 0x4001;
  read denominator <- integer_within 0x4001;
  if (denominator <=? 0)%Z then malformed "a denominator is not positive"
  else let reduced := Q2Qc (numerator # Z.to_pos denominator) in
       if (Zpos (Qden reduced) =? denominator)%Z then give reduced else not_canonical.

Definition ratio : parser value :=
  read number <- fraction;
  if (Qden number =? 1)%positive then not_canonical else give (complex number 0).

Definition complex_number : parser value :=
  read re <- fraction;
  read im <- fraction;
  if (Qnum im =? 0)%Z then not_canonical else give (complex re im).

(** A value is a program for a stack machine. *)
Inductive step := End | Push (atom : value) | MakeCons | Repeat (number : int).

Definition stored_step : parser step :=
  read kind <- tag;
  match kind with
  | 0 => give End
  | 1 => give (Push NIL)
  | 2 => give (Push T)
  | 3 => read number <- stored_integer; give (Push (Integer number))
  | 4 => mapped Push ratio
  | 5 => mapped Push complex_number
  | 6 => read code <- byte; give (Push (Character (character code)))
  | 7 => read characters <- text; give (Push (Text characters))
  | 8 => read s <- stored_symbol; give (Push (Symbol s))
  | 9 => give MakeCons
  | 10 => mapped Repeat u32
  | _ => no_such "step"
  end%nat.

(** What tells a part of a value from all others, with no search through it. *)
Inductive identity := AtomSpelled (spelling : string) | ConsNumbered (number : int).

Definition compare_identities (a b : identity) : comparison :=
  match a, b with
  | AtomSpelled a, AtomSpelled b => String.compare a b
  | ConsNumbered a, ConsNumbered b => Uint63.compare a b
  | AtomSpelled _, ConsNumbered _ => Lt
  | ConsNumbered _, AtomSpelled _ => Gt
  end.

Record machine := {
  stack : list (value * identity);
  cons_count : int;
  by_number : dictionary int value;
  by_parts : dictionary (identity * identity) unit;
  symbols_met : list symbol
}.

Definition new_machine : machine :=
  {| stack := []; cons_count := 0; by_number := empty Uint63.compare;
     by_parts := empty (compare_pairs compare_identities compare_identities); symbols_met := [] |}.

Definition push (m : machine) (x : value) (id : identity) : machine :=
  {| stack := (x, id) :: stack m; cons_count := cons_count m; by_number := by_number m; by_parts := by_parts m;
     symbols_met := match x with Symbol s => s :: symbols_met m | _ => symbols_met m end |}.

(** Each distinct cons is made once. *)
Definition make_cons (m : machine) : parser machine :=
  match stack m with
  | (d, cdr_id) :: (a, car_id) :: below =>
      if has (car_id, cdr_id) (by_parts m) then not_canonical
      else give {| stack := (Cons a d, ConsNumbered (cons_count m)) :: below;
                   cons_count := cons_count m + 1;
                   by_number := enter (cons_count m) (Cons a d) (by_number m);
                   by_parts := enter (car_id, cdr_id) tt (by_parts m);
                   symbols_met := symbols_met m |}
  | _ => malformed "a value lacks a part"
  end.

Definition run_step (m : machine) : parser (turn machine (value * list symbol)) :=
  read (next, spelling) <- spelled stored_step;
  match next with
  | Push atom => give (Continue (push m atom (AtomSpelled (string_of spelling))))
  | MakeCons => mapped Continue (make_cons m)
  | Repeat number =>
      match look_up number (by_number m) with
      | Some x => give (Continue (push m x (ConsNumbered number)))
      | None => malformed "a value lacks a part"
      end
  | End =>
      match stack m with
      | [(x, _)] => give (Stop (x, symbols_met m))
      | _ => malformed "the steps of a value do not leave one value"
      end
  end.

(** A value, and the symbols in it. They are gathered here because a short program can spell a vast tree. *)
Definition stored_value : parser (value * list symbol) := until run_step new_machine.
