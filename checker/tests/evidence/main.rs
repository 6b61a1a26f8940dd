//! Evidence against brute force: each kind accepts true goals, and no evidence passes for a false one.

mod faults;
mod redraw;

use fastrand::Rng;
use glassbox_certs::{Codec, Evidence, Reader, Stored};
use glassbox_checker::clausal;
use glassbox_checker::evidence::{BddCheck, Fault, Goal, Part, Referee, image};
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use std::time::Duration;

fn check(goal: &Goal, evidence: &Evidence) -> Result<(), Fault> {
    Referee::new(1).check(goal, evidence, &Budget::default())
}

/// The check finds literals that can all hold, in the smaller goal that this way leads to.
#[track_caller]
fn assert_satisfiable(ruling: Result<(), Fault>, way: &[Part]) {
    let Err(Fault::Within(fault, found)) = ruling else {
        panic!("{ruling:?}");
    };
    assert!(matches!(*fault, Fault::Satisfiable(_)), "{fault}");
    assert_eq!(found, way);
}

fn any_literal(nodes: usize, rng: &mut Rng) -> Lit {
    Lit(rng.u32(..2 * nodes as u32))
}

/// Not simplified: constant, repeated and opposite operands all occur.
fn any_gate(nodes: usize, rng: &mut Rng) -> Gate {
    let three = [(); 3].map(|()| any_literal(nodes, rng));
    [
        Gate::And([three[0], three[1]]),
        Gate::Xor(three),
        Gate::Majority(three),
        Gate::Ite(three),
    ][rng.usize(..4)]
}

fn any_graph(inputs: usize, gates: usize, rng: &mut Rng) -> Graph {
    let mut graph = Graph::default();
    (0..inputs).for_each(|_| _ = graph.input());
    (0..gates).for_each(|_| _ = graph.append(any_gate(graph.gates().len(), rng)));
    graph
}

fn any_goal(inputs: usize, gates: usize, rng: &mut Rng) -> Goal {
    let graph = any_graph(rng.usize(..=inputs), rng.usize(..=gates), rng);
    Goal::new(
        &graph,
        &(0..rng.usize(..6))
            .map(|_| any_literal(graph.gates().len(), rng))
            .collect::<Vec<Lit>>(),
    )
}

fn holds(goal: &Goal, inputs: &[bool]) -> bool {
    let nodes = goal.graph.simulate(
        &inputs
            .iter()
            .map(|&value| u64::from(value))
            .collect::<Vec<u64>>(),
    );
    goal.literals
        .iter()
        .all(|literal| literal.word(&nodes) & 1 == 1)
}

fn satisfiable(goal: &Goal) -> bool {
    let inputs = goal.graph.inputs();
    (0..1 << inputs).any(|row: u32| {
        holds(
            goal,
            &(0..inputs)
                .map(|at| row >> at & 1 == 1)
                .collect::<Vec<bool>>(),
        )
    })
}

fn in_order(goal: &Goal) -> Vec<u32> {
    (0..goal.graph.inputs() as u32).collect()
}

fn table(goal: &Goal) -> Box<Evidence> {
    Box::new(Evidence::Table {
        order: in_order(goal),
    })
}

