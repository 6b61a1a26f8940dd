//! Certificates that an earlier version accepted, which every later one must accept, as the same statements.

use glassbox_certs::{Codec, Evidence, Lemma, Reader, Store};
use glassbox_checker::print::{one_line, statement_form};
use glassbox_checker::{Checker, Verified, evidence::Referee};
use glassbox_kernel::{Advice, Budget, Fact, Operand, Relation, Rule, Shape, law_names};
use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

/// Verifies what each listing names. A pack cannot go without its listing, nor a listing without its pack.
fn verified() -> Vec<(Arc<Verified>, Evidence)> {
    let (folder, budget) = (
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden"),
        Budget::default(),
    );
    let files = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let files = files.filter(|path| {
        path.extension()
            .is_some_and(|it| it == "pack" || it == "txt")
    });
    let (referee, mut all) = (Referee::new(1), Vec::new());
    for pack in BTreeSet::from_iter(files.map(|path| path.with_extension("pack"))) {
        let [store, own] = [(); 2].map(|()| Store::open(&pack, &budget).unwrap());
        let mut checker = Checker::new(own, &referee);
        for line in std::fs::read_to_string(pack.with_extension("txt"))
            .unwrap()
            .lines()
        {
            let address = line.split(' ').nth(1).unwrap().parse().unwrap();
            let verified = checker
                .verify(address, &budget)
                .unwrap_or_else(|refusal| panic!("{line}\n{refusal}"));
            let verdict = if verified.assumptions().is_empty() {
                "proved"
            } else {
                "conditional"
            };
            let statement = one_line(&statement_form(verified.statement()), usize::MAX);
            assert_eq!(format!("{verdict} {address} {statement}"), line);
            all.push((
                verified.clone(),
                store.get(verified.certificate().evidence, &budget).unwrap(),
            ));
        }
    }
    all
}

/// Defines a function that names the kind of an item, and the list of those names. A new kind fails
/// `no_kind_is_left_out` until it is listed here, and then fails until a golden certificate has it.
macro_rules! kinds {
    ($function:ident, $list:ident, $type:ty, $($pattern:pat),*) => {
        const $list: &[&str] = &[$(stringify!($pattern)),*];
        fn $function(item: &$type) -> &'static str {
            #[allow(unreachable_patterns)]
            match item { $($pattern => stringify!($pattern),)* _ => panic!("a kind is not listed") }
        }
    };
}

kinds! { advice_kind, ADVICE, Advice,
    Advice::Plain, Advice::GiveUp, Advice::Only(_), Advice::Reuse, Advice::Split(_), Advice::Defer,
    Advice::Rewrite(..), Advice::ReplaceArgument(..), Advice::ReplaceResult(_),
    Advice::Begin { .. }, Advice::DeferBy(..), Advice::ReplaceByEqual(..), Advice::State(_)
}
kinds! { rule_kind, RULES, Rule, Rule::Law(_), Rule::Lemma(_), Rule::Itself }
kinds! { fact_kind, FACTS, Fact, Fact::Instance(..), Fact::Again(_), Fact::Arithmetic(_) }
kinds! { relation_kind, RELATIONS, Relation, Relation::Less, Relation::NotLess, Relation::Equal }
kinds! { operand_kind, OPERANDS, Operand, Operand::Integer(_), Operand::Object(_) }
kinds! { lemma_kind, LEMMAS, Lemma, Lemma::Certified(_), Lemma::Assumed(..) }
kinds! { shape_kind, SHAPES, Shape,
    Shape::Constant(_), Shape::Boolean, Shape::Integers(_), Shape::Cons(_), Shape::Either(_), Shape::Anything
}
kinds! { evidence_kind, EVIDENCE, Evidence,
    Evidence::Resolution(_), Evidence::Bdd { .. }, Evidence::Table { .. }, Evidence::Split { .. },
    Evidence::Merge { .. }, Evidence::Cut { .. }, Evidence::Algebra { .. }, Evidence::Redraw { .. }
}

/// The kinds and the law that a piece of advice uses.
fn parts_of(advice: &Advice) -> Vec<&'static str> {
    let mut parts = Vec::new();
    if let Advice::State(fact) = advice {
        parts.push(fact_kind(fact));
    }
    match advice {
        Advice::Rewrite(rule, operands)
        | Advice::DeferBy(rule, operands)
        | Advice::State(Fact::Instance(rule, operands)) => {
            parts.push(rule_kind(rule));
            parts.extend(operands.iter().map(operand_kind));
            if let Rule::Law(law) = rule {
                parts.extend(law_names().nth(*law as usize));
            }
        }
        Advice::State(Fact::Arithmetic(premises)) => {
            parts.extend(premises.iter().map(|it| relation_kind(&it.relation)))
        }
        _ => {}
    }
    parts
}

#[test]
fn no_kind_is_left_out() {
    fn tags<T: Codec>() -> usize {
        let is_known = |tag: &u8| {
            !Reader::new(&[*tag])
                .get::<T>()
                .is_err_and(|fault| matches!(fault, glassbox_certs::Malformed::Tag(..)))
        };
        (0..=u8::MAX).filter(is_known).count()
    }
    let found = [
        tags::<Advice>(),
        tags::<Rule>(),
        tags::<Fact>(),
        tags::<Relation>(),
        tags::<Operand>(),
        tags::<Lemma>(),
        tags::<Shape>(),
        tags::<Evidence>(),
    ];
    assert_eq!(
        found,
        [
            ADVICE, RULES, FACTS, RELATIONS, OPERANDS, LEMMAS, SHAPES, EVIDENCE
        ]
        .map(<[_]>::len)
    );
}

#[test]
fn golden_certificates_are_accepted_and_use_every_kind_and_law() {
    let mut used = BTreeSet::new();
    for (verified, evidence) in verified() {
        let certificate = verified.certificate();
        used.insert(evidence_kind(&evidence));
        used.extend(certificate.lemmas.iter().map(lemma_kind));
        let mut shapes = Vec::from_iter(certificate.coverage.steps.iter().map(|(_, shape)| shape));
        while let Some(shape) = shapes.pop() {
            used.insert(shape_kind(shape));
            if let Shape::Cons(parts) | Shape::Either(parts) = shape {
                shapes.extend(parts.iter());
            }
        }
        for (plain, advice) in &certificate.advice {
            used.insert(advice_kind(advice));
            used.extend((*plain > 0).then(|| advice_kind(&Advice::Plain)));
            used.extend(parts_of(advice));
        }
    }
    let wanted = [
        ADVICE, RULES, FACTS, RELATIONS, OPERANDS, LEMMAS, SHAPES, EVIDENCE,
    ]
    .concat()
    .into_iter()
    .chain(law_names());
    assert_eq!(
        Vec::from_iter(wanted.filter(|kind| !used.contains(kind))),
        [""; 0],
        "no golden certificate has these"
    );
}
