//! One event, and those inside it.

use crate::diagnostic::Result;
use crate::events::loader::Loader;
use crate::events::signatures::Signature;
use crate::events::understand::Rest;
use crate::source::Span;
use crate::syntax::{head_name, parts};
use crate::world::{Includes, OmissionKind, Origin, theorem_kind};
use glassbox_kernel::Value;
use std::sync::Arc;

impl Loader<'_> {
    /// An error here means that the book cannot be read. An event that is merely not understood becomes an obstacle.
    pub fn event(&mut self, form: &Value, around: Span) -> Result<()> {
        let span = self.world.span_of(form, around);
        self.counted_event(form, span)
            .map_err(|fault| fault.at(&self.world.sources, span))
    }

    fn counted_event(&mut self, form: &Value, span: Span) -> Result<()> {
        self.world.step()?;
        self.world.descend()?;
        let outer = self.nesting.clone();
        let result = self.make(form, span);
        self.nesting = outer;
        self.world.ascend();
        result
    }

    fn events(&mut self, forms: &[Value], span: Span) -> Result<()> {
        for form in forms {
            self.event(form, span)?;
        }
        Ok(())
    }

    fn make(&mut self, form: &Value, span: Span) -> Result<()> {
        let rest = match self.understand(form, span) {
            Ok(rest) => rest,
            Err(cause) => {
                self.world.budget.check()?;
                // A part that only some hosts read is the cause of whatever else seems wrong.
                let host_fault = self.world.require_same_on_all_hosts(form).err();
                self.obstacle(form, span, host_fault.unwrap_or(cause));
                return Ok(());
            }
        };
        match rest {
            Rest::Nothing => Ok(()),
            Rest::Sequence(forms) => self.events(&forms, span),
            Rest::Local(form) => self.local(&form, span),
            Rest::Unproved(form) => self.unproved(&form, span),
            Rest::Encapsulate(signatures, forms) => self.encapsulate(&signatures, &forms, span),
            Rest::Constrained(signatures, forms) => {
                self.nesting.is_repeated = true;
                self.constrain(&signatures, span)?;
                self.events(&forms, span)
            }
            Rest::Expansion(name, form) => {
                let outer = self.nesting.origin.take();
                self.nesting.origin = Some(Arc::new(Origin {
                    expanding: Some(name),
                    span,
                    outer,
                }));
                self.event(&form, span)
            }
            Rest::Include(arguments) => self.include(&arguments, span),
            Rest::Load(path) => self.load(path, span),
        }
    }

    /// Each theorem under `skip-proofs` is listed. If it has none, the event itself is.
    fn unproved(&mut self, form: &Value, span: Span) -> Result<()> {
        self.nesting.is_unproved = true;
        let claims = self.world.claims.len();
        self.event(form, span)?;
        if self.world.claims.len() == claims && theorem_kind(head_name(form)).is_none() {
            self.list_unproved_event(form, span);
        }
        Ok(())
    }

    /// As in ACL2, local events are skipped in `:program` mode, and when a book is included.
    fn local(&mut self, form: &Value, span: Span) -> Result<()> {
        if self.defaults.program {
            let states_theorem = parts(form).any(|part| theorem_kind(head_name(part)).is_some());
            if states_theorem && self.is_first_hand() {
                let message = "ACL2 skips a local event in :PROGRAM mode".into();
                self.omit(OmissionKind::SkippedProof, "LOCAL".into(), message, span);
            }
            return Ok(());
        }
        let is_before_named = self.file.is_portcullis && self.file.book == Includes::NAMED;
        if !self.is_first_hand() && !is_before_named {
            self.hide(form);
            return Ok(());
        }
        self.nesting.level = self.world.timeline.depth();
        self.nesting.is_local = true;
        self.event(form, span)
    }

    fn encapsulate(
        &mut self,
        constrained: &[Signature],
        forms: &[Value],
        span: Span,
    ) -> Result<()> {
        if constrained.is_empty() {
            return self.scoped(forms, span);
        }
        if self.is_first_hand() {
            // The first pass proves the constraints of the local witnesses, and leaves nothing behind.
            let start = self.world.timeline.snapshot();
            self.scoped(forms, span)?;
            self.world.timeline.restore(start);
            self.nesting.is_repeated = true;
        }
        self.constrain(constrained, span)?;
        self.scoped(forms, span)
    }

    /// Makes events whose local ones end with them.
    fn scoped(&mut self, forms: &[Value], span: Span) -> Result<()> {
        let defaults = self.defaults.clone();
        let hidden = self.hidden.clone();
        if !self.in_library {
            self.world.timeline.begin_encapsulate();
        }
        let result = self.events(forms, span);
        if !self.in_library {
            self.world.timeline.end_encapsulate();
        }
        self.defaults = defaults;
        self.hidden = hidden;
        result
    }
}
