//! Shares a book's theorems among threads, and reports them in order.

use crate::run::Run;
use crate::{Book, Prover, Report};
use glassbox_kernel::{Halt, on_deep_stack, spawn_helper};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;

const PROGRESS_INTERVAL: Duration = Duration::from_millis(200);

pub enum Progress<'a> {
    /// Now and then, while the theorem at this position of the book is the next to be reported.
    Waiting(usize),
    Done(usize, &'a Report),
}

/// The theorems that no worker has taken yet.
struct Queue<'a> {
    selected: &'a [usize],
    next: AtomicUsize,
}

impl Queue<'_> {
    fn take(&self) -> Option<usize> {
        self.selected.get(self.next.fetch_add(1, Relaxed)).copied()
    }
}

/// Proves the theorems at these positions of the book, and reports them in this order.
pub fn prove(prover: &Prover, book: &Book, selected: &[usize], progress: &mut dyn FnMut(Progress)) {
    let jobs = if prover.trace { 1 } else { prover.jobs };
    let workers = jobs.min(selected.len());
    let mut run = Run::new(prover, book, crate::prove::course);
    run.crowded = workers > 1;
    let queue = Queue {
        selected,
        next: AtomicUsize::new(0),
    };
    let (finished, wake) = mpsc::channel();
    std::thread::scope(|scope| {
        for finished in std::iter::repeat_n(finished, workers) {
            // Where no worker can start, `wait_for` does the work.
            spawn_helper(scope, || work(&run, &queue, finished));
        }
        for &index in selected {
            let report = wait_for(&run, index, &wake, progress);
            progress(Progress::Done(index, report));
        }
    });
}

fn work(run: &Run, queue: &Queue, finished: Sender<()>) {
    while let Some(index) = queue.take() {
        run.report(index);
        _ = finished.send(());
    }
}

fn wait_for<'a>(
    run: &'a Run,
    index: usize,
    wake: &Receiver<()>,
    progress: &mut dyn FnMut(Progress),
) -> &'a Report {
    while run.reports[index].get().is_none() {
        match wake.recv_timeout(PROGRESS_INTERVAL) {
            Ok(()) => {}
            Err(RecvTimeoutError::Timeout) => progress(Progress::Waiting(index)),
            Err(RecvTimeoutError::Disconnected) => {
                _ = on_deep_stack(|| run.report(index));
                break;
            }
        }
    }
    run.reports[index].get_or_init(|| Report {
        name: run.book.headings[index].name.clone(),
        ..Report::halted(Halt::Memory, ": the system would not start a thread")
    })
}
