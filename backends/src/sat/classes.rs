//! The nodes that simulation has not told apart, up to negation.

use glassbox_kernel::{Lit, Map};

#[derive(Default)]
pub struct Classes {
    /// For each node, a literal of the first node in its class that has always had the same value.
    leaders: Vec<Lit>,
    /// The nodes that are not first in their class, in order.
    followers: Vec<u32>,
    /// The new leader of those that left a class with these values.
    splits: Map<(usize, u64), Lit>,
}

impl Classes {
    pub fn leader(&self, node: usize) -> Lit {
        self.leaders[node]
    }

    /// Takes the node, which must not lead a class, out of its class.
    pub fn isolate(&mut self, node: usize) {
        self.leaders[node] = Lit::of_node(node);
    }

    /// Splits the classes by the values of the nodes in the `valid` patterns, of which the first is one.
    pub fn refine(&mut self, words: &[u64], valid: u64) {
        if self.leaders.is_empty() {
            self.leaders = words.iter().map(|word| Lit::from(word & 1 == 1)).collect();
            self.followers = (1..words.len() as u32).collect();
        }
        self.splits.clear();
        self.followers.retain(|&node| {
            let (own, leader) = (Lit::of_node(node as usize), self.leaders[node as usize]);
            let difference = (own.word(words) ^ leader.word(words)) & valid;
            if difference != 0 {
                let first = self.splits.entry((leader.node(), difference)).or_insert(own ^ leader.is_negated());
                self.leaders[node as usize] = *first ^ leader.is_negated();
            }
            self.leaders[node as usize] != own
        });
    }
}
