//! Checks LRAT, whose steps come with hints.

use super::dimacs::Formula;
use super::pool::Pool;
use super::proof::ProofReader;
use super::settings::Settings;
use crate::resolution::Fault;
use crate::resolution::clauses::Hint;
use glassbox_kernel::{Lit, Map};

struct Lrat {
    pool: Pool,
    /// The slot of each live clause, by its number.
    slots: Map<u64, usize>,
    /// Whether the empty clause has been added.
    refuted: bool,
}

/// The formula's clauses are numbered from 1.
pub(super) fn check(
    pool: Pool,
    formula: &mut Formula,
    mut proof: ProofReader,
    settings: Settings,
) -> Result<(), Fault> {
    let mut lrat = Lrat {
        pool,
        slots: Map::default(),
        refuted: false,
    };
    while let Some(literals) = formula.clause()? {
        let clause = lrat.pool.rename(&literals);
        lrat.add(lrat.slots.len() as u64 + 1, clause)?;
    }
    while !lrat.refuted {
        let step = proof.step()?;
        if !step.deletes {
            lrat.derive(step)?;
        } else if !settings.ignore_deletions {
            lrat.delete(&step.hints)?;
        }
    }
    Ok(())
}

impl Lrat {
    fn add(&mut self, number: u64, clause: Vec<Lit>) -> Result<(), Fault> {
        if self.slots.contains_key(&number) {
            return Err(Fault::NumberInUse(number));
        }
        self.refuted |= clause.is_empty();
        let slot = self.pool.insert(clause)?;
        self.slots.insert(number, slot);
        Ok(())
    }

    fn derive(&mut self, step: &ProofReader) -> Result<(), Fault> {
        let clause = self.pool.rename(&step.literals);
        let hints: Vec<Hint> = step.hints.iter().map(|&it| self.hint(it)).collect();
        self.pool.clauses.step = step.number;
        self.pool.clauses.check(&clause, &hints)?;
        self.add(step.number, clause)
    }

    /// A negative number is a candidate. That of no live clause gets a slot that is never filled.
    fn hint(&self, number: i64) -> Hint {
        let slot = self.slots.get(&number.unsigned_abs());
        Hint {
            slot: slot.copied().unwrap_or(usize::MAX),
            is_candidate: number < 0,
        }
    }

    /// Deleting a clause that is not live does nothing.
    fn delete(&mut self, numbers: &[i64]) -> Result<(), Fault> {
        for number in numbers {
            if let Some(slot) = self.slots.remove(&number.unsigned_abs()) {
                self.pool.remove(slot)?;
            }
        }
        Ok(())
    }
}
