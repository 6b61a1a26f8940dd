//! Arithmetic on unbounded integers: the check that some comparisons cannot all hold.
//!
//! An object is read as a polynomial. Applications of `+`, `*` and `-` and constant integers are what they say, and
//! any other object is a *variable*. Wherever each variable is an integer, the object's value is the polynomial's.

use crate::limit::check_depth;
use crate::{
    BigInt, Budget, Halt, Id, Map, Object, Objects, Polynomial, Premise, Primitive, Relation, Value,
};
use num_traits::Signed;
use std::collections::BTreeSet;

/// A [`Premise`] whose sides exist, and whose weight is not negative.
pub(crate) struct Comparison<'a> {
    pub left: Id,
    pub relation: Relation,
    pub right: Id,
    weight: &'a BigInt,
}

impl<'a> Comparison<'a> {
    /// A negative weight would turn an inequality around.
    pub fn of(premise: &'a Premise, objects: &mut Objects) -> Option<Comparison<'a>> {
        if premise.weight.is_negative() {
            return None;
        }
        let left = premise.left.object(objects)?;
        let right = premise.right.object(objects)?;
        Some(Comparison {
            left,
            relation: premise.relation,
            right,
            weight: &premise.weight,
        })
    }
}

/// Reads objects as polynomials.
pub struct Reading<'a> {
    objects: &'a Objects,
    budget: &'a Budget,
    /// The polynomial of each object that has been read.
    known: Map<Id, Polynomial>,
    /// Every variable that has been met, even one that cancels: `x < y` and `y < x + 1` sum to -1, yet hold of 0 and 1/2.
    variables: BTreeSet<Id>,
}

impl<'a> Reading<'a> {
    pub fn new(objects: &'a Objects, budget: &'a Budget) -> Reading<'a> {
        Reading {
            objects,
            budget,
            known: Map::default(),
            variables: BTreeSet::new(),
        }
    }

    /// The variables that were met, in increasing order.
    pub(crate) fn into_variables(self) -> BTreeSet<Id> {
        self.variables
    }

    /// Whether the weighted sum of the comparisons' slacks is a negative constant. Where they all hold of integers,
    /// each slack is at least 0, and so is the sum.
    pub(crate) fn is_absurd(&mut self, comparisons: &[Comparison]) -> Result<bool, Halt> {
        let mut sum = Polynomial::default();
        for comparison in comparisons {
            let slack = self.slack(comparison.left, comparison.relation, comparison.right)?;
            sum = sum.plus(comparison.weight, &slack);
        }
        let is_constant = sum.variable_terms().next().is_none();
        Ok(is_constant && sum.constant_term().is_negative())
    }

    /// A polynomial that is at least 0 wherever the comparison holds and the variables are integers.
    pub fn slack(&mut self, left: Id, relation: Relation, right: Id) -> Result<Polynomial, Halt> {
        self.budget.check()?;
        let left = self.polynomial(left)?;
        let right = self.polynomial(right)?;
        let minus_one = BigInt::from(-1);
        let slack = match relation {
            // Between integers, `left < right` is `right - left - 1 >= 0`.
            Relation::Less => {
                let one = Polynomial::constant(BigInt::from(1));
                right.plus(&minus_one, &left).plus(&minus_one, &one)
            }
            // An equation gives one of its two inequalities. With its sides swapped it gives the other.
            Relation::NotLess | Relation::Equal => left.plus(&minus_one, &right),
        };
        Ok(slack.tightened())
    }

    pub fn polynomial(&mut self, id: Id) -> Result<Polynomial, Halt> {
        self.read(id, 0)
    }

    fn read(&mut self, id: Id, depth: usize) -> Result<Polynomial, Halt> {
        if let Some(known) = self.known.get(&id) {
            return Ok(known.clone());
        }
        check_depth(depth)?;
        self.budget.check()?;
        let polynomial = match &self.objects[id] {
            Object::Constant(Value::Integer(integer)) => Polynomial::constant(integer.clone()),
            Object::Apply(Primitive::Add, operands) => {
                let left = self.read(operands[0], depth + 1)?;
                let right = self.read(operands[1], depth + 1)?;
                left.plus(&BigInt::from(1), &right)
            }
            Object::Apply(Primitive::Multiply, operands) => {
                let left = self.read(operands[0], depth + 1)?;
                let right = self.read(operands[1], depth + 1)?;
                left.times(&right)?
            }
            Object::Apply(Primitive::Negate, operands) => {
                let operand = self.read(operands[0], depth + 1)?;
                Polynomial::default().plus(&BigInt::from(-1), &operand)
            }
            _ => {
                self.variables.insert(id);
                Polynomial::variable(id)
            }
        };
        self.known.insert(id, polynomial.clone());
        Ok(polynomial)
    }
}
