//! What a counterpart may know of a call.

use crate::laws::{law_index, number};
use crate::path::Path;
use crate::stack::Cause;
use glassbox_kernel::{
    BigInt, Id, Lit, Map, Object, Objects, Operand, Primitive, Rule, Value, Word,
};
use std::borrow::Cow;

/// How some objects were made, which their bits do not show.
#[derive(Default)]
pub(crate) struct Origins {
    /// `x`, for an object that is `(- x)`.
    pub negated: Map<Id, Id>,
    /// A natural number `n`, for an object that is `(ash 1 n)`.
    pub exponent: Map<Id, Id>,
    /// The literal of `(< 0 x)`, for `x`.
    pub positive: Map<Id, Lit>,
}

impl Origins {
    pub fn learn(&mut self, objects: &Objects, primitive: Primitive, arguments: &[Id], result: Id) {
        let is = |id: Id, integer: i32| objects[id].constant() == Some(&Value::integer(integer));
        let word = |id: Id| {
            if let Object::Integer(word) = &objects[id] {
                Some(word)
            } else {
                None
            }
        };
        match (primitive, arguments) {
            (Primitive::Negate, &[x]) if x < result && word(x).is_some() => {
                self.negated.insert(result, x);
            }
            (Primitive::Ash, &[x, n])
                if is(x, 1) && word(n).is_some_and(is_natural) && word(result).is_some() =>
            {
                self.exponent.insert(result, n);
            }
            (Primitive::Less, &[zero, x]) if is(zero, 0) => self
                .positive
                .extend(objects[result].literal().map(|it| (x, it))),
            _ => {}
        }
    }
}

pub fn is_natural(word: &Word) -> bool {
    word.low >= BigInt::ZERO
}

/// The positions of the bits that are not constant.
pub fn free_bits(word: &Word) -> impl DoubleEndedIterator<Item = usize> {
    (0..word.bits.len()).filter(|&at| !word.bits[at].is_constant())
}

/// A call, none of whose arguments is a choice by the time that a primitive's counterpart sees it.
pub(crate) struct Context<'a, 'p> {
    pub objects: &'a Objects,
    pub arguments: &'a [Id],
    pub origins: &'a Origins,
    pub path: &'a mut Path<'p>,
    /// The rule whose right side makes this call.
    within: Option<Rule>,
    /// Set if the advice may leave the call stuck where it matters.
    pub cause: Option<Cause>,
}

impl<'a, 'p> Context<'a, 'p> {
    pub fn new(
        objects: &'a Objects,
        arguments: &'a [Id],
        origins: &'a Origins,
        path: &'a mut Path<'p>,
        within: Option<Rule>,
    ) -> Self {
        Context {
            objects,
            arguments,
            origins,
            path,
            within,
            cause: None,
        }
    }

    pub fn object(&self, position: usize) -> &'a Object {
        &self.objects[self.arguments[position]]
    }

    pub fn word(&self, position: usize) -> Option<Cow<'a, Word>> {
        self.object(position).word()
    }

    pub fn constant(&self, position: usize) -> Option<&'a BigInt> {
        self.object(position).constant()?.as_integer()
    }

    pub fn integers(&self) -> bool {
        (0..self.arguments.len())
            .all(|at| matches!(self.object(at), Object::Integer(_)) || self.constant(at).is_some())
    }

    pub fn typed(&self) -> bool {
        self.arguments.iter().all(|&id| self.objects[id].is_typed())
    }

    pub fn is_within(&self, name: &str) -> bool {
        self.within.is_some() && self.within == law_index(name).map(Rule::Law)
    }

    /// `k`, if the argument is known to be `(ash 1 k)`.
    pub fn power_of_two(&self, position: usize) -> Option<Operand> {
        match self.constant(position) {
            Some(power) => power
                .trailing_zeros()
                .filter(|k| k + 1 == power.bits() && *power > BigInt::ZERO)
                .map(number),
            None => self
                .origins
                .exponent
                .get(&self.arguments[position])
                .map(|&k| Operand::Object(k)),
        }
    }
}
