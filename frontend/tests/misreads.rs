//! Books that are easy to misread. Each has ACL2 8.5's value, or is refused.

mod common;
use common::{assert_says, conclusions, load, load_bytes, read, theorem};
use glassbox_frontend::OmissionKind;

fn last(text: &str) -> String {
    conclusions(read(text)).pop().unwrap()
}

fn last_of(files: &[(&str, &str)]) -> String {
    conclusions(load(files)).pop().unwrap()
}

#[track_caller]
fn refused(text: &str, cause: &str) {
    let fault = theorem(text).unwrap_err();
    assert!(fault.is_fatal, "{fault}");
    assert_says(fault, &[cause]);
}

#[test]
fn undoing_takes_back_a_new_definition_or_leaves_nothing_known() {
    assert_eq!(last("(defun f () 1) :u (defun f () 2) (defthm a (f))"), "2");
    for command in [":ubt f", "(ubt! 'f)", "(in-theory nil) :u", ":oops"] {
        let book = format!("(defun f () 1) {command}\n(defthm a (f))");
        refused(&book, "no name has a known meaning");
    }
}

#[test]
fn redefinition_leaves_nothing_known() {
    refused(
        "(defun f () 1) (defun g () (f)) (redef!) (defun f () 2) (defthm a (g))",
        "no name has a known meaning",
    );
}

#[test]
fn the_defaults_table_sets_the_mode() {
    refused(
        "(table acl2-defaults-table :defun-mode :program) (defun f () 1) (logic) (defthm a (f))",
        ":PROGRAM mode",
    );
}

#[test]
fn program_mode_skips_a_local_event() {
    let book = "(program) (local (defconst *c* 1)) (logic) (defconst *c* 2) (defthm a *c*)";
    assert_eq!(last(book), "2");
}

#[test]
fn a_feature_of_the_host_matters_only_where_it_is_reached() {
    let width = "(defconst *w* #+unix 64 #-unix 32) (defun f () #+sbcl 1 #-sbcl 2)";
    assert_eq!(last(&format!("{width} (defthm a #+acl2 3 #-acl2 4)")), "3");
    refused(&format!("{width} (defthm a *w*)"), "#+unix depends on");
    refused(&format!("{width} (defthm a (f))"), "#+sbcl depends on");
}

#[test]
fn a_library_name_is_in_doubt_after_an_unknown_event_but_acl2s_are_not() {
    let before = "(defun own () 1) (my-aggregate thing :pred other)";
    assert_eq!(
        last(&format!("{before} (defthm a (+ (own) (len nil)))")),
        "1"
    );
    refused(
        &format!("{before} (defthm a (loghead 1 3))"),
        "LOGHEAD has no known meaning",
    );
}

#[test]
fn an_undefined_function_is_fatal_only_where_nothing_could_define_it() {
    refused("(defthm a (lgoand 1 2))", "LGOAND is not defined");
    for book in [
        "(my-event) (defthm a (made 1))",
        "(defthm a (getpropc 'car 'formals))",
    ] {
        assert!(!theorem(book).unwrap_err().is_fatal, "{book}");
    }
}

#[test]
fn no_book_defines_a_name_of_acl2s_that_is_not_built_in() {
    refused(
        "(defun apply$ (f x) 0) (defthm a (apply$ 1 2))",
        "ACL2's own",
    );
}

#[test]
fn a_make_event_runs_a_program_function_in_raw_lisp() {
    let book = |argument| {
        format!(
            "(defun pick (x) (declare (xargs :mode :program)) (if (mbt (natp x)) 1 2))
             (make-event (list 'defconst '*k* (pick {argument}))) (defthm a *k*)"
        )
    };
    assert_eq!(last(&book(3)), "1");
    refused(&book(-3), "*K* has no known meaning");
}

#[test]
fn macros_are_acl2s() {
    assert_eq!(
        last("(defthm a (list (mbt* nil) (gl-mbe :logic 1)))"),
        "(T :LOGIC)"
    );
    assert_eq!(last("(defthm a (car '`(a b)))"), "QUOTE");
    let book = "(defval *v* 1 /// (defun loghead (n x) 9)) (defthm a (loghead 1 1))";
    assert_eq!(last(book), "9");
}

