//! The lemmas that a proof may rewrite with: certified where they can be, assumed where they must be.

use super::sample;
use crate::Verdict;
use crate::run::Run;
use crate::store::Bundle;
use glassbox_certs::Address;
use glassbox_frontend::Theorem;
use glassbox_kernel::{Budget, Callee, Equation, Function, Node, Statement};
use std::time::Duration;

/// How long, and on how many random inputs, a lemma is tried before it may be assumed.
const TESTING_TIME: Duration = Duration::from_millis(500);
const TESTS: usize = 2_000;

#[derive(Clone, Default)]
pub(super) struct Lemmas {
    pub statements: Vec<Statement>,
    pub names: Vec<String>,
    /// The certificate of each, if it has one.
    pub certificates: Vec<Option<Address>>,
    /// For each, the names of the assumptions that using it brings in.
    assumes: Vec<Vec<String>>,
    /// The positions of those that are preferred definitions.
    pub preferred: Vec<usize>,
}

/// Whether the conclusion is `(equal (function x1 ... xn) term)`, with each variable once among the arguments.
fn defines(statement: &Statement, function: &Function) -> bool {
    let arity = function.definition().formals.len();
    let slot = |node: &Node| {
        if let Node::Variable(slot) = node {
            Some(*slot)
        } else {
            None
        }
    };
    let slots: glassbox_kernel::Set<u32> = statement
        .conclusion
        .0
        .iter()
        .take(arity)
        .filter_map(slot)
        .collect();
    Equation::new(statement)
        .is_some_and(|equation| *equation.callee == Callee::Function(function.clone()))
        && matches!(&statement.conclusion.0[arity], Node::Call(_, arguments) if arguments.len() == arity)
        && slots.len() == arity
        && statement.variables.len() == arity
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
        let mut refuse = |name: &str, reason: String| {
            notes.push(format!("warning: the lemma {name} is not used: {reason}"))
        };
        for preferred in &theorem.preferred {
            let added = match &preferred.statement {
                Err(fault) => Err(fault.to_string()),
                Ok(statement) if !defines(statement, &preferred.function) => Err(format!(
                    "it does not equate a call of {:?} on all its variables with a term",
                    preferred.function
                )),
                Ok(statement) => lemmas.add(
                    run,
                    theorem,
                    &preferred.name,
                    statement,
                    preferred.theorem.filter(|&at| at < index),
                ),
            };
            match added {
                Ok(()) => lemmas.preferred.push(lemmas.names.len() - 1),
                Err(reason) => refuse(&preferred.name, reason),
            }
        }
        for name in run
            .prover
            .counterparts
            .iter()
            .flat_map(|counterpart| counterpart.lemmas())
        {
            // The lemma itself, and what comes before it, must do without.
            let found = run.book.find(&name);
            let Some(&at) = found.iter().rfind(|&&at| at < index) else {
                found
                    .is_empty()
                    .then(|| refuse(&name, "the book has no such theorem".into()));
                continue;
            };
            let lemma = run
                .book
                .elaborate(at, budget)
                .map_err(|fault| fault.to_string());
            if let Err(reason) = lemma.and_then(|lemma| {
                lemmas.add(
                    run,
                    theorem,
                    &run.book.headings[at].name,
                    &lemma.statement,
                    Some(at),
                )
            }) {
                refuse(&name, reason);
            }
        }
        lemmas
    }

    fn add(
        &mut self,
        run: &Run,
        theorem: &Theorem,
        name: &str,
        statement: &Statement,
        index: Option<usize>,
    ) -> Result<(), String> {
        if !statement
            .packages
            .0
            .iter()
            .all(|(package, imports)| theorem.statement.packages.0.get(package) == Some(imports))
        {
            return Err("it interns symbols in a package that the theorem does not".into());
        }
        let report = index.map(|index| run.report(index));
        let certificate = report.and_then(|report| report.certificate);
        if certificate.is_none() {
            let budget = run
                .prover
                .interrupt
                .part(Some(TESTING_TIME), run.default_memory);
            let known = report
                .filter(|report| report.verdict == Verdict::Refuted)
                .and_then(|report| report.counterexamples.first().cloned());
            if let Some(counterexample) =
                known.or_else(|| sample::refute_at_random(statement, TESTS, &budget))
            {
                let values = counterexample
                    .values
                    .iter()
                    .map(|(variable, value)| format!("{variable} = {value}"));
                return Err(format!(
                    "it is false where {}",
                    values.collect::<Vec<_>>().join(", ")
                ));
            }
        }
        self.statements.push(statement.clone());
        self.names.push(name.into());
        self.certificates.push(certificate);
        self.assumes.push(
            report
                .filter(|_| certificate.is_some())
                .map_or(vec![name.into()], |report| report.assumptions.clone()),
        );
        Ok(())
    }

    /// Those that bring in no assumption, if some do.
    pub fn without_assumptions(&self) -> Option<Lemmas> {
        let kept: Vec<usize> = (0..self.names.len())
            .filter(|&at| self.assumes[at].is_empty())
            .collect();
        (kept.len() < self.names.len()).then(|| Lemmas {
            statements: kept.iter().map(|&at| self.statements[at].clone()).collect(),
            names: kept.iter().map(|&at| self.names[at].clone()).collect(),
            certificates: kept.iter().map(|&at| self.certificates[at]).collect(),
            assumes: vec![Vec::new(); kept.len()],
            preferred: (0..kept.len())
                .filter(|&at| self.preferred.contains(&kept[at]))
                .collect(),
        })
    }

    /// Whether a proof made now could rest on an assumption with this name and statement.
    pub fn may_assume(&self, name: &str, statement: Address) -> bool {
        (0..self.names.len()).any(|at| match self.certificates[at] {
            Some(_) => self.assumes[at].iter().any(|assumed| assumed == name),
            None => {
                self.names[at] == name
                    && Bundle::default().add_statement(&self.statements[at]) == statement
            }
        })
    }
}
