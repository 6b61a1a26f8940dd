//! From one witness to several that are easy to read: zeros first, ones first, then random.

use crate::problem::{Engine, Options, Problem};
use crate::simulate::{SEED, lane, satisfied, spread};
use crate::structure::{cone, input_of};
use crate::task::Task;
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
    let wanted = options.counterexamples.clamp(1, 1000);
    let mut random = Rng::with_seed(SEED);
    let mut found = Vec::new();
    for attempt in 0..2 * wanted + 2 {
        let mut prefer = || match attempt {
            0 => false,
            1 => true,
            _ => random.bool(),
        };
        let exact = match &mut whole {
            Some(check) => check.witness(&mut prefer).ok(),
            None => None,
        };
        let own = match exact {
            Some(exact) => exact,
            None => approach(&task, &start, &mut prefer),
        };
        let mut next = task.lift.witness(&own);
        for &input in &irrelevant {
            next[input as usize] = prefer();
        }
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
    let goal = Goal::new(&graph, &[task.goal.literals[0], opaque]);
    let mut check = BddCheck::new(&goal, &task.order, &[0]).ok()?;
    let result = Referee::new(1).resume(&mut check, steps, budget, &mut |_, _, _| {});
    match result {
        Err(Fault::Satisfiable(_)) => Some(check),
        _ => None,
    }
}

/// Gives the inputs their preferred values, from the top of the order down, wherever it stays a witness.
fn approach(task: &Task, witness: &[bool], prefer: &mut dyn FnMut() -> bool) -> Vec<bool> {
    let mut best = witness.to_vec();
    let mut changes = Vec::new();
    for &input in &task.order {
        if witness[input as usize] != prefer() {
            changes.push(input as usize);
        }
    }
    let mut rest = &changes[..];
    for _ in 0..=MAX_SIMULATED_GATES / task.size() {
        if rest.is_empty() {
            break;
        }
        // Assignment k makes the next k changes.
        let mut inputs: Vec<u64> = best.iter().copied().map(spread).collect();
        for (first, &input) in (1..64).zip(rest) {
            inputs[input] ^= u64::MAX << first;
        }
        let witnesses = satisfied(task.graph(), &task.goal.literals, &inputs);
        let made = witnesses.checked_ilog2().unwrap_or(0);
        best = lane(&inputs, made);
        // The change after those that were made is given up.
        let settled = (made as usize + 1).min(63);
        rest = &rest[settled.min(rest.len())..];
    }
    best
}
