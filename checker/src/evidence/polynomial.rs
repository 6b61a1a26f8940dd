//! The check that two words are equal, by rewriting their difference from the outputs down.

use super::fault::Fault;
use super::goal::Goal;
use glassbox_kernel::{BigInt, Budget, Gate, Halt, Lit};
use std::array::from_fn;
use std::collections::BTreeMap;

/// Algebra: no pair `(x, y)` of the `n` differs if the sum of `2^i (x - y)` is always 0 modulo `2^n`. For if pair `i`
/// were the first to differ, the sum would be an odd multiple of `2^i`.
///
/// Putting a gate's polynomial in place of its node does not change the sum's value under any assignment. That is done
/// to the latest node, again and again, and no term may be left. For `steps`, see [`super::Referee::equate`].
pub(super) fn check(
    goal: &Goal,
    pairs: &[(Lit, Lit)],
    steps: u64,
    budget: &Budget,
) -> Result<(), Fault> {
    let mut sum = Polynomial::modulo_power_of_two(pairs.len());
    for (place, &(x, y)) in pairs.iter().enumerate() {
        budget.check()?;
        let weight = BigInt::from(1) << place;
        sum.add_literal(x, &weight)?;
        sum.add_literal(y, &-weight)?;
    }

    let max_terms = steps / 16;
    let mut work = 0;
    while work < steps {
        if sum.terms.len() as u64 > max_terms {
            return Err(Halt::Size.into());
        }
        let Some((product, coefficient)) = sum.terms.pop_last() else {
            return Ok(());
        };
        let gate = latest_gate(goal, &product)?;
        sum.add_gate_times(gate, &product[1..], &coefficient)?;

        // The budget is looked at each time that the work passes a multiple of 256.
        let factors = product.len() as u64;
        work += factors;
        if work % 256 < factors {
            budget.check()?;
        }
    }
    Err(Halt::Cancelled.into())
}

/// The gate of the first factor of the sum's last product. If there is no factor, or it is an input, the term stays
/// for good: only a later node could bring in a term that cancels it, and those are gone.
fn latest_gate(goal: &Goal, product: &[u32]) -> Result<Gate, Fault> {
    let Some(&node) = product.first() else {
        return Err(Fault::Remainder(Vec::new()));
    };
    match goal.graph.gates().get(node as usize) {
        None => Err(Fault::NoSuchNode(node as usize)),
        Some(Gate::False | Gate::Input(_)) => Err(Fault::Remainder(product.to_vec())),
        Some(&gate) => Ok(gate),
    }
}

/// A sum of products of nodes, each of which is 0 or 1, with coefficients modulo a power of two.
struct Polynomial {
    /// The coefficient of each product, which is never 0. A product lists its nodes once each, the latest first.
    terms: BTreeMap<Vec<u32>, BigInt>,
    /// The modulus less one.
    mask: BigInt,
}

impl Polynomial {
    /// The polynomial 0.
    fn modulo_power_of_two(exponent: usize) -> Polynomial {
        Polynomial {
            terms: BTreeMap::new(),
            mask: (BigInt::from(1) << exponent) - 1,
        }
    }

    /// Adds a multiple of a product. A node is its own square, and node 0 is 0.
    fn add(&mut self, mut product: Vec<u32>, coefficient: BigInt) -> Result<(), Halt> {
        product.sort_unstable_by(|a, b| b.cmp(a));
        product.dedup();
        if product.last() == Some(&0) {
            return Ok(());
        }
        let old = self.terms.remove(&product).unwrap_or_default();
        let total = (coefficient + old) & &self.mask;
        if total != BigInt::ZERO {
            self.terms.insert(product, total);
        }

        // A term takes about 1,024 bits beside its coefficient, and the sum may take half a gigabyte.
        let bits = self.terms.len() as u64 * (self.mask.bits() + 1024);
        if bits > 1 << 32 {
            return Err(Halt::Size);
        }
        Ok(())
    }

    /// Adds a multiple of a literal. A negated one is `1 - node`.
    fn add_literal(&mut self, literal: Lit, weight: &BigInt) -> Result<(), Halt> {
        let node = vec![literal.node() as u32];
        if literal.is_negated() {
            self.add(Vec::new(), weight.clone())?;
            self.add(node, -weight)
        } else {
            self.add(node, weight.clone())
        }
    }

    /// Adds the gate's polynomial, times the product of some `others`, times `weight`.
    fn add_gate_times(&mut self, gate: Gate, others: &[u32], weight: &BigInt) -> Result<(), Halt> {
        for (set, coefficient) in coefficients(gate).into_iter().enumerate() {
            if coefficient == 0 {
                continue;
            }
            let mut product = Vec::with_capacity(others.len() + 3);
            product.extend_from_slice(others);
            for (place, operand) in gate.operands().iter().enumerate() {
                if (set >> place) & 1 == 1 {
                    product.push(operand.node() as u32);
                }
            }
            self.add(product, weight * coefficient)?;
        }
        Ok(())
    }
}

/// A gate as a polynomial in the nodes of its operands. Entry `set` is the coefficient of the product of those
/// operands whose bits are set in `set`.
fn coefficients(gate: Gate) -> [i32; 8] {
    let rows = truth_table(gate);
    let mut coefficients = from_fn(|row| ((rows >> row) & 1) as i32);
    // For each operand x in turn, f = f(0) + x * (f(1) - f(0)).
    for operand in [1, 2, 4] {
        for set in 0..8 {
            if set & operand != 0 {
                coefficients[set] -= coefficients[set - operand];
            }
        }
    }
    coefficients
}

/// Bit `row` is the gate's value where the node of operand `i` has the value of bit `i` of `row`.
fn truth_table(gate: Gate) -> u64 {
    /// The same signs, on the nodes 0, 1 and 2.
    fn renumbered<const N: usize>(operands: [Lit; N]) -> [Lit; N] {
        from_fn(|place| Lit::of_node(place) ^ operands[place].is_negated())
    }
    let gate = match gate {
        Gate::False | Gate::Input(_) => unreachable!("only a gate with operands is rewritten"),
        Gate::And(operands) => Gate::And(renumbered(operands)),
        Gate::Xor(operands) => Gate::Xor(renumbered(operands)),
        Gate::Majority(operands) => Gate::Majority(renumbered(operands)),
        Gate::Ite(operands) => Gate::Ite(renumbered(operands)),
    };
    gate.word(&[], &[0b1010_1010, 0b1100_1100, 0b1111_0000])
}
