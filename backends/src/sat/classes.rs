//! The nodes that simulation has not told apart, up to negation.

use glassbox_kernel::{Lit, Map};

pub struct Classes {
    /// For each node, a literal of the first node in its class that has always had the same value.
    leaders: Vec<Lit>,
    /// The nodes that are not first in their class, in order.
    followers: Vec<u32>,
    /// The new leader of those that left a class with these values.
    splits: Map<(usize, u64), Lit>,
    started: bool,
}

impl Classes {
    /// One class of these nodes and the constant. The others stay alone.
    pub fn new(nodes: usize, members: &[usize]) -> Classes {
        let followers = members.iter().map(|&node| node as u32).collect();
        Classes { leaders: (0..nodes).map(Lit::of_node).collect(), followers, splits: Map::default(), started: false }
    }

    pub fn leader(&self, node: usize) -> Lit {
        self.leaders[node]
    }

    /// Takes the node, which must not lead a class, out of its class.
    pub fn isolate(&mut self, node: usize) {
        self.leaders[node] = Lit::of_node(node);
    }

    /// Splits the classes by the values of the nodes in the `valid` patterns, of which the first is one.
    pub fn refine(&mut self, words: &[u64], valid: u64) {
        if !std::mem::replace(&mut self.started, true) {
            self.followers
                .iter()
                .for_each(|&node| self.leaders[node as usize] = Lit::from(words[node as usize] & 1 == 1));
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
