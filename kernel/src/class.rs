//! Classes: the sets of values that coverage reasons about. Each operation may give too large a set, never too small.

use crate::{BigInt, Bounds, Budget, Halt, Shape, Value};
use std::rc::Rc;

/// The kinds of value, one bit each. Each value has just one kind.
pub mod kind {
    pub const NIL: u16 = 1;
    pub const T: u16 = 2;
    pub const INTEGER: u16 = 4;
    /// A rational that is no integer.
    pub const RATIO: u16 = 8;
    /// A number that is not rational.
    pub const COMPLEX: u16 = 16;
    pub const CHARACTER: u16 = 32;
    pub const STRING: u16 = 64;
    /// A symbol other than `T` and `NIL`.
    pub const SYMBOL: u16 = 128;
    pub const CONS: u16 = 256;
    /// An atom of no known type.
    pub const FOREIGN: u16 = 512;
    /// All of the above.
    pub const ALL: u16 = 1023;
}

/// Deeper conses are forgotten, so that whatever recurses over a class is bounded.
const MAX_CONS_DEPTH: u32 = 10_000;

/// The values that meet every field.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Class {
    /// The bits of the kinds that its values may have.
    pub kinds: u16,
    /// If there is one, the class has no other value.
    pub only: Option<Value>,
    /// Values that it does not have.
    pub except: Vec<Value>,
    /// Where its integers lie.
    pub bounds: Bounds,
    /// Where the cars and the cdrs of its conses lie.
    parts: Option<Rc<[Class; 2]>>,
    /// How deep `parts` nests.
    depth: u32,
}

/// Equal classes are the same set. The same set may be two classes.
impl PartialEq for Class {
    fn eq(&self, other: &Class) -> bool {
        let parts_address = |class: &Class| class.parts.as_ref().map(Rc::as_ptr);
        self.kinds == other.kinds
            && self.only == other.only
            && self.except == other.except
            && self.bounds == other.bounds
            && parts_address(self) == parts_address(other)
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
    Some(combine(a.clone()?, b.clone()?))
}

/// The one value of each class, if each has only one.
pub(crate) fn only_values(classes: &[Class]) -> Option<Vec<Value>> {
    classes.iter().map(|class| class.only.clone()).collect()
}

/// What a class holds.
impl Class {
    /// What a class means. Only so many conses are looked into: the parts of any others count as contained.
    pub fn contains(&self, value: &Value, conses: &mut usize) -> bool {
        if !self.may_be(kind_of(value)) || self.except.contains(value) {
            return false;
        }
        if self.only.as_ref().is_some_and(|only| only != value) {
            return false;
        }
        let (low, high) = &self.bounds;
        let integer = value.as_integer().cloned();
        if below(&integer, low) || below(high, &integer) {
            return false;
        }
        if let Some((car, cdr)) = value.pair()
            && let Some([cars, cdrs]) = self.parts.as_deref()
            && *conses > 0
        {
            *conses -= 1;
            return cars.contains(car, conses) && cdrs.contains(cdr, conses);
        }
        true
    }

    /// False only if none of its values has one of these kinds.
    pub fn may_be(&self, kinds: u16) -> bool {
        self.kinds & kinds != 0
    }

    /// A class that holds the cars (side 0) or the cdrs (side 1) of its conses.
    pub fn part(&self, side: usize) -> Class {
        if let Some((car, cdr)) = self.only.as_ref().and_then(Value::pair) {
            return Class::only([car, cdr][side].clone());
        }
        match &self.parts {
            Some(parts) => parts[side].clone(),
            None => Class::anything(),
        }
    }
}

/// Making classes.
impl Class {
    /// All values of these kinds.
    pub fn of_kinds(kinds: u16) -> Class {
        let only = match kinds {
            kind::NIL => Some(Value::NIL),
            kind::T => Some(Value::T),
            _ => None,
        };
        Class {
            kinds,
            only,
            ..Class::default()
        }
    }

    /// All values.
    pub fn anything() -> Class {
        Class::of_kinds(kind::ALL)
    }

    /// This value alone.
    pub fn only(value: Value) -> Class {
        let integer = value.as_integer().cloned();
        Class {
            kinds: kind_of(&value),
            bounds: (integer.clone(), integer),
            only: Some(value),
            ..Class::default()
        }
    }

    /// The integers within these bounds.
    pub fn integers(bounds: Bounds) -> Class {
        match bounds {
            (Some(low), Some(high)) if low == high => Class::only(Value::Integer(low)),
            _ => Class {
                kinds: kind::INTEGER,
                bounds,
                ..Class::default()
            },
        }
    }

