//! `glassbox-check lrat` and `drat`: checks any solver's proof that a DIMACS formula has no model.
//!
//! No certificate reaches this folder, so an auditor of certificates need not read it.

mod dimacs;
mod drat;
mod files;
mod input;
mod lrat;
mod pool;
mod proof;
mod request;
mod settings;

pub use proof::{Kind, ProofReader};
pub use request::{Request, Ruling, check_files};
