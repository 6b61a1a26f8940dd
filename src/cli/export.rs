//! `glassbox export`.

use super::Status;
use super::stored::{Stored, say, valid};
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

pub(super) fn run(
    Arguments {
        address,
        out,
        stored,
    }: &Arguments,
) -> Result<Status, Error> {
    let referee = stored.referee();
    let mut auditor = stored.auditor(&referee)?;
    let Some(address) = valid(&mut auditor, address)? else {
        return Ok(Status::Failed);
    };
    say(&export(&mut auditor, address, out)?.join("\n"))
}
