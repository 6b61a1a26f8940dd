//! Writes a store. `objects/` is all that the checker reads; `index/` only helps `prove` to find certificates.

mod bundle;

pub(crate) use bundle::Bundle;

use glassbox_certs::Address;
use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

pub(crate) struct Folder<'a>(pub &'a Path);

impl Folder<'_> {
    pub fn object(&self, address: Address) -> PathBuf {
        self.0.join("objects").join(address.to_string())
    }

    fn entry(&self, key: Address) -> PathBuf {
        self.0.join("index").join(key.to_string())
    }

    /// The bytes go to `tmp/` and are then renamed, so a file under its final name is always whole.
    fn write(&self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        let scratch = self.0.join("tmp");
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let mut file = builder
            .tempfile_in(&scratch)
            .or_else(|_| fs::create_dir_all(&scratch).and_then(|()| builder.tempfile_in(&scratch)))?;
        file.write_all(bytes)?;
        file.persist(path).map(drop).or_else(|failure| {
            path.parent().map_or(Ok(()), fs::create_dir_all)?;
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
        fs::metadata(&entry).ok().filter(|about| about.is_file() && about.len() < 100)?;
        fs::read_to_string(entry).ok()?.trim().parse().ok()
    }

    pub fn remember(&self, key: Address, certificate: Address) -> io::Result<()> {
        self.write(&self.entry(key), format!("{certificate}\n").as_bytes())
    }
}
