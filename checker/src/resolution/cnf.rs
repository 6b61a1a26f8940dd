//! The clauses of a goal. Their order and the order of their literals are part of the certificate format.

use glassbox_kernel::{Gate, Graph, Lit};

/// Clauses that have a model if the literals can all hold: those of each gate in turn, then one for each literal.
/// A variable is a node's number. Node 0, the constant, is evaluated away.
pub fn cnf(graph: &Graph, literals: &[Lit]) -> impl Iterator<Item = Box<[Lit]>> {
    let gates = graph.gates().iter().enumerate();
    let of_gates = gates.flat_map(|(node, gate)| gate_clauses(node, gate));
    let of_literals = literals.iter().filter_map(|&it| without_constants(&[it]));
    of_gates.chain(of_literals)
}

/// Clauses that hold just when the node, `g`, has the value of its gate. Read `[g, !a, !b]` as "if `a` and `b` then `g`".
pub fn gate_clauses(node: usize, gate: &Gate) -> Vec<Box<[Lit]>> {
    let g = Lit::of_node(node);
    let clauses: &[&[Lit]] = match *gate {
        Gate::False | Gate::Input(_) => &[],
        Gate::And([a, b]) => &[&[g, !a, !b], &[!g, a], &[!g, b]],
        // One for each row of the truth table.
        Gate::Xor([a, b, c]) => &[
            &[g, !a, b, c],
            &[g, a, !b, c],
            &[g, a, b, !c],
            &[g, !a, !b, !c],
            &[!g, a, !b, !c],
            &[!g, !a, b, !c],
            &[!g, !a, !b, c],
            &[!g, a, b, c],
        ],
        // Any two operands that agree decide.
        Gate::Majority([a, b, c]) => &[
            &[g, !a, !b],
            &[g, !a, !c],
            &[g, !b, !c],
            &[!g, a, b],
            &[!g, a, c],
            &[!g, b, c],
        ],
        // The branch that the test chooses decides, and so do two branches that agree.
        Gate::Ite([test, then, other]) => &[
            &[g, !test, !then],
            &[g, test, !other],
            &[g, !then, !other],
            &[!g, !test, then],
            &[!g, test, other],
            &[!g, then, other],
        ],
    };
    let simplified = clauses.iter().filter_map(|it| without_constants(it));
    simplified.collect()
}

/// A true literal removes its clause, and a false one removes itself.
fn without_constants(clause: &[Lit]) -> Option<Box<[Lit]>> {
    if clause.contains(&Lit::TRUE) {
        return None;
    }
    if !clause.contains(&Lit::FALSE) {
        return Some(clause.into());
    }
    let rest = clause.iter().filter(|&&literal| literal != Lit::FALSE);
    Some(rest.copied().collect())
}
