//! Events that were not understood, and what each leaves in doubt.

use super::built_in_libraries::is_built_in_library;
use super::loader::Loader;
use super::passed_over::is_passed_over;
use crate::diagnostic::Diagnostic;
use crate::source::{Span, legible};
use crate::syntax::{
    Form, any_name, definable, head_name, items, keyword_name, opening_words, parts, unquote,
};
use crate::world::{Change, Doubts, Kind, Obstacle, OmissionKind, is_built_in, theorem_kind};
use glassbox_kernel::{Symbol, Value};

/// The calls that may undo events, or change how the rest of a file is read.
const UPSETTING: [&str; 24] = [
    "ADD-INCLUDE-BOOK-DIR",
    "ADD-INCLUDE-BOOK-DIR!",
    "IN-PACKAGE",
    "OOPS",
    "PUFF",
    "PUFF*",
    "REBUILD",
    "SET-CBD",
    "SET-CURRENT-PACKAGE",
    "SET-LD-SKIP-PROOFS",
    "SET-LD-SKIP-PROOFSP",
    "SET-RAW-MODE-ON",
    "SET-RAW-MODE-ON!",
    "SET-STANDARD-OI",
    "SET-W",
    "SET-W!",
    "TRACE$",
    "UBT",
    "UBT!",
    "UBT-PREHISTORY",
    "UBT?",
    "UBU",
    "UBU!",
    "UBU?",
];
/// The names by which ACL2 is told to let a definition replace another.
const REDEFINING: [&str; 5] = [
    "LD-REDEFINITION-ACTION",
    "REDEF",
    "REDEF!",
    "REDEF+",
    "SET-LD-REDEFINITION-ACTION",
];

/// Whether a form may do more than add to the world.
fn is_upsetting(form: &Value) -> bool {
    // These are common names of variables too.
    let is_call = |part: &Value| match (head_name(part), &items(part).unwrap_or_default()[..]) {
        ("U", [_]) | ("LD", [_, Value::String(_), ..]) => true,
        (name, _) => UPSETTING.contains(&name),
    };
    let sets_defaults = |part: &Value| any_name(part) == "ACL2-DEFAULTS-TABLE";
    matches!(head_name(form), "LD" | "SET-RAW-MODE")
        || head_name(form) == "TABLE" && form.elements().any(sets_defaults)
        || parts(form).any(is_call)
}

