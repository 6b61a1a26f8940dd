//! Sets of states in which some latches have given values.

use glassbox_kernel::Lit;

/// A conjunction of latches and negated latches.
#[derive(Clone)]
pub struct Cube {
    /// In increasing order.
    literals: Vec<Lit>,
    /// A bit for each literal, to tell most cubes apart at once.
    signature: u64,
}

impl Cube {
    pub fn new(mut literals: Vec<Lit>) -> Cube {
        literals.sort_unstable();
        let bit = |literal: &Lit| 1 << (literal.0.wrapping_mul(0x9E37_79B9) >> 26);
        let signature = literals.iter().fold(0, |bits, it| bits | bit(it));
        Cube {
            literals,
            signature,
        }
    }

    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    pub fn has(&self, literal: Lit) -> bool {
        self.literals.binary_search(&literal).is_ok()
    }

    /// Whether each state of the other is one of its own.
    pub fn includes(&self, other: &Cube) -> bool {
        if self.signature & !other.signature != 0 || self.literals.len() > other.literals.len() {
            return false;
        }
        let mut rest = other.literals.iter();
        self.literals
            .iter()
            .all(|own| rest.find(|&it| it >= own) == Some(own))
    }
}
