//! Boolean functions, as a hash-consed graph of gates with complement edges.

use crate::Map;
use std::ops::{BitXor, Not};

/// A node of a graph, times two, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(pub u32);

impl Lit {
    pub const FALSE: Lit = Lit(0);
    pub const TRUE: Lit = Lit(1);

    pub fn of_node(node: usize) -> Lit {
        Lit(u32::try_from(2 * node).expect("memory runs out before a graph has 2^31 nodes"))
    }

    pub fn node(self) -> usize {
        (self.0 / 2) as usize
    }

    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn is_constant(self) -> bool {
        self.node() == 0
    }

    /// Its 64 values, given those of each node.
    pub fn word(self, nodes: &[u64]) -> u64 {
        if self.is_negated() {
            !nodes[self.node()]
        } else {
            nodes[self.node()]
        }
    }
}

impl From<bool> for Lit {
    fn from(truth: bool) -> Lit {
        Lit(truth.into())
    }
}

impl Not for Lit {
    type Output = Lit;
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// Negates the literal if the flag is set.
impl BitXor<bool> for Lit {
    type Output = Lit;
    fn bitxor(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// Node 0, and no other.
    False,
    /// Inputs are numbered from 0 as they are made.
    Input(u32),
    And([Lit; 2]),
    /// With two operands, the first is [`Lit::FALSE`].
    Xor([Lit; 3]),
    Majority([Lit; 3]),
    /// The test, then the two branches.
    Ite([Lit; 3]),
}

impl Gate {
    pub fn operands(&self) -> &[Lit] {
        match self {
            Gate::False | Gate::Input(_) => &[],
            Gate::And(operands) => operands,
            Gate::Xor(operands) | Gate::Majority(operands) | Gate::Ite(operands) => operands,
        }
    }

    pub fn map(self, rename: impl FnMut(Lit) -> Lit) -> Gate {
        match self {
            Gate::False | Gate::Input(_) => self,
            Gate::And(operands) => Gate::And(operands.map(rename)),
            Gate::Xor(operands) => Gate::Xor(operands.map(rename)),
            Gate::Majority(operands) => Gate::Majority(operands.map(rename)),
            Gate::Ite(operands) => Gate::Ite(operands.map(rename)),
        }
    }

    /// What a gate means: its value under 64 assignments at once, given those of the inputs and the earlier nodes.
    pub fn word(&self, inputs: &[u64], nodes: &[u64]) -> u64 {
        let operand = |position: usize| self.operands()[position].word(nodes);
        match self {
            Gate::False => 0,
            Gate::Input(input) => inputs[*input as usize],
            Gate::And(_) => operand(0) & operand(1),
            Gate::Xor(_) => operand(0) ^ operand(1) ^ operand(2),
            Gate::Majority(_) => operand(0) & operand(1) | operand(2) & (operand(0) | operand(1)),
            Gate::Ite(_) => operand(0) & operand(1) | !operand(0) & operand(2),
        }
    }
}

/// Every gate's operands are earlier nodes.
#[derive(Clone, Debug)]
pub struct Graph {
    gates: Vec<Gate>,
    inputs: u32,
    known: Map<Gate, Lit>,
}

impl Default for Graph {
    fn default() -> Graph {
        Graph {
            gates: vec![Gate::False],
            inputs: 0,
            known: Map::default(),
        }
    }
}

impl Graph {
    /// The gate of each node.
    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    pub fn inputs(&self) -> usize {
        self.inputs as usize
    }

    pub fn contains(&self, literal: Lit) -> bool {
        literal.node() < self.gates.len()
    }

    /// The value of each node under 64 assignments at once.
    pub fn simulate(&self, inputs: &[u64]) -> Vec<u64> {
        let mut nodes = Vec::with_capacity(self.gates.len());
        self.gates
            .iter()
            .for_each(|gate| nodes.push(gate.word(inputs, &nodes)));
        nodes
    }

    pub fn input(&mut self) -> Lit {
        self.gates.push(Gate::Input(self.inputs));
        self.inputs += 1;
        Lit::of_node(self.gates.len() - 1)
    }

    /// Makes the gate a new node just as it is, provided that it has operands and they are nodes of this graph.
    pub fn append(&mut self, gate: Gate) -> Option<Lit> {
        let valid = !gate.operands().is_empty()
            && gate
                .operands()
                .iter()
                .all(|&operand| self.contains(operand));
        valid
            .then(|| self.gates.push(gate))
            .map(|()| Lit::of_node(self.gates.len() - 1))
    }

