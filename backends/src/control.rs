//! Finds the control signals of a task: nodes of few inputs that steer many gates.

use crate::simulate::SEED;
use crate::structure::{cone, input_of, supports};
use crate::task::Task;
use fastrand::Rng;
use glassbox_checker::evidence::{BddCheck, Fault, Goal, Referee};
use glassbox_kernel::{Budget, Gate, Graph, Lit};
use std::cmp::Reverse;

const MAX_CONTROL_INPUTS: usize = 32;
const MIN_STEERED: u32 = 8;

pub struct Control {
    /// The inputs of the control signals and of the care set, in the suggested order.
    pub inputs: Vec<u32>,
    /// The value of each control signal that seems constant in the care set.
    pub known: Vec<Option<bool>>,
    /// Of those that are not, the one that decides most often which data meet, as a shift amount does.
    pub pivot: Option<Lit>,
}

/// Words for the inputs: 64 assignments in the care set if its BDD is small, and otherwise any.
fn samples(task: &Task, budget: &Budget) -> Vec<u64> {
    let mut random = Rng::with_seed(SEED);
    let mut words: Vec<u64> = (0..task.graph().inputs()).map(|_| random.u64(..)).collect();
    let care = task.child(Goal::new(task.graph(), &task.care_literals()));
    let every = Vec::from_iter(0..care.goal.literals.len() as u32);
    let Ok(mut check) = BddCheck::new(&care.goal, &care.order, &every) else {
        return words;
    };
    let result = Referee::new(1).resume(&mut check, 200_000, budget, &mut |_, _, _| {});
    if !matches!(result, Err(Fault::Satisfiable(_))) {
        return words;
    }
    for _ in 0..64 {
        let witness = check.witness(|| random.bool()).unwrap_or_default();
        for (&input, value) in care.goal.origins.iter().zip(witness) {
            let word = &mut words[input as usize];
            *word = *word << 1 | u64::from(value);
        }
    }
    words
}

/// How much each node is used as a control signal.
struct Usage {
    /// How many gates it is the test of, or masks.
    steered: Vec<u32>,
    /// How many of those it routes data through: a choice counts if each branch has inputs of its own.
    routed: Vec<u32>,
}

impl Usage {
    fn of(graph: &Graph, supports: &[u128]) -> Usage {
        let mut steered = vec![0; graph.gates().len()];
        let mut routed = vec![0; graph.gates().len()];
        let support = |operand: &Lit| supports[operand.node()];
        for gate in graph.gates() {
            match gate {
                Gate::Ite([test, then, other]) => {
                    let then = support(then) & !support(test);
                    let other = support(other) & !support(test);
                    steered[test.node()] += 1;
                    if then & !other != 0 && other & !then != 0 {
                        routed[test.node()] += 1;
                    }
                }
                Gate::And(operands) => {
                    for operand in operands {
                        steered[operand.node()] += 1;
                        routed[operand.node()] += 1;
                    }
                }
                _ => {}
            }
        }
        Usage { steered, routed }
    }
}

impl Control {
    pub fn of(task: &Task, budget: &Budget) -> Control {
        let graph = task.graph();
        let supports = supports(graph);
        let Usage { steered, routed } = Usage::of(graph, &supports);

        // The care set comes first, then the busiest signals, for as long as they have few inputs between them.
        let busy = (1..task.size()).filter(|&node| steered[node] >= MIN_STEERED);
        let mut signals: Vec<Lit> = busy.map(Lit::of_node).collect();
        signals.sort_by_key(|signal| Reverse(steered[signal.node()]));
        let room = MAX_CONTROL_INPUTS.min(graph.inputs().div_ceil(2)) as u32;
        let mut chosen = Vec::new();
        let mut taken = 0;
        for signal in task.care_literals().into_iter().rev().chain(signals) {
            if (taken | supports[signal.node()]).count_ones() <= room {
                taken |= supports[signal.node()];
                chosen.push(signal);
            }
        }

        let values = graph.simulate(&samples(task, budget));
        let known_value = |node: usize| match values[node] {
            _ if steered[node] < MIN_STEERED && supports[node] & !taken != 0 => None,
            0 => Some(false),
            u64::MAX => Some(true),
            _ => None,
        };
        let known: Vec<Option<bool>> = (0..task.size()).map(known_value).collect();

        let may_pivot = |it: &Lit| known[it.node()].is_none() && routed[it.node()] >= MIN_STEERED;
        let pivots = chosen.iter().copied().filter(may_pivot);
        let pivot = pivots.max_by_key(|signal| routed[signal.node()]);
        Control {
            inputs: inputs_below(task, chosen),
            known,
            pivot,
        }
    }
}

/// The inputs that the signals depend on, in the suggested order.
fn inputs_below(task: &Task, signals: Vec<Lit>) -> Vec<u32> {
    let graph = task.graph();
    let mut is_below = vec![false; graph.inputs()];
    for (node, inside) in cone(graph, signals).into_iter().enumerate() {
        if let Some(input) = input_of(graph, node) {
            is_below[input as usize] = inside;
        }
    }
    let mut inputs = task.order.clone();
    inputs.retain(|&input| is_below[input as usize]);
    inputs
}
