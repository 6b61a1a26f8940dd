//! Prints values as ACL2 does in the package ACL2. A byte prints as the Latin-1 character with its code.

use crate::{Symbol, Value, common_lisp_names};
use std::fmt::{Debug, Display, Formatter, Result, Write};

fn quoted(f: &mut Formatter, quote: char, bytes: &[u8]) -> Result {
    f.write_char(quote)?;
    for character in bytes.iter().map(|&byte| char::from(byte)) {
        if character == quote || character == '\\' {
            f.write_char('\\')?;
        }
        f.write_char(character)?;
    }
    f.write_char(quote)
}

/// A name goes between bars unless the reader would give it back unchanged, and as a symbol.
fn name(f: &mut Formatter, name: &[u8]) -> Result {
    let latin = |byte: &u8| matches!(byte, 161..=167 | 169 | 171..=174 | 176 | 177 | 182 | 183 | 187 | 191..=223 | 247);
    let ascii = |byte: &u8| {
        byte.is_ascii_graphic() && !byte.is_ascii_lowercase() && !b"\"#'(),:;\\`|".contains(byte)
    };
    let plain = |byte: &u8| ascii(byte) || latin(byte);
    let numeric = |byte: &u8| b"0123456789+-/.^_".contains(byte);
    let lone_letters = !name.windows(2).any(|two| !two.iter().any(numeric));
    let like_a_number = name
        .first()
        .is_some_and(|first| numeric(first) && *first != b'/')
        && name.iter().any(u8::is_ascii_digit)
        && name
            .iter()
            .all(|byte| numeric(byte) || byte.is_ascii_uppercase())
        && lone_letters
        && !matches!(name.last(), Some(b'+' | b'-'));
    if like_a_number || name.iter().all(|&byte| byte == b'.') || !name.iter().all(plain) {
        return quoted(f, '|', name);
    }
    name.iter().try_for_each(|&byte| f.write_char(byte.into()))
}

impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self.package() {
            b"ACL2" => {}
            b"COMMON-LISP" if common_lisp_names().binary_search(&self.name()).is_ok() => {}
            b"KEYWORD" => f.write_char(':')?,
            package => name(f, package).and_then(|()| f.write_str("::"))?,
        }
        name(f, self.name())
    }
}

/// Shared structure is written out each time, so print a value of unknown size into a writer that can refuse.
impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> Result {
        // Each entry is a value, and whether it is the rest of a list that is already open.
        let mut pending = vec![(self, false)];
        while let Some((value, is_rest)) = pending.pop() {
            if let Some((car, cdr)) = value.pair() {
                if let (
                    false,
                    Some((b"COMMON-LISP", b"QUOTE")),
                    Some((datum, Value::Boolean(false))),
                ) = (is_rest, car.symbol_parts(), cdr.pair())
                {
                    f.write_char('\'')?;
                    pending.push((datum, false));
                    continue;
                }
                f.write_char(if is_rest { ' ' } else { '(' })?;
                pending.extend([(cdr, true), (car, false)]);
                continue;
            }
            match value {
                Value::Boolean(false) if is_rest => f.write_char(')'),
                _ if is_rest => write!(f, " . {value})"),
                Value::Boolean(truth) => f.write_str(if *truth { "T" } else { "NIL" }),
                Value::Integer(integer) => write!(f, "{integer}"),
                Value::Ratio(ratio) => write!(f, "{ratio}"),
                Value::Complex(parts) => write!(f, "#C({} {})", parts[0], parts[1]),
                Value::Character(b' ') => f.write_str("#\\Space"),
                Value::Character(b'\n') => f.write_str("#\\Newline"),
                Value::Character(b'\t') => f.write_str("#\\Tab"),
                Value::Character(b'\r') => f.write_str("#\\Return"),
                Value::Character(12) => f.write_str("#\\Page"),
                Value::Character(127) => f.write_str("#\\Rubout"),
                Value::Character(code) => write!(f, "#\\{}", char::from(*code)),
                Value::String(bytes) => quoted(f, '"', bytes),
                Value::Symbol(symbol) => write!(f, "{symbol}"),
                Value::Foreign(_) | Value::Cons(_) => f.write_str("#<atom of no known type>"),
            }?;
        }
        Ok(())
    }
}

impl Debug for Value {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Display::fmt(self, f)
    }
}

impl Debug for Symbol {
    fn fmt(&self, f: &mut Formatter) -> Result {
        Display::fmt(self, f)
    }
}
