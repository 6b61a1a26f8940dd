//! Small certificates that ask for much time, memory or stack.

use crate::forge::{Forge, ample, either, integers};
use crate::samples::law;
use glassbox_certs::Evidence;
use glassbox_checker::Refusal;
use glassbox_kernel::{Budget, Halt, Shape};
use std::time::Duration;

fn halt(forge: &mut Forge, claim: crate::forge::Claim, budget: &Budget) -> Halt {
    let certificate = forge.certify(&claim.by(Evidence::Table { order: Vec::new() }));
    match forge.check(certificate, budget).map(|_| ()) {
        Err(Refusal::Halted(halt)) => halt,
        other => panic!("{other:?}"),
    }
}

#[test]
fn endless_work_stops_at_the_time_limit() {
    let mut forge = Forge::new();
    forge.define("(spin (x) (spin x))");
    forge.define("(f0 (x) x)");
    (1..64).for_each(|n| _ = forge.define(&format!("(f{n} (x) (f{0} (f{0} x)))", n - 1)));
    let (running, executing) = (
        forge.claim("", "t", "(spin 0)"),
        forge.claim("x", "t", "(f63 x)"),
    );
    let covering = forge.claim("x", "(f63 x)", "t").shaped(&[Shape::Boolean]);
    for claim in [running, executing, covering] {
        assert_eq!(
            halt(
                &mut forge,
                claim,
                &ample().part(Some(Duration::from_millis(50)), None)
            ),
            Halt::Time
        );
    }
}

#[test]
fn endless_recursion_stops_at_the_depth_limit() {
    let mut forge = Forge::new();
    forge.define("(sink (x) (cons x (sink x)))");
    forge.define("(grow (x) (if (consp x) (grow (cons x x)) (grow (cons x x))))");
    let mut covering = forge.claim("x", "(grow x)", "t").shaped(&[Shape::Boolean]);
    covering.coverage.fuel = u32::MAX;
    let mut rewriting = forge.claim("x y", "t", "(equal x y)");
    rewriting.advice = vec![(0, law("equal-commutes", &[])); 100_000];
    let mut splitting = rewriting.clone();
    splitting.advice = vec![(0, glassbox_kernel::Advice::Split(true.into())); 100_001];
    for claim in [
        forge.claim("x", "t", "(sink x)"),
        covering,
        rewriting,
        splitting,
    ] {
        assert_eq!(halt(&mut forge, claim, &ample()), Halt::Depth);
    }
}

#[test]
fn huge_numbers_stop_at_the_size_limit() {
    let mut forge = Forge::new();
    for conclusion in [
        "(ash 1 10000000000)",
        "(expt 2 10000000000)",
        "(expt 2/3 10000000000)",
        "(ash x 10000000000)",
    ] {
        let claim = forge
            .claim("x", "(below 2 x)", conclusion)
            .shaped(&[integers(0, 1)]);
        assert_eq!(
            halt(&mut forge, claim, &ample()),
            Halt::Size,
            "{conclusion}"
        );
    }
}

#[test]
fn a_chain_of_citations_is_limited() {
    let mut forge = Forge::new();
    let mut claim = forge
        .claim("", "t", "t")
        .by(Evidence::Table { order: Vec::new() });
    for _ in 0..1000 {
        // Twice each, so that a checker with no memory would never end.
        claim.lemmas = vec![forge.cite(&claim); 2];
    }
    forge.accepts(&claim);
    claim.lemmas = vec![forge.cite(&claim)];
    assert_eq!(halt(&mut forge, claim, &ample()), Halt::Depth);
}

#[test]
fn shapes_and_evidence_nest_to_their_limit() {
    let nested = |depth| {
        let mut forge = Forge::new();
        let shape = (0..depth).fold(Shape::Anything, |rest, _| either(Shape::Anything, rest));
        let table = Evidence::Table { order: Vec::new() };
        let cuts = (0..depth).fold(table.clone(), |rest, _| Evidence::Cut {
            nodes: Vec::new(),
            rest: rest.into(),
        });
        let mut shaped = forge.claim("x", "t", "t").by(table);
        shaped.coverage.steps = vec![(0, shape), (0, Shape::Anything)];
        [shaped, forge.claim("", "t", "t").by(cuts)]
            .map(|claim| forge.verify(&claim).err().map(|it| it.to_string()))
    };
    let [within, beyond] = glassbox_kernel::on_deep_stack(|| [10_000, 10_001].map(nested)).unwrap();
    assert_eq!(within, [None, None]);
    assert!(
        beyond.iter().all(|it| it
            .as_ref()
            .unwrap()
            .ends_with("it nests more than 10000 deep")),
        "{beyond:?}"
    );
}

#[test]
fn a_cancelled_check_proves_nothing() {
    let (mut forge, budget) = (Forge::new(), ample());
    budget.cancel();
    let claim = forge.claim("", "t", "t");
    assert_eq!(halt(&mut forge, claim, &budget), Halt::Cancelled);
}

/// Each of these steps takes megabytes, and there are fewer than 128 of them.
#[test]
#[cfg(target_os = "linux")]
fn a_few_large_steps_stop_at_the_memory_limit() {
    let mut forge = Forge::new();
    let shifts = (0..30).fold("nil".into(), |rest, less| {
        format!("(cons (ash x {}) {rest})", 2_000_000 - less)
    });
    let claim = forge
        .claim("x", "(below 2 x)", &shifts)
        .shaped(&[integers(0, 1)]);
    assert_eq!(
        halt(&mut forge, claim, &ample().part(None, Some(1 << 20))),
        Halt::Memory
    );
}
