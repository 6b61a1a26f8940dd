//! The solver's clauses: storing, watching and dropping them.

use super::{ASLEEP, BINARY, Cdcl, FALSE, Place, REDUCE_INTERVAL, TRUE, USED, Watch};
use crate::sat::log::Id;
use glassbox_kernel::Lit;

/// A learned clause over no more levels than this is kept for as long as its nodes are awake.
const LASTING_GLUE: u32 = 3;

impl Cdcl {
    /// Adds a clause. In a solver with cells it must follow from those and the constraints.
    /// Returns the place and id of what it stores.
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
        for literal in &self.arena.literals(place)[..2] {
            self.watches[literal.0 as usize].retain(|watch| watch.place & !BINARY != place);
        }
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
        let place = self.arena.push(&self.clause, id, glue);
        self.watch(place);
        place
    }

    fn watch(&mut self, place: Place) {
        let literals = self.arena.literals(place);
        let flag = if literals.len() == 2 { BINARY } else { 0 };
        for side in 0..2 {
            self.watches[literals[side].0 as usize].push(Watch {
                other: literals[1 - side],
                place: place | flag,
            });
        }
    }

    /// Returns a clause that has become false, if there is one.
    pub(super) fn propagate(&mut self) -> Option<Place> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            self.work += 2;
            let mut conflict = self.visit_cells(literal.node());
            if conflict.is_none() && !self.watches[(!literal).0 as usize].is_empty() {
                conflict = self.visit_clauses(!literal);
            }
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    #[inline(always)]
    fn visit_clauses(&mut self, falsified: Lit) -> Option<Place> {
        // What holds for good reaches nodes that are asleep, and so does everything when there has been no question.
        let reaches_all = self.levels.is_empty() || self.call == 0;
        let mask = if reaches_all { ASLEEP } else { TRUE };
        let holds = |value: u8| value & mask == TRUE;
        let mut conflict = None;
        let mut watches = std::mem::take(&mut self.watches[falsified.0 as usize]);
        self.work += watches.len() as u64 / 4;
        let mut at = 0;
        while let Some(&Watch { mut other, place }) = watches.get(at) {
            at += 1;
            if holds(self.values[other.0 as usize]) {
                continue;
            }
            if place < BINARY {
                let clause = self.arena.watched(place);
                other = Lit(clause[0].0 ^ clause[1].0 ^ falsified.0);
                watches[at - 1].other = other;
                if holds(self.values[other.0 as usize]) {
                    continue;
                }
                let is_not_false = |it: &Lit| self.values[it.0 as usize] != FALSE;
                if let Some(found) = clause[2..].iter().position(is_not_false) {
                    clause[0] = other;
                    clause[1] = clause[2 + found];
                    clause[2 + found] = falsified;
                    at -= 1;
                    self.watches[clause[1].0 as usize].push(watches.swap_remove(at));
                    continue;
                }
            }
            if self.values[other.0 as usize] == FALSE {
                conflict = Some(place & !BINARY);
                break;
            }
            self.imply(other, place & !BINARY);
        }
        self.watches[falsified.0 as usize] = watches;
        conflict
    }

    /// Drops the worse half of the learned clauses, those of earlier windows that lie idle, and those that are true.
    pub(super) fn reduce(&mut self) {
        self.backtrack(0);
        let mut old = self.arena.take_watched();
        let mut kept = Vec::new();
        let mut doubtful = Vec::new();
        for place in old.places() {
            let glue = *old.glue(place);
            let literals = old.literals(place);
            for literal in &literals[..2] {
                self.watches[literal.0 as usize].clear();
            }
            let has = |value: u8| {
                literals
                    .iter()
                    .any(|it| self.values[it.0 as usize] == value)
            };
            match glue {
                _ if has(TRUE) => {}
                1..USED if has(ASLEEP) => {}
                _ if glue & !USED <= LASTING_GLUE => kept.push(place),
                _ => doubtful.push((glue ^ USED, literals.len(), place)),
            }
        }
        doubtful.sort_unstable();
        doubtful.truncate(doubtful.len() / 2);
        self.reduce_at = self.conflicts + REDUCE_INTERVAL + kept.len() as u64 / 4;
        kept.extend(doubtful.iter().map(|&(.., place)| place));
        self.work += 4 * kept.len() as u64;
        for place in kept {
            let glue = *old.glue(place) & !USED;
            let new = self.arena.push(old.literals(place), old.id(place), glue);
            self.watch(new);
        }
    }
}
