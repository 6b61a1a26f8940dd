//! The lemmas that a proof may use: certified where they can be, assumed where they must be.

use super::{explain, sample};
use crate::run::Run;
use crate::store::Bundle;
use crate::{Report, Verdict};
use glassbox_certs::Address;
use glassbox_frontend::{Preferred, Theorem};
use glassbox_kernel::{Budget, Callee, Equation, Function, Node, Set, Statement, Value};
use std::time::Duration;

/// How long, and on how many random inputs, a lemma is tried before it may be assumed.
const TESTING_TIME: Duration = Duration::from_millis(500);
const TESTS: usize = 2_000;

/// How a lemma is used.
#[derive(Clone, PartialEq)]
pub(super) enum Role {
    /// In place of its function's definition.
    Preferred,
    /// As a custom counterpart asks.
    Cited,
    /// To rewrite calls, where these tests of `syntaxp` pass.
    Rewrite(Vec<Value>),
    /// As instances, where its terms turn up.
    Fact,
    /// To leave calls of the function unopened. It is proved only once it has been used.
    Termination(Function),
}

#[derive(Clone)]
pub(super) struct Entry {
    pub role: Role,
    pub certificate: Option<Address>,
    /// The names of the assumptions that using it brings in.
    pub assumes: Vec<String>,
}

/// Each list has an item for each lemma.
#[derive(Clone, Default)]
pub(super) struct Lemmas {
    pub statements: Vec<Statement>,
    pub names: Vec<String>,
    pub entries: Vec<Entry>,
}

/// Whether the conclusion is `(equal (function x1 ... xn) term)`, with each variable once among the arguments.
fn defines(statement: &Statement, function: &Function) -> bool {
    let arity = function.definition().formals.len();
    let callee = Callee::Function(function.clone());
    if Equation::new(statement).is_none_or(|equation| *equation.callee != callee) {
        return false;
    }
    let mut slots = Set::default();
    for node in statement.conclusion.0.iter().take(arity) {
        if let Node::Variable(slot) = node {
            slots.insert(*slot);
        }
    }
    let is_call_of_them = statement.conclusion.0[arity].children().len() == arity;
    is_call_of_them && slots.len() == arity && statement.variables.len() == arity
}

/// Why a lemma is not used.
pub(super) fn refusal(name: &str, reason: &str) -> String {
    format!("warning: the lemma {name} is not used: {reason}")
}

/// A lemma that is on offer to a statement.
pub(super) struct Offer<'a> {
    pub name: &'a str,
    pub statement: &'a Statement,
    pub role: Role,
    /// What became of it, if it was attempted.
    pub report: Option<&'a Report>,
}

impl Offer<'_> {
    /// Fails if it is known to be false, or random inputs show that it is.
    fn test(&self, run: &Run) -> Result<(), String> {
        let budget = run
            .prover
            .interrupt
            .part(Some(TESTING_TIME), run.default_memory);
        let refuted = self
            .report
            .filter(|report| report.verdict == Verdict::Refuted);
        let known = refuted.and_then(|report| report.counterexamples.first().cloned());
        match known.or_else(|| sample::refute_at_random(self.statement, TESTS, &budget)) {
            Some(found) => Err(format!(
                "it is false where {}",
                explain::assignment(&found.values)
            )),
            None => Ok(()),
        }
    }
}

impl Lemmas {
    /// Those of the theorem's preferred definitions and of the custom counterparts. One that cannot serve is left out,
    /// with a warning.
    pub fn gather(
        run: &Run,
        index: usize,
        theorem: &Theorem,
        budget: &Budget,
        notes: &mut Vec<String>,
    ) -> Lemmas {
        let mut lemmas = Lemmas::default();
        for preferred in &theorem.preferred {
            if let Err(reason) = lemmas.add_preferred(run, index, theorem, preferred) {
                notes.push(refusal(&preferred.name, &reason));
            }
        }
        let counterparts = run.prover.counterparts.iter();
        for name in counterparts.flat_map(|counterpart| counterpart.lemmas()) {
            if let Err(reason) = lemmas.add_cited(run, index, theorem, &name, budget) {
                notes.push(refusal(&name, &reason));
            }
        }
        lemmas
    }

