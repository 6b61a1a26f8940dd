//! Rational numbers: a symbolic integer times a constant stays an application, and each use clears the denominators.

use super::context::Context;
use crate::laws::{law, number};
use glassbox_kernel::{Advice, BigInt, Object, Primitive, Primitive::*, Value};
use num_integer::Integer;

/// The constant factor's denominator, if the argument is such an application.
fn scaled<'a>(call: &Context<'a, '_>, position: usize) -> Option<&'a BigInt> {
    let Object::Apply(Multiply, factors) = call.object(position) else {
        return None;
    };
    match (&call.objects[factors[0]], &call.objects[factors[1]]) {
        (Object::Integer(_), Object::Constant(Value::Ratio(factor))) => Some(factor.denom()),
        _ => None,
    }
}

/// What makes the argument an integer, if it is sure to be rational.
fn denominator(call: &Context, position: usize) -> Option<BigInt> {
    match call.object(position) {
        Object::Integer(_) | Object::Constant(Value::Integer(_)) => Some(1.into()),
        Object::Constant(Value::Ratio(ratio)) => Some(ratio.denom().clone()),
        _ => scaled(call, position).cloned(),
    }
}

/// Advice for a call with an argument that may be a number other than an integer.
pub(super) fn advise(primitive: Primitive, call: &Context) -> Option<Advice> {
    let mut positions = 0..call.arguments.len();
    let is_fraction = |at: usize| {
        scaled(call, at).is_some() || call.object(at).constant().is_some_and(Value::is_fractional)
    };
    if !positions.clone().any(is_fraction)
        || !positions
            .clone()
            .all(|at| call.object(at).is_typed() || is_fraction(at))
    {
        return None;
    }
    let common = positions.try_fold(BigInt::from(1), |common, at| {
        Some(common.lcm(&denominator(call, at)?))
    });
    let with_common = |name: &str| Some(law(name, [number(common.clone()?)]));
    let name = match primitive {
        Add => return with_common("add-scaled"),
        Less => return with_common("less-scaled"),
        Floor => return with_common("floor-scaled"),
        Mod => return with_common("mod-scaled"),
        Integerp => return with_common("integerp-scaled"),
        Equal if scaled(call, 0).is_some() => {
            return Some(law("equal-scaled", [number(common.unwrap_or(1.into()))]));
        }
        Equal if scaled(call, 1).is_some() => "equal-commutes",
        Multiply => return common.map(|_| multiply(call)),
        Negate => "negate-product",
        Rationalp => "rationalp-of-product",
        ComplexRationalp => "complex-rationalp-of-rational",
        Numberp => "acl2-numberp-of-product",
        Consp => "consp-of-product",
        Characterp => "characterp-of-product",
        Stringp => "stringp-of-product",
        Symbolp => "symbolp-of-product",
        Len => "len-by-cdr",
        CharCode => "char-code-of-other",
        Realpart => "realpart-of-rational",
        Imagpart => "imagpart-of-rational",
        Logand => "logand-of-fractions",
        Logior => "logior-of-fractions",
        Logxor => "logxor-of-fractions",
        Ash => "ash-of-fractions",
        Logbitp => "logbitp-by-shift",
        Lognot => "lognot-of-fraction",
        Logcount => "logcount-of-fraction",
        IntegerLength => "integer-length-of-fraction",
        Expt if is_fraction(1) => "expt-by-fraction",
        _ => return None,
    };
    Some(law(name, []))
}

fn multiply(call: &Context) -> Advice {
    match (call.object(0), call.object(1)) {
        (Object::Apply(..), Object::Constant(_)) => law("multiply-constant-factor", []),
        (Object::Apply(..), _) => law("multiply-other-factor", []),
        (Object::Integer(_), Object::Constant(_)) => Advice::Defer,
        _ => law("multiply-commutes", []),
    }
}
