//! Objects and their addresses.

use crate::{Codec, Malformed, Reader};
use glassbox_kernel::Budget;
use std::fmt;

/// The version of the format that this release writes.
pub const FORMAT_VERSION: u8 = 1;
const MAGIC: &[u8] = b"glassbox";

/// The BLAKE3 hash of an object's bytes.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address([u8; 32]);

crate::codec!(struct Address { 0 });

impl Address {
    pub fn of(bytes: &[u8]) -> Address {
        Address(blake3::hash(bytes).into())
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&blake3::Hash::from(self.0).to_hex())
    }
}

impl fmt::Debug for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::str::FromStr for Address {
    type Err = String;
    fn from_str(text: &str) -> Result<Address, String> {
        let hash = blake3::Hash::from_hex(text)
            .map_err(|_| format!("{text:?} is not an address of 64 hexadecimal digits"))?;
        Ok(Address(hash.into()))
    }
}

/// What a file of the store holds: the magic word, the format version, a byte for its kind, and its content.
pub trait Stored: Codec {
    const KIND: u8;

    fn encode(&self) -> Vec<u8> {
        let mut bytes = [MAGIC, &[FORMAT_VERSION, Self::KIND]].concat();
        self.put(&mut bytes);
        bytes
    }

    /// Accepts only the bytes that `encode` gives, so one content has one address.
    fn decode(bytes: &[u8], budget: &Budget) -> Result<Self, Malformed> {
        let content = match bytes.strip_prefix(MAGIC) {
            Some([FORMAT_VERSION, kind, content @ ..]) if *kind == Self::KIND => content,
            Some([FORMAT_VERSION, ..]) => {
                return Err(Malformed("it is another kind of object".into()));
            }
            Some([version, ..]) => {
                return Err(Malformed(format!(
                    "it has format version {version}, which this release does not read"
                )));
            }
            _ => return Err(Malformed("it is not a glassbox object".into())),
        };
        let object: Self = Reader::new(content).within(budget).get()?;
        if object.encode() == bytes {
            Ok(object)
        } else {
            Err(Malformed("it is not in canonical form".into()))
        }
    }
}
