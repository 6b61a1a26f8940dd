//! Goals, and the ways in which the rules look at a graph.

use super::fault::Fault;
use glassbox_kernel::{Gate, Graph, Lit, Set};

/// The claim that no assignment to the inputs makes all of some literals true.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// The nodes that the literals depend on, and no others.
    pub graph: Graph,
    pub literals: Vec<Lit>,
    /// The number that each input has in the graph that this goal was made from. Those of a cut come after them all.
    /// Only the prover reads this.
    pub origins: Vec<u32>,
}

impl Goal {
    /// The literals must be the graph's. Nodes and inputs keep their order, and no gate is simplified.
    pub fn new(graph: &Graph, literals: &[Lit]) -> Goal {
        // One false literal settles the goal, so nothing else is kept.
        let mut literals = literals.to_vec();
        if literals.contains(&Lit::FALSE) {
            literals.fill(Lit::FALSE);
        }

        let uses = uses(graph, &literals);
        let mut cone = Graph::default();
        let mut origins = Vec::new();
        let mut copies = vec![Lit::FALSE; graph.gates().len()];
        for (node, gate) in graph.gates().iter().enumerate() {
            if uses[node] == 0 {
                continue;
            }
            copies[node] = match *gate {
                Gate::False => Lit::FALSE,
                Gate::Input(input) => {
                    origins.push(input);
                    cone.input()
                }
                _ => {
                    let copy = gate.map(|operand| image(&copies, operand));
                    cone.append(copy).expect("its operands have been copied")
                }
            };
        }

        Goal {
            graph: cone,
            literals: images(&copies, &literals),
            origins,
        }
    }

    /// The position of each input in an order, which must list each of them once.
    pub(super) fn positions(&self, order: &[u32]) -> Result<Vec<u32>, Fault> {
        let mut listed = vec![None; self.graph.inputs()];
        for (position, &input) in order.iter().enumerate() {
            if listed.get(input as usize) != Some(&None) {
                return Err(Fault::Order(input));
            }
            listed[input as usize] = Some(position as u32);
        }
        let mut positions = Vec::new();
        for (input, position) in listed.into_iter().enumerate() {
            positions.push(position.ok_or(Fault::Order(input as u32))?);
        }
        Ok(positions)
    }
}

/// The literal in a copy of its graph, given the copy of each node.
pub fn image(copies: &[Lit], literal: Lit) -> Lit {
    copies[literal.node()] ^ literal.is_negated()
}

pub(super) fn images(copies: &[Lit], literals: &[Lit]) -> Vec<Lit> {
    literals.iter().map(|&it| image(copies, it)).collect()
}

/// How often each node is a root, or an operand of a node that a root depends on.
pub fn uses(graph: &Graph, roots: &[Lit]) -> Vec<u32> {
    let mut uses = vec![0; graph.gates().len()];
    for root in roots {
        uses[root.node()] += 1;
    }
    // A gate's users are later nodes, so going backwards its own count is final when it is reached.
    for (node, gate) in graph.gates().iter().enumerate().rev() {
        if uses[node] == 0 {
            continue;
        }
        for operand in gate.operands() {
            uses[operand.node()] += 1;
        }
    }
    uses
}

/// The literals whose conjunction is this one, through every AND gate that is not negated, in increasing order.
pub fn conjuncts(graph: &Graph, literal: Lit) -> Vec<Lit> {
    let mut found = Vec::new();
    let mut seen = Set::default();
    let mut pending = vec![literal];
    while let Some(next) = pending.pop() {
        let is_new = seen.insert(next);
        if !is_new {
            continue;
        }
        match graph.gates()[next.node()] {
            Gate::And(operands) if !next.is_negated() => pending.extend(operands),
            _ => found.push(next),
        }
    }
    found.sort_unstable();
    found
}

/// Adds the conjunction of the literals to their graph.
pub(super) fn all(graph: &mut Graph, literals: &[Lit]) -> Lit {
    let mut conjunction = Lit::TRUE;
    for &literal in literals {
        conjunction = graph.and(conjunction, literal);
    }
    conjunction
}
