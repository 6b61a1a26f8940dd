//! Reads the bytes and numbers of a formula or a proof, a block at a time.

use crate::resolution::Fault;
use glassbox_certs::leb128;
use glassbox_kernel::Budget;
use std::io::Read;

const BLOCK: u64 = 1 << 16;
const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// A failure to read looks like the end of the file. Whoever meets the end must ask for [`Input::failure`].
pub(super) struct Input<'a> {
    source: &'a mut dyn Read,
    /// What a message calls the file.
    name: &'static str,
    budget: &'a Budget,
    block: Vec<u8>,
    /// Of the next byte in the block.
    position: usize,
    /// The byte that ends a line: a carriage return, if the first block has those and no line feed.
    line_end: u8,
    /// How many lines ended in earlier blocks.
    lines: usize,
    failure: Option<Fault>,
}

impl<'a> Input<'a> {
    pub fn new(source: &'a mut dyn Read, name: &'static str, budget: &'a Budget) -> Input<'a> {
        let mut input = Input {
            source,
            name,
            budget,
            block: Vec::new(),
            position: 0,
            line_end: b'\n',
            lines: 0,
            failure: None,
        };
        input.next_block();
        input.take_word(BYTE_ORDER_MARK);
        if input.block.contains(&b'\r') && !input.block.contains(&b'\n') {
            input.line_end = b'\r';
        }
        if input.starts_with(b"\xFF\xFE") || input.starts_with(b"\xFE\xFF") {
            input.fail("it is in UTF-16; save it as ASCII or UTF-8");
        }
        input
    }

    #[cold]
    fn next_block(&mut self) {
        self.lines = self.line() - 1;
        self.block.clear();
        self.position = 0;
        if self.failure.is_some() {
            return;
        }
        if let Err(halt) = self.budget.check() {
            self.failure = Some(Fault::Halted(halt));
            return;
        }
        if let Err(error) = self.source.take(BLOCK).read_to_end(&mut self.block) {
            self.fail(&error.to_string());
        }
    }

    /// Ends the input here, because the file cannot be read.
    pub fn fail(&mut self, cause: &str) {
        let fault = Fault::Unreadable(format!("{}: {cause}", self.name));
        self.failure.get_or_insert(fault);
        self.block.truncate(self.position);
    }

    /// Why the input ended early, if it did.
    pub fn failure(&self) -> Option<Fault> {
        self.failure.clone()
    }

    /// The number of the line at hand, from 1.
    pub fn line(&self) -> usize {
        let read = &self.block[..self.position];
        1 + self.lines + read.iter().filter(|&&it| it == self.line_end).count()
    }

    /// What is left of the block at hand.
    pub fn ahead(&self) -> &[u8] {
        &self.block[self.position..]
    }

    /// It looks no further than the block, so it is for the start of a file.
    pub fn starts_with(&self, word: &[u8]) -> bool {
        self.ahead().starts_with(word)
    }

    /// Takes the word if the input [`Input::starts_with`] it.
    pub fn take_word(&mut self, word: &[u8]) {
        if self.starts_with(word) {
            self.position += word.len();
        }
    }

    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        if self.position == self.block.len() {
            self.next_block();
        }
        self.block.get(self.position).copied()
    }

    /// Takes the next byte if it is this one, and says whether it was.
    #[inline]
    pub fn take_byte(&mut self, wanted: u8) -> bool {
        let found = self.peek() == Some(wanted);
        if found {
            self.position += 1;
        }
        found
    }

    pub fn skip_blanks(&mut self) {
        while self.peek().is_some_and(|byte| byte.is_ascii_whitespace()) {
            self.position += 1;
        }
    }

    /// Skips blanks and comments. Returns the byte after them.
    pub fn skip_comments(&mut self) -> Option<u8> {
        self.skip_blanks();
        while self.take_byte(b'c') {
            while self.peek().is_some_and(|byte| byte != self.line_end) {
                self.position += 1;
            }
            self.skip_blanks();
        }
        self.peek()
    }

    pub fn skip_to_end(&mut self) {
        while self.peek().is_some() {
            self.position = self.block.len();
        }
    }

    /// A number in decimal, which a blank or the end of the file must follow.
    pub fn decimal(&mut self) -> Option<i64> {
        self.skip_comments();
        let is_negative = self.take_byte(b'-');
        if !self.peek()?.is_ascii_digit() {
            return None;
        }
        let mut magnitude: i64 = 0;
        while let Some(byte) = self.peek()
            && !byte.is_ascii_whitespace()
        {
            let digit = char::from(byte).to_digit(10)?;
            magnitude = magnitude.checked_mul(10)?.checked_add(digit.into())?;
            self.position += 1;
        }
        Some(if is_negative { -magnitude } else { magnitude })
    }

    /// A number in binary: twice its magnitude, plus one if it is negative, in LEB128. There is no negative zero.
    pub fn binary(&mut self) -> Option<i64> {
        let code = leb128(self)?;
        let magnitude = (code / 2) as i64;
        match code % 2 {
            0 => Some(magnitude),
            _ if magnitude == 0 => None,
            _ => Some(-magnitude),
        }
    }
}

impl Iterator for Input<'_> {
    type Item = u8;

    #[inline]
    fn next(&mut self) -> Option<u8> {
        let byte = self.peek()?;
        self.position += 1;
        Some(byte)
    }
}
