//! Where an event stands: its file, and what the events around it ask.

use crate::diagnostic::Diagnostic;
use crate::files::{folder_of, resolve};
use crate::reader::PackageId;
use crate::source::{Position, Span, locate};
use crate::world::{BookId, Change, Hidden, Omission, OmissionKind, Origin, Time, View, World};
use glassbox_kernel::Value;
use std::path::PathBuf;
use std::sync::Arc;

#[derive(Clone)]
pub(super) struct File {
    pub path: PathBuf,
    /// The book whose definitions these are.
    pub book: BookId,
    /// Whether it is the book that was asked for, or a file that this loads with `ld`.
    pub is_named: bool,
    /// Whether it is one of ACL2's community books.
    pub is_system: bool,
    /// Whether it is a part of GL's implementation, of which only the includes and plain definitions are wanted.
    pub is_machinery: bool,
    /// Whether it holds the commands that come before a book.
    pub is_portcullis: bool,
}

impl File {
    pub fn included(path: PathBuf, book: BookId, is_system: bool) -> File {
        File {
            path,
            book,
            is_named: false,
            is_system,
            is_machinery: false,
            is_portcullis: false,
        }
    }

    /// A path that this file gives, which is relative to its folder.
    pub fn beside(&self, path: &[u8]) -> PathBuf {
        resolve(folder_of(&self.path), path)
    }
}

/// What matters here of ACL2's defaults table. A book or an `encapsulate` puts it back when it ends, and `ld` does not.
#[derive(Clone, Default)]
pub(super) struct Defaults {
    /// Whether functions are in `:program` mode.
    pub program: bool,
    /// The folders of `add-include-book-dir`.
    pub folders: imbl::HashMap<Value, PathBuf>,
}

/// What the events around an event make of it.
#[derive(Clone, Default)]
pub(super) struct Nesting {
    /// Its changes last until the `encapsulate` that is this deep ends, or at 0 for good.
    pub level: usize,
    pub is_local: bool,
    /// Whether it stands under `skip-proofs`.
    pub is_unproved: bool,
    /// Whether it is being made again, in the second pass over an `encapsulate`.
    pub is_repeated: bool,
    /// Whether its theorems are constraints on functions with no body.
    pub constrains: bool,
    pub origin: Option<Arc<Origin>>,
    /// While a certificate's expansion of a form fills in what the form failed to define: when the form began.
    pub filling: Option<Time>,
}

/// Makes the events of one file.
pub(super) struct Loader<'a> {
    pub world: &'a mut World,
    pub file: &'a File,
    /// Whether definitions go among the libraries' and not the book's.
    pub in_library: bool,
    /// Where the names of books are relative to: the file's folder, until `set-cbd`.
    pub folder: PathBuf,
    /// The package of the form in hand.
    pub package: PackageId,
    pub defaults: Defaults,
    pub nesting: Nesting,
    /// Set once a local event has been skipped.
    pub hidden: Option<Hidden>,
}

impl<'a> Loader<'a> {
    pub fn new(world: &'a mut World, file: &'a File, in_library: bool) -> Loader<'a> {
        Loader {
            world,
            file,
            in_library,
            folder: folder_of(&file.path).to_owned(),
            package: PackageId::ACL2,
            defaults: Defaults::default(),
            nesting: Nesting::default(),
            hidden: None,
        }
    }

    /// For a file that this one brings in at `span`.
    pub fn inside<'b>(&'b mut self, file: &'b File, span: Span) -> Loader<'b> {
        let mut inner = Loader::new(self.world, file, self.in_library);
        inner.defaults = self.defaults.clone();
        inner.nesting = self.nesting.clone();
        inner.nesting.filling = None;
        if span != Span::NOWHERE {
            let outer = inner.nesting.origin.take();
            inner.nesting.origin = Some(Arc::new(Origin {
                expanding: None,
                span,
                outer,
            }));
        }
        inner
    }

    pub fn view(&self) -> View {
        if self.in_library {
            View::Library
        } else {
            View::Book(self.world.now())
        }
    }

    /// What a `make-event` sees. When an included book was certified, it also saw the local events that are skipped now.
    pub fn expansion_view(&mut self) -> View {
        let Some(hidden) = self.hidden.clone().filter(|_| !self.in_library) else {
            return self.view();
        };
        let mut scope = self.world.timeline.current().clone();
        scope.sealed = Some((self.file.book, hidden));
        View::Book(self.world.timeline.aside(scope))
    }

    /// Whether this is the first making of an event of the named book.
    pub fn is_first_hand(&self) -> bool {
        self.file.is_named && !self.nesting.is_repeated && self.nesting.filling.is_none()
    }

    /// Whether a theorem here is the named book's to prove.
    pub fn attempts(&self) -> bool {
        self.is_first_hand() && !self.nesting.is_unproved
    }

    pub fn change(&mut self, change: Change) {
        if !self.in_library {
            self.world.timeline.change(change, self.nesting.level);
        }
    }

    pub fn warn(&mut self, fault: &Diagnostic) {
        if self.file.is_named && !self.nesting.is_repeated {
            self.world.warnings.push(fault.clone());
        }
    }

    /// Lists something that has no verdict.
    pub fn omit(&mut self, kind: OmissionKind, name: String, message: String, span: Span) {
        let position = locate(&self.world.sources, span);
        let position = position.unwrap_or_else(|| Position::start_of(&self.file.path));
        let omission = Omission {
            kind,
            name,
            position,
            message,
        };
        if !self.world.omissions.contains(&omission) {
            self.world.omissions.push(omission);
        }
    }
}
