//! The search in one case: a point that linear programming finds is cut off, or else the case is split.

use super::{Choices, Definition, Tactic, Theory, Values, by};
use crate::words::algebra::claim::{
    Claim, Comparison, Derivation, Reason, Reasoning, Stop, opposite,
};
use crate::words::algebra::lattice::thin_directions;
use crate::words::algebra::polynomial::{Poly, cofactor};
use crate::words::algebra::ranges::{Range, Ranges};
use crate::words::algebra::simplex::{Point, Simplex};
use crate::words::scribe::law_on;
use glassbox_kernel::{BigInt, Id, Monomial, Object, Relation};
use num_traits::{One, Signed, Zero};
use std::collections::BTreeSet;

/// A claim has a bit for each depth.
const MAX_DEPTH: u32 = 120;
/// How often in one case products are added; and how often before ranges are narrowed again.
const PRODUCT_ROUNDS: usize = 8;
const PRODUCTS_PER_NARROWING: usize = 3;
/// This many of the latest disequations are split on at once: they are likely to be the conclusion.
const EAGER_DISEQUATIONS: usize = 2;
/// A form with a range of this width is split on without a look at the lattice.
const NARROW: u32 = 2;
const MAX_POWER: usize = 4;
const MAX_LATTICE: usize = 40;
/// Going through values seldom comes to an end, so it counts for more than it costs.
const VALUE_EFFORT: usize = 50_000;

/// Two claims of which one holds.
type Split = [Derivation; 2];

enum Move {
    /// Something has been added.
    Again,
    Split(Box<Split>),
    /// Nothing more can be done, or values were accepted.
    Stop,
}

/// Whether a polynomial is at least 0. The side that is tried first is the one that has the point.
fn on_sign(poly: Poly, point: &Point) -> Move {
    let mut sides = [opposite(&poly), poly];
    if point
        .numerator(&sides[1])
        .is_some_and(|it| !it.is_negative())
    {
        sides.reverse();
    }
    let assumed = |poly| Derivation::inequality(poly, Reason::Assumed);
    Move::Split(Box::new(sides.map(assumed)))
}

