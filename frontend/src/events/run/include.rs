//! `include-book` and `ld`.

use crate::diagnostic::{Diagnostic, Result, fail};
use crate::events::built_in_libraries::GL;
use crate::events::loader::{File, Loader};
use crate::files::{identity, resolve};
use crate::source::{Span, legible};
use crate::syntax::{Options, keyword_name};
use crate::world::{BookId, Change};
use glassbox_kernel::{Halt, Value};
use std::path::PathBuf;

const MAX_INCLUDE_DEPTH: usize = 1000;

impl Loader<'_> {
    /// Reads a file that is not already being read.
    fn open<T>(
        &mut self,
        file: &File,
        span: Span,
        read: impl FnOnce(Loader, &[u8]) -> Result<T>,
    ) -> Result<T> {
        let open = &self.world.includes.open;
        let identity = identity(&file.path);
        if let Some(first) = open.iter().position(|path| *path == identity) {
            let cycle = open[first..].iter().chain([&identity]);
            let cycle: Vec<_> = cycle.map(|path| path.display().to_string()).collect();
            fail!(
                "these files include each other in a cycle: {}",
                cycle.join(" -> ")
            );
        }
        if open.len() > MAX_INCLUDE_DEPTH {
            let message = format!("includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}");
            return Err(Diagnostic::limit(Halt::Depth, message));
        }
        let bytes = self.world.files.read(&file.path)?;
        self.world.includes.open.push(identity);
        let result = read(self.inside(file, span), &bytes);
        self.world.includes.open.pop();
        result.map_err(|fault| match fault.position {
            Some(_) => fault.note(|| format!("in a file included{}", self.world.place(span))),
            None => fault,
        })
    }

    /// The file begins in the current package, and what it does to the defaults stays.
    pub(super) fn load(&mut self, path: PathBuf, span: Span) -> Result<()> {
        let is_system = self.world.files.system_name(&path).is_some();
        let file = File {
            path,
            is_system,
            ..self.file.clone()
        };
        let package = self.package;
        self.defaults = self.open(&file, span, |mut loader, bytes| {
            let text = loader.add_text(bytes)?;
            loader.forms(&text, package, None)?;
            Ok(loader.defaults)
        })?;
        Ok(())
    }

    pub(super) fn include(&mut self, arguments: &[Value], span: Span) -> Result<()> {
        let Some((name, options)) = arguments.split_first() else {
            fail!("INCLUDE-BOOK takes the name of a book")
        };
        let options = Options::parse(options)?;
        // A certificate writes a system book as (:SYSTEM . "name").
        let (folder, name) = name
            .pair()
            .unwrap_or((options.get("DIR").unwrap_or(&Value::NIL), name));
        let Value::String(name) = name else {
            fail!("INCLUDE-BOOK takes the name of a book")
        };
        let name = [name, &b".lisp"[..]].concat();
        if keyword_name(folder) == "SYSTEM"
            && self.needs_no_file(&legible(&name))
            && self.defer(&legible(&name))
        {
            return Ok(());
        }
        let path = resolve(&self.folder_named(folder)?, &name);
        if let Some(name) = self.world.files.system_name(&path)
            && path.is_file()
            && self.defer(&name)
        {
            return Ok(());
        }
        self.include_file(path, span)
    }

    /// GL needs no file. Another built-in library is looked for, if there are system books, to catch a misspelling.
    fn needs_no_file(&self, name: &str) -> bool {
        if name == "centaur/gl/gl.lisp" {
            return true;
        }
        let root = self.world.files.root();
        !root.is_some_and(|root| root.join("std").is_dir() || root.join(name).is_file())
    }

    pub(super) fn include_file(&mut self, path: PathBuf, span: Span) -> Result<()> {
        let identity = identity(&path);
        // A folder's cert.acl2 may include one of the books that it comes before.
        if self.file.is_portcullis && self.world.includes.open.contains(&identity) {
            return Ok(());
        }
        let name = self.world.files.system_name(&path);
        let book = self
            .world
            .includes
            .id(name.as_ref().map_or(&identity, |name| name.as_ref()));
        self.world.includes.link(self.file.book, book);
        if self.has_included(book) {
            return Ok(());
        }
        if self.in_library {
            self.world.includes.in_library.insert(book);
        }
        let file = match name {
            Some(name) => File {
                is_machinery: self.in_library
                    && (name.starts_with(GL) || name.starts_with("clause-processors/")),
                ..File::included(identity, book, true)
            },
            None => File::included(path, book, false),
        };
        self.open(&file, span, |mut loader, bytes| loader.book(bytes))?;
        self.change(Change::Include(book));
        Ok(())
    }

    fn has_included(&self, book: BookId) -> bool {
        if self.in_library {
            return self.world.includes.in_library.contains(&book);
        }
        self.world.timeline.keeps_included(book, self.nesting.level)
    }
}
