//! Checks evidence that the literals of a goal cannot all hold.

mod bdd;
mod bdd_check;
mod goal;
mod polynomial;
mod table;

pub use bdd::Bdds;
pub use bdd_check::{BddCheck, Watch};
pub use goal::{Goal, conjuncts, image, uses};
pub use table::BLOCK_INPUTS;

use crate::clausal::{self, check_resolution};
use glassbox_certs::{Codec, Evidence};
use glassbox_kernel::{Budget, Halt, Lit, Set, on_deep_stack};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::{iter::from_fn, sync::Mutex, sync::MutexGuard, sync::PoisonError, thread::Builder};

/// Why evidence was not accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The literals all hold under these values of the inputs. Below a split, a merge or a cut, it is the smaller
    /// goal's literals and inputs.
    Satisfiable(Vec<bool>),
    Resolution(clausal::Fault),
    Order,
    Index,
    Pair,
    Remainder,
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
            Fault::Index => "the evidence names a node or a literal that its goal does not have",
            Fault::Pair => "a merge replaces a node by one that is not earlier",
            Fault::Remainder => "the difference of two words does not rewrite to zero",
            Fault::Halted(halt) => return halt.fmt(f),
        })
    }
}

type Digest = [u8; 32];

fn digest(goal: &Goal, evidence: &impl Codec) -> Digest {
    let mut bytes = Vec::new();
    (goal.graph.gates().to_vec(), goal.literals.clone()).put(&mut bytes);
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
        Referee {
            accepted: Mutex::default(),
            spare_threads: threads.saturating_sub(1).into(),
        }
    }

    pub fn check(&self, goal: &Goal, evidence: &Evidence, budget: &Budget) -> Result<(), Fault> {
        budget.check()?;
        match evidence {
            Evidence::Resolution(proof) => self.once(digest(goal, evidence), || {
                check_resolution(&goal.graph, &goal.literals, proof, budget).map_err(|fault| {
                    match fault {
                        clausal::Fault::Halted(halt) => Fault::Halted(halt),
                        _ => Fault::Resolution(fault),
                    }
                })
            }),
            Evidence::Bdd { order, care } => self.resume(
                &mut BddCheck::new(goal, order, care)?,
                u64::MAX,
                budget,
                &mut |_, _, _| {},
            ),
            Evidence::Table { order } => self.once(digest(goal, evidence), || {
                table::check(self, goal, order, budget)
            }),
            // Under any assignment, the literal of some case holds or that of none does.
            Evidence::Split { gates, cases, rest } => {
                let graph = goal.extend(gates)?;
                let none: Vec<Lit> = cases.iter().map(|&(literal, _)| !literal).collect();
                self.share(cases.len() + 1, |index| match cases.get(index) {
                    Some((literal, evidence)) => {
                        self.check(&goal.case(&graph, &[*literal])?, evidence, budget)
                    }
                    None => self.check(&goal.case(&graph, &none)?, rest, budget),
                })
            }
            Evidence::Merge { pairs, equal, rest } => {
                let [differ, merged] = goal.merge(pairs)?;
                self.check(&differ, equal, budget)
                    .and_then(|()| self.check(&merged, rest, budget))
            }
            Evidence::Cut { nodes, rest } => self.check(&goal.cut(nodes)?, rest, budget),
            Evidence::Algebra { pairs, rest } => {
                let [_, merged] = goal.merge(pairs)?;
                self.equate(goal, pairs, u64::MAX, budget)
                    .and_then(|()| self.check(&merged, rest, budget))
            }
            _ => unreachable!("each kind of evidence that decodes has a rule"),
        }
    }

    /// Checks that the pairs of algebra evidence are equal. After rewriting products of `steps` factors
    /// in all the fault is [`Halt::Cancelled`], and with a sixteenth as many terms it is [`Halt::Size`].
    pub fn equate(
        &self,
        goal: &Goal,
        pairs: &[(Lit, Lit)],
        steps: u64,
        budget: &Budget,
    ) -> Result<(), Fault> {
        // The tag is that of algebra evidence, so these bytes are those of no other claim.
        self.once(digest(goal, &(6_u8, pairs.to_vec())), || {
            polynomial::check(goal, pairs, steps, budget)
        })
    }

    /// Takes a check about `steps` further. If that does not end it, the fault is [`Halt::Cancelled`], and it can go on.
    pub fn resume(
        &self,
        check: &mut BddCheck,
        steps: u64,
        budget: &Budget,
        watch: Watch,
    ) -> Result<(), Fault> {
        self.once(check.digest, || check.advance(steps, budget, watch))
    }

    fn once(&self, digest: Digest, check: impl FnOnce() -> Result<(), Fault>) -> Result<(), Fault> {
        let known = lock(&self.accepted).contains(&digest);
        if known {
            Ok(())
        } else {
            check().map(|()| _ = lock(&self.accepted).insert(digest))
        }
    }

    /// Does jobs `0..count` on this thread and any spare ones. It succeeds only if they all do.
    pub fn share<E: Send>(
        &self,
        count: usize,
        job: impl Fn(usize) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let (next, failure) = (AtomicUsize::new(0), Mutex::new(Ok(())));
        let claim = || Some(next.fetch_add(1, Relaxed)).filter(|&index| index < count);
        let run = |index| {
            job(index)
                .unwrap_or_else(|it| (*lock(&failure), _) = (Err(it), next.swap(count, Relaxed)))
        };
        let hire = || {
            self.spare_threads
                .fetch_update(Relaxed, Relaxed, |spare| spare.checked_sub(1))
                .is_ok()
        };
        // A helper that cannot start claims no job. One that panics makes the scope panic.
        let help = || {
            (
                on_deep_stack(|| from_fn(claim).for_each(run)),
                self.spare_threads.fetch_add(1, Relaxed),
            )
        };
        std::thread::scope(|scope| {
            for index in from_fn(claim) {
                (index + 1..count)
                    .take_while(|_| hire())
                    .for_each(|_| _ = Builder::new().spawn_scoped(scope, help));
                run(index);
            }
        });
        std::mem::replace(&mut lock(&failure), Ok(()))
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
