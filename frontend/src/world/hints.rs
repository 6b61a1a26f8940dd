//! Why a name may be undefined.

use super::meaning::{Obstacle, Time, View};
use super::names::is_acl2s;
use super::prelude;
use super::state::World;
use crate::diagnostic::Diagnostic;
use crate::macros;
use crate::reader::ends_token;
use crate::syntax::{any_name, parts};
use glassbox_kernel::{Primitive, Symbol, Value};

/// The commonest events, from which a misspelt one gets its suggestion.
const COMMON: [&str; 13] = [
    "DEF-GL-THM",
    "DEF-GL-PARAM-THM",
    "DEFCIRCUIT",
    "DEFCONST",
    "DEFMACRO",
    "DEFTHM",
    "DEFUN",
    "ENCAPSULATE",
    "GL::SET-PREFERRED-DEF",
    "IN-PACKAGE",
    "IN-THEORY",
    "INCLUDE-BOOK",
    "MUTUAL-RECURSION",
];
/// How the names end that ACL2's `define` and `defines` may make, and the built-in ones do not.
const DERIVED: [&[u8]; 3] = [b"-FLAG", b"$INLINE", b"$NOTINLINE"];

/// Whether a name could have been made from an event's subject, as `MAKE-FOO` from `FOO`.
fn is_derived(obstacle: &Obstacle, name: &Symbol) -> bool {
    let subject = obstacle.form.elements().nth(1).map_or("", any_name);
    let name = String::from_utf8_lossy(name.name());
    !subject.is_empty()
        && (name.starts_with(subject) || name.trim_end_matches('*').ends_with(subject))
}

fn mentions(obstacle: &Obstacle, name: &Symbol) -> bool {
    let symbol = Value::Symbol(name.clone());
    obstacle.view != View::Library
        && name.name().len() > 2
        && parts(&obstacle.form).any(|part| *part == symbol)
}

/// Whether an event computes its names, and so need not mention them.
fn is_computed(obstacle: &Obstacle) -> bool {
    let head = obstacle.form.elements().next().map_or("", any_name);
    obstacle.view != View::Library && head == "MAKE-EVENT"
}

impl World {
    /// Adds hints to a diagnostic that is about to be reported, and decides whether it is fatal.
    pub fn explain(&self, mut fault: Diagnostic, view: View) -> Diagnostic {
        let Some(name) = fault.undefined.take() else {
            return fault;
        };
        let View::Book(time) = view else { return fault };
        if is_acl2s(&name) {
            return fault.note(|| format!("{name} is one of ACL2's own names, but is not built in here; --acl2 has ACL2 read the book"));
        }
        fault.is_fatal = !self.could_be_defined(&name, time);
        if let Some((id, defined)) = self.last_defined.get(&name) {
            let place = self.place(self.item(*id).span);
            let is_gone = *defined <= time && self.own(&name, view).is_none();
            let why = if is_gone {
                "was local, or has been undone"
            } else {
                "comes after this use"
            };
            fault
                .notes
                .insert(0, format!("its definition{place} {why}"));
            return fault;
        }
        if let Some(obstacle) = self.suspect(&name, time) {
            let blame = self.blame(obstacle);
            fault
                .notes
                .insert(0, format!("it may be missing because {blame}"));
            fault = fault.note(|| "--acl2 has ACL2 read the book".into());
        }
        let own = self.timeline.at(time).names.keys().map(ToString::to_string);
        let primitives = Primitive::ALL.iter().map(|primitive| primitive.name());
        let fixed = primitives
            .chain(macros::names())
            .chain(COMMON)
            .map(str::to_owned);
        fault.suggest(&name.to_string(), own.chain(prelude::names()).chain(fixed))
    }

    /// The event that is likeliest to have defined a name.
    fn suspect(&self, name: &Symbol, time: Time) -> Option<&Obstacle> {
        let is_earlier =
            |obstacle: &&Obstacle| !matches!(obstacle.view, View::Book(when) if when > time);
        let earlier = || self.obstacles.iter().filter(is_earlier);
        let names_it = |obstacle: &&Obstacle| {
            obstacle.cause.undefined.as_ref() != Some(name)
                && (is_derived(obstacle, name) || mentions(obstacle, name))
        };
        earlier()
            .find(names_it)
            .or_else(|| earlier().rfind(|obstacle| is_computed(obstacle)))
    }

    /// Whether ACL2 might have a definition that is missing here.
    fn could_be_defined(&self, name: &Symbol, time: Time) -> bool {
        let scope = self.timeline.at(time);
        let doubts = scope.doubts;
        doubts
            .defining
            .or(doubts.local)
            .or(doubts.changing)
            .is_some()
            || scope.has_unlisted_names
            || self.includes.lacks_a_library
            || DERIVED.iter().any(|end| name.name().ends_with(end))
            || self
                .obstacles
                .iter()
                .any(|obstacle| obstacle.view == View::Library && is_derived(obstacle, name))
            || self.is_in_system_text(name)
    }

    /// Not all of a library's definitions are made, but their names stand in its text.
    fn is_in_system_text(&self, name: &Symbol) -> bool {
        let search = || {
            let texts = self
                .includes
                .system_sources
                .iter()
                .map(|index| &self.sources[*index as usize].text);
            let mut tokens =
                texts.flat_map(|text| text.split(|byte| ends_token(*byte) || *byte == b':'));
            tokens.any(|token| token.eq_ignore_ascii_case(name.name()))
        };
        *self
            .cache
            .in_system_text
            .borrow_mut()
            .entry(name.clone())
            .or_insert_with(search)
    }
}
