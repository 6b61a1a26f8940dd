//! The named book, and the built-in libraries, whose source is read only when a name turns out to be missing.

use crate::diagnostic::Result;
use crate::events::built_in_libraries::{FGL, GL, is_built_in_library};
use crate::events::loader::{File, Loader};
use crate::files::{Files, identity};
use crate::reader::PackageId;
use crate::source::Span;
use crate::world::{Change, Includes, World};
use glassbox_kernel::Budget;
use std::path::{Path, PathBuf};

impl World {
    /// A world with nothing in it but what is built in.
    pub fn empty(system_books: Option<PathBuf>, budget: &Budget) -> World {
        World::new(
            Files::new(system_books),
            budget.clone(),
            World::read_library,
        )
    }

    /// Reads the named book, and gives the package in which it ends. Only a book on disk has a portcullis.
    pub fn read_book(&mut self, path: &Path, bytes: &[u8], on_disk: bool) -> Result<PackageId> {
        let is_system = on_disk && self.files.system_name(path).is_some();
        let file = File {
            is_named: true,
            ..File::included(path.to_owned(), Includes::NAMED, is_system)
        };
        self.includes.open.push(identity(path));
        let mut loader = Loader::new(self, &file, false);
        if on_disk {
            loader.world.files.note(path, bytes);
            return loader.book(bytes);
        }
        let text = loader.add_text(bytes)?;
        loader.forms(&text, PackageId::ACL2, None)
    }

    fn read_library(&mut self, even_gl: bool) -> bool {
        let unread = &self.includes.unread;
        let small = unread
            .iter()
            .rposition(|name| !name.starts_with(GL) || name.ends_with("portcullis.lisp"));
        let last = unread.len().checked_sub(1).filter(|_| even_gl);
        let Some(next) = small.or(last).filter(|_| !self.includes.reading_library) else {
            return false;
        };
        let name = self.includes.unread.remove(next);
        let Some(path) = self.files.root().map(|root| root.join(&name)) else {
            self.includes.lacks_a_library = true;
            return true;
        };
        // The libraries are read once for all theorems, so one theorem's limits must not cut them short.
        let budget = std::mem::take(&mut self.budget);
        let open = std::mem::take(&mut self.includes.open);
        let expansions = self.expansions;
        self.includes.reading_library = true;
        let file = File::included(path.clone(), self.includes.id(name.as_ref()), true);
        if Loader::new(self, &file, true)
            .include_file(path, Span::NOWHERE)
            .is_err()
        {
            self.includes.lacks_a_library = true;
        }
        self.includes.reading_library = false;
        self.expansions = expansions;
        self.includes.open = open;
        self.budget = budget;
        true
    }
}

impl Loader<'_> {
    /// Puts off reading a system book if it is built in, and says whether it is.
    pub(super) fn defer(&mut self, name: &str) -> bool {
        if self.in_library || !is_built_in_library(name) {
            return false;
        }
        if name.starts_with(FGL) {
            self.change(Change::UnlistedNames);
            return self.defer("centaur/gl/gl.lisp");
        }
        let includes = &mut self.world.includes;
        let book = includes.id(name.as_ref());
        includes.link(self.file.book, book);
        if !name.starts_with(GL) {
            includes.libraries.insert(book);
        }
        if !includes.in_library.contains(&book)
            && !includes.unread.iter().any(|unread| unread == name)
        {
            includes.unread.push(name.to_owned());
        }
        self.change(Change::Include(book));
        true
    }
}
