//! The live clauses of a proof, and the two rules that admit a new one.
//!
//! Both rules keep one invariant, and so does deleting a clause: *if the first clauses have a model, so have the live
//! ones*. The empty clause has none.

use super::fault::Fault;
use super::trail::Trail;
use glassbox_kernel::{Budget, Lit};

/// The budget is looked at after about so many literals have been visited.
const STRETCH: usize = 1 << 14;

/// A clause that a step names.
#[derive(Clone, Copy)]
pub struct Hint {
    pub slot: usize,
    /// Whether it opens a case of the RAT rule. The hints up to the next such belong to that case.
    pub is_candidate: bool,
}

/// What a clause says under a partial assignment.
enum Status {
    /// All its literals are false.
    Conflict,
    /// All but this one are false, so this one must be true.
    Unit(Lit),
    /// Two are not false.
    Open,
}

pub struct Clauses {
    /// A slot holds a live clause, or none.
    pub slots: Vec<Option<Box<[Lit]>>>,
    /// How often each literal occurs in the live clauses.
    pub occurrences: Vec<usize>,
    /// [`Clauses::check`] finds it empty and leaves it so.
    pub trail: Trail,
    /// The step that a fault names.
    pub step: u64,
    budget: Budget,
    /// The work since the last look at the budget.
    work: usize,
}

impl Clauses {
    /// With no variable and no clause.
    pub fn new(budget: &Budget) -> Clauses {
        Clauses {
            slots: Vec::new(),
            occurrences: Vec::new(),
            trail: Trail::default(),
            step: 0,
            budget: budget.clone(),
            work: 0,
        }
    }

    pub fn variables(&self) -> usize {
        self.occurrences.len() / 2
    }

    pub fn new_variable(&mut self) -> Lit {
        let variable = Lit::of_node(self.variables());
        self.occurrences.extend([0, 0]);
        self.trail.add_variable();
        variable
    }

    #[inline]
    pub fn spend(&mut self, work: usize) -> Result<(), Fault> {
        self.work += work + 1;
        if self.work >= STRETCH {
            self.work = 0;
            self.budget.check().map_err(Fault::Halted)?;
        }
        Ok(())
    }

    /// Fills an empty slot, or the one after the last. It does not check the clause.
    pub fn insert(&mut self, slot: usize, clause: Box<[Lit]>) -> Result<(), Fault> {
        self.spend(clause.len())?;
        for literal in &clause {
            self.occurrences[literal.0 as usize] += 1;
        }
        if slot == self.slots.len() {
            self.slots.push(None);
        }
        self.slots[slot] = Some(clause);
        Ok(())
    }

    pub fn remove(&mut self, slot: usize) -> Result<Box<[Lit]>, Fault> {
        let Some(clause) = self.slots.get_mut(slot).and_then(Option::take) else {
            return Err(Fault::NoSuchClause(self.step));
        };
        for literal in &clause {
            self.occurrences[literal.0 as usize] -= 1;
        }
        Ok(clause)
    }

    /// Checks that a clause may be added, by one of the two rules.
    pub fn check(&mut self, clause: &[Lit], hints: &[Hint]) -> Result<(), Fault> {
        let first_case = hints.iter().position(|hint| hint.is_candidate);
        let (units, cases) = hints.split_at(first_case.unwrap_or(hints.len()));

        let mut may_be_added = self.is_rup(clause, units)?;
        if !may_be_added && let Some(&pivot) = clause.first() {
            may_be_added = self.is_rat(pivot, cases)?;
        }
        self.trail.undo(0);
        if !may_be_added {
            return Err(Fault::NotImplied(self.step));
        }
        Ok(())
    }

    /// RUP, or reverse unit propagation: a clause is true in every model if making it false leads to a conflict.
    ///
    /// If it does not, the trail is left with literals that are true in every model that makes the clause false.
    fn is_rup(&mut self, clause: &[Lit], hints: &[Hint]) -> Result<bool, Fault> {
        let conflict = self.trail.deny(clause, None);
        if conflict {
            return Ok(true);
        }
        self.propagate(hints)
    }

