//! The page of `glassbox report`. It has no script and fetches nothing.

mod cards;
mod drawing;
mod markup;
mod outcome;

use crate::dossier::Dossier;
use crate::manifest::Manifest;
use crate::row::{Policy, Row, RowKind};
use crate::second_checker::SecondChecker;
use crate::words::{checker_version, counted, name_line};
use cards::Cards;
use glassbox_prover::Verdict;
use markup::{badge, facts, lines, row_anchor, visible};
use maud::{DOCTYPE, Markup, PreEscaped, html};
use outcome::Outcome;
use std::collections::BTreeMap;

pub struct Page<'a> {
    /// As the command named them.
    pub books: &'a [String],
    pub rows: &'a [Row],
    /// Of the certificates of the rows.
    pub dossier: &'a Dossier,
    pub manifest: &'a Manifest,
    pub policy: Policy,
    /// The flags that left theorems of the books out.
    pub restriction: Option<&'a str>,
}

fn assumptions(cards: &[Markup], is_clean: bool) -> Markup {
    let tone = match cards {
        [] if is_clean => "clear",
        [] => "plain",
        _ => "warning",
    };
    html! {
        section #assumptions class=(tone) {
            h2 { "Assumptions" }
            @if cards.is_empty() {
                p { "None. No verdict on this page rests on a lemma that was not proved." }
            } @else {
                p {
                    strong { (counted(cards.len(), "lemma")) " assumed and not proved." }
                    " A conditional theorem holds only if its assumptions do."
                }
            }
            @for card in cards { (card) }
        }
        "\n"
    }
}

