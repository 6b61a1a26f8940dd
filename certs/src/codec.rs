//! The byte encoding that all objects are built from: LEB128 numbers, tags and counted sequences.
//!
//! Decoding here is lenient: two spellings may give one result. [`crate::Stored::decode`] refuses all but one.

use crate::{Address, Malformed};
use glassbox_kernel::{Budget, Gate, Lit, MAX_DEPTH};

/// What is decoded can be many times the size of its bytes, so the budget is looked at after each stretch of so many.
const STRETCH: usize = 1 << 20;

pub trait Codec: Sized {
    /// Appends its bytes.
    fn put(&self, out: &mut Vec<u8>);

    /// Appends the bytes of each item.
    fn put_each(items: &[Self], out: &mut Vec<u8>) {
        for item in items {
            item.put(out);
        }
    }

    /// Takes at least one byte, so that a count can never promise more items than there are bytes.
    fn get(reader: &mut Reader) -> Result<Self, Malformed>;
}

/// A position in some bytes.
pub struct Reader<'a> {
    /// The bytes that are still to be read.
    rest: &'a [u8],
    /// How many boxes are open.
    nesting: usize,
    budget: Option<&'a Budget>,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Reader<'a> {
        Reader {
            rest: bytes,
            nesting: 0,
            budget: None,
        }
    }

    pub(crate) fn within(self, budget: &'a Budget) -> Reader<'a> {
        Reader {
            budget: Some(budget),
            ..self
        }
    }

    pub fn get<T: Codec>(&mut self) -> Result<T, Malformed> {
        T::get(self)
    }

    fn byte(&mut self) -> Result<u8, Malformed> {
        if let Some(budget) = self.budget
            && self.rest.len() % STRETCH == STRETCH / 2
        {
            budget.check().map_err(Malformed::Halted)?;
        }
        let Some((first, rest)) = self.rest.split_first() else {
            return Err(Malformed::CutShort);
        };
        self.rest = rest;
        Ok(*first)
    }
}

/// Implements [`Codec`] from a list of a type's parts.
///
/// - `codec!(struct S { a, b })`: the fields `a` and `b`, in that order.
/// - `codec!(enum E { 0 A, 1 B(x, y), 2 C { z }, })`: a byte for the tag, then the fields of that variant in order.
#[macro_export]
macro_rules! codec {
    (struct $type:ident { $($field:tt),* }) => {
        impl $crate::Codec for $type {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }

            // Rust evaluates the fields in the order in which they are written here.
            fn get(reader: &mut $crate::Reader) -> Result<Self, $crate::Malformed> {
                Ok($type { $($field: reader.get()?),* })
            }
        }
    };
    (enum $type:ident { $($tag:literal $variant:ident $(($($item:ident),*))? $({$($field:ident),*})?,)* }) => {
        impl $crate::Codec for $type {
            fn put(&self, out: &mut Vec<u8>) {
                match self {
                    $($type::$variant $(($($item),*))? $({$($field),*})? => {
                        out.push($tag);
                        $($($item.put(out);)*)?
                        $($($field.put(out);)*)?
                    })*
                    // A variant that is not listed gets a tag that does not decode.
                    #[allow(unreachable_patterns)]
                    _ => out.push(u8::MAX),
                }
            }

            fn get(reader: &mut $crate::Reader) -> Result<Self, $crate::Malformed> {
                match reader.get::<u8>()? {
                    $($tag => {
                        $($(let $item = reader.get()?;)*)?
                        $($(let $field = reader.get()?;)*)?
                        Ok($type::$variant $(($($item),*))? $({$($field),*})?)
                    })*
                    tag => Err($crate::Malformed::Tag(tag, stringify!($type))),
                }
            }
        }
    };
}

codec!(struct Address { 0 });
codec!(struct Lit { 0 });
codec!(enum Gate {
    0 False,
    1 Input(number),
    2 And(operands),
    3 Xor(operands),
    4 Majority(operands),
    5 Ite(operands),
});

impl Codec for u8 {
    fn put(&self, out: &mut Vec<u8>) {
        out.push(*self);
    }

