//! Runs the checker from the library.

use crate::{Address, Error};
use glassbox_certs::Store;
use glassbox_checker::print::{one_line, package_forms, statement_form, unlisted_lines};
use glassbox_checker::{Checker, evidence::Referee};
use glassbox_kernel::Budget;
use std::path::Path;
use std::time::Duration;

const CHECKING_TIME: Duration = Duration::from_secs(3600);
const LONGEST_STATEMENT: usize = 16 << 20;

/// What a certificate was found to show.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verified {
    /// The statement as a Lisp form, with `\u{CODE}` for a character outside printable ASCII. It is true if the
    /// assumptions are.
    pub statement: String,
    /// The name and the statement of each lemma that is assumed.
    pub assumptions: Vec<(String, String)>,
    /// What packages are taken to import: a `defpkg` form for each that the statement lists, and a sentence for each other.
    pub packages: Vec<String>,
}

/// Checks a certificate in a store's folder or a pack file, as `glassbox-check` does, within an hour.
pub fn verify(store: impl AsRef<Path>, certificate: Address) -> Result<Verified, Error> {
    let (path, budget) = (
        store.as_ref(),
        Budget::default().part(
            Some(CHECKING_TIME),
            glassbox_prover::memory::default_limit(),
        ),
    );
    let store = Store::open(path, &budget)
        .map_err(|fault| Error::new(format_args!("cannot read {}: {fault}", path.display())))?;
    let referee = Referee::new(glassbox_prover::cores());
    let verified = Checker::new(store, &referee)
        .verify(certificate.0, &budget)
        .map_err(Error::new)?;
    let text = |statement| one_line(&statement_form(statement), LONGEST_STATEMENT);
    let assumptions = verified
        .assumptions()
        .iter()
        .map(|assumed| (assumed.name.clone(), text(&assumed.statement)))
        .collect();
    let listed = package_forms(verified.statement()).map(|form| one_line(&form, LONGEST_STATEMENT));
    let packages = listed.chain(unlisted_lines(&verified)).collect();
    Ok(Verified {
        statement: text(verified.statement()),
        assumptions,
        packages,
    })
}
