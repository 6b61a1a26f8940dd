//! BDD operations, as the check of BDD evidence makes them: on an adder, which is linear, and a multiplier, which is not.

use criterion::{Criterion, criterion_group, criterion_main};
use glassbox_certs::Evidence;
use glassbox_checker::evidence::{Goal, Referee};
use glassbox_kernel::{Budget, Graph, Lit};

#[path = "../backends/tests/circuits/mod.rs"]
mod circuits;

fn regrouped_sum(width: usize) -> Goal {
    let (graph, violation) = circuits::regrouped_sum(width);
    Goal::new(&graph, &[violation])
}

fn commuted_product(width: usize) -> Goal {
    let (graph, literals): (Graph, Vec<Lit>) = circuits::commuted_product(width);
    Goal::new(&graph, &literals)
}

fn bdd(criterion: &mut Criterion) {
    for (name, goal, words) in [
        ("sum of three 256-bit words", regrouped_sum(256), 3),
        ("10-bit product", commuted_product(10), 2),
    ] {
        let width = goal.graph.inputs() as u32 / words;
        let order = (0..width)
            .flat_map(|bit| (0..words).map(move |word| word * width + bit))
            .collect();
        let evidence = Evidence::Bdd {
            order,
            care: Vec::new(),
        };
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| {
                Referee::new(1)
                    .check(&goal, &evidence, &Budget::default())
                    .expect("the goal is true")
            });
        });
    }
}

criterion_group!(benches, bdd);
criterion_main!(benches);
