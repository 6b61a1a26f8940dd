//! Where an event stands: its file, and what the events around it ask.

use crate::diagnostic::Diagnostic;
use crate::source::{Span, legible};
use crate::world::{Origin, Time, View, World};
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(crate) struct File {
    pub path: PathBuf,
    /// Whether it is the book that was asked for, or a file that this loads with `ld`.
    pub is_named: bool,
    /// Whether it is one of ACL2's community books.
    pub is_system: bool,
    /// Whether it is a part of GL's implementation, of which only the includes and plain definitions are wanted.
    pub is_machinery: bool,
}

impl File {
    pub fn included(path: PathBuf, is_system: bool) -> File {
        File {
            path,
            is_named: false,
            is_system,
            is_machinery: false,
        }
    }

    /// A path that this file gives, which is relative to its folder.
    pub fn beside(&self, path: &[u8]) -> PathBuf {
        self.path
            .parent()
            .unwrap_or(Path::new(""))
            .join(legible(path))
    }
}

/// Makes the events of one file.
pub(crate) struct Loader<'a> {
    pub world: &'a mut World,
    pub file: &'a File,
    /// Whether definitions go among the libraries' and not the book's.
    pub in_library: bool,
    /// Whether theorems are the named book's to prove.
    pub attempts: bool,
    /// The level of the lives that begin here.
    pub level: usize,
    /// Whether functions are in `:program` mode by default.
    pub program: bool,
    pub origin: Option<Arc<Origin>>,
    /// While a certificate's expansion of a form fills in what the form failed to define: when the form began.
    pub filling: Option<Time>,
}

impl<'a> Loader<'a> {
    pub fn new(world: &'a mut World, file: &'a File, in_library: bool) -> Loader<'a> {
        Loader {
            world,
            file,
            in_library,
            attempts: file.is_named,
            level: 0,
            program: false,
            origin: None,
            filling: None,
        }
    }

    pub fn view(&self) -> View {
        if self.in_library {
            View::Library
        } else {
            View::Book(self.world.now)
        }
    }

    pub fn warn(&mut self, fault: &Diagnostic) {
        if self.file.is_named {
            self.world.warnings.push(fault.clone());
        }
    }

    pub fn inside<'b>(&'b mut self, file: &'b File, span: Span) -> Loader<'b> {
        let origin = (span != Span::NOWHERE).then(|| {
            Arc::new(Origin {
                expanding: None,
                span,
                outer: self.origin.clone(),
            })
        });
        let (attempts, in_library, level) =
            (self.attempts && file.is_named, self.in_library, self.level);
        Loader {
            attempts,
            level,
            origin: origin.or(self.origin.clone()),
            ..Loader::new(self.world, file, in_library)
        }
    }
}
