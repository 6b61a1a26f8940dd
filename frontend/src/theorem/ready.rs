//! A theorem as the prover takes it.

use super::shapes::Binding;
use crate::diagnostic::Diagnostic;
use crate::source::{Position, Source, Span, locate};
use crate::world::{Mode, Settings};
use glassbox_circuits::Circuit;
use glassbox_kernel::{Function, Map, Statement, Symbol, Term};
use std::sync::Arc;

/// A theorem, ready for the prover.
#[derive(Clone)]
#[non_exhaustive]
pub struct Theorem {
    pub statement: Statement,
    /// From `:g-bindings` or `:cov-bindings`. A variable may have none.
    pub bindings: Vec<(Symbol, Binding)>,
    /// The cases of a `def-gl-param-thm`.
    pub cases: Option<Vec<Case>>,
    pub mode: Option<Mode>,
    /// The preferred definitions in force for the functions that the statement, or one of these lemmas, reaches.
    pub preferred: Vec<Preferred>,
    pub settings: Settings,
    pub warnings: Vec<Diagnostic>,
    /// The book's circuits, whether or not the statement reaches them.
    pub circuits: Vec<Arc<Circuit>>,
    /// Whether it reaches a function that the book wants to stay closed.
    pub reaches_uninterpreted: bool,
    pub(super) places: Places,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Case {
    /// The values of the parameters, as in `MSB = 0, LOW = 2`.
    pub label: String,
    /// `:param-hyp` with those values, over the statement's variables.
    pub condition: Term,
    pub bindings: Vec<(Symbol, Binding)>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Preferred {
    pub function: Function,
    /// The lemma's name, without its package.
    pub name: String,
    pub statement: std::result::Result<Statement, Diagnostic>,
    /// The lemma's index among the book's theorems, if it is one of them.
    pub theorem: Option<usize>,
}

/// One of the terms of a theorem.
#[derive(Clone, Copy, Debug)]
pub enum Body<'a> {
    Hypothesis,
    Conclusion,
    Function(&'a Function),
}

#[derive(Clone, Default)]
pub(super) struct Places {
    pub sources: Vec<Arc<Source>>,
    pub statement: [Arc<[Span]>; 2],
    pub functions: Map<Function, Arc<[Span]>>,
}

impl Theorem {
    /// Where a node of a term was written. Built-in functions have no place.
    pub fn position(&self, body: Body, node: u32) -> Option<Position> {
        let spans = match body {
            Body::Hypothesis => &self.places.statement[0],
            Body::Conclusion => &self.places.statement[1],
            Body::Function(function) => self.places.functions.get(function)?,
        };
        locate(&self.places.sources, *spans.get(node as usize)?)
    }
}

impl std::fmt::Debug for Theorem {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Theorem")
            .field("statement", &self.statement)
            .field("bindings", &self.bindings)
            .finish_non_exhaustive()
    }
}
