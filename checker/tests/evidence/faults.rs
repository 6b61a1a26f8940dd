//! Each way in which evidence is refused.

use super::*;

#[test]
fn an_order_must_be_a_permutation() {
    for (order, input) in [
        (vec![], 0),
        (vec![0], 1),
        (vec![0, 0], 0),
        (vec![0, 2], 2),
        (vec![0, 1, 1], 1),
        (vec![0, 1, 2], 2),
        (vec![u32::MAX, 0], u32::MAX),
    ] {
        assert_eq!(
            check(
                &xor_goal(),
                &Evidence::Table {
                    order: order.clone()
                }
            ),
            Err(Fault::Order(input))
        );
        assert_eq!(
            check(
                &xor_goal(),
                &Evidence::Bdd {
                    order,
                    care: vec![]
                }
            ),
            Err(Fault::Order(input))
        );
    }
}

#[test]
fn a_care_set_must_be_the_goals() {
    assert_eq!(
        check(
            &xor_goal(),
            &Evidence::Bdd {
                order: vec![0, 1],
                care: vec![2]
            }
        ),
        Err(Fault::NoSuchLiteral(2))
    );
    let everything = Evidence::Bdd {
        order: vec![0, 1],
        care: vec![0, 1, 1],
    };
    assert_eq!(
        check(&xor_goal(), &everything),
        Err(Fault::Satisfiable(vec![false, true]))
    );
}

#[test]
fn a_split_needs_every_side_and_real_gates() {
    let (goal, both) = (xor_goal(), Lit::of_node(3));
    let side = |literal: Lit| table(&goal.case(&goal.graph, &[literal]).unwrap());
    let split = |gates: &[Gate], literal: Lit, of: Lit| {
        check(
            &goal,
            &Evidence::Split {
                gates: gates.to_vec(),
                cases: vec![(literal, side(of))],
                rest: side(!of),
            },
        )
    };
    assert_eq!(
        check(&goal.case(&goal.graph, &[both]).unwrap(), &side(both)),
        Ok(())
    );
    assert_satisfiable(split(&[], both, both), &[Part::NoCase]);
    assert_satisfiable(split(&[], !both, !both), &[Part::Case(0)]);
    assert_eq!(split(&[], Lit::of_node(5), both), Err(Fault::NoSuchNode(5)));
    assert_eq!(
        split(&[Gate::And([Lit::TRUE, !Lit::of_node(5)])], both, both),
        Err(Fault::Gate(0))
    );
    assert_eq!(
        split(&[Gate::Input(0), Gate::False], both, both),
        Err(Fault::Gate(1))
    );
}

#[test]
fn a_merge_cannot_justify_itself() {
    let (goal, both, either) = (xor_goal(), Lit::of_node(3), Lit::of_node(4));
    let trivial = || Box::new(Evidence::Table { order: vec![] });
    let merge = |pairs: &[(Lit, Lit)]| {
        check(
            &goal,
            &Evidence::Merge {
                pairs: pairs.to_vec(),
                equal: table(&goal),
                rest: trivial(),
            },
        )
    };
    assert_satisfiable(merge(&[(either, Lit::FALSE)]), &[Part::Equal]);
    assert_satisfiable(merge(&[(either, Lit::FALSE); 2]), &[Part::Equal]);
    assert_eq!(merge(&[(either, either)]), Err(Fault::Pair(0)));
    assert_eq!(
        merge(&[(either, both), (both, either)]),
        Err(Fault::Pair(1))
    );
    assert_eq!(merge(&[(Lit::of_node(5), both)]), Err(Fault::NoSuchNode(5)));
    let algebra = Evidence::Algebra {
        pairs: vec![(either, Lit::FALSE)],
        rest: trivial(),
    };
    assert_eq!(check(&goal, &algebra), Err(Fault::Remainder(vec![2])));
    assert_eq!(
        Referee::new(1).equate(&goal, &[(both, Lit(10))], &Budget::default()),
        Err(Fault::NoSuchNode(5))
    );
}

#[test]
fn a_cut_names_inner_nodes_and_a_proof_is_checked() {
    for node in [5, u32::MAX] {
        assert_eq!(
            check(
                &xor_goal(),
                &Evidence::Cut {
                    nodes: vec![node],
                    rest: table(&xor_goal())
                }
            ),
            Err(Fault::NoSuchNode(node as usize))
        );
    }
    assert_eq!(
        check(&xor_goal(), &Evidence::Resolution(vec![])),
        Err(Fault::Resolution(clausal::Fault::Unfinished))
    );
}

#[test]
fn a_cut_lists_a_node_once() {
    let twice = Evidence::Cut {
        nodes: vec![4, 3, 4],
        rest: table(&xor_goal()),
    };
    assert_eq!(check(&xor_goal(), &twice), Err(Fault::CutTwice(4)));
}

#[test]
fn a_fault_says_where_in_the_evidence_it_lies() {
    let goal = xor_goal();
    let cut = Evidence::Cut {
        nodes: Vec::new(),
        rest: table(&goal),
    };
    let algebra = Evidence::Algebra {
        pairs: Vec::new(),
        rest: Box::new(cut),
    };
    let split = Evidence::Split {
        gates: Vec::new(),
        cases: vec![(Lit::TRUE, Box::new(algebra))],
        rest: table(&goal),
    };
    assert_eq!(
        check(&goal, &split).unwrap_err().to_string(),
        "the evidence is for literals that can all hold, after a cut, after a merge, in case 0 of a split"
    );
}
