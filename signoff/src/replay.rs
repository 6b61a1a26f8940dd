//! Finds a valid certificate for a theorem as it reads today, or says why there is none. Where there are several, the
//! choice made here is the one that `replay`, `report` and `store pack` all name.

use crate::auditor::Auditor;
use crate::changes::changes;
use crate::rereading::readings;
use crate::words::{counted, name_line};
use glassbox_certs::{Address, Certificate, Store, Stored, Unreadable};
use glassbox_checker::{Refusal, Verified};
use glassbox_frontend::{Heading, Theorem};
use glassbox_kernel::{Budget, Halt, Statement};
use glassbox_prover::store::{Bundle, Folder};
use glassbox_prover::{Book, Cautions, Report, Verdict, index_key};
use std::path::Path;
use std::time::Instant;

/// The verdict on the theorem at this position of the book. `Err` is the path of a store that does not exist.
pub fn replay(
    auditor: Result<&mut Auditor, &Path>,
    book: &Book,
    index: usize,
    budget: &Budget,
) -> Report {
    let heading = &book.headings[index];
    let start = Instant::now();
    let mut report = match book.elaborate(index, budget) {
        Err(fault) if heading.plain && !fault.is_fatal => {
            let message = fault.to_string();
            Report::new(Verdict::Skipped, message.lines().next().unwrap_or(""))
        }
        Err(fault) => Report::unstated(&fault),
        Ok(theorem) => {
            let claim = Claim {
                book,
                heading,
                theorem: &theorem,
                statement: address_of(&theorem.statement),
                budget,
            };
            Report {
                cautions: Cautions::of(&theorem),
                ..claim.judge(auditor)
            }
        }
    };
    report.name = heading.name.clone();
    report.seconds = start.elapsed().as_secs_f64();
    report
}

/// Whether the index of the store gives this certificate for the theorem. If it is valid and assumes nothing, it is
/// then the one that [`replay`] chooses.
pub fn is_remembered(
    store: &Path,
    heading: &Heading,
    theorem: &Theorem,
    certificate: Address,
) -> bool {
    let key = index_key(theorem, address_of(&theorem.statement), heading.plain);
    Folder(store).look_up(key) == Some(certificate)
}

fn address_of(statement: &Statement) -> Address {
    Bundle::default().add_statement(statement)
}

fn statement_of(
    store: &mut Store,
    certificate: Address,
    budget: &Budget,
) -> Result<Statement, (Address, Unreadable)> {
    let certificate: Certificate = store.get(certificate, budget)?;
    store.statement(certificate.statement, budget)
}

/// A lack of resources says nothing against a certificate.
pub(crate) fn unverified(address: Address, refusal: Refusal) -> Report {
    let when = format!(" while the certificate {address} was being checked");
    match refusal {
        Refusal::Halted(halt) => Report::halted(halt, when),
        _ if refusal.is_limit() => Report::new(Verdict::Exhausted, format!("{refusal},{when}")),
        _ if refusal.is_read_failure() => {
            let message = format!("its certificate {address} could not be read: {refusal}");
            Report::new(Verdict::Error, message)
        }
        _ => {
            let message = format!("its certificate {address} is damaged or invalid: {refusal}");
            Report::new(Verdict::Error, message)
        }
    }
}

struct Claim<'a> {
    book: &'a Book,
    heading: &'a Heading,
    theorem: &'a Theorem,
    statement: Address,
    budget: &'a Budget,
}

