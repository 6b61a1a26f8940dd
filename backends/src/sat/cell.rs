//! Functions of at most three nodes. One form serves for every gate, and for a few gates taken together.

use glassbox_kernel::{Gate, Lit};

/// The truth table of each of three leaves.
const COLUMNS: [u8; 3] = [0xAA, 0xCC, 0xF0];

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Cell {
    /// The nodes that its value depends on, latest first, and then zeros.
    pub leaves: [u32; 3],
    /// Bit `i` is its value where the leaves have the bits of `i`.
    pub table: u8,
}

/// The value of a table in 64 assignments at once.
#[inline(always)]
pub fn look_up(table: u8, [a, b, c]: [u64; 3]) -> u64 {
    let row = |at: u8| u64::from(table >> at & 1).wrapping_neg();
    let choose = |test: u64, then: u64, other: u64| other ^ test & (then ^ other);
    let pair = |at: u8| choose(a, row(at + 1), row(at));
    choose(c, choose(b, pair(6), pair(4)), choose(b, pair(2), pair(0)))
}

/// Puts a node in its place among the leaves. Returns false if there is no room.
fn insert(leaves: &mut [u32; 3], mut node: u32) -> bool {
    for leaf in leaves {
        if node == *leaf {
            return true;
        }
        if node > *leaf {
            std::mem::swap(leaf, &mut node);
        }
    }
    node == 0
}

/// The truth table of one of the leaves, or of node 0.
fn column(leaves: [u32; 3], node: u32) -> u64 {
    match leaves.iter().position(|&leaf| leaf == node) {
        Some(at) if node != 0 => COLUMNS[at].into(),
        _ => 0,
    }
}

impl Cell {
    /// The cell whose value is that of the node.
    pub fn wire(node: u32) -> Cell {
        Cell {
            leaves: [node, 0, 0],
            table: if node == 0 { 0 } else { COLUMNS[0] },
        }
    }

    /// An input gives the constant false.
    pub fn of_gate(gate: Gate) -> Cell {
        let mut leaves = [0; 3];
        for operand in gate.operands() {
            insert(&mut leaves, operand.node() as u32);
        }
        let value = |it: Lit| column(leaves, it.node() as u32) ^ (0xFF * u64::from(it.0 % 2));
        let table = match gate {
            Gate::False | Gate::Input(_) => 0,
            Gate::And([a, b]) => value(a) & value(b),
            Gate::Xor([a, b, c]) => value(a) ^ value(b) ^ value(c),
            Gate::Majority(operands) => look_up(0b1110_1000, operands.map(value)),
            Gate::Ite(operands) => look_up(0b1101_1000, operands.map(value)),
        };
        Cell::trimmed(leaves, table as u8)
    }

    /// The cell with one of these in place of each leaf, unless that has too many leaves.
    pub fn compose(self, inner: [Cell; 3]) -> Option<Cell> {
        let mut leaves = [0; 3];
        for &leaf in inner.iter().flat_map(Cell::leaves) {
            if !insert(&mut leaves, leaf) {
                return None;
            }
        }
        let value = |cell: Cell| look_up(cell.table, cell.leaves.map(|it| column(leaves, it)));
        let table = look_up(self.table, inner.map(value));
        Some(Cell::trimmed(leaves, table as u8))
    }

    /// Drops the leaves that make no difference.
    fn trimmed(leaves: [u32; 3], table: u8) -> Cell {
        let mut kept = [0; 3];
        let mut count = 0;
        for at in 0..3 {
            if (table ^ table << (1 << at)) & COLUMNS[at] != 0 {
                kept[count] = leaves[at];
                count += 1;
            }
        }
        if kept == leaves {
            return Cell { leaves, table };
        }
        Cell {
            leaves: kept,
            table: look_up(table, leaves.map(|leaf| column(kept, leaf))) as u8,
        }
    }

    pub fn leaves(&self) -> &[u32] {
        let count = self.leaves.iter().filter(|&&leaf| leaf != 0).count();
        &self.leaves[..count]
    }

    /// The literal that it equals, if it has one leaf or none.
    pub fn as_literal(self) -> Option<Lit> {
        (self.leaves[1] == 0).then_some(Lit(2 * self.leaves[0]) ^ self.is_negated())
    }

    /// Whether it is true where all its leaves are false.
    pub fn is_negated(self) -> bool {
        self.table % 2 == 1
    }

    /// What it has in common with its negation.
    pub fn shape(self) -> u128 {
        let [a, b, c] = self.leaves.map(u128::from);
        let table = if self.is_negated() {
            !self.table
        } else {
            self.table
        };
        a | b << 32 | c << 64 | u128::from(table) << 96
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_gate(rng: &mut fastrand::Rng, nodes: u32) -> Gate {
        let [a, b, c] = [(); 3].map(|()| Lit(rng.u32(..2 * nodes)));
        let kinds = [
            Gate::And([a, b]),
            Gate::Xor([a, b, c]),
            Gate::Majority([a, b, c]),
            Gate::Ite([a, b, c]),
        ];
        kinds[rng.usize(..4)]
    }

    fn value(cell: Cell, nodes: &[u64]) -> u64 {
        look_up(cell.table, cell.leaves.map(|leaf| nodes[leaf as usize]))
    }

    #[test]
    fn a_cell_has_the_values_of_the_gates_that_it_covers() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut composed = 0;
        for _ in 0..5000 {
            let mut nodes = vec![0, rng.u64(..), rng.u64(..), rng.u64(..), rng.u64(..)];
            let mut cells = Vec::from_iter((0..5).map(Cell::wire));
            for below in [5, 5, 5, 8] {
                let gate = random_gate(&mut rng, below);
                nodes.push(gate.word(&[], &nodes));
                cells.push(Cell::of_gate(gate));
            }
            assert_eq!(value(cells[8], &nodes), nodes[8]);
            let inner = cells[8].leaves.map(|leaf| cells[leaf as usize]);
            if let Some(cell) = cells[8].compose(inner) {
                composed += 1;
                assert_eq!(value(cell, &nodes), nodes[8]);
                assert!(
                    cell.as_literal()
                        .is_none_or(|it| it.word(&nodes) == nodes[8])
                );
            }
        }
        assert!(composed > 1000);
    }
}
