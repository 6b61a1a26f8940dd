//! From a book's theorems to verdicts. This file shares the theorems among threads, and reports them in order.

mod attempt;
mod bindings;
mod cases;
mod certify;
mod counterexample;
mod explain;
mod lemmas;
mod order;
pub(crate) mod ports;
mod sample;
mod theorem;
mod uncovered;

pub(crate) use certify::{is_all_resolution, report as accepted};

use crate::store::Folder;
use crate::{Book, Prover, Report};
use glassbox_checker::evidence::Referee;
use glassbox_kernel::{Halt, on_deep_stack};
use std::fs::File;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{OnceLock, RwLock, mpsc};
use std::time::Duration;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

pub(crate) enum Progress<'a> {
    /// Now and then, while the theorem at this position of the book is the next to be reported.
    Waiting(usize),
    Done(usize, &'a Report),
}

/// One pass over a book.
pub(crate) struct Run<'a> {
    prover: &'a Prover,
    book: &'a Book,
    referee: Referee,
    default_memory: Option<u64>,
    reports: Vec<OnceLock<Report>>,
    /// Held for writing by a theorem that has the machine's memory to itself.
    machine: RwLock<()>,
    /// Whether theorems run side by side.
    crowded: bool,
    /// Keeps `store gc` from removing what this run has written or found.
    store_lock: OnceLock<File>,
}

impl<'a> Run<'a> {
    pub fn new(prover: &'a Prover, book: &'a Book) -> Run<'a> {
        Run {
            prover,
            book,
            referee: Referee::new(prover.jobs),
            default_memory: prover.max_memory.or_else(crate::memory::default_limit),
            reports: book.headings.iter().map(|_| OnceLock::new()).collect(),
            machine: RwLock::new(()),
            crowded: false,
            store_lock: OnceLock::new(),
        }
    }

    /// Waits for a collection of garbage to end. Where the store cannot be locked, proving goes on, but `gc` refuses.
    fn hold_store(&self) {
        if self.store_lock.get().is_none()
            && let Ok(file) = Folder(&self.prover.store).lock_file()
            && file.lock_shared().is_ok()
        {
            _ = self.store_lock.set(file);
        }
    }

    /// Proves the theorem unless that has been done. A theorem asks only for earlier ones, so none waits on itself.
    fn report(&self, index: usize) -> &Report {
        self.reports[index].get_or_init(|| theorem::prove(self, index))
    }

    pub fn prove(mut self, selected: &[usize], progress: &mut dyn FnMut(Progress)) {
        let workers = if self.prover.trace {
            1
        } else {
            self.prover.jobs.min(selected.len())
        };
        self.crowded = workers > 1;
        if self.prover.store.join("objects").is_dir() {
            self.hold_store();
        }
        let (next, (finished, wake)) = (AtomicUsize::new(0), mpsc::channel());
        let work = |finished: mpsc::Sender<()>| {
            _ = on_deep_stack(|| {
                while let Some(&index) = selected.get(next.fetch_add(1, Relaxed)) {
                    self.report(index);
                    _ = finished.send(());
                }
            });
        };
        std::thread::scope(|scope| {
            for finished in std::iter::repeat_n(finished, workers) {
                // If no thread can start, the theorems are reported as exhausted below.
                _ = std::thread::Builder::new().spawn_scoped(scope, || work(finished));
            }
            for &index in selected {
                while self.reports[index].get().is_none() {
                    match wake.recv_timeout(PROGRESS_INTERVAL) {
                        Ok(()) => {}
                        Err(mpsc::RecvTimeoutError::Timeout) => progress(Progress::Waiting(index)),
                        Err(mpsc::RecvTimeoutError::Disconnected) => break,
                    }
                }
                let name = || self.book.headings[index].name.clone();
                let never_ran = || Report {
                    name: name(),
                    ..Report::halted(Halt::Memory, "")
                };
                progress(Progress::Done(
                    index,
                    self.reports[index].get_or_init(never_ran),
                ));
            }
        });
    }
}
