//! ACL2's values. Nothing here recurses, and shared structure is visited once.

use crate::{BigInt, BigRational, Set, Symbol};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// Each value has one representation, so equal values are equal variants.
#[derive(Clone)]
pub enum Value {
    /// The symbols `T` and `NIL`.
    Boolean(bool),
    Integer(BigInt),
    /// In lowest terms, and not an integer. Build one with [`Value::rational`].
    Ratio(Arc<BigRational>),
    /// The real part, and an imaginary part that is not zero. Build one with [`Value::complex`].
    Complex(Arc<[BigRational; 2]>),
    Character(u8),
    String(Arc<[u8]>),
    Symbol(Symbol),
    Cons(Arc<Pair>),
    /// An atom of no known type. The logic allows these, though no term denotes one.
    Foreign(u32),
}

pub struct Pair {
    car: Value,
    cdr: Value,
    hash: u64,
}

impl Value {
    pub const NIL: Value = Value::Boolean(false);
    pub const T: Value = Value::Boolean(true);

    pub fn integer(integer: impl Into<BigInt>) -> Value {
        Value::Integer(integer.into())
    }

    pub fn string(bytes: &[u8]) -> Value {
        Value::String(bytes.into())
    }

    pub fn cons(car: Value, cdr: Value) -> Value {
        let hash = rustc_hash::FxBuildHasher.hash_one((&car, &cdr, 1u8));
        Value::Cons(Arc::new(Pair { car, cdr, hash }))
    }

    pub fn list(items: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>) -> Value {
        items
            .into_iter()
            .rfold(Value::NIL, |rest, item| Value::cons(item, rest))
    }

    pub fn is_nil(&self) -> bool {
        matches!(self, Value::Boolean(false))
    }

    /// The car and the cdr, if this is a cons.
    pub fn pair(&self) -> Option<(&Value, &Value)> {
        if let Value::Cons(pair) = self {
            Some((&pair.car, &pair.cdr))
        } else {
            None
        }
    }

    /// The cars down the spine, whatever atom ends it.
    pub fn elements(&self) -> impl Iterator<Item = &Value> {
        std::iter::successors(self.pair(), |(_, rest)| rest.pair()).map(|(item, _)| item)
    }
}

/// A fraction is in lowest terms, so these identify it. Its own `==` and `hash` recurse as deep as it is long.
fn terms(fraction: &BigRational) -> [&BigInt; 2] {
    [fraction.numer(), fraction.denom()]
}

impl PartialEq for Value {
    #[inline]
    fn eq(&self, other: &Value) -> bool {
        match (self, other) {
            (Value::Boolean(a), Value::Boolean(b)) => a == b,
            (Value::Integer(a), Value::Integer(b)) => a == b,
            (Value::Ratio(a), Value::Ratio(b)) => terms(a) == terms(b),
            (Value::Complex(a), Value::Complex(b)) => {
                a.each_ref().map(terms) == b.each_ref().map(terms)
            }
            (Value::Character(a), Value::Character(b)) => a == b,
            (Value::String(a), Value::String(b)) => a == b,
            (Value::Symbol(a), Value::Symbol(b)) => a == b,
            (Value::Cons(a), Value::Cons(b)) => a == b,
            (Value::Foreign(a), Value::Foreign(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
        match self {
            Value::Boolean(truth) => truth.hash(state),
            Value::Integer(integer) => integer.hash(state),
            Value::Ratio(ratio) => terms(ratio).hash(state),
            Value::Complex(parts) => parts.each_ref().map(terms).hash(state),
            Value::Character(code) => code.hash(state),
            Value::String(bytes) => bytes.hash(state),
            Value::Symbol(symbol) => symbol.hash(state),
            Value::Cons(pair) => pair.hash.hash(state),
            Value::Foreign(number) => number.hash(state),
        }
    }
}

impl PartialEq for Pair {
    fn eq(&self, other: &Pair) -> bool {
        let (mut next, mut pending, mut met) = (Some((self, other)), Vec::new(), Set::default());
        while let Some((a, b)) = next {
            if a.hash != b.hash {
                return false;
            }
            for parts in [(&a.cdr, &b.cdr), (&a.car, &b.car)] {
                match parts {
                    (Value::Cons(x), Value::Cons(y)) => {
                        let is_new =
                            !Arc::ptr_eq(x, y) && met.insert((Arc::as_ptr(x), Arc::as_ptr(y)));
                        pending.extend(is_new.then_some((&**x, &**y)));
                    }
                    (x, y) if x != y => return false,
                    _ => {}
                }
            }
            next = pending.pop();
        }
        true
    }
}

impl Eq for Pair {}

impl Drop for Pair {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        let detach = |pair: &mut Pair, orphans: &mut Vec<Pair>| {
            for part in [&mut pair.cdr, &mut pair.car] {
                if let Value::Cons(child) = std::mem::replace(part, Value::NIL) {
                    orphans.extend(Arc::into_inner(child));
                }
            }
        };
        detach(self, &mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            detach(&mut orphan, &mut orphans);
        }
    }
}
