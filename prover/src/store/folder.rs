//! A store that is a folder, and its objects.

use super::bundle::Bundle;
use super::durable;
use super::files::{read_small, remove};
use glassbox_certs::Address;
use glassbox_process::Draft;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub struct Folder<'a>(pub &'a Path);

impl Folder<'_> {
    pub fn object(&self, address: Address) -> PathBuf {
        self.0.join("objects").join(address.to_string())
    }

    /// The folder in which readers keep what was slow to read.
    pub fn cache(&self) -> PathBuf {
        self.0.join("cache")
    }

    /// The file that provers lock together, and a collection of garbage locks alone.
    pub fn lock_file(&self) -> io::Result<File> {
        let path = self.0.join("lock");
        if fs::metadata(&path).is_ok_and(|about| !about.is_file()) {
            return Err(io::Error::other("its lock is not a regular file"));
        }
        // NFS locks alone only a file that is open for writing.
        let writable = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(&path);
        writable.or_else(|_| File::open(&path))
    }

    /// The bytes go to `tmp/` and are then renamed, so a file under its final name is always whole.
    pub(super) fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let mut draft = self.draft()?;
        draft.file.write_all(bytes)?;
        if draft.name(path).is_ok() {
            return Ok(());
        }
        if let Some(folder) = path.parent() {
            fs::create_dir_all(folder)?;
        }
        if path.is_dir() {
            remove(path)?;
        }
        // The store itself may be new.
        for folder in self.0.ancestors().take(2) {
            durable::changed(folder);
        }
        draft.name(path)
    }

    fn draft(&self) -> io::Result<Draft> {
        let scratch = self.0.join("tmp");
        if let Ok(draft) = Draft::new_in(&scratch) {
            return Ok(draft);
        }
        fs::create_dir_all(&scratch)?;
        Draft::new_in(&scratch)
    }

    /// Stores the objects, each after those that it names. Gives the addresses of any that were there, but damaged.
    pub fn add(&self, bundle: &Bundle) -> io::Result<Vec<Address>> {
        let mut repaired = Vec::new();
        for (address, bytes) in bundle.objects() {
            let path = self.object(*address);
            if path.exists() {
                if read_small(&path, bytes.len() as u64).as_ref() == Some(bytes) {
                    continue;
                }
                repaired.push(*address);
            }
            self.write(&path, bytes)?;
            durable::changed(&path);
            durable::changed(&self.0.join("objects"));
        }
        Ok(repaired)
    }
}
