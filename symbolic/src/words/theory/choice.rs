//! Choices between integers, and words. A case for each path would be exponential in a chain of choices, so what holds
//! on both sides is claimed first.

use super::{Choices, Theory, by};
use crate::words::algebra::claim::{
    Claim, Comparison, Derivation, Reason, Reasoning, Stop, Support, multiple,
};
use crate::words::algebra::polynomial::Poly;
use crate::words::algebra::ranges::Range;
use crate::words::algebra::system::squeezed;
use crate::words::choices::Choice;
use crate::words::scribe::law_on;
use glassbox_kernel::{BigInt, Id, Lit, Object, Primitive, Relation};
use num_traits::{One, Signed};

/// A choice is compared with the parts of a side that has at most this many.
const MAX_SUMMANDS: usize = 4;

/// What holds on one side of a choice; or why that side is never taken.
type Side = Result<Vec<Claim>, Claim>;

impl Theory<'_, '_> {
    /// An object that is no application.
    pub(super) fn define_leaf(&mut self, id: Id) -> Reasoning {
        match self.choices.get(&id).copied() {
            Some(choice) if self.approach.view == Choices::Summarized => self.summarize(id, choice),
            Some(choice) if self.is_step(id, choice)? => Ok(()),
            Some(choice) => self.resolve(id, choice),
            None => self.define_word(id),
        }
    }

    /// The kernel compares a word with a constant by its bits.
    fn define_word(&mut self, id: Id) -> Reasoning {
        let Object::Integer(word) = &self.scribe.objects()[id] else {
            return Ok(());
        };
        let word = word.clone();
        if self.approach.view == Choices::Resolved {
            self.assume(&word.bits)?;
            let value = self
                .scribe
                .constant(word.value(&|bit| self.model.holds(bit)))?;
            return self.equate(id, [id, value], Vec::new());
        }
        let [low, high] = [
            self.scribe.constant(word.low)?,
            self.scribe.constant(word.high)?,
        ];
        self.add(Comparison(id, Relation::NotLess, low), Vec::new())?;
        self.add(Comparison(high, Relation::NotLess, id), Vec::new())?;
        Ok(())
    }

    /// The equation of a choice with one of its sides, which holds where that is taken.
    fn chosen(&mut self, id: Id, side: Id) -> Reasoning<Claim> {
        self.define(side)?;
        if self.scribe.objects()[id].is_typed() {
            return Ok(self
                .scribe
                .given(Comparison(id, Relation::Equal, side), Vec::new())?);
        }
        let left = self.scribe.apply(Primitive::Negate, &[id])?;
        let right = self.scribe.apply(Primitive::Negate, &[side])?;
        let supports = vec![Support::Chosen(left, right)];
        Ok(self
            .scribe
            .given(Comparison(left, Relation::Equal, right), supports)?)
    }

    fn resolve(&mut self, id: Id, choice: Choice) -> Reasoning {
        self.assume(&[choice.test])?;
        let side = choice.sides[usize::from(!self.model.holds(choice.test))];
        let equation = self.chosen(id, side)?;
        self.case.system.retire(id);
        self.case.system.add(&equation)?;
        Ok(())
    }

    /// If a test comes down to one inequality: the claim where it holds, and the opposite one.
    fn inequalities_of(&mut self, test: Lit) -> Reasoning<Option<[Claim; 2]>> {
        use Relation::*;
        let named = self.model.named(test);
        let Some((primitive, [left, right])) = named.and_then(|it| self.compared(it)) else {
            return Ok(None);
        };
        self.define(left)?;
        self.define(right)?;
        let mut claims = None;
        if primitive == Primitive::Less {
            let less = self
                .scribe
                .given(Comparison(left, Less, right), Vec::new())?;
            let not_less = self
                .scribe
                .given(Comparison(left, NotLess, right), Vec::new())?;
            claims = Some([less, not_less]);
        } else {
            // Where one side is never below the other, they are equal unless it is above.
            for (high, low) in [(left, right), (right, left)] {
                if let Some(order) = self.shown(Comparison(high, NotLess, low))? {
                    let equal = self
                        .scribe
                        .given(Comparison(left, Equal, right), Vec::new())?;
                    let mut supports = by(law_on("integers-are-ordered", &[left, right]));
                    supports.push(order);
                    let above = self.scribe.given(Comparison(low, Less, high), supports)?;
                    claims = Some([equal, above]);
                }
            }
        }
        Ok(claims.map(|[holds, fails]| match test.is_negated() {
            true => [fails, holds],
            false => [holds, fails],
        }))
    }

    fn sides(&mut self, id: Id, choice: Choice) -> Reasoning<[Side; 2]> {
        let mut sides = [
            vec![self.chosen(id, choice.sides[0])?],
            vec![self.chosen(id, choice.sides[1])?],
        ];
        let tests = self.inequalities_of(choice.test)?;
        for (side, test) in sides.iter_mut().zip(tests.into_iter().flatten()) {
            side.push(test);
        }
        Ok(sides.map(Ok))
    }

