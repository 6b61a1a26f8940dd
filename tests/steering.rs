//! Preferred definitions, shared recursion, concrete calls and rationals.

mod common;

use common::{Scratch, prove};
use serde_json::json;

#[test]
fn the_examples_get_their_verdicts_from_each_engine() {
    for engine in ["auto", "bdd", "sat"] {
        for book in [
            include_str!("../examples/bit-tricks.lisp"),
            include_str!("../examples/steering.lisp"),
        ] {
            let scratch = Scratch::new();
            let done = scratch.prove(book, &["--engine", engine, "--strict"]);
            assert_eq!(done.status, 0, "{}", done.stdout);
            for row in done.rows() {
                assert_eq!(
                    scratch
                        .check(&[row["certificate"].as_str().unwrap()])
                        .status,
                    0
                );
            }
        }
        let rows = prove(
            include_str!("../examples/failures.lisp"),
            &["--engine", engine],
        )
        .rows();
        let verdicts: Vec<_> = rows
            .iter()
            .map(|row| row["verdict"].as_str().unwrap())
            .collect();
        assert_eq!(
            verdicts,
            [
                "refuted",
                "uncovered",
                "indeterminate",
                "vacuous",
                "exhausted"
            ]
        );
    }
}

/// `slow` cannot be executed on a wide number, so its lemma cannot be done without.
const ASSUMING: &str = "
    (defun slow (n) (if (equal (numerator (/ n)) 1/2) 1 0))
    (defthm slow-is-zero (equal (slow n) 0))
    (gl::set-preferred-def slow slow-is-zero)
    (defun wrapper (n) (+ n (slow n)))
    (def-gl-thm wrapper-is-identity :hyp (unsigned-byte-p 20 n) :concl (equal (wrapper n) n))
    (gl::set-preferred-def wrapper wrapper-is-identity)
    (def-gl-thm wrapper-is-natural :hyp (unsigned-byte-p 19 n) :concl (natp (wrapper n)))
    (def-gl-thm narrow-needs-nothing :hyp (unsigned-byte-p 3 n) :concl (natp (wrapper n)))";

#[test]
fn an_unproved_lemma_is_assumed_only_where_needed_and_carries_through_citations() {
    let scratch = Scratch::new();
    let done = scratch.prove(ASSUMING, &[]);
    done.expect("slow-is-zero", "skipped");
    done.expect("narrow-needs-nothing", "proved");
    for name in ["wrapper-is-identity", "wrapper-is-natural"] {
        assert!(done.expect(name, "conditional").contains("SLOW-IS-ZERO"));
        assert_eq!(done.row(name)["assumptions"], json!(["SLOW-IS-ZERO"]));
        let checked = scratch.check(&[&done.certificate(name)]);
        assert!(
            checked.status == 1 && checked.stdout.contains("(EQUAL (SLOW N) 0)"),
            "{}",
            checked.stdout
        );
        assert_eq!(
            scratch
                .check(&["--allow-assumptions", &done.certificate(name)])
                .status,
            0
        );
    }
    let statuses = [
        &[][..],
        &["--allow-assumptions"],
        &["--allow-assumptions", "--strict"],
    ]
    .map(|flags| scratch.prove(ASSUMING, flags).status);
    assert_eq!(statuses, [1, 0, 1]);
    // The certificate in the store assumes what the book no longer offers.
    let without = ASSUMING.replace("(gl::set-preferred-def slow slow-is-zero)", "");
    scratch
        .prove(&without, &[])
        .expect("wrapper-is-identity", "indeterminate");
}

#[test]
fn a_lemma_that_random_inputs_refute_is_not_assumed() {
    let book = ASSUMING.replace("1/2) 1 0)", "1/2) 1 (if (equal n -4242) 1 0))");
    let done = prove(&book, &[]);
    done.expect("wrapper-is-identity", "indeterminate");
    assert!(
        done.stderr
            .contains("SLOW-IS-ZERO is not used: it is false where N = -4242"),
        "{}",
        done.stderr
    );
}

