//! The syntax of numbers.

use crate::diagnostic::{Diagnostic, Result, fail};
use glassbox_kernel::{BigInt, BigRational, Halt, MAX_INTEGER_BITS, Value, max_fraction_bits};

fn too_large(bits: u64) -> Diagnostic {
    Diagnostic::limit(
        Halt::Size,
        format!("this number is larger than the limit of {bits} bits"),
    )
}

fn is_digits(text: &[u8], radix: u32) -> bool {
    !text.is_empty() && text.iter().all(|&byte| char::from(byte).is_digit(radix))
}

fn natural(digits: &[u8], radix: u32, max_bits: u64) -> Result<BigInt> {
    let plausible = (digits.len() as u64).saturating_sub(1) * u64::from(radix.ilog2()) <= max_bits;
    let number = plausible
        .then(|| BigInt::parse_bytes(digits, radix))
        .flatten();
    number
        .filter(|number| number.bits() <= max_bits)
        .ok_or_else(|| too_large(max_bits))
}

fn split_sign(token: &[u8]) -> (i8, &[u8]) {
    match token {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, token),
    }
}

fn split_at<'a>(text: &'a [u8], marks: &[u8]) -> (&'a [u8], Option<&'a [u8]>) {
    text.iter()
        .position(|byte| marks.contains(byte))
        .map_or((text, None), |at| (&text[..at], Some(&text[at + 1..])))
}

/// The integer or fraction that a token spells, if it spells one.
pub(crate) fn rational(token: &[u8], radix: u32) -> Result<Option<Value>> {
    let (sign, unsigned) = split_sign(token);
    match split_at(unsigned, b"/") {
        (digits, None) => {
            let digits = digits
                .strip_suffix(b".")
                .filter(|_| radix == 10)
                .unwrap_or(digits);
            let read = || {
                Ok(Value::Integer(
                    natural(digits, radix, MAX_INTEGER_BITS.get() as u64)? * sign,
                ))
            };
            is_digits(digits, radix).then(read).transpose()
        }
        (above, Some(below)) if is_digits(above, radix) && is_digits(below, radix) => {
            let (above, below) = (
                natural(above, radix, max_fraction_bits())?,
                natural(below, radix, max_fraction_bits())?,
            );
            if below == BigInt::ZERO {
                fail!("this fraction has the denominator 0");
            }
            Ok(Some(Value::rational(BigRational::new(above * sign, below))))
        }
        _ => Ok(None),
    }
}

/// The exact value of an upper-case token in floating-point notation: decimal, or hexadecimal with a binary exponent.
pub(crate) fn float(token: &[u8], radix: u32) -> Result<Option<Value>> {
    let (sign, unsigned) = split_sign(token);
    let (mantissa, exponent) = split_at(unsigned, if radix == 10 { b"ESFDL" } else { b"P" });
    let (whole, fraction) = split_at(mantissa, b".");
    let (fraction, (exponent_sign, exponent)) = (
        fraction.unwrap_or(b""),
        split_sign(exponent.unwrap_or(b"0")),
    );
    let digits = [whole, fraction].concat();
    if !is_digits(&digits, radix) || !is_digits(exponent, 10) {
        return Ok(None);
    }
    let exponent =
        i32::try_from(natural(exponent, 10, 14)?).map_err(|_| too_large(max_fraction_bits()))?;
    let power = |base: u32, exponent: i32| BigRational::from(BigInt::from(base)).pow(exponent);
    let mantissa = BigRational::from(natural(&digits, radix, max_fraction_bits())? * sign);
    let scale = power(
        if radix == 10 { 10 } else { 2 },
        exponent * i32::from(exponent_sign),
    );
    Ok(Some(Value::rational(
        mantissa * scale / power(radix, fraction.len() as i32),
    )))
}
