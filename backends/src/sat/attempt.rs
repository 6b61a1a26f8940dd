//! The course of a refutation with a built-in solver: sweeps and the general solver take turns, each with more effort
//! than before. It goes a step at a time, so that it can share a thread with other engines.

use super::answer::{Answer, Error, Finish, Outcome, conclude};
use super::derive::conjuncts;
use super::lift::lift;
use super::log::{Id, Log};
use super::sweep::{Pass, Stop, Sweeper};
use glassbox_kernel::{Budget, Graph, Lit};

/// Each sweep is so many times as patient as the one before, up to a bound that keeps its numbers in range.
const GROWTH: u64 = 4;
const MAX_SCALE: u64 = 1 << 30;
/// The general solver gets so many times the work that the sweep before it wasted.
const GENERAL_SHARE: u64 = 8;
/// And in its first turn, at least so much.
const FIRST_TURN: u64 = 4_000_000;
/// A sweep that merges so many pairs is followed by another at once.
const MANY_MERGES: usize = 32;
/// What a sweep that flows takes for each node, and for each merge.
const WORK_PER_NODE: u64 = 60;
const WORK_PER_MERGE: u64 = 300;

enum Stage {
    Start,
    Sweep(Pass),
    /// The general solver gets these clauses, and about so much work.
    General(Vec<Id>, u64),
}

/// How a refutation is getting on.
#[derive(Clone, Copy, PartialEq)]
pub enum Outlook {
    /// Many nodes look equal, and they are merged at little cost.
    Flowing,
    /// Many look equal, and little has been wasted on pairs that are too hard.
    Steady,
    Unknown,
}

pub struct Attempt {
    sweeper: Sweeper,
    finish: Finish,
    takes_turns: bool,
    stage: Stage,
    /// What this round's efforts are multiplied by.
    scale: u64,
    /// How many nodes looked like an earlier one at the start.
    lookalikes: usize,
    /// What has been spent outside the sweeper.
    work: u64,
    has_handed_over: bool,
}

impl Attempt {
    /// It gives up after about so many conflicts. With none given, it never does, and it has no step without end.
    pub fn new(
        graph: &Graph,
        literals: &[Lit],
        finish: Finish,
        conflicts: Option<u64>,
        budget: &Budget,
    ) -> Result<Attempt, Error> {
        let mut log = Log::of_goal(graph, literals);
        let mut targets = conjuncts(graph, &mut log);
        let lifted = lift(graph, &mut log, &mut targets, budget)?;
        let graph = lifted.as_ref().unwrap_or(graph);
        targets.retain(|target| target.0 != Lit::TRUE);
        Ok(Attempt {
            sweeper: Sweeper::new(graph, log, targets, conflicts.unwrap_or(u64::MAX)),
            takes_turns: conflicts.is_none(),
            finish,
            stage: Stage::Start,
            scale: 1,
            lookalikes: 0,
            has_handed_over: false,
            work: 10 * graph.gates().len() as u64,
        })
    }

    /// A measure of the time that it has taken, which is the same on every run.
    pub fn work(&self) -> u64 {
        self.work + self.sweeper.work()
    }

    /// The work of the next step, if that is long and known.
    pub fn next_work(&self) -> u64 {
        match self.stage {
            Stage::General(_, work) => work,
            _ => 0,
        }
    }

    /// Whether many nodes looked like an earlier one, as in two circuits that have much in common.
    fn is_miter(&self) -> bool {
        self.lookalikes > self.sweeper.size() / 32
    }

    pub fn outlook(&self) -> Outlook {
        let size = self.sweeper.size() as u64;
        let earned = WORK_PER_NODE * size + WORK_PER_MERGE * self.sweeper.merged() as u64;
        let (is_sweeping, wasted) = match &self.stage {
            Stage::Sweep(pass) => (true, pass.credit.wasted),
            _ => (false, 0),
        };
        if !self.is_miter() || self.has_handed_over {
            Outlook::Unknown
        } else if is_sweeping && self.work() < earned {
            Outlook::Flowing
        } else if wasted < self.work() / 2 + earned {
            Outlook::Steady
        } else {
            Outlook::Unknown
        }
    }

    /// Goes a little further. The graph and the literals are those that it began with.
    pub fn step(
        &mut self,
        graph: &Graph,
        literals: &[Lit],
        budget: &Budget,
    ) -> Result<Option<Outcome>, Error> {
        budget.check()?;
        match self.advance(budget) {
            Ok(()) => Ok(None),
            Err(Stop::Error(error)) => Err(error),
            Err(Stop::Answer(answer)) => {
                conclude(graph, literals, self.sweeper.log(), answer, budget).map(Some)
            }
        }
    }

    fn advance(&mut self, budget: &Budget) -> Result<(), Stop> {
        let is_miter = self.is_miter();
        match &mut self.stage {
            Stage::Start => {
                self.sweeper.start(budget)?;
                self.lookalikes = self.sweeper.lookalikes();
                self.stage = Stage::Sweep(self.sweeper.begin(self.scale));
            }
            Stage::Sweep(pass) => {
                if !self.sweeper.advance(pass, budget)? {
                    return Ok(());
                }
                // While sweeps get on, the next is the better bet.
                if pass.failures > 0 && pass.merges >= MANY_MERGES {
                    self.sweep_again();
                    return Ok(());
                }
                let is_stalled = pass.merges == 0 && self.scale > GROWTH && !is_miter;
                let is_fruitless = pass.failures == 0 || is_stalled;
                let work = if is_fruitless && !self.takes_turns {
                    u64::MAX
                } else {
                    (GENERAL_SHARE * pass.credit.wasted).max(FIRST_TURN * self.scale)
                };
                self.stage = Stage::General(self.sweeper.remaining_clauses(), work);
            }
            Stage::General(clauses, work) => {
                // A conflict takes longer in a larger formula.
                let conflicts = *work / (200 + clauses.len() as u64 / 32);
                let conflicts = conflicts.min(self.sweeper.conflicts);
                self.sweeper.conflicts -= conflicts;
                self.has_handed_over = true;
                self.work = self.work.saturating_add(*work);
                let answer = (self.finish)(self.sweeper.log(), clauses, conflicts, budget);
                match answer.map_err(Stop::Error)? {
                    Answer::GaveUp if self.sweeper.conflicts > 0 => self.sweep_again(),
                    answer => return Err(Stop::Answer(answer)),
                }
            }
        }
        Ok(())
    }

    fn sweep_again(&mut self) {
        self.scale = MAX_SCALE.min(self.scale * GROWTH);
        self.stage = Stage::Sweep(self.sweeper.begin(self.scale));
    }
}
