//! The rules for choices: testing an object, merging two, and restricting one to where a literal holds.
//!
//! A choice is a chain of *alternatives*, `Ite(test, [first, rest])`. Merging keeps a chain sorted by [`Rank`], with
//! one alternative of each rank, so that it stays short. No value depends on that order.

use crate::limit::check_depth;
use crate::{Budget, Graph, Halt, Id, Lit, Object, Objects, Packages, Word};
use std::cmp::Ordering;

/// What a test gives. Wherever `stuck` is false, the term returns, and its value is not `NIL` just where `holds` is true.
#[derive(Clone, Copy, Debug)]
pub struct Truth {
    /// Where the value is not `NIL`.
    pub holds: Lit,
    /// Where nothing is claimed.
    pub stuck: Lit,
}

impl Truth {
    /// Where the term is not shown to return true.
    pub(crate) fn not_shown(self, graph: &mut Graph) -> Lit {
        graph.or(self.stuck, !self.holds)
    }

    /// Where the term is not shown to return `NIL`.
    pub(crate) fn not_refuted(self, graph: &mut Graph) -> Lit {
        graph.or(self.stuck, self.holds)
    }
}

/// Two objects of one rank merge into one object, with no choice between them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Rank {
    /// Sure to be `T` or `NIL`.
    Boolean,
    /// Sure to be an integer.
    Integer,
    /// Sure to be a cons.
    Cons,
    /// Any other object has a rank to itself.
    Other(Id),
}

/// An object, seen as a chain. Its value is that of `first` where `taken` holds, and that of `rest` elsewhere.
struct Chain {
    /// [`Lit::TRUE`] if there is no rest.
    taken: Lit,
    /// The first alternative.
    first: Id,
    /// The other alternatives, if there are any.
    rest: Option<Id>,
}

impl Chain {
    /// The same object as a chain that never takes `first`, and has the whole object for its rest.
    fn behind(first: Id, whole: Id) -> Chain {
        Chain {
            taken: Lit::FALSE,
            first,
            rest: Some(whole),
        }
    }
}

impl Objects {
    pub(crate) fn rank(&self, id: Id) -> Rank {
        match &self[id] {
            object if object.literal().is_some() => Rank::Boolean,
            object if object.is_integer() => Rank::Integer,
            object if object.is_cons() => Rank::Cons,
            _ => Rank::Other(id),
        }
    }

    /// An object that is no choice is its own only alternative.
    fn chain(&self, id: Id) -> Chain {
        match self[id] {
            Object::Ite(taken, [first, rest]) => Chain {
                taken,
                first,
                rest: Some(rest),
            },
            _ => Chain {
                taken: Lit::TRUE,
                first: id,
                rest: None,
            },
        }
    }

    /// The truth of an object is that of the alternative that is taken.
    pub(crate) fn truth(&mut self, id: Id) -> Truth {
        let mut earlier = Vec::new();
        let mut last = id;
        while let Object::Ite(taken, [first, rest]) = self[last] {
            earlier.push((taken, first));
            last = rest;
        }
        let mut truth = self.truth_of_alternative(last);
        for (taken, alternative) in earlier.into_iter().rev() {
            let own = self.truth_of_alternative(alternative);
            truth.holds = self.graph.ite(taken, own.holds, truth.holds);
            truth.stuck = self.graph.ite(taken, own.stuck, truth.stuck);
        }
        truth
    }

    /// Only `NIL` is false. So a Boolean is true where its literal is, and one that is known to be
    /// no Boolean is true. An unknown or an application is true where it does not equal `NIL`.
    /// Unless tests are named, that last test is stuck.
    fn truth_of_alternative(&mut self, id: Id) -> Truth {
        if !self[id].is_typed()
            && let Some(is_nil) = self.name_comparison_with_nil(id)
        {
            return Truth {
                holds: !is_nil,
                stuck: Lit::FALSE,
            };
        }
        Truth {
            holds: self[id].literal().unwrap_or(Lit::TRUE),
            stuck: Lit::from(!self[id].is_typed()),
        }
    }

    /// An object whose value is that of `then` where `test` holds, and that of `other` elsewhere.
    pub(crate) fn merge(
        &mut self,
        test: Lit,
        then: Id,
        other: Id,
        depth: usize,
        budget: &Budget,
    ) -> Result<Id, Halt> {
        match test {
            Lit::TRUE => Ok(then),
            Lit::FALSE => Ok(other),
            _ => {
                let mut merger = Merger {
                    objects: self,
                    test,
                    budget,
                };
                merger.merge(then, other, depth)
            }
        }
    }

