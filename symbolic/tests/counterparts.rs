//! Each counterpart's result, under a random assignment, is the concrete result, on arguments of every type.

use fastrand::Rng;
use glassbox_kernel::*;
use glassbox_symbolic::shapes::{any_of, cons, integers, signed};
use glassbox_symbolic::{Guide, Steering};

fn ratio(numerator: i32, denominator: i32) -> Value {
    Value::rational(BigRational::new(numerator.into(), denominator.into()))
}

fn integer_shape(random: &mut Rng, bits: usize) -> Shape {
    match random.u8(..6) {
        0 => Shape::Constant(Value::integer(random.i32(-(1 << bits)..1 << bits))),
        1 => Shape::Constant(Value::integer(random.i32(-2..5))),
        2 | 3 => signed(random.usize(1..=bits)),
        _ => integers(0, (1 << random.usize(1..=bits)) - 1),
    }
}

fn any_shape(random: &mut Rng, depth: u32) -> Shape {
    let constants = [
        Value::NIL,
        ratio(-3, 2),
        Value::complex(
            BigRational::from_integer(1.into()),
            BigRational::from_integer(2.into()),
        ),
        Value::Character(b'a'),
        Value::string(b"A"),
        Value::symbol(b"ACL2", b"LIST"),
        Value::list([Value::integer(1)]),
    ];
    match random.u8(..9) {
        0 => Shape::Boolean,
        1 | 2 => Shape::Constant(random.choice(constants).unwrap()),
        3 if depth > 0 => cons(any_shape(random, depth - 1), any_shape(random, depth - 1)),
        4 | 5 if depth > 0 => {
            any_of((0..3).map(|_| any_shape(random, depth - 1)).collect()).unwrap()
        }
        6 if random.u8(..3) == 0 => Shape::Anything,
        _ => integer_shape(random, 3),
    }
}

/// How an argument is made from its variable, since counterparts treat some results specially.
#[derive(Clone, Copy, Debug)]
enum Made {
    Plainly,
    Negated,
    PowerOfTwo,
    Offset(i32),
    Scaled(i32, i32),
}

fn call(term: &mut Term, primitive: Primitive, arguments: &[u32]) -> u32 {
    term.push(Node::Call(Callee::Primitive(primitive), arguments.into()))
}

fn argument(term: &mut Term, slot: u32, made: Made) -> u32 {
    let one =
        matches!(made, Made::PowerOfTwo).then(|| term.push(Node::Constant(Value::integer(1))));
    let variable = term.push(Node::Variable(slot));
    let mut with = |primitive, constant| {
        let constant = term.push(Node::Constant(constant));
        call(term, primitive, &[variable, constant])
    };
    match made {
        Made::Plainly => variable,
        Made::Offset(by) => with(Primitive::Add, Value::integer(by)),
        Made::Scaled(numerator, denominator) => {
            with(Primitive::Multiply, ratio(numerator, denominator))
        }
        Made::Negated => call(term, Primitive::Negate, &[variable]),
        Made::PowerOfTwo => {
            let exponent = with(Primitive::Logand, Value::integer(3));
            call(term, Primitive::Ash, &[one.unwrap(), exponent])
        }
    }
}

