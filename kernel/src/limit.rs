//! Limits on depth and size, for the whole process. Reaching one stops the work or loses precision, and proves nothing.

use crate::{Halt, address_space_limit};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The limit on depth, where the address space has room for its stacks.
const FULL_DEPTH: usize = 100_000;

/// The stack that one level of any recursion may take, even with no optimization.
pub(crate) const BYTES_PER_LEVEL: usize = 8192;

/// Under a limit on the address space, the levels of one stack take at most one part in so many.
const STACKS_PER_ADDRESS_SPACE: u64 = 16;

/// No limit is raised past this.
const CEILING: u64 = 1 << 30;

/// A number that can be raised, and never falls.
pub struct Limit(LazyLock<AtomicUsize>);

/// How deep symbolic execution and coverage go, inside [`crate::on_deep_stack`]. Other depths are in proportion. It
/// starts at 100,000, or lower if the process has little address space.
pub static MAX_DEPTH: Limit = Limit(LazyLock::new(|| AtomicUsize::new(initial_depth())));

/// The bits of the largest integer that arithmetic may produce. Those of fractions are in proportion.
pub static MAX_INTEGER_BITS: Limit = Limit(LazyLock::new(|| AtomicUsize::new(1 << 21)));

impl Limit {
    pub fn get(&self) -> usize {
        self.0.load(Relaxed)
    }

    /// Call it before any work starts, because a thread's stack is sized for the depth at its start.
    pub fn raise(&self, to: u64) -> Result<(), String> {
        let current = self.get() as u64;
        if to < current || to > CEILING {
            return Err(format!("{to} is not between {current} and {CEILING}"));
        }
        self.0.store(to as usize, Relaxed);
        Ok(())
    }
}

fn initial_depth() -> usize {
    let Some(space) = address_space_limit() else {
        return FULL_DEPTH;
    };
    let levels = space / STACKS_PER_ADDRESS_SPACE / BYTES_PER_LEVEL as u64;
    levels.min(FULL_DEPTH as u64) as usize
}

/// Halts a recursion that has passed [`MAX_DEPTH`].
pub(crate) fn check_depth(depth: usize) -> Result<(), Halt> {
    if depth > MAX_DEPTH.get() {
        return Err(Halt::Depth);
    }
    Ok(())
}

/// The limit for a recursion that may go `levels` deep on a full stack. It is less, in proportion, on a smaller one.
pub fn scaled_depth(levels: usize) -> usize {
    let depth = MAX_DEPTH.get().min(FULL_DEPTH);
    levels.saturating_mul(depth) / FULL_DEPTH
}

/// Each part of a fraction gets fewer bits than an integer, because reducing one takes quadratic time.
pub fn max_fraction_bits() -> u64 {
    MAX_INTEGER_BITS.get() as u64 / 32
}
