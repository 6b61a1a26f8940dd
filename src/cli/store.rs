//! `glassbox store`.

use super::stored::{Stored, say, valid};
use super::{Status, output};
use glassbox_certs::{Address, Unreadable};
use glassbox_checker::Refusal;
use glassbox_prover::store::{self, Bundle, Condition, Contents, Folder, Kind};
use glassbox_prover::{Error, Verdict};
use glassbox_signoff::{Auditor, counted, name_line, replay};
use serde_json::json;
use std::fs::{File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};

#[derive(clap::Subcommand)]
pub(super) enum Command {
    /// Print the address and the name of each certificate, without checking it
    List {
        /// Print a line of JSON for each certificate
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        stored: Stored,
    },
    /// Check the hash of each object, and have the checker verify each certificate
    Verify(Stored),
    /// Remove all that the given certificates and books do not need; with none, all that no valid certificate needs
    Gc {
        #[arg(value_name = "ADDRESS|BOOK")]
        keep: Vec<PathBuf>,
        /// Say what would be removed, and remove nothing
        #[arg(long)]
        dry_run: bool,
        #[command(flatten)]
        stored: Stored,
    },
    /// Write certificates, with all that they rest on, as one file that serves as a store; with none, each valid one
    Pack {
        #[arg(value_name = "ADDRESS|BOOK")]
        chosen: Vec<PathBuf>,
        /// The file to write
        #[arg(long, value_name = "FILE")]
        out: PathBuf,
        #[command(flatten)]
        stored: Stored,
    },
}

pub(super) fn run(command: &Command) -> Result<Status, Error> {
    match command {
        Command::List { json, stored } => list(stored, *json),
        Command::Verify(stored) => verify(stored),
        Command::Gc {
            keep,
            dry_run,
            stored,
        } => collect(stored, keep, *dry_run),
        Command::Pack {
            chosen,
            out,
            stored,
        } => pack(stored, chosen, out),
    }
}

/// The certificates with their names, in the order of those.
fn by_name(contents: &Contents) -> Vec<(String, Address)> {
    let mut all: Vec<_> = contents
        .certificates()
        .map(|(address, label)| (name_line(&label.name), address))
        .collect();
    all.sort();
    all
}

fn size<'a>(contents: &Contents, objects: impl ExactSizeIterator<Item = &'a Address>) -> String {
    let count = counted(objects.len(), "object");
    format!(
        "{count} ({} bytes)",
        objects
            .map(|address| contents.objects[address].size)
            .sum::<u64>()
    )
}

fn list(stored: &Stored, json: bool) -> Result<Status, Error> {
    let contents = Contents::read(&stored.store, &stored.reading.untimed())?;
    let mut all: Vec<_> = contents.certificates().collect();
    all.sort_by_key(|(_, label)| &label.name);
    for (address, label) in &all {
        let row = json!({
            "name": label.name,
            "certificate": address.to_string(),
            "statement": label.statement.to_string(),
        });
        let line = if json {
            row.to_string()
        } else {
            format!("{address}  {}", name_line(&label.name))
        };
        output::written(writeln!(std::io::stdout(), "{line}"))?;
    }
    if json {
        return Ok(Status::Passed);
    }
    say(&format!(
        "{} among {}",
        counted(all.len(), "certificate"),
        size(&contents, contents.objects.keys())
    ))
}

fn verify(stored: &Stored) -> Result<Status, Error> {
    let (referee, limits) = (stored.referee(), stored.reading.untimed());
    let (mut auditor, mut damaged, mut unknown, mut refused) = (stored.auditor(&referee)?, 0, 0, 0);
    for &address in auditor.contents.objects.keys() {
        let fault = match auditor.contents.condition(address, &limits) {
            Ok(Condition::Sound(_)) => continue,
            Ok(Condition::Unknown) if auditor.contents.store.bytes(address, &limits).is_ok() => {
                unknown += 1;
                say(&format!(
                    "unknown       {address}  it is whole, but not in a format that this release reads"
                ))?;
                continue;
            }
            Ok(Condition::Unknown) => {
                "its bytes have another address, and are in no known format".into()
            }
            Ok(Condition::Damaged(Unreadable::Damaged)) => "its bytes have another address".into(),
            Ok(Condition::Damaged(fault)) => fault.to_string(),
            Err(error) => error.to_string(),
        };
        damaged += 1;
        say(&format!("damaged       {address}  {fault}"))?;
    }
    let certificates = by_name(&auditor.contents);
    for (name, address) in &certificates {
        say(&match auditor.verify(*address) {
            Ok(verified) => format!(
                "{:<13} {address}  {name}",
                glassbox_prover::Report::accepted(*address, &verified).verdict
            ),
            Err(refusal) => {
                refused += 1;
                format!("refused       {address}  {name}\n  {refusal}")
            }
        })?;
    }
    let (all, objects) = (
        counted(certificates.len(), "certificate"),
        counted(auditor.contents.objects.len(), "object"),
    );
    say(&format!(
        "{all}, {refused} refused; {objects}, {damaged} damaged, {unknown} unknown"
    ))?;
    Ok(if damaged + refused == 0 {
        Status::Passed
    } else {
        Status::Failed
    })
}

