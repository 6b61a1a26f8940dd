//! Checks DRAT forwards. Its steps have no hints, so unit propagation must find them, with two watched literals.

use super::dimacs::Formula;
use super::pool::Pool;
use super::proof::ProofReader;
use super::settings::Settings;
use crate::resolution::Fault;
use glassbox_kernel::{Lit, Map, Set};

/// Between steps, the trail holds what unit propagation gives.
struct Drat {
    pool: Pool,
    /// For each literal, the clauses that have it first or second. Only when that one becomes false can they be units.
    watches: Vec<Vec<Watch>>,
    /// The slots of the live clauses, by their sets of literals.
    slots: Map<Vec<Lit>, Vec<usize>>,
    /// The clauses that the trail rests on. As in drat-trim, deleting one does nothing.
    reasons: Set<usize>,
    /// Whether unit propagation alone gives a conflict, which completes the proof.
    refuted: bool,
    settings: Settings,
}

#[derive(Clone, Copy)]
struct Watch {
    slot: usize,
    /// Another literal of the clause. While that is true, the clause needs no visit.
    other: Lit,
}

/// What is found of a clause, one of whose watched literals has become false.
enum Visit {
    /// Another literal is watched in its place.
    Moved,
    /// All but this literal are false.
    Needs(Lit),
}

/// Whether the literals that propagation finds stay on the trail.
#[derive(Clone, Copy, PartialEq)]
enum Stay {
    Lasting,
    Passing,
}

pub(super) fn check(
    pool: Pool,
    formula: &mut Formula,
    mut proof: ProofReader,
    settings: Settings,
) -> Result<(), Fault> {
    let mut drat = Drat {
        pool,
        watches: Vec::new(),
        slots: Map::default(),
        reasons: Set::default(),
        refuted: false,
        settings,
    };
    while let Some(literals) = formula.clause()? {
        let clause = drat.rename(&literals);
        drat.add(clause)?;
    }
    while !drat.refuted {
        let step = proof.step()?;
        drat.pool.clauses.step = step.number;
        if !step.deletes {
            drat.derive(&step.literals)?;
        } else if !settings.ignore_deletions {
            drat.delete(&step.literals)?;
        }
    }
    Ok(())
}

fn as_set(mut clause: Vec<Lit>) -> Vec<Lit> {
    clause.sort_unstable();
    clause.dedup();
    clause
}

impl Drat {
    fn rename(&mut self, literals: &[i64]) -> Vec<Lit> {
        let clause = self.pool.rename(literals);
        let literals = 2 * self.pool.clauses.variables();
        self.watches.resize(literals, Vec::new());
        clause
    }

    fn trail_length(&self) -> usize {
        self.pool.clauses.trail.literals().len()
    }

    /// Adds a clause if it follows by RUP or by RAT, which `resolution/clauses.rs` states.
    fn derive(&mut self, literals: &[i64]) -> Result<(), Fault> {
        let clause = self.rename(literals);
        let start = self.trail_length();
        let mut may_be_added = self.conflicts(&clause, None)?;
        if !may_be_added && !self.settings.forbid_rat && !clause.is_empty() {
            may_be_added = self.is_rat(clause[0])?;
        }
        if !may_be_added {
            return Err(Fault::NotImplied(self.pool.clauses.step));
        }
        self.pool.clauses.trail.undo(start);
        self.add(clause)
    }

    /// Whether making the clause false, but for the exception, leads to a conflict.
    fn conflicts(&mut self, clause: &[Lit], exception: Option<Lit>) -> Result<bool, Fault> {
        let start = self.trail_length();
        let conflict = self.pool.clauses.trail.deny(clause, exception);
        if conflict {
            return Ok(true);
        }
        self.propagate(start, Stay::Passing)
    }

    /// Whether each clause with the pivot's opposite leads to a conflict, once its other literals are false.
    fn is_rat(&mut self, pivot: Lit) -> Result<bool, Fault> {
        let opposite = !pivot;
        let clauses = &mut self.pool.clauses;
        clauses.spend(clauses.slots.len())?;
        // The clauses of a definition are the latest, so the search goes backwards, and ends when it has them all.
        let count = clauses.occurrences[opposite.0 as usize];
        let live = clauses.slots.iter().rev().flatten();
        let candidates = live.filter(|clause| clause.contains(&opposite));
        let candidates: Vec<Box<[Lit]>> = candidates.take(count).cloned().collect();

        let start = self.trail_length();
        for candidate in candidates {
            if !self.conflicts(&candidate, Some(opposite))? {
                return Ok(false);
            }
            self.pool.clauses.trail.undo(start);
        }
        Ok(true)
    }

