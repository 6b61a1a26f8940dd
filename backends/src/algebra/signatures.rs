//! Each node's values under some hundreds of assignments, and the nodes that have given values.

use super::lists::Lists;
use crate::simulate::spread;
use fastrand::Rng;
use glassbox_kernel::{Gate, Lit, Map};
use std::array::from_fn;

const WORDS: usize = 8;
const MAX_LIKES: usize = 64;
/// Nodes that have one of their values less often than this may well look alike by chance.
const MIN_EVENTS: u32 = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Signature([u64; WORDS]);

impl Signature {
    /// A long run of half adders seldom has a carry, unless most bits are set.
    fn random(random: &mut Rng) -> Signature {
        let [a, b, c, d, e, f, g, h] = from_fn(|_| random.u64(..));
        Signature([a, b, c, d, e | f, g | h, a | e | g, b | c | f | h])
    }

    fn negated_if(self, negate: bool) -> Signature {
        Signature(self.0.map(|word| word ^ spread(negate)))
    }

    fn choose(self, then: Signature, other: Signature) -> Signature {
        Signature(from_fn(|at| {
            self.0[at] & then.0[at] | !self.0[at] & other.0[at]
        }))
    }

    pub fn xor(self, other: Signature) -> Signature {
        Signature(from_fn(|at| self.0[at] ^ other.0[at]))
    }

    pub fn majority(self, x: Signature, y: Signature) -> Signature {
        Signature(from_fn(|at| {
            x.0[at] & y.0[at] | self.0[at] & (x.0[at] | y.0[at])
        }))
    }

    pub fn is_constant(self) -> bool {
        self.0 == [spread(self.first_value()); WORDS]
    }

    fn is_rare(self) -> bool {
        let set: u32 = self.0.iter().map(|word| word.count_ones()).sum();
        set.min(64 * WORDS as u32 - set) < MIN_EVENTS
    }

    fn first_value(self) -> bool {
        self.0[0] & 1 == 1
    }

    /// A hash, which a signature shares with its negation. The key of an XOR is the XOR of the keys.
    pub fn key(self) -> u64 {
        let sign = spread(self.first_value());
        let mix = |key: u64, word: &u64| key.rotate_left(13) ^ word ^ sign;
        self.0.iter().fold(0, mix)
    }
}

/// When a node takes random values, as if it were an input.
#[derive(Clone, Copy)]
pub enum Freedom {
    Never,
    /// If it would otherwise have one value nearly always.
    IfRare,
    Always,
}

pub struct Signatures {
    of_node: Vec<Signature>,
    /// The first node that has each key.
    firsts: Map<u64, u32>,
    /// For such a node, all that have its key.
    classes: Lists<u32>,
    /// A bit for each key modulo its size, which is quicker to ask.
    filter: Vec<u64>,
}

impl Signatures {
    /// The `witnesses` are among the assignments, as far as there is room, and there no node is free. Only `wanted`
    /// nodes can be looked up.
    pub fn new(
        gates: &[Gate],
        wanted: &[bool],
        freedoms: &[Freedom],
        witnesses: &[Vec<bool>],
        random: &mut Rng,
    ) -> Signatures {
        let exact = Signature(from_fn(|at| match at {
            0 => (1 << witnesses.len().min(32)) - 1,
            _ => 0,
        }));
        let mut of_node: Vec<Signature> = Vec::with_capacity(gates.len());
        let mut at_zero = Vec::with_capacity(gates.len());
        let zeros = vec![0; gates.len()];
        for (node, gate) in gates.iter().enumerate() {
            at_zero.push(gate.word(&zeros, &at_zero));
            let of = |literal: Lit| of_node[literal.node()].negated_if(literal.is_negated());
            let mut signature = Signature([0; WORDS]);
            match *gate {
                Gate::False => {}
                Gate::Input(input) => {
                    for (lane, witness) in witnesses.iter().take(32).enumerate() {
                        signature.0[0] |= u64::from(witness[input as usize]) << lane;
                    }
                }
                Gate::And([a, b]) => signature = signature.majority(of(a), of(b)),
                Gate::Xor([a, b, c]) => signature = of(a).xor(of(b)).xor(of(c)),
                Gate::Majority([a, b, c]) => signature = of(a).majority(of(b), of(c)),
                Gate::Ite([test, then, other]) => signature = of(test).choose(of(then), of(other)),
            }
            let is_free = match freedoms[node] {
                Freedom::Never => false,
                Freedom::IfRare => signature.is_rare(),
                Freedom::Always => true,
            };
            if is_free || matches!(gate, Gate::Input(_)) {
                let values = Signature::random(random).negated_if(at_zero[node] != 0);
                signature = exact.choose(signature, values);
            }
            of_node.push(signature);
        }

        let mut firsts = Map::default();
        firsts.reserve(gates.len());
        let mut filter = vec![0; gates.len().next_power_of_two()];
        let mut classes = Lists::new(gates.len());
        for (node, signature) in of_node.iter().enumerate() {
            if wanted[node] && !signature.is_constant() {
                let first = *firsts.entry(signature.key()).or_insert(node as u32);
                let (word, bit) = place_in(&filter, signature.key());
                filter[word] |= bit;
                classes.push(first as usize, node as u32);
            }
        }
        Signatures {
            of_node,
            firsts,
            classes,
            filter,
        }
    }

    pub fn of(&self, literal: Lit) -> Signature {
        self.of_node[literal.node()].negated_if(literal.is_negated())
    }

    /// It is false for most keys that no node has.
    pub fn may_have(&self, key: u64) -> bool {
        let (word, bit) = place_in(&self.filter, key);
        self.filter[word] & bit != 0
    }

    /// The latest literals that have this signature, if it is no constant.
    pub fn like(&self, signature: Signature) -> impl Iterator<Item = Lit> {
        let first = self.firsts.get(&signature.key()).copied().unwrap_or(0);
        let literals = self
            .classes
            .of(first as usize)
            .take(MAX_LIKES)
            .map(move |node| {
                let differs = self.of_node[node as usize].first_value() != signature.first_value();
                Lit::of_node(node as usize) ^ differs
            });
        literals.filter(move |&literal| self.of(literal) == signature)
    }
}

/// The word of a filter and the bit in it that stand for a key.
fn place_in(filter: &[u64], key: u64) -> (usize, u64) {
    ((key / 64) as usize & (filter.len() - 1), 1 << (key % 64))
}
