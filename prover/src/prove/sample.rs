//! Seeded random values of every type, for what symbolic execution cannot range over.

use super::counterexample::confirm;
use crate::Counterexample;
use glassbox_kernel::{BigInt, BigRational, Budget, Shape, Statement, Value};
use glassbox_symbolic::atoms_of;
use std::cell::OnceCell;
use std::time::Duration;

/// One slow input must not use up the time for all.
const TIME_FOR_ONE: Duration = Duration::from_millis(20);

pub(super) struct Sampler<'a> {
    statement: &'a Statement,
    random: fastrand::Rng,
    /// The statement's own constants, around which it is likeliest to be wrong.
    atoms: OnceCell<Vec<Value>>,
}

/// One value of each type.
pub(super) fn assorted() -> Vec<Value> {
    let ratio =
        |numerator: i32, denominator: i32| BigRational::new(numerator.into(), denominator.into());
    vec![
        Value::NIL,
        Value::T,
        Value::integer(0),
        Value::rational(ratio(1, 2)),
        Value::rational(ratio(-7, 3)),
        Value::complex(ratio(1, 1), ratio(1, 1)),
        Value::Character(b'a'),
        Value::string(b"text"),
        Value::symbol(b"ACL2", b"OTHER"),
        Value::cons(Value::NIL, Value::NIL),
    ]
}

impl<'a> Sampler<'a> {
    pub fn new(statement: &'a Statement) -> Sampler<'a> {
        Sampler {
            statement,
            random: fastrand::Rng::with_seed(2),
            atoms: OnceCell::new(),
        }
    }

    fn constant(&mut self) -> Option<Value> {
        let atoms = self.atoms.get_or_init(|| {
            [
                atoms_of(&self.statement.hypothesis),
                atoms_of(&self.statement.conclusion),
            ]
            .concat()
        });
        self.random.choice(atoms).cloned()
    }

    fn integer(&mut self) -> BigInt {
        match self.random.u8(..6) {
            0 | 1 if let Some(Value::Integer(near)) = self.constant() => {
                near + self.random.i8(-1..=1)
            }
            2 => (BigInt::from(1) << self.random.u32(..70)) - self.random.u8(..2),
            3 => BigInt::from(self.random.i64(..) >> self.random.u32(..64)),
            4 => BigInt::from(self.random.u64(..) >> self.random.u32(..64)),
            _ => BigInt::from(self.random.i8(-2..10)),
        }
    }

    fn value(&mut self, depth: u32) -> Value {
        match self.random.u8(..10) {
            0..3 if depth > 0 => {
                let items: Vec<Value> = (0..self.random.usize(..6))
                    .map(|_| self.value(depth - 1))
                    .collect();
                let tail = if self.random.u8(..8) == 0 {
                    self.value(0)
                } else {
                    Value::NIL
                };
                items
                    .into_iter()
                    .rfold(tail, |rest, item| Value::cons(item, rest))
            }
            3 => self.constant().unwrap_or(Value::NIL),
            4 | 5 => self.random.choice(assorted()).unwrap_or(Value::NIL),
            _ => Value::Integer(self.integer()),
        }
    }

    /// A value for each unknown that the kernel makes for these shapes, in its order.
    pub fn unknowns(&mut self, shapes: &[Shape]) -> Vec<Value> {
        let (mut values, mut pending) = (Vec::new(), shapes.iter().rev().collect::<Vec<_>>());
        while let Some(shape) = pending.pop() {
            match shape {
                Shape::Cons(parts) | Shape::Either(parts) => pending.extend(parts.iter().rev()),
                Shape::Integers((Some(low), None)) => {
                    values.push(Value::Integer(self.integer().max(low.clone())))
                }
                Shape::Integers((None, Some(high))) => {
                    values.push(Value::Integer(self.integer().min(high.clone())))
                }
                Shape::Integers((None, None)) => values.push(Value::Integer(self.integer())),
                Shape::Anything => values.push(self.value(2)),
                Shape::Constant(_) | Shape::Boolean | Shape::Integers(_) => {}
            }
        }
        values
    }
}

/// Tries a statement on random values. Every other try has integers only, which most hypotheses ask for.
pub(super) fn refute_at_random(
    statement: &Statement,
    tries: usize,
    budget: &Budget,
) -> Option<Counterexample> {
    let mut sampler = Sampler::new(statement);
    (0..tries)
        .take_while(|_| budget.check().is_ok())
        .find_map(|round| {
            let shape = if round % 2 == 0 {
                Shape::Anything
            } else {
                Shape::Integers((None, None))
            };
            let values = sampler.unknowns(&vec![shape; statement.variables.len()]);
            confirm(statement, &values, &budget.part(Some(TIME_FOR_ONE), None))
                .ok()
                .flatten()
        })
}
