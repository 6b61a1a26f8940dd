//! Classes: the sets of values that coverage reasons about. Each operation may give too large a set, never too small.

use crate::{BigInt, Bounds, Budget, Halt, Shape, Value};
use std::rc::Rc;

/// The kinds of value, one bit each. `SYMBOL` leaves out `T` and `NIL`.
pub mod kind {
    pub const NIL: u16 = 1;
    pub const T: u16 = 2;
    pub const INTEGER: u16 = 4;
    pub const RATIO: u16 = 8;
    pub const COMPLEX: u16 = 16;
    pub const CHARACTER: u16 = 32;
    pub const STRING: u16 = 64;
    pub const SYMBOL: u16 = 128;
    pub const CONS: u16 = 256;
    pub const FOREIGN: u16 = 512;
    pub const ALL: u16 = 1023;
}

/// Deeper conses are forgotten, so that whatever recurses over a class is bounded.
const MAX_CONS_DEPTH: u32 = 10_000;

/// The values that meet every field.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Class {
    pub kinds: u16,
    /// The one value, if there is only one.
    pub only: Option<Value>,
    pub except: Vec<Value>,
    /// Where its integers lie.
    pub bounds: Bounds,
    /// Where the cars and the cdrs of its conses lie.
    parts: Option<Rc<[Class; 2]>>,
    depth: u32,
}

/// Equal classes are the same set. The same set may be two classes.
impl PartialEq for Class {
    fn eq(&self, other: &Class) -> bool {
        (self.kinds, &self.only, &self.except, &self.bounds)
            == (other.kinds, &other.only, &other.except, &other.bounds)
            && self.parts.as_ref().map(Rc::as_ptr) == other.parts.as_ref().map(Rc::as_ptr)
    }
}

fn kind_of(value: &Value) -> u16 {
    match value {
        Value::Boolean(false) => kind::NIL,
        Value::Boolean(true) => kind::T,
        Value::Integer(_) => kind::INTEGER,
        Value::Ratio(_) => kind::RATIO,
        Value::Complex(_) => kind::COMPLEX,
        Value::Character(_) => kind::CHARACTER,
        Value::String(_) => kind::STRING,
        Value::Symbol(_) => kind::SYMBOL,
        Value::Cons(_) => kind::CONS,
        Value::Foreign(_) => kind::FOREIGN,
    }
}

/// Whether everything up to `high` is below everything from `low` on.
pub(crate) fn below(high: &Option<BigInt>, low: &Option<BigInt>) -> bool {
    matches!((high, low), (Some(high), Some(low)) if high < low)
}

/// Combines two bounds, giving none if either is missing.
pub(crate) fn both(
    a: &Option<BigInt>,
    b: &Option<BigInt>,
    combine: fn(BigInt, BigInt) -> BigInt,
) -> Option<BigInt> {
    a.clone().zip(b.clone()).map(|(a, b)| combine(a, b))
}

impl Class {
    pub fn of_kinds(kinds: u16) -> Class {
        let only = [(kind::NIL, Value::NIL), (kind::T, Value::T)]
            .into_iter()
            .find(|(kind, _)| *kind == kinds);
        Class {
            kinds,
            only: only.map(|(_, value)| value),
            ..Class::default()
        }
    }

    pub fn anything() -> Class {
        Class::of_kinds(kind::ALL)
    }

    pub fn only(value: Value) -> Class {
        let bounds = (value.as_integer().cloned(), value.as_integer().cloned());
        Class {
            kinds: kind_of(&value),
            bounds,
            only: Some(value),
            ..Class::default()
        }
    }

    pub fn integers(bounds: Bounds) -> Class {
        let only = bounds
            .0
            .clone()
            .filter(|_| bounds.0 == bounds.1)
            .map(Value::Integer);
        Class {
            kinds: kind::INTEGER,
            bounds,
            only,
            ..Class::default()
        }
    }

    pub fn cons(car: Class, cdr: Class) -> Class {
        let depth = car.depth.max(cdr.depth) + 1;
        match (&car.only, &cdr.only) {
            (Some(car), Some(cdr)) => Class::only(Value::cons(car.clone(), cdr.clone())),
            _ if depth > MAX_CONS_DEPTH => Class::of_kinds(kind::CONS),
            _ => Class {
                kinds: kind::CONS,
                parts: Some(Rc::new([car, cdr])),
                depth,
                ..Class::default()
            },
        }
    }

    /// A class that holds every value of the shape.
    pub fn of_shape(shape: &Shape) -> Class {
        match shape {
            Shape::Constant(value) => Class::only(value.clone()),
            Shape::Boolean => Class::of_kinds(kind::NIL | kind::T),
            Shape::Integers(bounds) => Class::integers(bounds.clone()),
            Shape::Cons(parts) => {
                Class::cons(Class::of_shape(&parts[0]), Class::of_shape(&parts[1]))
            }
            Shape::Either(sides) => Class::of_shape(&sides[0]).join(&Class::of_shape(&sides[1])),
            Shape::Anything => Class::anything(),
        }
    }

    pub fn may_be(&self, kinds: u16) -> bool {
        self.kinds & kinds != 0
    }

