//! Gets what was written onto the disk. Waiting for each file would cost more than most proofs, so all wait together.

use crate::Error;
use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// From this many files on, it is faster to sync their whole file system, whatever else waits to be written there.
#[cfg(target_os = "linux")]
const MANY_FILES: usize = 256;

/// The files and folders that have changed since the last [`sync`].
fn pending() -> MutexGuard<'static, BTreeSet<PathBuf>> {
    static PENDING: Mutex<BTreeSet<PathBuf>> = Mutex::new(BTreeSet::new());
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has the next [`sync`] take care of a file, or of the names in a folder.
pub(super) fn changed(path: &Path) {
    let is_here = path.as_os_str().is_empty();
    let path = if is_here { Path::new(".") } else { path };
    pending().insert(path.into());
}

/// Waits until each object and file that this process has written would survive a loss of power.
pub fn sync() -> Result<(), Error> {
    // The lock is kept, so that a second caller does not return before the first is done.
    let mut pending = pending();
    let paths = std::mem::take(&mut *pending);
    let mut synced_devices = BTreeSet::new();
    start_writing(&paths);
    for path in &paths {
        match sync_one(path, paths.len(), &mut synced_devices) {
            Err(error) if !is_harmless(&error, path) => {
                let path = path.display();
                return Err(Error::new(format_args!("cannot sync {path}: {error}")));
            }
            _ => {}
        }
    }
    Ok(())
}

/// A file may have been removed since, and not every system can open or sync a folder.
fn is_harmless(error: &io::Error, path: &Path) -> bool {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::InvalidInput | ErrorKind::Unsupported => true,
        ErrorKind::PermissionDenied => path.is_dir(),
        _ => false,
    }
}

/// Puts all the data under way, so that one commit of the file system's journal covers it.
#[cfg(target_os = "linux")]
fn start_writing(paths: &BTreeSet<PathBuf>) {
    use std::os::fd::AsRawFd;
    if paths.len() >= MANY_FILES {
        return;
    }
    for file in paths.iter().flat_map(File::open) {
        // SAFETY: it takes no pointer, and the file is open.
        unsafe { libc::sync_file_range(file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE) };
    }
}

#[cfg(target_os = "linux")]
fn sync_one(path: &Path, batch: usize, synced_devices: &mut BTreeSet<u64>) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;
    if batch < MANY_FILES {
        return File::open(path)?.sync_all();
    }
    if synced_devices.insert(path.metadata()?.dev()) {
        rustix::fs::syncfs(File::open(path)?)?;
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn start_writing(_: &BTreeSet<PathBuf>) {}

#[cfg(not(target_os = "linux"))]
fn sync_one(path: &Path, _: usize, _: &mut BTreeSet<u64>) -> io::Result<()> {
    // Windows syncs only a file that is open for writing.
    let file = File::options().read(true).write(cfg!(windows)).open(path)?;
    file.sync_all()
}
