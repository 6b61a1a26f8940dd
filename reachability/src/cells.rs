//! Gates as clauses. A gate with one reader is folded into it where that adds no clauses, which leaves a solver about
//! half as many variables.

use glassbox_kernel::{Gate, Graph, Lit};

/// A cell folds in no gate that would give it more leaves than this, or more rows.
const MAX_LEAVES: usize = 16;
const MAX_ROWS: usize = 12;

/// If the leaves in `ones` are true and those in `zeros` false, the node has this value. A bit is a leaf's position.
#[derive(Clone, Copy)]
pub struct Row {
    ones: u32,
    zeros: u32,
    pub value: bool,
}

impl Row {
    /// The literals that the row asks for.
    pub fn conditions(self, leaves: &[u32]) -> impl Iterator<Item = Lit> {
        positions(self.ones | self.zeros)
            .map(move |at| Lit(2 * leaves[at]) ^ (self.zeros >> at & 1 == 1))
    }

    fn covers(self, other: Row) -> bool {
        self.ones & !other.ones == 0 && self.zeros & !other.zeros == 0
    }

    fn renumbered(self, places: &[usize]) -> Row {
        let renumber = |mask: u32| positions(mask).map(|at| 1 << places[at]).sum();
        Row {
            ones: renumber(self.ones),
            zeros: renumber(self.zeros),
            value: self.value,
        }
    }
}

fn positions(mut mask: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        if mask == 0 {
            return None;
        }
        let lowest = mask.trailing_zeros();
        mask &= mask - 1;
        Some(lowest as usize)
    })
}

/// A node as a function of earlier nodes, its *leaves*. Every assignment of those meets some row.
#[derive(Default)]
struct Cell {
    leaves: Vec<u32>,
    rows: Vec<Row>,
}

impl Cell {
    fn place(&mut self, leaf: u32) -> usize {
        if let Some(at) = self.leaves.iter().position(|&known| known == leaf) {
            return at;
        }
        self.leaves.push(leaf);
        self.leaves.len() - 1
    }

    /// Adds a row unless it cannot be met or says nothing new.
    fn add(&mut self, row: Row) {
        if row.ones & row.zeros == 0 && !self.rows.iter().any(|known| known.covers(row)) {
            self.rows.retain(|&known| !row.covers(known));
            self.rows.push(row);
        }
    }

    fn add_rule(&mut self, conditions: &[Lit], value: bool) {
        if conditions.contains(&Lit::FALSE) {
            return;
        }
        let mut row = Row {
            ones: 0,
            zeros: 0,
            value,
        };
        for condition in conditions.iter().filter(|it| !it.is_constant()) {
            let bit = 1 << self.place(condition.node() as u32);
            if condition.is_negated() {
                row.zeros |= bit;
            } else {
                row.ones |= bit;
            }
        }
        self.add(row);
    }

    fn set_gate(&mut self, gate: Gate) {
        self.leaves.clear();
        self.rows.clear();
        match gate {
            Gate::False | Gate::Input(_) => {}
            Gate::And([a, b]) => {
                self.add_rule(&[a, b], true);
                self.add_rule(&[!a], false);
                self.add_rule(&[!b], false);
            }
            Gate::Xor([a, b, c]) => {
                for flips in 0..8_u32 {
                    let flip = |at: u32| flips >> at & 1 == 1;
                    let is_odd = flips.count_ones() % 2 == 0;
                    self.add_rule(&[a ^ flip(0), b ^ flip(1), c ^ flip(2)], is_odd);
                }
            }
            Gate::Majority([a, b, c]) => {
                for [x, y] in [[a, b], [a, c], [b, c]] {
                    self.add_rule(&[x, y], true);
                    self.add_rule(&[!x, !y], false);
                }
            }
            Gate::Ite([test, then, other]) => {
                for [side, branch] in [[test, then], [!test, other]] {
                    self.add_rule(&[side, branch], true);
                    self.add_rule(&[side, !branch], false);
                }
            }
        }
    }

    /// Becomes `outer`, with the cell that has these leaves and rows in the place of one of its leaves.
    fn set_folded(&mut self, outer: &Cell, at: usize, leaves: &[u32], rows: &[Row]) {
        self.leaves.clear();
        self.rows.clear();
        let mut outer_places = [0; MAX_LEAVES];
        for (position, &leaf) in outer.leaves.iter().enumerate() {
            if position != at {
                outer_places[position] = self.place(leaf);
            }
        }
        let mut inner_places = [0; MAX_LEAVES];
        for (position, &leaf) in leaves.iter().enumerate() {
            inner_places[position] = self.place(leaf);
        }
        let bit = 1 << at;
        for row in &outer.rows {
            let rest = Row {
                ones: row.ones & !bit,
                zeros: row.zeros & !bit,
                value: row.value,
            };
            let rest = rest.renumbered(&outer_places);
            if (row.ones | row.zeros) & bit == 0 {
                self.add(rest);
                continue;
            }
            let wanted = row.ones & bit != 0;
            for inner in rows.iter().filter(|inner| inner.value == wanted) {
                let inner = inner.renumbered(&inner_places);
                self.add(Row {
                    ones: rest.ones | inner.ones,
                    zeros: rest.zeros | inner.zeros,
                    value: row.value,
                });
            }
        }
    }
}

/// A cell for each node of a graph. One that has been folded away keeps its own, so any node can be asked about.
pub struct Cells {
    /// Where the leaves and the rows of each node begin, and last where they end.
    bounds: Vec<(usize, usize)>,
    leaves: Vec<u32>,
    rows: Vec<Row>,
}

impl Default for Cells {
    fn default() -> Cells {
        Cells {
            bounds: vec![(0, 0)],
            leaves: Vec::new(),
            rows: Vec::new(),
        }
    }
}

impl Cells {
    pub fn nodes(&self) -> usize {
        self.bounds.len() - 1
    }

    pub fn leaves(&self, node: usize) -> &[u32] {
        &self.leaves[self.bounds[node].0..self.bounds[node + 1].0]
    }

    /// An input has none.
    pub fn rows(&self, node: usize) -> &[Row] {
        &self.rows[self.bounds[node].1..self.bounds[node + 1].1]
    }

    /// Takes in the nodes that the graph has gained. The roots are those that have readers outside it.
    pub fn extend(&mut self, graph: &Graph, roots: impl IntoIterator<Item = Lit>) {
        let first = self.nodes();
        let gates = &graph.gates()[first..];
        let mut readers = vec![0_u32; gates.len()];
        let operands = gates.iter().flat_map(|gate| gate.operands()).copied();
        for read in operands.chain(roots) {
            if let Some(at) = read.node().checked_sub(first) {
                readers[at] += 1;
            }
        }
        let mut cell = Cell::default();
        let mut folded = Cell::default();
        for gate in gates {
            cell.set_gate(*gate);
            for operand in gate.operands() {
                let node = operand.node();
                if node < first || readers[node - first] != 1 || self.rows(node).is_empty() {
                    continue;
                }
                let Some(at) = cell.leaves.iter().position(|&leaf| leaf as usize == node) else {
                    continue;
                };
                folded.set_folded(&cell, at, self.leaves(node), self.rows(node));
                let most_rows = MAX_ROWS.min(cell.rows.len() + self.rows(node).len());
                if folded.leaves.len() <= MAX_LEAVES && folded.rows.len() <= most_rows {
                    std::mem::swap(&mut cell, &mut folded);
                }
            }
            self.leaves.extend(&cell.leaves);
            self.rows.extend(&cell.rows);
            self.bounds.push((self.leaves.len(), self.rows.len()));
        }
    }
}
