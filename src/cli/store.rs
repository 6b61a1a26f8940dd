//! `glassbox store`, and those of its commands that only list.

use super::output::{Status, complain, print, say};
use super::recheck::Invocation;
use super::stored::{Stored, size};
use super::{gc, pack, verify};
use glassbox_prover::Error;
use glassbox_signoff::json::{self, CertificateLine};
use glassbox_signoff::{Manifest, counted, name_line};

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
    Verify(verify::Arguments),
    /// Remove all that the given certificates and books do not need; with none, all that no valid certificate needs
    Gc(gc::Arguments),
    /// Write certificates, with all that they rest on, as one file that serves as a store; with none, each valid one
    Pack(pack::Arguments),
    /// Print what a pack says that it was made from: the files and their hashes, the tools and the command
    Manifest {
        /// Print it as a line of JSON
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        stored: Stored,
    },
}

pub(super) fn run(command: &Command, invocation: &Invocation) -> Result<Status, Error> {
    match command {
        Command::List { json, stored } => list(stored, *json),
        Command::Verify(arguments) => verify::run(arguments),
        Command::Gc(arguments) => gc::run(arguments),
        Command::Pack(arguments) => pack::run(arguments, invocation),
        Command::Manifest { json, stored } => manifest(stored, *json),
    }
}

fn list(stored: &Stored, as_json: bool) -> Result<Status, Error> {
    let contents = stored.contents()?;
    let mut all: Vec<_> = contents.certificates().collect();
    all.sort_by_key(|(_, label)| &label.name);
    for &(address, label) in &all {
        if as_json {
            print(&json::text(&CertificateLine::of(address, label)))?;
        } else {
            say(&format!("{address}  {}", name_line(&label.name)))?;
        }
    }
    if !as_json {
        let objects = size(&contents, contents.objects.keys());
        say(&format!(
            "{} among {objects}",
            counted(all.len(), "certificate")
        ))?;
    }
    Ok(Status::Passed)
}

fn manifest(stored: &Stored, as_json: bool) -> Result<Status, Error> {
    let manifest = Manifest::find(&stored.contents()?, &stored.reading.untimed())?;
    let Some(manifest) = manifest.filter(|manifest| !manifest.command.is_empty()) else {
        complain(&format!(
            "error: {} has no manifest; `report --pack` and `store pack --manifest` write a pack that has one",
            stored.store.display()
        ));
        return Ok(Status::Failed);
    };
    if as_json {
        print(&json::text(&manifest))?;
    } else {
        say(&manifest.lines().join("\n"))?;
    }
    Ok(Status::Passed)
}
