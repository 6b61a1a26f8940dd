//! Reading books with no system books at hand, so that the tests see only what is built in.
#![allow(dead_code, reason = "each test file uses a part of this")]

use glassbox_frontend::{Book, Diagnostic, LoadOptions, Theorem};
use glassbox_kernel::{Budget, Value, on_deep_stack};
use std::path::Path;

pub fn options() -> LoadOptions {
    LoadOptions {
        system_books: Some("no-system-books".into()),
        ..LoadOptions::default()
    }
}

pub fn read(text: impl AsRef<[u8]> + Sync) -> Result<Book, Diagnostic> {
    on_deep_stack(|| Book::from_source("book.lisp", text.as_ref(), &options(), &Budget::default()))
        .unwrap()
}

pub fn load_path(path: &Path) -> Result<Book, Diagnostic> {
    on_deep_stack(|| Book::load(path, &options(), &Budget::default())).unwrap()
}

/// Writes these files, and loads the first with the folder `system` as the system books.
pub fn load(files: &[(&str, &str)]) -> Result<Book, Diagnostic> {
    load_bytes(
        &files
            .iter()
            .map(|(name, text)| (*name, text.as_bytes()))
            .collect::<Vec<_>>(),
        |book| book,
    )
}

/// The files last only as long as `then`.
pub fn load_bytes<T>(
    files: &[(&str, &[u8])],
    then: impl FnOnce(Result<Book, Diagnostic>) -> T,
) -> T {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap_or(Path::new("."))).unwrap();
        std::fs::write(path, text).unwrap();
    }
    let options = LoadOptions {
        system_books: Some(folder.path().join("system")),
        ..LoadOptions::default()
    };
    then(
        on_deep_stack(|| {
            Book::load(
                &folder.path().join(files[0].0),
                &options,
                &Budget::default(),
            )
        })
        .unwrap(),
    )
}

pub fn elaborate(book: &mut Book) -> Vec<Result<Theorem, Diagnostic>> {
    let all = || {
        (0..book.theorems().len())
            .map(|index| book.elaborate(index, &Budget::default()))
            .collect()
    };
    on_deep_stack(all).unwrap()
}

/// The book's last theorem.
pub fn theorem(text: &str) -> Result<Theorem, Diagnostic> {
    elaborate(&mut read(text)?)
        .pop()
        .expect("the book has a theorem")
}

/// The value of each theorem's conclusion, which has no variables, or else its error.
pub fn conclusions(book: Result<Book, Diagnostic>) -> Vec<String> {
    let value = |theorem: Theorem| {
        let statement = &theorem.statement;
        glassbox_kernel::evaluate(
            &statement.conclusion,
            &[],
            &statement.packages,
            &Budget::default(),
        )
        .unwrap()
        .to_string()
    };
    let theorems = elaborate(&mut book.unwrap_or_else(|fault| panic!("{fault}")));
    theorems
        .into_iter()
        .map(|theorem| theorem.map_or_else(|fault| fault.to_string(), value))
        .collect()
}

/// The printed value of each term in a book that has no warnings, or else its error.
pub fn evaluate(book: &[u8], terms: &str) -> Vec<String> {
    let (mut book, mut values) = (
        read(book).unwrap_or_else(|fault| panic!("{fault}")),
        Vec::new(),
    );
    assert!(book.warnings().is_empty(), "{:#?}", book.warnings());
    let mut each = |value: Result<Value, Diagnostic>| {
        values.push(value.map_or_else(|fault| fault.to_string(), |value| value.to_string()))
    };
    on_deep_stack(|| {
        book.evaluate_all("terms", terms.as_bytes(), &Budget::default, &mut |value| {
            each(value)
        })
    })
    .unwrap()
    .unwrap();
    values
}

#[track_caller]
pub fn assert_says(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    assert!(
        parts.iter().all(|part| text.contains(part)),
        "expected {parts:?} in: {text}"
    );
}
