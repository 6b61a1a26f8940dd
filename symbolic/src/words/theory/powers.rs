//! Shifts, as products and quotients by powers of two; those powers; and `integer-length`, which they bound.

use super::{Definition, Theory, given};
use crate::words::algebra::claim::{Claim, Comparison, Reasoning, Support, combined, product};
use crate::words::algebra::polynomial::Poly;
use crate::words::scribe::{instance, law_on};
use glassbox_kernel::{BigInt, Id, Primitive, Relation};
use num_traits::{Signed, Zero};

/// No larger power of two is made a constant.
pub(super) const MAX_EXPONENT: u64 = 1 << 16;

/// `(ash 1 exponent)`, for an exponent that is natural.
#[derive(Clone)]
pub(super) struct Power {
    pub id: Id,
    pub exponent: Id,
    /// Whether the statement has it. Only those are put in order, for that makes new ones.
    pub is_original: bool,
    /// The upper bound on the exponent that it has been bounded by.
    ceiling: Option<BigInt>,
}

pub(super) fn is_small(exponent: &BigInt) -> bool {
    *exponent.magnitude() <= MAX_EXPONENT.into()
}

impl Theory<'_, '_> {
    pub(super) fn power_of_two(&mut self, exponent: Id) -> Reasoning<Id> {
        let one = self.scribe.constant(1)?;
        Ok(self.scribe.apply(Primitive::Ash, &[one, exponent])?)
    }

    pub(super) fn shift(&mut self, id: Id) -> Reasoning {
        let Some((_, arguments)) = self.scribe.application(id) else {
            return Ok(());
        };
        let (x, count) = (arguments[0], arguments[1]);
        if self
            .scribe
            .value(count)
            .is_some_and(|count| !is_small(&count))
        {
            return self.identify(id);
        }
        if let Some(natural) = self.natural(count)? {
            let power = self.power_of_two(count)?;
            if power == id {
                return self.define_power(count, true).map(drop);
            }
            let product = self.scribe.apply(Primitive::Multiply, &[x, power])?;
            let fact = instance(
                "multiply-by-power-of-two",
                [("x", x), ("k", count), ("y", power)],
            );
            return self.equate(id, [product, id], given(&fact, [&natural]));
        }

        let distance = self.scribe.apply(Primitive::Negate, &[count])?;
        let Some(natural) = self.natural(distance)? else {
            let poly = (*self.scribe.poly(count)?).clone();
            return self.wait(Definition::Shift(id), poly);
        };
        let power = self.power_of_two(distance)?;
        let quotient = self.scribe.apply(Primitive::Floor, &[x, power])?;
        // The law speaks of a shift by the negated distance, which is another object than the count.
        let negation = self.scribe.apply(Primitive::Negate, &[distance])?;
        let shift = self.scribe.apply(Primitive::Ash, &[x, negation])?;
        let fact = instance(
            "floor-by-power-of-two",
            [("x", x), ("k", distance), ("y", power)],
        );
        self.equate(shift, [quotient, shift], given(&fact, [&natural]))?;
        if shift != id {
            self.replace_arguments(id, &[x, negation])?;
        }
        Ok(())
    }

    /// The claim that the power is above its exponent, if that is known to be natural.
    fn above_exponent(&mut self, exponent: Id) -> Reasoning<Option<Claim>> {
        let Some(natural) = self.natural(exponent)? else {
            return Ok(None);
        };
        let comparison = Comparison(exponent, Relation::Less, self.power_of_two(exponent)?);
        let fact = instance("power-of-two-bounds", [("n", exponent)]);
        Ok(Some(
            self.scribe.given(comparison, given(&fact, [&natural]))?,
        ))
    }

    fn define_power(&mut self, exponent: Id, is_original: bool) -> Reasoning<Id> {
        let id = self.power_of_two(exponent)?;
        let is_known = self.case.powers.iter().any(|power| power.id == id);
        if is_known || self.scribe.value(id).is_some() {
            return Ok(id);
        }
        self.case.met.insert(id);
        let (Some(above), Some(Support::Shown(natural, _))) =
            (self.above_exponent(exponent)?, self.natural(exponent)?)
        else {
            return Ok(id);
        };
        for claim in [&natural, &above, &combined([(1, &above), (1, &natural)])] {
            self.case.system.add(claim)?;
        }
        let power = Power {
            id,
            exponent,
            is_original,
            ceiling: None,
        };
        self.case.powers.push(power.clone());
        self.relate(power)?;
        Ok(id)
    }

    /// The equation `2^total = 2^first * 2^second`, if the parts are known to be natural and to make up the total.
    fn by_parts(&mut self, total: Id, [first, second]: [Id; 2]) -> Reasoning<Option<Claim>> {
        let sum = self.scribe.apply(Primitive::Add, &[first, second])?;
        let is_sum = self.shown(Comparison(total, Relation::Equal, sum))?;
        let reasons = [self.natural(first)?, self.natural(second)?, is_sum];
        if reasons.iter().any(Option::is_none) {
            return Ok(None);
        }
        let factors = [self.power_of_two(first)?, self.power_of_two(second)?];
        let product = self.scribe.apply(Primitive::Multiply, &factors)?;
        let comparison = Comparison(self.power_of_two(total)?, Relation::Equal, product);
        let fact = instance(
            "power-of-two-by-parts",
            [("j", first), ("k", second), ("n", total)],
        );
        let supports = given(&fact, reasons.iter().flatten());
        Ok(Some(self.scribe.given(comparison, supports)?))
    }

