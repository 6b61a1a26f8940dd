//! What the commands that only read a store have in common.

use super::output;
use super::reading::Reading;
use glassbox_certs::Address;
use glassbox_checker::evidence::Referee;
use glassbox_prover::store::{self, Contents};
use glassbox_prover::{Error, cores};
use glassbox_signoff::{Auditor, counted, name_line};
use std::num::NonZero;
use std::path::{Path, PathBuf};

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

impl Stored {
    pub fn referee(&self) -> Referee {
        Referee::new(self.jobs.map_or_else(cores, |jobs| jobs.get().into()))
    }

    pub fn contents(&self) -> Result<Contents, Error> {
        Contents::read(&self.store, &self.reading.untimed())
    }

    pub fn auditor<'a>(&self, referee: &'a Referee) -> Result<Auditor<'a>, Error> {
        let reading = &self.reading;
        Auditor::new(
            self.contents()?,
            referee,
            reading.untimed(),
            reading.timeout,
        )
    }
}

/// The valid certificate whose address starts with these digits. If there is none, this says why.
pub(super) fn valid(auditor: &mut Auditor, prefix: &str) -> Result<Option<Address>, Error> {
    let Some(address) = auditor.contents.resolve(prefix)? else {
        let store = auditor.contents.path.display();
        output::complain(&format!(
            "error: no certificate in {store} has an address that starts with {prefix}"
        ));
        return Ok(None);
    };
    let Err(refusal) = auditor.verify(address) else {
        return Ok(Some(address));
    };
    let state = if refusal.is_limit() || refusal.is_read_failure() {
        "could not be checked"
    } else {
        "is refused"
    };
    output::complain(&format!(
        "error: the certificate {address} {state}: {refusal}"
    ));
    Ok(None)
}

/// An operand of hexadecimal digits is an address, unless it names a file.
pub(super) fn as_address(operand: &Path) -> Option<&str> {
    let text = operand.to_str()?;
    (store::is_prefix(text) && !operand.is_file()).then_some(text)
}

/// The certificates with their names, in the order of those.
pub(super) fn by_name(contents: &Contents) -> Vec<(String, Address)> {
    let certificates = contents.certificates();
    let mut all: Vec<_> = certificates
        .map(|(address, label)| (name_line(&label.name), address))
        .collect();
    all.sort();
    all
}

/// How many these objects are, and how large.
pub(super) fn size<'a>(
    contents: &Contents,
    objects: impl ExactSizeIterator<Item = &'a Address>,
) -> String {
    let count = counted(objects.len(), "object");
    let bytes: u64 = objects.map(|address| contents.objects[address].size).sum();
    format!("{count} ({bytes} bytes)")
}
