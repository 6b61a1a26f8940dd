//! Has the kernel make objects and state facts, each only once.

use super::advisor::{Mode, WordAdvisor};
use super::algebra::claim::{Claim, Comparison, Derivation, Reason, Support, opposite};
use super::algebra::effort::Effort;
use super::algebra::polynomial::Poly;
use super::choices::{Linking, negated};
use crate::terms::step::Step;
use glassbox_kernel::{
    Advice, BigInt, Fact, Halt, Id, Interpreter, Lit, Map, Object, Objects, Operand, Packages,
    Primitive, Relation, Set, Value,
};
use num_traits::One;
use std::rc::Rc;

/// The effort of one fact, which the solver and the checker meet again.
const FACT_EFFORT: usize = 150;
/// The kernel refuses a product of more terms.
const MAX_PRODUCTS: usize = 1 << 16;

pub(super) struct Scribe<'a> {
    pub executor: Interpreter<'a, WordAdvisor<'a>>,
    pub effort: &'a Effort<'a>,
    /// Each with the answers that went with it.
    stated: Set<(Fact, Vec<Id>)>,
    /// The objects that the facts show to be integers.
    typed: Set<Id>,
    polys: Map<Id, Rc<Poly>>,
}

/// An instance of a law, given an object for each variable by its name.
pub(super) fn instance<const N: usize>(name: &str, objects: [(&str, Id); N]) -> Fact {
    Step::law(name, objects.map(|(name, id)| (name, Operand::Object(id)))).fact()
}

/// An instance of a law whose variables are `x` and `y`.
pub(super) fn law_on(name: &str, objects: &[Id]) -> Fact {
    Step::law_on(name, objects).fact()
}

