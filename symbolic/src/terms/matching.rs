//! Finds the instances of a trigger among the calls that have been made, up to a model's equalities.

use super::classes::Classes;
use super::ledger::{Entry, Ledger};
use super::pattern::{Pattern, Trigger};
use glassbox_kernel::{Callee, Id, Object, Primitive};
use std::rc::Rc;

/// One trigger gives at most this many instances in a round.
const MAX_INSTANCES: usize = 200;

/// Objects for some of a lemma's variables.
#[derive(Clone)]
pub(crate) struct Partial {
    pub bindings: Vec<Option<Id>>,
    /// The latest generation of a call that was matched.
    pub generation: u32,
}

pub(crate) struct Matcher<'a> {
    pub classes: &'a Classes<'a>,
    pub ledger: &'a Ledger,
}

impl Matcher<'_> {
    pub fn instances(&self, trigger: &Trigger, variables: usize) -> Vec<Partial> {
        let mut partials = vec![Partial {
            bindings: vec![None; variables],
            generation: 0,
        }];
        for pattern in trigger {
            let Pattern::Call(callee, patterns) = &**pattern else {
                continue;
            };
            let mut extended = Vec::new();
            for partial in &partials {
                for entry in self
                    .ledger
                    .calls(callee)
                    .iter()
                    .filter(|entry| self.may_matter(callee, entry))
                {
                    if extended.len() < MAX_INSTANCES {
                        extended.extend(self.on_entry(patterns, entry, partial));
                    }
                }
            }
            partials = extended;
        }
        partials
    }

    /// Of a call that was opened, one cannot tell.
    fn may_matter(&self, callee: &Callee, entry: &Entry) -> bool {
        let application = self.classes.objects[entry.result].application();
        application.is_none_or(|(own, _)| own != *callee)
            || self.classes.model.matters(entry.result)
    }

    fn on_entry(&self, patterns: &[Rc<Pattern>], entry: &Entry, partial: &Partial) -> Vec<Partial> {
        let generation = partial.generation.max(entry.generation);
        self.on_arguments(
            patterns,
            &entry.arguments,
            Partial {
                generation,
                ..partial.clone()
            },
        )
    }

    fn on_arguments(
        &self,
        patterns: &[Rc<Pattern>],
        arguments: &[Id],
        partial: Partial,
    ) -> Vec<Partial> {
        let mut partials = vec![partial];
        for (pattern, &argument) in patterns.iter().zip(arguments) {
            let extended = partials
                .into_iter()
                .flat_map(|partial| self.on_object(pattern, argument, partial));
            partials = extended.take(MAX_INSTANCES).collect();
        }
        partials
    }

    fn on_object(&self, pattern: &Pattern, id: Id, mut partial: Partial) -> Vec<Partial> {
        let classes = self.classes;
        let fits = match pattern {
            Pattern::Variable(slot) => {
                let bound = *partial.bindings[*slot as usize].get_or_insert(id);
                bound == id || classes.signature(bound) == classes.signature(id)
            }
            Pattern::Constant(value) => {
                classes.objects[id].constant() == Some(value)
                    || classes.value(id).as_ref() == Some(value)
            }
            Pattern::Call(Callee::Primitive(Primitive::Cons), patterns) => {
                let parts = |member: Id| match classes.objects[member] {
                    Object::Cons(parts) => Some(parts),
                    _ => None,
                };
                let conses = classes.members(id).into_iter().filter_map(parts);
                return conses
                    .flat_map(|parts| self.on_arguments(patterns, &parts, partial.clone()))
                    .collect();
            }
            Pattern::Call(callee, patterns) => {
                let entries = self
                    .ledger
                    .calls(callee)
                    .iter()
                    .filter(|it| classes.are_joined(it.result, id));
                return entries
                    .flat_map(|entry| self.on_entry(patterns, entry, &partial))
                    .collect();
            }
        };
        if fits { vec![partial] } else { Vec::new() }
    }
}
