//! `glassbox show`.

use super::output::{Status, say};
use super::stored::{Stored, valid};
use glassbox_prover::Error;
use glassbox_signoff::summary;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A certificate's address, or enough of its start
    address: String,
    /// Print the gates of each circuit, as well as its ports
    #[arg(long)]
    gates: bool,
    #[command(flatten)]
    stored: Stored,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let referee = arguments.stored.referee();
    let mut auditor = arguments.stored.auditor(&referee)?;
    let Some(address) = valid(&mut auditor, &arguments.address)? else {
        return Ok(Status::Failed);
    };
    say(summary(&mut auditor, address, arguments.gates)?.trim_end())?;
    Ok(Status::Passed)
}
