//! Replays a certificate: its lemmas, its coverage, its symbolic execution, and last its evidence.

use crate::evidence::{Fault, Goal, Referee};
use crate::{Refusal, names};
use glassbox_certs::{Address, Certificate, Evidence, Lemma, Store};
use glassbox_kernel::{
    Budget, Halt, Interpreter, MAX_DEPTH, Map, Replay, Set, Statement, Symbol, Uncovered,
    on_deep_stack,
};
use std::collections::BTreeSet;
use std::sync::Arc;

/// A statement that is true if its assumptions are. Only [`Checker::verify`] makes one.
#[derive(Debug)]
pub struct Verified {
    certificate: Certificate,
    statement: Statement,
    assumptions: Vec<Arc<Assumption>>,
    unlisted: BTreeSet<Symbol>,
}

#[derive(Debug)]
#[non_exhaustive]
pub struct Assumption {
    /// The certificate's label for it, which means nothing.
    pub name: String,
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
}

pub struct Checker<'a> {
    store: Store,
    referee: &'a Referee,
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
            self.replay(address, 0, budget)
                .map(|(_, goal, evidence)| (goal, evidence))
        })?
    }

    fn verify_cited(
        &mut self,
        address: Address,
        depth: usize,
        budget: &Budget,
    ) -> Result<Arc<Verified>, Refusal> {
        if let Some(verified) = self.verified.get(&address) {
            return Ok(verified.clone());
        }
        let (claim, goal, evidence) = self.replay(address, depth, budget)?;
        self.referee
            .check(&goal, &evidence, budget)
            .map_err(|fault| match fault {
                Fault::Halted(halt) => Refusal::Halted(halt),
                fault => Refusal::Evidence(fault),
            })?;
        Ok(self
            .verified
            .entry(address)
            .or_insert(Arc::new(claim))
            .clone())
    }

    fn statement(&mut self, address: Address, budget: &Budget) -> Result<Statement, Refusal> {
        let statement = self.store.statement(address, budget)?;
        names::check_definitions(&statement, &self.store).map(|()| statement)
    }

    /// The claim holds if the goal's literals cannot all hold.
    fn replay(
        &mut self,
        address: Address,
        depth: usize,
        budget: &Budget,
    ) -> Result<(Verified, Goal, Evidence), Refusal> {
        // A citation takes far more stack than a level of execution.
        if depth > MAX_DEPTH.get() / 100 {
            return Err(Refusal::Halted(Halt::Depth));
        }
        let certificate: Certificate = self.store.get(address, budget)?;
        let statement = self.statement(certificate.statement, budget)?;
        let (mut lemmas, mut assumptions, mut inherited) =
            (Vec::new(), Vec::new(), BTreeSet::new());
        for lemma in &certificate.lemmas {
            match lemma {
                Lemma::Certified(cited) => {
                    let verified =
                        self.verify_cited(*cited, depth + 1, budget)
                            .map_err(|refusal| match refusal {
                                Refusal::Halted(_) | Refusal::Lemma(..) => refusal,
                                refusal => Refusal::Lemma(*cited, Box::new(refusal)),
                            })?;
                    lemmas.push(verified.statement.clone());
                    assumptions.extend_from_slice(&verified.assumptions);
                    inherited.extend(verified.unlisted().cloned());
                }
                Lemma::Assumed(name, address) => {
                    let (name, statement) = (
                        String::from_utf8_lossy(name).into(),
                        self.statement(*address, budget)?,
                    );
                    lemmas.push(statement.clone());
                    assumptions.push(Arc::new(Assumption {
                        name,
                        address: *address,
                        statement,
                    }));
                }
            }
            budget.check()?;
        }
        assumptions.sort_by_key(|assumption| assumption.address);
        assumptions.dedup_by_key(|assumption| assumption.address);
        let packages = &statement.packages;
        if !lemmas
            .iter()
            .flat_map(|lemma| &lemma.packages.0)
            .all(|(name, imports)| packages.0.get(name) == Some(imports))
        {
            return Err(Refusal::Packages);
        }
        let shapes =
            certificate
                .coverage
                .check(&statement, budget)
                .map_err(|fault| match fault {
                    Uncovered::NoSuchVariable => Refusal::Uncovered(None),
                    Uncovered::Class(variable, _) => {
                        Refusal::Uncovered(Some(statement.variables[variable].clone()))
                    }
                    Uncovered::Halted(halt) => Refusal::Halted(halt),
                })?;
        // The statement and its assumptions are read together, so a name must mean one thing in all of them.
        let shown = || {
            assumptions
                .iter()
                .map(|it| &it.statement)
                .chain([&statement])
        };
        let mut defined = Set::default();
        let mut definitions = names::cliques(shown())
            .into_iter()
            .flat_map(|clique| clique.definitions());
        if let Some(second) = definitions.find(|it| !defined.insert(&it.name)) {
            return Err(Refusal::Ambiguous(second.name.clone()));
        }
        let unlisted = names::check_homes(
            packages,
            &Vec::from_iter(shown().chain(&lemmas)),
            shapes.iter().collect(),
            &inherited,
        )?;
        let mut interpreter =
            Interpreter::new(Replay::new(&certificate.advice), &lemmas, packages, budget);
        let execution = interpreter.execute(&statement, &shapes)?;
        let goal = Goal::new(
            interpreter.objects().graph(),
            &[execution.assumption, execution.violation],
        );
        let evidence = self.store.get(certificate.evidence, budget)?;
        Ok((
            Verified {
                certificate,
                statement,
                assumptions,
                unlisted,
            },
            goal,
            evidence,
        ))
    }
}
