//! Rewrites the difference of two words from the outputs down, choosing order and phase to keep it small.
//!
//! A node is *ready* once each gate that reads it has been substituted. A ready node goes at once if it is in no product
//! with another, or if the sum grows no more than it last had to. When none is left, the one that adds the fewest terms
//! goes.
//!
//! A variable stands for a node or its negation, which is its *phase*. To change that is one more substitution. So the
//! substitutions, read backwards, are a graph in which the checker's fixed order is the order that was found here.

use super::adders::{Netlist, buffer, negated};
use super::lists::Lists;
use super::sum::{Sum, Variable};
use glassbox_checker::evidence::image;
use glassbox_kernel::{Gate, Lit};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// How many readers of an operand are tried again after a substitution.
const MAX_SIBLINGS: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    /// A gate that reads it has not been substituted.
    Waiting,
    /// It is ready, and what it would add is not known.
    Untried,
    /// It is ready, and would add this many terms.
    Costs(i64),
    Done,
}

pub struct Rewriting {
    netlist: Netlist,
    sum: Sum,
    /// What the last costly node added. Another that adds no more is as good.
    level: i64,
    /// How many terms each node was in when its other phase last did no good.
    tried_phases: Vec<u32>,
    /// The literal of the netlist that each variable stands for. Variable 0 is false.
    meanings: Vec<Lit>,
    /// Each node as a literal of its present variable, if it has one yet.
    variables: Vec<Option<Lit>>,
    states: Vec<State>,
    /// How many reads of each node have not been substituted.
    unread: Vec<u32>,
    /// How many more of a costly node's terms must come or go before it is tried again.
    patience: Vec<u32>,
    /// The costly nodes that have read each node.
    costly_readers: Lists<usize>,
    /// Nodes that have just become ready.
    fresh: Vec<usize>,
    /// Those in the fewest terms come first.
    untried: BinaryHeap<(Reverse<u32>, usize)>,
    /// The cheapest come first. An entry is out of date if the node's state differs.
    costly: BinaryHeap<(Reverse<i64>, usize)>,
    /// Each variable that has been substituted, and its gate on variables.
    trail: Vec<(Variable, Gate)>,
    /// The goal's literals and the words' pairs, on variables.
    literals: Vec<Lit>,
    pairs: Vec<(Lit, Lit)>,
}

/// What redraw evidence says, and the pairs in the new graph.
pub struct Drawing {
    pub nodes: Vec<(Gate, Option<Lit>)>,
    pub literals: Vec<Lit>,
    pub pairs: Vec<(Lit, Lit)>,
}

impl Rewriting {
    /// The pairs are the bits of the words, lowest first, and the goal's `literals` depend on them all.
    pub fn new(netlist: Netlist, literals: &[Lit], pairs: &[(Lit, Lit)]) -> Rewriting {
        let size = netlist.gates.len();
        let mut rewriting = Rewriting {
            unread: netlist.uses(literals),
            netlist,
            level: 0,
            tried_phases: vec![0; size],
            sum: Sum::new(pairs.len()),
            meanings: vec![Lit::FALSE],
            variables: vec![None; size],
            states: vec![State::Waiting; size],
            patience: vec![0; size],
            costly_readers: Lists::new(size),
            fresh: Vec::new(),
            untried: BinaryHeap::new(),
            costly: BinaryHeap::new(),
            trail: Vec::new(),
            literals: Vec::new(),
            pairs: Vec::new(),
        };
        rewriting.variables[0] = Some(Lit::FALSE);
        for (place, &(x, y)) in pairs.iter().enumerate() {
            let x = rewriting.add_bit(x, place, false);
            let y = rewriting.add_bit(y, place, true);
            rewriting.pairs.push((x, y));
        }
        for &literal in literals {
            let on_variable = rewriting.on_variable(literal);
            rewriting.literals.push(on_variable);
            rewriting.count_read(literal.node());
        }
        rewriting
    }

    pub fn sum(&self) -> &Sum {
        &self.sum
    }

    /// Whether it has done little more work than sums and carries that cancel at once would take.
    pub fn is_lean(&self) -> bool {
        self.sum.work <= 12 * self.trail.len() as u64
    }

    /// Whether the sum has begun to grow right below the outputs, where a multiplier has its adders.
    pub fn has_stalled_early(&self) -> bool {
        !self.is_lean() && 8 * self.trail.len() < self.netlist.gates.len()
    }

