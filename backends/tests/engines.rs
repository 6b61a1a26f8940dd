//! The engines against brute force, with their evidence put to a referee that has seen nothing.

mod circuits;

use circuits::*;
use glassbox_backends::sat::{Error, Solver};
use glassbox_backends::{Answer, Case, Engine, Options, Problem, describe, solve};
use glassbox_backends::{bdd_nodes_per_gate, resolution_obligations};
use glassbox_checker::clausal::check_resolution;
use glassbox_checker::evidence::{Goal, Referee};
use glassbox_kernel::{Budget, Graph, Halt, Lit, on_deep_stack};
use std::time::Duration;

fn options(engine: Engine) -> Options {
    Options {
        engine,
        solver: Solver::default(),
        resolution_only: false,
        threads: 2,
        counterexamples: 3,
    }
}

fn problem(graph: &Graph, violation: Lit) -> Problem<'_> {
    Problem {
        graph,
        assumption: Lit::TRUE,
        violation,
        order: (0..graph.inputs() as u32).collect(),
        cases: Vec::new(),
    }
}

/// The answer, which must be borne out either way.
fn answer(problem: &Problem, options: &Options) -> Answer {
    let (budget, literals) = (Budget::default(), [problem.assumption, problem.violation]);
    let answer = on_deep_stack(|| solve(problem, options, &Referee::new(options.threads), &budget))
        .unwrap()
        .unwrap();
    match &answer {
        Answer::Holds(evidence) => {
            assert_eq!(
                Referee::new(2).check(&Goal::new(problem.graph, &literals), evidence, &budget),
                Ok(())
            );
        }
        Answer::Fails(witnesses) => {
            assert!((1..=options.counterexamples).contains(&witnesses.len()));
            assert!(
                witnesses
                    .iter()
                    .all(|witness| holds(problem.graph, &literals, witness))
            );
        }
    }
    answer
}

fn described(problem: &Problem, engine: Engine) -> String {
    let Answer::Holds(evidence) = answer(problem, &options(engine)) else {
        panic!("a true goal failed")
    };
    describe(&evidence)
}

fn shuffled(inputs: usize, rng: &mut fastrand::Rng) -> Vec<u32> {
    let mut order: Vec<u32> = (0..inputs as u32).collect();
    rng.shuffle(&mut order);
    order
}

fn all(graph: &mut Graph, literals: &[Lit]) -> Lit {
    literals
        .iter()
        .fold(Lit::TRUE, |sofar, &literal| graph.and(sofar, literal))
}

#[test]
fn engines_agree_with_brute_force() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..1500 {
        let (mut graph, literals) = random_goal(&mut rng);
        let (assumed, violated) = literals.split_at(rng.usize(..=literals.len()));
        let (assumption, violation) = (all(&mut graph, assumed), all(&mut graph, violated));
        let case = |_| Case {
            condition: pick(&graph, &mut rng),
            order: shuffled(graph.inputs(), &mut rng),
        };
        let cases = (0..round % 4).map(case).collect();
        let problem = Problem {
            graph: &graph,
            assumption,
            violation,
            order: shuffled(graph.inputs(), &mut rng),
            cases,
        };
        let engine = [Engine::Auto, Engine::Bdd, Engine::Sat][round % 3];
        let options = Options {
            resolution_only: round % 5 == 0,
            ..options(engine)
        };
        let answer = answer(&problem, &options);
        assert_eq!(
            matches!(answer, Answer::Fails(_)),
            satisfiable(&graph, &literals),
            "round {round}"
        );
        if let (Answer::Holds(evidence), true) = (answer, options.resolution_only) {
            let obligations =
                resolution_obligations(&Goal::new(&graph, &[assumption, violation]), &evidence);
            assert!(
                describe(&evidence).starts_with(&format!("{} resolution proof", obligations.len()))
            );
            assert!(!describe(&evidence).contains("input"));
            for (graph, literals, proof) in obligations {
                assert_eq!(
                    check_resolution(&graph, &literals, &proof, &Budget::default()),
                    Ok(())
                );
            }
        }
    }
}

