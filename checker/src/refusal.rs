//! Why a certificate is not accepted.

use crate::evidence::Fault;
use glassbox_certs::{Address, Unreadable};
use glassbox_kernel::{Halt, Symbol};
use std::fmt;

#[derive(Debug)]
#[non_exhaustive]
pub enum Refusal {
    Object(Address, Unreadable),
    /// A definition has a name that ACL2 reserves, and is not the built-in one.
    Redefined(Symbol),
    /// The statement and an assumption, or two assumptions, use this name for different functions.
    Ambiguous(Symbol),
    /// A symbol claims a home package that imports its name, or that ACL2 cannot have.
    Homeless(Symbol),
    /// A lemma is about other packages than the statement is.
    Packages,
    /// The certificate of a lemma, and why it is not accepted.
    Lemma(Address, Box<Refusal>),
    /// A step of coverage is about no variable, or does not hold of this one.
    Uncovered(Option<Symbol>),
    Evidence(Fault),
    Halted(Halt),
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Refusal {
        Refusal::Halted(halt)
    }
}

impl From<(Address, Unreadable)> for Refusal {
    fn from((address, fault): (Address, Unreadable)) -> Refusal {
        if let Unreadable::Halted(halt) = fault {
            Refusal::Halted(halt)
        } else {
            Refusal::Object(address, fault)
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Refusal::Object(address, fault) => {
                write!(f, "the object {address} cannot be used: {fault}")
            }
            Refusal::Redefined(name) => write!(
                f,
                "{name} is built into ACL2, and is defined as something else"
            ),
            Refusal::Ambiguous(name) => {
                write!(f, "it and its assumptions have two functions named {name}")
            }
            Refusal::Homeless(symbol) => {
                write!(
                    f,
                    "{symbol} cannot exist: its package imports that name, or cannot be defined"
                )
            }
            Refusal::Packages => {
                f.write_str("a lemma has a package that the statement lacks or defines otherwise")
            }
            Refusal::Lemma(address, refusal) => {
                write!(f, "the lemma {address} is refused: {refusal}")
            }
            Refusal::Uncovered(Some(variable)) => {
                write!(
                    f,
                    "the shape of {variable} is not shown to cover the hypothesis"
                )
            }
            Refusal::Uncovered(None) => {
                f.write_str("a shape is given for a variable that the statement does not have")
            }
            Refusal::Evidence(fault) => fault.fmt(f),
            Refusal::Halted(halt) => halt.fmt(f),
        }
    }
}

impl std::error::Error for Refusal {}
