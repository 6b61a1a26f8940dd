//! Answers many small questions about a growing graph, with no proofs.

use super::cdcl::{Cdcl, Limit, Reply};
use super::cell::Cell;
use glassbox_kernel::{Budget, Gate, Graph, Lit};

/// Whether some literals can all hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// They do when the graph's inputs have these values.
    Satisfiable(Vec<bool>),
    Unsatisfiable,
    /// The conflicts or the budget ran out.
    Unknown,
}

/// An incremental solver. The same questions in the same order get the same answers.
#[derive(Default)]
pub struct Oracle {
    solver: Cdcl,
    /// The node of each input, among the first `scanned` nodes.
    inputs: Vec<Lit>,
    scanned: usize,
}

impl Oracle {
    pub fn new() -> Oracle {
        Oracle::default()
    }

    /// Whether the literals can all hold. The graph must be that of the last call, with any nodes added.
    pub fn satisfy(
        &mut self,
        graph: &Graph,
        literals: &[Lit],
        conflicts: u64,
        budget: &Budget,
    ) -> Verdict {
        if literals.contains(&Lit::FALSE) {
            return Verdict::Unsatisfiable;
        }
        if budget.check().is_err() {
            return Verdict::Unknown;
        }
        self.solver.close_window();
        self.solver.grow(graph.gates().len());
        for (node, &gate) in graph.gates().iter().enumerate().skip(self.scanned) {
            match gate {
                Gate::False => {}
                Gate::Input(_) => self.inputs.push(Lit::of_node(node)),
                _ => self.solver.define(node, Cell::of_gate(gate), &[]),
            }
        }
        self.scanned = graph.gates().len();
        let assumptions: Vec<Lit> = literals
            .iter()
            .copied()
            .filter(|&literal| literal != Lit::TRUE)
            .collect();
        for assumption in &assumptions {
            self.solver.wake(assumption.node());
        }
        self.solver.widen(usize::MAX);
        let limit = Limit {
            conflicts,
            ..Limit::NONE
        };
        match self.solver.solve(&assumptions, limit, budget) {
            Ok(Reply::Satisfiable) => Verdict::Satisfiable(
                self.inputs
                    .iter()
                    .map(|&input| self.solver.value(input) == Some(true))
                    .collect(),
            ),
            Ok(Reply::Refuted(_)) => Verdict::Unsatisfiable,
            Ok(Reply::Unknown) | Err(_) => Verdict::Unknown,
        }
    }
}
