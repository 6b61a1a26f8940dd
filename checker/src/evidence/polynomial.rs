//! The check that two words are equal, by rewriting their difference from the outputs down.

use super::{Fault, Goal};
use glassbox_kernel::{BigInt, Budget, Gate, Halt, Lit};
use std::collections::BTreeMap;

/// A gate as a polynomial in its operands: the coefficient of each product, indexed by the set of its factors.
/// It is the Möbius transform of the truth table.
fn coefficients(gate: Gate) -> [i32; 8] {
    let mut place = 0..;
    let placed = gate.map(|operand| Lit::of_node(place.next().unwrap_or(0)) ^ operand.is_negated());
    let rows = placed.word(&[], &[0xAA, 0xCC, 0xF0]);
    let mut coefficients = std::array::from_fn(|row| (rows >> row & 1) as i32);
    for factor in [1, 2, 4] {
        (0..8)
            .filter(|set| set & factor != 0)
            .for_each(|set| coefficients[set] -= coefficients[set ^ factor]);
    }
    coefficients
}

/// Coefficients, modulo `mask + 1`, of products of nodes. A product lists its nodes once each, the latest first.
type Polynomial = BTreeMap<Vec<u32>, BigInt>;

/// A node is 0 or 1, so it is its own square, and node 0 is 0.
fn add(
    sum: &mut Polynomial,
    mut product: Vec<u32>,
    coefficient: BigInt,
    mask: &BigInt,
) -> Result<(), Halt> {
    product.sort_unstable_by(|a, b| b.cmp(a));
    product.dedup();
    if product.last() != Some(&0) {
        let total = (coefficient + sum.remove(&product).unwrap_or_default()) & mask;
        sum.extend((total != BigInt::ZERO).then_some((product, total)));
    }
    if sum.len() as u64 * (mask.bits() + 1024) > 1 << 32 {
        Err(Halt::Size)
    } else {
        Ok(())
    }
}

/// The sum of `2^i (x - y)` over the `n` pairs `(x, y)` is a multiple of `2^n` only if no pair differs: consider the
/// first that does. Putting a gate's polynomial in place of its node does not change the sum, which must come to 0.
pub fn check(goal: &Goal, pairs: &[(Lit, Lit)], steps: u64, budget: &Budget) -> Result<(), Fault> {
    let (mut sum, mask) = (Polynomial::new(), (BigInt::from(1) << pairs.len()) - 1);
    for (place, &(x, y)) in pairs.iter().enumerate() {
        budget.check()?;
        for (literal, sign) in [(x, 1), (y, -1)] {
            let (weight, negated) = (BigInt::from(sign) << place, i32::from(literal.is_negated()));
            add(&mut sum, Vec::new(), &weight * negated, &mask)?;
            add(
                &mut sum,
                vec![literal.node() as u32],
                weight * (1 - 2 * negated),
                &mask,
            )?;
        }
    }
    let mut work = 0;
    while work < steps {
        (sum.len() as u64 <= steps / 16)
            .then_some(())
            .ok_or(Halt::Size)?;
        let Some((product, coefficient)) = sum.pop_last() else {
            return Ok(());
        };
        // Only later nodes, which are gone, could bring in a term that cancels this one.
        let gate = *goal
            .graph
            .gates()
            .get(*product.first().ok_or(Fault::Remainder)? as usize)
            .ok_or(Fault::Index)?;
        let operands = Some(gate.operands())
            .filter(|operands| !operands.is_empty())
            .ok_or(Fault::Remainder)?;
        for (set, factor) in coefficients(gate)
            .into_iter()
            .enumerate()
            .filter(|&(_, factor)| factor != 0)
        {
            let chosen = operands
                .iter()
                .enumerate()
                .filter(|(place, _)| set >> place & 1 == 1);
            let nodes = product[1..]
                .iter()
                .copied()
                .chain(chosen.map(|(_, operand)| operand.node() as u32));
            add(&mut sum, nodes.collect(), &coefficient * factor, &mask)?;
        }
        work += product.len() as u64;
        if work % 256 < product.len() as u64 {
            budget.check()
        } else {
            Ok(())
        }?;
    }
    Err(Halt::Cancelled.into())
}
