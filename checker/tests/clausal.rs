//! Resolution evidence, LRAT and DRAT: each rule, each refusal, and hostile input.

use glassbox_certs::Codec;
use glassbox_checker::clausal::{Fault, Kind, check_files, check_resolution, cnf};
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit};

/// Every clause over two variables.
const SQUARE: &str = "p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n";
/// The same without the last, so both variables are true.
const CORNER: &str = "p cnf 2 3\n1 2 0\n1 -2 0\n-1 2 0\n";

fn check(kind: Kind, formula: impl AsRef<[u8]>, proof: impl AsRef<[u8]>) -> Result<(), Fault> {
    check_files(
        kind,
        &mut formula.as_ref(),
        &mut proof.as_ref(),
        &Budget::default(),
    )
}

fn bytes(numbers: &[u32]) -> Vec<u8> {
    let mut bytes = Vec::new();
    numbers.iter().for_each(|number| number.put(&mut bytes));
    bytes
}

fn random_goal(rng: &mut fastrand::Rng) -> (Graph, Vec<Lit>) {
    let mut graph = Graph::default();
    (0..3).for_each(|_| _ = graph.input());
    for nodes in 4..rng.u32(4..8) {
        let [a, b, c] = [(); 3].map(|()| Lit(rng.u32(..2 * nodes)));
        graph.append(
            [
                Gate::And([a, b]),
                Gate::Xor([a, b, c]),
                Gate::Majority([a, b, c]),
                Gate::Ite([a, b, c]),
            ][rng.usize(..4)],
        );
    }
    let literals = (0..rng.usize(..3))
        .map(|_| Lit(rng.u32(..2 * graph.gates().len() as u32)))
        .collect();
    (graph, literals)
}

#[test]
fn the_models_of_the_cnf_are_just_the_evaluations_in_which_the_goal_holds() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let (graph, literals) = random_goal(&mut rng);
        let clauses: Vec<_> = cnf(&graph, &literals).collect();
        assert!(
            !clauses
                .iter()
                .flatten()
                .any(|literal| literal.is_constant())
        );
        for row in (0..1u64 << graph.gates().len()).step_by(2) {
            let nodes: Vec<u64> = (0..graph.gates().len())
                .map(|node| (row >> node & 1).wrapping_neg())
                .collect();
            let holds = |literal: &Lit| literal.word(&nodes) != 0;
            let expected = graph.simulate(&nodes[1..4]) == nodes && literals.iter().all(holds);
            assert_eq!(
                clauses.iter().all(|clause| clause.iter().any(holds)),
                expected
            );
        }
    }
}

#[test]
fn the_order_of_the_cnf_never_changes() {
    let mut graph = Graph::default();
    let [a, b, c] = [(); 3].map(|()| graph.input());
    let goal = [
        graph.and(a, b),
        graph.xor(a, b),
        graph.xor3(a, b, c),
        graph.majority(a, b, c),
        !graph.ite(a, b, c),
        Lit::TRUE,
        Lit::FALSE,
    ];
    let signed = |literal: &Lit| {
        format!(
            "{}{}",
            if literal.is_negated() { "-" } else { "" },
            literal.node()
        )
    };
    let clauses: Vec<String> = cnf(&graph, &goal)
        .map(|clause| clause.iter().map(signed).collect())
        .collect();
    let expected = "4-1-2 -41 -42 5-12 51-2 -5-1-2 -512 6-123 61-23 612-3 6-1-2-3 -61-2-3 -6-12-3 -6-1-23 -6123 \
        7-1-2 7-1-3 7-2-3 -712 -713 -723 8-1-2 81-3 8-2-3 -8-12 -813 -823 4 5 6 7 -8 ";
    assert_eq!(clauses.join(" "), expected);
}

