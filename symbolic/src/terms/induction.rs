//! Chooses induction hypotheses from the way in which the statement's functions recur.
//!
//! If the statement calls `(f xs sum)`, and opening that gave `(f (cdr xs) (+ sum 1))`, then the statement is supposed
//! of `(cdr xs)` and `(+ sum 1)`.

use super::ledger::Ledger;
use super::model::Model;
use glassbox_kernel::{Id, Object, Objects, Primitive};
use std::collections::BTreeMap;

/// New objects for some of the statement's variables, by position.
type Substitution = BTreeMap<usize, Id>;

pub(crate) struct Scheme<'a> {
    pub model: &'a Model<'a>,
    pub ledger: &'a Ledger,
    /// The object of each of the statement's variables.
    pub variables: &'a [Id],
    /// The position of the one that must be smaller.
    pub position: usize,
    /// The generation of each object.
    pub generations: &'a [u32],
}

impl Scheme<'_> {
    /// An object for each variable, for each hypothesis.
    pub fn hypotheses(&self) -> Vec<Vec<Id>> {
        let all = self.by_recursive_calls();
        let shrinks = |it: &Substitution| {
            it.get(&self.position)
                .is_some_and(|&new| self.may_be_smaller(new))
        };
        let own: Vec<Substitution> = all.iter().filter(|it| shrinks(it)).cloned().collect();
        // Another variable may stay as it is, or go along with its own recursion.
        let mut chosen = merged(&own, &own);
        chosen.extend(merged(&chosen, &all));
        chosen.sort();
        chosen.dedup();
        if chosen.is_empty() {
            chosen = self.by_destructors();
        }
        chosen
            .iter()
            .map(|substitution| self.apply(substitution))
            .collect()
    }

    fn apply(&self, substitution: &Substitution) -> Vec<Id> {
        let object = |(position, own)| *substitution.get(&position).unwrap_or(own);
        self.variables.iter().enumerate().map(object).collect()
    }

    fn is_the_statements(&self, id: Id) -> bool {
        self.generations[id.0 as usize] == 0
    }

    fn by_recursive_calls(&self) -> Vec<Substitution> {
        let objects = self.model.objects;
        let own_calls = (0..objects.count() as u32)
            .map(Id)
            .take_while(|&id| self.is_the_statements(id));

        let mut found = Vec::new();
        for own in own_calls {
            let Object::Call(function, own_arguments) = &objects[own] else {
                continue;
            };
            for inner in self.ledger.inner_calls.get(&own).into_iter().flatten() {
                if let Object::Call(callee, arguments) = inner
                    && callee == function
                    && objects.find(inner).is_some_and(|id| self.model.matters(id))
                {
                    found.push(self.substitution(own_arguments, arguments));
                }
            }
        }
        found
    }

    /// What takes the variables among one call's arguments to another call's.
    fn substitution(&self, own_arguments: &[Id], arguments: &[Id]) -> Substitution {
        let mut substitution = Substitution::new();
        for (own, &new) in own_arguments.iter().zip(arguments) {
            if let Some(position) = self.variables.iter().position(|variable| variable == own)
                && *own != new
            {
                substitution.entry(position).or_insert(new);
            }
        }
        substitution
    }

    fn may_be_smaller(&self, id: Id) -> bool {
        let top = self.variables[self.position];
        match &self.model.objects[id] {
            Object::Apply(Primitive::Car | Primitive::Cdr, whole) => whole[0] == top,
            Object::Apply(..) | Object::Integer(_) | Object::Ite(..) => {
                self.generations[id.0 as usize] <= 1
            }
            _ => false,
        }
    }

    /// Where no call shows the way, the variable's own parts are tried, with the other variables as they are.
    fn by_destructors(&self) -> Vec<Substitution> {
        let top = self.variables[self.position];
        let parts = self
            .model
            .relevant
            .iter()
            .filter(|&&id| is_destructor_of(self.model.objects, id, top));
        parts
            .map(|&part| Substitution::from([(self.position, part)]))
            .collect()
    }
}

fn is_destructor_of(objects: &Objects, id: Id, whole: Id) -> bool {
    use Primitive::*;
    let Object::Apply(Car | Cdr | Add | Floor | Ash, arguments) = &objects[id] else {
        return false;
    };
    arguments[0] == whole
        && arguments[1..]
            .iter()
            .all(|&other| objects[other].constant().is_some())
}

/// Each substitution, with those of the others added that agree with it. Two functions may recur on one list, each with an
/// accumulator of its own.
fn merged(substitutions: &[Substitution], others: &[Substitution]) -> Vec<Substitution> {
    let mut all = substitutions.to_vec();
    for whole in &mut all {
        for other in others {
            let agrees = |(position, object)| whole.get(position).is_none_or(|own| own == object);
            if other.iter().all(agrees) {
                whole.extend(other);
            }
        }
    }
    all
}
