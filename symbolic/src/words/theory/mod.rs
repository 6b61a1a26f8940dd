//! Refutes the comparisons that a model rests on, from what the operations in them mean.
//!
//! `division`, `powers`, `bitwise` and `choice` each turn some operations into claims. `refute` is the search,
//! which `products`, `elimination` and `splits` serve.

mod bitwise;
mod choice;
mod division;
mod elimination;
mod powers;
mod products;
mod refute;
mod splits;

use super::algebra::claim::{Claim, Comparison, Reasoning, Support};
use super::algebra::effort::Effort;
use super::algebra::polynomial::Poly;
use super::algebra::ranges::Range;
use super::algebra::simplex::Simplex;
use super::algebra::system::System;
use super::choices::Choice;
use super::model::Model;
use super::scribe::{Scribe, law_on};
use division::Quotient;
use glassbox_kernel::{BigInt, Fact, Id, Lit, Map, Primitive, Relation, Set};
use powers::Power;
use std::collections::BTreeSet;

/// An operation that may have more to say once more is known.
#[derive(Clone)]
enum Definition {
    /// `floor` and `mod` of these, until the sign of the divisor is known.
    Division([Id; 2]),
    Quotient(Quotient),
    /// `ash`, until the sign of the count is known.
    Shift(Id),
    Power(Power),
    /// `logand`, until it is known to be a mask or to have halves.
    Conjunction(Id),
    /// `integer-length`, until its argument is known to be 0 or not.
    Length(Id),
    /// An operation of which little is known but that it is a function.
    Function(Id),
}

/// All that a split copies.
#[derive(Clone)]
struct Case<'a> {
    system: System<'a>,
    /// The latest, to go on from.
    simplex: Option<Simplex<'a>>,
    /// The objects whose operations have been defined.
    met: Set<Id>,
    /// The nodes of the graph whose reasons have been taken in.
    seen: Set<usize>,
    definitions: Vec<Definition>,
    /// The polynomials whose sign a definition waits for.
    wanted: Vec<Poly>,
    /// The pairs of integers that differ.
    unequal: Vec<[Id; 2]>,
    /// The factors of each product of two unknown integers.
    factors: Vec<Poly>,
    /// One quotient for each normal dividend and divisor.
    quotients: Map<[Poly; 2], Quotient>,
    /// Each variable of a product that is divided by a small constant, with that constant.
    residues: BTreeSet<(Id, BigInt)>,
    powers: Vec<Power>,
    /// One application for each primitive and normal arguments.
    applications: Map<(Primitive, Vec<Poly>), Id>,
    /// The forms that only a product of two inequalities bounds. They can be made again.
    products: BTreeSet<Poly>,
}

/// How a choice between two integers is seen.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Choices {
    /// By what holds on both sides, so that one refutation serves for all paths.
    Summarized,
    /// As the side that the model takes.
    Resolved,
}

/// How products are reasoned about. Each way does best on some theorems, and gets lost in others.
#[derive(Clone, Copy, PartialEq, Debug)]
pub(super) enum Tactic {
    /// By signs, and by the order of factors. No product is taken of a large bound.
    Orders,
    /// By the bounds of the factors, and in the end by their values.
    Bounds,
}

/// How hard a theory tries, and in which way.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    pub view: Choices,
    pub tactic: Tactic,
    /// How many more times a point with a wrong product may be cut off.
    pub steps: usize,
}

/// Values for some objects.
pub(super) type Values = Map<Id, BigInt>;

pub(super) struct Theory<'t, 'a> {
    pub scribe: &'t mut Scribe<'a>,
    effort: &'a Effort<'a>,
    model: &'t Model,
    choices: &'t Map<Id, Choice>,
    pub approach: Approach,
    /// Whether a point had a wrong product, so that the tactic mattered.
    pub is_nonlinear: bool,
    case: Case<'a>,
    /// How many more cases may be looked at.
    cases_left: usize,
    /// Whether values for the unknowns are what the caller looks for.
    accepts: &'t mut dyn FnMut(&Scribe, &Values) -> bool,
    /// Whether an operation on the bits of two unknown integers has been met.
    pub has_bitwise: bool,
}

/// The most cases for each view.
const SUMMARIZED_CASES: usize = 60;
const RESOLVED_CASES: usize = 5_000;

