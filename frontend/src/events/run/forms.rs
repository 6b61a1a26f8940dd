//! The forms of one file, in order.

use super::commands::History;
use super::recorded::Recorded;
use crate::diagnostic::{Result, fail};
use crate::events::loader::Loader;
use crate::reader::{PackageId, Reader};
use crate::source::{Source, Span};
use crate::syntax::{brief, core_name, items, keyword_name};
use crate::world::Viewed;
use glassbox_kernel::Value;
use std::sync::Arc;

/// A file's text, with its index among the world's sources.
pub(super) type Text = (Arc<Source>, u32);

impl Loader<'_> {
    pub(super) fn add_text(&mut self, bytes: &[u8]) -> Result<Text> {
        let (source, index) = self
            .world
            .add_source(&self.file.path.to_string_lossy(), bytes)?;
        if self.file.is_system {
            self.world.includes.system_sources.insert(index);
        }
        Ok((source, index))
    }

    pub(super) fn next_form(&mut self, reader: &mut Reader) -> Result<Option<(Value, Span)>> {
        self.world.expansions = 0;
        let view = self.view();
        reader.next(&mut Viewed {
            world: self.world,
            view,
        })
    }

    /// Makes the events of a text that begins in a package, and gives the package in which it ends.
    pub(super) fn forms(
        &mut self,
        (source, index): &Text,
        package: PackageId,
        mut recorded: Option<Recorded>,
    ) -> Result<PackageId> {
        let mut reader = Reader::new(&source.text, *index);
        reader.lenient = self.file.is_system;
        reader.package = package;
        let mut history = History::default();
        while let Some((form, span)) = self.next_form(&mut reader)? {
            self.package = reader.package;
            let result = self.top_level(&form, span, &mut reader, &mut history, recorded.as_mut());
            result.map_err(|fault| fault.at(&self.world.sources, span))?;
            if let Err(halt) = self.world.budget.check() {
                return Err(crate::Diagnostic::from(halt).at(&self.world.sources, span));
            }
            if let Some(recorded) = &mut recorded {
                recorded.pass(self.world, &form);
            }
        }
        Ok(reader.package)
    }

    fn top_level(
        &mut self,
        form: &Value,
        span: Span,
        reader: &mut Reader,
        history: &mut History,
        recorded: Option<&mut Recorded>,
    ) -> Result<()> {
        if self.command(form, span, reader, history)? {
            return Ok(());
        }
        if let Some((head, arguments)) = form.pair()
            && core_name(head) == "IN-PACKAGE"
        {
            let [Value::String(name)] = &items(arguments).unwrap_or_default()[..] else {
                fail!("IN-PACKAGE takes one string")
            };
            reader.package = self.world.package(name)?;
            return Ok(());
        }
        if form.pair().is_none()
            && self.world.as_unreadable(form).is_none()
            && keyword_name(form).is_empty()
        {
            // At ACL2's prompt an atom only prints its value.
            let is_script = self
                .file
                .path
                .extension()
                .is_some_and(|end| end == "acl2" || end == "lsp");
            if is_script {
                return Ok(());
            }
            fail!("an event was expected in place of {}", brief(form));
        }
        let before = self.checkpoint();
        match recorded {
            Some(recorded) => self.certified_event(form, span, recorded)?,
            None => self.event(form, span)?,
        }
        history.note(self, form, before);
        Ok(())
    }
}
