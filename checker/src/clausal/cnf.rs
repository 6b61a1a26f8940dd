//! The clauses of a goal. Their order and the order of their literals are part of the certificate format.

use glassbox_kernel::{Gate, Graph, Lit};

/// Clauses that have a model if the literals can all hold: those of each gate in turn, then one for each literal.
/// A variable is a node's number. Node 0, the constant, is evaluated away.
pub fn cnf(graph: &Graph, literals: &[Lit]) -> impl Iterator<Item = Box<[Lit]>> {
    let gates = graph
        .gates()
        .iter()
        .enumerate()
        .flat_map(|(node, gate)| gate_clauses(node, gate));
    gates.chain(
        literals
            .iter()
            .filter_map(|&literal| without_constants(&[literal])),
    )
}

/// Clauses that hold just when the node has the value of its gate.
pub fn gate_clauses(node: usize, gate: &Gate) -> Vec<Box<[Lit]>> {
    let g = Lit::of_node(node);
    let clauses: &[&[Lit]] = match *gate {
        Gate::False | Gate::Input(_) => &[],
        Gate::And([a, b]) => &[&[g, !a, !b], &[!g, a], &[!g, b]],
        #[rustfmt::skip]
        Gate::Xor([a, b, c]) => &[&[g, !a, b, c], &[g, a, !b, c], &[g, a, b, !c], &[g, !a, !b, !c],
                                  &[!g, a, !b, !c], &[!g, !a, b, !c], &[!g, !a, !b, c], &[!g, a, b, c]],
        Gate::Majority([a, b, c]) => &[
            &[g, !a, !b],
            &[g, !a, !c],
            &[g, !b, !c],
            &[!g, a, b],
            &[!g, a, c],
            &[!g, b, c],
        ],
        Gate::Ite([a, b, c]) => &[
            &[g, !a, !b],
            &[g, a, !c],
            &[g, !b, !c],
            &[!g, !a, b],
            &[!g, a, c],
            &[!g, b, c],
        ],
    };
    clauses
        .iter()
        .filter_map(|clause| without_constants(clause))
        .collect()
}

/// A true literal removes its clause, and a false one removes itself.
fn without_constants(clause: &[Lit]) -> Option<Box<[Lit]>> {
    (!clause.contains(&Lit::TRUE)).then(|| {
        clause
            .iter()
            .copied()
            .filter(|&literal| literal != Lit::FALSE)
            .collect()
    })
}
