//! Primitives on classes. The result holds the primitive's value on all arguments from the classes.

use crate::class::{below, both, only_values};
use crate::{
    BigInt, Bounds, Class, MAX_INTEGER_BITS, Packages, Primitive, Primitive::*, Value, kind,
};
use num_traits::Signed;

/// The numbers that are no integers.
const FRACTIONAL: u16 = kind::RATIO | kind::COMPLEX;
const NUMBER: u16 = kind::INTEGER | FRACTIONAL;

/// How many conses of a constant are compared with a class. The rest may match.
const CONSES_COMPARED: usize = 10_000;

/// One end of an interval. A missing one is infinite.
type Bound = Option<BigInt>;

const ZERO: Bound = Some(BigInt::ZERO);

/// A class that holds the primitive's value on all arguments from these classes.
pub(crate) fn transfer(primitive: Primitive, arguments: &[Class], packages: &Packages) -> Class {
    if let Some(values) = only_values(arguments) {
        return match primitive.apply(&values, packages) {
            Ok(value) => Class::only(value),
            Err(_) => Class::anything(),
        };
    }
    // No primitive has more than two arguments. One with a single argument ignores `y`.
    let x = &arguments[0];
    let y = &arguments[arguments.len() - 1];
    let may_be_fractional = x.may_be(FRACTIONAL) || y.may_be(FRACTIONAL);
    match primitive {
        Equal => booleans(may_be_equal(x, y), true),
        Less => less(x, y),
        Cons => Class::cons(x.clone(), y.clone()),
        Car => part(x, 0),
        Cdr => part(x, 1),
        Len => integers(length(x)),
        CharCode => integers((ZERO, Some(u8::MAX.into()))),

        Consp => type_test(x, kind::CONS),
        Integerp => type_test(x, kind::INTEGER),
        Rationalp => type_test(x, kind::INTEGER | kind::RATIO),
        ComplexRationalp => type_test(x, kind::COMPLEX),
        Numberp => type_test(x, NUMBER),
        Characterp => type_test(x, kind::CHARACTER),
        Stringp => type_test(x, kind::STRING),
        Symbolp => type_test(x, kind::SYMBOL | kind::T | kind::NIL),

        Add | Negate | Multiply | Floor | Mod if may_be_fractional => Class::of_kinds(NUMBER),
        // Each of these takes `ifix` of its arguments, and gives an integer.
        Add | Negate | Multiply | Floor | Mod | Lognot | Logand | Logior | Logxor | Ash
        | Logcount | IntegerLength => integers(arithmetic(primitive, &ifix(x), &ifix(y))),

        _ => Class::anything(),
    }
}

/// `T` if something may hold, and `NIL` if it may fail.
fn booleans(may_hold: bool, may_fail: bool) -> Class {
    let t = if may_hold { kind::T } else { 0 };
    let nil = if may_fail { kind::NIL } else { 0 };
    Class::of_kinds(t | nil)
}

/// The integers within bounds. A bound that has grown past the size of any computed integer is dropped.
fn integers((low, high): Bounds) -> Class {
    let is_small = |bound: &BigInt| bound.bits() <= MAX_INTEGER_BITS.get() as u64;
    Class::integers((low.filter(is_small), high.filter(is_small)))
}

/// A type test holds of the values of some kinds, and fails on all others.
fn type_test(x: &Class, kinds: u16) -> Class {
    booleans(x.may_be(kinds), x.may_be(!kinds))
}

/// The car (side 0) or the cdr (side 1) of a cons is its part. That of an atom is `NIL`.
fn part(x: &Class, side: usize) -> Class {
    let of_atoms = Class::only(Value::NIL);
    if !x.may_be(kind::CONS) {
        return of_atoms;
    }
    if x.kinds == kind::CONS {
        return x.part(side);
    }
    x.part(side).join(&of_atoms)
}

/// A list is at least as long as the conses that it is sure to start with, and no longer if an atom must follow.
fn length(x: &Class) -> Bounds {
    let mut sure_conses = BigInt::ZERO;
    let mut rest = x.clone();
    while rest.kinds == kind::CONS {
        sure_conses += 1;
        rest = rest.part(1);
    }
    if rest.may_be(kind::CONS) {
        return (Some(sure_conses), None);
    }
    (Some(sure_conses.clone()), Some(sure_conses))
}

/// False only if the classes share no value. A shared value has a kind that both have, and lies within the bounds of
/// both if it is an integer. If one class has only one value, it is that.
fn may_be_equal(x: &Class, y: &Class) -> bool {
    let (x_low, x_high) = &x.bounds;
    let (y_low, y_high) = &y.bounds;
    let mut shared_kinds = x.kinds & y.kinds;
    if below(x_high, y_low) || below(y_high, x_low) {
        shared_kinds &= !kind::INTEGER;
    }
    shared_kinds != 0 && !lacks_the_only_value(x, y) && !lacks_the_only_value(y, x)
}

