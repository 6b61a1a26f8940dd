//! Theorems about unbounded things: unknown objects, functions with no body, rules and induction.

mod common;

use common::{Scratch, prove};
use serde_json::json;

const BOX: &str = "
    (encapsulate (((box *) => *))
      (local (defun box (x) 0))
      (defthm box-is-a-byte (unsigned-byte-p 8 (box x))))";

#[test]
fn the_examples_of_the_guide_are_proved_with_no_assumption() {
    let scratch = Scratch::new();
    let book = include_str!("../examples/unbounded.lisp");
    let done = scratch.prove(book, &["--strict"]);
    done.says(0, &[]);
    assert_eq!(done.rows().len(), 5);
    scratch.check(&["--all"]).says(0, &["SBOX has no body"]);
    scratch.replay(book, &["--strict"]).says(0, &[]);
    let again = scratch.prove(book, &[]);
    assert!(again.rows().iter().all(|row| row["cached"] == true));
}

#[test]
fn a_finite_theorem_stays_in_format_1() {
    let scratch = Scratch::new();
    let book = "(def-gl-thm finite :hyp (unsigned-byte-p 4 x) :concl (< x 16))
                (def-gl-thm unbounded :hyp (integerp x) :concl (< x (+ x 1)))";
    let done = scratch.prove(book, &[]);
    let version = |name| {
        scratch
            .read(&format!(".glassbox/objects/{}", done.certificate(name)))
            .as_bytes()[8]
    };
    assert_eq!([version("finite"), version("unbounded")], [1, 2]);
}

#[test]
fn a_constraint_is_listed_only_if_it_is_used() {
    let book = format!(
        "{BOX}
         (def-gl-thm congruent :hyp (equal x y) :concl (equal (box x) (box y)))
         (def-gl-thm bounded :hyp t :concl (unsigned-byte-p 9 (+ (box x) (box y))))
         (defthm plain (natp (box x)))"
    );
    let scratch = Scratch::new();
    let done = scratch.prove(&book, &[]);
    done.expect("congruent", "proved");
    done.expect("bounded", "conditional");
    assert_eq!(done.row("bounded")["assumptions"], json!(["BOX-IS-A-BYTE"]));
    done.expect("plain", "skipped");
    assert_eq!(scratch.prove(&book, &[]).row("bounded")["cached"], true);
    let shown = scratch.glassbox(&["show", &done.certificate("bounded")]);
    shown.says(0, &["(defstub box (x1) t)", "BOX has no body"]);
}

#[test]
fn no_table_refutes_where_a_constraint_is_not_made() {
    let constrained =
        |event: &str| format!("(encapsulate (((f *) => *)) (local (defun f (x) 0)) {event})");
    let cases = [
        (
            "(defchoose f (x) (y) (or (equal x x) y) :strengthen t)".into(),
            "(equal (f 1) (f 2))",
        ),
        (
            constrained("(defcong iff equal (f x) 1)"),
            "(equal (f 1) (f 2))",
        ),
        (
            constrained("(define g (x) :returns (r integerp) (f x))"),
            "(integerp (f 1))",
        ),
        (
            constrained("(defun walk (x) (or (atom x) (not (walk (f x)))))"),
            "(not (equal (f '(1)) '(1)))",
        ),
    ];
    for (events, theorem) in cases {
        let done = prove(
            &format!("{events} (def-gl-thm acl2-proves-it :concl {theorem})"),
            &[],
        );
        done.expect("acl2-proves-it", "indeterminate");
    }
}

#[test]
fn a_table_refutes_only_if_it_meets_the_constraints() {
    let done = prove(
        &format!(
            "{BOX}
             (def-gl-thm witness :hyp t :concl (equal (box x) 0))
             (defun-sk has-root (n) (exists r (and (natp r) (equal (* r r) n))))
             (def-gl-thm true-but-unproved :hyp (unsigned-byte-p 4 x) :concl (has-root (* x x)))"
        ),
        &[],
    );
    done.expect("witness", "refuted");
    let message = done.expect("true-but-unproved", "indeterminate");
    assert!(
        message.contains("not shown to meet the constraints"),
        "{message}"
    );
}

#[test]
fn choice_and_quantifiers_are_constraints() {
    let done = prove(
        "(defchoose half (h) (n) (equal (* 2 h) n))
         (def-gl-thm halves :hyp (unsigned-byte-p 4 x) :concl (equal (* 2 (half (* 2 x))) (* 2 x)))
         (defun-sk all-small (items) (forall x (implies (member-equal x items) (< x 10))))
         (def-gl-thm small :hyp (and (all-small items) (member-equal y items)) :concl (< y 10))",
        &[],
    );
    assert_eq!(done.row("halves")["assumptions"], json!(["HALF chooses"]));
    assert_eq!(done.row("small")["assumptions"], json!(["ALL-SMALL-NECC"]));
}

#[test]
fn termination_is_proved_or_else_listed() {
    let scratch = Scratch::new();
    let done = scratch.prove(
        "(defun liar (x) (not (liar x)))
         (gl::gl-set-uninterpreted liar)
         (def-gl-thm boolean :hyp t :concl (or (liar x) (not (liar x))))
         (defun down (n) (if (equal n 0) t (down (- n 1))))
         (defthm ends (implies (integerp n) (down n)))",
        &[],
    );
    assert_eq!(
        done.row("boolean")["assumptions"],
        json!(["LIAR terminates"])
    );
    let checked = scratch.check(&[&done.certificate("boolean")]);
    checked.says(1, &["it is assumed that LIAR terminates"]);
    done.expect("ends", "skipped");
}

