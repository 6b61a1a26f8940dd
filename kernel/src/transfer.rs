//! Primitives on classes. The result holds the primitive's value on all arguments from the classes.

use crate::class::{below, both};
use crate::{
    BigInt, Bounds, Class, MAX_INTEGER_BITS, Packages, Primitive, Primitive::*, Value, kind,
};
use num_traits::Signed;

const FRACTIONAL: u16 = kind::RATIO | kind::COMPLEX;
const NUMBER: u16 = kind::INTEGER | FRACTIONAL;

fn truth(may_hold: bool, may_fail: bool) -> Class {
    Class::of_kinds(u16::from(may_hold) * kind::T + u16::from(may_fail) * kind::NIL)
}

/// Bounds that have grown past the size of any computed integer are dropped.
fn integers((low, high): Bounds) -> Class {
    let small = |bound: &BigInt| bound.bits() <= MAX_INTEGER_BITS.get() as u64;
    Class::integers((low.filter(small), high.filter(small)))
}

/// The bounds of `(ifix x)`.
fn ifix(x: &Class) -> Bounds {
    if x.kinds == kind::INTEGER {
        x.bounds.clone()
    } else {
        x.join(&Class::only(Value::integer(0))).bounds
    }
}

/// Integers between which `x` lies in the order `<`, if any are known.
fn span(x: &Class) -> Bounds {
    match &x.only {
        Some(Value::Ratio(ratio)) => (
            Some(ratio.floor().to_integer()),
            Some(ratio.ceil().to_integer()),
        ),
        _ if x.may_be(FRACTIONAL) => (None, None),
        _ => ifix(x),
    }
}

/// Two values can be equal only if they can be of one kind and, if that is integer, lie in one interval.
fn may_be_equal(x: &Class, y: &Class) -> bool {
    let apart = below(&x.bounds.1, &y.bounds.0) || below(&y.bounds.1, &x.bounds.0);
    let admits = |a: &Class, b: &Class| {
        b.only
            .as_ref()
            .is_none_or(|only| a.contains(only, &mut 10_000))
    };
    x.may_be(y.kinds & if apart { !kind::INTEGER } else { kind::ALL })
        && admits(x, y)
        && admits(y, x)
}

/// A list is at least as long as the conses that it is sure to start with, and no longer if an atom must follow.
fn length(x: &Class) -> Bounds {
    let (mut rest, mut spine) = (x.clone(), 0);
    while rest.kinds == kind::CONS {
        (rest, spine) = (rest.part(1), spine + 1);
    }
    (
        Some(spine.into()),
        (!rest.may_be(kind::CONS)).then(|| BigInt::from(spine as u64)),
    )
}

pub(crate) fn transfer(primitive: Primitive, arguments: &[Class], packages: &Packages) -> Class {
    if let Some(values) = arguments
        .iter()
        .map(|class| class.only.clone())
        .collect::<Option<Vec<_>>>()
    {
        return primitive
            .apply(&values, packages)
            .map_or_else(|_| Class::anything(), Class::only);
    }
    let (x, y) = (&arguments[0], &arguments[arguments.len() - 1]);
    let is = |kinds: u16| truth(x.may_be(kinds), x.may_be(!kinds));
    match primitive {
        Equal => truth(may_be_equal(x, y), true),
        Cons => Class::cons(x.clone(), y.clone()),
        Car | Cdr if !x.may_be(kind::CONS) => Class::only(Value::NIL),
        Car | Cdr if x.kinds == kind::CONS => x.part(usize::from(primitive == Cdr)),
        Car | Cdr => x
            .part(usize::from(primitive == Cdr))
            .join(&Class::only(Value::NIL)),
        Consp => is(kind::CONS),
        Integerp => is(kind::INTEGER),
        Rationalp => is(kind::INTEGER | kind::RATIO),
        ComplexRationalp => is(kind::COMPLEX),
        Numberp => is(NUMBER),
        Characterp => is(kind::CHARACTER),
        Stringp => is(kind::STRING),
        Symbolp => is(kind::SYMBOL | kind::T | kind::NIL),
        Len => integers(length(x)),
        CharCode => integers((Some(0.into()), Some(255.into()))),
        Less => {
            let ((x_low, x_high), (y_low, y_high)) = (span(x), span(y));
            truth(
                x_low.zip(y_high).is_none_or(|(low, high)| low < high),
                !below(&x_high, &y_low),
            )
        }
        Add | Negate | Multiply | Floor | Mod if x.may_be(FRACTIONAL) || y.may_be(FRACTIONAL) => {
            Class::of_kinds(NUMBER)
        }
        Add | Negate | Multiply | Floor | Mod | Lognot | Logand | Logior | Logxor | Ash
        | Logcount | IntegerLength => integers(arithmetic(primitive, ifix(x), ifix(y))),
        _ => Class::anything(),
    }
}

/// Bounds on the result, from bounds on integer arguments.
fn arithmetic(primitive: Primitive, (x_low, x_high): Bounds, (y_low, y_high): Bounds) -> Bounds {
    let natural = |low: &Option<BigInt>| low.as_ref().is_some_and(|low| !low.is_negative());
    let positive = |low: &Option<BigInt>| low.as_ref().is_some_and(Signed::is_positive);
    let apply = |x: &Option<BigInt>, y: &Option<BigInt>| {
        let arguments = [Value::Integer(x.clone()?), Value::Integer(y.clone()?)];
        primitive
            .apply(&arguments[..primitive.arity()], &Packages::default())
            .ok()?
            .as_integer()
            .cloned()
    };
    let zero = Some(BigInt::ZERO);
    match primitive {
        Add => (
            both(&x_low, &y_low, |a, b| a + b),
            both(&x_high, &y_high, |a, b| a + b),
        ),
        // These fall as their argument rises.
        Negate | Lognot => (apply(&x_high, &zero), apply(&x_low, &zero)),
        // These rise with both arguments, on the arguments given.
        Multiply | Ash if natural(&x_low) && (primitive == Ash || natural(&y_low)) => {
            (apply(&x_low, &y_low).or(zero), apply(&x_high, &y_high))
        }
        IntegerLength if natural(&x_low) => (apply(&x_low, &zero), apply(&x_high, &zero)),
        // These rise with the first argument while the second is fixed.
        Multiply | Floor | Ash if y_low == y_high && (primitive == Ash || positive(&y_low)) => {
            (apply(&x_low, &y_low), apply(&x_high, &y_low))
        }
        Multiply if x_low == x_high && positive(&x_low) => {
            (apply(&x_low, &y_low), apply(&x_low, &y_high))
        }
        Mod if positive(&y_low) => (zero, y_high.map(|high| high - 1)),
        // Clearing bits of a natural number does not raise it.
        Logand if natural(&y_low) && (y_high.is_some() || !natural(&x_low)) => (zero, y_high),
        Logand if natural(&x_low) => (zero, x_high),
        Logcount | IntegerLength => (zero, None),
        _ => (None, None),
    }
}
