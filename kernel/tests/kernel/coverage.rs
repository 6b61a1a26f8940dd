//! Classes hold what they should, and coverage never accepts a hypothesis that an outside value meets.

use crate::lisp::{World, run, statement, value};
use crate::random::{self, cons, either, integers, is_in, near};
use fastrand::Rng;
use glassbox_kernel::*;

fn holds(class: &Class, value: &Value) -> bool {
    class.contains(value, &mut 1_000)
}

#[test]
fn every_value_lies_in_the_shape_or_in_a_class_outside_it() {
    let mut random = Rng::with_seed(5);
    for _ in 0..500 {
        let shape = random::shape(&mut random, 3);
        let (inside, outside) = (
            Class::of_shape(&shape),
            Class::anything().minus(&shape, &Budget::default()).unwrap(),
        );
        for _ in 0..20 {
            let value = near(&mut random, &shape, true);
            let is_covered = if is_in(&value, &shape) {
                holds(&inside, &value)
            } else {
                outside.iter().any(|class| holds(class, &value))
            };
            assert!(is_covered, "{value} and {shape:?}");
        }
    }
}

#[test]
fn characters_run_out_only_when_all_are_named() {
    let named = |count: usize| {
        (0..=255)
            .take(count)
            .map(|code| Shape::Constant(Value::Character(code)))
            .collect::<Vec<_>>()
    };
    let left = |count| {
        named(count)
            .iter()
            .fold(vec![Class::of_kinds(kind::CHARACTER)], |classes, shape| {
                classes
                    .iter()
                    .flat_map(|class| class.minus(shape, &Budget::default()).unwrap())
                    .collect()
            })
    };
    assert_eq!((left(255).len(), left(256).len()), (1, 0));
}

/// A class with this value in it.
fn class_around(random: &mut Rng, value: &Value) -> Class {
    let own = match (value, value.pair()) {
        _ if random.u8(..5) == 0 => Class::only(value.clone()),
        (Value::Integer(n), _) => {
            let [below, above] = [(); 2].map(|()| (random.u8(..6) > 0).then(|| random.u8(..4)));
            Class::integers((below.map(|by| n - by), above.map(|by| n + by)))
        }
        (_, Some((car, cdr))) => Class::cons(class_around(random, car), class_around(random, cdr)),
        _ => {
            let mut class = Class::of_kinds(Class::only(value.clone()).kinds);
            class.except.extend(
                Some(random::atom(random))
                    .filter(|other| other != value && other.as_integer().is_none()),
            );
            class
        }
    };
    match random.u8(..8) {
        0 => own.join(&Class::of_shape(&random::shape(random, 1))),
        1 => Class::of_shape(&random::shape(random, 1)).join(&own),
        _ => own,
    }
}

/// The term's value, and the fact that it is not `NIL`, must both stay possible on classes around the values.
fn check_abstractly(random: &mut Rng, term: &Term, values: &[Value]) {
    let Ok(result) = run(term, values) else {
        return;
    };
    let mut equation = term.clone();
    let sides = [term.root(), equation.push(Node::Constant(result.clone()))];
    equation.push(Node::Call(
        Callee::Primitive(Primitive::Equal),
        sides.into(),
    ));
    let classes: Vec<Class> = values
        .iter()
        .map(|value| class_around(random, value))
        .collect();
    for hypothesis in [equation]
        .into_iter()
        .chain((!result.is_nil()).then(|| term.clone()))
    {
        let possible = may_hold(
            &statement(hypothesis, term.clone()),
            &classes,
            random.u32(..4),
            &Budget::default(),
        );
        assert_ne!(possible, Ok(false), "{term:?} on {values:?} in {classes:?}");
    }
}

#[test]
fn a_primitive_on_classes_holds_its_value_on_their_members() {
    let mut random = Rng::with_seed(6);
    for &primitive in Primitive::NAMED {
        let mut term = Term((0..primitive.arity() as u32).map(Node::Variable).collect());
        term.push(Node::Call(
            Callee::Primitive(primitive),
            (0..primitive.arity() as u32).collect(),
        ));
        for _ in 0..400 {
            let mut values = [(); 3].map(|()| random::any_value(&mut random, 2));
            values[1] = values[usize::from(random.u8(..5) > 0)].clone();
            check_abstractly(&mut random, &term, &values);
        }
    }
}

#[test]
fn a_term_on_classes_holds_its_value_on_their_members() {
    let (world, mut random) = (random::world(), Rng::with_seed(7));
    for _ in 0..3_000 {
        let (term, values) = (
            random::term(&mut random, &world, 3),
            [(); 3].map(|()| random::any_value(&mut random, 3)),
        );
        check_abstractly(&mut random, &term, &values);
    }
}

fn range(variable: &str, low: i32, high: i32) -> String {
    format!("(if (integerp {variable}) (if (< {variable} {low}) nil (< {variable} {high})) nil)")
}

#[test]
fn an_accepted_hypothesis_is_met_by_no_outside_value() {
    let (world, mut random, mut accepted) = (random::world(), Rng::with_seed(8), 0);
    for _ in 0..1_500 {
        let mut test = |variable| match random.u8(..8) {
            0 => format!("(if (equal {variable} t) t (not {variable}))"),
            1 => {
                format!("(if (integerp {variable}) (if (< {variable} 0) nil (< {variable} y)) nil)")
            }
            2 => format!("(if (< {variable} 0) nil (< {variable} 3))"),
            _ => range(variable, random.i32(-3..1), random.i32(1..4)),
        };
        let claim = world.statement(&format!("(if {} {} nil)", test("x"), test("y")), "t");
        let mut step = || {
            (
                random.u32(..2),
                either(
                    integers(random.i32(-4..0), random.i32(0..4)),
                    random::shape(&mut random, 1),
                ),
            )
        };
        let Ok(shapes) = Coverage {
            steps: vec![step(), step()],
            fuel: 4,
        }
        .check(&claim, &Budget::default()) else {
            continue;
        };
        accepted += 1;
        for _ in 0..30 {
            let values = [(); 3].map(|()| random::any_value(&mut random, 1));
            let is_inside = values
                .iter()
                .zip(&shapes)
                .all(|(value, shape)| is_in(value, shape));
            assert!(
                is_inside || run(&claim.hypothesis, &values) == Ok(Value::NIL),
                "{values:?} and {shapes:?}"
            );
        }
    }
    assert!(accepted > 100, "only {accepted} were accepted");
}

