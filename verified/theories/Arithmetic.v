(** Arithmetic on unbounded integers: the check that some comparisons cannot all hold.

    An object is read as a polynomial. Constant integers, sums, products and negations are what they say, and any other
    object is a variable. Wherever each variable is an integer, the object's value is the polynomial's. *)

From Coq Require Import FMapPositive Lia Uint63.
From Glassbox Require Import Spec Result Syntax Numbers Polynomial.
Local Open Scope Z_scope.
Set Default Proof Using "Type".

(** What an object is, as far as arithmetic looks. *)
Inductive operation := IsNumber (z : Z) | IsSum (a b : int) | IsProduct (a b : int) | IsNegation (a : int) | IsOther.

(** A premise whose sides are objects. *)
Record compared := { left_object : int; compared_by : relation; right_object : int; compared_weight : Z }.

(** The polynomial of each object that has been read, and each variable that has been met, in increasing order. One
    that cancels counts too: [x < y] and [y < x + 1] sum to -1, yet hold of 0 and 1/2. *)
Record reading := { known : PositiveMap.t polynomial; met : list int }.

Definition key_of (id : int) : positive := N.succ_pos (Z.to_N (to_Z id)).

Fixpoint insert_variable (id : int) (sorted : list int) : list int :=
  match sorted with
  | first :: rest => if (first <? id)%uint63 then first :: insert_variable id rest else id :: sorted
  | [] => [id]
  end.

Definition minus_polynomial (p q : polynomial) : polynomial := plus_polynomial p (scale_polynomial (-1) q).

(** A polynomial that is at least 0 wherever the relation holds of integers. An equation gives one of its two
    inequalities. With its sides swapped it gives the other. *)
Definition slack (left : polynomial) (r : relation) (right : polynomial) : polynomial :=
  tightened match r with
            | IsLess => minus_polynomial (minus_polynomial right left) (constant_polynomial 1)
            | IsNotLess | IsEqual => minus_polynomial left right
            end.

Section Check.
  Variable view : int -> operation.

  Definition read_operation (read : int -> reading -> result (polynomial * reading)) (id : int) (r : reading) :=
    match view id with
    | IsNumber z => Ok (constant_polynomial z, r)
    | IsSum a b =>
        do (p, r) <- read a r;
        do (q, r) <- read b r;
        Ok (plus_polynomial p q, r)
    | IsProduct a b =>
        do (p, r) <- read a r;
        do (q, r) <- read b r;
        do product <- times_polynomial p q;
        Ok (product, r)
    | IsNegation a =>
        do (p, r) <- read a r;
        Ok (scale_polynomial (-1) p, r)
    | IsOther => Ok (variable_polynomial id, {| known := known r; met := insert_variable id (met r) |})
    end.

  Fixpoint read_object (depth : nat) (id : int) (r : reading) : result (polynomial * reading) :=
    let key := key_of id in
    match PositiveMap.find key (known r), depth with
    | Some p, _ => Ok (p, r)
    | None, O => Limit "an arithmetic term is too deep"
    | None, S depth =>
        do (p, r) <- read_operation (read_object depth) id r;
        Ok (p, {| known := PositiveMap.add key p (known r); met := met r |})
    end.

  Fixpoint add_slacks (depth : nat) (comparisons : list compared) (sum : polynomial) (r : reading) :=
    match comparisons with
    | [] => Ok (sum, r)
    | c :: rest =>
        do (p, r) <- read_object depth (left_object c) r;
        do (q, r) <- read_object depth (right_object c) r;
        let weighted := scale_polynomial (compared_weight c) (slack p (compared_by c) q) in
        add_slacks depth rest (plus_polynomial sum weighted) r
    end.

  (** The variables, if no weight is negative and the weighted sum of the slacks is a negative constant. *)
  Definition absurd (depth : nat) (comparisons : list compared) : result (option (list int)) :=
    if forallb (fun c => 0 <=? compared_weight c) comparisons then
      do (sum, r) <- add_slacks depth comparisons [] {| known := PositiveMap.empty _; met := [] |};
      Ok (if is_negative_constant sum then Some (met r) else None)
    else Ok None.
