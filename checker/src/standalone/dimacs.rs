//! Reads a formula in the DIMACS format.
//!
//! As in drat-trim, the formula is the clauses that a 0 ends, up to the count in the header. That may leave out some of
//! the file, which is sound: if some of the clauses have no model, neither have all. A warning says so.

use super::input::Input;
use crate::resolution::Fault;

pub(super) struct Formula<'a> {
    input: Input<'a>,
    /// The largest variable that the header allows.
    variables: i64,
    /// How many clauses the header promises, and how many have been read.
    promised: i64,
    count: i64,
    /// How the file departs from its header.
    pub warning: Option<String>,
}

fn ill_formed(input: &Input, cause: &str) -> Fault {
    let ill_formed = Fault::Formula(format!("line {}: {cause}", input.line()));
    input.failure().unwrap_or(ill_formed)
}

/// The two numbers of `p cnf VARIABLES CLAUSES`.
fn header(input: &mut Input) -> Option<[i64; 2]> {
    input.skip_comments();
    for &letter in b"pcnf" {
        input.skip_blanks();
        if !input.take_byte(letter) {
            return None;
        }
    }
    let variables = input.decimal()?;
    let clauses = input.decimal()?;
    if variables < 0 || clauses < 0 {
        return None;
    }
    Some([variables, clauses])
}

impl<'a> Formula<'a> {
    pub fn new(mut input: Input<'a>) -> Result<Formula<'a>, Fault> {
        let Some([variables, promised]) = header(&mut input) else {
            let cause = "expected the header `p cnf VARIABLES CLAUSES`";
            return Err(ill_formed(&input, cause));
        };
        Ok(Formula {
            input,
            variables,
            promised,
            count: 0,
            warning: None,
        })
    }

    /// The next clause. Once there is none, the whole file has been read.
    pub fn clause(&mut self) -> Result<Option<Vec<i64>>, Fault> {
        if self.count == self.promised {
            if !self.is_at_end() {
                self.warning = Some(format!(
                    "the formula goes on after the {} clauses of its header; the rest is left out",
                    self.promised
                ));
            }
            return self.finish();
        }
        let mut clause = Vec::new();
        while !self.is_at_end() {
            let literal = self.literal()?;
            if literal == 0 {
                self.count += 1;
                return Ok(Some(clause));
            }
            clause.push(literal);
        }
        let mut warning = format!(
            "the formula ends after {} of the {} clauses of its header",
            self.count, self.promised
        );
        if !clause.is_empty() {
            warning += "; a last clause with no 0 is left out";
        }
        self.warning = Some(warning);
        self.finish()
    }

    /// SATLIB's formulas end with `%`.
    fn is_at_end(&mut self) -> bool {
        matches!(self.input.skip_comments(), None | Some(b'%'))
    }

    fn literal(&mut self) -> Result<i64, Fault> {
        if self.input.peek() == Some(b'x') {
            let cause = "CryptoMiniSat's XOR clauses are not supported";
            return Err(ill_formed(&self.input, cause));
        }
        let Some(literal) = self.input.decimal() else {
            return Err(ill_formed(&self.input, "expected a literal in decimal"));
        };
        if literal.abs() > self.variables {
            let cause = format!(
                "the literal {literal} is beyond the {} variables of the header",
                self.variables
            );
            return Err(ill_formed(&self.input, &cause));
        }
        Ok(literal)
    }

    /// Damage to a compressed file shows only at its end.
    fn finish(&mut self) -> Result<Option<Vec<i64>>, Fault> {
        self.input.skip_to_end();
        match self.input.failure() {
            Some(fault) => Err(fault),
            None => Ok(None),
        }
    }
}
