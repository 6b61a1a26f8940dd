//! Certificates: their parts, their bytes, their addresses and the store that holds them.

#![forbid(unsafe_code)]

mod codec;
mod evidence;

pub use codec::{Codec, Malformed, Reader};
pub use evidence::Evidence;
