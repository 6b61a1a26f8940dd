//! What to split a case on: a sign, a disequation, a fraction, or in the end a value.

use super::{Tactic, Theory, by};
use crate::words::algebra::claim::{Comparison, Derivation, Reason, Reasoning, opposite};
use crate::words::algebra::lattice::thin_directions;
use crate::words::algebra::polynomial::{Poly, cofactor};
use crate::words::algebra::ranges::Range;
use crate::words::algebra::simplex::{Point, Simplex};
use crate::words::scribe::law_on;
use glassbox_kernel::{BigInt, Id, Monomial, Relation};
use num_traits::{Signed, Zero};
use std::collections::BTreeSet;

/// A form with a range of this width is split on without a look at the lattice.
const NARROW: u32 = 2;
/// The most monomials whose lattice is reduced.
const MAX_LATTICE: usize = 40;
/// Going through values seldom comes to an end, so it counts for more than it costs.
const VALUE_EFFORT: usize = 50_000;

/// Two claims of which one holds.
pub(super) type Split = [Derivation; 2];

pub(super) enum Move {
    /// Something has been added.
    Again,
    Split(Box<Split>),
    /// Nothing more can be done, or values were accepted.
    Stop,
}

/// Whether a polynomial is at least 0. The side that is tried first is the one that has the point.
pub(super) fn on_sign(poly: Poly, point: &Point) -> Move {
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

impl Theory<'_, '_> {
    /// The products whose values are not those of their variables, multiplied.
    pub(super) fn mismatched(&self, point: &Point) -> Vec<Monomial> {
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

    pub(super) fn on_order(&mut self, [left, right]: [Id; 2]) -> Reasoning<Move> {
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
    pub(super) fn on_disequation(&mut self, point: &Point) -> Reasoning<Option<Move>> {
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

    pub(super) fn on_threshold(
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
    pub(super) fn factors_of(&self, monomials: &[Monomial]) -> Reasoning<Vec<Poly>> {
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
    pub(super) fn on_fraction(
        &mut self,
        simplex: &mut Simplex,
        point: &Point,
        has_cut: &mut bool,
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
            let is_first = !std::mem::replace(has_cut, true);
            if is_first && self.narrow(simplex, directions.iter().take(3).cloned())? {
                return Ok(Move::Again);
            }
        }
        Ok(directions.iter().find_map(split).unwrap_or(Move::Stop))
    }

    /// Splits the range of a factor or an exponent whose operation the point gets wrong. With one value left, it is linear.
    pub(super) fn on_value(&mut self, mut polys: Vec<Poly>, point: &Point) -> Reasoning<Move> {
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

/// The product of the values of a monomial's variables, times a power of the denominator.
pub(super) fn true_value(monomial: &Monomial, point: &Point) -> BigInt {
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
pub(super) fn disagreeing(mismatched: &[Monomial], point: &Point) -> Vec<Poly> {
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
