//! `logand`, and through it `logior` and `logxor`. With a mask it is a remainder, and with an operand that ends in equal
//! bits it is taken in two halves. Of any other, only bounds are known.

use super::powers::MAX_EXPONENT;
use super::{Definition, Theory, by, given};
use crate::load::runs;
use crate::words::algebra::claim::{Comparison, Reasoning, Support};
use crate::words::algebra::polynomial::{Poly, cofactor};
use crate::words::scribe::{instance, law_on};
use glassbox_kernel::{BigInt, Id, Primitive, Relation};
use num_traits::{Signed, Zero};

/// A mask with more runs of equal bits is a job for a circuit.
const MAX_RUNS: u64 = 24;

impl Theory<'_, '_> {
    pub(super) fn define_by_conjunction(
        &mut self,
        id: Id,
        primitive: Primitive,
        operands: &[Id],
    ) -> Reasoning {
        let mut common = self.scribe.apply(Primitive::Logand, operands)?;
        let mut law = "logior-by-logand";
        if primitive == Primitive::Logxor {
            let two = self.scribe.constant(2)?;
            common = self.scribe.apply(Primitive::Multiply, &[two, common])?;
            law = "logxor-by-logand";
        }
        let left = self.scribe.apply(Primitive::Add, &[id, common])?;
        let right = self.scribe.apply(Primitive::Add, operands)?;
        self.equate(id, [left, right], by(law_on(law, operands)))
    }

    pub(super) fn conjoin(&mut self, mut id: Id) -> Reasoning {
        let Some((_, operands)) = self.scribe.application(id) else {
            return Ok(());
        };
        let (mut x, mut y) = (operands[0], operands[1]);
        let mut normals = [self.normal(x)?, self.normal(y)?];
        // A constant goes last, and so does the lesser of two others.
        let rank = |poly: &Poly| (poly.degree() > 0, poly.clone());
        if rank(&normals[0]) < rank(&normals[1]) {
            id = self.swapped(id, [x, y])?;
            (x, y) = (y, x);
            normals.reverse();
        }
        if self.is_masked(id, [x, y], &normals[1])? || self.is_repeated(id)? {
            return Ok(());
        }
        if let Some(count) = self.equal_low_bits(&normals)? {
            self.halve(id, [x, y], count)?;
            if self.normal(id)?.degree() == 0 {
                return Ok(());
            }
        } else {
            self.has_bitwise = true;
            self.case.definitions.push(Definition::Conjunction(id));
        }
        self.bound_conjunction(id, [x, y])
    }

    /// Whether the second operand is a mask, by which the conjunction has then been defined.
    fn is_masked(&mut self, id: Id, [x, y]: [Id; 2], mask: &Poly) -> Reasoning<bool> {
        for power in self.case.powers.clone() {
            if self.normal(power.id)? == mask.offset(1) {
                return self.keep_low_bits(id, [x, y], power.exponent);
            }
        }
        let Some(mask) = mask.as_constant() else {
            return Ok(false);
        };
        let runs = runs(&mask);
        if runs > MAX_RUNS || mask.bits() > MAX_EXPONENT {
            return Ok(false);
        }
        let constant = self.scribe.constant(mask.clone())?;
        if constant != y {
            return self.replace_arguments(id, &[x, constant]);
        }
        let run = if mask.bit(0) { !&mask } else { mask.clone() }.trailing_zeros();
        match run {
            None if mask.is_zero() => {
                self.equate(id, [id, y], by(law_on("logand-with-zero", &[x])))?
            }
            None => self.equate(id, [id, x], by(law_on("logand-with-ones", &[x])))?,
            Some(run) => {
                let count = self.scribe.constant(run)?;
                if runs == 1 && mask.is_positive() {
                    return self.keep_low_bits(id, [x, y], count);
                }
                self.halve(id, [x, y], count)?;
            }
        }
        Ok(true)
    }

    /// For a second operand that is `2^count - 1`.
    fn keep_low_bits(&mut self, id: Id, [x, y]: [Id; 2], count: Id) -> Reasoning<bool> {
        let Some(natural) = self.natural(count)? else {
            return Ok(false);
        };
        let power = self.power_of_two(count)?;
        let minus_one = self.scribe.constant(-1)?;
        let mask = self.scribe.apply(Primitive::Add, &[power, minus_one])?;
        let masked = self.scribe.apply(Primitive::Logand, &[x, mask])?;
        let remainder = self.scribe.apply(Primitive::Mod, &[x, power])?;
        let fact = instance(
            "mod-by-power-of-two",
            [("x", x), ("k", count), ("y", power)],
        );
        self.equate(masked, [remainder, masked], given(&fact, [&natural]))?;
        Ok(mask == y || self.replace_arguments(id, &[x, mask])?)
    }