/// The goal `a and b`, `not a` has the clauses 1: 3 -1 -2, 2: -3 1, 3: -3 2, 4: 3, 5: -1.
fn resolve(proof: &[u8], budget: &Budget) -> Result<(), Fault> {
    let mut graph = Graph::default();
    let (a, b) = (graph.input(), graph.input());
    let both = graph.and(a, b);
    check_resolution(&graph, &[both, !a], proof, budget)
}

#[test]
fn resolution_evidence_is_accepted_or_refused_for_the_right_reason() {
    let cases: [(&[u32], _); 15] = [
        (&[0, 4, 2, 8, 0], Ok(())),
        (&[1, 0, 10, 6, 0, 0, 4, 4, 2, 8, 0], Ok(())),
        // Variable 4 is defined as variable 1, with two RAT steps.
        (&[8, 3, 0, 0, 9, 2, 0, 3, 0, 0, 8, 6, 12, 0], Ok(())),
        // The last step is RAT on new variables, with a case that needs two hints.
        (
            &[
                8, 10, 0, 0, 10, 12, 14, 0, 0, 10, 12, 15, 0, 0, 9, 12, 0, 7, 4, 2, 0,
            ],
            Err(Fault::Unfinished),
        ),
        (&[], Err(Fault::Unfinished)),
        (&[2, 0, 4, 8, 0], Err(Fault::Unfinished)),
        (&[0, 4, 2, 8], Err(Fault::Malformed(6))),
        (&[10, 0, 0], Err(Fault::Malformed(6))),
        (&[0, 4, 2, 0], Err(Fault::NotImplied(6))),
        (&[2, 0, 0], Err(Fault::NotImplied(6))),
        (&[0, 10, 0], Err(Fault::NotUnit(6))),
        (&[0, 12, 0], Err(Fault::NoSuchClause(6))),
        (&[2, 0, 1, 0], Err(Fault::NoSuchClause(6))),
        (&[1, 0, 8, 0, 0, 4, 2, 8, 0], Err(Fault::NoSuchClause(6))),
        (&[1, 0, 8, 8, 0], Err(Fault::NoSuchClause(6))),
    ];
    for (proof, expected) in cases {
        assert_eq!(
            resolve(&bytes(proof), &Budget::default()),
            expected,
            "{proof:?}"
        );
    }
    assert_eq!(
        resolve(&[128, 128, 128, 128, 16, 4, 2, 8, 0], &Budget::default()),
        Err(Fault::Malformed(6))
    );
    let outside = check_resolution(&Graph::default(), &[Lit(2)], &[], &Budget::default());
    assert!(matches!(outside, Err(Fault::Formula(_))));
}

#[test]
fn a_spent_budget_halts_each_check() {
    let budget = Budget::default().part(None, None);
    budget.cancel();
    assert_eq!(
        resolve(&[2, 3, 0, 0].repeat(20_000), &budget),
        Err(Fault::Halted(Halt::Cancelled))
    );
    assert_eq!(
        resolve(&[2, 3, 0, 0].repeat(20), &budget),
        Err(Fault::Unfinished)
    );
    for kind in [Kind::Lrat, Kind::Drat] {
        let result = check_files(kind, &mut SQUARE.as_bytes(), &mut &b""[..], &budget);
        assert_eq!(result, Err(Fault::Halted(Halt::Cancelled)));
    }
}

