//! `floor` and `mod`. A remainder is the dividend less a multiple of the divisor, and each quotient is brought to a
//! normal form: whole multiples of the divisor leave the dividend. So what is equal modulo a number becomes the same.

use super::{Definition, Theory, given};
use crate::words::algebra::claim::{Claim, Comparison, Derivation, Reason, Reasoning, Support};
use crate::words::algebra::claim::{combined, evident, opposite, product, sum};
use crate::words::algebra::divisor::common_divisor;
use crate::words::algebra::polynomial::{Poly, cofactor};
use crate::words::algebra::system::weakened;
use crate::words::scribe::law_on;
use glassbox_kernel::{BigInt, Id, Primitive, Relation};
use num_integer::Integer;
use num_traits::{One, Zero};

/// Up to this divisor, each residue of a factor is a case.
const SMALL_MODULUS: u32 = 64;
const MAX_NESTING: usize = 8;

/// `value` is `dividend` over a positive `divisor`, rounded down.
#[derive(Clone)]
pub(super) struct Quotient {
    pub value: Poly,
    pub dividend: Poly,
    pub divisor: Poly,
    /// `dividend - divisor * value >= 0`.
    lower: Claim,
    /// `divisor - 1 - (dividend - divisor * value) >= 0`.
    upper: Claim,
    /// `divisor - 1 >= 0`.
    positive: Claim,
    /// The normal dividend and divisor that it was last seen with.
    seen: Option<[Poly; 2]>,
    /// How many quotients in its dividend have been merged with it.
    depth: usize,
}

impl Theory<'_, '_> {
    /// The quotient and the remainder, which are defined together.
    fn results_of(&mut self, [x, y]: [Id; 2]) -> Reasoning<[Id; 2]> {
        let quotient = self.scribe.apply(Primitive::Floor, &[x, y])?;
        let remainder = self.scribe.apply(Primitive::Mod, &[x, y])?;
        self.case.met.extend([quotient, remainder]);
        Ok([quotient, remainder])
    }

    pub(super) fn divide(&mut self, [x, y]: [Id; 2]) -> Reasoning {
        let [quotient, remainder] = self.results_of([x, y])?;
        let zero = self.scribe.constant(0)?;
        let is_zero = Comparison(y, Relation::Equal, zero);
        if let Some(reason) = self.shown(is_zero)? {
            let supports = given(&law_on("division-by-zero", &[x, y]), [&reason]);
            self.equate(quotient, [quotient, zero], supports.clone())?;
            return self.equate(remainder, [remainder, x], supports);
        }

        let divisor = self.scribe.poly(y)?;
        for sign in [1, -1] {
            let magnitude = divisor.scaled(&sign.into());
            if let Some(positive) = self.case.system.natural(&magnitude.offset(-1))? {
                let defined = self.take_in_division([x, y], sign, positive)?;
                return self.normalize(defined);
            }
        }
        let is_natural = self.case.system.natural(&divisor)?.is_some();
        self.wait(
            Definition::Division([x, y]),
            divisor.offset(-i32::from(is_natural)),
        )
    }