/// Evidence that is well-formed for the goal, with no regard to whether it is right.
fn any_evidence(goal: &Goal, depth: u32, rng: &mut Rng) -> Box<Evidence> {
    let mut order = in_order(goal);
    rng.shuffle(&mut order);
    let pairs =
        (0..rng.usize(..3)).map(|_| [(); 2].map(|()| any_literal(goal.graph.gates().len(), rng)));
    let pairs: Vec<(Lit, Lit)> = pairs
        .map(|[a, b]| (a.max(b), a.min(b)))
        .filter(|(a, b)| a.node() > b.node())
        .collect();
    let [differ, merged] = goal.merge(&pairs).unwrap();
    Box::new(match rng.u32(..if depth == 0 { 2 } else { 7 }) {
        0 => Evidence::Table { order },
        1 => Evidence::Bdd {
            order,
            care: (0..goal.literals.len() as u32)
                .filter(|_| rng.bool())
                .collect(),
        },
        2 => {
            let gates = vec![Gate::Input(0), any_gate(goal.graph.gates().len() + 1, rng)];
            let graph = goal.extend(&gates).unwrap();
            let literals: Vec<Lit> = (0..rng.usize(..3))
                .map(|_| any_literal(goal.graph.gates().len() + 2, rng))
                .collect();
            let mut side =
                |more: &[Lit]| any_evidence(&goal.case(&graph, more).unwrap(), depth - 1, rng);
            let rest = side(
                &literals
                    .iter()
                    .map(|&literal| !literal)
                    .collect::<Vec<Lit>>(),
            );
            Evidence::Split {
                gates,
                cases: literals.iter().map(|&it| (it, side(&[it]))).collect(),
                rest,
            }
        }
        3 => {
            let [equal, rest] = [differ, merged].map(|goal| any_evidence(&goal, depth - 1, rng));
            Evidence::Merge { pairs, equal, rest }
        }
        4 => Evidence::Algebra {
            pairs,
            rest: any_evidence(&merged, depth - 1, rng),
        },
        5 => {
            let (nodes, literals) = redraw::any_redrawing(goal, rng);
            let goals = goal.redraw(&nodes, &literals, &Budget::default()).unwrap();
            let [equal, rest] = goals.map(|goal| any_evidence(&goal, depth - 1, rng));
            Evidence::Redraw {
                nodes,
                literals,
                equal,
                rest,
            }
        }
        _ => {
            let nodes: Vec<u32> = (1..goal.graph.gates().len() as u32)
                .filter(|_| rng.u8(..8) == 0)
                .collect();
            Evidence::Cut {
                rest: any_evidence(&goal.cut(&nodes).unwrap(), depth - 1, rng),
                nodes,
            }
        }
    })
}

#[test]
fn bdds_and_tables_agree_with_brute_force() {
    let mut rng = Rng::with_seed(1);
    for round in 0..6000 {
        let goal = if round % 20 == 0 {
            any_goal(14, 300, &mut rng)
        } else {
            any_goal(6, 40, &mut rng)
        };
        match check(&goal, &any_evidence(&goal, 0, &mut rng)) {
            Ok(()) => assert!(!satisfiable(&goal), "round {round}"),
            Err(Fault::Satisfiable(witness)) => assert!(holds(&goal, &witness), "round {round}"),
            Err(fault) => panic!("round {round}: {fault}"),
        }
    }
}

#[test]
fn the_sides_of_a_split_say_just_what_the_goal_does() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..5000 {
        let goal = any_goal(5, 25, &mut rng);
        let literal = any_literal(goal.graph.gates().len(), &mut rng);
        let side = Goal::new(&goal.graph, &[&goal.literals[..], &[literal]].concat());
        assert_eq!(
            satisfiable(&goal.case(&goal.graph, &[literal]).unwrap()),
            satisfiable(&side)
        );
    }
}

/// Evidence numbers the nodes and inputs of these smaller goals, so they may never change.
#[test]
fn a_case_has_its_known_literals_put_in_and_nothing_unused() {
    let mut graph = Graph::default();
    let [a, b, c, d] = [(); 4].map(|()| graph.input());
    let (either, unused) = (graph.xor(b, c), graph.and(a, b));
    graph.and(unused, c);
    let literals = [graph.ite(a, either, d), graph.or(d, c)];
    let goal = Goal::new(&graph, &literals);
    assert_eq!(
        (goal.graph.gates().len(), &goal.origins[..]),
        (8, &[0, 1, 2, 3][..])
    );
    let case = goal
        .case(
            &goal.extend(&[Gate::And([a, !d])]).unwrap(),
            &[Lit::of_node(8)],
        )
        .unwrap();
    let gates = [
        Gate::False,
        Gate::Input(0),
        Gate::Input(1),
        Gate::Xor([Lit::FALSE, Lit(2), Lit(4)]),
    ];
    assert_eq!(
        (case.graph.gates(), &case.origins[..]),
        (&gates[..], &[1, 2][..])
    );
    assert_eq!(case.literals, [Lit(6), Lit(4), Lit::TRUE]);
}

#[test]
fn algebra_is_modular_and_keeps_to_its_budget() {
    let mut graph = Graph::default();
    let bits: Vec<Lit> = (0..40).map(|_| graph.input()).collect();
    let upwards = bits
        .iter()
        .fold(Lit::FALSE, |sum, &bit| graph.xor(sum, bit));
    let downwards = bits
        .iter()
        .rfold(Lit::FALSE, |sum, &bit| graph.xor(sum, bit));
    // Over the integers, each parity has 2^40 terms.
    let goal = Goal::new(&graph, &[upwards, downwards]);
    let pair = (goal.literals[1], goal.literals[0]);
    let budget = Budget::default().part(Some(Duration::from_millis(20)), None);
    assert_eq!(
        Referee::new(1).equate(&goal, &[pair; 64], &budget),
        Err(Halt::Time.into())
    );
    assert_eq!(
        Referee::new(1).equate(&goal, &[pair], &Budget::default()),
        Ok(())
    );
}

