//! The check that two words are equal, by rewriting their difference from the outputs down.

use super::fault::Fault;
use super::goal::Goal;
use glassbox_kernel::{BigInt, Budget, Gate, Halt, Lit, Map};
use std::array::from_fn;
use std::collections::BTreeMap;

/// Algebra: no pair `(x, y)` of the `n` differs if the sum of `2^i (x - y)` is always 0 modulo `2^n`. For if pair `i`
/// were the first to differ, the sum would be an odd multiple of `2^i`.
///
/// Putting a gate's polynomial in place of its node does not change the sum's value under any assignment. That is done
/// to the latest node, again and again, and no term may be left.
pub(super) fn check(goal: &Goal, pairs: &[(Lit, Lit)], budget: &Budget) -> Result<(), Fault> {
    let mut sum = Polynomial::modulo_power_of_two(pairs.len());
    for (place, &(x, y)) in pairs.iter().enumerate() {
        budget.check()?;
        let weight = BigInt::from(1) << place;
        sum.add_literal(x, &weight)?;
        sum.add_literal(y, &-weight)?;
    }

    let mask = (BigInt::from(1) << pairs.len()) - 1;
    let mut work = 0;
    while let Some((node, terms)) = sum.take_latest() {
        // The terms of a node may all have cancelled.
        if terms.is_empty() {
            continue;
        }
        let gate = gate_to_substitute(goal, node, &terms)?;
        let multiples = coefficients(gate);
        for (product, coefficient) in terms {
            let weight = coefficient & &mask;
            sum.add_gate_times(gate, multiples, &product[1..], &weight)?;

            // The budget is looked at each time that the work passes a multiple of 256.
            work += product.len();
            if work % 256 < product.len() {
                budget.check()?;
            }
        }
    }
    Ok(())
}

/// The gate of the sum's latest node. If that is an input, or only a constant is left, its terms stay for good: only a
/// later node could bring in a term that cancels one, and those are gone.
fn gate_to_substitute(goal: &Goal, node: u32, terms: &Terms) -> Result<Gate, Fault> {
    match goal.graph.gates().get(node as usize) {
        None => Err(Fault::NoSuchNode(node as usize)),
        Some(Gate::False | Gate::Input(_)) => {
            let last = terms.keys().max().cloned();
            Err(Fault::Remainder(last.unwrap_or_default()))
        }
        Some(&gate) => Ok(gate),
    }
}

/// The coefficient of each product, which is never a multiple of the modulus. A product lists its nodes once each, the
/// latest first.
type Terms = Map<Vec<u32>, BigInt>;

/// A sum of products of nodes, each of which is 0 or 1, with coefficients modulo a power of two.
struct Polynomial {
    /// The terms by their latest node. The constant term counts as node 0's.
    terms: BTreeMap<u32, Terms>,
    /// How many terms there are in all.
    size: usize,
    /// The modulus is 2 to this power.
    exponent: u64,
}

impl Polynomial {
    /// The polynomial 0.
    fn modulo_power_of_two(exponent: usize) -> Polynomial {
        Polynomial {
            terms: BTreeMap::new(),
            size: 0,
            exponent: exponent as u64,
        }
    }

    /// Takes out the terms of the latest node.
    fn take_latest(&mut self) -> Option<(u32, Terms)> {
        let (node, terms) = self.terms.pop_last()?;
        self.size -= terms.len();
        Some((node, terms))
    }

    /// Adds a multiple of a product. A node is its own square, and node 0 is 0.
    fn add(&mut self, mut product: Vec<u32>, coefficient: BigInt) -> Result<(), Halt> {
        product.sort_unstable_by(|a, b| b.cmp(a));
        product.dedup();
        if product.last() == Some(&0) {
            return Ok(());
        }
        let latest = product.first().copied().unwrap_or(0);
        let terms = self.terms.entry(latest).or_default();
        self.size -= terms.len();
        let total = match terms.remove(&product) {
            Some(old) => old + coefficient,
            None => coefficient,
        };
        let is_nonzero = total
            .trailing_zeros()
            .is_some_and(|zeros| zeros < self.exponent);
        if is_nonzero {
            terms.insert(product, total);
        }
        self.size += terms.len();

        // A term takes about 1,024 bits beside its coefficient, and the sum may take half a gigabyte.
        let bits = self.size as u64 * (self.exponent + 1024);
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

    /// Adds the gate's polynomial, which has these [`coefficients`], times the product of some `others`, times `weight`.
    fn add_gate_times(
        &mut self,
        gate: Gate,
        coefficients: [i32; 8],
        others: &[u32],
        weight: &BigInt,
    ) -> Result<(), Halt> {
        for (set, coefficient) in coefficients.into_iter().enumerate() {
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
