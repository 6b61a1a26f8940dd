//! Transition systems, their runs and their invariants.

use glassbox_kernel::{Gate, Graph, Lit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Latch {
    /// The input of the graph that has its value in this cycle.
    pub current: Lit,
    pub next: Lit,
    /// With none, it starts at either value.
    pub start: Option<bool>,
}

/// A circuit with state. A *run* starts the latches as they say, and meets the constraint in each of its cycles.
#[derive(Clone, Debug)]
pub struct System {
    /// Each of its inputs is one of `inputs`, or the `current` of one latch.
    pub graph: Graph,
    pub inputs: Vec<Lit>,
    pub latches: Vec<Latch>,
    pub constraint: Lit,
}

/// The values of the latches in the first cycle, and of the inputs in each.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    pub start: Vec<bool>,
    pub inputs: Vec<Vec<bool>>,
}

/// A literal that is true in every cycle, by induction over `depth` cycles. Where the constraint is met in all the
/// cycles before the one in question:
///
/// - it is true in the first `depth` cycles from a start;
/// - from any state at all, if it is true in `depth` cycles then it is true in the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Invariant {
    pub holds: Lit,
    pub depth: usize,
}

impl Invariant {
    pub const TRIVIAL: Invariant = Invariant {
        holds: Lit::TRUE,
        depth: 1,
    };

    /// The conjunction is an invariant even if `other` is one only where `self` is assumed.
    pub fn and(self, other: Invariant, graph: &mut Graph) -> Invariant {
        Invariant {
            holds: graph.and(self.holds, other.holds),
            depth: self.depth.max(other.depth),
        }
    }
}

/// What a literal becomes, given what each node does.
pub fn image(nodes: &[Lit], literal: Lit) -> Lit {
    nodes[literal.node()] ^ literal.is_negated()
}

pub fn fresh_inputs(graph: &mut Graph, count: usize) -> Vec<Lit> {
    let mut inputs = Vec::new();
    for _ in 0..count {
        inputs.push(graph.input());
    }
    inputs
}

/// Adds the gates of `from` to `to`. The entries of `nodes` for the inputs are given, and the others are filled in.
pub(crate) fn copy_gates(from: &Graph, to: &mut Graph, nodes: &mut [Lit]) {
    for (node, gate) in from.gates().iter().enumerate() {
        if !matches!(gate, Gate::Input(_)) {
            nodes[node] = to.add(gate.map(|operand| image(nodes, operand)));
        }
    }
}

/// A word with this value in each of its 64 lanes.
pub(crate) fn spread(value: bool) -> u64 {
    if value { u64::MAX } else { 0 }
}

/// Works out the word of each gate, from those that `words` has for the inputs.
pub(crate) fn evaluate(graph: &Graph, words: &mut [u64]) {
    for (node, gate) in graph.gates().iter().enumerate() {
        if !matches!(gate, Gate::Input(_)) {
            words[node] = gate.word(&[], words);
        }
    }
}

impl System {
    /// The values of these literals in each cycle of the trace.
    pub fn watch(&self, trace: &Trace, literals: &[Lit]) -> Vec<Vec<bool>> {
        let mut words = vec![0; self.graph.gates().len()];
        let mut state = trace.start.clone();
        let mut cycles = Vec::new();
        for inputs in &trace.inputs {
            for (latch, &value) in self.latches.iter().zip(&state) {
                words[latch.current.node()] = spread(value);
            }
            for (input, &value) in self.inputs.iter().zip(inputs) {
                words[input.node()] = spread(value);
            }
            evaluate(&self.graph, &mut words);
            let value = |literal: Lit| literal.word(&words) != 0;
            cycles.push(literals.iter().copied().map(value).collect());
            state = self.latches.iter().map(|latch| value(latch.next)).collect();
        }
        cycles
    }

    /// Adds a literal of another system that has the same inputs and latches.
    pub(crate) fn import(&mut self, other: &System, literal: Lit) -> Lit {
        let mut nodes = vec![Lit::FALSE; other.graph.gates().len()];
        for (theirs, own) in other.latches.iter().zip(&self.latches) {
            nodes[theirs.current.node()] = own.current;
        }
        for (theirs, &own) in other.inputs.iter().zip(&self.inputs) {
            nodes[theirs.node()] = own;
        }
        copy_gates(&other.graph, &mut self.graph, &mut nodes);
        image(&nodes, literal)
    }

    /// The start in which each latch that is free to choose is 0.
    pub(crate) fn plain_start(&self) -> Vec<bool> {
        let starts = self.latches.iter().map(|latch| latch.start);
        starts.map(|start| start == Some(true)).collect()
    }
}
