//! Symbolic execution with the live advisor beside the checker's replay of it, and concrete evaluation.

use criterion::{Criterion, criterion_group, criterion_main};
use glassbox_frontend::{Book, LoadOptions};
use glassbox_kernel::{Budget, Interpreter, Replay, evaluate, on_deep_stack};
use glassbox_symbolic::{Effort, Guide, Steering, plan_coverage};

const BOOK: &str = "
    (def-gl-thm multiply-64 :hyp (and (signed-byte-p 64 a) (signed-byte-p 64 b)) :concl (integerp (* a b)))
    (def-gl-thm divide-64 :hyp (and (signed-byte-p 64 a) (signed-byte-p 64 b)) :concl (integerp (floor a b)))
    (defun keep-odd (xs)
      (cond ((atom xs) nil) ((oddp (car xs)) (cons (car xs) (keep-odd (cdr xs)))) (t (keep-odd (cdr xs)))))
    (defun nibbles (n word) (if (zp n) nil (cons (logand word 15) (nibbles (1- n) (ash word -4)))))
    (def-gl-thm filter-32 :hyp (unsigned-byte-p 128 w) :concl (<= (len (keep-odd (nibbles 32 w))) 32))
    (defun mix (n state) (if (zp n) state (mix (1- n) (logand (+ (* 31 state) n) #xFFFFFFFF))))
    (def-gl-thm million-iterations :hyp t :concl (natp (mix 1000000 7)))";

fn execution(criterion: &mut Criterion) {
    let budget = Budget::default();
    let mut book = Book::from_source(
        "bench.lisp",
        BOOK.as_bytes(),
        &LoadOptions::default(),
        &budget,
    )
    .unwrap();
    for (index, heading) in book.theorems().to_vec().into_iter().enumerate() {
        let statement = book.elaborate(index, &budget).unwrap().statement;
        let (packages, mut group) = (
            &statement.packages,
            criterion.benchmark_group(heading.name.to_lowercase()),
        );
        group.sample_size(10);
        if statement.variables.is_empty() {
            group.bench_function("evaluate", |bench| {
                bench.iter(|| evaluate(&statement.conclusion, &[], packages, &budget).unwrap())
            });
            continue;
        }
        let Ok(Ok(plan)) = plan_coverage(
            &statement,
            &vec![None; statement.variables.len()],
            Effort::Full,
            &budget,
        ) else {
            panic!("no shapes")
        };
        let advise = || {
            let mut interpreter = Interpreter::new(
                Guide::new(&statement, Steering::default(), &budget),
                &[],
                packages,
                &budget,
            );
            interpreter.execute(&statement, &plan.shapes).unwrap();
            interpreter.advisor.take_record()
        };
        let record = on_deep_stack(advise).unwrap();
        let replay = || {
            Interpreter::new(Replay::new(&record), &[], packages, &budget)
                .execute(&statement, &plan.shapes)
                .is_ok()
        };
        group.bench_function("advise", |bench| bench.iter(|| on_deep_stack(advise)));
        group.bench_function("replay", |bench| bench.iter(|| on_deep_stack(replay)));
    }
}

criterion_group!(benches, execution);
criterion_main!(benches);
