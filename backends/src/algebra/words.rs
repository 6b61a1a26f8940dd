//! Takes what a violation compares for two words.

use super::adders::{Netlist, operand_nodes};
use crate::structure::{compared, cone};
use crate::task::Task;
use glassbox_checker::evidence::conjuncts;
use glassbox_kernel::{Gate, Graph, Lit, Set};

/// The pairs of bits, lowest first.
///
/// The graph does not say whether a node is a bit or its negation. Sums and products of zeros are zero, which does.
pub fn words(task: &Task) -> Vec<(Lit, Lit)> {
    let graph = task.graph();
    let claims = conjuncts(graph, !task.violation());
    let pairs = compared(graph, task.violation());

    // A comparison conjoins its bits from the lowest up.
    let of_claims = cone(graph, claims.iter().copied());
    let mut readers = vec![usize::MAX; task.size()];
    for (node, gate) in graph.gates().iter().enumerate().rev() {
        if let Gate::And(operands) = gate
            && !of_claims[node]
        {
            for operand in operands {
                readers[operand.node()] = node;
            }
        }
    }
    let places = claims.iter().map(|claim| (readers[claim.node()], *claim));
    let mut placed: Vec<_> = places.zip(pairs).collect();
    placed.sort_unstable();

    let sums = half_sums(graph, &claims);
    let zeros = graph.simulate(&vec![0; graph.inputs()]);
    let mut words: Vec<(Lit, Lit)> = Vec::new();
    for ((_, claim), (mut x, mut y)) in placed {
        if claim.is_constant() {
            continue;
        }
        if sums.contains(&claim) || y.is_constant() {
            // A bit that is compared with a constant belongs to the word whose last bit is nearer.
            let distance = |bit: Lit| bit.node().abs_diff(claim.node());
            let is_second = words
                .last()
                .is_some_and(|&(x, y)| distance(y) < distance(x));
            (x, y) = if is_second {
                (Lit::TRUE, claim)
            } else {
                (claim, Lit::TRUE)
            };
        }
        let negate = x.word(&zeros) != 0;
        words.push((x ^ negate, y ^ negate));
    }
    words
}

/// The claims whose XOR has an AND beside it. They are bits of a word, and compare nothing.
fn half_sums(graph: &Graph, claims: &[Lit]) -> Set<Lit> {
    let nodes_of = |claim: &Lit| operand_nodes(graph.gates()[claim.node()]);
    let wanted: Set<[usize; 3]> = claims.iter().map(nodes_of).collect();
    let ands = graph
        .gates()
        .iter()
        .filter(|gate| matches!(gate, Gate::And(_)));
    let found: Set<[usize; 3]> = ands
        .map(|&and| operand_nodes(and))
        .filter(|it| wanted.contains(it))
        .collect();
    claims
        .iter()
        .copied()
        .filter(|claim| found.contains(&nodes_of(claim)))
        .collect()
}

/// Where neighbouring bits are the sums of one adder, its carries settle their signs, whatever they are at zero.
pub fn orient(pairs: &mut [(Lit, Lit)], netlist: &Netlist) {
    for place in 2..pairs.len() {
        let three = [pairs[place - 2], pairs[place - 1], pairs[place]];
        let sides = [three.map(|(x, _)| x), three.map(|(_, y)| y)];
        if sides
            .into_iter()
            .find_map(|bits| is_middle_upright(bits, netlist))
            == Some(false)
        {
            let (x, y) = pairs[place - 1];
            pairs[place - 1] = (!x, !y);
        }
    }
}

/// Whether the middle one of three sums adds the carry of the lowest, and not its negation, if they are of one adder.
fn is_middle_upright([low, middle, high]: [Lit; 3], netlist: &Netlist) -> Option<bool> {
    let (carry_in, _) = column(low, middle, netlist)?;
    let (_, added) = column(middle, high, netlist)?;
    Some(added.contains(&carry_in))
}

/// The carry that goes with a sum and enters the next, and the three literals that they add.
fn column(sum: Lit, next: Lit, netlist: &Netlist) -> Option<(Lit, [Lit; 3])> {
    let (Gate::Xor(own), Gate::Xor(nexts)) =
        (netlist.gates[sum.node()], netlist.gates[next.node()])
    else {
        return None;
    };
    let is_odd = |literals: [Lit; 3]| literals.iter().filter(|it| it.is_negated()).count() % 2 == 1;
    nexts
        .into_iter()
        .find_map(|carry| match netlist.gates[carry.node()] {
            gate @ Gate::Majority(added)
                if operand_nodes(gate) == operand_nodes(Gate::Xor(own)) =>
            {
                let negate = is_odd(added) ^ is_odd(own) ^ sum.is_negated();
                Some((
                    Lit::of_node(carry.node()) ^ negate,
                    added.map(|it| it ^ negate),
                ))
            }
            _ => None,
        })
}
