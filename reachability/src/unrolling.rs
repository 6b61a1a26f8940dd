//! Several cycles of a system as one circuit.

use crate::system::{System, copy_gates, image};
use glassbox_kernel::{Graph, Lit};

pub struct Unrolling<'a> {
    system: &'a System,
    /// The values of the latches in the next cycle to be added.
    state: Vec<Lit>,
    /// What each node of the system is in the cycle that was added last.
    nodes: Vec<Lit>,
}

impl<'a> Unrolling<'a> {
    pub fn new(system: &'a System, state: Vec<Lit>) -> Unrolling<'a> {
        Unrolling {
            system,
            state,
            nodes: vec![Lit::FALSE; system.graph.gates().len()],
        }
    }

    pub fn add_cycle(&mut self, graph: &mut Graph, inputs: &[Lit]) {
        for (latch, &value) in self.system.latches.iter().zip(&self.state) {
            self.nodes[latch.current.node()] = value;
        }
        for (input, &value) in self.system.inputs.iter().zip(inputs) {
            self.nodes[input.node()] = value;
        }
        copy_gates(&self.system.graph, graph, &mut self.nodes);
        for (latch, value) in self.system.latches.iter().zip(&mut self.state) {
            *value = image(&self.nodes, latch.next);
        }
    }

    /// What a literal of the system is in the cycle that was added last.
    pub fn now(&self, literal: Lit) -> Lit {
        image(&self.nodes, literal)
    }

    /// The values of the latches after that cycle.
    pub fn state(&self) -> &[Lit] {
        &self.state
    }
}
