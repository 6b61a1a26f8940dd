//! What is known in one case. An equation that can be solved is a rule that rewrites all else, and the rest are ranges.

use super::claim::{Claim, Derivation, Reason, Reasoning};
use super::claim::{evident, identity, inequalities, multiple, sum};
use super::effort::Effort;
use super::polynomial::{Poly, cofactor};
use super::ranges::{Bound, Range, Ranges};
use super::simplex::Simplex;
use glassbox_kernel::{BigInt, Halt, Id, Map, Monomial, Set};
use num_traits::{One, Signed, Zero};

/// A polynomial of a higher degree is near to what the kernel refuses.
const MAX_DEGREE: usize = 120;
/// A larger polynomial is not put for a variable, since each product would square its size.
const BULKY_DEGREE: usize = 24;
const BULKY_TERMS: usize = 150;

/// An equation that is solved for a monomial, whose coefficient in it is 1.
#[derive(Clone)]
struct Rule {
    head: Monomial,
    equation: Claim,
}

#[derive(Clone)]
pub(crate) struct System<'a> {
    /// No rule mentions the head of an earlier one.
    rules: Vec<Rule>,
    /// The positions of the rules, by the first variable of their heads.
    by_variable: Map<Id, Vec<usize>>,
    /// No rule applies to them.
    pub ranges: Ranges,
    /// The variables to solve for first.
    retired: Set<Id>,
    effort: &'a Effort<'a>,
}

