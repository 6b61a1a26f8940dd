//! Replays a certificate: its lemmas, its coverage, its names, its symbolic execution, and last its evidence.

use crate::evidence::{Goal, Referee};
use crate::{Refusal, names};
use glassbox_certs::{Address, Certificate, Evidence, Lemma, Store};
use glassbox_kernel::{
    Budget, Clique, Halt, Interpreter, MAX_DEPTH, Map, Replay, Shape, Statement, Symbol, Uncovered,
    on_deep_stack,
};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// A statement that is true if its assumptions are. Only [`Checker::verify`] gives one out.
#[derive(Debug)]
pub struct Verified {
    certificate: Certificate,
    statement: Statement,
    assumptions: Vec<Arc<Assumption>>,
    unlisted: BTreeSet<Symbol>,
}

/// A lemma that is used and not proved.
#[derive(Debug)]
#[non_exhaustive]
pub struct Assumption {
    /// The certificate's label for it, which means nothing.
    pub name: String,
    /// The address of its statement.
    pub address: Address,
    pub statement: Statement,
}

impl Verified {
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    pub fn statement(&self) -> &Statement {
        &self.statement
    }

    /// The symbols that it or its lemmas use from packages whose imports the checker does not know, in order. Each is
    /// taken to be at home there, and so to differ from every symbol with another prefix.
    pub fn unlisted(&self) -> impl Iterator<Item = &Symbol> {
        self.unlisted.iter()
    }

    /// Its own, and those of all the lemmas that it cites.
    pub fn assumptions(&self) -> &[Arc<Assumption>] {
        &self.assumptions
    }

    /// The cliques that the statement and its assumptions reach, each after those that it calls.
    pub fn cliques(&self) -> Vec<&Arc<Clique>> {
        let mut statements = vec![&self.statement];
        statements.extend(self.assumptions.iter().map(|it| &it.statement));
        names::cliques(&statements)
    }
}

/// What a certificate comes down to: its claim is true if the literals of the goal cannot all hold.
struct Obligation {
    claim: Verified,
    goal: Goal,
    /// It has not been checked.
    evidence: Evidence,
}

/// The lemmas of a certificate, and what it takes on with them.
#[derive(Default)]
struct Lemmas {
    /// In the certificate's order, by which the advice names them.
    statements: Vec<Statement>,
    /// By the address of the statement. Of two labels for one statement, the first stays.
    assumptions: BTreeMap<Address, Arc<Assumption>>,
    /// The symbols that their proofs took to be at home: see [`Verified::unlisted`].
    unlisted: BTreeSet<Symbol>,
}

impl Lemmas {
    /// A certified lemma is true if its assumptions are, so they become ours.
    fn cite(&mut self, lemma: &Verified) {
        self.statements.push(lemma.statement.clone());
        for assumption in &lemma.assumptions {
            self.take_on(assumption.clone());
        }
        self.unlisted.extend(lemma.unlisted.iter().cloned());
    }

    /// Any statement may be used, provided that it is reported as an assumption.
    fn assume(&mut self, assumption: Assumption) {
        self.statements.push(assumption.statement.clone());
        self.take_on(Arc::new(assumption));
    }

    fn take_on(&mut self, assumption: Arc<Assumption>) {
        self.assumptions
            .entry(assumption.address)
            .or_insert(assumption);
    }
}

/// Verifies the certificates of one store.
pub struct Checker<'a> {
    store: Store,
    referee: &'a Referee,
    /// The certificates that it has accepted, so that a lemma is checked once.
    verified: Map<Address, Arc<Verified>>,
}

