//! Files: books, their portcullises, and the libraries whose source is read only when a name is missing.

use crate::diagnostic::{Diagnostic, Result, fail};
use crate::events::{Loader, is_built_in_event};
use crate::reader::Reader;
use crate::source::{Source, Span, legible, read_file};
use crate::syntax::{Options, brief, core_name, definable, items, keyword_name, library_name};
use crate::world::{Id, Obstacle, Origin, Time, World};
use crate::{prelude, serialized};
use glassbox_kernel::{Budget, Halt, Map, Set, Value};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MAX_INCLUDE_DEPTH: usize = 1000;
/// Debian keeps the system books in `acl2-VERSION/books` under this.
const DEBIAN: &str = "/usr/share";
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
    fn included(path: PathBuf, is_system: bool) -> File {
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

pub(crate) struct Includes {
    chosen_root: Option<PathBuf>,
    root: OnceCell<Option<PathBuf>>,
    /// What each keyword of `:dir` stands for.
    pub folders: Map<Value, PathBuf>,
    /// The files being read, outermost first.
    open: Vec<PathBuf>,
    /// The life of each book's inclusion in the named book.
    in_book: Map<PathBuf, usize>,
    in_library: Set<PathBuf>,
    /// The built-in libraries that were included but have not been read.
    unread: Vec<String>,
    /// The lives of the inclusions of built-in libraries other than GL.
    library_lives: Vec<usize>,
    reading_library: bool,
    system_sources: Set<u32>,
    /// The files read so far that are not system books.
    own_files: Vec<PathBuf>,
}

impl Includes {
    pub fn new(system_books: Option<PathBuf>) -> Includes {
        let from_environment = || {
            std::env::var_os("ACL2_SYSTEM_BOOKS")
                .filter(|path| !path.is_empty())
                .map(PathBuf::from)
        };
        Includes {
            chosen_root: system_books.or_else(from_environment),
            root: OnceCell::new(),
            folders: Map::default(),
            open: Vec::new(),
            in_book: Map::default(),
            in_library: Set::default(),
            unread: Vec::new(),
            library_lives: Vec::new(),
            reading_library: false,
            system_sources: Set::default(),
            own_files: Vec::new(),
        }
    }

    /// The folder of the system books.
    fn root(&self) -> Option<&Path> {
        let debian = || {
            let folders = std::fs::read_dir(DEBIAN).ok()?.flatten();
            let acl2 =
                folders.filter(|folder| folder.file_name().as_encoded_bytes().starts_with(b"acl2"));
            acl2.map(|folder| folder.path().join("books"))
                .filter(|books| books.is_dir())
                .max()
        };

        let find = || self.chosen_root.clone().or_else(debian);
        self.root
            .get_or_init(|| find().map(|root| identity(&root)))
            .as_deref()
    }

    /// A file's name among the system books, if it is one.
    fn system_name(&self, path: &Path) -> Option<String> {
        let path = identity(path);
        // Looking for Debian's folder takes longer than reading a small book.
        if self.chosen_root.is_none() && !path.starts_with(DEBIAN) {
            return None;
        }
        Some(
            path.strip_prefix(self.root()?)
                .ok()?
                .to_str()?
                .replace('\\', "/"),
        )
    }
}

/// The same for all paths to one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_file(path)
        .map_err(|error| Diagnostic::new(format!("cannot read {}: {error}", path.display())))
}

impl World {
    pub fn add_source(&mut self, name: &str, bytes: &[u8]) -> Result<(Arc<Source>, u32)> {
        let source = Source::decode(name, bytes)
            .map_err(|cause| Diagnostic::new(format!("{name}: {cause}")))?;
        let source = Arc::new(source);
        self.sources.push(source.clone());
        Ok((source, self.sources.len() as u32 - 1))
    }

    pub fn is_from_system(&self, id: Id) -> bool {
        self.includes
            .system_sources
            .contains(&self.item(id).span.source)
    }

    /// Whether the book has included a built-in library other than GL.
    pub fn names_a_library(&self) -> bool {
        self.includes
            .library_lives
            .iter()
            .any(|life| self.lives[*life].times.contains(&self.now))
    }

    /// Reads the source of one more built-in library, if there is one. GL's is large, and comes last.
    pub fn read_next_library(&mut self, even_gl: bool) -> bool {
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
    ) -> Result<crate::package::PackageId> {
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
    fn inside<'b>(&'b mut self, file: &'b File, span: Span) -> Loader<'b> {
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

    fn forms(&mut self, text: &[u8]) -> Result<crate::package::PackageId> {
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
            let Some((form, span)) = reader.next(self.world, view)? else {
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
