//! Sums, products and powers of integers.

use super::context::{Context, free_bits, is_natural};
use super::small;
use crate::laws::{law, number};
use glassbox_kernel::{Advice, BigInt, Operand, Word};

/// A difference is one chain of carries, not one for the negation and another for the sum.
pub(super) fn add(call: &mut Context) -> Option<Advice> {
    let negated = |position: usize| call.origins.negated.get(&call.arguments[position]);
    call.integers().then(|| match (negated(0), negated(1)) {
        _ if call.is_within("add-of-negation") => Advice::Plain,
        (_, Some(&subtrahend)) => law("add-of-negation", [Operand::Object(subtrahend)]),
        (Some(_), None) => law("add-commutes", []),
        (None, None) => Advice::Plain,
    })
}

/// A row for each bit of the narrower factor, summed from the lowest up. The order of the factors does not matter.
pub(super) fn multiply(call: &mut Context) -> Option<Advice> {
    let (x, y) = (call.word(0)?, call.word(1)?);
    if let Some(k) = call.power_of_two(1) {
        return Some(law("multiply-by-power-of-two", [k]));
    }
    if let Some(factor) = call.constant(1) {
        return Some(if is_dense(factor, &x) {
            law("multiply-commutes", [])
        } else {
            multiply_by_constant(factor)
        });
    }
    // From the highest row down, each partial sum is a whole multiple of the constant by the leading bits. That keeps its
    // BDDs small where the constant is a reciprocal, which no part of the constant is.
    if call.constant(0).is_some_and(|factor| is_dense(factor, &y)) {
        return Some(by_rows(&y, 1));
    }
    let is_narrower =
        (free_bits(&x).count(), call.arguments[1]) < (free_bits(&y).count(), call.arguments[0]);
    let commutes = call.power_of_two(0).is_some() || is_narrower;
    Some(if commutes {
        law("multiply-commutes", [])
    } else {
        by_rows(&y, y.bits.len().saturating_sub(2))
    })
}

/// Divides the rows of the second factor at a bit.
fn by_rows(y: &Word, at: usize) -> Advice {
    let sign = y.bits.len() - 1;
    if !is_natural(y) {
        law("multiply-by-sign-and-rest", [number(sign)])
    } else if sign == 1 {
        law("multiply-by-bit", [])
    } else {
        law("multiply-by-halves", [number(at)])
    }
}

/// Whether a row for each digit of a constant would save little over a row for each bit of the other factor.
fn is_dense(factor: &BigInt, other: &Word) -> bool {
    let signed_digits: BigInt = (factor * 3) ^ factor;
    let rows = signed_digits
        .magnitude()
        .count_ones()
        .min(factor.magnitude().count_ones());
    *factor > BigInt::ZERO && rows > 4 && 3 * rows as usize > free_bits(other).count()
}

/// A row for each set bit, or fewer by subtracting where the factor has long runs of ones.
fn multiply_by_constant(factor: &BigInt) -> Advice {
    if *factor <= BigInt::ZERO {
        return law(
            if *factor == BigInt::ZERO {
                "multiply-by-zero"
            } else {
                "multiply-by-negation"
            },
            [],
        );
    }
    let signed_digits: BigInt = (factor * 3) ^ factor;
    let subtracts = signed_digits.magnitude().count_ones() + 1 < factor.magnitude().count_ones();
    if subtracts {
        return law(
            "multiply-by-sum",
            [number(BigInt::from(1) << (signed_digits.bits() - 2))],
        );
    }
    // Where the constant repeats a pattern, the two halves of a tree of sums are the same gates.
    let set: Vec<u64> = (0..factor.bits()).filter(|&at| factor.bit(at)).collect();
    let middle = set[set.len() / 2];
    law("multiply-by-sum", [number(factor >> middle << middle)])
}

pub(super) fn expt(call: &mut Context) -> Option<Advice> {
    if let Some(exponent) = call.constant(1) {
        let name = if *exponent == BigInt::ZERO {
            "expt-by-zero"
        } else {
            "expt-by-squaring"
        };
        return (*exponent >= BigInt::ZERO).then(|| law(name, []));
    }
    let exponent = call.word(1)?;
    let sign = exponent.bit(usize::MAX);
    if !sign.is_constant() {
        return small::narrow(call, 1).or(Some(Advice::Split(sign)));
    }
    match call.power_of_two(0) {
        Some(k @ Operand::Integer(_)) if is_natural(&exponent) => {
            Some(law("expt-of-power-of-two", [k]))
        }
        _ => small::by_value_of(call, 1, small::MAX_SPLIT_BITS),
    }
}
