//! Which books have been included by which, and which of them define each name.

use super::meaning::{BookId, Id};
use glassbox_kernel::{Map, Set, Symbol, Value};
use std::path::{Path, PathBuf};

#[derive(Default)]
pub(crate) struct Includes {
    /// A system book goes by its name among them, and any other by its full path.
    ids: Map<PathBuf, BookId>,
    /// For each book, those that include it and not just locally.
    includers: Map<BookId, Vec<BookId>>,
    /// The books that define each name, with the definition that each gives.
    pub homes: Map<Symbol, Vec<(BookId, Id)>>,
    /// The files being read, outermost first.
    pub open: Vec<PathBuf>,
    pub in_library: Set<BookId>,
    /// The built-in libraries that were included but have not been read.
    pub unread: Vec<String>,
    /// The built-in libraries that were included, other than GL.
    pub libraries: Set<BookId>,
    pub reading_library: bool,
    /// Whether the source of a built-in library was wanted, and could not be read.
    pub lacks_a_library: bool,
    pub system_sources: Set<u32>,
    /// For each of the user's books, by the name of its file, the hash in its certificate if that counts.
    pub hashes: Map<Value, Vec<Option<Value>>>,
}

impl Includes {
    /// The book that was asked for.
    pub const NAMED: BookId = 0;

    pub fn id(&mut self, key: &Path) -> BookId {
        let next = self.ids.len() + 1;
        *self.ids.entry(key.to_owned()).or_insert(next)
    }

    pub fn link(&mut self, includer: BookId, book: BookId) {
        let includers = self.includers.entry(book).or_default();
        if includers.last() != Some(&includer) {
            includers.push(includer);
        }
    }

    /// The definition of a name in one of the `roots`, or in a book that comes with one of them.
    pub fn provided(&self, name: &Symbol, is_root: impl Fn(BookId) -> bool) -> Option<Id> {
        let mut seen = Set::default();
        for (home, id) in self.homes.get(name)? {
            let mut pending = vec![*home];
            while let Some(book) = pending.pop() {
                if is_root(book) {
                    return Some(*id);
                }
                if seen.insert(book) {
                    pending.extend(self.includers.get(&book).into_iter().flatten());
                }
            }
        }
        None
    }
}
