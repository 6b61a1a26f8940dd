//! Symbolic objects, and what they evaluate to.
//!
//! An *assignment* gives a truth to each input of the graph, and a value to each unknown. An object has one value
//! under each assignment, which [`Objects::value`] defines.

use crate::{
    Budget, Callee, Function, Graph, Halt, Lit, Map, Packages, Primitive, Value, Word,
    evaluate_call,
};
use std::borrow::Cow;
use std::rc::Rc;

/// An object, by the order in which objects were first made. Advice names objects so, which fixes that order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub u32);

/// A value that depends on the assignment.
#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Object {
    /// The same value under every assignment.
    Constant(Value),
    /// `T` where the literal holds, and `NIL` elsewhere.
    Boolean(Lit),
    /// The integer that the word's bits spell.
    Integer(Word),
    /// The car and the cdr.
    Cons([Id; 2]),
    /// A choice: the first object where the literal holds, and the second elsewhere.
    Ite(Lit, [Id; 2]),
    /// Any value at all. Unknowns are numbered from 0 as they are made.
    Unknown(u32),
    /// An application of a primitive: what it returns on these arguments.
    Apply(Primitive, Vec<Id>),
    /// An application of a function: what it returns on these arguments, or `NIL` if it does not return.
    Call(Function, Vec<Id>),
}

impl Object {
    /// Its value, if it is a constant.
    pub fn constant(&self) -> Option<&Value> {
        match self {
            Object::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// Where it is `T`, if it is sure to be `T` or `NIL`.
    pub fn literal(&self) -> Option<Lit> {
        match self {
            Object::Boolean(literal) => Some(*literal),
            Object::Constant(Value::Boolean(truth)) => Some(Lit::from(*truth)),
            _ => None,
        }
    }

    /// Its bits, if it is sure to be an integer.
    pub fn word(&self) -> Option<Cow<'_, Word>> {
        match self {
            Object::Integer(word) => Some(Cow::Borrowed(word)),
            Object::Constant(Value::Integer(integer)) => Some(Cow::Owned(Word::constant(integer))),
            _ => None,
        }
    }

    /// Whether it is sure to be an integer.
    pub fn is_integer(&self) -> bool {
        matches!(
            self,
            Object::Integer(_) | Object::Constant(Value::Integer(_))
        )
    }

    /// Whether it is sure to be a cons.
    pub fn is_cons(&self) -> bool {
        matches!(self, Object::Cons(_) | Object::Constant(Value::Cons(_)))
    }

    /// Whether its value has the same type under every assignment, counting `T` and `NIL` as one type.
    pub fn is_typed(&self) -> bool {
        match self {
            Object::Constant(_) | Object::Boolean(_) | Object::Integer(_) | Object::Cons(_) => true,
            Object::Ite(..) | Object::Unknown(_) | Object::Apply(..) | Object::Call(..) => false,
        }
    }

    /// The callee and the arguments, if it is an application.
    pub fn application(&self) -> Option<(Callee, &[Id])> {
        match self {
            Object::Apply(primitive, arguments) => Some((Callee::Primitive(*primitive), arguments)),
            Object::Call(function, arguments) => {
                Some((Callee::Function(function.clone()), arguments))
            }
            _ => None,
        }
    }
}

/// The objects of one symbolic execution, each stored once, and the graph of their literals.
#[derive(Default)]
pub struct Objects {
    /// The gates of every literal in an object or an outcome.
    pub(crate) graph: Graph,
    /// How many unknowns have been made.
    unknowns: u32,
    /// What merging two objects under a test gave.
    pub(crate) merged: Map<(Lit, Id, Id), Id>,
    /// The input that names each test, if tests are named at all.
    pub(crate) names: Option<Map<Id, Lit>>,
    /// The object of each id. An object's parts are older than it is.
    all: Vec<Rc<Object>>,
    /// The id of each object.
    ids: Map<Rc<Object>, Id>,
}

impl std::ops::Index<Id> for Objects {
    type Output = Object;

