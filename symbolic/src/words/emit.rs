//! Turns derivations into facts. A sum of sums is one fact; a claim that is rounded or multiplied gets a test of its own.

use super::advisor::Mode;
use super::algebra::claim::{Claim, Comparison, Derivation, Reason, Support, opposite, sum};
use super::algebra::divisor::{common_divisor, common_multiple};
use super::algebra::polynomial::Poly;
use super::scribe::{Scribe, law_on};
use glassbox_kernel::{BigInt, Fact, Halt, Id, Map, Operand, Premise, Primitive, Relation};
use num_traits::{One, Signed, Zero};
use std::rc::Rc;

/// Comparisons whose slacks, as the kernel reads them, have a weighted sum of at most `scale` times a polynomial.
struct Expansion {
    weights: Map<Comparison, BigInt>,
    scale: BigInt,
}

pub(super) struct Emitter<'s, 'a> {
    scribe: &'s mut Scribe<'a>,
    /// By the address of a claim, and whether it is negated. The claim is kept, so that the address stays its own.
    expansions: Map<(*const Derivation, bool), (Claim, Rc<Expansion>)>,
}

impl<'s, 'a> Emitter<'s, 'a> {
    pub fn new(scribe: &'s mut Scribe<'a>) -> Self {
        let expansions = Map::default();
        Emitter { scribe, expansions }
    }

    /// States the facts that rule out whatever an absurd claim rests on.
    pub fn refute(&mut self, absurd: &Claim) -> Result<(), Halt> {
        if let Reason::Cases(cases) = &absurd.reason {
            return cases.iter().try_for_each(|case| self.refute(case));
        }
        let expansion = self.expand(absurd, false)?;
        let mut weights = Vec::from_iter(&expansion.weights);
        weights.sort_by_key(|(it, _)| (it.0, it.2, it.1 as u8));
        let mut premises = Vec::new();
        for (&Comparison(left, relation, right), weight) in weights {
            self.scribe.show_integer(left)?;
            self.scribe.show_integer(right)?;
            premises.push(Premise {
                left: Operand::Object(left),
                relation,
                right: Operand::Object(right),
                weight: weight.clone(),
            });
        }
        self.scribe.state(Fact::Arithmetic(premises))
    }

    /// States that a claim and a comparison do not both hold. Their variable parts are multiples of each other.
    fn contradict(&mut self, claim: &Claim, comparison: Comparison) -> Result<(), Halt> {
        if claim.is_absurd() {
            return self.refute(claim);
        }
        let other = self.scribe.given(comparison, Vec::new())?;
        let mut parts = vec![(BigInt::one(), other.clone())];
        if let (Some((_, own)), Some((_, its))) = (claim.poly.leading(), other.poly.leading()) {
            // Only an equation may be turned around.
            let turn = -own.signum() * its.signum();
            parts = match claim.is_equation {
                true => vec![
                    (its.abs() * turn, claim.clone()),
                    (own.abs(), other.clone()),
                ],
                false => vec![
                    (its.abs(), claim.clone()),
                    (own.abs() * turn, other.clone()),
                ],
            };
        }
        let total = sum(parts);
        match total.poly.constant_term().is_positive() {
            true if total.is_equation => self.refute(&sum(vec![((-1).into(), total)])),
            _ => self.refute(&total),
        }
    }

    /// States that a comparison follows from a claim.
    pub fn show(&mut self, claim: &Claim, comparison: Comparison) -> Result<(), Halt> {
        let Comparison(left, relation, right) = comparison;
        let are_constants = self
            .scribe
            .value(left)
            .and(self.scribe.value(right))
            .is_some();
        match relation {
            _ if are_constants || left == right && relation == Relation::Equal => Ok(()),
            Relation::Less => self.contradict(claim, Comparison(left, Relation::NotLess, right)),
            Relation::NotLess => self.contradict(claim, Comparison(left, Relation::Less, right)),
            Relation::Equal => {
                self.contradict(claim, Comparison(left, Relation::Less, right))?;
                self.contradict(claim, Comparison(right, Relation::Less, left))?;
                self.scribe
                    .state(law_on("integers-are-ordered", &[left, right]))
            }
        }
    }

    /// The test of whether a polynomial is at least 0. That of its opposite is the same test, negated.
    fn test(&mut self, poly: &Poly) -> Result<Comparison, Halt> {
        let is_reversed = poly.leading().is_some_and(|(_, it)| it.is_negative());
        let (poly, relation) = match is_reversed {
            true => (opposite(poly), Relation::Less),
            false => (poly.clone(), Relation::NotLess),
        };
        let limit = -poly.constant_term();
        let left = self.scribe.object(&poly.offset(limit.clone()))?;
        Ok(Comparison(left, relation, self.scribe.constant(limit)?))
    }