#[test]
fn two_rules_do_not_prove_each_other() {
    let done = prove(
        "(defun one (x) (if (equal (numerator x) 1/2) 2 1))
         (defun other (x) (one x))
         (gl::def-gl-rewrite first-rule (equal (one x) 1))
         (gl::def-gl-rewrite second-rule (equal (other x) 1))
         (def-gl-thm by-rule :hyp t :concl (equal (other x) 1))",
        &[],
    );
    done.expect("first-rule", "skipped");
    done.expect("second-rule", "skipped");
    done.expect("by-rule", "conditional");
}

#[test]
fn a_rule_that_loops_ends_and_is_named() {
    let done = prove(
        "(encapsulate (((f *) => *)) (local (defun f (x) 0))
           (gl::def-gl-rewrite grows (equal (f x) (f (cons x x)))))
         (def-gl-thm stuck :hyp t :concl (equal (f x) (f 1)))",
        &["--timeout", "3"],
    );
    let row = done.row("stuck");
    assert!(
        row["message"].to_string().contains("GROWS seems to loop"),
        "{row}"
    );
}

#[test]
fn an_induction_that_does_not_close_shows_its_case() {
    let done = prove(
        "(defun spread (n) (if (zp n) 0 (logxor n (spread (- n 1)))))
         (defthm hard (implies (natp n) (<= (spread n) (* 2 n))))",
        &[],
    );
    let message = done.expect("hard", "skipped");
    assert!(
        message.contains("in the case:") && message.contains("(SPREAD"),
        "{message}"
    );
}

#[test]
fn an_induction_follows_its_hint_and_uses_earlier_theorems() {
    let done = prove(
        "(defun glue (xs ys) (if (atom xs) ys (cons (car xs) (glue (cdr xs) ys))))
         (defun flip (xs) (if (atom xs) nil (glue (flip (cdr xs)) (list (car xs)))))
         (defthm len-of-glue (equal (len (glue xs ys)) (+ (len xs) (len ys))))
         (defthm len-of-flip (equal (len (flip xs)) (len xs)))
         (defun both (xs n) (if (atom xs) n (both (cdr xs) (+ n 1))))
         (defun count-from (xs n) (if (atom xs) n (count-from (cdr xs) (+ 1 n))))
         (defthm counts (implies (integerp n) (equal (count-from xs n) (+ n (len xs))))
           :hints ((\"Goal\" :induct (both xs n))))
         (defthm wrong (equal (len (glue xs ys)) (len xs)))",
        &[],
    );
    done.expect("len-of-flip", "proved");
    done.expect("counts", "proved");
    done.expect("wrong", "refuted");
}

#[test]
fn a_counterexample_gives_a_memory_as_an_alist() {
    let book = include_str!("../examples/unbounded.lisp").replace("(- sp 8)", "(* sp 3)");
    let done = prove(&book, &["--only", "a-push-spares-the-top-of-the-stack"]);
    let message = done.expect("a-push-spares-the-top-of-the-stack", "refuted");
    assert!(message.contains("MEMORY = "), "{message}");
}

#[test]
fn fgl_and_the_other_kinds_of_rule_are_read() {
    let done = prove(
        "(include-book \"centaur/fgl/top\" :dir :system)
         (defun low (x) (logand x 1))
         (fgl::def-fgl-rewrite low-of-low (implies (syntaxp (not (integerp x))) (equal (low (low x)) (low x))))
         (gl::def-gl-boolean-constraint bit-needs-integer :bindings ((a (logbitp n x)) (b (integerp x))) :body (implies a b))
         (gl::def-gl-branch-merge merge-low (equal (if c (low x) (low y)) (low (if c x y))))
         (fgl::disable-definition low)
         (fgl::def-fgl-thm formula (equal (low (low (low x))) (low x)))
         (fgl::def-fgl-thm keywords :hyp (unsigned-byte-p 8 x) :concl (< x 256))
         (fgl::def-fgl-param-thm cases :hyp (unsigned-byte-p 8 x) :concl (< x 256)
           :param-bindings '((((b t))) (((b nil)))) :param-hyp (equal (logbitp 0 x) b))
         (def-gl-thm call :hyp (unsigned-byte-p 4 x) :concl (< x 16)
           :g-bindings `((x ,(gl::g-call 'ifix (list (gl::g-int 0 1 5)) nil))))",
        &["--strict"],
    );
    done.says(0, &[]);
    assert_eq!(done.rows().len(), 7);
}

#[test]
fn a_name_with_line_breaks_cannot_pose_as_a_verdict() {
    let scratch = Scratch::new();
    let name = "|F\nverdict proved\nproved\nline |";
    let book = format!(
        "(defstub {name} (x) t)
         (defaxiom is-seven (equal ({name} x) 7))
         (def-gl-thm uses-it :concl (equal ({name} y) 7))"
    );
    let address = scratch.prove(&book, &[]).certificate("uses-it");
    let checked = scratch.check(&[&address, &"0".repeat(64)]);
    checked.says(1, &["has no body"]);
    let headings = checked.stdout.lines().filter(|line| !line.starts_with(' '));
    let verdicts = Vec::from_iter(headings.filter_map(|line| line.split(' ').next()));
    assert_eq!(verdicts, ["conditional", "refused"]);
    let shown = scratch.glassbox(&["show", &address]).stdout;
    assert!(
        !shown.lines().any(|line| line.starts_with("proved")),
        "{shown}"
    );
}
