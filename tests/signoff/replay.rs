//! `glassbox replay`.

use super::*;
use glassbox_certs::Lemma;
use std::fs;

#[test]
fn it_finds_each_certificate_without_the_index_and_writes_nothing() {
    let (scratch, first) = proved(BOOK, &[]);
    fs::create_dir(scratch.path("bare")).unwrap();
    fs::rename(
        scratch.path(".glassbox/objects"),
        scratch.path("bare/objects"),
    )
    .unwrap();
    let before = scratch.list("bare/objects");
    let again = scratch.replay(BOOK, &["--store", "bare"]);
    again.says(0, &[]);
    THEOREMS
        .iter()
        .for_each(|name| assert_eq!(again.certificate(name), first.certificate(name)));
    assert_eq!(
        (scratch.list("bare"), scratch.list("bare/objects")),
        (vec!["objects".into()], before)
    );
}

#[test]
fn names_and_bindings_do_not_matter() {
    let (scratch, first) = proved(BOOK, &[]);
    let book = edited(BOOK, "(:nat a 6)", "(:nat a 2)").replace("add-adds", "renamed");
    assert_eq!(
        scratch
            .replay(&book, &[])
            .says(0, &[])
            .certificate("renamed"),
        first.certificate("add-adds")
    );
}

#[test]
fn it_names_the_definition_that_changed_and_not_its_callers() {
    let (scratch, _) = proved(BOOK, &[]);
    let finished = scratch.replay(&edited(BOOK, "(logxor a b)", "(logxor b a)"), &[]);
    let message = finished.says(1, &[]).expect("add-doubles", "error");
    assert!(
        message.starts_with("the definition of SUM-BITS (book.lisp:2:"),
        "{message}"
    );
    assert!(
        !message.contains("ADD") && !message.contains("CARRIES"),
        "{message}"
    );
    finished.expect("low-is-small", "proved");

    let both = edited(
        &edited(BOOK, "(logxor a b)", "(logxor b a)"),
        "(logand a b)",
        "(logand b a)",
    );
    let message = scratch.replay(&both, &[]).expect("add-adds", "error");
    assert!(
        message.contains("SUM-BITS") && message.contains("CARRIES"),
        "{message}"
    );
}

#[test]
fn it_says_that_the_statement_changed() {
    let (scratch, _) = proved(BOOK, &[]);
    let finished = scratch.replay(
        &edited(BOOK, "(unsigned-byte-p 5 x)", "(unsigned-byte-p 4 x)"),
        &[],
    );
    assert!(
        finished
            .says(1, &[])
            .expect("add-doubles", "error")
            .starts_with("the statement changed, so")
    );
}

#[test]
fn a_plain_defthm_with_no_certificate_is_skipped_and_says_if_it_had_one() {
    let (scratch, first) = proved(BOOK, &[]);
    let book =
        edited(BOOK, "(logand x 15)", "(logand x 7)") + "(defthm new (equal (car (cons x y)) x))";
    let finished = scratch.replay(&book, &[]);
    let message = finished.says(0, &[]).expect("low-is-small", "skipped");
    assert!(
        message.contains("definition of LOW")
            && message.contains(&first.certificate("low-is-small")),
        "{message}"
    );
    assert_eq!(finished.expect("new", "skipped"), "it has no certificate");
    scratch.replay(&book, &["--strict"]).says(1, &[]);
    scratch
        .replay(&book, &["--strict", "--only", "add-adds"])
        .says(0, &[]);
}

#[test]
fn with_no_store_nothing_is_proved_or_made() {
    let scratch = Scratch::new();
    let finished = scratch.replay(BOOK, &[]);
    assert!(
        finished
            .says(1, &[])
            .expect("add-adds", "error")
            .contains("does not exist")
    );
    finished.expect("low-is-small", "skipped");
    assert_eq!(scratch.list("."), ["book.lisp"]);
    scratch
        .replay(BOOK, &["--store", "book.lisp"])
        .says(2, &["cannot read the store"]);
    scratch
        .glassbox(&["replay", "absent.lisp"])
        .says(2, &["absent.lisp"]);
}

#[test]
fn damage_to_any_object_fails_some_theorem() {
    let (scratch, _) = proved(BOOK, &[]);
    for object in b"CSDE".iter().flat_map(|&kind| scratch.objects(kind)) {
        scratch.damage(&object);
        scratch.replay(BOOK, &[]).says(1, &["damaged"]);
        scratch.damage(&object);
    }
}

#[test]
fn a_certificate_that_lost_its_label_is_still_reported_as_damage() {
    let (scratch, first) = proved(BOOK, &[]);
    scratch.write(&object(&first.certificate("add-doubles")), "");
    assert!(
        scratch
            .replay(BOOK, &[])
            .expect("add-doubles", "error")
            .contains("1 damaged object")
    );
}

#[test]
fn assumptions_are_opt_in_and_one_that_was_restated_is_named() {
    let (scratch, _) = proved(CONDITIONAL, &[]);
    let finished = scratch.replay(CONDITIONAL, &[]);
    assert_eq!(
        finished.says(1, &[]).expect("twice-is-even", "conditional"),
        "it assumes TWICE-IS-CLOSED"
    );
    finished.expect("twice-is-closed", "skipped");
    let restated = scratch.replay(
        &edited(CONDITIONAL, "(* 2 (nfix n))", "(* 3 n)"),
        &["--allow-assumptions"],
    );
    assert!(
        restated
            .says(0, &[])
            .expect("twice-is-even", "conditional")
            .contains("not as the book states it today")
    );
}

#[test]
fn a_certificate_that_assumes_nothing_is_preferred() {
    let (scratch, outright) = proved(BOOK, &[]);
    let address = outright.certificate("low-is-small");
    // The same proof with an idle assumption, under addresses on both sides of the original's.
    for label in 0..32 {
        variant(&scratch, &address, |it| {
            it.lemmas
                .push(Lemma::Assumed(format!("IDLE-{label}").into(), it.statement))
        });
    }
    assert_eq!(
        scratch
            .replay(BOOK, &[])
            .says(0, &[])
            .certificate("low-is-small"),
        address
    );
    fs::remove_file(scratch.path(&object(&address))).unwrap();
    scratch
        .replay(BOOK, &[])
        .says(1, &[])
        .expect("low-is-small", "conditional");
}
