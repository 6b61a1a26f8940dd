//! Polynomials with integer coefficients, whose variables are objects.

use crate::{BigInt, Halt, Id, MAX_INTEGER_BITS};
use num_integer::Integer;
use num_traits::Zero;
use std::collections::BTreeMap;

/// A product may have this many terms before like ones are gathered, and a term this degree.
const MAX_TERMS: usize = 1 << 16;
const MAX_DEGREE: usize = 1 << 8;

/// A product of variables, in increasing order, each as often as its power. The empty one is 1.
pub type Monomial = Vec<Id>;

/// The coefficient of each monomial. None is 0, so equal polynomials are stored alike.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Monomial, BigInt>);

impl Polynomial {
    pub(crate) fn constant(value: BigInt) -> Polynomial {
        let mut polynomial = Polynomial::default();
        polynomial.add_term(Monomial::new(), value);
        polynomial
    }

    pub(crate) fn variable(id: Id) -> Polynomial {
        let mut polynomial = Polynomial::default();
        polynomial.add_term(vec![id], BigInt::from(1));
        polynomial
    }

    /// The coefficient of the empty monomial.
    pub fn constant_term(&self) -> BigInt {
        self.0.get(&Monomial::new()).cloned().unwrap_or_default()
    }

    /// Each other monomial, with its coefficient.
    pub fn variable_terms(&self) -> impl Iterator<Item = (&Monomial, &BigInt)> {
        self.0.iter().filter(|(monomial, _)| !monomial.is_empty())
    }

    fn add_term(&mut self, monomial: Monomial, coefficient: BigInt) {
        let before = self.0.remove(&monomial).unwrap_or_default();
        let sum = before + coefficient;
        if !sum.is_zero() {
            self.0.insert(monomial, sum);
        }
    }

    /// `self + factor * other`.
    pub(crate) fn plus(mut self, factor: &BigInt, other: &Polynomial) -> Polynomial {
        for (monomial, coefficient) in &other.0 {
            self.add_term(monomial.clone(), factor * coefficient);
        }
        self
    }

    pub(crate) fn times(&self, other: &Polynomial) -> Result<Polynomial, Halt> {
        if self.0.len().saturating_mul(other.0.len()) > MAX_TERMS {
            return Err(Halt::Size);
        }
        let mut product = Polynomial::default();
        for (left, left_coefficient) in &self.0 {
            for (right, right_coefficient) in &other.0 {
                let bits = left_coefficient.bits() + right_coefficient.bits();
                if left.len() + right.len() > MAX_DEGREE || bits > MAX_INTEGER_BITS.get() as u64 {
                    return Err(Halt::Size);
                }
                let mut monomial = [&left[..], &right[..]].concat();
                monomial.sort();
                product.add_term(monomial, left_coefficient * right_coefficient);
            }
        }
        Ok(product)
    }

    /// A polynomial that, on integers, is at least 0 wherever this one is. If `d` divides each coefficient but the
    /// constant `c`, then `d*p + c >= 0` gives `p + floor(c/d) >= 0`, because `p` is an integer.
    pub(crate) fn tightened(&self) -> Polynomial {
        let mut divisor = BigInt::zero();
        for (_, coefficient) in self.variable_terms() {
            divisor = divisor.gcd(coefficient);
        }
        if divisor.is_zero() {
            return self.clone();
        }
        let mut quotient = Polynomial::default();
        for (monomial, coefficient) in &self.0 {
            quotient.add_term(monomial.clone(), coefficient.div_floor(&divisor));
        }
        quotient
    }
}
