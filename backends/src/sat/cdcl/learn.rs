//! What the solver derives from a conflict, and the hints that show it.

use super::{Cdcl, DECIDED, Mark, Place, USED, Variable};
use crate::sat::log::Id;
use glassbox_kernel::Lit;

impl Cdcl {
    /// Logs a clause whose denial makes the `conflict` false, by way of the reasons on the trail.
    pub(super) fn refute(&mut self, conflict: Place, clause: &[Lit]) -> Id {
        if self.log.is_some() {
            self.trace(conflict, clause);
        }
        match &mut self.log {
            Some(log) => log.add(clause, &self.hints),
            None => 0,
        }
    }

    /// The hints of the clause, if unit propagation shows that it follows.
    pub fn hints_for(&mut self, clause: &[Lit]) -> Option<&[Id]> {
        self.backtrack(0);
        self.levels.push(self.trail.len());
        for &literal in clause {
            match self.value(literal) {
                None => self.assign(!literal, DECIDED),
                Some(false) => {}
                Some(true) => {
                    self.hints = self.unit(literal).into_iter().collect();
                    return Some(&self.hints);
                }
            }
        }
        let conflict = self.propagate()?;
        self.trace(conflict, clause);
        Some(&self.hints)
    }

    /// Sets `self.hints` to the reasons that lead from the denial of the clause to the conflict.
    fn trace(&mut self, conflict: Place, clause: &[Lit]) {
        self.hints.clear();
        for literal in clause {
            self.mark(literal.node(), Mark::Seen);
        }
        self.stack.push((conflict, 0));
        while let Some((place, next)) = self.stack.pop() {
            let rest = &self.arena.literals(place)[next as usize..];
            let is_new = |it: &Lit| self.variables[it.node()].mark == Mark::None;
            let Some(skipped) = rest.iter().position(is_new) else {
                let id = self.id_of(place);
                self.hints.push(id);
                continue;
            };
            let node = rest[skipped].node();
            self.stack.push((place, next + skipped as u32 + 1));
            self.mark(node, Mark::Seen);
            match self.variables[node] {
                Variable {
                    level: 0, reason, ..
                } => self.hints.push(reason),
                Variable { reason, .. } => self.stack.push((reason, 0)),
            }
        }
        self.unmark();
    }

    /// The clause against the assumptions up to the one that has been found false.
    pub(super) fn refute_assumption(&mut self, failed: Lit, assumptions: &[Lit]) -> Id {
        let clause: Vec<Lit> = assumptions[..=self.levels.len()]
            .iter()
            .map(|&assumption| !assumption)
            .collect();
        match self.variables[failed.node()] {
            Variable {
                level: 0, reason, ..
            } => reason,
            Variable {
                reason: DECIDED, ..
            } => match &mut self.log {
                Some(log) => log.add(&clause, &[]),
                None => 0,
            },
            Variable { reason, .. } => self.refute(reason, &clause),
        }
    }

    fn mark(&mut self, node: usize, mark: Mark) {
        self.variables[node].mark = mark;
        self.marked.push(node);
    }

    fn unmark(&mut self) {
        for node in self.marked.drain(..) {
            self.variables[node].mark = Mark::None;
        }
    }

    /// Learns the clause of the first unique implication point, and goes back to where it is a unit.
    pub(super) fn learn(&mut self, conflict: Place) {
        self.conflicts += 1;
        if self.levels.is_empty() {
            self.empty = Some(self.refute(conflict, &[]));
            return;
        }
        let mut clause = std::mem::take(&mut self.clause);
        clause.clear();
        clause.push(Lit::FALSE);
        let mut reason = conflict;
        let mut open = 0;
        let mut next = self.trail.len();
        loop {
            *self.arena.glue(reason) |= USED;
            for &literal in self.arena.literals(reason) {
                let Variable {
                    mark: Mark::None,
                    level: level @ 1..,
                    ..
                } = self.variables[literal.node()]
                else {
                    continue;
                };
                self.marked.push(literal.node());
                self.variables[literal.node()].mark = Mark::Seen;
                self.variables[literal.node()].call = self.call;
                self.heap.bump(literal.node());
                if level as usize == self.levels.len() {
                    open += 1
                } else {
                    clause.push(literal)
                }
            }
            next -= 1;
            while self.variables[self.trail[next].node()].mark == Mark::None {
                next -= 1;
            }
            open -= 1;
            if open == 0 {
                break;
            }
            reason = self.variables[self.trail[next].node()].reason;
        }
        let levels = clause[1..].iter().fold(0u64, |set, l| {
            set | 1 << (self.variables[l.node()].level % 64)
        });
        clause.retain(|&literal| {
            literal == Lit::FALSE || !self.is_redundant(literal.node(), levels, 0)
        });
        clause[0] = !self.trail[next];
        self.work += 20 + 4 * self.marked.len() as u64;
        self.unmark();
        let level = |literal: &Lit| self.variables[literal.node()].level;
        clause[1..].sort_unstable_by_key(|literal| std::cmp::Reverse(level(literal)));
        let glue = clause.chunk_by(|a, b| level(a) == level(b)).count() as u32;
        let back = clause.get(1).map_or(0, level);
        let asserted = clause[0];
        let id = self.refute(conflict, &clause);
        self.clause = clause;
        self.backtrack(back as usize);
        self.heap.decay();
        let reason = if back == 0 {
            id
        } else {
            self.attach(id, glue | USED)
        };
        self.assign(asserted, reason);
    }

    /// Whether the other literals of the clause being learned, which are on these levels, imply this one.
    fn is_redundant(&mut self, node: usize, levels: u64, depth: u32) -> bool {
        let Variable {
            level,
            reason,
            mark,
            ..
        } = self.variables[node];
        if level == 0 || depth > 0 && mark != Mark::None {
            return mark != Mark::Needed;
        }
        let redundant = reason != DECIDED
            && levels >> (level % 64) & 1 == 1
            && depth < 200
            && (0..self.arena.literals(reason).len()).all(|at| {
                let other = self.arena.literals(reason)[at].node();
                other == node || self.is_redundant(other, levels, depth + 1)
            });
        if depth > 0 {
            self.mark(
                node,
                if redundant {
                    Mark::Redundant
                } else {
                    Mark::Needed
                },
            );
        }
        redundant
    }
}