impl Loader<'_> {
    /// Records an event that was not understood, so that nothing is proved from a guess at what it does.
    pub fn obstacle(&mut self, form: &Value, span: Span, cause: Diagnostic) {
        // What only some hosts read is judged as if this one did.
        let unreadable = self.world.as_unreadable(form);
        let form = &unreadable
            .and_then(|part| part.form.clone())
            .unwrap_or(form.clone());
        let is_new_package = head_name(form) == "DEFPKG" && !self.names_a_package(form);
        let changes_package = head_name(form) == "DEFPKG" && !is_new_package;
        let is_upheaval = self.world.allows_redefinition || changes_package || is_upsetting(form);
        // A certified book of the community's is taken to leave other books' definitions alone.
        self.record_obstacle(form, span, cause, is_upheaval && !self.file.is_system);
        if !self.file.is_system && parts(form).any(|part| REDEFINING.contains(&any_name(part))) {
            self.world.allows_redefinition = true;
        }
    }

    fn names_a_package(&mut self, form: &Value) -> bool {
        matches!(form.elements().nth(1), Some(Value::String(name)) if self.world.packages.find(name).is_some())
    }

    /// Records an event after which no name has a known meaning.
    pub fn upheaval(&mut self, form: &Value, span: Span, cause: Diagnostic) {
        self.record_obstacle(form, span, cause, true);
    }

    fn record_obstacle(&mut self, form: &Value, span: Span, cause: Diagnostic, is_upheaval: bool) {
        let is_local = self.nesting.is_local;
        let obstacle = Obstacle {
            form: form.clone(),
            span,
            cause,
            view: self.view(),
            is_local,
        };
        if !self.in_library {
            let index = Some(self.world.obstacles.len());
            let blame = self.world.blame(&obstacle);
            for name in candidate_names(form) {
                let mut fault =
                    Diagnostic::new(format!("{name} has no known meaning, because {blame}"));
                fault.is_fatal = obstacle.cause.is_fatal || is_built_in(&name);
                self.doubt(name, fault, span);
            }
            let doubts = Doubts {
                defining: index.filter(|_| !is_local),
                local: index.filter(|_| is_local),
                changing: None,
            };
            self.change(Change::Doubt(doubts));
            if is_upheaval {
                let doubts = Doubts {
                    changing: index,
                    ..Doubts::default()
                };
                self.world.timeline.change(Change::Doubt(doubts), 0);
            }
        }
        if self.file.is_named && !self.nesting.is_repeated {
            self.report_obstacle(&obstacle);
        }
        self.world.obstacles.push(obstacle);
    }

    fn report_obstacle(&mut self, obstacle: &Obstacle) {
        let Obstacle {
            form,
            span,
            cause,
            view,
            ..
        } = obstacle;
        self.omit(
            OmissionKind::NotUnderstood,
            opening_words(form),
            cause.message.clone(),
            *span,
        );

        let warning = self
            .world
            .explain(cause.clone(), *view)
            .at(&self.world.sources, *span);
        let warning =
            warning.note(|| format!("so the event{} was passed over", self.world.place(*span)));
        let warning = warning.note(|| "--acl2 has ACL2 read the book".into());
        let warning = self.world.trace_origin(warning, &self.nesting.origin);
        self.warn(&warning);

        // A theorem that cannot be reached must fail, and not go missing.
        let is_theorem = |part: &&Value| {
            matches!(theorem_kind(head_name(part)), Some((Kind::Gl { .. }, _)))
                || *part == form && part.elements().any(|item| keyword_name(item) == "CONCL")
        };
        for part in parts(form).filter(is_theorem) {
            let name = part
                .elements()
                .nth(1)
                .filter(|name| definable(name).is_ok());
            let name = name.cloned().unwrap_or_else(|| "UNNAMED".form());
            let span = self.world.span_of(part, *span);
            // It fails only for want of a name, and it has one.
            self.claim(Kind::Unreachable(warning.clone()), &[name], span)
                .ok();
        }
    }

    /// Notes what a local event may have defined, which is skipped.
    pub fn hide(&mut self, form: &Value) {
        if self.in_library {
            return;
        }
        let head = head_name(form);
        // What a built-in library defines has the same meaning here.
        let is_library = head == "INCLUDE-BOOK"
            && form.elements().any(|item| keyword_name(item) == "SYSTEM")
            && matches!(form.elements().nth(1), Some(Value::String(name)) if is_built_in_library(&legible(name)));
        let is_definition = matches!(
            head,
            "DEFUN" | "DEFUND" | "DEFCONST" | "DEFMACRO" | "MUTUAL-RECURSION"
        );
        let hidden = self.hidden.get_or_insert_default();
        if is_definition {
            hidden.names.extend(candidate_names(form));
        } else if !is_library && !is_passed_over(head) && theorem_kind(head).is_none() {
            hidden.anything = true;
        }
    }
}

/// The head and the first argument of a list, or of the list that a template builds.
fn opening(list: &Value) -> Option<(&Value, &Value)> {
    let item = |list, index| Value::elements(list).nth(index);
    match head_name(list) {
        "LIST" => Some((unquote(item(list, 1)?)?, unquote(item(list, 2)?)?)),
        "CONS" => {
            let rest = item(list, 2)?;
            let subject = match unquote(rest) {
                Some(constant) => item(constant, 0)?,
                None => unquote(item(rest, 1)?)?,
            };
            Some((unquote(item(list, 1)?)?, subject))
        }
        _ => Some((item(list, 0)?, item(list, 1)?)),
    }
}

/// The names that a form is likely to define: its first argument, and the name in each definition inside it.
fn candidate_names(form: &Value) -> Vec<Symbol> {
    let proves_only = |head: &str| head.contains("THM") || is_passed_over(head);
    let defines = |head: &str| {
        head.starts_with("DEF") && !head.starts_with("DEFAULT") && !head.ends_with("-FN")
    };
    let inner = parts(form)
        .filter_map(opening)
        .filter(|(head, _)| defines(any_name(head)));
    let openings = opening(form).into_iter().chain(inner);
    let openings = openings.filter(|(head, _)| !proves_only(any_name(head)));
    openings
        .filter_map(|(_, name)| definable(name).ok())
        .collect()
}
