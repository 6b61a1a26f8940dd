//! The nodes of binary decision diagrams (BDDs).
//!
//! A node stands for "if the variable at my level then `high` else `low`", and node 0 for false. An *edge* is a [`Lit`]:
//! a node, perhaps negated. Equal functions have the same edge, which makes the check complete. Soundness needs less:
//! that each edge stands for the function that was asked for.

use super::goal::image;
use glassbox_kernel::Lit;

/// Its children are earlier nodes at greater levels, and `low` is not negated.
#[derive(Clone, Copy)]
struct Node {
    level: u32,
    low: Lit,
    high: Lit,
    /// The nodes whose later child is this one form a search tree on the bits of their hashes, and `links[ROOT]` is its
    /// root. The other two links are this node's branches in the tree that it is part of. 0 is no node.
    links: [u32; 3],
}

const ROOT: usize = 2;

/// Node 0 lies below every variable.
const FALSE: Node = Node {
    level: u32::MAX,
    low: Lit::FALSE,
    high: Lit::FALSE,
    links: [0; 3],
};

pub(super) struct Nodes(Vec<Node>);

/// Only speed depends on it: whatever is found by a hash is then compared.
pub(super) fn hash(a: u32, b: u32, c: u32) -> usize {
    let mix = |word: u32, odd: u64| (u64::from(word).wrapping_mul(odd) >> 32) as usize;
    mix(a, 0x9E37_79B9_7F4A_7C15) ^ mix(b, 0xD6E8_FEB8_6659_FD93) ^ mix(c, 0xA076_1D64_78BD_642F)
}

impl Nodes {
    pub fn new() -> Nodes {
        Nodes(vec![FALSE])
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// The level of the function's top variable.
    #[inline(always)]
    pub fn level(&self, edge: Lit) -> u32 {
        self.0[edge.node()].level
    }

    /// The function with the variable at `level` false, and with it true. No variable of the function is above it.
    #[inline(always)]
    pub fn cofactors(&self, edge: Lit, level: u32) -> [Lit; 2] {
        let node = self.0[edge.node()];
        let children = [node.low ^ edge.is_negated(), node.high ^ edge.is_negated()];
        if node.level == level {
            children
        } else {
            [edge; 2]
        }
    }

    /// The edge for "if the variable at `level` then `high` else `low`". That variable is above those of both.
    #[inline(always)]
    pub fn edge(&mut self, level: u32, low: Lit, high: Lit) -> Lit {
        if low == high {
            return low;
        }
        // Negating both children negates the function.
        let negate = low.is_negated();
        let node = self.find_or_add(level, low ^ negate, high ^ negate);
        Lit(2 * node) ^ negate
    }

    #[inline(always)]
    fn find_or_add(&mut self, level: u32, low: Lit, high: Lit) -> u32 {
        let mut at = low.node().max(high.node());
        let mut link = ROOT;
        let mut path = hash(low.0, high.0, level);
        while self.0[at].links[link] != 0 {
            at = self.0[at].links[link] as usize;
            let node = &self.0[at];
            if node.level == level && node.low == low && node.high == high {
                return at as u32;
            }
            link = path & 1;
            path >>= 1;
        }
        let added = self.0.len() as u32;
        self.0[at].links[link] = added;
        self.0.push(Node {
            level,
            low,
            high,
            links: [0; 3],
        });
        added
    }

    /// Keeps just the nodes that a root reaches, and gives each root its new edge. All other edges become invalid.
    pub fn keep(&mut self, roots: Vec<&mut Lit>) {
        // At first this marks each node that is reached as true. Then it takes the new edge of each.
        let mut copies = vec![Lit::FALSE; self.0.len()];
        for root in &roots {
            copies[root.node()] = Lit::TRUE;
        }
        let mut reached = Vec::new();
        for (at, node) in self.0.iter().enumerate().skip(1).rev() {
            if copies[at] == Lit::TRUE {
                copies[node.low.node()] = Lit::TRUE;
                copies[node.high.node()] = Lit::TRUE;
                reached.push((at as u32, node.level, node.low, node.high));
            }
        }

        self.0.clear();
        self.0.push(FALSE);
        copies[0] = Lit::FALSE;
        for (at, level, low, high) in reached.into_iter().rev() {
            copies[at as usize] = self.edge(level, image(&copies, low), image(&copies, high));
        }
        for root in roots {
            *root = image(&copies, *root);
        }
    }
}
