//! The bytes of values.

use crate::codec::put_counted;
use crate::{Codec, Malformed, Reader};
use glassbox_kernel::{BigInt, BigRational, MAX_INTEGER_BITS, Map, Symbol, Value};

/// A numerator and a denominator.
type Fraction = [BigInt; 2];

/// A value is stored as a program for a stack machine, which ends with just that value on the stack.
/// So nothing recurses over a value, and a part that it holds many times is stored once.
enum Step {
    End,
    Nil,
    T,
    Integer(BigInt),
    Ratio(Fraction),
    /// The real part and the imaginary part.
    Complex([Fraction; 2]),
    Character(u8),
    String(Vec<u8>),
    /// The home package and the name.
    Symbol(Vec<u8>, Vec<u8>),
    /// Pops a cdr, then a car, and pushes their cons.
    Cons,
    /// Pushes a cons again. The conses of a value are numbered from 0 as they are made.
    Again(u32),
}

crate::codec!(enum Step {
    0 End,
    1 Nil,
    2 T,
    3 Integer(integer),
    4 Ratio(ratio),
    5 Complex(parts),
    6 Character(code),
    7 String(bytes),
    8 Symbol(package, name),
    9 Cons,
    10 Again(number),
});

fn check_bits(integer: &BigInt, max_bits: u64) -> Result<(), Malformed> {
    if integer.bits() > max_bits {
        return Err(Malformed::TooManyBits(max_bits));
    }
    Ok(())
}

/// Two's complement, lowest byte first.
impl Codec for BigInt {
    fn put(&self, out: &mut Vec<u8>) {
        self.to_signed_bytes_le().put(out);
    }

    fn get(reader: &mut Reader) -> Result<BigInt, Malformed> {
        let bytes: Vec<u8> = reader.get()?;
        let integer = BigInt::from_signed_bytes_le(&bytes);
        check_bits(&integer, MAX_INTEGER_BITS.get() as u64)?;
        Ok(integer)
    }
}

fn to_fraction(ratio: &BigRational) -> Fraction {
    [ratio.numer().clone(), ratio.denom().clone()]
}

fn from_fraction([numerator, denominator]: Fraction) -> Result<BigRational, Malformed> {
    if denominator == BigInt::ZERO {
        return Err(Malformed::ZeroDenominator);
    }
    // Reducing a fraction takes quadratic time. This is twice the kernel's limit, so that it takes any sum or product
    // of two fractions that the kernel computes with.
    let max_bits = MAX_INTEGER_BITS.get() as u64 / 16;
    check_bits(&numerator, max_bits)?;
    check_bits(&denominator, max_bits)?;
    Ok(BigRational::new(numerator, denominator))
}

/// The step that pushes a value that is not a cons.
fn atom_step(atom: &Value) -> Step {
    match atom {
        Value::Boolean(false) => Step::Nil,
        Value::Boolean(true) => Step::T,
        Value::Integer(integer) => Step::Integer(integer.clone()),
        Value::Ratio(ratio) => Step::Ratio(to_fraction(ratio)),
        Value::Complex(parts) => Step::Complex(parts.each_ref().map(to_fraction)),
        Value::Character(code) => Step::Character(*code),
        Value::String(bytes) => Step::String(bytes.to_vec()),
        Value::Symbol(symbol) => Step::Symbol(symbol.package().to_vec(), symbol.name().to_vec()),
        // No term denotes a foreign atom, so it gets a step that does not decode.
        Value::Foreign(_) | Value::Cons(_) => Step::Again(u32::MAX),
    }
}

/// What is left to do in writing a value.
enum Task<'a> {
    Write(&'a Value),
    /// Make this cons, whose car and cdr have been written.
    Make(&'a Value),
}

impl Codec for Value {
    /// A car comes before its cdr, and each distinct cons is made once.
    fn put(&self, out: &mut Vec<u8>) {
        let mut numbers: Map<&Value, u32> = Map::default();
        let mut tasks = vec![Task::Write(self)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Write(value) => {
                    let Some((car, cdr)) = value.pair() else {
                        atom_step(value).put(out);
                        continue;
                    };
                    if let Some(&number) = numbers.get(value) {
                        Step::Again(number).put(out);
                        continue;
                    }
                    tasks.push(Task::Make(value));
                    tasks.push(Task::Write(cdr));
                    tasks.push(Task::Write(car));
                }
                Task::Make(cons) => {
                    numbers.insert(cons, numbers.len() as u32);
                    Step::Cons.put(out);
                }
            }
        }
        Step::End.put(out);
    }

    fn get(reader: &mut Reader) -> Result<Value, Malformed> {
        let mut stack: Vec<Value> = Vec::new();
        let mut conses: Vec<Value> = Vec::new();
        loop {
            let value = match reader.get()? {
                Step::End => return stack.pop().ok_or(Malformed::ValueLacksPart),
                Step::Nil => Value::NIL,
                Step::T => Value::T,
                Step::Integer(integer) => Value::Integer(integer),
                Step::Ratio(ratio) => Value::rational(from_fraction(ratio)?),
                Step::Complex([real, imaginary]) => {
                    Value::complex(from_fraction(real)?, from_fraction(imaginary)?)
                }
                Step::Character(code) => Value::Character(code),
                Step::String(bytes) => Value::string(&bytes),
                Step::Symbol(package, name) => Value::symbol(&package, &name),
                Step::Cons => {
                    let cdr = stack.pop().ok_or(Malformed::ValueLacksPart)?;
                    let car = stack.pop().ok_or(Malformed::ValueLacksPart)?;
                    let cons = Value::cons(car, cdr);
                    conses.push(cons.clone());
                    cons
                }
                Step::Again(number) => {
                    let cons = conses.get(number as usize);
                    cons.ok_or(Malformed::ValueLacksPart)?.clone()
                }
            };
            stack.push(value);
        }
    }
}

/// Its home package, then its name.
impl Codec for Symbol {
    fn put(&self, out: &mut Vec<u8>) {
        put_counted(self.package(), out);
        put_counted(self.name(), out);
    }

    fn get(reader: &mut Reader) -> Result<Symbol, Malformed> {
        let package: Vec<u8> = reader.get()?;
        let name: Vec<u8> = reader.get()?;
        match Value::symbol(&package, &name) {
            Value::Symbol(symbol) => Ok(symbol),
            constant => Err(Malformed::ConstantAsName(constant.to_string())),
        }
    }
}
