//! Limits on time and memory. Reaching one stops the work and proves nothing.

use crate::MAX_DEPTH;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

/// Why a computation ended with no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    Time,
    Memory,
    Depth,
    /// A number, a string or a table passed its size limit.
    Size,
    Cancelled,
    /// The logic does not fix the value: `bad-atom<=`, or interning in an unknown package.
    Unspecified,
}

impl std::fmt::Display for Halt {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            Halt::Time => "the time limit was reached",
            Halt::Memory => "the memory limit was reached",
            Halt::Depth => "the limit on the depth of recursion was reached",
            Halt::Size => "the limit on the size of a number or a table was reached",
            Halt::Cancelled => "the work was interrupted",
            Halt::Unspecified => "a call has no value that the logic specifies",
        })
    }
}

/// A deadline, a cap on the process's resident memory, and a way to cancel. The default has no limits.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    deadline: Option<Instant>,
    memory: Option<u64>,
    /// Its own flag last, after those of the budgets that it is a part of.
    cancelled: Vec<Arc<AtomicBool>>,
    /// The [`tick`] of the last check. Memory is slow to read, so it is read once a tick.
    checked: Arc<AtomicU64>,
}

/// A number that changes every 10 ms.
fn tick(now: Instant) -> u64 {
    static START: LazyLock<Instant> = LazyLock::new(Instant::now);
    now.saturating_duration_since(*START).as_millis() as u64 / 10
}

impl Budget {
    /// A part of this budget with limits no looser than its own, which can be cancelled alone.
    pub fn part(&self, time: Option<Duration>, memory_bytes: Option<u64>) -> Budget {
        let deadline = time.and_then(|time| Instant::now().checked_add(time));
        Budget {
            deadline: self.deadline.into_iter().chain(deadline).min(),
            memory: self.memory.into_iter().chain(memory_bytes).min(),
            cancelled: self
                .cancelled
                .iter()
                .cloned()
                .chain([Arc::default()])
                .collect(),
            checked: Arc::new(tick(Instant::now()).into()),
        }
    }

    /// Stops a budget made by [`Budget::part`], with its clones and its parts.
    pub fn cancel(&self) {
        self.cancelled
            .last()
            .inspect(|flag| flag.store(true, Relaxed));
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline
            .map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Reads the clock, which costs about as much as a look-up in a table.
    pub fn check(&self) -> Result<(), Halt> {
        if self.cancelled.iter().any(|flag| flag.load(Relaxed)) {
            return Err(Halt::Cancelled);
        }
        let now = Instant::now();
        if self.deadline.is_some_and(|deadline| now >= deadline) {
            return Err(Halt::Time);
        }
        if self.checked.swap(tick(now), Relaxed) != tick(now) {
            self.reserve(0)
        } else {
            Ok(())
        }
    }

    /// Whether this many more bytes fit. Only Linux reports resident memory; elsewhere it counts as none.
    pub fn reserve(&self, bytes: u64) -> Result<(), Halt> {
        let Some(limit) = self.memory else {
            return Ok(());
        };
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let resident = status
            .split_whitespace()
            .skip_while(|word| *word != "VmRSS:")
            .nth(1);
        let kilobytes: u64 = resident.and_then(|word| word.parse().ok()).unwrap_or(0);
        if bytes.saturating_add(kilobytes * 1024) > limit {
            Err(Halt::Memory)
        } else {
            Ok(())
        }
    }
}

/// Runs `work` on a stack that holds [`MAX_DEPTH`] levels. The system maps only the pages that are touched.
pub fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Halt> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(MAX_DEPTH.get().saturating_mul(8192))
            .spawn_scoped(scope, work);
        thread
            .map_err(|_| Halt::Memory)?
            .join()
            .map_err(|panic| std::panic::resume_unwind(panic))
    })
}