    fn add_preferred(
        &mut self,
        run: &Run,
        index: usize,
        theorem: &Theorem,
        preferred: &Preferred,
    ) -> Result<(), String> {
        let statement = preferred.statement.as_ref().map_err(ToString::to_string)?;
        if !defines(statement, &preferred.function) {
            return Err(format!(
                "it does not equate a call of {:?} on all its variables with a term",
                preferred.function
            ));
        }
        let earlier = preferred.theorem.filter(|&at| at < index);
        let offer = Offer {
            name: &preferred.name,
            statement,
            role: Role::Preferred,
            report: earlier.map(|at| run.report(at)),
        };
        self.add(run, &theorem.statement, offer)
    }

    fn add_cited(
        &mut self,
        run: &Run,
        index: usize,
        theorem: &Theorem,
        name: &str,
        budget: &Budget,
    ) -> Result<(), String> {
        let found = run.book.find(name);
        if found.is_empty() {
            return Err("the book has no such theorem".into());
        }
        // The lemma itself, and what comes before it, must do without.
        let Some(&at) = found.iter().rfind(|&&at| at < index) else {
            return Ok(());
        };
        let lemma = run
            .book
            .elaborate(at, budget)
            .map_err(|fault| fault.to_string())?;
        let offer = Offer {
            name: &run.book.headings[at].name,
            statement: &lemma.statement,
            role: Role::Cited,
            report: Some(run.report(at)),
        };
        self.add(run, &theorem.statement, offer)
    }

    /// Takes a lemma for a proof of `goal`, or says why not.
    pub fn add(&mut self, run: &Run, goal: &Statement, offer: Offer) -> Result<(), String> {
        let mut packages = offer.statement.packages.0.iter();
        if !packages.all(|(package, imports)| goal.packages.0.get(package) == Some(imports)) {
            return Err("it interns symbols in a package that the theorem does not".into());
        }
        let certified = offer.report.filter(|report| report.certificate.is_some());
        if certified.is_none() {
            offer.test(run)?;
        }
        let entry = Entry {
            role: offer.role,
            certificate: certified.and_then(|report| report.certificate),
            assumes: certified.map_or(vec![offer.name.into()], |report| report.assumptions.clone()),
        };
        self.push(offer.name, offer.statement, entry);
        Ok(())
    }

    pub fn push(&mut self, name: &str, statement: &Statement, entry: Entry) {
        self.statements.push(statement.clone());
        self.names.push(name.into());
        self.entries.push(entry);
    }

    /// The positions of those that are preferred definitions.
    pub fn preferred(&self) -> Vec<usize> {
        let positions = 0..self.entries.len();
        positions
            .filter(|&at| self.entries[at].role == Role::Preferred)
            .collect()
    }

    /// Those that bring in no assumption, if some do.
    pub fn without_assumptions(&self) -> Option<Lemmas> {
        let mut kept = Lemmas::default();
        for (at, entry) in self.entries.iter().enumerate() {
            if entry.assumes.is_empty() {
                kept.push(&self.names[at], &self.statements[at], entry.clone());
            }
        }
        (kept.entries.len() < self.entries.len()).then_some(kept)
    }

    /// Whether a proof made now could rest on an assumption with this name and statement.
    pub fn may_assume(&self, name: &str, statement: Address) -> bool {
        self.entries
            .iter()
            .enumerate()
            .any(|(at, entry)| match entry.certificate {
                Some(_) => entry.assumes.iter().any(|assumed| assumed == name),
                None => {
                    self.names[at] == name
                        && Bundle::default().add_statement(&self.statements[at]) == statement
                }
            })
    }
}
