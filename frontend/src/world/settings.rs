//! What the events around a theorem ask of the prover.

use super::meaning::Time;
use crate::source::Span;
use glassbox_kernel::Symbol;

/// The kind of engine that a book asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Mode {
    Bdd,
    Aig,
}

/// What a theorem's keywords, and the events around it, ask of the prover.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Check only that the bindings cover the hypothesis.
    pub test_side_goals: bool,
    pub counterexamples: usize,
    /// Whether to trace, and if so whether to show values.
    pub trace: Option<bool>,
    pub break_on_apply: bool,
    /// In bytes.
    pub max_memory: Option<u64>,
    pub hons_summary: bool,
    pub check_vacuity: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            test_side_goals: false,
            counterexamples: 3,
            trace: None,
            break_on_apply: false,
            max_memory: None,
            hons_summary: false,
            check_vacuity: true,
        }
    }
}

#[derive(Clone)]
pub(crate) enum Setting {
    Mode(Mode),
    Trace(bool),
    Break,
    Untrace,
    Memory(u64),
    Preferred(Preference),
    /// Whether the theorem of this name is a rule.
    Rule(Symbol, bool),
    /// Whether the function of this name is to stay closed.
    Uninterpreted(Symbol, bool),
}

/// A `set-preferred-def` event.
#[derive(Clone)]
pub(crate) struct Preference {
    pub function: Symbol,
    pub lemma: Symbol,
    pub time: Time,
    pub span: Span,
}
