//! Reads the commands and expansions in a `.cert` file, which ACL2 writes as a series of serialized objects.
//!
//! An object is `#Z`, a magic number, the index of its root, tables of atoms by type, a table of conses as pairs of
//! indices, a list of fast alists and the magic number again. Indices 0 and 1 are `NIL` and `T`.

use crate::syntax::keyword_name;
use glassbox_kernel::{BigInt, BigRational, Map, Value};
use std::io::{BufReader, Bytes, Read};
use std::path::{Path, PathBuf};

const MAGIC: [u8; 4] = [0xAC, 0x12, 0x0B, 0xC9];
/// No number in a book comes near this many digits.
const MAX_DIGITS: usize = 4096;

struct Decoder<R>(Bytes<BufReader<R>>);

impl<R: Read> Decoder<R> {
    fn byte(&mut self) -> Option<u8> {
        self.0.next()?.ok()
    }

    fn expect(&mut self, bytes: &[u8]) -> Option<()> {
        bytes
            .iter()
            .all(|&byte| self.byte() == Some(byte))
            .then_some(())
    }

    /// Seven bits to a byte, the lowest first. The top bit says that more follow.
    fn natural(&mut self) -> Option<BigInt> {
        let mut number = BigInt::ZERO;
        for digit in 0..MAX_DIGITS {
            let byte = self.byte()?;
            number |= BigInt::from(byte & 127) << (7 * digit);
            if byte < 128 {
                return Some(number);
            }
        }
        None
    }

    fn count(&mut self) -> Option<usize> {
        match self.byte()? {
            last @ 0..128 => Some(last.into()),
            low => usize::try_from(self.natural()?)
                .ok()?
                .checked_mul(128)
                .map(|high| high + usize::from(low & 127)),
        }
    }

    /// The low bit of a string's length, or of a car's index, says whether it was hash-consed.
    fn flagged(&mut self) -> Option<usize> {
        Some(self.count()? >> 1)
    }

    fn rational(&mut self) -> Option<BigRational> {
        let (sign, numerator, denominator) = (
            if self.count()? == 0 { 1 } else { -1 },
            self.natural()?,
            self.natural()?,
        );
        (denominator != BigInt::ZERO).then(|| BigRational::new(numerator * sign, denominator))
    }

    fn string(&mut self) -> Option<Vec<u8>> {
        (0..self.flagged()?).map(|_| self.byte()).collect()
    }

    fn table(
        &mut self,
        values: &mut Vec<Value>,
        entry: impl Fn(&mut Self, &[Value]) -> Option<Value>,
    ) -> Option<()> {
        (0..self.count()?).try_for_each(|_| entry(self, values).map(|value| values.push(value)))
    }

    fn object(&mut self) -> Option<Value> {
        while self.byte()? != b'#' {}
        self.expect(b"Z").and_then(|()| self.expect(&MAGIC))?;
        let (root, mut values) = (self.count()?, vec![Value::NIL, Value::T]);
        self.table(&mut values, |this, _| this.natural().map(Value::Integer))?;
        self.table(&mut values, |this, _| this.rational().map(Value::rational))?;
        self.table(&mut values, |this, _| {
            Some(Value::complex(this.rational()?, this.rational()?))
        })?;
        self.table(&mut values, |this, _| this.byte().map(Value::Character))?;
        self.table(&mut values, |this, _| Some(Value::string(&this.string()?)))?;
        for _ in 0..self.count()? {
            let package = self.string()?;
            self.table(&mut values, |this, _| {
                Some(Value::symbol(&package, &this.string()?))
            })?;
        }
        self.table(&mut values, |this, values| {
            Some(Value::cons(
                values.get(this.flagged()?)?.clone(),
                values.get(this.count()?)?.clone(),
            ))
        })?;
        while self.count()? != 0 {
            self.count()?;
        }
        self.expect(&MAGIC)?;
        values.get(root).cloned()
    }
}

/// The portcullis commands, and the rest of the file. Nothing, if the file is missing or is not in this format.
fn open(certificate: &Path) -> Option<(Vec<Value>, Decoder<impl Read>)> {
    let file = std::fs::File::open(certificate)
        .ok()?
        .take(crate::source::MAX_FILE_BYTES);
    let (mut decoder, mut commands) = (Decoder(BufReader::new(file).bytes()), Vec::new());
    while keyword_name(&decoder.object()?) != "BEGIN-PORTCULLIS-CMDS" {}
    loop {
        match decoder.object()? {
            end if keyword_name(&end) == "END-PORTCULLIS-CMDS" => return Some((commands, decoder)),
            command => commands.push(command),
        }
    }
}

pub(crate) fn portcullis(certificate: &Path) -> Option<Vec<Value>> {
    open(certificate).map(|(commands, _)| commands)
}

/// What ACL2 made of each form that holds a `make-event`, by its index in the book, where `in-package` is 0.
/// Nothing, if the book or any of the files `read` before it has changed since it was certified.
pub(crate) fn expansions(book: &Path, read: &[PathBuf]) -> Option<Map<usize, Value>> {
    let (certificate, modified) = (book.with_extension("cert"), |path: &Path| {
        path.metadata().ok()?.modified().ok()
    });
    let (_, mut decoder) = open(&certificate)?;
    let certified = modified(&certificate);
    read.iter()
        .map(PathBuf::as_path)
        .chain([book])
        .all(|path| modified(path) <= certified)
        .then_some(())?;
    (keyword_name(&decoder.object()?) == "EXPANSION-ALIST").then_some(())?;
    let entry = |entry: &Value| {
        entry
            .pair()
            .and_then(|(index, form)| Some((index.as_integer()?.try_into().ok()?, form.clone())))
    };
    decoder.object()?.elements().map(entry).collect()
}
