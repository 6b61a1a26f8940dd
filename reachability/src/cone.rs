//! The cone of influence: the part of a system that some literals and the constraint depend on, in any cycle.

use crate::system::{Latch, System, Trace, image};
use glassbox_kernel::{Gate, Graph, Lit, Map};

/// How many cycles back the structure of a latch counts towards its shape.
const SHAPE_ROUNDS: usize = 4;

pub struct Cone {
    pub system: System,
    /// What the roots have become.
    pub roots: Vec<Lit>,
    /// For each latch, its position in the whole.
    pub latches: Vec<usize>,
    /// For each input, its position in the whole.
    pub inputs: Vec<usize>,
}

impl Cone {
    /// Keeps the order of the nodes, the inputs and the latches.
    pub fn of(whole: &System, roots: &[Lit]) -> Cone {
        Cone::in_order(whole, roots, &nodes_in_cone(whole, roots))
    }

    /// Orders them by the structure of the cone, so that an edit elsewhere, which may number the whole afresh, leaves
    /// the result as it was. Only operands of the very same shape keep their order in the whole.
    pub fn canonical(whole: &System, roots: &[Lit]) -> Cone {
        let nodes = nodes_in_cone(whole, roots);
        let shapes = shapes(whole, &nodes);
        let nexts = nexts(whole);
        let gates = whole.graph.gates();
        let mut order = Vec::new();
        let mut entered = vec![false; gates.len()];
        let mut starts = [roots, &[whole.constraint]].concat();
        let mut position = 0;
        while let Some(start) = starts.get(position) {
            position += 1;
            let mut pending = vec![(start.node(), false)];
            while let Some((node, is_ready)) = pending.pop() {
                if is_ready {
                    order.push(node);
                    starts.extend(nexts.get(&node));
                } else if !entered[node] {
                    entered[node] = true;
                    pending.push((node, true));
                    let operands = by_shape(gates[node], &shapes);
                    let last_first = operands.operands().iter().rev();
                    pending.extend(last_first.map(|operand| (operand.node(), false)));
                }
            }
        }
        Cone::in_order(whole, roots, &order)
    }

    /// For each node of the whole, whether it is in the cone.
    pub fn members(whole: &System, roots: &[Lit]) -> Vec<bool> {
        let mut inside = vec![false; whole.graph.gates().len()];
        for node in nodes_in_cone(whole, roots) {
            inside[node] = true;
        }
        inside
    }

    fn in_order(whole: &System, roots: &[Lit], order: &[usize]) -> Cone {
        let gates = whole.graph.gates();
        let mut graph = Graph::default();
        graph.reserve(order.len());
        let mut nodes = vec![Lit::FALSE; gates.len()];
        for &node in order {
            nodes[node] = graph.add(gates[node].map(|operand| image(&nodes, operand)));
        }
        let currents: Vec<Lit> = whole.latches.iter().map(|latch| latch.current).collect();
        let latches = kept(&currents, &nodes);
        let inputs = kept(&whole.inputs, &nodes);
        let copy_latch = |&at: &usize| Latch {
            current: image(&nodes, whole.latches[at].current),
            next: image(&nodes, whole.latches[at].next),
            start: whole.latches[at].start,
        };
        let copy_input = |&at: &usize| image(&nodes, whole.inputs[at]);
        let system = System {
            graph,
            inputs: inputs.iter().map(copy_input).collect(),
            latches: latches.iter().map(copy_latch).collect(),
            constraint: image(&nodes, whole.constraint),
        };
        Cone {
            system,
            roots: roots.iter().map(|&root| image(&nodes, root)).collect(),
            latches,
            inputs,
        }
    }

    /// A trace of the cone as one of the whole. What is outside the cone is 0 where it may be.
    pub fn widen(&self, trace: &Trace, whole: &System) -> Trace {
        let mut start = whole.plain_start();
        for (&at, &value) in self.latches.iter().zip(&trace.start) {
            start[at] = value;
        }
        let mut inputs = Vec::new();
        for cycle in &trace.inputs {
            let mut values = vec![false; whole.inputs.len()];
            for (&at, &value) in self.inputs.iter().zip(cycle) {
                values[at] = value;
            }
            inputs.push(values);
        }
        Trace { start, inputs }
    }

