//! Parses the allowed expressions.

use super::super::lexer::Kind;
use super::super::place::Place;
use super::cursor::Cursor;
use super::syntax::{Expression, Form, Range, Select, Sign, refuse};
use crate::error::Result;
use glassbox_kernel::BigInt;

const UNARY: [&str; 11] = ["+", "-", "!", "~", "&", "~&", "|", "~|", "^", "~^", "^~"];
/// From the loosest to the tightest. Each groups to the left.
const BINARY: [&[&str]; 11] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^", "~^", "^~"],
    &["&"],
    &["==", "!=", "===", "!=="],
    &["<", "<=", ">", ">="],
    &["<<", ">>", "<<<", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];
const SYSTEM_FUNCTIONS: [&str; 3] = ["$signed", "$unsigned", "$clog2"];
/// The widest number.
const MAX_SIZE: u64 = 1 << 16;

pub(super) fn binary(operator: &'static str, left: Expression, right: Expression) -> Expression {
    Expression {
        place: left.place,
        form: Form::Binary(operator, Box::new([left, right])),
    }
}

impl Cursor<'_> {
    pub fn expression(&mut self) -> Result<Expression> {
        let depth = self.depth;
        self.descend()?;
        let mut expression = self.operation(0)?;
        if self.take("?") {
            let then = self.expression()?;
            self.expect(":")?;
            let other = self.expression()?;
            expression = Expression {
                place: expression.place,
                form: Form::Conditional(Box::new([expression, then, other])),
            };
        }
        self.depth = depth;
        Ok(expression)
    }

    pub fn parenthesized(&mut self) -> Result<Expression> {
        self.expect("(")?;
        let expression = self.expression()?;
        self.expect(")")?;
        Ok(expression)
    }

    /// An expression whose operators bind at least as tightly as those of this level.
    fn operation(&mut self, level: usize) -> Result<Expression> {
        let Some(operators) = BINARY.get(level) else {
            return self.operand();
        };
        let mut left = self.operation(level + 1)?;
        while let Some(operator) = self.take_any(operators) {
            self.descend()?;
            left = binary(operator, left, self.operation(level + 1)?);
        }
        Ok(left)
    }

    /// An expression with no binary operator outside its brackets. A target of an assignment is one.
    pub fn operand(&mut self) -> Result<Expression> {
        let place = self.place();
        if self.sees("(") {
            return self.parenthesized();
        }
        let form = if let Some(operator) = self.take_any(&UNARY) {
            self.descend()?;
            let operand = self.operand()?;
            self.depth -= 1;
            Form::Unary(operator, Box::new(operand))
        } else if self.sees("{") {
            self.concatenation()?
        } else if self.sees_kind(Kind::Digits) || self.sees_kind(Kind::Based) {
            self.number()?
        } else if self.sees_kind(Kind::Text) {
            string(&self.next()?.text, place)?
        } else if let Some(function) = self.take_any(&SYSTEM_FUNCTIONS) {
            Form::Call(function.into(), vec![self.parenthesized()?])
        } else {
            self.named()?
        };
        Ok(Expression { place, form })
    }

    pub fn arguments(&mut self) -> Result<Vec<Expression>> {
        self.expect("(")?;
        let arguments = if self.sees(")") {
            Vec::new()
        } else {
            self.list(Self::expression)?
        };
        self.expect(")")?;
        Ok(arguments)
    }

    fn named(&mut self) -> Result<Form> {
        let name = self.name()?;
        if self.sees("(") {
            return Ok(Form::Call(name, self.arguments()?));
        }
        let mut selects = Vec::new();
        while self.take("[") {
            let first = self.expression()?;
            selects.push(match self.take_any(&[":", "+:", "-:"]) {
                None => Select::Index(first),
                Some("+:") => Select::Up(first, self.expression()?),
                Some("-:") => Select::Down(first, self.expression()?),
                Some(_) => Select::Range(Range {
                    left: first,
                    right: self.expression()?,
                }),
            });
            self.expect("]")?;
        }
        if self.sees(".") || self.sees("::") {
            return Err(refuse(self.place(), format!("a name inside {name}")));
        }
        Ok(Form::Name(name, selects))
    }

    fn concatenation(&mut self) -> Result<Form> {
        self.expect("{")?;
        let mut parts = self.list(Self::expression)?;
        let form = if parts.len() == 1 && self.take("{") {
            let repeated = self.list(Self::expression)?;
            self.expect("}")?;
            Form::Replication(Box::new(parts.remove(0)), repeated)
        } else {
            Form::Concatenation(parts)
        };
        self.expect("}")?;
        Ok(form)
    }

    fn number(&mut self) -> Result<Form> {
        let place = self.place();
        let mut size = None;
        if self.sees_kind(Kind::Digits) {
            let digits = self.next()?.text.replace('_', "");
            let Ok(integer) = digits.parse::<i32>() else {
                return Err(refuse(
                    place,
                    format!("{digits}, which is no integer below 2^31,"),
                ));
            };
            if !self.sees_kind(Kind::Based) {
                return Ok(Form::Integer(integer.into()));
            }
            size = Some(integer as u64);
        }
        let text = self
            .next()?
            .text
            .to_ascii_lowercase()
            .replace([' ', '\t', '_'], "");
        match (size, text.as_str()) {
            (None, "'0") => Ok(Form::Fill('0')),
            (None, "'1") => Ok(Form::Fill('1')),
            (None, "'x" | "'z") => Ok(Form::Fill('x')),
            _ => based(size, &text)
                .ok_or_else(|| refuse(place, format!("this number, with {text},"))),
        }
    }
}

/// `text` is like `'sh7f`. A number with no size has 32 bits, and tools differ over one that needs more.
fn based(size: Option<u64>, text: &str) -> Option<Form> {
    let is_signed = text.starts_with("'s");
    let (base, digits) = text.trim_start_matches(['\'', 's']).split_at_checked(1)?;
    let radix = match base {
        "b" => 2,
        "o" => 8,
        "d" => 10,
        "h" => 16,
        _ => return None,
    };
    let is_known = !digits.contains(['x', 'z', '?']);
    if radix == 10 && !is_known && digits.len() > 1 {
        return None;
    }
    let value = BigInt::parse_bytes(digits.replace(['x', 'z', '?'], "1").as_bytes(), radix)?;
    let width = size.unwrap_or(32);
    if !(1..=MAX_SIZE).contains(&width) || size.is_none() && (value.bits() > 32 || is_signed) {
        return None;
    }
    let sign = match width {
        _ if !is_signed => Sign::Unsigned,
        32.. => Sign::Wide,
        _ => Sign::Narrow,
    };
    // With no size, a leading x fills whatever width there is.
    if size.is_none() && digits.starts_with(['x', 'z', '?']) {
        let is_all_x = digits.bytes().all(|digit| digit == b'x');
        return if is_all_x {
            Some(Form::Fill('x'))
        } else {
            None
        };
    }
    let text = format!("{width}{text}");
    Some(Form::Based {
        text,
        sign,
        is_known,
    })
}

fn string(text: &str, place: Place) -> Result<Form> {
    let mut bytes = text.bytes();
    while let Some(byte) = bytes.next() {
        let is_allowed = match byte {
            b'\\' => matches!(bytes.next(), Some(b'n' | b't' | b'\\' | b'"')),
            _ => byte == b' ' || byte.is_ascii_graphic(),
        };
        if !is_allowed {
            return Err(refuse(place, "a string with such an escape or character"));
        }
    }
    Ok(Form::Text(text.into()))
}
