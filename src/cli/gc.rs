//! `glassbox store gc`.

use super::output::{Status, complain, say};
use super::stored::{Stored, as_address, size, valid};
use glassbox_certs::Address;
use glassbox_prover::Error;
use glassbox_prover::store::{self, Contents, Folder, Garbage, Kind};
use glassbox_signoff::{Auditor, counted, name_line};
use std::fs::{File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(id = "gc")]
pub(super) struct Arguments {
    #[arg(value_name = "ADDRESS|BOOK")]
    keep: Vec<PathBuf>,
    /// Say what would be removed, and remove nothing
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    stored: Stored,
}

/// Waits until no prover is using the store, and keeps them out until the file is dropped.
fn lock_alone(path: &Path) -> io::Result<File> {
    let file = Folder(path).lock_file()?;
    match file.try_lock() {
        Err(TryLockError::WouldBlock) => {
            complain("waiting for the provers that are using the store");
            file.lock()?;
        }
        outcome => outcome?,
    }
    Ok(file)
}

/// The certificates that may serve a theorem of a book: those of its statement, and if there is none, those of its name
/// that `replay` accepts. A theorem that cannot be stated today keeps all of its name.
fn wanted_by(auditor: &mut Auditor, stored: &Stored, path: &Path) -> Result<Vec<Address>, Error> {
    let reading = &stored.reading;
    let book = reading.load_and_warn(path)?;
    let mut wanted = Vec::new();
    for (index, heading) in book.headings.iter().enumerate() {
        let Ok(theorem) = book.elaborate(index, &reading.timed()) else {
            wanted.extend(auditor.named(&heading.name));
            continue;
        };
        let stating = auditor.stating(store::Bundle::default().add_statement(&theorem.statement));
        if stating.is_empty() {
            let report = glassbox_signoff::replay(Ok(auditor), &book, index, &reading.timed());
            wanted.extend(report.certificate);
        }
        wanted.extend(stating);
    }
    Ok(wanted)
}

/// The certificates to keep. `None` if an operand is the address of no valid one.
fn kept(arguments: &Arguments, auditor: &mut Auditor) -> Result<Option<Vec<Address>>, Error> {
    let mut wanted = Vec::new();
    if arguments.keep.is_empty() {
        wanted.extend(auditor.contents.certificates().map(|(address, _)| address));
    }
    for operand in &arguments.keep {
        let Some(prefix) = as_address(operand) else {
            wanted.extend(wanted_by(auditor, &arguments.stored, operand)?);
            continue;
        };
        match valid(auditor, prefix)? {
            Some(address) => wanted.push(address),
            None => return Ok(None),
        }
    }
    wanted.retain(|&address| auditor.may_be_valid(address));
    Ok(Some(wanted))
}

fn remove(folder: Folder, garbage: &Garbage) -> Result<(), Error> {
    let objects = garbage.objects.iter().map(|&it| folder.object(it));
    for file in objects.chain(garbage.leftovers.iter().cloned()) {
        if let Err(error) = store::remove(&file) {
            let file = file.display();
            return Err(Error::new(format_args!("cannot remove {file}: {error}")));
        }
    }
    Ok(())
}

fn tell(verb: &str, contents: &Contents, garbage: &Garbage) -> Result<(), Error> {
    for &address in &garbage.objects {
        if let Some(Kind::Certificate(Some(label))) = contents.kind(address) {
            say(&format!("{verb} {address}  {}", name_line(&label.name)))?;
        }
    }
    say(&format!(
        "{verb} {} and {}; kept {}, {} of them in an unknown format",
        size(contents, garbage.objects.iter()),
        counted(garbage.leftovers.len(), "stale file"),
        counted(contents.objects.len() - garbage.objects.len(), "object"),
        garbage.unknown,
    ))
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let stored = &arguments.stored;
    let path = &stored.store;
    let shown = path.display();
    if !path.is_dir() {
        return Err(Error::new(format_args!(
            "the store {shown} is not a folder"
        )));
    }
    if !path.join("objects").is_dir() {
        // Its tmp/ is then not ours to empty.
        say(&format!("{shown} has no objects, so nothing is removed"))?;
        return Ok(Status::Passed);
    }
    let cannot_lock =
        |error| Error::new(format_args!("cannot lock {shown} against provers: {error}"));
    let _lock = if arguments.dry_run {
        None
    } else {
        Some(lock_alone(path).map_err(cannot_lock)?)
    };
    let referee = stored.referee();
    let mut auditor = stored.auditor(&referee)?;
    let Some(kept) = kept(arguments, &mut auditor)? else {
        say("nothing is removed")?;
        return Ok(Status::Failed);
    };
    let garbage = auditor.contents.garbage(&kept, &stored.reading.untimed())?;
    if arguments.dry_run {
        tell("would remove", &auditor.contents, &garbage)?;
    } else {
        remove(Folder(path), &garbage)?;
        tell("removed", &auditor.contents, &garbage)?;
    }
    Ok(Status::Passed)
}
