//! The card of each theorem and assumption, and the definitions that they reach.

use super::markup::{
    anchor, badge, facts, form_text, lines, lisp, listed, preformatted, row_anchor, visible,
};
use crate::circuit::Outline;
use crate::dossier::{Dossier, Entry};
use crate::listing::Listing;
use crate::manifest::Manifest;
use crate::row::Row;
use crate::words::{counted, name_line};
use glassbox_certs::Address;
use glassbox_checker::is_borrowed;
use glassbox_checker::print::package_forms;
use glassbox_kernel::{Clique, Set, Statement, Value};
use glassbox_prover::Cautions;
use glassbox_prover::store::Bundle;
use maud::{Markup, html};
use std::sync::Arc;

/// A statement as a card shows it.
struct Stated {
    formula: Markup,
    /// Links to the definitions that it reaches.
    functions: Markup,
}

pub struct Cards<'a> {
    dossier: &'a Dossier,
    manifest: &'a Manifest,
    /// Gives each definition its address, so that it is printed once.
    bundle: Bundle,
    /// The anchors that have been placed.
    placed: Set<Address>,
    /// Those that the cards so far reach.
    pub definitions: Vec<Markup>,
}

fn card(id: Option<String>, status: &str, name: &str, body: Markup) -> Markup {
    html! { article id=[id] { h3 { (badge(status)) " " (name_line(name)) } "\n" (body) } "\n" }
}

fn caution(text: &str) -> Markup {
    html! { p.caution { strong { "Caution: " } (visible(text)) } }
}

