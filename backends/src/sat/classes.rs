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
        let (rng, words, mut given) = (&mut self.rng, &mut self.words, Vec::new());
        // Long carries and runs of zeros are rare under even odds.
        let (rarity, common) = (if self.started { rng.u32(..6) } else { 0 }, rng.u64(..));
        for &node in &self.inputs {
            let value = model(Lit::of_node(node)).inspect(|_| given.push(node));
            let random = || (0..=rarity).fold(!0, |word, _| word & rng.u64(..)) ^ common;
            words[node] = value.map_or_else(random, |value| u64::from(value).wrapping_neg());
        }
        for lane in (4..64).chain(48..64).filter(|_| !given.is_empty()) {
            words[given[rng.usize(..given.len())]] ^= 1 << lane;
        }
        for &node in &self.inner {
            words[node] = self.gates[node].word(&[], words);
        }
    }

    /// Splits the classes by the `valid` patterns, of which the first is one.
    fn refine(&mut self, valid: u64) {
        let words = &self.words;
        if !std::mem::replace(&mut self.started, true) {
            self.followers.iter().for_each(|&node| {
                self.leaders[node as usize] = Lit::from(words[node as usize] & 1 == 1)
            });
        }
        self.splits.clear();
        self.followers.retain(|&node| {
            let (own, leader) = (Lit::of_node(node as usize), self.leaders[node as usize]);
            let difference = (own.word(words) ^ leader.word(words)) & valid;
            if difference != 0 {
                let first = self
                    .splits
                    .entry((leader.node(), difference))
                    .or_insert(own ^ leader.is_negated());
                self.leaders[node as usize] = *first ^ leader.is_negated();
            }
            self.leaders[node as usize] != own
        });
    }
}