    /// An object with the same value wherever `known` holds. That literal becomes a constant at the top of the object,
    /// or at the top of an application's arguments. An application whose arguments become constants is evaluated.
    pub(crate) fn assuming(&mut self, id: Id, known: Lit) -> Result<Id, Halt> {
        let Object::Apply(primitive, arguments) = &*self.get(id) else {
            return Ok(self.assuming_at_top(id, known));
        };
        let mut restricted = Vec::with_capacity(arguments.len());
        for &argument in arguments {
            let argument = self.assuming_at_top(argument, known);
            restricted.push(argument);
        }
        let object = match self.constants(&restricted) {
            Some(values) if primitive.is_total() => {
                Object::Constant(primitive.apply(&values, &Packages::default())?)
            }
            _ => Object::Apply(*primitive, restricted),
        };
        Ok(self.add(object))
    }

    /// Each literal keeps its value wherever `known` holds, so the object does.
    fn assuming_at_top(&mut self, id: Id, known: Lit) -> Id {
        let is_decided = |literal: &Lit| literal.node() == known.node();
        let restricted = match &self[id] {
            Object::Boolean(literal) => Object::Boolean(literal.assuming(known)),
            Object::Ite(test, sides) => Object::Ite(test.assuming(known), *sides),
            Object::Integer(word) if word.bits.iter().any(is_decided) => {
                let bits = word.bits.iter().map(|bit| bit.assuming(known)).collect();
                Object::Integer(Word::from_bits(bits))
            }
            _ => return id,
        };
        self.add(restricted)
    }
}

/// Merges objects under one test. Each method gives `then`'s value where the test holds, and `other`'s elsewhere.
struct Merger<'a> {
    /// Where the merged objects go.
    objects: &'a mut Objects,
    /// Not a constant.
    test: Lit,
    /// Checked at each pair of objects that is new.
    budget: &'a Budget,
}

impl Merger<'_> {
    /// A choice between an object and itself is that object. One between Booleans chooses their literals.
    fn merge(&mut self, then: Id, other: Id, depth: usize) -> Result<Id, Halt> {
        if then == other {
            return Ok(then);
        }
        if let Some(then) = self.objects[then].literal()
            && let Some(other) = self.objects[other].literal()
        {
            let literal = self.objects.graph.ite(self.test, then, other);
            return Ok(self.objects.add(Object::Boolean(literal)));
        }

        let key = (self.test, then, other);
        if let Some(&known) = self.objects.merged.get(&key) {
            return Ok(known);
        }
        check_depth(depth)?;
        self.budget.check()?;
        let merged = self.merge_by_type(then, other, depth + 1)?;
        let id = self.objects.add(merged);
        self.objects.merged.insert(key, id);
        Ok(id)
    }

    /// A choice between integers chooses each bit. One between conses chooses the car and the cdr.
    fn merge_by_type(&mut self, then: Id, other: Id, depth: usize) -> Result<Object, Halt> {
        if let Some(then) = self.objects.get(then).word()
            && let Some(other) = self.objects.get(other).word()
        {
            let word = Word::choose(self.test, &then, &other, &mut self.objects.graph);
            return Ok(Object::Integer(word));
        }

        // Both are taken apart, even if one is no cons: the objects that this makes are numbered in certificates.
        let then_parts = self.objects.parts(then);
        let other_parts = self.objects.parts(other);
        if let Some([then_car, then_cdr]) = then_parts
            && let Some([other_car, other_cdr]) = other_parts
        {
            let car = self.merge(then_car, other_car, depth)?;
            let cdr = self.merge(then_cdr, other_cdr, depth)?;
            return Ok(Object::Cons([car, cdr]));
        }

        self.merge_chains(then, other, depth)
    }

    /// A choice between two chains chooses each of their three fields: the test, the first alternative and the rest.
    fn merge_chains(&mut self, then: Id, other: Id, depth: usize) -> Result<Object, Halt> {
        let (then, other) = self.aligned(then, other);
        let first = self.merge(then.first, other.first, depth)?;
        let rest = match (then.rest, other.rest) {
            (Some(then), Some(other)) => self.merge(then, other, depth)?,
            // A side with no rest always takes its first alternative, so anything serves as its rest.
            (Some(rest), None) | (None, Some(rest)) => rest,
            (None, None) => first,
        };
        let taken = self.objects.graph.ite(self.test, then.taken, other.taken);
        Ok(Object::Ite(taken, [first, rest]))
    }

    /// The two objects as chains whose first alternatives have one rank, the lower of the two.
    fn aligned(&self, then: Id, other: Id) -> (Chain, Chain) {
        let mut then_chain = self.objects.chain(then);
        let mut other_chain = self.objects.chain(other);
        let then_rank = self.objects.rank(then_chain.first);
        let other_rank = self.objects.rank(other_chain.first);
        match then_rank.cmp(&other_rank) {
            Ordering::Less => other_chain = Chain::behind(then_chain.first, other),
            Ordering::Greater => then_chain = Chain::behind(other_chain.first, then),
            Ordering::Equal => {}
        }
        (then_chain, other_chain)
    }
}
