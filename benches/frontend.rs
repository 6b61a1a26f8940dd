//! Reading a book and elaborating a theorem that reaches all its definitions. The time should grow linearly.

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use glassbox_frontend::{Book, LoadOptions};
use glassbox_kernel::{Budget, on_deep_stack};

/// A chain of functions that use a macro, `b*` and a constant, and a theorem about the last.
fn book(definitions: u64) -> String {
    let start =
        "(defconst *mask* 255) (defmacro low (x) `(logand ,x *mask*)) (defun step0 (x) x)\n";
    let step = |n: u64| {
        format!(
            "(defun step{n} (x) (b* ((y (low (+ x {n}))) ((when (< y 3)) y)) (step{} y)))\n",
            n - 1
        )
    };
    let steps: String = (1..=definitions).map(step).collect();
    format!(
        "{start}{steps}(def-gl-thm bounded :hyp (unsigned-byte-p 8 x) :concl (natp (step{definitions} x)))"
    )
}

fn elaborate(text: &str) -> usize {
    let budget = Budget::default();
    let mut book = Book::from_source(
        "chain.lisp",
        text.as_bytes(),
        &LoadOptions::default(),
        &budget,
    )
    .expect("it is Lisp");
    book.elaborate(0, &budget)
        .expect("it is well formed")
        .statement
        .cliques()
        .len()
}

fn books(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("definitions");
    group.sample_size(10);
    for definitions in [1, 1_000, 10_000] {
        group.throughput(Throughput::Elements(definitions));
        group.bench_with_input(
            BenchmarkId::from_parameter(definitions),
            &book(definitions),
            |bencher, text| {
                bencher.iter(|| on_deep_stack(|| elaborate(text)));
            },
        );
    }
    group.finish();
}

criterion_group!(benches, books);
criterion_main!(benches);
