//! What a user can choose about how theorems are proved.

use glassbox_backends::sat::Solver;
use glassbox_kernel::Budget;
use glassbox_symbolic::custom::Counterpart;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

// The `glassbox` crate exports this type, so each method or trait that it gains becomes a promise.
/// What decides a theorem once it has become a formula over bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Simulation, then BDDs, truth tables and SAT side by side.
    Auto,
    Bdd,
    Sat,
}

/// Proves the theorems of books, and keeps their certificates in a store.
#[derive(Clone)]
pub struct Prover {
    pub store: PathBuf,
    pub engine: Option<Engine>,
    pub solver: Solver,
    pub resolution_only: bool,
    pub timeout: Duration,
    pub max_memory: Option<u64>,
    pub jobs: usize,
    pub fresh: bool,
    pub trace: bool,
    pub profile: bool,
    pub counterparts: Vec<Arc<dyn Counterpart>>,
    /// Cancelling it interrupts every theorem.
    pub interrupt: Budget,
}

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

impl Prover {
    /// A prover whose store is this folder, which is made when the first certificate is written.
    pub fn new(store: impl Into<PathBuf>) -> Prover {
        Prover {
            store: store.into(),
            engine: None,
            solver: Solver::default(),
            resolution_only: false,
            timeout: Duration::from_secs(300),
            max_memory: None,
            jobs: cores(),
            fresh: false,
            trace: false,
            profile: false,
            counterparts: Vec::new(),
            interrupt: Budget::default().part(None, None),
        }
    }
}
