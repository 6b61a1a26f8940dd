//! Each rule by itself gives the concrete result, and is stuck just where its comment says.

use crate::interpreter::record;
use crate::lisp::{World, run, value};
use crate::random::{self, Assignments, cons, either, integers};
use fastrand::Rng;
use glassbox_kernel::*;

/// Splits a primitive's call on a choice, and otherwise lets the kernel do as it would.
struct Splitter;

impl Advisor for Splitter {
    fn branch(&mut self, _: &Objects, _: Lit, _: Site) -> Advice {
        Advice::Plain
    }

    fn call(&mut self, objects: &Objects, call: &Call) -> Advice {
        let test = |&id: &Id| {
            if let Object::Ite(test, _) = objects[id] {
                Some(Advice::Split(test))
            } else {
                None
            }
        };
        call.arguments
            .iter()
            .find_map(test)
            .unwrap_or(Advice::Plain)
    }
}

/// Holds the term's result to concrete evaluation, and its `stuck` to the term `stuck`.
#[track_caller]
fn check(
    advisor: impl Advisor,
    lemmas: &[Statement],
    world: &World,
    term: &str,
    stuck: &str,
    shapes: &[Shape],
    random: &mut Rng,
) {
    let (claim, budget, expected_stuck) = (
        world.statement("t", "t"),
        Budget::default(),
        world.term(stuck),
    );
    let mut interpreter = Interpreter::new(advisor, lemmas, &claim.packages, &budget);
    let (variables, parsed) = (
        interpreter.execute(&claim, shapes).unwrap().variables,
        world.term(term),
    );
    let outcome = interpreter.term(&parsed, &variables).unwrap();
    let (objects, assignments) = (
        interpreter.objects(),
        Assignments::new(random, interpreter.objects()),
    );
    for lane in 0..32 {
        let values: Vec<Value> = variables
            .iter()
            .map(|&id| assignments.value(lane, objects, id).unwrap())
            .collect();
        assert_eq!(
            assignments.holds(lane, outcome.stuck),
            !run(&expected_stuck, &values).unwrap().is_nil(),
            "{term} on {values:?}"
        );
        if !assignments.holds(lane, outcome.stuck) {
            let result = assignments.value(lane, objects, outcome.object);
            assert_eq!(result, run(&parsed, &values), "{term} on {values:?}");
            if let (Object::Integer(word), Ok(Value::Integer(result))) =
                (&objects[outcome.object], result)
            {
                assert!(
                    word.low <= result && result <= word.high,
                    "{term} on {values:?}"
                );
            }
        }
    }
}

/// Booleans, integers, conses, atoms that are no numbers, and choices among them.
fn typed_shape(random: &mut Rng, depth: u32) -> Shape {
    match random.u8(..10) {
        0 => Shape::Boolean,
        1 => Shape::Constant(value(
            ["nil", "t", "a", "#\\a", "0", "-3", "6", "(1 . 2)"][random.usize(..8)],
        )),
        2 if depth > 0 => cons(
            typed_shape(random, depth - 1),
            typed_shape(random, depth - 1),
        ),
        3..6 if depth > 0 => either(
            typed_shape(random, depth - 1),
            typed_shape(random, depth - 1),
        ),
        _ => integers(-random.i32(0..2) << random.u32(..10), 1 << random.u32(..10)),
    }
}

