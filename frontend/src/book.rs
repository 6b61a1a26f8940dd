//! A book that has been read.

use crate::acl2::{self, Answer};
use crate::diagnostic::Diagnostic;
use crate::files::{self, SourceFile};
use crate::reader::{PackageId, Reader};
use crate::source::{Position, legible, locate};
use crate::theorem::{Theorem, Theory};
use crate::world::{Kind, Omission, Purpose, View, Viewed, World};
use glassbox_kernel::{Budget, Statement, Value};
use std::path::{Path, PathBuf};

#[derive(Clone, Debug, Default)]
pub struct LoadOptions {
    /// The folder of `:dir :system`. With none, it is `ACL2_SYSTEM_BOOKS`, or else where Debian puts the books.
    pub system_books: Option<PathBuf>,
    /// The folder for what is slow to read. What it holds is believed. With none, no cache is read or written.
    pub cache: Option<PathBuf>,
    /// Decides whether an `x` reaches the results of a circuit. With none, a circuit that needs it is refused.
    pub solver: Option<glassbox_circuits::Solver>,
}

/// A theorem event of the book.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Heading {
    /// Without its package.
    pub name: String,
    /// Whether it is a `defthm` or the like, and not one of GL's events.
    pub plain: bool,
    pub position: Position,
}

/// The events of a book and of those that it includes. A definition is elaborated when a theorem first reaches it.
///
/// Reading and elaborating recurse as deep as forms nest, so call them inside [`glassbox_kernel::on_deep_stack`].
pub struct Book {
    world: World,
    headings: Vec<Heading>,
    package: PackageId,
    /// If ACL2 read it: ACL2's version, and the files that it opened.
    acl2: Option<(&'static str, Vec<PathBuf>)>,
}

impl Book {
    /// Fails only if a file cannot be found or read as Lisp, if files include each other, or at a limit.
    pub fn load(path: &Path, options: &LoadOptions, budget: &Budget) -> Result<Book, Diagnostic> {
        Book::read(path, &files::read(path)?, true, options, budget)
    }

    /// Like [`Book::load`] for a file of this name and text, but with no portcullis.
    pub fn from_source(
        name: &str,
        text: &[u8],
        options: &LoadOptions,
        budget: &Budget,
    ) -> Result<Book, Diagnostic> {
        Book::read(Path::new(name), text, false, options, budget)
    }

    fn read(
        path: &Path,
        text: &[u8],
        on_disk: bool,
        options: &LoadOptions,
        budget: &Budget,
    ) -> Result<Book, Diagnostic> {
        let mut world = World::empty(options.system_books.clone(), budget);
        world.cache_folder = options.cache.clone();
        world.solver = options.solver;
        let package = world.read_book(path, text, on_disk)?;
        Ok(Book::new(world, package, path))
    }

    /// The theorems that ACL2 has handed over. Messages call the book `path`.
    pub fn from_acl2(answer: &Answer, path: &Path, budget: &Budget) -> Result<Book, Diagnostic> {
        let mut world = World::empty(None, budget);
        acl2::install(&mut world, answer, path)?;
        let mut book = Book::new(world, PackageId::ACL2, path);
        book.acl2 = Some((answer.version(), answer.files()?));
        Ok(book)
    }

    fn new(world: World, package: PackageId, path: &Path) -> Book {
        let heading = |index: &usize| {
            let claim = &world.claims[*index];
            let start = || Position::start_of(path);
            let position = locate(&world.sources, claim.span).unwrap_or_else(start);
            Heading {
                name: legible(claim.name.name()),
                plain: matches!(claim.kind, Kind::Plain { .. }),
                position,
            }
        };
        Book {
            headings: world.attempted.iter().map(heading).collect(),
            world,
            package,
            acl2: None,
        }
    }

    /// The book's own theorems in order, local ones too.
    pub fn theorems(&self) -> &[Heading] {
        &self.headings
    }

    /// The book's own events that were not understood, and its conflicting definitions.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.world.warnings
    }

    /// What has no verdict: the book's events that were not understood, and the axioms and skipped proofs in it and in
    /// the books that it includes, other than the system books.
    pub fn omissions(&self) -> &[Omission] {
        &self.world.omissions
    }

    /// The files that have been read so far. Elaborating a theorem may read more of the built-in libraries.
    pub fn sources(&mut self) -> Vec<SourceFile> {
        for path in self.acl2.iter().flat_map(|(_, files)| files) {
            // ACL2 also lists folders, and the files that it looked for in vain.
            _ = self.world.files.note_unread(path);
        }
        self.world.files.list()
    }

    /// The version of the ACL2 that read the book, if one did.
    pub fn acl2_version(&self) -> Option<&'static str> {
        self.acl2.as_ref().map(|(version, _)| *version)
    }

    /// The statements of the theorems that are not the book's own to prove, as far as they can be made.
    pub fn unattempted_statements(&mut self, budget: &Budget) -> Vec<Statement> {
        self.world.budget = budget.clone();
        let mut statements = Vec::new();
        for index in 0..self.world.claims.len() {
            if self.world.attempted.binary_search(&index).is_err() {
                self.world.expansions = 0;
                statements.extend(self.world.statement_of(index));
            }
        }
        statements
    }

    /// The theorem at this index of [`Book::theorems`].
    pub fn elaborate(&mut self, index: usize, budget: &Budget) -> Result<Theorem, Diagnostic> {
        let claim = self.begin(index, budget)?;
        self.world.elaborate(claim)
    }

    /// The rules, constraints and earlier theorems that bear on the theorem at this index.
    pub fn theory(&mut self, index: usize, budget: &Budget) -> Result<Theory, Diagnostic> {
        let claim = self.begin(index, budget)?;
        self.world.theory(claim)
    }

    /// Sets the limits for work on a theorem, and gives its index among the claims.
    fn begin(&mut self, index: usize, budget: &Budget) -> Result<usize, Diagnostic> {
        self.world.budget = budget.clone();
        self.world.expansions = 0;
        let claim = self.world.attempted.get(index).copied();
        claim.ok_or_else(|| Diagnostic::new(format!("there is no theorem {index}")))
    }

    /// Evaluates each ground term of a text, in the world and the package in which the book ends.
    /// It fails if the text is not Lisp.
    pub fn evaluate_all(
        &mut self,
        name: &str,
        text: &[u8],
        per_term: &dyn Fn() -> Budget,
        each: &mut dyn FnMut(Result<Value, Diagnostic>),
    ) -> Result<(), Diagnostic> {
        let world = &mut self.world;
        let view = View::Book(world.now());
        world.require_unchanged(world.now())?;
        let (source, index) = world.add_source(name, text)?;
        let mut reader = Reader::new(&source.text, index);
        reader.package = self.package;
        loop {
            world.budget = per_term();
            world.expansions = 0;
            let Some((form, span)) = reader.next(&mut Viewed { world, view })? else {
                return Ok(());
            };
            each(
                world
                    .evaluate(&form, &[], view, span, Purpose::Logic)
                    .map_err(|fault| world.explain(fault, view)),
            );
        }
    }
}
