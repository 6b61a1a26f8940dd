//! Writes a certificate as files that other tools read.

use crate::auditor::Auditor;
use crate::dossier::{Dossier, Entry};
use crate::standalone::standalone;
use crate::words::name_line;
use glassbox_backends::sat::{write_dimacs, write_text_lrat};
use glassbox_backends::{describe, resolution_obligations};
use glassbox_certs::Address;
use glassbox_frontend::{Book, Diagnostic, LoadOptions};
use glassbox_kernel::{Budget, Set};
use glassbox_prover::Error;
use glassbox_prover::is_all_resolution;
use glassbox_prover::store::{Bundle, write_whole};
use std::path::Path;

const BOOK: &str = "statement.lisp";
const LONGEST_STEM: usize = 100;

/// A name that is safe in any folder and on any command line, and that no earlier file has.
fn stem(name: &str, taken: &mut Set<String>) -> String {
    let safe = |it: char| {
        if it.is_ascii_alphanumeric() || it == '-' {
            it.to_ascii_lowercase()
        } else {
            '_'
        }
    };
    let name: String = name
        .trim_start_matches('-')
        .chars()
        .take(LONGEST_STEM)
        .map(safe)
        .collect();
    let name = if name.is_empty() {
        "theorem".into()
    } else {
        name
    };
    let candidates = [name.clone()]
        .into_iter()
        .chain((2..).map(|number| format!("{name}-{number}")));
    candidates
        .into_iter()
        .find(|candidate| taken.insert(candidate.clone()))
        .unwrap_or_default()
}

/// The address of the last statement of a book.
fn read_back(text: &[u8], budget: &Budget) -> Result<Address, Diagnostic> {
    let mut book = Book::from_source(BOOK, text, &LoadOptions::default(), budget)?;
    let theorem = book.elaborate(book.theorems().len().saturating_sub(1), budget)?;
    Ok(Bundle::default().add_statement(&theorem.statement))
}

fn write_book(dossier: &Dossier, folder: &Path, budget: &Budget) -> Result<Vec<String>, Error> {
    let (book, subject, path) = (standalone(dossier)?, dossier.subject(), folder.join(BOOK));
    write_whole(&path, |file| file.write_all(&book.text))?;
    let fidelity = match read_back(&book.text, budget) {
        Ok(address) if subject.proof.as_ref().is_some_and(|proof| proof.statement == address) => {
            "it reads back as the very statement of the certificate".into()
        }
        Ok(_) => "note: it reads back with another address, so `replay` will not match it to this certificate".into(),
        Err(fault) => format!("warning: glassbox cannot read it back: {}", fault.message),
    };
    let mut lines = vec![format!("wrote {}", path.display()), format!("  {fidelity}")];
    if !subject.assumes.is_empty() {
        lines.push(format!(
            "  it assumes {}, which nothing proves",
            dossier.names(&subject.assumes)
        ));
    }
    if !book.recursive.is_empty() {
        lines.push(format!(
            "  ACL2 has to prove that these terminate, and may need help: {}",
            book.recursive.join(", ")
        ));
    }
    Ok(lines)
}

fn write_proofs(
    auditor: &mut Auditor,
    entry: &Entry,
    folder: &Path,
    taken: &mut Set<String>,
) -> Result<Vec<String>, Error> {
    let budget = auditor.budget();
    let (goal, evidence) = auditor
        .checker
        .obligation(entry.address, &budget)
        .map_err(Error::new)?;
    let mut lines = Vec::new();
    for (graph, literals, proof) in resolution_obligations(&goal, &evidence) {
        let stem = stem(&entry.name, taken);
        let [formula, refutation] =
            ["cnf", "lrat"].map(|extension| folder.join(format!("{stem}.{extension}")));
        write_whole(&formula, |file| write_dimacs(&graph, &literals, file))?;
        write_whole(&refutation, |file| {
            write_text_lrat(&graph, &literals, &proof, file)
        })?;
        lines.push(format!(
            "wrote {} and {}",
            formula.display(),
            refutation.display()
        ));
    }
    if !is_all_resolution(&evidence) {
        let (name, part) = (
            name_line(&entry.name),
            if lines.is_empty() {
                "the"
            } else {
                "part of the"
            },
        );
        lines.push(format!(
            "not exported: {part} evidence of {name}, which is {}",
            describe(&evidence)
        ));
        lines.push("  to get it all as LRAT, prove it with `--evidence resolution`, and export the new address".into());
    }
    Ok(lines)
}

/// Exports a certificate that the checker has accepted, and gives the lines that say what was done.
pub fn export(
    auditor: &mut Auditor,
    address: Address,
    folder: &Path,
) -> Result<Vec<String>, Error> {
    let dossier = Dossier::read(&mut auditor.contents.store, &[address], &auditor.limits)?;
    std::fs::create_dir_all(folder).map_err(|error| {
        Error::new(format_args!(
            "cannot make the folder {}: {error}",
            folder.display()
        ))
    })?;
    let (mut lines, mut taken) = (
        write_book(&dossier, folder, &auditor.budget())?,
        Set::default(),
    );
    for entry in dossier
        .entries
        .iter()
        .rev()
        .filter(|entry| entry.proof.is_some())
    {
        lines.extend(write_proofs(auditor, entry, folder, &mut taken)?);
    }
    Ok(lines)
}
