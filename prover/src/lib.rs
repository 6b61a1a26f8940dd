//! Takes each theorem of a book to its verdict, and writes the store. It only searches: a verdict of `proved` is always
//! the checker's word on the stored bytes.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

mod book;
mod cautions;
pub mod design;
mod error;
pub mod forms;
mod keeper;
pub mod memory;
mod numeric;
pub mod ports;
mod prove;
mod report;
mod resolution;
mod run;
mod schedule;
mod settings;
pub mod store;
mod substitute;
pub mod sugar;
mod unknowns;

pub use book::{Book, bare_name, no_such_theorem};
pub use cautions::Cautions;
pub use error::Error;
pub use prove::index_key;
pub use report::{Counterexample, Report, Verdict};
pub use resolution::is_all_resolution;
pub use schedule::{Progress, prove};
pub use settings::{Engine, Prover, cores};
pub use substitute::substitute;
pub use unknowns::load_options;
