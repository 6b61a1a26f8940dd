//! ACL2's values. Nothing here recurses, and shared structure is visited once.

use crate::{BigInt, BigRational, Set, Symbol};
use num_traits::Zero;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// Each value has one representation, so equal values are equal variants.
#[derive(Clone)]
pub enum Value {
    /// The symbols `T` and `NIL`.
    Boolean(bool),
    /// Of any size.
    Integer(BigInt),
    /// In lowest terms, and not an integer. Build one with [`Value::rational`].
    Ratio(Arc<BigRational>),
    /// The real part, and an imaginary part that is not zero. Build one with [`Value::complex`].
    Complex(Arc<[BigRational; 2]>),
    /// By its code. ACL2 has 256 characters.
    Character(u8),
    /// The codes of its characters.
    String(Arc<[u8]>),
    /// Any symbol but `T` and `NIL`. Build one with [`Value::symbol`].
    Symbol(Symbol),
    /// Build one with [`Value::cons`].
    Cons(Arc<Pair>),
    /// An atom of no known type. The logic allows these, though no term denotes one.
    Foreign(u32),
}

/// The inside of a cons.
pub struct Pair {
    /// The first part.
    car: Value,
    /// The second part.
    cdr: Value,
    /// Of both parts, so that hashing a cons takes one step. Equal conses have equal hashes.
    hash: u64,
}

impl Value {
    pub const NIL: Value = Value::Boolean(false);
    pub const T: Value = Value::Boolean(true);

    pub fn integer(integer: impl Into<BigInt>) -> Value {
        Value::Integer(integer.into())
    }

    /// An integer, if the number is one.
    pub fn rational(number: BigRational) -> Value {
        if number.is_integer() {
            let (numerator, _) = number.into_raw();
            Value::Integer(numerator)
        } else {
            Value::Ratio(Arc::new(number))
        }
    }

    /// A rational, if the imaginary part is zero.
    pub fn complex(real: BigRational, imaginary: BigRational) -> Value {
        if imaginary.is_zero() {
            Value::rational(real)
        } else {
            Value::Complex(Arc::new([real, imaginary]))
        }
    }

    pub fn string(bytes: &[u8]) -> Value {
        Value::String(bytes.into())
    }

    pub fn cons(car: Value, cdr: Value) -> Value {
        let hash = rustc_hash::FxBuildHasher.hash_one((&car, &cdr, 1u8));
        Value::Cons(Arc::new(Pair { car, cdr, hash }))
    }

    /// The list of these items that ends in `NIL`.
    pub fn list(items: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>) -> Value {
        let mut list = Value::NIL;
        for item in items.into_iter().rev() {
            list = Value::cons(item, list);
        }
        list
    }

    pub fn is_nil(&self) -> bool {
        matches!(self, Value::Boolean(false))
    }

    pub fn as_integer(&self) -> Option<&BigInt> {
        match self {
            Value::Integer(integer) => Some(integer),
            _ => None,
        }
    }

    /// Whether this is a number, and no integer.
    pub fn is_fractional(&self) -> bool {
        matches!(self, Value::Ratio(_) | Value::Complex(_))
    }

    /// The car and the cdr, if this is a cons.
    pub fn pair(&self) -> Option<(&Value, &Value)> {
        match self {
            Value::Cons(pair) => Some((&pair.car, &pair.cdr)),
            _ => None,
        }
    }

    /// The cars down the spine, whatever atom ends it.
    pub fn elements(&self) -> impl Iterator<Item = &Value> {
        let spine = std::iter::successors(self.pair(), |(_, cdr)| cdr.pair());
        spine.map(|(car, _)| car)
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

/// Two conses are equal if their cars are and their cdrs are. A hash can only tell that they differ.
impl PartialEq for Pair {
    fn eq(&self, other: &Pair) -> bool {
        // The conses that must still be compared, and all that have ever been among them.
        let mut pending = Vec::new();
        let mut met = Set::default();
        let mut next = Some((self, other));
        while let Some((a, b)) = next {
            if a.hash != b.hash {
                return false;
            }
            for parts in [(&a.cdr, &b.cdr), (&a.car, &b.car)] {
                match parts {
                    (Value::Cons(x), Value::Cons(y)) if Arc::ptr_eq(x, y) => {}
                    (Value::Cons(x), Value::Cons(y)) => {
                        let is_new = met.insert((Arc::as_ptr(x), Arc::as_ptr(y)));
                        if is_new {
                            pending.push((x.as_ref(), y.as_ref()));
                        }
                    }
                    (x, y) if x == y => {}
                    _ => return false,
                }
            }
            next = pending.pop();
        }
        true
    }
}

impl Eq for Pair {}

impl Pair {
    /// Empties both parts. Those that are conses which nothing else holds join the orphans.
    fn detach_parts(&mut self, orphans: &mut Vec<Pair>) {
        for part in [&mut self.cdr, &mut self.car] {
            let detached = std::mem::replace(part, Value::NIL);
            if let Value::Cons(child) = detached
                && let Some(orphan) = Arc::into_inner(child)
            {
                orphans.push(orphan);
            }
        }
    }
}

/// A list can be longer than the stack is deep, so it is freed in a loop.
impl Drop for Pair {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        self.detach_parts(&mut orphans);
        while let Some(mut orphan) = orphans.pop() {
            orphan.detach_parts(&mut orphans);
        }
    }
}