    /// With a negative divisor, the quotient is that of the two negations.
    fn take_in_division(
        &mut self,
        [x, y]: [Id; 2],
        sign: i32,
        positive: Claim,
    ) -> Reasoning<Quotient> {
        use Relation::*;
        let [quotient, remainder] = self.results_of([x, y])?;
        let zero = self.scribe.constant(0)?;
        let multiple = self.scribe.apply(Primitive::Multiply, &[y, quotient])?;
        let whole = self.scribe.apply(Primitive::Add, &[multiple, remainder])?;
        let (side, lower, upper) = match sign {
            1 => (Less, (remainder, zero), (remainder, y)),
            _ => (NotLess, (zero, remainder), (y, remainder)),
        };
        let mut supports = given(&law_on("quotient-and-remainder", &[x, y]), []);
        if self.scribe.value(y).is_none() {
            supports.push(Support::Refuted(
                positive.clone(),
                Comparison(y, Equal, zero),
            ));
            supports.push(Support::Shown(positive.clone(), Comparison(zero, side, y)));
        }
        let mut claim = |comparison| self.scribe.given(comparison, supports.clone());
        let equation = claim(Comparison(x, Equal, whole))?;
        let lower = claim(Comparison(lower.0, NotLess, lower.1))?;
        let upper = claim(Comparison(upper.0, Less, upper.1))?;

        self.note_factors(&[y, quotient])?;
        self.case.system.retire(remainder);
        for claim in [&equation, &lower, &upper, &positive] {
            self.case.system.add(claim)?;
        }
        let defined = Quotient {
            value: Poly::variable(quotient),
            dividend: self.scribe.poly(x)?.scaled(&sign.into()),
            divisor: self.scribe.poly(y)?.scaled(&sign.into()),
            lower: combined([(1, &lower), (sign, &equation)]),
            upper: combined([(1, &upper), (-sign, &equation)]),
            positive,
            seen: None,
            depth: 0,
        };
        match defined.divisor.degree() {
            0 => self.bound(&defined)?,
            _ => self.bound_by_dividend(&defined)?,
        }
        Ok(defined)
    }

    /// A quotient by a constant has the range of its dividend, scaled.
    fn bound(&mut self, quotient: &Quotient) -> Reasoning {
        let range = self.case.system.range(&quotient.dividend)?;
        for (end, rest) in [(range.low, &quotient.upper), (range.high, &quotient.lower)] {
            if let Some(end) = end {
                let claim = combined([(1, &end.claim), (1, rest)]);
                self.case.system.add(&claim)?;
            }
        }
        Ok(())
    }

    /// The quotient of a natural number is one, and no greater.
    fn bound_by_dividend(&mut self, quotient: &Quotient) -> Reasoning {
        let Some(natural) = self.case.system.natural(&quotient.dividend)? else {
            return Ok(());
        };
        let rest = combined([(1, &natural), (1, &quotient.upper)]);
        if let Some(natural) = self.rule_out(quotient, opposite(&quotient.value), &rest)? {
            let at_most = combined([
                (1, &product(&quotient.positive, &natural)),
                (1, &quotient.lower),
            ]);
            self.case.system.add(&at_most)?;
        }
        Ok(())
    }

    /// Claims that a polynomial is negative, if `rest` and its product with the divisor sum to a negative constant.
    fn rule_out(
        &mut self,
        quotient: &Quotient,
        poly: Poly,
        rest: &Claim,
    ) -> Reasoning<Option<Claim>> {
        let poly = self.case.system.normal(&poly)?;
        if poly.degree() == 0 {
            return Ok(None);
        }
        let assumed: Claim = Derivation::inequality(poly.clone(), Reason::Assumed).into();
        let scaled = product(&quotient.positive, &assumed);
        let total = combined([(1, &scaled), (1, &assumed), (1, rest)]);
        let absurd = self.case.system.reduced(&total)?;
        if !absurd.is_absurd() {
            return Ok(None);
        }
        let claim = Derivation::inequality(opposite(&poly), Reason::Cases(vec![absurd])).into();
        self.case.system.add(&claim)?;
        Ok(Some(claim))
    }

    /// Equates a quotient with a simpler one, or else makes it the one for its dividend and divisor.
    pub(super) fn normalize(&mut self, mut quotient: Quotient) -> Reasoning {
        let system = &self.case.system;
        let key = [
            system.normal(&quotient.dividend)?,
            system.normal(&quotient.divisor)?,
        ];
        if quotient.seen.as_ref() != Some(&key) {
            let simpler = match key[1].as_constant() {
                Some(divisor) => self.by_constant(&quotient, &key[0], divisor)?,
                None => self.by_polynomial(&quotient, &key)?,
            };
            if simpler {
                return Ok(());
            }
            quotient.seen = Some(key.clone());
            self.case.quotients.insert(key, quotient.clone());
        }
        self.case.definitions.push(Definition::Quotient(quotient));
        Ok(())
    }