impl<'t, 'a> Theory<'t, 'a> {
    pub fn new(
        scribe: &'t mut Scribe<'a>,
        model: &'t Model,
        choices: &'t Map<Id, Choice>,
        approach: Approach,
        accepts: &'t mut dyn FnMut(&Scribe, &Values) -> bool,
    ) -> Self {
        let effort = scribe.effort;
        let case = Case {
            system: System::new(effort),
            simplex: None,
            met: Set::default(),
            seen: Set::default(),
            definitions: Vec::new(),
            wanted: Vec::new(),
            unequal: Vec::new(),
            factors: Vec::new(),
            quotients: Map::default(),
            residues: BTreeSet::new(),
            powers: Vec::new(),
            applications: Map::default(),
            products: BTreeSet::new(),
        };
        Theory {
            scribe,
            effort,
            model,
            choices,
            approach,
            is_nonlinear: false,
            case,
            cases_left: match approach.view {
                Choices::Summarized => SUMMARIZED_CASES,
                Choices::Resolved => RESOLVED_CASES,
            },
            accepts,
            has_bitwise: false,
        }
    }

    /// Takes in the comparisons that give these literals their values. Plain bounds come first, since definitions use them.
    pub fn assume(&mut self, literals: &[Lit]) -> Reasoning {
        let graph = self.scribe.objects().graph();
        let mut comparisons = Vec::new();
        for (test, holds) in self.model.reasons(graph, literals, &mut self.case.seen) {
            if let Some((primitive, sides)) = self.compared(test) {
                let is_leaf = |id: &Id| {
                    self.scribe.application(*id).is_none() && !self.choices.contains_key(id)
                };
                comparisons.push((!sides.iter().all(is_leaf), primitive, sides, holds));
            }
        }
        comparisons.sort_by_key(|(is_deep, ..)| *is_deep);
        for (_, primitive, [left, right], holds) in comparisons {
            self.define(left)?;
            self.define(right)?;
            let relation = match (primitive, holds) {
                (Primitive::Less, true) => Relation::Less,
                (Primitive::Less, false) => Relation::NotLess,
                (_, true) => Relation::Equal,
                (_, false) => {
                    self.case.unequal.push([left, right]);
                    continue;
                }
            };
            self.add(Comparison(left, relation, right), Vec::new())?;
        }
        Ok(())
    }

    /// The primitive and the sides of a test that compares two integers.
    pub fn compared(&mut self, test: Id) -> Option<(Primitive, [Id; 2])> {
        let (primitive, sides) = self.scribe.application(test)?;
        let is_comparison = matches!(primitive, Primitive::Less | Primitive::Equal)
            && sides.iter().all(|&side| self.scribe.is_integer(side));
        is_comparison.then(|| (primitive, [sides[0], sides[1]]))
    }

    /// Adds a comparison that holds by the model, or for these reasons.
    fn add(&mut self, comparison: Comparison, supports: Vec<Support>) -> Reasoning<Claim> {
        let claim = self.scribe.given(comparison, supports)?;
        self.case.system.add(&claim)?;
        Ok(claim)
    }

    /// Adds an equation that defines one of its sides by the other.
    fn equate(&mut self, defined: Id, sides: [Id; 2], supports: Vec<Support>) -> Reasoning {
        self.case.met.insert(defined);
        self.case.system.retire(defined);
        self.define(sides[0])?;
        self.define(sides[1])?;
        self.add(Comparison(sides[0], Relation::Equal, sides[1]), supports)?;
        Ok(())
    }

    /// Takes in what an object's operation means, after those of its arguments.
    fn define(&mut self, id: Id) -> Reasoning {
        use Primitive::*;
        if !self.case.met.insert(id) {
            return Ok(());
        }
        self.effort.spend(10)?;
        let Some((primitive, arguments)) = self.scribe.application(id) else {
            return self.define_leaf(id);
        };
        for &argument in &arguments {
            self.define(argument)?;
        }
        match primitive {
            Multiply => self.multiply(id, &arguments),
            Floor | Mod => self.advance(Definition::Division([arguments[0], arguments[1]])),
            Ash => self.advance(Definition::Shift(id)),
            Logand => self.advance(Definition::Conjunction(id)),
            Logior | Logxor => self.define_by_conjunction(id, primitive, &arguments),
            IntegerLength => self.define_count(id, "type-of-integer-length", &arguments),
            Logcount => self.define_count(id, "type-of-logcount", &arguments),
            _ => Ok(()),
        }
    }

    fn note_factors(&mut self, factors: &[Id]) -> Reasoning {
        let polys = [self.scribe.poly(factors[0])?, self.scribe.poly(factors[1])?];
        if polys.iter().all(|poly| poly.degree() > 0) {
            self.case.factors.extend(polys.map(|poly| (*poly).clone()));
        }
        Ok(())
    }

