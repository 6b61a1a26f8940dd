//! `glassbox store verify`.

use super::output::{Status, say};
use super::printer::Automation;
use super::stored::{Stored, by_name};
use glassbox_certs::{Address, Unreadable};
use glassbox_kernel::Budget;
use glassbox_prover::store::{Condition, Contents};
use glassbox_prover::{Error, Report, Verdict};
use glassbox_signoff::junit::{Case, Outcome};
use glassbox_signoff::{Auditor, counted};

#[derive(clap::Args)]
#[group(id = "verify")]
pub(super) struct Arguments {
    #[command(flatten)]
    stored: Stored,
    #[command(flatten)]
    automation: Automation,
}

/// What was found of an object or a certificate.
#[derive(Clone, Copy, PartialEq)]
enum Finding {
    Valid(Verdict),
    Refused,
    Damaged,
    /// It is whole, and a later release may read it.
    Unknown,
    /// A limit was reached, or the system would not give its bytes. That says nothing against it.
    Unchecked,
}

impl Finding {
    fn word(self) -> String {
        match self {
            Finding::Valid(verdict) => verdict.to_string(),
            Finding::Refused => "refused".into(),
            Finding::Damaged => "damaged".into(),
            Finding::Unknown => "unknown".into(),
            Finding::Unchecked => "unchecked".into(),
        }
    }

    fn outcome(self) -> Outcome {
        match self {
            Finding::Valid(_) => Outcome::Passed,
            Finding::Unknown => Outcome::Skipped,
            _ => Outcome::Failed,
        }
    }
}

/// What is amiss with an object, if anything is.
fn examine(contents: &Contents, address: Address, limits: &Budget) -> Option<(Finding, String)> {
    Some(match contents.condition(address, limits) {
        Ok(Condition::Sound(_)) => return None,
        Ok(Condition::Unknown) if contents.store.bytes(address, limits).is_ok() => {
            let why = "it is whole, but not in a format that this release reads";
            (Finding::Unknown, why.into())
        }
        Ok(Condition::Unknown) => {
            let why = "its bytes have another address, and are in no known format";
            (Finding::Damaged, why.into())
        }
        Ok(Condition::Damaged(Unreadable::Damaged)) => {
            (Finding::Damaged, "its bytes have another address".into())
        }
        Ok(Condition::Damaged(fault)) => (Finding::Damaged, fault.to_string()),
        Err(error) => (Finding::Unchecked, error.to_string()),
    })
}

fn check(auditor: &mut Auditor, address: Address) -> (Finding, String) {
    match auditor.verify(address) {
        Ok(verified) => {
            let verdict = Report::accepted(address, &verified).verdict;
            (Finding::Valid(verdict), String::new())
        }
        Err(refusal) if refusal.is_limit() || refusal.is_read_failure() => {
            (Finding::Unchecked, refusal.to_string())
        }
        Err(refusal) => (Finding::Refused, refusal.to_string()),
    }
}

struct Findings<'a> {
    arguments: &'a Arguments,
    all: Vec<(Finding, Case)>,
}

impl Findings<'_> {
    /// `line` is what is printed after the finding's word.
    fn add(&mut self, finding: Finding, subject: &str, why: &str, line: &str) -> Result<(), Error> {
        let word = finding.word();
        if !self.arguments.automation.quiet || finding.outcome() == Outcome::Failed {
            say(&format!("{word:<13} {}", line.trim_end()))?;
        }
        let store = self.arguments.stored.store.display().to_string();
        let case = Case::new(&store, subject, finding.outcome(), &word, why);
        self.all.push((finding, case));
        Ok(())
    }

    fn count(&self, wanted: Finding) -> usize {
        self.all.iter().filter(|(it, _)| *it == wanted).count()
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    arguments.automation.check()?;
    let referee = arguments.stored.referee();
    let limits = arguments.stored.reading.untimed();
    let mut auditor = arguments.stored.auditor(&referee)?;
    let mut findings = Findings {
        arguments,
        all: Vec::new(),
    };
    for &address in auditor.contents.objects.keys() {
        if let Some((finding, why)) = examine(&auditor.contents, address, &limits) {
            findings.add(
                finding,
                &address.to_string(),
                &why,
                &format!("{address}  {why}"),
            )?;
        }
    }
    let certificates = by_name(&auditor.contents);
    for (name, address) in &certificates {
        let (finding, why) = check(&mut auditor, *address);
        let line = format!("{address}  {name}\n  {why}");
        findings.add(finding, &format!("{name} {address}"), &why, &line)?;
    }

    let mut summary = format!(
        "{}, {} refused; {}, {} damaged, {} unknown",
        counted(certificates.len(), "certificate"),
        findings.count(Finding::Refused),
        counted(auditor.contents.objects.len(), "object"),
        findings.count(Finding::Damaged),
        findings.count(Finding::Unknown),
    );
    if let unchecked @ 1.. = findings.count(Finding::Unchecked) {
        summary += &format!("; {unchecked} could not be checked");
    }
    let passes = findings
        .all
        .iter()
        .all(|(it, _)| it.outcome() != Outcome::Failed);
    if !(passes && arguments.automation.quiet) {
        say(&summary)?;
    }
    arguments
        .automation
        .write_junit(findings.all.into_iter().map(|(_, case)| case))?;
    Ok(Status::of(passes))
}
