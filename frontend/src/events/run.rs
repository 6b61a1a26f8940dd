//! Makes events in order. All the recursion is here: events hold events, and bring in files of them.

use super::loader::{File, Loader};
use super::understand::{Rest, is_built_in_event};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::files::{identity, read};
use crate::reader::{PackageId, Reader, serialized};
use crate::source::{Span, legible};
use crate::syntax::{Options, brief, core_name, definable, items, keyword_name, library_name};
use crate::world::{Includes, Obstacle, Origin, Time, Viewed, World, prelude};
use glassbox_kernel::{Budget, Halt, Map, Value};
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_INCLUDE_DEPTH: usize = 1000;
const GL: &str = "centaur/gl/";
/// The system books that are built in: those whose names begin like this.
const BUILT_IN: [&str; 17] = [
    GL,
    "arithmetic",
    "centaur/aig/",
    "centaur/bitops/",
    "centaur/fty/",
    "centaur/misc/memory-mgmt",
    "centaur/misc/numlist",
    "centaur/satlink/",
    "centaur/ubdds/",
    "ihs/",
    "misc/assert",
    "misc/definline",
    "misc/eval",
    "std/",
    "tools/bstar",
    "tools/rulesets",
    "xdoc/",
];

impl World {
    /// A world with nothing in it but what is built in.
    pub fn empty(system_books: Option<PathBuf>, budget: &Budget) -> World {
        World::new(
            Includes::new(system_books),
            budget.clone(),
            World::read_library,
        )
    }

    fn read_library(&mut self, even_gl: bool) -> bool {
        let includes = &mut self.includes;
        let next = includes
            .unread
            .iter()
            .rposition(|name| !name.starts_with(GL) || name.ends_with("portcullis.lisp"));
        let next = next.or(includes.unread.len().checked_sub(1).filter(|_| even_gl));
        let Some(next) = next.filter(|_| !includes.reading_library) else {
            return false;
        };
        let name = includes.unread.remove(next);
        let Some(path) = includes.root().map(|root| root.join(name)) else {
            return true;
        };
        // The libraries are read once for all theorems, so one theorem's limits must not cut them short.
        let outer = (
            std::mem::take(&mut self.budget),
            self.expansions,
            std::mem::take(&mut includes.open),
        );
        includes.reading_library = true;
        _ = Loader::new(self, &File::included(path.clone(), true), true)
            .include_file(path, Span::NOWHERE);
        self.includes.reading_library = false;
        (self.budget, self.expansions, self.includes.open) = outer;
        true
    }

    /// Reads the named book, and gives the package in which it ends. Only a book on disk has a portcullis.
    pub fn read_book(
        &mut self,
        path: &Path,
        text: &[u8],
        on_disk: bool,
        budget: &Budget,
    ) -> Result<PackageId> {
        self.budget = budget.clone();
        let is_system = on_disk && self.includes.system_name(path).is_some();
        let file = File {
            is_named: true,
            ..File::included(path.to_owned(), is_system)
        };
        let mut loader = Loader::new(self, &file, false);
        loader.world.includes.open.push(identity(path));
        if on_disk {
            loader.portcullis()?;
        }
        loader.forms(text)
    }
}

/// The file of commands that come before a book.
fn portcullis_of(book: &Path) -> Option<PathBuf> {
    [
        book.with_extension("acl2"),
        book.with_file_name("cert.acl2"),
    ]
    .into_iter()
    .find(|path| path.is_file() && path != book)
}

