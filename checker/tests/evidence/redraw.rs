//! Redrawings: what they leave says just what the goal does, and each way to forge one is refused.

use super::*;

type Nodes = Vec<(Gate, Option<Lit>)>;

/// The goal's own gates, some of them changed or claimed to be other nodes, with random helpers among them.
pub fn any_redrawing(goal: &Goal, rng: &mut Rng) -> (Nodes, Vec<Lit>) {
    let size = goal.graph.gates().len();
    let mut nodes = Vec::new();
    let mut copies = Vec::new();
    for (node, &gate) in goal.graph.gates().iter().enumerate() {
        let next = goal.graph.inputs() + nodes.len() + 1;
        let own = gate.map(|it| image(&copies, it));
        match (gate, rng.u8(..8)) {
            (Gate::False, _) => copies.push(Lit::FALSE),
            (Gate::Input(input), _) => copies.push(Lit::of_node(1 + input as usize)),
            (_, choice) => {
                let gate = if choice == 0 {
                    any_gate(next, rng)
                } else {
                    own
                };
                nodes.push((gate, Some(Lit::of_node(node))));
                copies.push(Lit::of_node(next));
                if choice == 1 {
                    let claim = rng.bool().then(|| any_literal(size, rng));
                    nodes.push((any_gate(next + 1, rng), claim));
                }
            }
        }
    }
    let literals = goal.literals.iter().map(|&it| image(&copies, it));
    (nodes, literals.collect())
}

fn redraw(
    goal: &Goal,
    nodes: &[(Gate, Option<Lit>)],
    literals: &[Lit],
) -> Result<[Goal; 2], Fault> {
    goal.redraw(nodes, literals, &Budget::default())
}

/// Checks a redrawing whose two goals are left to tables.
fn check_redrawing(
    goal: &Goal,
    nodes: &[(Gate, Option<Lit>)],
    literals: &[Lit],
) -> Result<(), Fault> {
    let goals = redraw(goal, nodes, literals).unwrap_or_else(|_| [goal.clone(), goal.clone()]);
    let [equal, rest] = goals.map(|goal| table(&goal));
    let evidence = Evidence::Redraw {
        nodes: nodes.to_vec(),
        literals: literals.to_vec(),
        equal,
        rest,
    };
    check(goal, &evidence)
}

#[test]
fn unless_a_claim_is_wrong_the_redrawn_goal_holds_where_the_goal_does() {
    let mut rng = Rng::with_seed(7);
    let mut outcomes = [0; 2];
    for round in 0..8000 {
        let goal = any_goal(4, 16, &mut rng);
        let (nodes, literals) = any_redrawing(&goal, &mut rng);
        let [differing, redrawn] = redraw(&goal, &nodes, &literals).unwrap();
        for row in 0..1_u32 << goal.graph.inputs() {
            let holds_in = |part: &Goal, inputs: &[u32]| {
                holds(
                    part,
                    &Vec::from_iter(inputs.iter().map(|at| row >> at & 1 == 1)),
                )
            };
            let some_claim_fails = holds_in(&differing, &differing.origins);
            let agree = holds_in(&redrawn, &redrawn.origins) == holds_in(&goal, &in_order(&goal));
            assert!(some_claim_fails || agree, "round {round}");
            outcomes[usize::from(agree)] += 1;
        }
    }
    assert!(outcomes.iter().all(|&count| count > 100), "{outcomes:?}");
}

/// The goal that an AND of two inputs is true, under so many buffers.
fn buffered(buffers: usize) -> Goal {
    let mut graph = Graph::default();
    let (a, b) = (graph.input(), graph.input());
    let mut literal = graph.and(a, b);
    for _ in 0..buffers {
        literal = graph.append(Gate::And([Lit::TRUE, literal])).unwrap();
    }
    Goal::new(&graph, &[literal])
}

