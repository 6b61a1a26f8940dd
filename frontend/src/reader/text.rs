//! The pieces of text that hold no form: tokens, strings, characters and comments.

use crate::diagnostic::{Result, fail};

pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | 11 | 12)
}

pub(crate) fn ends_token(byte: u8) -> bool {
    is_space(byte) || matches!(byte, b'(' | b')' | b'\'' | b'"' | b';' | b'`' | b',')
}

/// A name or a number, in upper case where it was not escaped.
#[derive(Default)]
pub(super) struct Token {
    pub text: Vec<u8>,
    pub is_escaped: bool,
    /// Where in `text` a colon stood.
    pub colons: Vec<usize>,
}

pub(super) struct Text<'a> {
    pub bytes: &'a [u8],
    pub at: usize,
}

impl<'a> Text<'a> {
    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    pub fn take(&mut self) -> Option<u8> {
        let byte = *self.rest().first()?;
        self.at += 1;
        Some(byte)
    }

    pub fn take_if(&mut self, expected: &[u8]) -> bool {
        let is_next = self.rest().starts_with(expected);
        if is_next {
            self.at += expected.len();
        }
        is_next
    }

    pub fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().take_while(|byte| accepts(**byte)).count();
        self.at += length;
        &rest[..length]
    }

    pub fn is_at_token_end(&self) -> bool {
        self.rest().first().is_none_or(|byte| ends_token(*byte))
    }

    pub fn token(&mut self) -> Result<Token> {
        let mut token = Token::default();
        let mut in_bars = false;
        while in_bars || !self.is_at_token_end() {
            let Some(byte) = self.take() else {
                fail!("a | is never closed")
            };
            match byte {
                b'|' => {
                    token.is_escaped = true;
                    in_bars = !in_bars;
                }
                b'\\' => {
                    let Some(next) = self.take() else {
                        fail!("the text ends after a backslash")
                    };
                    token.is_escaped = true;
                    token.text.push(next);
                }
                _ if in_bars => token.text.push(byte),
                b':' => token.colons.push(token.text.len()),
                0..32 | 127 => {
                    fail!("the control character {byte} cannot stand outside a string or a comment")
                }
                _ => token.text.push(byte.to_ascii_uppercase()),
            }
        }
        Ok(token)
    }

    /// What follows `"`.
    pub fn string(&mut self) -> Result<Vec<u8>> {
        let mut string = Vec::new();
        loop {
            string.extend(self.take_while(|byte| byte != b'"' && byte != b'\\'));
            match self.take() {
                Some(b'"') => return Ok(string),
                Some(_) => string.extend(self.take()),
                None => fail!("this string is never closed"),
            }
        }
    }

    /// What follows `#{"""`. It ends at `"""}`. Of backslashes between those quotes and that brace, one is dropped.
    pub fn long_string(&mut self) -> Result<Vec<u8>> {
        let mut string = Vec::new();
        loop {
            string.extend(self.take_while(|byte| byte != b'}'));
            if self.take().is_none() {
                fail!("this string is never closed");
            }
            let backslashes = string
                .iter()
                .rev()
                .take_while(|byte| **byte == b'\\')
                .count();
            if string[..string.len() - backslashes].ends_with(b"\"\"\"") {
                if backslashes == 0 {
                    string.truncate(string.len() - 3);
                    return Ok(string);
                }
                string.pop();
            }
            string.push(b'}');
        }
    }

    /// What follows `#|`.
    pub fn block_comment(&mut self) -> Result<()> {
        let mut open = 1;
        while open > 0 {
            self.take_while(|byte| byte != b'|' && byte != b'#');
            if self.take_if(b"|#") {
                open -= 1;
            } else if self.take_if(b"#|") {
                open += 1;
            } else if self.take().is_none() {
                fail!("this comment is never closed");
            }
        }
        Ok(())
    }

    /// What follows `#\`.
    pub fn character_name(&mut self) -> Result<&'a [u8]> {
        let start = self.at;
        if self.take().is_none() {
            fail!("the text ends after #\\");
        }
        self.take_while(|byte| !ends_token(byte));
        Ok(&self.bytes[start..self.at])
    }
}

pub(super) fn named_character(name: &[u8]) -> Result<u8> {
    Ok(match &name.to_ascii_uppercase()[..] {
        [_] => name[0],
        b"SPACE" => b' ',
        b"TAB" => b'\t',
        b"NEWLINE" => b'\n',
        b"PAGE" => 12,
        b"RUBOUT" => 127,
        b"RETURN" => b'\r',
        [128..=255, ..] => {
            fail!("a character is one byte, and this one is several: write (code-char N)")
        }
        _ => fail!("the named characters are Space, Tab, Newline, Page, Rubout and Return"),
    })
}

/// Where a token has a character that shows as a space or as nothing, and what that is called.
pub(super) fn unseen_character(token: &[u8]) -> Option<(usize, &'static str)> {
    if token.is_ascii() {
        return None;
    }
    let Ok(token) = std::str::from_utf8(token) else {
        let at = token.iter().position(|byte| *byte == 0xA0)?;
        return Some((at, "a no-break space"));
    };
    token
        .char_indices()
        .find_map(|(at, character)| match character {
            '\u{A0}' | '\u{2007}' | '\u{202F}' => Some((at, "a no-break space")),
            '\u{200B}'..='\u{200D}' | '\u{2060}' | '\u{FEFF}' => {
                Some((at, "a character of no width"))
            }
            _ if character.is_whitespace() => Some((at, "a typographic space")),
            _ => None,
        })
}
