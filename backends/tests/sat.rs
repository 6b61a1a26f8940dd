//! The built-in solvers and the oracle, against brute force and the checker.

mod circuits;

use circuits::*;
use glassbox_backends::sat::{Error, Oracle, Outcome, Solver, Verdict, refute};
use glassbox_checker::clausal::check_resolution;
use glassbox_kernel::{Budget, Graph, Halt, Lit};
use std::time::Duration;

fn solvers() -> [Solver; 2] {
    [Solver::default(), Solver::Varisat]
}

/// Whether the outcome is a model. It must be borne out either way.
fn borne_out(graph: &Graph, literals: &[Lit], outcome: Result<Outcome, Error>) -> bool {
    match outcome.unwrap() {
        Outcome::Proof(proof) => check_resolution(graph, literals, &proof, &Budget::default()).map(|()| false).unwrap(),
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
            assert_eq!(borne_out(&graph, &literals, outcome), satisfiable(&graph, &literals));
        }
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
        assert_eq!(refute(&graph, &literals, &solver, Some(500), &Budget::default()), Ok(Outcome::GaveUp));
        let budget = Budget::default().part(Some(Duration::from_millis(100)), None);
        assert_eq!(refute(&graph, &literals, &solver, None, &budget), Err(Error::Halted(Halt::Time)));
    }
}

#[test]
fn the_oracle_agrees_with_brute_force_as_the_graph_grows() {
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..40 {
        let (mut graph, mut oracle) = (Graph::default(), Oracle::new());
        for round in 0..60 {
            word(&mut graph, usize::from(round % 8 == 0));
            grow(&mut graph, 3, &mut rng);
            let literals: Vec<Lit> = (0..rng.usize(..6)).map(|_| pick(&graph, &mut rng)).collect();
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
    let ((graph, literals), mut oracle, budget) = (commuted_product(7), Oracle::new(), Budget::default());
    assert_eq!(oracle.satisfy(&graph, &literals, 10, &budget), Verdict::Unknown);
    assert!(matches!(oracle.satisfy(&graph, &[!literals[0]], 1000, &budget), Verdict::Satisfiable(_)));
    assert_eq!(oracle.satisfy(&graph, &literals, u64::MAX, &budget), Verdict::Unsatisfiable);
}
