//! Certificates: their parts, their bytes, their addresses and the store that holds them.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

#![forbid(unsafe_code)]

mod address;
mod certificate;
mod codec;
mod evidence;
mod logic;
mod malformed;
mod object;
mod store;
mod values;

pub use address::Address;
pub use certificate::{Certificate, Lemma};
pub use codec::{Codec, Reader, leb128};
pub use evidence::Evidence;
pub use logic::{StoredClique, StoredDefinition, StoredNode, StoredStatement, called};
pub use malformed::Malformed;
pub use object::{FORMAT_VERSION, Stored, kind_of};
pub use store::{Pack, Store, Unreadable};