#[test]
fn a_local_macro_is_seen_only_in_its_body() {
    let book = "(defun m (x) (list x))
                (defthm a (list (macrolet ((m (x) (list '+ x x))) (m 2)) (m 2)))";
    assert_eq!(last(book), "(4 (2))");
}

#[test]
fn an_event_inside_an_assertion_is_made() {
    let book = "(assert-event t :event (defun loghead (n x) 9)) (defthm a (loghead 1 1))";
    assert_eq!(last(book), "9");
}

#[test]
fn folders_are_where_acl2_looks() {
    let here = ("w.lisp", "(defconst *w* 1)");
    let there = ("lib/w.lisp", "(defconst *w* 2)");
    for (start, value) in [
        (r#"(include-book "w")"#, "1"),
        (r#"(set-cbd "lib/") (include-book "w")"#, "2"),
        (
            r#"(add-include-book-dir :lib "lib") (ld "w.lisp" :dir :lib)"#,
            "2",
        ),
    ] {
        let book = format!("{start} (defthm a *w*)");
        assert_eq!(last_of(&[("book.lisp", &book), here, there]), value);
    }
    let book = r#"(include-book "dirs") (include-book "w" :dir :lib)"#;
    let dirs = ("dirs.lisp", r#"(add-include-book-dir :lib "lib")"#);
    let fault = load(&[("book.lisp", book), dirs, there]).err().unwrap();
    assert_says(fault, &["no ADD-INCLUDE-BOOK-DIR has defined"]);
}

#[test]
fn a_loaded_file_leaves_its_mode_behind() {
    let book = r#"(ld "mode.lsp") (defun f () 1) (logic) (defthm a (f))"#;
    let value = last_of(&[("book.lisp", book), ("mode.lsp", "(program)")]);
    assert_says(value, &[":PROGRAM mode"]);
}

#[test]
fn an_included_make_event_does_not_see_a_library_in_place_of_a_local_helper() {
    let library =
        "(local (defun repeat (x n) (list x n))) (make-event `(defconst *table* ',(repeat 2 3)))";
    let book = r#"(include-book "lib") (defthm a *table*)"#;
    let value = last_of(&[("book.lisp", book), ("lib.lisp", library)]);
    assert_says(
        value,
        &["REPEAT may be one of this book's local definitions"],
    );
}

#[test]
fn a_port_file_comes_before_the_script() {
    let files = [
        ("book.lisp", r#"(include-book "lib/a") (defthm a (limit))"#),
        ("lib/a.lisp", "(defun limit () *limit*)"),
        ("lib/a.port", r#"(in-package "ACL2") (defconst *limit* 8)"#),
        ("lib/cert.acl2", "(defconst *limit* 16)"),
    ];
    assert_eq!(last_of(&files), "8");
}

#[test]
fn a_certificate_counts_only_for_the_text_that_it_sums() {
    let book = br#"(include-book "certified") (defthm a (kept::caller))"#;
    let source = include_str!("language/certified.lisp");
    let run = |source: &str| {
        let files: [(&str, &[u8]); 3] = [
            ("book.lisp", book),
            ("certified.lisp", source.as_bytes()),
            ("certified.cert", include_bytes!("language/certified.cert")),
        ];
        load_bytes(&files, |book| book.map(|book| conclusions(Ok(book))))
    };
    assert_says(
        &run(&format!("; a comment\n{source}")).unwrap()[0],
        &["-3/4"],
    );
    let fault = run(&source.replace("-3/4", "-1/4")).unwrap_err();
    assert_says(fault, &["the package KEPT is not defined"]);
}

/// The expansion is of the third form, which is the second where the host does not read the `#+`.
#[test]
fn a_plain_text_certificate_counts_by_length_and_date() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let text =
        r#"(in-package "ACL2") #+(or gcl sbcl) (defun host () 1) (make-event (stateful state))"#;
    let certificate = format!(
        r#"(IN-PACKAGE "ACL2") "ACL2 Version 8.5" :BEGIN-PORTCULLIS-CMDS (DEFCONST *PORT* 7) :END-PORTCULLIS-CMDS
           :EXPANSION-ALIST ((2 DEFCONST *MADE* 5)) NIL
           (("lib.lisp" "lib" "lib" NIL (:BOOK-LENGTH . {}) (:BOOK-WRITE-DATE . 3208988800))) 1"#,
        text.len()
    );
    std::fs::write(path("lib.cert"), certificate).unwrap();
    std::fs::write(path("lib.lisp"), text).unwrap();
    let book = r#"(include-book "lib") (defthm a (list *port* *made*))"#;
    std::fs::write(path("book.lisp"), book).unwrap();
    let value_at = |seconds| {
        let date = std::time::UNIX_EPOCH + std::time::Duration::from_secs(seconds);
        let file = std::fs::File::options().write(true).open(path("lib.lisp"));
        file.unwrap().set_modified(date).unwrap();
        conclusions(common::load_path(&path("book.lisp"))).remove(0)
    };
    assert_eq!(value_at(1_000_000_000), "(7 5)");
    assert_says(value_at(999_999_999), &["*PORT* is not defined"]);
}

#[test]
fn what_has_no_verdict_is_listed() {
    let book = r#"(include-book "lib") (skip-proofs (defthm trusted nil)) (defthn typo t)"#;
    let book = load(&[("book.lisp", book), ("lib.lisp", "(defaxiom believed nil)")]).unwrap();
    let listed: Vec<_> = book
        .omissions()
        .iter()
        .map(|it| (it.kind, &it.name[..]))
        .collect();
    assert_eq!(
        listed,
        [
            (OmissionKind::Axiom, "BELIEVED"),
            (OmissionKind::SkippedProof, "TRUSTED"),
            (OmissionKind::NotUnderstood, "DEFTHN TYPO"),
        ]
    );
}

#[test]
fn no_definition_is_lost_inside_a_built_in_event() {
    let own = "(defun rev (x) x)";
    for event in [
        format!("(without-waterfall-parallelism {own} (defun other () 1))"),
        format!("(with-arith5-help {own} (defun other () 1))"),
        format!("(define-sk all (x) (forall y (equal x y)) /// {own})"),
        format!("(define other () :progn t 1 /// (local {own}))"),
    ] {
        assert_eq!(last(&format!("{event} (defthm a (rev '(1 2)))")), "(1 2)");
    }
    let flag = "(defines both :flag rev :flag-local nil (define one () 1) (define two () 2))";
    assert_says(
        last(&format!("{flag} (defthm a (rev 1))")),
        &["comes from the DEFINES"],
    );
}

#[test]
fn a_make_event_does_not_see_a_library_in_place_of_a_witness() {
    let book = "(encapsulate (((f *) => *)) (local (defun f (x) x)) (local (defun flatten (x) x))
                  (make-event `(defconst *d* ',(flatten '((1) 2)))))
                (defthm a *d*)";
    refused(book, "FLATTEN may be one of this book's local definitions");
}

#[test]
fn a_local_event_of_the_script_is_in_force() {
    let files = [
        ("book.lisp", "(defthm a (rev '(1 2)))"),
        ("book.acl2", "(local (defun rev (x) x))"),
    ];
    assert_eq!(last_of(&files), "(1 2)");
}

#[test]
fn names_that_macros_make_are_not_guessed() {
    let stobjs = "(defstobj kid v :renaming ((kidp is-kid))) (defun kidp (x) (equal x 7)) (defstobj parent (k :type kid))";
    assert_eq!(last(&format!("{stobjs} (defthm a (kp 7))")), "NIL");
    let formal = "(define f (__function__) :no-function t __function__) (defthm a (f 1))";
    assert_eq!(last(formal), "1");
    let imports =
        r#"(defun append-exec (x y) x) (defpkg "P" (append-exec '(a) '(b))) (defthm a 'p::b)"#;
    assert_eq!(last(imports), "P::B");
    let inlined = "(defun-inline f (x) x) (defthm a (flet ((f$inline (y) 2)) (f 1)))";
    assert_says(last(inlined), &["cannot be defined locally"]);
    let record = "(defrec r (a quote b) t) (defthm a (make r :a 1))";
    assert_says(last(record), &["no field may have this name"]);
}

#[test]
fn skipped_proofs_are_listed_wherever_they_stand() {
    for book in [
        "(skip-proofs (defun f (x) (not (f x))))",
        "(defrule r t :prep-lemmas ((skip-proofs (defthm no nil))))",
        "(defrule r t :prep-lemmas ((def-gl-thm no :hyp t :concl nil)))",
        "(defun e (x y) (< x y)) (defequiv e)",
        "(define f (x) :returns (y) x /// (defret <fn>-is-seven (equal y 7)))",
        "(program) (local (defthm no nil))",
    ] {
        assert_eq!(read(book).unwrap().omissions().len(), 1, "{book}");
    }
}

#[test]
fn a_hash_table_has_its_default_and_its_type() {
    let stobjs = "(defstobj kid (v :initially 2))
                  (defstobj st (m :type (hash-table eql nil (unsigned-byte 8)) :initially 7)
                               (kids :type (hash-table eql nil kid)))";
    for (term, value) in [
        ("(m-get 1 (create-st))", "7"),
        ("(m-get 1 (m-put 1 nil (create-st)))", "NIL"),
        ("(kids-get 1 (create-st))", "(2)"),
        ("(stp (m-put 1 255 (create-st)))", "T"),
        ("(stp (m-put 1 300 (create-st)))", "NIL"),
        ("(kidsp '(3 (1 . 1)))", "NIL"),
        ("(mp '(3 . 4))", "T"),
    ] {
        assert_eq!(
            last(&format!("{stobjs} (defthm a {term})")),
            value,
            "{term}"
        );
    }
}

#[test]
fn a_macro_has_its_value_outside_its_guard() {
    assert_eq!(last("(defthm a (the-fixnum! 536870911 'f))"), "536870911");
    assert_eq!(last("(defthm a (the-fixnum! 536870912 'f))"), "0");
    assert_eq!(
        last(r#"(defthm a (intern$ "A" (symbol-package-name 3)))"#),
        "A"
    );
}

#[test]
fn what_a_macro_takes_apart_is_put_together_again() {
    assert_eq!(last("(defrec r (a b) nil) (defthm a (change r 5))"), "(R)");
    assert_eq!(last("(defthm a (er-progn '(1) '(2)))"), "(1 NIL NIL)");
    assert_eq!(last("(defthm a (b* (((er x) '(1))) x))"), "(1 NIL NIL)");
}

#[test]
fn the_logic_of_a_creator_is_named_after_the_creator() {
    let book = "(defun st$ap (x) t) (defun create-st$a () 0) (defun mk$a () 1)
                (defabsstobj st :creator (mk :exec create-st$c) :exports nil) (defthm a (mk))";
    assert_eq!(last(book), "1");
}

#[test]
fn a_rule_has_one_formula() {
    assert_says(
        last(r#"(defrule a "a note" (equal 1 2))"#),
        &["one formula"],
    );
}
