//! Prints values as ACL2 does in the package ACL2. A byte prints as the Latin-1 character with its code.

use crate::package::is_common_lisp_name;
use crate::{Symbol, Value};
use std::fmt::{Debug, Display, Error, Formatter, Result, Write};

/// A part of a value that is yet to be printed.
enum Pending<'a> {
    /// A value by itself.
    Whole(&'a Value),
    /// The rest of a list that is open, with its closing parenthesis.
    Rest(&'a Value),
}

/// Shared structure is written out each time, so print a value of unknown size through [`excerpt`].
impl Display for Value {
    fn fmt(&self, f: &mut Formatter) -> Result {
        let mut pending = vec![Pending::Whole(self)];
        while let Some(next) = pending.pop() {
            match next {
                Pending::Whole(value) if let Some(datum) = quoted_datum(value) => {
                    f.write_char('\'')?;
                    pending.push(Pending::Whole(datum));
                }
                Pending::Whole(value) if let Some((car, cdr)) = value.pair() => {
                    f.write_char('(')?;
                    pending.push(Pending::Rest(cdr));
                    pending.push(Pending::Whole(car));
                }
                Pending::Whole(atom) => write_atom(f, atom)?,
                Pending::Rest(value) if let Some((car, cdr)) = value.pair() => {
                    f.write_char(' ')?;
                    pending.push(Pending::Rest(cdr));
                    pending.push(Pending::Whole(car));
                }
                Pending::Rest(end) if end.is_nil() => f.write_char(')')?,
                Pending::Rest(atom) => write!(f, " . {atom})")?,
            }
        }
        Ok(())
    }
}

/// The `x` of `(quote x)`.
fn quoted_datum(value: &Value) -> Option<&Value> {
    let (head, rest) = value.pair()?;
    let (datum, end) = rest.pair()?;
    match head.symbol_parts() {
        Some((b"COMMON-LISP", b"QUOTE")) if end.is_nil() => Some(datum),
        _ => None,
    }
}

fn write_atom(f: &mut Formatter, atom: &Value) -> Result {
    match atom {
        Value::Boolean(true) => f.write_str("T"),
        Value::Boolean(false) => f.write_str("NIL"),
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
        Value::String(bytes) => write_between(f, '"', bytes),
        Value::Symbol(symbol) => write!(f, "{symbol}"),
        Value::Foreign(_) | Value::Cons(_) => f.write_str("#<atom of no known type>"),
    }
}

/// The package is left out only if the name alone denotes this symbol in the package ACL2.
impl Display for Symbol {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self.package() {
            b"ACL2" => {}
            b"COMMON-LISP" if is_common_lisp_name(self.name()) => {}
            b"KEYWORD" => f.write_char(':')?,
            package => {
                write_name(f, package)?;
                f.write_str("::")?;
            }
        }
        write_name(f, self.name())
    }
}

/// A name goes between bars unless the reader would give it back unchanged, and as a symbol.
fn write_name(f: &mut Formatter, name: &[u8]) -> Result {
    let is_dots = name.iter().all(|&byte| byte == b'.');
    let is_plain = name.iter().all(|&byte| reads_as_itself(byte));
    if is_dots || !is_plain || may_read_as_number(name) {
        return write_between(f, '|', name);
    }
    for &byte in name {
        f.write_char(char::from(byte))?;
    }
    Ok(())
}

/// Whether the reader takes this byte as a part of a name, and leaves its case alone.
fn reads_as_itself(byte: u8) -> bool {
    match byte {
        b'a'..=b'z' => false,
        b'"' | b'#' | b'\'' | b'(' | b')' | b',' | b':' | b';' | b'\\' | b'`' | b'|' => false,
        b'!'..=b'~' => true,
        // The signs and the capitals of Latin-1.
        161..=167 | 169 | 171..=174 | 176 | 177 | 182 | 183 | 187 | 191..=223 | 247 => true,
        _ => false,
    }
}

/// Whether the name is what Common Lisp calls a potential number.
fn may_read_as_number(name: &[u8]) -> bool {
    let is_numeric = |byte: &u8| b"0123456789+-/.^_".contains(byte);
    let is_letter = u8::is_ascii_uppercase;
    let starts_well = matches!(name.first(), Some(first) if is_numeric(first) && *first != b'/');
    let ends_well = !matches!(name.last(), Some(b'+' | b'-'));
    let has_digit = name.iter().any(u8::is_ascii_digit);
    let has_other = name.iter().any(|it| !is_numeric(it) && !is_letter(it));
    let has_word = name.windows(2).any(|two| two.iter().all(is_letter));
    starts_well && ends_well && has_digit && !has_other && !has_word
}

/// Writes the bytes between two marks. A backslash goes before a mark or a backslash among them.
fn write_between(f: &mut Formatter, mark: char, bytes: &[u8]) -> Result {
    f.write_char(mark)?;
    for &byte in bytes {
        let character = char::from(byte);
        if character == mark || character == '\\' {
            f.write_char('\\')?;
        }
        f.write_char(character)?;
    }
    f.write_char(mark)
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

/// The start of what something prints as.
pub struct Excerpt {
    /// Whole characters, in no more bytes than the limit.
    pub text: String,
    /// Whether any was left out.
    pub is_cut: bool,
}

/// Prints at most `limit` bytes of an item. The printing stops there, however long the whole would be.
pub fn excerpt(item: &dyn Display, limit: usize) -> Excerpt {
    let text = String::new();
    let mut writer = LimitedWriter { text, limit };
    let written = write!(writer, "{item}");
    Excerpt {
        text: writer.text,
        is_cut: written.is_err(),
    }
}

/// Fails once it is given more than fits.
struct LimitedWriter {
    /// What has fitted.
    text: String,
    /// The most bytes that fit.
    limit: usize,
}

impl Write for LimitedWriter {
    fn write_str(&mut self, more: &str) -> Result {
        let fitting = more.floor_char_boundary(self.limit - self.text.len());
        self.text.push_str(&more[..fitting]);
        if fitting < more.len() {
            return Err(Error);
        }
        Ok(())
    }
}
