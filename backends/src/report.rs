//! Evidence and BDD work, described for people and for other tools.

use crate::Problem;
use crate::task::cone;
use glassbox_certs::Evidence;
use glassbox_checker::evidence::{BddCheck, Goal, Referee};
use glassbox_kernel::{Budget, Graph, Lit};

/// The BDD nodes made for each node of the problem's graph, with the given order, as far as the budget reaches.
pub fn bdd_nodes_per_gate(problem: &Problem, budget: &Budget) -> Vec<u64> {
    let (task, inside) = (
        problem.task(),
        cone(
            problem.graph,
            [Lit::FALSE, problem.assumption, problem.violation],
        ),
    );
    let originals: Vec<usize> = (0..inside.len()).filter(|&node| inside[node]).collect();
    let mut made = vec![0; inside.len()];
    let mut count = |node: usize, nodes: usize, _| {
        originals
            .get(node)
            .into_iter()
            .for_each(|&it| made[it] += nodes as u64)
    };
    // However the check ends, the counts so far are the answer.
    _ = BddCheck::new(&task.goal, &task.order, &task.care())
        .and_then(|mut check| Referee::new(1).resume(&mut check, u64::MAX, budget, &mut count));
    made
}

/// The evidence directly inside this evidence, in the order of its bytes.
fn parts(evidence: &Evidence) -> Vec<&Evidence> {
    match evidence {
        Evidence::Split { cases, rest, .. } => cases
            .iter()
            .map(|(_, case)| &**case)
            .chain([&**rest])
            .collect(),
        Evidence::Merge { equal, rest, .. } => vec![equal, rest],
        Evidence::Cut { rest, .. } | Evidence::Algebra { rest, .. } => vec![rest],
        _ => Vec::new(),
    }
}

/// Each resolution proof in evidence that the checker accepts, with the graph and the literals that it refutes.
pub fn resolution_obligations(goal: &Goal, evidence: &Evidence) -> Vec<(Graph, Vec<Lit>, Vec<u8>)> {
    let (mut found, mut pending) = (Vec::new(), vec![(goal.clone(), evidence)]);
    while let Some((goal, evidence)) = pending.pop() {
        let goals = match evidence {
            Evidence::Resolution(proof) => {
                found.push((goal.graph.clone(), goal.literals.to_vec(), proof.clone()));
                continue;
            }
            Evidence::Split { gates, cases, .. } => goal.extend(gates).and_then(|graph| {
                let none = cases.iter().map(|&(literal, _)| !literal).collect();
                let sides = cases
                    .iter()
                    .map(|&(literal, _)| vec![literal])
                    .chain([none]);
                sides.map(|more| goal.case(&graph, &more)).collect()
            }),
            Evidence::Merge { pairs, .. } => goal.merge(pairs).map(Vec::from),
            Evidence::Cut { nodes, .. } => goal.cut(nodes).map(|goal| vec![goal]),
            Evidence::Algebra { pairs, .. } => goal.merge(pairs).map(|[_, merged]| vec![merged]),
            _ => continue,
        };
        pending.extend(
            goals
                .unwrap_or_default()
                .into_iter()
                .zip(parts(evidence))
                .rev(),
        );
    }
    found
}

/// One line: how many there are of each kind, and how large they are.
pub fn describe(evidence: &Evidence) -> String {
    // The name of each kind, the unit of its size, and whether sizes add up or the largest is shown.
    const KINDS: [(&str, &str, bool); 7] = [
        ("resolution proof", "byte", true),
        ("BDD", "input", false),
        ("table", "input", false),
        ("split", "case", true),
        ("merge", "pair", true),
        ("cut", "node", true),
        ("word equation", "bit", true),
    ];
    let (mut totals, mut pending) = ([(0, 0); KINDS.len()], vec![evidence]);
    while let Some(evidence) = pending.pop() {
        pending.extend(parts(evidence));
        let (kind, size) = match evidence {
            Evidence::Resolution(proof) => (0, proof.len()),
            Evidence::Bdd { order, .. } => (1, order.len()),
            Evidence::Table { order } => (2, order.len()),
            Evidence::Split { cases, .. } if !cases.is_empty() => (3, cases.len() + 1),
            Evidence::Merge { pairs, .. } => (4, pairs.len()),
            Evidence::Cut { nodes, .. } => (5, nodes.len()),
            Evidence::Algebra { pairs, .. } => (6, pairs.len()),
            _ => continue,
        };
        let (count, total) = totals[kind];
        totals[kind] = (
            count + 1,
            if KINDS[kind].2 {
                total + size
            } else {
                size.max(total)
            },
        );
    }
    let counted =
        |count: usize, noun: &str| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
    let present = KINDS
        .iter()
        .zip(totals)
        .filter(|&(_, (count, _))| count > 0);
    let phrases = present.map(|(&(name, unit, summed), (count, size))| {
        let bound = if count > 1 && !summed { "up to " } else { "" };
        format!("{} ({bound}{})", counted(count, name), counted(size, unit))
    });
    phrases.collect::<Vec<String>>().join(", ")
}
