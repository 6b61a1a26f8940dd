//! Reads the user's files, as editors and other systems save them.

use crate::error::{Error, Result, fail};
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_FILE_BYTES: u64 = 1 << 28;

/// A file that a circuit was read from.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceFile {
    pub path: PathBuf,
    /// The BLAKE3 hash of its bytes.
    pub hash: [u8; 32],
}

pub(crate) fn read(path: &Path) -> Result<(Vec<u8>, SourceFile)> {
    let shown = path.display();
    let unreadable = |error| Error::new(format!("cannot read {shown}: {error}"));
    let file = std::fs::File::open(path).map_err(unreadable)?;
    let mut bytes = Vec::new();
    let mut limited = file.take(MAX_FILE_BYTES + 1);
    limited.read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        fail!(
            "{shown} is larger than the limit of {} MiB",
            MAX_FILE_BYTES >> 20
        );
    }
    let source = SourceFile {
        path: path.to_owned(),
        hash: blake3::hash(&bytes).into(),
    };
    Ok((bytes, source))
}

/// Text with a byte for each ASCII character, no byte-order mark, and `\n` at the end of each line.
pub(crate) fn decode(file: &str, bytes: &[u8]) -> Result<Vec<u8>> {
    let narrow = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=127, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=127, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=127, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=127, ..] => utf16(bytes, u16::from_be_bytes),
        _ => Some(bytes.to_vec()),
    };
    let Some(narrow) = narrow else {
        fail!("{file} begins as UTF-16 or UTF-32, but is not valid");
    };
    let text = narrow
        .strip_prefix("\u{FEFF}".as_bytes())
        .unwrap_or(&narrow);
    // DOS ends a text file with Ctrl-Z.
    let text = text.strip_suffix(&[0x1A]).unwrap_or(text);

    let has_line_feeds = text.trim_ascii_end().contains(&b'\n');
    let mut lines = Vec::with_capacity(text.len());
    for &byte in text {
        if byte == b'\n' {
            while lines.last() == Some(&b'\r') {
                lines.pop();
            }
        }
        let is_old_break = byte == b'\r' && !has_line_feeds;
        lines.push(if is_old_break { b'\n' } else { byte });
    }
    Ok(lines)
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Option<Vec<u8>> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    let units: Vec<u16> = units.iter().copied().map(unit).collect();
    Some(String::from_utf16(&units).ok()?.into_bytes())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<Vec<u8>> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    let text: Option<String> = units
        .iter()
        .copied()
        .map(unit)
        .map(char::from_u32)
        .collect();
    Some(text?.into_bytes())
}

/// Text for a terminal: UTF-8 if it is valid and else Latin-1, with a space for each control character.
pub(crate) fn legible(bytes: &[u8]) -> String {
    let text = match std::str::from_utf8(bytes) {
        Ok(text) => text.to_owned(),
        Err(_) => bytes.iter().copied().map(char::from).collect(),
    };
    text.replace(char::is_control, " ")
}

/// The start of a line or a word, for a message.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    legible(bytes[..bytes.len().min(60)].trim_ascii())
}
