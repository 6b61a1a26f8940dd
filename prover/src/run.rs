//! What the theorems of one pass over a book share.

use crate::keeper::Keeper;
use crate::{Book, Cautions, Prover, Report};
use glassbox_certs::Address;
use glassbox_checker::evidence::Referee;
use glassbox_frontend::Theorem;
use glassbox_kernel::Map;
use std::sync::{Arc, Mutex, OnceLock, PoisonError, RwLock};

/// Takes the theorem at a position of the book to its verdict. On the way it asks the run for those of its lemmas.
pub type Course = fn(&Run, usize) -> Report;

/// One pass over a book.
pub struct Run<'a> {
    pub prover: &'a Prover,
    pub book: &'a Book,
    course: Course,
    pub referee: Referee,
    pub default_memory: Option<u64>,
    pub reports: Vec<OnceLock<Report>>,
    cautions: Vec<OnceLock<Cautions>>,
    /// Held for writing by a theorem that has the machine's memory to itself.
    pub machine: RwLock<()>,
    /// Whether theorems run side by side.
    pub crowded: bool,
    pub keeper: Keeper<'a>,
    /// What became of each statement that was proved on the side, by its key.
    asides: Mutex<Map<Address, Arc<OnceLock<Option<Report>>>>>,
}

impl<'a> Run<'a> {
    pub fn new(prover: &'a Prover, book: &'a Book, course: Course) -> Run<'a> {
        Run {
            prover,
            book,
            course,
            referee: Referee::new(prover.jobs),
            default_memory: prover.max_memory.or_else(crate::memory::default_limit),
            reports: book.headings.iter().map(|_| OnceLock::new()).collect(),
            cautions: book.headings.iter().map(|_| OnceLock::new()).collect(),
            machine: RwLock::new(()),
            crowded: false,
            keeper: Keeper::new(prover),
            asides: Mutex::default(),
        }
    }

    /// Proves the theorem unless that has been done. A theorem asks only for earlier ones, so none waits on itself.
    pub fn report(&self, index: usize) -> &Report {
        self.reports[index].get_or_init(|| self.prove(index))
    }

    fn prove(&self, index: usize) -> Report {
        let mut report = (self.course)(self, index);
        report.cautions = self.cautions[index].get().cloned().unwrap_or_default();
        report
    }

    /// Does some work on the side, unless it has been done under this key.
    pub fn once_aside(
        &self,
        key: Address,
        work: impl FnOnce() -> Option<Report>,
    ) -> Option<Report> {
        let mut asides = self.asides.lock().unwrap_or_else(PoisonError::into_inner);
        let outcome = asides.entry(key).or_default().clone();
        drop(asides);
        outcome.get_or_init(work).clone()
    }

    /// Looks for what a reader of this theorem's report should be warned of.
    pub fn inspect(&self, index: usize, theorem: &Theorem) {
        _ = self.cautions[index].set(Cautions::of(theorem));
    }
}