#[test]
fn algebra_accepts_just_the_pairs_that_are_equal() {
    let (mut rng, mut accepted) = (Rng::with_seed(3), 0);
    for _ in 0..8000 {
        let graph = any_graph(2, 14, &mut rng);
        let goal = Goal::new(
            &graph,
            &(1..graph.gates().len())
                .map(Lit::of_node)
                .collect::<Vec<Lit>>(),
        );
        let pair = |_| {
            (
                any_literal(goal.graph.gates().len(), &mut rng),
                any_literal(goal.graph.gates().len(), &mut rng),
            )
        };
        let pairs: Vec<(Lit, Lit)> = (0..1 + accepted % 3).map(pair).collect();
        let nodes = goal.graph.simulate(&[0b1010, 0b1100]);
        let equal = pairs.iter().all(|(x, y)| x.word(&nodes) == y.word(&nodes));
        let ruling = Referee::new(1).equate(&goal, &pairs, &Budget::default());
        match ruling {
            Ok(()) => assert!(equal),
            Err(Fault::Remainder(_)) => assert!(!equal),
            Err(fault) => panic!("{fault}"),
        }
        accepted += usize::from(equal);
    }
    assert!(accepted > 20);
}

/// One referee sees it all, so nothing that it remembers may vouch for another goal.
#[test]
fn no_evidence_passes_for_a_satisfiable_goal_even_mutated() {
    let (mut rng, referee, mut accepted) = (Rng::with_seed(4), Referee::new(1), 0);
    for round in 0..6000 {
        let goal = any_goal(4, 20, &mut rng);
        let (evidence, mut bytes) = (any_evidence(&goal, 3, &mut rng), Vec::new());
        evidence.put(&mut bytes);
        assert_eq!(Reader::new(&bytes).get(), Ok(evidence));
        let refutable = !satisfiable(&goal);
        for _ in 0..5 {
            let passes = Reader::new(&bytes)
                .get()
                .is_ok_and(|it| referee.check(&goal, &it, &Budget::default()).is_ok());
            assert!(refutable || !passes, "round {round}");
            accepted += usize::from(passes);
            let place = rng.usize(..bytes.len());
            bytes[place] = rng.u8(..12);
        }
    }
    assert!(accepted > 1000);
}

/// Nodes 1 and 2 are inputs, 3 is their AND, 4 is their XOR. The goal is that 4 holds.
fn xor_goal() -> Goal {
    let mut graph = Graph::default();
    let (a, b) = (graph.input(), graph.input());
    let literals = [!graph.and(a, b), graph.xor(a, b)];
    Goal::new(&graph, &literals)
}

/// That two words differ from each other, and yet are equal with the bits taken in the opposite order. Under the order
/// of the inputs, the BDDs have 2^width nodes. With `flaw`, the second comparison lets one assignment through.
fn comparisons(width: usize, flaw: Option<u64>) -> Goal {
    let mut graph = Graph::default();
    let bits: Vec<Lit> = (0..2 * width).map(|_| graph.input()).collect();
    let differs: Vec<Lit> = (0..width)
        .map(|at| graph.xor(bits[at], bits[at + width]))
        .collect();
    let upwards = differs
        .iter()
        .fold(Lit::FALSE, |any, &bit| graph.or(any, bit));
    let downwards = differs
        .iter()
        .rfold(Lit::FALSE, |any, &bit| graph.or(any, bit));
    let row = |row: u64| {
        (0..2 * width).fold(Lit::TRUE, |all, at| {
            graph.and(all, bits[at] ^ (row >> at & 1 == 0))
        })
    };
    let flawed = flaw.map_or(Lit::FALSE, row);
    let violation = graph.xor3(upwards, downwards, flawed);
    Goal::new(&graph, &[violation])
}

