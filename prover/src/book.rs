//! A book that threads can share.

use crate::Error;
use glassbox_frontend::{self as frontend, Diagnostic, Heading, Theorem};
use glassbox_kernel::{Budget, on_deep_stack};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// How long the library lets a book's macros and constants run while it is read.
const READING_TIME: Duration = Duration::from_secs(300);

/// An ACL2 book: definitions and theorems. Only what a theorem reaches is ever elaborated.
pub struct Book {
    events: Mutex<frontend::Book>,
    pub headings: Vec<Heading>,
}

impl Book {
    /// Reads a file, and the books that it includes. `:dir :system` is `$ACL2_SYSTEM_BOOKS`, or else Debian's.
    pub fn load(path: impl AsRef<Path>) -> Result<Book, Error> {
        let path = path.as_ref();
        Book::read(|budget| frontend::Book::load(path, &crate::load_options(), budget))
    }

    /// Reads a book's text. Messages call it `name`, and its relative includes start from there.
    pub fn from_source(name: &str, text: &str) -> Result<Book, Error> {
        Book::read(|budget| {
            frontend::Book::from_source(name, text.as_bytes(), &crate::load_options(), budget)
        })
    }

    /// The names of its own theorems, in order and without their packages.
    pub fn theorems(&self) -> impl Iterator<Item = &str> {
        self.headings.iter().map(|heading| heading.name.as_str())
    }

    fn read(
        read: impl FnOnce(&Budget) -> Result<frontend::Book, Diagnostic> + Send,
    ) -> Result<Book, Error> {
        let budget = Budget::default().part(Some(READING_TIME), crate::memory::default_limit());
        on_deep_stack(|| read(&budget))
            .map_err(Error::new)?
            .map(Book::new)
            .map_err(Error::new)
    }

    pub fn new(events: frontend::Book) -> Book {
        Book {
            headings: events.theorems().to_vec(),
            events: Mutex::new(events),
        }
    }

    pub fn events(&self) -> MutexGuard<'_, frontend::Book> {
        self.events.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn elaborate(&self, index: usize, budget: &Budget) -> Result<Theorem, Diagnostic> {
        self.events().elaborate(index, budget)
    }

    /// The positions of the theorems with this name, in any letter case, and with or without bars or a package.
    pub fn find(&self, name: &str) -> Vec<usize> {
        let exact = self.with_name(name);
        if !exact.is_empty() {
            return exact;
        }
        self.with_name(bare_name(name))
    }

    fn with_name(&self, name: &str) -> Vec<usize> {
        let positions = 0..self.headings.len();
        positions
            .filter(|&at| self.headings[at].name.eq_ignore_ascii_case(name))
            .collect()
    }
}

/// A name as a user may type it, without its package and its bars.
pub fn bare_name(name: &str) -> &str {
    let (_, name) = name.rsplit_once("::").unwrap_or(("", name));
    name.trim_matches('|')
}

/// Says that no theorem has this name, and which has a near one.
pub fn no_such_theorem<'a>(name: &str, names: impl Iterator<Item = &'a str>) -> Error {
    let distance = |known: &str| strsim::osa_distance(&known.to_uppercase(), &name.to_uppercase());
    let mut message = format!("no theorem is named {name}");
    if let Some((distance, nearest)) = names.map(|known| (distance(known), known)).min()
        && distance <= name.len() / 3 + 1
    {
        message += &format!("; did you mean {nearest}?");
    }
    Error::new(message)
}

impl std::fmt::Debug for Book {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_list().entries(self.theorems()).finish()
    }
}
