//! Linear programming takes each monomial for a variable of its own. Products of two inequalities tie them together.

use super::{Tactic, Theory};
use crate::words::algebra::claim::{
    Claim, Derivation, Reason, Reasoning, combined, opposite, product,
};
use crate::words::algebra::polynomial::{Poly, joined};
use crate::words::algebra::ranges::Range;
use crate::words::algebra::simplex::Point;
use glassbox_kernel::{BigInt, Halt, Id, Map, Monomial};
use num_traits::{Signed, Zero};
use std::collections::BTreeSet;

/// How many products are added at once.
const MAX_PRODUCTS: usize = 12;
/// A bound on one monomial is large if it has more bits.
const SMALL_BITS: u64 = 4;
/// A product of more terms is not bounded when it is met.
const MAX_BOUNDED_TERMS: usize = 16;

/// The values of monomials at a point, which a rule may rewrite.
struct Values<'p> {
    point: &'p Point,
    rewritten: Map<Monomial, Option<BigInt>>,
}

impl Tactic {
    fn multiplies(self, left: &Poly, right: &Poly) -> bool {
        let is_small = |poly: &Poly| poly.constant_term().bits() <= SMALL_BITS;
        let is_simple = |poly: &Poly| poly.terms().count() == 1;
        let is_order = |poly: &Poly| is_small(poly) || !is_simple(poly);
        match self {
            Tactic::Orders => is_order(left) && is_order(right),
            Tactic::Bounds => true,
        }
    }
}

impl Theory<'_, '_> {
    /// A product has the range that those of its factors give. So a mask that changes nothing is seen to.
    pub(super) fn multiply(&mut self, id: Id, factors: &[Id]) -> Reasoning {
        self.note_factors(factors)?;
        let (left, right) = (self.normal(factors[0])?, self.normal(factors[1])?);
        if left.degree() == 0
            || right.degree() == 0
            || left.size() * right.size() > MAX_BOUNDED_TERMS
        {
            return Ok(());
        }
        let system = &mut self.case.system;
        let (left, right) = (system.range(&left)?, system.range(&right)?);
        let mut claims = Vec::from_iter(left.claims().chain(right.claims()).cloned());
        for first in left.claims() {
            claims.extend(right.claims().map(|second| product(first, second)));
        }
        for claim in system
            .range_given(&*self.scribe.poly(id)?, &claims)?
            .claims()
        {
            system.add(claim)?;
        }
        Ok(())
    }

    /// From `v * rest >= 1` and `v >= 0` follows `rest >= 1`, and from `v * rest > -v` that `rest >= 0`. Says whether
    /// anything like it is news.
    pub(super) fn cancel_factors(&mut self) -> Reasoning<bool> {
        let mut products = Vec::new();
        for (form, range) in &self.case.system.ranges.0 {
            let head = form
                .leading()
                .filter(|(head, _)| head.len() > 1 && !self.case.products.contains(form));
            let variables = head.into_iter().flat_map(|(head, _)| head);
            for &variable in variables.filter(|it| form.monomials().all(|own| own.contains(it))) {
                products.extend(range.claims().map(|claim| (variable, claim.clone())));
            }
        }
        let mut is_news = false;
        for (variable, claim) in products {
            let system = &mut self.case.system;
            let least = i32::from(claim.poly.constant_term().is_negative());
            for sign in [1, -1].map(BigInt::from) {
                let factor = Poly::variable(variable).scaled(&sign);
                let rest = claim.poly.over(&[variable]).scaled(&sign).offset(-least);
                let Some(natural) = system.natural(&factor)? else {
                    continue;
                };
                let assumed = Derivation::inequality(opposite(&rest), Reason::Assumed).into();
                let mut total = combined([(1, &product(&natural, &assumed)), (1, &claim)]);
                if least == 0
                    && let Some(low) = system.range(&factor)?.low
                {
                    total = combined([(1, &total), (1, &low.claim)]);
                }
                if total.is_absurd() {
                    is_news |= system
                        .add(&Derivation::inequality(rest, Reason::Cases(vec![total])).into())?;
                }
            }
        }
        Ok(is_news)
    }

