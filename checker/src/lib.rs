//! Verifies certificates.

#![forbid(unsafe_code)]

pub mod clausal;
pub mod evidence;
