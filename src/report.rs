//! What became of a theorem.

use crate::{Error, Verdict};
use std::fmt;

/// The address of a certificate: the BLAKE3 hash of its bytes. It prints and parses as 64 hexadecimal digits.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Address(pub(crate) glassbox_certs::Address);

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl std::str::FromStr for Address {
    type Err = Error;
    fn from_str(text: &str) -> Result<Address, Error> {
        text.parse().map(Address).map_err(Error::new)
    }
}

/// Values of the variables, which concrete evaluation has confirmed.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// Each variable's name and value, as ACL2 prints them.
    pub values: Vec<(String, String)>,
    /// For people: lines with the values in decimal and hex, both sides of the `equal` that fails, and the ports of
    /// each circuit that is called.
    pub explanation: String,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The theorem's name, without its package.
    pub name: String,
    pub verdict: Verdict,
    pub seconds: f64,
    /// Present just if the verdict is proved, conditional or unreachable.
    pub certificate: Option<Address>,
    /// Whether the certificate was in the store already. It has been checked all the same.
    pub cached: bool,
    /// The names of the lemmas that the certificate assumes.
    pub assumptions: Vec<String>,
    /// For a refuted theorem, values that falsify it. For an uncovered one, none: its message has the value left out.
    pub counterexamples: Vec<Counterexample>,
    /// For people: why the verdict is what it is. It may be empty, or have several lines.
    pub message: String,
    /// For people: warnings, and the profile if one was asked for.
    pub notes: Vec<String>,
}

impl Counterexample {
    fn new(found: &glassbox_prover::Counterexample) -> Counterexample {
        Counterexample {
            values: found.values.clone(),
            explanation: found.explanation.clone(),
        }
    }
}

impl Report {
    /// What the library promises of the prover's own report.
    pub(crate) fn new(report: &glassbox_prover::Report) -> Report {
        let mut notes = Vec::new();
        for warning in &report.cautions.warnings {
            notes.push(format!("warning: {warning}"));
        }
        if report.cautions.vacuity_unchecked && report.certificate.is_some() {
            notes.push(glassbox_prover::Cautions::VACUITY_UNCHECKED.into());
        }
        notes.extend_from_slice(&report.notes);
        Report {
            name: report.name.clone(),
            verdict: report.verdict,
            seconds: report.seconds,
            certificate: report.certificate.map(Address),
            cached: report.cached,
            assumptions: report.assumptions.clone(),
            counterexamples: report
                .counterexamples
                .iter()
                .map(Counterexample::new)
                .collect(),
            message: report.message.clone(),
            notes,
        }
    }
}
