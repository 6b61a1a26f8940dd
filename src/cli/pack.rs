//! `glassbox store pack`.

use super::output::{Status, complain, say};
use super::reading::Reading;
use super::recheck::Invocation;
use super::stored::{Stored, as_address, by_name, valid};
use glassbox_certs::Address;
use glassbox_prover::{Error, Verdict};
use glassbox_signoff::{Auditor, Manifest, replay, write_pack};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[group(id = "pack")]
pub(super) struct Arguments {
    #[arg(value_name = "ADDRESS|BOOK")]
    chosen: Vec<PathBuf>,
    /// The file to write
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Also record the books' files with their hashes, the tools' versions and the command
    #[arg(long)]
    manifest: bool,
    #[command(flatten)]
    stored: Stored,
}

struct Packer<'a> {
    auditor: Auditor<'a>,
    manifest: Manifest,
    certificates: BTreeSet<Address>,
    /// Whether all that was asked for has been found.
    is_complete: bool,
}

impl Packer<'_> {
    fn add_address(&mut self, prefix: &str) -> Result<(), Error> {
        let found = valid(&mut self.auditor, prefix)?;
        self.is_complete &= found.is_some();
        self.certificates.extend(found);
        Ok(())
    }

    fn add_book(&mut self, path: &Path, reading: &Reading) -> Result<(), Error> {
        if glassbox_circuits::model::is_design(path) {
            let advice = "`glassbox report --pack` packs the certificates of a design";
            return Err(Error::new(format_args!(
                "{} is no book: {advice}",
                path.display()
            )));
        }
        let book = reading.load_and_warn(path)?;
        for index in 0..book.headings.len() {
            let report = replay(Ok(&mut self.auditor), &book, index, &reading.timed());
            if let Some(address) = report.certificate {
                self.certificates.insert(address);
                self.manifest.choose(&report.name, address);
                if let Ok(theorem) = book.elaborate(index, &reading.timed()) {
                    self.manifest.add_circuits(&theorem);
                }
            } else if report.verdict != Verdict::Skipped {
                complain(&format!("error: {}: {}", report.name, report.message));
                self.is_complete = false;
            }
        }
        self.manifest.add_sources(&book);
        Ok(())
    }

    fn add_each_valid(&mut self) {
        for (name, address) in by_name(&self.auditor.contents) {
            match self.auditor.verify(address) {
                Ok(_) => _ = self.certificates.insert(address),
                Err(refusal) if refusal.is_limit() || refusal.is_read_failure() => {
                    complain(&format!(
                        "error: {address} ({name}) could not be checked: {refusal}"
                    ));
                    self.is_complete = false;
                }
                Err(refusal) => {
                    complain(&format!(
                        "warning: {address} ({name}) is left out, because {refusal}"
                    ));
                }
            }
        }
    }
}

pub(super) fn run(arguments: &Arguments, invocation: &Invocation) -> Result<Status, Error> {
    let reading = &arguments.stored.reading;
    let operands = arguments.chosen.iter().map(PathBuf::as_path);
    let books: Vec<&Path> = operands.filter(|it| as_address(it).is_none()).collect();
    let referee = arguments.stored.referee();
    let mut packer = Packer {
        auditor: arguments.stored.auditor(&referee)?,
        manifest: invocation.manifest(&books, &arguments.out, &[]),
        certificates: BTreeSet::new(),
        is_complete: true,
    };
    for operand in &arguments.chosen {
        match as_address(operand) {
            Some(prefix) => packer.add_address(prefix)?,
            None => packer.add_book(operand, reading)?,
        }
    }
    if arguments.chosen.is_empty() {
        packer.add_each_valid();
    }
    if !packer.is_complete {
        say(&format!("{} is not written", arguments.out.display()))?;
        return Ok(Status::Failed);
    }
    let contents = &packer.auditor.contents;
    let done = write_pack(
        contents,
        &Vec::from_iter(packer.certificates.iter().copied()),
        &packer.manifest,
        arguments.manifest,
        &arguments.out,
        &reading.untimed(),
    )?;
    for (name, address) in by_name(contents) {
        if packer.certificates.contains(&address) {
            say(&format!("{address}  {name}"))?;
        }
    }
    say(&done)?;
    Ok(Status::Passed)
}
