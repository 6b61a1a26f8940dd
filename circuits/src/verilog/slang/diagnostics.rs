//! The errors and the warnings of `read_slang`.

use super::super::yosys::Session;
use crate::error::{Error, Result};
use crate::files::legible;
use serde::Deserialize;

const MAX_ERRORS: usize = 5;

/// Warnings about what changes a meaning, or leaves it to the tool.
const FATAL: [&str; 9] = [
    "implicit-net",
    "int-overflow",
    "protected-envelope",
    "duplicate-definition",
    "unknown-sys-name",
    "unknown-escape-code",
    "nonstandard-escape-code",
    "ignored-macro-paste",
    "static-skipped",
];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Diagnostic {
    severity: String,
    message: String,
    #[serde(default)]
    code: String,
    /// The name by which `-W` knows it.
    #[serde(default)]
    option_name: String,
    /// As in `FILE:LINE:COLUMN`.
    #[serde(default)]
    location: String,
    /// The macros that it lies in.
    #[serde(default)]
    macro_stack: Vec<Expansion>,
    #[serde(default)]
    notes: Vec<Note>,
}

#[derive(Deserialize)]
struct Note {
    #[serde(default)]
    code: String,
}

#[derive(Deserialize)]
struct Expansion {
    #[serde(default)]
    location: String,
}

fn file_and_line(location: &str) -> Option<(String, usize)> {
    let mut parts = location.split(':');
    Some((parts.next()?.into(), parts.next()?.parse().ok()?))
}

impl Diagnostic {
    fn is_error(&self) -> bool {
        matches!(self.severity.as_str(), "error" | "fatal")
            || FATAL.contains(&self.option_name.as_str())
            || self.is_range_beyond_a_constant()
    }

    /// Where slang works out a call, a write to a range that lies partly outside spills into the next element.
    fn is_range_beyond_a_constant(&self) -> bool {
        let is_in_call = self.notes.iter().any(|note| note.code == "NoteInCallTo");
        self.option_name == "range-oob" && is_in_call
    }

    fn text(&self) -> String {
        let message = legible(self.message.as_bytes());
        match file_and_line(&self.location) {
            Some((file, line)) => format!("{file}:{line}: {message}"),
            None => message,
        }
    }
}

pub(super) struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    pub fn read(session: &Session) -> Result<Diagnostics> {
        let json = session
            .read("glassbox-diagnostics.json")
            .unwrap_or_default();
        match serde_json::from_str(&String::from_utf8_lossy(&json)) {
            Ok(diagnostics) => Ok(Diagnostics(diagnostics)),
            Err(_) => Err(session.failure()),
        }
    }

    pub fn errors(&self) -> Option<Error> {
        let mut errors: Vec<String> = self
            .0
            .iter()
            .filter(|it| it.is_error())
            .map(Diagnostic::text)
            .collect();
        errors.dedup();
        errors.truncate(MAX_ERRORS);
        if errors.is_empty() {
            return None;
        }
        Some(Error::new(errors.join("\n  ")))
    }

    pub fn has_use_before_declaration(&self) -> bool {
        self.0.iter().any(|it| it.code == "UsedBeforeDeclared")
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        // `scheduling` has checked each list of events.
        let is_shown =
            |it: &&Diagnostic| it.severity == "warning" && !it.code.contains("SignalSensitivity");
        self.0.iter().filter(is_shown).map(Diagnostic::text)
    }

    /// The file and the line of each error, and of the macros that it lies in.
    pub fn places_of_errors(&self) -> Vec<(String, usize)> {
        let mut places = Vec::new();
        for diagnostic in self.0.iter().filter(|it| it.is_error()) {
            places.extend(file_and_line(&diagnostic.location));
            for expansion in &diagnostic.macro_stack {
                places.extend(file_and_line(&expansion.location));
            }
        }
        places
    }
}