    /// The class of the cars (side 0) or of the cdrs (side 1) of its conses.
    pub fn part(&self, side: usize) -> Class {
        match (self.only.as_ref().and_then(Value::pair), &self.parts) {
            (Some((car, cdr)), _) => Class::only([car, cdr][side].clone()),
            (_, Some(parts)) => parts[side].clone(),
            _ => Class::anything(),
        }
    }

    /// What a class means. Only so many conses are looked into: the parts of any others count as contained.
    pub fn contains(&self, value: &Value, conses: &mut usize) -> bool {
        let integer = value.as_integer().cloned();
        self.may_be(kind_of(value))
            && self.only.as_ref().is_none_or(|only| only == value)
            && !self.except.contains(value)
            && !(below(&integer, &self.bounds.0) || below(&self.bounds.1, &integer))
            && value
                .pair()
                .zip(self.parts.as_ref())
                .filter(|_| *conses > 0)
                .is_none_or(|((car, cdr), parts)| {
                    *conses -= 1;
                    parts[0].contains(car, conses) && parts[1].contains(cdr, conses)
                })
    }

    /// A class that holds the values of both.
    pub fn join(&self, other: &Class) -> Class {
        if self == other {
            return self.clone();
        }
        let bounds = match (self.may_be(kind::INTEGER), other.may_be(kind::INTEGER)) {
            (true, true) => (
                both(&self.bounds.0, &other.bounds.0, Ord::min),
                both(&self.bounds.1, &other.bounds.1, Ord::max),
            ),
            (own, _) => if own { self } else { other }.bounds.clone(),
        };
        let (parts, depth) = match (self.may_be(kind::CONS), other.may_be(kind::CONS)) {
            (true, true) => (None, 0),
            (true, false) => (self.parts.clone(), self.depth),
            (false, _) => (other.parts.clone(), other.depth),
        };
        Class {
            bounds,
            parts,
            depth,
            ..Class::of_kinds(self.kinds | other.kinds)
        }
    }

    /// Classes of one kind each, which between them hold every value of this class that is not in the shape.
    pub fn minus(&self, shape: &Shape, budget: &Budget) -> Result<Vec<Class>, Halt> {
        budget.check()?;
        let mut rest = Vec::new();
        for kind in (0..10)
            .map(|bit| 1 << bit)
            .filter(|&kind| self.may_be(kind))
        {
            let class = if kind <= kind::T {
                Class::of_kinds(kind)
            } else {
                Class {
                    kinds: kind,
                    ..self.clone()
                }
            };
            rest.append(&mut class.one_kind_minus(shape, budget)?);
        }
        Ok(rest)
    }

    fn one_kind_minus(mut self, shape: &Shape, budget: &Budget) -> Result<Vec<Class>, Halt> {
        Ok(match (shape, self.kinds) {
            (Shape::Anything, _) | (Shape::Boolean, kind::NIL | kind::T) => vec![],
            // What is in neither side is what is left of the first side's remainder.
            (Shape::Either(sides), _) => {
                let remainders = self
                    .minus(&sides[0], budget)?
                    .into_iter()
                    .map(|class| class.minus(&sides[1], budget));
                remainders.collect::<Result<Vec<_>, _>>()?.concat()
            }
            (Shape::Constant(Value::Integer(point)), kind::INTEGER) => {
                self.around(&(Some(point.clone()), Some(point.clone())))
            }
            (Shape::Integers(bounds), kind::INTEGER) => self.around(bounds),
            (Shape::Constant(value), kinds)
                if kinds == kind_of(value) && !self.except.contains(value) =>
            {
                self.except.push(value.clone());
                let all_characters = kinds == kind::CHARACTER
                    && (0..=255).all(|code| self.except.contains(&Value::Character(code)));
                if all_characters || self.only.as_ref() == Some(value) {
                    vec![]
                } else {
                    vec![self]
                }
            }
            // A cons is outside if its car is, or if its car is inside and its cdr is outside.
            (Shape::Cons(shapes), kind::CONS) => {
                let (car, cdr) = (self.part(0), self.part(1));
                let inside = if car == Class::anything() {
                    Class::of_shape(&shapes[0])
                } else {
                    car.clone()
                };
                let by_car = car
                    .minus(&shapes[0], budget)?
                    .into_iter()
                    .map(|car| Class::cons(car, cdr.clone()));
                let by_cdr = cdr
                    .minus(&shapes[1], budget)?
                    .into_iter()
                    .map(|cdr| Class::cons(inside.clone(), cdr));
                by_car
                    .chain(by_cdr)
                    .map(|class| Class {
                        except: self.except.clone(),
                        ..class
                    })
                    .collect()
            }
            _ => vec![self],
        })
    }

    /// Its integers below an interval, and those above it.
    fn around(&self, (from, to): &Bounds) -> Vec<Class> {
        let (low, high) = &self.bounds;
        let under = from
            .as_ref()
            .map(|from| (low.clone(), high.iter().cloned().chain([from - 1]).min()));
        let over = to
            .as_ref()
            .map(|to| (low.iter().cloned().chain([to + 1]).max(), high.clone()));
        under
            .into_iter()
            .chain(over)
            .filter(|(low, high)| !below(high, low))
            .map(Class::integers)
            .collect()
    }
}
