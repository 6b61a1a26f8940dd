//! Definitions: their syntax, and what happens when a name is defined twice.

use crate::diagnostic::{Diagnostic, Result, fail};
use crate::events::Loader;
use crate::lambda_list::LambdaList;
use crate::link::Purpose;
use crate::source::Span;
use crate::syntax::{
    Options, body_of, brief, core_name, definable, head_name, is_constant_name, items, keyword_name,
};
use crate::world::{Id, Item, Meaning, Time};
use crate::{macros, prelude, translate};
use glassbox_kernel::{Primitive, Symbol, Value};
use std::sync::Arc;

pub(crate) fn parse_constant(arguments: &[Value]) -> Result<(Symbol, Meaning)> {
    let ([name, form] | [name, form, Value::String(_)]) = arguments else {
        fail!("DEFCONST takes a name and a term")
    };
    match definable(name)? {
        name if is_constant_name(&name) => Ok((name, Meaning::Constant(form.clone()))),
        name => fail!("the name of a constant must begin and end with *, which {name} does not"),
    }
}

pub(crate) fn parse_macro(arguments: &[Value]) -> Result<(Symbol, Meaning)> {
    let [name, parameters, rest @ ..] = arguments else {
        fail!("DEFMACRO takes a name, a lambda list and a body")
    };
    let parameters = Arc::new(LambdaList::parse(parameters)?);
    Ok((
        definable(name)?,
        Meaning::Macro {
            parameters,
            body: body_of(rest)?.clone(),
        },
    ))
}

/// The `defun` forms of a clique whose first function will have the `Id` `first`.
pub(crate) fn parse_functions(
    forms: &[Value],
    first: Id,
    mut program: bool,
) -> Result<Vec<(Symbol, Meaning)>> {
    let (mut functions, clique) = (Vec::new(), first..first + forms.len() as Id);
    for form in forms {
        let ("DEFUN" | "DEFUND" | "DEFUN-NX" | "DEFUND-NX", [_, name, formals, rest @ ..]) =
            (head_name(form), &items(form)?[..])
        else {
            fail!(
                "{} is not a DEFUN with a name, formals and a body",
                brief(form)
            );
        };
        let (body, mut memoized) = (body_of(rest)?.clone(), false);
        for declaration in rest[..rest.len() - 1]
            .iter()
            .flat_map(|declare| declare.elements().skip(1))
        {
            memoized |= head_name(declaration) == "GLASSBOX-MEMOIZE";
            if head_name(declaration) == "XARGS" {
                let options = Options::parse(&items(declaration)?)?;
                program = options
                    .get("MODE")
                    .map_or(program, |mode| keyword_name(mode) == "PROGRAM");
            }
        }
        functions.push((definable(name)?, formals.clone(), body, memoized));
    }
    let logical_from = if program { Time::MAX } else { 0 };
    let meaning = |(name, formals, body, memoized)| {
        (
            name,
            Meaning::Function {
                formals,
                body,
                clique: clique.clone(),
                memoized,
                logical_from,
            },
        )
    };
    Ok(functions.into_iter().map(meaning).collect())
}

/// Whether ACL2 itself defines this name.
fn is_core(name: &Symbol) -> bool {
    let symbol = Value::Symbol(name.clone());
    translate::is_special(core_name(&symbol))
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
                crate::circuit::is_same(&function, &again)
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
