//! Consecutive numbers for the variables of some clauses, since a solver pays for each variable up to the largest.

use super::log::{Id, Log};
use glassbox_kernel::Lit;

pub struct Renaming {
    /// The solver's variable of each node, from 1, or 0 if it has none.
    variables: Vec<i32>,
    /// The node of each of the solver's variables.
    nodes: Vec<Lit>,
}

impl Renaming {
    pub fn new(log: &Log, clauses: &[Id]) -> Renaming {
        let mut occurs = vec![false; log.nodes()];
        for &id in clauses {
            for literal in log.clause(id) {
                occurs[literal.node()] = true;
            }
        }
        let mut variables = vec![0; log.nodes()];
        let mut nodes = Vec::new();
        for node in (0..log.nodes()).filter(|&node| occurs[node]) {
            nodes.push(Lit::of_node(node));
            variables[node] = nodes.len() as i32;
        }
        Renaming { variables, nodes }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn dimacs(&self, literal: Lit) -> i32 {
        if literal.is_negated() {
            -self.variables[literal.node()]
        } else {
            self.variables[literal.node()]
        }
    }

    pub fn literal(&self, dimacs: i32) -> Lit {
        self.nodes[dimacs.unsigned_abs() as usize - 1] ^ (dimacs < 0)
    }

    /// The value of each node, given that of each of the solver's variables.
    pub fn model(&self, mut value: impl FnMut(i32) -> bool) -> Vec<bool> {
        self.variables
            .iter()
            .map(|&variable| variable != 0 && value(variable))
            .collect()
    }
}