End Check.

Definition related (x : value) (r : relation) (y : value) : bool :=
  match r with
  | IsLess => less x y
  | IsNotLess => negb (less x y)
  | IsEqual => equal x y
  end.

Lemma key_of_injective a b : key_of a = key_of b -> a = b.
Proof.
  unfold key_of. intros Hsame%(f_equal Npos). rewrite !N.succ_pos_spec in Hsame.
  apply to_Z_inj. pose proof (to_Z_bounded a). pose proof (to_Z_bounded b). lia.
Qed.

Lemma insert_variable_all (P : int -> Prop) id sorted : Forall P (insert_variable id sorted) -> P id /\ Forall P sorted.
Proof.
  induction sorted as [|first rest IH]; cbn [insert_variable]; [|destruct (first <? id)%uint63].
  all: rewrite !Forall_cons_iff; tauto.
Qed.

Lemma slack_value number p r q :
  related (Integer (polynomial_value number p)) r (Integer (polynomial_value number q)) = true ->
  0 <= polynomial_value number (slack p r q).
Proof.
  intros Hrelated. apply tightened_value. unfold minus_polynomial.
  destruct r; cbn [related equal] in Hrelated.
  all: rewrite ?less_integers, ?negb_true_iff, ?Z.ltb_lt, ?Z.ltb_ge, ?Z.eqb_eq in Hrelated.
  all: rewrite !plus_polynomial_value, !scale_polynomial_value, ?constant_polynomial_value; lia.
Qed.

