//! Boolean functions, as a graph of gates. Equal gates are shared, and an edge may negate.

use crate::Map;
use std::collections::hash_map::Entry;
use std::ops::{BitXor, Not};

/// A literal: a node of a graph, times two, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(pub u32);

impl Lit {
    /// Node 0.
    pub const FALSE: Lit = Lit(0);
    /// Node 0, negated.
    pub const TRUE: Lit = Lit(1);

    /// The node itself, not negated.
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

    /// The literal that holds where this one has the value `truth`.
    pub fn is(self, truth: bool) -> Lit {
        if truth { self } else { !self }
    }

    /// A literal with the same value wherever `known` holds: there, `known` is true and its negation is false.
    pub(crate) fn assuming(self, known: Lit) -> Lit {
        if self.node() == known.node() {
            Lit::from(self == known)
        } else {
            self
        }
    }

    /// Its node, not negated.
    fn plain(self) -> Lit {
        self ^ self.is_negated()
    }

    /// Its values under 64 assignments at once, given those of each node.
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
        if truth { Lit::TRUE } else { Lit::FALSE }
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

/// What a node computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gate {
    /// Node 0, and no other.
    False,
    /// Inputs are numbered from 0 as they are made.
    Input(u32),
    /// Both hold.
    And([Lit; 2]),
    /// An odd number hold. With two operands, the first is [`Lit::FALSE`].
    Xor([Lit; 3]),
    /// At least two hold.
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

    /// The same gate on other operands.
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
        let value = |operand: Lit| operand.word(nodes);
        match *self {
            Gate::False => 0,
            Gate::Input(input) => inputs[input as usize],
            Gate::And([a, b]) => value(a) & value(b),
            Gate::Xor([a, b, c]) => value(a) ^ value(b) ^ value(c),
            Gate::Majority([a, b, c]) => (value(a) & value(b)) | (value(c) & (value(a) | value(b))),
            Gate::Ite([test, then, other]) => {
                (value(test) & value(then)) | (value(!test) & value(other))
            }
        }
    }
}

/// Gates whose operands are earlier nodes. Certificates name nodes by number, which fixes the order of making them.
#[derive(Clone, Debug)]
pub struct Graph {
    /// The gate of each node.
    gates: Vec<Gate>,
    /// How many of them are inputs.
    inputs: u32,
    /// The node of each gate that is shared.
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

/// Reading a graph, and adding nodes to it.
impl Graph {
    /// The gate of each node.
    pub fn gates(&self) -> &[Gate] {
        &self.gates
    }

    /// How many inputs there are.
    pub fn inputs(&self) -> usize {
        self.inputs as usize
    }

    pub fn contains(&self, literal: Lit) -> bool {
        literal.node() < self.gates.len()
    }

    /// The value of each node under 64 assignments at once.
    pub fn simulate(&self, inputs: &[u64]) -> Vec<u64> {
        let mut nodes = Vec::with_capacity(self.gates.len());
        for gate in &self.gates {
            let word = gate.word(inputs, &nodes);
            nodes.push(word);
        }
        nodes
    }

    /// Makes room for so many more gates. Only speed depends on it.
    pub fn reserve(&mut self, gates: usize) {
        self.gates.reserve(gates);
        self.known.reserve(gates);
    }

    /// A fresh input.
    pub fn input(&mut self) -> Lit {
        let gate = Gate::Input(self.inputs);
        self.inputs += 1;
        push(&mut self.gates, gate)
    }

