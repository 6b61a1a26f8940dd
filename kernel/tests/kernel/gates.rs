//! The graph's simplifications keep each gate's function.

use glassbox_kernel::{Gate, Graph, Lit, Set};

/// All eight assignments to three inputs.
const INPUTS: [u64; 3] = [
    0xAAAA_AAAA_AAAA_AAAA,
    0xCCCC_CCCC_CCCC_CCCC,
    0xF0F0_F0F0_F0F0_F0F0,
];

fn three_inputs() -> Graph {
    let mut graph = Graph::default();
    assert_eq!(
        [(); 3].map(|()| graph.add(Gate::Input(0))),
        [Lit(2), Lit(4), Lit(6)]
    );
    graph
}

#[test]
fn each_gate_has_its_truth_table_on_all_operands() {
    let mut graph = three_inputs();
    let word = |literal: Lit| {
        [0, INPUTS[0], INPUTS[1], INPUTS[2]][literal.0 as usize / 2]
            ^ [0, !0][literal.0 as usize % 2]
    };
    for operands in (0..512).map(|code| [code & 7, code >> 3 & 7, code >> 6].map(Lit)) {
        let ([a, b, c], [x, y, _]) = (operands.map(word), operands);
        let gates = [
            Gate::And([x, y]),
            Gate::Xor(operands),
            Gate::Majority(operands),
            Gate::Ite(operands),
            Gate::False,
        ];
        for (gate, expected) in
            gates
                .into_iter()
                .zip([a & b, a ^ b ^ c, a & b | a & c | b & c, a & b | !a & c, 0])
        {
            let (simplified, raw) = (graph.add(gate), graph.clone().append(gate));
            let nodes = graph.simulate(&INPUTS);
            assert_eq!(
                (simplified.word(&nodes), gate.word(&INPUTS, &nodes)),
                (expected, expected),
                "{gate:?}"
            );
            assert_eq!(
                raw,
                (gate != Gate::False).then(|| Lit::of_node(nodes.len()))
            );
            assert_eq!(graph.add(gate), simplified);
            // The format fixes the simplifications: no node is left twice, and no constant but that of a two-way XOR.
            let stored = graph.gates()[simplified.node()];
            let nodes = Set::from_iter(stored.operands().iter().map(|operand| operand.node()));
            assert!(
                nodes.len() == stored.operands().len()
                    && (!nodes.contains(&0) || matches!(stored, Gate::Xor(_)))
            );
            // A function of at most one input needs no gate.
            assert_eq!(
                simplified.node() <= 3,
                (0..8).any(|code| word(Lit(code)) == expected),
                "{gate:?}"
            );
        }
        let (or, xor) = (graph.or(x, y), graph.xor(x, y));
        let nodes = graph.simulate(&INPUTS);
        assert_eq!((or.word(&nodes), xor.word(&nodes)), (a | b, a ^ b));
    }
}

#[test]
fn a_gate_on_a_node_that_does_not_exist_is_not_appended() {
    let mut graph = three_inputs();
    assert!(graph.contains(Lit(7)) && !graph.contains(Lit(8)));
    assert_eq!(
        [Gate::And([Lit(2), Lit(8)]), Gate::Input(3)].map(|gate| graph.append(gate)),
        [None, None]
    );
}