#[test]
fn lrat_is_accepted_or_refused_for_the_right_reason() {
    let cases: [(_, &[u8], _); 25] = [
        (
            SQUARE,
            b"c hello\r\n5 2 2 0 1 3 0\r\n5 d 1 3 77 0\r\n9000000000000 0 5 5 2 4 0",
            Ok(()),
        ),
        (
            SQUARE,
            b"a\x0a\x04\0\x02\x06\0d\x02\0a\x0c\0\x0a\x04\x08\0",
            Ok(()),
        ),
        (
            SQUARE,
            b"d\x02\0a\x0a\x05\0\x04\x08\0",
            Err(Fault::Unfinished),
        ),
        (SQUARE, b"5 -1 0 -2 4 -1 3 0 6 0 5 1 2 0", Ok(())),
        (
            SQUARE,
            b"5 7 1 0 0 6 -7 -1 0 0 7 2 0 1 3 0 8 0 7 2 4 0",
            Ok(()),
        ),
        ("p cnf 0 1 0", b"", Ok(())),
        (CORNER, b"4 -1 0 -1 3 -2 1 0", Err(Fault::NotImplied(4))),
        (
            "p cnf 4 3 1 2 0 2 3 4 0 2 3 -4 0",
            b"4 -1 3 0 -1 2 3 0",
            Err(Fault::Unfinished),
        ),
        (
            "p cnf 2 2 -2 0 2 1 0",
            b"a\x06\x05\x05\0\x02\0a\x08\x05\0\x06\0",
            Err(Fault::Unfinished),
        ),
        // A variable that a live clause has, with either sign, is not given to a new name.
        (
            "p cnf 1 2 1 0 1 0",
            b"2 d 1 0 3 -5 0 0 4 0 2 3 0",
            Err(Fault::NotImplied(4)),
        ),
        (
            "p cnf 2 2 1 2 0 -1 0",
            b"2 d 1 0 3 5 0 0 4 6 0 0 5 0 2 3 4 0",
            Err(Fault::NotImplied(5)),
        ),
        (CORNER, b"4 -2 0 0", Err(Fault::NotImplied(4))),
        // One candidate named twice does not stand for two.
        (
            "p cnf 3 3 1 2 0 2 0 1 3 0",
            b"4 -1 0 -1 2 -1 2 0",
            Err(Fault::NotImplied(4)),
        ),
        // Nor does a clause that is no candidate.
        (
            "p cnf 2 2 1 0 2 0",
            b"3 -1 0 -2 2 0",
            Err(Fault::NotImplied(3)),
        ),
        // What one case assumes is gone in the next.
        (
            "p cnf 3 3 1 2 0 2 0 1 3 0",
            b"4 -1 0 -1 2 -3 2 0",
            Err(Fault::NotImplied(4)),
        ),
        (CORNER, b"4 0 1 0", Err(Fault::NotUnit(4))),
        (CORNER, b"4 0 4 0", Err(Fault::NoSuchClause(4))),
        (SQUARE, b"4 d 1 0 5 2 0 1 3 0", Err(Fault::NoSuchClause(5))),
        (SQUARE, b"4 2 0 1 3 0", Err(Fault::NumberInUse(4))),
        (SQUARE, b"5 2 0 1 3", Err(Fault::Malformed(5))),
        (SQUARE, b"5 2x 0 1 3 0", Err(Fault::Malformed(5))),
        (SQUARE, b"-5 2 0 1 3 0", Err(Fault::Malformed(0))),
        (
            SQUARE,
            b"5 18446744073709551618 0 1 3 0",
            Err(Fault::Malformed(5)),
        ),
        (SQUARE, b"a\x0a\x04\x01\x02\x06\0", Err(Fault::Malformed(5))),
        (
            SQUARE,
            b"a\x0a\x84\x80\x80\x80\x80\x80\x80\x80\x80\0\0\x02\x06\0",
            Err(Fault::Malformed(5)),
        ),
    ];
    for (formula, proof, expected) in cases {
        assert_eq!(
            check(Kind::Lrat, formula, proof),
            expected,
            "{}",
            proof.escape_ascii()
        );
    }
}