    /// The quotient of two normal polynomials. `positive` is that of some quotient by this divisor, or a multiple.
    fn quotient_of(&mut self, key: [Poly; 2], positive: &Claim) -> Reasoning<Quotient> {
        if let Some(known) = self.case.quotients.get(&key) {
            return Ok(known.clone());
        }
        let [dividend, divisor] = key;
        let mut quotient = Quotient {
            value: Poly::default(),
            lower: evident(BigInt::ZERO),
            upper: positive.clone(),
            positive: positive.clone(),
            seen: None,
            depth: 0,
            dividend,
            divisor,
        };
        match (
            quotient.dividend.as_constant(),
            quotient.divisor.as_constant(),
        ) {
            (Some(rest), Some(divisor)) => {
                quotient.upper = evident(divisor - 1 - &rest);
                quotient.lower = evident(rest);
            }
            _ if quotient.dividend.is_zero() => {}
            _ => {
                let x = self.scribe.object(&quotient.dividend)?;
                let y = self.scribe.object(&quotient.divisor)?;
                self.define(x)?;
                self.define(y)?;
                quotient = self.defined_quotient([x, y], positive)?;
            }
        }
        Ok(quotient)
    }

    /// The quotient of two objects, whatever it has been equated with.
    fn defined_quotient(&mut self, [x, y]: [Id; 2], positive: &Claim) -> Reasoning<Quotient> {
        let positive = match self.scribe.value(y) {
            Some(divisor) => evident(divisor - 1),
            None => self.case.system.reduced(positive)?,
        };
        let defined = self.take_in_division([x, y], 1, positive)?;
        self.normalize(defined.clone())?;
        Ok(defined)
    }

    /// Whether there is a simpler quotient.
    fn by_constant(&mut self, own: &Quotient, dividend: &Poly, divisor: BigInt) -> Reasoning<bool> {
        let mut whole = Poly::default();
        for (monomial, coefficient) in dividend.all_terms() {
            // What is left of a coefficient is nearest to 0, and of the constant is natural.
            let slack = match monomial.is_empty() {
                true => BigInt::ZERO,
                false => (&divisor - 1) / 2,
            };
            whole.add_term(monomial.clone(), (coefficient + slack).div_floor(&divisor));
        }
        let rest = dividend - &whole.scaled(&divisor);
        let coefficients = rest.terms().map(|(_, coefficient)| coefficient);
        let factor = common_divisor(coefficients.chain([&divisor]));
        let key = [rest.divided(&factor), Poly::constant(&divisor / &factor)];

        if divisor <= SMALL_MODULUS.into() {
            let variables = rest.monomials().filter(|it| it.len() > 1).flatten();
            self.case
                .residues
                .extend(variables.map(|&it| (it, divisor.clone())));
        }

        let is_plain = whole.is_zero() && factor.is_one() && rest.degree() > 0;
        if is_plain && !self.case.quotients.contains_key(&key) {
            return self.unnest(own, dividend);
        }
        let other = self.quotient_of(key, &own.positive)?;
        self.retire(own);
        for (mine, theirs) in [(&own.lower, other.upper), (&own.upper, other.lower)] {
            let claim = sum(vec![
                (BigInt::one(), mine.clone()),
                (factor.clone(), theirs),
            ]);
            self.case.system.add(&claim)?;
        }
        Ok(true)
    }

