//! Counts work in place of time, so that engines take the same turns on every run.

use glassbox_kernel::{Budget, Halt};

/// The work between two looks at the budget.
const CHECK_INTERVAL: u64 = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The turn is over.
    Paused,
    Halted(Halt),
}

/// A unit of work is about one visit to a clause or to a gate.
pub struct Meter {
    budget: Budget,
    spent: u64,
    /// The length of this turn, and the value of `spent` at which it ends.
    turn: u64,
    end: u64,
    next_check: u64,
}

impl Meter {
    pub fn new(budget: &Budget) -> Meter {
        Meter {
            budget: budget.clone(),
            spent: 0,
            turn: 0,
            end: 0,
            next_check: 0,
        }
    }

    pub fn begin_turn(&mut self, work: u64) {
        self.turn = work;
        self.end = self.spent.saturating_add(work);
    }

    /// A meter for a step with a limit of its own. What it spends is to be charged to this one.
    pub fn for_step(&mut self, work: u64) -> Result<Meter, Stop> {
        self.pause_if_overdue()?;
        let mut meter = Meter::new(&self.budget);
        meter.next_check = CHECK_INTERVAL;
        meter.end = work;
        Ok(meter)
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn charge(&mut self, work: usize) {
        self.spent += work as u64;
    }

    /// For a place where nothing is lost by stopping.
    pub fn pause_if_due(&mut self) -> Result<(), Stop> {
        if self.spent >= self.end {
            return Err(Stop::Paused);
        }
        self.check_budget()
    }

    /// For the middle of a step, which may overrun the turn by the length of another.
    pub fn pause_if_overdue(&mut self) -> Result<(), Stop> {
        if self.spent >= self.end.saturating_add(self.turn) {
            return Err(Stop::Paused);
        }
        self.check_budget()
    }

    fn check_budget(&mut self) -> Result<(), Stop> {
        if self.spent >= self.next_check {
            self.budget.check().map_err(Stop::Halted)?;
            self.next_check = self.spent + CHECK_INTERVAL;
        }
        Ok(())
    }
}
