//! The solver's clauses: storing, watching and dropping them.

use super::{BINARY, Cdcl, DORMANT, HEADER, Place, USED, Watch};
use crate::sat::log::Id;
use glassbox_kernel::Lit;

impl Cdcl {
    /// Adds a clause that defines a gate or follows from the others. Returns the place and id of what it stores.
    pub fn add(&mut self, literals: &[Lit], id: Id) -> Option<(Place, Id)> {
        self.backtrack(0);
        self.clause.clear();
        self.hints.clear();
        for &literal in literals {
            match self.value(literal) {
                Some(true) => return None,
                Some(false) => self.hints.push(self.variables[literal.node()].reason),
                None if self.clause.contains(&!literal) => return None,
                None if self.clause.contains(&literal) => {}
                None => self.clause.push(literal),
            }
        }
        self.hints.push(id);
        let id = if self.hints.len() > 1 {
            self.record()
        } else {
            id
        };
        match self.clause[..] {
            [] => self.empty = self.empty.or(Some(id)),
            [unit] => {
                self.assign(unit, id);
                if let Some(conflict) = self.propagate() {
                    self.empty = Some(self.refute(conflict, &[]));
                }
            }
            _ => return Some((self.attach(id, 0), id)),
        }
        None
    }

    /// Adds a clause of the log.
    pub fn add_logged(&mut self, id: Id) {
        let mut literals = std::mem::take(&mut self.copied);
        literals.clear();
        literals.extend(self.log().clause(id));
        self.add(&literals, id);
        self.copied = literals;
    }

    /// Stops using a clause that [`Cdcl::add`] stored, if no call of [`Cdcl::solve`] has moved it.
    pub fn forget(&mut self, place: Place) {
        for at in self.literals(place).take(2) {
            self.watches[self.arena[at] as usize].retain(|watch| watch.place & !BINARY != place);
        }
    }

    pub(super) fn literals(&self, place: Place) -> std::ops::Range<usize> {
        place as usize + HEADER..place as usize + HEADER + self.arena[place as usize] as usize
    }

    /// Logs `self.clause`, derived by `self.hints`.
    fn record(&mut self) -> Id {
        match &mut self.log {
            Some(log) => log.add(&self.clause, &self.hints),
            None => 0,
        }
    }

    /// Stores `self.clause`. Glue 0 keeps it for good.
    pub(super) fn attach(&mut self, id: Id, glue: u32) -> Place {
        let place = self.arena.len() as Place;
        self.arena.extend([self.clause.len() as u32, id, glue]);
        self.arena
            .extend(self.clause.iter().map(|literal| literal.0));
        self.watch(place);
        place
    }

    fn watch(&mut self, place: Place) {
        let literals = &self.arena[self.literals(place)];
        let place = if literals.len() == 2 {
            place | BINARY
        } else {
            place
        };
        self.watches[literals[0] as usize].push(Watch {
            other: Lit(literals[1]),
            place,
        });
        self.watches[literals[1] as usize].push(Watch {
            other: Lit(literals[0]),
            place,
        });
    }

    /// Returns a clause that has become false, if there is one.
    pub(super) fn propagate(&mut self) -> Option<Place> {
        // What holds for good reaches dormant nodes too, and so does everything when there has been no question.
        let reaches_dormant = self.levels.is_empty() || self.call == 0;
        let truth = if reaches_dormant { 1 } else { DORMANT };
        let mut conflict = None;
        let holds = |value: i8| value == 1 || value == truth;
        while conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = !self.trail[self.propagated];
            self.propagated += 1;
            self.work += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified.0 as usize]);
            let mut read = 0;
            let mut kept = 0;
            while let Some(&Watch { mut other, place }) = watches.get(read) {
                watches[kept] = watches[read];
                read += 1;
                kept += 1;
                if holds(self.values[other.0 as usize]) {
                    continue;
                }
                if place < BINARY {
                    let range = self.literals(place);
                    let clause = &mut self.arena[range];
                    other = Lit(clause[0] ^ clause[1] ^ falsified.0);
                    watches[kept - 1].other = other;
                    if holds(self.values[other.0 as usize]) {
                        continue;
                    }
                    if let Some(open) =
                        (2..clause.len()).find(|&at| self.values[clause[at] as usize] >= 0)
                    {
                        clause[0] = other.0;
                        clause[1] = clause[open];
                        clause[open] = falsified.0;
                        self.watches[clause[1] as usize].push(Watch { other, place });
                        kept -= 1;
                        continue;
                    }
                }
                if self.values[other.0 as usize] < 0 {
                    conflict = Some(place & !BINARY);
                    break;
                }
                let reason = if self.levels.is_empty() {
                    self.refute(place & !BINARY, &[other])
                } else {
                    place & !BINARY
                };
                self.assign(other, reason);
            }
            watches.drain(kept..read);
            self.watches[falsified.0 as usize] = watches;
        }
        conflict
    }

    /// Drops the worse half of the learned clauses, and those that are true for good.
    pub(super) fn reduce(&mut self) {
        self.backtrack(0);
        self.reductions += 1;
        let arena = &mut self.arena;
        self.learned
            .sort_by_key(|&place| (arena[place as usize + 2] ^ USED, arena[place as usize]));
        for &place in &self.learned[self.learned.len() / 2..] {
            arena[place as usize + 2] = u32::MAX;
        }
        self.learned.clear();
        for watches in &mut self.watches {
            watches.clear();
        }
        let mut read = 0;
        let mut kept = 0;
        while read < self.arena.len() {
            let literals = self.literals(read as Place);
            let glue = self.arena[read + 2];
            let is_true = |&word: &u32| self.values[word as usize] == 1;
            if glue != u32::MAX && !self.arena[literals.clone()].iter().any(is_true) {
                self.arena.copy_within(read..literals.end, kept);
                self.arena[kept + 2] = glue & !USED;
                if glue & !USED > 3 {
                    self.learned.push(kept as Place);
                }
                self.watch(kept as Place);
                kept += literals.end - read;
            }
            read = literals.end;
        }
        self.arena.truncate(kept);
    }
}
