//! What each name means at each point of a book.

mod common;
use common::{assert_says, conclusions, elaborate, load, load_bytes, read, theorem};
use glassbox_frontend::Theorem;

fn last(text: &str) -> String {
    conclusions(read(text)).pop().unwrap()
}

#[test]
fn a_local_definition_ends_with_its_encapsulate() {
    let book = "(encapsulate () (local (defun f () 1)) (defthm inside (f)) (defun g () 3))
                (defthm gone (f)) (defun f () 2) (defthm again (list (f) (g)))";
    let values = conclusions(read(book));
    assert_eq!([&values[0], &values[2]], ["1", "(2 3)"]);
    assert_says(&values[1], &["F is not defined"]);
    assert_says(
        last(
            "(encapsulate () (local (defun f () 1)) (defun g () (f))) (defun f () 2) (defthm a (g))",
        ),
        &["was local"],
    );
    assert_says(
        last("(encapsulate () (local (encapsulate () (defun f () 1)))) (defthm a (f))"),
        &["was local"],
    );
}

#[test]
fn repeating_a_local_definition_exports_it() {
    assert_eq!(
        last(
            "(encapsulate () (local (defun f () 1)) (defun f () (declare (xargs :guard t)) 1)) (defthm a (f))"
        ),
        "1"
    );
}

#[test]
fn a_constrained_function_is_not_its_witness() {
    for signature in ["((f) => *)", "(f () t)"] {
        let book = format!(
            "(encapsulate ({signature}) (local (defun f () 1)) (defun g () (f)) (defthm inside (g)))
             (defthm direct (f)) (defthm through (g))"
        );
        let has_stub = |theorem: &Result<Theorem, glassbox_frontend::Diagnostic>| {
            let cliques = theorem.as_ref().unwrap().statement.cliques();
            cliques
                .iter()
                .any(|clique| clique.definitions()[0].is_stub())
        };
        let theorems = elaborate(&mut read(book).unwrap());
        assert_eq!(
            Vec::from_iter(theorems.iter().map(has_stub)),
            [false, true, true]
        );
    }
}

#[test]
fn program_mode_serves_macros_and_constants_but_not_theorems() {
    let book = "(defun f () (declare (xargs :mode :program)) 1) (defmacro m () (f)) (defconst *c* (f)) (defun g () (f))";
    assert_eq!(last(&format!("{book} (defthm a (list (m) *c*))")), "(1 1)");
    assert_says(last(&format!("{book} (defthm a (g))")), &[":PROGRAM"]);
    assert_says(
        last(&format!("{book} (defthm a (f)) (verify-termination f)")),
        &[":PROGRAM"],
    );
    assert_eq!(
        last(&format!("{book} (verify-termination f) (defthm a (f))")),
        "1"
    );
    assert_says(
        last("(program) (defun f () 1) (logic) (defthm a (f))"),
        &[":PROGRAM"],
    );
    assert_eq!(
        last("(encapsulate () (program)) (defun f () 1) (defthm a (f))"),
        "1"
    );
}

#[test]
fn a_redefinition_is_an_error_unless_it_is_identical() {
    assert_eq!(
        last(
            "(defun f () 1) (defund f () 1) (defconst *c* 2) (defconst *c* (+ 1 1)) (defthm a (+ (f) *c*))"
        ),
        "3"
    );
    for book in [
        "(defun f () 1) (defun f () 2) (defthm a (f))",
        "(defun f () 1) (defun g () (f)) (defun f () 2) (defthm a (g))",
        "(defun f () 1) (defmacro f () 1) (defthm a (f))",
        "(defconst *c* 1) (defconst *c* 2) (defthm a *c*)",
    ] {
        assert_says(
            last(book),
            &["differs from its definition at book.lisp:1:1"],
        );
        assert_eq!(read(book).unwrap().warnings().len(), 1);
    }
    for name in ["logcount", "natp", "+", "or", "member"] {
        assert_says(
            last(&format!("(defun {name} (x) 0) (defthm a ({name} 1))")),
            &["ACL2's own"],
        );
    }
    assert_says(
        last("(defthm a 1) (defthm a 2)"),
        &["is taken by another theorem"],
    );
    assert_eq!(
        conclusions(read(
            "(local (def-gl-thm a :hyp t :concl 1)) (defthm a (implies t 1))"
        )),
        ["1"]
    );
}

#[test]
fn a_definition_sees_only_earlier_ones() {
    assert_says(
        last("(defun f () (g)) (defun g () 1) (defthm a (f))"),
        &["G is not defined", "comes after this use"],
    );
    assert_says(
        last("(defconst *c* *c*) (defthm a *c*)"),
        &["*C* is not defined"],
    );
}

