//! What has been worked out of the definitions so far.

use super::draft::Draft;
use super::meaning::Id;
use crate::diagnostic::Diagnostic;
use glassbox_kernel::{Function, Map, Symbol, Value};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    Logic,
    /// The same, but library functions move to the package LIBRARY, because the book has others of their names.
    LogicApart,
    /// For macros, constants and bindings. A built-in `GLASSBOX-RUN-NAME` stands in for `NAME`, so that errors stop.
    Running,
}

#[derive(Clone)]
pub(crate) struct Linked {
    pub function: Function,
    /// Whether it reaches the primitive that needs packages.
    pub interns: bool,
}

#[derive(Default)]
pub(crate) struct Cache {
    pub drafts: Map<Id, (Vec<Symbol>, Arc<Draft>)>,
    pub linked: Map<(Id, Purpose), Linked>,
    pub constants: Map<Id, Value>,
    pub failures: Map<Id, Diagnostic>,
}
