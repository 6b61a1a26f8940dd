//! Objects: what one file of a store holds.

use crate::{Codec, Malformed, Reader};
use glassbox_kernel::Budget;

/// The latest version of the format. Each version holds all of the one before.
pub const FORMAT_VERSION: u8 = 2;
const MAGIC: &[u8] = b"glassbox";

/// An object is the magic word, the version of the format, a letter for its kind, and its content.
pub trait Stored: Codec {
    const KIND: u8;

    /// Whether it holds something that format 1 lacks.
    fn needs_format_2(&self) -> bool {
        false
    }

    /// An object is written in the earliest format that can hold it.
    fn encode(&self) -> Vec<u8> {
        let version = if self.needs_format_2() { 2 } else { 1 };
        let mut bytes = MAGIC.to_vec();
        bytes.push(version);
        bytes.push(Self::KIND);
        self.put(&mut bytes);
        bytes
    }

    /// Accepts only the bytes that `encode` gives, so one content has one address. This one comparison refuses
    /// spare bytes, fractions that are not in lowest terms, and every other second spelling.
    fn decode(bytes: &[u8], budget: &Budget) -> Result<Self, Malformed> {
        let content = content(bytes, Self::KIND)?;
        let object: Self = Reader::new(content).within(budget).get()?;
        if object.encode() != bytes {
            return Err(Malformed::NotCanonical);
        }
        Ok(object)
    }
}

/// The letter in the header of an object, whatever its version.
pub fn kind_of(bytes: &[u8]) -> Option<u8> {
    match bytes.strip_prefix(MAGIC) {
        Some([_version, kind, ..]) => Some(*kind),
        _ => None,
    }
}

/// What follows the header of an object, which must be of this kind.
fn content(bytes: &[u8], kind: u8) -> Result<&[u8], Malformed> {
    let Some([version, rest @ ..]) = bytes.strip_prefix(MAGIC) else {
        return Err(Malformed::NotAnObject);
    };
    if !(1..=FORMAT_VERSION).contains(version) {
        return Err(Malformed::Version(*version));
    }
    rest.strip_prefix(&[kind]).ok_or(Malformed::WrongKind)
}