#[test]
fn a_book_may_give_a_library_name_its_own_meaning() {
    let book = "(defthm before (loghead 2 7)) (defun loghead (n x) (+ n x))
                (defthm after (list (loghead 2 7) (part-select 7 :low 0 :width 2)))
                (defmacro b* (x) x) (defmacro defrule (x) `(defthm ,x (b* 5))) (defrule own)";
    assert_eq!(conclusions(read(book)), ["3", "(9 3)", "5"]);
}

#[test]
fn but_not_once_it_has_included_the_library() {
    let run = |body: &str| {
        let book = format!(
            "(include-book \"ihs/words\" :dir :system) (defun logcar (x) {body}) (defthm a (logcar 3))"
        );
        let files = [
            ("book.lisp", book.as_bytes()),
            ("system/ihs/words.lisp", b"(defun logcar (x) (mod x 2))"),
        ];
        load_bytes(&files, conclusions).remove(0)
    };
    assert_eq!(run("(mod x 2)"), "1");
    assert_says(
        run("7"),
        &["differs from the included one", "words.lisp:1:1"],
    );
}

#[test]
fn a_built_in_library_is_read_only_for_a_name_that_is_not_built_in() {
    let book =
        b"(include-book \"std/extra\" :dir :system) (defthm a (rev '(1 2))) (defthm b (rare))";
    let files: [(&str, &[u8]); 2] = [
        ("book.lisp", book),
        (
            "system/std/extra.lisp",
            b"(defun rev (x) 0) (defun rare () 4) )(",
        ),
    ];
    assert_eq!(load_bytes(&files, conclusions), ["(2 1)", "4"]);
}

#[test]
fn an_event_that_is_not_understood_matters_only_where_it_is_reached() {
    let mut book =
        read("(defthing point radius)\n(defthm a 1) (defthm b (point)) (defthm c (make-point)) (defthm d (radius))")
            .unwrap();
    assert_says(&book.warnings()[0], &["book.lisp:1:1", "DEFTHING"]);
    let theorems = elaborate(&mut book);
    assert!(theorems[0].is_ok());
    theorems[1..].iter().for_each(|theorem| {
        assert_says(
            theorem.as_ref().unwrap_err(),
            &["(DEFTHING POINT ...) at book.lisp:1:1"],
        )
    });
}

#[test]
fn no_library_function_stands_in_for_one_that_such_an_event_may_define() {
    for event in [
        "(my-define loghead (n x) 0)",
        "(make-event (if (w state) `(defun loghead (n x) ,(+ 1 1)) nil))",
    ] {
        assert_says(
            last(&format!("{event} (defthm a (loghead 1 1))")),
            &["LOGHEAD has no known meaning"],
        );
    }
    assert_eq!(last("(my-define f) (defun f () 1) (defthm a (f))"), "1");
}

#[test]
fn a_theorem_inside_such_an_event_fails() {
    assert_says(
        theorem("(def-gl-thn a :concl t)").unwrap_err(),
        &["did you mean DEF-GL-THM?"],
    );
    assert_says(
        theorem("(with-magic (def-gl-thm a :concl t))").unwrap_err(),
        &["WITH-MAGIC"],
    );
}

