//! `glassbox acl2-clause`, which the bridge's clause processor runs. ACL2 believes its answer.
//!
//! The prover's word counts for nothing here. The answer is `:PROVED` only if the checker accepts a certificate whose
//! statement is the clause, and each of whose assumptions ACL2 has proved.

use super::setup::lisp_string;
use crate::cli::output::{self, Status};
use crate::cli::proving;
use clap::Parser;
use glassbox_certs::{Address, Store};
use glassbox_checker::{Checker, evidence::Referee};
use glassbox_frontend::acl2::Answer;
use glassbox_kernel::{Budget, Statement, on_deep_stack};
use glassbox_prover::store::Bundle;
use glassbox_prover::{Book, Error, Progress, Prover, Report, Verdict};
use glassbox_signoff::Row;
use std::path::Path;

/// The flags of `set-glassbox-flags` are those of `prove`.
#[derive(Parser)]
struct Flags {
    #[command(flatten)]
    prove: proving::Arguments,
}

/// The question is in the file that `$GLASSBOX_CLAUSE` names, and the answer takes its place: a verdict and a text.
pub(in crate::cli) fn run() -> Result<Status, Error> {
    let Some(file) = std::env::var_os("GLASSBOX_CLAUSE") else {
        return Err(Error::new("this command is for the bridge's books to run"));
    };
    let file = std::path::absolute(file).map_err(Error::new)?;
    let outcome = on_deep_stack(|| decide(&file)).map_err(Error::new)?;
    let (verdict, text) = outcome.unwrap_or_else(|error| (Verdict::Error, error.to_string()));

    let mut answer = format!(":{verdict}\n").into_bytes();
    let text = output::harmless(&format!("glassbox: {text}"));
    answer.extend(lisp_string(text.as_bytes()));
    answer.push(b'\n');
    std::fs::write(&file, answer).map_err(Error::new)?;
    Ok(Status::Passed)
}

fn decide(file: &Path) -> Result<(Verdict, String), Error> {
    let bytes = std::fs::read(file).map_err(Error::new)?;
    let question = Answer::decode(&bytes).map_err(Error::new)?;
    std::env::set_current_dir(question.folder().map_err(Error::new)?).map_err(Error::new)?;
    let mut words = vec!["set-glassbox-flags".to_owned(), "clause".to_owned()];
    words.extend(question.flags().map_err(Error::new)?);
    let flags = Flags::try_parse_from(words).map_err(Error::new)?;
    let prover = flags.prove.prover();

    let budget = prover.interrupt.part(Some(prover.timeout), None);
    let events = glassbox_frontend::Book::from_acl2(&question, Path::new("clause"), &budget);
    let book = Book::new(events.map_err(Error::new)?);
    let mut report = prove_only_theorem(&prover, &book)?;
    let (Verdict::Proved | Verdict::Conditional) = report.verdict else {
        return Ok((report.verdict, for_people(&book, report)));
    };

    let certificate = report.certificate;
    let certificate = certificate.ok_or_else(|| Error::new("there is no certificate"))?;
    let used = check(certificate, &prover.store, &book, &question)?;
    report.verdict = Verdict::Proved;
    report.message = match &used[..] {
        [] => String::new(),
        _ => format!("it rests on what ACL2 has proved: {}", used.join(", ")),
    };
    Ok((Verdict::Proved, for_people(&book, report)))
}

fn for_people(book: &Book, report: Report) -> String {
    let mut text = format!(
        "{} {}  {:.3} s",
        report.verdict, report.name, report.seconds
    );
    if let Some(certificate) = report.certificate {
        text += &format!("  {certificate}");
    }
    let row = Row::theorem(Path::new(""), &book.headings[0], report);
    let notes = row.report.notes.join("\n");
    for line in row.explanation().lines().chain(notes.lines()) {
        text += &format!("\n  {line}");
    }
    text
}

fn prove_only_theorem(prover: &Prover, book: &Book) -> Result<Report, Error> {
    if book.headings.len() != 1 {
        return Err(Error::new("ACL2 must ask for one theorem"));
    }
    let mut reports = Vec::new();
    glassbox_prover::prove(prover, book, &[0], &mut |progress| {
        if let Progress::Done(_, report) = progress {
            reports.push(report.clone());
        }
    });
    reports
        .pop()
        .ok_or_else(|| Error::new("there is no verdict"))
}

fn address_of(statement: &Statement) -> Address {
    Bundle::default().add_statement(statement)
}

/// Holds a stored certificate to the clause, and gives the names of its assumptions.
fn check(
    certificate: Address,
    store: &Path,
    book: &Book,
    question: &Answer,
) -> Result<Vec<String>, Error> {
    let budget = Budget::default();
    let store = Store::open(store, &budget).map_err(Error::new)?;
    let referee = Referee::new(glassbox_prover::cores());
    let verified = Checker::new(store, &referee).verify(certificate, &budget);
    let verified = verified.map_err(Error::new)?;

    let clause = book.elaborate(0, &budget).map_err(Error::new)?;
    if address_of(verified.statement()) != address_of(&clause.statement) {
        return Err(Error::new("the certificate is of another statement"));
    }
    if verified.assumptions().is_empty() {
        return Ok(Vec::new());
    }

    // An assumption also says that its calls return, which a theorem of ACL2's does not.
    if !question.all_terminate() {
        return Err(Error::new(
            "the certificate rests on lemmas, and reaches a subversive function or APPLY$, which may not terminate",
        ));
    }

    let lemmas = book.events().unattempted_statements(&budget);
    let theorems: Vec<Address> = lemmas.iter().map(address_of).collect();
    let mut names = Vec::new();
    for assumption in verified.assumptions() {
        let is_termination = assumption.statement.terminating_function().is_some();
        if !is_termination && !theorems.contains(&assumption.address) {
            let name = &assumption.name;
            return Err(Error::new(format_args!(
                "the certificate assumes {name}, which is not among ACL2's theorems"
            )));
        }
        names.push(assumption.name.clone());
    }
    Ok(names)
}
