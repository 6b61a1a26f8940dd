//! Reads the steps of an LRAT or a DRAT proof, as text or binary.

use super::input::Input;
use crate::resolution::Fault;
use glassbox_kernel::Budget;
use std::io::Read;

/// The format of a proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Lrat,
    Drat,
}

/// The steps of a proof, unchecked and in the file's own numbers. The public fields are the step last read.
pub struct ProofReader<'a> {
    input: Input<'a>,
    kind: Kind,
    binary: bool,
    /// In LRAT the number of the clause last added; in DRAT a count of the steps.
    pub number: u64,
    pub deletes: bool,
    pub literals: Vec<i64>,
    /// In an LRAT deletion, the clauses to delete.
    pub hints: Vec<i64>,
}

/// A binary proof starts with `a`, or with `d` and has bytes that no text has. LRAT as text never starts with `d`.
fn looks_binary(kind: Kind, start: &[u8]) -> bool {
    match start.first() {
        Some(b'a') => true,
        Some(b'd') => kind == Kind::Lrat || start.contains(&0),
        _ => false,
    }
}

/// Passes over the comments at the start of a text, and refuses the formats that are known by their first word.
fn read_preamble(input: &mut Input) {
    input.skip_comments();
    // Glucose's title.
    input.take_word(b"o proof DRUP");
    if input.starts_with(b"o") {
        input.fail("it is in the FRAT format; have the solver write DRAT or LRAT");
    }
    if input.starts_with(b"pseudo-Boolean proof") {
        input.fail("it is in VeriPB's format; have the solver write DRAT or LRAT");
    }
}

impl<'a> ProofReader<'a> {
    pub fn new(kind: Kind, source: &'a mut dyn Read, budget: &'a Budget) -> ProofReader<'a> {
        ProofReader::with_encoding(kind, None, source, budget)
    }

    /// Unless it is told whether the proof is binary, the first bytes decide.
    pub(super) fn with_encoding(
        kind: Kind,
        binary: Option<bool>,
        source: &'a mut dyn Read,
        budget: &'a Budget,
    ) -> ProofReader<'a> {
        let mut input = Input::new(source, "the proof", budget);
        let binary = binary.unwrap_or(looks_binary(kind, input.ahead()));
        if !binary {
            read_preamble(&mut input);
        }
        ProofReader {
            input,
            kind,
            binary,
            number: 0,
            deletes: false,
            literals: Vec::new(),
            hints: Vec::new(),
        }
    }

    /// The next step. The end of the file is a fault, since a proof is only read up to its empty clause.
    pub fn step(&mut self) -> Result<&Self, Fault> {
        if !self.binary {
            self.input.skip_comments();
        }
        if self.input.peek().is_none() {
            return Err(self.input.failure().unwrap_or(Fault::Unfinished));
        }
        let read = match self.kind {
            Kind::Lrat => self.read_lrat(),
            Kind::Drat => self.read_drat(),
        };
        if read.is_none() {
            return Err(self
                .input
                .failure()
                .unwrap_or(Fault::Malformed(self.number)));
        }
        Ok(self)
    }

    /// An addition is `NUMBER LITERALS 0 HINTS 0`, in binary after `a`. A deletion is `d CLAUSES 0`, in text after a
    /// number.
    fn read_lrat(&mut self) -> Option<()> {
        if self.binary {
            self.deletes = self.is_deletion()?;
            if !self.deletes {
                self.number = self.input.binary()?.try_into().ok()?;
            }
        } else {
            self.number = self.input.decimal()?.try_into().ok()?;
            self.deletes = self.is_deletion()?;
        }
        self.literals = if self.deletes {
            Vec::new()
        } else {
            self.list()?
        };
        self.hints = self.list()?;
        Some(())
    }

    /// An addition is `LITERALS 0`, in binary after `a`. A deletion is `d LITERALS 0`.
    fn read_drat(&mut self) -> Option<()> {
        self.number += 1;
        self.deletes = self.is_deletion()?;
        self.literals = self.list()?;
        Some(())
    }

    /// Takes the letter of a step. In text, an addition has none.
    fn is_deletion(&mut self) -> Option<bool> {
        if !self.binary {
            self.input.skip_comments();
            return Some(self.input.take_byte(b'd'));
        }
        match self.input.next()? {
            b'a' => Some(false),
            b'd' => Some(true),
            _ => None,
        }
    }

    /// The numbers up to the next zero.
    fn list(&mut self) -> Option<Vec<i64>> {
        let mut numbers = Vec::new();
        loop {
            let number = if self.binary {
                self.input.binary()?
            } else {
                self.input.decimal()?
            };
            if number == 0 {
                return Some(numbers);
            }
            numbers.push(number);
        }
    }
}
