//! Greatest common divisors, by Lehmer's method. The binary one takes a step for each bit, even where one number is small.

use glassbox_kernel::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// It is 0 only if all are.
pub(crate) fn common_divisor<'a>(numbers: impl IntoIterator<Item = &'a BigInt>) -> BigInt {
    let mut divisor = BigInt::ZERO;
    for number in numbers.into_iter().filter(|number| !number.is_zero()) {
        if divisor.is_one() {
            break;
        }
        divisor = of_two(number.abs(), divisor);
    }
    divisor
}

pub(crate) fn common_multiple(a: &BigInt, b: &BigInt) -> BigInt {
    a / common_divisor([a, b]) * b
}

fn of_two(mut a: BigInt, mut b: BigInt) -> BigInt {
    while !b.is_zero() {
        if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
            return a.gcd(&b).into();
        }
        (a, b) = match leading_steps(&a, &b) {
            Some([p, q, r, s]) => (&a * p + &b * q, a * r + b * s),
            None => {
                let rest = a % &b;
                (b, rest)
            }
        };
    }
    a
}

/// The matrix of those steps of Euclid's that the leading bits decide, if there are any.
fn leading_steps(a: &BigInt, b: &BigInt) -> Option<[i64; 4]> {
    let shift = a.bits().max(b.bits()).saturating_sub(61);
    let (mut x, mut y) = ((a >> shift).to_i64()?, (b >> shift).to_i64()?);
    let [mut p, mut q, mut r, mut s] = [1, 0, 0, 1];
    while y + r > 0 && y + s > 0 && (x + p) / (y + r) == (x + q) / (y + s) {
        let quotient = (x + p) / (y + r);
        [p, q, r, s] = [r, s, p - quotient * r, q - quotient * s];
        (x, y) = (y, x - quotient * y);
    }
    (q != 0).then_some([p, q, r, s])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_binary_method() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut number = || {
            let bytes = Vec::from_iter((0..random.usize(..40)).map(|_| random.u8(..)));
            BigInt::from_signed_bytes_le(&bytes)
        };
        for _ in 0..2_000 {
            let factor = number();
            let (a, b) = (number() * &factor, number() * &factor);
            assert_eq!(common_divisor([&a, &b]), a.gcd(&b));
        }
    }
}
