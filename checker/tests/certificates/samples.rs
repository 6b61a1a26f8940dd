//! Honest certificates, which between them use every kind of advice, lemma, shape and evidence.

use crate::forge::{Claim, Forge, either, inputs, integers, subject, table};
use crate::lisp::read;
use glassbox_certs::{Codec, Evidence};
use glassbox_checker::clausal::cnf;
use glassbox_checker::evidence::Goal;
use glassbox_kernel::{Advice, Circuit, Gate, Lit, Operand, Rule, Shape, law_names};

pub fn law(name: &str, operands: &[Operand]) -> Advice {
    Advice::Rewrite(
        Rule::Law(law_names().position(|it| it == name).unwrap() as u32),
        operands.to_vec(),
    )
}

pub const BY_LEMMA: Advice = Advice::Rewrite(Rule::Lemma(0), Vec::new());

/// Refutes a small goal by trying both values of each input in turn.
pub fn resolution(goal: &Goal) -> Evidence {
    fn refute(decided: &[Lit], goal: &Goal, clauses: &mut Vec<Box<[Lit]>>, proof: &mut Vec<u8>) {
        let (mut held, mut hints) = (decided.to_vec(), Vec::new());
        loop {
            let open = |at: usize| {
                Vec::from_iter(
                    clauses[at]
                        .iter()
                        .copied()
                        .filter(|&it| !held.contains(&!it)),
                )
            };
            let unit = |at: &usize| {
                open(*at).len() < 2 && !clauses[*at].iter().any(|it| held.contains(it))
            };
            let Some(at) = (0..clauses.len()).rev().find(unit) else {
                let free = (1..goal.graph.gates().len()).map(Lit::of_node);
                let free = free
                    .into_iter()
                    .find(|&it| !held.contains(&it) && !held.contains(&!it));
                refute(
                    &[decided, &[free.expect("the goal is true")]].concat(),
                    goal,
                    clauses,
                    proof,
                );
                continue;
            };
            hints.push(at);
            let Some(literal) = open(at).pop() else { break };
            held.push(literal);
        }
        let learnt: Box<[Lit]> = decided.iter().map(|&it| !it).collect();
        let hints = hints.iter().map(|at| 2 * (clauses.len() - at) as u32);
        learnt
            .iter()
            .map(|it| it.0)
            .chain([0])
            .chain(hints)
            .chain([0])
            .for_each(|number| number.put(proof));
        clauses.push(learnt);
    }
    let mut proof = Vec::new();
    refute(
        &[],
        goal,
        &mut cnf(&goal.graph, &goal.literals).collect(),
        &mut proof,
    );
    Evidence::Resolution(proof)
}

/// Addition is associative on two bits, but for the sum `off`.
pub fn associativity(forge: &Forge, off: i32) -> Claim {
    let conclusion = format!("(equal (+ (+ x y) z) (+ x (+ y (if (equal z {off}) 0 z))))");
    forge
        .claim(
            "x y z",
            "(and (below 3 x) (below 4 y) (below 4 z))",
            &conclusion,
        )
        .shaped(&vec![integers(0, 3); 3])
}

/// Each later node of a goal with at most six inputs, with the first literal that has the same function.
pub fn equal_nodes(goal: &Goal) -> Vec<(Lit, Lit)> {
    let column = |input: u32| (0..64).map(|row| (row >> input & 1) << row).sum();
    let words = goal
        .graph
        .simulate(&Vec::from_iter(inputs(goal).into_iter().map(column)));
    let twin = |later: Lit| {
        (0..later.0)
            .map(Lit)
            .find(|it| it.word(&words) == later.word(&words))
    };
    (1..words.len())
        .map(Lit::of_node)
        .filter_map(|later| Some((later, twin(later)?)))
        .collect()
}

/// Splits on one literal, with a table on each side.
pub fn split(goal: &Goal, gates: &[Gate], literal: Lit) -> Evidence {
    let graph = goal.extend(gates).unwrap();
    let [case, rest] =
        [literal, !literal].map(|side| Box::new(table(&goal.case(&graph, &[side]).unwrap())));
    Evidence::Split {
        gates: gates.to_vec(),
        cases: vec![(literal, case)],
        rest,
    }
}