    /// The forms that have a bound, and that divide into some product.
    fn candidates(&self, point: &Point) -> Vec<(&Poly, &Range)> {
        let products = point.numerators.keys().filter(|it| it.len() > 1);
        let factors: BTreeSet<_> = products.flatten().collect();
        let ranges = self.case.system.ranges.0.iter();
        let is_near = |form: &Poly| form.monomials().flatten().any(|it| factors.contains(it));
        let originals = ranges.filter(|(form, _)| !self.case.products.contains(form));
        originals.filter(|(form, _)| is_near(form)).collect()
    }

    fn value(&self, values: &mut Values, monomial: Monomial) -> Result<Option<BigInt>, Halt> {
        if let Some(value) = values.point.numerators.get(&monomial) {
            return Ok(Some(value.clone()));
        }
        if let Some(known) = values.rewritten.get(&monomial) {
            return Ok(known.clone());
        }
        let normal = self
            .case
            .system
            .normal(&Poly::term(monomial.clone(), 1.into()))?;
        let value = values.point.numerator(&normal);
        Ok(values.rewritten.entry(monomial).or_insert(value).clone())
    }

    /// The value of the product of two forms, if each of its monomials has one.
    fn value_of_product(
        &self,
        values: &mut Values,
        [left, right]: [&Poly; 2],
    ) -> Result<Option<BigInt>, Halt> {
        let mut total = BigInt::ZERO;
        for (first, factor) in left.terms() {
            self.effort.spend(2 * right.size())?;
            for (second, coefficient) in right.terms() {
                let Some(value) = self.value(values, joined(first, second))? else {
                    return Ok(None);
                };
                total += value * factor * coefficient;
            }
        }
        Ok(Some(total))
    }

    /// Adds products that the point breaks, and that have no new monomials. Says whether there were any.
    pub(super) fn add_products(&mut self, point: &Point) -> Reasoning<bool> {
        let rewritten = Map::default();
        let mut values = Values { point, rewritten };
        let candidates = self.candidates(point);
        let mut broken: Vec<[Claim; 2]> = Vec::new();
        for (at, (left, left_range)) in candidates.iter().enumerate() {
            for (right, right_range) in &candidates[at..] {
                let Some(both) = self.value_of_product(&mut values, [left, right])? else {
                    continue;
                };
                let [left, right] = [left, right].map(|it| point.numerator(it).unwrap_or_default());
                for (first, a, is_low) in ends(left_range) {
                    for (second, b, is_also_low) in ends(right_range) {
                        if !self.approach.tactic.multiplies(&first.poly, &second.poly) {
                            continue;
                        }
                        let value = &both - a * &right - b * &left + a * b * &point.denominator;
                        if if is_low == is_also_low { value } else { -value }.is_negative() {
                            broken.push([first.clone(), second.clone()]);
                        }
                    }
                }
            }
        }
        // Large constants make the simplex slow, and most proofs need only signs and orders.
        let bulk = |claim: &Claim| {
            claim
                .poly
                .all_terms()
                .map(|(_, it)| it.bits() + 8)
                .sum::<u64>()
        };
        broken.sort_by_cached_key(|[left, right]| bulk(left) + bulk(right));
        broken.truncate(MAX_PRODUCTS);
        let mut is_news = false;
        for [left, right] in &broken {
            let claim = self.case.system.reduced(&product(left, right))?;
            let (form, _) = claim.poly.form();
            if form.size() > 1 && !self.case.system.ranges.0.contains_key(&form) {
                self.case.products.insert(form);
            }
            is_news |= self.case.system.add(&claim)?;
        }
        Ok(is_news)
    }

    /// Forgets the products that the point does not rest on.
    pub(super) fn forget_products(&mut self, point: &Point) {
        let products = &self.case.products;
        self.case.system.ranges.0.retain(|form, range| {
            let is_tight =
                |claim: &Claim| point.numerator(&claim.poly).is_some_and(|it| it.is_zero());
            !products.contains(form) || range.claims().any(is_tight)
        });
    }

    /// The range of an object by all that is known.
    pub fn enclose(&mut self, id: Id) -> Reasoning<Range> {
        self.define(id)?;
        let system = &self.case.system;
        system.range_within(&*self.scribe.poly(id)?, &system.ranges)
    }
}

/// The claim and the value of each end, and whether it is the lower.
fn ends(range: &Range) -> impl Iterator<Item = (&Claim, &BigInt, bool)> {
    let ends = [(&range.low, true), (&range.high, false)].into_iter();
    ends.filter_map(|(end, is_low)| end.as_ref().map(|end| (&end.claim, &end.value, is_low)))
}
