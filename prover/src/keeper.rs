//! Certificates into and out of the store. Either way, a verdict comes only from the checker, on the stored bytes.

use crate::report::{Report, Verdict};
use crate::resolution::meets_resolution;
use crate::settings::Prover;
use crate::store::{Bundle, Folder};
use glassbox_certs::{Address, Certificate, Store};
use glassbox_checker::evidence::Referee;
use glassbox_checker::{Checker, Refusal, Verified};
use glassbox_kernel::Budget;
use std::fs::File;
use std::io;
use std::sync::{Arc, OnceLock};

/// `Err` is the verdict of a theorem for which the store or the checker failed.
type Kept<T> = Result<T, Box<Report>>;

/// A certificate that is looked for.
pub struct Wanted<'a> {
    /// What the index knows it by.
    pub key: Address,
    pub statement: Address,
    pub name: &'a str,
    /// Whether it may rest on an assumption with this name and statement.
    pub may_assume: &'a dyn Fn(&str, Address) -> bool,
}

pub struct Keeper<'a> {
    prover: &'a Prover,
    /// Keeps `store gc` from removing what has been written or found.
    lock: OnceLock<File>,
}

fn error(message: String) -> Box<Report> {
    Box::new(Report::new(Verdict::Error, message))
}

impl<'a> Keeper<'a> {
    pub fn new(prover: &'a Prover) -> Keeper<'a> {
        let keeper = Keeper {
            prover,
            lock: OnceLock::new(),
        };
        if prover.store.join("objects").is_dir() {
            keeper.hold_store();
        }
        keeper
    }

    pub fn folder(&self) -> Folder<'a> {
        Folder(&self.prover.store)
    }

    /// Waits for a collection of garbage to end. Where the store cannot be locked, proving goes on, but `gc` refuses.
    fn hold_store(&self) {
        if self.lock.get().is_none()
            && let Ok(file) = self.folder().lock_file()
            && file.lock_shared().is_ok()
        {
            _ = self.lock.set(file);
        }
    }

    fn open(&self, budget: &Budget) -> Kept<Store> {
        let path = &self.prover.store;
        let cannot_read = |fault| error(format!("cannot read {}: {fault}", path.display()));
        Store::open(path, budget).map_err(cannot_read)
    }

    fn written<T>(&self, outcome: io::Result<T>) -> Kept<T> {
        let store = self.prover.store.display();
        outcome.map_err(|cause| error(format!("cannot write to {store}: {cause}")))
    }

    fn check(
        &self,
        address: Address,
        referee: &Referee,
        budget: &Budget,
    ) -> Kept<Result<Arc<Verified>, Refusal>> {
        let when = " while the certificate was being checked";
        match Checker::new(self.open(budget)?, referee).verify(address, budget) {
            Err(Refusal::Halted(halt)) => Err(Box::new(Report::halted(halt, when))),
            Err(refusal) if refusal.is_limit() => {
                let message = format!("{refusal},{when}");
                Err(Box::new(Report::new(Verdict::Exhausted, message)))
            }
            outcome => Ok(outcome),
        }
    }

    /// Writes the objects, has the checker read them back, and only then enters the certificate in the index.
    pub fn store(
        &self,
        key: Address,
        mut bundle: Bundle,
        certificate: &Certificate,
        referee: &Referee,
        budget: &Budget,
    ) -> Kept<Report> {
        let address = bundle.add(certificate);
        self.written(std::fs::create_dir_all(&self.prover.store))?;
        self.hold_store();
        let repaired = self.written(self.folder().add(&bundle))?;
        let refused = |refusal| error(format!("the checker refused the certificate: {refusal}"));
        let verified = self.check(address, referee, budget)?.map_err(refused)?;
        self.written(self.folder().remember(key, address))?;

        let mut report = Report::accepted(address, &verified);
        for object in repaired {
            let note = format!("repaired the damaged object {object}");
            report.notes.push(note);
        }
        Ok(report)
    }

    /// The report of a certificate in the store, if the index gives one that is valid and is for this very statement.
    pub fn find(
        &self,
        wanted: &Wanted,
        referee: &Referee,
        budget: &Budget,
        notes: &mut Vec<String>,
    ) -> Kept<Option<Report>> {
        let Some(address) = self.folder().look_up(wanted.key) else {
            return Ok(None);
        };
        self.hold_store();
        if self.prover.resolution_only && !meets_resolution(&self.open(budget)?, address, budget) {
            return Ok(None);
        }
        let verified = match self.check(address, referee, budget)? {
            Ok(verified) => verified,
            Err(refusal) => {
                notes.push(format!(
                    "proving it again to repair the store, because {refusal}"
                ));
                return Ok(None);
            }
        };
        let mut assumptions = verified.assumptions().iter();
        let assumes_no_more = assumptions.all(|it| (wanted.may_assume)(&it.name, it.address));
        if verified.certificate().statement != wanted.statement || !assumes_no_more {
            return Ok(None);
        }
        let mut report = if verified.certificate().name == wanted.name.as_bytes() {
            Report::accepted(address, &verified)
        } else {
            let mut renamed = verified.certificate().clone();
            renamed.name = wanted.name.into();
            self.store(wanted.key, Bundle::default(), &renamed, referee, budget)?
        };
        report.cached = true;
        Ok(Some(report))
    }
}
