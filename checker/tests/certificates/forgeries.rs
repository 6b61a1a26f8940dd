//! Forgeries with correct hashes, each beside the honest certificate that it is made from.

use crate::forge::{Claim, Forge, ample, either, inputs, integers, table};
use crate::samples::{
    self, BY_LEMMA, associativity, equal_nodes, law, merge, resolution, skipping, split,
    twice_lemma,
};
use glassbox_certs::{Evidence, Lemma};
use glassbox_checker::evidence::Goal;
use glassbox_kernel::{Advice, Circuit, Gate, Id, Lit, Operand, Rule, Shape};

const SATISFIABLE: &str = "literals that can all hold";
const UNCOVERED: &str = "the shape of X is not shown to cover";

/// A true claim and a false one that differ in one constant, each with its goal.
fn twins(forge: &mut Forge) -> [(Claim, Goal); 2] {
    [0, 3]
        .map(|off| associativity(forge, off))
        .map(|claim| (claim.clone(), forge.goal(&claim).unwrap()))
}

#[test]
fn every_sample_is_accepted() {
    let mut forge = Forge::new();
    for claim in samples::all(&mut forge) {
        let name = String::from_utf8_lossy(&claim.name);
        let verified = forge
            .verify(&claim)
            .unwrap_or_else(|refusal| panic!("{name}: {refusal}"));
        assert_eq!(
            verified.assumptions().len(),
            usize::from(name == "ASSUMED-LEMMA")
        );
    }
}

#[test]
fn evidence_of_another_theorem() {
    let mut forge = Forge::new();
    let [(honest, goal), (forged, _)] = twins(&mut forge);
    forge.accepts(&honest.by(resolution(&goal)));
    forge.refuses(&forged.by(resolution(&goal)), "a resolution proof is wrong");
}

#[test]
fn evidence_that_was_accepted_for_another_theorem() {
    let mut forge = Forge::new();
    let [honest, forged] =
        twins(&mut forge).map(|(claim, goal)| forge.certify(&claim.by(table(&goal))));
    let referee = glassbox_checker::evidence::Referee::new(1);
    let mut checker = glassbox_checker::Checker::new(forge.store(), &referee);
    checker.obligation(forged, &ample()).unwrap();
    checker.verify(honest, &ample()).unwrap();
    assert!(checker.verify(forged, &ample()).is_err() && checker.verify(forged, &ample()).is_err());
}

#[test]
fn a_narrow_shape() {
    let mut forge = Forge::new();
    let shaped = |forge: &Forge, hypothesis| {
        forge
            .claim("x", hypothesis, "(below 4 x)")
            .shaped(&[integers(0, 3)])
    };
    forge.accepts(&shaped(&forge, "(below 4 x)"));
    for wider in [
        "(below 5 x)",
        "(and (integerp x) (< -2 x) (< x 4))",
        "(and (rationalp x) (< -1 x) (< x 4))",
    ] {
        forge.refuses(&shaped(&forge, wider), UNCOVERED);
    }
}

#[test]
fn a_gap_between_two_shapes() {
    let mut forge = Forge::new();
    let shape = [either(
        integers(0, 1),
        Shape::Constant(glassbox_kernel::Value::integer(3)),
    )];
    let conclusion = "(if (equal x 2) nil t)";
    forge.accepts(
        &forge
            .claim("x", &format!("(and (below 4 x) {conclusion})"), conclusion)
            .shaped(&shape),
    );
    forge.refuses(
        &forge.claim("x", "(below 4 x)", conclusion).shaped(&shape),
        UNCOVERED,
    );
}

#[test]
fn shapes_that_each_rest_on_the_other() {
    let mut forge = Forge::new();
    let shapes = [integers(0, 3), integers(0, 3)];
    forge.accepts(
        &forge
            .claim("x y", "(and (below 4 x) (equal x y))", "(< y 4)")
            .shaped(&shapes),
    );
    forge.refuses(
        &forge
            .claim("x y", "(and (integerp x) (equal x y))", "(< y 4)")
            .shaped(&shapes),
        UNCOVERED,
    );
}

