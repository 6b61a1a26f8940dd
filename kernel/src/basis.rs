//! The basis: the calls of primitives that the kernel executes on symbolic objects by itself. Laws reduce the others
//! to these. Each rule gives an object that has the call's value under every assignment, or `None` if it does not apply.

use crate::{
    BigInt, Graph, Halt, Id, Lit, MAX_INTEGER_BITS, Object, Objects, Packages, Primitive,
    Primitive::*, Value, Word,
};
use num_traits::{Signed, ToPrimitive};

/// Whether the primitive takes an argument that is no number for 0, at each position.
fn is_arithmetic(primitive: Primitive) -> bool {
    match primitive {
        Add | Multiply | Negate | Reciprocal | Less | Floor | Mod | Expt => true,
        Numerator | Denominator | Complex | Realpart | Imagpart | CodeChar => true,
        Logand | Logior | Logxor | Lognot | Ash | Logbitp | Logcount | IntegerLength => true,
        Equal | Cons | Car | Cdr | Len | BadAtomOrder | Stub => false,
        Consp | Integerp | Rationalp | ComplexRationalp | Numberp => false,
        Characterp | Stringp | Symbolp => false,
        CharCode | Coerce | SymbolName | SymbolPackageName | Intern => false,
    }
}

/// Whether the object is sure not to be a number.
fn is_no_number(object: &Object) -> bool {
    let is_fraction = object.constant().is_some_and(Value::is_fractional);
    object.is_typed() && !object.is_integer() && !is_fraction
}

impl Objects {
    /// Arithmetic sees whatever is not a number as 0, so putting 0 for such an argument changes no result.
    pub(crate) fn fix_numbers(&mut self, primitive: Primitive, arguments: &mut [Id]) {
        if !is_arithmetic(primitive) {
            return;
        }
        for argument in arguments {
            if is_no_number(&self[*argument]) {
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
        // No primitive has more than two arguments. One with a single argument ignores `y`.
        let x = arguments[0];
        let y = arguments[arguments.len() - 1];
        let result = match primitive {
            Car => return Ok(self.part(x, 0)),
            Cdr => return Ok(self.part(x, 1)),
            Cons => Some(Object::Cons([x, y])),
            Equal => self.equal(x, y).map(Object::Boolean),
            Consp | Integerp | Rationalp | ComplexRationalp | Numberp | Characterp | Stringp
            | Symbolp => self.type_test(primitive, x)?,
            Ash => self.ash(x, y)?,
            Logbitp => self.logbitp(x, y),
            _ => self.circuit(primitive, x, y),
        };
        let Some(object) = result else {
            return Ok(None);
        };
        if let Object::Integer(word) = &object
            && word.bits.len() > MAX_INTEGER_BITS.get()
        {
            return Err(Halt::Size);
        }
        Ok(Some(self.add(object)))
    }

    /// The car (side 0) and the cdr (side 1) of a cons are its parts. Those of any other type are `NIL`.
    fn part(&mut self, x: Id, side: usize) -> Option<Id> {
        if let Some(parts) = self.parts(x) {
            return Some(parts[side]);
        }
        if self[x].is_typed() {
            return Some(self.constant(Value::NIL));
        }
        None
    }

    /// Where two objects are equal, if a rule tells.
    pub(crate) fn equal(&mut self, x: Id, y: Id) -> Option<Lit> {
        // An object equals itself.
        if x == y {
            return Some(Lit::TRUE);
        }
        // Booleans are equal where their literals are.
        if let Some(x) = self[x].literal()
            && let Some(y) = self[y].literal()
        {
            return Some(!self.graph.xor(x, y));
        }
        // Integers are equal where their bits are.
        if let Some(x) = self.get(x).word()
            && let Some(y) = self.get(y).word()
        {
            return Some(x.equal(&y, &mut self.graph));
        }
        // Typed objects of two ranks have two types, or are two different constants.
        if self[x].is_typed() && self[y].is_typed() && self.rank(x) != self.rank(y) {
            return Some(Lit::FALSE);
        }
        None
    }

    /// A type test gives one answer on all Booleans, one on all integers and one on all conses. So a sample tells.
    fn type_test(&self, test: Primitive, x: Id) -> Result<Option<Object>, Halt> {
        let sample = match &self[x] {
            Object::Boolean(_) => Value::NIL,
            Object::Integer(_) => Value::integer(0),
            Object::Cons(_) => Value::cons(Value::NIL, Value::NIL),
            _ => return Ok(None),
        };
        let answer = test.apply(&[sample], &Packages::default())?;
        Ok(Some(Object::Constant(answer)))
    }

    /// `(ash x count)` moves the bits of `x` up by a constant count, or down if that is negative.
    fn ash(&self, x: Id, count: Id) -> Result<Option<Object>, Halt> {
        let Object::Integer(word) = &self[x] else {
            return Ok(None);
        };
        let Object::Constant(Value::Integer(count)) = &self[count] else {
            return Ok(None);
        };
        let distance = magnitude(count);
        if count.is_negative() {
            return Ok(Some(Object::Integer(word.shift_right(distance))));
        }
        if distance > MAX_INTEGER_BITS.get() {
            return Err(Halt::Size);
        }
        Ok(Some(Object::Integer(word.shift_left(distance))))
    }

    /// `(logbitp index x)` is the bit of `x` at a constant index. A negative index counts as 0.
    fn logbitp(&self, index: Id, x: Id) -> Option<Object> {
        let index = self[index].constant()?.as_integer()?;
        let Object::Integer(word) = &self[x] else {
            return None;
        };
        if index.is_negative() {
            return Some(Object::Boolean(word.bit(0)));
        }
        Some(Object::Boolean(word.bit(magnitude(index))))
    }

    /// On integers, each of these primitives is its circuit.
    fn circuit(&mut self, primitive: Primitive, x: Id, y: Id) -> Option<Object> {
        let x = self.get(x);
        let y = self.get(y);
        let x = x.word()?;
        let y = y.word()?;
        let graph = &mut self.graph;
        let result = match primitive {
            Less => Object::Boolean(x.less(&y, graph)),
            Add => Object::Integer(x.add(&y, graph)),
            Negate => Object::Integer(x.negate(graph)),
            Lognot => Object::Integer(x.not()),
            Logand => Object::Integer(Word::bitwise(Graph::and, &x, &y, graph)),
            Logior => Object::Integer(Word::bitwise(Graph::or, &x, &y, graph)),
            Logxor => Object::Integer(Word::bitwise(Graph::xor, &x, &y, graph)),
            _ => return None,
        };
        Some(result)
    }
}

/// The absolute value, or the greatest `usize` if it is more. No word has so many bits, so all beyond act alike.
fn magnitude(integer: &BigInt) -> usize {
    integer.magnitude().to_usize().unwrap_or(usize::MAX)
}
