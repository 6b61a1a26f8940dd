//! Why a clausal proof is not accepted.

use glassbox_kernel::Halt;
use std::fmt;

/// A number is that of a step: the number of the clause that it adds, or in DRAT its place in the proof.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// A limit was reached. That says nothing of the proof.
    Halted(Halt),
    /// A file cannot be read: which, and why. A certificate cannot have this fault.
    Unreadable(String),
    /// What is wrong with the formula. A certificate cannot have this fault.
    Formula(String),
    /// The step is cut short, or a number in it is out of range.
    Malformed(u64),
    /// The step gives its clause the number of a live one. A certificate cannot have this fault.
    NumberInUse(u64),
    /// The step names a clause that has been deleted, or was never there.
    NoSuchClause(u64),
    /// A hint of the step has two literals that are not false, and none that is true.
    NotUnit(u64),
    /// The step's clause follows by neither rule.
    NotImplied(u64),
    /// No step gives the empty clause.
    Unfinished,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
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
