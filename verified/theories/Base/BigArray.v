(** Arrays with an item at every index. Coq's own are short, so these are made of pages, each made at its first write.

    They are fast only if an array is not used again after it has been written. Use the names qualified. *)

From Coq Require Import Bool ZArith Lia Uint63 ZifyUint63 PArray.
Local Open Scope uint63_scope.

Section BigArray.
  Context {A : Type}.

  (** A search tree on the bits of a page's number. [first] is the index of the page's first item. *)
  Inductive pages :=
  | NoPage
  | Page (first : int) (items : array A) (evens odds : pages).

  Fixpoint are_long (mask : int) (tree : pages) : Prop :=
    match tree with
    | NoPage => True
    | Page _ items evens odds => (mask <? length items) = true /\ are_long mask evens /\ are_long mask odds
    end.

  Fixpoint read (tree : pages) (blank : A) (page path offset : int) : A :=
    match tree with
    | NoPage => blank
    | Page first items evens odds =>
        if first =? page then items.[offset]
        else read (if path land 1 =? 0 then evens else odds) blank page (path >> 1) offset
    end.

  Fixpoint write (tree : pages) (blank : A) (mask page path offset : int) (item : A) : pages :=
    match tree with
    | NoPage => Page page (PArray.make (mask + 1) blank).[offset <- item] NoPage NoPage
    | Page first items evens odds =>
        if first =? page then Page first items.[offset <- item] evens odds
        else if path land 1 =? 0 then Page first items (write evens blank mask page (path >> 1) offset item) odds
        else Page first items evens (write odds blank mask page (path >> 1) offset item)
    end.

  Definition max_mask : int := 0x1fffff.

  Lemma new_page_is_long mask (blank : A) :
    (mask <=? max_mask) = true -> (mask <? length (PArray.make (mask + 1) blank)) = true.
  Proof using.
    unfold max_mask. intros Small. rewrite length_make. change max_length with 4194303.
    destruct (mask + 1 <=? 4194303) eqn:Fits; lia.
  Qed.

  Lemma write_is_long mask blank page offset item tree path :
    (mask <=? max_mask) = true /\ are_long mask tree ->
    (mask <=? max_mask) = true /\ are_long mask (write tree blank mask page path offset item).
  Proof using.
    intros [Small Long]. split; [exact Small|]. revert path Long.
    induction tree as [|first items evens Evens odds Odds]; intros path Long; cbn in *.
    - rewrite length_set. auto using new_page_is_long.
    - destruct (first =? page); [|destruct (path land 1 =? 0)]; cbn; rewrite ?length_set; intuition.
  Qed.

  Lemma read_write mask blank page offset item page' offset' :
    (mask <=? max_mask) = true -> (offset <=? mask) = true ->
    forall tree path path', are_long mask tree -> (page = page' -> path = path') ->
    read (write tree blank mask page path offset item) blank page' path' offset' =
    if (page =? page') && (offset =? offset') then item else read tree blank page' path' offset'.
  Proof using.
    intros Small Inside.
    assert (Written : forall items : array A, (mask <? length items) = true ->
      items.[offset <- item].[offset'] = if offset =? offset' then item else items.[offset']).
    { intros items Long. destruct (offset =? offset') eqn:Same.
      - apply eqb_correct in Same as <-. apply get_set_same. lia.
      - apply get_set_other. lia. }
    induction tree as [|first items evens Evens odds Odds]; intros path path' Long Paths; cbn in *.
    - destruct (page =? page'); cbn.
      + now rewrite Written, get_make by now apply new_page_is_long.
      + now destruct (path' land 1 =? 0).
    - destruct Long as (Long & LongEvens & LongOdds).
      destruct (first =? page) eqn:Here; cbn.
      + apply eqb_correct in Here as ->. destruct (page =? page'); cbn; auto.
      + assert (Deeper : page = page' -> path >> 1 = path' >> 1) by (intros Same; now rewrite Paths).
        specialize (Evens _ _ LongEvens Deeper). specialize (Odds _ _ LongOdds Deeper).
        destruct (page =? page') eqn:Same.
        * apply eqb_correct in Same. rewrite <- Paths in * by exact Same. subst page'.
          destruct (path land 1 =? 0) eqn:Side; cbn; now rewrite Here, Side.
        * destruct (path land 1 =? 0); cbn; destruct (first =? page'), (path' land 1 =? 0); auto.
  Qed.

  (** The bits of an index under [mask], which are its lowest [bits], give its place in its page. *)
  Record t := {
    blank : A;
    bits : int;
    mask : int;
    tree : pages;
    is_long : (mask <=? max_mask) = true /\ are_long mask tree;
  }.

  Lemma land_below i mask : (i land mask <=? mask) = true.
  Proof using.
    replace mask with (mask lor (i land mask)) at 2; [apply lor_le|].
    apply bit_ext. intros n. rewrite lor_spec, land_spec. now destruct (bit i n), (bit mask n).
  Qed.

  (** Every item is [item]. Up to about [expected] items are fastest. This makes no page, so it may be a constant. *)
  Definition make (expected : int) (item : A) : t :=
    let wanted := 63 - head0 (expected lor 15) in
    let bits := if wanted <? 21 then wanted else 21 in
    {| blank := item; bits := bits; mask := ((1 << bits) - 1) land max_mask; tree := NoPage;
       is_long := conj (land_below _ _) I |}.

  Definition get (a : t) (i : int) : A :=
    let offset := i land mask a in
    let page := i lxor offset in
    read (tree a) (blank a) page (page >> bits a) offset.

  Definition set (a : t) (i : int) (item : A) : t :=
    let offset := i land mask a in
    let page := i lxor offset in
    {| blank := blank a; bits := bits a; mask := mask a;
       tree := write (tree a) (blank a) (mask a) page (page >> bits a) offset item;
       is_long := write_is_long _ _ _ _ _ _ _ (is_long a) |}.

  Lemma get_make expected item i : get (make expected item) i = item.
  Proof using. reflexivity. Qed.

  Lemma get_set a i item j : get (set a i item) j = if i =? j then item else get a j.
  Proof using.
    unfold get, set. cbn. destruct (is_long a) as [Small Long].
    rewrite read_write; auto using land_below; [|now intros ->].
    destruct (i =? j) eqn:Same.
    - apply eqb_correct in Same as <-. now rewrite !eqb_refl.
    - destruct (_ && _) eqn:Parts; [exfalso|reflexivity].
      apply andb_prop in Parts as [Pages%eqb_correct Offsets%eqb_correct]. rewrite Offsets in Pages.
      apply eqb_false_correct in Same. apply Same, bit_ext. intros n.
      apply (f_equal (fun x => bit x n)) in Pages. rewrite !lxor_spec in Pages.
      now destruct (bit i n), (bit j n), (bit (j land mask a) n).
  Qed.

  Lemma get_set_same a i item : get (set a i item) i = item.
  Proof using. now rewrite get_set, eqb_refl. Qed.

  Lemma get_set_other a i item j : i <> j -> get (set a i item) j = get a j.
  Proof using. intros Other. now rewrite get_set, eqb_false_complete. Qed.

  (** A property of each index and its item. *)
  Definition all (P : int -> A -> Prop) (a : t) : Prop := forall i, P i (get a i).

  Lemma all_set P a i item : all P a -> P i item -> all P (set a i item).
  Proof using.
    intros Old New j. rewrite get_set. destruct (i =? j) eqn:Same; [|apply Old].
    now apply eqb_correct in Same as <-.
  Qed.
End BigArray.

Arguments t : clear implicits.
Arguments make : simpl never.
Arguments get : simpl never.
Arguments set : simpl never.
