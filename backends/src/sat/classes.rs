//! The nodes that simulation has not told apart, up to negation.

use super::log::Id;
use glassbox_kernel::{Gate, Lit, Map};

pub struct Classes<'a> {
    gates: &'a [Gate],
    /// The nodes that take part, in order: the inputs, and the others.
    inputs: Vec<usize>,
    inner: Vec<usize>,
    /// The values of each node in the latest 64 patterns.
    words: Vec<u64>,
    /// For each node, a literal of the first node in its class that has always had the same value.
    leaders: Vec<Lit>,
    /// The nodes that are not first in their class, in order.
    followers: Vec<u32>,
    /// The new leader of those that differ from an old one in these patterns.
    splits: Map<(usize, u64), Lit>,
    started: bool,
    pub rng: fastrand::Rng,
}

impl<'a> Classes<'a> {
    /// One class of these nodes and the constant. The others stay alone.
    pub fn new(gates: &'a [Gate], nodes: &[usize]) -> Classes<'a> {
        let (inputs, inner) = nodes
            .iter()
            .partition(|&&node| matches!(gates[node], Gate::Input(_)));
        Classes {
            gates,
            inputs,
            inner,
            words: vec![0; gates.len()],
            leaders: (0..gates.len()).map(Lit::of_node).collect(),
            followers: nodes.iter().map(|&node| node as u32).collect(),
            splits: Map::default(),
            started: false,
            rng: fastrand::Rng::with_seed(0),
        }
    }

    pub fn leader(&self, node: usize) -> Lit {
        self.leaders[node]
    }

    /// Takes the node out of its class, unless it leads it.
    pub fn isolate(&mut self, node: usize) {
        self.leaders[node] = Lit::of_node(node);
    }

    /// Refines the classes by a partial model of the constraints, and by patterns near it.
    /// Returns the value of each node if the targets turn out to hold as well.
    pub fn explore(
        &mut self,
        model: impl Fn(Lit) -> Option<bool>,
        constraints: &[(Lit, Id)],
        targets: &[(Lit, Id)],
    ) -> Option<Vec<bool>> {
        self.simulate(model);
        let all = |conjuncts: &[(Lit, Id)]| {
            conjuncts
                .iter()
                .fold(!0, |all, it| all & it.0.word(&self.words))
        };
        let valid = all(constraints);
        if let lanes @ 1.. = valid & all(targets) {
            return Some(
                self.words
                    .iter()
                    .map(|word| word >> lanes.trailing_zeros() & 1 == 1)
                    .collect(),
            );
        }
        self.refine(valid);
        None
    }

    /// The inputs that the model leaves open are random. In all but the first patterns, one or two others are flipped.
    fn simulate(&mut self, model: impl Fn(Lit) -> Option<bool>) {
        let words = &mut self.words;
        // Long carries and runs of zeros are rare under even odds.
        let rarity = if self.started { self.rng.u32(..6) } else { 0 };
        let common = self.rng.u64(..);
        let mut given = Vec::new();
        for &node in &self.inputs {
            if let Some(value) = model(Lit::of_node(node)) {
                given.push(node);
                words[node] = if value { u64::MAX } else { 0 };
            } else {
                let mut rare = u64::MAX;
                for _ in 0..=rarity {
                    rare &= self.rng.u64(..);
                }
                words[node] = rare ^ common;
            }
        }
        if !given.is_empty() {
            for lane in (4..64).chain(48..64) {
                let flipped = given[self.rng.usize(..given.len())];
                words[flipped] ^= 1 << lane;
            }
        }
        for &node in &self.inner {
            words[node] = self.gates[node].word(&[], words);
        }
    }

    /// Splits the classes by the `valid` patterns, of which the first is one.
    fn refine(&mut self, valid: u64) {
        let words = &self.words;
        if !self.started {
            self.started = true;
            for &node in &self.followers {
                self.leaders[node as usize] = Lit::from(words[node as usize] & 1 == 1);
            }
        }
        self.splits.clear();
        for &node in &self.followers {
            let own = Lit::of_node(node as usize);
            let leader = self.leaders[node as usize];
            let difference = (own.word(words) ^ leader.word(words)) & valid;
            if difference != 0 {
                let split = self.splits.entry((leader.node(), difference));
                let first = *split.or_insert(own ^ leader.is_negated());
                self.leaders[node as usize] = first ^ leader.is_negated();
            }
        }
        let follows = |&node: &u32| self.leaders[node as usize] != Lit::of_node(node as usize);
        self.followers.retain(follows);
    }
}
