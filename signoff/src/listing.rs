//! The definitions that some statements reach, as forms in which one name means one function.

use crate::layout::FOR_GLASSBOX;
use crate::measure;
use glassbox_checker::is_built_in;
use glassbox_checker::print::term_form;
use glassbox_kernel::{
    Callee, Clique, Definition, Function, Map, Node, Set, Statement, Symbol, Term, Value,
};
use glassbox_prover::forms::{call, keyword};
use glassbox_prover::sugar::sweeten;
use std::collections::BTreeSet;
use std::sync::Arc;

/// ACL2 normalizes a body by expanding its bindings, which for a circuit takes exponential time.
const LARGEST_NORMALIZED: usize = 200;

#[derive(Default)]
pub struct Listing<'a> {
    /// Those that are not ACL2's own, each after those that it calls.
    pub cliques: Vec<&'a Arc<Clique>>,
    /// Those of ACL2's own functions that the statements or these cliques call. The checker holds each to its meaning.
    pub built_in: BTreeSet<Symbol>,
    /// A lemma's function that shares its name with another function gets a new one.
    pub renamed: Map<Function, Value>,
    taken: Set<Value>,
}

pub fn is_recursive(clique: &Clique) -> bool {
    let nodes = clique
        .definitions()
        .iter()
        .flat_map(|definition| &definition.body.0);
    nodes
        .into_iter()
        .any(|node| matches!(node, Node::Call(Callee::Sibling(_), _)))
}

fn members(clique: &Arc<Clique>) -> impl Iterator<Item = Function> {
    (0..).map_while(|index| clique.function(index))
}

fn name_of(function: &Function) -> Value {
    Value::Symbol(function.definition().name.clone())
}

impl<'a> Listing<'a> {
    /// The functions of the first statement keep their names.
    pub fn new(statements: impl IntoIterator<Item = &'a Statement>) -> Listing<'a> {
        let (mut listing, mut listed) = (Listing::default(), Set::default());
        for statement in statements {
            let (mut wanted, mut own) = (Set::default(), Vec::new());
            listing.note_calls(&statement.hypothesis, &mut wanted);
            listing.note_calls(&statement.conclusion, &mut wanted);
            for clique in statement.cliques().into_iter().rev() {
                if wanted.contains(&Arc::as_ptr(clique)) && listed.insert(Arc::as_ptr(clique)) {
                    for definition in clique.definitions() {
                        listing.note_calls(&definition.body, &mut wanted);
                    }
                    own.push(clique);
                }
            }
            listing.cliques.extend(own.into_iter().rev());
        }
        let functions: Vec<Function> = listing
            .cliques
            .iter()
            .flat_map(|clique| members(clique))
            .collect();
        let clashing: Vec<Function> = functions
            .into_iter()
            .filter(|it| !listing.taken.insert(name_of(it)))
            .collect();
        for function in clashing {
            let name = &function.definition().name;
            let fresh = listing.fresh_name(name.package(), name.name());
            listing.renamed.insert(function, fresh);
        }
        listing
    }

    fn note_calls(&mut self, term: &Term, wanted: &mut Set<*const Clique>) {
        for function in term.callees() {
            if is_built_in(&function.definition().name) {
                self.built_in.insert(function.definition().name.clone());
            } else {
                wanted.insert(Arc::as_ptr(function.clique()));
            }
        }
    }

    /// This name, or else the first of `NAME-2`, `NAME-3` and so on that nothing has.
    pub fn fresh_name(&mut self, package: &[u8], stem: &[u8]) -> Value {
        let mut name = Value::symbol(package, stem);
        for number in 2.. {
            if matches!(&name, Value::Symbol(symbol) if !is_built_in(symbol))
                && self.taken.insert(name.clone())
            {
                break;
            }
            name = Value::symbol(package, &[stem, format!("-{number}").as_bytes()].concat());
        }
        name
    }

    pub fn name(&self, function: &Function) -> Value {
        self.renamed
            .get(function)
            .cloned()
            .unwrap_or_else(|| name_of(function))
    }

    fn term(&self, term: &Term, formals: &[Symbol], clique: Option<&Arc<Clique>>) -> Value {
        let called = term
            .callees()
            .cloned()
            .chain(clique.into_iter().flat_map(members));
        let renamed = called
            .filter_map(|it| Some((name_of(&it), self.renamed.get(&it)?.clone())))
            .collect();
        sweeten(
            &term_form(
                term,
                formals,
                clique.map_or(&[], |clique| clique.definitions()),
            ),
            &renamed,
        )
    }

    /// The hypothesis and the conclusion.
    pub fn sides(&self, statement: &Statement) -> [Value; 2] {
        [&statement.hypothesis, &statement.conclusion]
            .map(|term| self.term(term, &statement.variables, None))
    }

    pub fn formula(&self, statement: &Statement) -> Value {
        match self.sides(statement) {
            [Value::Boolean(true), conclusion]
                if glassbox_prover::forms::head(&conclusion) != b"IMPLIES" =>
            {
                conclusion
            }
            sides => call("IMPLIES", sides),
        }
    }

    /// A `defun`, a `defstub` or a `mutual-recursion`. For ACL2, it has what ACL2 needs in order to admit it, where that is known.
    pub fn event(&self, clique: &Arc<Clique>, for_acl2: bool) -> Value {
        let defun = |function: Function| {
            let definition = function.definition();
            let formals = Value::list(definition.formals.iter().cloned().map(Value::Symbol));
            if definition.is_stub() {
                return call("DEFSTUB", [self.name(&function), formals, Value::T]);
            }
            let body = self.term(&definition.body, &definition.formals, Some(clique));
            let measure = (for_acl2 && clique.definitions().len() == 1)
                .then(|| measure::declaration(definition));
            let is_large = for_acl2 && definition.body.0.len() > LARGEST_NORMALIZED;
            let as_written = is_large.then(|| {
                call(
                    "DECLARE",
                    [call("XARGS", [keyword("NORMALIZE"), Value::NIL])],
                )
            });
            let memoize = [
                FOR_GLASSBOX,
                call("DECLARE", [call("GLASSBOX-MEMOIZE", [])]),
            ];
            let memoize = memoize
                .into_iter()
                .filter(|_| for_acl2 && definition.memoized);
            let parts = [self.name(&function), formals]
                .into_iter()
                .chain(measure.flatten())
                .chain(as_written)
                .chain(memoize)
                .chain([body]);
            call(
                if for_acl2 && binds_state(definition) {
                    "DEFUN-NX"
                } else {
                    "DEFUN"
                },
                parts,
            )
        };
        match <[Value; 1]>::try_from(members(clique).map(defun).collect::<Vec<_>>()) {
            Ok([only]) => only,
            Err(several) => call("MUTUAL-RECURSION", several),
        }
    }
}

/// In a function that can run, ACL2 restricts the uses of a variable named `state`.
fn binds_state(definition: &Definition) -> bool {
    let bound = definition.body.0.iter().filter_map(|node| {
        if let Node::Let(name, _) = node {
            Some(name)
        } else {
            None
        }
    });
    bound
        .chain(&definition.formals)
        .any(|name| name.package() == b"ACL2" && name.name() == b"STATE")
}
