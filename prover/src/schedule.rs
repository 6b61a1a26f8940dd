//! Shares a book's theorems among threads, and reports them in order.

use crate::run::Run;
use crate::{Book, Prover, Report};
use glassbox_kernel::{Halt, on_deep_stack};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc;
use std::time::Duration;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

pub enum Progress<'a> {
    /// Now and then, while the theorem at this position of the book is the next to be reported.
    Waiting(usize),
    Done(usize, &'a Report),
}

/// Proves the theorems at these positions of the book, and reports them in this order.
pub fn prove(prover: &Prover, book: &Book, selected: &[usize], progress: &mut dyn FnMut(Progress)) {
    let mut run = Run::new(prover, book, crate::prove::course);
    let workers = if run.prover.trace {
        1
    } else {
        run.prover.jobs.min(selected.len())
    };
    run.crowded = workers > 1;
    if run.prover.store.join("objects").is_dir() {
        run.hold_store();
    }
    let (next, (finished, wake)) = (AtomicUsize::new(0), mpsc::channel());
    let work = |finished: mpsc::Sender<()>| {
        _ = on_deep_stack(|| {
            while let Some(&index) = selected.get(next.fetch_add(1, Relaxed)) {
                run.report(index);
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
            while run.reports[index].get().is_none() {
                match wake.recv_timeout(PROGRESS_INTERVAL) {
                    Ok(()) => {}
                    Err(mpsc::RecvTimeoutError::Timeout) => progress(Progress::Waiting(index)),
                    Err(mpsc::RecvTimeoutError::Disconnected) => break,
                }
            }
            let name = || run.book.headings[index].name.clone();
            let never_ran = || Report {
                name: name(),
                ..Report::halted(Halt::Memory, "")
            };
            progress(Progress::Done(
                index,
                run.reports[index].get_or_init(never_ran),
            ));
        }
    });
}
