//! Shapes: the sets of values that variables range over, and the objects that stand for them.

use crate::word::width;
use crate::{BigInt, Budget, Halt, Id, Lit, Object, Objects, Value, Word};
use num_traits::Signed;

/// The lower and the upper bound of an interval of integers, both included. A missing bound is infinite.
pub type Bounds = (Option<BigInt>, Option<BigInt>);

/// A set of values.
#[derive(Clone, Debug, PartialEq)]
pub enum Shape {
    /// This value alone.
    Constant(Value),
    /// `T` and `NIL`.
    Boolean,
    /// The integers within these bounds.
    Integers(Bounds),
    /// The conses with a car of the first shape and a cdr of the second.
    Cons(Box<[Shape; 2]>),
    /// The values of both shapes.
    Either(Box<[Shape; 2]>),
    /// All values.
    Anything,
}

impl Shape {
    /// How many inputs an integer within these bounds gets: one for each bit, but none for a sign that must be 0.
    pub fn integer_inputs(low: &BigInt, high: &BigInt) -> usize {
        if low.is_negative() {
            width(low, high)
        } else {
            width(low, high) - 1
        }
    }
}

impl Objects {
    /// An object that takes every value of the shape, and maybe others. Its inputs and unknowns are fresh, so it is
    /// tied to no other. They are made from left to right, lowest bit first, and a choice's before those of its sides.
    pub(crate) fn cover(&mut self, shape: &Shape, budget: &Budget) -> Result<Id, Halt> {
        budget.check()?;
        match shape {
            Shape::Constant(value) => Ok(self.constant(value.clone())),
            Shape::Boolean => {
                let literal = self.graph.input();
                Ok(self.add(Object::Boolean(literal)))
            }
            Shape::Integers((Some(low), Some(high))) => Ok(self.cover_integers(low, high)),
            Shape::Cons(parts) => {
                let car = self.cover(&parts[0], budget)?;
                let cdr = self.cover(&parts[1], budget)?;
                Ok(self.add(Object::Cons([car, cdr])))
            }
            Shape::Either(sides) => {
                let test = self.graph.input();
                let then = self.cover(&sides[0], budget)?;
                let other = self.cover(&sides[1], budget)?;
                self.merge(test, then, other, 0, budget)
            }
            Shape::Integers(_) | Shape::Anything => Ok(self.fresh_unknown()),
        }
    }

    /// A word with as many free bits as the bounds have takes every value between them.
    fn cover_integers(&mut self, low: &BigInt, high: &BigInt) -> Id {
        let mut bits = Vec::new();
        for _ in 0..Shape::integer_inputs(low, high) {
            let input = self.graph.input();
            bits.push(input);
        }
        if !low.is_negative() {
            bits.push(Lit::FALSE);
        }
        self.add(Object::Integer(Word::from_bits(bits)))
    }
}
