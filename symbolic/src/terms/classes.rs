//! The objects that a model holds to be equal, and why.

use super::model::Model;
use super::step::Step;
use glassbox_kernel::{Id, Map, Object, Objects, Primitive, Value};
use std::collections::VecDeque;
use std::collections::hash_map::Entry;

/// Conses are looked into this deep.
const MAX_DEPTH: usize = 2_000;

/// A set of types, a bit for each.
pub(crate) type Types = u8;
pub(crate) const INTEGER: Types = 1;
pub(crate) const RATIO: Types = 2;
pub(crate) const COMPLEX: Types = 4;
pub(crate) const CONS: Types = 8;
pub(crate) const CHARACTER: Types = 16;
pub(crate) const STRING: Types = 32;
pub(crate) const SYMBOL: Types = 64;

/// The types of which a primitive is true, if it is a type test.
pub(crate) fn types_tested(primitive: Primitive) -> Option<Types> {
    Some(match primitive {
        Primitive::Integerp => INTEGER,
        Primitive::Rationalp => INTEGER | RATIO,
        Primitive::ComplexRationalp => COMPLEX,
        Primitive::Numberp => INTEGER | RATIO | COMPLEX,
        Primitive::Consp => CONS,
        Primitive::Characterp => CHARACTER,
        Primitive::Stringp => STRING,
        Primitive::Symbolp => SYMBOL,
        _ => return None,
    })
}

/// What a model says of an object's value. Objects with one signature must be equal. Others may be taken to differ.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Signature {
    Value(Value),
    /// A cons with an opaque part, by a number that it shares with those that have the same parts.
    Cons(usize),
    /// A class with no typed member, by its oldest.
    Class(Id),
}

pub(crate) struct Class {
    /// Oldest first.
    pub members: Vec<Id>,
    /// A typed member: a constant if there is one.
    pub typed: Option<Id>,
    /// What the type tests of its members leave.
    pub types: Types,
    signature: Option<Signature>,
}

pub(crate) struct Classes<'a> {
    pub model: &'a Model<'a>,
    pub objects: &'a Objects,
    pub all: Vec<Class>,
    /// The pairs that a true `equal`, or a choice, joins.
    pub edges: Vec<(Id, Id)>,
    neighbours: Map<Id, Vec<Id>>,
    index: Map<Id, usize>,
    /// The signature of each typed object, by its own parts.
    own: Map<Id, Signature>,
    conses: Map<[Signature; 2], usize>,
}

