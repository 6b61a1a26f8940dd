//! Turns the definitions that a term reaches into cliques, and runs macros and constants.

use super::terms::Translator;
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::Span;
use crate::syntax::{brief, definable, distinct_variables, head_name, items};
use crate::world::cache::{Linked, Purpose};
use crate::world::draft::Draft;
use crate::world::meaning::{Id, Item, Meaning, View};
use crate::world::prelude;
use crate::world::state::World;
use glassbox_kernel::{
    Budget, Callee, Clique, Definition, Halt, Node, Packages, Primitive, Set, Symbol, Term, Value,
    evaluate, evaluate_call,
};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

/// How long one macro call, and one `make-event`, may compute.
const MACRO_TIME: Duration = Duration::from_secs(5);
pub(crate) const MAKE_EVENT_TIME: Duration = Duration::from_secs(20);
/// How large the process may grow meanwhile. Only a long computation looks.
pub(crate) const EXPANSION_MEMORY: u64 = 2 << 30;

/// A definition, and what it is wanted for.
type Use = (Id, Purpose);

/// Wraps the term of a constant that ACL2 computes in a `make-event`.
pub(crate) const EVENT_VALUE: &str = "GLASSBOX-EVENT-VALUE";

fn callees(term: &Term) -> impl Iterator<Item = Id> {
    term.0.iter().filter_map(|node| {
        if let Node::Call(Callee::Sibling(id), _) = node {
            Some(*id)
        } else {
            None
        }
    })
}

impl World {
    fn clique_of(&self, id: Id) -> Range<Id> {
        if let Meaning::Function { clique, .. } = &self.item(id).meaning {
            clique.clone()
        } else {
            id..id + 1
        }
    }

    /// Says which definition a fault is in, and remembers it unless a limit or raw Lisp was the cause.
    fn failed(&mut self, id: Id, purpose: Purpose, fault: Diagnostic) -> Diagnostic {
        let item = self.item(id);
        let fault = fault.at(&self.sources, item.span);
        let fault = fault.note(|| {
            format!(
                "in the definition of {}{}",
                item.name,
                self.place(item.span)
            )
        });
        let fault = if item.view == View::Library {
            fault
        } else {
            self.trace_origin(fault, &item.origin)
        };
        if fault.halt.is_none() && !matches!(purpose, Purpose::Event | Purpose::Raw) {
            self.cache.failures.insert(id, fault.clone());
        }
        fault
    }

    fn draft(&mut self, id: Id, purpose: Purpose) -> Result<Arc<Draft>> {
        let is_raw = purpose == Purpose::Raw;
        if let Some(fault) = self.cache.failures.get(&id) {
            return Err(fault.clone());
        }
        if let Some((_, draft)) = self.cache.drafts.get(&(id, is_raw)) {
            return Ok(draft.clone());
        }
        let (formals, draft) = self
            .translate_body(id, is_raw)
            .map_err(|fault| self.failed(id, purpose, fault))?;
        let draft = Arc::new(draft);
        self.cache
            .drafts
            .insert((id, is_raw), (formals, draft.clone()));
        Ok(draft)
    }

    fn translate_body(&mut self, id: Id, is_raw: bool) -> Result<(Vec<Symbol>, Draft)> {
        let Item {
            view,
            span,
            ref meaning,
            ..
        } = *self.item(id);
        let (formals, body) = match meaning {
            Meaning::Function { formals, body, .. } => {
                (distinct_variables(&items(formals)?)?, body.clone())
            }
            Meaning::Macro { parameters, body } => (parameters.variables.clone(), body.clone()),
            _ => return Ok(Default::default()),
        };
        let mut translator = Translator::new(self, view, formals.clone());
        translator.is_raw = is_raw;
        Ok((formals, translator.draft(&body, span)?))
    }

    /// What a call reaches, and for which purpose.
    fn callee(&mut self, id: Id, purpose: Purpose) -> Result<(Id, Purpose)> {
        let item = self.item(id);
        let purpose = match purpose {
            Purpose::Event | Purpose::Raw if item.view == View::Prelude => Purpose::Running,
            Purpose::Event if matches!(item.meaning, Meaning::Function { program: true, .. }) => {
                Purpose::Raw
            }
            _ => purpose,
        };
        Ok((self.stand_in(id, purpose)?, purpose))
    }

    fn stand_in(&mut self, id: Id, purpose: Purpose) -> Result<Id> {
        let item = self.item(id);
        if purpose != Purpose::Running || item.view != View::Prelude {
            return Ok(id);
        }
        let name = definable(&Value::symbol(
            b"ACL2",
            &[b"GLASSBOX-RUN-", item.name.name()].concat(),
        ))?;
        prelude::find(&name).map_or(Ok(id), |entry| self.built_in(entry))
    }

