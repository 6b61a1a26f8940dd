//! Theorems about words: by arithmetic, by the few bits that matter, and with bounds that take arithmetic to see.

mod common;

use common::{Scratch, prove};

/// Each theorem is proved, and each certificate is accepted and belongs to the book.
fn all_are_proved(book: &str) {
    let scratch = Scratch::new();
    scratch.prove(book, &["--strict"]).says(0, &[]);
    scratch.check(&["--all"]).says(0, &[]);
    scratch.replay(book, &["--strict"]).says(0, &[]);
}

#[test]
fn arithmetic_proves_what_bits_cannot() {
    all_are_proved(include_str!("words/true.lisp"));
}

#[test]
fn only_the_bits_that_matter_are_built() {
    all_are_proved(include_str!("words/narrow.lisp"));
}

#[test]
fn each_width_is_proved() {
    all_are_proved(include_str!("../benches/words.lisp"));
}

#[test]
fn near_misses_are_refuted() {
    let book = include_str!("words/false.lisp");
    let rows = prove(book, &[]).rows();
    assert_eq!(rows.len(), book.matches("(def-gl-thm").count());
    for row in rows {
        assert_eq!(row["verdict"], "refuted", "{row}");
    }
}

#[test]
fn a_certificate_has_as_much_advice_at_any_width() {
    let size = |width: u32| {
        let scratch = Scratch::new();
        let book = format!(
            "(def-gl-thm in-range
               :hyp (and (unsigned-byte-p {width} hash) (unsigned-byte-p {width} n) (< 0 n))
               :concl (< (mod hash n) n))"
        );
        let certificate = scratch.prove(&book, &[]).certificate("in-range");
        let path = scratch.path(&format!(".glassbox/objects/{certificate}"));
        std::fs::read(path).unwrap().len()
    };
    assert_eq!(size(64), size(4096));
}

#[test]
fn a_hypothesis_that_arithmetic_refutes_is_vacuous() {
    let book = "(def-gl-thm empty
                  :hyp (and (unsigned-byte-p 256 x) (unsigned-byte-p 256 n) (< 0 n) (< n (mod x n)))
                  :concl (equal (* x x) n))";
    prove(book, &[]).expect("empty", "vacuous");
}

#[test]
fn a_hypothesis_that_only_its_bits_refute_is_vacuous() {
    let book = "(def-gl-thm empty
                  :hyp (and (unsigned-byte-p 32 x) (unsigned-byte-p 32 n) (< 0 n) (< 32 (logcount x)))
                  :concl (< (mod x n) n))";
    prove(book, &[]).expect("empty", "vacuous");
}

#[test]
fn a_binding_that_a_subtle_bound_exceeds_is_uncovered() {
    let book = "(def-gl-thm short
                  :hyp (and (natp x) (natp d) (< 0 d) (<= d 17) (< (floor x d) 16))
                  :concl (< x 1000)
                  :g-bindings (gl::auto-bindings (:nat x 8) (:nat d 5)))";
    let message = prove(book, &[]).expect("short", "uncovered");
    assert!(
        message.contains("the binding of X is too narrow"),
        "{message}"
    );
}

#[test]
fn arithmetic_does_not_hide_a_missing_case() {
    let verdict = |cases: &str, verdict| {
        let book = format!(
            "(def-gl-param-thm it
               :hyp (and (unsigned-byte-p 32 x) (unsigned-byte-p 32 n) (< 0 n))
               :concl (< (mod x n) n)
               :param-hyp (equal (ash x -31) top)
               :param-bindings (let ((all (gl::auto-bindings (:nat x 32) (:nat n 32)))) (list {cases}))
               :cov-bindings (gl::auto-bindings (:nat x 32) (:nat n 32)))"
        );
        prove(&book, &[]).expect("it", verdict);
    };
    verdict("(list '((top 0)) all) (list '((top 1)) all)", "proved");
    verdict("(list '((top 0)) all)", "uncovered");
}

#[test]
fn a_chosen_engine_gets_the_bits() {
    let book = "(def-gl-thm exact
                  :hyp (and (unsigned-byte-p 16 n) (unsigned-byte-p 16 d) (< 0 d) (< n 4))
                  :concl (< (mod (+ n 40000) d) d))";
    let format = |flags: &[&str]| {
        let scratch = Scratch::new();
        let certificate = scratch.prove(book, flags).certificate("exact");
        scratch
            .read(&format!(".glassbox/objects/{certificate}"))
            .as_bytes()[8]
    };
    assert_eq!([format(&["--engine", "bdd"]), format(&[])], [1, 2]);
}
