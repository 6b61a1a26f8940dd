//! Shapes that are inferred, and bindings and cases that do not cover.

mod common;

use common::prove;

#[test]
fn shapes_are_read_off_hypotheses() {
    let hypotheses = [
        "(and (integerp x) (<= -1000 x) (< x 77777))",
        "(unsigned-byte-p 300 x)",
        "(booleanp x)",
        "(equal x 20)",
        "(member x '(load store 3 #\\a \"s\" 1/2 nil))",
        "(member-equal x '((1 . 2) (3 . 4)))",
        "(characterp x)",
        "(and (natp x) (natp y) (< y x) (< x 1000))",
        "(and (natp y) (< y x) (natp x) (< x 1000))",
        "(and (natp x) (natp y) (< (+ x y) 50))",
        "(and (integerp x) (< (abs x) 50))",
        "(and (integerp x) (equal x (logand x 255)))",
        "(and (consp x) (bitp (car x)) (booleanp (cdr x)))",
        "(bytes-p 5 x)",
        "(and (boolean-listp x) (equal (len x) 50))",
        "(and (boolean-listp x) (<= (len x) 3))",
        "(and (true-listp x) (equal (len x) 2) (bytes-p 2 (first x)) (bytes-p 1 (second x)))",
    ];
    // Nothing can be said of the size of a :g-var, so each proof shows that the shape is finite.
    let theorem = |(number, hypothesis)| {
        format!("(def-gl-thm t{number} :hyp {hypothesis} :concl (natp (size x)))\n")
    };
    let book = "(defun bytes-p (n x) (if (zp n) (null x) (and (consp x) (unsigned-byte-p 8 (car x)) (bytes-p (1- n) (cdr x)))))
                (defun size (x) (if (consp x) (+ (size (car x)) (size (cdr x))) 1))";
    let done = prove(
        &hypotheses
            .iter()
            .enumerate()
            .map(theorem)
            .fold(book.to_string(), |book, theorem| book + &theorem),
        &[],
    );
    assert!(
        done.status == 0 && done.stderr.is_empty(),
        "{}{}",
        done.stdout,
        done.stderr
    );
}

#[test]
fn inferred_orders_put_controls_first_and_interleave_buses() {
    let done = prove(
        "(def-gl-thm unit :hyp (and (unsigned-byte-p 96 a) (unsigned-byte-p 96 b) (unsigned-byte-p 2 op))
           :concl (equal (- (+ a (ash b op)) (ash b op)) a))",
        &["--engine", "bdd", "--timeout", "60"],
    );
    done.expect("unit", "proved");
}

#[test]
fn a_variable_that_nothing_bounds_is_a_g_var() {
    let done = prove(
        "(def-gl-thm unused :hyp (bitp x) :concl (equal (car (cons x y)) x))
         (def-gl-thm needed :hyp (natp y) :concl (<= 0 (* y y)))
         (def-gl-thm false-of-some :hyp (natp y) :concl (< y 5))
         (defthm plain-and-infinite (equal (len (append a b)) (+ (len a) (len b))))
         (defthm plain-and-undefined (implies (bitp x) (mystery x)))
         (defthm plain-and-vacuous (implies (and (bitp x) (< x 0)) (equal x 7)))",
        &[],
    );
    done.expect("unused", "proved");
    done.expect("needed", "proved");
    done.expect("false-of-some", "refuted");
    done.expect("plain-and-infinite", "proved");
    assert!(
        done.expect("plain-and-undefined", "error")
            .contains("MYSTERY")
    );
    done.expect("plain-and-vacuous", "proved");
}

