//! The rule for each kind of evidence.

use super::bdd_check::{BddCheck, Watch};
use super::digest::Digest;
use super::fault::{Fault, Part};
use super::goal::Goal;
use super::threads::Threads;
use super::{polynomial, table};
use crate::resolution::check_resolution;
use glassbox_certs::Evidence;
use glassbox_kernel::{Budget, Gate, Lit, Set};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Checks evidence, and remembers what it has itself accepted, so that a prover's search can be the check.
///
/// Its methods recurse as deep as a goal has inputs or evidence nests: call them inside
/// [`glassbox_kernel::on_deep_stack`].
pub struct Referee {
    accepted: Mutex<Set<Digest>>,
    threads: Threads,
}

impl Referee {
    pub fn new(threads: usize) -> Referee {
        Referee {
            accepted: Mutex::default(),
            threads: Threads::new(threads),
        }
    }

    /// Succeeds only if no assignment makes all the goal's literals true.
    pub fn check(&self, goal: &Goal, evidence: &Evidence, budget: &Budget) -> Result<(), Fault> {
        budget.check()?;
        match evidence {
            Evidence::Resolution(proof) => {
                let claim = Digest::of_refutation(goal, evidence);
                self.once(claim, || resolution(goal, proof, budget))
            }
            Evidence::Table { order } => {
                let claim = Digest::of_refutation(goal, evidence);
                self.once(claim, || table::check(goal, order, &self.threads, budget))
            }
            Evidence::Bdd { order, care } => self.bdd(goal, order, care, budget),
            Evidence::Split { gates, cases, rest } => self.split(goal, gates, cases, rest, budget),
            Evidence::Merge { pairs, equal, rest } => self.merge(goal, pairs, equal, rest, budget),
            Evidence::Cut { nodes, rest } => self.cut(goal, nodes, rest, budget),
            Evidence::Algebra { pairs, rest } => self.algebra(goal, pairs, rest, budget),
            Evidence::Redraw {
                nodes,
                literals,
                equal,
                rest,
            } => self.redraw(goal, nodes, literals, equal, rest, budget),
            _ => unreachable!("each kind of evidence that decodes has a rule"),
        }
    }

    /// Checks a smaller goal. A fault says which.
    fn part(
        &self,
        part: Part,
        goal: &Goal,
        evidence: &Evidence,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let ruling = self.check(goal, evidence, budget);
        ruling.map_err(|fault| fault.within(part))
    }

    /// BDD: the literals cannot all hold if the BDD of their conjunction is false.
    fn bdd(&self, goal: &Goal, order: &[u32], care: &[u32], budget: &Budget) -> Result<(), Fault> {
        let mut check = BddCheck::new(goal, order, care)?;
        self.resume(&mut check, u64::MAX, budget, &mut |_, _, _| {})
    }

    /// Split: under any assignment, the literal of some case holds or that of none does. So it is enough to refute the
    /// goal in each case, and where there is none.
    fn split(
        &self,
        goal: &Goal,
        gates: &[Gate],
        cases: &[(Lit, Box<Evidence>)],
        rest: &Evidence,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let graph = goal.extend(gates)?;
        let no_case: Vec<Lit> = cases.iter().map(|&(literal, _)| !literal).collect();
        self.share(cases.len() + 1, |index| match cases.get(index) {
            Some((literal, evidence)) => {
                let case = goal.case(&graph, &[*literal])?;
                self.part(Part::Case(index), &case, evidence, budget)
            }
            None => {
                let case = goal.case(&graph, &no_case)?;
                self.part(Part::NoCase, &case, rest, budget)
            }
        })
    }

    /// Merge: if no pair can differ, one of each may stand in for the other.
    fn merge(
        &self,
        goal: &Goal,
        pairs: &[(Lit, Lit)],
        equal: &Evidence,
        rest: &Evidence,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let [differing, merged] = goal.merge(pairs)?;
        self.part(Part::Equal, &differing, equal, budget)?;
        self.part(Part::Merged, &merged, rest, budget)
    }

    /// Cut: if the literals cannot all hold whatever values some nodes take, they cannot with the nodes' true values.
    fn cut(
        &self,
        goal: &Goal,
        nodes: &[u32],
        rest: &Evidence,
        budget: &Budget,
    ) -> Result<(), Fault> {
        self.part(Part::Cut, &goal.cut(nodes)?, rest, budget)
    }

    /// Algebra: a merge whose pairs are shown equal as the bits of two words.
    fn algebra(
        &self,
        goal: &Goal,
        pairs: &[(Lit, Lit)],
        rest: &Evidence,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let [_, merged] = goal.merge(pairs)?;
        self.equate(goal, pairs, budget)?;
        self.part(Part::Merged, &merged, rest, budget)
    }

    /// Redraw: if each node of a new graph has the value of its original, the new literals hold where the old ones do.
    fn redraw(
        &self,
        goal: &Goal,
        nodes: &[(Gate, Option<Lit>)],
        literals: &[Lit],
        equal: &Evidence,
        rest: &Evidence,
        budget: &Budget,
    ) -> Result<(), Fault> {
        let [differing, redrawn] = goal.redraw(nodes, literals, budget)?;
        self.part(Part::Originals, &differing, equal, budget)?;
        self.part(Part::Redrawn, &redrawn, rest, budget)
    }

    /// Checks that the pairs of algebra evidence are equal.
    pub fn equate(&self, goal: &Goal, pairs: &[(Lit, Lit)], budget: &Budget) -> Result<(), Fault> {
        let claim = Digest::of_equality(goal, pairs);
        self.once(claim, || polynomial::check(goal, pairs, budget))
    }

    /// Takes a BDD check about `steps` further. If that does not end it, it halts as cancelled, and can go on later.
    pub fn resume(
        &self,
        check: &mut BddCheck,
        steps: u64,
        budget: &Budget,
        watch: Watch,
    ) -> Result<(), Fault> {
        self.once(check.digest(), || check.advance(steps, budget, watch))
    }

    /// Does jobs `0..count` on this thread and any spare ones. It succeeds only if they all do.
    pub fn share<E: Send>(
        &self,
        count: usize,
        job: impl Fn(usize) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        self.threads.share(count, job)
    }

    /// Runs the check of a claim, unless that has succeeded before. Nothing else adds to the accepted claims.
    fn once(&self, claim: Digest, check: impl FnOnce() -> Result<(), Fault>) -> Result<(), Fault> {
        if self.accepted().contains(&claim) {
            return Ok(());
        }
        check()?;
        self.accepted().insert(claim);
        Ok(())
    }

    fn accepted(&self) -> MutexGuard<'_, Set<Digest>> {
        self.accepted.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Resolution: the literals cannot all hold if the goal's clauses lead to the empty clause.
fn resolution(goal: &Goal, proof: &[u8], budget: &Budget) -> Result<(), Fault> {
    check_resolution(&goal.graph, &goal.literals, proof, budget)?;
    Ok(())
}