/// Whether `single` has only one value, and `class` is sure not to hold it.
fn lacks_the_only_value(class: &Class, single: &Class) -> bool {
    let Some(value) = &single.only else {
        return false;
    };
    let mut conses = CONSES_COMPARED;
    !class.contains(value, &mut conses)
}

/// `x < y` cannot hold if the least `x` is at least the greatest `y`. It cannot fail if the greatest `x` is below the
/// least `y`.
fn less(x: &Class, y: &Class) -> Class {
    let (x_low, x_high) = span(x);
    let (y_low, y_high) = span(y);
    let never_holds = matches!((x_low, y_high), (Some(low), Some(high)) if low >= high);
    let never_fails = below(&x_high, &y_low);
    booleans(!never_holds, !never_fails)
}

/// Integers between which `x` lies in the order `<`, if any are known.
fn span(x: &Class) -> Bounds {
    if let Some(Value::Ratio(ratio)) = &x.only {
        let low = ratio.floor().to_integer();
        let high = ratio.ceil().to_integer();
        return (Some(low), Some(high));
    }
    if x.may_be(FRACTIONAL) {
        return (None, None);
    }
    ifix(x)
}

/// The bounds of `(ifix x)`, which is 0 for whatever is no integer.
fn ifix(x: &Class) -> Bounds {
    if x.kinds == kind::INTEGER {
        return x.bounds.clone();
    }
    x.join(&Class::only(Value::integer(0))).bounds
}

/// Bounds on the result, from bounds on integer arguments.
fn arithmetic(primitive: Primitive, x: &Bounds, y: &Bounds) -> Bounds {
    match primitive {
        Add => sum(x, y),
        // These fall as their argument rises.
        Negate | Lognot => (at(primitive, &x.1, &ZERO), at(primitive, &x.0, &ZERO)),
        // These rise with both arguments, and a natural number stays one.
        Multiply if is_natural(x) && is_natural(y) => rising_natural(primitive, x, y),
        Ash if is_natural(x) => rising_natural(primitive, x, y),
        // These rise with one argument, while the other is fixed.
        Multiply | Floor if is_fixed(y) && is_positive(y) => rising(primitive, x, y),
        Multiply if is_fixed(x) && is_positive(x) => rising(primitive, x, y),
        Ash if is_fixed(y) => rising(primitive, x, y),
        IntegerLength if is_natural(x) => rising(primitive, x, &(ZERO, ZERO)),
        // A remainder by a positive number is natural, and less than that number.
        Mod if is_positive(y) => (ZERO, y.1.as_ref().map(|high| high - 1)),
        // Clearing bits of a natural number leaves it natural, and does not raise it.
        Logand if is_natural(y) && (y.1.is_some() || !is_natural(x)) => (ZERO, y.1.clone()),
        Logand if is_natural(x) => (ZERO, x.1.clone()),
        // These count bits.
        Logcount | IntegerLength => (ZERO, None),
        _ => (None, None),
    }
}

fn is_natural((low, _): &Bounds) -> bool {
    low.as_ref().is_some_and(|low| !low.is_negative())
}

fn is_positive((low, _): &Bounds) -> bool {
    low.as_ref().is_some_and(Signed::is_positive)
}

fn is_fixed((low, high): &Bounds) -> bool {
    low.is_some() && low == high
}

/// A sum lies between the sums of the bounds.
fn sum((x_low, x_high): &Bounds, (y_low, y_high): &Bounds) -> Bounds {
    let low = both(x_low, y_low, |a, b| a + b);
    let high = both(x_high, y_high, |a, b| a + b);
    (low, high)
}

/// A function that never falls lies between its values at the lower and at the upper bounds.
fn rising(primitive: Primitive, (x_low, x_high): &Bounds, (y_low, y_high): &Bounds) -> Bounds {
    (at(primitive, x_low, y_low), at(primitive, x_high, y_high))
}

/// The same, for a function that is never negative.
fn rising_natural(primitive: Primitive, x: &Bounds, y: &Bounds) -> Bounds {
    let (low, high) = rising(primitive, x, y);
    (low.or(ZERO), high)
}

/// The primitive's value at two bounds. It is no bound if one of them is infinite, or if the value is too large.
fn at(primitive: Primitive, x: &Bound, y: &Bound) -> Bound {
    let x = Value::Integer(x.clone()?);
    let y = Value::Integer(y.clone()?);
    let value = primitive.apply_to(&x, &y, &Packages::default()).ok()?;
    value.as_integer().cloned()
}
