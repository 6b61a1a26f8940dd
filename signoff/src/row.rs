//! A line of a sign-off: a theorem, or something that a sign-off would otherwise leave out.

use glassbox_circuits::model::Property;
use glassbox_frontend::{Heading, Omission, OmissionKind, Position};
use glassbox_kernel::{Halt, Statement};
use glassbox_prover::{Cautions, Report, Verdict, design};
use serde::Serialize;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum RowKind {
    Theorem,
    /// What a book takes on trust under `skip-proofs`.
    SkipProofs,
    Axiom,
    /// An event that was not understood. It may be a mistyped theorem.
    Event,
    /// A book that has no theorem, or that an interrupt kept from being read.
    Book,
}

#[derive(Clone)]
pub struct Row {
    pub kind: RowKind,
    /// As the command named it.
    pub book: String,
    pub position: Position,
    /// Its verdict is `skipped`, unless the row is a theorem's or a design's.
    pub report: Report,
    /// As the front end has it, where a page is to show a theorem that has no certificate.
    pub statement: Option<Statement>,
    /// Whether it is a design's, and not a book's.
    pub is_of_design: bool,
}

impl Row {
    pub fn theorem(book: &Path, heading: &Heading, report: Report) -> Row {
        Row {
            kind: RowKind::Theorem,
            book: book.display().to_string(),
            position: heading.position.clone(),
            report,
            statement: None,
            is_of_design: false,
        }
    }

    pub fn property(file: &Path, property: &Property, report: Report) -> Row {
        Row {
            kind: RowKind::Theorem,
            book: file.display().to_string(),
            position: design::position(property),
            report,
            statement: None,
            is_of_design: true,
        }
    }

    /// It fails, since its assertions may have been left out by mistake.
    pub fn empty_design(file: &Path) -> Row {
        let mut row = Row::whole_book(
            file,
            "the design has no property: no assertion, cover, bad state or output",
        );
        row.report.verdict = Verdict::Error;
        row.is_of_design = true;
        row
    }

    pub fn omission(book: &Path, omission: &Omission) -> Row {
        let kind = match omission.kind {
            OmissionKind::SkippedProof => RowKind::SkipProofs,
            OmissionKind::Axiom => RowKind::Axiom,
            _ => RowKind::Event,
        };
        Row {
            kind,
            book: book.display().to_string(),
            position: omission.position.clone(),
            report: Report {
                name: omission.name.clone(),
                ..Report::new(Verdict::Skipped, &omission.message)
            },
            statement: None,
            is_of_design: false,
        }
    }

    pub fn empty_book(book: &Path) -> Row {
        Row::whole_book(book, "the book has no theorem")
    }

    pub fn unread_book(book: &Path) -> Row {
        let mut row = Row::whole_book(book, "the work was interrupted before this book was read");
        row.report.halt = Some(Halt::Cancelled);
        row
    }

    fn whole_book(book: &Path, message: &str) -> Row {
        let book = book.display().to_string();
        Row {
            kind: RowKind::Book,
            position: Position {
                file: book.as_str().into(),
                line: 1,
                column: 1,
            },
            report: Report {
                name: book.clone(),
                ..Report::new(Verdict::Skipped, message)
            },
            book,
            statement: None,
            is_of_design: false,
        }
    }

    /// Whether it has a certificate, though nothing showed that any values meet its hypothesis.
    pub fn may_be_vacuous(&self) -> bool {
        self.report.cautions.vacuity_unchecked && self.report.certificate.is_some()
    }

    /// The report's message, and the mark of a theorem that may be vacuous.
    pub fn message(&self) -> String {
        let mut lines: Vec<&str> = self.report.message.lines().collect();
        if self.may_be_vacuous() {
            lines.push(Cautions::VACUITY_UNCHECKED);
        }
        lines.join("\n")
    }

    /// The counterexamples, or else the message.
    pub fn explanation(&self) -> String {
        if self.report.counterexamples.is_empty() || self.is_of_design {
            return self.message();
        }
        let mut lines = Vec::new();
        for (number, counterexample) in (1..).zip(&self.report.counterexamples) {
            lines.push(format!("counterexample {number}:"));
            lines.extend(
                counterexample
                    .explanation
                    .lines()
                    .map(|it| format!("  {it}")),
            );
        }
        lines.join("\n")
    }
}

/// Which verdicts pass.
#[derive(Clone, Copy, Debug)]
pub struct Policy {
    pub allow_assumptions: bool,
    pub strict: bool,
}

impl Policy {
    pub fn passes(self, report: &Report) -> bool {
        match report.verdict {
            Verdict::Proved | Verdict::Reached => true,
            Verdict::Conditional => self.allow_assumptions,
            Verdict::Skipped => !self.strict && report.halt != Some(Halt::Cancelled),
            _ => false,
        }
    }
}
