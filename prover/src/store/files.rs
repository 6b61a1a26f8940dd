//! Writes, lists and removes files.

use super::durable;
use crate::Error;
use glassbox_certs::Address;
use glassbox_process::Draft;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

/// Writes a file outside a store, so that it is whole or else as it was. A link of that name is replaced, not followed.
pub fn write_whole(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    replace(path, fill).map_err(|error| cannot_write(path, error))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let folder = path.parent().unwrap_or(path);
    let mut draft = Draft::new_in(folder)?;
    fill(&mut draft.file)?;
    if path.exists() {
        // The old file must not go before the new one is safe.
        draft.file.sync_all()?;
    }
    draft.name(path)?;
    durable::changed(path);
    durable::changed(folder);
    Ok(())
}

/// Writes a file that the user named. A link, a device or a pipe, such as /dev/stdout, is written through.
pub fn write_named(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    let is_special = fs::symlink_metadata(path).is_ok_and(|about| !about.is_file());
    if !is_special {
        return write_whole(path, |file| file.write_all(bytes));
    }
    match fs::write(path, bytes) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(cannot_write(path, error)),
        _ => {
            if path.is_file() {
                durable::changed(path);
            }
            Ok(())
        }
    }
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::new(format_args!("cannot write {}: {error}", path.display()))
}

/// Removes whatever has this name, if anything does.
pub fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(about) if about.is_dir() => fs::remove_dir_all(path),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        _ => fs::remove_file(path),
    }
}

/// The bytes of a regular file that is no longer than this. Opening a pipe would wait for ever.
pub(super) fn read_small(path: &Path, longest: u64) -> Option<Vec<u8>> {
    let about = fs::metadata(path).ok()?;
    if !about.is_file() || about.len() > longest {
        return None;
    }
    fs::read(path).ok()
}

/// A folder that does not exist has none.
pub(super) fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    match fs::read_dir(folder) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(Vec::new()),
        listing => listing?.map(|entry| Ok(entry?.path())).collect(),
    }
}

/// The entries of a folder whose names are addresses, in lower case.
pub(super) fn named_by_address(folder: &Path) -> io::Result<Vec<(Address, PathBuf)>> {
    let mut found = Vec::new();
    for path in entries(folder)? {
        if let Some(name) = path.file_name().and_then(|name| name.to_str())
            && let Ok(address) = name.parse::<Address>()
            && address.to_string() == name
        {
            found.push((address, path));
        }
    }
    Ok(found)
}