    /// A chain of callees can be as long as a book, so this does not recurse.
    pub fn link(&mut self, root: Id, purpose: Purpose) -> Result<Linked> {
        // Each caller on the way down, with the callees that it still waits for.
        let mut path: Vec<(Use, Vec<Use>)> = Vec::new();
        let mut next = Some((root, purpose));
        let mut open = Set::default();
        loop {
            if let Some(callee) = next.filter(|callee| !self.cache.linked.contains_key(callee)) {
                match self.outside_callees(callee, &mut open) {
                    Ok(needed) => path.push((callee, needed)),
                    Err(mut fault) => {
                        for ((caller, purpose), _) in path.into_iter().rev() {
                            fault = self.failed(caller, purpose, fault);
                        }
                        return Err(fault);
                    }
                }
            }
            let Some(((id, own), waiting)) = path.last_mut() else {
                return Ok(self.cache.linked[&(root, purpose)].clone());
            };
            next = waiting.pop();
            if next.is_none() {
                self.build_clique(*id, *own)?;
                path.pop();
            }
        }
    }

    /// `open` holds the cliques whose linking has begun.
    fn outside_callees(&mut self, (id, purpose): Use, open: &mut Set<Use>) -> Result<Vec<Use>> {
        let clique = self.clique_of(id);
        if !open.insert((clique.start, purpose)) {
            fail!("{} is defined in terms of itself", self.item(id).name);
        }
        let mut needed = Vec::new();
        for member in clique.clone() {
            let draft = self.draft(member, purpose)?;
            for callee in callees(&draft.term).filter(|callee| !clique.contains(callee)) {
                needed.push(self.callee(callee, purpose)?);
            }
        }
        needed.reverse();
        Ok(needed)
    }

    fn build_clique(&mut self, id: Id, purpose: Purpose) -> Result<()> {
        if let Meaning::Built(function) = self.item(id).meaning.clone() {
            self.cache.linked.insert(
                (id, purpose),
                Linked {
                    function,
                    interns: false,
                },
            );
            return Ok(());
        }
        let members = self.clique_of(id);
        let mut definitions = Vec::new();
        let mut interns = false;
        for member in members.clone() {
            let (formals, draft) = self.cache.drafts[&(member, purpose == Purpose::Raw)].clone();
            let body = self.link_term(&draft.term, members.clone(), purpose, &mut interns)?;
            let item = self.item(member);
            let memoized = matches!(item.meaning, Meaning::Function { memoized: true, .. });
            let mut name = item.name.clone();
            if purpose == Purpose::LogicApart
                && !matches!(item.view, View::Book(_))
                && self.is_taken(&name, member)
            {
                name = definable(&Value::symbol(b"LIBRARY", name.name()))?;
            }
            definitions.push(Definition {
                name,
                formals,
                body,
                memoized,
            });
        }
        let clique = Clique::new(definitions).map_err(|fault| Diagnostic::new(fault.0))?;
        let functions = (0..).map_while(|index| clique.function(index));
        self.cache.linked.extend(
            members
                .zip(functions)
                .map(|(id, function)| ((id, purpose), Linked { function, interns })),
        );
        Ok(())
    }

    /// Whether a library's function must share its name with another.
    fn is_taken(&self, name: &Symbol, id: Id) -> bool {
        self.last_defined.contains_key(name)
            || self.library.get(name).is_some_and(|other| *other != id)
    }

    /// Links the calls of a draft, and sets `interns` if it needs packages.
    pub fn link_term(
        &mut self,
        draft: &Term,
        siblings: Range<Id>,
        purpose: Purpose,
        interns: &mut bool,
    ) -> Result<Term> {
        let mut term = draft.clone();
        for node in &mut term.0 {
            let Node::Call(callee, _) = node else {
                continue;
            };
            match *callee {
                Callee::Sibling(id) if siblings.contains(&id) => {
                    *callee = Callee::Sibling(id - siblings.start)
                }
                Callee::Sibling(id) => {
                    let (id, purpose) = self.callee(id, purpose)?;
                    let linked = self.link(id, purpose)?;
                    *interns |= linked.interns;
                    *callee = Callee::Function(linked.function);
                }
                _ => *interns |= *callee == Callee::Primitive(Primitive::Intern),
            }
        }
        Ok(term)
    }

