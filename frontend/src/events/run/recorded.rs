//! Where an event needs ACL2's state, the expansion that ACL2 recorded for it supplies its definitions.

use crate::diagnostic::Result;
use crate::events::certificate::Certificate;
use crate::events::loader::Loader;
use crate::events::understand::is_built_in_event;
use crate::source::{Source, Span};
use crate::syntax::{definable, library_name};
use crate::world::{OmissionKind, Time, View, World, prelude};
use glassbox_kernel::{Map, Value};
use std::sync::Arc;

/// A book's certificate, as the book is being read.
pub(super) struct Recorded {
    certificate: Certificate,
    source: Arc<Source>,
    /// What the book saw at its start.
    view: View,
    /// The index of the next form, until one has been met that only some hosts read.
    index: Option<usize>,
    numberings: Option<Vec<Map<u32, usize>>>,
}

impl Recorded {
    pub fn new(certificate: Certificate, source: Arc<Source>, view: View) -> Recorded {
        Recorded {
            certificate,
            source,
            view,
            index: Some(0),
            numberings: None,
        }
    }

    pub fn pass(&mut self, world: &World, form: &Value) {
        let is_sure = world.as_unreadable(form).is_none();
        self.index = self.index.filter(|_| is_sure).map(|index| index + 1);
    }

    /// The index of a form, if it is the same on each host that could have written the certificate.
    fn index_of(&mut self, world: &mut World, form: &Value, span: Span) -> Option<usize> {
        if self.index.is_some() && world.as_unreadable(form).is_none() {
            return self.index;
        }
        if self.numberings.is_none() {
            self.numberings = Some(self.certificate.numberings(world, self.view, &self.source));
        }
        let numberings = self.numberings.as_ref()?;
        let index = numberings.first()?.get(&span.start)?;
        let is_agreed = numberings
            .iter()
            .all(|numbering| numbering.get(&span.start) == Some(index));
        is_agreed.then_some(*index)
    }

    /// Whether those of the user's books that it names, and that have been read, are as they were then.
    fn has_current_includes(&self, world: &World) -> bool {
        let mut own = self
            .certificate
            .included
            .iter()
            .filter(|book| !book.is_system);
        own.all(|book| match world.includes.hashes.get(&book.name) {
            Some(hashes) => hashes.contains(&Some(book.hash.clone())),
            None => true,
        })
    }

    fn expansion(&mut self, world: &mut World, form: &Value, span: Span) -> Option<Value> {
        if self.certificate.expansions.is_empty() || !self.has_current_includes(world) {
            return None;
        }
        let index = self.index_of(world, form, span)?;
        self.certificate.expansions.remove(&index)
    }
}

impl Loader<'_> {
    pub(super) fn certified_event(
        &mut self,
        form: &Value,
        span: Span,
        recorded: &mut Recorded,
    ) -> Result<()> {
        if self.file.is_machinery {
            return self.event(form, span);
        }
        let start = self.world.timeline.snapshot();
        if self.is_slow_to_expand(form)
            && let Some(expansion) = recorded.expansion(self.world, form, span)
        {
            return self.fill(&expansion, start.time, span);
        }

        let obstacles = self.world.obstacles.len();
        let warnings = self.world.warnings.len();
        let omissions = self.world.omissions.len();
        self.event(form, span)?;
        let new = &self.world.obstacles[obstacles..];
        let own = new
            .iter()
            .filter(|obstacle| obstacle.span.source == span.source)
            .count();
        // A certificate leaves out local events, and knows nothing of the events in other files.
        let settles_all = own == new.len() && new.iter().all(|obstacle| !obstacle.is_local);
        if own == 0 {
            return Ok(());
        }
        let Some(expansion) = recorded.expansion(self.world, form, span) else {
            return Ok(());
        };
        if settles_all {
            self.world.warnings.truncate(warnings);
            let mut listed = self.world.omissions.split_off(omissions);
            listed.retain(|omission| omission.kind != OmissionKind::NotUnderstood);
            self.world.omissions.extend(listed);
        }
        if self.in_library {
            return self.fill(&expansion, start.time, span);
        }
        let end = self.world.now();
        if own == self.world.obstacles.len() - obstacles {
            self.world.timeline.settle_doubts(start);
        }
        self.fill(&expansion, start.time, span)?;
        // What the form defined at first hand is left with the doubts that the expansion did not settle.
        let left = self.world.timeline.current().doubts;
        for scope in self.world.timeline.past(start.time + 1..end + 1) {
            scope.doubts.defining = scope.doubts.defining.and(left.defining);
            scope.doubts.changing = scope.doubts.changing.and(left.changing);
        }
        Ok(())
    }

    /// A library's macros are slow to run, and only its definitions are wanted.
    fn is_slow_to_expand(&self, form: &Value) -> bool {
        let Some((head, _)) = form.pair() else {
            return false;
        };
        let Ok(name) = definable(head) else {
            return false;
        };
        self.in_library
            && self.world.library.contains_key(&name)
            && prelude::find(&name).is_none()
            && !is_built_in_event(library_name(head))
    }

    fn fill(&mut self, expansion: &Value, began: Time, span: Span) -> Result<()> {
        self.nesting.filling = Some(began);
        let result = self.event(expansion, span);
        self.nesting.filling = None;
        result
    }
}
