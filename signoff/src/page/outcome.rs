//! The one result with which the page opens.

use super::markup::{listed, row_anchor, visible};
use crate::row::{Policy, Row, RowKind};
use crate::second_checker::SecondChecker;
use crate::words::{counted, name_line};
use glassbox_prover::Verdict;
use maud::{Markup, html};
use std::collections::BTreeMap;

/// How many of the lines that fall short are named at the top.
const MOST_NAMED: usize = 20;

pub struct Outcome<'a> {
    rows: &'a [Row],
    /// The numbers of the rows that do not pass.
    failures: Vec<usize>,
    /// What passes, but is short of a plain proof of everything.
    exceptions: Vec<String>,
    restriction: Option<&'a str>,
}

/// The ways in which a row that passes is short of a plain proof, each as a noun and what follows it.
fn exceptions_of(row: &Row) -> Vec<(&'static str, &'static str)> {
    let mut found = Vec::new();
    match (row.kind, row.report.verdict) {
        (RowKind::Theorem, Verdict::Conditional) => {
            found.push(("theorem", "resting on assumptions"))
        }
        (RowKind::Theorem, Verdict::Skipped) => found.push(("theorem", "skipped")),
        (RowKind::Theorem, _) => {}
        (RowKind::SkipProofs, _) => found.push(("event", "under skip-proofs")),
        (RowKind::Axiom, _) => found.push(("axiom", "taken on trust")),
        (RowKind::Event, _) => found.push(("event", "not understood")),
        (RowKind::Book, _) => found.push(("book", "with no theorem")),
    }
    if !row.report.cautions.warnings.is_empty() {
        found.push(match row.is_of_design {
            true => ("assertion", "whose condition never holds"),
            false => ("theorem", "with a number for a test"),
        });
    }
    if row.may_be_vacuous() {
        found.push(("theorem", "not checked for vacuity"));
    }
    found
}

fn exceptions(passed: &[&Row]) -> Vec<String> {
    let mut counts = BTreeMap::<_, usize>::new();
    for exception in passed.iter().flat_map(|row| exceptions_of(row)) {
        *counts.entry(exception).or_default() += 1;
    }
    let phrase = |((noun, rest), count)| format!("{} {rest}", counted(count, noun));
    counts.into_iter().map(phrase).collect()
}

impl<'a> Outcome<'a> {
    pub fn new(
        rows: &'a [Row],
        policy: Policy,
        second: Option<&SecondChecker>,
        restriction: Option<&'a str>,
    ) -> Outcome<'a> {
        let is_disputed = |row: &Row| second.is_some_and(|it| it.objection_to(row).is_some());
        let passes = |row: &Row| policy.passes(&row.report) && !is_disputed(row);
        let passed: Vec<&Row> = rows.iter().filter(|row| passes(row)).collect();
        Outcome {
            rows,
            failures: (0..rows.len()).filter(|&at| !passes(&rows[at])).collect(),
            exceptions: exceptions(&passed),
            restriction,
        }
    }

    pub fn is_clean(&self) -> bool {
        self.failures.is_empty() && self.exceptions.is_empty() && self.restriction.is_none()
    }

    pub fn word(&self) -> &'static str {
        if self.is_clean() {
            "PASSED"
        } else if self.failures.is_empty() {
            "PASSED WITH EXCEPTIONS"
        } else {
            "FAILED"
        }
    }

    pub fn banner(&self) -> Markup {
        let tone = if self.is_clean() {
            "clear"
        } else if self.failures.is_empty() {
            "warning"
        } else {
            "failure"
        };
        let link = |&at: &usize| {
            html! { a href={ "#" (row_anchor(at)) } { (name_line(&self.rows[at].report.name)) } }
        };
        let failures = self.failures.len();
        html! {
            section #result class=(tone) {
                h2 { "Result: " (self.word()) }
                @if self.is_clean() {
                    p { "Every theorem is proved, nothing is assumed, and nothing is left out." }
                }
                @if failures > 0 {
                    p {
                        strong { "Falling short, " (failures) " of " (self.rows.len()) ": " }
                        (listed(self.failures.iter().take(MOST_NAMED).map(link)))
                        @if failures > MOST_NAMED { ", and " (failures - MOST_NAMED) " more" }
                    }
                }
                @if !self.exceptions.is_empty() {
                    p { strong { "Exceptions: " } (self.exceptions.join("; ")) "." }
                }
                @if let Some(flags) = self.restriction {
                    p {
                        strong { "This page leaves theorems out:" }
                        " it was made with " code { (visible(flags)) } "."
                    }
                }
            }
            "\n"
        }
    }
}
