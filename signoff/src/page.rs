//! The page of `glassbox report`. It has no script and fetches nothing, and all text from a book passes [`escaped`].

use crate::dossier::{Dossier, Entry};
use crate::drawing::drawing;
use crate::layout::shown;
use crate::listing::Listing;
use crate::markup::{anchor, escaped};
use crate::words::{checker_version, counted, name_line};
use glassbox_certs::Address;
use glassbox_checker::print::package_forms;
use glassbox_kernel::{Set, Statement, Value};
use glassbox_prover::store::Bundle;
use glassbox_prover::{Report, Verdict};
use std::collections::BTreeMap;

/// A circuit's definition can run to megabytes.
const LONGEST_FORM: usize = 40_000;

/// A theorem of a book.
pub struct Row {
    pub book: String,
    pub place: String,
    pub report: Report,
    /// As the front end has it, for a theorem with no certificate.
    pub statement: Option<Statement>,
}

fn name(text: &str) -> String {
    escaped(&name_line(text))
}

fn badge(status: &str) -> String {
    format!("<span class=\"badge {status}\">{status}</span>")
}

fn preformatted(text: &str) -> String {
    format!("<pre>{}</pre>\n", escaped(text))
}

fn lisp(form: &Value) -> String {
    preformatted(&shown(form, LONGEST_FORM))
}

/// A list of terms and their descriptions, which are markup already. Empty ones are left out.
fn facts(facts: &[(&str, String)]) -> String {
    let rows = facts.iter().filter(|(_, markup)| !markup.is_empty());
    format!(
        "<dl>{}</dl>\n",
        rows.map(|(term, markup)| format!("<dt>{term}</dt><dd>{markup}</dd>\n"))
            .collect::<String>()
    )
}

struct Page<'a> {
    dossier: &'a Dossier,
    /// Gives each definition its address, so that it is printed once.
    bundle: Bundle,
    /// The anchors that have been placed.
    placed: Set<Address>,
    definitions: String,
}

impl Page<'_> {
    fn links<'a>(&self, positions: impl IntoIterator<Item = &'a usize>) -> String {
        let entries = positions.into_iter().map(|&at| &self.dossier.entries[at]);
        let links = entries.map(|entry| {
            format!(
                "<a href=\"#{}\">{}</a>",
                anchor(entry.address),
                name(&entry.name)
            )
        });
        links.collect::<Vec<_>>().join(", ")
    }

    fn id(&mut self, address: Address) -> String {
        if self.placed.insert(address) {
            format!(" id=\"{}\"", anchor(address))
        } else {
            String::new()
        }
    }

    /// The formula, and links to the definitions that it reaches.
    fn statement(&mut self, statement: &Statement) -> (String, String) {
        let (listing, mut links) = (Listing::new([statement]), Vec::new());
        self.bundle.add_statement(statement);
        for clique in &listing.cliques {
            let Some(address) = self.bundle.address_of(clique) else {
                continue;
            };
            if self.placed.insert(address) {
                self.definitions += &format!(
                    "<div id=\"{}\">{}</div>\n",
                    anchor(address),
                    lisp(&listing.event(clique, false))
                );
            }
            let names = clique
                .definitions()
                .iter()
                .map(|it| shown(&Value::Symbol(it.name.clone()), LONGEST_FORM));
            links
                .extend(names.map(|name| {
                    format!("<a href=\"#{}\">{}</a>", anchor(address), escaped(&name))
                }));
        }
        let forms = package_forms(statement).chain([listing.formula(statement)]);
        (forms.map(|form| lisp(&form)).collect(), links.join(", "))
    }

    fn assumptions(&mut self) -> String {
        let (dossier, mut cards) = (self.dossier, String::new());
        for (at, entry) in dossier
            .entries
            .iter()
            .enumerate()
            .filter(|(_, entry)| entry.proof.is_none())
        {
            let depends =
                |other: &usize| *other != at && dossier.entries[*other].assumes.contains(&at);
            let dependents: Vec<usize> = (0..dossier.entries.len()).filter(depends).collect();
            let (formula, functions) = self.statement(&entry.statement);
            let facts = facts(&[
                ("Assumed by", self.links(&dependents)),
                ("Definitions", functions),
            ]);
            let (id, badge, name) = (self.id(entry.address), badge("assumed"), name(&entry.name));
            cards += &format!("<article{id}><h3>{badge} {name}</h3>\n{formula}{facts}</article>\n");
        }
        let (class, lead) = match dossier.assumptions().count() {
            0 => (
                "clear",
                "None. No verdict on this page rests on a lemma that was not proved.".into(),
            ),
            count => {
                let count = counted(count, "lemma");
                (
                    "warning",
                    format!(
                        "<strong>{count} assumed and not proved.</strong> A conditional theorem holds only if its assumptions do."
                    ),
                )
            }
        };
        format!(
            "<section class=\"{class}\"><h2>Assumptions</h2>\n<p>{lead}</p>\n{cards}</section>\n"
        )
    }

    /// What the certificate says, by the stored bytes that the checker accepted.
    fn certified(&mut self, entry: &Entry, place: &str) -> String {
        let Some(proof) = &entry.proof else {
            return String::new();
        };
        let (formula, functions) = self.statement(&entry.statement);
        let lines = |lines: &[String]| {
            lines
                .iter()
                .map(|line| escaped(line))
                .collect::<Vec<_>>()
                .join("<br>")
        };
        let lemmas = entry
            .rests_on
            .iter()
            .filter(|&&at| self.dossier.entries[at].proof.is_some());
        let facts = facts(&[
            ("Assumes", self.links(&entry.assumes)),
            ("Certificate", format!("<code>{}</code>", entry.address)),
            ("Stated at", escaped(place)),
            ("Definitions", functions),
            ("Lemmas", self.links(lemmas)),
            ("Shapes", lines(&entry.shape_lines())),
            ("Cases", lines(&proof.cases)),
            ("Evidence", escaped(&proof.evidence)),
            (
                "Laws",
                escaped(&proof.laws.iter().copied().collect::<Vec<_>>().join(", ")),
            ),
        ]);
        format!("<div{}>{formula}{facts}</div>", self.id(entry.address))
    }

    fn uncertified(&mut self, row: &Row) -> String {
        let (mut markup, functions) = row
            .statement
            .as_ref()
            .map(|it| self.statement(it))
            .unwrap_or_default();
        for (number, counterexample) in (1..).zip(&row.report.counterexamples) {
            markup += &format!(
                "<h4>Counterexample {number}</h4>\n{}",
                preformatted(&counterexample.explanation)
            );
        }
        if row.report.counterexamples.is_empty() && !row.report.message.is_empty() {
            markup += &format!("<h4>Why</h4>\n{}", preformatted(&row.report.message));
        }
        markup
            + &facts(&[
                ("Stated at", escaped(&row.place)),
                ("Definitions", functions),
            ])
    }

    fn theorems(&mut self, rows: &[Row]) -> String {
        let (dossier, mut markup) = (self.dossier, String::new());
        let card = |id: String, status: &str, title: &str, body: String| {
            format!(
                "<article{id}><h3>{} {}</h3>\n{body}</article>\n",
                badge(status),
                name(title)
            )
        };
        for (number, row) in rows.iter().enumerate() {
            let body = match row
                .report
                .certificate
                .and_then(|address| dossier.positions.get(&address))
            {
                Some(&at) => self.certified(&dossier.entries[at], &row.place),
                None => self.uncertified(row),
            };
            markup += &card(
                format!(" id=\"theorem-{number}\""),
                &row.report.verdict.to_string(),
                &row.report.name,
                body,
            );
        }
        let cited: Vec<&Entry> = dossier
            .entries
            .iter()
            .filter(|entry| !self.placed.contains(&entry.address))
            .collect();
        markup.extend((!cited.is_empty()).then_some("<h2>Other lemmas that are cited</h2>\n"));
        for entry in cited {
            markup += &card(
                String::new(),
                entry.status(),
                &entry.name,
                self.certified(entry, ""),
            );
        }
        markup
    }
}

