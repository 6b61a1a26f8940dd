//! Checks DRAT forwards, with two watched literals. Certificates do not come this way.

use super::files::Pool;
use super::reader::Input;
use super::{Fault, ProofReader};
use glassbox_kernel::{Lit, Map, Set};

/// Between steps, the trail holds what unit propagation gives.
#[derive(Default)]
struct Drat {
    pool: Pool,
    /// For each literal, the clauses that have it first or second, each with another of its literals.
    watches: Vec<Vec<(usize, Lit)>>,
    slots: Map<Vec<Lit>, Vec<usize>>,
    /// The clauses that the trail rests on. As in drat-trim, deleting one does nothing.
    reasons: Set<usize>,
    refuted: bool,
}

/// The proof is complete as soon as unit propagation alone gives a conflict.
pub(super) fn check(pool: Pool, formula: Input, mut proof: ProofReader) -> Result<(), Fault> {
    let mut drat = Drat {
        pool,
        ..Drat::default()
    };
    formula.formula(|literals| drat.add(literals, true))?;
    while !drat.refuted {
        let step = proof.step()?;
        drat.pool.clauses.step = step.number;
        if step.deletes {
            drat.delete(&step.literals)
        } else {
            drat.add(&step.literals, false)
        }?;
    }
    Ok(())
}

fn as_set(clause: Vec<Lit>) -> Vec<Lit> {
    std::collections::BTreeSet::from_iter(clause)
        .into_iter()
        .collect()
}

impl Drat {
    fn add(&mut self, literals: &[i64], given: bool) -> Result<(), Fault> {
        let clause = self.pool.rename(literals);
        self.watches
            .resize(self.pool.clauses.occurrences.len(), Vec::new());
        let start = self.pool.clauses.trail.literals.len();
        if !(given
            || self.conflicts(&clause, None)?
            || !clause.is_empty() && self.is_rat(!clause[0])?)
        {
            return Err(Fault::NotImplied(self.pool.clauses.step));
        }
        self.pool.clauses.trail.undo(start);
        let key = as_set(clause);
        let mut clause = key.clone();
        clause.sort_by_key(|&literal| self.pool.clauses.trail.holds(!literal));
        let slot = self.pool.insert(clause.clone())?;
        self.slots.entry(key).or_default().push(slot);
        for (watched, other) in [(0, 1), (1, 0)].into_iter().filter(|_| clause.len() > 1) {
            self.watches[clause[watched].0 as usize].push((slot, clause[other]));
        }
        let trail = &mut self.pool.clauses.trail;
        if clause.get(1).is_none_or(|&second| trail.holds(!second))
            && !clause.iter().any(|&l| trail.holds(l))
        {
            self.reasons.insert(slot);
            self.refuted |=
                clause.is_empty() || trail.assume(clause[0]) || self.propagate(start, true)?;
        }
        Ok(())
    }

    fn delete(&mut self, literals: &[i64]) -> Result<(), Fault> {
        let key = literals
            .iter()
            .map(|&literal| self.pool.known(literal))
            .collect::<Option<_>>()
            .map(as_set);
        let Some((key, mut copies)) = key.and_then(|key| self.slots.remove_entry(&key)) else {
            return Ok(());
        };
        if let Some(slot) = copies
            .iter()
            .rposition(|slot| !self.reasons.contains(slot))
            .map(|at| copies.remove(at))
        {
            for literal in self.pool.clauses.slots[slot].iter().flatten().take(2) {
                self.watches[literal.0 as usize].retain(|watch| watch.0 != slot);
            }
            self.pool.remove(slot)?;
        }
        self.slots
            .extend((!copies.is_empty()).then_some((key, copies)));
        Ok(())
    }

    /// RUP: whether denying the clause, but for one literal, leads to a conflict.
    fn conflicts(&mut self, clause: &[Lit], except: Option<Lit>) -> Result<bool, Fault> {
        let start = self.pool.clauses.trail.literals.len();
        Ok(self.pool.clauses.trail.deny(clause, except) || self.propagate(start, false)?)
    }

    /// RAT: whether denying the rest of each clause that has the literal leads to a conflict.
    fn is_rat(&mut self, opposite: Lit) -> Result<bool, Fault> {
        let clauses = &mut self.pool.clauses;
        clauses.spend(clauses.slots.len())?;
        let (start, count) = (
            clauses.trail.literals.len(),
            clauses.occurrences[opposite.0 as usize],
        );
        // The clauses of a definition are the latest, so the search goes backwards.
        let candidates = clauses
            .slots
            .iter()
            .rev()
            .flatten()
            .filter(|clause| clause.contains(&opposite));
        let candidates: Vec<_> = candidates.take(count).cloned().collect();
        candidates.iter().try_fold(true, |all, candidate| {
            self.pool.clauses.trail.undo(start);
            Ok(all && self.conflicts(candidate, Some(opposite))?)
        })
    }

    /// Whether unit propagation, from this place in the trail, gives a conflict.
    fn propagate(&mut self, mut next: usize, lasting: bool) -> Result<bool, Fault> {
        let (clauses, mut conflict) = (&mut self.pool.clauses, false);
        while !conflict
            && let Some(falsified) = clauses.trail.literals.get(next).map(|&literal| !literal)
        {
            next += 1;
            clauses.spend(self.watches[falsified.0 as usize].len())?;
            let mut watches = std::mem::take(&mut self.watches[falsified.0 as usize]);
            watches.retain_mut(|(slot, other)| {
                let skipped = conflict || clauses.trail.holds(*other);
                let (false, Some(clause)) = (skipped, &mut clauses.slots[*slot]) else {
                    return true;
                };
                clause.swap(0, usize::from(clause[0] == falsified));
                *other = clause[0];
                let Some(open) = (2..clause.len()).find(|&at| !clauses.trail.holds(!clause[at]))
                else {
                    conflict = clauses.trail.assume(*other);
                    self.reasons.extend(lasting.then_some(*slot));
                    return true;
                };
                clause.swap(1, open);
                self.watches[clause[1].0 as usize].push((*slot, *other));
                false
            });
            self.watches[falsified.0 as usize] = watches;
        }
        Ok(conflict)
    }
}
