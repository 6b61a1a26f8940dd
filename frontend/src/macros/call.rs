//! A call of a macro that is written in Rust, and what it may ask of the book.

use super::lambda_list::count;
use crate::diagnostic::{Diagnostic, Result};
use crate::reader;
use crate::source::Span;
use crate::syntax::form;
use glassbox_kernel::{Symbol, Value};

pub(crate) trait Context: reader::Context {
    /// A variable that differs from every other.
    fn temporary(&mut self, name: &str) -> Value;
    /// Where a form was read, if it was.
    fn span_of(&self, form: &Value) -> Span;
    /// Whether the book gives this name a meaning of its own.
    fn is_own(&self, name: &Symbol) -> bool;
    /// Fails unless the name has a meaning. `kind` says what it should be.
    fn require(&mut self, kind: &str, name: &Symbol) -> Result<()>;
}

pub(crate) struct Call<'a> {
    pub world: &'a mut dyn Context,
    pub head: &'a Value,
    pub arguments: &'a [Value],
}

impl<'a> Call<'a> {
    pub fn exactly<const N: usize>(&self) -> Result<&'a [Value; N]> {
        let name = self.head;
        let given = self.arguments.len();
        let wrong = |_| Diagnostic::new(format!("{name} takes {}, but is given {given}", count(N)));
        self.arguments.try_into().map_err(wrong)
    }

    /// Gives `body` a variable that holds the value of `term`.
    pub fn with_variable(
        &mut self,
        name: &str,
        term: &Value,
        body: impl FnOnce(&Value) -> Result<Value>,
    ) -> Result<Value> {
        if term.pair().is_none() {
            return body(term);
        }
        let variable = self.world.temporary(name);
        Ok(form![
            "LET",
            form![form![&variable, term]],
            body(&variable)?
        ])
    }
}
