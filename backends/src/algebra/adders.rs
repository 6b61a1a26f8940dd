//! Finds full and half adders, whatever gates they are built from.
//!
//! An adder is an XOR and a majority on the same nodes. In a half adder the first operand of each is a constant.

use super::cuts::{Cuts, Leaves};
use glassbox_kernel::{Gate, Lit, Map};

/// What a node is in an adder.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    None,
    Sum,
    Carry,
}

/// A goal's graph in which nodes have other gates of the same function.
pub struct Netlist {
    /// The goal's nodes keep their numbers, and helper nodes follow. So an operand may be a later node.
    pub gates: Vec<Gate>,
    /// The role of each of the goal's nodes.
    pub roles: Vec<Role>,
    /// Each way to see a node as an XOR.
    pub xors: Vec<(usize, [Lit; 3])>,
}

/// Which gates some nodes have on one set of leaves.
#[derive(Clone, Copy, Default)]
struct Kinds {
    xor: bool,
    majority: bool,
}

/// A gate that a node could have.
struct Reading {
    node: usize,
    gate: Gate,
    leaves: Leaves,
}

impl Netlist {
    /// Gives each `wanted` node the gate that does most for algebra.
    pub fn new(gates: &[Gate], wanted: &[bool]) -> Netlist {
        let cuts = Cuts::new(gates, wanted);
        let mut readings = Vec::new();
        let mut kinds: Map<Leaves, Kinds> = Map::default();
        for node in 0..gates.len() {
            for cut in cuts.of(node) {
                let Some(gate) = cut.gate() else {
                    continue;
                };
                let leaves = cut.leaves;
                readings.push(Reading { node, gate, leaves });
                if let Gate::Xor(_) = gate {
                    kinds.entry(leaves).or_default().xor = true;
                }
            }
        }
        for reading in &readings {
            if let Gate::Majority(_) = reading.gate
                && let Some(kinds) = kinds.get_mut(&reading.leaves)
            {
                kinds.majority = true;
            }
        }

        let mut netlist = Netlist {
            gates: gates.to_vec(),
            roles: vec![Role::None; gates.len()],
            xors: Vec::new(),
        };
        let mut merits = vec![0; gates.len()];
        for Reading { node, gate, leaves } in readings {
            let is_adder = kinds.get(&leaves).is_some_and(|it| it.xor && it.majority);
            let merit = merit(gate, is_adder);
            if let Gate::Xor(operands) = gate {
                netlist.xors.push((node, operands));
            }
            if merit > merits[node] {
                merits[node] = merit;
                netlist.gates[node] = gate;
                netlist.roles[node] = match gate {
                    _ if !is_adder => Role::None,
                    Gate::Xor(_) => Role::Sum,
                    _ => Role::Carry,
                };
            }
        }
        netlist
    }

    /// Adds a helper node.
    pub fn add(&mut self, gate: Gate) -> Lit {
        self.gates.push(gate);
        Lit::of_node(self.gates.len() - 1)
    }

    /// Gives a literal of the goal another gate, unless that reads a node of the goal that is not earlier.
    pub fn replace(&mut self, literal: Lit, gate: Gate) {
        let is_below = |it: &Lit| self.original(*it).is_none() || it.node() < literal.node();
        if gate.operands().iter().all(is_below) {
            self.gates[literal.node()] = if literal.is_negated() {
                negated(gate)
            } else {
                gate
            };
        }
    }

    /// The goal's literal for one of the netlist, unless that is a helper's.
    pub fn original(&self, literal: Lit) -> Option<Lit> {
        (literal.node() < self.roles.len()).then_some(literal)
    }

    /// How often each node is an operand of a node that the roots depend on, or a root.
    pub fn uses(&self, roots: &[Lit]) -> Vec<u32> {
        let mut uses = vec![0; self.gates.len()];
        let mut pending = roots.to_vec();
        while let Some(literal) = pending.pop() {
            uses[literal.node()] += 1;
            if uses[literal.node()] == 1 {
                pending.extend(self.gates[literal.node()].operands());
            }
        }
        uses
    }
}

/// A full adder is best. An XOR of three with no carry is worse than the node's own gate: it may be two half adders.
fn merit(gate: Gate, is_adder: bool) -> u8 {
    let is_full = !gate.operands()[0].is_constant();
    match (gate, is_full, is_adder) {
        (_, true, true) => 5,
        (Gate::Xor(_), false, true) => 4,
        (Gate::Xor(_), false, false) => 3,
        (Gate::Majority(_), true, false) => 2,
        (Gate::Majority(_), false, true) => 1,
        _ => 0,
    }
}

/// A gate with the opposite value.
pub fn negated(gate: Gate) -> Gate {
    match gate {
        Gate::And([a, b]) => Gate::Majority([Lit::TRUE, !a, !b]),
        Gate::Xor([a, b, c]) => Gate::Xor([!a, b, c]),
        Gate::Majority(_) => gate.map(|operand| !operand),
        Gate::Ite([test, then, other]) => Gate::Ite([test, !then, !other]),
        Gate::False | Gate::Input(_) => unreachable!("only a gate with operands is negated"),
    }
}

/// A gate with the value of this literal.
pub fn buffer(literal: Lit) -> Gate {
    Gate::And([Lit::TRUE, literal])
}

/// The nodes that a gate reads, in order. An AND reads node 0 too.
pub fn operand_nodes(gate: Gate) -> [usize; 3] {
    let mut nodes = [0; 3];
    for (node, operand) in nodes.iter_mut().zip(gate.operands()) {
        *node = operand.node();
    }
    nodes.sort_unstable();
    nodes
}
