//! The two goals that a redrawing leaves.
//!
//! The evidence draws a new graph on the goal's inputs. Each new node has an *original*: a literal of the old graph
//! that is to have the same value. The *twin* of a new gate is that gate on the originals of its operands. If each
//! original equals its gate's twin, then by induction on the new nodes each has the value of its original.

use super::fault::Fault;
use super::goal::{Goal, image, images};
use super::subgoal::differing;
use glassbox_kernel::{Budget, Gate, Graph, Lit};

/// How many gates may lie on a path from an original down to the operands of its twin, for a truth table to serve.
const MAX_TABLE_DEPTH: u32 = 8;

/// The truth tables of three variables.
const VARIABLES: [u8; 3] = [0b1010_1010, 0b1100_1100, 0b1111_0000];

impl Goal {
    /// Two goals: that some original differs from its twin, and this goal in the new graph.
    ///
    /// Each of `nodes` is a gate of the new graph, with its original if that is not the twin itself. The first goal
    /// leaves out the pairs that a truth table shows equal.
    pub fn redraw(
        &self,
        nodes: &[(Gate, Option<Lit>)],
        literals: &[Lit],
        budget: &Budget,
    ) -> Result<[Goal; 2], Fault> {
        let mut old = self.graph.clone();
        let mut new = Graph::default();
        let mut originals = vec![Lit::FALSE];
        for (node, gate) in self.graph.gates().iter().enumerate() {
            if let Gate::Input(_) = gate {
                new.input();
                originals.push(Lit::of_node(node));
            }
        }

        let mut pairs = Vec::new();
        for (position, &(gate, original)) in nodes.iter().enumerate() {
            if position % 256 == 0 {
                budget.check()?;
            }
            new.append(gate).ok_or(Fault::Gate(position))?;
            let twin_gate = gate.map(|operand| image(&originals, operand));
            let twin = old.append(twin_gate).expect("originals are old literals");
            let Some(original) = original else {
                originals.push(twin);
                continue;
            };
            if !self.graph.contains(original) {
                return Err(Fault::NoSuchNode(original.node()));
            }
            if !have_one_table(&old, original, twin) {
                pairs.push((original, twin));
            }
            originals.push(original);
        }

        let are_new = literals.iter().all(|&literal| new.contains(literal));
        if !are_new || images(&originals, literals) != self.literals {
            return Err(Fault::Literals);
        }
        Ok([differing(old, &pairs), Goal::new(&new, literals)])
    }
}

/// Whether the two are the same function of the twin's operands. If so, they are equal whatever values those have.
fn have_one_table(graph: &Graph, original: Lit, twin: Lit) -> bool {
    let leaves = graph.gates()[twin.node()].operands();
    match table(graph, leaves, original, MAX_TABLE_DEPTH) {
        Some(rows) => table(graph, leaves, twin, 1) == Some(rows),
        None => false,
    }
}

/// The literal's value for each choice of values for the nodes of at most three `leaves`. There is none unless each
/// path down from it meets a leaf or node 0 within `depth` gates.
fn table(graph: &Graph, leaves: &[Lit], literal: Lit, depth: u32) -> Option<u8> {
    let node = literal.node();
    let leaf = leaves.iter().position(|leaf| leaf.node() == node);
    let below = |operand| table(graph, leaves, operand, depth - 1);
    let rows = match (graph.gates()[node], leaf) {
        (Gate::False, _) => 0,
        (_, Some(position)) => VARIABLES[position],
        (Gate::Input(_), None) => return None,
        _ if depth == 0 => return None,
        (Gate::And([a, b]), None) => below(a)? & below(b)?,
        (Gate::Xor([a, b, c]), None) => below(a)? ^ below(b)? ^ below(c)?,
        (Gate::Majority([a, b, c]), None) => {
            let [a, b, c] = [below(a)?, below(b)?, below(c)?];
            (a & b) | (c & (a | b))
        }
        (Gate::Ite([test, then, other]), None) => {
            let test = below(test)?;
            (test & below(then)?) | (!test & below(other)?)
        }
    };
    Some(if literal.is_negated() { !rows } else { rows })
}