impl<'a> Cards<'a> {
    pub fn new(dossier: &'a Dossier, manifest: &'a Manifest) -> Cards<'a> {
        Cards {
            dossier,
            manifest,
            bundle: Bundle::default(),
            placed: Set::default(),
            definitions: Vec::new(),
        }
    }

    fn links(&self, positions: impl IntoIterator<Item = usize>) -> Markup {
        let entries = positions.into_iter().map(|at| &self.dossier.entries[at]);
        listed(
            entries
                .map(|it| html! { a href={ "#" (anchor(it.address)) } { (name_line(&it.name)) } }),
        )
    }

    /// The anchor of an address, the first time that it is asked for.
    fn place(&mut self, address: Address) -> Option<String> {
        let is_first = self.placed.insert(address);
        is_first.then(|| anchor(address))
    }

    fn definition(&self, listing: &Listing, clique: &Arc<Clique>, address: Address) -> Markup {
        let event = lisp(&listing.event(clique, false));
        let (Some(outline), Some(function)) = (Outline::of(clique), clique.function(0)) else {
            return event;
        };
        let ports = outline.ports(self.manifest.circuits.get(&address.to_string()));
        let gates = counted(outline.gates, "gate");
        html! {
            article.circuit {
                h3 { (visible(&outline.signature(&listing.name(&function)))) }
                p { "A circuit of " (gates) "." }
                table {
                    thead { tr { th { "Port" } th { "Name" } th { "Width" } th { "In the function" } } }
                    @for port in &ports {
                        tr { td { (port.role) } td { code { (port.name) } } td { (port.width) } td { (port.place) } }
                    }
                }
                details { summary { "The gates" } (event) }
            }
        }
    }

    fn state(&mut self, statement: &Statement) -> Stated {
        let listing = Listing::new([statement]);
        self.bundle.add_statement(statement);
        let mut links = Vec::new();
        let mut cautions = Vec::new();
        for clique in &listing.cliques {
            let Some(address) = self.bundle.address_of(clique) else {
                continue;
            };
            if let Some(id) = self.place(address) {
                let definition = self.definition(&listing, clique, address);
                self.definitions
                    .push(html! { div id=(id) { (definition) } "\n" });
            }
            for definition in clique.definitions() {
                let name = form_text(&Value::Symbol(definition.name.clone()));
                if is_borrowed(&definition.name) {
                    cautions.push(format!(
                        "{name} is one of ACL2's names, but here it means what is defined below"
                    ));
                }
                links.push(html! { a href={ "#" (anchor(address)) } { (name) } });
            }
        }
        let formula = html! {
            @for package in package_forms(statement) { (lisp(&package)) }
            (lisp(&listing.formula(statement)))
            @for text in &cautions { (caution(text)) }
        };
        Stated {
            formula,
            functions: listed(links),
        }
    }

    pub fn assumptions(&mut self) -> Vec<Markup> {
        let entries = &self.dossier.entries;
        let mut cards = Vec::new();
        for (at, entry) in entries.iter().enumerate() {
            if entry.proof.is_some() {
                continue;
            }
            let depends = |other: &usize| *other != at && entries[*other].assumes.contains(&at);
            let stated = self.state(&entry.statement);
            let facts = facts(&[
                ("Assumed by", self.links((0..entries.len()).filter(depends))),
                ("Definitions", stated.functions),
            ]);
            let body = html! { (stated.formula) (facts) };
            cards.push(card(
                self.place(entry.address),
                "assumed",
                &entry.name,
                body,
            ));
        }
        cards
    }

    /// What the certificate says, by the stored bytes that the checker accepted.
    fn certified(&mut self, entry: &Entry, place: &str) -> Markup {
        let Some(proof) = &entry.proof else {
            return html! {};
        };
        let stated = self.state(&entry.statement);
        let is_certified = |at: &usize| self.dossier.entries[*at].proof.is_some();
        let lemmas = entry.rests_on.iter().copied().filter(is_certified);
        let facts = facts(&[
            ("Assumes", self.links(entry.assumes.iter().copied())),
            ("Certificate", html! { code { (entry.address) } }),
            ("Stated at", html! { (visible(place)) }),
            ("Definitions", stated.functions),
            ("Lemmas", self.links(lemmas)),
            ("Shapes", lines(&entry.shape_lines())),
            ("Cases", lines(&proof.cases)),
            ("Evidence", html! { (proof.evidence) }),
            ("Laws", listed(proof.laws.iter().map(|law| html! { (law) }))),
        ]);
        let id = self.place(entry.address);
        html! { div id=[id] { (stated.formula) (facts) } }
    }

    fn uncertified(&mut self, row: &Row) -> Markup {
        let stated = match &row.statement {
            Some(statement) => self.state(statement),
            None => Stated {
                formula: html! {},
                functions: html! {},
            },
        };
        let report = &row.report;
        let facts = facts(&[
            ("Stated at", html! { (visible(&row.position.to_string())) }),
            ("Definitions", stated.functions),
        ]);
        html! {
            (stated.formula)
            @for (number, counterexample) in (1..).zip(&report.counterexamples) {
                h4 { "Counterexample " (number) }
                (preformatted(&counterexample.explanation))
            }
            @if report.counterexamples.is_empty() && !report.message.is_empty() {
                h4 { "Why" }
                (preformatted(&report.message))
            }
            (facts)
        }
    }

    /// The card of the row with this number.
    pub fn theorem(&mut self, number: usize, row: &Row) -> Markup {
        let dossier = self.dossier;
        let report = &row.report;
        let body = match report.certificate.and_then(|it| dossier.positions.get(&it)) {
            Some(&at) => self.certified(&dossier.entries[at], &row.position.to_string()),
            None => self.uncertified(row),
        };
        let body = html! {
            @for warning in &report.cautions.warnings { (caution(warning)) }
            @if row.may_be_vacuous() { (caution(Cautions::VACUITY_UNCHECKED)) }
            @if row.is_of_design && report.certificate.is_some() && !report.message.is_empty() {
                (caution(&report.message))
            }
            (body)
        };
        card(
            Some(row_anchor(number)),
            &report.verdict.to_string(),
            &report.name,
            body,
        )
    }

    /// The cards of the lemmas that have had none so far.
    pub fn other_lemmas(&mut self) -> Vec<Markup> {
        let mut cards = Vec::new();
        for entry in &self.dossier.entries {
            if !self.placed.contains(&entry.address) {
                let body = self.certified(entry, "");
                cards.push(card(None, entry.status(), &entry.name, body));
            }
        }
        cards
    }
}
