//! A choice between two integers, as the statement made it.
//!
//! The kernel merges the two into one flat chain, or into one word. Reasoning about each alternative of a chain would
//! take a case for each, so the choice is tied back to its two sides.

use glassbox_kernel::{Advice, Id, Lit, Map, Object, Objects, Primitive};

#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub test: Lit,
    /// For where the test holds, and for elsewhere.
    pub sides: [Id; 2],
}

/// The first choice that gave each object.
pub(super) fn choices(objects: &Objects) -> Map<Id, Choice> {
    let mut merges = Vec::from_iter(objects.merges());
    merges.sort_by_key(|((test, then, other), _)| (*then.max(other), *then, *other, test.0));
    let mut choices = Map::default();
    for (&(test, then, other), &merged) in merges {
        if merged > then.max(other) {
            let sides = [then, other];
            choices.entry(merged).or_insert(Choice { test, sides });
        }
    }
    for id in (0..objects.count() as u32).map(Id) {
        if let Object::Ite(test, sides) = objects[id] {
            choices.entry(id).or_insert(Choice { test, sides });
        }
    }
    choices
}

/// Compares two chains, alternative by alternative. Each stands under a negation: a split would otherwise reach into the
/// arguments of an alternative, and make it another object.
pub(super) struct Linking {
    /// The answer for the latest split.
    pub sides: Advice,
    /// The pairs of alternatives that are words. Their comparisons are named, and need a fact of their own.
    pub words: Vec<[Id; 2]>,
}

impl Linking {
    pub fn new() -> Linking {
        Linking {
            sides: Advice::Plain,
            words: Vec::new(),
        }
    }

    /// The advice for `equal` of two negations, or of constants that are what is left of one.
    pub fn compare(&mut self, objects: &Objects, negations: &[Id]) -> Advice {
        if negations[0] == negations[1] {
            return Advice::Plain;
        }
        let [(left_rank, left_test), (right_rank, right_test)] =
            [0, 1].map(|at| first_alternative(objects, negations[at]));
        let (test, sides) = match (left_rank.cmp(&right_rank), left_test, right_test) {
            (order, Some(test), _) if order.is_lt() => (test, Advice::Only(false)),
            (order, _, Some(test)) if order.is_gt() => (test, Advice::Only(false)),
            (order, ..) if order.is_ne() => return Advice::GiveUp,
            (_, Some(test), Some(_)) => (test, Advice::Plain),
            (_, Some(test), None) | (_, None, Some(test)) => (test, Advice::Only(true)),
            (_, None, None) => {
                self.words.push([negations[0], negations[1]]);
                return Advice::Defer;
            }
        };
        self.sides = sides;
        Advice::Split(test)
    }
}

/// What a negation negates. A constant stands for itself.
pub(super) fn negated(objects: &Objects, negation: Id) -> Id {
    match &objects[negation] {
        Object::Apply(Primitive::Negate, operand) => operand[0],
        _ => negation,
    }
}

/// The first alternative of a negated chain, unless it is a word; and its test, unless it is the only one.
fn first_alternative(objects: &Objects, negation: Id) -> (Option<Id>, Option<Lit>) {
    let chain = negated(objects, negation);
    let (first, test) = match objects[chain] {
        Object::Ite(test, [first, _]) => (first, Some(test)),
        _ => (chain, None),
    };
    ((!objects[first].is_typed()).then_some(first), test)
}