impl Page<'_> {
    /// The rows of theorems, or else the others, with their numbers.
    fn numbered(&self, theorems: bool) -> Vec<(usize, &Row)> {
        let is_wanted = |(_, row): &(usize, &Row)| (row.kind == RowKind::Theorem) == theorems;
        self.rows.iter().enumerate().filter(is_wanted).collect()
    }

    fn second_checker(&self) -> Option<&SecondChecker> {
        self.manifest.second_checker.as_ref()
    }

    /// What the second checker is, and each certificate that it did not accept.
    fn second_verdicts(&self, second: &SecondChecker) -> Markup {
        let accepted = second.accepted.len();
        let asked = accepted + second.not_accepted.len();
        let tone = if accepted == asked {
            "plain"
        } else {
            "failure"
        };
        html! {
            section #second-checker class=(tone) {
                h2 { "Second checker" }
                p {
                    code { (visible(&second.program)) } " accepted " (accepted) " of "
                    (counted(asked, "certificate")) ". The program's BLAKE3 hash is "
                    code { (second.blake3) } "."
                }
                @for row in self.rows {
                    @if let Some(cause) = second.objection_to(row) {
                        p { code { (name_line(&row.report.name)) } ": " (visible(cause)) }
                    }
                }
            }
            "\n"
        }
    }

    fn tally(&self) -> Markup {
        let theorems = self.numbered(true);
        let mut counts = BTreeMap::<Verdict, usize>::new();
        for (_, row) in &theorems {
            *counts.entry(row.report.verdict).or_default() += 1;
        }
        html! {
            p {
                (counted(theorems.len(), "theorem"))
                @for (verdict, count) in counts {
                    " " span class={ "badge " (verdict) } { (count) " " (verdict) }
                }
            }
        }
    }

    fn left_out(&self) -> Markup {
        let rows = self.numbered(false);
        html! {
            @if !rows.is_empty() {
                section #left-out .warning {
                    h2 { "Left out" }
                    p { "Nothing on this page proves these." }
                    ul {
                        @for (number, row) in rows {
                            li id=(row_anchor(number)) {
                                code { (name_line(&row.report.name)) }
                                " (" (visible(&row.position.to_string())) "): "
                                (visible(&row.report.message))
                            }
                            "\n"
                        }
                    }
                }
            }
        }
    }

    fn verdicts(&self) -> Markup {
        let theorems = self.numbered(true);
        html! {
            table #verdicts .addresses {
                thead { tr { th { "Verdict" } th { "Theorem" } th { "Certificate" } } }
                @for book in theorems.chunk_by(|(_, a), (_, b)| a.book == b.book) {
                    @if self.books.len() > 1 {
                        tr { th.book colspan="3" { (visible(&book[0].1.book)) } }
                    }
                    @for (number, row) in book { (verdict_line(*number, row, self.second_checker())) }
                }
            }
        }
    }

    fn sources(&self) -> Markup {
        let manifest = self.manifest;
        let facts = facts(&[
            ("Made by", html! { code { (visible(&manifest.command)) } }),
            ("Tools", lines(&manifest.tools)),
        ]);
        html! {
            (facts)
            table #sources .addresses {
                thead { tr { th { "File" } th { "BLAKE3 hash of its bytes" } } }
                @for source in &manifest.sources {
                    tr { td { (visible(&source.path)) } td { code { (source.blake3) } } } "\n"
                }
            }
        }
    }

    fn header(&self, outcome: &Outcome, books: &str) -> Markup {
        html! {
            header {
                h1 { "Proof report" }
                p.books { (books) }
                (outcome.banner())
                (self.tally())
                p.aside {
                    "Each certificate was verified by " (checker_version())
                    ". To check them all against the sources again, run"
                }
                pre { (visible(&self.manifest.recheck)) }
                nav.aside {
                    a href="#verdicts" { "Verdicts" } " · " a href="#sources" { "Sources" } " · "
                    a href="#theorems" { "Theorems" } " · " a href="#definitions" { "Definitions" }
                }
            }
            "\n"
        }
    }

    fn body(&self, outcome: &Outcome, books: &str) -> Markup {
        let mut cards = Cards::new(self.dossier, self.manifest);
        let assumed = cards.assumptions();
        let mut theorems = Vec::new();
        for (number, row) in self.numbered(true) {
            theorems.push(cards.theorem(number, row));
        }
        let other_lemmas = cards.other_lemmas();
        html! {
            (self.header(outcome, books))
            (self.left_out())
            (assumptions(&assumed, outcome.is_clean()))
            @if let Some(second) = self.second_checker() { (self.second_verdicts(second)) }
            h2 { "Verdicts" }
            (self.verdicts())
            h2 { "Sources" }
            (self.sources())
            h2 { "What rests on what" }
            p.aside { "An arrow leads from a theorem to a lemma that its certificate cites or assumes." }
            (drawing::drawing(self.dossier))
            h2 #theorems { "Theorems" }
            @for card in theorems { (card) }
            @if !other_lemmas.is_empty() { h2 { "Other lemmas that are cited" } }
            @for card in other_lemmas { (card) }
            h2 #definitions { "Definitions" }
            p.aside {
                "Each function that a statement reaches, but for ACL2's own. Macros and constants are expanded."
            }
            @for definition in &cards.definitions { (definition) }
            footer.aside {
                "This page is a record, and the certificates are the proof. "
                code { "glassbox-check --store STORE ADDRESS" } " checks one with the trusted code alone, and "
                code { "glassbox show ADDRESS" } " prints more of a form that is cut off here."
            }
        }
    }

    pub fn html(&self) -> String {
        let outcome = Outcome::new(
            self.rows,
            self.policy,
            self.second_checker(),
            self.restriction,
        );
        let books = visible(&self.books.join(", "));
        let page = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'";
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (outcome.word()) ": " (books) }
                    style { (PreEscaped(include_str!("page.css"))) }
                }
                body { (self.body(&outcome, &books)) }
            }
            "\n"
        };
        page.into_string()
    }
}

fn verdict_line(number: usize, row: &Row, second: Option<&SecondChecker>) -> Markup {
    let report = &row.report;
    let has_caution = row.may_be_vacuous() || !report.cautions.warnings.is_empty();
    html! {
        tr {
            td { (badge(&report.verdict.to_string())) }
            td {
                a href={ "#" (row_anchor(number)) } { (name_line(&report.name)) }
                @if has_caution { " " (badge("caution")) }
                @if let Some(second) = second.filter(|_| report.certificate.is_some()) {
                    " "
                    @match second.objection_to(row) {
                        None => span.badge.clear { "accepted twice" },
                        Some(_) => span.badge { "not accepted twice" },
                    }
                }
            }
            td {
                @match report.certificate {
                    Some(address) => code { (address) },
                    None => code { "no certificate" },
                }
            }
        }
        "\n"
    }
}
