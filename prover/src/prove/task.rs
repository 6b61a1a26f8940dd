//! A theorem under way, and how a step of it ends early.

use super::bindings;
use crate::run::Run;
use crate::store::Bundle;
use crate::{Engine, Report, Verdict};
use glassbox_certs::Address;
use glassbox_frontend::Theorem;
use glassbox_kernel::{Halt, Interpreter, Shape};
use glassbox_symbolic::{Effort, Guide};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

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
    /// Whether arithmetic on words has been tried.
    pub has_tried_words: AtomicBool,
    /// Whether an execution has met a left shift by a count that is too large to build.
    pub shifts_far: AtomicBool,
}

impl<'a> Task<'a> {
    pub fn new(run: &'a Run<'a>, index: usize, theorem: &'a Theorem) -> Task<'a> {
        let heading = &run.book.headings[index];
        let mut bundle = Bundle::default();
        let address = bundle.add_statement(&theorem.statement);
        Task {
            run,
            name: &heading.name,
            plain: heading.plain,
            theorem,
            bundle,
            address,
            has_tried_words: false.into(),
            shifts_far: false.into(),
        }
    }

    /// The shape of each variable that has a binding.
    pub fn given_shapes(&self) -> Vec<Option<Shape>> {
        bindings::shapes(&self.theorem.statement.variables, &self.theorem.bindings)
    }

    pub fn coverage_effort(&self) -> Effort {
        if self.plain {
            Effort::Brief
        } else {
            Effort::Full
        }
    }

    pub fn checks_vacuity(&self) -> bool {
        self.theorem.settings.check_vacuity && !self.plain
    }

    /// Whether the user wants to see the proof made.
    pub fn is_watched(&self) -> bool {
        let (prover, settings) = (self.run.prover, &self.theorem.settings);
        prover.trace
            || prover.profile
            || settings.trace.is_some()
            || settings.break_on_apply
            || settings.hons_summary
    }

    /// Arithmetic on words is tried once, unless the user has chosen how to do the bits, or watches them.
    pub fn may_try_words(&self) -> bool {
        let is_automatic = matches!(self.run.prover.engine, None | Some(Engine::Auto));
        let is_automatic = is_automatic && self.run.prover.counterparts.is_empty();
        is_automatic && !self.is_watched() && !self.has_tried_words.load(Relaxed)
    }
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
