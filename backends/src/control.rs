//! Finds the control signals of a task: nodes of few inputs that steer many gates.

use crate::simulate::SEED;
use crate::task::{Task, cone, input_of, supports};
use fastrand::Rng;
use glassbox_checker::evidence::{BddCheck, Fault, Goal, Referee};
use glassbox_kernel::{Budget, Gate, Lit};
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
    let (mut random, care) = (
        Rng::with_seed(SEED),
        task.child(Goal::new(task.graph(), &task.care_literals())),
    );
    let mut words: Vec<u64> = (0..task.graph().inputs()).map(|_| random.u64(..)).collect();
    let every = Vec::from_iter(0..care.goal.literals.len() as u32);
    if let Ok(mut check) = BddCheck::new(&care.goal, &care.order, &every)
        && let Err(Fault::Satisfiable(_)) =
            Referee::new(1).resume(&mut check, 200_000, budget, &mut |_, _, _| {})
    {
        for _ in 0..64 {
            for (&input, value) in care
                .goal
                .origins
                .iter()
                .zip(check.witness(|| random.bool()).unwrap_or_default())
            {
                words[input as usize] = words[input as usize] << 1 | u64::from(value);
            }
        }
    }
    words
}

impl Control {
    pub fn of(task: &Task, budget: &Budget) -> Control {
        let (graph, size) = (task.graph(), task.size());
        let supports = supports(graph);
        let (mut steered, mut routed) = (vec![0_u32; size], vec![0_u32; size]);
        for gate in graph.gates() {
            let support = |operand: &Lit| supports[operand.node()];
            match gate {
                Gate::Ite([test, then, other]) => {
                    let (then, other) = (
                        support(then) & !support(test),
                        support(other) & !support(test),
                    );
                    steered[test.node()] += 1;
                    routed[test.node()] += u32::from(then & !other != 0 && other & !then != 0);
                }
                Gate::And(both) => both.iter().for_each(|operand| {
                    steered[operand.node()] += 1;
                    routed[operand.node()] += 1;
                }),
                _ => {}
            }
        }

        let room = MAX_CONTROL_INPUTS.min(graph.inputs().div_ceil(2)) as u32;
        let mut signals: Vec<Lit> = (1..size)
            .filter(|&node| steered[node] >= MIN_STEERED)
            .map(Lit::of_node)
            .collect();
        signals.sort_by_key(|signal| Reverse(steered[signal.node()]));
        let (mut chosen, mut taken) = (Vec::new(), 0);
        for signal in task
            .care_literals()
            .into_iter()
            .rev()
            .chain(signals.iter().copied())
        {
            if (taken | supports[signal.node()]).count_ones() <= room {
                taken |= supports[signal.node()];
                chosen.push(signal);
            }
        }

        let values = graph.simulate(&samples(task, budget));
        let mut known = vec![None; size];
        for node in
            (0..size).filter(|&node| steered[node] >= MIN_STEERED || supports[node] & !taken == 0)
        {
            known[node] = [0, u64::MAX]
                .contains(&values[node])
                .then_some(values[node] != 0);
        }
        let varying = chosen
            .iter()
            .filter(|it| known[it.node()].is_none() && routed[it.node()] >= MIN_STEERED);
        let pivot = varying.copied().max_by_key(|signal| routed[signal.node()]);
        let (inside, mut controls) = (cone(graph, chosen), vec![false; graph.inputs()]);
        (0..size)
            .filter_map(|node| Some((input_of(graph, node)?, inside[node])))
            .for_each(|(input, inside)| {
                controls[input as usize] = inside;
            });
        Control {
            inputs: task
                .order
                .iter()
                .copied()
                .filter(|&input| controls[input as usize])
                .collect(),
            known,
            pivot,
        }
    }
}