    /// Makes a power the product of two, if what is left of its exponent beside this part is natural.
    fn factor(&mut self, power: &Power, part: Id) -> Reasoning<bool> {
        let rest = &self.normal(power.exponent)? - &self.normal(part)?;
        let is_huge = rest.as_constant().is_some_and(|rest| !is_small(&rest));
        if is_huge || self.case.system.natural(&rest)?.is_none() {
            return Ok(false);
        }
        let rest = self.scribe.object(&rest)?;
        let Some(equation) = self.by_parts(power.exponent, [part, rest])? else {
            return Ok(false);
        };
        self.case.system.retire(power.id);
        self.case.system.add(&equation)?;
        self.define_power(rest, false)?;
        Ok(true)
    }

    /// Ties a power to constants and to other powers. Once it is a product of others, it is they that have more to say.
    pub(super) fn relate(&mut self, mut power: Power) -> Reasoning {
        let range = self.range(power.exponent)?;
        let high = range.high.map(|end| end.value).filter(is_small);
        if let Some(low) = range.low.map(|end| end.value).filter(is_small)
            && (low.is_positive() || high.as_ref().is_some_and(Zero::is_zero))
        {
            let part = self.scribe.constant(low)?;
            if self.factor(&power, part)? {
                return Ok(());
            }
        }
        if let Some(high) = high.filter(|high| power.ceiling.as_ref() != Some(high)) {
            self.cap(&power, &high)?;
            power.ceiling = Some(high);
        }

        let own = self.normal(power.exponent)?;
        let mut others = Vec::new();
        for other in self.case.powers.clone() {
            if other.id != power.id && self.normal(other.id)? == Poly::variable(other.id) {
                others.push((self.normal(other.exponent)?, other));
            }
        }
        others.sort_by_key(|(exponent, _)| *exponent != own);
        for (exponent, other) in others {
            let is_near = (&own - &exponent).degree() == 0;
            let is_ordered = power.is_original && other.is_original;
            if let Some(total) = (&own + &exponent).as_constant().filter(is_small) {
                let total = self.scribe.constant(total)?;
                self.add_by_parts(total, [&power, &other])?;
            } else if (is_near || is_ordered) && self.factor(&power, other.exponent)? {
                return Ok(());
            } else if let Some(range) = self.case.system.ranges.0.get(&(&own + &exponent).form().0)
                && range
                    .low
                    .as_ref()
                    .is_some_and(|low| low.value.is_positive())
                    | range.high.is_some()
                && power.id < other.id
            {
                let total = self
                    .scribe
                    .apply(Primitive::Add, &[power.exponent, other.exponent])?;
                self.add_by_parts(total, [&power, &other])?;
            }
        }
        self.case.definitions.push(Definition::Power(power));
        Ok(())
    }

    fn add_by_parts(&mut self, total: Id, [first, second]: [&Power; 2]) -> Reasoning {
        let id = self.power_of_two(total)?;
        if self.case.powers.iter().any(|power| power.id == id) {
            return Ok(());
        }
        if let Some(equation) = self.by_parts(total, [first.exponent, second.exponent])? {
            self.case.system.add(&equation)?;
            self.define_power(total, false)?;
        }
        Ok(())
    }

    /// `2^n <= 2^high`, since it has a cofactor of at least 1.
    fn cap(&mut self, power: &Power, high: &BigInt) -> Reasoning {
        let total = self.scribe.constant(high.clone())?;
        let rest = self.scribe.difference(total, power.exponent)?;
        let rest = self.scribe.object(&rest)?;
        let own = self.case.system.natural(&Poly::variable(power.id))?;
        let equation = self.by_parts(total, [power.exponent, rest])?;
        if let (Some(own), Some(equation)) = (own, equation)
            && let Some(above) = self.above_exponent(rest)?
            && let Some(Support::Shown(natural, _)) = self.natural(rest)?
        {
            let excess = product(&own, &combined([(1, &above), (1, &natural)]));
            self.case
                .system
                .add(&combined([(1, &excess), (1, &equation)]))?;
        }
        Ok(())
    }

    /// Two powers of the statement's that are variables still, and whose order would make one a multiple of the other.
    pub(super) fn unordered_exponents(&mut self) -> Reasoning<Vec<Poly>> {
        let mut exponents = Vec::new();
        for power in self.case.powers.clone() {
            if power.is_original && self.normal(power.id)? == Poly::variable(power.id) {
                exponents.push(self.normal(power.exponent)?);
            }
        }
        let pairs = exponents.windows(2);
        Ok(pairs.map(|pair| &pair[1] - &pair[0]).collect())
    }

    pub(super) fn measure(&mut self, length: Id) -> Reasoning {
        let Some((_, arguments)) = self.scribe.application(length) else {
            return Ok(());
        };
        let x = arguments[0];
        let poly = self.scribe.poly(x)?;
        let Some(natural) = self.natural(x)? else {
            return self.wait(Definition::Length(length), (*poly).clone());
        };
        let fact = law_on("integer-length-bounds", &[x]);
        let zero = self.scribe.constant(0)?;
        let power = self.define_power(length, false)?;
        self.add(
            Comparison(x, Relation::Less, power),
            given(&fact, [&natural]),
        )?;

        if let Some(positive) = self.shown(Comparison(zero, Relation::Less, x))? {
            let two = self.scribe.constant(2)?;
            let double = self.scribe.apply(Primitive::Multiply, &[two, x])?;
            let comparison = Comparison(double, Relation::NotLess, power);
            self.add(comparison, given(&fact, [&natural, &positive]))?;
        } else if let Some(is_zero) = self.shown(Comparison(zero, Relation::NotLess, x))? {
            self.equate(length, [length, zero], given(&fact, [&natural, &is_zero]))?;
        } else {
            self.wait(Definition::Length(length), poly.offset(-1))?;
        }
        Ok(())
    }
}
