//! Arithmetic on values. Whatever is not a number counts as 0.

use crate::{BigInt, BigRational, Halt, MAX_INTEGER_BITS, Value, max_fraction_bits};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};
use std::sync::Arc;

impl Value {
    pub fn rational(number: BigRational) -> Value {
        if number.is_integer() {
            Value::Integer(number.into_raw().0)
        } else {
            Value::Ratio(Arc::new(number))
        }
    }

    pub fn complex(real: BigRational, imaginary: BigRational) -> Value {
        if imaginary.is_zero() {
            Value::rational(real)
        } else {
            Value::Complex(Arc::new([real, imaginary]))
        }
    }

    pub fn as_integer(&self) -> Option<&BigInt> {
        if let Value::Integer(integer) = self {
            Some(integer)
        } else {
            None
        }
    }

    /// ACL2's `ifix`.
    pub(crate) fn ifix(&self) -> &BigInt {
        static ZERO: BigInt = BigInt::ZERO;
        self.as_integer().unwrap_or(&ZERO)
    }

    /// The real and the imaginary part.
    pub fn parts(&self) -> [BigRational; 2] {
        match self {
            Value::Ratio(ratio) => [(**ratio).clone(), BigRational::zero()],
            Value::Complex(parts) => (**parts).clone(),
            other => [other.ifix().clone().into(), BigRational::zero()],
        }
    }

    /// ACL2's `rfix`.
    pub(crate) fn rfix(&self) -> BigRational {
        if let Value::Ratio(ratio) = self {
            (**ratio).clone()
        } else {
            self.ifix().clone().into()
        }
    }

    /// Whether this is a number that arithmetic cannot treat as an integer.
    pub fn is_fractional(&self) -> bool {
        matches!(self, Value::Ratio(_) | Value::Complex(_))
    }
}

pub(crate) fn bounded(integer: BigInt) -> Result<Value, Halt> {
    if integer.bits() > MAX_INTEGER_BITS.get() as u64 {
        Err(Halt::Size)
    } else {
        Ok(Value::Integer(integer))
    }
}

fn operand(value: &Value) -> Result<[BigRational; 2], Halt> {
    let parts = value.parts();
    let small = parts
        .iter()
        .all(|part| part.numer().bits().max(part.denom().bits()) <= max_fraction_bits());
    if small { Ok(parts) } else { Err(Halt::Size) }
}

pub(crate) fn add(x: &Value, y: &Value) -> Result<Value, Halt> {
    if !x.is_fractional() && !y.is_fractional() {
        return bounded(x.ifix() + y.ifix());
    }
    let ([a, b], [c, d]) = (operand(x)?, operand(y)?);
    Ok(Value::complex(a + c, b + d))
}

pub(crate) fn multiply(x: &Value, y: &Value) -> Result<Value, Halt> {
    if !x.is_fractional() && !y.is_fractional() {
        return bounded(x.ifix() * y.ifix());
    }
    let ([a, b], [c, d]) = (operand(x)?, operand(y)?);
    Ok(Value::complex(&a * &c - &b * &d, a * d + b * c))
}

pub(crate) fn negate(x: &Value) -> Value {
    let [real, imaginary] = x.parts();
    Value::complex(-real, -imaginary)
}

/// The reciprocal of 0 is 0.
pub(crate) fn reciprocal(x: &Value) -> Result<Value, Halt> {
    let [a, b] = operand(x)?;
    let norm = &a * &a + &b * &b;
    Ok(if norm.is_zero() {
        Value::integer(0)
    } else {
        Value::complex(a / &norm, -b / norm)
    })
}

/// Complex numbers are ordered by their real parts, then by their imaginary parts.
pub(crate) fn less(x: &Value, y: &Value) -> Result<bool, Halt> {
    if !x.is_fractional() && !y.is_fractional() {
        return Ok(x.ifix() < y.ifix());
    }
    // By the sign of the difference: comparing two fractions directly recurses as deep as they are long.
    let [real, imaginary] = add(x, &negate(y))?.parts();
    Ok(if real.is_zero() {
        imaginary.is_negative()
    } else {
        real.is_negative()
    })
}

/// A quotient that is not rational has the floor 0.
pub(crate) fn floor(x: &Value, y: &Value) -> Result<Value, Halt> {
    if !x.is_fractional() && !y.is_fractional() {
        return Ok(Value::Integer(if y.ifix().is_zero() {
            BigInt::ZERO
        } else {
            x.ifix().div_floor(y.ifix())
        }));
    }
    let quotient = multiply(x, &reciprocal(y)?)?.rfix();
    Ok(Value::Integer(quotient.numer().div_floor(quotient.denom())))
}

pub(crate) fn modulo(x: &Value, y: &Value) -> Result<Value, Halt> {
    add(x, &negate(&multiply(&floor(x, y)?, y)?))
}

pub(crate) fn power(base: &Value, exponent: &BigInt) -> Result<Value, Halt> {
    let base = if exponent.is_negative() {
        &reciprocal(base)?
    } else {
        base
    };
    (0..exponent.bits())
        .rev()
        .try_fold(Value::Integer(BigInt::one()), |power, bit| {
            let square = multiply(&power, &power)?;
            if exponent.magnitude().bit(bit) {
                multiply(&square, base)
            } else {
                Ok(square)
            }
        })
}

pub(crate) fn shift(integer: &BigInt, by: &BigInt) -> Result<Value, Halt> {
    let distance = by.magnitude().to_u64().unwrap_or(u64::MAX);
    if by.is_negative() || integer.is_zero() {
        return Ok(Value::Integer(integer >> distance.min(integer.bits())));
    }
    if distance > MAX_INTEGER_BITS.get() as u64 {
        Err(Halt::Size)
    } else {
        bounded(integer << distance)
    }
}

/// The bits that differ from the sign, which `logcount` and `integer-length` measure.
pub(crate) fn significant(integer: &BigInt) -> BigInt {
    if integer.is_negative() {
        !integer
    } else {
        integer.clone()
    }
}
