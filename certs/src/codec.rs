//! The byte encoding that all objects are built from: LEB128 numbers, tags and counted sequences.

use glassbox_kernel::{Budget, Gate, Lit, MAX_DEPTH};

/// Why some bytes are not an object.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Malformed(pub String);

pub trait Codec: Sized {
    fn put(&self, out: &mut Vec<u8>);
    /// Takes at least one byte, so that a count can never promise more items than there are bytes.
    fn get(reader: &mut Reader) -> Result<Self, Malformed>;
}

pub struct Reader<'a> {
    rest: &'a [u8],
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

    /// What is decoded can be many times the size of its bytes, so memory is watched on the way.
    pub(crate) fn within(self, budget: &'a Budget) -> Reader<'a> {
        Reader {
            budget: Some(budget),
            ..self
        }
    }

    pub fn get<T: Codec>(&mut self) -> Result<T, Malformed> {
        T::get(self)
    }
}

/// Implements [`Codec`] for a struct as its fields in order, or for an enum as a tag and then the variant's fields.
#[macro_export]
macro_rules! codec {
    (struct $type:ident { $($field:tt),* }) => {
        impl $crate::Codec for $type {
            fn put(&self, out: &mut Vec<u8>) {
                $(self.$field.put(out);)*
            }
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
                Ok(match reader.get::<u8>()? {
                    $($tag => {
                        $($(let $item = reader.get()?;)*)?
                        $($(let $field = reader.get()?;)*)?
                        $type::$variant $(($($item),*))? $({$($field),*})?
                    })*
                    tag => return Err($crate::Malformed(format!("{tag} is no kind of {}", stringify!($type)))),
                })
            }
        }
    };
}

codec!(struct Lit { 0 });
codec!(enum Gate { 0 False, 1 Input(number), 2 And(operands), 3 Xor(operands), 4 Majority(operands), 5 Ite(operands), });

impl Codec for u8 {
    fn put(&self, out: &mut Vec<u8>) {
        out.push(*self);
    }
    fn get(reader: &mut Reader) -> Result<u8, Malformed> {
        if let Some(budget) = reader
            .budget
            .filter(|_| reader.rest.len() % (1 << 20) == 1 << 19)
        {
            budget.check().map_err(|halt| Malformed(halt.to_string()))?;
        }
        reader
            .rest
            .split_off_first()
            .copied()
            .ok_or_else(|| Malformed("it is cut short".into()))
    }
}

impl Codec for bool {
    fn put(&self, out: &mut Vec<u8>) {
        out.push((*self).into());
    }
    fn get(reader: &mut Reader) -> Result<bool, Malformed> {
        Ok(reader.get::<u8>()? != 0)
    }
}

/// Seven bits a byte, lowest first, with the top bit set in all bytes but the last. `None` if nine do not end it.
pub fn leb128<E>(mut next: impl FnMut() -> Result<u8, E>) -> Result<Option<u64>, E> {
    let mut number = 0;
    for shift in (0..63).step_by(7) {
        let byte = next()?;
        number |= u64::from(byte & 127) << shift;
        if byte < 128 {
            return Ok(Some(number));
        }
    }
    Ok(None)
}

impl Codec for u64 {
    fn put(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest > 127 {
            out.push(rest as u8 | 128);
            rest >>= 7;
        }
        out.push(rest as u8);
    }
    fn get(reader: &mut Reader) -> Result<u64, Malformed> {
        leb128(|| reader.get())?.ok_or_else(|| Malformed("a number is too large".into()))
    }
}

impl Codec for u32 {
    fn put(&self, out: &mut Vec<u8>) {
        u64::from(*self).put(out);
    }
    fn get(reader: &mut Reader) -> Result<u32, Malformed> {
        reader
            .get::<u64>()?
            .try_into()
            .map_err(|_| Malformed("a number is too large".into()))
    }
}

/// A count, then the items. Room grows with the items that are really there, not with the count.
impl<T: Codec> Codec for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        (self.len() as u64).put(out);
        self.iter().for_each(|item| item.put(out));
    }
    fn get(reader: &mut Reader) -> Result<Vec<T>, Malformed> {
        (0..reader.get::<u64>()?).map(|_| reader.get()).collect()
    }
}

impl<T: Codec, const N: usize> Codec for [T; N] {
    fn put(&self, out: &mut Vec<u8>) {
        self.iter().for_each(|item| item.put(out));
    }
    fn get(reader: &mut Reader) -> Result<[T; N], Malformed> {
        let items = (0..N)
            .map(|_| reader.get())
            .collect::<Result<Vec<T>, _>>()?;
        items
            .try_into()
            .map_err(|_| Malformed("it is cut short".into()))
    }
}

impl<T: Codec> Codec for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.is_some().put(out);
        self.iter().for_each(|item| item.put(out));
    }
    fn get(reader: &mut Reader) -> Result<Option<T>, Malformed> {
        reader.get::<bool>()?.then(|| reader.get()).transpose()
    }
}

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
        self.1.put(out);
    }
    fn get(reader: &mut Reader) -> Result<(A, B), Malformed> {
        Ok((reader.get()?, reader.get()?))
    }
}

/// A recursive type recurses through a box, which is where its depth is limited.
impl<T: Codec> Codec for Box<T> {
    fn put(&self, out: &mut Vec<u8>) {
        (**self).put(out);
    }
    fn get(reader: &mut Reader) -> Result<Box<T>, Malformed> {
        if reader.nesting >= MAX_DEPTH.get() / 10 {
            return Err(Malformed(format!(
                "it nests more than {} deep",
                reader.nesting
            )));
        }
        reader.nesting += 1;
        let inner = reader.get()?;
        reader.nesting -= 1;
        Ok(Box::new(inner))
    }
}
