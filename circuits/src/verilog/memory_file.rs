//! Checks a file for `$readmemh` or `$readmemb`, and writes it with one word on a line.
//!
//! Yosys's two readers split such a file in ways of their own, and take a stray byte for a digit.

use crate::error::{Result, fail};
use crate::files::{excerpt, legible};

/// The length of the comment at the start of the text, if one is there.
fn comment(text: &[u8]) -> Option<usize> {
    if text.starts_with(b"//") {
        return Some(text.iter().take_while(|byte| **byte != b'\n').count());
    }
    let rest = text.strip_prefix(b"/*")?;
    Some(rest.windows(2).position(|pair| pair == b"*/")? + 4)
}

fn is_valid(word: &[u8]) -> bool {
    let is_digit = |byte: &u8| byte.is_ascii_hexdigit() || b"xXzZ".contains(byte);
    match word {
        [b'@', address @ ..] => {
            let significant = address.iter().skip_while(|byte| **byte == b'0').count();
            !address.is_empty() && significant < 8 && address.iter().all(u8::is_ascii_hexdigit)
        }
        // 0x12 would be the digits 0, x, 1 and 2, which is not what its writer meant.
        [b'0', b'x' | b'X', _, _, ..] if word[2..].iter().all(u8::is_ascii_hexdigit) => false,
        [first, rest @ ..] => {
            is_digit(first) && rest.iter().all(|byte| is_digit(byte) || *byte == b'_')
        }
        [] => false,
    }
}

/// `file` is the name for messages.
pub(super) fn normalize(file: &str, mut text: &[u8]) -> Result<Vec<u8>> {
    let mut words = Vec::new();
    let mut line = 1;
    while let Some(first) = text.first() {
        let length = if first.is_ascii_whitespace() {
            1
        } else if let Some(length) = comment(text) {
            length
        } else {
            let rest = text[1..].iter();
            let length = 1 + rest
                .take_while(|it| !it.is_ascii_whitespace() && **it != b'/')
                .count();
            let word = &text[..length];
            if !is_valid(word) {
                fail!(
                    "{file}:{line}: {:?} is neither a word of digits nor an @address",
                    excerpt(word)
                );
            }
            words.extend(word.iter().filter(|byte| **byte != b'_'));
            words.push(b'\n');
            length
        };
        line += text[..length].iter().filter(|byte| **byte == b'\n').count();
        text = &text[length..];
    }
    Ok(words)
}

/// What the `@` addresses of a file do.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Jumps {
    None,
    Forward,
    Back,
}

/// `words` is what [`normalize`] gave. The array is taken to begin at 0.
pub(super) fn jumps(words: &[u8]) -> Jumps {
    let mut jumps = Jumps::None;
    let mut next = 0;
    for word in legible(words).split_whitespace() {
        match address(word) {
            Some(address) if address < next => return Jumps::Back,
            Some(address) => {
                jumps = Jumps::Forward;
                next = address;
            }
            None => next += 1,
        }
    }
    jumps
}

pub(super) fn address(word: &str) -> Option<i64> {
    i64::from_str_radix(word.strip_prefix('@')?, 16).ok()
}
