//! Checks a solver's proof against a DIMACS file. Certificates do not come this way.

use super::clauses::Clauses;
use super::reader::Input;
use super::{Fault, Kind, ProofReader, drat};
use glassbox_kernel::{Budget, Lit, Map};
use std::{fs::File, io::Read, io::Write, path::Path};

/// `glassbox-check lrat` and `drat`: prints the verdict and returns the exit status.
pub fn command(kind: Kind, formula: &Path, proof: &Path, budget: &Budget) -> u8 {
    let open =
        |path: &Path| File::open(path).map_err(|e| Fault::Unreadable(format!("{path:?}: {e}")));
    let (report, status) = match open(formula)
        .and_then(|mut f| check_files(kind, &mut f, &mut open(proof)?, budget))
    {
        Ok(()) => ("s VERIFIED".into(), 0),
        Err(fault) => (
            format!("c {fault}\ns NOT VERIFIED"),
            1 + u8::from(matches!(fault, Fault::Unreadable(_))),
        ),
    };
    writeln!(std::io::stdout(), "{report}").map_or(2, |()| status)
}

/// Checks that the proof shows the formula to have no model.
pub fn check_files(
    kind: Kind,
    formula: &mut dyn Read,
    proof: &mut dyn Read,
    budget: &Budget,
) -> Result<(), Fault> {
    let pool = Pool {
        clauses: Clauses::new(0, budget),
        ..Pool::default()
    };
    let check = if kind == Kind::Lrat {
        lrat
    } else {
        drat::check
    };
    check(
        pool,
        Input::new(formula, budget),
        ProofReader::new(kind, proof, budget),
    )
}

/// Clauses whose slots and variables are used again once free, so that memory follows the live ones.
#[derive(Default)]
pub(super) struct Pool {
    pub clauses: Clauses,
    variables: Map<i64, Lit>,
    names: Map<usize, i64>,
    free_variables: Vec<Lit>,
    free_slots: Vec<usize>,
}

impl Pool {
    pub fn known(&self, literal: i64) -> Option<Lit> {
        self.variables
            .get(&literal.abs())
            .map(|&variable| variable ^ (literal < 0))
    }

    pub fn rename(&mut self, literals: &[i64]) -> Vec<Lit> {
        let rename = |&literal: &i64| {
            *self.variables.entry(literal.abs()).or_insert_with(|| {
                let variable = self
                    .free_variables
                    .pop()
                    .unwrap_or_else(|| self.clauses.new_variable());
                self.names.insert(variable.node(), literal.abs());
                variable
            }) ^ (literal < 0)
        };
        literals.iter().map(rename).collect()
    }

    pub fn insert(&mut self, clause: Vec<Lit>) -> Result<usize, Fault> {
        let slot = self.free_slots.pop().unwrap_or(self.clauses.slots.len());
        self.clauses.insert(slot, clause.into()).map(|()| slot)
    }

    pub fn remove(&mut self, slot: usize) -> Result<(), Fault> {
        for literal in self.clauses.remove(slot)? {
            let unused = [literal, !literal]
                .iter()
                .all(|side| self.clauses.occurrences[side.0 as usize] == 0);
            if unused && let Some(name) = self.names.remove(&literal.node()) {
                self.free_variables.extend(self.variables.remove(&name));
            }
        }
        self.free_slots.push(slot);
        Ok(())
    }
}

/// The formula's clauses are numbered from 1. Deleting a clause that is not live does nothing.
fn lrat(mut pool: Pool, formula: Input, mut proof: ProofReader) -> Result<(), Fault> {
    let (mut slots, mut refuted) = (Map::<u64, usize>::default(), false);
    formula.formula(|literals| {
        let clause = pool.rename(literals);
        refuted |= clause.is_empty();
        pool.insert(clause)
            .map(|slot| _ = slots.insert(slots.len() as u64 + 1, slot))
    })?;
    while !refuted {
        let step = proof.step()?;
        if step.deletes {
            step.hints
                .iter()
                .filter_map(|id| slots.remove(&id.unsigned_abs()))
                .try_for_each(|s| pool.remove(s))?;
            continue;
        }
        let hint = |&id: &i64| {
            (
                *slots.get(&id.unsigned_abs()).unwrap_or(&usize::MAX),
                id < 0,
            )
        };
        let clause = pool.rename(&step.literals);
        pool.clauses.step = step.number;
        pool.clauses
            .check(&clause, &step.hints.iter().map(hint).collect::<Vec<_>>())?;
        refuted = clause.is_empty();
        if slots.insert(step.number, pool.insert(clause)?).is_some() {
            return Err(Fault::NumberInUse(step.number));
        }
    }
    Ok(())
}
