//! On small goals a BDD wins every search, so here algebra runs alone.

use super::*;
use crate::direct::{direct_search, search_without_algebra};
use crate::problem::{Engine, Options};
use glassbox_checker::evidence::Referee;
use glassbox_kernel::{Budget, Graph};

/// A sum whose carries ripple, or each come straight from the columns below.
fn add(graph: &mut Graph, x: &[Lit], y: &[Lit], looks_ahead: bool) -> Vec<Lit> {
    let mut sums = Vec::new();
    let mut carry = Lit::FALSE;
    for at in 0..x.len() {
        sums.push(graph.xor3(x[at], y[at], carry));
        if !looks_ahead {
            carry = graph.majority(x[at], y[at], carry);
            continue;
        }
        carry = Lit::FALSE;
        let mut passes = Lit::TRUE;
        for below in (0..=at).rev() {
            let makes = graph.and(x[below], y[below]);
            let arrives = graph.and(makes, passes);
            carry = graph.or(carry, arrives);
            let differs = graph.xor(x[below], y[below]);
            passes = graph.and(passes, differs);
        }
    }
    sums
}

/// That a sum of rows depends on their order. Bits may be constant or repeated, and every other goal has a flaw.
fn reordered_sum(random: &mut Rng) -> Task {
    let mut graph = Graph::default();
    let mut bits = vec![Lit::FALSE];
    bits.extend((0..random.usize(3..40)).map(|_| graph.input()));
    let width = random.usize(4..12);
    let mut rows = vec![Vec::new(); random.usize(2..5)];
    for row in &mut rows {
        for _ in 0..width {
            let [a, b] = [(); 2].map(|()| bits[random.usize(..bits.len())] ^ (random.u8(..8) == 0));
            row.push(if random.bool() { a } else { graph.and(a, b) });
        }
    }

    let mut totals = [(); 2].map(|()| vec![Lit::FALSE; width]);
    for total in &mut totals {
        for row in &rows {
            *total = add(&mut graph, total, row, random.bool());
        }
        random.shuffle(&mut rows);
        if random.bool() {
            rows[0][random.usize(..width)] = bits[random.usize(..bits.len())];
        }
    }
    let mut violation = Lit::FALSE;
    for (&x, &y) in totals[0].iter().zip(&totals[1]) {
        let differs = graph.xor(x, y);
        violation = graph.or(violation, differs);
    }
    Task::new(Goal::new(&graph, &[Lit::TRUE, violation]), &graph, &[])
}

#[test]
fn what_algebra_finds_is_right() {
    let options = Options {
        engine: Engine::Auto,
        solver: Default::default(),
        resolution_only: false,
        threads: 1,
        counterexamples: 1,
    };
    let context = Context {
        options: &options,
        referee: &Referee::new(1),
        budget: &Budget::default(),
    };
    let mut random = Rng::with_seed(1);
    let (mut proofs, mut witnesses) = (0, 0);
    for _ in 0..400 {
        let task = reordered_sum(&mut random);
        let mut algebra = Algebra::new(&task, search_without_algebra, direct_search);
        match algebra.advance(&task, context, &mut 100_000) {
            Ok(Some(Found::Evidence(evidence))) => {
                assert_eq!(
                    Referee::new(1).check(&task.goal, &evidence, context.budget),
                    Ok(())
                );
                proofs += 1;
            }
            Ok(Some(Found::Witness(witness))) => {
                assert!(confirmed(&task, &witness).is_some());
                witnesses += 1;
            }
            Ok(None) => {}
            Err(error) => assert_eq!(error, STUMPED),
        }
    }
    assert!(proofs > 50 && witnesses > 50, "{proofs} {witnesses}");
}
