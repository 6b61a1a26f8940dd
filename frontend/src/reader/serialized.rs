//! ACL2's serialized objects, of which most `.cert` files are made.
//!
//! An object is `#Z`, a magic number, the index of its root, tables of atoms by type, a table of conses as pairs of
//! indices, a list of fast alists and the magic number again. Indices 0 and 1 are `NIL` and `T`.

use glassbox_kernel::{BigInt, BigRational, Value};

const MAGIC: [u8; 4] = [0xAC, 0x12, 0x0B, 0xC9];

/// The object that these bytes begin with, and how many of them it takes.
pub(crate) fn decode(bytes: &[u8]) -> Option<(Value, usize)> {
    let rest = bytes
        .strip_prefix(b"#Z")
        .or_else(|| bytes.strip_prefix(b"#Y"))?;
    let mut decoder = Decoder {
        rest,
        values: vec![Value::NIL, Value::T],
    };
    let object = decoder.object()?;
    Some((object, bytes.len() - decoder.rest.len()))
}

struct Decoder<'a> {
    rest: &'a [u8],
    values: Vec<Value>,
}

impl<'a> Decoder<'a> {
    fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..count)
    }

    fn magic(&mut self) -> Option<()> {
        self.rest = self.rest.strip_prefix(&MAGIC)?;
        Some(())
    }

    /// Seven bits to a byte, the lowest first. The top bit says that more follow.
    fn digits(&mut self) -> Option<&'a [u8]> {
        let last = self.rest.iter().position(|byte| *byte < 128)?;
        self.take(last + 1)
    }

    fn natural(&mut self) -> Option<BigInt> {
        let digits: Vec<u8> = self.digits()?.iter().map(|byte| byte & 127).collect();
        let positive = BigInt::from(1).sign();
        BigInt::from_radix_le(positive, &digits, 128)
    }

    fn count(&mut self) -> Option<usize> {
        let mut count: usize = 0;
        for digit in self.digits()?.iter().rev() {
            count = count.checked_mul(128)? + usize::from(digit & 127);
        }
        Some(count)
    }

    /// The low bit of a string's length, or of a car's index, says whether it was hash-consed.
    fn flagged(&mut self) -> Option<usize> {
        Some(self.count()? >> 1)
    }

    fn rational(&mut self) -> Option<BigRational> {
        let sign = if self.count()? == 0 { 1 } else { -1 };
        let numerator: BigInt = self.natural()? * sign;
        let denominator = self.natural()?;
        if denominator == BigInt::from(1) {
            return Some(numerator.into());
        }
        // Reducing a fraction takes quadratic time.
        let bits = numerator.bits().max(denominator.bits());
        if denominator == BigInt::ZERO || bits > glassbox_kernel::max_fraction_bits() {
            return None;
        }
        Some(BigRational::new(numerator, denominator))
    }

    fn string(&mut self) -> Option<&'a [u8]> {
        let length = self.flagged()?;
        self.take(length)
    }

    fn cons(&mut self) -> Option<Value> {
        let car = self.flagged()?;
        let cdr = self.count()?;
        Some(Value::cons(
            self.values.get(car)?.clone(),
            self.values.get(cdr)?.clone(),
        ))
    }

    fn table(&mut self, entry: impl Fn(&mut Self) -> Option<Value>) -> Option<()> {
        for _ in 0..self.count()? {
            let value = entry(self)?;
            self.values.push(value);
        }
        Some(())
    }

    fn object(&mut self) -> Option<Value> {
        self.magic()?;
        let root = self.count()?;
        self.table(|this| this.natural().map(Value::Integer))?;
        self.table(|this| this.rational().map(Value::rational))?;
        self.table(|this| Some(Value::complex(this.rational()?, this.rational()?)))?;
        self.table(|this| Some(Value::Character(this.take(1)?[0])))?;
        self.table(|this| this.string().map(Value::string))?;
        for _ in 0..self.count()? {
            let package = self.string()?;
            self.table(|this| Some(Value::symbol(package, this.string()?)))?;
        }
        self.table(Decoder::cons)?;
        while self.count()? != 0 {
            self.count()?;
        }
        self.magic()?;
        self.values.get(root).cloned()
    }
}
