//! Writes to the standard output and the standard error.

use std::io::{ErrorKind, Write, stderr, stdout};

/// Prints a line. A closed pipe is no error: the checks go on, so the exit status still covers them all.
pub fn say(text: &str) -> Result<(), String> {
    match writeln!(stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write: {error}"))
        }
        _ => Ok(()),
    }
}

pub fn complain(message: &str) {
    _ = writeln!(stderr(), "glassbox-check: {message}");
}
