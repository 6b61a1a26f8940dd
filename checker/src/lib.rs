//! Verifies certificates. Start at `verify.rs`.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

#![forbid(unsafe_code)]

pub mod evidence;
mod names;
pub mod print;
mod refusal;
mod resolution;
pub mod standalone;
mod verify;

pub use names::{is_borrowed, is_built_in};
pub use refusal::Refusal;
pub use verify::{Assumption, Checker, Verified};

/// All that a prover needs of clausal proofs: the evidence of certificates, and the files of solvers.
pub mod clausal {
    pub use crate::resolution::{Fault, check_resolution, cnf, gate_clauses};
    pub use crate::standalone::{Kind, ProofReader, check_files};
}