#[test]
fn drat_is_accepted_or_refused_for_the_right_reason() {
    let cases: [(_, &[u8], _); 10] = [
        (SQUARE, b"2 0\n0\n", Ok(())),
        (SQUARE, b"d 8 9 0\n2 0\n", Ok(())),
        (SQUARE, b"d\x20\0a\x04\0a\0", Ok(())),
        (SQUARE, b"7 -1 -2 0 -7 1 0 -7 2 0 -7 0 1 0", Ok(())),
        ("p cnf 1 2 1 0 -1 0", b"", Ok(())),
        (SQUARE, b"d 2 1 1 0 -2 0 0", Err(Fault::NotImplied(3))),
        (SQUARE, b"0", Err(Fault::NotImplied(1))),
        // If the unit were deleted but its value kept, its negation would pass as RAT.
        (
            "p cnf 2 2 1 0 -1 2 0",
            b"d -1 2 0 -2 0 0",
            Err(Fault::NotImplied(2)),
        ),
        (CORNER, b"1 0", Err(Fault::Unfinished)),
        (SQUARE, b"1 2 0 2", Err(Fault::Malformed(2))),
    ];
    for (formula, proof, expected) in cases {
        assert_eq!(
            check(Kind::Drat, formula, proof),
            expected,
            "{}",
            proof.escape_ascii()
        );
    }
}

#[test]
fn an_ill_formed_formula_is_refused_at_its_line() {
    for (formula, cause) in [
        ("", "line 1: expected the header"),
        ("c none\n1 0", "line 2: expected the header"),
        ("p dnf 1 1 0", "line 1: expected the header"),
        ("p cnf -1 1 0", "line 1: expected the header"),
        ("p cnf 1 -1", "line 1: expected the header"),
        ("p cnf 1 2\r0\r-2 0", "line 3: the literal -2 is beyond"),
        ("p cnf 1 2\n0\n1,0", "line 3: expected a literal"),
        ("p cnf 2 1\nx1 2 0", "line 2: CryptoMiniSat's XOR"),
    ] {
        let Err(Fault::Formula(found)) = check(Kind::Drat, formula, "0") else {
            panic!("{formula}");
        };
        assert!(found.starts_with(cause), "{formula}: {found}");
    }
    let long = format!("p cnf 1 40000\n{}?", "1 0\n".repeat(30_000));
    let fault = check(Kind::Drat, long, "0").unwrap_err();
    assert!(fault.to_string().contains("line 30002:"), "{fault}");
}

#[test]
fn only_whole_clauses_within_the_headers_count_are_used() {
    for kind in [Kind::Lrat, Kind::Drat] {
        for satisfiable in [
            "p cnf 1 1 1 0 0",
            "p cnf 1 2 1 0",
            "p cnf 1 2 1 0 -1",
            "p cnf 1 2\n1 0\n%\n0\n",
            "p cnf 1 2\n1 0\nc a comment\r0\n",
        ] {
            let ruling = check(kind, satisfiable, "");
            assert_eq!(ruling, Err(Fault::Unfinished), "{satisfiable:?}");
        }
        for refuted in [
            "p cnf 1 2 0",
            "p cnf 1 1 0 1 0",
            "c old\rp cnf 1 1\rc Mac\r0\r",
        ] {
            assert_eq!(check(kind, refuted, ""), Ok(()), "{refuted:?}");
        }
    }
}

fn mutate(original: &[u8], rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = original.to_vec();
    for _ in 0..rng.usize(..4) {
        let at = rng.usize(..=bytes.len());
        let byte = if rng.bool() {
            *rng.choice(b"0123456789 -\ndac\0\x02\x04").unwrap()
        } else {
            rng.u8(..)
        };
        bytes.splice(
            at..bytes.len().min(at + rng.usize(..3)),
            vec![byte; *rng.choice(&[0, 1, 1, 1, 25]).unwrap()],
        );
    }
    bytes
}