    /// Adds a clause unchecked, and propagates it if it is a unit.
    fn add(&mut self, clause: Vec<Lit>) -> Result<(), Fault> {
        let set = as_set(clause);
        let mut clause = set.clone();
        // The false literals go last, so that they are watched only if there are no others.
        clause.sort_by_key(|&literal| self.pool.clauses.trail.is_false(literal));
        let slot = self.pool.insert(clause.clone())?;
        self.slots.entry(set).or_default().push(slot);
        if let [first, second, ..] = clause[..] {
            self.watches[first.0 as usize].push(Watch {
                slot,
                other: second,
            });
            self.watches[second.0 as usize].push(Watch { slot, other: first });
        }

        let trail = &mut self.pool.clauses.trail;
        let has_two_left = clause.get(1).is_some_and(|&it| !trail.is_false(it));
        if has_two_left || clause.iter().any(|&it| trail.is_true(it)) {
            return Ok(());
        }
        self.reasons.insert(slot);
        match clause.first() {
            Some(&unit) if !trail.is_false(unit) => {
                let start = trail.literals().len();
                trail.assume(unit);
                self.refuted |= self.propagate(start, Stay::Lasting)?;
            }
            _ => self.refuted = true,
        }
        Ok(())
    }

    /// Deletes one copy of a clause, if one is live and is no reason.
    fn delete(&mut self, literals: &[i64]) -> Result<(), Fault> {
        let known: Option<Vec<Lit>> = literals.iter().map(|&it| self.pool.known(it)).collect();
        let Some(set) = known.map(as_set) else {
            return Ok(());
        };
        let Some(copies) = self.slots.get_mut(&set) else {
            return Ok(());
        };
        let Some(at) = copies.iter().rposition(|it| !self.reasons.contains(it)) else {
            return Ok(());
        };
        let slot = copies.remove(at);
        if copies.is_empty() {
            self.slots.remove(&set);
        }
        for watched in self.pool.clauses.slots[slot].iter().flatten().take(2) {
            self.watches[watched.0 as usize].retain(|watch| watch.slot != slot);
        }
        self.pool.remove(slot)
    }

    /// Whether unit propagation, from this place in the trail, gives a conflict.
    fn propagate(&mut self, mut next: usize, stay: Stay) -> Result<bool, Fault> {
        while let Some(&literal) = self.pool.clauses.trail.literals().get(next) {
            next += 1;
            let falsified = !literal;
            let mut watches = std::mem::take(&mut self.watches[falsified.0 as usize]);
            self.pool.clauses.spend(watches.len())?;
            let conflict = self.visit_all(&mut watches, falsified, stay);
            self.watches[falsified.0 as usize] = watches;
            if conflict {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Visits the clauses that watch a false literal, up to the first conflict. Those that still watch it stay listed.
    fn visit_all(&mut self, watches: &mut Vec<Watch>, falsified: Lit, stay: Stay) -> bool {
        let mut kept = 0;
        let mut visited = 0;
        let mut conflict = false;
        while visited < watches.len() && !conflict {
            let mut watch = watches[visited];
            visited += 1;
            if !self.pool.clauses.trail.is_true(watch.other) {
                let Visit::Needs(unit) = self.visit(watch.slot, falsified) else {
                    continue;
                };
                watch.other = unit;
                conflict = self.pool.clauses.trail.is_false(unit);
                if !conflict {
                    self.pool.clauses.trail.assume(unit);
                }
                if stay == Stay::Lasting {
                    self.reasons.insert(watch.slot);
                }
            }
            watches[kept] = watch;
            kept += 1;
        }
        watches.drain(kept..visited);
        conflict
    }

    #[inline]
    fn visit(&mut self, slot: usize, falsified: Lit) -> Visit {
        let clauses = &mut self.pool.clauses;
        let clause = clauses.slots[slot].as_mut();
        let clause = clause.expect("a clause is not watched once it is deleted");
        if clause[0] == falsified {
            clause.swap(0, 1);
        }
        let other = clause[0];
        let Some(open) = (2..clause.len()).find(|&at| !clauses.trail.is_false(clause[at])) else {
            return Visit::Needs(other);
        };
        clause.swap(1, open);
        self.watches[clause[1].0 as usize].push(Watch { slot, other });
        Visit::Moved
    }
}
