//! Errors and warnings.

use crate::source::{Position, Source, Span, locate};
use glassbox_kernel::{Halt, Symbol};
use std::sync::Arc;

/// A chain of expansions or callers can be very long, and its start says the most.
const MAX_NOTES: usize = 8;

/// What is wrong with a book, and where. It displays as the place, the cause, the source line and the notes.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    pub message: String,
    pub position: Option<Position>,
    /// The limit that was reached, if one was the cause.
    pub halt: Option<Halt>,
    /// The expansions, definitions and includes that led there, and hints.
    pub notes: Vec<String>,
    /// Whether even a plain `defthm` fails by it: the book is wrong, or the reading at hand may not be ACL2's.
    /// Otherwise the book only uses what is not built in.
    pub is_fatal: bool,
    excerpt: Option<Box<str>>,
    /// The name that had no definition. Near names are looked for only if the diagnostic is reported.
    pub(crate) undefined: Option<Symbol>,
}

pub(crate) type Result<T> = std::result::Result<T, Diagnostic>;

impl Diagnostic {
    pub(crate) fn new(message: impl Into<String>) -> Diagnostic {
        let message = message.into();
        Diagnostic {
            message,
            position: None,
            halt: None,
            notes: Vec::new(),
            is_fatal: false,
            excerpt: None,
            undefined: None,
        }
    }

    pub(crate) fn limit(halt: Halt, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            halt: Some(halt),
            ..Diagnostic::new(message)
        }
    }

    pub(crate) fn fatal(self) -> Diagnostic {
        Diagnostic {
            is_fatal: true,
            ..self
        }
    }

    /// Gives it a place, unless it has one.
    pub(crate) fn at(mut self, sources: &[Arc<Source>], span: Span) -> Diagnostic {
        if self.position.is_none() {
            self.position = locate(sources, span);
            self.excerpt = sources
                .get(span.source as usize)
                .filter(|source| !source.text.is_empty())
                .map(|source| source.excerpt(span.start).into());
        }
        self
    }

    pub(crate) fn note(mut self, note: impl FnOnce() -> String) -> Diagnostic {
        if self.notes.len() < MAX_NOTES {
            let note = note();
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        self
    }

    /// Puts the nearest of these names first among the notes, if one is near.
    pub(crate) fn suggest(
        mut self,
        wrong: &str,
        names: impl IntoIterator<Item = String>,
    ) -> Diagnostic {
        let bare = |name: &str| name.rsplit(':').next().unwrap_or(name).to_owned();
        let stem = bare(wrong);
        let reach = (stem.len() / 4).clamp(1, 3);
        let close = names
            .into_iter()
            .filter(|name| name != wrong && bare(name).len().abs_diff(stem.len()) <= reach);
        let ranked = close
            .take_while(|_| (3..200).contains(&stem.len()))
            .map(|name| (strsim::osa_distance(&stem, &bare(&name)), name));
        if let Some((_, name)) = ranked.filter(|(distance, _)| *distance <= reach).min() {
            self.notes.insert(0, format!("did you mean {name}?"));
        }
        self
    }
}

impl From<Halt> for Diagnostic {
    fn from(halt: Halt) -> Diagnostic {
        Diagnostic::limit(halt, halt.to_string())
    }
}

impl std::fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        if let Some(position) = &self.position {
            write!(f, "{position}: ")?;
        }
        f.write_str(&self.message)?;
        if let Some(excerpt) = &self.excerpt {
            write!(f, "\n{excerpt}")?;
        }
        self.notes
            .iter()
            .try_for_each(|note| write!(f, "\n  note: {note}"))
    }
}

impl std::error::Error for Diagnostic {}

/// Returns an error that has no place yet. The nearest caller that knows one adds it.
macro_rules! fail {
    ($($format:tt)*) => { return Err($crate::diagnostic::Diagnostic::new(format!($($format)*))) };
}
pub(crate) use fail;

/// Like [`fail`], for an error that [is fatal](Diagnostic::is_fatal).
macro_rules! refuse {
    ($($format:tt)*) => { return Err($crate::diagnostic::Diagnostic::new(format!($($format)*)).fatal()) };
}
pub(crate) use refuse;