#[test]
fn the_basis_is_exact_on_every_type() {
    let terms = "(+ x y); (- x); (lognot x); (logand x y); (logior x y); (logxor x y); (< x y); (equal (+ x 0) y); (equal x x);
        (equal (< x 1) y); (car x); (cdr x); (cons x y); (consp x); (integerp x); (rationalp x); (complex-rationalp x);
        (acl2-numberp x); (characterp x); (stringp x); (symbolp x); (ash x 3); (ash x -2); (ash x -99); (ash x 0); (logbitp 1 x);
        (logbitp -4 x); (logbitp 99 x); (if x y z); (if (< x y) (if y x z) (if z 'b y)); (+ (+ x 5) (- (ash y -1)));
        (equal (+ (logand x 3) 4) (logand y 7)); (equal (logand x 3) (+ (logand y 3) 3)); (< (+ (logand x 3) 3) (logand y 3));
        (< (logand x 3) (+ (logand y 3) 3)); (ash (+ (logand x 3) -9) 2); (lognot (+ (logior x -4) 1)); (logand (+ (logand x 1) 9) y)";
    let (world, mut random) = (World::default(), Rng::with_seed(2));
    for term in terms.split(';') {
        for _ in 0..25 {
            let shapes = [(); 3].map(|()| typed_shape(&mut random, 2));
            check(Splitter, &[], &world, term, "nil", &shapes, &mut random);
        }
    }
}

#[test]
fn words_keep_to_their_bounds_on_either_side_of_zero() {
    let terms = "(+ x y); (- x); (lognot x); (logand x y); (logior x y); (logxor x y); (< x y); (equal x y); (ash x 2);
        (ash x -1); (ash x -3); (ash x -9); (logbitp 2 x); (logbitp 9 x); (if z x y)";
    let (world, mut random) = (World::default(), Rng::with_seed(9));
    for term in terms.split(';') {
        for _ in 0..40 {
            let [a, b] = [(); 2].map(|()| random.i32(-20..20));
            let shapes = [
                integers(0, random.i32(1..16)),
                integers(0, random.i32(1..16)),
                Shape::Boolean,
            ];
            let moved = format!("(let x (+ x {a}) (let y (+ y {b}) {term}))");
            check(Splitter, &[], &world, &moved, "nil", &shapes, &mut random);
        }
    }
}

#[test]
fn each_kind_of_advice_is_stuck_just_where_it_may_be_wrong() {
    use Advice::*;
    let world = random::world();
    let by = |name: &str, operands: &[Operand]| {
        Rewrite(
            Rule::Law(law_names().position(|it| it == name).unwrap() as u32),
            operands.into(),
        )
    };
    let lemmas = [
        world.statement("(< x 2)", "(equal (pick x y z) (if x y z))"),
        world.statement("t", "(equal (pick x y y) y)"),
        world.statement("t", "(equal (pick 1 y z) y)"),
        world.statement("(if z t t)", "(equal (pick x y z) (if x y z))"),
        world.statement("t", "(equal (cons (- x) y) (cons (- x) y))"),
    ];
    let lemma = |index| Rewrite(Rule::Lemma(index), vec![Operand::Integer(0.into())]);
    // The bits of x are the nodes 1 to 3, and y is node 4.
    let (shapes, [low, middle, sign, y]) = (
        [integers(-4, 3), Shape::Boolean, Shape::Anything],
        [2, 4, 6, 8].map(Lit),
    );
    let circuit = |gates: &[Gate], outputs: &[Lit]| Circuit {
        gates: gates.into(),
        outputs: outputs.into(),
    };
    let cases = [
        ("(if y x 7)", vec![Only(true)], "(not y)"),
        ("(if y x 7)", vec![Only(false)], "y"),
        ("(if y x 7)", vec![Defer], "t"),
        ("(if y (* x x) 7)", vec![], "y"),
        ("(if z 1 2)", vec![], "t"),
        ("(if (if y z x) 1 2)", vec![], "y"),
        ("(cons z (let w (if y (* x x) 1) 5))", vec![], "y"),
        ("(equal z z)", vec![], "nil"),
        ("(equal z x)", vec![], "t"),
        ("(equal x z)", vec![], "t"),
        ("(car z)", vec![], "t"),
        ("(consp z)", vec![], "t"),
        ("(+ z 1)", vec![], "t"),
        ("(+ x 1/2)", vec![], "t"),
        ("(ash x x)", vec![], "t"),
        ("(equal (cons x y) (cons y x))", vec![], "t"),
        ("(if y 1 (bad-atom<= 1 2))", vec![], "(not y)"),
        ("(* x z)", vec![Defer], "nil"),
        ("(if (* x z) 1 2)", vec![Defer], "t"),
        ("(intern-in-package-of-symbol z z)", vec![Defer], "t"),
        ("(twice x)", vec![Defer], "t"),
        ("(twice x)", vec![GiveUp], "t"),
        ("(twice x)", vec![Reuse], "t"),
        (
            "(cons (pick y x 1) (pick y x 1))",
            vec![Plain, Plain, Only(true), Plain, Reuse],
            "(not y)",
        ),
        (
            "(cons (+ x 1) (+ x 1))",
            vec![Split(low), Plain, Plain, Plain, Reuse],
            "nil",
        ),
        ("(+ x 1)", vec![Split(!middle), Only(true)], "(logbitp 1 x)"),
        ("(+ x 1)", vec![Split(Lit(10))], "t"),
        (
            "(numerator (* (logand x 1) 1/2))",
            vec![Plain, Defer, Split(low)],
            "nil",
        ),
        ("(symbol-name y)", vec![Split(y)], "nil"),
        (
            "(logcount x)",
            vec![by("logcount-of-bit", &[])],
            "(not (equal (ash x -1) 0))",
        ),
        ("(logcount x)", vec![by("integer-length-of-bit", &[])], "t"),
        (
            "(* x 4)",
            vec![by(
                "multiply-by-power-of-two",
                &[Operand::Integer(2.into())],
            )],
            "nil",
        ),
        (
            "(* x 4)",
            vec![by(
                "multiply-by-power-of-two",
                &[Operand::Integer(1.into())],
            )],
            "t",
        ),
        ("(* x 4)", vec![by("multiply-by-power-of-two", &[])], "t"),
        (
            "(+ 1 (- x))",
            vec![Plain, by("add-of-negation", &[Operand::Object(Id(0))])],
            "nil",
        ),
        (
            "(+ 1 (- x))",
            vec![Plain, by("add-of-negation", &[Operand::Object(Id(99))])],
            "t",
        ),
        (
            "(consp (* x 1/2))",
            vec![Defer, by("consp-of-product", &[])],
            "nil",
        ),
        (
            "(consp (cons x z))",
            vec![Defer, by("consp-of-product", &[])],
            "t",
        ),
        ("(pick x y 1)", vec![lemma(0)], "(not (< x 2))"),
        ("(pick x y y)", vec![lemma(1)], "nil"),
        ("(pick x y 1)", vec![lemma(1)], "t"),
        ("(pick 1 y x)", vec![lemma(2)], "nil"),
        ("(pick nil y x)", vec![lemma(2)], "t"),
        ("(pick x y z)", vec![lemma(3)], "t"),
        ("(cons (- x) y)", vec![Defer, lemma(4)], "nil"),
        ("(cons (lognot x) y)", vec![Defer, lemma(4)], "t"),
        ("(pick x y 1)", vec![lemma(5)], "t"),
        (
            "(+ x 1)",
            vec![ReplaceArgument(0, circuit(&[], &[low, middle, Lit::FALSE]))],
            "(< x 0)",
        ),
        (
            "(+ x 1)",
            vec![ReplaceArgument(2, circuit(&[], &[low]))],
            "t",
        ),
        ("(+ x 1)", vec![ReplaceArgument(0, circuit(&[], &[]))], "t"),
        (
            "(cons z 1)",
            vec![ReplaceArgument(0, circuit(&[], &[low]))],
            "t",
        ),
        ("(< x 0)", vec![ReplaceResult(circuit(&[], &[sign]))], "nil"),
        (
            "(< x 0)",
            vec![ReplaceResult(circuit(
                &[Gate::And([!sign, !y]), Gate::And([!Lit(10), Lit::TRUE])],
                &[Lit(12)],
            ))],
            "(if y (< -1 x) nil)",
        ),
        (
            "(< x 0)",
            vec![ReplaceResult(circuit(
                &[Gate::And([sign, Lit(10)])],
                &[sign],
            ))],
            "t",
        ),
        (
            "(< x 0)",
            vec![ReplaceResult(circuit(&[Gate::Input(0)], &[sign]))],
            "t",
        ),
        (
            "(< x 0)",
            vec![ReplaceResult(circuit(&[], &[Lit(10)]))],
            "t",
        ),
        (
            "(* x x)",
            vec![ReplaceResult(circuit(&[], &[Lit::FALSE]))],
            "t",
        ),
    ];
    for (term, answers, stuck) in cases {
        check(
            Replay::new(&record(&answers)),
            &lemmas,
            &world,
            term,
            stuck,
            &shapes,
            &mut Rng::with_seed(3),
        );
    }
}

#[test]
fn the_objects_of_shapes_take_every_tuple_of_their_values() {
    let (claim, budget, mut random) = (
        World::default().statement("t", "t"),
        Budget::default(),
        Rng::with_seed(4),
    );
    let unknown = || Shape::Integers((Some(0.into()), None));
    let mut tuples = vec![
        vec![Shape::Anything, unknown(), Shape::Anything],
        vec![integers(-4, 3), integers(0, 4), integers(-5, -5)],
    ];
    tuples.extend((0..40).map(|_| vec![random::shape(&mut random, 1); 2]));
    for shapes in tuples {
        let mut interpreter = Interpreter::new(Splitter, &[], &claim.packages, &budget);
        let variables = interpreter.execute(&claim, &shapes).unwrap().variables;
        let (objects, inputs) = (
            interpreter.objects(),
            interpreter.objects().graph().inputs(),
        );
        let unknowns: Vec<Value> = (0..4).map(Value::Foreign).collect();
        let tuple = |code: u64| {
            let nodes = objects
                .graph()
                .simulate(&(0..inputs).map(|at| code >> at).collect::<Vec<_>>());
            variables
                .iter()
                .map(|&id| {
                    objects
                        .value(id, &|it| it.word(&nodes) & 1 == 1, &unknowns)
                        .unwrap()
                })
                .collect::<Vec<_>>()
        };
        let reached: Vec<Vec<Value>> = (0..1 << inputs)
            .take_while(|_| inputs <= 10)
            .map(tuple)
            .collect();
        for _ in 0..if reached.is_empty() { 0 } else { 10 } {
            let wanted: Vec<Value> = shapes
                .iter()
                .map(|shape| random::near(&mut random, shape, false))
                .collect();
            let is_reached = |tuple: &Vec<Value>| {
                tuple.iter().zip(&wanted).all({
                    let mut chosen = Map::default();
                    move |(pattern, value)| matches(pattern, value, &mut chosen)
                })
            };
            assert!(reached.iter().any(is_reached), "{wanted:?} in {shapes:?}");
        }
    }
}

/// Whether values can be chosen for the foreign atoms, which stand for the unknowns, to make the pattern this value.
fn matches(pattern: &Value, value: &Value, chosen: &mut Map<u32, Value>) -> bool {
    match (pattern, pattern.pair().zip(value.pair())) {
        (Value::Foreign(unknown), _) => chosen.entry(*unknown).or_insert(value.clone()) == value,
        (_, Some((a, b))) => matches(a.0, b.0, chosen) && matches(a.1, b.1, chosen),
        _ => pattern == value,
    }
}
