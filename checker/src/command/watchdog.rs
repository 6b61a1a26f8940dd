//! The work looks at its limits between steps. Should one step go far past them, the watchdog ends the process.

use super::options::Options;
use glassbox_kernel::{Budget, Halt};
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread;
use std::time::Duration;

const SPARE_SECONDS: u64 = 5;
const SPARE_MEMORY: u64 = 64 << 20;
const INTERVAL: Duration = Duration::from_millis(10);

/// It watches until it is dropped.
pub struct Watchdog {
    _alive: Sender<()>,
}

impl Watchdog {
    /// Calls `end` once the limits are far exceeded, or once the process with the id `parent` is gone.
    /// If the system gives it no thread, nothing is watched.
    pub fn start(options: &Options, parent: Option<u32>, end: fn(Halt) -> !) -> Watchdog {
        let time = Duration::from_secs(options.seconds.saturating_add(SPARE_SECONDS));
        let memory = options
            .memory
            .saturating_add(options.memory / 4 + SPARE_MEMORY);
        let limits = Budget::default().part(Some(time), Some(memory));

        let (alive, dropped) = mpsc::channel();
        _ = thread::Builder::new().spawn(move || {
            while dropped.recv_timeout(INTERVAL) == Err(RecvTimeoutError::Timeout) {
                if let Err(halt) = limits.check() {
                    end(halt);
                }
                if parent.is_some() && parent != parent_id() {
                    end(Halt::Cancelled);
                }
            }
        });
        Watchdog { _alive: alive }
    }
}

#[cfg(unix)]
pub fn parent_id() -> Option<u32> {
    Some(std::os::unix::process::parent_id())
}

#[cfg(not(unix))]
pub fn parent_id() -> Option<u32> {
    None
}
