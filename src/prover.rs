//! The prover's settings, and its entry points.

use crate::book::no_such_theorem;
use crate::counterpart::Counterpart;
use crate::prove::{Progress, Run};
use crate::{Book, Error, Report};
use glassbox_backends::sat::Solver;
use glassbox_kernel::Budget;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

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
    pub(crate) store: PathBuf,
    pub(crate) engine: Option<Engine>,
    pub(crate) solver: Solver,
    pub(crate) resolution_only: bool,
    pub(crate) timeout: Duration,
    pub(crate) max_memory: Option<u64>,
    pub(crate) jobs: usize,
    pub(crate) fresh: bool,
    pub(crate) trace: bool,
    pub(crate) profile: bool,
    pub(crate) counterparts: Vec<Arc<dyn Counterpart>>,
    /// Cancelling it interrupts every theorem.
    pub(crate) interrupt: Budget,
}

pub(crate) fn cores() -> usize {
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

    /// Unless this is set, the book's `gl-bdd-mode` or `gl-aig-mode` decides, and without those, [`Engine::Auto`].
    pub fn engine(self, engine: Engine) -> Prover {
        Prover {
            engine: Some(engine),
            ..self
        }
    }

    /// The limit for each theorem: 300 seconds unless this is set.
    pub fn timeout(self, timeout: Duration) -> Prover {
        Prover { timeout, ..self }
    }

    /// The limit on the whole process's resident memory: three quarters of the machine's unless this is set.
    pub fn max_memory(self, bytes: u64) -> Prover {
        Prover {
            max_memory: Some(bytes),
            ..self
        }
    }

    /// How many threads to use: one for each core unless this is set.
    pub fn jobs(self, jobs: usize) -> Prover {
        Prover {
            jobs: jobs.max(1),
            ..self
        }
    }

    /// Whether to prove again what the store has a certificate for.
    pub fn fresh(self, fresh: bool) -> Prover {
        Prover { fresh, ..self }
    }

    /// Adds a custom counterpart. Those added first are asked first.
    pub fn counterpart(mut self, counterpart: impl Counterpart + 'static) -> Prover {
        self.counterparts.push(Arc::new(counterpart));
        self
    }

    /// Proves the last theorem with this name, in any letter case, after the lemmas that it cites.
    pub fn prove(&self, book: &Book, name: &str) -> Result<Report, Error> {
        let last = book.find(name).pop();
        self.reports(book, last.as_slice())
            .pop()
            .ok_or_else(|| no_such_theorem(name, book.theorems()))
    }

    /// Proves each theorem of the book, and reports them in its order.
    pub fn prove_all(&self, book: &Book) -> Vec<Report> {
        self.reports(book, &(0..book.headings.len()).collect::<Vec<_>>())
    }

    fn reports(&self, book: &Book, selected: &[usize]) -> Vec<Report> {
        let mut reports = Vec::new();
        Run::new(self, book).prove(selected, &mut |progress| {
            if let Progress::Done(_, report) = progress {
                reports.push(report.clone());
            }
        });
        reports
    }
}

impl std::fmt::Debug for Prover {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Prover")
            .field("store", &self.store)
            .field("engine", &self.engine)
            .finish_non_exhaustive()
    }
}
