//! The text of `glassbox show`.

use crate::auditor::Auditor;
use crate::circuit::{Outline, PortLine};
use crate::dossier::{Dossier, Entry};
use crate::layout::shown;
use crate::listing::Listing;
use crate::words::{checker_version, counted, name_line};
use glassbox_certs::Address;
use glassbox_checker::print::{notes, package_forms, unlisted_lines};
use glassbox_kernel::{Clique, Value};
use glassbox_prover::Error;
use std::sync::Arc;

const LONGEST_FORM: usize = 16 << 20;
const WIDTH: usize = 100;

fn form(form: &Value) -> String {
    shown(form, LONGEST_FORM)
}

fn indented(text: &str) -> String {
    let mut indented = String::new();
    for line in text.lines() {
        let margin = if line.is_empty() { "" } else { "  " };
        indented += &format!("{margin}{line}\n");
    }
    indented
}

/// Names as a paragraph.
fn paragraph(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for name in names {
        match lines.last_mut() {
            Some(line) if line.len() + name.len() < WIDTH => *line += &format!(" {name}"),
            _ => lines.push(name),
        }
    }
    lines
}

fn section(title: &str, items: &[String]) -> String {
    if items.is_empty() {
        return format!("\n{title}: none\n");
    }
    let body: String = items.iter().map(|item| indented(item)).collect();
    format!("\n{title}:\n{body}")
}

/// A section that is left out if it is empty.
fn rare_section(title: &str, items: &[String]) -> String {
    if items.is_empty() {
        return String::new();
    }
    section(title, items)
}

fn port_table(ports: &[PortLine]) -> String {
    let names = ports.iter().map(|it| it.name.len()).max().unwrap_or(0);
    let widths = ports.iter().map(|it| it.width.len()).max().unwrap_or(0);
    let line = |it: &PortLine| {
        format!(
            "\n  {:8}  {:names$}  {:>widths$}  {}",
            it.role, it.name, it.width, it.place
        )
    };
    ports.iter().map(line).collect()
}

struct Summary<'a> {
    auditor: &'a Auditor<'a>,
    listing: Listing<'a>,
    shows_gates: bool,
}

impl Summary<'_> {
    fn lemma(&self, entry: &Entry) -> String {
        let mut title = name_line(&entry.name);
        if entry.proof.is_some() {
            title += &format!("  {}  {}", entry.status(), entry.address);
        }
        let formula = form(&self.listing.formula(&entry.statement));
        format!("{title}\n{}", indented(&formula))
    }

    fn definition(&self, clique: &Arc<Clique>) -> String {
        let event = || form(&self.listing.event(clique, false));
        let (Some(outline), Some(function)) = (Outline::of(clique), clique.function(0)) else {
            return event();
        };
        let address = self.auditor.contents.store.address_of(clique);
        let labels = address.and_then(|address| self.auditor.port_labels(address));
        let signature = outline.signature(&self.listing.name(&function));
        let gates = counted(outline.gates, "gate");
        let ports = port_table(&outline.ports(labels.as_ref()));
        if self.shows_gates {
            format!("{signature} is a circuit of {gates}{ports}\n{}", event())
        } else {
            format!("{signature} is a circuit of {gates}, which --gates prints{ports}")
        }
    }

    fn definitions(&self, subject: &Entry) -> String {
        let mut events: Vec<String> = package_forms(&subject.statement)
            .map(|it| form(&it))
            .collect();
        events.extend(self.listing.cliques.iter().map(|it| self.definition(it)));
        if events.is_empty() {
            return section("Definitions", &[]);
        }
        section("Definitions", &[events.join("\n\n")])
    }

    fn renamed(&self) -> String {
        let mut lines = Vec::new();
        for (function, name) in &self.listing.renamed {
            let old = Value::Symbol(function.definition().name.clone());
            lines.push(format!("{} is a lemma's {}", form(name), form(&old)));
        }
        lines.sort();
        rare_section("Renamed here, because two functions share a name", &lines)
    }

    fn built_in(&self) -> String {
        let names = self.listing.built_in.iter().cloned();
        let lines = paragraph(names.map(|name| form(&Value::Symbol(name))));
        section("ACL2's own functions, beside the primitives", &lines)
    }
}

/// Verifies a certificate, and says what it proves. The assumptions come first.
pub fn summary(
    auditor: &mut Auditor,
    address: Address,
    shows_gates: bool,
) -> Result<String, Error> {
    let verified = auditor.verify(address).map_err(Error::new)?;
    let dossier = Dossier::read(&mut auditor.contents.store, &[address], &auditor.limits)?;
    let subject = dossier.subject();
    let summary = Summary {
        auditor,
        listing: Listing::new(dossier.entries.iter().rev().map(|entry| &entry.statement)),
        shows_gates,
    };
    let mut text = format!("{} {}\n", subject.status(), name_line(&subject.name));
    text += &format!("certificate {address}\nverified by {}\n", checker_version());

    let assumptions: Vec<String> = dossier.assumptions().map(|it| summary.lemma(it)).collect();
    if assumptions.is_empty() {
        text += &section("Assumptions", &[]);
    } else {
        text += &section("Assumptions, which are NOT PROVED", &assumptions);
    }
    text += &section(
        "Statement",
        &[form(&summary.listing.formula(&subject.statement))],
    );
    text += &rare_section("Notes", &notes(&verified));
    text += &summary.definitions(subject);
    text += &summary.renamed();
    let unlisted = unlisted_lines(&verified);
    text += &rare_section(
        "Packages whose imports the certificate does not list",
        &unlisted,
    );
    text += &summary.built_in();
    let shapes = subject.shape_lines();
    text += &section(
        "Shapes, which the checker showed to cover the hypothesis",
        &shapes,
    );
    if let Some(proof) = &subject.proof {
        text += &section("Cases", &proof.cases);
        text += &section("Evidence", std::slice::from_ref(&proof.evidence));
        text += &section(
            "Laws",
            &paragraph(proof.laws.iter().map(|&name| name.into())),
        );
    }
    let is_lemma = |entry: &&Entry| entry.proof.is_some() && entry.address != address;
    let lemmas = dossier.entries.iter().filter(is_lemma);
    text += &section(
        "Lemmas",
        &lemmas.map(|it| summary.lemma(it)).collect::<Vec<_>>(),
    );
    Ok(text)
}
