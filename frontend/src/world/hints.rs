//! Why a name may be undefined.

use super::meaning::{Obstacle, View};
use super::prelude;
use super::state::World;
use crate::diagnostic::Diagnostic;
use crate::macros;
use crate::syntax::{any_name, parts};
use glassbox_kernel::{Primitive, Symbol, Value, acl2_exports};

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

/// Whether an event mentions this name, or a name from which it could have been made, as `FOO` for `MAKE-FOO`.
fn may_define(obstacle: &Obstacle, name: &Symbol) -> bool {
    let (subject, text) = (
        obstacle.form.elements().nth(1).map_or("", any_name),
        String::from_utf8_lossy(name.name()),
    );
    let is_affixed = !subject.is_empty()
        && (text.starts_with(subject) || text.trim_end_matches('*').ends_with(subject));
    is_affixed
        || obstacle.view != View::Library
            && text.len() > 2
            && parts(&obstacle.form)
                .any(|part| matches!(part, Value::Symbol(symbol) if symbol == name))
}

impl World {
    /// Adds hints to a diagnostic that is about to be reported.
    pub fn explain(&self, mut fault: Diagnostic, view: View) -> Diagnostic {
        let Some(name) = fault.undefined.take() else {
            return fault;
        };
        let View::Book(time) = view else { return fault };
        if let Some((id, life)) = self.names.get(&name).and_then(|history| history.last()) {
            let (place, has_ended) = (
                self.place(self.item(*id).span),
                self.lives[*life].times.end <= time,
            );
            fault.notes.insert(
                0,
                format!(
                    "its definition{place} {}",
                    if has_ended {
                        "was local"
                    } else {
                        "comes after this use"
                    }
                ),
            );
            return fault;
        }
        if name.package() == b"ACL2" && acl2_exports().binary_search(&name.name()).is_ok() {
            return fault
                .note(|| format!("{name} is one of ACL2's own names, but is not built in here"));
        }
        let is_earlier =
            |obstacle: &&Obstacle| !matches!(obstacle.view, View::Book(when) if when > time);
        let earlier = || self.obstacles.iter().filter(is_earlier);
        // An event that computes its names could have defined anything.
        let is_computed = |obstacle: &&Obstacle| {
            obstacle.view != View::Library
                && obstacle
                    .form
                    .elements()
                    .take(1)
                    .any(|head| any_name(head) == "MAKE-EVENT")
        };
        let suspect = earlier().find(|obstacle| {
            may_define(obstacle, &name) && obstacle.cause.undefined.as_ref() != Some(&name)
        });
        if let Some(obstacle) = suspect.or_else(|| earlier().rfind(is_computed)) {
            fault.notes.insert(
                0,
                format!("it may be missing because {}", self.blame(obstacle)),
            );
        }
        let own = self
            .names
            .keys()
            .filter(|name| self.own(name, view).is_some())
            .map(ToString::to_string);
        let fixed = Primitive::ALL
            .iter()
            .map(|primitive| primitive.name())
            .chain(macros::names())
            .chain(COMMON);
        fault.suggest(
            &name.to_string(),
            own.chain(prelude::names()).chain(fixed.map(str::to_owned)),
        )
    }
}
