//! Work is counted in operations on coefficients, so that no outcome depends on the clock.

use glassbox_kernel::{Budget, Halt};
use std::cell::Cell;

/// The clock is read once for this much work.
const CHECK_INTERVAL: u64 = 256;

pub struct Effort<'a> {
    left: Cell<u64>,
    pub(crate) budget: &'a Budget,
}

impl<'a> Effort<'a> {
    pub fn new(operations: u64, budget: &'a Budget) -> Effort<'a> {
        let left = Cell::new(operations);
        Effort { left, budget }
    }

    /// Allows this much from now on.
    pub(crate) fn renew(&self, operations: u64) {
        self.left.set(operations);
    }

    /// Running out is [`Halt::Time`].
    pub(crate) fn spend(&self, operations: usize) -> Result<(), Halt> {
        let left = self.left.get().saturating_sub(operations as u64);
        let before = self.left.replace(left);
        match left {
            0 => Err(Halt::Time),
            _ if left / CHECK_INTERVAL != before / CHECK_INTERVAL => self.budget.check(),
            _ => Ok(()),
        }
    }
}
