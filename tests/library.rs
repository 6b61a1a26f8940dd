//! The library's interface, and custom counterparts.

use glassbox::counterpart::{Bit, Call, Counterpart, Justification};
use glassbox::{Book, Engine, Prover, Report, Verdict};

const BOOK: &str = "
    (defun double (x) (+ x x))
    (def-gl-thm double-is-shift :hyp (signed-byte-p 9 x) :concl (equal (double x) (ash x 1)))
    (def-gl-thm product-is-even :hyp (and (unsigned-byte-p 4 x) (unsigned-byte-p 4 y)) :concl (evenp (double (* x y))))
    (def-gl-thm double-is-small :hyp (unsigned-byte-p 4 x) :concl (< (double x) 16))
    (def-gl-thm wide-double :hyp (unsigned-byte-p 12 x) :concl (evenp (double x)))";

struct Custom(&'static str, fn(&mut Call) -> Option<Justification>);

impl Counterpart for Custom {
    fn name(&self) -> &str {
        "my-counterpart"
    }

    fn function(&self) -> &str {
        self.0
    }

    fn lemmas(&self) -> Vec<String> {
        vec!["double-is-shift".into()]
    }

    fn justify(&self, call: &mut Call) -> Option<Justification> {
        self.1(call)
    }
}

fn prove_with(counterpart: Custom, name: &str) -> Report {
    let store = tempfile::tempdir().unwrap();
    Prover::new(store.path())
        .counterpart(counterpart)
        .prove(&Book::from_source("book.lisp", BOOK).unwrap(), name)
        .unwrap()
}

fn shifted(call: &mut Call) -> Option<Justification> {
    Some(Justification::Circuit(
        [vec![Bit::FALSE], call.integer(0)?].concat(),
    ))
}

fn added(call: &mut Call) -> Option<Justification> {
    let (bits, mut carry) = (call.integer(0)?, Bit::FALSE);
    let sum = bits.iter().chain(bits.last()).map(|&bit| {
        let (sum, next) = call.full_adder(bit, bit, carry);
        carry = next;
        sum
    });
    Some(Justification::Circuit(sum.collect()))
}

#[test]
fn a_right_counterpart_of_each_kind_gets_a_proof() {
    let counterparts = [
        Custom("binary-+", |_| Some(Justification::Basis)),
        Custom("double", |_| Some(Justification::Definition)),
        Custom("binary-*", |call| {
            (call.integer(1)?.len() == 5)
                .then(|| Justification::Law("multiply-by-halves".into(), vec![2]))
        }),
        Custom("DOUBLE", |_| {
            Some(Justification::Lemma("double-is-shift".into()))
        }),
        Custom("double", shifted),
        Custom("double", added),
        Custom("double", |_| None),
    ];
    for counterpart in counterparts {
        let report = prove_with(counterpart, "product-is-even");
        assert_eq!(report.verdict, Verdict::Proved, "{report:?}");
    }
}

#[test]
fn a_wrong_counterpart_gets_no_proof_and_is_named() {
    let zero: fn(&mut Call) -> _ = |_| Some(Justification::Circuit(vec![Bit::FALSE]));
    let cases = [
        (Custom("double", zero), "product-is-even"),
        (
            Custom("binary-*", |_| Some(Justification::Basis)),
            "product-is-even",
        ),
        (
            Custom("binary-*", |_| {
                Some(Justification::Law("multiply-by-bit".into(), vec![]))
            }),
            "product-is-even",
        ),
        (
            Custom("binary-*", |_| {
                Some(Justification::Law("no-such-law".into(), vec![]))
            }),
            "product-is-even",
        ),
        (
            Custom("double", |_| {
                Some(Justification::Lemma("double-is-shift".into()))
            }),
            "wide-double",
        ),
        (
            Custom("double", |_| Some(Justification::Circuit(vec![]))),
            "wide-double",
        ),
    ];
    for (counterpart, name) in cases {
        let report = prove_with(counterpart, name);
        assert!(
            report.verdict == Verdict::Indeterminate && report.message.contains("my-counterpart"),
            "{report:?}"
        );
    }
    assert_eq!(
        prove_with(Custom("double", zero), "double-is-small").verdict,
        Verdict::Refuted
    );
}

#[test]
fn a_book_is_reported_in_order_and_its_certificates_verify() {
    let (book, store) = (
        Book::from_source("book.lisp", BOOK).unwrap(),
        tempfile::tempdir().unwrap(),
    );
    let prover = Prover::new(store.path()).engine(Engine::Sat).jobs(3);
    let reports = prover.prove_all(&book);
    assert!(
        reports
            .iter()
            .map(|report| &report.name)
            .eq(book.theorems())
    );
    assert_eq!(
        reports
            .iter()
            .map(|report| report.verdict)
            .collect::<Vec<_>>(),
        [
            Verdict::Proved,
            Verdict::Proved,
            Verdict::Refuted,
            Verdict::Proved
        ]
    );
    let address = reports[0].certificate.unwrap();
    let verified = glassbox::verify(store.path(), address.to_string().parse().unwrap()).unwrap();
    assert_eq!(
        verified.statement,
        "(IMPLIES (SIGNED-BYTE-P 9 X) (EQUAL (DOUBLE X) (ASH X 1)))"
    );
    assert!(prover.prove(&book, "Double-Is-Shift").unwrap().cached);
    assert!(
        prover
            .prove(&book, "double-is-shaft")
            .unwrap_err()
            .to_string()
            .contains("did you mean DOUBLE-IS-SHIFT?")
    );
    assert!(
        glassbox::verify(store.path(), "0".repeat(64).parse().unwrap())
            .unwrap_err()
            .to_string()
            .contains("missing")
    );
    assert!(
        Book::from_source("broken.lisp", "(defun f (x)")
            .unwrap_err()
            .to_string()
            .contains("broken.lisp:1:1")
    );
}
