//! Definitions, and what happens when a name is defined twice.

use super::loader::Loader;
use crate::diagnostic::Diagnostic;
use crate::macros;
use crate::source::Span;
use crate::syntax::core_name;
use crate::world::{Id, Item, Meaning, Purpose, is_special, prelude};
use glassbox_kernel::{Primitive, Symbol, Value};

/// Whether ACL2 itself defines this name.
fn is_core(name: &Symbol) -> bool {
    let symbol = Value::Symbol(name.clone());
    is_special(core_name(&symbol))
        || Primitive::named(core_name(&symbol).as_bytes()).is_some()
        || macros::find_core(&symbol).is_some()
        || prelude::find(name).is_some_and(|entry| entry.core)
}

impl Loader<'_> {
    /// Defines names that can refer to each other.
    pub fn define(&mut self, definitions: Vec<(Symbol, Meaning)>, span: Span) {
        let (first, before) = (self.world.items.len() as Id, self.view());
        for (name, meaning) in definitions {
            self.world.items.push(Item {
                name,
                meaning,
                view: before,
                span,
                origin: self.origin.clone(),
            });
        }
        let added = first..self.world.items.len() as Id;
        added.clone().for_each(|id| self.bind(id));
        let after = self.view();
        for item in &mut self.world.items[added.start as usize..added.end as usize] {
            if matches!(item.meaning, Meaning::Function { .. }) {
                item.view = after;
            }
        }
    }

    /// Makes every use of a name an error, unless the name is defined already.
    pub fn doubt(&mut self, name: Symbol, fault: Diagnostic, span: Span) {
        if !self.in_library && !is_core(&name) && self.world.own(&name, self.view()).is_none() {
            self.define(vec![(name, Meaning::Doubtful(fault))], span);
        }
    }

    pub fn constrain(&mut self, names: &[Symbol], span: Span) {
        for name in names {
            let fault = Diagnostic::new(format!(
                "{name} is a constrained function, so it has no definition to execute"
            ));
            let fault = fault.note(|| format!("it is introduced{}", self.world.place(span)));
            self.overrule(name.clone(), Meaning::Refused(fault), span);
        }
    }

    /// Gives a name a new meaning, whatever it had.
    pub fn overrule(&mut self, name: Symbol, meaning: Meaning, span: Span) {
        let id = self.world.items.len() as Id;
        self.world.items.push(Item {
            name: name.clone(),
            meaning,
            view: self.view(),
            span,
            origin: None,
        });
        self.enter(name, id);
    }

    fn enter(&mut self, name: Symbol, id: Id) {
        if self.in_library {
            self.world.library.insert(name, id);
        } else {
            let life = self.world.begin(self.level);
            let times = &mut self.world.lives[life].times;
            times.start = self.filling.unwrap_or(times.start);
            self.world.names.entry(name).or_default().push((id, life));
        }
    }

    fn bind(&mut self, id: Id) {
        let (name, span) = (self.world.item(id).name.clone(), self.world.item(id).span);
        if self.in_library {
            let old = *self.world.library.entry(name).or_insert(id);
            self.is_redundant(old, id);
            return;
        }
        let history = self.world.names.get(&name);
        let current = self.world.in_force(history, self.world.now).next().copied();
        let current = current
            .filter(|(old, _)| !matches!(self.world.item(*old).meaning, Meaning::Doubtful(_)));
        let rival = match current {
            Some(_) if self.filling.is_some() => return,
            Some((old, life)) if self.is_redundant(old, id) => {
                return self.world.prolong(life, self.level);
            }
            Some((old, _)) => format!(
                "differs from its definition{}",
                self.world.place(self.world.item(old).span)
            ),
            // A certified book can only repeat what ACL2 defines.
            None if is_core(&name) && self.file.is_system => return,
            None if is_core(&name) => "would replace ACL2's own".to_owned(),
            None => match self.included_library_definition(id) {
                None => return self.enter(name, id),
                Some(old) if self.is_redundant(old, id) => return,
                Some(old) => format!(
                    "differs from the included one{}",
                    self.world.place(self.world.item(old).span)
                ),
            },
        };
        let fault = Diagnostic::new(format!("this definition of {name} {rival}"))
            .at(&self.world.sources, span);
        let fault = self.world.trace_origin(fault, &self.origin);
        self.warn(&fault);
        self.overrule(name, Meaning::Refused(fault), span);
    }

    /// How a library that the book has included defines a built-in name that the book now defines too.
    fn included_library_definition(&mut self, id: Id) -> Option<Id> {
        let Item { name, meaning, .. } = self.world.item(id);
        let (name, is_definition) = (name.clone(), !matches!(meaning, Meaning::Doubtful(_)));
        if self.file.is_system
            || !is_definition
            || prelude::find(&name).is_none()
            || !self.world.names_a_library()
        {
            return None;
        }
        while !self.world.library.contains_key(&name) && self.world.read_next_library(false) {}
        self.world.library.get(&name).copied()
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
                    logical_from,
                    ..
                },
            ) => {
                let same = formals == again && body == repeated;
                if same && logical_from == 0 {
                    self.admit(old);
                }
                same
            }
            (
                Meaning::Macro { parameters, body },
                Meaning::Macro {
                    parameters: again,
                    body: repeated,
                },
            ) => parameters == again && body == repeated,
            (Meaning::Constant(form), Meaning::Constant(again)) => {
                let mut value = |form: &Value, id: Id| {
                    let (view, span) = (self.world.item(id).view, self.world.item(id).span);
                    self.world
                        .evaluate(form, &[], view, span, Purpose::Running)
                        .ok()
                };
                form == again
                    || value(&form, old).is_some_and(|old| Some(old) == value(&again, new))
            }
            (Meaning::Built(function), Meaning::Built(again)) => {
                super::circuit::is_same(&function, &again)
            }
            (Meaning::Refused(fault), Meaning::Refused(again)) => fault.message == again.message,
            _ => false,
        }
    }

    /// Puts a function and its clique in `:logic` mode from now on.
    pub fn admit(&mut self, id: Id) {
        let Meaning::Function { clique, .. } = self.world.item(id).meaning.clone() else {
            return;
        };
        self.world.now += 1;
        let now = if self.in_library { 0 } else { self.world.now };
        for member in clique {
            if let Meaning::Function { logical_from, .. } =
                &mut self.world.items[member as usize].meaning
            {
                *logical_from = now.min(*logical_from);
            }
        }
    }
}
