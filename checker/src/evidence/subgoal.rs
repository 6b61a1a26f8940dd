//! The smaller goals that a split, a merge or a cut leaves. Each is made so that an assignment which met the literals
//! of the old goal would give one that meets those of a new one.
//!
//! Evidence names their nodes by number, so the order in which gates are made here is part of the format.

use super::fault::Fault;
use super::goal::{Goal, all, conjuncts, image, images};
use glassbox_kernel::{Gate, Graph, Lit};

/// What later gates read in place of a node.
#[derive(Clone, Copy)]
enum Replacement {
    Constant(bool),
    /// What this earlier literal of the old graph reads as.
    Earlier(Lit),
    /// The fresh input with this number, counted from 0.
    Fresh(usize),
}

/// A simplified copy of a graph, in which some nodes are replaced.
struct Rebuilt {
    graph: Graph,
    /// For each old node, its own gate over what its operands read as. A replaced input has only its replacement.
    own: Vec<Lit>,
    /// For each old node, what it reads as: its replacement if it has one, and otherwise its own copy.
    read: Vec<Lit>,
}

/// The new graph starts with the old inputs, and then the fresh ones.
fn rebuild(old: &Graph, fresh: usize, replacements: &[Option<Replacement>]) -> Rebuilt {
    let mut graph = Graph::default();
    graph.reserve(old.gates().len());
    let mut inputs = Vec::new();
    for _ in 0..old.inputs() + fresh {
        inputs.push(graph.input());
    }

    let mut own = Vec::new();
    let mut read = Vec::new();
    for (gate, replacement) in old.gates().iter().zip(replacements) {
        let replacement = replacement.map(|replacement| match replacement {
            Replacement::Constant(truth) => Lit::from(truth),
            Replacement::Earlier(literal) => image(&read, literal),
            Replacement::Fresh(number) => inputs[old.inputs() + number],
        });
        let copy = match *gate {
            Gate::Input(input) => replacement.unwrap_or(inputs[input as usize]),
            _ => graph.add(gate.map(|operand| image(&read, operand))),
        };
        own.push(copy);
        read.push(replacement.unwrap_or(copy));
    }
    Rebuilt { graph, own, read }
}

/// The goal whose one literal holds where some pair differs.
pub(super) fn differing(mut graph: Graph, pairs: &[(Lit, Lit)]) -> Goal {
    let mut agreements = Vec::new();
    for &(first, second) in pairs {
        agreements.push(!graph.xor(first, second));
    }
    let all_agree = all(&mut graph, &agreements);
    Goal::new(&graph, &[!all_agree])
}

fn check_node(graph: &Graph, node: usize) -> Result<(), Fault> {
    if node >= graph.gates().len() {
        return Err(Fault::NoSuchNode(node));
    }
    Ok(())
}

impl Goal {
    /// The graph with more gates, each a new node. An input gate is a fresh input. No old node changes its value.
    pub fn extend(&self, gates: &[Gate]) -> Result<Graph, Fault> {
        let mut graph = self.graph.clone();
        for (position, &gate) in gates.iter().enumerate() {
            if let Gate::Input(_) = gate {
                graph.input();
            } else {
                graph.append(gate).ok_or(Fault::Gate(position))?;
            }
        }
        Ok(graph)
    }

    /// This goal with some more literals of `graph`, which [`Goal::extend`] made.
    ///
    /// Where all the literals hold, so does each of their conjuncts. So other gates may read a conjunct as true, and
    /// no node changes its value. The new literals say that each conjunct's own gate is true.
    pub fn case(&self, graph: &Graph, more: &[Lit]) -> Result<Goal, Fault> {
        let mut conjunctions = Vec::new();
        for &literal in self.literals.iter().chain(more) {
            check_node(graph, literal.node())?;
            conjunctions.push(conjuncts(graph, literal));
        }

        let mut replacements = vec![None; graph.gates().len()];
        for conjunct in conjunctions.iter().flatten() {
            if !conjunct.is_constant() {
                replacements[conjunct.node()] = Some(Replacement::Constant(!conjunct.is_negated()));
            }
        }

        let mut rebuilt = rebuild(graph, 0, &replacements);
        let mut literals = Vec::new();
        for conjunction in &conjunctions {
            let copies = images(&rebuilt.own, conjunction);
            literals.push(all(&mut rebuilt.graph, &copies));
        }
        Ok(Goal::new(&rebuilt.graph, &literals))
    }

    /// Two goals: that some pair differs, and this goal with the first literal of each pair replaced by the second.
    ///
    /// The first goal is about the graph as it is, so no merge has a part in its own justification. If no pair differs,
    /// then by induction on the nodes none changes its value, because each replacement is an earlier node.
    pub fn merge(&self, pairs: &[(Lit, Lit)]) -> Result<[Goal; 2], Fault> {
        let mut replacements = vec![None; self.graph.gates().len()];
        for (position, &(later, earlier)) in pairs.iter().enumerate() {
            check_node(&self.graph, later.node())?;
            if earlier.node() >= later.node() {
                return Err(Fault::Pair(position));
            }
            let equal_to_node = earlier ^ later.is_negated();
            replacements[later.node()] = Some(Replacement::Earlier(equal_to_node));
        }
        let some_pair_differs = differing(self.graph.clone(), pairs);
        Ok([some_pair_differs, self.replaced(0, &replacements)])
    }

    /// This goal with a fresh input in place of each of the nodes. The input can take whatever value the node had.
    pub fn cut(&self, nodes: &[u32]) -> Result<Goal, Fault> {
        let mut replacements = vec![None; self.graph.gates().len()];
        for (number, &node) in nodes.iter().enumerate() {
            check_node(&self.graph, node as usize)?;
            if replacements[node as usize].is_some() {
                return Err(Fault::CutTwice(node));
            }
            replacements[node as usize] = Some(Replacement::Fresh(number));
        }
        Ok(self.replaced(nodes.len(), &replacements))
    }

    /// The goal of what the literals read as.
    fn replaced(&self, fresh: usize, replacements: &[Option<Replacement>]) -> Goal {
        let rebuilt = rebuild(&self.graph, fresh, replacements);
        Goal::new(&rebuilt.graph, &images(&rebuilt.read, &self.literals))
    }
}
