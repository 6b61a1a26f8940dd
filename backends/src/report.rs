//! Evidence and BDD work, described for people and for other tools.

use crate::problem::Problem;
use crate::structure::cone;
use glassbox_certs::Evidence;
use glassbox_checker::evidence::{BddCheck, Goal, Referee};
use glassbox_kernel::{Budget, Graph, Lit};

/// The BDD nodes made for each node of the problem's graph, with the given order, as far as the budget reaches.
pub fn bdd_nodes_per_gate(problem: &Problem, budget: &Budget) -> Vec<u64> {
    let task = problem.task();
    let roots = [Lit::FALSE, problem.assumption, problem.violation];
    let inside = cone(problem.graph, roots);
    let originals: Vec<usize> = (0..inside.len()).filter(|&node| inside[node]).collect();
    let mut made = vec![0; inside.len()];
    let mut count = |node: usize, nodes: usize, _| {
        if let Some(&original) = originals.get(node) {
            made[original] += nodes as u64;
        }
    };
    if let Ok(mut check) = BddCheck::new(&task.goal, &task.order, &task.care()) {
        // However the check ends, the counts so far are the answer.
        _ = Referee::new(1).resume(&mut check, u64::MAX, budget, &mut count);
    }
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
        Evidence::Merge { equal, rest, .. } | Evidence::Redraw { equal, rest, .. } => {
            vec![equal, rest]
        }
        Evidence::Cut { rest, .. } | Evidence::Algebra { rest, .. } => vec![rest],
        _ => Vec::new(),
    }
}

/// Each resolution proof in evidence that the checker accepts, with the graph and the literals that it refutes.
pub fn resolution_obligations(goal: &Goal, evidence: &Evidence) -> Vec<(Graph, Vec<Lit>, Vec<u8>)> {
    let mut found = Vec::new();
    let mut pending = vec![(goal.clone(), evidence)];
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
            Evidence::Redraw {
                nodes, literals, ..
            } => goal
                .redraw(nodes, literals, &Budget::default())
                .map(Vec::from),
            _ => continue,
        };
        let goals = goals.unwrap_or_default();
        pending.extend(goals.into_iter().zip(parts(evidence)).rev());
    }
    found
}

/// How much there is of one kind of evidence.
struct Tally {
    name: &'static str,
    /// What its size counts.
    unit: &'static str,
    count: usize,
    size: usize,
    /// Whether the size is the sum of all, or the largest.
    summed: bool,
}

impl Tally {
    fn sum(name: &'static str, unit: &'static str) -> Tally {
        Tally {
            name,
            unit,
            count: 0,
            size: 0,
            summed: true,
        }
    }

    fn largest(name: &'static str, unit: &'static str) -> Tally {
        Tally {
            summed: false,
            ..Tally::sum(name, unit)
        }
    }

    fn add(&mut self, size: usize) {
        self.count += 1;
        if self.summed {
            self.size += size;
        } else {
            self.size = self.size.max(size);
        }
    }

    fn phrase(&self) -> String {
        let is_bound = self.count > 1 && !self.summed;
        let bound = if is_bound { "up to " } else { "" };
        let count = counted(self.count, self.name);
        let size = counted(self.size, self.unit);
        format!("{count} ({bound}{size})")
    }
}

fn counted(count: usize, noun: &str) -> String {
    let ending = if count == 1 { "" } else { "s" };
    format!("{count} {noun}{ending}")
}

/// One line: how many there are of each kind, and how large they are.
pub fn describe(evidence: &Evidence) -> String {
    let mut proofs = Tally::sum("resolution proof", "byte");
    let mut bdds = Tally::largest("BDD", "input");
    let mut tables = Tally::largest("table", "input");
    let mut splits = Tally::sum("split", "case");
    let mut merges = Tally::sum("merge", "pair");
    let mut cuts = Tally::sum("cut", "node");
    let mut redrawings = Tally::sum("redrawing", "gate");
    let mut equations = Tally::sum("word equation", "bit");
    let mut pending = vec![evidence];
    while let Some(evidence) = pending.pop() {
        pending.extend(parts(evidence));
        match evidence {
            Evidence::Resolution(proof) => proofs.add(proof.len()),
            Evidence::Bdd { order, .. } => bdds.add(order.len()),
            Evidence::Table { order } => tables.add(order.len()),
            Evidence::Split { cases, .. } if !cases.is_empty() => splits.add(cases.len() + 1),
            Evidence::Merge { pairs, .. } => merges.add(pairs.len()),
            Evidence::Cut { nodes, .. } => cuts.add(nodes.len()),
            Evidence::Algebra { pairs, .. } => equations.add(pairs.len()),
            Evidence::Redraw { nodes, .. } => redrawings.add(nodes.len()),
            _ => {}
        }
    }
    let tallies = [
        proofs, bdds, tables, splits, merges, cuts, redrawings, equations,
    ];
    let present = tallies.iter().filter(|tally| tally.count > 0);
    present.map(Tally::phrase).collect::<Vec<_>>().join(", ")
}