#[test]
fn a_cited_lemma_is_checked_with_the_theorem_and_holds_only_within_its_hypothesis() {
    let book = "
        (defun clip (x) (min x 100))
        (def-gl-thm clip-of-small :hyp (unsigned-byte-p 6 x) :concl (equal (clip x) x))
        (gl::set-preferred-def clip clip-of-small)
        (def-gl-thm inside :hyp (unsigned-byte-p 5 x) :concl (equal (clip (+ x 1)) (+ x 1)))
        (def-gl-thm outside-and-false :hyp (unsigned-byte-p 7 x) :concl (equal (clip x) x))
        (def-gl-thm outside-and-true :hyp (unsigned-byte-p 7 x) :concl (<= (clip x) 100))";
    let scratch = Scratch::new();
    let inside = scratch
        .prove(book, &["--only", "INSIDE"])
        .certificate("inside");
    let done = scratch.prove(book, &[]);
    assert_eq!(done.row("clip-of-small")["cached"], true);
    done.expect("outside-and-false", "refuted");
    done.expect("outside-and-true", "proved");
    assert_eq!(scratch.check(&[&inside]).status, 0);
    std::fs::remove_file(scratch.path(&format!(
        ".glassbox/objects/{}",
        done.certificate("clip-of-small")
    )))
    .unwrap();
    assert_eq!(scratch.check(&[&inside]).status, 1);
}

#[test]
fn recursion_that_doubles_is_shared_and_a_long_loop_just_runs() {
    let done = prove(
        "(defun both (n x) (if (zp n) x (logand (both (1- n) x) (both (1- n) x))))
         (def-gl-thm shared :hyp (unsigned-byte-p 8 x) :concl (equal (both 200 x) x))
         (defun fib (n) (if (zp n) 0 (if (equal n 1) 1 (+ (fib (- n 1)) (fib (- n 2))))))
         (def-gl-thm shared-on-a-symbolic-count :hyp (unsigned-byte-p 4 n) :concl (<= (fib n) 610))
         (defun spin (n total) (if (zp n) total (spin (1- n) (+ total 2))))
         (def-gl-clause-processor with-spin '(spin))
         (def-gl-thm ran :hyp (booleanp b) :concl (equal (if b (spin 200000 0) 400000) 400000))
         (defun steps (n) (if (or (zp n) (equal n 1)) 0 (+ 1 (steps (if (evenp n) (ash n -1) (+ n 1))))))
         (def-gl-thm ends-for-no-plain-reason :hyp (unsigned-byte-p 4 n) :concl (< (steps n) 9))",
        &[],
    );
    assert_eq!(done.status, 0, "{}", done.stdout);
}

#[test]
fn wide_integers_can_be_scaled_compared_and_rounded() {
    let conclusions = [
        "(equal (* 2 (* 1/2 x)) x)",
        "(iff (integerp (/ x 4)) (equal (logand x 3) 0))",
        "(iff (< (* x 2/3) 10) (< x 15))",
        "(equal (floor (/ x 8) 1) (ash x -3))",
        "(equal (ceiling (* x 1/2) 1) (ash (+ x 1) -1))",
        "(equal (truncate (/ x -2) 1) (- (truncate x 2)))",
        "(<= (abs (- (round (* x 1/4) 1) (* x 1/4))) 1/2)",
        "(equal (+ (/ x 2) (/ x 3)) (* 5/6 x))",
        "(equal (mod (/ x 2) 1) (if (evenp x) 0 1/2))",
        "(implies (evenp x) (equal (logand (/ x 2) 1) (logbit 1 x)))",
    ];
    let theorem = |(number, conclusion)| {
        format!("(def-gl-thm t{number} :hyp (signed-byte-p 14 x) :concl {conclusion})")
    };
    let done = prove(
        &conclusions
            .iter()
            .enumerate()
            .map(theorem)
            .collect::<String>(),
        &[],
    );
    assert_eq!(done.status, 0, "{}", done.stdout);
    prove(
        "(def-gl-thm halves :hyp (signed-byte-p 14 x) :concl (equal (/ x 2) (ash x -1)))",
        &[],
    )
    .expect("halves", "refuted");
}
