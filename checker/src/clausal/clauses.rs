//! The live clauses of a proof, and the two rules that admit a new one.

use super::Fault;
use glassbox_kernel::{Budget, Lit};

/// The slot of a clause that a step names, and whether it is a candidate, which opens a case of the RAT rule.
type Hint = (usize, bool);

/// A partial assignment.
#[derive(Default)]
pub struct Trail {
    truth: Vec<bool>,
    pub literals: Vec<Lit>,
}

impl Trail {
    pub fn holds(&self, literal: Lit) -> bool {
        self.truth[literal.0 as usize]
    }

    /// Makes the literal true, unless it is false, which is a conflict. Returns whether it was.
    pub fn assume(&mut self, literal: Lit) -> bool {
        if !self.holds(literal) && !self.holds(!literal) {
            self.truth[literal.0 as usize] = true;
            self.literals.push(literal);
        }
        self.holds(!literal)
    }

    /// Makes the clause false, but for one literal. Returns whether that is a conflict.
    pub fn deny(&mut self, clause: &[Lit], except: Option<Lit>) -> bool {
        clause
            .iter()
            .any(|&literal| Some(literal) != except && self.assume(!literal))
    }

    pub fn undo(&mut self, length: usize) {
        self.literals
            .drain(length..)
            .for_each(|literal| self.truth[literal.0 as usize] = false);
    }
}

/// If the first clauses have a model, so have the live ones.
#[derive(Default)]
pub struct Clauses {
    pub slots: Vec<Option<Box<[Lit]>>>,
    /// How often each literal occurs in the live clauses.
    pub occurrences: Vec<usize>,
    pub trail: Trail,
    /// The step that a fault names.
    pub step: u64,
    budget: Budget,
    work: usize,
}

impl Clauses {
    pub fn new(variables: usize, budget: &Budget) -> Clauses {
        let trail = Trail {
            truth: vec![false; 2 * variables],
            literals: Vec::new(),
        };
        Clauses {
            occurrences: vec![0; 2 * variables],
            trail,
            budget: budget.clone(),
            ..Clauses::default()
        }
    }

    pub fn new_variable(&mut self) -> Lit {
        self.occurrences.extend([0, 0]);
        self.trail.truth.extend([false, false]);
        Lit::of_node(self.occurrences.len() / 2 - 1)
    }

    pub fn spend(&mut self, work: usize) -> Result<(), Fault> {
        self.work += work + 1;
        let due = self.work >= 1 << 14;
        self.work %= 1 << 14;
        if due {
            self.budget.check().map_err(Fault::Halted)
        } else {
            Ok(())
        }
    }

    /// Fills an empty slot, or the one after the last.
    pub fn insert(&mut self, slot: usize, clause: Box<[Lit]>) -> Result<(), Fault> {
        self.spend(clause.len())?;
        clause
            .iter()
            .for_each(|literal| self.occurrences[literal.0 as usize] += 1);
        self.slots.resize(self.slots.len().max(slot + 1), None);
        self.slots[slot] = Some(clause);
        Ok(())
    }

    pub fn remove(&mut self, slot: usize) -> Result<Box<[Lit]>, Fault> {
        let clause = self
            .slots
            .get_mut(slot)
            .and_then(Option::take)
            .ok_or(Fault::NoSuchClause(self.step))?;
        clause
            .iter()
            .for_each(|literal| self.occurrences[literal.0 as usize] -= 1);
        Ok(clause)
    }

    /// Whether the hints lead to a conflict. Each in turn is true already, or has one literal that is not false,
    /// which becomes true, or has none.
    fn propagate(&mut self, hints: &[Hint]) -> Result<bool, Fault> {
        for &(slot, _) in hints {
            let Some(Some(clause)) = self.slots.get(slot) else {
                return Err(Fault::NoSuchClause(self.step));
            };
            let mut open = clause
                .iter()
                .filter(|&&literal| !self.trail.holds(!literal));
            let Some(&unit) = open.next() else {
                return Ok(true);
            };
            if open.all(|&literal| literal == unit) {
                self.trail.assume(unit);
            } else if !clause.iter().any(|&literal| self.trail.holds(literal)) {
                return Err(Fault::NotUnit(self.step));
            }
            self.spend(clause.len())?;
        }
        Ok(false)
    }

    /// RUP: a clause follows if denying it leads to a conflict. If that fails, the RAT rule goes on from there.
    pub fn check(&mut self, clause: &[Lit], hints: &[Hint]) -> Result<(), Fault> {
        let (units, cases) = hints.split_at(
            hints
                .iter()
                .position(|&(_, candidate)| candidate)
                .unwrap_or(hints.len()),
        );
        let follows = self.trail.deny(clause, None)
            || self.propagate(units)?
            || !clause.is_empty() && self.is_rat(!clause[0], cases)?;
        self.trail.undo(0);
        if follows {
            Ok(())
        } else {
            Err(Fault::NotImplied(self.step))
        }
    }

    /// RAT: in a model that makes the new clause false, its first literal can be flipped, provided that each clause
    /// with the `opposite` of that literal has another true one: denying the others leads to a conflict.
    fn is_rat(&mut self, opposite: Lit, cases: &[Hint]) -> Result<bool, Fault> {
        let (start, mut shown) = (self.trail.literals.len(), Vec::new());
        for case in cases.chunk_by(|_, &(_, candidate)| !candidate) {
            let Some(Some(clause)) = self.slots.get(case[0].0) else {
                return Err(Fault::NoSuchClause(self.step));
            };
            shown.push((
                case[0].0,
                clause
                    .iter()
                    .filter(|&&literal| literal == opposite)
                    .count(),
            ));
            let conflict = self.trail.deny(clause, Some(opposite));
            self.spend(clause.len())?;
            if !conflict && !self.propagate(&case[1..])? {
                return Ok(false);
            }
            self.trail.undo(start);
        }
        shown.sort_unstable();
        shown.dedup();
        if shown.iter().map(|(_, count)| count).sum::<usize>()
            == self.occurrences[opposite.0 as usize]
        {
            return Ok(true);
        }
        // A clause that is true already needs no case, but finding those takes a search.
        self.spend(
            self.slots
                .iter()
                .map(|clause| clause.as_ref().map_or(1, |clause| clause.len()))
                .sum(),
        )?;
        Ok(self.slots.iter().enumerate().all(|(slot, clause)| {
            let clause = clause.as_deref().unwrap_or_default();
            !clause.contains(&opposite)
                || shown.binary_search_by_key(&slot, |case| case.0).is_ok()
                || clause
                    .iter()
                    .any(|&literal| literal != opposite && self.trail.holds(literal))
        }))
    }
}