    /// RAT, or resolution asymmetric tautology, which goes on from where RUP failed. Take a model that makes the new
    /// clause false, and flip its first literal, the `pivot`. Now the new clause is true. Only a clause with the
    /// opposite literal can have become false, so it is enough that each of those has another literal that is true.
    fn is_rat(&mut self, pivot: Lit, cases: &[Hint]) -> Result<bool, Fault> {
        let opposite = !pivot;
        // The slot of each clause that a case is about, and how often it has the opposite literal.
        let mut shown = Vec::new();
        for case in cases.chunk_by(|_, next| !next.is_candidate) {
            let slot = case[0].slot;
            if !self.has_another_true_literal(slot, opposite, &case[1..])? {
                return Ok(false);
            }
            let literals = self.slots[slot].iter().flatten();
            let occurrences = literals.filter(|&&literal| literal == opposite).count();
            shown.push((slot, occurrences));
        }
        shown.sort_unstable();
        shown.dedup();

        // Counting is enough if each clause with the opposite literal has a case.
        let occurrences: usize = shown.iter().map(|&(_, count)| count).sum();
        if occurrences == self.occurrences[opposite.0 as usize] {
            return Ok(true);
        }
        self.others_need_no_case(opposite, &shown)
    }

    /// One case of RAT: making the clause's other literals false leads to a conflict.
    fn has_another_true_literal(
        &mut self,
        slot: usize,
        opposite: Lit,
        hints: &[Hint],
    ) -> Result<bool, Fault> {
        let Some(Some(clause)) = self.slots.get(slot) else {
            return Err(Fault::NoSuchClause(self.step));
        };
        let start = self.trail.literals().len();
        let mut conflict = self.trail.deny(clause, Some(opposite));
        self.spend(clause.len())?;
        if !conflict {
            conflict = self.propagate(hints)?;
        }
        self.trail.undo(start);
        Ok(conflict)
    }

    /// A clause with the opposite literal needs no case if the trail makes another of its literals true.
    fn others_need_no_case(
        &mut self,
        opposite: Lit,
        shown: &[(usize, usize)],
    ) -> Result<bool, Fault> {
        let literals: usize = self.slots.iter().flatten().map(|it| it.len()).sum();
        self.spend(self.slots.len() + literals)?;
        for (slot, clause) in self.slots.iter().enumerate() {
            let Some(clause) = clause else {
                continue;
            };
            if !clause.contains(&opposite) {
                continue;
            }
            let has_case = shown.binary_search_by_key(&slot, |case| case.0).is_ok();
            let is_other_and_true = |&it: &Lit| it != opposite && self.trail.is_true(it);
            if !has_case && !clause.iter().any(is_other_and_true) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the hints lead to a conflict. Each in turn is a conflict, or a unit, whose literal then becomes true,
    /// or true already.
    fn propagate(&mut self, hints: &[Hint]) -> Result<bool, Fault> {
        for hint in hints {
            let Some(Some(clause)) = self.slots.get(hint.slot) else {
                return Err(Fault::NoSuchClause(self.step));
            };
            match status(clause, &self.trail) {
                Status::Conflict => return Ok(true),
                Status::Unit(literal) => self.trail.assume(literal),
                Status::Open if clause.iter().any(|&it| self.trail.is_true(it)) => {}
                Status::Open => return Err(Fault::NotUnit(self.step)),
            }
            self.spend(clause.len())?;
        }
        Ok(false)
    }
}

/// A clause may have one literal several times.
#[inline]
fn status(clause: &[Lit], trail: &Trail) -> Status {
    let mut not_false = clause.iter().filter(|&&it| !trail.is_false(it));
    let Some(&first) = not_false.next() else {
        return Status::Conflict;
    };
    if not_false.all(|&literal| literal == first) {
        Status::Unit(first)
    } else {
        Status::Open
    }
}
