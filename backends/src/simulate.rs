//! Random simulation, 64 assignments at a time.

use crate::task::forced_inputs;
use fastrand::Rng;
use glassbox_kernel::{Graph, Lit};

pub const SEED: u64 = 0x676C_6173_7362_6F78;

/// Words for the inputs. The rounds take turns: uniform, mostly zeros, mostly ones, and runs of equal bits, which make
/// long carries, equal operands and extreme values likely.
pub fn patterns(inputs: usize, round: usize, random: &mut Rng) -> Vec<u64> {
    let mut previous = random.u64(..);
    let word = |_| {
        let uniform = random.u64(..);
        let sparse = uniform
            & random.u64(..)
            & random.u64(..)
            & (random.u64(..) & random.u64(..) | 0xFFFF_FFFF);
        previous ^= sparse;
        [uniform, sparse, !sparse, previous][round % 4]
    };
    (0..inputs).map(word).collect()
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
    let (forced, mut random) = (
        forced_inputs(graph, literals),
        Rng::with_seed(SEED + rounds.start as u64),
    );
    rounds.into_iter().find_map(|round| {
        let mut inputs = patterns(graph.inputs(), round, &mut random);
        forced
            .iter()
            .for_each(|&(input, value)| inputs[input] = spread(value));
        let hits = satisfied(graph, literals, &inputs);
        (hits != 0).then(|| lane(&inputs, hits.trailing_zeros()))
    })
}
