//! The search in one case: a point that linear programming finds is cut off, or else the case is split.

use super::splits::{Move, Split, disagreeing, on_sign, true_value};
use super::{Choices, Definition, Tactic, Theory, Values};
use crate::words::algebra::claim::{Claim, Derivation, Reason, Reasoning, Stop};
use crate::words::algebra::polynomial::Poly;
use crate::words::algebra::ranges::Ranges;
use crate::words::algebra::simplex::{Point, Simplex};
use glassbox_kernel::{Monomial, Object};
use num_traits::One;
use std::collections::BTreeSet;

/// A claim has a bit for each depth.
const MAX_DEPTH: u32 = 120;
/// How often in one case products are added; and how often before ranges are narrowed again.
const PRODUCT_ROUNDS: usize = 8;
const PRODUCTS_PER_NARROWING: usize = 3;
/// This many of the latest disequations are split on at once: they are likely to be the conclusion.
const EAGER_DISEQUATIONS: usize = 2;
/// Up to this, powers of two variables are tied together.
const MAX_POWER: usize = 4;

/// What has been tried in one case.
#[derive(Default)]
struct Tried {
    narrowings: usize,
    products: usize,
    has_cut: bool,
    has_eliminated: bool,
}

impl Theory<'_, '_> {
    /// Ends with [`Stop::Absurd`] if what has been assumed is refuted.
    pub fn refute(&mut self) -> Reasoning {
        self.search(0)
    }

    /// Draws what follows with no split.
    pub fn saturate(&mut self) -> Reasoning {
        self.cases_left = 0;
        self.search(0)
    }

    fn search(&mut self, depth: u32) -> Reasoning {
        let mut tried = Tried::default();
        loop {
            self.settle()?;
            match self.next_move(depth, &mut tried)? {
                Move::Again => {}
                Move::Split(sides) if depth < MAX_DEPTH && self.cases_left > 0 => {
                    return self.split(*sides, depth);
                }
                _ => return Ok(()),
            }
        }
    }

    fn split(&mut self, sides: Split, depth: u32) -> Reasoning {
        let bit = 1 << depth;
        self.effort
            .spend(20 * (self.case.met.len() + self.case.system.ranges.0.len()))?;
        let before = self.case.clone();
        let mut cases: Vec<Claim> = Vec::new();
        for (mut side, case) in sides.into_iter().zip([None, Some(before)]) {
            self.cases_left = self.cases_left.saturating_sub(1);
            if let Some(case) = case {
                self.case = case;
            }
            side.splits |= bit;
            let added = self.case.system.add(&side.into());
            match added.and_then(|_| self.search(depth + 1)) {
                Err(Stop::Absurd(absurd)) if absurd.splits & bit != 0 => cases.push(absurd),
                // A refutation that does not rest on the split serves for both sides.
                other => return other,
            }
        }
        let mut absurd = Derivation::inequality(Poly::constant(-1), Reason::Cases(cases));
        absurd.splits &= !bit;
        Err(Stop::Absurd(absurd.into()))
    }

    fn next_move(&mut self, depth: u32, tried: &mut Tried) -> Reasoning<Move> {
        let monomials = self.monomials()?;
        let ranges = &self.case.system.ranges;
        let mut simplex = Simplex::new(ranges, &monomials, self.effort);
        if let Some(latest) = self
            .case
            .simplex
            .take_if(|it| it.monomials == simplex.monomials)
        {
            simplex = latest;
        }
        simplex.update(ranges)?;
        let next = self.move_from(&mut simplex, depth, tried);
        self.case.simplex = Some(simplex);
        next
    }

    /// The cheapest thing that may help.
    fn move_from(
        &mut self,
        simplex: &mut Simplex,
        depth: u32,
        tried: &mut Tried,
    ) -> Reasoning<Move> {
        let point = simplex.point();
        if (depth as usize) < EAGER_DISEQUATIONS
            && let Some(sides) = self.case.unequal.pop()
        {
            return self.on_order(sides);
        }
        if tried.narrowings <= 1 && tried.products == 0 && self.offer(&point)? {
            return Ok(Move::Stop);
        }
        if tried.narrowings * PRODUCTS_PER_NARROWING <= tried.products {
            tried.narrowings += 1;
            let forms = self.forms_that_matter()?;
            if self.narrow(simplex, forms)? | self.cancel_factors()? {
                return Ok(Move::Again);
            }
        }

        let mismatched = self.mismatched(&point);
        if !mismatched.is_empty() {
            self.is_nonlinear = true;
            self.approach.steps = self.approach.steps.saturating_sub(1);
            if self.approach.steps == 0 {
                return Ok(Move::Stop);
            }
        }
        let factors = self.factors_of(&mismatched)?;
        let wanted = self.case.wanted.clone();
        let mut split = self.on_threshold(&wanted, &[0], &point)?;
        if split.is_none() {
            split = self.on_threshold(&factors, &[0, 1], &point)?;
        }
        let rounds = if split.is_some() {
            PRODUCTS_PER_NARROWING
        } else {
            PRODUCT_ROUNDS
        };
        if tried.products < rounds && !mismatched.is_empty() && self.add_products(&point)? {
            tried.products += 1;
            return Ok(Move::Again);
        }
        if !tried.has_eliminated && !mismatched.is_empty() {
            tried.has_eliminated = true;
            if self.eliminate(&point)? {
                tried.products = tried.products.min(1);
                return Ok(Move::Again);
            }
        }
        let next = match split {
            Some(split) => split,
            None => self.later_move(simplex, &point, factors, tried)?,
        };
        if let Move::Split(_) = next {
            self.forget_products(&point);
        }
        Ok(next)
    }

