(** Each law that the checker uses is valid. *)

From Glassbox Require Import Result LawTactics TypeLaws NumberLaws IntegerLaws BitLaws WordLaws.
From Glassbox Require Export LawTable.

Definition proved_laws := firstn (N.to_nat proved_count) named_laws.

Lemma each_has_a_proof : Forall proved (map fst proved_laws).
Proof.
  let labels := eval vm_compute in (map fst proved_laws) in change (Forall proved labels).
  repeat (apply Forall_cons; [typeclasses eauto|]).
  lazymatch goal with
  | |- Forall _ (?label :: _) => fail "The law" label "has no proof"
  | |- _ => apply Forall_nil
  end.
Qed.

Lemma names_are_distinct : map snd proved_laws = map law_named (map fst proved_laws).
Proof. now vm_compute. Qed.

Lemma item_among_first {A} (items : list A) : forall index count item,
  item_at items index = Some item -> (N.to_nat index < count)%nat -> In item (firstn count items).
Proof.
  induction items as [|first rest IH]; intros index [|count] item; cbn [item_at firstn In]; try easy.
  destruct (N.eqb_spec index 0); [intros [= ->]; auto|]. right. eapply IH; [eassumption|lia].
Qed.

Theorem laws_hold index s : law index = Ok (Some s) -> forall p w, valid p w s.
Proof.
  assert (Hall : Forall is_law (map snd proved_laws)).
  { rewrite names_are_distinct. apply Forall_map, each_has_a_proof. }
  rewrite Forall_map, Forall_forall in Hall. unfold law.
  destruct (item_at named_laws index) as [[label read]|] eqn:Hitem; [|discriminate].
  destruct (N.ltb_spec index proved_count); [intros [= ->]|discriminate].
  apply (Hall (label, Some s)), (item_among_first _ _ _ _ Hitem). lia.
Qed.
