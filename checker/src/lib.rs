//! Verifies certificates.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

#![forbid(unsafe_code)]

pub mod clausal;
pub mod evidence;
mod names;
pub mod print;
mod refusal;
mod verify;

pub use names::{is_borrowed, is_built_in};
pub use refusal::Refusal;
pub use verify::{Assumption, Checker, Verified};
