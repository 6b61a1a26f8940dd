//! Goals, and the smaller goals that a split, a merge or a cut leaves.

use super::Fault;
use glassbox_kernel::{Gate, Graph, Lit, Set};

/// The claim that some literals cannot all hold. Its graph is their cone and nothing else.
#[derive(Clone, Debug)]
pub struct Goal {
    graph: Graph,
    literals: Vec<Lit>,
    origins: Vec<usize>,
}

/// The literal in a copy of its graph, given the copy of each node.
fn image(copies: &[Lit], literal: Lit) -> Lit {
    copies[literal.node()] ^ literal.is_negated()
}

/// The literals whose conjunction is this one, through every AND gate that is not negated, in increasing order.
pub fn conjuncts(graph: &Graph, literal: Lit) -> Vec<Lit> {
    let (mut found, mut seen, mut pending) = (Vec::new(), Set::default(), vec![literal]);
    while let Some(next) = pending.pop() {
        match graph.gates()[next.node()] {
            _ if !seen.insert(next) => {}
            Gate::And(operands) if !next.is_negated() => pending.extend(operands),
            _ => found.push(next),
        }
    }
    found.sort_unstable();
    found
}

pub(super) fn all(graph: &mut Graph, literals: impl IntoIterator<Item = Lit>) -> Lit {
    literals.into_iter().fold(Lit::TRUE, |sofar, literal| graph.and(sofar, literal))
}

/// A simplified copy of a graph, made node by node.
#[derive(Default)]
struct Rebuilt {
    graph: Graph,
    /// What later gates read in place of each node.
    copies: Vec<Lit>,
    origins: Vec<usize>,
}

impl Rebuilt {
    fn add(&mut self, gate: Gate) -> Lit {
        if let Gate::Input(_) = gate {
            self.origins.push(self.copies.len());
        }
        let copy = self.graph.add(gate.map(|operand| image(&self.copies, operand)));
        self.copies.push(copy);
        copy
    }

    fn goal(&self, literals: impl Iterator<Item = Lit>) -> Goal {
        let mut goal = Goal::new(&self.graph, &literals.collect::<Vec<Lit>>());
        for origin in &mut goal.origins {
            if let Gate::Input(input) = self.graph.gates()[*origin] {
                *origin = self.origins[input as usize];
            }
        }
        goal
    }
}

impl Goal {
    /// The literals must be the graph's. Nodes and inputs keep their order. If one literal is false, all become so.
    pub fn new(graph: &Graph, literals: &[Lit]) -> Goal {
        let absurd = literals.contains(&Lit::FALSE);
        let literals: Vec<Lit> = literals.iter().map(|&literal| if absurd { Lit::FALSE } else { literal }).collect();
        let mut needed = vec![false; graph.gates().len()];
        literals.iter().for_each(|literal| needed[literal.node()] = true);
        for (node, gate) in graph.gates().iter().enumerate().rev() {
            if needed[node] {
                gate.operands().iter().for_each(|operand| needed[operand.node()] = true);
            }
        }
        let (mut cone, mut origins, mut copies) = (Graph::default(), Vec::new(), vec![Lit::FALSE; needed.len()]);
        for node in (1..needed.len()).filter(|&node| needed[node]) {
            copies[node] =
                cone.append(graph.gates()[node].map(|operand| image(&copies, operand))).unwrap_or_else(|| {
                    origins.push(node);
                    cone.input()
                });
        }
        Goal { graph: cone, literals: literals.iter().map(|&literal| image(&copies, literal)).collect(), origins }
    }

    pub fn graph(&self) -> &Graph {
        &self.graph
    }

    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    /// For each input, the node that it stands for in the graph that this goal was made from.
    pub fn origins(&self) -> &[usize] {
        &self.origins
    }

    /// The graph with more gates, each a new node. An input gate is a fresh input.
    pub fn extend(&self, gates: &[Gate]) -> Result<Graph, Fault> {
        let mut graph = self.graph.clone();
        for &gate in gates {
            if let Gate::Input(_) = gate { Some(graph.input()) } else { graph.append(gate) }.ok_or(Fault::Gate)?;
        }
        Ok(graph)
    }

