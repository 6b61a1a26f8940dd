//! A function of ACL2's world.

use super::answer::{exactly, malformed};
use super::patterns::call_of;
use super::terms::{Names, Written};
use crate::diagnostic::{Result, fail};
use crate::syntax::{Form, definable, form, items, keyword_name, parts, quote};
use glassbox_kernel::{Map, Set, Symbol, Value};
use std::rc::Rc;

pub(super) struct Function {
    pub name: Symbol,
    pub formals: Value,
    /// Whether it is ACL2's own, as ACL2 was built.
    pub is_acl2s: bool,
    pub kind: Kind,
    /// As ACL2 handed it over. Functions with equal descriptions are the same if their callees are.
    pub description: Value,
}

pub(super) enum Kind {
    /// It has axioms in place of a definition.
    Primitive,
    /// It is not in the logic.
    Program,
    Defined {
        term: Value,
        body: Written,
        /// The functions of its `mutual-recursion`, in order.
        clique: Vec<Symbol>,
        memoized: bool,
    },
    /// The constraints, unless ACL2 does not know them all.
    Constrained(Option<Vec<Constraint>>),
}

pub(super) struct Constraint {
    pub name: Option<Symbol>,
    pub formula: Written,
}

impl Function {
    pub fn parse(description: &Value, names: &Names) -> Result<Function> {
        let [name, formals, is_acl2s, kind, details @ ..] = &items(description)?[..] else {
            return Err(malformed(description));
        };
        let kind = match (keyword_name(kind), details) {
            ("PRIMITIVE", []) => Kind::Primitive,
            ("PROGRAM", []) => Kind::Program,
            ("DEFINED", [term, clique, memoized, spellings]) => Kind::Defined {
                term: term.clone(),
                body: names.write_as_spelled(term, spellings)?,
                clique: items(clique)?
                    .iter()
                    .map(definable)
                    .collect::<Result<_>>()?,
                memoized: !memoized.is_nil() || !clique.is_nil() && is_fixer(term),
            },
            ("CONSTRAINED", [list]) if keyword_name(list) == "UNKNOWN" => Kind::Constrained(None),
            ("CONSTRAINED", [list]) => Kind::Constrained(Some(constraints(list, names)?)),
            _ => return Err(malformed(description)),
        };
        Ok(Function {
            name: definable(name)?,
            formals: formals.clone(),
            is_acl2s: !is_acl2s.is_nil(),
            kind,
            description: description.clone(),
        })
    }

    /// The description of a function that ACL2 did not hand over in this form.
    pub fn described_by(name: impl Form, formals: Value, term: Value) -> Value {
        form![name, formals, "NIL", "::DEFINED", term, "NIL", "NIL", "NIL"]
    }

    /// The description of a function of which nothing is known.
    pub fn unknown(name: impl Form, formals: Value) -> Value {
        form![name, formals, "NIL", "::CONSTRAINED", "::UNKNOWN"]
    }

    /// Those that its body calls.
    pub fn callees(&self) -> &[Symbol] {
        match &self.kind {
            Kind::Defined { body, .. } => &body.callees,
            _ => &[],
        }
    }

    pub fn constraints(&self) -> &[Constraint] {
        match &self.kind {
            Kind::Constrained(Some(constraints)) => constraints,
            _ => &[],
        }
    }

    /// Those that its body or its constraints call.
    pub fn mentions(&self) -> impl Iterator<Item = &Symbol> {
        let formulas = self.constraints().iter().map(|own| &own.formula);
        let in_constraints = formulas.flat_map(|formula| &formula.callees);
        self.callees().iter().chain(in_constraints)
    }
}

/// Whether ACL2 runs the body by returning an argument. Its logic then walks all of that argument, and would take a
/// shared graph for a tree unless its results are remembered.
fn is_fixer(body: &Value) -> bool {
    let mbe = quote("MBE1-RAW".form());
    let mut calls = parts(body).filter_map(|part| call_of("RETURN-LAST", part));
    calls.any(|[key, executed, _]| key == mbe && matches!(executed, Value::Symbol(_)))
}

fn constraints(list: &Value, names: &Names) -> Result<Vec<Constraint>> {
    let mut constraints = Vec::new();
    for entry in items(list)? {
        let [name, formula] = exactly(&entry)?;
        constraints.push(Constraint {
            name: definable(&name).ok(),
            formula: names.write(&formula)?,
        });
    }
    Ok(constraints)
}

/// Functions by ACL2's names.
#[derive(Default)]
pub(super) struct Functions(pub Map<Symbol, Rc<Function>>);

impl Functions {
    pub fn get(&self, name: &Symbol) -> Result<&Rc<Function>> {
        match self.0.get(name) {
            Some(function) => Ok(function),
            None => fail!("ACL2's answer calls {name}, and does not describe it"),
        }
    }

    /// The roots and all that their bodies reach, without a function that `stops` or what lies behind it.
    pub fn reached(
        &self,
        roots: &[Symbol],
        stops: impl Fn(&Symbol) -> bool,
    ) -> Result<Vec<Rc<Function>>> {
        let mut pending = roots.to_vec();
        let mut seen = Set::default();
        let mut reached = Vec::new();
        while let Some(name) = pending.pop() {
            if seen.insert(name.clone()) && !stops(&name) {
                let function = self.get(&name)?;
                pending.extend_from_slice(function.callees());
                reached.push(function.clone());
            }
        }
        Ok(reached)
    }

    /// These functions, and all whose meaning rests on one of them.
    pub fn dependents(&self, roots: Vec<Symbol>) -> Set<Symbol> {
        let mut users: Map<&Symbol, Vec<Symbol>> = Map::default();
        for function in self.0.values() {
            for used in function.mentions() {
                users.entry(used).or_default().push(function.name.clone());
            }
        }
        let mut pending = roots;
        let mut dependents = Set::default();
        while let Some(name) = pending.pop() {
            pending.extend(users.remove(&name).unwrap_or_default());
            dependents.insert(name);
        }
        dependents
    }
}