    /// Makes the gate a new node just as it is, provided that it has operands and they are nodes of this graph.
    pub fn append(&mut self, gate: Gate) -> Option<Lit> {
        if !is_gate_on(self.gates.len(), &gate) {
            return None;
        }
        Some(push(&mut self.gates, gate))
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

    /// Adds gates that are numbered on from the last node, and gives the outputs as literals of this graph. It refuses
    /// an input, and a literal of a node that does not exist yet.
    pub(crate) fn import(&mut self, gates: &[Gate], outputs: &[Lit]) -> Option<Vec<Lit>> {
        let mut imported = Imported {
            first: self.gates.len(),
            literals: Vec::new(),
        };
        for gate in gates {
            if !is_gate_on(imported.nodes(), gate) {
                return None;
            }
            let renamed = gate.map(|operand| imported.rename(operand));
            let literal = self.add(renamed);
            imported.literals.push(literal);
        }
        if !are_among(imported.nodes(), outputs) {
            return None;
        }
        Some(outputs.iter().map(|&it| imported.rename(it)).collect())
    }

    /// The node with just this gate, which is made if it is new.
    fn share(&mut self, gate: Gate) -> Lit {
        match self.known.entry(gate) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(unknown) => {
                let literal = push(&mut self.gates, gate);
                unknown.insert(literal);
                literal
            }
        }
    }
}

/// The Boolean operations. Each gives a literal with just that function.
///
/// Sorting literals puts the constants first, and two literals of one node side by side.
impl Graph {
    /// False or opposite operands give false. A true or a repeated one adds nothing.
    pub fn and(&mut self, a: Lit, b: Lit) -> Lit {
        let first = a.min(b);
        let second = a.max(b);
        if first == Lit::FALSE || first == !second {
            return Lit::FALSE;
        }
        if first == Lit::TRUE || first == second {
            return second;
        }
        self.share(Gate::And([first, second]))
    }

    /// By De Morgan's law.
    pub fn or(&mut self, a: Lit, b: Lit) -> Lit {
        !self.and(!a, !b)
    }

    pub fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.xor3(Lit::FALSE, a, b)
    }

    /// Negations move to the output, and equal operands cancel.
    pub fn xor3(&mut self, a: Lit, b: Lit, c: Lit) -> Lit {
        let negate = a.is_negated() ^ b.is_negated() ^ c.is_negated();
        let mut plain = [a, b, c].map(Lit::plain);
        plain.sort_unstable();
        let sum = match plain {
            [x, y, z] if x == y => z,
            [x, y, z] if y == z => x,
            _ => self.share(Gate::Xor(plain)),
        };
        sum ^ negate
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
            [x, y, z] if x.is_negated() => !self.share(Gate::Majority([!x, !y, !z])),
            _ => self.share(Gate::Majority(sorted)),
        }
    }

    /// A branch may assume the test. With a constant branch or opposite branches, a simpler gate serves. Negating both
    /// branches negates the result.
    pub fn ite(&mut self, test: Lit, then: Lit, other: Lit) -> Lit {
        if test.is_negated() {
            return self.ite(!test, other, then);
        }
        if test == Lit::FALSE {
            return other;
        }
        let then = then.assuming(test);
        let other = other.assuming(!test);
        match (then, other) {
            _ if then == other => other,
            (Lit::TRUE, _) => self.or(test, other),
            (Lit::FALSE, _) => self.and(!test, other),
            (_, Lit::TRUE) => self.or(!test, then),
            (_, Lit::FALSE) => self.and(test, then),
            _ if then == !other => self.xor(test, other),
            _ if then.is_negated() => !self.share(Gate::Ite([test, !then, !other])),
            _ => self.share(Gate::Ite([test, then, other])),
        }
    }
}

/// Makes a new node.
fn push(gates: &mut Vec<Gate>, gate: Gate) -> Lit {
    let literal = Lit::of_node(gates.len());
    gates.push(gate);
    literal
}

/// Whether all the literals belong to the first so many nodes.
fn are_among(nodes: usize, literals: &[Lit]) -> bool {
    literals.iter().all(|literal| literal.node() < nodes)
}

/// Whether the gate is no input and no constant, and its operands belong to the first so many nodes.
fn is_gate_on(nodes: usize, gate: &Gate) -> bool {
    !gate.operands().is_empty() && are_among(nodes, gate.operands())
}

/// What became of the gates of a circuit, which sharing and simplifying may have given other numbers.
struct Imported {
    /// The circuit's number for its first gate. Lower numbers are the graph's own nodes.
    first: usize,
    /// The graph's literal for each of the circuit's gates so far.
    literals: Vec<Lit>,
}

impl Imported {
    /// How many nodes the circuit may name so far.
    fn nodes(&self) -> usize {
        self.first + self.literals.len()
    }

    /// The graph's literal for one of the circuit's.
    fn rename(&self, literal: Lit) -> Lit {
        match literal.node().checked_sub(self.first) {
            Some(position) => self.literals[position] ^ literal.is_negated(),
            None => literal,
        }
    }
}
