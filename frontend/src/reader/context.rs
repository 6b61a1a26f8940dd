//! What reading needs from the book around the text.

use super::package::PackageId;
use crate::diagnostic::{Diagnostic, Result};
use crate::source::Span;
use glassbox_kernel::{Symbol, Value};

pub(crate) trait Context {
    fn package(&mut self, name: &[u8]) -> Result<PackageId>;
    fn intern(&mut self, package: PackageId, name: &[u8]) -> Value;
    /// The value that `#.` gives.
    fn constant(&mut self, name: &Symbol) -> Result<Value>;
    fn record_span(&mut self, form: &Value, span: Span);
    /// Stands in a form for a part that could not be read, which matters only if that part is used.
    fn unreadable(&mut self, fault: Diagnostic, span: Span) -> Result<Value>;
    /// Like [`Context::unreadable`], for a form that only some hosts read. The form is given if it could be read.
    fn host_dependent(
        &mut self,
        fault: Diagnostic,
        span: Span,
        form: Option<Value>,
    ) -> Result<Value>;
    /// Notes that this `quote` form was written with a backquote.
    fn record_template(&mut self, term: &Value);
    /// Gives a fault its place, unless it has one.
    fn locate(&self, fault: Diagnostic, span: Span) -> Diagnostic;
    /// Counts one expansion.
    fn step(&mut self) -> Result<()>;
    /// Counts one level of recursion, until [`Context::ascend`].
    fn descend(&mut self) -> Result<()>;
    fn ascend(&mut self);
}