#[test]
fn a_shape_that_just_fits_is_accepted_and_one_that_just_fails_is_not() {
    let world = random::world();
    let (constant, nil) = (
        |text| Shape::Constant(value(text)),
        || Shape::Constant(Value::NIL),
    );
    let bounded =
        |term: &str, low, high| format!("(if (integerp x) {} nil)", range(term, low, high));
    let list = |shapes: &[Shape]| {
        shapes
            .iter()
            .rfold(nil(), |rest, item| cons(item.clone(), rest))
    };
    let cases = [
        (range("x", 0, 8), integers(0, 7), integers(0, 6)),
        (
            range("x", 0, 8),
            either(integers(0, 3), integers(4, 7)),
            either(integers(0, 3), integers(5, 7)),
        ),
        (
            range("x", 0, 2),
            either(constant("1"), constant("0")),
            constant("1"),
        ),
        (bounded("(+ x 3)", 0, 8), integers(-3, 4), integers(-2, 4)),
        (bounded("(- x)", 0, 8), integers(-7, 0), integers(-6, 0)),
        (
            bounded("(lognot x)", 0, 8),
            integers(-8, -1),
            integers(-7, -1),
        ),
        (bounded("(* x 3)", 0, 8), integers(0, 2), integers(0, 1)),
        (bounded("(* 3 x)", -3, 8), integers(-1, 2), integers(0, 2)),
        (bounded("(ash x -2)", 0, 2), integers(0, 7), integers(0, 6)),
        (bounded("(floor x 3)", 0, 2), integers(0, 5), integers(0, 4)),
        (
            "(equal x (logand x 7))".into(),
            integers(0, 7),
            integers(1, 7),
        ),
        (
            "(equal x (logand 7 x))".into(),
            integers(0, 7),
            integers(0, 6),
        ),
        (
            "(if (integerp x) (equal x (mod x 5)) nil)".into(),
            integers(0, 4),
            integers(0, 3),
        ),
        (
            "(if (integerp x) (if (< x 0) nil (< (integer-length x) 4)) nil)".into(),
            integers(0, 7),
            integers(0, 6),
        ),
        (
            "(if (integerp x) (if (< x 0) nil (< (* x x) 10)) nil)".into(),
            integers(0, 3),
            integers(0, 2),
        ),
        (
            "(if (integerp x) (if (< x 0) nil (< x 5/2)) nil)".into(),
            integers(0, 2),
            integers(0, 1),
        ),
        (
            "(equal x (char-code y))".into(),
            integers(0, 255),
            integers(0, 254),
        ),
        (
            "(if (equal x 'a) t (equal 'b x))".into(),
            either(constant("a"), constant("b")),
            constant("a"),
        ),
        (
            "(equal x '(1 . a))".into(),
            cons(constant("1"), constant("a")),
            cons(constant("1"), constant("b")),
        ),
        (
            "(equal x '(1 . a))".into(),
            constant("(1 . a)"),
            constant("(1 . b)"),
        ),
        (
            "(if (equal x t) t (not x))".into(),
            Shape::Boolean,
            constant("t"),
        ),
        (
            "(if (all-small x) (equal (len x) 2) nil)".into(),
            list(&[Shape::Anything, Shape::Anything]),
            list(&[Shape::Anything]),
        ),
        (
            format!("(if (consp x) {} nil)", range("(cdr x)", 0, 2)),
            cons(Shape::Anything, integers(0, 1)),
            cons(nil(), integers(0, 1)),
        ),
    ];
    for (hypothesis, fits, fails) in cases {
        let check = |shape| {
            Coverage {
                steps: vec![(0, shape)],
                fuel: 4,
            }
            .check(&world.statement(&hypothesis, "t"), &Budget::default())
        };
        assert_eq!(
            check(fits.clone()).expect(&hypothesis),
            [fits, Shape::Anything, Shape::Anything]
        );
        assert!(
            matches!(check(fails), Err(Uncovered::Class(0, _))),
            "{hypothesis}"
        );
    }
}

#[test]
fn a_step_may_rest_only_on_the_steps_before_it() {
    let hypothesis = format!(
        "(if {} (if (integerp y) (if (< y 0) nil (< y x)) nil) nil)",
        range("x", 0, 8)
    );
    let claim = World::default().statement(&hypothesis, "t");
    let check = |order: [u32; 2]| {
        Coverage {
            steps: order.map(|at| (at, integers(0, 7))).into(),
            fuel: 0,
        }
        .check(&claim, &Budget::default())
    };
    assert!(
        check([0, 1]).is_ok()
            && matches!(check([1, 0]), Err(Uncovered::Class(1, _)))
            && matches!(check([0, 3]), Err(Uncovered::NoSuchVariable))
    );
}

#[test]
fn a_call_with_no_specified_value_may_return_anything() {
    let claim = World::new("(open (x) (bad-atom<= x x))")
        .statement("(if (open 1) (bad-atom<= 1 2) nil)", "t");
    assert_eq!(
        may_hold(&claim, &vec![Class::anything(); 3], 1, &Budget::default()),
        Ok(true)
    );
}
