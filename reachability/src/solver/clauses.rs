//! The solver's clauses, and unit propagation over them.

use super::watch::{Place, Watch};
use super::{NO_REASON, Solver, Value};
use glassbox_kernel::Lit;
use std::ops::Range;

const HEADER: usize = 2;
/// Set in the place of a watch if the clause has two literals.
const BINARY: Place = 1 << 31;
/// Set in the glue of a clause that has been in a conflict since the last reduction.
const USED: u32 = 1 << 31;
/// A learned clause over no more levels than this is kept for good.
const LASTING_GLUE: u32 = 2;

/// With `ALL`, a node that is asleep counts as open.
fn passes<const ALL: bool>(value: Value) -> bool {
    value == Value::True || !ALL && value == Value::Asleep
}

impl Solver {
    pub(super) fn span(&self, place: Place) -> Range<usize> {
        let start = place as usize + HEADER;
        start..start + self.arena[place as usize] as usize
    }

    pub(super) fn mark_used(&mut self, place: Place) {
        self.arena[place as usize + 1] |= USED;
    }

    /// Adds a clause at level 0. It has a place only if two of its literals have no value, and none is true.
    pub(super) fn add(&mut self, literals: impl Iterator<Item = Lit>) -> Option<Place> {
        self.clause.clear();
        for literal in literals {
            match self.value(literal) {
                Some(true) => return None,
                Some(false) => {}
                None => self.clause.push(literal),
            }
        }
        self.work += 4 + self.clause.len();
        match self.clause[..] {
            [] => self.is_contradictory = true,
            [only] => self.assign(only, NO_REASON),
            _ => return Some(self.attach(0)),
        }
        None
    }

    /// Stores `self.clause`, and watches its first two literals.
    pub(super) fn attach(&mut self, glue: u32) -> Place {
        let place = self.arena.len() as Place;
        self.arena.extend([self.clause.len() as u32, glue]);
        self.arena.extend(self.clause.iter().map(|it| it.0));
        let flag = if self.clause.len() == 2 { BINARY } else { 0 };
        for side in 0..2 {
            self.watches[self.clause[side].0 as usize].push(Watch {
                blocker: self.clause[1 - side],
                place: place | flag,
            });
        }
        place
    }

    pub(super) fn drop_passing(&mut self) {
        while let Some(place) = self.passing.pop() {
            let span = self.span(place);
            for at in span.start..span.start + 2 {
                let watches = &mut self.watches[self.arena[at] as usize];
                if let Some(found) = watches.iter().rposition(|it| it.place & !BINARY == place) {
                    watches.swap_remove(found);
                }
            }
            if span.end == self.arena.len() {
                self.arena.truncate(place as usize);
            } else {
                self.waste += HEADER + span.len();
            }
        }
    }

    /// At level 0, forgets the worse half of the learned clauses if there are many, and packs the arena.
    pub(super) fn tidy(&mut self) {
        let is_crowded = self.learned.len() > 600 + 100 * self.reductions;
        if !is_crowded && self.waste < 10_000 + self.arena.len() / 2 {
            return;
        }
        if is_crowded {
            self.reductions += 1;
            let arena = &self.arena;
            let glue = |place: Place| arena[place as usize + 1];
            self.learned
                .sort_by_key(|&place| (glue(place) & USED == 0, glue(place)));
            let lasting = |place: &mut Place| glue(*place) & !USED <= LASTING_GLUE;
            self.facts.extend(self.learned.extract_if(.., lasting));
            self.learned.truncate(self.learned.len() / 2);
        }
        for watches in &mut self.watches {
            watches.clear();
        }
        let old = std::mem::take(&mut self.arena);
        self.waste = 0;
        let facts = std::mem::take(&mut self.facts);
        self.facts = self.carry_over(&old, &facts);
        let learned = std::mem::take(&mut self.learned);
        self.learned = self.carry_over(&old, &learned);
        let passing = std::mem::take(&mut self.passing);
        self.passing = self.carry_over(&old, &passing);
    }

    /// All that follows at level 0 has been drawn, so each clause is true or keeps two literals.
    fn carry_over(&mut self, old: &[u32], places: &[Place]) -> Vec<Place> {
        let mut moved = Vec::new();
        for &place in places {
            let place = place as usize;
            let literals = &old[place + HEADER..][..old[place] as usize];
            if let Some(new) = self.add(literals.iter().copied().map(Lit)) {
                self.arena[new as usize + 1] = old[place + 1] & !USED;
                moved.push(new);
            }
        }
        moved
    }

    /// Gives a clause that has become false, if there is one.
    pub(super) fn propagate<const ALL: bool>(&mut self) -> Option<Place> {
        while let Some(&literal) = self.trail.get(self.propagated) {
            self.propagated += 1;
            let falsified = !literal;
            let mut watches = std::mem::take(&mut self.watches[falsified.0 as usize]);
            self.work += 2 + watches.len();
            let conflict = self.visit::<ALL>(falsified, &mut watches);
            self.watches[falsified.0 as usize] = watches;
            if conflict.is_some() {
                return conflict;
            }
        }
        None
    }

    fn visit<const ALL: bool>(
        &mut self,
        falsified: Lit,
        watches: &mut Vec<Watch>,
    ) -> Option<Place> {
        let mut at = 0;
        while let Some(&Watch { blocker, place }) = watches.get(at) {
            let mut last = blocker;
            if passes::<ALL>(self.values[blocker.0 as usize]) {
                at += 1;
                continue;
            }
            if place & BINARY == 0 {
                let span = self.span(place);
                let literals = &mut self.arena[span];
                last = Lit(literals[0] ^ literals[1] ^ falsified.0);
                watches[at].blocker = last;
                if passes::<ALL>(self.values[last.0 as usize]) {
                    at += 1;
                    continue;
                }
                let is_not_false = |word: &u32| self.values[*word as usize] != Value::False;
                if let Some(found) = literals[2..].iter().position(is_not_false) {
                    let watched = literals[2 + found];
                    literals[0] = last.0;
                    literals[1] = watched;
                    literals[2 + found] = falsified.0;
                    self.watches[watched as usize].push(watches.swap_remove(at));
                    continue;
                }
            }
            if self.values[last.0 as usize] == Value::False {
                return Some(place & !BINARY);
            }
            self.assign(last, place & !BINARY);
            at += 1;
        }
        None
    }
}
