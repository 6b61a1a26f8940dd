//! How fast proofs are checked: as resolution evidence, and as text LRAT.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use glassbox_backends::sat::{
    Outcome, Solver, refute, refute_by_bdd, write_dimacs, write_text_lrat,
};
use glassbox_checker::clausal::{Kind, check_files, check_resolution};
use glassbox_kernel::{Budget, Graph, Lit};

/// That the parity of some bits depends on the order in which they are taken.
fn shuffled_parity(width: usize) -> (Graph, [Lit; 1]) {
    let mut graph = Graph::default();
    let mut bits: Vec<Lit> = (0..width).map(|_| graph.input()).collect();
    let parities = [1, 2].map(|seed| {
        fastrand::Rng::with_seed(seed).shuffle(&mut bits);
        bits.iter()
            .fold(Lit::FALSE, |sum, &bit| graph.xor(sum, bit))
    });
    let differ = graph.xor(parities[0], parities[1]);
    (graph, [differ])
}

fn check(criterion: &mut Criterion) {
    let ((graph, literals), budget) = (shuffled_parity(28), Budget::default());
    let by_sat = refute(&graph, &literals, &Solver::default(), None, &budget);
    for (name, outcome) in [
        ("sat", by_sat),
        ("bdd", refute_by_bdd(&graph, &literals, &[], &budget)),
    ] {
        let Ok(Outcome::Proof(proof)) = outcome else {
            panic!("parity does not depend on the order")
        };
        let (mut dimacs, mut lrat) = (Vec::new(), Vec::new());
        write_dimacs(&graph, &literals, &mut dimacs).unwrap();
        write_text_lrat(&graph, &literals, &proof, &mut lrat).unwrap();
        let mut group = criterion.benchmark_group(format!("lrat/{name}"));
        group
            .sample_size(20)
            .throughput(Throughput::Bytes(proof.len() as u64));
        group.bench_function("evidence", |b| {
            b.iter(|| check_resolution(&graph, &literals, &proof, &budget).unwrap())
        });
        group.throughput(Throughput::Bytes(lrat.len() as u64));
        group.bench_function("text", |b| {
            b.iter(|| check_files(Kind::Lrat, &mut &dimacs[..], &mut &lrat[..], &budget).unwrap())
        });
    }
}

criterion_group!(benches, check);
criterion_main!(benches);
