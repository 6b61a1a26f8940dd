//! Sweeping, on circuits beside copies of themselves that are drawn in other ways.

mod circuits;

use circuits::*;
use glassbox_backends::sat::{Outcome, Solver, refute};
use glassbox_checker::clausal::check_resolution;
use glassbox_kernel::{Budget, Gate, Graph, Lit};

/// The gate in ANDs alone, in one of several ways. `spare` is any other literal.
fn redrawn(graph: &mut Graph, gate: Gate, spare: Lit, rng: &mut fastrand::Rng) -> Lit {
    let choose = |graph: &mut Graph, test: Lit, then: Lit, other: Lit, negate: bool| {
        let then = graph.and(test, then ^ negate);
        let other = graph.and(!test, other ^ negate);
        graph.or(then, other) ^ negate
    };
    let [a, b, c] = match gate {
        Gate::And([a, b]) => [a, b, Lit::FALSE],
        Gate::Ite(operands) => operands,
        Gate::Xor(mut operands) | Gate::Majority(mut operands) => {
            rng.shuffle(&mut operands);
            let [a, b, c] = operands;
            let differ = choose(graph, a, !b, b, rng.bool());
            let is_xor = matches!(gate, Gate::Xor(_));
            if is_xor {
                [differ, !c, c]
            } else {
                [differ, c, a]
            }
        }
        Gate::False | Gate::Input(_) => unreachable!("only gates are redrawn"),
    };
    let plain = choose(graph, a, b, c, rng.bool());
    if rng.usize(..8) > 0 {
        return plain;
    }
    let other_way = choose(graph, a, b, c, rng.bool());
    choose(graph, spare, plain, other_way, false)
}

/// That two drawings of a random circuit differ, under a hypothesis. One gate is wrong on the assignment `flaw`.
fn miter(
    inputs: usize,
    gates: usize,
    flaw: Option<&[bool]>,
    rng: &mut fastrand::Rng,
) -> (Graph, Vec<Lit>) {
    let mut graph = Graph::default();
    let variables = word(&mut graph, inputs);
    let [mut first, mut second] = [variables.clone(), variables.clone()];
    let mut plan = Vec::new();
    for node in inputs..inputs + gates {
        let near = node.saturating_sub(4 * inputs) as u32;
        let [a, b, c] = [(); 3].map(|()| Lit(rng.u32(2 * near..2 * node as u32)));
        let kinds = [
            Gate::And([a, b]),
            Gate::Xor([a, b, c]),
            Gate::Majority([a, b, c]),
            Gate::Ite([a, b, c]),
        ];
        plan.push(kinds[rng.usize(..4)]);
    }
    let mut rare = Lit::from(flaw.is_some());
    for (variable, &value) in variables.iter().zip(flaw.unwrap_or_default()) {
        rare = graph.and(rare, variable.is(value));
    }
    for (side, victim) in [
        (&mut first, gates),
        (&mut second, gates - 1 - rng.usize(..12)),
    ] {
        for (at, gate) in plan.iter().enumerate() {
            let gate = gate.map(|it| side[it.node()] ^ it.is_negated());
            let spare = side[rng.usize(..side.len())];
            let literal = redrawn(&mut graph, gate, spare, rng);
            side.push(if at == victim {
                graph.xor(literal, rare)
            } else {
                literal
            });
        }
    }
    let mut literals = Vec::new();
    for _ in 0..rng.usize(..3) {
        let [a, b] = [(); 2].map(|()| first[rng.usize(..2 * inputs)]);
        literals.push(graph.xor(a, b) ^ rng.bool());
    }
    let outputs = first.len() - 8..;
    literals.push(differ(
        &mut graph,
        &first[outputs.clone()],
        &second[outputs],
    ));
    (graph, literals)
}

/// Whether there is a model. Either outcome must be borne out.
fn has_model(graph: &Graph, literals: &[Lit]) -> bool {
    let budget = Budget::default();
    match refute(graph, literals, &Solver::default(), None, &budget).unwrap() {
        Outcome::Proof(proof) => {
            assert_eq!(check_resolution(graph, literals, &proof, &budget), Ok(()));
            false
        }
        Outcome::Model(inputs) => {
            assert!(holds(graph, literals, &inputs));
            true
        }
        Outcome::GaveUp => panic!("gave up with no limit"),
    }
}

#[test]
fn small_miters_agree_with_brute_force() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut counts = [0; 2];
    for round in 0..120 {
        let flaw = [(); 10].map(|()| rng.bool());
        let (graph, literals) = miter(10, 40, (round % 2 == 1).then_some(&flaw), &mut rng);
        let found = has_model(&graph, &literals);
        assert_eq!(found, satisfiable(&graph, &literals));
        counts[usize::from(found)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

/// Random patterns miss the one assignment in 2^24, so only the solver's models can refine the classes.
#[test]
fn a_rare_flaw_in_a_large_miter_is_found() {
    let mut rng = fastrand::Rng::with_seed(2);
    let mut models = 0;
    for _ in 0..24 {
        let flaw = [(); 24].map(|()| rng.bool());
        let (graph, literals) = miter(24, 300, Some(&flaw), &mut rng);
        let found = has_model(&graph, &literals);
        assert_eq!(found, holds(&graph, &literals, &flaw));
        models += usize::from(found);
    }
    assert!(models > 2, "{models}");
}

#[test]
fn a_deep_miter_takes_a_few_conflicts_and_bytes_for_each_gate() {
    let mut rng = fastrand::Rng::with_seed(3);
    let (graph, literals) = miter(64, 3000, None, &mut rng);
    let nodes = graph.gates().len();
    let conflicts = Some(3 * nodes as u64);
    let outcome = refute(
        &graph,
        &literals,
        &Solver::default(),
        conflicts,
        &Budget::default(),
    );
    assert!(matches!(outcome, Ok(Outcome::Proof(proof)) if proof.len() < 100 * nodes));
}