impl Loader<'_> {
    /// An error here means that the book cannot be read. An event that is merely not understood becomes an obstacle.
    pub fn event(&mut self, form: &Value, around: Span) -> Result<()> {
        let span = self.world.span_of(form, around);
        let result = self
            .world
            .step()
            .and_then(|()| self.world.descend())
            .and_then(|()| {
                let result = match self.understand(form, span) {
                    Ok(rest) => self.finish(rest, span),
                    Err(cause) => self
                        .world
                        .budget
                        .check()
                        .map(|()| self.obstacle(form, span, cause))
                        .map_err(Into::into),
                };
                self.world.ascend();
                result
            });
        result.map_err(|fault| fault.at(&self.world.sources, span))
    }

    fn events(&mut self, forms: &[Value], span: Span) -> Result<()> {
        forms.iter().try_for_each(|form| self.event(form, span))
    }

    fn finish(&mut self, rest: Rest, span: Span) -> Result<()> {
        let (level, attempts, program, origin) =
            (self.level, self.attempts, self.program, self.origin.clone());
        let result = match rest {
            Rest::Nothing => Ok(()),
            // As in ACL2, including a book skips its local events.
            Rest::Local(_) if !self.file.is_named || self.filling.is_some() => Ok(()),
            Rest::Local(forms) => {
                self.level = self.world.locals.len();
                self.events(&forms, span)
            }
            Rest::Sequence(forms) => self.events(&forms, span),
            Rest::Unproved(form) => {
                self.attempts = false;
                self.event(&form, span)
            }
            Rest::Encapsulate(constrained, forms) => {
                self.world.locals.push(Vec::new());
                if !self.file.is_named {
                    self.constrain(&constrained, span);
                }
                let result = self.events(&forms, span);
                self.world.end_encapsulate();
                self.constrain(&constrained, span);
                self.program = program;
                result
            }
            Rest::Expansion(name, form) => {
                self.origin = Some(Arc::new(Origin {
                    expanding: Some(name),
                    span,
                    outer: origin.clone(),
                }));
                self.event(&form, span)
            }
            Rest::Include(arguments) => self.include(&arguments, span),
            Rest::Load(path) => self.load(&path, span),
        };
        (self.level, self.attempts, self.origin) = (level, attempts, origin);
        result
    }

    fn forms(&mut self, text: &[u8]) -> Result<PackageId> {
        let (source, id) = self
            .world
            .add_source(&self.file.path.to_string_lossy(), text)?;
        if self.file.is_system {
            self.world.includes.system_sources.insert(id);
        } else {
            self.world.includes.own_files.push(self.file.path.clone());
        }
        let mut reader = Reader::new(&source.text, id);
        reader.lenient = self.file.is_system;
        let is_book = self
            .file
            .path
            .extension()
            .is_none_or(|extension| extension != "acl2" && extension != "lsp");
        let (file, mut expansions) = (self.file, None::<Map<usize, Value>>);
        for index in 0.. {
            self.world.expansions = 0;
            let view = self.view();
            let Some((form, span)) = reader.next(&mut Viewed {
                world: self.world,
                view,
            })?
            else {
                break;
            };
            let result = match form.pair() {
                Some((head, rest)) if core_name(head) == "IN-PACKAGE" => {
                    match &items(rest).unwrap_or_default()[..] {
                        [Value::String(name)] => self
                            .world
                            .package(name)
                            .map(|package| reader.package = package),
                        _ => Err(Diagnostic::new("IN-PACKAGE takes one string")),
                    }
                }
                Some(_) if !is_book => self.event(&form, span),
                Some(_) => self.certified_event(&form, span, |includes| {
                    let read = if file.is_system {
                        &[]
                    } else {
                        &includes.own_files[..]
                    };
                    expansions
                        .get_or_insert_with(|| {
                            serialized::expansions(&file.path, read).unwrap_or_default()
                        })
                        .remove(&index)
                }),
                // Commands for ACL2's prompt, such as `:q`, are not forms.
                None if !is_book || !keyword_name(&form).is_empty() => Ok(()),
                None => Err(Diagnostic::new(format!(
                    "an event was expected in place of {}",
                    brief(&form)
                ))),
            };
            result
                .and_then(|()| Ok(self.world.budget.check()?))
                .map_err(|fault| fault.at(&self.world.sources, span))?;
        }
        Ok(reader.package)
    }

    /// Where a certified book's event needs ACL2's state, the expansion that ACL2 recorded supplies its definitions.
    fn certified_event(
        &mut self,
        form: &Value,
        span: Span,
        mut expansion: impl FnMut(&Includes) -> Option<Value>,
    ) -> Result<()> {
        let (began, obstacles, warnings) = (
            self.world.now,
            self.world.obstacles.len(),
            self.world.warnings.len(),
        );
        // A library's macros are slow to run, and only its definitions are wanted.
        let is_custom = |(head, _): (&Value, _)| {
            definable(head).is_ok_and(|name| {
                self.world.library.contains_key(&name)
                    && prelude::find(&name).is_none()
                    && !is_built_in_event(library_name(head))
            })
        };
        if self.in_library
            && !self.file.is_machinery
            && form.pair().is_some_and(is_custom)
            && let Some(expansion) = expansion(&self.world.includes)
        {
            return self.fill(&expansion, began, span);
        }
        self.event(form, span)?;
        let is_own = |obstacle: &Obstacle| obstacle.span.source == span.source;
        if !self.file.is_machinery
            && self.world.obstacles[obstacles..].iter().any(is_own)
            && let Some(expansion) = expansion(&self.world.includes)
        {
            self.world.warnings.truncate(warnings);
            return self.fill(&expansion, began, span);
        }
        Ok(())
    }

    fn fill(&mut self, expansion: &Value, began: Time, span: Span) -> Result<()> {
        self.filling = Some(began);
        let result = self.event(expansion, span);
        self.filling = None;
        result
    }

    /// A book's certificate repeats its commands. Debian's books need that: their package files are left out.
    fn portcullis(&mut self) -> Result<()> {
        let (book, recorded) = (self.file, |book: &File| {
            serialized::portcullis(&book.path.with_extension("cert"))
        });
        let mut commands = book.is_system.then(|| recorded(book)).flatten();
        if commands.is_none() {
            let loaded = portcullis_of(&book.path).map(|path| {
                let file = File::included(path, book.is_system);
                read(&file.path)
                    .and_then(|text| self.inside(&file, Span::NOWHERE).forms(&text))
                    .map(drop)
            });
            commands = if matches!(loaded, Some(Ok(()))) {
                None
            } else {
                recorded(book)
            };
            if commands.is_none() {
                return loaded.unwrap_or(Ok(()));
            }
        }
        let file = File::included(book.path.clone(), book.is_system);
        // They may name books by where those were at the time.
        commands.iter().flatten().for_each(|command| {
            _ = self
                .inside(&file, Span::NOWHERE)
                .event(command, Span::NOWHERE)
        });
        Ok(())
    }

    /// Reads a file that is not already being read.
    fn open(
        &mut self,
        file: &File,
        span: Span,
        read: impl FnOnce(&mut Loader) -> Result<()>,
    ) -> Result<()> {
        let (open, identity) = (&mut self.world.includes.open, identity(&file.path));
        if let Some(first) = open.iter().position(|path| *path == identity) {
            let cycle: Vec<_> = open[first..]
                .iter()
                .chain([&identity])
                .map(|path| path.display().to_string())
                .collect();
            fail!(
                "these files include each other in a cycle: {}",
                cycle.join(" -> ")
            );
        } else if open.len() > MAX_INCLUDE_DEPTH {
            return Err(Diagnostic::limit(
                Halt::Depth,
                format!("includes nest deeper than the limit of {MAX_INCLUDE_DEPTH}"),
            ));
        }
        open.push(identity);
        let result = read(&mut self.inside(file, span));
        self.world.includes.open.pop();
        result.map_err(|fault| match fault.position {
            Some(_) => fault.note(|| format!("in a file included{}", self.world.place(span))),
            None => fault,
        })
    }

    pub fn load(&mut self, path: &Value, span: Span) -> Result<()> {
        let Value::String(path) = path else {
            fail!("LD takes the name of a file")
        };
        let file = File {
            path: self.file.beside(path),
            ..*self.file
        };
        self.open(&file, span, |loader| {
            loader.forms(&read(&file.path)?).map(drop)
        })
    }

    pub fn include(&mut self, arguments: &[Value], span: Span) -> Result<()> {
        let [Value::String(name), options @ ..] = arguments else {
            fail!("INCLUDE-BOOK takes the name of a book")
        };
        let (options, name) = (Options::parse(options)?, [name, &b".lisp"[..]].concat());
        let path = match options.get("DIR").filter(|folder| !folder.is_nil()) {
            None => self.file.beside(&name),
            Some(folder) if keyword_name(folder) == "SYSTEM" => {
                // GL needs no file. Another built-in library is looked for, if there are books, to catch a misspelling.
                let name = legible(&name);
                let root = if name == "centaur/gl/gl.lisp" {
                    None
                } else {
                    self.world.includes.root().map(Path::to_owned)
                };
                if !root
                    .as_ref()
                    .is_some_and(|root| root.join("std").is_dir() || root.join(&name).is_file())
                    && self.defer(&name)
                {
                    return Ok(());
                }
                let Some(root) = root else {
                    fail!(
                        "ACL2's system books were not found: install them, or set ACL2_SYSTEM_BOOKS"
                    )
                };
                root.join(name)
            }
            Some(folder) => match self.world.includes.folders.get(folder) {
                Some(folder) => folder.join(legible(&name)),
                None => fail!(
                    "no ADD-INCLUDE-BOOK-DIR has defined the folder {}",
                    brief(folder)
                ),
            },
        };
        match self
            .world
            .includes
            .system_name(&path)
            .is_some_and(|name| path.is_file() && self.defer(&name))
        {
            true => Ok(()),
            false => self.include_file(path, span),
        }
    }

    /// Puts off reading a system book if it is built in, and says whether it is.
    fn defer(&mut self, name: &str) -> bool {
        if self.in_library || !BUILT_IN.iter().any(|start| name.starts_with(start)) {
            return false;
        }
        if !name.starts_with(GL) {
            let life = self.world.begin(self.level);
            self.world.includes.library_lives.push(life);
        }
        if !self
            .world
            .includes
            .unread
            .iter()
            .any(|unread| unread == name)
        {
            self.world.includes.unread.push(name.to_owned());
        }
        true
    }

    fn include_file(&mut self, path: PathBuf, span: Span) -> Result<()> {
        let (identity, world) = (identity(&path), &mut *self.world);
        let is_included = match self.in_library {
            true => !world.includes.in_library.insert(identity.clone()),
            false => world
                .includes
                .in_book
                .get(&identity)
                .is_some_and(|life| world.lives[*life].times.contains(&world.now)),
        };
        // A folder's cert.acl2 may include one of the books that it comes before.
        let in_portcullis = self
            .file
            .path
            .extension()
            .is_some_and(|extension| extension == "acl2");
        if is_included || (in_portcullis && world.includes.open.contains(&identity)) {
            return Ok(());
        }
        let name = world.includes.system_name(&path);
        let mut file = File::included(
            if name.is_some() {
                identity.clone()
            } else {
                path
            },
            name.is_some(),
        );
        file.is_machinery = self.in_library
            && name
                .is_some_and(|name| name.starts_with(GL) || name.starts_with("clause-processors/"));
        self.open(&file, span, |loader| {
            let text = read(&file.path)?;
            loader.portcullis()?;
            loader.forms(&text).map(drop)
        })?;
        if !self.in_library {
            let life = self.world.begin(self.level);
            self.world.includes.in_book.insert(identity, life);
        }
        Ok(())
    }
}
