//! Arithmetic on values. Whatever is not a number counts as 0.

use crate::{BigInt, BigRational, Halt, MAX_INTEGER_BITS, Value, max_fraction_bits};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

impl Value {
    /// ACL2's `ifix`: an integer is itself, and anything else is 0.
    pub(crate) fn ifix(&self) -> &BigInt {
        static ZERO: BigInt = BigInt::ZERO;
        self.as_integer().unwrap_or(&ZERO)
    }

    /// ACL2's `rfix`: a rational is itself, and anything else is 0.
    pub(crate) fn rfix(&self) -> BigRational {
        match self {
            Value::Ratio(ratio) => BigRational::clone(ratio),
            _ => BigRational::from_integer(self.ifix().clone()),
        }
    }

    /// The real and the imaginary part.
    pub fn parts(&self) -> [BigRational; 2] {
        match self {
            Value::Complex(parts) => parts.as_ref().clone(),
            _ => [self.rfix(), BigRational::zero()],
        }
    }
}

/// Whether both count as integers, so that arithmetic on them needs no fractions.
fn both_count_as_integers(x: &Value, y: &Value) -> bool {
    !x.is_fractional() && !y.is_fractional()
}

/// The integer, unless it passes the limit on size.
#[inline(always)]
fn bounded(integer: BigInt) -> Result<Value, Halt> {
    if integer.bits() > MAX_INTEGER_BITS.get() as u64 {
        return Err(Halt::Size);
    }
    Ok(Value::Integer(integer))
}

/// The real and the imaginary part, unless one passes the limit on the size of fractions.
fn bounded_parts(value: &Value) -> Result<[BigRational; 2], Halt> {
    let parts = value.parts();
    for part in &parts {
        let bits = part.numer().bits().max(part.denom().bits());
        if bits > max_fraction_bits() {
            return Err(Halt::Size);
        }
    }
    Ok(parts)
}

/// `(a + bi) + (c + di)` is `(a + c) + (b + d)i`.
pub(crate) fn add(x: &Value, y: &Value) -> Result<Value, Halt> {
    if both_count_as_integers(x, y) {
        return bounded(x.ifix() + y.ifix());
    }
    let [a, b] = bounded_parts(x)?;
    let [c, d] = bounded_parts(y)?;
    Ok(Value::complex(a + c, b + d))
}

/// `(a + bi)(c + di)` is `(ac - bd) + (ad + bc)i`.
pub(crate) fn multiply(x: &Value, y: &Value) -> Result<Value, Halt> {
    if both_count_as_integers(x, y) {
        return bounded(x.ifix() * y.ifix());
    }
    let [a, b] = bounded_parts(x)?;
    let [c, d] = bounded_parts(y)?;
    Ok(Value::complex(&a * &c - &b * &d, a * d + b * c))
}

pub(crate) fn negate(x: &Value) -> Value {
    let [real, imaginary] = x.parts();
    Value::complex(-real, -imaginary)
}

/// `1 / (a + bi)` is `(a - bi) / (aa + bb)`. The reciprocal of 0 is 0.
pub(crate) fn reciprocal(x: &Value) -> Result<Value, Halt> {
    let [a, b] = bounded_parts(x)?;
    let norm = &a * &a + &b * &b;
    if norm.is_zero() {
        return Ok(Value::integer(0));
    }
    Ok(Value::complex(a / &norm, -b / norm))
}

/// Complex numbers are ordered by their real parts, then by their imaginary parts.
pub(crate) fn less(x: &Value, y: &Value) -> Result<bool, Halt> {
    if both_count_as_integers(x, y) {
        return Ok(x.ifix() < y.ifix());
    }
    // By the sign of the difference: comparing two fractions directly recurses as deep as they are long.
    let [real, imaginary] = add(x, &negate(y))?.parts();
    if real.is_zero() {
        return Ok(imaginary.is_negative());
    }
    Ok(real.is_negative())
}

/// The quotient, rounded down. A quotient by 0 is 0, and one that is not rational has the floor 0.
pub(crate) fn floor(x: &Value, y: &Value) -> Result<Value, Halt> {
    if both_count_as_integers(x, y) {
        if y.ifix().is_zero() {
            return Ok(Value::integer(0));
        }
        return Ok(Value::Integer(x.ifix().div_floor(y.ifix())));
    }
    let quotient = multiply(x, &reciprocal(y)?)?.rfix();
    Ok(Value::Integer(quotient.numer().div_floor(quotient.denom())))
}

/// `x - floor(x, y) * y`.
pub(crate) fn modulo(x: &Value, y: &Value) -> Result<Value, Halt> {
    let multiple = multiply(&floor(x, y)?, y)?;
    add(x, &negate(&multiple))
}

/// By squaring, from the exponent's highest bit down. A negative power is a positive one of the reciprocal.
pub(crate) fn power(base: &Value, exponent: &BigInt) -> Result<Value, Halt> {
    if exponent.is_negative() {
        return power(&reciprocal(base)?, &-exponent);
    }
    let mut result = Value::integer(1);
    for position in (0..exponent.bits()).rev() {
        result = multiply(&result, &result)?;
        if exponent.bit(position) {
            result = multiply(&result, base)?;
        }
    }
    Ok(result)
}

/// `integer * 2^by`, rounded down.
pub(crate) fn shift(integer: &BigInt, by: &BigInt) -> Result<Value, Halt> {
    if integer.is_zero() {
        return Ok(Value::integer(0));
    }
    if by.is_negative() {
        return Ok(Value::Integer(integer >> capped(by, integer)));
    }
    match by.to_usize() {
        Some(distance) if distance <= MAX_INTEGER_BITS.get() => bounded(integer << distance),
        _ => Err(Halt::Size),
    }
}

/// A bit of an integer in two's complement. A negative index counts as 0.
pub(crate) fn logbitp(index: &BigInt, integer: &BigInt) -> bool {
    if index.is_negative() {
        return integer.bit(0);
    }
    integer.bit(capped(index, integer))
}

/// The absolute value of `position`, but no more than the integer's length: from there on, each bit is the sign.
fn capped(position: &BigInt, integer: &BigInt) -> u64 {
    let position = position.magnitude().to_u64().unwrap_or(u64::MAX);
    position.min(integer.bits())
}

/// The bits that differ from the sign, which `logcount` and `integer-length` measure.
pub(crate) fn significant(integer: &BigInt) -> BigInt {
    if integer.is_negative() {
        !integer
    } else {
        integer.clone()
    }
}
