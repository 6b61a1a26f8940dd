//! The syntax of numbers.

use super::text::Token;
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::legible;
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
            if !is_digits(digits, radix) {
                return Ok(None);
            }
            let magnitude = natural(digits, radix, MAX_INTEGER_BITS.get() as u64)?;
            Ok(Some(Value::Integer(magnitude * sign)))
        }
        (above, Some(below)) if is_digits(above, radix) && is_digits(below, radix) => {
            let above = natural(above, radix, max_fraction_bits())?;
            let below = natural(below, radix, max_fraction_bits())?;
            if below == BigInt::ZERO {
                fail!("this fraction has the denominator 0");
            }
            Ok(Some(Value::rational(BigRational::new(above * sign, below))))
        }
        _ => Ok(None),
    }
}

/// The exact value of an upper-case token in floating-point notation: decimal, or hexadecimal with a binary exponent.
fn float(token: &[u8], radix: u32, marks: &[u8]) -> Result<Option<Value>> {
    let (sign, unsigned) = split_sign(token);
    let (mantissa, exponent) = split_at(unsigned, marks);
    let (whole, fraction) = split_at(mantissa, b".");
    let fraction = fraction.unwrap_or(b"");
    let (exponent_sign, exponent) = split_sign(exponent.unwrap_or(b"0"));
    let digits = [whole, fraction].concat();
    if !is_digits(&digits, radix) || !is_digits(exponent, 10) {
        return Ok(None);
    }
    let exponent = natural(exponent, 10, 14)
        .ok()
        .and_then(|exponent| i32::try_from(exponent).ok());
    let exponent = exponent.ok_or_else(|| too_large(max_fraction_bits()))?;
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

/// Whether Lisp would read a token that is not a rational number as a floating-point one.
pub(super) fn is_float(token: &[u8]) -> Result<bool> {
    Ok(float(token, 10, b"ESFDL")?.is_some())
}

/// The number after `#`, a decimal `argument` that may be empty, and one of the letters B, O, X, R, U and F.
pub(super) fn prefixed(letter: u8, argument: &[u8], token: Token) -> Result<Value> {
    let mut digits = token.text;
    let mut base = letter;
    if matches!(letter, b'U' | b'F') {
        base = match (letter, digits.first()) {
            (_, Some(b'X')) | (b'U', Some(b'B' | b'O')) => digits.remove(0),
            _ => b'D',
        };
        digits.retain(|byte| *byte != b'_');
    }
    let radix = match base {
        b'B' => 2,
        b'O' => 8,
        b'X' => 16,
        b'D' => 10,
        _ => legible(argument).parse().unwrap_or(0),
    };
    if !(2..=36).contains(&radix) {
        fail!("the base of #r must be from 2 to 36");
    }
    let number = match (letter, radix) {
        (b'F', 10) => float(&digits, radix, b"E")?,
        (b'F', _) => float(&digits, radix, b"P")?,
        _ => rational(&digits, radix)?,
    };
    match number {
        Some(number) if !token.is_escaped && token.colons.is_empty() => Ok(number),
        _ => fail!("this is not a number in base {radix}"),
    }
}

/// The error for a number that is written as in C, `0xFF`, or as in Verilog, `8'hFF`.
pub(crate) fn foreign_numeral(text: &[u8]) -> Option<Diagnostic> {
    let upper = text.to_ascii_uppercase();
    let (sign, unsigned) = split_sign(&upper);
    let (language, base, digits) = match split_at(unsigned, b"'") {
        ([b'0', base @ (b'X' | b'B' | b'O'), digits @ ..], None) => ("C", base, digits),
        (_, Some([b'S', base, digits @ ..] | [base, digits @ ..])) => ("Verilog", base, digits),
        _ => return None,
    };
    let (radix, prefix) = match base {
        b'X' | b'H' => (16, "#x"),
        b'B' => (2, "#b"),
        b'O' => (8, "#o"),
        b'D' => (10, ""),
        _ => return None,
    };
    let digits = legible(digits).replace('_', "");
    if !is_digits(digits.as_bytes(), radix) || digits.len() > 256 {
        return None;
    }
    let minus = if sign < 0 { "-" } else { "" };
    let text = legible(text);
    Some(Diagnostic::new(format!(
        "{text} is a number in {language}, but not in Lisp: write {prefix}{minus}{digits}"
    )))
}