(** The view tells the truth about the objects' values. *)
Definition is_true_view (view : int -> operation) (value_of : int -> value) : Prop :=
  forall id, match view id with
             | IsNumber z => value_of id = Integer z
             | IsSum a b => value_of id = Spec.add (value_of a) (value_of b)
             | IsProduct a b => value_of id = multiply (value_of a) (value_of b)
             | IsNegation a => value_of id = negate (value_of a)
             | IsOther => True
             end.

Section Soundness.
  Variables (view : int -> operation) (value_of : int -> value).
  Hypothesis true_view : is_true_view view value_of.

  Let number_of : polynomial -> Z := polynomial_value (fun id => ifix (value_of id)).
  Let is_read id p := value_of id = Integer (number_of p).
  Let met_integers r := Forall (fun id => integerp (value_of id) = true) (met r).
  Let knows_right r := forall id p, PositiveMap.find (key_of id) (known r) = Some p -> is_read id p.

  (** If the variables met by the end are integers, then all that was read on the way is right. *)
  Let reads_right (read : int -> reading -> result (polynomial * reading)) :=
    forall id r p r', read id r = Ok (p, r') -> met_integers r' ->
    met_integers r /\ (knows_right r -> knows_right r' /\ is_read id p).

  Lemma read_two read a b r p r1 q r2 : reads_right read ->
    read a r = Ok (p, r1) -> read b r1 = Ok (q, r2) -> met_integers r2 ->
    met_integers r /\ (knows_right r -> knows_right r2 /\ is_read a p /\ is_read b q).
  Proof. intros Hread Ha Hb. pose proof (Hread _ _ _ _ Ha). pose proof (Hread _ _ _ _ Hb). tauto. Qed.

  Lemma read_operation_sound read : reads_right read -> reads_right (read_operation view read).
  Proof using true_view.
    intros Hread id r p r' H Hmet. unfold read_operation in H. specialize (true_view id).
    unfold is_read at 1, number_of. destruct (view id) as [z|a b|a b|a|].
    - injection H as <- <-. now rewrite constant_polynomial_value.
    - take H as [pa r1] Ha. take H as [pb r2] Hb. injection H as <- <-.
      destruct (read_two _ _ _ _ _ _ _ _ Hread Ha Hb Hmet) as [? Hright]. split; [trivial|].
      intros (? & Ea & Eb)%Hright. now rewrite true_view, Ea, Eb, plus_polynomial_value, add_integers.
    - take H as [pa r1] Ha. take H as [pb r2] Hb. take H as product Hproduct. injection H as <- <-.
      destruct (read_two _ _ _ _ _ _ _ _ Hread Ha Hb Hmet) as [? Hright]. split; [trivial|].
      intros (? & Ea & Eb)%Hright.
      now rewrite true_view, Ea, Eb, (times_polynomial_value _ _ _ _ Hproduct), multiply_integers.
    - take H as [pa r1] Ha. injection H as <- <-.
      destruct (Hread _ _ _ _ Ha Hmet) as [? Hright]. split; [trivial|].
      intros (? & Ea)%Hright. now rewrite true_view, Ea, scale_polynomial_value, negate_integer.
    - injection H as <- <-. apply insert_variable_all in Hmet as [Hinteger ?].
      rewrite variable_polynomial_value. now destruct (value_of id).
  Qed.

  Lemma read_object_sound depth : reads_right (read_object view depth).
  Proof using true_view.
    induction depth as [|depth IH]; intros id r p r' H Hmet; cbn [read_object] in H.
    all: destruct (PositiveMap.find _ _) eqn:Hknown; [injection H as <- <-; now auto|try discriminate].
    take H as [q r1] Hq. injection H as -> <-.
    destruct (read_operation_sound _ IH _ _ _ _ Hq Hmet) as [? Hright]. split; [trivial|].
    intros [Hknows Hp]%Hright. split; [|trivial].
    intros other q. cbn [known]. rewrite PositiveMapAdditionalFacts.gsspec.
    destruct (PositiveMap.E.eq_dec _ _) as [->%key_of_injective|_]; [now intros [= <-]|apply Hknows].
  Qed.

  Definition comparison_holds (c : compared) : Prop :=
    related (value_of (left_object c)) (compared_by c) (value_of (right_object c)) = true.

  Lemma add_slacks_sound depth comparisons : forall sum r sum' r',
    add_slacks view depth comparisons sum r = Ok (sum', r') -> met_integers r' ->
    forallb (fun c => 0 <=? compared_weight c) comparisons = true -> Forall comparison_holds comparisons ->
    met_integers r /\ (knows_right r -> number_of sum <= number_of sum').
  Proof using true_view.
    induction comparisons as [|c rest IH]; intros sum r sum' r' H Hmet; cbn [add_slacks forallb] in *.
    - injection H as <- <-. auto using Z.le_refl.
    - intros [Hweight%Z.leb_le Hweights]%andb_prop [Hc Hrest]%Forall_cons_iff.
      take H as [p r1] Hp. take H as [q r2] Hq.
      destruct (IH _ _ _ _ H Hmet Hweights Hrest) as [Hmet2 Hsum].
      destruct (read_two _ _ _ _ _ _ _ _ (read_object_sound depth) Hp Hq Hmet2) as [? Hright]. split; [trivial|].
      intros (Hgrows%Hsum & Ep & Eq)%Hright. unfold comparison_holds in Hc. rewrite Ep, Eq in Hc.
      apply slack_value in Hc. unfold number_of in *.
      rewrite plus_polynomial_value, scale_polynomial_value in Hgrows. nia.
  Qed.

  Theorem absurd_sound depth comparisons ids : absurd view depth comparisons = Ok (Some ids) ->
    Forall (fun id => integerp (value_of id) = true) ids -> Forall comparison_holds comparisons -> False.
  Proof using true_view.
    unfold absurd. destruct (forallb _ _) eqn:Hweights; [|discriminate]. intros H Hmet Hall.
    take H as [sum r] Hsum. destruct (is_negative_constant sum) eqn:Hnegative; [|discriminate]. injection H as <-.
    apply (negative_constant_value (fun id => ifix (value_of id))), Z.lt_nge in Hnegative.
    apply Hnegative, (add_slacks_sound _ _ _ _ _ _ Hsum Hmet Hweights Hall).
    intros id p. cbn [known]. now rewrite PositiveMap.gempty.
  Qed.
End Soundness.