    fn support(&mut self, support: &Support) -> Result<(), Halt> {
        match support {
            Support::Fact(fact) => {
                if let Fact::Instance(_, operands) = fact {
                    for operand in operands {
                        if let Operand::Object(id) = operand {
                            self.scribe.show_integer(*id)?;
                        }
                    }
                }
                self.scribe.state(fact.clone())
            }
            Support::Shown(claim, comparison) => self.show(claim, *comparison),
            Support::Refuted(claim, comparison) => self.contradict(claim, *comparison),
            Support::Congruent(id, arguments) => self.scribe.congruent(Mode::Fact, *id, arguments),
            Support::Chosen(choice, side) => self.scribe.link([*choice, *side]),
        }
    }

    fn expand(&mut self, claim: &Claim, is_negated: bool) -> Result<Rc<Expansion>, Halt> {
        let key = (Rc::as_ptr(claim), is_negated);
        if let Some((_, known)) = self.expansions.get(&key) {
            return Ok(known.clone());
        }
        let expansion = match &claim.reason {
            Reason::Sum(parts) => self.expand_sum(parts, is_negated)?,
            Reason::Squeezed(sides) => self.expand(&sides[usize::from(is_negated)], false)?,
            Reason::Divided(whole, divisor) if (whole.poly.constant_term() % divisor).is_zero() => {
                let whole = self.expand(whole, false)?;
                Rc::new(Expansion {
                    weights: whole.weights.clone(),
                    scale: &whole.scale * divisor,
                })
            }
            _ => {
                let mut comparison = self.comparison(claim)?;
                if is_negated {
                    let Comparison(left, relation, right) = comparison;
                    self.scribe
                        .state(law_on("equal-commutes", &[left, right]))?;
                    comparison = Comparison(right, relation, left);
                }
                Rc::new(Expansion {
                    weights: Map::from_iter([(comparison, claim.poly.content())]),
                    scale: BigInt::one(),
                })
            }
        };
        self.expansions
            .insert(key, (claim.clone(), expansion.clone()));
        Ok(expansion)
    }

    fn expand_sum(
        &mut self,
        parts: &[(BigInt, Claim)],
        is_negated: bool,
    ) -> Result<Rc<Expansion>, Halt> {
        let mut scale = BigInt::one();
        let mut expanded = Vec::new();
        for (weight, part) in parts {
            let expansion = self.expand(part, weight.is_negative() != is_negated)?;
            scale = common_multiple(&scale, &expansion.scale);
            expanded.push((weight.abs(), expansion));
        }
        let mut weights: Map<Comparison, BigInt> = Map::default();
        for (weight, expansion) in expanded {
            self.scribe.effort.spend(2 * expansion.weights.len())?;
            let factor = weight * (&scale / &expansion.scale);
            for (comparison, own) in &expansion.weights {
                *weights.entry(*comparison).or_default() += &factor * own;
            }
        }
        let divisor = common_divisor([&scale].into_iter().chain(weights.values()));
        for weight in weights.values_mut().chain([&mut scale]) {
            *weight /= &divisor;
        }
        Ok(Rc::new(Expansion { weights, scale }))
    }

    /// A comparison whose slack is the claim's polynomial, with the facts that show it.
    fn comparison(&mut self, claim: &Claim) -> Result<Comparison, Halt> {
        match &claim.reason {
            Reason::Given(comparison, supports) => {
                supports.iter().try_for_each(|it| self.support(it))?;
                Ok(*comparison)
            }
            Reason::Product([left, right]) => {
                let factors = [self.against_zero(left)?, self.against_zero(right)?];
                self.support(&Support::Fact(law_on("product-of-naturals", &factors)))?;
                let product = self.scribe.apply(Primitive::Multiply, &factors)?;
                Ok(Comparison(
                    product,
                    Relation::NotLess,
                    self.scribe.constant(0)?,
                ))
            }
            Reason::Multiple(factor, equation) => {
                let factors = [self.scribe.object(factor)?, self.against_zero(equation)?];
                let product = self.scribe.apply(Primitive::Multiply, &factors)?;
                let replaced = [factors[0], self.scribe.constant(0)?];
                self.scribe.congruent(Mode::Fact, product, &replaced)?;
                let zero = self.scribe.apply(Primitive::Multiply, &replaced)?;
                Ok(Comparison(product, Relation::Equal, zero))
            }
            reason => {
                let test = self.test(&claim.poly)?;
                match reason {
                    Reason::Divided(whole, _) => self.show(whole, test)?,
                    Reason::Cases(cases) => cases.iter().try_for_each(|it| self.show(it, test))?,
                    _ => {}
                }
                Ok(test)
            }
        }
    }

    /// The object of a claim's polynomial, which is shown to be 0, or at least 0.
    fn against_zero(&mut self, claim: &Claim) -> Result<Id, Halt> {
        let object = self.scribe.object(&claim.poly)?;
        let relation = match claim.is_equation {
            true => Relation::Equal,
            false => Relation::NotLess,
        };
        let zero = self.scribe.constant(0)?;
        self.show(claim, Comparison(object, relation, zero))?;
        Ok(object)
    }
}
