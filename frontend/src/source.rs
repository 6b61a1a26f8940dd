//! Source files: how their bytes are decoded, and places in them.

use std::io::Read;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub(crate) const MAX_FILE_BYTES: u64 = 1 << 28;
/// How much of a long line an excerpt shows on each side of the place.
const EXCERPT_REACH: usize = 100;

/// A place in a file. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Position {
    pub file: Arc<str>,
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub(crate) fn start_of(path: &std::path::Path) -> Position {
        Position {
            file: path.to_string_lossy().into(),
            line: 1,
            column: 1,
        }
    }
}

impl std::fmt::Display for Position {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A range of bytes in one of a book's sources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Span {
    pub source: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// Where built-in definitions are.
    pub const NOWHERE: Span = Span {
        source: u32::MAX,
        start: 0,
        end: 0,
    };
}

pub(crate) struct Source {
    pub name: Arc<str>,
    pub text: Vec<u8>,
    line_starts: OnceLock<Vec<usize>>,
}

pub(crate) fn read_file(path: &Path) -> std::io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    std::fs::File::open(path)?
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// UTF-16 or UTF-32, given the width of a code unit, as UTF-8.
fn from_wide(bytes: &[u8], width: usize, big_endian: bool) -> Result<Vec<u8>, String> {
    let digit = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let unit = |bytes: &[u8]| {
        if big_endian {
            bytes.iter().fold(0, digit)
        } else {
            bytes.iter().rev().fold(0, digit)
        }
    };
    let units = bytes.chunks(width).map(unit);
    let text: Option<String> = match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16))
            .map(Result::ok)
            .collect(),
        _ => units.map(char::from_u32).collect(),
    };
    let text = text.filter(|_| bytes.len().is_multiple_of(width));
    text.map(String::into_bytes)
        .ok_or_else(|| format!("the file begins as UTF-{} but is not valid", width * 8))
}

impl Source {
    /// As in ACL2, each byte is a character. Only what ACL2 could not read at all is converted first.
    pub fn decode(name: &str, bytes: &[u8]) -> Result<Source, String> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(format!(
                "the file is larger than the limit of {} MiB",
                MAX_FILE_BYTES >> 20
            ));
        }
        let mut text = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [1..=127, 0, 0, 0, ..] => from_wide(bytes, 4, false)?,
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=127, ..] => from_wide(bytes, 4, true)?,
            [0xFF, 0xFE, ..] | [1..=127, 0, ..] => from_wide(bytes, 2, false)?,
            [0xFE, 0xFF, ..] | [0, 1..=127, ..] => from_wide(bytes, 2, true)?,
            _ => bytes.to_vec(),
        };
        if text.starts_with("\u{FEFF}".as_bytes()) {
            text.drain(..3);
        }
        // DOS ends a text file with Ctrl-Z.
        text.pop_if(|byte| *byte == 0x1A);
        if text.contains(&b'\r') && !text.trim_ascii_end().contains(&b'\n') {
            for byte in text.iter_mut().filter(|byte| **byte == b'\r') {
                *byte = b'\n';
            }
        }
        Ok(Source {
            name: name.into(),
            text,
            line_starts: OnceLock::new(),
        })
    }

    /// The number of the line that holds this offset, and the offset at which it starts.
    fn line(&self, offset: usize) -> (usize, usize) {
        let breaks = self
            .text
            .iter()
            .enumerate()
            .filter(|(_, byte)| **byte == b'\n');
        let starts = self.line_starts.get_or_init(|| {
            [0].into_iter()
                .chain(breaks.map(|(at, _)| at + 1))
                .collect()
        });
        let line = starts.partition_point(|&start| start <= offset);
        (line, starts[line - 1])
    }

    pub fn position(&self, offset: u32) -> Position {
        let (line, start) = self.line(offset as usize);
        let before = &self.text[start..offset as usize];
        // Counting the characters of a huge line for each of its forms would take quadratic time.
        let column = if before.len() > 4096 {
            before.len()
        } else {
            legible(before).chars().count()
        };
        Position {
            file: self.name.clone(),
            line: line as u32,
            column: column as u32 + 1,
        }
    }

    /// The line at this offset, and under it a caret.
    pub fn excerpt(&self, offset: u32) -> String {
        let offset = offset as usize;
        let start = self
            .line(offset)
            .1
            .max(offset.saturating_sub(EXCERPT_REACH));
        let length = self.text[offset..]
            .iter()
            .take(EXCERPT_REACH)
            .take_while(|byte| **byte != b'\n')
            .count();
        let (before, after) = (
            legible(&self.text[start..offset]),
            legible(&self.text[offset..offset + length]),
        );
        format!(
            "    {before}{}\n    {}^",
            after.trim_end(),
            " ".repeat(before.chars().count())
        )
    }
}

/// Text for a terminal: UTF-8 if it is valid and else Latin-1, with a space for each control character.
pub(crate) fn legible(bytes: &[u8]) -> String {
    let plain = |character: char| {
        if character.is_control() {
            ' '
        } else {
            character
        }
    };
    match std::str::from_utf8(bytes) {
        Ok(text) => text.chars().map(plain).collect(),
        Err(_) => bytes.iter().map(|&byte| plain(byte.into())).collect(),
    }
}

pub(crate) fn locate(sources: &[Arc<Source>], span: Span) -> Option<Position> {
    sources
        .get(span.source as usize)
        .map(|source| source.position(span.start))
}