/// Evidence for the claims that are left depends on which those are, so the depth may never change.
#[test]
fn a_table_settles_a_claim_through_eight_gates_and_no_more() {
    for (buffers, inputs_left) in [(7, 0), (8, 2)] {
        let goal = buffered(buffers);
        let nodes = [(
            Gate::Majority([Lit(2), Lit::FALSE, Lit(4)]),
            Some(goal.literals[0]),
        )];
        let [differing, _] = redraw(&goal, &nodes, &[Lit(6)]).unwrap();
        assert_eq!(differing.graph.inputs(), inputs_left);
        assert!(!satisfiable(&differing));
    }
}

#[test]
fn a_helper_stands_for_its_gate_on_the_originals() {
    let goal = buffered(0);
    let nodes = [
        (Gate::Xor([Lit::FALSE, Lit(2), Lit(4)]), None),
        (Gate::And([Lit(2), !Lit(6)]), Some(goal.literals[0])),
    ];
    let [differing, redrawn] = redraw(&goal, &nodes, &[Lit(8)]).unwrap();
    assert!(!satisfiable(&differing));
    assert_eq!(redrawn.graph.gates()[3..], nodes.map(|(gate, _)| gate));
}

#[test]
fn a_forged_redrawing_is_refused() {
    let goal = buffered(0);
    let (both, claim) = (Gate::And([Lit(2), Lit(4)]), Some(goal.literals[0]));
    let never = Gate::And([Lit(2), !Lit(2)]);
    let ruling = |gate, claim, literals: &[Lit]| check_redrawing(&goal, &[(gate, claim)], literals);

    assert_satisfiable(ruling(both, claim, &[Lit(6)]), &[Part::Redrawn]);
    assert_satisfiable(ruling(never, claim, &[Lit(6)]), &[Part::Originals]);
    for gate in [Gate::False, Gate::Input(0), Gate::And([Lit(2), Lit(6)])] {
        assert_eq!(ruling(gate, claim, &[Lit(6)]), Err(Fault::Gate(0)));
    }
    assert_eq!(
        ruling(never, Some(Lit(8)), &[Lit(6)]),
        Err(Fault::NoSuchNode(4))
    );
    assert_eq!(ruling(never, None, &[Lit(6)]), Err(Fault::Literals));
    for literals in [
        &[][..],
        &[Lit::FALSE],
        &[!Lit(6)],
        &[Lit(8)],
        &[Lit(6), Lit::FALSE],
    ] {
        assert_eq!(ruling(both, claim, literals), Err(Fault::Literals));
    }
}

#[test]
fn a_redrawing_keeps_to_its_budget() {
    let budget = Budget::default().part(None, None);
    budget.cancel();
    let nodes = [(Gate::And([Lit(2), Lit(4)]), Some(Lit(6)))];
    let halted = buffered(0).redraw(&nodes, &[Lit(6)], &budget);
    assert_eq!(halted.err(), Some(Halt::Cancelled.into()));
}

#[test]
fn evidence_is_in_format_2_just_if_it_holds_a_redrawing() {
    let version = |evidence: &Evidence| evidence.encode()[b"glassbox".len()];
    let leaf = || table(&buffered(0));
    let redrawing = Box::new(Evidence::Redraw {
        nodes: Vec::new(),
        literals: Vec::new(),
        equal: leaf(),
        rest: leaf(),
    });
    for (inner, expected) in [(leaf(), 1), (redrawing, 2)] {
        let inner = || inner.clone();
        let (gates, pairs) = (Vec::new, Vec::new);
        for outer in [
            Evidence::Split {
                gates: gates(),
                cases: vec![(Lit::TRUE, inner())],
                rest: leaf(),
            },
            Evidence::Split {
                gates: gates(),
                cases: Vec::new(),
                rest: inner(),
            },
            Evidence::Merge {
                pairs: pairs(),
                equal: inner(),
                rest: leaf(),
            },
            Evidence::Merge {
                pairs: pairs(),
                equal: leaf(),
                rest: inner(),
            },
            Evidence::Cut {
                nodes: Vec::new(),
                rest: inner(),
            },
            Evidence::Algebra {
                pairs: pairs(),
                rest: inner(),
            },
        ] {
            assert_eq!(version(&outer), expected);
        }
    }
}