#[test]
fn wrappers_are_opened_and_the_rest_is_passed_over_in_silence() {
    let book = read(
        "(in-theory (disable len)) (defxdoc x :short \"y\") (verify-guards f) (table a b c) (set-state-ok t) (hons-resize)
         (defsection s :parents (top) \"text\" (defthmd a t) /// (with-output :off :all (gl::def-gl-rule b :concl t :short \"\")))
         (must-fail (def-gl-thm hidden :concl nil)) (skip-proofs (defthm skipped nil)) (defaxiom assumed nil)
         (progn (local (gl::defthm-using-gl c :hyp t :concl t))) (make-event '(defrule d :enable len t))",
    );
    let mut book = book.unwrap();
    let headings: Vec<_> = book
        .theorems()
        .iter()
        .map(|heading| (&heading.name[..], heading.plain, heading.position.line))
        .collect();
    assert_eq!(
        headings,
        [
            ("A", true, 2),
            ("B", false, 2),
            ("C", false, 4),
            ("D", true, 4)
        ]
    );
    assert!(book.warnings().is_empty() && elaborate(&mut book).iter().all(Result::is_ok));
}

#[test]
fn a_macro_that_signals_an_error_has_no_expansion() {
    let book =
        "(defun check (x) (if (natp x) x (er hard 'check \"no\"))) (defmacro m (x) (check x))";
    assert_says(
        last(&format!("{book} (defthm a (m bad))")),
        &["the macro M could not be expanded"],
    );
    assert_eq!(
        last(&format!("{book} (defthm a (list (m 1) (check 'bad)))")),
        "(1 NIL)"
    );
}

#[test]
fn including_a_book_skips_its_local_events_and_theorems() {
    let book = load(&[
        (
            "top.lisp",
            "(include-book \"lib/a\") (include-book \"lib/b\") (defun own () 3) (defthm mine (list (a) (b) (own)))",
        ),
        (
            "lib/a.lisp",
            "(include-book \"../lib/b\") (local (include-book \"absent\")) (defun a () (b)) (defthm theirs nil)",
        ),
        ("lib/b.lisp", "(local (defun own () 0)) (defun b () 2)"),
    ]);
    assert_eq!(conclusions(book), ["(2 2 3)"]);
}

#[test]
fn a_local_include_ends_with_its_encapsulate() {
    let top = "(encapsulate () (local (include-book \"a\")) (defthm inside (a))) (defthm gone (a))
               (add-include-book-dir :here \".\") (include-book \"a\" :dir :here) (defthm back (a))";
    let values = conclusions(load(&[("top.lisp", top), ("a.lisp", "(defun a () 1)")]));
    assert_eq!([&values[0], &values[2]], ["1", "1"]);
    assert_says(&values[1], &["A is not defined"]);
}

#[test]
fn a_cycle_a_missing_book_or_bad_syntax_in_one_stops_the_load() {
    let fault = |other: &str| {
        load(&[("a.lisp", "\n(include-book \"b\")"), ("b.lisp", other)])
            .err()
            .unwrap()
    };
    assert_says(
        fault("(include-book \"a\")"),
        &["b.lisp:1:1", "cycle", "included at", "a.lisp:2:1"],
    );
    assert_says(
        fault("(include-book \"c\")"),
        &["b.lisp:1:1", "cannot read", "c.lisp"],
    );
    assert_says(
        fault("(include-book \"rtl/x\" :dir :system)"),
        &["cannot read", "x.lisp"],
    );
    assert_says(
        fault(" (defun"),
        &["b.lisp:1:2", "never closed", "a.lisp:2:1"],
    );
}

#[test]
fn packages_come_from_the_portcullis() {
    let package = "(defconst *mine* '(defthm defun list quote abs)) (defpkg \"P\" (remove 'abs (union-eq '(rev) *mine*)))";
    let book =
        "(in-package \"P\") (defun abs (x) x) (defthm a (list (abs -1) (acl2::abs -1) 'abs 'rev))";
    for commands in ["book.acl2", "cert.acl2"] {
        let files = [
            ("book.lisp", book),
            (commands, "(ld \"p.lsp\") (certify-book \"book\" ?) :q"),
            ("p.lsp", package),
        ];
        assert_eq!(conclusions(load(&files)), ["(-1 1 P::ABS REV)"]);
    }
    assert_says(
        read("(defpkg \"CPU\" nil) (in-package \"CPV\")")
            .err()
            .unwrap(),
        &["CPV is not defined", "did you mean CPU?"],
    );
    assert_says(
        read("(defpkg \"P\" '(a :a)) 'p::a").err().unwrap(),
        &["two symbols of one name"],
    );
    assert_says(
        read("(defpkg \"CL\" nil) 'cl::nil").err().unwrap(),
        &["belongs to the Lisp"],
    );
    assert_says(
        read("(defpkg \"P\" '(acl2-pkg-witness)) 'p::a")
            .err()
            .unwrap(),
        &["no package may import"],
    );
}

/// ACL2 8.5 wrote `certified.cert`, with a checksum, after `(defpkg "KEPT" '(defthm defun make-event))`.
#[test]
fn a_system_books_certificate_supplies_its_packages_and_expansions() {
    let book =
        b"(include-book \"certified\" :dir :system) (defthm a (list (kept::caller) 'kept::defun))";
    let source: (&str, &[u8]) = (
        "system/certified.lisp",
        include_bytes!("language/certified.lisp"),
    );
    let files = [
        ("book.lisp", &book[..]),
        source,
        (
            "system/certified.cert",
            include_bytes!("language/certified.cert"),
        ),
    ];
    assert_eq!(
        load_bytes(&files, conclusions),
        ["((2 -3/4 #C(1 300) #\\a \"s\") DEFUN)"]
    );
}