impl<'a> System<'a> {
    pub fn new(effort: &'a Effort<'a>) -> System<'a> {
        System {
            rules: Vec::new(),
            by_variable: Map::default(),
            ranges: Ranges::default(),
            retired: Set::default(),
            effort,
        }
    }

    pub fn retire(&mut self, variable: Id) {
        self.retired.insert(variable);
    }

    /// How many equations have been solved.
    pub fn solved(&self) -> usize {
        self.rules.len()
    }

    /// The head and the equation of each rule for a product.
    pub fn product_rules(&self) -> Vec<(&Monomial, &Claim)> {
        let mut positions = Vec::from_iter(self.by_variable.values().flatten());
        positions.retain(|&&at| self.rules[at].head.len() > 1);
        positions.sort();
        let rules = positions.into_iter().map(|&at| &self.rules[at]);
        rules.map(|rule| (&rule.head, &rule.equation)).collect()
    }

    /// The earliest rule that applies.
    fn rule_for(&self, poly: &Poly) -> Option<&Rule> {
        let applicable = poly.monomials().flat_map(|monomial| {
            let candidates = monomial.iter().filter_map(|it| self.by_variable.get(it));
            let applies = |&&at: &&usize| cofactor(monomial, &self.rules[at].head).is_some();
            candidates.flatten().filter(applies)
        });
        applicable.min().map(|&at| &self.rules[at])
    }

    /// The equation to add to a polynomial so that no rule applies.
    pub fn correction(&self, poly: &Poly) -> Result<Claim, Halt> {
        let mut rest = poly.clone();
        let mut parts = Vec::new();
        while let Some(rule) = self.rule_for(&rest) {
            let factor = -&rest.over(&rule.head);
            let products = factor.size() * rule.equation.poly.size();
            self.effort.spend(12 * products + 2 * rest.size())?;
            let step = multiple(factor, &rule.equation);
            if step.poly.degree() > MAX_DEGREE {
                return Err(Halt::Size);
            }
            rest.add_scaled(&BigInt::one(), &step.poly);
            parts.push((BigInt::one(), step));
        }
        Ok(if parts.is_empty() {
            identity()
        } else {
            sum(parts)
        })
    }

    pub fn normal(&self, poly: &Poly) -> Result<Poly, Halt> {
        Ok(poly + &self.correction(poly)?.poly)
    }

    /// The same claim, with its polynomial normal.
    pub fn reduced(&self, claim: &Claim) -> Result<Claim, Halt> {
        let correction = self.correction(&claim.poly)?;
        if correction.poly.is_zero() {
            return Ok(claim.clone());
        }
        Ok(sum(vec![(1.into(), claim.clone()), (1.into(), correction)]))
    }

    /// Whether the claim is news.
    pub fn add(&mut self, claim: &Claim) -> Reasoning<bool> {
        let mut is_news = false;
        let mut pending = vec![claim.clone()];
        while let Some(claim) = pending.pop() {
            self.effort.spend(10 * claim.poly.size())?;
            let claim = self.reduced(&claim)?;
            if claim.is_equation
                && let Some(rule) = self.solution(&claim)
            {
                pending.extend(self.add_rule(rule)?);
                is_news = true;
                continue;
            }
            for inequality in inequalities(&claim) {
                if let Some(form) = self.ranges.insert(&inequality)? {
                    pending.extend(squeezed(&self.ranges.0[&form]));
                    is_news = true;
                }
            }
        }
        Ok(is_news)
    }

    /// An equation is solved for a variable that stands nowhere else in it, or else for its leading product.
    fn solution(&self, equation: &Claim) -> Option<Rule> {
        let poly = &equation.poly;
        let is_unit = |(_, coefficient): &(&Monomial, &BigInt)| coefficient.magnitude().is_one();
        let is_alone = |(head, _): &(&Monomial, &BigInt)| {
            head.len() == 1 && poly.monomials().filter(|it| it.contains(&head[0])).count() == 1
        };
        let is_bulky =
            poly.degree() > BULKY_DEGREE || (poly.degree() > 1 && poly.size() > BULKY_TERMS);
        let variables = poly
            .terms()
            .filter(|it| !is_bulky && is_unit(it) && is_alone(it));
        let best = variables.max_by_key(|(head, _)| (self.retired.contains(&head[0]), head[0]));
        let (head, sign) = best.or_else(|| poly.leading().filter(is_unit))?;
        Some(Rule {
            head: head.clone(),
            equation: sum(vec![(sign.clone(), equation.clone())]),
        })
    }

    /// Gives what the rule applies to, which must be added again.
    fn add_rule(&mut self, rule: Rule) -> Result<Vec<Claim>, Halt> {
        self.effort.spend(self.ranges.0.len() + self.rules.len())?;
        let applies = |monomial: &Monomial| cofactor(monomial, &rule.head).is_some();
        let mut stale = Vec::new();
        let touched = |form: &Poly, _: &mut Range| form.monomials().any(applies);
        for (_, range) in self.ranges.0.extract_if(.., touched) {
            stale.extend(range.claims().cloned());
        }
        // A rule for a product ends only as long as its head leads, which another rule may undo.
        for positions in self.by_variable.values_mut() {
            let is_touched = |&mut at: &mut usize| {
                let Rule { head, equation } = &self.rules[at];
                head.len() > 1 && equation.poly.monomials().any(applies)
            };
            let dropped = positions.extract_if(.., is_touched);
            stale.extend(dropped.map(|at| self.rules[at].equation.clone()));
        }
        let positions = self.by_variable.entry(rule.head[0]).or_default();
        positions.push(self.rules.len());
        self.rules.push(rule);
        Ok(stale)
    }

    /// The bounds of a polynomial that its own monomials' ranges give, together with some more claims.
    pub fn range_given(&self, poly: &Poly, more: &[Claim]) -> Reasoning<Range> {
        let normal = self.normal(poly)?;
        let mut reduced = Vec::new();
        for claim in more {
            reduced.push(self.reduced(claim)?);
        }
        self.effort.spend(self.ranges.0.len())?;
        let polys = reduced.iter().map(|claim| &claim.poly);
        let mut ranges = self.ranges.around(polys.chain([&normal]));
        for inequality in reduced.iter().flat_map(inequalities) {
            ranges.insert(&inequality)?;
        }
        self.range_within(poly, &ranges)
    }

    /// The bounds of a polynomial that these ranges give.
    pub fn range_within(&self, poly: &Poly, ranges: &Ranges) -> Reasoning<Range> {
        let correction = self.correction(poly)?;
        let normal = poly + &correction.poly;
        let mut simplex = Simplex::new(ranges, [], self.effort);
        simplex.update(ranges)?;
        let mut end = |sign: BigInt| -> Reasoning<Option<Bound>> {
            let least = match normal.degree() {
                0 => Some(evident(BigInt::ZERO)),
                _ => simplex.least(&normal.scaled(&sign))?,
            };
            Ok(least.map(|least| {
                let claim = sum(vec![
                    (normal.content(), least),
                    (-&sign, correction.clone()),
                ]);
                let value = poly.constant_term() - claim.poly.constant_term() * sign;
                Bound { value, claim }
            }))
        };
        Ok(Range {
            low: end(1.into())?,
            high: end((-1).into())?,
        })
    }

    pub fn range(&self, poly: &Poly) -> Reasoning<Range> {
        self.range_given(poly, &[])
    }

    /// The claim that a polynomial is at least 0, if its range shows that.
    pub fn natural(&self, poly: &Poly) -> Reasoning<Option<Claim>> {
        let low = self.range(poly)?.low.filter(|low| !low.value.is_negative());
        Ok(low.map(|low| weakened(low.claim, low.value)))
    }

    /// The claim that a polynomial is 0, if the rules or the range of its form show that.
    pub fn zero(&self, poly: &Poly) -> Result<Option<Claim>, Halt> {
        let correction = self.correction(poly)?;
        let (form, factor) = (poly + &correction.poly).form();
        let mut parts = vec![((-1).into(), correction)];
        let unsolved = self.ranges.0.get(&form).and_then(squeezed);
        parts.extend(unsolved.map(|equation| (factor, equation)));
        let equation = sum(parts);
        Ok((equation.poly == *poly).then_some(equation))
    }
}

/// An inequality with a natural number added.
pub(crate) fn weakened(claim: Claim, natural: BigInt) -> Claim {
    sum(vec![(1.into(), claim), (1.into(), evident(natural))])
}

/// The equation of a range that has one value.
pub(crate) fn squeezed(range: &Range) -> Option<Claim> {
    let (low, high) = (range.low.as_ref()?, range.high.as_ref()?);
    let reason = Reason::Squeezed([low.claim.clone(), high.claim.clone()]);
    let is_point = (&high.value - &low.value).is_zero();
    is_point.then(|| Derivation::equation(low.claim.poly.clone(), reason).into())
}