pub fn merge(goal: &Goal, pairs: &[(Lit, Lit)]) -> Evidence {
    let [equal, rest] = goal
        .merge(pairs)
        .unwrap()
        .map(|goal| Box::new(table(&goal)));
    Evidence::Merge {
        pairs: pairs.to_vec(),
        equal,
        rest,
    }
}

fn of_evidence(forge: &mut Forge) -> Vec<(&'static str, Claim)> {
    let claim = associativity(forge, 0);
    let goal = forge.goal(&claim).unwrap();
    let (pairs, next) = (equal_nodes(&goal), Lit::of_node(goal.graph.gates().len()));
    let [_, merged] = goal.merge(&pairs[..1]).unwrap();
    let kinds = [
        ("TABLE", table(&goal)),
        ("RESOLUTION", resolution(&goal)),
        (
            "BDD",
            Evidence::Bdd {
                order: inputs(&goal).into_iter().rev().collect(),
                care: vec![0],
            },
        ),
        (
            "SPLIT",
            split(&goal, &[Gate::Xor([Lit(2), Lit(6), Lit(10)])], next),
        ),
        ("MERGE", merge(&goal, &pairs)),
        (
            "CUT",
            Evidence::Cut {
                nodes: vec![2],
                rest: Box::new(table(&goal.cut(&[2]).unwrap())),
            },
        ),
        (
            "ALGEBRA",
            Evidence::Algebra {
                pairs: pairs[..1].to_vec(),
                rest: Box::new(table(&merged)),
            },
        ),
    ];
    kinds
        .into_iter()
        .map(|(name, evidence)| (name, claim.clone().by(evidence)))
        .collect()
}

/// Tells of a branch that is not taken for `x` below 3, and that the kernel could not execute.
pub fn skipping(forge: &mut Forge, bound: i32) -> Claim {
    let claim = forge.claim(
        "x",
        &format!("(below {bound} x)"),
        "(if (equal x 3) (equal (* x x) 0) (< x 3))",
    );
    let mut asked = false;
    forge.advised(claim.shaped(&[integers(0, 3)]), |_, question| {
        let skips = asked && question.is_none();
        asked = subject(question) == "EQUAL";
        if skips {
            Advice::Only(false)
        } else {
            Advice::Plain
        }
    })
}

/// `(twice x)` is `(ash x 1)`, for `x` below 4.
pub fn twice_lemma(forge: &mut Forge) -> Claim {
    forge.define("(twice (n) (+ n n))");
    forge
        .claim("x", "(below 4 x)", "(equal (twice x) (ash x 1))")
        .shaped(&[integers(0, 3)])
}

