//! A folder for the files of an outside program.

use crate::registry;
use std::io;
use std::path::{Path, PathBuf};

/// A new folder among the system's temporary files. It goes when this is dropped, or at [`crate::end_all`].
#[derive(Debug)]
pub struct Scratch(PathBuf);

impl Scratch {
    pub fn new() -> io::Result<Scratch> {
        let mut registry = registry::lock();
        let path = tempfile::tempdir()?.keep();
        registry.folders.insert(path.clone());
        Ok(Scratch(path))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Scratch {
    fn drop(&mut self) {
        _ = std::fs::remove_dir_all(&self.0);
        registry::lock().folders.remove(&self.0);
    }
}
