//! The basis: the calls of primitives that the kernel executes on symbolic objects by itself. Laws reduce the others
//! to these.

use crate::{
    BigInt, Halt, Id, Lit, MAX_INTEGER_BITS, Object, Objects, Packages, Primitive, Primitive::*,
    Value, Word,
};
use num_traits::{Signed, ToPrimitive};

impl Objects {
    /// Arithmetic sees whatever is not a number as 0.
    pub(crate) fn fix_numbers(&mut self, primitive: Primitive, arguments: &mut [Id]) {
        let arithmetic = matches!(
            primitive,
            Add | Multiply | Negate | Reciprocal | Less | Floor | Mod | Expt
        ) || matches!(
            primitive,
            Numerator | Denominator | Complex | Realpart | Imagpart | CodeChar
        ) || matches!(
            primitive,
            Logand | Logior | Logxor | Lognot | Ash | Logbitp | Logcount | IntegerLength
        );
        for argument in arguments.iter_mut().filter(|_| arithmetic) {
            let is_number = self.rank(*argument) == 1
                || self[*argument].constant().is_some_and(Value::is_fractional);
            if self[*argument].is_typed() && !is_number {
                *argument = self.constant(Value::integer(0));
            }
        }
    }

    /// The value of the call, if a rule of the basis covers these arguments.
    pub(crate) fn basis(
        &mut self,
        primitive: Primitive,
        arguments: &[Id],
    ) -> Result<Option<Id>, Halt> {
        let (x, y) = (arguments[0], arguments[arguments.len() - 1]);
        let object = match primitive {
            Cons => Some(Object::Cons([x, y])),
            // The car and the cdr of a cons are its parts, and those of any other type are NIL.
            Car | Cdr => match self.parts(x) {
                Some(parts) => return Ok(Some(parts[usize::from(primitive == Cdr)])),
                None => self[x].is_typed().then_some(Object::Constant(Value::NIL)),
            },
            Equal => self.equal(x, y).map(Object::Boolean),
            Consp | Integerp | Rationalp | ComplexRationalp | Numberp | Characterp | Stringp
            | Symbolp => self.type_test(primitive, x)?.map(Object::Constant),
            Ash | Logbitp => self.constant_shift(primitive, x, y)?,
            _ => self.word_rule(primitive, x, y),
        };
        if matches!(&object, Some(Object::Integer(word)) if word.bits.len() > MAX_INTEGER_BITS.get())
        {
            return Err(Halt::Size);
        }
        Ok(object.map(|object| self.add(object)))
    }

    /// An object equals itself. Booleans and integers are equal if their literals are. Values of two types differ, and
    /// so do two constants.
    pub(crate) fn equal(&mut self, x: Id, y: Id) -> Option<Lit> {
        let (a, b) = (self.get(x), self.get(y));
        if x == y {
            Some(Lit::TRUE)
        } else if let (Some(a), Some(b)) = (a.literal(), b.literal()) {
            Some(!self.graph.xor(a, b))
        } else if let (Some(a), Some(b)) = (a.word(), b.word()) {
            Some(a.equal(&b, &mut self.graph))
        } else {
            (a.is_typed() && b.is_typed() && self.rank(x) != self.rank(y)).then_some(Lit::FALSE)
        }
    }

    /// A type test gives the same answer on all Booleans, on all integers and on all conses.
    fn type_test(&self, test: Primitive, x: Id) -> Result<Option<Value>, Halt> {
        let sample = match &self[x] {
            Object::Boolean(_) => Value::NIL,
            Object::Integer(_) => Value::integer(0),
            Object::Cons(_) => Value::cons(Value::NIL, Value::NIL),
            _ => return Ok(None),
        };
        test.apply(&[sample], &Packages::default()).map(Some)
    }

    /// `(ash x n)` moves the bits of `x`, and `(logbitp n x)` picks one, if `n` is a constant integer. A negative index
    /// counts as 0.
    fn constant_shift(&self, primitive: Primitive, x: Id, y: Id) -> Result<Option<Object>, Halt> {
        let (word, count) = if primitive == Ash { (x, y) } else { (y, x) };
        let (Object::Integer(word), Object::Constant(Value::Integer(count))) =
            (&self[word], &self[count])
        else {
            return Ok(None);
        };
        let distance = count.magnitude().to_usize().unwrap_or(usize::MAX);
        Ok(Some(match (primitive, count.is_negative()) {
            (Ash, true) => Object::Integer(word.shift_right(distance)),
            (Ash, false) if distance > MAX_INTEGER_BITS.get() => return Err(Halt::Size),
            (Ash, false) => Object::Integer(word.shift_left(distance)),
            (_, negative) => Object::Boolean(word.bit(if negative { 0 } else { distance })),
        }))
    }

    /// On integers, each of these primitives is its circuit. `-x` is `(lognot x) + 1`.
    fn word_rule(&mut self, primitive: Primitive, x: Id, y: Id) -> Option<Object> {
        let (x, y, graph) = (self.get(x), self.get(y), &mut self.graph);
        let (x, y) = (x.word()?, y.word()?);
        Some(Object::Integer(match primitive {
            Less => return Some(Object::Boolean(x.less(&y, graph))),
            Add => x.add(&y, graph),
            Negate => x.not().add(&Word::constant(&BigInt::from(1)), graph),
            Lognot => x.not(),
            Logand => x.bitwise(&y, |a, b| graph.and(a, b)),
            Logior => x.bitwise(&y, |a, b| graph.or(a, b)),
            Logxor => x.bitwise(&y, |a, b| graph.xor(a, b)),
            _ => return None,
        }))
    }
}
