//! Symbolic integers, and the circuits that add and compare them.

use crate::number::significant;
use crate::{BigInt, Graph, Lit};
use num_traits::Signed;

/// Two's complement bits, lowest first, with the sign last. Under every assignment its value lies in `low..=high`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Word {
    pub bits: Vec<Lit>,
    pub low: BigInt,
    pub high: BigInt,
}

/// How many bits, with the sign, hold every integer from `low` to `high`.
pub(crate) fn width(low: &BigInt, high: &BigInt) -> usize {
    significant(low).bits().max(significant(high).bits()) as usize + 1
}

/// The least or the greatest value that these bits could have, going by those that are constant.
fn extreme(bits: &[Lit], greatest: bool) -> BigInt {
    let sign = bits.len() - 1;
    let set = |at: usize| {
        if greatest == (at < sign) {
            bits[at.min(sign)] != Lit::FALSE
        } else {
            bits[at.min(sign)] == Lit::TRUE
        }
    };
    let bytes: Vec<u8> = (0..bits.len())
        .step_by(8)
        .map(|from| (0..8).map(|at| u8::from(set(from + at)) << at).sum())
        .collect();
    BigInt::from_signed_bytes_le(&bytes)
}

impl Word {
    /// There is at least one bit. Repeats of the sign are dropped.
    pub(crate) fn from_bits(mut bits: Vec<Lit>) -> Word {
        while bits.len() > 1 && bits[bits.len() - 1] == bits[bits.len() - 2] {
            bits.pop();
        }
        Word {
            low: extreme(&bits, false),
            high: extreme(&bits, true),
            bits,
        }
    }

    /// A value known to lie in `low..=high` needs only the bits that such values have, and may have a known sign.
    fn within(low: BigInt, high: BigInt, bit: impl FnMut(usize) -> Lit) -> Word {
        let known_sign =
            (low.is_negative() == high.is_negative()).then(|| Lit::from(low.is_negative()));
        let computed = width(&low, &high) - usize::from(known_sign.is_some());
        let word = Word::from_bits((0..computed).map(bit).chain(known_sign).collect());
        Word {
            bits: word.bits,
            low: low.max(word.low),
            high: high.min(word.high),
        }
    }

    pub(crate) fn constant(value: &BigInt) -> Word {
        let bytes = value.to_signed_bytes_le();
        let bits = (0..width(value, value))
            .map(|at| Lit::from(bytes[at / 8] >> (at % 8) & 1 == 1))
            .collect();
        Word {
            bits,
            low: value.clone(),
            high: value.clone(),
        }
    }

    /// The sign repeats for ever.
    pub fn bit(&self, at: usize) -> Lit {
        self.bits[at.min(self.bits.len() - 1)]
    }

    /// `-1 - x` negates each bit.
    pub(crate) fn not(&self) -> Word {
        Word {
            bits: self.bits.iter().map(|&bit| !bit).collect(),
            low: !&self.high,
            high: !&self.low,
        }
    }

    /// `x + y` by a ripple of carries.
    pub(crate) fn add(&self, other: &Word, graph: &mut Graph) -> Word {
        let mut carry = Lit::FALSE;
        Word::within(&self.low + &other.low, &self.high + &other.high, |at| {
            if at > 0 {
                carry = graph.majority(self.bit(at - 1), other.bit(at - 1), carry);
            }
            graph.xor3(self.bit(at), other.bit(at), carry)
        })
    }

    /// A bitwise operation acts on each position, the sign's too.
    pub(crate) fn bitwise(&self, other: &Word, mut gate: impl FnMut(Lit, Lit) -> Lit) -> Word {
        Word::from_bits(
            (0..self.bits.len().max(other.bits.len()))
                .map(|at| gate(self.bit(at), other.bit(at)))
                .collect(),
        )
    }

    /// `x * 2^by` moves the bits up.
    pub(crate) fn shift_left(&self, by: usize) -> Word {
        Word::within(&self.low << by, &self.high << by, |at| {
            at.checked_sub(by).map_or(Lit::FALSE, |at| self.bit(at))
        })
    }

    /// `floor(x / 2^by)` moves the bits down.
    pub(crate) fn shift_right(&self, by: usize) -> Word {
        let by = by.min(self.bits.len());
        Word::within(&self.low >> by, &self.high >> by, |at| self.bit(at + by))
    }

    /// A choice between two words chooses each bit.
    pub(crate) fn choose(test: Lit, then: &Word, other: &Word, graph: &mut Graph) -> Word {
        let (low, high) = (
            (&then.low).min(&other.low).clone(),
            (&then.high).max(&other.high).clone(),
        );
        Word::within(low, high, |at| graph.ite(test, then.bit(at), other.bit(at)))
    }

    /// `x < y` is decided by the bounds, or else by the highest bit that differs. A sign bit weighs the other way.
    pub(crate) fn less(&self, other: &Word, graph: &mut Graph) -> Lit {
        if self.high < other.low || self.low >= other.high {
            return Lit::from(self.high < other.low);
        }
        let sign = self.bits.len().max(other.bits.len()) - 1;
        (0..=sign).fold(Lit::FALSE, |less, at| {
            graph.majority(
                self.bit(at) ^ (at < sign),
                other.bit(at) ^ (at == sign),
                less,
            )
        })
    }

    /// `x = y` if the bounds overlap and no bit differs.
    pub(crate) fn equal(&self, other: &Word, graph: &mut Graph) -> Lit {
        if self.high < other.low || self.low > other.high {
            return Lit::FALSE;
        }
        (0..self.bits.len().max(other.bits.len())).fold(Lit::TRUE, |same, at| {
            let differs = graph.xor(self.bit(at), other.bit(at));
            graph.and(same, !differs)
        })
    }
}
