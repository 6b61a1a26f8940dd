//! Limits on time and memory. Reaching one stops the work and proves nothing.

use crate::system::Usage;
use crate::{Halt, address_space_limit};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// A deadline, a cap on the process's resident memory, and a way to cancel. The default has no limits of its own.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    /// When the time is up.
    deadline: Option<Instant>,
    /// The most bytes that the whole process may have in physical memory.
    memory: Option<u64>,
    /// Its own flag last, after those of the budgets that it is a part of.
    cancelled: Vec<Arc<AtomicBool>>,
    /// The [`tick`] of the last check. Memory is slow to read, so it is read once a tick.
    checked: Arc<AtomicU64>,
}

impl Budget {
    /// A part of this budget with limits no looser than its own, which can be cancelled alone.
    pub fn part(&self, time: Option<Duration>, memory_bytes: Option<u64>) -> Budget {
        let now = Instant::now();
        let deadline = time.and_then(|time| now.checked_add(time));
        let mut cancelled = self.cancelled.clone();
        cancelled.push(Arc::new(AtomicBool::new(false)));
        Budget {
            deadline: tighter(self.deadline, deadline),
            memory: tighter(self.memory, memory_bytes),
            cancelled,
            checked: Arc::new(AtomicU64::new(tick(now))),
        }
    }

    /// Stops a budget made by [`Budget::part`], with its clones and its parts.
    pub fn cancel(&self) {
        if let Some(own_flag) = self.cancelled.last() {
            own_flag.store(true, Relaxed);
        }
    }

    /// `None` if there is no deadline.
    pub fn time_left(&self) -> Option<Duration> {
        let deadline = self.deadline?;
        Some(deadline.saturating_duration_since(Instant::now()))
    }

    /// Halts if a limit has been reached. It reads the clock, which costs about as much as a look-up in a table.
    pub fn check(&self) -> Result<(), Halt> {
        if self.cancelled.iter().any(|flag| flag.load(Relaxed)) {
            return Err(Halt::Cancelled);
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Halt::Time);
        }
        let this_tick = tick(now);
        let last_tick = self.checked.swap(this_tick, Relaxed);
        if this_tick != last_tick {
            self.reserve(0)?;
        }
        Ok(())
    }

    /// Halts unless this many more bytes fit, both in the budget and in the process's address space.
    pub fn reserve(&self, bytes: u64) -> Result<(), Halt> {
        let address_space = address_space_limit();
        if self.memory.is_none() && address_space.is_none() {
            return Ok(());
        }
        let usage = Usage::now();
        if let Some(limit) = self.memory
            && usage.resident.saturating_add(bytes) > limit
        {
            return Err(Halt::Memory);
        }
        // An allocation that the system refuses ends the process, so an eighth is kept for those between two checks.
        if let Some(limit) = address_space
            && usage.mapped.saturating_add(bytes) > limit / 8 * 7
        {
            return Err(Halt::Memory);
        }
        Ok(())
    }
}

/// The lower of two limits, either of which may be missing.
fn tighter<T: Ord>(a: Option<T>, b: Option<T>) -> Option<T> {
    a.into_iter().chain(b).min()
}

/// A number that changes every 10 ms.
fn tick(now: Instant) -> u64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    now.saturating_duration_since(*START).as_millis() as u64 / 10
}