/// Whether the result is free of applications and never stuck.
fn check(random: &mut Rng, primitive: Primitive, shapes: [Shape; 2], made: [Made; 2]) -> bool {
    let mut term = Term::default();
    let arguments: Vec<u32> = (0..primitive.arity())
        .map(|at| argument(&mut term, at as u32, made[at]))
        .collect();
    call(&mut term, primitive, &arguments);
    let names = [b"X", b"Y"].map(|name| {
        if let Value::Symbol(it) = Value::symbol(b"ACL2", name) {
            it
        } else {
            unreachable!()
        }
    });
    let truth = Term(vec![Node::Constant(Value::T)]);
    let (statement, budget) = (
        Statement::new(names.into(), truth.clone(), truth, Packages::default()).unwrap(),
        Budget::default(),
    );
    let mut interpreter = Interpreter::new(
        Guide::new(&statement, Steering::default(), &budget),
        &[],
        &statement.packages,
        &budget,
    );
    let variables = interpreter.execute(&statement, &shapes).unwrap().variables;
    let outcome = interpreter.term(&term, &variables).unwrap();
    let objects = interpreter.objects();
    let nodes = objects.graph().simulate(
        &(0..objects.graph().inputs())
            .map(|_| random.u64(..))
            .collect::<Vec<_>>(),
    );
    let unknowns = [
        Value::integer(3),
        Value::Foreign(0),
        Value::NIL,
        ratio(1, 2),
    ];
    for lane in 0..24 {
        let holds = |literal: Lit| literal.word(&nodes) >> lane & 1 == 1;
        let unknowns: Vec<Value> = (0..20)
            .map(|_| random.choice(&unknowns).unwrap().clone())
            .collect();
        let values: Vec<Value> = variables
            .iter()
            .map(|&id| objects.value(id, &holds, &unknowns).unwrap())
            .collect();
        if !holds(outcome.stuck) {
            let expected = evaluate(&term, &values, &statement.packages, &budget);
            assert_eq!(
                objects.value(outcome.object, &holds, &unknowns),
                expected,
                "{primitive:?} {made:?} on {values:?}"
            );
        }
    }
    let is_fraction = matches!(
        objects[outcome.object],
        Object::Apply(Primitive::Multiply, _)
    );
    outcome.stuck.word(&nodes) == 0
        && (is_fraction || !matches!(objects[outcome.object], Object::Apply(..)))
}

#[test]
fn on_arguments_of_every_type_a_result_is_right() {
    let (mut random, mut decided) = (Rng::with_seed(1), 0);
    for &primitive in Primitive::NAMED {
        for _ in 0..60 {
            let shapes = [(); 2].map(|()| any_shape(&mut random, 2));
            decided += usize::from(check(&mut random, primitive, shapes, [Made::Plainly; 2]));
        }
    }
    assert!(
        decided > Primitive::NAMED.len() * 45,
        "only {decided} calls were executed"
    );
}

#[test]
fn on_integers_and_fractions_too_wide_to_enumerate_a_result_is_right_and_never_stuck() {
    use Primitive::*;
    let mut random = Rng::with_seed(2);
    let primitives = [
        Add,
        Multiply,
        Negate,
        Less,
        Equal,
        Floor,
        Mod,
        Logand,
        Logior,
        Logxor,
        Lognot,
        Logcount,
        IntegerLength,
    ];
    let tests = [
        Integerp,
        Rationalp,
        Numberp,
        ComplexRationalp,
        Consp,
        Symbolp,
        Stringp,
        Characterp,
        CharCode,
        Len,
        Realpart,
        Imagpart,
    ];
    for primitive in primitives
        .into_iter()
        .chain(tests)
        .chain([Ash, Logbitp, Expt])
    {
        for _ in 0..if tests.contains(&primitive) { 10 } else { 80 } {
            let widths = match primitive {
                Ash => [14, 5],
                Logbitp => [5, 14],
                Expt => [3, 3],
                _ => [14, 12],
            };
            let shapes = widths.map(|bits| integer_shape(&mut random, bits));
            let made = [(); 2].map(|()| match random.u8(..10) {
                0 | 1 => Made::Negated,
                2 => Made::PowerOfTwo,
                3 => Made::Offset(random.i32(-20..20)),
                4 | 5 if primitive != Expt => Made::Scaled(random.i32(-3..4), random.i32(2..7)),
                _ => Made::Plainly,
            });
            assert!(
                check(&mut random, primitive, shapes.clone(), made),
                "{primitive:?} {made:?} on {shapes:?}"
            );
        }
    }
}
