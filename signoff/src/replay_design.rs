//! Finds a valid certificate for a property of a design as it reads today, or says why there is none.

use crate::auditor::Auditor;
use crate::replay::unverified;
use glassbox_certs::Address;
use glassbox_kernel::Budget;
use glassbox_prover::design::{Design, label};
use glassbox_prover::store::{Bundle, Folder};
use glassbox_prover::{Report, Verdict};
use std::path::Path;
use std::time::Instant;

/// The verdict on the property at this position of the design. `Err` is the path of a store that does not exist.
pub fn replay_property(
    auditor: Result<&mut Auditor, &Path>,
    design: &Design,
    index: usize,
    budget: &Budget,
) -> Report {
    let start = Instant::now();
    let property = &design.model.properties[index];
    let mut report = match (design.statement(index), auditor) {
        (Err(cause), _) => Report::new(Verdict::Error, cause),
        (Ok(_), Err(path)) => {
            let excuse = format!(
                "it has no certificate: the store {} does not exist",
                path.display()
            );
            Report::new(Verdict::Error, excuse)
        }
        (Ok(statement), Ok(auditor)) => {
            let statement = Bundle::default().add_statement(&statement);
            backing(auditor, &property.name, statement)
        }
    };
    if report.verdict == Verdict::Proved {
        report = design.vacuity(index, budget).unwrap_or(report);
    }
    report.seconds = start.elapsed().as_secs_f64();
    // A cover that is reached has a trace, and no certificate.
    if report.verdict == Verdict::Error && property.goal.as_ref().is_ok_and(|goal| goal.is_cover) {
        report.verdict = Verdict::Skipped;
        report.message =
            "a cover has no certificate unless it is unreachable: `prove` finds its trace".into();
    }
    label(property, report)
}

fn backing(auditor: &mut Auditor, name: &str, statement: Address) -> Report {
    let namesakes = auditor.named(name);
    let mut hinted: Vec<Address> = auditor.manifest.chosen(name).collect();
    hinted.extend(Folder(&auditor.contents.path).look_up(statement));
    let mut candidates = auditor.stating(statement);
    candidates.sort_by_key(|it| (!namesakes.contains(it), !hinted.contains(it)));

    let mut failure = None;
    for address in candidates {
        match auditor.verify(address) {
            // The label was read with no check of the hash. And no design has a lemma to assume.
            Ok(verified)
                if verified.certificate().statement != statement
                    || !verified.assumptions().is_empty() => {}
            Ok(verified) => {
                let mut report = Report::accepted(address, &verified);
                report.cached = true;
                return report;
            }
            Err(refusal) => failure = failure.or(Some(unverified(address, refusal))),
        }
    }
    let excuse = match namesakes.first() {
        Some(old) => format!(
            "the logic that it depends on has changed, so the certificate {old} that had this name no longer matches"
        ),
        None => "it has no certificate".into(),
    };
    failure.unwrap_or_else(|| Report::new(Verdict::Error, excuse))
}
