//! The lines of JSON that commands print, and read back. Fields are only ever added. The manual explains each
//! one, and `tests/manual.rs` holds it to that.

use crate::row::{Row, RowKind};
use glassbox_certs::Address;
use glassbox_prover::store::Label;
use serde::{Deserialize, Serialize, Serializer};

/// A line of `prove`, `replay` or `report`.
#[derive(Serialize)]
pub struct VerdictLine<'a> {
    name: &'a str,
    verdict: String,
    seconds: f64,
    certificate: Option<String>,
    cached: bool,
    assumptions: &'a [String],
    counterexamples: Vec<Assignment<'a>>,
    message: String,
    kind: RowKind,
    file: &'a str,
    line: u32,
    warnings: &'a [String],
    vacuity_unchecked: bool,
}

/// An object from each variable to its value, in the order of the variables.
struct Assignment<'a>(&'a [(String, String)]);

impl Serialize for Assignment<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(variable, value)| (variable, value)))
    }
}

impl VerdictLine<'_> {
    pub fn of(row: &Row) -> VerdictLine<'_> {
        let report = &row.report;
        let counterexamples = report.counterexamples.iter();
        VerdictLine {
            name: &report.name,
            verdict: report.verdict.to_string(),
            seconds: (report.seconds * 1e6).round() / 1e6,
            certificate: report.certificate.map(|address| address.to_string()),
            cached: report.cached,
            assumptions: &report.assumptions,
            counterexamples: counterexamples.map(|it| Assignment(&it.values)).collect(),
            message: row.message(),
            kind: row.kind,
            file: &row.position.file,
            line: row.position.line,
            warnings: &report.cautions.warnings,
            vacuity_unchecked: row.may_be_vacuous(),
        }
    }
}

/// What `--timings` reads of a [`VerdictLine`].
#[derive(Deserialize)]
pub struct TimedLine {
    pub name: String,
    pub seconds: f64,
    /// Release 0.1 did not print it.
    pub file: Option<String>,
}

/// A line of `store list`.
#[derive(Serialize)]
pub struct CertificateLine<'a> {
    name: &'a str,
    certificate: String,
    statement: String,
}

impl CertificateLine<'_> {
    pub fn of(certificate: Address, label: &Label) -> CertificateLine<'_> {
        CertificateLine {
            name: &label.name,
            certificate: certificate.to_string(),
            statement: label.statement.to_string(),
        }
    }
}

pub fn text(line: &impl Serialize) -> String {
    serde_json::to_string(line).expect("each key is a string")
}