    /// `floor(floor(x / k) + p, m)` is `floor(x + k p, k m)`. Says whether the quotient has been taken as that.
    fn unnest(&mut self, own: &Quotient, dividend: &Poly) -> Reasoning<bool> {
        let is_part = |inner: &&Quotient| {
            let term = inner.value.leading();
            inner.value != own.value && dividend.terms().any(|it| Some(it) == term)
        };
        let quotients = self.case.definitions.iter().filter_map(|it| match it {
            Definition::Quotient(inner) => Some(inner),
            _ => None,
        });
        let Some(inner) = quotients.rev().find(is_part) else {
            return Ok(false);
        };
        let flat = &inner.dividend + &(&(&own.dividend - &inner.value) * &inner.divisor);
        // An equation may have put a quotient back into its own dividend, or into a later one.
        let newest = inner.value.monomials().flatten().max();
        let normal = self.case.system.normal(&flat)?;
        if normal.monomials().flatten().any(|it| Some(it) == newest) || own.depth > MAX_NESTING {
            return Ok(false);
        }
        let factor = weakened(inner.positive.clone(), BigInt::one());
        let scaled = |claim, rest| combined([(1, &product(claim, &factor)), (1, rest)]);
        let flattened = Quotient {
            value: own.value.clone(),
            dividend: flat,
            divisor: &own.divisor * &inner.divisor,
            lower: scaled(&own.lower, &inner.lower),
            upper: scaled(&own.upper, &inner.upper),
            positive: scaled(&own.positive, &inner.positive),
            seen: None,
            depth: own.depth + 1,
        };
        self.normalize(flattened)?;
        Ok(true)
    }

    /// How often the divisor goes into a polynomial, and what is left; given some multiples of it, with their factors.
    fn divide_out(&self, poly: &Poly, multiples: &[(Poly, Poly)]) -> Reasoning<(Poly, Poly)> {
        let mut whole = Poly::default();
        let mut rest = poly.clone();
        while let Some((part, multiple, factor)) = multiples
            .iter()
            .find_map(|(multiple, factor)| Some((multiple_in(&rest, multiple)?, multiple, factor)))
        {
            self.effort.spend(10 * rest.size())?;
            rest = &rest - &(&part * multiple);
            whole = &whole + &(&part * factor);
        }
        Ok((whole, rest))
    }

    fn by_polynomial(
        &mut self,
        own: &Quotient,
        [dividend, divisor]: &[Poly; 2],
    ) -> Reasoning<bool> {
        // A rule for a product may hide multiples of the divisor: where `n i = R k - 1`, `R k - 1` is one.
        let mut multiples = vec![(divisor.clone(), Poly::constant(1))];
        for (_, equation) in self.case.system.product_rules() {
            let (factor, rest) = self.divide_out(&equation.poly, &multiples[..1])?;
            if !factor.is_zero() {
                multiples.push((rest, -&factor));
            }
        }
        let (whole, rest) = self.divide_out(dividend, &multiples)?;
        let key = [rest, divisor.clone()];
        if whole.is_zero() && !key[0].is_zero() && !self.case.quotients.contains_key(&key) {
            return self.unnest(own, dividend);
        }
        let other = self.quotient_of(key, &own.positive)?;
        self.retire(own);

        // Were the two apart by 1 or more, their remainders would be apart by the divisor.
        let excess = &(&own.value - &whole) - &other.value;
        for (gap, lower, upper) in [
            (excess.offset(-1), &own.lower, &other.upper),
            ((-&excess).offset(-1), &other.lower, &own.upper),
        ] {
            self.rule_out(own, gap, &combined([(1, lower), (1, upper)]))?;
        }
        Ok(true)
    }

    /// The remainder of a factor by a small constant that its product is divided by, if that has several values still.
    pub(super) fn open_residue(&mut self) -> Reasoning<Option<Poly>> {
        for (variable, divisor) in self.case.residues.clone() {
            let divisor = self.scribe.constant(divisor)?;
            let remainder = self.scribe.apply(Primitive::Mod, &[variable, divisor])?;
            self.define(remainder)?;
            let residue = self.normal(remainder)?;
            if residue.degree() > 0 {
                return Ok(Some(residue));
            }
        }
        Ok(None)
    }

    fn retire(&mut self, quotient: &Quotient) {
        for monomial in quotient.value.monomials() {
            self.case.system.retire(monomial[0]);
        }
    }
}

/// A term whose product with the divisor's leading term is a term of the dividend.
fn multiple_in(dividend: &Poly, divisor: &Poly) -> Option<Poly> {
    let (head, factor) = divisor.leading()?;
    dividend.terms().find_map(|(monomial, coefficient)| {
        let rest = cofactor(monomial, head)?;
        (coefficient % factor)
            .is_zero()
            .then(|| Poly::term(rest, coefficient / factor))
    })
}
