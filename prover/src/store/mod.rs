//! Writes a store. `objects/` is all that the checker reads; `index/` only helps `prove` to find certificates.

mod bundle;
mod contents;
mod garbage;

pub use bundle::Bundle;
pub use contents::{Contents, Kind, Label, Object, is_prefix, open, unusable};
pub use garbage::{Condition, Garbage};

use crate::Error;
use glassbox_certs::Address;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A file that vanishes unless it is given a name, with the permissions that any new file gets.
fn draft_in(folder: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.tempfile_in(folder)
}

/// Writes a file outside a store, so that it is whole or else as it was. A link of that name is replaced, not followed.
pub fn write_whole(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let write = || {
        let mut file = draft_in(path.parent().unwrap_or(path))?;
        fill(&mut file)?;
        file.as_file().sync_all()?;
        Ok(file.persist(path).map(drop)?)
    };
    write().map_err(|error| cannot_write(path, error))
}

/// Writes a file that the user named. A link, a device or a pipe, such as /dev/stdout, is written through.
pub fn write_named(path: &Path, bytes: &[u8]) -> Result<(), Error> {
    if fs::symlink_metadata(path).is_ok_and(|about| !about.is_file()) {
        return fs::write(path, bytes).map_err(|error| cannot_write(path, error));
    }
    write_whole(path, |file| file.write_all(bytes))
}

fn cannot_write(path: &Path, error: io::Error) -> Error {
    Error::new(format_args!("cannot write {}: {error}", path.display()))
}

/// Removes whatever has this name, if anything does.
pub fn remove(path: &Path) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(about) if about.is_dir() => fs::remove_dir_all(path),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
        _ => fs::remove_file(path),
    }
}

/// A folder that does not exist has none.
fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    match fs::read_dir(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Vec::new()),
        listing => listing?.map(|entry| Ok(entry?.path())).collect(),
    }
}

fn named_by_address(folder: &Path) -> io::Result<Vec<(Address, PathBuf)>> {
    let addressed = |path: PathBuf| {
        let name = path.file_name()?.to_str()?;
        Some((
            name.parse()
                .ok()
                .filter(|address: &Address| address.to_string() == name)?,
            path,
        ))
    };
    Ok(entries(folder)?.into_iter().filter_map(addressed).collect())
}

pub struct Folder<'a>(pub &'a Path);

impl Folder<'_> {
    pub fn object(&self, address: Address) -> PathBuf {
        self.0.join("objects").join(address.to_string())
    }

    fn entry(&self, key: Address) -> PathBuf {
        self.0.join("index").join(key.to_string())
    }

    /// The file that provers lock together, and a collection of garbage locks alone.
    pub fn lock_file(&self) -> io::Result<File> {
        let path = self.0.join("lock");
        if fs::metadata(&path).is_ok_and(|about| !about.is_file()) {
            return Err(io::Error::other("its lock is not a regular file"));
        }
        // NFS locks alone only a file that is open for writing.
        File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(&path)
            .or_else(|_| File::open(&path))
    }

    /// The bytes go to `tmp/` and are then renamed, so a file under its final name is always whole.
    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let scratch = self.0.join("tmp");
        let mut file = draft_in(&scratch)
            .or_else(|_| fs::create_dir_all(&scratch).and_then(|()| draft_in(&scratch)))?;
        file.write_all(bytes)?;
        file.persist(path).map(drop).or_else(|failure| {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
            if path.is_dir() {
                remove(path)?;
            }
            Ok(failure.file.persist(path).map(drop)?)
        })
    }

    /// Stores the objects, each after those that it names. Gives the addresses of any that were there, but damaged.
    pub fn add(&self, bundle: &Bundle) -> io::Result<Vec<Address>> {
        let mut repaired = Vec::new();
        for (address, bytes) in bundle.objects() {
            let path = self.object(*address);
            if let Ok(about) = fs::metadata(&path) {
                if about.is_file()
                    && about.len() == bytes.len() as u64
                    && fs::read(&path).is_ok_and(|present| present == *bytes)
                {
                    continue;
                }
                repaired.push(*address);
            }
            self.write(&path, bytes)?;
        }
        Ok(repaired)
    }

    /// The certificate that the index gives for a key. It may be anything at all.
    pub fn look_up(&self, key: Address) -> Option<Address> {
        let entry = self.entry(key);
        fs::metadata(&entry)
            .ok()
            .filter(|about| about.is_file() && about.len() < 100)?;
        fs::read_to_string(entry).ok()?.trim().parse().ok()
    }

    pub fn remember(&self, key: Address, certificate: Address) -> io::Result<()> {
        self.write(&self.entry(key), format!("{certificate}\n").as_bytes())
    }
}
