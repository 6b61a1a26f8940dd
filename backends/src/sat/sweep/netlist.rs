//! What is left of a graph as its nodes are merged, and the cells by which the solver knows the survivors.

use crate::sat::cdcl::Cdcl;
use crate::sat::cell::Cell;
use crate::sat::derive::Substitution;
use crate::sat::log::{Id, Log};
use glassbox_kernel::{Gate, Lit, Map};

/// A cell covers no more gates, so that the variables of its premises stay few.
const MAX_GATES: u8 = 4;

pub struct Netlist {
    /// As they were given.
    pub gates: Vec<Gate>,
    pub merged: Substitution,
    /// How many gates read each node, up to two.
    readers: Vec<u8>,
    /// How many gates the cell of each node covers.
    covered: Vec<u8>,
    /// The first node with each shape of gate, negated if its gate is.
    shapes: Map<u128, Lit>,
    /// Whether the solver has been told that the node is its image.
    is_linked: Vec<bool>,
    premises: Vec<Id>,
}

impl Netlist {
    pub fn new(gates: Vec<Gate>) -> Netlist {
        let mut readers = vec![0; gates.len()];
        for operand in gates.iter().flat_map(Gate::operands) {
            readers[operand.node()] = 2.min(readers[operand.node()] + 1);
        }
        Netlist {
            merged: Substitution::identity(gates.len()),
            readers,
            covered: vec![1; gates.len()],
            shapes: Map::with_capacity_and_hasher(gates.len() / 2, Default::default()),
            is_linked: vec![false; gates.len()],
            premises: Vec::new(),
            gates,
        }
    }

    /// Begins a sweep.
    pub fn rewind(&mut self) {
        self.shapes.clear();
    }

    pub fn is_merged(&self, node: usize) -> bool {
        self.merged.image(Lit::of_node(node)).node() != node
    }

    /// Gives the solver the node's gate as it was given.
    pub fn define_as_given(&self, node: usize, solver: &mut Cdcl) {
        if !self.gates[node].operands().is_empty() {
            let clauses = Vec::from_iter(solver.log().clauses_of(node));
            solver.define(node, Cell::of_gate(self.gates[node]), &clauses);
        }
    }

    /// The node's gate over the survivors.
    fn gate(&self, node: usize) -> Cell {
        Cell::of_gate(self.gates[node].map(|operand| self.merged.image(operand)))
    }

    /// Adds what makes the node its gate over the survivors to the premises.
    fn cite_gate(&mut self, node: usize, solver: &mut Cdcl) {
        for operand in self.gates[node].operands() {
            self.premises.extend(self.merged.links(operand.node()));
        }
        self.premises.extend(solver.log().clauses_of(node));
    }

    /// Brings a node up to date, once all earlier ones are. Returns whether it survives.
    pub fn update(&mut self, node: usize, solver: &mut Cdcl) -> bool {
        self.premises.clear();
        if self.is_merged(node) {
            self.follow_image(node, solver);
            return false;
        }
        if self.gates[node].operands().is_empty() {
            return true;
        }
        let gate = self.gate(node);
        if let Some(literal) = gate.as_literal() {
            self.cite_gate(node, solver);
            self.merge_by_premises(node, literal, solver);
            return false;
        }
        let own = Lit::of_node(node) ^ gate.is_negated();
        let twin = *self.shapes.entry(gate.shape()).or_insert(own) ^ gate.is_negated();
        if twin.node() != node {
            self.merge_twin(node, twin, solver);
            return false;
        }
        // Merges rest on the constraints, so those keep the gates that they were given.
        if !solver.is_constrained(node) {
            self.cite_gate(node, solver);
            let cell = self.widened(node, gate, solver);
            solver.define(node, cell, &self.premises);
        }
        true
    }

