//! Weighs the arithmetic that an execution turns into gates, to tell whether it is better done on words.

use crate::counterparts::free_bits;
use glassbox_kernel::{BigInt, Id, Objects, Primitive, Word};

/// Less arithmetic is quickly done on bits.
const LIGHT: u64 = 200;
/// More would take longer to turn into gates than a try on words does.
const HEAVY: u64 = 20_000;
/// The weight that makes up for one operation that takes words apart or puts them together.
const WEIGHT_PER_SLICE: u64 = 64;

/// How often a bit of a mask differs from the next.
pub(crate) fn runs(mask: &BigInt) -> u64 {
    (mask ^ (mask >> 1u8)).magnitude().count_ones()
}

/// Weights are counted in full adders, roughly.
#[derive(Clone, Copy, Default)]
pub struct Load {
    /// The weight of products and quotients.
    products: u64,
    /// The weight of sums and comparisons.
    sums: u64,
    /// How many shifts, fields of masks and other bitwise operations there are.
    slices: u64,
    /// Whether a bitwise operation has two unknown operands.
    mixes_bits: bool,
    /// Whether a left shift may go further than any word is wide.
    pub shifts_far: bool,
}

impl Load {
    pub fn weight(self) -> u64 {
        self.products + self.sums
    }

    /// Whether arithmetic on words has any chance to do better than the engines.
    pub fn is_worth_words(self) -> bool {
        self.products >= LIGHT || self.is_about_words()
    }

    /// Whether the gates are mostly those of products and quotients, on which the engines soon fail.
    pub fn is_mostly_products(self) -> bool {
        self.products >= LIGHT.max(WEIGHT_PER_SLICE * self.slices)
    }

    /// Whether the statement is about words more than about their bits.
    pub fn is_about_words(self) -> bool {
        let is_mostly_sums =
            !self.mixes_bits && self.sums >= LIGHT.max(WEIGHT_PER_SLICE * self.slices);
        is_mostly_sums || self.is_mostly_products()
    }

    pub fn is_too_heavy(self) -> bool {
        self.shifts_far || (self.weight() >= HEAVY && self.is_about_words())
    }

    /// Adds a call that the statement makes, and no law.
    pub(crate) fn add(&mut self, objects: &Objects, primitive: Primitive, arguments: &[Id]) {
        use Primitive::*;
        let is_constant = |&id: &Id| objects[id].constant().is_some();
        match primitive {
            Ash | Logbitp => self.slices += 1,
            Logand | Logior | Logxor => {
                let mask = arguments
                    .iter()
                    .find_map(|&id| objects[id].constant()?.as_integer());
                self.slices += mask.map_or(1, |mask| runs(mask).div_ceil(2));
                self.mixes_bits |= !arguments.iter().any(is_constant);
            }
            Add | Less if arguments.iter().any(is_constant) => {}
            Add | Less | Multiply | Floor | Mod => {
                if let (Some(x), Some(y)) =
                    (objects[arguments[0]].word(), objects[arguments[1]].word())
                {
                    self.add_arithmetic(primitive, &x, &y);
                }
            }
            _ => {}
        }
    }

    fn add_arithmetic(&mut self, primitive: Primitive, x: &Word, y: &Word) {
        let free = |word: &Word| free_bits(word).count() as u64;
        // A constant has a row for each of its ones but the first.
        let rows = |word: &Word| match free(word) {
            0 => word.low.magnitude().count_ones().saturating_sub(1),
            free => free,
        };
        match primitive {
            Primitive::Add | Primitive::Less => self.sums += free(x).min(free(y)),
            Primitive::Multiply if free(x) == 0 => self.products += rows(x) * free(y),
            Primitive::Multiply => self.products += free(x) * rows(y),
            _ if rows(y) == 0 => self.slices += 1,
            _ => self.products += x.bits.len() as u64 * y.bits.len() as u64,
        }
    }
}
