//! The bytes of values.

use crate::{Codec, Malformed, Reader};
use glassbox_kernel::{BigInt, BigRational, MAX_INTEGER_BITS, Map, Symbol, Value};

/// A value is a program for a stack machine, which ends with just that value on the stack.
enum Step {
    End,
    Nil,
    T,
    Integer(BigInt),
    Ratio([BigInt; 2]),
    Complex([[BigInt; 2]; 2]),
    Character(u8),
    String(Vec<u8>),
    Symbol(Vec<u8>, Vec<u8>),
    /// Pops a cdr and a car.
    Cons,
    /// Pushes again the cons that this many were made before.
    Again(u32),
}

crate::codec!(enum Step {
    0 End, 1 Nil, 2 T, 3 Integer(integer), 4 Ratio(ratio), 5 Complex(parts), 6 Character(code), 7 String(bytes),
    8 Symbol(package, name), 9 Cons, 10 Again(number),
});

/// Two's complement, lowest byte first.
impl Codec for BigInt {
    fn put(&self, out: &mut Vec<u8>) {
        self.to_signed_bytes_le().put(out);
    }
    fn get(reader: &mut Reader) -> Result<BigInt, Malformed> {
        let integer = BigInt::from_signed_bytes_le(&reader.get::<Vec<u8>>()?);
        if integer.bits() > MAX_INTEGER_BITS.get() as u64 {
            Err(Malformed("an integer is too large".into()))
        } else {
            Ok(integer)
        }
    }
}

/// It gets fewer bits than an integer, because reducing it takes quadratic time.
fn fraction([numerator, denominator]: [BigInt; 2]) -> Result<BigRational, Malformed> {
    if denominator == BigInt::ZERO
        || numerator.bits().max(denominator.bits()) > MAX_INTEGER_BITS.get() as u64 / 16
    {
        return Err(Malformed(
            "a fraction is too large, or has the denominator 0".into(),
        ));
    }
    Ok(BigRational::new(numerator, denominator))
}

/// Car before cdr. Each distinct cons is made once.
impl Codec for Value {
    fn put(&self, out: &mut Vec<u8>) {
        let terms = |ratio: &BigRational| [ratio.numer().clone(), ratio.denom().clone()];
        let (mut pending, mut made) = (vec![(self, false)], Map::default());
        while let Some((value, parts_done)) = pending.pop() {
            let step = match value {
                Value::Boolean(truth) => {
                    if *truth {
                        Step::T
                    } else {
                        Step::Nil
                    }
                }
                Value::Integer(integer) => Step::Integer(integer.clone()),
                Value::Ratio(ratio) => Step::Ratio(terms(ratio)),
                Value::Complex(parts) => Step::Complex(parts.each_ref().map(terms)),
                Value::Character(code) => Step::Character(*code),
                Value::String(bytes) => Step::String(bytes.to_vec()),
                Value::Symbol(symbol) => {
                    Step::Symbol(symbol.package().to_vec(), symbol.name().to_vec())
                }
                // No term denotes one, and these bytes do not decode.
                Value::Foreign(_) => Step::Again(u32::MAX),
                Value::Cons(_) if parts_done => {
                    made.insert(value, made.len() as u32);
                    Step::Cons
                }
                Value::Cons(_) if made.contains_key(value) => Step::Again(made[value]),
                Value::Cons(_) => {
                    pending.extend(
                        value
                            .pair()
                            .into_iter()
                            .flat_map(|(car, cdr)| [(value, true), (cdr, false), (car, false)]),
                    );
                    continue;
                }
            };
            step.put(out);
        }
        Step::End.put(out);
    }

    fn get(reader: &mut Reader) -> Result<Value, Malformed> {
        let (mut stack, mut made) = (Vec::new(), Vec::<Value>::new());
        let unbalanced = || Malformed("a value lacks a part".into());
        loop {
            let value = match reader.get()? {
                Step::End => return stack.pop().ok_or_else(unbalanced),
                Step::Nil => Value::NIL,
                Step::T => Value::T,
                Step::Integer(integer) => Value::Integer(integer),
                Step::Ratio(ratio) => Value::rational(fraction(ratio)?),
                Step::Complex([real, imaginary]) => {
                    Value::complex(fraction(real)?, fraction(imaginary)?)
                }
                Step::Character(code) => Value::Character(code),
                Step::String(bytes) => Value::string(&bytes),
                Step::Symbol(package, name) => Value::symbol(&package, &name),
                Step::Cons => {
                    let (cdr, car) = stack.pop().zip(stack.pop()).ok_or_else(unbalanced)?;
                    made.push(Value::cons(car, cdr));
                    made[made.len() - 1].clone()
                }
                Step::Again(number) => made.get(number as usize).ok_or_else(unbalanced)?.clone(),
            };
            stack.push(value);
        }
    }
}

/// Its package, then its name.
impl Codec for Symbol {
    fn put(&self, out: &mut Vec<u8>) {
        (self.package().to_vec(), self.name().to_vec()).put(out);
    }
    fn get(reader: &mut Reader) -> Result<Symbol, Malformed> {
        match Value::symbol(&reader.get::<Vec<u8>>()?, &reader.get::<Vec<u8>>()?) {
            Value::Symbol(symbol) => Ok(symbol),
            constant => Err(Malformed(format!("{constant} is used as a name"))),
        }
    }
}
