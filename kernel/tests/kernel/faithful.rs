//! What terms and objects mean where functions need not end, may have no body, and tests are named.

use glassbox_kernel::*;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

/// Every call in these tests that returns does so well within this depth.
const DEPTH: u32 = 60;

/// Evaluation, with one choice of what the logic leaves open.
pub struct Meaning {
    pub seed: u64,
}

/// Why a term has no value.
#[derive(Debug, PartialEq)]
pub enum Missing {
    Diverges,
    /// It is too large to compute, so the case shows nothing.
    TooLarge,
}

impl Meaning {
    pub fn term(&self, term: &Term, values: &[Value]) -> Result<Value, Missing> {
        self.node(term, None, term.root(), &mut values.to_vec(), 0)
    }

    /// Whether the hypothesis returns true, and the conclusion does not.
    pub fn refutes(&self, statement: &Statement, values: &[Value]) -> Result<bool, Missing> {
        let is_true = |term| match self.term(term, values) {
            Ok(value) => Ok(!value.is_nil()),
            Err(Missing::Diverges) => Ok(false),
            Err(missing) => Err(missing),
        };
        Ok(is_true(&statement.hypothesis)? && !is_true(&statement.conclusion)?)
    }

    fn node(
        &self,
        term: &Term,
        within: Option<&Function>,
        at: u32,
        scope: &mut Vec<Value>,
        depth: u32,
    ) -> Result<Value, Missing> {
        match term.node(at) {
            Node::Constant(value) => Ok(value.clone()),
            Node::Variable(slot) => Ok(scope[*slot as usize].clone()),
            Node::If([test, then, other]) => {
                let is_nil = self.node(term, within, *test, scope, depth)?.is_nil();
                self.node(
                    term,
                    within,
                    if is_nil { *other } else { *then },
                    scope,
                    depth,
                )
            }
            Node::Let(_, [value, body]) => {
                let value = self.node(term, within, *value, scope, depth)?;
                let mut inner = [&scope[..], &[value]].concat();
                self.node(term, within, *body, &mut inner, depth)
            }
            Node::Call(callee, nodes) => {
                let values: Result<Vec<_>, _> = nodes
                    .iter()
                    .map(|&node| self.node(term, within, node, scope, depth))
                    .collect();
                let callee = match callee {
                    Callee::Sibling(index) => {
                        Callee::Function(within.unwrap().clique().function(*index).unwrap())
                    }
                    other => other.clone(),
                };
                self.call(&callee, values?, depth)
            }
        }
    }

    fn call(&self, callee: &Callee, mut values: Vec<Value>, depth: u32) -> Result<Value, Missing> {
        match callee {
            Callee::Function(_) if depth > DEPTH => Err(Missing::Diverges),
            Callee::Function(function) => {
                let body = &function.definition().body;
                self.node(body, Some(function), body.root(), &mut values, depth + 1)
            }
            Callee::Primitive(primitive) => match primitive.apply(&values, &Packages::default()) {
                Ok(value) => Ok(value),
                Err(Halt::Unspecified) => Ok(self.arbitrary(*primitive, &values)),
                Err(_) => Err(Missing::TooLarge),
            },
            Callee::Sibling(_) => unreachable!(),
        }
    }

    fn arbitrary(&self, primitive: Primitive, values: &[Value]) -> Value {
        let hash =
            BuildHasherDefault::<DefaultHasher>::default().hash_one((self.seed, primitive, values));
        match hash % 5 {
            0 | 1 => Value::Boolean(hash % 5 == 1),
            _ => Value::integer(hash / 5 % 4),
        }
    }
}

/// The faithful assignment that extends given values of the shapes' inputs and the unknowns.
pub struct Faithful<'a> {
    meaning: &'a Meaning,
    objects: &'a Objects,
    unknowns: &'a [Value],
    nodes: Vec<u64>,
}

impl<'a> Faithful<'a> {
    /// Bit `n` of `free` is the value of input `n`, if that is no name.
    pub fn new(
        meaning: &'a Meaning,
        objects: &'a Objects,
        unknowns: &'a [Value],
        free: u64,
    ) -> Result<Faithful<'a>, Missing> {
        let ids = (0..objects.count() as u32).map(Id);
        let named: Map<usize, Id> = ids
            .filter_map(|id| Some((objects.name_of(id)?.node(), id)))
            .collect();
        let mut faithful = Faithful {
            meaning,
            objects,
            unknowns,
            nodes: Vec::new(),
        };
        let mut inputs = Vec::new();
        for (node, gate) in objects.graph().gates().iter().enumerate() {
            if let Gate::Input(number) = gate {
                // Were an application to rest on a later node, reading that node would panic.
                inputs.push(match named.get(&node) {
                    Some(&application) => u64::from(!faithful.value(application)?.is_nil()),
                    None => free >> (number % 64) & 1,
                });
            }
            let value = gate.word(&inputs, &faithful.nodes);
            faithful.nodes.push(value);
        }
        Ok(faithful)
    }

    pub fn holds(&self, literal: Lit) -> bool {
        literal.word(&self.nodes) & 1 == 1
    }

    pub fn value(&self, id: Id) -> Result<Value, Missing> {
        if let Some((callee, arguments)) = self.objects[id].application() {
            let values: Result<Vec<_>, _> = arguments
                .iter()
                .map(|&argument| self.value(argument))
                .collect();
            return match self.meaning.call(&callee, values?, 0) {
                Err(Missing::Diverges) => Ok(Value::NIL),
                outcome => outcome,
            };
        }
        match &self.objects[id] {
            Object::Cons([car, cdr]) => Ok(Value::cons(self.value(*car)?, self.value(*cdr)?)),
            Object::Ite(test, [then, other]) => {
                self.value(if self.holds(*test) { *then } else { *other })
            }
            _ => Ok(self
                .objects
                .value(id, &|literal| self.holds(literal), self.unknowns)
                .unwrap()),
        }
    }
}