#[test]
fn mutated_files_never_panic_and_never_refute_a_satisfiable_formula() {
    let proofs: [(Kind, &[u8]); 4] = [
        (
            Kind::Lrat,
            b"5 3 -1 0 0\n6 -3 1 0 -5 0\n7 2 0 1 3 0\n7 d 1 0\n8 0 7 2 4 0\n",
        ),
        (
            Kind::Lrat,
            b"a\x0a\x04\0\x02\x06\0d\x02\0a\x0c\0\x0a\x04\x08\0",
        ),
        (Kind::Drat, b"3 -1 0\n-3 1 0\nd 3 -1 0\n2 0\n0\n"),
        (Kind::Drat, b"a\x06\x03\0d\x06\x03\0a\x04\0a\0"),
    ];
    let (mut rng, satisfiable) = (fastrand::Rng::with_seed(2), SQUARE.replace("-1 -2", "-1 2"));
    for (kind, proof) in proofs {
        assert_eq!(check(kind, SQUARE, proof), Ok(()));
        for _ in 0..5000 {
            let proof = mutate(proof, &mut rng);
            assert!(check(kind, &satisfiable, &proof).is_err());
            _ = check(kind, mutate(SQUARE.as_bytes(), &mut rng), &proof);
        }
    }
}

/// A forger tries random steps and keeps each one that passes, so that the proofs grow long and use both rules.
#[test]
fn no_sequence_of_accepted_steps_refutes_a_satisfiable_formula() {
    let mut rng = fastrand::Rng::with_seed(3);
    for kind in [Kind::Lrat, Kind::Drat].repeat(60) {
        let clause = |rng: &mut fastrand::Rng, length, variables| -> String {
            (0..length)
                .map(|_| {
                    format!(
                        "{} ",
                        rng.i32(1..=variables) * if rng.bool() { 1 } else { -1 }
                    )
                })
                .collect()
        };
        // Each clause has a positive literal.
        let mut clauses: Vec<String> = (0..6)
            .map(|at| format!("{} {}", at % 3 + 1, clause(&mut rng, 1, 3)))
            .collect();
        let (formula, mut proof) = (format!("p cnf 3 6 {}0", clauses.join("0 ")), String::new());
        for _ in 0..400 {
            let (length, count, victim) =
                (rng.usize(..3), rng.usize(..5), rng.usize(..clauses.len()));
            let (added, hints) = (
                clause(&mut rng, length, 4),
                clause(&mut rng, count, clauses.len() as i32),
            );
            let step = match (kind, rng.u8(..40) == 0) {
                (Kind::Lrat, true) => format!("1 d {} 0\n", victim + 1),
                (Kind::Drat, true) => format!("d {}0\n", clauses[victim]),
                (Kind::Lrat, false) => format!("{} {added}0 {hints}0\n", clauses.len() + 1),
                (Kind::Drat, false) => format!("{added}0\n"),
            };
            if check(kind, &formula, proof.clone() + &step).expect_err(&proof) == Fault::Unfinished
            {
                clauses.extend((!step.contains('d')).then_some(added));
                proof += &step;
            }
        }
    }
}

#[test]
fn no_sequence_of_accepted_steps_refutes_a_satisfiable_goal() {
    let mut rng = fastrand::Rng::with_seed(4);
    let mut refuted = 0;
    for _ in 0..300 {
        let ((graph, literals), mut proof) = (random_goal(&mut rng), Vec::new());
        let nodes = graph.simulate(&[0xAA, 0xCC, 0xF0]);
        let satisfiable = literals
            .iter()
            .fold(!0, |all, literal| all & literal.word(&nodes))
            != 0;
        for _ in 0..300 {
            let mut step: Vec<u32> = (0..rng.usize(..3))
                .map(|_| rng.u32(1..2 * nodes.len() as u32 + 2))
                .collect();
            step.push(0);
            step.extend(
                (0..rng.usize(..4))
                    .map(|_| 2 * rng.u32(1..12) + u32::from(rng.u8(..4) == 0))
                    .chain([0]),
            );
            let longer = [proof.clone(), bytes(&step)].concat();
            match check_resolution(&graph, &literals, &longer, &Budget::default()) {
                Ok(()) => {
                    assert!(!satisfiable);
                    refuted += 1;
                }
                Err(Fault::Unfinished) => proof = longer,
                Err(_) => {
                    _ = check_resolution(
                        &graph,
                        &literals,
                        &mutate(&longer, &mut rng),
                        &Budget::default(),
                    )
                }
            }
        }
    }
    assert!(refuted > 0);
}
