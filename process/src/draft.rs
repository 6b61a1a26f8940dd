//! A file that is being written.

use crate::registry;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// A new file, with the permissions that any new file gets. Unless it is given its name, it goes when this is dropped,
/// or at [`crate::end_all`].
#[derive(Debug)]
pub struct Draft {
    pub file: File,
    path: PathBuf,
    is_named: bool,
}

impl Draft {
    pub fn new_in(folder: &Path) -> io::Result<Draft> {
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));

        let mut registry = registry::lock();
        let (file, path) = builder.tempfile_in(folder)?.keep()?;
        registry.drafts.insert(path.clone());
        Ok(Draft {
            file,
            path,
            is_named: false,
        })
    }

    /// Renames it, in place of any file of that name.
    pub fn name(&mut self, path: &Path) -> io::Result<()> {
        fs::rename(&self.path, path)?;
        self.is_named = true;
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.is_named {
            _ = fs::remove_file(&self.path);
        }
        registry::lock().drafts.remove(&self.path);
    }
}
