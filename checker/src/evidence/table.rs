//! The check of table evidence: evaluates a goal on every assignment, a block of them at a time.

use super::goal::all;
use super::{Fault, Goal, Referee};
use glassbox_kernel::{Budget, Gate, Halt, Lit};
use std::array::from_fn;

/// The first inputs of the order vary within a block. The others are the bits of the block's number.
pub const BLOCK_INPUTS: u32 = 10;
const WORDS: usize = 1 << (BLOCK_INPUTS - 6);
const MAX_INPUTS: usize = 48;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([u64; WORDS]);

/// Row `r` of the table gives the input at position `p` bit `p` of `r`. These are the 64 rows from `first` on.
fn column(position: u32, first: u64) -> u64 {
    match position {
        0..6 => !(u64::MAX / ((1 << (1 << position)) + 1)),
        _ => (first >> position & 1).wrapping_neg(),
    }
}

#[inline(always)]
fn apply(
    values: &[Block],
    [a, b, c]: [Lit; 3],
    function: impl Fn(u64, u64, u64) -> u64,
) -> [u64; WORDS] {
    let read = |literal: Lit| {
        (
            &values[literal.node()].0,
            u64::from(literal.is_negated()).wrapping_neg(),
        )
    };
    let ((a, flip_a), (b, flip_b), (c, flip_c)) = (read(a), read(b), read(c));
    from_fn(|word| function(a[word] ^ flip_a, b[word] ^ flip_b, c[word] ^ flip_c))
}

pub fn check(referee: &Referee, goal: &Goal, order: &[u32], budget: &Budget) -> Result<(), Fault> {
    let (mut graph, positions) = (goal.graph.clone(), goal.positions(order)?);
    (positions.len() <= MAX_INPUTS)
        .then_some(())
        .ok_or(Halt::Size)?;
    let root = all(&mut graph, goal.literals.iter().copied());
    // The lowest bit of the block's number that each node depends on. It keeps its value until that bit changes.
    let mut lowest = vec![u32::MAX; graph.gates().len()];
    for (node, gate) in graph.gates().iter().enumerate() {
        let own = if let Gate::Input(it) = gate {
            positions[*it as usize].checked_sub(BLOCK_INPUTS)
        } else {
            None
        };
        lowest[node] = gate
            .operands()
            .iter()
            .map(|it| lowest[it.node()])
            .fold(own.unwrap_or(u32::MAX), u32::min);
    }
    // The sort is stable, so operands still come first.
    let mut steps: Vec<(usize, Gate)> = graph.gates().iter().copied().enumerate().collect();
    steps.sort_by_key(|&(node, _)| std::cmp::Reverse(lowest[node]));
    let bits = (positions.len() as u32).saturating_sub(BLOCK_INPUTS);
    let starts: Vec<usize> = (0..bits)
        .map(|bit| steps.partition_point(|&(node, _)| lowest[node] > bit))
        .collect();
    let job_bits = bits.saturating_sub(9).min(6);
    if steps.len() > 1 << 16 {
        budget.reserve((steps.len() * size_of::<Block>()) as u64)
    } else {
        Ok(())
    }?;
    referee.share(1 << job_bits, |job| {
        let (mut values, length) = (vec![Block([0; WORDS]); steps.len()], 1 << (bits - job_bits));
        for count in 0..length {
            if count % 16 == 0 {
                budget.check()
            } else {
                Ok(())
            }?;
            let first = (job as u64 * length + count) << BLOCK_INPUTS;
            for &(node, gate) in &steps[if count == 0 {
                0
            } else {
                starts[count.trailing_zeros() as usize]
            }..]
            {
                values[node].0 = match gate {
                    Gate::False => [0; WORDS],
                    Gate::Input(input) => {
                        from_fn(|word| column(positions[input as usize], first + 64 * word as u64))
                    }
                    Gate::And([a, b]) => apply(&values, [a, b, b], |a, b, _| a & b),
                    Gate::Xor(operands) => apply(&values, operands, |a, b, c| a ^ b ^ c),
                    Gate::Majority(operands) => {
                        apply(&values, operands, |a, b, c| a & b | c & (a | b))
                    }
                    Gate::Ite(operands) => apply(&values, operands, |test, then, other| {
                        test & then | !test & other
                    }),
                };
            }
            if let Some((word, rows)) = (0..)
                .zip(apply(&values, [root; 3], |it, _, _| it))
                .find(|it| it.1 != 0)
            {
                let row = first + 64 * word + u64::from(rows.trailing_zeros());
                return Err(Fault::Satisfiable(
                    positions
                        .iter()
                        .map(|position| row >> position & 1 == 1)
                        .collect(),
                ));
            }
        }
        Ok(())
    })
}
