//! Takes each theorem of a book to its verdict, and writes the store. It only searches: a verdict of `proved` is always
//! the checker's word on the stored bytes.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

mod book;
mod error;
pub mod memory;
pub mod ports;
mod prove;
mod report;
mod resolution;
mod run;
mod schedule;
mod settings;
pub mod store;

pub use book::{Book, no_such_theorem};
pub use error::Error;
pub use report::{Counterexample, Report, Verdict};
pub use resolution::is_all_resolution;
pub use schedule::{Progress, prove};
pub use settings::{Engine, Prover, cores};
