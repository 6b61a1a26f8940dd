//! Certificates: their parts, their bytes, their addresses and the store that holds them.

#![forbid(unsafe_code)]

mod codec;

pub use codec::{Codec, Malformed, Reader};
