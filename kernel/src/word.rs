//! Symbolic integers, and the circuits that add and compare them.

use crate::number::significant;
use crate::{BigInt, Graph, Lit};
use num_traits::Signed;

/// An integer as literals. Under every assignment its value lies in `low..=high`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Word {
    /// In two's complement, lowest first. The last is the sign, so there is at least one.
    pub bits: Vec<Lit>,
    /// Its value is never less.
    pub low: BigInt,
    /// Its value is never greater.
    pub high: BigInt,
}

/// How many bits, with the sign, hold every integer from `low` to `high`.
pub(crate) fn width(low: &BigInt, high: &BigInt) -> usize {
    let low_bits = significant(low).bits();
    let high_bits = significant(high).bits();
    low_bits.max(high_bits) as usize + 1
}

/// The integer with these bits below its sign, lowest first.
fn twos_complement(lower: impl ExactSizeIterator<Item = bool>, sign: bool) -> BigInt {
    // Every bit starts as the sign, and there is room for at least one that stays so.
    let filler = if sign { u8::MAX } else { 0 };
    let mut bytes = vec![filler; lower.len() / 8 + 1];
    for (position, bit) in lower.enumerate() {
        if bit != sign {
            bytes[position / 8] ^= 1 << (position % 8);
        }
    }
    BigInt::from_signed_bytes_le(&bytes)
}

/// What is known of a word's value before its bits are built. Only the bits that such values differ in are needed.
struct Range {
    /// The value is never less.
    low: BigInt,
    /// The value is never greater.
    high: BigInt,
}

impl Range {
    /// The sign, if all values in the range have the same.
    fn known_sign(&self) -> Option<Lit> {
        if self.high.is_negative() {
            Some(Lit::TRUE)
        } else if self.low.is_negative() {
            None
        } else {
            Some(Lit::FALSE)
        }
    }

    /// How many of the lowest bits must be built. All above them repeat the sign.
    fn bits_to_build(&self) -> usize {
        let with_sign = width(&self.low, &self.high);
        match self.known_sign() {
            Some(_) => with_sign - 1,
            None => with_sign,
        }
    }

    /// The word with these [`Range::bits_to_build`] bits. It lies both in the range and within what its bits allow.
    fn word(self, mut bits: Vec<Lit>) -> Word {
        if let Some(sign) = self.known_sign() {
            bits.push(sign);
        }
        let word = Word::from_bits(bits);
        Word {
            bits: word.bits,
            low: self.low.max(word.low),
            high: self.high.min(word.high),
        }
    }
}

impl Word {
    /// What a word means: its value, given those of the literals.
    pub fn value(&self, holds: &dyn Fn(Lit) -> bool) -> BigInt {
        let (sign, lower) = self.bits.split_last().expect("a word has a sign");
        twos_complement(lower.iter().map(|&bit| holds(bit)), holds(*sign))
    }

    /// The bit at any position. The sign repeats for ever.
    pub fn bit(&self, at: usize) -> Lit {
        self.bits[at.min(self.bits.len() - 1)]
    }

    /// The word with these bits, of which there is at least one. Repeats of the sign are dropped.
    ///
    /// The sign weighs down and each other bit weighs up. So the value is least with the sign set and the others clear,
    /// as far as they are not constants, and greatest the other way round.
    pub(crate) fn from_bits(mut bits: Vec<Lit>) -> Word {
        while matches!(bits[..], [.., below, sign] if below == sign) {
            bits.pop();
        }
        let must_hold = |bit: &Lit| *bit == Lit::TRUE;
        let may_hold = |bit: &Lit| *bit != Lit::FALSE;
        let (sign, lower) = bits.split_last().expect("a word has a sign");
        let low = twos_complement(lower.iter().map(must_hold), may_hold(sign));
        let high = twos_complement(lower.iter().map(may_hold), must_hold(sign));
        Word { bits, low, high }
    }

    /// The word that always has this value.
    pub(crate) fn constant(value: &BigInt) -> Word {
        let bytes = value.to_signed_bytes_le();
        let is_set = |at: usize| bytes[at / 8] & (1 << (at % 8)) != 0;
        let positions = 0..width(value, value);
        Word {
            bits: positions.map(is_set).map(Lit::from).collect(),
            low: value.clone(),
            high: value.clone(),
        }
    }

