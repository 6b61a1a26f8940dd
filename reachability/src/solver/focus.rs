//! Which nodes a solver looks at, and what it is told of them.

use super::{Solver, Value, Variable};
use crate::cells::Cells;
use glassbox_kernel::Lit;

impl Solver {
    /// Adds a clause for good. Its nodes stay in focus, and all others that no fact needs leave it.
    pub fn add_fact(&mut self, cells: &Cells, clause: impl Iterator<Item = Lit> + Clone) {
        self.focus_on(cells, clause.clone());
        self.pinned = self.focus.len();
        if let Some(place) = self.add(clause) {
            self.facts.push(place);
        }
    }

    pub fn assert(&mut self, cells: &Cells, literal: Lit) {
        self.add_fact(cells, std::iter::once(literal));
    }

    /// Leaves in focus just what these literals and the facts depend on.
    pub fn focus_on(&mut self, cells: &Cells, roots: impl Iterator<Item = Lit>) {
        self.reset();
        self.grow(cells.nodes());
        for at in self.pinned..self.focus.len() {
            let node = self.focus[at];
            self.variables[node as usize].in_focus = false;
            if self.value(Lit(2 * node)).is_none() {
                self.set(Lit(2 * node), Value::Asleep, Value::Asleep);
            }
        }
        self.focus.truncate(self.pinned);
        for root in roots {
            self.enter(root.node() as u32);
            while let Some((node, is_ready)) = self.pending.pop() {
                if is_ready {
                    self.wake(cells, node);
                } else if !self.variables[node as usize].in_focus {
                    self.variables[node as usize].in_focus = true;
                    self.pending.push((node, true));
                    for &leaf in cells.leaves(node as usize) {
                        self.enter(leaf);
                    }
                }
            }
        }
        self.work += 2 * (self.focus.len() - self.pinned);
    }

    /// The nodes in focus, each after its leaves.
    pub fn focus(&self) -> &[u32] {
        &self.focus
    }

    fn enter(&mut self, node: u32) {
        if !self.variables[node as usize].in_focus {
            self.pending.push((node, false));
        }
    }

    fn grow(&mut self, nodes: usize) {
        if nodes <= self.variables.len() {
            return;
        }
        self.work += (nodes - self.variables.len()) / 2;
        self.variables.resize(nodes, Variable::default());
        self.values.resize(2 * nodes, Value::Asleep);
        self.watches.resize(2 * nodes, Vec::new());
        self.queue.grow(nodes);
        self.set(Lit::TRUE, Value::True, Value::False);
        self.variables[0].in_focus = true;
    }

    fn wake(&mut self, cells: &Cells, node: u32) {
        let plain = Lit(2 * node);
        self.focus.push(node);
        if self.value(plain).is_none() {
            self.set(plain, Value::Open, Value::Open);
        }
        let node = node as usize;
        if self.variables[node].loaded {
            return;
        }
        self.variables[node].loaded = true;
        self.queue.insert(node);
        for row in cells.rows(node) {
            let unmet = row.conditions(cells.leaves(node)).map(|it| !it);
            if let Some(place) = self.add(unmet.chain([plain ^ !row.value])) {
                self.facts.push(place);
            }
        }
    }
}
