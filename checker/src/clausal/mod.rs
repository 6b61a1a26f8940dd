//! Clausal proofs: the resolution evidence of certificates, and the LRAT and DRAT files of any solver.

mod clauses;
mod cnf;
mod drat;
mod files;
mod reader;
mod resolution;

pub use cnf::{cnf, gate_clauses};
pub use files::{check_files, command};
pub use reader::{Kind, ProofReader};
pub use resolution::check_resolution;

/// Why a proof was refused. A number is that of a step: the clause that it adds, or in DRAT its place in the proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    Halted(glassbox_kernel::Halt),
    Unreadable(String),
    /// The formula is ill-formed.
    Formula(String),
    Malformed(u64),
    NumberInUse(u64),
    NoSuchClause(u64),
    NotUnit(u64),
    NotImplied(u64),
    Unfinished,
}

impl std::fmt::Display for Fault {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Fault::Halted(halt) => halt.fmt(f),
            Fault::Unreadable(cause) => write!(f, "cannot read {cause}"),
            Fault::Formula(cause) => write!(f, "the formula is ill-formed: {cause}"),
            Fault::Malformed(step) => {
                write!(f, "the proof is ill-formed or cut short at step {step}")
            }
            Fault::NumberInUse(step) => write!(f, "step {step} takes the number of a live clause"),
            Fault::NoSuchClause(step) => write!(f, "step {step} names a clause that is not live"),
            Fault::NotUnit(step) => write!(f, "a hint of step {step} is not a unit clause"),
            Fault::NotImplied(step) => write!(f, "the clause of step {step} does not follow"),
            Fault::Unfinished => write!(f, "the proof ends without the empty clause"),
        }
    }
}