    /// This goal and some more literals of `graph`, which [`Goal::extend`] made. Where all the literals hold, so does
    /// each conjunct, and other gates may read it as true. A conjunct that is an input is then of no further use.
    pub fn case(&self, graph: &Graph, more: &[Lit]) -> Result<Goal, Fault> {
        let literals = self.literals.iter().chain(more);
        if !literals.clone().all(|&literal| graph.contains(literal)) {
            return Err(Fault::Node);
        }
        let facts: Vec<Vec<Lit>> = literals.map(|&literal| conjuncts(graph, literal)).collect();
        let mut known = vec![None; graph.gates().len()];
        facts.iter().flatten().for_each(|fact| known[fact.node()] = Some(Lit::from(!fact.is_negated())));
        let (mut rebuilt, mut own) = (Rebuilt::default(), Vec::with_capacity(known.len()));
        for (node, &gate) in graph.gates().iter().enumerate() {
            let copy = rebuilt.add(gate);
            rebuilt.copies[node] = known[node].unwrap_or(copy);
            own.push(if let Gate::Input(_) = gate { rebuilt.copies[node] } else { copy });
        }
        let conjoin = |facts: &Vec<Lit>| all(&mut rebuilt.graph, facts.iter().map(|&fact| image(&own, fact)));
        let literals: Vec<Lit> = facts.iter().map(conjoin).collect();
        Ok(rebuilt.goal(literals.into_iter()))
    }

    /// The goal that some pair differs, in the graph as it is; and this goal with each first literal replaced by the
    /// second, which is earlier. So no merge has a part in its own justification.
    pub fn merge(&self, pairs: &[(Lit, Lit)]) -> Result<[Goal; 2], Fault> {
        let (mut miter, mut agree, mut replacements) = (self.graph.clone(), Lit::TRUE, vec![None; self.size()]);
        for &(later, earlier) in pairs {
            *replacements.get_mut(later.node()).ok_or(Fault::Node)? = Some(earlier ^ later.is_negated());
            if earlier.node() >= later.node() {
                return Err(Fault::Pair);
            }
            let differ = miter.xor(later, earlier);
            agree = miter.and(agree, !differ);
        }
        let mut rebuilt = Rebuilt::default();
        for (&gate, replacement) in self.graph.gates().iter().zip(replacements) {
            match replacement {
                Some(earlier) => rebuilt.copies.push(image(&rebuilt.copies, earlier)),
                None => _ = rebuilt.add(gate),
            }
        }
        Ok([Goal::new(&miter, &[!agree]), self.within(&rebuilt)])
    }

    /// This goal with a fresh input for each of the nodes. The input can take whatever value the node had.
    pub fn cut(&self, nodes: &[u32]) -> Result<Goal, Fault> {
        let (mut gates, mut rebuilt) = (self.graph.gates().to_vec(), Rebuilt::default());
        for &node in nodes {
            *gates.get_mut(node as usize).filter(|_| node > 0).ok_or(Fault::Node)? = Gate::Input(0);
        }
        gates.into_iter().for_each(|gate| _ = rebuilt.add(gate));
        Ok(self.within(&rebuilt))
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.graph.gates().len()
    }

    fn within(&self, rebuilt: &Rebuilt) -> Goal {
        rebuilt.goal(self.literals.iter().map(|&literal| image(&rebuilt.copies, literal)))
    }

    /// The position of each input in an order, which must list each of them once.
    pub(super) fn positions(&self, order: &[u32]) -> Result<Vec<u32>, Fault> {
        let mut positions = vec![None; self.graph.inputs()];
        for (position, &input) in (0..).zip(order) {
            *positions.get_mut(input as usize).filter(|earlier| earlier.is_none()).ok_or(Fault::Order)? =
                Some(position);
        }
        positions.into_iter().collect::<Option<_>>().ok_or(Fault::Order)
    }
}