#[test]
fn a_shape_for_a_variable_that_is_not_there() {
    let mut forge = Forge::new();
    let claim = forge.claim("x", "(below 4 x)", "(< x 4)");
    forge.accepts(&claim.clone().shaped(&[integers(0, 3)]));
    forge.refuses(
        &claim.shaped(&[integers(0, 3), Shape::Boolean]),
        "a variable that the statement does not have",
    );
}

#[test]
fn no_shape_at_all() {
    let mut forge = Forge::new();
    forge.accepts(&forge.claim("x y", "t", "(equal x x)"));
    for conclusion in ["(equal x y)", "x", "(if x t nil)", "(if (consp x) nil t)"] {
        forge.refuses(&forge.claim("x y", "t", conclusion), SATISFIABLE);
    }
}

#[test]
fn a_care_set_that_is_not_the_goals() {
    let mut forge = Forge::new();
    let [(honest, goal), (forged, false_goal)] = twins(&mut forge);
    let bdd = |goal, care: &[u32]| Evidence::Bdd {
        order: inputs(goal),
        care: care.to_vec(),
    };
    forge.accepts(&honest.by(bdd(&goal, &[0])));
    forge.refuses(
        &forged.clone().by(bdd(&false_goal, &[2])),
        "that its goal does not have",
    );
    for care in [&[][..], &[0], &[1], &[0, 0], &[1, 0]] {
        forge.refuses(&forged.clone().by(bdd(&false_goal, care)), SATISFIABLE);
    }
}

#[test]
fn an_order_that_leaves_out_an_input() {
    let mut forge = Forge::new();
    let [(honest, goal), (forged, _)] = twins(&mut forge);
    forge.accepts(&honest.by(table(&goal)));
    for order in [vec![0, 1, 2, 3, 4], vec![0, 1, 2, 3, 4, 4]] {
        forge.refuses(
            &forged.clone().by(Evidence::Table { order }),
            "each input of its goal once",
        );
    }
}

#[test]
fn a_merge_that_justifies_itself() {
    let mut forge = Forge::new();
    let [(honest, goal), (forged, false_goal)] = twins(&mut forge);
    forge.accepts(&honest.by(merge(&goal, &equal_nodes(&goal))));
    // Once the violation is replaced by false, it does not differ from false, and the goal fails.
    let violation = false_goal.literals[1];
    forge.refuses(
        &forged
            .clone()
            .by(merge(&false_goal, &[(violation, Lit::FALSE)])),
        SATISFIABLE,
    );
    let trivial = || Box::new(Evidence::Table { order: Vec::new() });
    let circle = Evidence::Merge {
        pairs: vec![(violation, !violation)],
        equal: trivial(),
        rest: trivial(),
    };
    forge.refuses(&forged.clone().by(circle), "one that is not earlier");
    let algebra = Evidence::Algebra {
        pairs: vec![(violation, Lit::FALSE)],
        rest: trivial(),
    };
    forge.refuses(&forged.by(algebra), "does not rewrite to zero");
}

#[test]
fn a_split_with_one_side() {
    let mut forge = Forge::new();
    let [(honest, goal), (forged, false_goal)] = twins(&mut forge);
    forge.accepts(&honest.by(split(&goal, &[], Lit(2))));
    // The claim is true wherever the low bit of `z` is clear.
    let set = Lit::of_node(5);
    for literal in [set, !set] {
        forge.refuses(
            &forged.clone().by(split(&false_goal, &[], literal)),
            SATISFIABLE,
        );
    }
    let side = Box::new(resolution(
        &false_goal.case(&false_goal.graph, &[!set]).unwrap(),
    ));
    let twice = Evidence::Split {
        gates: Vec::new(),
        cases: vec![(!set, side.clone())],
        rest: side,
    };
    forge.refuses(&forged.by(twice), "a resolution proof is wrong");
}

#[test]
fn a_live_branch_skipped() {
    let mut forge = Forge::new();
    let [honest, forged] = [3, 4].map(|bound| skipping(&mut forge, bound));
    assert!(matches!(forged.advice[..], [(_, Advice::Only(false))]));
    forge.accepts(&honest);
    forge.refuses(&forged, SATISFIABLE);
}

