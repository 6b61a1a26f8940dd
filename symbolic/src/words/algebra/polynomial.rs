//! Polynomials with integer coefficients, whose variables are objects.

use super::divisor::common_divisor;
use glassbox_kernel::{BigInt, Id, Monomial};
use num_integer::Integer;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::{Add, Mul, Neg, Sub};

/// No coefficient is 0. The constant is that of the empty monomial.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Poly(BTreeMap<Monomial, BigInt>);

pub(crate) fn joined(left: &[Id], right: &[Id]) -> Monomial {
    let mut product = [left, right].concat();
    product.sort();
    product
}

/// What is left of a monomial without a factor, if it has that factor.
pub(crate) fn cofactor(monomial: &[Id], factor: &[Id]) -> Option<Monomial> {
    if !factor.iter().all(|variable| monomial.contains(variable)) {
        return None;
    }
    let mut rest = monomial.to_vec();
    for variable in factor {
        let position = rest.iter().position(|it| it == variable)?;
        rest.remove(position);
    }
    Some(rest)
}

impl Poly {
    pub fn constant(value: impl Into<BigInt>) -> Poly {
        Poly::term(Monomial::new(), value.into())
    }

    pub fn variable(id: Id) -> Poly {
        Poly::term(vec![id], BigInt::one())
    }

    pub fn term(monomial: Monomial, coefficient: BigInt) -> Poly {
        let mut poly = Poly::default();
        poly.add_term(monomial, coefficient);
        poly
    }

    pub fn add_term(&mut self, monomial: Monomial, coefficient: BigInt) {
        match self.0.entry(monomial) {
            _ if coefficient.is_zero() => {}
            Entry::Vacant(entry) => _ = entry.insert(coefficient),
            Entry::Occupied(mut entry) => {
                *entry.get_mut() += coefficient;
                if entry.get().is_zero() {
                    entry.remove();
                }
            }
        }
    }

    pub fn add_scaled(&mut self, factor: &BigInt, other: &Poly) {
        for (monomial, coefficient) in other.all_terms() {
            self.add_term(monomial.clone(), factor * coefficient);
        }
    }

    pub fn scaled(&self, factor: &BigInt) -> Poly {
        let mut product = Poly::default();
        product.add_scaled(factor, self);
        product
    }

    pub fn offset(&self, constant: impl Into<BigInt>) -> Poly {
        let mut sum = self.clone();
        sum.add_term(Monomial::new(), constant.into());
        sum
    }

    /// Each coefficient is rounded down.
    pub fn divided(&self, divisor: &BigInt) -> Poly {
        let mut quotient = Poly::default();
        for (monomial, coefficient) in self.all_terms() {
            quotient.add_term(monomial.clone(), coefficient.div_floor(divisor));
        }
        quotient
    }

    /// The terms that have a factor, without it.
    pub fn over(&self, factor: &[Id]) -> Poly {
        let mut quotient = Poly::default();
        for (monomial, coefficient) in self.all_terms() {
            if let Some(rest) = cofactor(monomial, factor) {
                quotient.add_term(rest, coefficient.clone());
            }
        }
        quotient
    }

    pub fn all_terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &BigInt)> {
        self.0.iter()
    }

    /// All but the constant.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = (&Monomial, &BigInt)> {
        self.0.iter().filter(|(monomial, _)| !monomial.is_empty())
    }

    pub fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.terms().map(|(monomial, _)| monomial)
    }

    pub fn constant_term(&self) -> BigInt {
        self.0.get(&Monomial::new()).cloned().unwrap_or_default()
    }

    pub fn as_constant(&self) -> Option<BigInt> {
        self.leading().is_none().then(|| self.constant_term())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// How many terms it has.
    pub fn size(&self) -> usize {
        self.0.len()
    }

    pub fn degree(&self) -> usize {
        self.leading().map_or(0, |(monomial, _)| monomial.len())
    }

    /// The greatest term, by degree and then by its variables. Multiplying keeps that order.
    pub fn leading(&self) -> Option<(&Monomial, &BigInt)> {
        self.terms().max_by_key(|(monomial, _)| monomial.len())
    }

    /// The greatest common divisor of the coefficients but the constant; or 1 if there are none.
    pub fn content(&self) -> BigInt {
        common_divisor(self.terms().map(|(_, coefficient)| coefficient)).max(BigInt::one())
    }

    /// Its *form* has no constant, no content and a positive leading coefficient. It is the form times the factor that
    /// comes with it, plus its constant.
    pub fn form(&self) -> (Poly, BigInt) {
        let is_reversed = self.leading().is_some_and(|(_, it)| it.is_negative());
        let content = self.content();
        let factor = if is_reversed { -content } else { content };
        (self.offset(-self.constant_term()).divided(&factor), factor)
    }
}

impl Add for &Poly {
    type Output = Poly;

    fn add(self, other: &Poly) -> Poly {
        let mut sum = self.clone();
        sum.add_scaled(&BigInt::one(), other);
        sum
    }
}

impl Sub for &Poly {
    type Output = Poly;

    fn sub(self, other: &Poly) -> Poly {
        self + &-other
    }
}

impl Neg for &Poly {
    type Output = Poly;

    fn neg(self) -> Poly {
        self.scaled(&BigInt::from(-1))
    }
}

impl Mul for &Poly {
    type Output = Poly;

    fn mul(self, other: &Poly) -> Poly {
        let mut product = Poly::default();
        for (left, factor) in self.all_terms() {
            for (right, coefficient) in other.all_terms() {
                product.add_term(joined(left, right), factor * coefficient);
            }
        }
        product
    }
}
