//! What the commands that only read a store have in common.

use super::{Reading, Status, output};
use glassbox_certs::Address;
use glassbox_checker::evidence::Referee;
use glassbox_kernel::Budget;
use glassbox_prover::Error;
use glassbox_prover::store::Contents;
use glassbox_signoff::Auditor;
use std::io::Write;
use std::num::NonZero;
use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Stored {
    /// A store's folder, or a pack file
    #[arg(long, value_name = "PATH", default_value = ".glassbox")]
    pub store: PathBuf,
    /// How many threads the checker uses [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<u16>>,
    #[command(flatten)]
    pub reading: Reading,
}

impl Reading {
    /// The limit on memory alone, for work that grows with a store.
    pub fn untimed(&self) -> Budget {
        Budget::default().part(
            None,
            self.max_memory
                .or_else(glassbox_prover::memory::default_limit),
        )
    }

    pub fn timed(&self) -> Budget {
        self.untimed().part(Some(self.timeout), None)
    }
}

impl Stored {
    pub fn referee(&self) -> Referee {
        Referee::new(
            self.jobs
                .map_or_else(glassbox_prover::cores, |jobs| jobs.get().into()),
        )
    }

    pub fn auditor<'a>(&self, referee: &'a Referee) -> Result<Auditor<'a>, Error> {
        let limits = self.reading.untimed();
        Auditor::new(
            Contents::read(&self.store, &limits)?,
            referee,
            limits,
            self.reading.timeout,
        )
    }
}

/// The valid certificate whose address starts with these digits. If there is none, this says why.
pub(super) fn valid(auditor: &mut Auditor, prefix: &str) -> Result<Option<Address>, Error> {
    let complaint = match auditor.contents.resolve(prefix)? {
        None => {
            format!(
                "no certificate in {} has an address that starts with {prefix}",
                auditor.contents.path.display()
            )
        }
        Some(address) => match auditor.verify(address) {
            Ok(_) => return Ok(Some(address)),
            Err(refusal) => format!("the certificate {address} is refused: {refusal}"),
        },
    };
    output::complain(&format!("error: {complaint}"));
    Ok(None)
}

pub(super) fn say(text: &str) -> Result<Status, Error> {
    output::written(writeln!(std::io::stdout(), "{}", output::harmless(text)))
        .map(|()| Status::Passed)
}
