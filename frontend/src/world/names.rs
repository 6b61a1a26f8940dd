//! Looking names up: in the book, among what is built in, and in the source of the libraries.

use super::meaning::{BookId, Id, Item, Meaning, Time, View};
use super::prelude::{self, Entry};
use super::state::World;
use crate::diagnostic::{Diagnostic, Result, fail, refuse};
use crate::macros;
use crate::sorted_lines::SortedLines;
use crate::source::Span;
use crate::syntax::{brief, core_name};
use glassbox_kernel::{Primitive, Symbol, Value};

/// The functions, macros and constants that ACL2 8.5 starts with in the package ACL2, sorted.
const ACL2_NAMES: SortedLines = SortedLines(include_str!("acl2_names.txt"));

/// The forms that the translator itself takes apart.
pub(crate) fn is_special(name: &str) -> bool {
    matches!(
        name,
        "QUOTE"
            | "IF"
            | "AND"
            | "OR"
            | "COND"
            | "LET"
            | "LET*"
            | "FLET"
            | "MACROLET"
            | "LIST"
            | "LIST*"
            | "LAMBDA"
    )
}

/// Whether this is one of ACL2's own names, and is built in here.
pub(crate) fn is_core(name: &Symbol) -> bool {
    let symbol = Value::Symbol(name.clone());
    is_special(core_name(&symbol))
        || Primitive::named(core_name(&symbol).as_bytes()).is_some()
        || macros::find_core(&symbol).is_some()
        || prelude::find(name).is_some_and(|entry| entry.core)
}

/// Whether a name has a meaning here before any book gives it one.
pub(crate) fn is_built_in(name: &Symbol) -> bool {
    prelude::find(name).is_some() || macros::find(&Value::Symbol(name.clone())).is_some()
}

/// Whether ACL2 defines this name, be it built in here or not.
pub(crate) fn is_acl2s(name: &Symbol) -> bool {
    let symbol = Value::Symbol(name.clone());
    is_core(name) || ACL2_NAMES.contains(core_name(&symbol))
}

/// GL is always loaded, and these cannot change a statement.
fn only_writes_bindings(name: &Symbol) -> bool {
    matches!(name.name(), b"AUTO-BINDINGS" | b"FLEX-BINDINGS")
        || matches!(name.package(), b"GL" | b"FGL")
}

impl World {
    /// The book's own definition of a name.
    pub fn own(&self, name: &Symbol, view: View) -> Option<Id> {
        let View::Book(time) = view else { return None };
        self.timeline.at(time).names.get(name).copied()
    }

    /// What a name means, unless it is a primitive or a macro written in Rust.
    pub fn lookup(&mut self, name: &Symbol, view: View) -> Result<Option<Id>> {
        if let Some(id) = self.own(name, view) {
            return Ok(Some(id));
        }
        if let Some(entry) = prelude::find(name) {
            return self.built_in(entry).map(Some);
        }
        match view {
            View::Prelude => return Ok(None),
            View::Library => {
                while !self.library.contains_key(name) && self.read_next_library(true) {}
            }
            View::Book(time) => {
                if let Some(id) = self.included(name, time) {
                    return Ok(Some(id));
                }
            }
        }
        Ok(self.library.get(name).copied())
    }

    /// The definition of a name in a library that the book has included by this time.
    fn included(&mut self, name: &Symbol, time: Time) -> Option<Id> {
        loop {
            let books = &self.timeline.at(time).books;
            let id = self.includes.provided(name, |book| books.contains(&book));
            if id.is_some() || !self.read_next_library(true) {
                return id;
            }
        }
    }

    /// Like [`World::lookup`], but a name that is missing, refused or in doubt is an error.
    pub fn resolve(&mut self, kind: &str, name: &Symbol, view: View) -> Result<Id> {
        let Some(id) = self.lookup(name, view)? else {
            let shown = brief(&Value::Symbol(name.clone()));
            let mut fault = Diagnostic::new(format!("the {kind} {shown} is not defined"));
            fault.undefined = Some(name.clone());
            return Err(fault);
        };
        if let Meaning::Refused(fault) | Meaning::Doubtful(fault) = &self.item(id).meaning {
            return Err(fault.clone());
        }
        self.require_certain(name, view)?;
        Ok(id)
    }

    /// Fails if the name may mean something else to ACL2, which saw events that were not made here.
    pub fn require_certain(&mut self, name: &Symbol, view: View) -> Result<()> {
        let View::Book(time) = view else {
            return Ok(());
        };
        let scope = self.timeline.at(time);
        let obstacle = scope.doubts.defining.or(scope.doubts.local);
        // A definition in force may be the including book's, where this one had its own or a library's.
        let sealed = scope
            .sealed
            .as_ref()
            .filter(|(_, hidden)| hidden.may_have(name) || scope.names.contains_key(name));
        let sealed = sealed.map(|(book, _)| *book);
        if obstacle.is_none() && sealed.is_none()
            || is_acl2s(name)
            || name.name().starts_with(b"GLASSBOX-")
        {
            return Ok(());
        }
        if let Some(sealed) = sealed {
            while !self.is_provided_in_force(name, sealed, view) {
                if !self.read_next_library(true) {
                    refuse!(
                        "{name} may be one of this book's local definitions, which are skipped when it is included"
                    );
                }
            }
        }
        if let Some(obstacle) = obstacle
            && self.own(name, view).is_none()
            && !only_writes_bindings(name)
            && self.included(name, time).is_none()
        {
            let blame = self.blame(&self.obstacles[obstacle]);
            let fault = Diagnostic::new(format!("{name} has no known meaning, because {blame}"));
            return Err(fault.fatal().note(|| format!("that event may define {name}; to mean the library's, include the book that has it")));
        }
        Ok(())
    }

    /// Whether a book or one that it includes defines a name, by more than a local definition that is gone.
    fn is_provided_in_force(&self, name: &Symbol, book: BookId, view: View) -> bool {
        let Some(id) = self.includes.provided(name, |other| other == book) else {
            return false;
        };
        self.item(id).view == View::Library || self.own(name, view) == Some(id)
    }

    /// Fails if an event that was not understood may have changed what any name means.
    pub fn require_unchanged(&self, time: Time) -> Result<()> {
        if let Some(obstacle) = self.timeline.at(time).doubts.changing {
            let blame = self.blame(&self.obstacles[obstacle]);
            let fault = Diagnostic::new(format!("no name has a known meaning, because {blame}"));
            return Err(fault.fatal().note(|| {
                "that event may undo or replace definitions, or change how the rest is read".into()
            }));
        }
        Ok(())
    }

    pub fn built_in(&mut self, entry: &Entry) -> Result<Id> {
        let name = entry.symbol()?;
        if !self.built_in.contains_key(&name) {
            for (name, meaning) in entry.read(self.items.len() as Id, &mut self.packages)? {
                self.built_in.insert(name.clone(), self.items.len() as Id);
                self.items.push(Item {
                    name,
                    meaning,
                    view: View::Prelude,
                    span: Span::NOWHERE,
                    origin: None,
                });
            }
        }
        let Some(id) = self.built_in.get(&name) else {
            fail!("the built-in definition of {name} has another name")
        };
        Ok(*id)
    }
}
