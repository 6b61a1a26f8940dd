//! Small derivations that need no solver: conjuncts of a goal, substitution, and cases over a few variables.

use super::log::{Id, Log};
use crate::structure::depths;
use glassbox_kernel::{Gate, Graph, Lit};

/// The literals that the goal is the conjunction of, each with its unit clause, shallowest first.
/// If one is the constant false, it comes alone, with the empty clause.
pub fn conjuncts(graph: &Graph, log: &mut Log) -> Vec<(Lit, Id)> {
    let unit = |id| (log.clause(id).next().unwrap_or(Lit::FALSE), id);
    let mut pending: Vec<(Lit, Id)> = log.units().map(unit).collect();
    let mut found = Vec::new();
    let mut seen = vec![false; 2 * log.nodes()];
    while let Some((literal, id)) = pending.pop() {
        if literal == Lit::FALSE {
            return vec![(literal, id)];
        }
        if literal == Lit::TRUE || seen[literal.0 as usize] {
            continue;
        }
        seen[literal.0 as usize] = true;
        match graph.gates()[literal.node()] {
            Gate::And(operands) if !literal.is_negated() => {
                let premises: Vec<Id> = log.clauses_of(literal.node()).chain([id]).collect();
                for operand in operands {
                    if let Some(unit) = by_cases(log, &premises, &[operand]) {
                        pending.push((operand, unit));
                    }
                }
            }
            _ => found.push((literal, id)),
        }
    }
    let depths = depths(graph);
    found.sort_by_key(|&(literal, _)| (depths[literal.node()], literal));
    found
}

/// The nodes that the roots depend on, in order, without the constant.
pub fn cone(gates: &[Gate], roots: impl IntoIterator<Item = Lit>) -> Vec<usize> {
    let mut needed = vec![false; gates.len()];
    for root in roots {
        needed[root.node()] = true;
    }
    for (node, gate) in gates.iter().enumerate().rev() {
        if needed[node] {
            for operand in gate.operands() {
                needed[operand.node()] = true;
            }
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
    if clause
        .iter()
        .any(|&literal| literal == Lit::TRUE || clause.contains(&!literal))
    {
        return None;
    }
    let mut cases = Cases {
        nodes: [0; 32],
        count: 0,
        premises: Vec::with_capacity(premises.len()),
        hints: Vec::with_capacity(32),
    };
    let clause = cases.set(
        clause
            .iter()
            .copied()
            .filter(|&literal| literal != Lit::FALSE),
    );
    for &id in premises {
        let set = cases.set(log.clause(id));
        if set == clause {
            return Some(id);
        }
        cases.premises.push((set, id));
    }
    Some(cases.derive(log, clause))
}

/// Clauses as sets of bits: two for each variable, in the order in which they were met.
struct Cases {
    nodes: [u32; 32],
    count: usize,
    premises: Vec<(u64, Id)>,
    /// Those of the steps under way, outermost first.
    hints: Vec<Id>,
}

impl Cases {
    fn set(&mut self, clause: impl Iterator<Item = Lit>) -> u64 {
        let mut set = 0;
        for literal in clause {
            let node = literal.0 / 2;
            let known = self.nodes[..self.count].iter().position(|&it| it == node);
            let place = known.unwrap_or(self.count);
            if known.is_none() {
                self.nodes[place] = node;
                self.count += 1;
            }
            set |= 1 << (2 * place as u32 + literal.0 % 2);
        }
        set
    }

    /// Propagates units, and where that stalls derives the clause with one more literal first.
    fn derive(&mut self, log: &mut Log, clause: u64) -> Id {
        const PLAIN: u64 = u64::MAX / 3;
        let negated = |set: u64| (set & PLAIN) << 1 | set >> 1 & PLAIN;
        let start = self.hints.len();
        let mut falsified = clause;
        'conflict: loop {
            let before = falsified;
            let mut undecided = 0;
            for &(premise, id) in &self.premises {
                let open = premise & !falsified;
                if premise & negated(falsified) != 0 || open & negated(open) != 0 {
                    continue;
                } else if open & open.wrapping_sub(1) == 0 {
                    self.hints.push(id);
                    falsified |= negated(open);
                } else if undecided == 0 || open.count_ones() < u64::count_ones(undecided) {
                    undecided = open;
                }
                if open == 0 {
                    break 'conflict;
                }
            }
            if falsified == before {
                assert!(undecided != 0, "the premises imply the clause");
                let case = 1 << undecided.trailing_zeros();
                let lemma = self.derive(log, clause | case);
                self.hints.push(lemma);
                falsified |= negated(case);
            }
        }
        let mut buffer = [Lit::FALSE; 32];
        let literals = &mut buffer[..clause.count_ones() as usize];
        let mut rest = clause;
        for literal in literals.iter_mut() {
            let bit = rest.trailing_zeros();
            *literal = Lit(2 * self.nodes[bit as usize / 2] + bit % 2);
            rest &= rest - 1;
        }
        let id = log.add(literals, &self.hints[start..]);
        self.hints.truncate(start);
        id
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
        Substitution {
            images,
            links: vec![None; 2 * nodes],
            clause: Vec::new(),
            hints: Vec::new(),
        }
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

    /// The same, given the clauses by which the node implies the image and its negation implies the image's.
    pub fn replace_by_links(&mut self, node: usize, image: Lit, links: [Id; 2]) {
        self.links[2 * node..][..2].copy_from_slice(&links.map(Some));
        self.images[node] = image;
    }

    /// The clause by which the literal implies its image, unless that is trivial.
    pub fn link(&self, literal: Lit) -> Option<Id> {
        self.links[literal.0 as usize]
    }

    /// Derives the clauses of the node's gate with each literal replaced by its image, but for the trivial ones.
    pub fn apply_to_gate(&mut self, log: &mut Log, node: usize) -> Vec<Id> {
        let mut derived = Vec::new();
        for id in log.clauses_of(node) {
            derived.extend(self.apply(log, id));
        }
        derived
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
        Some(if self.hints.len() == 1 {
            id
        } else {
            log.add(&self.clause, &self.hints)
        })
    }
}
