//! varisat, the pure Rust solver, with a processor that copies its derivations into the log.

use super::answer::{Answer, Error};
use super::log::{Id, Log};
use super::renaming::Renaming;
use glassbox_kernel::{Budget, Halt, Lit, Map};
use varisat::ExtendFormula;
use varisat::checker::{CheckedProofStep, CheckerData, ProofProcessor};

pub fn solve(
    log: &mut Log,
    clauses: &[Id],
    conflicts: u64,
    budget: &Budget,
) -> Result<Answer, Error> {
    let renaming = Renaming::new(log, clauses);
    let mut formula = varisat::CnfFormula::new();
    for &id in clauses {
        let clause = log
            .clause(id)
            .map(|literal| varisat::Lit::from_dimacs(renaming.dimacs(literal) as isize));
        formula.add_clause(&clause.collect::<Vec<_>>());
    }
    let mut copier = Copier {
        log,
        renaming: &renaming,
        awaited: clauses.iter(),
        ids: Map::default(),
        lemmas_left: conflicts,
        budget,
        end: None,
    };
    let mut solver = varisat::Solver::new();
    solver.add_proof_processor(&mut copier);
    // Variables made in order have the same numbers in the proof.
    for _ in 0..renaming.len() {
        solver.new_var();
    }
    solver.add_formula(&formula);
    let result = solver.solve();
    let model = solver.model();
    drop(solver);
    match (copier.end, model) {
        (Some(end), _) => Ok(end?),
        (None, Some(model)) => {
            let mut values = vec![false; renaming.len() + 1];
            for literal in model {
                values[literal.index() + 1] = literal.is_positive();
            }
            Ok(Answer::Model(
                renaming.model(|variable| values[variable as usize]),
            ))
        }
        (None, None) => Err(Error::Solver(format!(
            "varisat gave neither a proof nor a model: {result:?}"
        ))),
    }
}

struct Copier<'a> {
    log: &'a mut Log,
    renaming: &'a Renaming,
    /// The clauses that the solver has yet to report as given.
    awaited: std::slice::Iter<'a, Id>,
    ids: Map<u64, Id>,
    /// varisat has no limit on conflicts, but learns a clause from each.
    lemmas_left: u64,
    budget: &'a Budget,
    end: Option<Result<Answer, Halt>>,
}

impl Copier<'_> {
    fn record(&mut self, theirs: u64, ours: Id) {
        self.ids.insert(theirs, ours);
        if self.log.clause(ours).len() == 0 {
            self.end = Some(Ok(Answer::Refuted(ours)));
        }
    }
}

impl ProofProcessor for Copier<'_> {
    /// Failing is the only way to stop the solver.
    fn process_step(&mut self, step: &CheckedProofStep, _: CheckerData) -> anyhow::Result<()> {
        match *step {
            _ if self.end.is_some() => {}
            CheckedProofStep::AddClause { id, .. }
            | CheckedProofStep::DuplicatedClause { id, .. }
            | CheckedProofStep::TautologicalClause { id, .. } => {
                let ours = *self
                    .awaited
                    .next()
                    .ok_or_else(|| anyhow::anyhow!("a clause was never given"))?;
                self.record(id, ours);
            }
            CheckedProofStep::AtClause {
                id,
                clause,
                propagations,
                ..
            } => {
                let clause: Vec<Lit> = clause
                    .iter()
                    .map(|l| self.renaming.literal(l.to_dimacs() as i32))
                    .collect();
                let hints: Option<Vec<Id>> = propagations
                    .iter()
                    .map(|id| self.ids.get(id).copied())
                    .collect();
                let hints = hints.ok_or_else(|| anyhow::anyhow!("a hint is unknown"))?;
                let ours = self.log.add(&clause, &hints);
                self.lemmas_left = self.lemmas_left.saturating_sub(1);
                if let Err(halt) = self.budget.check() {
                    self.end = Some(Err(halt));
                } else if self.lemmas_left == 0 {
                    self.end = Some(Ok(Answer::GaveUp));
                }
                self.record(id, ours);
            }
            _ => {}
        }
        if matches!(self.end, None | Some(Ok(Answer::Refuted(_)))) {
            Ok(())
        } else {
            anyhow::bail!("stopped")
        }
    }
}
