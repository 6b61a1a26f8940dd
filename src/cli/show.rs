//! `glassbox show`.

use super::Status;
use super::stored::{Stored, say, valid};
use glassbox_prover::Error;
use glassbox_signoff::{Dossier, summary};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A certificate's address, or enough of its start
    address: String,
    #[command(flatten)]
    stored: Stored,
}

pub(super) fn run(Arguments { address, stored }: &Arguments) -> Result<Status, Error> {
    let referee = stored.referee();
    let mut auditor = stored.auditor(&referee)?;
    let Some(address) = valid(&mut auditor, address)? else {
        return Ok(Status::Failed);
    };
    let verified = auditor.verify(address).map_err(Error::new)?;
    let dossier = Dossier::read(
        &mut auditor.contents.store,
        &[address],
        &stored.reading.untimed(),
    )?;
    say(summary(&dossier, &verified).trim_end())
}
