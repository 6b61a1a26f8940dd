//! The text of `glassbox show`.

use crate::dossier::{Dossier, Entry};
use crate::layout::shown;
use crate::listing::Listing;
use crate::words::{checker_version, name_line};
use glassbox_checker::Verified;
use glassbox_checker::print::{package_forms, unlisted_lines};
use glassbox_kernel::Value;

const LONGEST_FORM: usize = 16 << 20;

fn indented(text: &str) -> String {
    text.lines()
        .map(|line| {
            if line.is_empty() {
                "\n".into()
            } else {
                format!("  {line}\n")
            }
        })
        .collect()
}

/// Names as a paragraph.
fn paragraph(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for name in names {
        match lines.last_mut() {
            Some(line) if line.len() + name.len() < 100 => *line += &format!(" {name}"),
            _ => lines.push(name),
        }
    }
    lines
}

/// What a dossier of one certificate holds. The assumptions come first.
pub fn summary(dossier: &Dossier, verified: &Verified) -> String {
    let (subject, others) = (
        dossier.subject(),
        &dossier.entries[..dossier.entries.len() - 1],
    );
    let listing = Listing::new(dossier.entries.iter().rev().map(|entry| &entry.statement));
    let form = |form: &Value| shown(form, LONGEST_FORM);
    let lemma = |entry: &Entry| {
        let certificate = entry
            .proof
            .as_ref()
            .map(|_| format!("  {}  {}", entry.status(), entry.address));
        let formula = indented(&form(&listing.formula(&entry.statement)));
        format!(
            "{}{}\n{formula}",
            name_line(&entry.name),
            certificate.unwrap_or_default()
        )
    };
    let mut text = format!("{} {}\n", subject.status(), name_line(&subject.name));
    text += &format!(
        "certificate {}\nverified by {}\n",
        subject.address,
        checker_version()
    );
    let mut section = |title: &str, items: Vec<String>| {
        text += &format!(
            "\n{title}:{}\n",
            if items.is_empty() { " none" } else { "" }
        );
        text.extend(items.iter().map(|item| indented(item)));
    };
    let assumptions: Vec<String> = dossier.assumptions().map(lemma).collect();
    section(
        if assumptions.is_empty() {
            "Assumptions"
        } else {
            "Assumptions, which are NOT PROVED"
        },
        assumptions,
    );
    section(
        "Statement",
        vec![form(&listing.formula(&subject.statement))],
    );

    let mut definitions: Vec<String> = package_forms(&subject.statement)
        .map(|package| form(&package))
        .collect();
    definitions.extend(
        listing
            .cliques
            .iter()
            .map(|clique| form(&listing.event(clique, false))),
    );
    section(
        "Definitions",
        Vec::from_iter((!definitions.is_empty()).then(|| definitions.join("\n\n"))),
    );
    if !listing.renamed.is_empty() {
        let lines = listing
            .renamed
            .iter()
            .map(|(it, name)| (form(name), Value::Symbol(it.definition().name.clone())));
        let mut lines: Vec<String> = lines
            .map(|(new, old)| format!("{new} is a lemma's {}", form(&old)))
            .collect();
        lines.sort();
        section("Renamed here, because two functions share a name", lines);
    }
    if verified.unlisted().next().is_some() {
        section(
            "Packages whose imports the certificate does not list",
            unlisted_lines(verified),
        );
    }
    let built_in = listing
        .built_in
        .iter()
        .map(|name| form(&Value::Symbol(name.clone())));
    section(
        "ACL2's own functions, beside the primitives",
        paragraph(built_in),
    );
    section(
        "Shapes, which the checker showed to cover the hypothesis",
        subject.shape_lines(),
    );
    if let Some(proof) = &subject.proof {
        section("Cases", proof.cases.clone());
        section("Evidence", vec![proof.evidence.clone()]);
        section(
            "Laws",
            paragraph(proof.laws.iter().map(|&name| name.into())),
        );
    }
    section(
        "Lemmas",
        others
            .iter()
            .filter(|entry| entry.proof.is_some())
            .map(lemma)
            .collect(),
    );
    text
}
