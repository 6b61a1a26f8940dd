//! Random simulation, 64 assignments at a time.

use crate::structure::forced_inputs;
use fastrand::Rng;
use glassbox_kernel::{Graph, Lit};

pub const SEED: u64 = 0x676C_6173_7362_6F78;

/// Words for the inputs. The rounds take turns: uniform, mostly zeros, mostly ones, and runs of equal bits, which make
/// long carries, equal operands and extreme values likely.
pub fn patterns(inputs: usize, round: usize, random: &mut Rng) -> Vec<u64> {
    let mut runs = random.u64(..);
    let mut words = Vec::with_capacity(inputs);
    for _ in 0..inputs {
        let [uniform, a, b, c, d] = [(); 5].map(|()| random.u64(..));
        // One bit in 8 is set in the lower half, and one in 32 in the upper.
        let sparse = uniform & a & b & (c & d | 0xFFFF_FFFF);
        runs ^= sparse;
        words.push([uniform, sparse, !sparse, runs][round % 4]);
    }
    words
}

/// The assignments, of 64, under which all the literals hold.
pub fn satisfied(graph: &Graph, literals: &[Lit], inputs: &[u64]) -> u64 {
    let nodes = graph.simulate(inputs);
    literals
        .iter()
        .fold(u64::MAX, |sofar, literal| sofar & literal.word(&nodes))
}

/// One assignment of 64.
pub fn lane(inputs: &[u64], lane: u32) -> Vec<bool> {
    inputs.iter().map(|word| word >> lane & 1 == 1).collect()
}

/// The same value in all 64 assignments.
pub fn spread(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

/// Looks for an assignment under which all the literals hold.
pub fn find_witness(
    graph: &Graph,
    literals: &[Lit],
    rounds: std::ops::Range<usize>,
) -> Option<Vec<bool>> {
    let forced = forced_inputs(graph, literals);
    let mut random = Rng::with_seed(SEED + rounds.start as u64);
    for round in rounds {
        let mut inputs = patterns(graph.inputs(), round, &mut random);
        for &(input, value) in &forced {
            inputs[input] = spread(value);
        }
        let hits = satisfied(graph, literals, &inputs);
        if hits != 0 {
            return Some(lane(&inputs, hits.trailing_zeros()));
        }
    }
    None
}
