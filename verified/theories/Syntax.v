(** What a certificate holds, beside its evidence. None of it is believed. *)

From Coq Require Import Uint63.
From Glassbox Require Import Gate Spec.

(** ** Shapes: sets of values that variables range over *)

Inductive shape :=
| ConstantShape (constant : value)
| BooleanShape
| IntegerShape (low high : option Z)     (* both bounds are included, and a missing one is infinite *)
| ConsShape (cars cdrs : shape)
| EitherShape (first second : shape)
| AnyShape.

Definition at_least (low : option Z) (z : Z) : Prop := match low with Some low => (low <= z)%Z | None => True end.
Definition at_most (high : option Z) (z : Z) : Prop := match high with Some high => (z <= high)%Z | None => True end.

Fixpoint in_shape (s : shape) (x : value) : Prop :=
  match s with
  | ConstantShape constant => x = constant
  | BooleanShape => exists b, x = Boolean b
  | IntegerShape low high => exists z, x = Integer z /\ at_least low z /\ at_most high z
  | ConsShape cars cdrs => exists a d, x = Cons a d /\ in_shape cars a /\ in_shape cdrs d
  | EitherShape first second => in_shape first x \/ in_shape second x
  | AnyShape => True
  end.

(** ** Advice. Literals and the numbers of objects are machine integers, and positions in lists are [N]. *)

Inductive rule := Law (index : N) | Cited (index : N) | Itself.

Inductive operand := IntegerOperand (integer : Z) | ObjectOperand (object : int).

Inductive relation := IsLess | IsNotLess | IsEqual.

Record premise := { left_side : operand; related_by : relation; right_side : operand; weight : Z }.

Inductive fact :=
| InstanceFact (source : rule) (operands : list operand)
| AgainFact (object : int)
| ArithmeticFact (premises : list premise).

Record circuit := { circuit_gates : list gate; circuit_outputs : list lit }.

Inductive advice :=
| Plain
| GiveUp
| Only (side : bool)
| Reuse
| Split (test : lit)
| Defer
| Rewrite (source : rule) (operands : list operand)
| ReplaceArgument (index : N) (replacement : circuit)
| ReplaceResult (replacement : circuit)
| Begin (induction : option N)
| DeferBy (source : rule) (operands : list operand)
| ReplaceByEqual (index : N) (replacement : operand)
| StateFact (stated : fact).

(** ** Certificates *)

Inductive lemma := Certified (certificate : address) | Assumed (label : string) (assumed : address).

Record certificate := {
  certificate_label : string;
  statement_address : address;
  lemmas : list lemma;
  coverage_steps : list (N * shape);     (* each gives the variable at a position a new shape *)
  coverage_fuel : N;
  advice_entries : list (int * advice);  (* each with the number of plain answers before it *)
  evidence_address : address;
  case_labels : list string
}.
