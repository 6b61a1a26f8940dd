//! Small derivations that need no solver: conjuncts of a goal, substitution, and cases over a few variables.

use super::log::{Id, Log};
use glassbox_kernel::{Gate, Graph, Lit};

/// The literals that the goal is the conjunction of, each with its unit clause, shallowest first.
/// If one is the constant false, it comes alone, with the empty clause.
pub fn conjuncts(graph: &Graph, log: &mut Log) -> Vec<(Lit, Id)> {
    let unit = |id| (log.clause(id).next().unwrap_or(Lit::FALSE), id);
    let mut pending: Vec<(Lit, Id)> = log.clauses_of(log.nodes()).map(unit).collect();
    let (mut found, mut seen) = (Vec::new(), vec![false; 2 * log.nodes()]);
    while let Some((literal, id)) = pending.pop() {
        match graph.gates()[literal.node()] {
            _ if literal == Lit::FALSE => return vec![(literal, id)],
            _ if literal == Lit::TRUE || std::mem::replace(&mut seen[literal.0 as usize], true) => {}
            Gate::And(operands) if !literal.is_negated() => {
                let premises: Vec<Id> = log.clauses_of(literal.node()).chain([id]).collect();
                pending.extend(
                    operands.iter().filter_map(|&operand| Some((operand, by_cases(log, &premises, &[operand])?))),
                );
            }
            _ => found.push((literal, id)),
        }
    }
    let mut depths = Vec::<u32>::with_capacity(log.nodes());
    for gate in graph.gates() {
        depths.push(gate.operands().iter().map(|operand| depths[operand.node()] + 1).max().unwrap_or(0));
    }
    found.sort_by_key(|&(literal, _)| (depths[literal.node()], literal));
    found
}

/// The nodes that the roots depend on, in order, without the constant.
pub fn cone(gates: &[Gate], roots: impl IntoIterator<Item = Lit>) -> Vec<usize> {
    let mut needed = vec![false; gates.len()];
    roots.into_iter().for_each(|root| needed[root.node()] = true);
    for (node, gate) in gates.iter().enumerate().rev() {
        if needed[node] {
            gate.operands().iter().for_each(|operand| needed[operand.node()] = true);
        }
    }
    (1..needed.len()).filter(|&node| needed[node]).collect()
}

/// Drops false and repeated literals. Returns whether the clause says anything.
pub fn simplify(clause: &mut Vec<Lit>) -> bool {
    clause.sort_unstable();
    clause.dedup();
    let trivial = clause.contains(&Lit::TRUE) || clause.windows(2).any(|pair| pair[0] == !pair[1]);
    clause.retain(|&literal| literal != Lit::FALSE);
    !trivial
}

/// Derives a clause, unless it is trivial, from premises over a handful of variables that imply it.
pub fn by_cases(log: &mut Log, premises: &[Id], clause: &[Lit]) -> Option<Id> {
    let mut clause = clause.to_vec();
    simplify(&mut clause).then(|| split(log, premises, &clause))
}

fn split(log: &mut Log, premises: &[Id], clause: &[Lit]) -> Id {
    let (mut falsified, mut hints) = (Vec::with_capacity(8), Vec::with_capacity(8));
    falsified.extend(clause);
    loop {
        let (known, mut undecided) = (falsified.len(), None);
        for &id in premises {
            if log.clause(id).any(|literal| falsified.contains(&!literal)) {
                continue;
            }
            let mut open = log.clause(id).filter(|literal| !falsified.contains(literal));
            let Some(first) = open.next() else {
                drop(open);
                hints.push(id);
                return log.add(clause, &hints);
            };
            if open.all(|literal| literal == first) {
                hints.push(id);
                falsified.push(!first);
            } else {
                undecided = Some(first);
            }
        }
        if falsified.len() == known {
            let case = undecided.expect("the premises imply the clause");
            hints.push(split(log, premises, &[clause, &[case]].concat()));
            falsified.push(!case);
        }
    }
}

/// For each literal of a goal, one that is known to equal it.
pub struct Substitution {
    images: Vec<Lit>,
    /// For each literal, the clause by which it implies its image, unless that is trivial.
    links: Vec<Option<Id>>,
    clause: Vec<Lit>,
    hints: Vec<Id>,
}

impl Substitution {
    pub fn identity(nodes: usize) -> Substitution {
        let images = (0..nodes).map(Lit::of_node).collect();
        Substitution { images, links: vec![None; 2 * nodes], clause: Vec::new(), hints: Vec::new() }
    }

    pub fn image(&self, literal: Lit) -> Lit {
        self.images[literal.node()] ^ literal.is_negated()
    }

    pub fn links(&self, node: usize) -> impl Iterator<Item = Id> {
        self.links[2 * node..][..2].iter().flatten().copied()
    }

    /// Replaces the node from now on. The premises, over a handful of variables, must make it equal to the image.
    pub fn replace(&mut self, log: &mut Log, node: usize, image: Lit, premises: &[Id]) {
        let literal = Lit::of_node(node);
        self.links[2 * node] = by_cases(log, premises, &[!literal, image]);
        self.links[2 * node + 1] = by_cases(log, premises, &[literal, !image]);
        self.images[node] = image;
    }

    /// Derives the clause with each literal replaced by its image, unless that is trivial.
    pub fn apply(&mut self, log: &mut Log, id: Id) -> Option<Id> {
        self.clause.clear();
        self.hints.clear();
        for literal in log.clause(id) {
            self.clause.push(self.image(literal));
            self.hints.extend(self.links[literal.0 as usize]);
        }
        if !simplify(&mut self.clause) {
            return None;
        }
        self.hints.push(id);
        Some(if self.hints.len() == 1 { id } else { log.add(&self.clause, &self.hints) })
    }
}
