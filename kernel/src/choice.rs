//! The rules for choices: testing an object, merging two, and restricting one to where a literal holds.

use crate::{Budget, Halt, Id, Lit, MAX_DEPTH, Object, Objects, Packages, Word};
use std::cmp::Ordering;

impl Objects {
    /// The first alternative of a choice, where it is taken, and the rest. Any other object is its only alternative.
    fn first(&self, id: Id) -> (Lit, Id, Option<Id>) {
        if let Object::Ite(test, [then, other]) = self[id] {
            (test, then, Some(other))
        } else {
            (Lit::TRUE, id, None)
        }
    }

    /// Orders alternatives. Two objects have one rank if both are Booleans, integers or conses, or if they are the same.
    pub(crate) fn rank(&self, id: Id) -> u64 {
        match &self[id] {
            object if object.literal().is_some() => 0,
            Object::Integer(_) | Object::Constant(crate::Value::Integer(_)) => 1,
            object if object.is_cons() => 2,
            _ => 3 + u64::from(id.0),
        }
    }

    /// Where an object is not `NIL`, and where that is not known: wherever it is an unknown or an application.
    pub(crate) fn truth(&mut self, id: Id) -> (Lit, Lit) {
        let alternatives: Vec<_> = std::iter::successors(Some(self.first(id)), |(.., rest)| {
            rest.map(|id| self.first(id))
        })
        .collect();
        alternatives
            .into_iter()
            .rfold((Lit::FALSE, Lit::FALSE), |(truth, stuck), (test, id, _)| {
                let (own_truth, own_stuck) = (
                    self[id].literal().unwrap_or(Lit::TRUE),
                    Lit::from(!self[id].is_typed()),
                );
                (
                    self.graph.ite(test, own_truth, truth),
                    self.graph.ite(test, own_stuck, stuck),
                )
            })
    }

    /// An object whose value is that of `then` where `test` holds, and that of `other` elsewhere. Alternatives of one
    /// rank are merged into one, so that a choice stays a short chain.
    pub(crate) fn merge(
        &mut self,
        test: Lit,
        then: Id,
        other: Id,
        depth: usize,
        budget: &Budget,
    ) -> Result<Id, Halt> {
        if test.is_constant() || then == other {
            return Ok(if test == Lit::TRUE { then } else { other });
        }
        if let (Some(a), Some(b)) = (self[then].literal(), self[other].literal()) {
            let literal = self.graph.ite(test, a, b);
            return Ok(self.add(Object::Boolean(literal)));
        }
        if let Some(&known) = self.merged.get(&(test, then, other)) {
            return Ok(known);
        }
        if depth > MAX_DEPTH.get() {
            Err(Halt::Depth)
        } else {
            budget.check()
        }?;
        let merge = |objects: &mut Objects, then, other| {
            objects.merge(test, then, other, depth + 1, budget)
        };
        let merged = if let (Some(a), Some(b)) = (self.get(then).word(), self.get(other).word()) {
            Object::Integer(Word::choose(test, &a, &b, &mut self.graph))
        } else if let (Some(a), Some(b)) = (self.parts(then), self.parts(other)) {
            Object::Cons([merge(self, a[0], b[0])?, merge(self, a[1], b[1])?])
        } else {
            let ((a_test, a, a_rest), (b_test, b, b_rest)) = (self.first(then), self.first(other));
            let (tests, first, rests) = match self.rank(a).cmp(&self.rank(b)) {
                Ordering::Less => ([a_test, Lit::FALSE], a, (a_rest, Some(other))),
                Ordering::Greater => ([Lit::FALSE, b_test], b, (Some(then), b_rest)),
                Ordering::Equal => ([a_test, b_test], merge(self, a, b)?, (a_rest, b_rest)),
            };
            // A side with no rest always takes the first alternative, so the other side's rest serves alone.
            let rest = match rests {
                (Some(a), Some(b)) => merge(self, a, b)?,
                (a, b) => a.or(b).unwrap_or(first),
            };
            Object::Ite(self.graph.ite(test, tests[0], tests[1]), [first, rest])
        };
        let id = self.add(merged);
        self.merged.insert((test, then, other), id);
        Ok(id)
    }

    /// An object with the same value wherever `known` holds: that literal becomes a constant at the top of the
    /// object, or at the top of an application's arguments.
    pub(crate) fn assuming(&mut self, id: Id, known: Lit) -> Result<Id, Halt> {
        let Object::Apply(primitive, arguments) = &*self.get(id) else {
            return Ok(self.assuming_at_top(id, known));
        };
        let arguments: Vec<Id> = arguments
            .iter()
            .map(|&argument| self.assuming_at_top(argument, known))
            .collect();
        Ok(match self.constants(&arguments) {
            Some(values) => self.constant(primitive.apply(&values, &Packages::default())?),
            None => self.add(Object::Apply(*primitive, arguments)),
        })
    }

    fn assuming_at_top(&mut self, id: Id, known: Lit) -> Id {
        let affected = |literal: &Lit| literal.node() == known.node();
        let resolve = |literal: &Lit| {
            if affected(literal) {
                Lit::from(*literal == known)
            } else {
                *literal
            }
        };
        self.add(match &self[id] {
            Object::Boolean(literal) => Object::Boolean(resolve(literal)),
            Object::Ite(test, branches) => Object::Ite(resolve(test), *branches),
            Object::Integer(word) if word.bits.iter().any(affected) => {
                Object::Integer(Word::from_bits(word.bits.iter().map(resolve).collect()))
            }
            _ => return id,
        })
    }
}
