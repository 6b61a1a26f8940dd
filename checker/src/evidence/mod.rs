//! Checks evidence that the literals of a goal cannot all hold.

mod bdd;
mod bdd_check;
mod goal;
mod table;

pub use bdd_check::{BddCheck, Watch};
pub use goal::{Goal, conjuncts};
pub use table::BLOCK_INPUTS;

use crate::clausal::{self, check_resolution};
use glassbox_certs::{Codec, Evidence};
use glassbox_kernel::{Budget, Halt, Lit, Set, on_deep_stack};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Why evidence was not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The literals all hold under these values of the inputs. Below a split, a merge or a cut, it is the smaller
    /// goal's literals and inputs.
    Satisfiable(Vec<bool>),
    Resolution(clausal::Fault),
    Order,
    Care,
    Gate,
    Node,
    Pair,
    Halted(Halt),
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Fault {
        Fault::Halted(halt)
    }
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Fault::Satisfiable(_) => "the evidence is for literals that can all hold",
            Fault::Resolution(reason) => return write!(f, "a resolution proof is wrong: {reason}"),
            Fault::Order => "an order does not list each input of its goal once",
            Fault::Care => "a care set names a literal that its goal does not have",
            Fault::Gate => "a split adds a gate whose operands are not earlier nodes",
            Fault::Node => "the evidence names a node that its goal does not have",
            Fault::Pair => "a merge replaces a node by one that is not earlier",
            Fault::Halted(halt) => return halt.fmt(f),
        })
    }
}

type Digest = [u8; 32];

fn digest(goal: &Goal, evidence: &Evidence) -> Digest {
    let mut bytes = Vec::with_capacity(8 * goal.size());
    (goal.size() as u64).put(&mut bytes);
    goal.graph().gates().iter().for_each(|gate| gate.put(&mut bytes));
    goal.literals().to_vec().put(&mut bytes);
    evidence.put(&mut bytes);
    *blake3::hash(&bytes).as_bytes()
}

/// Checks evidence, and remembers what it has itself accepted, so that a prover's search can be the check.
/// Its methods recurse as deep as a goal has inputs or evidence nests: call them inside [`on_deep_stack`].
pub struct Referee {
    accepted: Mutex<Set<Digest>>,
    spare_threads: AtomicUsize,
}

impl Referee {
    pub fn new(threads: usize) -> Referee {
        Referee { accepted: Mutex::default(), spare_threads: threads.saturating_sub(1).into() }
    }

    pub fn check(&self, goal: &Goal, evidence: &Evidence, budget: &Budget) -> Result<(), Fault> {
        budget.check()?;
        match evidence {
            Evidence::Resolution(proof) => self.once(digest(goal, evidence), || {
                check_resolution(goal.graph(), goal.literals(), proof, budget).map_err(|fault| match fault {
                    clausal::Fault::Halted(halt) => Fault::Halted(halt),
                    _ => Fault::Resolution(fault),
                })
            }),
            Evidence::Bdd { order, care } => {
                self.resume(&mut BddCheck::new(goal, order, care)?, u64::MAX, budget, &mut |_, _| {})
            }
            Evidence::Table { order } => self.once(digest(goal, evidence), || table::check(self, goal, order, budget)),
            // Under any assignment, the literal of some case holds or that of none does.
            Evidence::Split { gates, cases, rest } => {
                let graph = goal.extend(gates)?;
                let none: Vec<Lit> = cases.iter().map(|&(literal, _)| !literal).collect();
                self.share(cases.len() + 1, |index| match cases.get(index) {
                    Some((literal, evidence)) => self.check(&goal.case(&graph, &[*literal])?, evidence, budget),
                    None => self.check(&goal.case(&graph, &none)?, rest, budget),
                })
            }
            Evidence::Merge { pairs, equal, rest } => {
                let [differ, merged] = goal.merge(pairs)?;
                self.check(&differ, equal, budget).and_then(|()| self.check(&merged, rest, budget))
            }
            Evidence::Cut { nodes, rest } => self.check(&goal.cut(nodes)?, rest, budget),
        }
    }

    /// Takes a check about `steps` further. If that does not end it, the fault is [`Halt::Cancelled`], and it can go on.
    pub fn resume(&self, check: &mut BddCheck, steps: u64, budget: &Budget, watch: Watch) -> Result<(), Fault> {
        self.once(check.digest, || check.advance(steps, budget, watch))
    }

    fn once(&self, digest: Digest, check: impl FnOnce() -> Result<(), Fault>) -> Result<(), Fault> {
        let accepted = || self.accepted.lock().unwrap_or_else(PoisonError::into_inner);
        if !accepted().contains(&digest) {
            check()?;
            accepted().insert(digest);
        }
        Ok(())
    }

    /// Does jobs `0..count` on this thread and any spare ones. It succeeds only if they all do.
    pub fn share<E: Send>(&self, count: usize, job: impl Fn(usize) -> Result<(), E> + Sync) -> Result<(), E> {
        let next = AtomicUsize::new(0);
        let claim = || Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count);
        let run = |index| job(index).inspect_err(|_| next.store(count, Relaxed));
        let hire = || self.spare_threads.fetch_update(Relaxed, Relaxed, |spare| spare.checked_sub(1)).is_ok();
        // A helper that cannot start claims no job, so this thread does them.
        let help = || {
            let result = on_deep_stack(|| std::iter::from_fn(claim).try_for_each(run));
            self.spare_threads.fetch_add(1, Relaxed);
            result.unwrap_or(Ok(()))
        };
        std::thread::scope(|scope| {
            let mut helpers = Vec::new();
            let own = std::iter::from_fn(claim).try_for_each(|index| {
                while index + helpers.len() + 1 < count && hire() {
                    helpers.extend(std::thread::Builder::new().spawn_scoped(scope, help));
                }
                run(index)
            });
            let ended = helpers.into_iter().map(|helper| helper.join());
            ended.map(|result| result.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).fold(own, Result::and)
        })
    }
}
