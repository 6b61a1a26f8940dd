//! What `prove` and `eval` print, their limits, and their exit status.

mod common;

use common::{Finished, GLASSBOX, Scratch, prove};
use serde_json::json;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

const FALSE: &str = "
    (defun bump (x) (logand (+ x 16) 255))
    (def-gl-thm bump-adds :hyp (unsigned-byte-p 8 x) :concl (and (natp x) (= (bump x) (+ x 16))))";

const ENDLESS: &str = "
    (defun climb (n x) (if (equal n -1) x (climb (+ n 1) x)))
    (defun hoard (n xs) (if (equal n -1) xs (hoard (+ n 1) (cons n xs))))
    (def-gl-thm quick :hyp (bitp x) :concl (< x 2))
    (def-gl-thm spins :hyp (bitp x) :concl (equal (climb 0 0) x))
    (def-gl-thm sinks :hyp (bitp x) :concl (equal (climb 0 x) x))
    (def-gl-thm swells :hyp (bitp x) :concl (equal (hoard 0 nil) x))
    (def-gl-thm after :hyp (bitp x) :concl (natp x))";

#[test]
fn counterexamples_are_zeros_first_then_ones_first_in_decimal_and_hex() {
    let scratch = Scratch::new();
    let row = scratch.prove(FALSE, &["--engine", "bdd"]).row("bump-adds");
    assert_eq!(
        row["counterexamples"].as_array().unwrap()[..2],
        [json!({"X": "240"}), json!({"X": "255"})]
    );
    let done = scratch.glassbox(&["prove", "book.lisp", "--engine", "bdd"]);
    for line in [
        "refuted       BUMP-ADDS",
        "X = 240 (#xF0)",
        "(BUMP X) is 0\n",
        "is 256 (#x100)",
        "counterexample 3:",
        "1 refuted in",
    ] {
        assert!(done.stdout.contains(line), "{line} in {}", done.stdout);
    }
    assert!(done.status == 1 && !done.stdout.contains('\x1b') && done.stderr.is_empty());
}

#[test]
fn a_stuck_assignment_may_still_refute() {
    prove(
        "(def-gl-thm it :hyp (unsigned-byte-p 20 x) :concl (integerp (/ x)))",
        &[],
    )
    .expect("it", "refuted");
}

#[test]
fn a_faulty_theorem_does_not_stop_the_book_and_a_faulty_file_exits_2() {
    let done = prove(
        "(def-gl-thm undefined :hyp (bitp x) :concl (nonesuch x))
         (def-gl-thm arity :hyp (bitp x) :concl (natp x x))
         (def-gl-thm fine :hyp (bitp x) :concl (natp x))",
        &[],
    );
    assert!(done.expect("undefined", "error").contains("book.lisp:1:") && done.status == 1);
    done.expect("arity", "error");
    done.expect("fine", "proved");
    let broken = prove("(defun f (x) x)\n  (defun g (x) x))", &[]);
    assert!(
        broken.status == 2
            && broken.stderr.contains("book.lisp:2:18")
            && broken.stderr.contains("(defun g (x) x))"),
        "{}",
        broken.stderr
    );
    for flags in [
        &["--only", "nothing"][..],
        &["--timeout", "-1"],
        &["--engine", "magic"],
        &["missing.lisp"],
        &["--store", "book.lisp"],
    ] {
        assert_eq!(prove(FALSE, flags).status, 2, "{flags:?}");
    }
}

#[test]
fn limits_end_a_theorem_and_say_where_it_was() {
    let message =
        prove(ENDLESS, &["--only", "spins", "--timeout", "0.3"]).expect("spins", "exhausted");
    assert!(
        message.contains("time limit") && message.contains("in (CLIMB 0 0) at book.lisp:5:"),
        "{message}"
    );
    let message = prove(ENDLESS, &["--only", "sinks"]).expect("sinks", "exhausted");
    assert!(
        message.contains("depth") && message.contains("at book.lisp:2:"),
        "{message}"
    );
}

#[test]
#[cfg(target_os = "linux")]
fn memory_is_limited_and_given_back() {
    let only = ["--only", "swells", "--only", "after"];
    let by_flag = prove(ENDLESS, &[&only[..], &["--max-memory", "100M"]].concat());
    let by_event = prove(
        &format!(
            "(set-max-mem (* 100 (expt 2 20))) (hons-resize :addr-ht 10) (set-debugger-enable t) {ENDLESS}"
        ),
        &only,
    );
    for done in [by_flag, by_event] {
        assert!(done.expect("swells", "exhausted").contains("memory limit"));
        done.expect("after", "proved");
    }
}

#[test]
#[cfg(unix)]
fn an_interrupt_says_where_the_work_was_and_keeps_the_certificates() {
    let scratch = Scratch::new();
    scratch.write("book.lisp", ENDLESS);
    let mut command = scratch.command(GLASSBOX, &["prove", "book.lisp", "--json", "--trace"]);
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut trace = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(trace.any(|line| line.unwrap().contains("CLIMB")));
    assert!(
        scratch
            .command("sh", &["-c", "kill -INT $0", &child.id().to_string()])
            .status()
            .unwrap()
            .success()
    );
    let done = Finished::from(child.wait_with_output().unwrap());
    let message = done.expect("spins", "exhausted");
    assert!(
        done.status == 1 && message.contains("interrupted") && message.contains("CLIMB"),
        "{message}"
    );
    assert_eq!(scratch.check(&[&done.certificate("quick")]).status, 0);
}

