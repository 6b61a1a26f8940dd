//! The prover's settings, and its entry points.

use crate::counterpart::Counterpart;
use crate::{Book, Engine, Error, Report};
use glassbox_prover::{Progress, no_such_theorem};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// Proves the theorems of books, and keeps their certificates in a store.
#[derive(Clone)]
pub struct Prover(glassbox_prover::Prover);

impl Prover {
    /// A prover whose store is this folder, which is made when the first certificate is written.
    pub fn new(store: impl Into<PathBuf>) -> Prover {
        Prover(glassbox_prover::Prover::new(store))
    }

    /// Unless this is set, the book's `gl-bdd-mode` or `gl-aig-mode` decides, and without those, [`Engine::Auto`].
    pub fn engine(mut self, engine: Engine) -> Prover {
        self.0.engine = Some(engine);
        self
    }

    /// The limit for each theorem: 300 seconds unless this is set.
    pub fn timeout(mut self, timeout: Duration) -> Prover {
        self.0.timeout = timeout;
        self
    }

    /// The limit on the whole process's resident memory: three quarters of the machine's unless this is set.
    pub fn max_memory(mut self, bytes: u64) -> Prover {
        self.0.max_memory = Some(bytes);
        self
    }

    /// How many threads to use: one for each core unless this is set.
    pub fn jobs(mut self, jobs: usize) -> Prover {
        self.0.jobs = jobs.max(1);
        self
    }

    /// Whether to prove again what the store has a certificate for.
    pub fn fresh(mut self, fresh: bool) -> Prover {
        self.0.fresh = fresh;
        self
    }

    /// Adds a custom counterpart. Those added first are asked first.
    pub fn counterpart(mut self, counterpart: impl Counterpart + 'static) -> Prover {
        self.0.counterparts.push(Arc::new(counterpart));
        self
    }

    /// Proves the last theorem with this name, in any letter case, after the lemmas that it cites.
    pub fn prove(&self, book: &Book, name: &str) -> Result<Report, Error> {
        let last = book.0.find(name).pop();
        self.reports(book, last.as_slice())
            .pop()
            .ok_or_else(|| Error::new(no_such_theorem(name, book.theorems())))
    }

    /// Proves each theorem of the book, and reports them in its order.
    pub fn prove_all(&self, book: &Book) -> Vec<Report> {
        let all: Vec<usize> = (0..book.0.headings.len()).collect();
        self.reports(book, &all)
    }

    fn reports(&self, book: &Book, selected: &[usize]) -> Vec<Report> {
        let mut reports = Vec::new();
        glassbox_prover::prove(&self.0, &book.0, selected, &mut |progress| {
            if let Progress::Done(_, report) = progress {
                reports.push(Report::new(report));
            }
        });
        if let Err(error) = glassbox_prover::store::sync() {
            for report in &mut reports {
                report.notes.push(format!("warning: {error}"));
            }
        }
        reports
    }
}

impl std::fmt::Debug for Prover {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Prover")
            .field("store", &self.0.store)
            .field("engine", &self.0.engine)
            .finish_non_exhaustive()
    }
}
