//! From one witness to several that are easy to read: zeros first, ones first, then random.

use crate::simulate::{SEED, lane, satisfied, spread};
use crate::task::{Task, cone, input_of};
use crate::{Engine, Options, Problem};
use fastrand::Rng;
use glassbox_checker::evidence::{BddCheck, Fault, Goal, Referee};
use glassbox_kernel::{Budget, Gate, Lit};

/// How many gates may be simulated to move one witness towards the preferred values.
const MAX_SIMULATED_GATES: usize = 5_000_000;

/// `witness` and the results assign all the inputs of the problem's graph.
pub fn vary(
    problem: &Problem,
    witness: &[bool],
    options: &Options,
    budget: &Budget,
) -> Vec<Vec<bool>> {
    let task = problem.task();
    let steps = if options.engine == Engine::Bdd {
        4_000_000
    } else {
        100_000
    };
    let mut whole = whole_bdd(&task, steps, budget);
    let start = task.lift.project(witness);
    let inside = cone(problem.graph, [problem.assumption, problem.violation]);
    let irrelevant: Vec<u32> = (0..inside.len())
        .filter(|&node| !inside[node])
        .filter_map(|node| input_of(problem.graph, node))
        .collect();
    let (mut random, mut found) = (Rng::with_seed(SEED), Vec::new());
    let wanted = options.counterexamples.clamp(1, 1000);
    for attempt in 0..2 * wanted + 2 {
        let mut prefer = || {
            if attempt < 2 {
                attempt == 1
            } else {
                random.bool()
            }
        };
        let exact = whole
            .as_mut()
            .and_then(|check| check.witness(&mut prefer).ok());
        let mut next = task
            .lift
            .witness(&exact.unwrap_or_else(|| approach(&task, &start, &mut prefer)));
        irrelevant
            .iter()
            .for_each(|&input| next[input as usize] = prefer());
        if !found.contains(&next) {
            found.push(next);
        }
        if found.len() == wanted || budget.check().is_err() {
            break;
        }
    }
    found
}

/// A check that has failed on the BDD of all the counterexamples, if that is small enough.
fn whole_bdd(task: &Task, steps: u64, budget: &Budget) -> Option<BddCheck> {
    // A check stops at the first disjunct of the violation that can hold, but it does not look inside an XOR.
    let mut graph = task.graph().clone();
    let opaque = graph.append(Gate::Xor([Lit::FALSE, Lit::FALSE, task.violation()]))?;
    let mut check = BddCheck::new(
        &Goal::new(&graph, &[task.goal.literals[0], opaque]),
        &task.order,
        &[0],
    )
    .ok()?;
    let result = Referee::new(1).resume(&mut check, steps, budget, &mut |_, _, _| {});
    matches!(result, Err(Fault::Satisfiable(_))).then_some(check)
}

/// Gives the inputs their preferred values, from the top of the order down, wherever it stays a witness.
fn approach(task: &Task, witness: &[bool], prefer: &mut dyn FnMut() -> bool) -> Vec<bool> {
    let mut best = witness.to_vec();
    let changes: Vec<usize> = task
        .order
        .iter()
        .map(|&it| it as usize)
        .filter(|&it| witness[it] != prefer())
        .collect();
    let mut rest = &changes[..];
    for _ in 0..=MAX_SIMULATED_GATES / task.size() {
        if rest.is_empty() {
            break;
        }
        // Assignment k makes the next k changes.
        let mut inputs: Vec<u64> = best.iter().copied().map(spread).collect();
        (1..64)
            .zip(rest)
            .for_each(|(first, &input)| inputs[input] ^= u64::MAX << first);
        let made = satisfied(task.graph(), &task.goal.literals, &inputs)
            .checked_ilog2()
            .unwrap_or(0);
        best = lane(&inputs, made);
        rest = &rest[rest.len().min((made as usize + 1).min(63))..];
    }
    best
}
