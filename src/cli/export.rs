//! `glassbox export`.

use super::output::{Status, say};
use super::stored::{Stored, valid};
use glassbox_prover::Error;
use glassbox_signoff::export;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A certificate's address, or enough of its start
    address: String,
    /// The folder for the files, which is made if need be
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    stored: Stored,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let referee = arguments.stored.referee();
    let mut auditor = arguments.stored.auditor(&referee)?;
    let Some(address) = valid(&mut auditor, &arguments.address)? else {
        return Ok(Status::Failed);
    };
    say(&export(&mut auditor, address, &arguments.out)?.join("\n"))?;
    Ok(Status::Passed)
}