impl<'a> Classes<'a> {
    pub fn new(model: &'a Model<'a>) -> Classes<'a> {
        let mut classes = Classes {
            model,
            objects: model.objects,
            all: Vec::new(),
            edges: Vec::new(),
            neighbours: Map::default(),
            index: Map::default(),
            own: Map::default(),
            conses: Map::default(),
        };
        for &id in &model.relevant {
            classes.add_edge_of(id);
        }
        for &id in &model.relevant {
            classes.gather(id);
        }
        for &id in &model.relevant {
            classes.narrow_by(id);
        }
        for &id in &model.relevant {
            classes.sign(id, 0);
            classes.sign_typed(id, 0);
        }
        classes
    }

    /// The class of an object that matters.
    pub fn of(&self, id: Id) -> Option<&Class> {
        self.index.get(&id).map(|&index| &self.all[index])
    }

    /// The members of an object's class. One that does not matter is alone.
    pub fn members(&self, id: Id) -> Vec<Id> {
        self.of(id).map_or(vec![id], |class| class.members.clone())
    }

    pub fn are_joined(&self, a: Id, b: Id) -> bool {
        a == b
            || self
                .index
                .get(&a)
                .is_some_and(|index| self.index.get(&b) == Some(index))
    }

    /// A typed object that equals this one.
    pub fn typed(&self, id: Id) -> Option<Id> {
        if self.objects[id].is_typed() {
            return Some(id);
        }
        self.of(id)?.typed
    }

    pub fn is_integer(&self, id: Id) -> bool {
        match self.typed(id) {
            Some(typed) => self.objects[typed].is_integer(),
            None => self.of(id).is_some_and(|class| class.types == INTEGER),
        }
    }

    pub fn signature(&self, id: Id) -> Signature {
        let known = self.of(id).and_then(|class| class.signature.clone());
        known.unwrap_or(Signature::Class(id))
    }

    /// The signature that a typed object would have alone.
    pub fn own_signature(&self, typed: Id) -> Option<&Signature> {
        self.own.get(&typed)
    }

    /// The signature of an application's value. For a named test, that is its truth.
    pub fn result(&self, application: Id) -> Signature {
        match self.model.truth(application) {
            Some(truth) => Signature::Value(Value::Boolean(truth)),
            None => self.signature(application),
        }
    }

    pub fn value(&self, id: Id) -> Option<Value> {
        match self.signature(id) {
            Signature::Value(value) => Some(value),
            _ => None,
        }
    }

    /// The steps that make `(equal from to)` follow, for objects of one class or of one signature. Two classes are
    /// crossed at their typed members, whose comparison is a circuit.
    pub fn explain(&self, from: Id, to: Id) -> Vec<Step> {
        let chain = match (self.typed(from), self.typed(to)) {
            _ if self.are_joined(from, to) => self.path(from, to),
            (Some(first), Some(second)) => [self.path(from, first), self.path(second, to)].concat(),
            _ => return Vec::new(),
        };
        let link = |pair: &[Id]| Step::law_on("equal-is-transitive", &[from, pair[0], pair[1]]);
        chain[1..].windows(2).map(link).collect()
    }

    /// A shortest chain of edges between two members of a class, with both ends.
    fn path(&self, from: Id, to: Id) -> Vec<Id> {
        let mut next_towards_end = Map::from_iter([(to, to)]);
        let mut pending = VecDeque::from([to]);
        while let Some(id) = pending.pop_front().filter(|&id| id != from) {
            for &neighbour in self.neighbours.get(&id).into_iter().flatten() {
                if let Entry::Vacant(entry) = next_towards_end.entry(neighbour) {
                    entry.insert(id);
                    pending.push_back(neighbour);
                }
            }
        }
        let mut chain = vec![from];
        let mut at = from;
        while at != to {
            at = next_towards_end[&at];
            chain.push(at);
        }
        chain
    }

    fn add_edge_of(&mut self, id: Id) {
        let (a, b) = match (&self.objects[id], self.model.chosen(id)) {
            (Object::Apply(Primitive::Equal, sides), _) if self.model.truth(id) == Some(true) => {
                (sides[0], sides[1])
            }
            (_, Some(side)) => (id, side),
            _ => return,
        };
        self.edges.push((a, b));
        self.neighbours.entry(a).or_default().push(b);
        self.neighbours.entry(b).or_default().push(a);
    }

    /// Makes the class of an object, unless it has one.
    fn gather(&mut self, first: Id) {
        if self.index.contains_key(&first) {
            return;
        }
        let mut members = Vec::new();
        let mut pending = vec![first];
        while let Some(id) = pending.pop() {
            if self.index.insert(id, self.all.len()).is_none() {
                members.push(id);
                pending.extend(self.neighbours.get(&id).into_iter().flatten());
            }
        }
        members.sort();
        let typed = members
            .iter()
            .copied()
            .filter(|&id| self.objects[id].is_typed());
        let typed = typed.min_by_key(|&id| self.objects[id].constant().is_none());
        self.all.push(Class {
            members,
            typed,
            types: Types::MAX,
            signature: None,
        });
    }

    fn narrow_by(&mut self, test: Id) {
        if let Object::Apply(primitive, arguments) = &self.objects[test]
            && let Some(types) = types_tested(*primitive)
            && let Some(truth) = self.model.truth(test)
        {
            self.all[self.index[&arguments[0]]].types &= if truth { types } else { !types };
        }
    }

    /// A class that holds itself, which no value does, is opaque where it comes round.
    fn sign(&mut self, id: Id, depth: usize) -> Signature {
        let index = self.index[&id];
        if let Some(known) = &self.all[index].signature {
            return known.clone();
        }
        let opaque = Signature::Class(self.all[index].members[0]);
        self.all[index].signature = Some(opaque.clone());
        let typed = self.all[index].typed.filter(|_| depth < MAX_DEPTH);
        let signature = typed
            .and_then(|typed| self.sign_typed(typed, depth))
            .unwrap_or(opaque);
        self.all[index].signature = Some(signature.clone());
        signature
    }

    fn sign_typed(&mut self, id: Id, depth: usize) -> Option<Signature> {
        if let Some(known) = self.own.get(&id) {
            return Some(known.clone());
        }
        let signature = match &self.objects[id] {
            Object::Cons(parts) => match parts.map(|part| self.sign(part, depth + 1)) {
                [Signature::Value(car), Signature::Value(cdr)] => {
                    Signature::Value(Value::cons(car, cdr))
                }
                parts => {
                    let next = self.conses.len();
                    Signature::Cons(*self.conses.entry(parts).or_insert(next))
                }
            },
            object if object.is_typed() => {
                let value = self
                    .objects
                    .value(id, &|literal| self.model.holds(literal), &[]);
                Signature::Value(value.ok()?)
            }
            _ => return None,
        };
        self.own.insert(id, signature.clone());
        Some(signature)
    }
}
