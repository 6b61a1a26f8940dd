//! Inequalities, kept as the best bounds that are known on each [form](Poly::form).

use super::claim::{Claim, Reasoning, Stop, combined, tightened};
use super::polynomial::Poly;
use glassbox_kernel::{BigInt, Monomial, Set};
use num_traits::Signed;
use std::collections::BTreeMap;

/// An end of a range.
#[derive(Clone)]
pub(crate) struct Bound {
    pub value: BigInt,
    /// Its polynomial is the distance from the end, towards the inside.
    pub claim: Claim,
}

#[derive(Clone, Default)]
pub(crate) struct Range {
    pub low: Option<Bound>,
    pub high: Option<Bound>,
}

impl Range {
    pub fn width(&self) -> Option<BigInt> {
        Some(&self.high.as_ref()?.value - &self.low.as_ref()?.value)
    }

    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.low.iter().chain(&self.high).map(|bound| &bound.claim)
    }

    /// Whether it may hold both this integer and the one below.
    pub fn straddles(&self, threshold: &BigInt) -> bool {
        self.low.as_ref().is_none_or(|low| low.value < *threshold)
            && self.high.as_ref().is_none_or(|it| it.value >= *threshold)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Ranges(pub BTreeMap<Poly, Range>);

impl Ranges {
    /// Takes an inequality. If it narrows the range of a form, gives that form.
    pub fn insert(&mut self, claim: &Claim) -> Reasoning<Option<Poly>> {
        if claim.is_absurd() {
            return Err(Stop::Absurd(claim.clone()));
        }
        if claim.poly.degree() == 0 {
            return Ok(None);
        }
        let claim = tightened(claim);
        let (form, sign) = claim.poly.form();
        let value = -claim.poly.constant_term() * &sign;
        let range = self.0.entry(form.clone()).or_default();
        let end = match sign.is_positive() {
            true => &mut range.low,
            false => &mut range.high,
        };
        let is_better = |old: &Bound| ((&value - &old.value) * &sign).is_positive();
        if !end.as_ref().is_none_or(is_better) {
            return Ok(None);
        }
        *end = Some(Bound { value, claim });
        if let (Some(low), Some(high)) = (&range.low, &range.high)
            && low.value > high.value
        {
            return Err(Stop::Absurd(combined([(1, &low.claim), (1, &high.claim)])));
        }
        Ok(Some(form))
    }

    /// Those whose forms have no other monomials than these polynomials have.
    pub fn around<'a>(&self, polys: impl IntoIterator<Item = &'a Poly>) -> Ranges {
        let monomials: Set<&Monomial> = polys.into_iter().flat_map(Poly::monomials).collect();
        let mut near = Ranges::default();
        for (form, range) in &self.0 {
            if form.monomials().all(|it| monomials.contains(it)) {
                near.0.insert(form.clone(), range.clone());
            }
        }
        near
    }
}
