//! Proves the properties of a design for all time. docs/assertions.md has the statement and the shape of its certificate.

mod advisor;
mod certify;
mod course;
mod forms;
mod helpers;
mod invariant;
mod label;
mod read;
mod statement;
mod table;
mod vacuity;
mod witness;

pub use course::prove;
pub use label::{label, position};
pub use read::Design;
pub use table::{Column, Table};
