//! Brings another solver's proof into a log: LRAT as it is, and DRAT with hints found by unit propagation.

use super::cdcl::{Cdcl, Place};
use super::log::{CANDIDATE, Id, Log};
use glassbox_checker::clausal::{Fault, ProofReader};
use glassbox_kernel::{Budget, Lit, Map};

/// The goal's variables keep their numbers. The solver's own get the next ones.
struct Variables {
    nodes: usize,
    extensions: Map<usize, usize>,
}

impl Variables {
    fn len(&self) -> usize {
        self.nodes + self.extensions.len()
    }

    fn clause(&mut self, literals: &[i64]) -> Vec<Lit> {
        let mut clause = Vec::with_capacity(literals.len());
        for &literal in literals {
            let node = self.node(literal.unsigned_abs() as usize);
            clause.push(Lit::of_node(node) ^ (literal < 0));
        }
        clause
    }

    fn node(&mut self, variable: usize) -> usize {
        if variable < self.nodes {
            return variable;
        }
        let fresh = self.len();
        *self.extensions.entry(variable).or_insert(fresh)
    }
}

/// Returns the id of the empty clause. Only the numbering is checked here.
pub fn lrat(log: &mut Log, mut proof: ProofReader) -> Result<Id, Fault> {
    let mut variables = Variables {
        nodes: log.nodes(),
        extensions: Map::default(),
    };
    let mut ids: Map<u64, Id> = (0..log.given()).map(|id| (u64::from(id) + 1, id)).collect();
    if let Some(empty) = (0..log.given()).find(|&id| log.clause(id).len() == 0) {
        return Ok(empty);
    }
    loop {
        let step = proof.step()?;
        if step.deletes {
            for number in &step.hints {
                ids.remove(&number.unsigned_abs());
            }
            continue;
        }
        let hint = |&number: &i64| {
            let id = *ids.get(&number.unsigned_abs())?;
            Some(if number < 0 { id | CANDIDATE } else { id })
        };
        let hints: Vec<Id> = step
            .hints
            .iter()
            .map(hint)
            .collect::<Option<_>>()
            .ok_or(Fault::NoSuchClause(step.number))?;
        if ids.insert(step.number, log.len()).is_some() {
            return Err(Fault::NumberInUse(step.number));
        }
        let id = log.add(&variables.clause(&step.literals), &hints);
        if step.literals.is_empty() {
            return Ok(id);
        }
    }
}

/// Returns the id of the empty clause.
pub fn drat(log: &mut Log, proof: ProofReader, budget: &Budget) -> Result<Id, Fault> {
    let mut elaborator = Elaborator::default();
    elaborator.solver.log = Some(std::mem::take(log));
    let result = elaborator.run(proof, budget);
    *log = std::mem::take(elaborator.solver.log());
    result
}

#[derive(Default)]
struct Elaborator {
    solver: Cdcl,
    /// What the solver stores for each live clause, by its sorted literals.
    stored: Map<Vec<Lit>, Vec<(Place, Id)>>,
    /// For each literal, the clauses that the solver has stored with it, live or not.
    occurrences: Vec<Vec<Id>>,
    live: Vec<bool>,
}

impl Elaborator {
    fn run(&mut self, mut proof: ProofReader, budget: &Budget) -> Result<Id, Fault> {
        let mut variables = Variables {
            nodes: self.solver.log().nodes(),
            extensions: Map::default(),
        };
        self.grow(variables.len());
        for id in 0..self.solver.log().given() {
            let clause = self.solver.log().clause(id).collect();
            self.add(clause, id);
        }
        loop {
            if let Some(empty) = self.solver.empty {
                return Ok(empty);
            }
            let step = proof.step()?;
            if step.number % 64 == 0 {
                budget.check().map_err(Fault::Halted)?;
            }
            let clause = variables.clause(&step.literals);
            self.grow(variables.len());
            if step.deletes {
                self.delete(clause);
            } else {
                let hints = self.hints(&clause).ok_or(Fault::NotImplied(step.number))?;
                let id = self.solver.log().add(&clause, &hints);
                self.add(clause, id);
            }
        }
    }

    fn grow(&mut self, variables: usize) {
        self.solver.grow(variables);
        self.occurrences.resize(2 * variables, Vec::new());
    }

    fn add(&mut self, clause: Vec<Lit>, id: Id) {
        if let Some((place, id)) = self.solver.add(&clause, id) {
            for literal in self.solver.log().clause(id) {
                self.occurrences[literal.0 as usize].push(id);
            }
            self.live
                .resize(self.live.len().max(id as usize + 1), false);
            self.live[id as usize] = true;
            self.stored
                .entry(as_set(clause))
                .or_default()
                .push((place, id));
        }
    }

    fn delete(&mut self, clause: Vec<Lit>) {
        let Some((key, mut copies)) = self.stored.remove_entry(&as_set(clause)) else {
            return;
        };
        if let Some((place, id)) = copies.pop() {
            self.solver.forget(place);
            self.live[id as usize] = false;
        }
        if !copies.is_empty() {
            self.stored.insert(key, copies);
        }
    }

    /// Hints by the RUP rule, or else by the RAT rule on the first literal.
    fn hints(&mut self, clause: &[Lit]) -> Option<Vec<Id>> {
        if let Some(hints) = self.solver.hints_for(clause) {
            return Some(hints.to_vec());
        }
        let opposite = !*clause.first()?;
        if self.solver.unit(opposite).is_some() {
            return None;
        }
        let mut hints = Vec::new();
        let candidates = &mut self.occurrences[opposite.0 as usize];
        candidates.retain(|&id| self.live[id as usize]);
        for &id in candidates.iter() {
            let rest = self
                .solver
                .log()
                .clause(id)
                .filter(|&literal| literal != opposite);
            let resolvent: Vec<Lit> = clause.iter().copied().chain(rest).collect();
            hints.push(id | CANDIDATE);
            hints.extend(self.solver.hints_for(&resolvent)?);
        }
        Some(hints)
    }
}

fn as_set(mut clause: Vec<Lit>) -> Vec<Lit> {
    clause.sort_unstable();
    clause.dedup();
    clause
}