    /// A literal with the gate's function, simplified and shared. An input gate gives a fresh input.
    pub fn add(&mut self, gate: Gate) -> Lit {
        match gate {
            Gate::False => Lit::FALSE,
            Gate::Input(_) => self.input(),
            Gate::And([a, b]) => self.and(a, b),
            Gate::Xor([a, b, c]) => self.xor3(a, b, c),
            Gate::Majority([a, b, c]) => self.majority(a, b, c),
            Gate::Ite([test, then, other]) => self.ite(test, then, other),
        }
    }

    /// Adds gates that are numbered on from the last node, and gives the outputs as literals of this graph.
    pub(crate) fn import(&mut self, gates: &[Gate], outputs: &[Lit]) -> Option<Vec<Lit>> {
        let (first, mut added) = (self.gates.len(), Vec::new());
        let known = |literals: &[Lit], added: &[Lit]| {
            literals
                .iter()
                .all(|literal| literal.node() < first + added.len())
        };
        let place = |literal: Lit, added: &[Lit]| {
            literal
                .node()
                .checked_sub(first)
                .map_or(literal, |at| added[at] ^ literal.is_negated())
        };
        for gate in gates {
            (!gate.operands().is_empty() && known(gate.operands(), &added)).then_some(())?;
            added.push(self.add(gate.map(|operand| place(operand, &added))));
        }
        known(outputs, &added).then(|| {
            outputs
                .iter()
                .map(|&output| place(output, &added))
                .collect()
        })
    }

    fn share(&mut self, gate: Gate) -> Lit {
        *self.known.entry(gate).or_insert_with(|| {
            self.gates.push(gate);
            Lit::of_node(self.gates.len() - 1)
        })
    }

    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        match (a.min(b), a.max(b)) {
            (a, b) if a == Lit::FALSE || a == !b => Lit::FALSE,
            (a, b) if a == Lit::TRUE || a == b => b,
            (a, b) => self.share(Gate::And([a, b])),
        }
    }

    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.xor3(Lit::FALSE, a, b)
    }

    /// Negations move to the output, and equal operands cancel.
    pub fn xor3(&mut self, a: Lit, b: Lit, c: Lit) -> Lit {
        let mut plain = [a, b, c].map(|operand| operand ^ operand.is_negated());
        plain.sort_unstable();
        let sum = match plain {
            [x, y, z] if x == y => z,
            [x, y, z] if y == z => x,
            _ => self.share(Gate::Xor(plain)),
        };
        sum ^ (a.is_negated() ^ b.is_negated() ^ c.is_negated())
    }

    /// Two equal operands decide, and two opposite ones leave it to the third. Negating all three negates the result.
    pub fn majority(&mut self, a: Lit, b: Lit, c: Lit) -> Lit {
        let mut sorted = [a, b, c];
        sorted.sort_unstable();
        match sorted {
            [x, y, z] if x == y || y == z => y,
            [x, y, z] if x == !y => z,
            [x, y, z] if y == !z => x,
            [Lit::FALSE, y, z] => self.and(y, z),
            [Lit::TRUE, y, z] => self.or(y, z),
            [x, ..] => {
                self.share(Gate::Majority(
                    sorted.map(|operand| operand ^ x.is_negated()),
                )) ^ x.is_negated()
            }
        }
    }

    /// A branch may assume the test. With a constant branch or opposite branches, a simpler gate serves.
    pub fn ite(&mut self, test: Lit, then: Lit, other: Lit) -> Lit {
        let (test, then, other) = if test.is_negated() {
            (!test, other, then)
        } else {
            (test, then, other)
        };
        let then = if then.node() == test.node() {
            Lit::from(then == test)
        } else {
            then
        };
        let other = if other.node() == test.node() {
            Lit::from(other != test)
        } else {
            other
        };
        match (then, other) {
            _ if test == Lit::FALSE || then == other => other,
            (Lit::TRUE, _) => self.or(test, other),
            (Lit::FALSE, _) => self.and(!test, other),
            (_, Lit::TRUE) => self.or(!test, then),
            (_, Lit::FALSE) => self.and(test, then),
            _ if then == !other => self.xor(test, other),
            _ => {
                self.share(Gate::Ite([
                    test,
                    then ^ then.is_negated(),
                    other ^ then.is_negated(),
                ])) ^ then.is_negated()
            }
        }
    }
}
