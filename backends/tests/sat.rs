//! The built-in solvers and the oracle, against brute force and the checker.

mod circuits;

use circuits::*;
use glassbox_backends::sat::{
    Error, Oracle, Outcome, Solver, Verdict, refute, refute_by_bdd, write_dimacs, write_text_lrat,
};
use glassbox_checker::clausal::{Kind, check_files, check_resolution};
use glassbox_checker::evidence::Goal;
use glassbox_kernel::{Budget, Graph, Halt, Lit};
use std::time::Duration;

fn solvers() -> [Solver; 2] {
    [Solver::default(), Solver::Varisat]
}

/// Whether the outcome is a model. It must be borne out either way.
fn borne_out(graph: &Graph, literals: &[Lit], outcome: Result<Outcome, Error>) -> bool {
    match outcome.unwrap() {
        Outcome::Proof(proof) => {
            let (mut dimacs, mut lrat, budget) = (Vec::new(), Vec::new(), Budget::default());
            assert_eq!(check_resolution(graph, literals, &proof, &budget), Ok(()));
            write_dimacs(graph, literals, &mut dimacs).unwrap();
            write_text_lrat(graph, literals, &proof, &mut lrat).unwrap();
            assert_eq!(
                check_files(Kind::Lrat, &mut &dimacs[..], &mut &lrat[..], &budget),
                Ok(())
            );
            false
        }
        Outcome::Model(inputs) => holds(graph, literals, &inputs).then_some(true).unwrap(),
        Outcome::GaveUp => panic!("gave up with no limit"),
    }
}

#[test]
fn solvers_agree_with_brute_force() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..600 {
        let (graph, literals) = random_goal(&mut rng);
        for solver in solvers() {
            let outcome = refute(&graph, &literals, &solver, None, &Budget::default());
            assert_eq!(
                borne_out(&graph, &literals, outcome),
                satisfiable(&graph, &literals)
            );
        }
    }
}

#[test]
fn bdds_agree_with_brute_force_in_any_order() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..600 {
        let (graph, literals) = random_goal(&mut rng);
        let order: Vec<u32> = (0..6).map(|_| rng.u32(..10)).collect();
        let outcome = refute_by_bdd(&graph, &literals, &order, &Budget::default());
        assert_eq!(
            borne_out(&graph, &literals, outcome),
            satisfiable(&graph, &literals)
        );
    }
}

/// Simulation misses the one point where these differ, and the two sides agree only where the hypothesis holds.
#[test]
fn sums_are_compared_under_a_hypothesis() {
    for bug in [false, true] {
        let mut graph = Graph::default();
        let [a, b, c] = [(); 3].map(|()| word(&mut graph, 24));
        let same = !differ(&mut graph, &b, &c);
        let (left, mut right) = (add(&mut graph, &a, &b), add(&mut graph, &c, &a));
        let rare = left
            .iter()
            .chain(&a)
            .enumerate()
            .fold(Lit::from(bug), |all, (at, &l)| {
                graph.and(all, l ^ (at % 3 == 0))
            });
        right[7] = graph.xor(right[7], rare);
        let literals = [same, differ(&mut graph, &left, &right)];
        let order: Vec<u32> = (0..72).map(|at| at % 3 * 24 + at / 3).collect();
        let outcomes =
            solvers().map(|solver| refute(&graph, &literals, &solver, None, &Budget::default()));
        for outcome in outcomes.into_iter().chain([refute_by_bdd(
            &graph,
            &literals,
            &order,
            &Budget::default(),
        )]) {
            assert_eq!(borne_out(&graph, &literals, outcome), bug);
        }
    }
}

fn less(graph: &mut Graph, a: &[Lit], b: &[Lit]) -> Lit {
    a.iter()
        .zip(b)
        .fold(Lit::FALSE, |less, (&a, &b)| graph.majority(!a, b, less))
}

fn select(graph: &mut Graph, test: Lit, a: &[Lit], b: &[Lit]) -> Vec<Lit> {
    a.iter()
        .zip(b)
        .map(|(&a, &b)| graph.ite(test, a, b))
        .collect()
}

/// Without moving the comparisons through the selections, this takes many times the conflicts.
#[test]
fn a_sorting_network_is_proved_in_few_conflicts() {
    for bug in [false, true] {
        let mut graph = Graph::default();
        let mut words = [(); 6].map(|()| word(&mut graph, 32));
        for at in (1..6)
            .flat_map(|last| (0..last).rev())
            .skip(usize::from(bug))
        {
            let swap = less(&mut graph, &words[at + 1], &words[at]);
            let low = select(&mut graph, swap, &words[at + 1], &words[at]);
            (words[at + 1], words[at]) =
                (select(&mut graph, swap, &words[at], &words[at + 1]), low);
        }
        let unsorted = words.windows(2).fold(Lit::FALSE, |any, pair| {
            let here = less(&mut graph, &pair[1], &pair[0]);
            graph.or(any, here)
        });
        // Unlike the graph above, a goal's cannot look its gates up.
        let goal = Goal::new(&graph, &[unsorted]);
        let outcome = refute(
            &goal.graph,
            &goal.literals,
            &Solver::default(),
            Some(40_000),
            &Budget::default(),
        );
        assert_eq!(borne_out(&goal.graph, &goal.literals, outcome), bug);
    }
}

