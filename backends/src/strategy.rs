//! What the ways to settle a task have in common. Work is counted in BDD steps, so no outcome depends on time.

use crate::problem::Options;
use crate::sat::Error;
use crate::task::{Found, Task};
use glassbox_certs::Evidence;
use glassbox_checker::evidence::{Fault, Referee};
use glassbox_kernel::{Budget, Halt};

/// The share of a strategy that gets a whole round.
pub const WHOLE: i64 = 16;
/// The share of one that expects to end soon.
pub const HOPEFUL: i64 = 8 * WHOLE;
/// The steps, about a tenth of a second, for which BDDs run before much else is spent on doing better.
pub const PATIENCE: i64 = 1_500_000;

/// What a strategy ends with when it has nothing more to try.
pub const STUMPED: Error = Error::Halted(Halt::Size);

/// What all the work on one problem shares.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub options: &'a Options,
    pub referee: &'a Referee,
    pub budget: &'a Budget,
}

/// `None` while there is more to try. An error ends the strategy.
pub type Progress = Result<Option<Found>, Error>;

/// A way to settle a task, which can be left and taken up again.
pub trait Strategy: Send {
    /// Works until `fuel` is spent, and takes from it what was spent. It may leave a debt, or save up.
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress;

    /// How much of each round it gets, out of [`WHOLE`].
    fn share(&self) -> i64;
}

/// What the referee's ruling on some evidence means for a search.
pub fn ruling(
    result: Result<(), Fault>,
    evidence: impl FnOnce() -> Evidence,
) -> Result<Found, Error> {
    match result {
        Ok(()) => Ok(Found::Evidence(evidence())),
        Err(Fault::Satisfiable(witness)) => Ok(Found::Witness(witness)),
        Err(Fault::Halted(halt)) => Err(halt.into()),
        Err(fault) => Err(Error::Solver(format!(
            "an engine made evidence that the checker refuses: {fault}"
        ))),
    }
}
