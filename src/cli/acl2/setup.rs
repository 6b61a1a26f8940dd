//! `glassbox acl2-setup`.

use super::session;
use crate::cli::output::{self, Status};
use glassbox_kernel::Budget;
use glassbox_process::Scratch;
use glassbox_prover::Error;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Every file that this command writes begins so, and it writes over no other.
const HEADING: &str = "; Written by `glassbox acl2-setup`.\n";
const FILES: [(&str, &str); 5] = [
    ("hand-over.lisp", super::HAND_OVER),
    ("hint.lisp", include_str!("../../../acl2/hint.lisp")),
    ("hint.acl2", include_str!("../../../acl2/hint.acl2")),
    ("glassbox.lisp", include_str!("../../../acl2/glassbox.lisp")),
    ("glassbox.acl2", include_str!("../../../acl2/glassbox.acl2")),
];
const INPUT: &str = include_str!("../../../acl2/certify.lsp");
/// The books that `INPUT` certifies.
const BOOKS: [&str; 4] = ["installed", "hand-over", "hint", "glassbox"];

#[derive(clap::Args)]
pub(in crate::cli) struct Arguments {
    /// The folder for the books, which is made if it is missing
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// The time limit for ACL2
    #[arg(long, value_name = "SECONDS", default_value = "3600", value_parser = crate::cli::values::seconds)]
    acl2_timeout: Duration,
}

/// A string as ACL2 reads it.
pub(super) fn lisp_string(text: &[u8]) -> Vec<u8> {
    let mut written = vec![b'"'];
    for &byte in text {
        if matches!(byte, b'"' | b'\\') {
            written.push(b'\\');
        }
        written.push(byte);
    }
    written.push(b'"');
    written
}

/// The book that tells the clause processor where this program is.
fn installed() -> std::io::Result<Vec<u8>> {
    let program = std::env::current_exe()?;
    let folder = program.parent().ok_or(ErrorKind::NotFound)?;
    let mut book = b"(in-package \"ACL2\")\n(defconst *glassbox-installed* ".to_vec();
    book.extend(lisp_string(folder.as_os_str().as_encoded_bytes()));
    book.extend(b")\n");
    Ok(book)
}

fn write_books(folder: &Path) -> std::io::Result<()> {
    let mut files = vec![("installed.lisp", installed()?)];
    files.extend(FILES.map(|(name, text)| (name, text.as_bytes().to_vec())));
    std::fs::create_dir_all(folder)?;
    for (name, _) in &files {
        let old = std::fs::read(folder.join(name));
        if old.is_ok_and(|old| !old.starts_with(HEADING.as_bytes())) {
            let message = format!("it has a file {name} that this command did not write");
            return Err(std::io::Error::other(message));
        }
    }
    for book in BOOKS {
        match std::fs::remove_file(folder.join(book).with_extension("cert")) {
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => {}
        }
    }
    for (name, text) in files {
        std::fs::write(folder.join(name), [HEADING.as_bytes(), &text].concat())?;
    }
    Ok(())
}

pub(in crate::cli) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let failed = |error| {
        let folder = arguments.folder.display();
        Error::new(format_args!("cannot write in {folder}: {error}"))
    };
    write_books(&arguments.folder).map_err(failed)?;
    let folder = arguments.folder.canonicalize().map_err(failed)?;

    let scratch = Scratch::new().map_err(failed)?;
    let command = session::command(&folder, &scratch, INPUT).map_err(failed)?;
    let budget = Budget::default().part(Some(arguments.acl2_timeout), None);
    let transcript = session::run(command, "ACL2 certifies the bridge", &budget)?;

    for book in BOOKS {
        if transcript.halt.is_some() || !folder.join(book).with_extension("cert").is_file() {
            let cause = transcript.halt.map(|halt| format!(": {halt}"));
            return Err(Error::new(format_args!(
                "ACL2 did not certify the books in {}{}\n  ACL2 said:{}",
                folder.display(),
                cause.unwrap_or_default(),
                transcript.last_words()
            )));
        }
    }
    let book = lisp_string(folder.join("glassbox").as_os_str().as_encoded_bytes());
    output::say(&format!(
        "Add this line to a book, after GL is included:\n(include-book {} :ttags :all)",
        String::from_utf8_lossy(&book)
    ))?;
    Ok(Status::Passed)
}