impl<'a> Scribe<'a> {
    pub fn new(executor: Interpreter<'a, WordAdvisor<'a>>, effort: &'a Effort<'a>) -> Scribe<'a> {
        Scribe {
            executor,
            effort,
            stated: Set::default(),
            typed: Set::default(),
            polys: Map::default(),
        }
    }

    pub fn objects(&self) -> &Objects {
        self.executor.objects()
    }

    /// Whether an object is an integer wherever the hypothesis holds.
    pub fn is_integer(&mut self, id: Id) -> bool {
        let (advisor, objects) = self.executor.parts();
        advisor.is_integer(objects, id)
    }

    pub fn value(&self, id: Id) -> Option<BigInt> {
        self.objects()[id].constant()?.as_integer().cloned()
    }

    /// The primitive and the arguments, if it is an application of one.
    pub fn application(&self, id: Id) -> Option<(Primitive, Vec<Id>)> {
        match &self.objects()[id] {
            Object::Apply(primitive, arguments) => Some((*primitive, arguments.clone())),
            _ => None,
        }
    }

    /// States a fact, even if it has been stated before. Gives the mode as the fact leaves it.
    pub fn state_in(&mut self, mode: Mode, fact: Fact) -> Result<Mode, Halt> {
        self.effort.spend(FACT_EFFORT)?;
        self.executor.advisor.mode = mode;
        self.executor.advisor.answer(Advice::State(fact.clone()));
        self.executor.state(&fact)?;
        let advisor = &mut self.executor.advisor;
        advisor.forced.clear();
        Ok(std::mem::replace(&mut advisor.mode, Mode::Fact))
    }

    pub fn state(&mut self, fact: Fact) -> Result<(), Halt> {
        if self.stated.insert((fact.clone(), Vec::new())) {
            self.state_in(Mode::Fact, fact)?;
        }
        Ok(())
    }

    /// An object that a fact has just made.
    fn made(&self, object: &Object) -> Result<Id, Halt> {
        self.objects().find(object).ok_or(Halt::Size)
    }

    pub fn constant(&mut self, value: impl Into<BigInt>) -> Result<Id, Halt> {
        let value = value.into();
        let object = Object::Constant(Value::Integer(value.clone()));
        if self.objects().find(&object).is_none() {
            self.state(Step::law("type-of-len", [("x", Operand::Integer(value))]).fact())?;
        }
        self.made(&object)
    }

    /// The object of an operation on integers.
    pub fn apply(&mut self, primitive: Primitive, arguments: &[Id]) -> Result<Id, Halt> {
        let values = arguments
            .iter()
            .map(|&id| self.value(id).map(Value::Integer));
        if let Some(values) = values.collect::<Option<Vec<Value>>>() {
            let value = primitive.apply(&values, &Packages::default())?;
            return self.constant(value.as_integer().ok_or(Halt::Size)?.clone());
        }
        let object = Object::Apply(primitive, arguments.to_vec());
        if self.objects().find(&object).is_none() {
            self.state_type(primitive, arguments)?;
        }
        self.made(&object)
    }

    /// The application of `equal` or `<`, with its name; unless the kernel decides the test by itself.
    pub fn test(
        &mut self,
        primitive: Primitive,
        sides: [Id; 2],
    ) -> Result<Option<(Id, Lit)>, Halt> {
        let object = Object::Apply(primitive, sides.to_vec());
        if self.objects().find(&object).is_none() {
            self.state(law_on("integers-are-ordered", &sides))?;
        }
        let objects = self.objects();
        Ok(objects
            .find(&object)
            .and_then(|id| Some((id, objects.name_of(id)?))))
    }

    fn state_type(&mut self, primitive: Primitive, arguments: &[Id]) -> Result<(), Halt> {
        let name = match primitive {
            Primitive::Add => "type-of-sum",
            Primitive::Multiply => "type-of-product",
            Primitive::Negate => "type-of-negation",
            Primitive::Ash => "type-of-ash",
            Primitive::Logand => "type-of-logand",
            Primitive::Logior => "type-of-logior",
            Primitive::Logxor => "type-of-logxor",
            Primitive::Logcount => "type-of-logcount",
            Primitive::IntegerLength => "type-of-integer-length",
            _ => {
                self.state(law_on("division-by-zero", arguments))?;
                "quotient-and-remainder"
            }
        };
        self.state(law_on(name, arguments))
    }

    /// States why an object is an integer.
    pub fn show_integer(&mut self, id: Id) -> Result<(), Halt> {
        let mut pending = vec![id];
        while let Some(id) = pending.pop() {
            if !self.typed.insert(id) {
                continue;
            }
            if let Some((primitive, arguments)) = self.application(id) {
                self.state_type(primitive, &arguments)?;
                pending.extend(arguments);
            } else if let Object::Ite(..) = self.objects()[id] {
                self.state_type(Primitive::Negate, &[id])?;
                let test = self.made(&Object::Apply(Primitive::Integerp, vec![id]))?;
                self.state_in(Mode::Alternatives, Fact::Again(test))?;
                let mut rest = id;
                while let Object::Ite(_, [first, others]) = self.objects()[rest] {
                    pending.push(first);
                    rest = others;
                }
                pending.push(rest);
            }
        }
        Ok(())
    }

    /// States that an application equals the call on these arguments, wherever they equal its own.
    pub fn congruent(&mut self, mode: Mode, application: Id, arguments: &[Id]) -> Result<(), Halt> {
        let Some((_, own)) = self.application(application) else {
            return Ok(());
        };
        let fact = Fact::Again(application);
        if !self.stated.insert((fact.clone(), arguments.to_vec())) {
            return Ok(());
        }
        for at in (0..own.len()).rev().filter(|&at| own[at] != arguments[at]) {
            // The kernel compares the two arguments, and asks about that unless both are constants.
            let pair = [own[at], arguments[at]].map(|id| &self.objects()[id]);
            let are_typed = pair.iter().all(|object| object.is_typed());
            let is_asked = pair.iter().any(|object| object.constant().is_none());
            let comparison = if are_typed {
                Advice::Plain
            } else {
                Advice::Defer
            };
            let forced = &mut self.executor.advisor.forced;
            forced.extend(is_asked.then_some(comparison));
            forced.push(Advice::ReplaceByEqual(
                at as u32,
                Operand::Object(arguments[at]),
            ));
        }
        self.state_in(mode, fact)?;
        Ok(())
    }

    /// States that the negations of a choice and of one of its sides are equal, wherever that side is taken.
    pub fn link(&mut self, negations: [Id; 2]) -> Result<(), Halt> {
        self.state(law_on("equal-commutes", &negations))?;
        let fact = Fact::Again(self.made(&Object::Apply(Primitive::Equal, negations.to_vec()))?);
        if !self.stated.insert((fact.clone(), Vec::new())) {
            return Ok(());
        }
        let Mode::Linking(linking) = self.state_in(Mode::Linking(Linking::new()), fact)? else {
            return Ok(());
        };
        for mut pair in linking.words {
            self.state(law_on("equal-commutes", &pair))?;
            pair.sort_by_key(|&id| self.value(id).is_some());
            let other = match self.value(pair[1]) {
                Some(value) => self.constant(-value)?,
                None => negated(self.objects(), pair[1]),
            };
            self.congruent(Mode::Fact, pair[0], &[other])?;
        }
        Ok(())
    }

    /// What the kernel reads an object as.
    pub fn poly(&mut self, id: Id) -> Result<Rc<Poly>, Halt> {
        if let Some(known) = self.polys.get(&id) {
            return Ok(known.clone());
        }
        let poly = match self.application(id) {
            Some((Primitive::Add, parts)) => &*self.poly(parts[0])? + &*self.poly(parts[1])?,
            Some((Primitive::Negate, parts)) => -&*self.poly(parts[0])?,
            Some((Primitive::Multiply, parts)) => {
                let (left, right) = (self.poly(parts[0])?, self.poly(parts[1])?);
                let degree = left.degree() + right.degree();
                if left.size() * right.size() > MAX_PRODUCTS || degree > usize::from(u8::MAX) {
                    return Err(Halt::Size);
                }
                self.effort.spend(4 * left.size() * right.size())?;
                &*left * &*right
            }
            _ => self.value(id).map_or(Poly::variable(id), Poly::constant),
        };
        self.effort.spend(2 * poly.size())?;
        Ok(self.polys.entry(id).or_insert(Rc::new(poly)).clone())
    }

    pub fn difference(&mut self, left: Id, right: Id) -> Result<Poly, Halt> {
        Ok(&*self.poly(left)? - &*self.poly(right)?)
    }

    /// An object that the kernel reads as this polynomial. The constant comes last, so that bounds share the rest.
    pub fn object(&mut self, poly: &Poly) -> Result<Id, Halt> {
        let mut total = None;
        for (monomial, coefficient) in poly.all_terms().rev() {
            let mut factors = monomial.clone();
            if !coefficient.is_one() || factors.is_empty() {
                factors.push(self.constant(coefficient.clone())?);
            }
            let mut term = factors[0];
            for &factor in &factors[1..] {
                term = self.apply(Primitive::Multiply, &[term, factor])?;
            }
            total = Some(match total {
                Some(total) => self.apply(Primitive::Add, &[total, term])?,
                None => term,
            });
        }
        total.map_or_else(|| self.constant(0), Ok)
    }

    /// The claim that a comparison makes, if it holds by the model or for these reasons.
    pub fn given(&mut self, comparison: Comparison, supports: Vec<Support>) -> Result<Claim, Halt> {
        Ok(self.derivation(comparison, supports)?.into())
    }

    pub fn derivation(
        &mut self,
        comparison: Comparison,
        supports: Vec<Support>,
    ) -> Result<Derivation, Halt> {
        let Comparison(left, relation, right) = comparison;
        let difference = self.difference(left, right)?;
        let reason = Reason::Given(comparison, supports);
        Ok(match relation {
            Relation::Less => Derivation::inequality(opposite(&difference), reason),
            Relation::NotLess => Derivation::inequality(difference, reason),
            Relation::Equal => Derivation::equation(difference, reason),
        })
    }
}
