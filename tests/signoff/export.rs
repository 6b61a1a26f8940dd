//! `glassbox export`.

use super::*;
use glassbox_certs::Lemma;

/// Exports the last theorem to `out`, and checks that its book is proved afresh, and states the very same thing.
#[track_caller]
fn round_trip(book: &str, flags: &[&str]) -> (Scratch, Finished) {
    let (scratch, first) = proved(book, flags);
    let original = first.rows().pop().unwrap();
    let exported = scratch.glassbox(&[
        "export",
        original["certificate"].as_str().unwrap(),
        "--out",
        "out",
    ]);
    exported.says(0, &["reads back as the very statement"]);
    for [command, store] in [["prove", "another"], ["replay", ".glassbox"]] {
        let again = scratch.glassbox(&[
            command,
            "out/statement.lisp",
            "--store",
            store,
            "--json",
            "--allow-assumptions",
        ]);
        let mut warnings = again.says(0, &[]).stderr.lines();
        assert!(
            warnings.all(|line| line.contains("SKIP-PROOFS")),
            "{}",
            again.stderr
        );
        let row = again.rows().pop().unwrap();
        assert_eq!(
            (&row["verdict"], &row["assumptions"]),
            (&original["verdict"], &original["assumptions"])
        );
    }
    (scratch, exported)
}

#[test]
fn the_obligations_of_a_theorem_and_its_lemmas_are_checked_as_lrat() {
    let book = &BOOK[..BOOK.find("(defun low").unwrap()];
    for engine in ["sat", "bdd"] {
        let (scratch, exported) =
            round_trip(book, &["--engine", engine, "--evidence", "resolution"]);
        assert!(!exported.stdout.contains("not exported"));
        let files = scratch.list("out");
        assert!(
            ["add-adds.cnf", "add-doubles.cnf"]
                .iter()
                .all(|name| files.contains(&name.to_string())),
            "{files:?}"
        );
        for stem in files.iter().filter_map(|file| file.strip_suffix(".cnf")) {
            let [formula, proof] =
                ["cnf", "lrat"].map(|extension| format!("out/{stem}.{extension}"));
            scratch
                .check(&["lrat", &formula, &proof])
                .says(0, &["s VERIFIED"]);
        }
        let text = scratch.read("out/statement.lisp");
        assert!(
            text.contains("; LEMMA (proved)") && !text.contains("include-book"),
            "{text}"
        );
        assert!(!text.contains("(defun unsigned-byte-p"), "{text}");
    }
}

#[test]
fn a_goal_that_is_false_outright_has_no_empty_clause() {
    let (scratch, _) = round_trip(
        "(def-gl-thm plain :hyp (bitp x) :concl (natp x))",
        &["--evidence", "resolution"],
    );
    assert_eq!(scratch.read("out/plain.cnf"), "p cnf 1 2\n1 0\n-1 0\n");
    scratch
        .check(&["lrat", "out/plain.cnf", "out/plain.lrat"])
        .says(0, &["s VERIFIED"]);
}

