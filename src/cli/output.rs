//! Standard output, standard error and the exit status.

use glassbox_prover::Error;
use glassbox_signoff::with_codes;
use std::io::{self, Write};
use std::path::Path;

/// A command's exit status, from the best to the worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Passed = 0,
    Failed = 1,
    Unreadable = 2,
}

impl Status {
    pub fn of(passes: bool) -> Status {
        if passes {
            Status::Passed
        } else {
            Status::Failed
        }
    }
}

/// Text from a book must not steer the terminal.
pub(super) fn harmless(text: &str) -> String {
    with_codes(text, |it| !it.is_control() || matches!(it, '\n' | '\t'))
}

pub(super) fn complain(message: &str) {
    _ = writeln!(io::stderr(), "{}", harmless(message));
}

pub(super) fn fail(error: &Error) -> Status {
    complain(&format!("error: {error}"));
    Status::Unreadable
}

/// A reader that has seen enough, such as `head`, is no error.
pub(super) fn written(outcome: io::Result<()>) -> Result<(), Error> {
    match outcome {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::new(format_args!(
            "cannot write to standard output: {error}"
        ))),
        _ => Ok(()),
    }
}

/// Prints a line as it is.
pub(super) fn print(line: &str) -> Result<(), Error> {
    written(writeln!(io::stdout(), "{line}"))
}

/// Prints a line for people.
pub(super) fn say(line: &str) -> Result<(), Error> {
    print(&harmless(line))
}

/// A mistyped folder should not cost a night of proving.
pub(super) fn check_writable(path: &Path) -> Result<(), Error> {
    let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
    if path.is_dir() || folder.is_some_and(|folder| !folder.is_dir()) {
        return Err(Error::new(format_args!(
            "cannot write {}: it is no file in a folder that exists",
            path.display()
        )));
    }
    Ok(())
}
