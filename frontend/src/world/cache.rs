//! What has been worked out of the definitions so far.

use super::draft::Draft;
use super::meaning::Id;
use crate::diagnostic::Diagnostic;
use glassbox_kernel::{Function, Map, Symbol, Value};
use std::cell::RefCell;
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Purpose {
    Logic,
    /// The same, but library functions move to the package LIBRARY, because the book has others of their names.
    LogicApart,
    /// For the term of a `make-event`. It is like `Running`, but a `:program` function is `Raw`.
    Event,
    /// For what ACL2 would run in raw Lisp. It is like `Running`, but stops wherever that may differ from the logic.
    Raw,
    /// For macros, constants and bindings. A built-in `GLASSBOX-RUN-NAME` stands in for `NAME`, so that errors stop.
    Running,
}

#[derive(Clone)]
pub(crate) struct Linked {
    pub function: Function,
    /// Whether it reaches the primitive that needs packages.
    pub interns: bool,
}

/// When a built-in name has its logical meaning in raw Lisp.
#[derive(Clone)]
pub(crate) struct Guard {
    pub formals: Vec<Value>,
    pub condition: Value,
    pub is_macro: bool,
}

#[derive(Default)]
pub(crate) struct Cache {
    pub guards: Map<Value, Guard>,
    /// Whether a name stands in the text of a system book.
    pub in_system_text: RefCell<Map<Symbol, bool>>,
    /// The formals and the body of each definition, by whether it is for raw Lisp.
    pub drafts: Map<(Id, bool), (Vec<Symbol>, Arc<Draft>)>,
    pub linked: Map<(Id, Purpose), Linked>,
    pub constants: Map<Id, Value>,
    /// The functions that each constraint reaches, by its index among the claims, if it can be stated.
    pub constrained: Map<usize, Option<Vec<Id>>>,
    pub failures: Map<Id, Diagnostic>,
}