fn verdict_table(rows: &[Row]) -> String {
    let mut markup =
        String::from("<table>\n<tr><th>Verdict</th><th>Theorem</th><th>Certificate</th></tr>\n");
    let is_one_book = rows.iter().all(|row| row.book == rows[0].book);
    for (number, Row { book, report, .. }) in rows.iter().enumerate() {
        if !is_one_book && (number == 0 || *book != rows[number - 1].book) {
            markup += &format!(
                "<tr><th colspan=\"3\" class=\"book\">{}</th></tr>\n",
                escaped(book)
            );
        }
        markup += &format!(
            "<tr><td>{}</td><td><a href=\"#theorem-{number}\">{}</a></td><td><code>{}</code></td></tr>\n",
            badge(&report.verdict.to_string()),
            name(&report.name),
            report
                .certificate
                .map_or("none".into(), |address| address.to_string()),
        );
    }
    markup + "</table>\n"
}

/// `restriction` is the flags that left theorems of the books out.
pub fn page(rows: &[Row], dossier: &Dossier, restriction: Option<&str>) -> String {
    let mut books: Vec<String> = rows.iter().map(|row| escaped(&row.book)).collect();
    books.dedup();
    let mut counts = BTreeMap::<Verdict, usize>::new();
    rows.iter()
        .for_each(|row| *counts.entry(row.report.verdict).or_default() += 1);
    let tally = counts.iter().map(|(verdict, count)| {
        format!(" <span class=\"badge {verdict}\">{count} {verdict}</span>")
    });
    let (tally, total) = (tally.collect::<String>(), counted(rows.len(), "theorem"));
    let restriction = restriction.map_or(String::new(), |flags| {
        format!(
            "<p><strong>This page leaves theorems out:</strong> it was made with <code>{}</code>.</p>\n",
            escaped(flags)
        )
    });
    let mut page = Page {
        dossier,
        bundle: Bundle::default(),
        placed: Set::default(),
        definitions: String::new(),
    };
    let (assumptions, theorems) = (page.assumptions(), page.theorems(rows));
    let (books, checker, style) = (
        books.join(", "),
        checker_version(),
        include_str!("page.css"),
    );
    let (verdicts, drawing) = (verdict_table(rows), drawing(dossier));
    let definitions = page.definitions;
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Proof report: {books}</title>
<style>
{style}</style>
</head>
<body>
<header><h1>Proof report</h1>
<p class="books">{books}</p>
<p>{total}{tally}</p>
{restriction}<p class="aside">Each certificate was verified by {checker}.</p></header>
{assumptions}<h2>Verdicts</h2>
{verdicts}<h2>What rests on what</h2>
<p class="aside">An arrow leads from a theorem to a lemma that its certificate cites or assumes.</p>
{drawing}<h2>Theorems</h2>
{theorems}<h2>Definitions</h2>
<p class="aside">Each function that a statement reaches, but for ACL2's own. Macros and constants are expanded.</p>
{definitions}<footer class="aside">This page is a record, and the certificates are the proof. To check one again, run
<code>glassbox-check --store STORE ADDRESS</code>; to match them all to the books, <code>glassbox replay BOOK</code>.
<code>glassbox show ADDRESS</code> prints more of a form that is cut off here.</footer>
</body>
</html>
"#
    )
}