#[test]
fn comparisons_of_selections_agree_with_brute_force() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..400 {
        let mut graph = Graph::default();
        let mut tests = word(&mut graph, 9);
        let mut words: Vec<Vec<Lit>> = (0..3)
            .map(|_| (0..5).map(|_| Lit(rng.u32(..20))).collect())
            .collect();
        for _ in 0..12 {
            let [a, b, c, d] = [(); 4].map(|()| &words[rng.usize(..words.len())]);
            tests.push(less(&mut graph, a, b));
            words.push(select(&mut graph, tests[rng.usize(7..tests.len())], c, d));
        }
        let literals: Vec<Lit> = (0..4)
            .map(|_| tests[rng.usize(9..tests.len())] ^ rng.bool())
            .collect();
        let outcome = refute(
            &graph,
            &literals,
            &Solver::default(),
            None,
            &Budget::default(),
        );
        assert_eq!(
            borne_out(&graph, &literals, outcome),
            satisfiable(&graph, &literals)
        );
    }
}

#[test]
fn a_hard_goal_gets_the_same_proof_each_time() {
    let (graph, literals) = commuted_product(7);
    for solver in solvers() {
        let run = || refute(&graph, &literals, &solver, None, &Budget::default());
        let outcome = run();
        assert_eq!(outcome, run());
        assert!(!borne_out(&graph, &literals, outcome));
    }
}

#[test]
fn limits_stop_the_solvers() {
    let (graph, literals) = commuted_product(24);
    for solver in solvers() {
        assert_eq!(
            refute(&graph, &literals, &solver, Some(500), &Budget::default()),
            Ok(Outcome::GaveUp)
        );
        let budget = Budget::default().part(Some(Duration::from_millis(100)), None);
        assert_eq!(
            refute(&graph, &literals, &solver, None, &budget),
            Err(Error::Halted(Halt::Time))
        );
    }
    let budget = Budget::default().part(Some(Duration::from_millis(100)), None);
    assert_eq!(
        refute_by_bdd(&graph, &literals, &[], &budget),
        Err(Error::Halted(Halt::Time))
    );
}

#[test]
fn the_oracle_agrees_with_brute_force_as_the_graph_grows() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..40 {
        let (mut graph, mut oracle) = (Graph::default(), Oracle::new());
        for round in 0..60 {
            word(&mut graph, usize::from(round % 8 == 0));
            grow(&mut graph, 3, &mut rng);
            let literals: Vec<Lit> = (0..rng.usize(..6))
                .map(|_| pick(&graph, &mut rng))
                .collect();
            match oracle.satisfy(&graph, &literals, u64::MAX, &Budget::default()) {
                Verdict::Satisfiable(inputs) => assert!(holds(&graph, &literals, &inputs)),
                Verdict::Unsatisfiable => assert!(!satisfiable(&graph, &literals)),
                Verdict::Unknown => panic!("gave up with no limit"),
            }
        }
    }
}

#[test]
fn the_oracle_goes_on_after_giving_up() {
    let ((graph, literals), mut oracle, budget) =
        (commuted_product(7), Oracle::new(), Budget::default());
    assert_eq!(
        oracle.satisfy(&graph, &literals, 10, &budget),
        Verdict::Unknown
    );
    assert!(matches!(
        oracle.satisfy(&graph, &[!literals[0]], 1000, &budget),
        Verdict::Satisfiable(_)
    ));
    assert_eq!(
        oracle.satisfy(&graph, &literals, u64::MAX, &budget),
        Verdict::Unsatisfiable
    );
}

#[test]
fn no_mutation_of_a_real_proof_refutes_a_satisfiable_goal() {
    let ((graph, literals), budget, mut rng) = (
        commuted_product(4),
        Budget::default(),
        fastrand::Rng::with_seed(4),
    );
    for outcome in [
        refute(&graph, &literals, &Solver::default(), None, &budget),
        refute_by_bdd(&graph, &literals, &[], &budget),
    ] {
        let Ok(Outcome::Proof(proof)) = outcome else {
            panic!("{outcome:?}")
        };
        for _ in 0..200 {
            // The same circuit with one wire inverted, so that most of the proof still applies.
            let (mut wrong, victim) = (Graph::default(), rng.usize(9..graph.gates().len()));
            word(&mut wrong, 8);
            for (node, gate) in graph.gates().iter().enumerate().skip(9) {
                wrong.append(
                    gate.map(|operand| operand ^ (node == victim && operand == gate.operands()[1])),
                );
            }
            let mut forged = proof.clone();
            (0..rng.usize(..3)).for_each(|_| forged[rng.usize(..proof.len())] = rng.u8(..));
            assert!(
                check_resolution(&wrong, &literals, &forged, &budget).is_err()
                    || !satisfiable(&wrong, &literals)
            );
        }
    }
}
