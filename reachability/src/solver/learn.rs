//! What the solver concludes from a conflict.

use super::watch::Place;
use super::{NO_REASON, Solver};
use glassbox_kernel::Lit;

/// How far back reasons are followed to drop a literal of a learned clause.
const MINIMIZING_DEPTH: u32 = 8;

impl Solver {
    /// Marks a node that is above level 0, and says whether that is news.
    fn mark(&mut self, node: usize) -> bool {
        let variable = &mut self.variables[node];
        if variable.seen || variable.level == 0 {
            return false;
        }
        variable.seen = true;
        self.marked.push(node);
        true
    }

    fn unmark(&mut self) {
        self.work += 4 * self.marked.len();
        for node in self.marked.drain(..) {
            self.variables[node].seen = false;
        }
    }

    /// Learns the clause of the first unique implication point, and goes back to where that is a unit.
    pub(super) fn learn(&mut self, conflict: Place) {
        let asserted = self.resolve(conflict);
        let involved = self.marked.len();
        let mut clause = std::mem::take(&mut self.clause);
        let mut at = 0;
        while let Some(literal) = clause.get(at) {
            if self.is_implied(literal.node(), MINIMIZING_DEPTH) {
                clause.swap_remove(at);
            } else {
                at += 1;
            }
        }
        self.marked[..involved].sort_unstable_by_key(|&node| self.queue.place(node));
        for &node in &self.marked[..involved] {
            self.queue.bump(node);
        }
        self.unmark();

        clause.push(asserted);
        let level = |literal: &Lit| self.variables[literal.node()].level;
        clause.sort_unstable_by_key(|literal| std::cmp::Reverse(level(literal)));
        let glue = clause.chunk_by(|a, b| level(a) == level(b)).count();
        let back = clause.get(1).map_or(0, level);
        let is_passing = self.switch.is_some_and(|switch| clause.contains(&!switch));
        self.clause = clause;
        self.backtrack(back as usize);
        if back == 0 {
            self.assign(asserted, NO_REASON);
            return;
        }
        let place = self.attach(glue as u32);
        self.mark_used(place);
        if is_passing {
            self.passing.push(place);
        } else {
            self.learned.push(place);
        }
        self.assign(asserted, place);
    }

    /// Resolves until one literal of this level is left, which it gives. The others are put in `self.clause`.
    fn resolve(&mut self, conflict: Place) -> Lit {
        self.clause.clear();
        let mut reason = conflict;
        let mut unresolved = 0;
        let mut next = self.trail.len();
        loop {
            self.mark_used(reason);
            for at in self.span(reason) {
                let literal = Lit(self.arena[at]);
                if !self.mark(literal.node()) {
                    continue;
                }
                if self.variables[literal.node()].level as usize == self.levels.len() {
                    unresolved += 1;
                } else {
                    self.clause.push(literal);
                }
            }
            next -= 1;
            while !self.variables[self.trail[next].node()].seen {
                next -= 1;
            }
            unresolved -= 1;
            if unresolved == 0 {
                return !self.trail[next];
            }
            reason = self.variables[self.trail[next].node()].reason;
        }
    }

    /// Whether the marked nodes imply this one's value. Those that are found to be implied are marked too.
    fn is_implied(&mut self, node: usize, depth: u32) -> bool {
        let reason = self.variables[node].reason;
        if reason == NO_REASON || depth == 0 {
            return false;
        }
        self.work += 2;
        for at in self.span(reason) {
            let other = Lit(self.arena[at]).node();
            let variable = self.variables[other];
            if other == node || variable.seen || variable.level == 0 {
                continue;
            }
            if !self.is_implied(other, depth - 1) {
                return false;
            }
            self.mark(other);
        }
        true
    }

    /// Finds the assumptions that make this one false.
    pub(super) fn find_core(&mut self, failed: Lit) {
        self.core.push(failed);
        self.mark(failed.node());
        let mut next = 0;
        while let Some(&node) = self.marked.get(next) {
            next += 1;
            let variable = self.variables[node];
            if variable.reason == NO_REASON {
                self.core.push(Lit::of_node(node) ^ !variable.phase);
                continue;
            }
            for at in self.span(variable.reason) {
                self.mark(Lit(self.arena[at]).node());
            }
        }
        self.unmark();
    }
}
