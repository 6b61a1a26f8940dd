//! Files on disk.

use crate::diagnostic::{Diagnostic, Result};
use crate::source::read_file;
use std::path::{Path, PathBuf};

/// The same for all paths to one file.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_file(path)
        .map_err(|error| Diagnostic::new(format!("cannot read {}: {error}", path.display())))
}