impl Claim<'_> {
    fn judge(&self, auditor: Result<&mut Auditor, &Path>) -> Report {
        let auditor = match auditor {
            Ok(auditor) => auditor,
            Err(path) => {
                let path = path.display();
                let excuse = format!("it has no certificate: the store {path} does not exist");
                return self.lacking(excuse);
            }
        };
        if let Some(report) = self.backing(auditor) {
            return report;
        }
        match self.backing_of_other_gates(auditor) {
            Ok(Some(report)) => report,
            Ok(None) => self.lacking(self.excuse(auditor)),
            Err(halt) => Report::halted(halt, " while two readings of a circuit were compared"),
        }
    }

    /// The verdict of a certificate of this name whose statement has other gates for the same circuits.
    fn backing_of_other_gates(&self, auditor: &mut Auditor) -> Result<Option<Report>, Halt> {
        if self.theorem.circuits.is_empty() {
            return Ok(None);
        }
        let mut fallback = None;
        for address in auditor.named(&self.heading.name) {
            let Ok(old) = statement_of(&mut auditor.contents.store, address, self.budget) else {
                continue;
            };
            let Some(circuits) = self.equal_circuits(&old, auditor)? else {
                continue;
            };
            let claim = Claim {
                statement: address_of(&old),
                ..*self
            };
            let Some(mut report) = claim.backing(auditor) else {
                continue;
            };
            if report.certificate.is_some() {
                let note = format!(
                    "its certificate has other gates for {circuits}, which were checked to be equal to today's"
                );
                report.message = format!("{}\n{note}", report.message).trim().into();
            }
            if report.verdict == Verdict::Proved {
                return Ok(Some(report));
            }
            fallback.get_or_insert(report);
        }
        Ok(fallback)
    }

    /// The names of the circuits in which an older statement differs, if it says the same as today's.
    fn equal_circuits(&self, old: &Statement, auditor: &Auditor) -> Result<Option<String>, Halt> {
        let Some(pairs) = readings(old, self.theorem) else {
            return Ok(None);
        };
        let mut names = Vec::new();
        for pair in pairs {
            if !pair.are_equal(self.theorem, auditor.referee, self.budget)? {
                return Ok(None);
            }
            names.push(pair.today.definition().name.to_string());
        }
        Ok(Some(names.join(", ")))
    }

    /// Whether `prove` may have skipped it.
    fn is_optional(&self) -> bool {
        self.heading.plain || self.theorem.settings.test_side_goals
    }

    fn lacking(&self, excuse: String) -> Report {
        if self.is_optional() {
            Report::new(Verdict::Skipped, excuse)
        } else {
            Report::new(Verdict::Error, excuse)
        }
    }

    /// The certificate that `prove` would reuse, by a hint that nothing here believes.
    fn remembered(&self, auditor: &Auditor) -> Option<Address> {
        let key = index_key(self.theorem, self.statement, self.heading.plain);
        let address = Folder(&auditor.contents.path).look_up(key)?;
        // Theorems that differ only in name share a hint.
        let mut certificate: Certificate = auditor.contents.store.get(address, self.budget).ok()?;
        certificate.name = self.heading.name.clone().into();
        Some(Address::of(&certificate.encode()))
    }

    /// The certificates that claim to be of this statement: the hinted one, then those of this name, then the others.
    fn candidates(&self, auditor: &Auditor) -> Vec<Address> {
        let mut candidates = auditor.stating(self.statement);
        if candidates.len() > 1 {
            let mut hinted: Vec<Address> = auditor.manifest.chosen(&self.heading.name).collect();
            hinted.extend(self.remembered(auditor));
            let namesakes = auditor.named(&self.heading.name);
            candidates.sort_by_key(|it| (!hinted.contains(it), !namesakes.contains(it)));
        }
        candidates
    }

    /// The verdict of the best certificate that claims to be of this statement, if any does.
    fn backing(&self, auditor: &mut Auditor) -> Option<Report> {
        let mut conditional = Vec::new();
        let mut failures = Vec::new();
        for address in self.candidates(auditor) {
            match auditor.verify(address) {
                // The label was read with no check of the hash, and the file may have been replaced since.
                Ok(verified) if verified.certificate().statement != self.statement => {}
                Ok(verified) => {
                    let (outdated, report) = self.accepted(address, &verified);
                    if report.verdict == Verdict::Proved {
                        return Some(report);
                    }
                    conditional.push((outdated, report));
                }
                Err(refusal) => failures.push(unverified(address, refusal)),
            }
        }
        let burden = |(outdated, report): &(usize, Report)| (*outdated, report.assumptions.len());
        match conditional.into_iter().min_by_key(burden) {
            Some((_, report)) => Some(report),
            None => failures.into_iter().min_by_key(|report| report.verdict),
        }
    }

    /// The report of a valid certificate, after the number of its assumptions that are out of date.
    fn accepted(&self, address: Address, verified: &Verified) -> (usize, Report) {
        let mut report = Report::accepted(address, verified);
        report.cached = true;
        let mut outdated = 0;
        for assumed in verified.assumptions() {
            if self.is_outdated(&assumed.name, assumed.address) {
                outdated += 1;
                report.message += &format!(
                    "\nit assumes {} as that was stated then, which is not as the book states it today",
                    name_line(&assumed.name)
                );
            }
        }
        (outdated, report)
    }

    /// Whether the book gives this name to other statements only.
    fn is_outdated(&self, name: &str, assumed: Address) -> bool {
        let mut today = Vec::new();
        for lemma in self.theorem.preferred.iter().filter(|it| it.name == name) {
            today.push(lemma.statement.as_ref().ok().map(address_of));
        }
        for index in self.book.find(name) {
            let theorem = self.book.elaborate(index, self.budget).ok();
            today.push(theorem.map(|theorem| address_of(&theorem.statement)));
        }
        !today.is_empty() && !today.contains(&Some(assumed))
    }

    /// Why no certificate is of this statement, by the nearest of those that have the theorem's name.
    fn excuse(&self, auditor: &mut Auditor) -> String {
        let mut compared = Vec::new();
        let mut unreadable = None;
        for address in auditor.named(&self.heading.name) {
            match statement_of(&mut auditor.contents.store, address, self.budget) {
                Ok(old) => compared.push((changes(&old, self.theorem), address)),
                Err(fault) => unreadable = Some((address, Refusal::from(fault))),
            }
        }
        if let Some((changes, address)) = compared.iter().min_by_key(|(it, _)| it.distance) {
            let changes = &changes.description;
            return format!(
                "{changes}, so the certificate {address} that had this name no longer matches"
            );
        }
        if let Some((address, refusal)) = unreadable {
            let is_innocent = refusal.is_limit() || refusal.is_read_failure();
            let state = if is_innocent {
                "could not be read"
            } else {
                "is damaged"
            };
            return format!("the certificate {address} of this name {state}: {refusal}");
        }
        if self.is_optional() || auditor.damaged() == 0 {
            return "it has no certificate".into();
        }
        let damaged = counted(auditor.damaged(), "damaged object");
        format!("it has no certificate, unless that is damaged: the store has {damaged}")
    }
}
