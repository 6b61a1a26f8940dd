//! What the theorems of one pass over a book share.

use crate::store::Folder;
use crate::{Book, Prover, Report};
use glassbox_checker::evidence::Referee;
use std::fs::File;
use std::sync::{OnceLock, RwLock};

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
    /// Held for writing by a theorem that has the machine's memory to itself.
    pub machine: RwLock<()>,
    /// Whether theorems run side by side.
    pub crowded: bool,
    /// Keeps `store gc` from removing what this run has written or found.
    store_lock: OnceLock<File>,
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
            machine: RwLock::new(()),
            crowded: false,
            store_lock: OnceLock::new(),
        }
    }

    /// Waits for a collection of garbage to end. Where the store cannot be locked, proving goes on, but `gc` refuses.
    pub fn hold_store(&self) {
        if self.store_lock.get().is_none()
            && let Ok(file) = Folder(&self.prover.store).lock_file()
            && file.lock_shared().is_ok()
        {
            _ = self.store_lock.set(file);
        }
    }

    /// Proves the theorem unless that has been done. A theorem asks only for earlier ones, so none waits on itself.
    pub fn report(&self, index: usize) -> &Report {
        self.reports[index].get_or_init(|| (self.course)(self, index))
    }
}