    /// `-1 - x` negates each bit. It falls as `x` rises, so the bounds change places.
    pub(crate) fn not(&self) -> Word {
        Word {
            bits: self.bits.iter().map(|&bit| !bit).collect(),
            low: !&self.high,
            high: !&self.low,
        }
    }

    /// `-x` is `(-1 - x) + 1`.
    pub(crate) fn negate(&self, graph: &mut Graph) -> Word {
        let one = Word::constant(&BigInt::from(1));
        self.not().add(&one, graph)
    }

    /// `x + y` by a ripple of carries. It lies between the sums of the bounds.
    pub(crate) fn add(&self, other: &Word, graph: &mut Graph) -> Word {
        let range = Range {
            low: &self.low + &other.low,
            high: &self.high + &other.high,
        };
        let mut bits = Vec::new();
        let mut carry = Lit::FALSE;
        for at in 0..range.bits_to_build() {
            if at > 0 {
                carry = graph.majority(self.bit(at - 1), other.bit(at - 1), carry);
            }
            let sum = graph.xor3(self.bit(at), other.bit(at), carry);
            bits.push(sum);
        }
        range.word(bits)
    }

    /// A bitwise operation acts on each position. Beyond the longer word's sign, it gives the same as there.
    pub(crate) fn bitwise(
        gate: fn(&mut Graph, Lit, Lit) -> Lit,
        x: &Word,
        y: &Word,
        graph: &mut Graph,
    ) -> Word {
        let mut bits = Vec::new();
        for at in 0..common_width(x, y) {
            let bit = gate(graph, x.bit(at), y.bit(at));
            bits.push(bit);
        }
        Word::from_bits(bits)
    }

    /// `x * 2^by` moves the bits up, and rises with `x`.
    pub(crate) fn shift_left(&self, by: usize) -> Word {
        let range = Range {
            low: &self.low << by,
            high: &self.high << by,
        };
        let bit = |at: usize| match at.checked_sub(by) {
            Some(source) => self.bit(source),
            None => Lit::FALSE,
        };
        let bits = (0..range.bits_to_build()).map(bit).collect();
        range.word(bits)
    }

    /// `floor(x / 2^by)` moves the bits down, and rises with `x`.
    pub(crate) fn shift_right(&self, by: usize) -> Word {
        // By then only the sign is left.
        let by = by.min(self.bits.len());
        let range = Range {
            low: &self.low >> by,
            high: &self.high >> by,
        };
        let bit = |at: usize| self.bit(at + by);
        let bits = (0..range.bits_to_build()).map(bit).collect();
        range.word(bits)
    }

    /// A choice between two words chooses each bit. It lies within the bounds of one or the other.
    pub(crate) fn choose(test: Lit, then: &Word, other: &Word, graph: &mut Graph) -> Word {
        let range = Range {
            low: Ord::min(&then.low, &other.low).clone(),
            high: Ord::max(&then.high, &other.high).clone(),
        };
        let mut bits = Vec::new();
        for at in 0..range.bits_to_build() {
            let bit = graph.ite(test, then.bit(at), other.bit(at));
            bits.push(bit);
        }
        range.word(bits)
    }

    /// `x < y` is decided by the bounds, or else by the highest bit that differs.
    pub(crate) fn less(&self, other: &Word, graph: &mut Graph) -> Lit {
        if self.high < other.low {
            return Lit::TRUE;
        }
        if self.low >= other.high {
            return Lit::FALSE;
        }
        // Where two bits differ, the first two operands agree, and decide. Elsewhere the bits below do.
        let sign = common_width(self, other) - 1;
        let mut less = Lit::FALSE;
        for at in 0..sign {
            less = graph.majority(!self.bit(at), other.bit(at), less);
        }
        // A sign weighs the other way.
        graph.majority(self.bit(sign), !other.bit(sign), less)
    }

    /// `x = y` if the bounds overlap and no bit differs.
    pub(crate) fn equal(&self, other: &Word, graph: &mut Graph) -> Lit {
        if self.high < other.low || self.low > other.high {
            return Lit::FALSE;
        }
        let mut same = Lit::TRUE;
        for at in 0..common_width(self, other) {
            let differs = graph.xor(self.bit(at), other.bit(at));
            same = graph.and(same, !differs);
        }
        same
    }
}

/// How many bits, with the sign, hold both words.
fn common_width(x: &Word, y: &Word) -> usize {
    x.bits.len().max(y.bits.len())
}