    /// For when each sign is known.
    fn later_move(
        &mut self,
        simplex: &mut Simplex,
        point: &Point,
        factors: Vec<Poly>,
        tried: &mut Tried,
    ) -> Reasoning<Move> {
        if let Some(split) = self.on_disequation(point)? {
            return Ok(split);
        }
        let tactic = self.approach.tactic;
        let mut relations = self.unordered_exponents()?;
        if tactic != Tactic::Bounds {
            relations.extend(disagreeing(&self.mismatched(point), point));
        }
        if let Some(residue) = self.open_residue()?
            && let Some(least) = self.case.system.range(&residue)?.low
        {
            return Ok(on_sign(residue.offset(-least.value - 1), point));
        }
        if let Some(split) = self.on_threshold(&relations, &[0, 1], point)? {
            return Ok(split);
        }
        if !point.denominator.is_one() {
            return self.on_fraction(simplex, point, &mut tried.has_cut);
        }
        if self.offer(point)? || self.approach.view == Choices::Summarized || self.has_bitwise {
            return Ok(Move::Stop);
        }
        self.on_value(factors, point)
    }

    /// Those that the simplex must know beside those of the ranges: all the variables, and what disequations and rules have.
    fn monomials(&mut self) -> Reasoning<BTreeSet<Monomial>> {
        let mut monomials = BTreeSet::new();
        for [left, right] in self.case.unequal.clone() {
            let difference = &self.normal(left)? - &self.normal(right)?;
            monomials.extend(difference.monomials().cloned());
        }
        let mut heads = Vec::new();
        for (head, equation) in self.case.system.product_rules() {
            heads.push(head);
            monomials.extend(equation.poly.monomials().filter(|it| *it != head).cloned());
        }
        let own = self.case.system.ranges.0.keys().flat_map(Poly::monomials);
        let variables = Vec::from_iter(own.chain(heads).chain(&monomials).flatten().copied());
        monomials.extend(between_powers(&self.case.system.ranges));
        monomials.extend(variables.into_iter().map(|variable| vec![variable]));
        Ok(monomials)
    }

    /// Quotients, exponents, factors and what definitions wait for.
    fn forms_that_matter(&mut self) -> Reasoning<BTreeSet<Poly>> {
        let mut polys = [&self.case.wanted[..], &self.case.factors[..]].concat();
        for definition in self.case.definitions.clone() {
            match definition {
                Definition::Quotient(quotient) => polys.push(quotient.value),
                Definition::Power(power) => polys.push(self.normal(power.exponent)?),
                _ => {}
            }
        }
        let forms = self.case.system.ranges.0.keys();
        let products = forms.flat_map(Poly::monomials).filter(|it| it.len() > 1);
        polys.extend(products.flatten().map(|&variable| Poly::variable(variable)));
        let mut forms = BTreeSet::new();
        for poly in polys {
            forms.insert(self.case.system.normal(&poly)?.form().0);
        }
        Ok(forms)
    }

    /// Gives each form the range that all the others allow it, rounded inwards. Says whether that is news.
    pub(super) fn narrow(
        &mut self,
        simplex: &mut Simplex,
        forms: impl IntoIterator<Item = Poly>,
    ) -> Reasoning<bool> {
        let mut is_news = false;
        for form in forms.into_iter().filter(|form| form.degree() > 0) {
            for poly in [-&form, form] {
                if let Some(claim) = simplex.least(&poly)? {
                    is_news |= self.case.system.add(&claim)?;
                }
            }
        }
        Ok(is_news)
    }

    /// Whether the caller accepts the values that a point gives the unknowns.
    fn offer(&mut self, point: &Point) -> Reasoning<bool> {
        let mut values = Values::default();
        let objects = self.scribe.objects();
        for &id in self
            .case
            .met
            .iter()
            .filter(|&&id| matches!(objects[id], Object::Unknown(_)))
        {
            let normal = self.case.system.normal(&Poly::variable(id))?;
            let whole =
                |it: &Monomial| true_value(it, point) / point.denominator.pow(it.len() as u32);
            let terms = normal.all_terms().map(|(it, own)| own * whole(it));
            values.insert(id, terms.sum());
        }
        self.effort.spend(5 * self.case.met.len())?;
        Ok((self.accepts)(self.scribe, &values))
    }
}

/// The monomials that lead from a power of one variable to that of another, as `x y` does from `x^2` to `y^2`.
fn between_powers(ranges: &Ranges) -> Vec<Monomial> {
    let is_power =
        |it: &&Monomial| (2..=MAX_POWER).contains(&it.len()) && it[0] == it[it.len() - 1];
    let powers = BTreeSet::from_iter(ranges.0.keys().flat_map(Poly::monomials).filter(is_power));
    let mut between = Vec::new();
    for first in powers.iter().take(MAX_POWER) {
        for second in powers
            .iter()
            .filter(|it| it.len() == first.len() && *it > first)
            .take(MAX_POWER)
        {
            between.extend((1..first.len()).map(|at| [&first[..at], &second[at..]].concat()));
        }
    }
    between
}
