//! A theorem under way, and how a step of it ends early.

use crate::run::Run;
use crate::store::Bundle;
use crate::{Report, Verdict};
use glassbox_certs::Address;
use glassbox_frontend::Theorem;
use glassbox_kernel::{Halt, Interpreter};
use glassbox_symbolic::Guide;

pub(super) type Executor<'a> = Interpreter<'a, Guide<'a>>;

/// What the attempts at a theorem share.
pub(super) struct Task<'a> {
    pub run: &'a Run<'a>,
    pub name: &'a str,
    pub plain: bool,
    pub theorem: &'a Theorem,
    /// Holds the statement.
    pub bundle: Bundle,
    pub address: Address,
}

impl From<Halt> for Box<Report> {
    fn from(halt: Halt) -> Box<Report> {
        Box::new(Report::halted(halt, ""))
    }
}

/// `Err` is a verdict that ends a step early.
pub(super) type Step<T> = Result<T, Box<Report>>;

pub(super) fn end<T>(verdict: Verdict, message: impl std::fmt::Display) -> Step<T> {
    Err(Box::new(Report::new(verdict, message)))
}

pub(super) fn halted<T>(halt: Halt, when: impl std::fmt::Display) -> Step<T> {
    Err(Box::new(Report::halted(halt, when)))
}