/// Simulation cannot find it: one assignment of 2^40, half of it fixed by a case's condition.
#[test]
fn a_rare_counterexample_is_found_inside_a_case() {
    let mut graph = Graph::default();
    let (unused, bits) = (graph.input(), word(&mut graph, 40));
    let parities: Vec<Lit> = (1..40)
        .map(|at| graph.xor(bits[at], bits[at - 1]) ^ (at % 3 == 0))
        .collect();
    let violation = all(&mut graph, &parities);
    let violation = graph
        .append(glassbox_kernel::Gate::Xor([
            Lit::FALSE,
            Lit::FALSE,
            violation,
        ]))
        .unwrap();
    let condition = graph.and(unused, bits[20]);
    for engine in [Engine::Auto, Engine::Bdd, Engine::Sat] {
        let cases = vec![Case {
            condition,
            order: vec![5, 0],
        }];
        let problem = Problem {
            assumption: !bits[0],
            cases,
            ..problem(&graph, violation)
        };
        // They differ in the unused input alone.
        assert!(
            matches!(answer(&problem, &options(engine)), Answer::Fails(witnesses) if witnesses.len() == 2)
        );
    }
}

#[test]
fn counterexamples_have_zeros_first_then_ones_first() {
    let mut graph = Graph::default();
    let bits = word(&mut graph, 4);
    let (left, right) = (graph.xor(bits[0], bits[1]), graph.xor(bits[2], bits[3]));
    let violation = graph.or(left, right);
    let Answer::Fails(witnesses) = answer(&problem(&graph, violation), &options(Engine::Bdd))
    else {
        panic!()
    };
    assert_eq!(
        witnesses[..2],
        [[false, false, false, true], [true, true, true, false]]
    );
    assert_eq!(witnesses.len(), 3);
}

/// Each disjunct has a small BDD, and under this order their disjunction has 2^40 nodes.
#[test]
fn a_counterexample_needs_no_bdd_of_the_whole_violation() {
    let mut graph = Graph::default();
    let (a, b) = (word(&mut graph, 40), word(&mut graph, 40));
    let violation = differ(&mut graph, &a, &b);
    let Answer::Fails(witnesses) = answer(&problem(&graph, violation), &options(Engine::Bdd))
    else {
        panic!()
    };
    assert_eq!(witnesses[0].iter().filter(|&&bit| bit).count(), 1);
}

#[test]
fn a_bad_order_is_replaced_and_the_evidence_is_always_the_same() {
    let (graph, violation) = regrouped_sum(48);
    let problem = problem(&graph, violation);
    assert!(described(&problem, Engine::Bdd).contains("BDD"));
    assert_eq!(
        answer(&problem, &options(Engine::Bdd)),
        answer(&problem, &options(Engine::Bdd))
    );
}

#[test]
fn the_profile_counts_nodes_for_the_gates_of_the_goal_alone() {
    let mut graph = Graph::default();
    let [a, unused, b] = [(); 3].map(|()| graph.input());
    graph.and(a, unused);
    let violation = graph.xor(a, b);
    assert_eq!(
        bdd_nodes_per_gate(&problem(&graph, violation), &Budget::default()),
        [0, 1, 0, 1, 0, 1]
    );
}

