//! Shares jobs among threads. All that soundness needs of it: it succeeds only if every job ran and succeeded.

use glassbox_kernel::spawn_helper;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};
use std::thread;

/// Counts the threads that may be started beside those at work.
pub(super) struct Threads {
    spare: AtomicUsize,
}

/// Jobs `0..count`, each of which is handed out once.
struct Jobs<E> {
    count: usize,
    next: AtomicUsize,
    /// The first failure.
    failure: Mutex<Option<E>>,
}

impl<E> Jobs<E> {
    fn claim(&self) -> Option<usize> {
        let index = self.next.fetch_add(1, Relaxed);
        if index < self.count {
            Some(index)
        } else {
            None
        }
    }

    /// After a failure, no more jobs are handed out.
    fn record(&self, result: Result<(), E>) {
        if let Err(fault) = result {
            let mut failure = self.failure.lock().unwrap_or_else(PoisonError::into_inner);
            failure.get_or_insert(fault);
            self.next.store(self.count, Relaxed);
        }
    }
}

impl Threads {
    pub fn new(threads: usize) -> Threads {
        Threads {
            spare: AtomicUsize::new(threads.saturating_sub(1)),
        }
    }

    /// Takes a spare thread, if there is one.
    fn hire(&self) -> bool {
        let one_fewer = |spare: usize| spare.checked_sub(1);
        self.spare.fetch_update(Relaxed, Relaxed, one_fewer).is_ok()
    }

    fn dismiss(&self) {
        self.spare.fetch_add(1, Relaxed);
    }

    /// Does jobs `0..count` on this thread and any spare ones.
    ///
    /// This thread goes on until none is left, so a helper that cannot start costs only time. One that panics makes
    /// this thread panic.
    pub fn share<E: Send>(
        &self,
        count: usize,
        job: impl Fn(usize) -> Result<(), E> + Sync,
    ) -> Result<(), E> {
        let jobs = Jobs {
            count,
            next: AtomicUsize::new(0),
            failure: Mutex::new(None),
        };
        thread::scope(|scope| {
            while let Some(index) = jobs.claim() {
                // At most one helper for each job that is left.
                for _ in index + 1..count {
                    if !self.hire() {
                        break;
                    }
                    let helper = spawn_helper(scope, || self.help(&jobs, &job));
                    if helper.is_none() {
                        self.dismiss();
                        break;
                    }
                }
                jobs.record(job(index));
            }
        });
        let failure = jobs.failure.into_inner();
        match failure.unwrap_or_else(PoisonError::into_inner) {
            Some(fault) => Err(fault),
            None => Ok(()),
        }
    }

    fn help<E>(&self, jobs: &Jobs<E>, job: &impl Fn(usize) -> Result<(), E>) {
        while let Some(index) = jobs.claim() {
            jobs.record(job(index));
        }
        self.dismiss();
    }
}
