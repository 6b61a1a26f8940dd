//! The events that have no logical content for a proof by bit-blasting.

use super::loader::Loader;
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::sorted_lines::SortedLines;
use crate::source::Span;
use crate::syntax::{Options, brief, definable, keyword_name, parts};
use crate::world::{Change, OmissionKind};
use glassbox_kernel::Value;

/// Sorted. None of them defines a function, a macro or a constant, but as [`Loader::pass_over`] says.
const NAMES: SortedLines = SortedLines(include_str!("passed_over.txt"));

pub(super) fn is_passed_over(event: &str) -> bool {
    NAMES.contains(event)
}

/// Events that spell out a theorem of the user's, which a sign-off must not seem to cover.
const THEOREMS: [&str; 6] = [
    "DEFCONG",
    "DEFEQUIV",
    "DEFREFINEMENT",
    "DEFRET",
    "DEFRET-MUTUAL",
    "DEFRETD",
];

/// Whether an event that is passed over is sure to state no theorem, which would be a constraint.
fn states_nothing(event: &str) -> bool {
    let starts = [
        "SET-",
        "ADD-",
        "REMOVE-",
        "DEFXDOC",
        "DEFTHEORY",
        "VERIFY-GUARDS",
        "ASSERT",
        "MUST-",
    ];
    matches!(event, "IN-THEORY" | "TABLE" | "THM")
        || starts.iter().any(|start| event.starts_with(start))
}

impl Loader<'_> {
    /// Says whether an event is passed over. It fails for the uses of one that do change a meaning.
    pub(super) fn pass_over(
        &mut self,
        event: &str,
        arguments: &[Value],
        span: Span,
    ) -> Result<bool> {
        if !is_passed_over(event) {
            return Ok(false);
        }
        if !states_nothing(event) {
            self.may_constrain();
        }
        if THEOREMS.contains(&event) && self.attempts() {
            let first = arguments.first().map(brief).unwrap_or_default();
            let message = "its theorem is attempted only with --acl2".into();
            self.omit(
                OmissionKind::NotUnderstood,
                format!("{event} {first}"),
                message,
                span,
            );
        }
        let has_keyword = |keyword| {
            arguments
                .iter()
                .flat_map(parts)
                .any(|part| keyword_name(part) == keyword)
        };
        match (event, arguments) {
            ("CERTIFY-BOOK", _) if !self.file.is_portcullis => {
                fail!("it includes the book that it certifies")
            }
            ("SET-LD-SKIP-PROOFS" | "SET-LD-SKIP-PROOFSP", [value, ..])
                if !matches!(value, Value::Boolean(_)) =>
            {
                fail!("it may make ACL2 skip local events")
            }
            ("TRACE$", _) if has_keyword("DEF") => {
                fail!("it replaces the code that a function runs")
            }
            ("DEFEVALUATOR" | "DEFEVALUATOR-FAST", [first, second, ..]) => {
                self.makes_names(event, &[first, second], span)
            }
            ("GLASSBOX-MAKES-NAME", [name]) => self.makes_names("DEFINES", &[name], span),
            ("DEF-GL-CLAUSE-PROCESSOR", [name, ..]) => self.makes_names(event, &[name], span),
            ("DEFFIXTYPE", [_, options @ ..]) => {
                let options = Options::parse(options)?;
                let equivalence = options.get("EQUIV").filter(|_| options.is_set("DEFINE"));
                self.makes_names(event, equivalence.as_slice(), span);
            }
            ("DEF-EV-THEOREMP" | "DEF-META-EXTRACT" | "DEFWARRANT" | "MEMOIZE", _) => {
                self.makes_names(event, &[], span)
            }
            _ => {}
        }
        Ok(true)
    }

    /// For an event that defines these names, and others that it derives and that no library has.
    pub(super) fn makes_names(&mut self, event: &str, names: &[&Value], span: Span) {
        for name in names.iter().filter_map(|name| definable(name).ok()) {
            let place = self.world.place(span);
            let fault = Diagnostic::new(format!(
                "{name} comes from the {event}{place}, whose definitions are not built in"
            ));
            self.doubt(name, fault, span);
        }
        self.change(Change::UnlistedNames);
    }
}