#[test]
fn every_engine_stops_when_the_budget_ends() {
    let (mut graph, mut rng) = (Graph::default(), fastrand::Rng::with_seed(2));
    // No engine can show in time that 2^89 - 1 is prime.
    let [mut a, mut b] = [(); 2].map(|()| word(&mut graph, 50));
    a.resize(100, Lit::FALSE);
    b.resize(100, Lit::FALSE);
    let prime: Vec<Lit> = (0..100).map(|place| Lit::from(place < 89)).collect();
    let product = multiply(&mut graph, &a, &b);
    let violation = !differ(&mut graph, &product, &prime);
    let problem = Problem {
        order: shuffled(graph.inputs(), &mut rng),
        ..problem(&graph, violation)
    };
    for engine in [Engine::Auto, Engine::Bdd, Engine::Sat] {
        let budget = Budget::default().part(Some(Duration::from_millis(200)), None);
        assert_eq!(
            solve(&problem, &options(engine), &Referee::new(2), &budget),
            Err(Error::Halted(Halt::Time))
        );
    }
}

#[test]
fn algebra_commutes_a_wide_product() {
    let (graph, literals) = commuted_product(32);
    assert!(described(&problem(&graph, literals[0]), Engine::Auto).contains("word equation"));
}

/// A function of eight bits, by Shannon expansion from the first bit or the last.
fn look_up(graph: &mut Graph, table: &[bool], bits: &[Lit], from_last: bool) -> Lit {
    let index = |row: usize| {
        if from_last {
            usize::from((row as u8).reverse_bits())
        } else {
            row
        }
    };
    let mut level: Vec<Lit> = (0..256).map(|row| table[index(row)].into()).collect();
    for at in 0..8 {
        let bit = bits[if from_last { 7 - at } else { at }];
        level = level
            .chunks(2)
            .map(|pair| graph.ite(bit, pair[1], pair[0]))
            .collect();
    }
    level[0]
}

/// Rounds of a cipher with its boxes built in two ways. No order suits the whole.
fn cipher() -> (Graph, Lit) {
    let (mut graph, mut rng) = (Graph::default(), fastrand::Rng::with_seed(3));
    let mut permutation: Vec<u8> = (0..=255).collect();
    rng.shuffle(&mut permutation);
    let tables: Vec<Vec<bool>> = (0..8)
        .map(|at| permutation.iter().map(|it| it >> at & 1 == 1).collect())
        .collect();
    let start = word(&mut graph, 32);
    let [left, right] = [false, true].map(|from_last| {
        (0..3).fold(start.clone(), |state, _| {
            (0..32)
                .map(|at| look_up(&mut graph, &tables[at / 4], &state[at % 4 * 8..], from_last))
                .collect()
        })
    });
    let violation = differ(&mut graph, &left, &right);
    (graph, violation)
}

#[test]
fn equal_blocks_are_merged_and_cut_off() {
    let (graph, violation) = cipher();
    let description = described(&problem(&graph, violation), Engine::Bdd);
    assert!(
        description.contains("merge") && description.contains("cut"),
        "{description}"
    );
}

/// An inner product is the same whichever word is rotated. Each distance wants an order of its own.
#[test]
fn a_shift_distance_is_split_on() {
    let mut graph = Graph::default();
    let (distance, a, b) = (
        word(&mut graph, 5),
        word(&mut graph, 64),
        word(&mut graph, 64),
    );
    let rotate = |graph: &mut Graph, bits: &[Lit], sign: usize| {
        (0..5).fold(bits.to_vec(), |bits, stage| {
            (0..64)
                .map(|at| graph.ite(distance[stage], bits[(at + (sign << stage)) % 64], bits[at]))
                .collect()
        })
    };
    let (b_down, a_up) = (rotate(&mut graph, &b, 1), rotate(&mut graph, &a, 63));
    let (left, right) = (a.iter().zip(&b_down), a_up.iter().zip(&b));
    let [left, right] = [left, right].map(|pairs| {
        let products: Vec<Lit> = pairs.map(|(&x, &y)| graph.and(x, y)).collect();
        products
            .into_iter()
            .fold(Lit::FALSE, |parity, bit| graph.xor(parity, bit))
    });
    let violation = graph.xor(left, right);
    let description = described(&problem(&graph, violation), Engine::Bdd);
    assert!(description.contains("split"), "{description}");
}
