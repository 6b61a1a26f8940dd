//! The Lisp reader: text to forms, one at a time, since an event can change how the next one reads.

use super::backquote::{COMMA, SPLICE, backquote};
use super::context::Context;
use super::features::Host;
use super::package::PackageId;
use super::text::{Text, Token, ends_token, is_space, named_character, unseen_character};
use super::{number, serialized};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::{Span, legible};
use crate::syntax::{any_name, brief, form, is_constant_name, items, prepend, quote};
use glassbox_kernel::{Halt, Map, Value, scaled_depth};

const MAX_NESTING: usize = 10_000;

/// What stands next in the text.
enum Piece {
    Form(Value),
    Dot,
    Close,
    End,
}

pub(crate) struct Reader<'a> {
    text: Text<'a>,
    source: u32,
    /// Where the last piece began.
    start: usize,
    pub package: PackageId,
    pub host: Host,
    /// Whether to pass over a stray `)` and put off an unknown package, in a book that ACL2 has certified.
    pub lenient: bool,
    /// Whether the text is a `.cert` file, which may hold serialized objects.
    pub is_certificate: bool,
    /// The forms that `#1=` and the like have labelled.
    labels: Map<&'a [u8], Value>,
    depth: usize,
    backquotes: usize,
    /// Inside a form that `#+` or `#-` leaves out, where tokens mean nothing.
    skipping: bool,
    /// What was given for the last form that only some hosts read.
    uncertain: Option<Value>,
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8], source: u32) -> Reader<'a> {
        Reader {
            text: Text { bytes, at: 0 },
            source,
            start: 0,
            package: PackageId::ACL2,
            host: Host::default(),
            lenient: false,
            is_certificate: false,
            labels: Map::default(),
            depth: 0,
            backquotes: 0,
            skipping: false,
            uncertain: None,
        }
    }

    /// Whether an atom stands next, on the same line.
    pub fn is_before_atom_on_line(&self) -> bool {
        let next = self
            .text
            .rest()
            .iter()
            .find(|byte| !matches!(byte, b' ' | b'\t'));
        next.is_some_and(|byte| *byte == b'"' || !ends_token(*byte) && *byte != b'#')
    }

    /// The next top-level form.
    pub fn next(&mut self, world: &mut dyn Context) -> Result<Option<(Value, Span)>> {
        self.labels.clear();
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
            end: self.text.at as u32,
        }
    }

    /// An error is placed at `self.start`.
    fn piece(&mut self, world: &mut dyn Context) -> Result<Piece> {
        loop {
            self.text.take_while(is_space);
            let start = self.text.at;
            self.start = start;
            let Some(first) = self.text.take() else {
                return Ok(Piece::End);
            };
            let form = match first {
                b';' => {
                    self.text.take_while(|byte| byte != b'\n');
                    continue;
                }
                b')' => return Ok(Piece::Close),
                b'.' if self.text.is_at_token_end() => return Ok(Piece::Dot),
                b'"' => Value::string(&self.text.string()?),
                b'(' | b'\'' | b'`' | b',' | b'#' => {
                    self.descend()?;
                    let form = self.compound(world, first)?;
                    self.depth -= 1;
                    let Some(form) = form else { continue };
                    world.record_span(&form, self.span(start));
                    form
                }
                _ => {
                    self.text.at = start;
                    self.atom(world)?
                }
            };
            self.start = start;
            return Ok(Piece::Form(form));
        }
    }

    fn descend(&mut self) -> Result<()> {
        let limit = scaled_depth(MAX_NESTING);
        if self.depth >= limit {
            let message = format!("forms are nested deeper than the limit of {limit}");
            return Err(Diagnostic::limit(Halt::Depth, message));
        }
        self.depth += 1;
        Ok(())
    }

    /// The form that a prefix applies to.
    fn operand(&mut self, world: &mut dyn Context) -> Result<Value> {
        let prefix = self.start..self.text.at;
        let piece = self.piece(world)?;
        self.start = prefix.start;
        let Piece::Form(form) = piece else {
            fail!("a form must follow {}", legible(&self.text.bytes[prefix]))
        };
        if self.skipping {
            self.require_certain(&form)?;
        }
        Ok(form)
    }

    /// Where a form that may be left out is left out in turn, the host decides how far that reaches.
    fn require_certain(&self, form: &Value) -> Result<()> {
        if self.uncertain.as_ref() == Some(form) {
            fail!(
                "which forms this leaves out depends on the Lisp under ACL2: join the tests with (and ...)"
            );
        }
        Ok(())
    }

    /// Nothing comes of a comment, or of a form that is left out.
    fn compound(&mut self, world: &mut dyn Context, first: u8) -> Result<Option<Value>> {
        Ok(Some(match first {
            b'(' => self.list(world)?,
            b'\'' => quote(self.operand(world)?),
            b'#' => return self.dispatch(world),
            b',' => self.comma(world)?,
            _ if self.skipping => self.operand(world)?,
            _ => {
                self.backquotes += 1;
                let template = self.operand(world)?;
                self.backquotes -= 1;
                backquote(world, &template)?
            }
        }))
    }

    fn comma(&mut self, world: &mut dyn Context) -> Result<Value> {
        let is_splice = self.text.take_if(b"@") || self.text.take_if(b".");
        if self.skipping {
            return self.operand(world);
        }
        if self.backquotes == 0 {
            fail!("a comma must be inside a backquote");
        }
        self.backquotes -= 1;
        let operand = self.operand(world)?;
        self.backquotes += 1;
        let marker = if is_splice { SPLICE } else { COMMA };
        Ok(form![marker, operand])
    }

    fn list(&mut self, world: &mut dyn Context) -> Result<Value> {
        let start = self.start;
        let mut items = Vec::new();
        // How many items stand before the dot.
        let mut dot = None;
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
        Ok(match dot {
            Some(before) => prepend(&items[..before], items[before].clone()),
            None => Value::list(items),
        })
    }

    fn atom(&mut self, world: &mut dyn Context) -> Result<Value> {
        let token = self.text.token()?;
        if self.skipping {
            return Ok(Value::NIL);
        }
        if !token.is_escaped && !self.lenient {
            self.require_visible()?;
        }
        if token.is_escaped
            || !token.colons.is_empty()
            || !matches!(token.text[0], b'0'..=b'9' | b'+' | b'-' | b'.')
        {
            return self.symbol(world, &token);
        }
        if let Some(number) = number::rational(&token.text, 10)? {
            return self.unless_verilog(world, number);
        }
        if number::is_float(&token.text)? {
            fail!("ACL2 has no floating-point numbers: write a fraction, or put #f in front");
        }
        if token.text.iter().all(|byte| *byte == b'.') {
            fail!("a name cannot be all dots");
        }
        self.symbol(world, &token)
    }

    fn require_visible(&mut self) -> Result<()> {
        if let Some((at, kind)) = unseen_character(&self.text.bytes[self.start..self.text.at]) {
            self.start += at;
            fail!("this is {kind}, which Lisp takes for a letter: write an ordinary space");
        }
        Ok(())
    }

    /// Lisp would read `8'hFF` as two forms, and the error would be about something else.
    fn unless_verilog(&mut self, world: &mut dyn Context, number: Value) -> Result<Value> {
        let after = self.text.at;
        if !self.lenient && self.text.take_if(b"'") {
            self.text.take_while(|byte| !ends_token(byte));
            if let Some(fault) = number::foreign_numeral(&self.text.bytes[self.start..self.text.at])
            {
                return world.unreadable(fault, self.span(self.start));
            }
        }
        self.text.at = after;
        Ok(number)
    }

    fn symbol(&mut self, world: &mut dyn Context, token: &Token) -> Result<Value> {
        let colon = match token.colons[..] {
            [] => return Ok(world.intern(self.package, &token.text)),
            [colon] => colon,
            [colon, second] if colon == second => colon,
            _ => fail!("the colons of this symbol are misplaced"),
        };
        let (prefix, name) = token.text.split_at(colon);
        if name.is_empty() && !token.is_escaped {
            fail!("the colons of this symbol are misplaced");
        }
        if prefix.is_empty() {
            return Ok(world.intern(PackageId::KEYWORD, name));
        }
        match world.package(prefix) {
            Ok(package) => Ok(world.intern(package, name)),
            Err(fault) if self.lenient => world.unreadable(fault, self.span(self.start)),
            Err(fault) => Err(fault),
        }
    }

    /// What follows `#`.
    fn dispatch(&mut self, world: &mut dyn Context) -> Result<Option<Value>> {
        let argument = self.text.take_while(|byte| byte.is_ascii_digit());
        let Some(letter) = self.text.take() else {
            fail!("the text ends after #")
        };
        Ok(Some(match letter.to_ascii_uppercase() {
            b'|' => {
                self.text.block_comment()?;
                return Ok(None);
            }
            b'+' | b'-' => return self.conditional(world, letter == b'+'),
            b'{' if self.text.take_if(b"\"\"\"") => Value::string(&self.text.long_string()?),
            b'!' => self.in_package(world)?,
            _ if self.skipping => self.skip(world, letter)?,
            b'\\' => Value::Character(named_character(self.text.character_name()?)?),
            b'\'' => form!["FUNCTION", self.operand(world)?],
            b'.' => self.constant(world)?,
            b'C' => self.complex(world)?,
            b'Z' | b'Y' if self.is_certificate => self.serialized()?,
            b'=' if !argument.is_empty() && self.backquotes == 0 => {
                let form = self.operand(world)?;
                self.labels.insert(argument, form.clone());
                form
            }
            b'#' if let Some(form) = self.labels.get(argument) => form.clone(),
            letter @ (b'B' | b'O' | b'X' | b'R' | b'U' | b'F') => {
                let token = self.text.token()?;
                number::prefixed(letter, argument, token)?
            }
            _ => fail!(
                "#{}{} has no meaning in ACL2",
                legible(argument),
                legible(&[letter])
            ),
        }))
    }

    /// What follows `#` and this letter, in a form that is left out.
    fn skip(&mut self, world: &mut dyn Context, letter: u8) -> Result<Value> {
        match letter {
            b'(' => return self.list(world),
            b'\\' => {
                self.text.character_name()?;
            }
            b'#' | b'*' => {
                self.text.token()?;
            }
            _ => return self.operand(world),
        }
        Ok(Value::NIL)
    }

    fn constant(&mut self, world: &mut dyn Context) -> Result<Value> {
        match &self.operand(world)? {
            Value::Symbol(name) if is_constant_name(name) => match world.constant(name) {
                Ok(value) => Ok(value),
                Err(fault) => world.unreadable(fault, self.span(self.start)),
            },
            other => fail!(
                "#. must be followed by the name of a constant, not by {}",
                brief(other)
            ),
        }
    }

    fn complex(&mut self, world: &mut dyn Context) -> Result<Value> {
        let parts = items(&self.operand(world)?)?;
        let is_rational = |part: &Value| matches!(part, Value::Integer(_) | Value::Ratio(_));
        match &parts[..] {
            [real, imaginary] if is_rational(real) && is_rational(imaginary) => Ok(Value::complex(
                real.parts()[0].clone(),
                imaginary.parts()[0].clone(),
            )),
            _ => fail!("#c must be followed by a list of two rational numbers"),
        }
    }

    fn serialized(&mut self) -> Result<Value> {
        let Some((object, length)) = serialized::decode(&self.text.bytes[self.start..]) else {
            fail!("this serialized object is damaged")
        };
        self.text.at = self.start + length;
        Ok(object)
    }

    fn conditional(&mut self, world: &mut dyn Context, wanted: bool) -> Result<Option<Value>> {
        let was_skipping = self.skipping;
        self.skipping = false;
        let test = self.operand_in(world, PackageId::KEYWORD)?;
        let Some(holds) = self.host.satisfies(&test)? else {
            self.skipping = was_skipping;
            return self.host_dependent(world).map(Some);
        };
        self.skipping = was_skipping || holds != wanted;
        let form = self.operand(world)?;
        self.skipping = was_skipping;
        Ok(if holds == wanted { Some(form) } else { None })
    }

    /// What stands for a form that only some hosts read.
    fn host_dependent(&mut self, world: &mut dyn Context) -> Result<Value> {
        let span = self.span(self.start);
        let test = legible(&self.text.bytes[self.start..self.text.at]);
        let form = if self.skipping {
            None
        } else {
            self.attempt(world)
        };
        match &form {
            Some(form) => self.require_certain(form)?,
            None => {
                let was_skipping = std::mem::replace(&mut self.skipping, true);
                self.operand(world)?;
                self.skipping = was_skipping;
            }
        }
        let fault = Diagnostic::new(format!(
            "{test} depends on the Lisp or the system under ACL2"
        ));
        let fault = fault
            .fatal()
            .note(|| "--acl2 has ACL2 read the book".into());
        let stand_in = world.host_dependent(fault, span, form)?;
        self.uncertain = Some(stand_in.clone());
        Ok(stand_in)
    }

    /// The next form, if it can be read. Otherwise nothing is taken.
    fn attempt(&mut self, world: &mut dyn Context) -> Option<Value> {
        let mut trial = Reader::new(self.text.bytes, self.source);
        trial.text.at = self.text.at;
        trial.start = self.start;
        trial.package = self.package;
        trial.lenient = true;
        trial.depth = self.depth;
        trial.backquotes = self.backquotes;
        let form = trial.operand(world).ok()?;
        self.text.at = trial.text.at;
        self.uncertain = trial.uncertain;
        self.host.asked.extend(trial.host.asked);
        Some(form)
    }

    fn operand_in(&mut self, world: &mut dyn Context, package: PackageId) -> Result<Value> {
        let outer = std::mem::replace(&mut self.package, package);
        let form = self.operand(world);
        self.package = outer;
        form
    }

    fn in_package(&mut self, world: &mut dyn Context) -> Result<Value> {
        let name = self.operand(world)?;
        if self.skipping {
            return self.operand(world);
        }
        let package = match &name {
            Value::String(name) => world.package(name)?,
            _ => world.package(any_name(&name).as_bytes())?,
        };
        self.operand_in(world, package)
    }
}