    /// Whether the sum has stayed about as small as the part of the graph that it has passed.
    pub fn is_tame(&self) -> bool {
        self.sum.size() < 2 * self.trail.len() + 4 * self.pairs.len() + 200
    }

    /// Whether the two netlists are the same.
    pub fn has_same_gates(&self, other: &Rewriting) -> bool {
        self.netlist.gates == other.netlist.gates
    }

    /// Makes or tries one substitution. Tells whether there was any left.
    pub fn step(&mut self) -> bool {
        if let Some(node) = self.fresh.pop() {
            let (variable, gate) = self.definition(node);
            if self.sum.is_linear_in(variable) {
                self.sum.plan(variable, gate);
                self.substitute(node, variable, gate);
            } else {
                self.mark_untried(node);
            }
        } else if let Some((_, node)) = self.untried.pop() {
            let cheapest = self
                .costly
                .peek()
                .map_or(i64::MAX, |(Reverse(cost), _)| *cost);
            let to_beat = if self.untried.is_empty() { cheapest } else { 0 };
            self.substitute_within(node, to_beat.max(self.level));
        } else if let Some((Reverse(cost), node)) = self.costly.pop() {
            if self.states[node] == State::Costs(cost) {
                self.level = cost;
                self.substitute_within(node, cost);
            }
        } else {
            return false;
        }
        true
    }

    /// Adds or subtracts a bit of a word, and gives it as a literal of a variable.
    fn add_bit(&mut self, bit: Lit, place: usize, subtract: bool) -> Lit {
        let bit = self.on_variable(bit);
        if bit.is_negated() {
            self.sum.add_power(None, place, subtract);
        }
        if !bit.is_constant() {
            self.sum
                .add_power(Some(bit.node()), place, subtract != bit.is_negated());
        }
        bit
    }

    /// A node that has no variable gets one for this literal, so that an AND is one product. An input starts plain.
    fn on_variable(&mut self, literal: Lit) -> Lit {
        let node = literal.node();
        let of_node = match (self.variables[node], self.netlist.gates[node]) {
            (Some(existing), _) => existing,
            (None, Gate::Input(_)) => self.new_variable(Lit::of_node(node)),
            (None, _) => self.new_variable(literal),
        };
        of_node ^ literal.is_negated()
    }

    /// Makes the present variable of a node, and gives the node as a literal of it.
    fn new_variable(&mut self, meaning: Lit) -> Lit {
        let of_node = Lit::of_node(self.meanings.len()) ^ meaning.is_negated();
        self.meanings.push(meaning);
        self.variables[meaning.node()] = Some(of_node);
        of_node
    }

    /// The node's variable, and the gate on variables that it equals.
    fn definition(&mut self, node: usize) -> (Variable, Gate) {
        let own = self.on_variable(Lit::of_node(node));
        let mut gate = self.netlist.gates[node];
        if let Gate::Majority([Lit::TRUE, a, b]) = gate {
            self.on_variable(!a);
            self.on_variable(!b);
        }
        gate = gate.map(|operand| self.on_variable(operand));
        if own.is_negated() {
            gate = negated(gate);
        }
        (own.node(), gate)
    }

    fn count_read(&mut self, node: usize) {
        self.unread[node] -= 1;
        if self.unread[node] == 0 && !self.netlist.gates[node].operands().is_empty() {
            self.fresh.push(node);
        }
    }

    fn mark_untried(&mut self, node: usize) {
        let variable = self.on_variable(Lit::of_node(node)).node();
        self.states[node] = State::Untried;
        self.untried.push((Reverse(self.sum.count(variable)), node));
    }

    fn try_again(&mut self, node: usize) {
        if let State::Costs(_) = self.states[node] {
            self.mark_untried(node);
        }
    }

