//! What a name can mean, and when.

use crate::diagnostic::Diagnostic;
use crate::macros::LambdaList;
use crate::source::Span;
use glassbox_kernel::{Function, Symbol, Value};
use std::ops::Range;
use std::sync::Arc;

/// Counts the changes that a book has made to the world.
pub(crate) type Time = u32;
pub(crate) type Id = u32;
pub(crate) type BookId = usize;

/// Which definitions a form sees, beside the built-in ones.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum View {
    Prelude,
    /// Those in the source of the built-in libraries, which is read only when a name is missing.
    Library,
    /// The book's own at this time, and then the libraries'.
    Book(Time),
}

#[derive(Clone)]
pub(crate) enum Meaning {
    /// One that is defined in `:program` mode may be admitted to the logic later.
    Function {
        formals: Value,
        body: Value,
        clique: Range<Id>,
        memoized: bool,
        program: bool,
    },
    Macro {
        parameters: Arc<LambdaList>,
        body: Value,
    },
    Constant(Value),
    /// A function that was not written in Lisp, such as a circuit.
    Built(Function),
    /// Any use of the name is this error.
    Refused(Diagnostic),
    /// Like `Refused`, for a name that an event which was not understood may have defined. A definition replaces it.
    Doubtful(Diagnostic),
}

/// The includes and macro calls that led to an event, innermost first.
pub(crate) struct Origin {
    /// The macro, or none for an include.
    pub expanding: Option<Symbol>,
    pub span: Span,
    pub outer: Option<Arc<Origin>>,
}

pub(crate) struct Item {
    pub name: Symbol,
    pub meaning: Meaning,
    /// What its body sees.
    pub view: View,
    pub span: Span,
    pub origin: Option<Arc<Origin>>,
}

/// An event that was not understood.
pub(crate) struct Obstacle {
    pub form: Value,
    pub span: Span,
    pub cause: Diagnostic,
    pub view: View,
    pub is_local: bool,
}

/// A part of a form that could not be read.
pub(crate) struct Unreadable {
    pub fault: Diagnostic,
    /// Whether only some hosts read it.
    pub depends_on_host: bool,
    /// What they read, if that is known.
    pub form: Option<Value>,
}
