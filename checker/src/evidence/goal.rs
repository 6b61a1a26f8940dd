//! Goals, and the smaller goals that a split, a merge or a cut leaves.

use super::Fault;
use glassbox_kernel::{Gate, Graph, Lit, Set};

/// The claim that some literals cannot all hold. Its graph is their cone and nothing else.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    pub graph: Graph,
    pub literals: Vec<Lit>,
    /// The number that each input has in the graph that this goal was made from. Those of a cut come after them all.
    pub origins: Vec<u32>,
}

/// The literal in a copy of its graph, given the copy of each node.
pub fn image(copies: &[Lit], literal: Lit) -> Lit {
    copies[literal.node()] ^ literal.is_negated()
}

/// How often each node is a root, or an operand of a node at or below one.
pub fn uses(graph: &Graph, roots: &[Lit]) -> Vec<u32> {
    let mut uses = vec![0; graph.gates().len()];
    roots.iter().for_each(|root| uses[root.node()] += 1);
    for (node, gate) in graph.gates().iter().enumerate().rev() {
        let needed = u32::from(uses[node] > 0);
        gate.operands()
            .iter()
            .for_each(|operand| uses[operand.node()] += needed);
    }
    uses
}

/// The literals whose conjunction is this one, through every AND gate that is not negated, in increasing order.
pub fn conjuncts(graph: &Graph, literal: Lit) -> Vec<Lit> {
    let (mut found, mut seen, mut pending) = (Vec::new(), Set::default(), vec![literal]);
    while let Some(next) = pending.pop() {
        match graph.gates()[next.node()] {
            Gate::And(operands) if !next.is_negated() => {
                pending.extend(operands.iter().filter(|&&it| seen.insert(it)))
            }
            _ => found.push(next),
        }
    }
    found.sort_unstable();
    found
}

pub(super) fn all(graph: &mut Graph, literals: impl IntoIterator<Item = Lit>) -> Lit {
    literals
        .into_iter()
        .fold(Lit::TRUE, |sofar, literal| graph.and(sofar, literal))
}

/// A simplified copy of a graph with the inputs first, and the copy of each node. Where a node has a replacement,
/// which is a constant, an earlier literal or a fresh input, later gates read that in its place.
fn rebuild(
    old: &Graph,
    fresh: usize,
    replace: impl Fn(usize, &[Lit]) -> Option<Lit>,
) -> (Graph, [Vec<Lit>; 2]) {
    let (mut graph, mut own, mut read) = (Graph::default(), Vec::new(), Vec::new());
    (0..old.inputs() + fresh).for_each(|_| _ = graph.input());
    for (node, gate) in old.gates().iter().enumerate() {
        own.push(match gate {
            Gate::Input(input) => replace(node, &read).unwrap_or(Lit::of_node(1 + *input as usize)),
            _ => graph.add(gate.map(|operand| image(&read, operand))),
        });
        read.push(replace(node, &read).unwrap_or(own[node]));
    }
    (graph, [own, read])
}

impl Goal {
    /// The literals must be the graph's. Nodes and inputs keep their order. If one literal is false, all become so.
    pub fn new(graph: &Graph, literals: &[Lit]) -> Goal {
        let literals = if literals.contains(&Lit::FALSE) {
            &vec![Lit::FALSE; literals.len()]
        } else {
            literals
        };
        let (mut cone, mut origins, uses) = (Graph::default(), Vec::new(), uses(graph, literals));
        let mut copies = vec![Lit::FALSE; uses.len()];
        for node in (1..uses.len()).filter(|&node| uses[node] > 0) {
            let gate = graph.gates()[node].map(|operand| image(&copies, operand));
            origins.extend(if let Gate::Input(input) = gate {
                Some(input)
            } else {
                None
            });
            copies[node] = cone.append(gate).unwrap_or_else(|| cone.input());
        }
        Goal {
            graph: cone,
            literals: literals
                .iter()
                .map(|&literal| image(&copies, literal))
                .collect(),
            origins,
        }
    }