    /// A class that holds each cons of a value from the first and one from the second.
    pub fn cons(car: Class, cdr: Class) -> Class {
        if let (Some(car), Some(cdr)) = (&car.only, &cdr.only) {
            return Class::only(Value::cons(car.clone(), cdr.clone()));
        }
        let depth = car.depth.max(cdr.depth) + 1;
        if depth > MAX_CONS_DEPTH {
            return Class::of_kinds(kind::CONS);
        }
        Class {
            kinds: kind::CONS,
            parts: Some(Rc::new([car, cdr])),
            depth,
            ..Class::default()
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

    /// A class that holds the values of both. What one says of its integers or its conses stays true, if the other
    /// has none.
    pub fn join(&self, other: &Class) -> Class {
        if self == other {
            return self.clone();
        }
        let mut joined = Class::of_kinds(self.kinds | other.kinds);
        joined.bounds = match (self.may_be(kind::INTEGER), other.may_be(kind::INTEGER)) {
            (true, true) => hull(&self.bounds, &other.bounds),
            (true, false) => self.bounds.clone(),
            (false, _) => other.bounds.clone(),
        };
        let source_of_conses = match (self.may_be(kind::CONS), other.may_be(kind::CONS)) {
            (true, true) => return joined,
            (true, false) => self,
            (false, _) => other,
        };
        joined.parts = source_of_conses.parts.clone();
        joined.depth = source_of_conses.depth;
        joined
    }
}

/// The least interval that holds both.
fn hull((a_low, a_high): &Bounds, (b_low, b_high): &Bounds) -> Bounds {
    let low = both(a_low, b_low, Ord::min);
    let high = both(a_high, b_high, Ord::max);
    (low, high)
}

/// Taking a shape away. Each method gives classes that, between them, hold every value of the class that is not in the
/// shape. Giving the class itself is always sound.
impl Class {
    /// The values that are not in the shape, in classes of one kind each.
    pub fn minus(&self, shape: &Shape, budget: &Budget) -> Result<Vec<Class>, Halt> {
        budget.check()?;
        let mut rest = Vec::new();
        for bit in 0..kind::ALL.count_ones() {
            let kind = 1 << bit;
            if self.may_be(kind) {
                let outside = self.of_one_kind(kind).one_kind_minus(shape, budget)?;
                rest.extend(outside);
            }
        }
        Ok(rest)
    }

    /// A class that holds its values of this kind.
    fn of_one_kind(&self, kind: u16) -> Class {
        match kind {
            kind::NIL | kind::T => Class::of_kinds(kind),
            _ => Class {
                kinds: kind,
                ..self.clone()
            },
        }
    }

    /// `minus`, for a class of one kind. A shape with no value of that kind takes nothing away.
    fn one_kind_minus(self, shape: &Shape, budget: &Budget) -> Result<Vec<Class>, Halt> {
        match (shape, self.kinds) {
            (Shape::Anything, _) => Ok(vec![]),
            (Shape::Boolean, kind::NIL | kind::T) => Ok(vec![]),
            (Shape::Either(sides), _) => self.minus_either(sides, budget),
            (Shape::Integers(bounds), kind::INTEGER) => Ok(self.minus_interval(bounds)),
            (Shape::Constant(Value::Integer(point)), kind::INTEGER) => {
                let bounds = (Some(point.clone()), Some(point.clone()));
                Ok(self.minus_interval(&bounds))
            }
            (Shape::Constant(value), kind) if kind == kind_of(value) => Ok(self.minus_value(value)),
            (Shape::Cons(parts), kind::CONS) => self.minus_cons(parts, budget),
            _ => Ok(vec![self]),
        }
    }

    /// What is in neither shape is what the second leaves of what the first leaves.
    fn minus_either(
        &self,
        [first, second]: &[Shape; 2],
        budget: &Budget,
    ) -> Result<Vec<Class>, Halt> {
        let mut rest = Vec::new();
        for class in self.minus(first, budget)? {
            let outside = class.minus(second, budget)?;
            rest.extend(outside);
        }
        Ok(rest)
    }

    /// An integer outside an interval is below it or above it.
    fn minus_interval(&self, (from, to): &Bounds) -> Vec<Class> {
        let (low, high) = &self.bounds;
        let mut sides: Vec<Bounds> = Vec::new();
        if let Some(from) = from {
            let lower_high = high.iter().cloned().chain([from - 1]).min();
            sides.push((low.clone(), lower_high));
        }
        if let Some(to) = to {
            let higher_low = low.iter().cloned().chain([to + 1]).max();
            sides.push((higher_low, high.clone()));
        }
        sides.retain(|(low, high)| !below(high, low));
        sides.into_iter().map(Class::integers).collect()
    }

    /// The value becomes an exception. Nothing is left if it was the only value, or the last of the 256 characters.
    fn minus_value(mut self, value: &Value) -> Vec<Class> {
        if self.except.contains(value) {
            return vec![self];
        }
        if self.only.as_ref() == Some(value) {
            return vec![];
        }
        self.except.push(value.clone());
        let is_excepted = |code| self.except.contains(&Value::Character(code));
        if self.kinds == kind::CHARACTER && (0..=u8::MAX).all(is_excepted) {
            return vec![];
        }
        vec![self]
    }

    /// A cons is outside if its car is, or if its car is inside and its cdr is outside.
    fn minus_cons(
        &self,
        [car_shape, cdr_shape]: &[Shape; 2],
        budget: &Budget,
    ) -> Result<Vec<Class>, Halt> {
        let cars = self.part(0);
        let cdrs = self.part(1);
        // A car that is inside lies in both of these, so either will do.
        let cars_inside = if cars == Class::anything() {
            Class::of_shape(car_shape)
        } else {
            cars.clone()
        };

        let mut rest = Vec::new();
        for cars_outside in cars.minus(car_shape, budget)? {
            rest.push(Class::cons(cars_outside, cdrs.clone()));
        }
        for cdrs_outside in cdrs.minus(cdr_shape, budget)? {
            rest.push(Class::cons(cars_inside.clone(), cdrs_outside));
        }
        for class in &mut rest {
            class.except = self.except.clone();
        }
        Ok(rest)
    }
}
