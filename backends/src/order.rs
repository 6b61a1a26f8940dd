//! Orders of the inputs that follow from the structure of a graph.

use crate::control::Control;
use crate::structure::{depths, input_of};
use crate::task::Task;
use glassbox_checker::evidence::conjuncts;
use glassbox_kernel::{Gate, Graph, Lit};

/// Orders worth trying, the most promising first. Control inputs go above the data that they steer.
pub fn structural(task: &Task, control: &Control) -> Vec<Vec<u32>> {
    let upwards = depth_first(task.graph(), task.violation(), &control.known);
    let downwards = reversed(&upwards);
    let top = &control.inputs;
    let starts: [[&[u32]; 2]; 4] = [
        [top, &downwards],
        [top, &upwards],
        [&[], &downwards],
        [&[], &reversed(&task.order)],
    ];
    starts
        .into_iter()
        .map(|[first, second]| join(task.order.len(), &[first, second, &task.order]))
        .collect()
}

/// The inputs as a walk meets them that takes the shallowest disjunct first, and the deepest operand. It goes down a
/// carry chain to its start, so the bits of a sum come out interleaved, lowest first. Where `known` has the test of a
/// choice, it follows that branch alone.
fn depth_first(graph: &Graph, violation: Lit, known: &[Option<bool>]) -> Vec<u32> {
    let depths = depths(graph);
    let mut pending = conjuncts(graph, !violation);
    pending.sort_by_key(|literal| std::cmp::Reverse(depths[literal.node()]));
    let value = |literal: Lit| Some((*known.get(literal.node())?)? ^ literal.is_negated());
    let mut seen = vec![false; depths.len()];
    let mut order = Vec::new();
    while let Some(node) = pending.pop().map(Lit::node) {
        if seen[node] || value(Lit::of_node(node)).is_some() {
            continue;
        }
        seen[node] = true;
        order.extend(input_of(graph, node));
        let gate = graph.gates()[node];
        let start = pending.len();
        match gate {
            Gate::Ite([test, then, other]) if let Some(holds) = value(test) => {
                pending.push(if holds { then } else { other });
            }
            Gate::And(both) if both.iter().any(|&operand| value(operand) == Some(false)) => {}
            _ => pending.extend(gate.operands()),
        }
        pending[start..].sort_by_key(|&operand| (depths[operand.node()], operand));
    }
    order
}

/// Each input where it first occurs in the lists.
fn join(inputs: usize, lists: &[&[u32]]) -> Vec<u32> {
    let mut seen = vec![false; inputs];
    let mut joined = Vec::new();
    for input in lists.concat() {
        if !seen[input as usize] {
            seen[input as usize] = true;
            joined.push(input);
        }
    }
    joined
}

pub fn reversed(order: &[u32]) -> Vec<u32> {
    order.iter().rev().copied().collect()
}
