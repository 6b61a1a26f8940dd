//! Shares work among the ways to settle a task. Work is counted in BDD steps, so the outcome does not depend on time.

use crate::diagrams::Diagrams;
use crate::sat::{Error, Outcome, refute};
use crate::simulate::find_witness;
use crate::table::Table;
use crate::task::{Found, Task};
use crate::{Engine, Options};
use glassbox_certs::Evidence;
use glassbox_checker::evidence::{Fault, Referee};
use glassbox_kernel::{Budget, Halt};

/// The steps of the first round, which is all that most goals need. Each round is half as long again.
const FIRST_ROUND: i64 = 20_000;
/// The share of a strategy that gets a whole round.
pub const WHOLE: i64 = 16;
const STEPS_PER_CONFLICT: i64 = 1500;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub options: &'a Options,
    pub referee: &'a Referee,
    pub budget: &'a Budget,
}

/// `None` while there is more to try. An error ends the strategy.
pub type Progress = Result<Option<Found>, Error>;

pub trait Strategy: Send {
    /// Works until `fuel` is spent, and takes from it what was spent. It may leave a debt, or save up.
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress;

    /// How much of each round it gets, out of [`WHOLE`].
    fn share(&self) -> i64;
}

/// What the referee's ruling on some evidence means for a search.
pub fn ruling(result: Result<(), Fault>, evidence: impl FnOnce() -> Evidence) -> Result<Found, Error> {
    match result {
        Ok(()) => Ok(Found::Evidence(evidence())),
        Err(Fault::Satisfiable(witness)) => Ok(Found::Witness(witness)),
        Err(Fault::Halted(halt)) => Err(halt.into()),
        Err(fault) => Err(Error::Solver(format!("an engine made evidence that the checker refuses: {fault}"))),
    }
}

pub fn run_solver(task: &Task, context: Context, conflicts: Option<u64>) -> Progress {
    Ok(match refute(task.graph(), task.goal.literals(), &context.options.solver, conflicts, context.budget)? {
        Outcome::Proof(proof) => Some(Found::Evidence(Evidence::Resolution(proof))),
        Outcome::Model(witness) => Some(Found::Witness(witness)),
        Outcome::GaveUp => None,
    })
}

/// The SAT solver, started afresh with four times the conflicts whenever it has saved enough.
struct Solving {
    conflicts: i64,
}

impl Strategy for Solving {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        let cost = self.conflicts * STEPS_PER_CONFLICT + 100 * task.goal.size() as i64;
        if *fuel < cost {
            return Ok(None);
        }
        *fuel -= cost;
        let conflicts = self.conflicts as u64;
        self.conflicts *= 4;
        run_solver(task, context, Some(conflicts))
    }

    fn share(&self) -> i64 {
        WHOLE
    }
}

#[derive(Default)]
struct Simulating {
    rounds: usize,
}

impl Strategy for Simulating {
    fn advance(&mut self, task: &Task, _: Context, fuel: &mut i64) -> Progress {
        let cost = task.goal.size() as i64 / 4 + 10;
        let (first, rounds) = (self.rounds, (*fuel / cost).min(64));
        *fuel -= rounds * cost;
        self.rounds += rounds as usize;
        Ok(find_witness(task.graph(), task.goal.literals(), first..self.rounds).map(Found::Witness))
    }

    fn share(&self) -> i64 {
        1
    }
}

/// Which strategies a search uses, as far as the engine allows them.
#[derive(Clone, Copy)]
pub struct Scope {
    pub solver: bool,
}

pub struct Search {
    pub task: Task,
    /// Each with the fuel that it has left.
    strategies: Vec<(Box<dyn Strategy>, i64)>,
    round: i64,
}

impl Search {
    pub fn new(task: Task, scope: Scope, options: &Options) -> Search {
        let mut strategies: Vec<(Box<dyn Strategy>, i64)> = vec![(Box::new(Simulating::default()), 0)];
        if options.engine == Engine::Auto {
            strategies.extend(Table::plan(&task.goal).map(|table| (Box::new(table) as _, 0)));
        }
        strategies.push((Box::new(Diagrams::default()), 0));
        if options.engine == Engine::Auto && scope.solver {
            strategies.push((Box::new(Solving { conflicts: 500 }), 0));
        }
        Search { task, strategies, round: FIRST_ROUND }
    }

    /// Plays whole rounds until `fuel` is spent. A strategy that runs out of room is dropped, and the rest go on.
    pub fn advance(&mut self, context: Context, fuel: &mut i64) -> Progress {
        while *fuel > 0 {
            let mut index = 0;
            while let Some((strategy, account)) = self.strategies.get_mut(index) {
                *account += self.round / WHOLE * strategy.share();
                let before = *account;
                let progress = if before > 0 { strategy.advance(&self.task, context, account) } else { Ok(None) };
                *fuel -= before - *account;
                match progress {
                    Ok(None) => index += 1,
                    // Simulation never ends, and is no reason to go on.
                    Err(Error::Halted(Halt::Size | Halt::Memory | Halt::Depth)) if self.strategies.len() > 2 => {
                        self.strategies.remove(index);
                    }
                    ended => return ended,
                }
            }
            context.budget.check()?;
            self.round = (self.round + self.round / 2).min(1 << 24);
        }
        Ok(None)
    }

    pub fn finish(&mut self, context: Context) -> Result<Found, Error> {
        loop {
            if let Some(found) = self.advance(context, &mut 1)? {
                return Ok(found);
            }
        }
    }
}
