//! ACL2's answer is kept for as long as all that it read is the same, and only `prove` believes it.

use crate::common::{Finished, Scratch};

const BOOK: &str = "(in-package \"ACL2\")
    (include-book \"width\")
    (make-event (er-let* ((forms (read-file \"limit.txt\" state))) (value `(defconst *limit* ,(car forms)))))
    (defthm fits (implies (unsigned-byte-p (width) x) (< x *limit*)) :rule-classes nil)";

fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch.script("counted", "echo >> runs; exec acl2");
    scratch.write("book.lisp", BOOK);
    scratch.write("width.lisp", "(in-package \"ACL2\") (defun width () 4)");
    scratch.write("limit.txt", "16");
    scratch
}

/// Runs a command on the book, and says whether it started ACL2.
fn run(scratch: &Scratch, command: &[&str]) -> (Finished, bool) {
    scratch.write("runs", "");
    let arguments = [command, &["book.lisp", "--acl2", "--json"]].concat();
    let finished = scratch.with_acl2("counted", &arguments);
    (finished, !scratch.read("runs").is_empty())
}

#[track_caller]
fn expect(scratch: &Scratch, command: &[&str], verdict: &str, starts_acl2: bool) {
    let (finished, started) = run(scratch, command);
    finished.expect("fits", verdict);
    assert_eq!(started, starts_acl2);
}

#[test]
#[ignore = "needs ACL2"]
fn a_change_to_any_file_that_acl2_read_is_noticed() {
    let scratch = project();
    expect(&scratch, &["prove"], "proved", true);
    expect(&scratch, &["prove"], "proved", false);
    scratch.write("limit.txt", "16");
    expect(&scratch, &["prove"], "proved", false);
    scratch.write("limit.txt", "15");
    expect(&scratch, &["prove"], "refuted", true);
    scratch.write("width.lisp", "(in-package \"ACL2\") (defun width () 3)");
    expect(&scratch, &["prove"], "proved", true);
    scratch.write("book.acl2", "(defconst *limit* 15)");
    expect(&scratch, &["prove"], "proved", true);
    expect(&scratch, &["prove"], "proved", false);
}

#[test]
#[ignore = "needs ACL2"]
fn only_prove_believes_the_cache() {
    let scratch = project();
    expect(&scratch, &["prove"], "proved", true);
    expect(&scratch, &["replay"], "proved", true);
    expect(&scratch, &["report", "--html", "page.html"], "proved", true);
    expect(&scratch, &["prove", "--fresh"], "proved", true);
}

#[test]
#[ignore = "needs ACL2"]
fn a_damaged_entry_is_passed_over() {
    let scratch = project();
    expect(&scratch, &["prove"], "proved", true);
    let folder = ".glassbox/cache/acl2";
    let entry = scratch.path(&format!("{folder}/{}", scratch.list(folder)[0]));
    let mut bytes = std::fs::read(&entry).unwrap();
    let name = bytes.windows(4).position(|part| part == b"FITS").unwrap();
    bytes[name] = b'B';
    std::fs::write(entry, bytes).unwrap();
    expect(&scratch, &["prove"], "proved", true);
}

#[test]
#[ignore = "needs ACL2"]
fn a_book_that_runs_a_program_is_read_each_time() {
    let scratch = project();
    let book =
        format!("{BOOK} (defttag :t) (value-triple (sys-call \"true\" nil) :on-skip-proofs t)");
    scratch.write("book.lisp", book);
    expect(&scratch, &["prove"], "proved", true);
    expect(&scratch, &["prove"], "proved", true);
}

#[test]
#[ignore = "needs ACL2"]
fn a_variable_of_the_environment_counts() {
    let scratch = Scratch::new();
    scratch.write(
        "book.lisp",
        "(make-event (er-let* ((word (getenv$ \"WORD\" state))) (value `(defconst *word* ,word))))
         (defthm is-yes (equal *word* \"yes\") :rule-classes nil)",
    );
    for (word, verdict) in [("yes", "proved"), ("no", "refuted")] {
        let arguments = ["prove", "book.lisp", "--acl2", "--json"];
        let mut command = scratch.command(crate::common::GLASSBOX, &arguments);
        Finished::from(command.env("WORD", word).output().unwrap()).expect("is-yes", verdict);
    }
}

#[test]
#[ignore = "needs ACL2"]
fn a_link_that_leads_elsewhere_is_noticed() {
    let scratch = project();
    scratch.write("book.lisp", BOOK.replace("\"width\"", "\"library/width\""));
    for (folder, width, verdict) in [("narrow", 4, "proved"), ("wide", 5, "refuted")] {
        std::fs::create_dir(scratch.path(folder)).unwrap();
        let book = format!("(in-package \"ACL2\") (defun width () {width})");
        scratch.write(&format!("{folder}/width.lisp"), book);
        _ = std::fs::remove_file(scratch.path("library"));
        std::os::unix::fs::symlink(folder, scratch.path("library")).unwrap();
        expect(&scratch, &["prove"], verdict, true);
    }
}
