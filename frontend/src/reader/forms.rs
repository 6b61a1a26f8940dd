//! The Lisp reader: text to forms, one at a time, since an event can change how the next one reads.

use super::backquote::{COMMA, SPLICE, backquote};
use super::context::Context;
use super::number;
use super::package::PackageId;
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::{Span, legible};
use crate::syntax::{any_name, brief, form, is_constant_name, items, quote};
use glassbox_kernel::{Halt, Value};

pub(crate) const MAX_NESTING: usize = 10_000;
/// The features that `#+` finds, whatever Lisp ACL2 runs on; and one by which a book can tell the two readers apart.
const FEATURES: [&str; 6] = [
    "ACL2",
    "HONS",
    "COMMON-LISP",
    "CLTL2",
    "ANSI-CL",
    "GLASSBOX",
];
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\n' | b'\r' | 11 | 12)
}

pub(crate) fn ends_token(byte: u8) -> bool {
    is_space(byte) || matches!(byte, b'(' | b')' | b'\'' | b'"' | b';' | b'`' | b',')
}

/// What stands next in the text.
enum Piece {
    Form(Value),
    Dot,
    Close,
    End,
}

pub(crate) struct Reader<'a> {
    text: &'a [u8],
    source: u32,
    at: usize,
    /// Where the last piece began.
    start: usize,
    pub package: PackageId,
    /// Whether to pass over a stray `)` and put off an unknown package, in a book that ACL2 has certified.
    pub lenient: bool,
    depth: usize,
    backquotes: usize,
    /// Inside a form that `#+` or `#-` leaves out, where tokens mean nothing.
    skipping: bool,
    token: Vec<u8>,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a [u8], source: u32) -> Reader<'a> {
        Reader {
            text,
            source,
            at: 0,
            start: 0,
            package: PackageId::ACL2,
            lenient: false,
            depth: 0,
            backquotes: 0,
            skipping: false,
            token: Vec::new(),
        }
    }

    /// The next top-level form.
    pub fn next(&mut self, world: &mut dyn Context) -> Result<Option<(Value, Span)>> {
        loop {
            let fault = match self.piece(world) {
                Ok(Piece::Form(form)) => return Ok(Some((form, self.span(self.start)))),
                Ok(Piece::End) => return Ok(None),
                Ok(Piece::Close) if self.lenient => continue,
                Ok(Piece::Close) => Diagnostic::new("this parenthesis closes nothing"),
                Ok(Piece::Dot) => Diagnostic::new("a dot must be inside a list"),
                Err(fault) => fault,
            };
            return Err(world.locate(fault, self.span(self.start)));
        }
    }

    fn span(&self, start: usize) -> Span {
        Span {
            source: self.source,
            start: start as u32,
            end: self.at as u32,
        }
    }

    fn take(&mut self) -> Option<u8> {
        self.text.get(self.at).copied().inspect(|_| self.at += 1)
    }

    fn take_if(&mut self, expected: &[u8]) -> bool {
        let found = self.text[self.at..].starts_with(expected);
        self.at += if found { expected.len() } else { 0 };
        found
    }

    fn take_while(&mut self, accepts: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = &self.text[self.at..];
        let length = rest
            .iter()
            .position(|&byte| !accepts(byte))
            .unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// An error is placed at `self.start`.
    fn piece(&mut self, world: &mut dyn Context) -> Result<Piece> {
        loop {
            self.take_while(is_space);
            let start = self.at;
            self.start = start;
            let Some(first) = self.take() else {
                return Ok(Piece::End);
            };
            let form = match first {
                b';' => {
                    self.take_while(|byte| byte != b'\n');
                    continue;
                }
                b')' => return Ok(Piece::Close),
                b'.' if self.text.get(self.at).is_none_or(|&byte| ends_token(byte)) => {
                    return Ok(Piece::Dot);
                }
                b'"' => self.string()?,
                b'(' | b'\'' | b'`' | b',' | b'#' => {
                    if self.depth == MAX_NESTING {
                        let message =
                            format!("forms are nested deeper than the limit of {MAX_NESTING}");
                        return Err(Diagnostic::limit(Halt::Depth, message));
                    }
                    self.depth += 1;
                    let form = self.compound(world, first)?;
                    self.depth -= 1;
                    let Some(form) = form else { continue };
                    world.record_span(&form, self.span(start));
                    form
                }
                _ => {
                    self.at = start;
                    self.atom(world)?
                }
            };
            self.start = start;
            return Ok(Piece::Form(form));
        }
    }

    /// The form that a prefix applies to.
    fn operand(&mut self, world: &mut dyn Context) -> Result<Value> {
        let (start, end) = (self.start, self.at);
        let piece = self.piece(world)?;
        self.start = start;
        let Piece::Form(form) = piece else {
            fail!("a form must follow {}", legible(&self.text[start..end]))
        };
        Ok(form)
    }

    /// Nothing comes of a comment, or of a form that is left out.
    fn compound(&mut self, world: &mut dyn Context, first: u8) -> Result<Option<Value>> {
        Ok(Some(match first {
            b'(' => self.list(world)?,
            b'\'' => quote(self.operand(world)?),
            b'#' => return self.dispatch(world),
            _ if self.skipping => self.operand(world)?,
            b'`' => {
                self.backquotes += 1;
                let template = self.operand(world)?;
                self.backquotes -= 1;
                backquote(world, &template)?
            }
            _ if self.backquotes == 0 => fail!("a comma must be inside a backquote"),
            _ => {
                let marker = if self.take_if(b"@") || self.take_if(b".") {
                    SPLICE
                } else {
                    COMMA
                };
                self.backquotes -= 1;
                let operand = self.operand(world)?;
                self.backquotes += 1;
                form![marker, operand]
            }
        }))
    }

    fn list(&mut self, world: &mut dyn Context) -> Result<Value> {
        let (start, mut items, mut dot) = (self.start, Vec::new(), None);
        loop {
            match self.piece(world)? {
                Piece::Dot if self.skipping => {}
                Piece::Form(item) if dot.is_none_or(|before| before == items.len()) => {
                    items.push(item)
                }
                Piece::Dot if dot.is_none() && !items.is_empty() => dot = Some(items.len()),
                Piece::Close if dot != Some(items.len()) => break,
                Piece::End => {
                    self.start = start;
                    fail!("this parenthesis is never closed");
                }
                _ => fail!("a dot must stand just before the last item of a list"),
            }
        }
        let tail = dot.and_then(|_| items.pop()).unwrap_or(Value::NIL);
        Ok(items
            .into_iter()
            .rfold(tail, |rest, item| Value::cons(item, rest)))
    }

    fn string(&mut self) -> Result<Value> {
        let mut text = Vec::new();
        loop {
            text.extend(self.take_while(|byte| byte != b'"' && byte != b'\\'));
            match self.take() {
                Some(b'"') => return Ok(Value::string(&text)),
                Some(_) => text.extend(self.take()),
                None => fail!("this string is never closed"),
            }
        }
    }

    /// Reads into `self.token`, in upper case. Gives whether any of it was escaped, and where its colons are.
    fn token(&mut self) -> Result<(bool, Vec<usize>)> {
        let (mut escaped, mut in_bars, mut colons) = (false, false, Vec::new());
        self.token.clear();
        while let Some(&byte) = self
            .text
            .get(self.at)
            .filter(|&&byte| in_bars || !ends_token(byte))
        {
            self.at += 1;
            match byte {
                b'|' => (escaped, in_bars) = (true, !in_bars),
                b'\\' => {
                    let Some(next) = self.take() else {
                        fail!("the text ends after a backslash")
                    };
                    escaped = true;
                    self.token.push(next);
                }
                _ if in_bars => self.token.push(byte),
                b':' => colons.push(self.token.len()),
                0..32 | 127 => {
                    fail!("the control character {byte} cannot stand outside a string or a comment")
                }
                _ => self.token.push(byte.to_ascii_uppercase()),
            }
        }
        if in_bars {
            fail!("a | is never closed");
        }
        Ok((escaped, colons))
    }

    fn atom(&mut self, world: &mut dyn Context) -> Result<Value> {
        let (escaped, colons) = self.token()?;
        if self.skipping {
            return Ok(Value::NIL);
        }
        if !escaped
            && colons.is_empty()
            && matches!(self.token[0], b'0'..=b'9' | b'+' | b'-' | b'.')
        {
            if let Some(number) = number::rational(&self.token, 10)? {
                return Ok(number);
            } else if number::float(&self.token, 10)?.is_some() {
                fail!("ACL2 has no floating-point numbers: write a fraction, or put #f in front");
            } else if self.token.iter().all(|&byte| byte == b'.') {
                fail!("a name cannot be all dots");
            }
        }
        let Some(&colon) = colons.first() else {
            return Ok(world.intern(self.package, &self.token));
        };
        let (prefix, name) = self.token.split_at(colon);
        if colons.len() > 2 || colons.last() != Some(&colon) || (name.is_empty() && !escaped) {
            fail!("the colons of this symbol are misplaced");
        }
        match if prefix.is_empty() {
            Ok(PackageId::KEYWORD)
        } else {
            world.package(prefix)
        } {
            Ok(package) => Ok(world.intern(package, name)),
            Err(fault) if self.lenient => world.unreadable(fault, self.span(self.start)),
            Err(fault) => Err(fault),
        }
    }

    /// What follows `#`.
    fn dispatch(&mut self, world: &mut dyn Context) -> Result<Option<Value>> {
        let argument = self.take_while(|byte| byte.is_ascii_digit());
        let Some(letter) = self.take() else {
            fail!("the text ends after #")
        };
        Ok(Some(match letter.to_ascii_uppercase() {
            b'|' => return self.block_comment().map(|()| None),
            b'+' | b'-' => return self.conditional(world, letter == b'+'),
            b'\\' => self.character()?,
            b'{' if self.take_if(b"\"\"\"") => self.long_string()?,
            b'!' => self.in_package(world)?,
            b'(' if self.skipping => self.list(world)?,
            b'#' | b'*' if self.skipping => self.token().map(|_| Value::NIL)?,
            _ if self.skipping => self.operand(world)?,
            b'\'' => form!["FUNCTION", self.operand(world)?],
            b'.' => match &self.operand(world)? {
                Value::Symbol(name) if is_constant_name(name) => world
                    .constant(name)
                    .or_else(|fault| world.unreadable(fault, self.span(self.start)))?,
                other => fail!(
                    "#. must be followed by the name of a constant, not by {}",
                    brief(other)
                ),
            },
            b'C' => match &items(&self.operand(world)?)?[..] {
                [
                    real @ (Value::Integer(_) | Value::Ratio(_)),
                    imaginary @ (Value::Integer(_) | Value::Ratio(_)),
                ] => Value::complex(real.parts()[0].clone(), imaginary.parts()[0].clone()),
                _ => fail!("#c must be followed by a list of two rational numbers"),
            },
            letter @ (b'B' | b'O' | b'X' | b'R' | b'U' | b'F') => self.numeral(letter, argument)?,
            _ => fail!("#{} has no meaning in ACL2", legible(&[letter])),
        }))
    }

    fn numeral(&mut self, letter: u8, argument: &[u8]) -> Result<Value> {
        let (escaped, colons) = self.token()?;
        let (mut digits, mut base) = (std::mem::take(&mut self.token), letter);
        if matches!(letter, b'U' | b'F') {
            digits.retain(|&byte| byte != b'_');
            base = if matches!(digits.first(), Some(b'B' | b'O' | b'X')) {
                digits.remove(0)
            } else {
                b'D'
            };
        }
        let radix = match base {
            b'B' => 2,
            b'O' => 8,
            b'X' => 16,
            b'D' => 10,
            _ => legible(argument).parse().unwrap_or(0),
        };
        if !(2..=36).contains(&radix) {
            fail!("the base of #r must be from 2 to 36");
        }
        match if letter == b'F' {
            number::float(&digits, radix)?
        } else {
            number::rational(&digits, radix)?
        } {
            Some(number) if !escaped && colons.is_empty() => Ok(number),
            _ => fail!("this is not a number in base {radix}"),
        }
    }

    fn block_comment(&mut self) -> Result<()> {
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

    fn conditional(&mut self, world: &mut dyn Context, wanted: bool) -> Result<Option<Value>> {
        let skipping = std::mem::replace(&mut self.skipping, false);
        let kept = has_feature(&self.operand(world)?)? == wanted;
        self.skipping = skipping || !kept;
        let form = self.operand(world)?;
        self.skipping = skipping;
        Ok(kept.then_some(form))
    }

    fn character(&mut self) -> Result<Value> {
        let start = self.at;
        let Some(first) = self.take() else {
            fail!("the text ends after #\\")
        };
        self.take_while(|byte| !ends_token(byte));
        Ok(Value::Character(
            match &self.text[start..self.at].to_ascii_uppercase()[..] {
                b"SPACE" => b' ',
                b"TAB" => b'\t',
                b"NEWLINE" => b'\n',
                b"PAGE" => 12,
                b"RUBOUT" => 127,
                b"RETURN" => b'\r',
                name if name.len() == 1 || self.skipping => first,
                _ if first > 127 => {
                    fail!("a character is one byte, and this one is several: write (code-char N)")
                }
                _ => fail!("the named characters are Space, Tab, Newline, Page, Rubout and Return"),
            },
        ))
    }

    fn long_string(&mut self) -> Result<Value> {
        let mut text = Vec::new();
        while !self.take_if(b"\"\"\"}") {
            if self.take_if(b"\\\"\"\"}") {
                text.extend(b"\"\"\"}");
            } else {
                let Some(byte) = self.take() else {
                    fail!("this string is never closed")
                };
                text.push(byte);
            }
        }
        Ok(Value::string(&text))
    }

    fn in_package(&mut self, world: &mut dyn Context) -> Result<Value> {
        let name = self.operand(world)?;
        if self.skipping {
            return self.operand(world);
        }
        let name = if let Value::String(name) = &name {
            name
        } else {
            any_name(&name).as_bytes()
        };
        let outer = std::mem::replace(&mut self.package, world.package(name)?);
        let form = self.operand(world);
        self.package = outer;
        form
    }
}

fn has_feature(test: &Value) -> Result<bool> {
    let Some((operator, operands)) = test.pair() else {
        return Ok(FEATURES.contains(&any_name(test)));
    };
    let operands = operands
        .elements()
        .map(has_feature)
        .collect::<Result<Vec<_>>>()?;
    match (any_name(operator), &operands[..]) {
        ("NOT", [operand]) => Ok(!operand),
        ("AND", _) => Ok(!operands.contains(&false)),
        ("OR", _) => Ok(operands.contains(&true)),
        _ => fail!("{} is not a test of features", brief(test)),
    }
}
