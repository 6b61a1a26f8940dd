//! `--acl2`: ACL2 reads a book, and hands over its theorems.

use super::cache::Entry;
use super::session::{self, Transcript};
use glassbox_frontend::acl2::{Answer, fault_at_form};
use glassbox_kernel::{Budget, Halt, on_deep_stack};
use glassbox_process::Scratch;
use glassbox_prover::{Book, Error};
use std::path::Path;
use std::time::SystemTime;

const INPUT: &str = include_str!("../../../acl2/start.lsp");
/// The files that the input loads.
const LISP: [(&str, &str); 2] = [
    ("reader.lsp", include_str!("../../../acl2/reader.lsp")),
    ("hand-over.lisp", super::HAND_OVER),
];

/// A book as ACL2 reads it. With a `cache`, an earlier answer serves if nothing that ACL2 read for it has changed.
pub(in crate::cli) fn load(
    path: &Path,
    cache: Option<&Path>,
    budget: &Budget,
) -> Result<Book, Error> {
    let answer = answer(path, cache, budget)?;
    let events = on_deep_stack(|| glassbox_frontend::Book::from_acl2(&answer, path, budget));
    Ok(Book::new(events.map_err(Error::new)?.map_err(Error::new)?))
}

fn answer(path: &Path, cache: Option<&Path>, budget: &Budget) -> Result<Answer, Error> {
    let unreadable = |cause: &dyn std::fmt::Display| {
        Error::new(format_args!("cannot read {}: {cause}", path.display()))
    };
    let book = path.canonicalize().map_err(|error| unreadable(&error))?;
    if !book.is_file() {
        return Err(unreadable(&"it is not a file"));
    }
    let code = [INPUT, LISP[0].1, LISP[1].1];
    let entry = cache.map(|folder| Entry::new(folder, &book, &code));
    if let Some(answer) = entry.as_ref().and_then(Entry::look_up) {
        return Ok(answer);
    }

    let start = SystemTime::now();
    let bytes = ask(path, &book, budget)?;
    let answer = Answer::decode(&bytes).map_err(|fault| unreadable(&fault))?;
    if let Some(entry) = entry {
        entry.store(&answer, &bytes, start);
    }
    Ok(answer)
}

/// Paths go in the environment, so none is ever read as Lisp. The answer comes in a file that only this run knows.
fn ask(path: &Path, book: &Path, budget: &Budget) -> Result<Vec<u8>, Error> {
    let failed = |error| Error::new(format_args!("cannot make ACL2's input: {error}"));
    let scratch = Scratch::new().map_err(failed)?;
    for (name, text) in LISP {
        std::fs::write(scratch.path().join(name), text).map_err(failed)?;
    }
    let answer = scratch.path().join("answer");
    let folder = book.parent().unwrap_or(book);
    let mut command = session::command(folder, &scratch, INPUT).map_err(failed)?;
    command.env("GLASSBOX_LISP", scratch.path());
    command.env("GLASSBOX_BOOK", book);
    command.env("GLASSBOX_ANSWER", &answer);

    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let transcript = session::run(command, &format!("ACL2 reads {name}"), budget)?;
    match std::fs::read(&answer) {
        Ok(bytes) if transcript.halt.is_none() => Ok(bytes),
        _ => Err(stopped(path, book, &transcript)),
    }
}

fn stopped(path: &Path, book: &Path, transcript: &Transcript) -> Error {
    let cause = match transcript.halt {
        Some(Halt::Time) => "ACL2 ran out of the time that --acl2-timeout gives it".to_owned(),
        Some(halt) => format!("ACL2 was stopped: {halt}"),
        None => "ACL2 stopped before the end of the book".to_owned(),
    };
    let place = match &transcript.form {
        Some((file, offset)) => {
            let file = if file == book { path } else { file };
            fault_at_form(file, *offset, &cause).to_string()
        }
        None => format!("{}: {cause}", path.display()),
    };
    match transcript.last_words() {
        words if words.is_empty() => Error::new(place),
        words => Error::new(format_args!("{place}\n  ACL2 said:{words}")),
    }
}