    fn define_count(&mut self, id: Id, law: &str, arguments: &[Id]) -> Reasoning {
        let zero = self.scribe.constant(0)?;
        let fact = law_on(law, arguments);
        self.add(Comparison(id, Relation::NotLess, zero), by(fact))?;
        self.advance(Definition::Function(id))?;
        match self.scribe.application(id) {
            Some((Primitive::IntegerLength, _)) => self.advance(Definition::Length(id)),
            _ => Ok(()),
        }
    }

    /// Draws what follows from a definition now. Each puts back what it has left to say.
    fn advance(&mut self, definition: Definition) -> Reasoning {
        match definition {
            Definition::Division(operands) => self.divide(operands),
            Definition::Quotient(quotient) => self.normalize(quotient),
            Definition::Shift(id) => self.shift(id),
            Definition::Power(power) => self.relate(power),
            Definition::Conjunction(id) => self.conjoin(id),
            Definition::Length(id) => self.measure(id),
            Definition::Function(id) => self.identify(id),
        }
    }

    /// Advances each definition, until no more equations are solved.
    fn settle(&mut self) -> Reasoning {
        loop {
            let solved = self.case.system.solved();
            self.case.wanted.clear();
            for definition in std::mem::take(&mut self.case.definitions) {
                self.advance(definition)?;
            }
            if self.case.system.solved() == solved {
                return Ok(());
            }
        }
    }

    /// Puts a definition back, until it is known whether a polynomial is at least 0.
    fn wait(&mut self, definition: Definition, poly: Poly) -> Reasoning {
        self.case.definitions.push(definition);
        self.case.wanted.push(poly);
        Ok(())
    }

    pub fn normal(&mut self, id: Id) -> Reasoning<Poly> {
        Ok(self.case.system.normal(&*self.scribe.poly(id)?)?)
    }

    fn range(&mut self, id: Id) -> Reasoning<Range> {
        self.define(id)?;
        self.case.system.range(&*self.scribe.poly(id)?)
    }

    /// The reason for a comparison, if the ranges or the rules give one.
    fn shown(&mut self, comparison: Comparison) -> Reasoning<Option<Support>> {
        let slack = self.scribe.derivation(comparison, Vec::new())?;
        let claim = match slack.is_equation {
            true => self.case.system.zero(&slack.poly)?,
            false => self.case.system.natural(&slack.poly)?,
        };
        Ok(claim.map(|claim| Support::Shown(claim, comparison)))
    }

    /// The reason for `(< -1 x)`, which is how the laws say that `x` is natural.
    fn natural(&mut self, id: Id) -> Reasoning<Option<Support>> {
        let minus_one = self.scribe.constant(-1)?;
        self.shown(Comparison(minus_one, Relation::Less, id))
    }

    /// Equates an application with the call on other arguments, if the rules make them equal to its own.
    fn replace_arguments(&mut self, id: Id, others: &[Id]) -> Reasoning<bool> {
        let Some((primitive, arguments)) = self.scribe.application(id) else {
            return Ok(false);
        };
        let mut supports = vec![Support::Congruent(id, others.to_vec())];
        for (&own, &other) in arguments.iter().zip(others) {
            match self.shown(Comparison(own, Relation::Equal, other))? {
                Some(support) => supports.push(support),
                None => return Ok(false),
            }
        }
        let call = self.scribe.apply(primitive, others)?;
        self.equate(id, [id, call], supports)?;
        Ok(true)
    }

    /// Equates an application with an earlier one on the same normal arguments, or with its value if they are constants.
    fn is_repeated(&mut self, id: Id) -> Reasoning<bool> {
        let Some((primitive, arguments)) = self.scribe.application(id) else {
            return Ok(false);
        };
        let mut normals = Vec::new();
        for argument in arguments {
            normals.push(self.normal(argument)?);
        }
        let mut others = Vec::new();
        if normals.iter().all(|normal| normal.degree() == 0) {
            for normal in &normals {
                others.push(self.scribe.object(normal)?);
            }
        } else {
            let first = *self
                .case
                .applications
                .entry((primitive, normals))
                .or_insert(id);
            match self.scribe.application(first) {
                Some((_, arguments)) if first != id => others = arguments,
                _ => return Ok(false),
            }
        }
        self.replace_arguments(id, &others)
    }

    fn identify(&mut self, id: Id) -> Reasoning {
        if !self.is_repeated(id)? {
            self.case.definitions.push(Definition::Function(id));
        }
        Ok(())
    }
}

/// A fact as the only reason.
fn by(fact: Fact) -> Vec<Support> {
    vec![Support::Fact(fact)]
}

/// A fact, with the reasons for its hypothesis.
fn given<'s>(fact: &Fact, reasons: impl IntoIterator<Item = &'s Support>) -> Vec<Support> {
    let mut supports = by(fact.clone());
    supports.extend(reasons.into_iter().cloned());
    supports
}
