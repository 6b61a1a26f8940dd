//! The hints by which a certificate is found. Each is a file of its own, so that stores merge by copying.

use super::files::read_small;
use super::folder::Folder;
use glassbox_certs::Address;
use serde::{Deserialize, Serialize};
use std::io;
use std::path::PathBuf;

const LONGEST_ENTRY: usize = 256;

/// The content of `index/KEY`, in bincode. A later layout is a further variant.
#[derive(Serialize, Deserialize)]
enum Entry {
    First {
        /// So that an entry under another name is not taken.
        key: String,
        certificate: String,
    },
}

fn encoding() -> impl bincode::config::Config {
    bincode::config::standard().with_limit::<LONGEST_ENTRY>()
}

fn decode(bytes: &[u8], wanted: Address) -> Option<Address> {
    match bincode::serde::decode_from_slice(bytes, encoding()) {
        Ok((Entry::First { key, certificate }, _)) if key == wanted.to_string() => {
            certificate.parse().ok()
        }
        // Release 0.1 wrote the address as a line of text.
        _ => str::from_utf8(bytes).ok()?.trim().parse().ok(),
    }
}

impl Folder<'_> {
    fn entry(&self, key: Address) -> PathBuf {
        self.0.join("index").join(key.to_string())
    }

    /// The certificate that the index gives for a key. It may be anything at all.
    pub fn look_up(&self, key: Address) -> Option<Address> {
        decode(&read_small(&self.entry(key), LONGEST_ENTRY as u64)?, key)
    }

    pub fn remember(&self, key: Address, certificate: Address) -> io::Result<()> {
        let entry = Entry::First {
            key: key.to_string(),
            certificate: certificate.to_string(),
        };
        let bytes = bincode::serde::encode_to_vec(entry, encoding()).map_err(io::Error::other)?;
        self.write(&self.entry(key), &bytes)
    }
}