    /// A trace of the whole as one of the cone.
    pub fn narrow(&self, trace: &Trace) -> Trace {
        let pick = |values: &[bool], kept: &[usize]| kept.iter().map(|&at| values[at]).collect();
        let cycles = trace.inputs.iter();
        Trace {
            start: pick(&trace.start, &self.latches),
            inputs: cycles.map(|cycle| pick(cycle, &self.inputs)).collect(),
        }
    }

    /// Adds a literal of the cone's graph, which may have gained gates, to the graph of the whole.
    pub(crate) fn export(&self, graph: &Graph, literal: Lit, whole: &mut System) -> Lit {
        let mut nodes = vec![Lit::FALSE; graph.gates().len()];
        for (latch, &at) in self.system.latches.iter().zip(&self.latches) {
            nodes[latch.current.node()] = whole.latches[at].current;
        }
        for (input, &at) in self.system.inputs.iter().zip(&self.inputs) {
            nodes[input.node()] = whole.inputs[at];
        }
        crate::system::copy_gates(graph, &mut whole.graph, &mut nodes);
        image(&nodes, literal)
    }
}

/// The positions of the leaves that have a copy, in the order of the copies.
fn kept(leaves: &[Lit], nodes: &[Lit]) -> Vec<usize> {
    let copy = |at: usize| nodes[leaves[at].node()];
    let mut positions: Vec<usize> = (0..leaves.len()).collect();
    positions.retain(|&at| copy(at) != Lit::FALSE);
    positions.sort_by_key(|&at| copy(at));
    positions
}

/// By the node of each latch, its next value.
fn nexts(system: &System) -> Map<usize, Lit> {
    let latches = system.latches.iter();
    latches.map(|it| (it.current.node(), it.next)).collect()
}

/// In increasing order.
fn nodes_in_cone(system: &System, roots: &[Lit]) -> Vec<usize> {
    let gates = system.graph.gates();
    let nexts = nexts(system);
    let mut inside = vec![false; gates.len()];
    let mut pending = [roots, &[system.constraint]].concat();
    while let Some(literal) = pending.pop() {
        let node = literal.node();
        if !inside[node] {
            inside[node] = true;
            pending.extend(gates[node].operands());
            pending.extend(nexts.get(&node));
        }
    }
    (0..gates.len()).filter(|&node| inside[node]).collect()
}

pub(crate) fn mix(hash: u64, word: u64) -> u64 {
    let product = (hash.rotate_left(23) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    product ^ (product >> 29)
}

fn shape_of(literal: Lit, shapes: &[u64]) -> u64 {
    mix(shapes[literal.node()], 1 + u64::from(literal.is_negated()))
}

/// The gate, with its operands in the order of their shapes if their order has no meaning.
fn by_shape(mut gate: Gate, shapes: &[u64]) -> Gate {
    let key = |operand: &Lit| shape_of(*operand, shapes);
    match &mut gate {
        Gate::And(operands) => operands.sort_by_key(key),
        Gate::Xor(operands) | Gate::Majority(operands) => operands.sort_by_key(key),
        Gate::False | Gate::Input(_) | Gate::Ite(_) => {}
    }
    gate
}

/// For each of these nodes, a hash of its structure and of its uses that does not depend on the numbers of nodes.
fn shapes(system: &System, nodes: &[usize]) -> Vec<u64> {
    let gates = system.graph.gates();
    let mut shapes = vec![0; gates.len()];
    for _ in 0..SHAPE_ROUNDS {
        let mut uses = vec![0_u64; gates.len()];
        for &node in nodes.iter().rev() {
            for operand in gates[node].operands() {
                let context = mix(mix(shapes[node], uses[node]), operand.is_negated().into());
                uses[operand.node()] = uses[operand.node()].wrapping_add(context);
            }
        }
        for latch in &system.latches {
            let start = latch.start.map_or(2, u64::from);
            let own = &mut uses[latch.current.node()];
            *own = mix(mix(*own, start), shape_of(latch.next, &shapes));
        }
        for &node in nodes {
            let mut shape = match gates[node] {
                Gate::False => 0,
                Gate::Input(_) => mix(1, uses[node]),
                Gate::And(_) => 2,
                Gate::Xor(_) => 3,
                Gate::Majority(_) => 4,
                Gate::Ite(_) => 5,
            };
            for &operand in by_shape(gates[node], &shapes).operands() {
                shape = mix(shape, shape_of(operand, &shapes));
            }
            shapes[node] = shape;
        }
    }
    shapes
}
