//! A partial assignment, which can be taken back.

use glassbox_kernel::Lit;

/// A literal and its negation are never both true. If neither is, their variable is open.
#[derive(Default)]
pub struct Trail {
    /// For each literal, whether it is true.
    truth: Vec<bool>,
    /// The true literals, oldest first.
    literals: Vec<Lit>,
}

impl Trail {
    pub fn add_variable(&mut self) {
        self.truth.extend([false, false]);
    }

    /// The true literals, oldest first.
    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    #[inline]
    pub fn is_true(&self, literal: Lit) -> bool {
        self.truth[literal.0 as usize]
    }

    #[inline]
    pub fn is_false(&self, literal: Lit) -> bool {
        self.is_true(!literal)
    }

    /// Makes a literal true. It must not be false.
    #[inline]
    pub fn assume(&mut self, literal: Lit) {
        if !self.is_true(literal) {
            self.truth[literal.0 as usize] = true;
            self.literals.push(literal);
        }
    }

    /// Makes each literal of the clause false, but for the exception. Returns whether that is a *conflict*: one is true.
    #[must_use]
    pub fn deny(&mut self, clause: &[Lit], exception: Option<Lit>) -> bool {
        for &literal in clause {
            if Some(literal) == exception {
                continue;
            }
            if self.is_true(literal) {
                return true;
            }
            self.assume(!literal);
        }
        false
    }

    /// Takes back all but the oldest `length` literals.
    pub fn undo(&mut self, length: usize) {
        for literal in self.literals.drain(length..) {
            self.truth[literal.0 as usize] = false;
        }
    }
}