/// What has been tried in one case.
#[derive(Default)]
struct Tried {
    narrowings: usize,
    products: usize,
    cuts: usize,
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
            return self.on_fraction(simplex, point, tried);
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
    fn narrow(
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

    /// The products whose values are not those of their variables, multiplied.
    fn mismatched(&self, point: &Point) -> Vec<Monomial> {
        let mut values = Vec::from_iter(
            point
                .numerators
                .iter()
                .map(|(it, value)| (it, value.clone())),
        );
        for (head, equation) in self.case.system.product_rules() {
            let rest = &Poly::term(head.clone(), 1.into()) - &equation.poly;
            values.extend(point.numerator(&rest).map(|value| (head, value)));
        }
        let scale = |monomial: &Monomial| point.denominator.pow(monomial.len() as u32 - 1);
        values.retain(|(monomial, value)| value * scale(monomial) != true_value(monomial, point));
        values.sort();
        values.into_iter().map(|(it, _)| it.clone()).collect()
    }

    fn on_order(&mut self, [left, right]: [Id; 2]) -> Reasoning<Move> {
        let fact = law_on("integers-are-ordered", &[left, right]);
        let below = self
            .scribe
            .derivation(Comparison(left, Relation::Less, right), Vec::new())?;
        let above = self
            .scribe
            .derivation(Comparison(right, Relation::Less, left), by(fact))?;
        Ok(Move::Split(Box::new([below, above])))
    }

    /// Splits on the latest disequation whose sides are less than 1 apart at the point.
    fn on_disequation(&mut self, point: &Point) -> Reasoning<Option<Move>> {
        for at in (0..self.case.unequal.len()).rev() {
            let [left, right] = self.case.unequal[at];
            let difference = &self.normal(left)? - &self.normal(right)?;
            let gap = &point.denominator * difference.content();
            if point
                .numerator(&difference)
                .is_some_and(|it| it.abs() < gap)
            {
                self.case.unequal.remove(at);
                return self.on_order([left, right]).map(Some);
            }
        }
        Ok(None)
    }

    /// The range that is kept for the form of a polynomial, as it stands.
    fn kept_range(&self, form: &Poly) -> Range {
        self.case
            .system
            .ranges
            .0
            .get(form)
            .cloned()
            .unwrap_or_default()
    }

    /// Whether the range that is kept for a polynomial has both the threshold and the integer below.
    fn is_undecided(&self, poly: &Poly, threshold: &BigInt) -> Reasoning<bool> {
        let normal = self.case.system.normal(&poly.offset(-threshold))?;
        let upright = match normal.form().1.is_negative() {
            true => opposite(&normal),
            false => normal,
        };
        let tight = upright.divided(&upright.content());
        let range = self.kept_range(&tight.form().0);
        Ok(tight.degree() > 0 && range.straddles(&-tight.constant_term()))
    }

    fn on_threshold(
        &self,
        polys: &[Poly],
        thresholds: &[i32],
        point: &Point,
    ) -> Reasoning<Option<Move>> {
        for &threshold in thresholds {
            for poly in polys {
                if self.is_undecided(poly, &threshold.into())? {
                    return Ok(Some(on_sign(poly.offset(-threshold), point)));
                }
            }
        }
        Ok(None)
    }

    /// The variables of some monomials, the latest first, and the statement's own factors that have one of them.
    fn factors_of(&self, monomials: &[Monomial]) -> Reasoning<Vec<Poly>> {
        let variables: BTreeSet<Id> = monomials.iter().flatten().copied().collect();
        let mut factors = Vec::from_iter(variables.iter().rev().map(|&it| Poly::variable(it)));
        for factor in &self.case.factors {
            let normal = self.case.system.normal(factor)?;
            let is_involved = normal
                .monomials()
                .flatten()
                .any(|it| variables.contains(it));
            if is_involved && !factors.contains(&normal) {
                factors.push(normal);
            }
        }
        Ok(factors)
    }

    /// Cuts off a point that is not whole, in a direction in which there are few integers.
    fn on_fraction(
        &mut self,
        simplex: &mut Simplex,
        point: &Point,
        tried: &mut Tried,
    ) -> Reasoning<Move> {
        let split = |form: &Poly| {
            Some(on_sign(
                form.offset(-point.below_fraction(form)? - 1),
                point,
            ))
        };
        let ranges = &self.case.system.ranges.0;
        let narrow = ranges
            .iter()
            .filter(|(_, it)| it.width().is_some_and(|it| it <= NARROW.into()));
        if let Some(split) = narrow.rev().find_map(|(form, _)| split(form)) {
            return Ok(split);
        }
        let monomials = simplex.monomials.clone();
        let mut directions =
            Vec::from_iter(monomials.iter().map(|it| Poly::term(it.clone(), 1.into())));
        if monomials.len() <= MAX_LATTICE {
            let solved = self.case.system.solved();
            let originals = ranges.keys().filter(|it| !self.case.products.contains(it));
            self.narrow(simplex, Vec::from_iter(originals.cloned()))?;
            if self.case.system.solved() > solved {
                return Ok(Move::Again);
            }
            directions = thin_directions(&self.case.system.ranges, &monomials, self.effort)?;
            tried.cuts += 1;
            if tried.cuts == 1 && self.narrow(simplex, directions.iter().take(3).cloned())? {
                return Ok(Move::Again);
            }
        }
        Ok(directions.iter().find_map(split).unwrap_or(Move::Stop))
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

    /// Splits the range of a factor or an exponent whose operation the point gets wrong. With one value left, it is linear.
    fn on_value(&mut self, mut polys: Vec<Poly>, point: &Point) -> Reasoning<Move> {
        if let Some(split) = self.on_threshold(&polys, &[2, -1], point)? {
            return Ok(split);
        }
        if !polys.is_empty() && self.approach.tactic != Tactic::Bounds {
            return Ok(Move::Stop);
        }
        for power in self.case.powers.clone() {
            let exponent = self.normal(power.exponent)?;
            let value = point.numerator(&self.normal(power.id)?).unwrap_or_default();
            let is_power = value.magnitude().count_ones() == 1;
            if !is_power || point.numerator(&exponent) != Some((value.bits() - 1).into()) {
                polys.push(exponent);
            }
        }
        let forms = polys
            .iter()
            .filter(|it| it.degree() > 0)
            .map(|it| it.form().0);
        let width = |form: &Poly| self.kept_range(form).width();
        let open = forms.filter(|form| width(form).is_none_or(|it| !it.is_zero()));
        let Some(form) = open.min_by_key(|form| (width(form).is_none(), width(form))) else {
            return Ok(Move::Stop);
        };
        self.effort.spend(VALUE_EFFORT)?;
        let range = self.kept_range(&form);
        let value = point.numerator(&form).unwrap_or_default();
        let threshold = match range.straddles(&value) {
            true => value,
            false => value + 1,
        };
        Ok(on_sign(form.offset(-threshold), point))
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

/// The product of the values of a monomial's variables, times a power of the denominator.
fn true_value(monomial: &Monomial, point: &Point) -> BigInt {
    let value = |&variable: &Id| {
        point
            .numerators
            .get(&vec![variable])
            .cloned()
            .unwrap_or_default()
    };
    monomial.iter().map(value).product()
}

/// The difference of two variables that multiply the same cofactor, where the point does not keep their order.
fn disagreeing(mismatched: &[Monomial], point: &Point) -> Vec<Poly> {
    let value = |monomial: &[Id]| point.numerators.get(monomial).cloned().unwrap_or_default();
    let mut differences = BTreeSet::new();
    for first in mismatched {
        for (at, &variable) in first.iter().enumerate() {
            let common = [&first[..at], &first[at + 1..]].concat();
            for second in point
                .numerators
                .keys()
                .filter(|it| it.len() == first.len() && *it != first)
            {
                let Some(other) = cofactor(second, &common) else {
                    continue;
                };
                let gap = value(&[variable]) - value(&other);
                let scaled = (value(first) - value(second)) * &point.denominator;
                let least = value(&common) * &point.denominator * gap.signum();
                if scaled.signum() != least.signum() || scaled.abs() < least.abs() {
                    differences.insert(
                        (&Poly::variable(variable) - &Poly::variable(other[0]))
                            .form()
                            .0,
                    );
                }
            }
        }
    }
    differences.into_iter().rev().collect()
}