/// An operand of hexadecimal digits is an address, unless it names a file.
fn as_address(operand: &Path) -> Option<&str> {
    operand
        .to_str()
        .filter(|text| store::is_prefix(text) && !operand.is_file())
}

/// Waits until no prover is using the store, and keeps them out until the file is dropped.
fn lock_alone(path: &Path) -> Result<File, Error> {
    let lock = || {
        let file = Folder(path).lock_file()?;
        match file.try_lock() {
            Err(TryLockError::WouldBlock) => {
                output::complain("waiting for the provers that are using the store")
            }
            outcome => return Ok(outcome.map(|()| file)?),
        }
        file.lock().map(|()| file)
    };
    lock().map_err(|error| {
        Error::new(format_args!(
            "cannot lock {} against provers: {error}",
            path.display()
        ))
    })
}

/// The certificates that may serve a theorem of a book. One that cannot be stated today keeps those of its name.
fn wanted_by(auditor: &Auditor, stored: &Stored, path: &Path) -> Result<Vec<Address>, Error> {
    let (book, mut wanted) = (
        stored.reading.load(path, &stored.reading.untimed())?,
        Vec::new(),
    );
    for (index, heading) in book.headings.iter().enumerate() {
        wanted.extend(match book.elaborate(index, &stored.reading.timed()) {
            Ok(theorem) => auditor.stating(Bundle::default().add_statement(&theorem.statement)),
            Err(_) => auditor.named(&heading.name),
        });
    }
    Ok(wanted)
}

fn collect(stored: &Stored, keep: &[PathBuf], dry_run: bool) -> Result<Status, Error> {
    let (path, referee) = (&stored.store, stored.referee());
    if !path.is_dir() {
        return Err(Error::new(format_args!(
            "the store {} is not a folder",
            path.display()
        )));
    } else if !path.join("objects").is_dir() {
        // Its tmp/ is then not ours to empty.
        return say(&format!(
            "{} has no objects, so nothing is removed",
            path.display()
        ));
    }
    let _lock = (!dry_run).then(|| lock_alone(path)).transpose()?;
    let (mut auditor, mut kept) = (stored.auditor(&referee)?, Vec::new());
    for operand in keep {
        match as_address(operand)
            .map(|prefix| valid(&mut auditor, prefix))
            .transpose()?
        {
            Some(Some(address)) => kept.push(address),
            Some(None) => return say("nothing is removed").map(|_| Status::Failed),
            None => kept.extend(wanted_by(&auditor, stored, operand)?),
        }
    }
    kept.extend(
        auditor
            .contents
            .certificates()
            .map(|(address, _)| address)
            .filter(|_| keep.is_empty()),
    );
    kept.retain(|&address| auditor.may_be_valid(address));

    let (contents, verb) = (
        &auditor.contents,
        if dry_run { "would remove" } else { "removed" },
    );
    let garbage = contents.garbage(&kept, &stored.reading.untimed())?;
    let files = garbage
        .objects
        .iter()
        .map(|&address| Folder(path).object(address));
    for file in files
        .chain(garbage.leftovers.iter().cloned())
        .filter(|_| !dry_run)
    {
        store::remove(&file).map_err(|error| {
            Error::new(format_args!("cannot remove {}: {error}", file.display()))
        })?;
    }
    for address in &garbage.objects {
        if let Kind::Certificate(Some(label)) = &contents.objects[address].kind {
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

fn pack(stored: &Stored, chosen: &[PathBuf], out: &Path) -> Result<Status, Error> {
    let (referee, reading) = (stored.referee(), &stored.reading);
    let (mut auditor, mut packed, mut is_complete) = (stored.auditor(&referee)?, Vec::new(), true);
    for operand in chosen {
        if let Some(prefix) = as_address(operand) {
            let found = valid(&mut auditor, prefix)?;
            is_complete &= found.is_some();
            packed.extend(found);
            continue;
        }
        let book = reading.load(operand, &reading.untimed())?;
        for index in 0..book.headings.len() {
            let report = replay(Ok(&mut auditor), &book, index, &reading.timed());
            packed.extend(report.certificate);
            if report.certificate.is_none() && report.verdict != Verdict::Skipped {
                output::complain(&format!("error: {}: {}", report.name, report.message));
                is_complete = false;
            }
        }
    }
    for (name, address) in by_name(&auditor.contents)
        .into_iter()
        .filter(|_| chosen.is_empty())
    {
        match auditor.verify(address) {
            Ok(_) => packed.push(address),
            Err(Refusal::Halted(halt)) => {
                output::complain(&format!(
                    "error: {halt} while {address} ({name}) was being checked"
                ));
                is_complete = false;
            }
            Err(refusal) => output::complain(&format!(
                "warning: {address} ({name}) is left out, because {refusal}"
            )),
        }
    }
    if !is_complete {
        return say(&format!("{} is not written", out.display())).map(|_| Status::Failed);
    }
    packed.sort();
    let (objects, bytes) = auditor.contents.pack(&packed, &reading.untimed())?;
    store::write_named(out, &bytes)?;
    for (name, address) in by_name(&auditor.contents)
        .into_iter()
        .filter(|(_, address)| packed.binary_search(address).is_ok())
    {
        say(&format!("{address}  {name}"))?;
    }
    say(&format!(
        "wrote {} ({} bytes) to {}",
        counted(objects, "object"),
        bytes.len(),
        out.display()
    ))
}