    fn index(&self, id: Id) -> &Object {
        &self.all[id.0 as usize]
    }
}

impl Objects {
    /// What an object means: its value, given those of the literals and the unknowns. Every rule is held to this.
    /// A call that does not return stands for `NIL`. This function, which only tests and the prover run, halts there,
    /// and where a value is left open or rests on the statement's packages.
    pub fn value(
        &self,
        id: Id,
        holds: &dyn Fn(Lit) -> bool,
        unknowns: &[Value],
    ) -> Result<Value, Halt> {
        let value = |id: &Id| self.value(*id, holds, unknowns);
        match &self[id] {
            Object::Constant(constant) => Ok(constant.clone()),
            Object::Boolean(literal) => Ok(Value::Boolean(holds(*literal))),
            Object::Integer(word) => Ok(Value::Integer(word.value(holds))),
            Object::Cons([car, cdr]) => Ok(Value::cons(value(car)?, value(cdr)?)),
            Object::Ite(test, [then, _]) if holds(*test) => value(then),
            Object::Ite(_, [_, other]) => value(other),
            Object::Unknown(number) => Ok(unknowns[*number as usize].clone()),
            Object::Apply(primitive, arguments) => {
                let values: Result<Vec<Value>, Halt> = arguments.iter().map(value).collect();
                primitive.apply(&values?, &Packages::default())
            }
            Object::Call(function, arguments) => {
                let values: Result<Vec<Value>, Halt> = arguments.iter().map(value).collect();
                evaluate_call(function, &values?, &Packages::default(), &Budget::default())
            }
        }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    /// How many objects there are. Their ids are the numbers below that.
    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub fn contains(&self, id: Id) -> bool {
        (id.0 as usize) < self.count()
    }

    /// The id of an object, if it has been made.
    pub fn find(&self, object: &Object) -> Option<Id> {
        self.ids.get(object).copied()
    }

    /// Each merge so far, as its test and its two sides, with what it gave. Only the prover looks at them.
    pub fn merges(&self) -> impl Iterator<Item = (&(Lit, Id, Id), &Id)> {
        self.merged.iter()
    }

    /// A handle that does not borrow the table.
    pub(crate) fn get(&self, id: Id) -> Rc<Object> {
        self.all[id.0 as usize].clone()
    }

    /// The values of these objects, if all are constants.
    pub(crate) fn constants(&self, ids: &[Id]) -> Option<Vec<Value>> {
        ids.iter().map(|&id| self[id].constant().cloned()).collect()
    }

    /// An id with this object's value. A choice with a constant test is the side that it takes, and an object that
    /// plainly has only one value is that constant.
    pub(crate) fn add(&mut self, object: Object) -> Id {
        match object {
            Object::Ite(Lit::TRUE, [then, _]) => then,
            Object::Ite(Lit::FALSE, [_, other]) => other,
            Object::Boolean(Lit::TRUE) => self.constant(Value::T),
            Object::Boolean(Lit::FALSE) => self.constant(Value::NIL),
            Object::Integer(word) if word.low == word.high => {
                self.constant(Value::Integer(word.low))
            }
            Object::Cons([car, cdr])
                if let Some(car) = self[car].constant()
                    && let Some(cdr) = self[cdr].constant() =>
            {
                let pair = Value::cons(car.clone(), cdr.clone());
                self.constant(pair)
            }
            _ => self.store(object),
        }
    }

    pub(crate) fn constant(&mut self, value: Value) -> Id {
        self.store(Object::Constant(value))
    }

    /// An unknown that no other object mentions.
    pub(crate) fn fresh_unknown(&mut self) -> Id {
        let unknown = Object::Unknown(self.unknowns);
        self.unknowns += 1;
        self.store(unknown)
    }

    /// Equal objects get one id. So two constants with different ids have different values.
    fn store(&mut self, object: Object) -> Id {
        if let Some(&id) = self.ids.get(&object) {
            return id;
        }
        let count = u32::try_from(self.all.len());
        let id = Id(count.expect("memory runs out before there are 2^32 objects"));
        let object = Rc::new(object);
        self.all.push(object.clone());
        self.ids.insert(object, id);
        id
    }

    /// The car and the cdr, if the object is sure to be a cons. Those of a constant become objects.
    pub(crate) fn parts(&mut self, id: Id) -> Option<[Id; 2]> {
        match &*self.get(id) {
            Object::Cons(parts) => Some(*parts),
            Object::Constant(value) => {
                let (car, cdr) = value.pair()?;
                let car = self.constant(car.clone());
                let cdr = self.constant(cdr.clone());
                Some([car, cdr])
            }
            _ => None,
        }
    }
}
