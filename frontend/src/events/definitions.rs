//! Definitions, and what happens when a name is defined twice.

use super::loader::Loader;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::{form, head_name};
use crate::world::{Change, EVENT_VALUE, Id, Item, Meaning, Purpose, is_acl2s, is_core, prelude};
use glassbox_kernel::{Symbol, Value};

impl Loader<'_> {
    /// Defines names that can refer to each other.
    pub fn define(&mut self, definitions: Vec<(Symbol, Meaning)>, span: Span) {
        let first = self.world.items.len();
        for (name, meaning) in definitions {
            let is_expansion =
                matches!(&meaning, Meaning::Constant(term) if head_name(term) == EVENT_VALUE);
            let view = if is_expansion {
                self.expansion_view()
            } else {
                self.view()
            };
            let origin = self.nesting.origin.clone();
            self.world.items.push(Item {
                name,
                meaning,
                view,
                span,
                origin,
            });
        }
        let added = first..self.world.items.len();
        for id in added.clone() {
            self.bind(id as Id);
        }
        let after = self.view();
        for item in &mut self.world.items[added] {
            if matches!(item.meaning, Meaning::Function { .. }) {
                item.view = after;
            }
        }
    }

    /// Makes every use of a name an error, unless the name is defined already.
    pub fn doubt(&mut self, name: Symbol, fault: Diagnostic, span: Span) {
        if !self.in_library && !is_acl2s(&name) && self.world.own(&name, self.view()).is_none() {
            self.overrule(name, Meaning::Doubtful(fault), span);
        }
    }

    /// Gives a name a new meaning, whatever it had.
    pub fn overrule(&mut self, name: Symbol, meaning: Meaning, span: Span) {
        let id = self.world.items.len() as Id;
        let view = self.view();
        self.world.items.push(Item {
            name: name.clone(),
            meaning,
            view,
            span,
            origin: None,
        });
        self.enter(name, id);
    }

    /// Puts a definition in force.
    fn enter(&mut self, name: Symbol, id: Id) {
        let homes = self.world.includes.homes.entry(name.clone()).or_default();
        if !homes.contains(&(self.file.book, id)) {
            homes.push((self.file.book, id));
        }
        if self.in_library {
            self.world.library.entry(name).or_insert(id);
            return;
        }
        // What the form defined at first hand must see what its expansion adds.
        if let Some(began) = self.nesting.filling {
            let items = &self.world.items;
            let now = self.world.timeline.now();
            for scope in self.world.timeline.past(began + 1..now + 1) {
                let old = scope.names.get(&name);
                if old
                    .is_none_or(|old| matches!(items[*old as usize].meaning, Meaning::Doubtful(_)))
                {
                    scope.names.insert(name.clone(), id);
                }
            }
        }
        self.change(Change::Define(name.clone(), id));
        let now = self.world.now();
        self.world.last_defined.insert(name, (id, now));
    }

    fn bind(&mut self, id: Id) {
        let name = self.world.item(id).name.clone();
        if self.in_library {
            let old = self.world.library.get(&name).copied();
            let repeated = old.filter(|old| self.is_redundant(*old, id));
            return self.enter(name, repeated.unwrap_or(id));
        }
        let current = self.world.own(&name, self.view());
        let current =
            current.filter(|old| !matches!(self.world.item(*old).meaning, Meaning::Doubtful(_)));
        let rival = match current {
            Some(_) if self.nesting.filling.is_some() => return,
            Some(old) if self.is_redundant(old, id) => return self.enter(name, old),
            Some(old) => format!(
                "differs from its definition{}",
                self.world.place(self.world.item(old).span)
            ),
            // A certified book can only repeat what ACL2 defines.
            None if self.file.is_system && is_core(&name) => return,
            None if !self.file.is_system && is_acl2s(&name) => {
                "would replace ACL2's own".to_owned()
            }
            None => match self.included_library_definition(id) {
                None => return self.enter(name, id),
                Some(old) if self.is_redundant(old, id) => return,
                Some(old) => format!(
                    "differs from the included one{}",
                    self.world.place(self.world.item(old).span)
                ),
            },
        };
        self.conflict(name, &rival, self.world.item(id).span);
    }

    fn conflict(&mut self, name: Symbol, rival: &str, span: Span) {
        self.world.conflicts += 1;
        let fault = Diagnostic::new(format!("this definition of {name} {rival}"))
            .fatal()
            .at(&self.world.sources, span);
        let fault = self.world.trace_origin(fault, &self.nesting.origin);
        // ACL2 would take the new definition, and the old one's callers with it.
        if self.world.allows_redefinition {
            return self.upheaval(&form!["DEFUN", Value::Symbol(name)], span, fault);
        }
        self.warn(&fault);
        self.overrule(name, Meaning::Refused(fault), span);
    }

    /// How a library that the book has included defines a built-in name that the book now defines too.
    fn included_library_definition(&mut self, id: Id) -> Option<Id> {
        let name = self.world.item(id).name.clone();
        if self.file.is_system || prelude::find(&name).is_none() {
            return None;
        }
        loop {
            let includes = &self.world.includes;
            let books = &self.world.timeline.current().books;
            if !includes.libraries.iter().any(|book| books.contains(book)) {
                return None;
            }
            let id = includes.provided(&name, |book| {
                books.contains(&book) && includes.libraries.contains(&book)
            });
            if id.is_some() || !self.world.read_next_library(false) {
                return id;
            }
        }
    }

    /// Whether the new definition only repeats the old. If it also admits a `:program` function, that takes effect.
    fn is_redundant(&mut self, old: Id, new: Id) -> bool {
        match (
            self.world.item(old).meaning.clone(),
            self.world.item(new).meaning.clone(),
        ) {
            (
                Meaning::Function { formals, body, .. },
                Meaning::Function {
                    formals: again,
                    body: repeated,
                    program,
                    ..
                },
            ) => {
                let is_same = formals == again && body == repeated;
                if is_same && !program {
                    self.admit(old);
                }
                is_same
            }
            (
                Meaning::Macro { parameters, body },
                Meaning::Macro {
                    parameters: again,
                    body: repeated,
                },
            ) => parameters == again && body == repeated,
            (Meaning::Constant(term), Meaning::Constant(again)) => {
                term == again || self.have_one_value([(&term, old), (&again, new)])
            }
            (Meaning::Built(function), Meaning::Built(again)) => {
                super::circuit::is_same(&function, &again)
            }
            (Meaning::Refused(fault), Meaning::Refused(again)) => fault.message == again.message,
            _ => false,
        }
    }

    fn have_one_value(&mut self, constants: [(&Value, Id); 2]) -> bool {
        let mut values = Vec::new();
        for (term, id) in constants {
            let Item { view, span, .. } = *self.world.item(id);
            let Ok(value) = self.world.evaluate(term, &[], view, span, Purpose::Running) else {
                return false;
            };
            values.push(value);
        }
        values[0] == values[1]
    }

    /// Puts a `:program` function and its clique in `:logic` mode from now on.
    pub fn admit(&mut self, id: Id) {
        let Meaning::Function {
            clique,
            program: true,
            ..
        } = self.world.item(id).meaning.clone()
        else {
            return;
        };
        for member in clique {
            self.change(Change::Admit(member));
            if self.in_library {
                self.world.admitted_by_libraries.insert(member);
            }
        }
    }
}