    /// The range of a polynomial on one side, unless that side is never taken.
    fn range_on(&self, side: &mut Side, poly: &Poly) -> Reasoning<Option<Range>> {
        let Ok(claims) = side else {
            return Ok(None);
        };
        match self.case.system.range_given(poly, claims) {
            Err(Stop::Absurd(absurd)) => *side = Err(absurd),
            range => return range.map(Some),
        }
        Ok(None)
    }

    /// Claims the bounds that a polynomial has on both sides.
    fn add_hull(&mut self, sides: &mut [Side; 2], poly: &Poly) -> Reasoning {
        let ranges = [
            self.range_on(&mut sides[0], poly)?,
            self.range_on(&mut sides[1], poly)?,
        ];
        let absurd = Vec::from_iter(sides.iter().filter_map(|side| side.clone().err()));
        if absurd.len() == 2 {
            let claim = Derivation::inequality(Poly::constant(-1), Reason::Cases(absurd));
            return Err(Stop::Absurd(claim.into()));
        }
        let ranges = Vec::from_iter(ranges.into_iter().flatten());
        let lows = Vec::from_iter(ranges.iter().map(|range| range.low.as_ref()));
        let highs = Vec::from_iter(ranges.iter().map(|range| range.high.as_ref()));
        for ends in [lows, highs] {
            let claims = ends.into_iter().map(|end| Some(end?.claim.clone()));
            let Some(mut cases) = claims.collect::<Option<Vec<Claim>>>() else {
                continue;
            };
            let weakest = cases.iter().max_by_key(|it| it.poly.constant_term());
            let poly = weakest.map(|it| it.poly.clone()).unwrap_or_default();
            cases.extend(absurd.iter().cloned());
            let claim = Derivation::inequality(poly, Reason::Cases(cases));
            self.case.system.add(&claim.into())?;
        }
        Ok(())
    }

    /// Bounds the choice, and its distance from each side. So a maximum is at least each of its arguments.
    fn summarize(&mut self, id: Id, choice: Choice) -> Reasoning {
        if self.is_step(id, choice)? {
            return Ok(());
        }
        let mut sides = self.sides(id, choice)?;
        self.case.system.retire(id);
        self.add_hull(&mut sides, &Poly::variable(id))?;
        for side in choice.sides {
            let distance = self.scribe.difference(id, side)?;
            self.add_hull(&mut sides, &distance)?;
            // An accumulator is compared with what it was before.
            let side = self.scribe.poly(side)?;
            for part in side
                .monomials()
                .filter(|_| (2..=MAX_SUMMANDS).contains(&side.size()))
            {
                if let [earlier] = part[..]
                    && self.choices.contains_key(&earlier)
                {
                    let growth = self.scribe.difference(id, earlier)?;
                    self.add_hull(&mut sides, &growth)?;
                }
            }
        }
        Ok(())
    }

    /// Sides that are a constant apart, as in a sign extension, or that a bit chooses, need no cases: the test is a
    /// quotient that is 0 or -1. Says whether the choice is such a step, which has then been defined.
    fn is_step(&mut self, id: Id, choice: Choice) -> Reasoning<bool> {
        let [then, other] = choice.sides;
        let step = self.scribe.difference(then, other)?;
        let Some([holds, fails]) = self.inequalities_of(choice.test)? else {
            return Ok(false);
        };
        let slack = match holds.is_equation {
            true => (-&fails.poly).offset(-1),
            false => holds.poly.clone(),
        };
        let Range {
            low: Some(low),
            high: Some(high),
        } = self.case.system.range(&slack)?
        else {
            return Ok(false);
        };
        let reach: BigInt = low.value.abs().max(high.value + 1);
        if step.degree() > 0 && !reach.is_one() {
            return Ok(false);
        }
        let mut sides = self.sides(id, choice)?;

        let dividend = self.scribe.object(&slack)?;
        let divisor = self
            .scribe
            .constant(BigInt::from(1) << (reach - 1u8).bits())?;
        let sign = self.scribe.apply(Primitive::Floor, &[dividend, divisor])?;
        self.define(sign)?;
        let sign = self.scribe.poly(sign)?;
        for side in &mut sides {
            let more = [
                self.case.system.reduced(&low.claim)?,
                self.case.system.reduced(&high.claim)?,
            ];
            if let Ok(claims) = side {
                claims.extend(more);
            }
            if let (Some(range), Ok(claims)) = (self.range_on(side, &sign)?, side) {
                claims.extend(squeezed(&range).map(|it| multiple(step.clone(), &it)));
            }
        }
        self.case.system.retire(id);
        let error = &self.scribe.difference(id, then)? - &(&*sign * &step);
        self.add_hull(&mut sides, &error)?;
        let is_defined = self.case.system.normal(&error)?.is_zero();
        if is_defined {
            self.case
                .factors
                .extend((step.degree() > 0).then(|| (*sign).clone()));
            self.add_hull(&mut sides, &Poly::variable(id))?;
        }
        Ok(is_defined)
    }
}
