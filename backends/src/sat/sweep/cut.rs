//! Small cuts. Most nodes that are equal are so as functions of a few nodes just below them, as a truth table shows.

use super::patterns::Block;
use crate::sat::cdcl::Cdcl;
use glassbox_kernel::Lit;

/// A block has a lane for each assignment of so many leaves.
const MAX_LEAVES: usize = 8;
/// A cut may pass through a few more on its way down.
const MAX_PASSING: usize = 12;
const MAX_CELLS: usize = 20;

/// Which of the two nodes a leaf is below, as a bit for each.
const BOTH: u8 = 3;

pub struct Cut {
    leaves: Vec<(u32, u8)>,
    /// The nodes between the two and the leaves, in order.
    pub inner: Vec<u32>,
    tables: Vec<Block>,
    /// For each node of the cut, where its table is. That of node 0 comes first.
    places: Vec<u8>,
    pub work: u64,
}

impl Cut {
    pub fn new(nodes: usize) -> Cut {
        let columns = (0..MAX_LEAVES).map(Block::column);
        Cut {
            leaves: Vec::new(),
            inner: Vec::new(),
            tables: [Block::NONE].into_iter().chain(columns).collect(),
            places: vec![0; nodes],
            work: 0,
        }
    }

    /// Moves the cut down from the two literals until they are equal above it. Returns false if it grows too large.
    pub fn shows_equal(&mut self, pair: [Lit; 2], solver: &Cdcl) -> bool {
        self.leaves.clear();
        self.inner.clear();
        self.add_leaf(pair[0].node() as u32, 1);
        self.add_leaf(pair[1].node() as u32, 2);
        while self.inner.len() < MAX_CELLS && self.leaves.len() <= MAX_PASSING {
            let Some(at) = self.next_leaf(solver) else {
                break;
            };
            let (node, sides) = self.leaves.swap_remove(at);
            let place = self.inner.partition_point(|&it| it < node);
            self.inner.insert(place, node);
            let cell = solver.cell(node as usize).unwrap_or_default();
            let before = self.leaves.len();
            for &leaf in cell.leaves() {
                self.add_leaf(leaf, sides);
            }
            self.work += self.leaves.len() as u64 / 2;
            // A node whose leaves are all new is as free as it was.
            let has_met = self.leaves.len() < before + cell.leaves().len();
            if has_met && self.leaves.len() <= MAX_LEAVES && self.agree(pair, solver) {
                return true;
            }
        }
        false
    }

    fn add_leaf(&mut self, node: u32, sides: u8) {
        if node == 0 || self.inner.contains(&node) {
            return;
        }
        match self.leaves.iter_mut().find(|leaf| leaf.0 == node) {
            Some(leaf) => leaf.1 |= sides,
            None => self.leaves.push((node, sides)),
        }
    }

    /// Best is a leaf that brings in no new one, and then one below just one of the two. Of such, it is the latest.
    fn next_leaf(&self, solver: &Cdcl) -> Option<usize> {
        let is_new = |node: &&u32| !self.leaves.iter().any(|leaf| leaf.0 == **node);
        let mut best = None;
        for (at, &(node, sides)) in self.leaves.iter().enumerate() {
            let Some(cell) = solver.cell(node as usize) else {
                continue;
            };
            let new = cell.leaves().iter().filter(is_new).count();
            let rank = match sides {
                _ if new == 0 => 5,
                BOTH => 3 - new,
                _ => 4,
            };
            best = best.max(Some((rank, node, at)));
        }
        best.map(|(.., at)| at)
    }

    fn agree(&mut self, pair: [Lit; 2], solver: &Cdcl) -> bool {
        self.tables.truncate(1 + MAX_LEAVES);
        for (place, &(leaf, _)) in (1..).zip(&self.leaves) {
            self.places[leaf as usize] = place;
        }
        for &node in &self.inner {
            let cell = solver.cell(node as usize).unwrap_or_default();
            let table = |leaf: u32| self.tables[usize::from(self.places[leaf as usize])];
            let table = Block::look_up(cell.table, cell.leaves.map(table));
            self.places[node as usize] = self.tables.len() as u8;
            self.tables.push(table);
        }
        self.work += self.inner.len() as u64;
        let placed = |it: Lit| Lit::of_node(self.places[it.node()].into()) ^ it.is_negated();
        Block::of(placed(pair[0]), &self.tables) == Block::of(placed(pair[1]), &self.tables)
    }
}
