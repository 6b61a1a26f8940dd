//! Shapes: the sets of values that variables range over, and the objects that stand for them.

use crate::word::width;
use crate::{BigInt, Budget, Halt, Id, Lit, Object, Objects, Value, Word};
use num_traits::Signed;

/// The bounds of an interval of integers, both included. A missing bound is infinite.
pub type Bounds = (Option<BigInt>, Option<BigInt>);

#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    Constant(Value),
    Boolean,
    Integers(Bounds),
    Cons(Box<[Shape; 2]>),
    Either(Box<[Shape; 2]>),
    Anything,
}

impl Shape {
    /// How many inputs an integer within these bounds gets: one for each bit, but none for a sign that must be 0.
    pub fn integer_inputs(low: &BigInt, high: &BigInt) -> usize {
        width(low, high) - usize::from(!low.is_negative())
    }
}

impl Objects {
    /// An object that takes every value of the shape. Its inputs and unknowns are fresh, so it is tied to no other.
    /// They are made from left to right, lowest bit first, and a choice's before those of its sides.
    pub(crate) fn cover(&mut self, shape: &Shape, budget: &Budget) -> Result<Id, Halt> {
        budget.check()?;
        let object = match shape {
            Shape::Constant(value) => Object::Constant(value.clone()),
            Shape::Boolean => Object::Boolean(self.graph.input()),
            Shape::Integers((Some(low), Some(high))) => {
                let inputs = (0..Shape::integer_inputs(low, high)).map(|_| self.graph.input());
                Object::Integer(Word::from_bits(
                    inputs
                        .chain((!low.is_negative()).then_some(Lit::FALSE))
                        .collect(),
                ))
            }
            Shape::Cons(parts) => Object::Cons([
                self.cover(&parts[0], budget)?,
                self.cover(&parts[1], budget)?,
            ]),
            Shape::Either(sides) => {
                let (test, then, other) = (
                    self.graph.input(),
                    self.cover(&sides[0], budget)?,
                    self.cover(&sides[1], budget)?,
                );
                return self.merge(test, then, other, 0, budget);
            }
            Shape::Integers(_) | Shape::Anything => {
                self.unknowns += 1;
                Object::Unknown(self.unknowns - 1)
            }
        };
        Ok(self.add(object))
    }
}