#[test]
fn acl2s_own_packages_get_no_defpkg() {
    let book = r#"(in-package "ACL2-USER")
        (defun mine (name) (intern-in-package-of-symbol name 'here))
        (acl2::def-gl-thm imports :hyp t :concl (equal (list (mine "NATP") (mine "X")) '(acl2::natp x)))"#;
    let text = round_trip(book, &[]).0.read("out/statement.lisp");
    assert!(
        text.contains("(defun acl2-user::mine") && !text.contains("defpkg"),
        "{text}"
    );
}

#[test]
fn acl2_is_told_not_to_normalize_a_large_body() {
    let bindings = "(x (logxor x (ash x -1)))".repeat(60);
    let book = format!(
        "(defun large (x) (let* ({bindings}) x)) (defun small (x) (large x))
         (def-gl-thm stays :hyp (unsigned-byte-p 3 x) :concl (< (small x) 8))"
    );
    let text = round_trip(&book, &[]).0.read("out/statement.lisp");
    let (large, small) = text.split_once("(defun small").unwrap();
    assert!(
        large.contains(":normalize nil") && !small.contains(":normalize"),
        "{text}"
    );
}

#[test]
fn it_says_what_evidence_it_could_not_export() {
    let (scratch, first) = proved(BOOK, &["--engine", "bdd"]);
    let exported = scratch.glassbox(&["export", &first.certificate("add-adds"), "--out", "out"]);
    exported.says(
        0,
        &[
            "not exported: the evidence of ADD-ADDS",
            "BDD",
            "--evidence resolution",
        ],
    );
    assert_eq!(scratch.list("out"), ["statement.lisp"]);
}

#[test]
fn assumptions_and_recursion_are_plain_to_see() {
    let (scratch, exported) = round_trip(CONDITIONAL, &[]);
    exported.says(
        0,
        &[
            "it assumes TWICE-IS-CLOSED",
            "terminate, and may need help: TWICE",
        ],
    );
    let text = scratch.read("out/statement.lisp");
    assert!(
        text.lines()
            .nth(1)
            .unwrap()
            .contains("NOT PROVED: TWICE-IS-CLOSED"),
        "{text}"
    );
    assert!(
        text.contains("(skip-proofs (defthm twice-is-closed")
            && !text.contains("(skip-proofs (defun"),
        "{text}"
    );
}

#[test]
fn a_function_that_counts_upwards_gets_a_measure() {
    let book = "
        (defun ones (i n x) (if (and (natp i) (natp n) (< i n)) (+ (if (logbitp i x) 1 0) (ones (1+ i) n x)) 0))
        (defun through (i n) (if (<= (nfix i) (nfix n)) (cons i (through (+ (nfix i) 2) n)) nil))
        (def-gl-thm counts :hyp (unsigned-byte-p 4 x) :concl (and (through 0 3) (equal (ones 0 4 x) (logcount x))))";
    let text = round_trip(book, &[]).0.read("out/statement.lisp");
    assert!(text.contains("(xargs :measure (nfix (- n i)))"), "{text}");
    assert!(
        text.contains("(xargs :measure (nfix (+ 1 (- (nfix n) (nfix i)))))"),
        "{text}"
    );
}

#[test]
fn packages_libraries_shapes_and_odd_constants_survive() {
    round_trip(
        r#"(defpkg "INNER" '(car))
           (defpkg "OUTER" '(inner::shared defun if))
           (defpkg "UNUSED" nil)
           (mutual-recursion (defun outer::even (n) (if (zp n) t (outer::odd (1- n))))
                             (defun outer::odd (n) (if (zp n) nil (outer::even (1- n)))))
           (defun odd-ones (state)
             (list state "q\"\\ é" #\Space #\( #\a '|a b| '|lower| '(1 . 2) ''x '(quote) -3/4 #c(1 2) :k (expt 7 200)))
           (def-gl-thm outer::car
             :hyp (and (member-equal x '(a (1 . b) "s" 3)) (booleanp (car p)) (signed-byte-p 3 (cdr p)) (consp p))
             :concl (and (equal (intern-in-package-of-symbol "SHARED" 'outer::x) 'inner::shared)
                         (outer::even (* 2 (loghead 2 (cdr p))))
                         (equal (aig-eval '(1 . 2) (list (cons 1 (car p)) (cons 2 t))) (car p))
                         (equal (odd-ones x) (odd-ones x))
                         (equal (car (cons t anything)) t)))"#,
        &[],
    );
}

#[test]
fn restored_macros_expand_to_the_same_term() {
    const LEAVES: [&str; 9] = ["x", "test", "t", "nil", "0", "-1", "65535", "'x", ":k"];
    #[rustfmt::skip]
    const CALLS: [&str; 26] = [
        "(+ _ _)", "(+ _ _ _)", "(+ _)", "(- _)", "(- _ _)", "(* _ _)", "(/ _)", "(/ _ _)", "(< _ _)", "(<= _ _)",
        "(not _)", "(if _ _ _)", "(if _ t _)", "(and _ _)", "(or _ _)", "(or _ _ _)", "(cons _ _)", "(list _ _)",
        "(car _)", "(cdddr _)", "(equal _ _)", "(logand _ _)", "(append _ _)", "(let ((x _) (y _)) _)",
        "(let ((test _)) (if test test _))", "(cond (_ _) (_) (t _))",
    ];
    fn term(random: &mut fastrand::Rng, depth: usize) -> String {
        let pattern = if depth == 0 || random.u8(..5) == 0 {
            random.choice(LEAVES)
        } else {
            random.choice(CALLS)
        };
        let fill = |character| {
            if character == '_' {
                term(random, depth - 1)
            } else {
                String::from(character)
            }
        };
        pattern.unwrap().chars().map(fill).collect()
    }
    let mut random = fastrand::Rng::with_seed(4);
    let definitions: String = (0..300)
        .map(|at| format!("(defun f{at} (x test) {})\n", term(&mut random, 4)))
        .collect();
    let calls: String = (0..300).map(|at| format!("(f{at} b b)")).collect();
    let theorem =
        format!("(def-gl-thm all :hyp (booleanp b) :concl (or (booleanp b) (list {calls})))");
    round_trip(&(definitions + &theorem), &[]);
}

#[test]
fn two_functions_of_one_name_are_told_apart() {
    let (scratch, first) = proved(
        "(defun helper (x) (logand x 1))
         (def-gl-thm first :hyp (unsigned-byte-p 3 x) :concl (< (helper x) 2))",
        &[],
    );
    let second = scratch.prove(
        "(defun helper (x) x) (def-gl-thm second :hyp (booleanp x) :concl (equal (helper x) x))",
        &[],
    );
    let lemma = Lemma::Certified(second.certificate("second").parse().unwrap());
    let citing = variant(&scratch, &first.certificate("first"), |certificate| {
        certificate.lemmas.push(lemma)
    });
    scratch.glassbox(&["show", &citing]).says(
        0,
        &[
            "(defun helper-2 (x) x)",
            "(equal (helper-2 x) x)",
            "(< (helper x) 2)",
        ],
    );
    scratch
        .glassbox(&["export", &citing, "--out", "out"])
        .says(0, &["reads back as the very statement"]);
    scratch
        .glassbox(&["prove", "out/statement.lisp"])
        .says(0, &["2 proved"]);
}

#[test]
fn names_never_leave_the_folder() {
    for name in [
        "|../../up|",
        "|/tmp/absolute|",
        "||",
        "|-rf|",
        "|a\n(defun b)|",
        &"long".repeat(200),
    ] {
        let book =
            format!("(def-gl-thm {name} :hyp (unsigned-byte-p 4 x) :concl (<= (logcount x) 4))");
        let (scratch, _) = round_trip(&book, &["--engine", "sat"]);
        assert_eq!(
            scratch.list("."),
            [".glassbox", "another", "book.lisp", "out"]
        );
        let files = scratch.list("out");
        assert!(
            files.len() == 3 && !files.iter().any(|file| file.starts_with(['-', '.'])),
            "{files:?}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_link_in_the_folder_is_not_followed() {
    let (scratch, first) = proved(BOOK, &[]);
    std::fs::create_dir(scratch.path("out")).unwrap();
    std::os::unix::fs::symlink("../book.lisp", scratch.path("out/statement.lisp")).unwrap();
    scratch
        .glassbox(&["export", &first.certificate("add-adds"), "--out", "out"])
        .says(0, &[]);
    assert_eq!(scratch.read("book.lisp"), BOOK);
    scratch
        .glassbox(&[
            "export",
            &first.certificate("add-adds"),
            "--out",
            "book.lisp",
        ])
        .says(2, &["cannot make"]);
}