fn of_advice(forge: &mut Forge) -> Vec<(&'static str, Claim)> {
    let mut samples = vec![("ONLY", skipping(forge, 3))];
    let lemma = twice_lemma(forge);
    let (cited, assumed) = (forge.cite(&lemma), forge.assume(&lemma));
    let mut add = |name, hypothesis, conclusion, lemmas: &[_], script: &[_]| {
        let claim = forge
            .claim("x", hypothesis, conclusion)
            .shaped(&[integers(0, 3)])
            .citing(lemmas);
        samples.push((name, forge.scripted(claim, script)));
    };
    let (all, low, high) = ("(below 4 x)", Lit(2), Lit(4));
    let bits = |outputs: &[Lit]| Circuit {
        gates: Vec::new(),
        outputs: outputs.to_vec(),
    };
    add(
        "GIVE-UP",
        "(below 3 x)",
        "(if (< x 3) t (twice x))",
        &[],
        &[("TWICE", Advice::GiveUp)],
    );
    add(
        "REUSE",
        all,
        "(< (twice x) (+ 1 (twice x)))",
        &[],
        &[("TWICE", Advice::Plain), ("TWICE", Advice::Reuse)],
    );
    let by_cases = [
        ("LOGCOUNT", Advice::Split(low)),
        ("LOGCOUNT", Advice::Split(high)),
    ];
    add(
        "SPLIT-CALL",
        all,
        "(< (logcount x) 3)",
        &[],
        &[&by_cases[..], &by_cases[1..]].concat(),
    );
    let script = [
        ("BINARY-*", Advice::Defer),
        ("CONSP", law("consp-of-product", &[])),
    ];
    add("DEFER", all, "(equal (consp (* x 1/3)) nil)", &[], &script);
    let script = [(
        "BINARY-*",
        law("multiply-by-power-of-two", &[Operand::Integer(2.into())]),
    )];
    add(
        "INTEGER-OPERAND",
        all,
        "(equal (* x 4) (twice (twice x)))",
        &[],
        &script,
    );
    let script = [(
        "BINARY-+",
        law(
            "add-of-negation",
            &[Operand::Object(glassbox_kernel::Id(0))],
        ),
    )];
    add(
        "OBJECT-OPERAND",
        all,
        "(equal (+ 3 (- x)) (logxor x 3))",
        &[],
        &script,
    );
    let script = [(
        "TWICE",
        Advice::ReplaceArgument(0, bits(&[low, Lit::FALSE])),
    )];
    add(
        "REPLACE-ARGUMENT",
        "(below 2 x)",
        "(< (twice x) 3)",
        &[],
        &script,
    );
    add(
        "CERTIFIED-LEMMA",
        all,
        "(equal (logand (twice x) 1) 0)",
        &[cited],
        &[("TWICE", BY_LEMMA)],
    );
    add(
        "ASSUMED-LEMMA",
        all,
        "(< (twice x) 7)",
        &[assumed],
        &[("TWICE", BY_LEMMA)],
    );

    let claim = forge
        .claim("x", all, "(equal (equal x 3) (< 2 x))")
        .shaped(&[integers(0, 3)]);
    let mut first = true;
    let claim = forge.advised(claim, |objects, question| {
        let outputs = vec![Lit::of_node(objects.graph().gates().len())];
        let circuit = Circuit {
            gates: vec![Gate::Ite([low, high, Lit::FALSE])],
            outputs,
        };
        let replaces = subject(question) == "EQUAL" && std::mem::take(&mut first);
        if replaces {
            Advice::ReplaceResult(circuit)
        } else {
            Advice::Plain
        }
    });
    samples.push(("REPLACE-RESULT", claim));
    samples
}

fn of_shapes(forge: &mut Forge) -> Claim {
    forge.define("(boolp (b) (if (equal b t) t (equal b nil)))");
    forge.define("(is-even (n) (if (< 0 n) (is-odd (+ n -1)) t)) (is-odd (n) (if (< 0 n) (is-even (+ n -1)) nil))");
    let hypothesis =
        "(and (consp p) (boolp (car p)) (if (equal (cdr p) 'none) t (below 4 (cdr p))))";
    let conclusion = "(let n (if (car p) (cdr p) 4) (and (equal any any) (is-even 10) (< n 5)))";
    let mut claim = forge.claim("p any", hypothesis, conclusion);
    claim.statement.packages = vec![(b"MINE".into(), vec![(b"CAR".into(), b"COMMON-LISP".into())])];
    let rest = either(Shape::Constant(read("none")), integers(0, 3));
    let claim = claim.shaped(&[
        Shape::Cons(Box::new([Shape::Boolean, rest])),
        Shape::Anything,
    ]);
    forge.advised(claim, |objects, question| {
        let choice = question
            .filter(|_| subject(question) != "BOOLP")
            .and_then(|call| {
                let test = |&id| {
                    if let glassbox_kernel::Object::Ite(test, _) = objects[id] {
                        Some(test)
                    } else {
                        None
                    }
                };
                call.arguments.iter().find_map(test)
            });
        choice.map_or(Advice::Plain, Advice::Split)
    })
}

pub fn all(forge: &mut Forge) -> Vec<Claim> {
    let samples = [
        of_evidence(forge),
        of_advice(forge),
        vec![("SHAPES", of_shapes(forge))],
    ]
    .concat();
    samples
        .into_iter()
        .map(|(name, claim)| Claim {
            name: name.into(),
            ..claim
        })
        .collect()
}