    fn put_each(items: &[u8], out: &mut Vec<u8>) {
        out.extend_from_slice(items);
    }

    fn get(reader: &mut Reader) -> Result<u8, Malformed> {
        reader.byte()
    }
}

impl Codec for bool {
    fn put(&self, out: &mut Vec<u8>) {
        out.push(u8::from(*self));
    }

    fn get(reader: &mut Reader) -> Result<bool, Malformed> {
        Ok(reader.byte()? != 0)
    }
}

/// Reads a LEB128 number: seven bits a byte, lowest first, with the top bit set in all bytes but the last.
/// It is `None` if the bytes run out, or if nine do not end it.
#[inline]
pub fn leb128(bytes: &mut impl Iterator<Item = u8>) -> Option<u64> {
    let mut number = 0;
    for shift in (0..63).step_by(7) {
        let byte = bytes.next()?;
        number |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Some(number);
        }
    }
    None
}

impl Codec for u64 {
    fn put(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn get(reader: &mut Reader) -> Result<u64, Malformed> {
        let mut bytes = reader.rest.iter().copied();
        let number = leb128(&mut bytes);
        let length = reader.rest.len() - bytes.len();
        for _ in 0..length {
            reader.byte()?;
        }
        match number {
            Some(number) => Ok(number),
            None if length < 9 => Err(Malformed::CutShort),
            None => Err(Malformed::LargeNumber),
        }
    }
}

impl Codec for u32 {
    fn put(&self, out: &mut Vec<u8>) {
        u64::from(*self).put(out);
    }

    fn get(reader: &mut Reader) -> Result<u32, Malformed> {
        let number: u64 = reader.get()?;
        u32::try_from(number).map_err(|_| Malformed::LargeNumber)
    }
}

/// Room grows with the items that are really there, not with the count.
fn get_items<T: Codec>(reader: &mut Reader, count: u64) -> Result<Vec<T>, Malformed> {
    let mut items = Vec::new();
    for _ in 0..count {
        items.push(reader.get()?);
    }
    Ok(items)
}

pub(crate) fn put_counted<T: Codec>(items: &[T], out: &mut Vec<u8>) {
    (items.len() as u64).put(out);
    T::put_each(items, out);
}

/// A count, then the items.
impl<T: Codec> Codec for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        put_counted(self, out);
    }

    fn get(reader: &mut Reader) -> Result<Vec<T>, Malformed> {
        let count = reader.get()?;
        get_items(reader, count)
    }
}

/// The items, with no count.
impl<T: Codec, const N: usize> Codec for [T; N] {
    fn put(&self, out: &mut Vec<u8>) {
        T::put_each(self, out);
    }

    fn get(reader: &mut Reader) -> Result<[T; N], Malformed> {
        let items = get_items(reader, N as u64)?;
        items.try_into().map_err(|_| Malformed::CutShort)
    }
}

/// Whether there is an item, then the item.
impl<T: Codec> Codec for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        if let Some(item) = self {
            item.put(out);
        }
    }

    fn get(reader: &mut Reader) -> Result<Option<T>, Malformed> {
        let is_some: bool = reader.get()?;
        if !is_some {
            return Ok(None);
        }
        Ok(Some(reader.get()?))
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn get(reader: &mut Reader) -> Result<(A, B), Malformed> {
        let first = reader.get()?;
        let second = reader.get()?;
        Ok((first, second))
    }
}

/// A recursive type recurses through a box, which is where its depth is limited.
impl<T: Codec> Codec for Box<T> {
    fn put(&self, out: &mut Vec<u8>) {
        T::put(self, out);
    }

    fn get(reader: &mut Reader) -> Result<Box<T>, Malformed> {
        let max_nesting = MAX_DEPTH.get() / 10;
        if reader.nesting >= max_nesting {
            return Err(Malformed::TooDeep(max_nesting));
        }
        reader.nesting += 1;
        let inner = reader.get()?;
        reader.nesting -= 1;
        Ok(Box::new(inner))
    }
}
