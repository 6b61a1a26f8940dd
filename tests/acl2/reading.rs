//! What ACL2 hands over means what the book says. Each book names its theorems after the verdicts that they must get.

use crate::common::Scratch;
use crate::prove;

/// A theorem's name begins with `YES-` if it is proved, `NO-` if it is refuted, and `OPEN-` if it must not be proved.
#[track_caller]
fn expect(book: &str, theorems: usize) {
    let run = prove(book);
    let rows = run.rows();
    assert_eq!(rows.len(), theorems, "{}{}", run.stdout, run.stderr);
    for row in rows {
        let verdict = row["verdict"].as_str().unwrap();
        match row["name"].as_str().unwrap().split('-').next().unwrap() {
            "YES" => assert_eq!(verdict, "proved", "{row}"),
            "NO" => assert_eq!(verdict, "refuted", "{row}"),
            "OPEN" => assert!(!matches!(verdict, "proved" | "conditional"), "{row}"),
            _ => panic!("this theorem should not be tried: {row}"),
        }
    }
}

#[test]
#[ignore = "needs ACL2"]
fn terms_keep_their_meaning() {
    expect(include_str!("books/terms.lisp"), 14);
}

#[test]
#[ignore = "needs ACL2"]
fn a_built_in_function_stands_only_for_the_original() {
    expect(include_str!("books/namesakes.lisp"), 9);
}

#[test]
#[ignore = "needs ACL2"]
fn a_theorem_is_about_the_world_at_its_time() {
    expect(include_str!("books/history.lisp"), 13);
}

#[test]
#[ignore = "needs ACL2"]
fn apply_follows_its_warrants() {
    expect(include_str!("books/warrants.lisp"), 9);
}

#[test]
#[ignore = "needs ACL2"]
fn packages_have_acl2s_imports() {
    expect(include_str!("books/packages.lisp"), 6);
}

#[test]
#[ignore = "needs ACL2"]
fn gl_events_are_handed_over_and_never_run() {
    expect(include_str!("books/gl.lisp"), 10);
}

#[test]
#[ignore = "needs ACL2"]
fn both_readers_give_one_address() {
    let book = include_str!("books/both.lisp");
    let built_in = Scratch::new().prove(book, &[]).rows();
    let through_acl2 = prove(book).rows();
    assert_eq!(built_in.len(), 6);
    assert_eq!(built_in.len(), through_acl2.len());
    for (first, second) in built_in.iter().zip(through_acl2) {
        assert_eq!(first["verdict"], "proved", "{first}");
        assert_eq!(first["certificate"], second["certificate"], "{second}");
    }
}

#[test]
#[ignore = "needs ACL2"]
fn a_theorem_that_a_macro_writes_is_found_under_any_wrapper() {
    let book =
        "(defmacro gen (n) `(defthm ,(packn (list 'no-gen- n)) (equal 1 ,n) :rule-classes nil))
                (with-prover-step-limit 1000 (gen 2))
                (thm (equal 1 2))";
    expect(book, 1);
}

#[test]
#[ignore = "needs ACL2"]
fn an_axiom_is_listed_and_keeps_a_table_from_refuting() {
    let book =
        "(defstub s (x) t) (defaxiom is-three (equal (s x) 3)) (defthm follows (equal (s 1) 3))";
    let run = crate::common::prove(book, &["--acl2", "--strict"]);
    assert_eq!(run.row("is-three")["kind"], "axiom");
    run.expect("follows", "skipped");
}