    /// Merges a node whose gate over the survivors is that of its twin.
    fn merge_twin(&mut self, node: usize, twin: Lit, solver: &mut Cdcl) {
        let own = Lit::of_node(node);
        let image = self.merged.image(twin);
        let is_and = |it: Lit| matches!(self.gates[it.node()], Gate::And(_));
        // Most merges are of this kind, and take no search for their proof.
        if is_and(own) && is_and(twin) && image == twin && !solver.is_constrained(node) {
            let links = [[own, twin], [twin, own]].map(|pair| self.and_implies(pair, solver.log()));
            self.merged.replace_by_links(node, twin, links);
            return;
        }
        self.cite_gate(node, solver);
        self.cite_gate(twin.node(), solver);
        self.premises.extend(self.merged.links(twin.node()));
        self.merge_by_premises(node, image, solver);
    }

    /// Derives that the first AND implies the second. Their operands have the same two images.
    fn and_implies(&mut self, [first, second]: [Lit; 2], log: &mut Log) -> Id {
        self.premises.clear();
        self.premises.extend(log.clauses_of(first.node()).skip(1));
        for &operand in self.gates[first.node()].operands() {
            self.premises.extend(self.merged.link(operand));
        }
        for &operand in self.gates[second.node()].operands() {
            self.premises.extend(self.merged.link(!operand));
        }
        self.premises.push(log.clauses_of(second.node()).start);
        log.add(&[!first, second], &self.premises)
    }

    /// If what the node was merged with has been merged in turn, takes the short way.
    fn follow_image(&mut self, node: usize, solver: &mut Cdcl) {
        let image = self.merged.image(Lit::of_node(node));
        if self.is_merged(image.node()) {
            self.premises.extend(self.merged.links(node));
            self.premises.extend(self.merged.links(image.node()));
            self.merge_by_premises(node, self.merged.image(image), solver);
        }
    }

    /// Takes the gates below into the cell where that spares the solver a variable: those of an XOR or a multiplexer
    /// that is written with ANDs, and those that nothing else reads.
    fn widened(&mut self, node: usize, gate: Cell, solver: &mut Cdcl) -> Cell {
        self.covered[node] = 1;
        let is_inner = |leaf: u32| {
            leaf != 0
                && solver.cell(leaf as usize).is_some()
                && !solver.is_constrained(leaf as usize)
        };
        let is_inner = gate.leaves.map(is_inner);
        if is_inner == [true, true, false] && gate.leaves[2] == 0 {
            let inner = [
                self.gate(gate.leaves[0] as usize),
                self.gate(gate.leaves[1] as usize),
                Cell::wire(0),
            ];
            let is_private = gate
                .leaves()
                .iter()
                .all(|&leaf| self.readers[leaf as usize] == 1);
            if let Some(cell) = gate.compose(inner)
                && (is_private || cell.leaves[2] == 0)
            {
                for &leaf in gate.leaves() {
                    self.cite_gate(leaf as usize, solver);
                }
                self.covered[node] = 3;
                return cell;
            }
        }
        for at in 0..3 {
            let leaf = gate.leaves[at] as usize;
            if !is_inner[at] || self.readers[leaf] > 1 || self.covered[leaf] >= MAX_GATES {
                continue;
            }
            let mut inner = gate.leaves.map(Cell::wire);
            inner[at] = solver.cell(leaf).unwrap_or_default();
            if let Some(cell) = gate.compose(inner) {
                self.premises.extend(solver.premises(leaf));
                self.covered[node] += self.covered[leaf];
                return cell;
            }
        }
        gate
    }

    fn merge_by_premises(&mut self, node: usize, image: Lit, solver: &mut Cdcl) {
        let premises = std::mem::take(&mut self.premises);
        self.merge(node, image, &premises, solver);
        self.premises = premises;
    }

    /// Replaces the node from now on. The premises, over a handful of variables, must make it equal to the image.
    pub fn merge(&mut self, node: usize, image: Lit, premises: &[Id], solver: &mut Cdcl) {
        self.merged.replace(solver.log(), node, image, premises);
        self.is_linked[node] = false;
        if solver.is_constrained(node) {
            self.link(node, solver);
        }
    }

    /// Tells the solver that a merged node is its image.
    pub fn link(&mut self, node: usize, solver: &mut Cdcl) {
        if self.is_linked[node] {
            return;
        }
        self.is_linked[node] = true;
        for id in self.merged.links(node) {
            solver.add_logged(id);
        }
    }
}
