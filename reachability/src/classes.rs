//! Classes of nodes that have had equal or opposite values in every sample so far.

use crate::system::spread;
use glassbox_kernel::{Lit, Map};

pub struct Classes {
    /// For each node, the literal of the first node in its class that it seems equal to.
    leaders: Vec<Lit>,
    /// The nodes that do not lead their class, in increasing order.
    followers: Vec<usize>,
}

impl Classes {
    /// One class, of all nodes: each seems to be the constant that it is in the first lane of these words.
    pub fn new(words: &[u64]) -> Classes {
        Classes {
            leaders: words.iter().map(|word| Lit::from(word & 1 == 1)).collect(),
            followers: (1..words.len()).collect(),
        }
    }

    pub fn leader(&self, node: usize) -> Lit {
        self.leaders[node]
    }

    /// Splits the classes by these values of the nodes.
    pub fn refine(&mut self, words: &[u64]) {
        let mut splinters: Map<(usize, u64), Lit> = Map::default();
        for &node in &self.followers {
            let leader = self.leaders[node];
            let word = words[node] ^ spread(leader.is_negated());
            let difference = word ^ words[leader.node()];
            if difference != 0 {
                let own = Lit::of_node(node) ^ leader.is_negated();
                let first = splinters.entry((leader.node(), difference)).or_insert(own);
                self.leaders[node] = *first ^ leader.is_negated();
            }
        }
        if !splinters.is_empty() {
            self.followers
                .retain(|&node| self.leaders[node].node() != node);
        }
    }

    /// Gives a follower a class of its own.
    pub fn isolate(&mut self, node: usize) {
        self.leaders[node] = Lit::of_node(node);
        self.followers.retain(|&follower| follower != node);
    }
}
