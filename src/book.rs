//! A book, as the library sees it.

use crate::Error;
use std::path::Path;

/// An ACL2 book: definitions and theorems. Only what a theorem reaches is ever elaborated.
pub struct Book(pub(crate) glassbox_prover::Book);

impl Book {
    /// Reads a file, and the books that it includes. `:dir :system` is `$ACL2_SYSTEM_BOOKS`, or else Debian's.
    pub fn load(path: impl AsRef<Path>) -> Result<Book, Error> {
        let book = glassbox_prover::Book::load(path).map_err(Error::new)?;
        Ok(Book(book))
    }

    /// Reads a book's text. Messages call it `name`, and its relative includes start from there.
    pub fn from_source(name: &str, text: &str) -> Result<Book, Error> {
        let book = glassbox_prover::Book::from_source(name, text).map_err(Error::new)?;
        Ok(Book(book))
    }

    /// The names of its own theorems, in order and without their packages.
    pub fn theorems(&self) -> impl Iterator<Item = &str> {
        self.0.theorems()
    }
}

impl std::fmt::Debug for Book {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.0.fmt(f)
    }
}