    /// The functions that these drafts reach, with the draft of each.
    pub fn reached<'a>(
        &mut self,
        drafts: impl IntoIterator<Item = &'a Draft>,
    ) -> Result<Vec<(Id, Arc<Draft>)>> {
        let mut pending: Vec<Id> = drafts
            .into_iter()
            .flat_map(|draft| callees(&draft.term))
            .collect();
        let mut reached = Vec::new();
        let mut seen = Set::default();
        while let Some(id) = pending.pop() {
            for member in self.clique_of(id) {
                if !seen.insert(member) {
                    break;
                }
                let draft = self.draft(member, Purpose::Logic)?;
                pending.extend(callees(&draft.term));
                reached.push((member, draft));
            }
        }
        Ok(reached)
    }

    fn run(
        &mut self,
        interns: bool,
        work: impl Fn(&Packages, &Budget) -> std::result::Result<Value, Halt>,
    ) -> Result<Value> {
        let packages = if interns {
            self.packages.all()
        } else {
            Arc::default()
        };
        let mut result = work(&packages, &self.budget);
        // The packages of libraries are set up only when they are named, which a computed name does not do.
        if interns && result == Err(Halt::Unspecified) && self.packages.add_libraries() {
            result = work(&self.packages.all(), &self.budget);
        }
        result.map_err(|halt| match halt {
            Halt::Unspecified => Diagnostic::new(
                "evaluation signalled an error, or met a call that has no known value",
            )
            .fatal(),
            halt => halt.into(),
        })
    }

    /// The value of a form in which these variables are bound.
    pub fn evaluate(
        &mut self,
        form: &Value,
        bound: &[(Symbol, Value)],
        view: View,
        span: Span,
        purpose: Purpose,
    ) -> Result<Value> {
        let (names, values): (Vec<_>, Vec<_>) = bound.iter().cloned().unzip();
        let draft = Translator::new(self, view, names).draft(form, span)?;
        let mut interns = false;
        let result = self
            .link_term(&draft.term, 0..0, purpose, &mut interns)
            .and_then(|term| {
                self.run(interns, |packages, budget| {
                    evaluate(&term, &values, packages, budget)
                })
            });
        result.map_err(|fault| fault.at(&self.sources, self.span_of(form, span)))
    }

    pub fn constant(&mut self, name: &Symbol, view: View) -> Result<Value> {
        let id = self.resolve("constant", name, view)?;
        if let Some(value) = self.cache.constants.get(&id) {
            return Ok(value.clone());
        } else if let Some(fault) = self.cache.failures.get(&id) {
            return Err(fault.clone());
        }
        let Item {
            meaning: Meaning::Constant(ref form),
            view,
            span,
            ..
        } = *self.item(id)
        else {
            fail!("{name} is not a constant");
        };
        let purpose = if head_name(form) == EVENT_VALUE {
            Purpose::Event
        } else {
            Purpose::Running
        };
        let form = form.clone();
        let value = self.deeper(|world| world.evaluate(&form, &[], view, span, purpose));
        let value = value.map_err(|fault| self.failed(id, Purpose::Running, fault))?;
        self.cache.constants.insert(id, value.clone());
        Ok(value)
    }

    /// Runs the body of a macro, within the limits on one.
    pub(super) fn as_macro(
        &mut self,
        name: &Symbol,
        work: impl FnOnce(&mut World) -> Result<Value>,
    ) -> Result<Value> {
        let limited = self.budget.part(Some(MACRO_TIME), Some(EXPANSION_MEMORY));
        let outer = std::mem::replace(&mut self.budget, limited);
        let expansion = work(self);
        self.budget = outer;
        expansion.map_err(|mut fault| {
            fault.message = format!("the macro {name} could not be expanded: {}", fault.message);
            fault
        })
    }

    /// One step of expansion of a call of a macro that is written in Lisp.
    pub fn expand(&mut self, id: Id, call: &Value) -> Result<Value> {
        self.step()?;
        let item = self.item(id);
        let (Meaning::Macro { parameters, .. }, name) = (&item.meaning, item.name.clone()) else {
            fail!("{} is not a macro", item.name);
        };
        let built_in = item.view == View::Prelude;
        if built_in {
            self.require_same_on_all_hosts(call)?;
        } else {
            self.require_readable(call)?;
        }
        let arguments = parameters.bind(&name, call)?;
        let Linked { function, interns } = self.link(id, Purpose::Running)?;
        let expansion = self.as_macro(&name, |world| {
            world.run(interns, |packages, budget| {
                evaluate_call(&function, &arguments, packages, budget)
            })
        })?;
        // This is how a built-in macro refuses a call, with a message and the part at fault.
        if built_in
            && head_name(&expansion) == "GLASSBOX-REFUSE"
            && let [_, Value::String(message), part] = &items(&expansion)?[..]
        {
            fail!(
                "{name}: {}: {}",
                String::from_utf8_lossy(message),
                brief(part)
            );
        }
        Ok(expansion)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::Files;

    #[test]
    fn every_built_in_definition_elaborates() {
        let check = || {
            let mut world = World::new(Files::new(None), Default::default(), |_, _| false);
            for entry in prelude::entries() {
                let id = world
                    .built_in(entry)
                    .unwrap_or_else(|fault| panic!("{}: {fault}", entry.symbol().unwrap()));
                let name = world.item(id).name.clone();
                let result = match world.item(id).meaning {
                    Meaning::Constant(_) => world.constant(&name, View::Prelude).map(drop),
                    _ => world.link(id, Purpose::Logic).map(drop),
                };
                result.unwrap_or_else(|fault| panic!("{name}: {fault}"));
            }
        };
        glassbox_kernel::on_deep_stack(check).unwrap();
    }
}
