//! The world as the reader and the macros see it.

use crate::diagnostic::{Diagnostic, Result};
use crate::reader::PackageId;
use crate::source::Span;
use crate::world::meaning::{Unreadable, View};
use crate::world::state::World;
use crate::{macros, reader};
use glassbox_kernel::{Symbol, Value};

pub(crate) struct Viewed<'a> {
    pub world: &'a mut World,
    pub view: View,
}

impl reader::Context for Viewed<'_> {
    fn package(&mut self, name: &[u8]) -> Result<PackageId> {
        self.world.package(name)
    }

    fn intern(&mut self, package: PackageId, name: &[u8]) -> Value {
        self.world.packages.intern(package, name)
    }

    fn constant(&mut self, name: &Symbol) -> Result<Value> {
        self.world.constant(name, self.view)
    }

    fn record_span(&mut self, form: &Value, span: Span) {
        self.world.record_span(form, span);
    }

    fn unreadable(&mut self, fault: Diagnostic, span: Span) -> Result<Value> {
        let fault = fault.at(&self.world.sources, span);
        Ok(self.world.unreadable(Unreadable {
            fault,
            depends_on_host: false,
            form: None,
        }))
    }

    fn host_dependent(
        &mut self,
        fault: Diagnostic,
        span: Span,
        form: Option<Value>,
    ) -> Result<Value> {
        let fault = fault.at(&self.world.sources, span);
        Ok(self.world.unreadable(Unreadable {
            fault,
            depends_on_host: true,
            form,
        }))
    }

    fn record_template(&mut self, term: &Value) {
        self.world.record_template(term);
    }

    fn locate(&self, fault: Diagnostic, span: Span) -> Diagnostic {
        fault.at(&self.world.sources, span)
    }

    fn step(&mut self) -> Result<()> {
        self.world.step()
    }

    fn descend(&mut self) -> Result<()> {
        self.world.descend()
    }

    fn ascend(&mut self) {
        self.world.ascend();
    }
}

impl macros::Context for Viewed<'_> {
    fn temporary(&mut self, name: &str) -> Value {
        self.world.temporary(name)
    }

    fn span_of(&self, form: &Value) -> Span {
        self.world.span_of(form, Span::NOWHERE)
    }

    fn is_own(&self, name: &Symbol) -> bool {
        self.world.own(name, self.view).is_some()
    }

    fn require(&mut self, kind: &str, name: &Symbol) -> Result<()> {
        self.world.resolve(kind, name, self.view)?;
        Ok(())
    }
}
