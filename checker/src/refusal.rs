//! Why a certificate is not accepted.

use crate::evidence::Fault;
use glassbox_certs::{Address, Unreadable};
use glassbox_kernel::{Halt, Symbol, Value};
use std::{fmt, io};

#[derive(Debug)]
#[non_exhaustive]
pub enum Refusal {
    /// The object at this address is missing, damaged or malformed, or cannot be read.
    Object(Address, Unreadable),
    /// A definition has a name that ACL2 reserves, and is not the built-in one.
    Redefined(Symbol),
    /// The statement and an assumption, or two assumptions, use this name for different functions.
    Ambiguous(Symbol),
    /// A symbol claims a home package that imports its name, or that ACL2 cannot have.
    Homeless(Symbol),
    /// A lemma lists the package of this name, and the statement does not list it with the same imports.
    Packages(Vec<u8>),
    /// The certificate of a lemma, and why it is not accepted.
    Lemma(Address, Box<Refusal>),
    /// A step of coverage is about no variable, or does not hold of this one.
    Uncovered(Option<Symbol>),
    /// The evidence does not refute the goal.
    Evidence(Fault),
    /// A limit was reached.
    Halted(Halt),
}

impl Refusal {
    /// Whether the check stopped at a limit of time, memory, depth or size. That says nothing of the certificate.
    pub fn is_limit(&self) -> bool {
        match self {
            Refusal::Halted(_) => true,
            Refusal::Object(_, Unreadable::Malformed(fault)) => fault.is_limit(),
            Refusal::Lemma(_, refusal) => refusal.is_limit(),
            _ => false,
        }
    }

    /// Whether an object is there and the system would not give its bytes. That says nothing of the certificate either.
    pub fn is_read_failure(&self) -> bool {
        match self {
            Refusal::Object(_, Unreadable::Io(error)) => error.kind() != io::ErrorKind::NotFound,
            Refusal::Lemma(_, refusal) => refusal.is_read_failure(),
            _ => false,
        }
    }

    /// The refusal of a lemma, as that of a certificate which cites it. Only the innermost lemma is named.
    pub(crate) fn in_lemma(self, lemma: Address) -> Refusal {
        match self {
            Refusal::Halted(_) | Refusal::Lemma(..) => self,
            _ => Refusal::Lemma(lemma, Box::new(self)),
        }
    }
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Refusal {
        Refusal::Halted(halt)
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Refusal {
        match fault {
            Fault::Halted(halt) => Refusal::Halted(halt),
            fault => Refusal::Evidence(fault),
        }
    }
}

impl From<(Address, Unreadable)> for Refusal {
    fn from((address, fault): (Address, Unreadable)) -> Refusal {
        match fault {
            Unreadable::Halted(halt) => Refusal::Halted(halt),
            Unreadable::Io(error) if error.kind() == io::ErrorKind::OutOfMemory => {
                Refusal::Halted(Halt::Memory)
            }
            fault => Refusal::Object(address, fault),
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
            Refusal::Homeless(symbol) => write!(
                f,
                "{symbol} cannot exist: its package imports that name, or cannot be defined"
            ),
            Refusal::Packages(name) => write!(
                f,
                "a lemma has a package that the statement lacks or defines otherwise: {}",
                Value::string(name)
            ),
            Refusal::Lemma(address, refusal) if self.is_limit() || self.is_read_failure() => {
                write!(f, "the lemma {address} was not checked: {refusal}")
            }
            Refusal::Lemma(address, refusal) => {
                write!(f, "the lemma {address} is refused: {refusal}")
            }
            Refusal::Uncovered(Some(variable)) => write!(
                f,
                "the shape of {variable} is not shown to cover the hypothesis"
            ),
            Refusal::Uncovered(None) => {
                f.write_str("a shape is given for a variable that the statement does not have")
            }
            Refusal::Evidence(fault) => fault.fmt(f),
            Refusal::Halted(halt) => halt.fmt(f),
        }
    }
}

impl std::error::Error for Refusal {}