#[test]
fn a_hypothesis_that_is_given_up_on() {
    let mut forge = Forge::new();
    let [honest, forged] = ["(< x 4)", "(< x 3)"].map(|conclusion| {
        let claim = forge
            .claim("x", "(below 4 x)", conclusion)
            .shaped(&[integers(0, 3)]);
        forge.scripted(claim, &[("INTEGERP", Advice::GiveUp)])
    });
    forge.accepts(&honest);
    forge.refuses(&forged, SATISFIABLE);
}

#[test]
fn a_circuit_that_is_not_the_call() {
    let mut forge = Forge::new();
    let circuit = Circuit {
        gates: Vec::new(),
        outputs: vec![Lit::TRUE],
    };
    let zero = Circuit {
        gates: Vec::new(),
        outputs: vec![Lit::FALSE],
    };
    for advice in [
        Advice::ReplaceResult(circuit),
        Advice::ReplaceArgument(0, zero),
    ] {
        let [honest, forged] = ["(below 1 x)", "(below 4 x)"].map(|hypothesis| {
            let claim = forge
                .claim("x", hypothesis, "(equal x 0)")
                .shaped(&[integers(0, 3)]);
            forge.scripted(claim, &[("EQUAL", advice.clone())])
        });
        forge.accepts(&honest);
        forge.refuses(&forged, SATISFIABLE);
    }
}

#[test]
fn advice_that_names_what_is_not_there() {
    let mut forge = Forge::new();
    let claim = forge
        .claim("x", "(below 4 x)", "(equal (+ x x) (ash x 1))")
        .shaped(&[integers(0, 3)]);
    forge.accepts(&claim);
    let circuit = |gates: &[Gate], outputs: &[Lit]| Circuit {
        gates: gates.to_vec(),
        outputs: outputs.to_vec(),
    };
    for advice in [
        Advice::Reuse,
        Advice::Only(true),
        Advice::Split(Lit(u32::MAX)),
        Advice::Rewrite(Rule::Law(u32::MAX), Vec::new()),
        BY_LEMMA,
        law("multiply-commutes", &[]),
        law("add-of-negation", &[]),
        law("add-of-negation", &[Operand::Object(Id(u32::MAX))]),
        Advice::ReplaceArgument(2, circuit(&[], &[Lit(2)])),
        Advice::ReplaceResult(circuit(&[], &[])),
        Advice::ReplaceResult(circuit(&[], &[Lit(1000)])),
        Advice::ReplaceResult(circuit(&[Gate::Input(0)], &[Lit(2)])),
        Advice::ReplaceResult(circuit(&[Gate::And([Lit(2), Lit(1000)])], &[Lit(2)])),
    ] {
        let forged = forge.scripted(claim.clone(), &[("BINARY-+", advice)]);
        forge.refuses(&forged, SATISFIABLE);
    }
}

#[test]
fn a_swapped_definition() {
    let mut forge = Forge::new();
    forge.define("(next (n) (+ n 1))");
    let state = |forge: &mut Forge| {
        forge.define("(next-but-one (n) (next (next n)))");
        forge
            .claim("x", "(below 4 x)", "(< x (next-but-one x))")
            .shaped(&[integers(0, 3)])
    };
    let honest = state(&mut forge);
    forge.accepts(&honest);
    forge.define("(next (n) (logand (+ n 1) 3))");
    let forged = state(&mut forge);
    assert_ne!(forge.add(&honest.statement), forge.add(&forged.statement));
    forge.refuses(&forged, SATISFIABLE);
}

#[test]
fn a_definition_that_contradicts_itself() {
    let mut forge = Forge::new();
    forge.define("(liar (x) (if (liar x) nil t))");
    forge.accepts(&forge.claim("x", "t", "(if t t (liar x))"));
    for cut_off in [Advice::GiveUp, Advice::Reuse, Advice::Defer] {
        let claim = forge.claim("x", "t", "(if (liar x) t t)");
        let forged = forge.scripted(claim, &[("LIAR", Advice::Plain), ("LIAR", cut_off)]);
        forge.refuses(&forged, SATISFIABLE);
    }
}

/// Rewrites `(twice x)` by the lemma, to show that it is `(ash x 1)`.
fn by_lemma(forge: &mut Forge, lemma: &Lemma, bound: i64) -> Claim {
    let claim = forge.claim(
        "x",
        &format!("(below {bound} x)"),
        "(equal (twice x) (ash x 1))",
    );
    forge.scripted(
        claim
            .shaped(&[integers(0, bound - 1)])
            .citing(std::slice::from_ref(lemma)),
        &[("TWICE", BY_LEMMA)],
    )
}

