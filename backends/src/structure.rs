//! Facts about the structure of a graph, which several engines go by.

use glassbox_checker::evidence::{conjuncts, uses};
use glassbox_kernel::{Gate, Graph, Lit};

/// The node's number among the inputs, if it is one.
pub fn input_of(graph: &Graph, node: usize) -> Option<u32> {
    match graph.gates()[node] {
        Gate::Input(input) => Some(input),
        _ => None,
    }
}

/// The inputs that are conjuncts of the literals, with the values that they must have.
pub fn forced_inputs(graph: &Graph, literals: &[Lit]) -> Vec<(usize, bool)> {
    let mut forced = Vec::new();
    for &literal in literals {
        for fact in conjuncts(graph, literal) {
            if let Some(input) = input_of(graph, fact.node()) {
                forced.push((input as usize, !fact.is_negated()));
            }
        }
    }
    forced
}

/// The violation says that some pair differs: these are the pairs, the later literal first. A disjunct that is no XOR
/// of two literals is paired with a constant.
pub fn compared(graph: &Graph, violation: Lit) -> Vec<(Lit, Lit)> {
    let pair = |claim: Lit| match graph.gates()[claim.node()] {
        Gate::Xor([Lit::FALSE, earlier, later]) if earlier.node() < later.node() => {
            (later, earlier ^ !claim.is_negated())
        }
        _ => (claim, Lit::TRUE),
    };
    conjuncts(graph, !violation).into_iter().map(pair).collect()
}

/// The inputs below each node. Beyond 128 they share bits, which makes a count too low.
pub fn supports(graph: &Graph) -> Vec<u128> {
    let mut supports: Vec<u128> = Vec::with_capacity(graph.gates().len());
    for gate in graph.gates() {
        let mut support = match gate {
            Gate::Input(input) => 1 << (input % 128),
            _ => 0,
        };
        for operand in gate.operands() {
            support |= supports[operand.node()];
        }
        supports.push(support);
    }
    supports
}

/// The length of the longest path from each node to an input.
pub fn depths(graph: &Graph) -> Vec<u32> {
    let mut depths: Vec<u32> = Vec::with_capacity(graph.gates().len());
    for gate in graph.gates() {
        let through = |operand: &Lit| depths[operand.node()] + 1;
        let depth = gate.operands().iter().map(through).max();
        depths.push(depth.unwrap_or(0));
    }
    depths
}

/// Whether each node is below one of the roots.
pub fn cone(graph: &Graph, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
    let uses = uses(graph, &Vec::from_iter(roots));
    uses.into_iter().map(|uses| uses > 0).collect()
}