    /// The graph with more gates, each a new node. An input gate is a fresh input.
    pub fn extend(&self, gates: &[Gate]) -> Result<Graph, Fault> {
        let mut graph = self.graph.clone();
        for &gate in gates {
            if let Gate::Input(_) = gate {
                Some(graph.input())
            } else {
                graph.append(gate)
            }
            .ok_or(Fault::Index)?;
        }
        Ok(graph)
    }

    /// This goal and some more literals of `graph`, which [`Goal::extend`] made. Where all the literals hold, so does
    /// each conjunct, and other gates may read it as true. A conjunct that is an input is then of no further use.
    pub fn case(&self, graph: &Graph, more: &[Lit]) -> Result<Goal, Fault> {
        let facts = self
            .literals
            .iter()
            .chain(more)
            .map(|&it| graph.contains(it).then(|| conjuncts(graph, it)));
        let facts: Vec<Vec<Lit>> = facts.collect::<Option<_>>().ok_or(Fault::Index)?;
        let mut known = vec![None; graph.gates().len()];
        facts
            .iter()
            .flatten()
            .for_each(|fact| known[fact.node()] = Some(Lit::from(!fact.is_negated())));
        let (mut graph, [own, _]) = rebuild(graph, 0, |node, _| known[node].filter(|_| node > 0));
        let literals: Vec<Lit> = facts
            .iter()
            .map(|it| all(&mut graph, it.iter().map(|&it| image(&own, it))))
            .collect();
        Ok(Goal::new(&graph, &literals))
    }

    /// The goal that some pair differs, in the graph as it is; and this goal with each first literal replaced by the
    /// second, which is earlier. So no merge has a part in its own justification.
    pub fn merge(&self, pairs: &[(Lit, Lit)]) -> Result<[Goal; 2], Fault> {
        let (mut miter, mut agree, mut by) = (
            self.graph.clone(),
            Vec::new(),
            vec![None; self.graph.gates().len()],
        );
        for &(later, earlier) in pairs {
            *by.get_mut(later.node()).ok_or(Fault::Index)? = Some(earlier ^ later.is_negated());
            agree.push(
                (earlier.node() < later.node())
                    .then(|| !miter.xor(later, earlier))
                    .ok_or(Fault::Pair)?,
            );
        }
        let differ = !all(&mut miter, agree);
        Ok([
            Goal::new(&miter, &[differ]),
            self.replace(0, |node, read| by[node].map(|earlier| image(read, earlier))),
        ])
    }

    /// This goal with a fresh input for each of the nodes. The input can take whatever value the node had.
    pub fn cut(&self, nodes: &[u32]) -> Result<Goal, Fault> {
        let mut by = vec![None; self.graph.gates().len()];
        for (input, &node) in (1 + self.graph.inputs()..).zip(nodes) {
            *by.get_mut(node as usize)
                .filter(|by| by.is_none())
                .ok_or(Fault::Index)? = Some(Lit::of_node(input));
        }
        Ok(self.replace(nodes.len(), |node, _| by[node]))
    }

    fn replace(&self, fresh: usize, by: impl Fn(usize, &[Lit]) -> Option<Lit>) -> Goal {
        let (graph, [_, read]) = rebuild(&self.graph, fresh, by);
        Goal::new(
            &graph,
            &self
                .literals
                .iter()
                .map(|&literal| image(&read, literal))
                .collect::<Vec<Lit>>(),
        )
    }

    /// The position of each input in an order, which must list each of them once.
    pub(super) fn positions(&self, order: &[u32]) -> Result<Vec<u32>, Fault> {
        let mut positions = vec![None; self.graph.inputs()];
        for (position, &input) in (0..).zip(order) {
            *positions
                .get_mut(input as usize)
                .filter(|it| it.is_none())
                .ok_or(Fault::Order)? = Some(position);
        }
        positions
            .into_iter()
            .collect::<Option<_>>()
            .ok_or(Fault::Order)
    }
}
