//! Consecutive numbers for the variables of some clauses, since a solver pays for each variable up to the largest.

use super::log::{Id, Log};
use glassbox_kernel::Lit;

pub struct Renaming {
    /// The solver's variable of each node, from 1, or 0 if it has none.
    variables: Vec<i32>,
    nodes: Vec<Lit>,
}

impl Renaming {
    pub fn new(log: &Log, clauses: &[Id]) -> Renaming {
        let (mut variables, mut nodes) = (vec![0; log.nodes()], Vec::new());
        clauses
            .iter()
            .flat_map(|&id| log.clause(id))
            .for_each(|literal| variables[literal.node()] = 1);
        for (node, variable) in variables
            .iter_mut()
            .enumerate()
            .filter(|(_, variable)| **variable != 0)
        {
            nodes.push(Lit::of_node(node));
            *variable = nodes.len() as i32;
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