#[test]
fn a_lemma_outside_its_hypothesis() {
    let mut forge = Forge::new();
    forge.define("(twice (n) (logand (+ n n) 7))");
    let lemma = forge.cite(
        &forge
            .claim("x", "(below 4 x)", "(equal (twice x) (ash x 1))")
            .shaped(&[integers(0, 3)]),
    );
    let [honest, forged] = [4, 5].map(|bound| by_lemma(&mut forge, &lemma, bound));
    forge.accepts(&honest);
    forge.refuses(&forged, SATISFIABLE);
}

#[test]
fn a_law_outside_its_hypothesis() {
    let mut forge = Forge::new();
    let [honest, forged] = [2, 3].map(|factor| {
        let claim = forge.claim(
            "x",
            "(below 4 x)",
            &format!("(equal (* x {factor}) (+ x x))"),
        );
        let advice = law("multiply-by-power-of-two", &[Operand::Integer(1.into())]);
        forge.scripted(claim.shaped(&[integers(0, 3)]), &[("BINARY-*", advice)])
    });
    forge.accepts(&honest);
    forge.refuses(&forged, SATISFIABLE);
}

#[test]
fn a_lemma_about_another_function_of_the_same_name() {
    let mut forge = Forge::new();
    let lemma = twice_lemma(&mut forge);
    let lemma = forge.cite(&lemma);
    let honest = by_lemma(&mut forge, &lemma, 4);
    forge.accepts(&honest);
    forge.define("(twice (n) n)");
    let forged = by_lemma(&mut forge, &lemma, 4);
    forge.refuses(&forged, SATISFIABLE);
}

#[test]
fn a_false_lemma_with_a_certificate() {
    let mut forge = Forge::new();
    let lemma = twice_lemma(&mut forge);
    let lemma = forge.cite(&lemma);
    let honest = by_lemma(&mut forge, &lemma, 4);
    forge.accepts(&honest);
    forge.define("(twice (n) n)");
    let lemma = forge.cite(
        &forge
            .claim("x", "(below 4 x)", "(equal (twice x) (ash x 1))")
            .shaped(&[integers(0, 3)]),
    );
    let forged = by_lemma(&mut forge, &lemma, 4);
    let Lemma::Certified(culprit) = lemma else {
        unreachable!()
    };
    forge.refuses(
        &forged,
        &format!("the lemma {culprit} is refused: the evidence"),
    );
    let once_removed = forge.cite(&forged);
    forge.refuses(
        &forge.claim("", "t", "t").citing(&[once_removed]),
        &format!("the lemma {culprit} is refused"),
    );
}

#[test]
fn a_hidden_assumption() {
    let mut forge = Forge::new();
    forge.define("(twice (n) n)");
    let untrue = Claim {
        name: Vec::new(),
        ..forge.claim("x", "t", "(equal (twice x) (ash x 1))")
    };
    let (mut lemma, address) = (forge.assume(&untrue), forge.add(&untrue.statement));
    // However many certificates stand between, it comes to light.
    for _ in 0..3 {
        let claim = by_lemma(&mut forge, &lemma, 4);
        assert_eq!(
            Vec::from_iter(
                forge
                    .accepts(&claim)
                    .assumptions()
                    .iter()
                    .map(|it| it.address)
            ),
            [address]
        );
        lemma = forge.cite(&claim);
    }
    let claim = by_lemma(&mut forge, &lemma, 4);
    forge.refuses(&claim.clone().citing(&[]), SATISFIABLE);
    forge.refuses(
        &claim.citing(&[Lemma::Certified(address)]),
        "it is another kind of object",
    );
}

#[test]
fn an_assumption_under_the_label_of_another() {
    let mut forge = Forge::new();
    let lemmas =
        ["t", "nil", "t"].map(|conclusion| forge.assume(&forge.claim("", "t", conclusion)));
    assert_eq!(
        forge
            .accepts(&forge.claim("", "t", "t").citing(&lemmas))
            .assumptions()
            .len(),
        2
    );
}