#[test]
fn uncovered_shows_a_value_and_a_binding_that_works() {
    let theorem = |hypothesis: &str, binding: &str| {
        format!("(def-gl-thm it :hyp {hypothesis} :concl t :g-bindings `((x ,{binding})))")
    };
    let cases = [
        ("(and (natp x) (<= x 128))", "(gl::g-int 0 1 8)", "X = 128"),
        (
            "(or (bitp x) (equal x (expt 2 200)))",
            "(gl::g-int 0 1 2)",
            "X = 1606938044258990275541962092341162602522202993782792835301376",
        ),
        (
            "(member x '(on off auto))",
            "(gl::g-ite (gl::g-boolean 0) 'on 'off)",
            "X = AUTO",
        ),
        (
            "(and (consp x) (equal (car x) 1) (booleanp (cdr x)))",
            "'(1)",
            "X = (1 . T)",
        ),
    ];
    for (hypothesis, binding, value) in cases {
        let message = prove(&theorem(hypothesis, binding), &[]).expect("it", "uncovered");
        assert!(message.contains(value), "{message}");
        let suggested = message
            .split_once("(X ,")
            .expect(&message)
            .1
            .strip_suffix(')')
            .unwrap();
        prove(&theorem(hypothesis, suggested), &[]).expect("it", "proved");
    }
    let unbounded = prove(&theorem("(natp x)", "(gl::g-int 0 1 8)"), &[]).expect("it", "uncovered");
    assert!(
        unbounded.contains("the hypothesis holds where X = ")
            && unbounded.contains("nothing was found to bound X"),
        "{unbounded}"
    );
    let subtle = theorem("(and (natp x) (equal (logxor x 1) 0))", "(gl::g-int 0 1 8)");
    prove(&subtle, &[]).expect("it", "proved");
    // The binding does cover this, but not for reasons of intervals or of arithmetic.
    let unclear = prove(
        &theorem("(and (natp x) (equal (logcount x) x))", "(gl::g-int 0 1 8)"),
        &[],
    )
    .expect("it", "uncovered");
    assert!(unclear.contains("X is an integer from 128 up"), "{unclear}");
}

#[test]
fn cases_must_be_complete_and_each_must_have_wide_enough_bindings() {
    let verdict = |cases: &str, more: &str| {
        let book = format!(
            "(def-gl-param-thm it :hyp (unsigned-byte-p 4 x) :concl (< x 16) :param-hyp (equal (ash x -3) top)
               :param-bindings `({cases}) :cov-bindings `((x ,(gl::g-int 0 1 5))) {more})"
        );
        let row = prove(&book, &[]).row("it");
        format!(
            "{} {} {}",
            row["verdict"],
            row["certificate"].is_null(),
            row["message"]
        )
    };
    let (low, high) = (
        "(((top 0)) ((x ,(gl::g-int 0 1 4))))",
        "(((top 1)) ((x ,(gl::g-int 4 -1 5))))",
    );
    assert!(
        verdict(
            &format!("{low} {high}"),
            ":run-before-cases (maybe-wash-memory 100)"
        )
        .starts_with("\"proved\"")
    );
    assert!(
        verdict(&format!("{low} {high}"), ":test-side-goals t").starts_with("\"skipped\" true")
    );
    for more in ["", ":test-side-goals t"] {
        assert!(verdict(low, more).starts_with("\"uncovered\" true \"no case covers X = "));
    }
    assert!(
        verdict(&format!("{low} {}", low.replace("top 0", "top 1")), "")
            .contains("the binding of X in the case TOP = 1 leaves out X = ")
    );
}

#[test]
fn keywords_are_honoured_or_refused() {
    let theorem = |conclusion: &str, more: &str| {
        prove(
            &format!("(def-gl-thm it :hyp (unsigned-byte-p 8 x) :concl {conclusion} {more})"),
            &[],
        )
    };
    theorem(
        "(natp x)",
        ":do-not-expand '(natp) :cov-theory-add '(natp) :rule-classes nil",
    )
    .expect("it", "proved");
    assert_eq!(
        theorem("(< x 9)", ":n-counterexamples 5").row("it")["counterexamples"]
            .as_array()
            .unwrap()
            .len(),
        5
    );
    theorem("(< x 9)", ":test-side-goals t").expect("it", "skipped");
    assert!(
        theorem("(natp x)", ":g-binding nil")
            .expect("it", "error")
            .contains(":G-BINDINGS")
    );
    theorem("(natp x)", ":g-bindings '((x (:g-number (0 1 1))))").expect("it", "error");
}
