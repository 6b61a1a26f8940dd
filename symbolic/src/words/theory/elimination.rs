//! Clears denominators: eliminates one variable after another, as Fourier and Motzkin do, but with coefficients that are
//! polynomials of known sign. This passes through products that no claim has, which linear programming cannot do.

use super::Theory;
use crate::words::algebra::claim::{
    Claim, Reasoning, combined, evident, inequalities, product, tightened,
};
use crate::words::algebra::divisor::common_divisor;
use crate::words::algebra::polynomial::{Poly, cofactor};
use crate::words::algebra::simplex::Point;
use glassbox_kernel::{Id, Monomial, Object};
use num_traits::Signed;
use std::collections::BTreeSet;

/// How many results of one elimination are kept.
const MAX_RESULTS: usize = 24;
const MAX_DEGREE: usize = 4;
const MAX_VARIABLES: usize = 12;

/// An inequality, and the size of a variable's coefficient in it.
type Bounding = (Claim, Poly);

impl Theory<'_, '_> {
    /// Adds the results that the point breaks, and those that have only the statement's own variables. Says whether
    /// any is news.
    pub(super) fn eliminate(&mut self, point: &Point) -> Reasoning<bool> {
        let system = &self.case.system;
        let mut claims = Vec::new();
        for (form, range) in &system.ranges.0 {
            if (form.size() > 1 || form.degree() > 1) && !self.case.products.contains(form) {
                claims.extend(range.claims().cloned());
            }
        }
        claims.extend(
            system
                .product_rules()
                .into_iter()
                .flat_map(|(_, it)| inequalities(it)),
        );
        let monomials = claims.iter().flat_map(|claim| claim.poly.monomials());
        let variables: BTreeSet<Id> = monomials.flatten().copied().collect();
        let is_own = |id: &Id| matches!(self.scribe.objects()[*id], Object::Unknown(_));
        let last_defined = variables.iter().copied().find(|id| !is_own(id));

        let mut results = Vec::new();
        for &variable in variables.iter().rev().take(MAX_VARIABLES) {
            for result in self.without(variable, &mut claims)? {
                let is_broken = point.numerator(&result.poly).map(|it| it.is_negative());
                let is_plain = result.poly.monomials().flatten().all(is_own);
                if is_broken.unwrap_or(is_plain && Some(variable) >= last_defined) {
                    results.push(result);
                }
            }
        }
        let mut is_news = false;
        for result in results {
            is_news |= self.case.system.add(&result)?;
        }
        Ok(is_news)
    }

    /// Puts in the place of the claims that have a variable what follows from them without it, and gives that.
    fn without(&self, variable: Id, claims: &mut Vec<Claim>) -> Reasoning<Vec<Claim>> {
        let system = &self.case.system;
        let has_it = |claim: &mut Claim| claim.poly.monomials().any(|it| it.contains(&variable));
        let (mut lower, mut upper): (Vec<Bounding>, Vec<Bounding>) = Default::default();
        for claim in claims.extract_if(.., has_it) {
            let coefficient = claim.poly.over(&[variable]);
            if coefficient.monomials().any(|it| it.contains(&variable)) {
                continue;
            }
            if self.sign(&coefficient)?.is_some() {
                lower.push((claim, coefficient));
            } else if self.sign(&-&coefficient)?.is_some() {
                upper.push((claim, -&coefficient));
            }
        }
        // Its own range is seldom what a proof needs, unless nothing else bounds it.
        let range = system
            .ranges
            .0
            .get(&Poly::variable(variable))
            .cloned()
            .unwrap_or_default();
        for (side, end) in [(&mut lower, range.low), (&mut upper, range.high)] {
            if side.is_empty() {
                side.extend(end.map(|end| (end.claim, Poly::constant(1))));
            }
        }

        let mut results = Vec::new();
        for below in &lower {
            for above in &upper {
                results.extend(self.cancel(below, above)?);
            }
        }
        results.retain(|it| it.is_absurd() || (1..=MAX_DEGREE).contains(&it.poly.degree()));
        results.sort_by_key(|it| (it.poly.degree(), it.poly.size()));
        results.truncate(MAX_RESULTS);
        claims.extend(results.iter().cloned());
        Ok(results)
    }

    /// The claim that a coefficient is at least 0: by its range, or by those of the variables of its only term.
    fn sign(&self, poly: &Poly) -> Reasoning<Option<Claim>> {
        let system = &self.case.system;
        let Some((monomial, weight)) = poly.leading().filter(|_| poly.size() == 1) else {
            return system.natural(poly);
        };
        let mut claim = evident(weight.abs());
        for &variable in monomial {
            let own = Poly::variable(variable);
            let Some(factor) = system.natural(&own)?.or(system.natural(&-&own)?) else {
                return system.natural(poly);
            };
            claim = product(&claim, &factor);
        }
        Ok((claim.poly == *poly).then_some(claim))
    }

    /// Each inequality times the other's coefficient, less what the two coefficients have in common.
    fn cancel(
        &self,
        (below, first): &Bounding,
        (above, second): &Bounding,
    ) -> Reasoning<Option<Claim>> {
        self.effort.spend(
            10 * (below.poly.size() + above.poly.size()) * first.size().max(second.size()),
        )?;
        let terms = || first.all_terms().chain(second.all_terms());
        let mut common = Monomial::new();
        for &variable in terms().next().map_or(&[][..], |(monomial, _)| monomial) {
            common.push(variable);
            if !terms().all(|(monomial, _)| cofactor(monomial, &common).is_some()) {
                common.pop();
            }
        }
        let content = common_divisor(terms().map(|(_, coefficient)| coefficient));
        let factor = |poly: &Poly| match first == second {
            true => self.sign(&Poly::constant(1)),
            false => self.sign(&poly.over(&common).divided(&content)),
        };
        let (Some(first), Some(second)) = (factor(first)?, factor(second)?) else {
            return Ok(None);
        };
        let total = combined([(1, &product(below, &second)), (1, &product(above, &first))]);
        Ok(Some(tightened(&total)))
    }
}
