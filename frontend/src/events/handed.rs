//! Events that stand for what ACL2 has read and handed over.

use super::loader::{File, Loader};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::Span;
use crate::world::{Includes, Meaning, OmissionKind, World};
use glassbox_kernel::{Symbol, Value};
use std::path::Path;

/// Like a system book, it may define those of ACL2's own functions that are not built in.
fn file(book: &Path, is_named: bool) -> File {
    File {
        is_named,
        ..File::included(book.to_owned(), Includes::NAMED, true)
    }
}

impl World {
    /// Makes an event. If it `is_named`, its theorems are the book's own to prove.
    ///
    /// An event that was passed over could leave a name to a built-in function, so that is an error here.
    pub fn make_handed(
        &mut self,
        event: &Value,
        book: &Path,
        is_named: bool,
        span: Span,
    ) -> Result<()> {
        self.expansions = 0;
        Loader::new(self, &file(book, is_named), false).event(event, span)?;
        if let Some(obstacle) = self.obstacles.first() {
            fail!("in ACL2's answer, {}", self.blame(obstacle));
        }
        Ok(())
    }

    /// Makes every use of a name this error.
    pub fn refuse_handed(&mut self, name: Symbol, fault: Diagnostic, book: &Path) {
        let file = file(book, false);
        let mut loader = Loader::new(self, &file, false);
        loader.overrule(name, Meaning::Refused(fault), Span::NOWHERE);
    }

    /// Lists a claim that ACL2 took without proof.
    pub fn omit_handed(&mut self, kind: OmissionKind, name: String, book: &Path, span: Span) {
        let message = "ACL2 is told to take it without proof".to_owned();
        Loader::new(self, &file(book, true), false).omit(kind, name, message, span);
    }
}
