//! Encodings, syntax errors, limits and fuzzing.

mod common;
use common::{assert_says, conclusions, elaborate, read, theorem};
use glassbox_frontend::Book;
use glassbox_kernel::{Budget, Halt, on_deep_stack};
use std::time::Duration;

#[test]
fn a_book_reads_the_same_however_it_was_saved() {
    let text = "; café\n(defun f (x)\n  (list x 'é))\n(defthm a (len (f (length \"é\"))))\n(defthm b\n (oops))\n";
    let wide = |text: &str, unit: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    let marked = format!("\u{FEFF}{text}");
    for bytes in [
        text.into(),
        marked.clone().into(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(text, u16::to_le_bytes),
        marked
            .chars()
            .flat_map(|character| u32::from(character).to_be_bytes())
            .collect(),
        text.chars().map(|character| character as u8).collect(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace(' ', "\t")
            .replace("(defthm", "\x0C(defthm")
            .into(),
        text.to_uppercase().trim_end().into(),
        format!("{text}\x1A").into(),
    ] {
        let values = conclusions(read(bytes));
        assert_eq!(values[0], "2");
        assert_says(&values[1], &["book.lisp:6:2: the function OOPS"]);
    }
}

#[test]
fn each_byte_of_a_string_is_a_character() {
    assert_eq!(conclusions(read("(defthm a (length \"é\r\n\"))\n")), ["4"]);
    assert_eq!(
        conclusions(read(
            b"(defthm a (list (length \"\xE9\") (char-code #\\\xE9)))"
        )),
        ["(1 233)"]
    );
}

#[test]
fn a_syntax_error_has_a_place_and_a_cause() {
    for (text, column, cause) in [
        ("(a (b)", 1, "never closed"),
        ("(a))", 4, "closes nothing"),
        ("(é \"b)", 4, "string is never closed"),
        ("#| #| |#", 1, "comment is never closed"),
        ("(a |b)", 4, "a | is never closed"),
        ("(a . b c)", 8, "a dot must"),
        ("(. b)", 2, "a dot must"),
        ("(a .)", 5, "a dot must"),
        ("(a ,b)", 4, "inside a backquote"),
        ("(a `,@b)", 4, ",@ must"),
        ("(a ')", 4, "a form must follow '"),
        ("(a 1.5)", 4, "no floating-point"),
        ("(a 1/0)", 4, "denominator 0"),
        ("(a #xG)", 4, "not a number in base 16"),
        ("(a #99r1)", 4, "from 2 to 36"),
        ("(a #c(1))", 4, "two rational numbers"),
        ("(a #\\Nul)", 4, "named characters"),
        ("(a #\\é)", 4, "one byte"),
        ("(a #(1))", 4, "#( has no meaning"),
        ("(a #.(f))", 4, "name of a constant"),
        ("(a #+(xor) b)", 4, "not a test of features"),
        ("(a b:::c)", 4, "colons"),
        ("(a gk::b)", 4, "the package GK is not defined"),
        ("(a \x01)", 4, "control character"),
        ("stray", 1, "an event was expected"),
    ] {
        let fault = read(format!("\n{text}"))
            .err()
            .unwrap_or_else(|| panic!("{text} was read"));
        assert_says(fault, &[&format!("book.lisp:2:{column}:"), cause]);
    }
    assert_says(read(b"\xFF\xFE\x00\xD8(\x00").err().unwrap(), &["UTF-16"]);
}

#[test]
fn past_a_limit_comes_a_refusal() {
    let forever = "(defmacro forever (x) `(forever ,x))";
    let doubling =
        "(defmacro twice (n) (if (zp n) '(progn) `(progn (twice ,(1- n)) (twice ,(1- n)))))";
    for (text, halt) in [
        ("(".repeat(2_000_000), Halt::Depth),
        ("'".repeat(2_000_000), Halt::Depth),
        (format!("(a {})", "9".repeat(2_000_000)), Halt::Size),
        ("(a #f1e999999999999)".into(), Halt::Size),
        (format!("(a {}(b {}c))", "`".repeat(60), ",".repeat(60)), Halt::Depth),
        (format!("{forever} (forever 1)"), Halt::Depth),
        (format!("{forever} (defthm a (forever 1))"), Halt::Depth),
        ("(defmacro grow (x) `(+ 1 (grow ,x))) (defthm a (grow 1))".into(), Halt::Depth),
        (format!("{doubling} (twice 60)"), Halt::Size),
        ("(defmacro wide (n x) (if (zp n) x `(wide ,(1- n) (cons ,x ,x)))) (defthm a (wide 60 1))".into(), Halt::Size),
        ("(defconst *c* (expt 3 (expt 2 40))) (defthm a *c*)".into(), Halt::Size),
        ("(def-gl-thm a :concl x :g-bindings `((x ,(g-int 0 1 (expt 2 40)))))".into(), Halt::Size),
        ("(def-gl-thm a :concl x :g-bindings (gl::auto-bindings (:nat x 1099511627776)))".into(), Halt::Size),
        ("(defun dag (n x) (if (zp n) x (dag (1- n) (cons x x)))) (def-gl-thm a :concl x :g-bindings `((x ,(dag 60 1))))".into(), Halt::Size),
    ] {
        let fault = theorem(&text).unwrap_err();
        assert_eq!(fault.halt, Some(halt), "{fault}");
        assert!(fault.position.is_some() && fault.to_string().len() < 2000, "{fault}");
    }
}

#[test]
fn a_computation_that_never_ends_meets_the_budget() {
    let budget = Budget::default().part(Some(Duration::from_millis(50)), None);
    let text = b"(defun spin (x) (spin x)) (make-event (spin 1))";
    let result =
        on_deep_stack(|| Book::from_source("book.lisp", text, &common::options(), &budget).err())
            .unwrap();
    assert_eq!(result.unwrap().halt, Some(Halt::Time));
}

#[test]
fn large_books_are_below_the_limits() {
    let chain = |link: &dyn Fn(usize) -> String| (1..=10_000).map(link).collect::<String>();
    let functions = chain(&|n| format!("(defun f{n} () (1+ (f{})))", n - 1));
    let constants = chain(&|n| format!("(defconst *c{n}* (1+ *c{}*))", n - 1));
    for book in [
        format!("(defun f0 () 0) {functions} (defthm a (f10000))"),
        format!("(defconst *c0* 0) {constants} (defthm a *c10000*)"),
        format!(
            "(defthm a (b* ((x 0) {}) x))",
            chain(&|_| "(x (1+ x))".into())
        ),
        format!("(defthm a (+ {}))", chain(&|_| "1 ".into())),
        format!(
            "(defthm a (case 10000 {}))",
            chain(&|n| format!("({n} {n})"))
        ),
        format!("(defthm a {}2{})", "(1+ ".repeat(9998), ")".repeat(9998)),
    ] {
        assert_eq!(conclusions(read(book)), ["10000"]);
    }
}

/// Whatever the text, reading and elaborating it ends, and every diagnostic prints.
fn survive(text: &[u8]) -> bool {
    let budget = Budget::default().part(Some(Duration::from_secs(1)), None);
    let book = Book::from_source("book.lisp", text, &common::options(), &budget);
    let Ok(mut book) = book.map_err(|fault| assert!(!fault.to_string().is_empty())) else {
        return false;
    };
    let faults = (0..book.theorems().len())
        .filter_map(|index| book.elaborate(index, &budget).err())
        .collect::<Vec<_>>();
    faults
        .iter()
        .chain(book.warnings())
        .for_each(|fault| assert!(fault.position.is_some(), "{fault}"));
    true
}

#[test]
fn random_text_never_panics_the_reader() {
    let pieces: Vec<_> = "( ( ) ) ) ' ` , ,@ . \" \\ | # #| |# #\\ #+ #- #. #! #c #x #u #f #3r #{\"\"\" : :: ; 0 7 / - e a gl é \0 \r \n \t"
        .split(' ')
        .chain([" "; 6])
        .collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = || {
        (0..random.usize(..12))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect::<String>()
    };
    let read = on_deep_stack(|| {
        (0..20_000)
            .filter(|_| survive(format!("(defthm a '({}))", text()).as_bytes()))
            .count()
    });
    assert!((1000..19_000).contains(&read.unwrap()));
}

#[test]
fn damaged_events_never_panic() {
    let definitions = include_str!("language/definitions.lisp");
    let terms = include_str!("language/terms.tsv")
        .lines()
        .filter_map(|line| line.split('\t').next());
    let theorems = terms.enumerate().map(|(index, term)| {
        format!("(def-gl-param-thm t{index} :concl {term} :param-hyp p :cov-bindings `((x ,(g-int 0 1 2))) :param-bindings '((((p 1)) ((x (:g-ite (1 . 2) . 3))))))")
    });
    let book = format!("{definitions}{}", theorems.collect::<String>())
        .replace('(', " ( ")
        .replace(')', " ) ");
    let book = book
        .replace("' (", "'(")
        .replace("` (", "`(")
        .replace(", (", ",(")
        .replace("@ (", "@(")
        .replace("#c (", "#c(");
    let book = book.replace("#\\ (", "#\\(");
    let (words, mut random): (Vec<_>, _) = (book.split(' ').collect(), fastrand::Rng::with_seed(2));
    assert!(
        elaborate(&mut read(&book).unwrap())
            .iter()
            .filter(|theorem| theorem.is_ok())
            .count()
            > 50
    );
    let plain: Vec<_> = (0..words.len())
        .filter(|&at| {
            !words[at].is_empty()
                && !words[at].contains(['(', ')', '"', '|', ',', '`', '\'', '.', '#', ';', '\n'])
        })
        .collect();
    let mut damaged = || {
        let mut copy = words.clone();
        for _ in 0..30 {
            let other = words[plain[random.usize(..plain.len())]];
            copy[plain[random.usize(..plain.len())]] =
                ["", "nil", "(a . b)", "(())", other, other][random.usize(..6)];
        }
        copy.join(" ")
    };
    assert!(
        on_deep_stack(|| (0..100).filter(|_| survive(damaged().as_bytes())).count()).unwrap() > 10
    );
}
