//! Bounded search and k-induction, which needs it for a base case.

use crate::bounded::Path;
use crate::meter::{Meter, Stop};
use crate::system::Trace;
use crate::task::{Engine, Finding, Task};

/// An invariant has a copy of the circuit for each cycle of its depth, so a deeper one would cost too much to check.
const MAX_DEPTH: usize = 64;
/// The step's head start: most proofs by induction are shallow.
const EARLY_STEP_WORK: u64 = 100_000;

pub struct Induction<'a> {
    base: Path<'a>,
    /// None if only runs are looked for, or once the step has been settled.
    step: Option<Path<'a>>,
    /// So many good cycles in a row are always followed by another.
    depth: Option<usize>,
    base_work: u64,
    step_work: u64,
}

impl<'a> Induction<'a> {
    pub fn new(task: &'a Task, with_step: bool) -> Induction<'a> {
        Induction {
            base: Path::from_start(task),
            step: with_step.then(|| Path::from_anywhere(task)),
            depth: None,
            base_work: 0,
            step_work: 0,
        }
    }

    /// Goes on with the bounded search alone, among the runs of fewer cycles than this.
    pub fn run_shorter_than(
        &mut self,
        cycles: usize,
        meter: &mut Meter,
    ) -> Result<Option<Trace>, Stop> {
        while self.base.answered() + 1 < cycles {
            if self.base.next_can_fail(meter)? {
                return Ok(Some(self.base.trace()));
            }
        }
        Ok(None)
    }
}

impl Engine for Induction<'_> {
    fn advance(&mut self, meter: &mut Meter) -> Result<Finding, Stop> {
        loop {
            let cleared = self.base.answered();
            if let Some(depth) = self.depth.filter(|&depth| depth <= cleared) {
                return Ok(Finding::Inductive(depth));
            }
            let before = meter.spent();
            // The step gets a third of the work, and does not run ahead of its base.
            if let Some(step) = &mut self.step
                && step.answered() <= cleared
                && 2 * self.step_work <= self.base_work + EARLY_STEP_WORK
            {
                let can_fail = step.next_can_fail(meter);
                self.step_work += meter.spent() - before;
                if !can_fail? {
                    self.depth = Some(step.answered() - 1);
                    self.step = None;
                } else if step.answered() > MAX_DEPTH {
                    self.step = None;
                }
            } else {
                let can_fail = self.base.next_can_fail(meter);
                self.base_work += meter.spent() - before;
                if can_fail? {
                    return Ok(Finding::Run(self.base.trace()));
                }
            }
        }
    }

    fn clear_cycles(&self) -> usize {
        self.base.answered()
    }
}
