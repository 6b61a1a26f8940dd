//! The lines and the numbers of an AIGER file.

use crate::error::{Error, Result};
use crate::files::excerpt;
use std::ops::RangeInclusive;

pub(super) struct Lines<'a> {
    pub file: &'a str,
    pub bytes: &'a [u8],
    pub binary: bool,
    pub offset: usize,
}

pub(super) struct Line<'a> {
    pub text: &'a [u8],
    pub offset: usize,
}

pub(super) fn number(word: &[u8]) -> Option<u32> {
    if !word.iter().all(u8::is_ascii_digit) {
        return None;
    }
    std::str::from_utf8(word).ok()?.parse().ok()
}

impl<'a> Lines<'a> {
    pub fn fault(&self, offset: usize, cause: impl std::fmt::Display) -> Error {
        let file = self.file;
        if self.binary {
            return Error::new(format!("{file}, byte {offset}: {cause}"));
        }
        let breaks = self.bytes[..offset].iter().filter(|byte| **byte == b'\n');
        Error::new(format!("{file}, line {}: {cause}", breaks.count() + 1))
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.offset..]
    }

    pub fn skip_space(&mut self) {
        self.offset = self.bytes.len() - self.rest().trim_ascii_start().len();
    }

    /// The next line. Without its line break, it may be only the start of what was written.
    pub fn line(&mut self, what: &str) -> Result<Line<'a>> {
        if !self.binary {
            self.skip_space();
        }
        let offset = self.offset;
        let rest = self.rest();
        if rest.is_empty() {
            return Err(self.fault(offset, format!("the file is cut off before {what}")));
        }
        let Some(length) = rest.iter().position(|byte| *byte == b'\n') else {
            let cause = format!("the file is cut off before the line break that ends {what}");
            return Err(self.fault(offset, cause));
        };
        self.offset += length + 1;
        let text = &rest[..length];
        Ok(Line { text, offset })
    }

    pub fn numbers(
        &self,
        line: &Line,
        counts: RangeInclusive<usize>,
        what: &str,
    ) -> Result<Vec<u32>> {
        let words = line.text.split(u8::is_ascii_whitespace);
        let words = words.filter(|word| !word.is_empty());
        let numbers: Option<Vec<u32>> = words.take(counts.end() + 1).map(number).collect();
        if let Some(numbers) = numbers
            && counts.contains(&numbers.len())
        {
            return Ok(numbers);
        }
        let count = match counts.into_inner() {
            (least, most) if least == most => least.to_string(),
            (least, most) => format!("{least} to {most}"),
        };
        let found = excerpt(line.text);
        let cause = format!("{what} takes {count} natural number(s) below 2^32, not {found:?}");
        Err(self.fault(line.offset, cause))
    }

    /// A number of the binary format: seven bits to a byte, lowest first. With too many bytes, it is the largest.
    pub fn packed_number(&mut self, gate: usize) -> Result<u64> {
        let mut number = 0;
        for shift in (0..35).step_by(7) {
            let Some(&byte) = self.rest().first() else {
                return Err(self.fault(self.offset, format!("the file is cut off in gate {gate}")));
            };
            self.offset += 1;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Ok(u64::MAX)
    }
}
