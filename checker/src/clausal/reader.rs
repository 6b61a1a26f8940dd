//! Reads DIMACS, LRAT and DRAT, as text or binary, a block at a time. Certificates do not come this way.

use super::Fault;
use glassbox_certs::leb128;
use glassbox_kernel::Budget;
use std::io::Read;

/// The format of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lrat,
    Drat,
}

pub(super) struct Input<'a> {
    source: &'a mut dyn Read,
    block: Vec<u8>,
    position: usize,
    budget: &'a Budget,
    /// Why the input ended early.
    failure: Option<Fault>,
}

impl<'a> Input<'a> {
    pub fn new(source: &'a mut dyn Read, budget: &'a Budget) -> Input<'a> {
        Input {
            source,
            block: Vec::new(),
            position: 0,
            budget,
            failure: None,
        }
    }

    fn peek(&mut self) -> Option<u8> {
        if self.position == self.block.len() && self.failure.is_none() {
            self.block.clear();
            self.position = 0;
            let read = self.source.take(1 << 16).read_to_end(&mut self.block);
            let unreadable = read
                .err()
                .map(|error| Fault::Unreadable(format!("a file: {error}")));
            self.failure = unreadable.or(self.budget.check().err().map(Fault::Halted));
        }
        self.block.get(self.position).copied()
    }

    fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        self.peek()
            .filter(|&byte| wanted(byte))
            .inspect(|_| self.position += 1)
    }

    /// Skips blanks and comments. Returns the byte after them.
    fn skip(&mut self) -> Option<u8> {
        while let Some(byte) = self.take_if(|byte| byte == b'c' || byte.is_ascii_whitespace()) {
            while byte == b'c' && self.take_if(|byte| byte != b'\n').is_some() {}
        }
        self.peek()
    }

    /// A number in binary is twice its magnitude, plus one if it is negative.
    fn number(&mut self, binary: bool) -> Option<i64> {
        if binary {
            let code = leb128(&mut std::iter::from_fn(|| self.take_if(|_| true)))
                .filter(|&code| code != 1)? as i64;
            return Some(if code % 2 == 1 { -(code / 2) } else { code / 2 });
        }
        self.skip();
        let sign = self.take_if(|byte| byte == b'-').map_or(1, |_| -1);
        let mut magnitude = i64::from(self.take_if(|byte| byte.is_ascii_digit())? - b'0');
        while let Some(digit) = self.take_if(|byte| !byte.is_ascii_whitespace()) {
            magnitude = magnitude
                .checked_mul(10)?
                .checked_add(char::from(digit).to_digit(10)?.into())?;
        }
        Some(sign * magnitude)
    }

    /// The numbers up to the next zero.
    fn list(&mut self, binary: bool) -> Option<Vec<i64>> {
        std::iter::repeat_with(|| self.number(binary))
            .take_while(|&number| number != Some(0))
            .collect()
    }

    /// Passes on each clause of a DIMACS formula, which must agree with its header.
    pub fn formula(
        mut self,
        mut add: impl FnMut(&[i64]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut header = || {
            self.skip();
            self.take_if(|byte| byte == b'p')?;
            while self.take_if(|byte| byte.is_ascii_whitespace()).is_some() {}
            b"cnf"
                .iter()
                .try_for_each(|&letter| self.take_if(|byte| byte == letter).map(drop))?;
            self.number(false)
                .zip(self.number(false))
                .filter(|&(variables, count)| variables >= 0 && count >= 0)
        };
        let Some((variables, count)) = header() else {
            return Err(self.refuse("it has no `p cnf` header".into()));
        };
        for number in 1..=count {
            let Some(clause) = self
                .list(false)
                .filter(|clause| clause.iter().all(|l| l.abs() <= variables))
            else {
                return Err(self.refuse(format!(
                    "clause {number} is missing or is not over {variables} variables"
                )));
            };
            add(&clause)?;
        }
        let ended = self.skip().is_none() && self.failure.is_none();
        if ended {
            Ok(())
        } else {
            Err(self.refuse(format!("it goes on after {count} clauses")))
        }
    }

    fn refuse(self, cause: String) -> Fault {
        self.failure.unwrap_or(Fault::Formula(cause))
    }
}

/// The steps of a proof, unchecked and in the file's own numbers. The public fields are the step last read.
pub struct ProofReader<'a> {
    input: Input<'a>,
    lrat: bool,
    binary: bool,
    /// In LRAT the number of the clause last added; in DRAT a count of the steps.
    pub number: u64,
    pub deletes: bool,
    pub literals: Vec<i64>,
    /// In an LRAT deletion, the clauses to delete.
    pub hints: Vec<i64>,
}

impl<'a> ProofReader<'a> {
    /// A binary proof starts with `a`, or with `d` and has bytes that no text has.
    pub fn new(kind: Kind, source: &'a mut dyn Read, budget: &'a Budget) -> ProofReader<'a> {
        let (mut input, lrat) = (Input::new(source, budget), kind == Kind::Lrat);
        let binary = input.peek() == Some(b'a')
            || input.peek() == Some(b'd') && (lrat || input.block.contains(&0));
        ProofReader {
            input,
            lrat,
            binary,
            number: 0,
            deletes: false,
            literals: Vec::new(),
            hints: Vec::new(),
        }
    }

    /// The next step. The end of the file is a fault, since a proof is only read up to its empty clause.
    pub fn step(&mut self) -> Result<&Self, Fault> {
        let ended = if self.binary {
            self.input.peek()
        } else {
            self.input.skip()
        }
        .is_none();
        if ended || self.read().is_none() {
            let fault = if ended {
                Fault::Unfinished
            } else {
                Fault::Malformed(self.number)
            };
            return Err(self.input.failure.clone().unwrap_or(fault));
        }
        Ok(self)
    }

    fn read(&mut self) -> Option<()> {
        let (input, binary, lrat) = (&mut self.input, self.binary, self.lrat);
        self.number += u64::from(!lrat);
        self.deletes = binary && input.take_if(|byte| byte == b'a' || byte == b'd')? == b'd';
        if lrat && !self.deletes {
            self.number = input.number(binary)?.try_into().ok()?;
        }
        self.deletes |= !binary && input.skip() == Some(b'd') && input.take_if(|_| true).is_some();
        self.literals = if lrat && self.deletes {
            Vec::new()
        } else {
            input.list(binary)?
        };
        self.hints = if lrat {
            input.list(binary)?
        } else {
            Vec::new()
        };
        Some(())
    }
}
