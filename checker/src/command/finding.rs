//! What the command says of one certificate, as text and as JSON.

use super::options::Options;
use glassbox_certs::Address;
use glassbox_checker::print::{self, one_line};
use glassbox_checker::{Refusal, Verified, is_built_in};
use glassbox_kernel::Value;
use std::fmt::Display;

const ESCAPES: &str =
    "\\u{CODE} stands for one character, by its hexadecimal code; ACL2's reader would misread it";
const LONGEST_MESSAGE: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// The statement is true.
    Proved,
    /// The statement is true if its assumptions are.
    Conditional,
    /// The certificate is wrong, damaged or incomplete.
    Refused,
    /// The check ran out of something. The certificate may be good.
    Exhausted,
    /// The check failed for a cause outside the certificate, which may be good.
    Error,
}

impl Verdict {
    pub const ALL: [Verdict; 5] = [
        Verdict::Proved,
        Verdict::Conditional,
        Verdict::Refused,
        Verdict::Exhausted,
        Verdict::Error,
    ];

    pub fn word(self) -> &'static str {
        match self {
            Verdict::Proved => "proved",
            Verdict::Conditional => "conditional",
            Verdict::Refused => "refused",
            Verdict::Exhausted => "exhausted",
            Verdict::Error => "error",
        }
    }

    pub fn passes(self, options: &Options) -> bool {
        match self {
            Verdict::Proved => true,
            Verdict::Conditional => options.allow_assumptions,
            Verdict::Refused | Verdict::Exhausted | Verdict::Error => false,
        }
    }
}

pub struct Finding {
    pub verdict: Verdict,
    pub fields: Vec<Field>,
}

pub struct Field {
    /// Its name, in the text and in JSON.
    pub key: String,
    /// Each has only printable ASCII.
    pub lines: Vec<String>,
}

/// Prints forms under one limit for them all, since a few bytes can stand for a vast form.
struct Forms {
    room: usize,
}

impl Forms {
    fn lines(&mut self, forms: impl IntoIterator<Item = Value>) -> Vec<String> {
        let mut lines = Vec::new();
        for form in forms {
            let line = one_line(&form, self.room);
            self.room = self.room.saturating_sub(line.len());
            lines.push(line);
        }
        lines
    }
}

impl Finding {
    /// A verdict that does not pass, with its cause.
    pub fn failed(verdict: Verdict, cause: &dyn Display) -> Finding {
        let mut finding = Finding {
            verdict,
            fields: Vec::new(),
        };
        finding.add("message", vec![one_line(cause, LONGEST_MESSAGE)]);
        finding
    }

    pub fn refused(refusal: &Refusal) -> Finding {
        if refusal.is_limit() {
            Finding::failed(Verdict::Exhausted, refusal)
        } else if refusal.is_read_failure() {
            Finding::failed(Verdict::Error, refusal)
        } else {
            Finding::failed(Verdict::Refused, refusal)
        }
    }

    /// Shows all that the claim rests on. Each function that is not built in is at least named, since the statement
    /// means what they do.
    pub fn accepted(verified: &Verified, options: &Options) -> Finding {
        let statement = verified.statement();
        let assumptions = verified.assumptions();
        let line = |item: &dyn Display| one_line(item, options.print);

        let name = String::from_utf8_lossy(&verified.certificate().name);
        let labels = assumptions.iter().map(|it| line(&it.name));
        let assumed = assumptions
            .iter()
            .map(|it| print::statement_form(&it.statement));
        let mut functions = Vec::new();
        let mut definitions = Vec::new();
        for clique in verified.cliques() {
            for definition in clique.definitions() {
                if !is_built_in(&definition.name) {
                    functions.push(line(&definition.name));
                }
                if options.definitions {
                    definitions.push(print::definition_form(definition, clique.definitions()));
                }
            }
        }

        let verdict = if assumptions.is_empty() {
            Verdict::Proved
        } else {
            Verdict::Conditional
        };
        let mut finding = Finding {
            verdict,
            fields: Vec::new(),
        };
        let mut forms = Forms {
            room: options.print,
        };
        finding.add("name", vec![line(&name)]);
        finding.add("statement", forms.lines([print::statement_form(statement)]));
        finding.add("assumptions", labels.collect());
        finding.add("assumed", forms.lines(assumed));
        finding.add("unlisted", print::unlisted_lines(verified));
        finding.add("packages", forms.lines(print::package_forms(statement)));
        finding.add("functions", functions);
        finding.add("definitions", forms.lines(definitions));

        let mut notes = print::notes(verified);
        if finding.has_escapes() {
            notes.push(ESCAPES.into());
        }
        finding.add("notes", notes);
        finding
    }

    /// Every line passes through here, so none can hold a line break, and pose as a verdict.
    fn add(&mut self, key: &str, lines: Vec<String>) {
        self.fields.push(Field {
            key: key.into(),
            lines: lines.iter().map(|it| one_line(it, usize::MAX)).collect(),
        });
    }

    fn has_escapes(&self) -> bool {
        let mut lines = self.fields.iter().flat_map(|field| &field.lines);
        lines.any(|line| line.contains("\\u{"))
    }

    /// The first line of the field with this key.
    pub fn line(&self, key: &str) -> Option<&String> {
        let field = self.fields.iter().find(|field| field.key == key)?;
        field.lines.first()
    }

    /// The verdict and the address, and under them each field that is not empty.
    pub fn text(&self, address: Address) -> String {
        let mut text = format!("{} {address}", self.verdict.word());
        for Field { key, lines } in &self.fields {
            let separator = match key.as_str() {
                "functions" | "assumptions" => " ",
                _ => "\n    ",
            };
            if !lines.is_empty() {
                text += &format!("\n  {key}: {}", lines.join(separator));
            }
        }
        text
    }

    /// One object, on one line.
    pub fn json(&self, address: Address) -> String {
        let verdict = self.verdict.word();
        let mut json = format!(r#"{{"certificate":"{address}","verdict":"{verdict}""#);
        for Field { key, lines } in &self.fields {
            let strings: Vec<String> = lines.iter().map(|line| json_string(line)).collect();
            let strings = strings.join(",");
            json += &match key.as_str() {
                "name" | "statement" | "message" => format!(r#","{key}":{strings}"#),
                _ => format!(r#","{key}":[{strings}]"#),
            };
        }
        json + "}"
    }
}

/// In printable ASCII, only two characters need an escape.
fn json_string(line: &str) -> String {
    let escaped = line.replace('\\', r"\\").replace('"', r#"\""#);
    format!("\"{escaped}\"")
}