#[test]
fn one_row_in_millions_is_found() {
    let mut rng = Rng::with_seed(5);
    for row in [0, (1 << 22) - 1]
        .into_iter()
        .chain((0..6).map(|_| rng.u64(..1 << 22)))
    {
        let (goal, witness) = (
            comparisons(11, Some(row)),
            (0..22).map(|at| row >> at & 1 == 1).collect(),
        );
        let ruling = Referee::new(2).check(&goal, &table(&goal), &Budget::default());
        assert_eq!(ruling, Err(Fault::Satisfiable(witness)));
    }
    assert_eq!(
        check(&comparisons(11, None), &table(&comparisons(11, None))),
        Ok(())
    );
}

/// Past the first block, a gate is evaluated again only if one of its inputs has changed.
#[test]
fn a_table_finds_any_one_row_in_any_order() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..400 {
        let (mut graph, row) = (
            Graph::default(),
            Vec::from_iter((0..rng.usize(10..16)).map(|_| rng.bool())),
        );
        let mut bits = Vec::from_iter(row.iter().map(|&bit| graph.input() ^ !bit));
        rng.shuffle(&mut bits);
        let all = bits.iter().fold(Lit::TRUE, |all, &bit| graph.and(all, bit));
        let goal = Goal::new(&graph, &[all]);
        let mut order = in_order(&goal);
        rng.shuffle(&mut order);
        assert_eq!(
            check(&goal, &Evidence::Table { order }),
            Err(Fault::Satisfiable(row))
        );
    }
}

#[test]
fn a_bdd_check_can_pause_and_survives_the_reclaiming_of_memory() {
    for flaw in [None, Some(0x2345_6789)] {
        let (goal, referee, budget) = (comparisons(15, flaw), Referee::new(1), Budget::default());
        let mut bdds = BddCheck::new(&goal, &in_order(&goal), &[]).unwrap();
        let (mut made, mut sizes) = (0, Vec::new());
        let ruling = loop {
            match referee.resume(&mut bdds, 5000, &budget, &mut |_, nodes, _| made += nodes) {
                Err(Fault::Halted(Halt::Cancelled)) => sizes.push(bdds.held().0.size()),
                ruling => break ruling,
            }
        };
        assert!(
            sizes.len() > 10 && !sizes.is_sorted() && made > 0 && bdds.held().1.count() < 10,
            "{sizes:?}"
        );
        let witness =
            flaw.map(|row| Fault::Satisfiable((0..30).map(|at| row >> at & 1 == 1).collect()));
        assert_eq!(ruling.err(), witness);
        let again = referee.resume(
            &mut BddCheck::new(&goal, &in_order(&goal), &[]).unwrap(),
            0,
            &budget,
            &mut |_, _, _| {},
        );
        assert_eq!(again.is_ok(), flaw.is_none());
    }
}

#[test]
fn limits_stop_a_check() {
    let brief = || Budget::default().part(Some(Duration::from_millis(20)), None);
    let (goal, wide) = (comparisons(24, None), comparisons(25, None));
    for evidence in [
        *table(&goal),
        Evidence::Bdd {
            order: in_order(&goal),
            care: vec![],
        },
    ] {
        assert_eq!(
            Referee::new(2).check(&goal, &evidence, &brief()),
            Err(Halt::Time.into())
        );
    }
    assert_eq!(check(&wide, &table(&wide)), Err(Halt::Size.into()));
}

#[test]
fn a_limit_in_a_resolution_proof_is_no_fault_of_the_proof() {
    let (proof, budget) = (
        [2, 3, 0, 0].repeat(2_000_000),
        Budget::default().part(None, Some(1)),
    );
    let ruling = Referee::new(1).check(&xor_goal(), &Evidence::Resolution(proof), &budget);
    assert!(
        !cfg!(target_os = "linux") || ruling == Err(Halt::Memory.into()),
        "{ruling:?}"
    );
}

#[test]
fn shared_jobs_each_run_once_and_any_failure_counts() {
    let (referee, runs) = (Referee::new(3), [(); 50].map(|()| AtomicU32::new(0)));
    assert_eq!(
        referee.share::<()>(50, |job| referee
            .share(2, |_| Ok(_ = runs[job].fetch_add(1, Relaxed)))),
        Ok(())
    );
    assert!(runs.iter().all(|count| count.load(Relaxed) == 2));
    for failing in 0..50 {
        assert_eq!(
            referee.share(50, |job| if job == failing { Err(job) } else { Ok(()) }),
            Err(failing)
        );
    }
}
