//! What has no verdict is listed, and fails `--strict`.

use super::*;

const TRUE: &str = "(def-gl-thm small :hyp (unsigned-byte-p 4 x) :concl (< x 16))";

#[test]
fn each_omission_fails_strict_in_each_command_and_is_on_the_page() {
    for (book, word) in [
        (
            format!("{TRUE} (skip-proofs (defthm trusted nil))"),
            "TRUSTED",
        ),
        (format!("{TRUE} (defaxiom believed nil)"), "BELIEVED"),
        (format!("{TRUE} (defthn misspelt nil)"), "DEFTHN"),
        (String::new(), "no theorem"),
    ] {
        let scratch = Scratch::new();
        scratch.write("book.lisp", &book);
        for command in [
            &["prove"][..],
            &["replay"],
            &["report", "--html", "page.html"],
        ] {
            let lenient = [command, &["book.lisp"]].concat();
            scratch.glassbox(&lenient).says(0, &[word]);
            scratch
                .glassbox(&[&lenient[..], &["--strict"]].concat())
                .says(1, &[word]);
        }
        assert!(scratch.read("page.html").contains(word), "{book}");
    }
}

#[test]
fn a_misspelt_function_in_a_plain_theorem_is_an_error() {
    let theorem = "(defthm typo (equal (lgoand 1 1) 1))";
    let scratch = Scratch::new();
    scratch.prove(theorem, &[]).expect("typo", "error");
    scratch.replay(theorem, &[]).expect("typo", "error");
    let after_unknown = format!("(my-event) {theorem}");
    scratch.prove(&after_unknown, &[]).expect("typo", "skipped");
}

#[test]
fn the_page_lists_each_file_that_was_read_with_its_hash() {
    let scratch = Scratch::new();
    scratch.write("empty.lisp", "");
    scratch.write("wire.aag", "aag 1 1 0 1 0\n2\n2\n");
    let circuit = r#"(defcircuit wire :aiger "wire.aag" :inputs (0) :outputs (0))"#;
    scratch.write(
        "book.lisp",
        format!(r#"(include-book "empty") {circuit} {TRUE}"#),
    );
    scratch
        .glassbox(&["report", "book.lisp", "--html", "page.html"])
        .says(0, &[]);
    let hash_of_nothing = "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262";
    for part in ["empty.lisp", "wire.aag", hash_of_nothing] {
        assert!(scratch.read("page.html").contains(part), "{part}");
    }
}