    /// How many low bits of one operand are all zeros or all ones, if any are.
    fn equal_low_bits(&mut self, normals: &[Poly; 2]) -> Reasoning<Option<Id>> {
        let mut most = 0;
        for normal in normals.iter().filter(|normal| normal.degree() > 0) {
            for poly in [normal.clone(), normal.offset(1)] {
                let zeros = poly.all_terms().filter_map(|(_, it)| it.trailing_zeros());
                most = most.max(zeros.min().unwrap_or(0));
                for power in &self.case.powers {
                    if poly
                        .all_terms()
                        .all(|(it, _)| cofactor(it, &[power.id]).is_some())
                    {
                        return Ok(Some(power.exponent));
                    }
                }
            }
        }
        if !(1..=MAX_EXPONENT).contains(&most) {
            return Ok(None);
        }
        Ok(Some(self.scribe.constant(most)?))
    }

    fn halve(&mut self, id: Id, [x, y]: [Id; 2], count: Id) -> Reasoning {
        let Some(natural) = self.natural(count)? else {
            return Ok(());
        };
        let power = self.power_of_two(count)?;
        let mut halves = Vec::new();
        for primitive in [Primitive::Floor, Primitive::Mod] {
            let left = self.scribe.apply(primitive, &[x, power])?;
            let right = self.scribe.apply(primitive, &[y, power])?;
            halves.push(self.scribe.apply(Primitive::Logand, &[left, right])?);
        }
        let high = self
            .scribe
            .apply(Primitive::Multiply, &[power, halves[0]])?;
        let whole = self.scribe.apply(Primitive::Add, &[high, halves[1]])?;
        let fact = instance("logand-by-halves", [("x", x), ("y", y), ("k", count)]);
        self.equate(id, [id, whole], given(&fact, [&natural]))
    }

    /// The conjunction of the operands in the other order.
    fn swapped(&mut self, id: Id, [x, y]: [Id; 2]) -> Reasoning<Id> {
        let swapped = self.scribe.apply(Primitive::Logand, &[y, x])?;
        self.equate(
            swapped,
            [id, swapped],
            by(law_on("logand-commutes", &[x, y])),
        )?;
        Ok(swapped)
    }

    fn bound_conjunction(&mut self, id: Id, [x, y]: [Id; 2]) -> Reasoning {
        let swapped = self.swapped(id, [x, y])?;
        self.bound_by_operand(id, [x, y])?;
        self.bound_by_operand(swapped, [y, x])?;
        self.bound_by_width(id, [x, y])
    }

    fn bound_by_operand(&mut self, id: Id, [x, y]: [Id; 2]) -> Reasoning {
        use Relation::*;
        let fact = law_on("logand-bounds", &[x, y]);
        let zero = self.scribe.constant(0)?;
        if let Some(natural) = self.shown(Comparison(y, NotLess, zero))? {
            self.add(Comparison(id, NotLess, zero), given(&fact, [&natural]))?;
            self.add(Comparison(y, NotLess, id), given(&fact, [&natural]))?;
        } else if let Some(negative) = self.shown(Comparison(y, Less, zero))? {
            let sum = self.scribe.apply(Primitive::Add, &[x, y])?;
            self.add(Comparison(sum, Less, id), given(&fact, [&negative]))?;
            if let Some(too) = self.shown(Comparison(x, Less, zero))? {
                self.add(Comparison(y, NotLess, id), given(&fact, [&negative, &too]))?;
            }
        } else {
            let poly = (*self.scribe.poly(y)?).clone();
            self.case.wanted.push(poly);
        }
        Ok(())
    }

    /// Operands that fit some number of bits have results that do.
    fn bound_by_width(&mut self, id: Id, operands: [Id; 2]) -> Reasoning {
        use Relation::*;
        let ranges = [self.range(operands[0])?, self.range(operands[1])?];
        let mut ends = Vec::new();
        for range in ranges {
            let (Some(low), Some(high)) = (range.low, range.high) else {
                return Ok(());
            };
            ends.push([low, high]);
        }
        let magnitude = |end: &BigInt| end.max(&!end).bits();
        let width = ends.iter().flatten().map(|end| magnitude(&end.value)).max();
        let count = self.scribe.constant(width.unwrap_or(0))?;
        let above = self.power_of_two(count)?;
        let least = self.scribe.apply(Primitive::Negate, &[above])?;

        let [x, y] = operands;
        let mut supports = by(instance(
            "bitwise-within-width",
            [("x", x), ("y", y), ("k", count)],
        ));
        for (operand, [low, high]) in operands.into_iter().zip(ends) {
            supports.push(Support::Shown(
                low.claim,
                Comparison(operand, NotLess, least),
            ));
            supports.push(Support::Shown(high.claim, Comparison(operand, Less, above)));
        }
        let either = self.scribe.apply(Primitive::Logior, &operands)?;
        let differing = self.scribe.apply(Primitive::Logxor, &operands)?;
        for (result, primitive) in [(either, Primitive::Logior), (differing, Primitive::Logxor)] {
            self.define_by_conjunction(result, primitive, &operands)?;
        }
        for comparison in [
            Comparison(id, NotLess, least),
            Comparison(either, Less, above),
            Comparison(differing, NotLess, least),
            Comparison(differing, Less, above),
        ] {
            self.add(comparison, supports.clone())?;
        }
        Ok(())
    }
}