impl<'a> Checker<'a> {
    pub fn new(store: Store, referee: &'a Referee) -> Checker<'a> {
        Checker {
            store,
            referee,
            verified: Map::default(),
        }
    }

    /// Checks the certificate at this address, with all the lemmas that it cites.
    pub fn verify(&mut self, address: Address, budget: &Budget) -> Result<Arc<Verified>, Refusal> {
        on_deep_stack(|| self.verify_cited(address, 0, budget))?
    }

    /// The goal that a certificate comes down to, with its evidence, which this does not check.
    pub fn obligation(
        &mut self,
        address: Address,
        budget: &Budget,
    ) -> Result<(Goal, Evidence), Refusal> {
        on_deep_stack(|| {
            let obligation = self.replay(address, 0, budget)?;
            Ok((obligation.goal, obligation.evidence))
        })?
    }

    /// A certificate is accepted if it comes down to a goal that its evidence refutes. `depth` counts the citations
    /// that led here. They cannot go in a circle, because a certificate's address is a hash of those that it cites.
    fn verify_cited(
        &mut self,
        address: Address,
        depth: usize,
        budget: &Budget,
    ) -> Result<Arc<Verified>, Refusal> {
        if let Some(verified) = self.verified.get(&address) {
            return Ok(verified.clone());
        }
        let obligation = self.replay(address, depth, budget)?;
        self.referee
            .check(&obligation.goal, &obligation.evidence, budget)?;
        let verified = Arc::new(obligation.claim);
        self.verified.insert(address, verified.clone());
        Ok(verified)
    }

    /// Checks all of a certificate but its evidence.
    fn replay(
        &mut self,
        address: Address,
        depth: usize,
        budget: &Budget,
    ) -> Result<Obligation, Refusal> {
        // A citation takes far more stack than a level of execution.
        if depth > MAX_DEPTH.get() / 100 {
            return Err(Refusal::Halted(Halt::Depth));
        }
        let certificate: Certificate = self.store.get(address, budget)?;
        let statement = self.statement(certificate.statement, budget)?;
        let lemmas = self.lemmas(&certificate, depth, budget)?;
        names::check_packages(&statement, &lemmas.statements)?;
        let shapes = check_coverage(&certificate, &statement, budget)?;
        let unlisted = check_names(&statement, &lemmas, &shapes)?;
        let goal = execute(&certificate, &statement, &lemmas, &shapes, budget)?;
        let evidence = self.store.get(certificate.evidence, budget)?;
        let claim = Verified {
            certificate,
            statement,
            assumptions: lemmas.assumptions.into_values().collect(),
            unlisted,
        };
        Ok(Obligation {
            claim,
            goal,
            evidence,
        })
    }

    /// Every statement is read here, so none has a function that poses as a built-in one.
    fn statement(&mut self, address: Address, budget: &Budget) -> Result<Statement, Refusal> {
        let statement = self.store.statement(address, budget)?;
        names::check_built_ins(&statement, &self.store)?;
        Ok(statement)
    }

    /// Checks each certified lemma, and reads each assumed one.
    fn lemmas(
        &mut self,
        certificate: &Certificate,
        depth: usize,
        budget: &Budget,
    ) -> Result<Lemmas, Refusal> {
        let mut lemmas = Lemmas::default();
        for lemma in &certificate.lemmas {
            match lemma {
                Lemma::Certified(cited) => match self.verify_cited(*cited, depth + 1, budget) {
                    Ok(verified) => lemmas.cite(&verified),
                    Err(refusal) => return Err(refusal.in_lemma(*cited)),
                },
                Lemma::Assumed(label, address) => {
                    let statement = self.statement(*address, budget)?;
                    lemmas.assume(Assumption {
                        name: String::from_utf8_lossy(label).into(),
                        address: *address,
                        statement,
                    });
                }
            }
            budget.check()?;
        }
        Ok(lemmas)
    }
}

/// Gives a shape for each variable, such that all values that meet the hypothesis lie in these shapes.
fn check_coverage(
    certificate: &Certificate,
    statement: &Statement,
    budget: &Budget,
) -> Result<Vec<Shape>, Refusal> {
    match certificate.coverage.check(statement, budget) {
        Ok(shapes) => Ok(shapes),
        Err(Uncovered::NoSuchVariable) => Err(Refusal::Uncovered(None)),
        Err(Uncovered::Class(position, _)) => {
            let variable = statement.variables[position].clone();
            Err(Refusal::Uncovered(Some(variable)))
        }
        Err(Uncovered::Halted(halt)) => Err(Refusal::Halted(halt)),
    }
}

/// The statement and its assumptions are read together, so a function's name must mean one thing in all of them.
/// Each symbol that they or the proof use must be one that ACL2 can have. Gives the [`Verified::unlisted`] ones.
fn check_names(
    statement: &Statement,
    lemmas: &Lemmas,
    shapes: &[Shape],
) -> Result<BTreeSet<Symbol>, Refusal> {
    let mut statements = Vec::new();
    statements.extend(lemmas.assumptions.values().map(|it| &it.statement));
    statements.push(statement);
    names::check_distinct_functions(&statements)?;

    statements.extend(&lemmas.statements);
    names::check_homes(&statement.packages, &statements, shapes, &lemmas.unlisted)
}

/// Executes the statement on its shapes. If some values in them meet the hypothesis and not the conclusion, some
/// assignment makes both literals of the goal true.
fn execute(
    certificate: &Certificate,
    statement: &Statement,
    lemmas: &Lemmas,
    shapes: &[Shape],
    budget: &Budget,
) -> Result<Goal, Halt> {
    let advisor = Replay::new(&certificate.advice);
    let mut interpreter =
        Interpreter::new(advisor, &lemmas.statements, &statement.packages, budget);
    let execution = interpreter.execute(statement, shapes)?;
    let literals = [execution.assumption, execution.violation];
    Ok(Goal::new(interpreter.objects().graph(), &literals))
}