    /// Substitutes the node, unless that adds more terms than are allowed.
    fn substitute_within(&mut self, node: usize, allowed: i64) {
        let (variable, gate) = self.definition(node);
        let occurrences = self.sum.count(variable);
        let own_gate = self.netlist.gates[node];
        let operands = own_gate.operands().iter().filter(|it| !it.is_constant());
        self.sum.plan(variable, gate);
        let growth = self.sum.growth();
        if growth > allowed {
            self.states[node] = State::Costs(growth);
            self.patience[node] = occurrences / 4;
            self.costly.push((Reverse(growth), node));
            for operand in operands {
                if self.costly_readers.of(operand.node()).next() != Some(node) {
                    self.costly_readers.push(operand.node(), node);
                }
            }
            return;
        }

        self.substitute(node, variable, gate);
        for operand in operands {
            if growth > 0 {
                self.try_other_phase(operand.node(), 8 * occurrences);
            }
            // A gate on the same operand may cancel the new terms, as a sum does those of its carry.
            let states = &self.states;
            self.costly_readers
                .retain(operand.node(), |it| states[it] != State::Done);
            let readers: Vec<usize> = self
                .costly_readers
                .of(operand.node())
                .take(MAX_SIBLINGS)
                .collect();
            for reader in readers {
                if self.patience[reader] <= occurrences {
                    self.try_again(reader);
                }
            }
        }
    }

    /// Makes the substitution that the sum has planned.
    fn substitute(&mut self, node: usize, variable: Variable, gate: Gate) {
        self.states[node] = State::Done;
        self.record(variable, gate);
        let own_gate = self.netlist.gates[node];
        for operand in own_gate.operands() {
            self.count_read(operand.node());
        }
    }

    fn record(&mut self, variable: Variable, gate: Gate) {
        self.sum.substitute();
        self.trail.push((variable, gate));
        while let Some(touched) = self.sum.touched.pop() {
            let node = self.meanings[touched as usize].node();
            match self.patience[node] {
                0 => self.try_again(node),
                _ => self.patience[node] -= 1,
            }
        }
    }

    /// Changes the node's phase if that leaves fewer terms, unless it is in too many to try.
    fn try_other_phase(&mut self, node: usize, max_occurrences: u32) {
        let variable = self.on_variable(Lit::of_node(node)).node();
        let occurrences = self.sum.count(variable);
        if occurrences > max_occurrences || occurrences < 2 * self.tried_phases[node] {
            return;
        }
        let gate = buffer(!Lit::of_node(self.meanings.len()));
        self.sum.plan(variable, gate);
        if self.sum.growth() < 0 {
            self.new_variable(!self.meanings[variable]);
            self.record(variable, gate);
        } else {
            self.tried_phases[node] = occurrences;
        }
    }

    /// After the last step, values of the inputs at which the sum is not zero, unless it always is.
    ///
    /// With just the variables of a shortest product true, each other product is zero.
    pub fn witness(&self, inputs: usize) -> Option<Vec<bool>> {
        let shortest = self.sum.products().min_by_key(|product| product.len())?;
        let mut witness = vec![false; inputs];
        for (gate, variable) in self.netlist.gates.iter().zip(&self.variables) {
            if let (Gate::Input(input), Some(variable)) = (gate, variable) {
                let is_factor = shortest.contains(&(variable.node() as u32));
                witness[*input as usize] = is_factor != variable.is_negated();
            }
        }
        Some(witness)
    }

    /// After the last step, the graph of the substitutions. It starts with node 0 and this many inputs.
    pub fn drawing(&self, inputs: usize) -> Drawing {
        let mut nodes = Vec::new();
        let mut copies = vec![Lit::FALSE; self.meanings.len()];
        let mut draw = |gate: Gate, variable: Variable| {
            nodes.push((gate, self.netlist.original(self.meanings[variable])));
            Lit::of_node(inputs + nodes.len())
        };
        for (gate, variable) in self.netlist.gates.iter().zip(&self.variables) {
            if let (Gate::Input(input), Some(variable)) = (gate, variable) {
                let mut copy = Lit::of_node(1 + *input as usize);
                if variable.is_negated() {
                    copy = draw(buffer(!copy), variable.node());
                }
                copies[variable.node()] = copy;
            }
        }
        for &(variable, gate) in self.trail.iter().rev() {
            copies[variable] = draw(gate.map(|operand| image(&copies, operand)), variable);
        }
        let copy = |literal: Lit| image(&copies, literal);
        Drawing {
            nodes,
            literals: self.literals.iter().map(|&it| copy(it)).collect(),
            pairs: self
                .pairs
                .iter()
                .map(|&(x, y)| (copy(x), copy(y)))
                .collect(),
        }
    }
}