#[test]
fn tracing_profiling_and_breaks_show_the_calls() {
    let book = "(defun scale (k x) (* k x))
                (defun inverse (x) (/ x))
                (def-gl-thm it :hyp (unsigned-byte-p 12 x) :concl (equal (cdr (cons (inverse x) (scale 3 x))) (- (ash x 2) x)))";
    let said = |events: &str, flags: &[&str]| {
        let done = prove(&format!("{events} {book} (hons-summary)"), flags);
        done.expect("it", "proved");
        done.stderr
    };
    assert!(said("", &["--trace"]).contains("1> (SCALE 3 <integer 0..4095>)"));
    assert!(
        said("(gl::trace-gl-interp :show-values t)", &[]).contains("<1 SCALE <integer 0..12285>")
    );
    assert!(said("(gl::trace-gl-interp :show-values nil)", &[]).contains("1> SCALE\n"));
    let on_apply = said("(gl::break-on-g-apply)", &[]);
    assert!(
        on_apply.contains("(UNARY-/ <integer 0..4095>) at book.lisp:2:")
            && on_apply.contains("in (INVERSE <integer 0..4095>) at book.lisp:3:"),
        "{on_apply}"
    );
    let profile = said("", &["--profile"]);
    let scale: Vec<u64> = profile
        .lines()
        .find(|line| line.ends_with("SCALE"))
        .unwrap()
        .split_whitespace()
        .flat_map(str::parse)
        .collect();
    assert!(
        scale[0] == 1 && scale[1] > 20 && scale[2] > 0 && profile.contains("symbolic objects"),
        "{profile}"
    );
}

#[test]
fn the_books_mode_picks_the_engine_unless_the_flag_does() {
    let theorem = "(def-gl-thm it :hyp (and (unsigned-byte-p 8 x) (unsigned-byte-p 8 y)) :concl (equal (- (+ x y) y) x))";
    let address =
        |mode: &str, flags: &[&str]| prove(&format!("{mode} {theorem}"), flags).certificate("it");
    let (bdd, sat) = (
        address("", &["--engine", "bdd"]),
        address("", &["--engine", "sat"]),
    );
    assert_ne!(bdd, sat);
    assert_eq!(
        [
            address("(gl-bdd-mode)", &[]),
            address("(gl-aig-mode)", &[]),
            address("(gl-aig-mode)", &["--engine", "bdd"])
        ],
        [&*bdd, &sat, &bdd]
    );
}

#[test]
fn eval_prints_a_line_for_each_term() {
    let scratch = Scratch::new();
    scratch.write("book.lisp", FALSE);
    let mut command = scratch.command(GLASSBOX, &["eval", "book.lisp"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(b"(bump 250) (nonesuch)\n(list :a #\\b \"c\" '|d| 2/4)")
        .unwrap();
    let done = Finished::from(child.wait_with_output().unwrap());
    assert_eq!(
        (done.status, &*done.stdout),
        (1, "10\n#<error>\n(:A #\\b \"c\" |d| 1/2)\n")
    );
}

#[test]
fn the_checker_says_which_packages_it_takes_on_trust() {
    let scratch = Scratch::new();
    let done = scratch.prove(
        "(def-gl-thm apart :hyp t :concl (not (equal 'gl::mine 'mine)))",
        &[],
    );
    let (address, line) = (
        done.certificate("apart"),
        r#""GL" is taken to be a DEFPKG that imports none of ("MINE")"#,
    );
    scratch
        .check(&[&address])
        .says(0, &[&format!("unlisted: {line}")]);
    scratch.glassbox(&["show", &address]).says(0, &[line]);
    assert_eq!(
        glassbox::verify(scratch.path(".glassbox"), address.parse().unwrap())
            .unwrap()
            .packages,
        [line]
    );
}

#[test]
fn a_certificate_that_needs_raised_limits_is_refused_without_them_and_is_not_garbage() {
    let book = "
        (defun down (n x) (if (zp n) x (down (- n 1) x)))
        (def-gl-thm deep :hyp (bitp x) :concl (equal (down 60000 x) x))
        (def-gl-thm wide :hyp (and (natp x) (< x (- (ash 1 3000000) (- (ash 1 3000000) 4)))) :concl (< x 4)
          :g-bindings (gl::auto-bindings (:nat x 2)))";
    let (scratch, raised) = (
        Scratch::new(),
        ["--max-depth", "300000", "--max-bits", "4M"],
    );
    let limited = scratch.prove(book, &[]);
    assert!(
        limited.expect("deep", "exhausted").contains("depth")
            && limited.row("wide")["verdict"] != "proved"
    );
    let done = scratch.prove(book, &raised);
    done.says(0, &[]);
    scratch
        .glassbox(&["store", "gc"])
        .says(0, &["removed 0 objects"]);
    for name in ["deep", "wide"] {
        scratch.check(&[&done.certificate(name)]).says(1, &[]);
        scratch
            .check(&[&raised[..], &[&done.certificate(name)]].concat())
            .says(0, &["proved"]);
    }
    scratch.replay(book, &raised).says(0, &[]);
    scratch
        .glassbox(&["replay", "book.lisp", "--max-depth", "5"])
        .says(2, &["--max-depth: 5 is not between"]);
}
