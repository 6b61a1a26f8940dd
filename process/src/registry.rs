//! What is running and what is on disk now, for a process that a signal is about to end.

use crate::family;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

pub struct Registry {
    /// The ids of programs that have not been reaped, so that no other process can have them.
    pub programs: BTreeSet<u32>,
    pub folders: BTreeSet<PathBuf>,
    pub drafts: BTreeSet<PathBuf>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry {
    programs: BTreeSet::new(),
    folders: BTreeSet::new(),
    drafts: BTreeSet::new(),
});

pub fn lock() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends every program with its children, and removes every scratch folder and draft. The process must exit next: from here on,
/// a thread that uses this crate waits for ever, so that it neither starts a program nor reports the end of one.
pub fn end_all() {
    let registry = lock();
    for &program in &registry.programs {
        family::kill(program);
    }
    for draft in &registry.drafts {
        _ = std::fs::remove_file(draft);
    }
    for folder in &registry.folders {
        // A program that is dying may still add a file.
        for _ in 0..20 {
            if std::fs::remove_dir_all(folder).is_ok() || !folder.exists() {
                break;
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
    }
    std::mem::forget(registry);
}
