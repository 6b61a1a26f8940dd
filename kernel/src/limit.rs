//! Limits on depth and size, for the whole process. Reaching one stops the work or loses precision, and proves nothing.

use crate::Halt;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub struct Limit(AtomicUsize);

/// How deep symbolic execution and coverage go, inside [`crate::on_deep_stack`]. Other depths are in proportion.
pub static MAX_DEPTH: Limit = Limit(AtomicUsize::new(100_000));
/// The bits of the largest integer that arithmetic may produce. Those of fractions are in proportion.
pub static MAX_INTEGER_BITS: Limit = Limit(AtomicUsize::new(1 << 21));

/// Each part of a fraction gets fewer bits than an integer, because reducing one takes quadratic time.
pub fn max_fraction_bits() -> u64 {
    MAX_INTEGER_BITS.get() as u64 / 32
}

/// Halts a recursion that has passed [`MAX_DEPTH`].
pub(crate) fn check_depth(depth: usize) -> Result<(), Halt> {
    if depth > MAX_DEPTH.get() {
        return Err(Halt::Depth);
    }
    Ok(())
}

impl Limit {
    pub fn get(&self) -> usize {
        self.0.load(Relaxed)
    }

    /// Call it before any work starts, because a thread's stack is sized for the depth at its start.
    pub fn raise(&self, to: u64) -> Result<(), String> {
        let allowed = self.get() as u64..=1 << 30;
        let outside = || {
            format!(
                "{to} is not between {} and {}",
                allowed.start(),
                allowed.end()
            )
        };
        allowed
            .contains(&to)
            .then(|| self.0.store(to as usize, Relaxed))
            .ok_or_else(outside)
    }
}
