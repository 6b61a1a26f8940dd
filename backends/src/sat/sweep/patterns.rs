//! Simulation of 256 assignments at a time, with the processor's vector instructions if it has them.

use crate::sat::cell::look_up;
use fastrand::Rng;
use glassbox_kernel::{Gate, Lit};
use std::array::from_fn;

pub const LANES: usize = 256;

/// A value in each lane.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
#[repr(align(32))]
pub struct Block(pub [u64; LANES / 64]);

impl Block {
    pub const NONE: Block = Block([0; LANES / 64]);
    pub const ALL: Block = Block([u64::MAX; LANES / 64]);

    #[inline(always)]
    pub fn and(self, other: Block) -> Block {
        Block(from_fn(|at| self.0[at] & other.0[at]))
    }

    #[inline(always)]
    pub fn xor(self, other: Block) -> Block {
        Block(from_fn(|at| self.0[at] ^ other.0[at]))
    }

    /// `then` in the lanes that are set here, and `other` in the rest.
    #[inline(always)]
    fn choose(self, then: Block, other: Block) -> Block {
        self.and(then.xor(other)).xor(other)
    }

    #[inline(always)]
    pub fn of(literal: Lit, nodes: &[Block]) -> Block {
        let negation = u64::from(literal.is_negated()).wrapping_neg();
        nodes[literal.node()].xor(Block([negation; LANES / 64]))
    }

    /// Whether this bit is set in the number of each lane.
    pub fn column(bit: usize) -> Block {
        let mut column = Block::NONE;
        for lane in (0..LANES).filter(|lane| lane >> bit & 1 == 1) {
            column.flip(lane);
        }
        column
    }

    /// The value of a cell's table.
    #[inline(always)]
    pub fn look_up(table: u8, leaves: [Block; 3]) -> Block {
        Block(from_fn(|at| look_up(table, leaves.map(|leaf| leaf.0[at]))))
    }

    pub fn get(self, lane: usize) -> bool {
        self.0[lane / 64] >> (lane % 64) & 1 == 1
    }

    fn flip(&mut self, lane: usize) {
        self.0[lane / 64] ^= 1 << (lane % 64);
    }

    pub fn first_lane(self) -> Option<usize> {
        let word = self.0.iter().position(|&word| word != 0)?;
        Some(64 * word + self.0[word].trailing_zeros() as usize)
    }
}

/// Works out the blocks of these nodes, which are gates and in order.
pub fn evaluate(gates: &[Gate], nodes: &[u32], blocks: &mut [Block]) {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has the instructions that it is compiled for.
        return unsafe { evaluate_with_avx2(gates, nodes, blocks) };
    }
    evaluate_anywhere(gates, nodes, blocks);
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn evaluate_with_avx2(gates: &[Gate], nodes: &[u32], blocks: &mut [Block]) {
    evaluate_anywhere(gates, nodes, blocks);
}

#[inline(always)]
fn evaluate_anywhere(gates: &[Gate], nodes: &[u32], blocks: &mut [Block]) {
    for &node in nodes {
        let value = |literal: Lit| Block::of(literal, blocks);
        blocks[node as usize] = match gates[node as usize] {
            Gate::False | Gate::Input(_) => continue,
            Gate::And([a, b]) => value(a).and(value(b)),
            Gate::Xor([a, b, c]) => value(a).xor(value(b)).xor(value(c)),
            Gate::Majority([a, b, c]) => value(a).xor(value(b)).choose(value(c), value(a)),
            Gate::Ite([a, b, c]) => value(a).choose(value(b), value(c)),
        };
    }
}

/// Gives the inputs random values. Long carries and runs of zeros are rare under even odds, so in most lanes one value
/// is common, or an input mostly repeats the one before.
pub fn randomize(inputs: &[u32], blocks: &mut [Block], rng: &mut Rng) {
    for word in 0..LANES / 64 {
        let rarity = if word == 0 { 0 } else { rng.u32(1..6) };
        let has_runs = word == 1;
        let noisy = if has_runs { rng.u64(..) } else { 0 };
        let mut common = rng.u64(..);
        for &input in inputs {
            let mut rare = u64::MAX;
            for _ in 0..=rarity {
                rare &= rng.u64(..);
            }
            let mut value = common ^ rare;
            if has_runs {
                common = value;
                value &= !noisy | rng.u64(..);
            }
            blocks[input as usize].0[word] = value;
        }
    }
}

/// Shares the lanes among some partial assignments. Each holds in its first lanes, and has a literal flipped in the others.
pub fn impose(models: &[Vec<Lit>], blocks: &mut [Block], rng: &mut Rng) {
    for (at, model) in models.iter().enumerate() {
        let lanes = (at..LANES).step_by(models.len());
        let mut share = Block::NONE;
        for lane in lanes.clone() {
            share.flip(lane);
        }
        for literal in model {
            let value = if literal.is_negated() {
                Block::NONE
            } else {
                Block::ALL
            };
            blocks[literal.node()] = share.choose(value, blocks[literal.node()]);
        }
        if model.is_empty() {
            continue;
        }
        let count = lanes.len();
        for lane in lanes
            .clone()
            .skip(1 + count / 16)
            .chain(lanes.skip(1 + count * 3 / 4))
        {
            let flipped = model[rng.usize(..model.len())];
            blocks[flipped.node()].flip(lane);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_have_the_kernels_values_with_any_instructions() {
        let mut rng = Rng::with_seed(1);
        let mut gates = vec![Gate::False; 9];
        for node in 9..500 {
            let [a, b, c] = [(); 3].map(|()| Lit(rng.u32(..2 * node)));
            let kinds = [
                Gate::And([a, b]),
                Gate::Xor([a, b, c]),
                Gate::Majority([a, b, c]),
                Gate::Ite([a, b, c]),
            ];
            gates.push(kinds[rng.usize(..4)]);
        }
        for evaluate in [evaluate, evaluate_anywhere] {
            let mut blocks = vec![Block::NONE; gates.len()];
            randomize(&Vec::from_iter(1..9), &mut blocks, &mut rng);
            evaluate(&gates, &Vec::from_iter(9..500), &mut blocks);
            for word in 0..LANES / 64 {
                let words: Vec<u64> = blocks.iter().map(|block| block.0[word]).collect();
                assert!((9..500).all(|node| words[node] == gates[node].word(&[], &words)));
            }
        }
    }
}
