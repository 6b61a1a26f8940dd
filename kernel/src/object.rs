//! Symbolic objects, and what they evaluate to.

use crate::{BigInt, Graph, Halt, Lit, Map, Packages, Primitive, Value, Word};
use std::borrow::Cow;
use std::rc::Rc;

/// An object, by the order in which objects were first made.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Id(pub u32);

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum Object {
    Constant(Value),
    Boolean(Lit),
    Integer(Word),
    Cons([Id; 2]),
    Ite(Lit, [Id; 2]),
    /// Any value at all. Unknowns are numbered from 0 as they are made.
    Unknown(u32),
    /// A call of a total primitive.
    Apply(Primitive, Vec<Id>),
}

/// The objects of one symbolic execution, each stored once, and the graph of their literals.
#[derive(Default)]
pub struct Objects {
    pub(crate) graph: Graph,
    pub(crate) unknowns: u32,
    pub(crate) merged: Map<(Lit, Id, Id), Id>,
    all: Vec<Rc<Object>>,
    ids: Map<Rc<Object>, Id>,
}

impl std::ops::Index<Id> for Objects {
    type Output = Object;
    fn index(&self, id: Id) -> &Object {
        &self.all[id.0 as usize]
    }
}

impl Object {
    /// Its bits, if it is sure to be an integer.
    pub fn word(&self) -> Option<Cow<'_, Word>> {
        match self {
            Object::Integer(word) => Some(Cow::Borrowed(word)),
            Object::Constant(Value::Integer(integer)) => Some(Cow::Owned(Word::constant(integer))),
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

    pub fn constant(&self) -> Option<&Value> {
        if let Object::Constant(value) = self {
            Some(value)
        } else {
            None
        }
    }

    /// Whether it is sure to be a cons.
    pub fn is_cons(&self) -> bool {
        matches!(self, Object::Cons(_) | Object::Constant(Value::Cons(_)))
    }

    /// Whether its value has the same type under every assignment, counting `T` and `NIL` as one type.
    pub fn is_typed(&self) -> bool {
        !matches!(
            self,
            Object::Ite(..) | Object::Unknown(_) | Object::Apply(..)
        )
    }
}

impl Objects {
    /// What an object means: its value, given those of the literals and the unknowns. Every rule is held to this.
    pub fn value(
        &self,
        id: Id,
        holds: &dyn Fn(Lit) -> bool,
        unknowns: &[Value],
    ) -> Result<Value, Halt> {
        let value = |id: &Id| self.value(*id, holds, unknowns);
        Ok(match &self[id] {
            Object::Constant(constant) => constant.clone(),
            Object::Boolean(literal) => Value::Boolean(holds(*literal)),
            Object::Integer(word) => {
                let mut from_top = word.bits.iter().rev().map(|&bit| i8::from(holds(bit)));
                let sign = BigInt::from(-from_top.next().unwrap_or(0));
                Value::Integer(from_top.fold(sign, |upper, bit| upper * 2 + bit))
            }
            Object::Cons([car, cdr]) => Value::cons(value(car)?, value(cdr)?),
            Object::Ite(test, [then, other]) => value(if holds(*test) { then } else { other })?,
            Object::Unknown(number) => unknowns[*number as usize].clone(),
            Object::Apply(primitive, arguments) => primitive.apply(
                &arguments.iter().map(value).collect::<Result<Vec<_>, _>>()?,
                &Packages::default(),
            )?,
        })
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    /// A handle that does not borrow the table.
    pub(crate) fn get(&self, id: Id) -> Rc<Object> {
        self.all[id.0 as usize].clone()
    }

    /// The values of these objects, if all are constants.
    pub(crate) fn constants(&self, ids: &[Id]) -> Option<Vec<Value>> {
        ids.iter().map(|&id| self[id].constant().cloned()).collect()
    }

    /// Stores an object. One that can have only one value is stored as that constant.
    pub(crate) fn add(&mut self, object: Object) -> Id {
        let object = match object {
            Object::Boolean(literal) if literal.is_constant() => {
                Object::Constant(Value::Boolean(literal == Lit::TRUE))
            }
            Object::Integer(word) if word.low == word.high => {
                Object::Constant(Value::Integer(word.low))
            }
            Object::Cons([car, cdr]) => match (self[car].constant(), self[cdr].constant()) {
                (Some(car), Some(cdr)) => Object::Constant(Value::cons(car.clone(), cdr.clone())),
                _ => object,
            },
            Object::Ite(test, [then, other]) if test.is_constant() => {
                return if test == Lit::TRUE { then } else { other };
            }
            other => other,
        };
        self.ids.get(&object).copied().unwrap_or_else(|| {
            let id = Id(u32::try_from(self.all.len())
                .expect("memory runs out before there are 2^32 objects"));
            self.all.push(Rc::new(object));
            self.ids.insert(self.get(id), id);
            id
        })
    }

    pub(crate) fn constant(&mut self, value: Value) -> Id {
        self.add(Object::Constant(value))
    }

    /// The car and the cdr, if the object is sure to be a cons.
    pub(crate) fn parts(&mut self, id: Id) -> Option<[Id; 2]> {
        match &*self.get(id) {
            Object::Cons(parts) => Some(*parts),
            object => object
                .constant()?
                .pair()
                .map(|(car, cdr)| [car, cdr].map(|part| self.constant(part.clone()))),
        }
    }
}
