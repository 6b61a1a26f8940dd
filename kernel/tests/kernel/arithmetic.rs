//! The rule of arithmetic, against evaluation.

use crate::faithful::{Faithful, Meaning};
use crate::lisp::{World, value};
use fastrand::Rng;
use glassbox_kernel::*;

/// Names tests, and defers every call.
struct Deferring;

impl Advisor for Deferring {
    fn opening(&mut self) -> Advice {
        Advice::Begin { induction: None }
    }

    fn branch(&mut self, _: &Objects, _: Lit, _: Site) -> Advice {
        Advice::Plain
    }

    fn call(&mut self, _: &Objects, _: &Call) -> Advice {
        Advice::Defer
    }
}

/// Runs `test` on the objects of these terms over `x`, `y` and `z`.
fn with_objects<T>(
    terms: &[&str],
    test: impl FnOnce(&mut Interpreter<Deferring>, &[Id]) -> T,
) -> T {
    let world = World::default();
    let claim = world.statement("t", "t");
    let budget = Budget::default();
    let mut interpreter = Interpreter::new(Deferring, &[], &claim.packages, &budget);
    let variables = interpreter
        .execute(&claim, &[Shape::Anything, Shape::Anything, Shape::Anything])
        .unwrap()
        .variables;
    let mut object = |text: &&str| {
        interpreter
            .term(&world.term(text), &variables)
            .unwrap()
            .object
    };
    let objects: Vec<Id> = terms.iter().map(&mut object).collect();
    test(&mut interpreter, &objects)
}

fn random_polynomial(random: &mut Rng, depth: u32) -> String {
    match random.u8(..if depth == 0 { 2 } else { 8 }) {
        0 => random.i8(-4..5).to_string(),
        1 => ["x", "y", "z", "(car x)"][random.usize(..4)].into(),
        2 => format!("(- {})", random_polynomial(random, depth - 1)),
        3 | 4 => format!(
            "(* {} {})",
            random.i8(-3..4),
            random_polynomial(random, depth - 1)
        ),
        5 => format!(
            "(* {} {})",
            random_polynomial(random, depth - 1),
            random_polynomial(random, depth - 1)
        ),
        _ => format!(
            "(+ {} {})",
            random_polynomial(random, depth - 1),
            random_polynomial(random, depth - 1)
        ),
    }
}

#[test]
fn a_slack_is_not_negative_just_where_its_inequality_holds() {
    let mut random = Rng::with_seed(5);
    for _ in 0..1_500 {
        let texts = [(); 2].map(|()| random_polynomial(&mut random, 3));
        with_objects(&[&texts[0], &texts[1], "(car x)"], |interpreter, ids| {
            let budget = Budget::default();
            let mut reading = Reading::new(interpreter.objects(), &budget);
            for _ in 0..5 {
                let mut small = || Value::integer(random.i8(-3..4));
                let unknowns = [small(), small(), small()];
                let car = BigInt::from(random.i8(-3..4));
                let evaluate = |polynomial: Polynomial| {
                    let variable = |id: &Id| {
                        unknowns
                            .get(id.0 as usize)
                            .map_or(&car, |it| it.as_integer().unwrap())
                    };
                    let terms = polynomial.variable_terms().map(|(monomial, it)| {
                        monomial.iter().map(variable).product::<BigInt>() * it
                    });
                    terms.sum::<BigInt>() + polynomial.constant_term()
                };
                let [left, right] = texts.each_ref().map(|text| {
                    let term = World::default().term(&text.replace("(car x)", &car.to_string()));
                    crate::lisp::run(&term, &unknowns)
                        .unwrap()
                        .as_integer()
                        .unwrap()
                        .clone()
                });
                assert_eq!(
                    evaluate(reading.polynomial(ids[0]).unwrap()),
                    left,
                    "{texts:?}"
                );
                for (relation, holds) in [
                    (Relation::Less, left < right),
                    (Relation::NotLess, left >= right),
                    (Relation::Equal, left >= right),
                ] {
                    let slack = evaluate(reading.slack(ids[0], relation, ids[1]).unwrap());
                    assert_eq!(
                        slack >= BigInt::ZERO,
                        holds,
                        "{relation:?} of {texts:?} on {unknowns:?}"
                    );
                }
            }
        });
    }
}

/// Whether the premises state something. What they state must hold of values of every type.
fn states(premises: &[(&str, Relation, &str, i32)]) -> bool {
    let terms: Vec<&str> = premises
        .iter()
        .flat_map(|&(left, _, right, _)| [left, right])
        .collect();
    with_objects(&terms, |interpreter, ids| {
        let premise =
            |(&(_, relation, _, weight), sides): (&(&str, Relation, &str, i32), &[Id])| Premise {
                left: Operand::Object(sides[0]),
                relation,
                right: Operand::Object(sides[1]),
                weight: weight.into(),
            };
        let fact = Fact::Arithmetic(premises.iter().zip(ids.chunks(2)).map(premise).collect());
        interpreter.state(&fact).unwrap();

        let values: Vec<Value> = value("(-1 0 1 2 1/2 3/2 nil #c(0 1))")
            .elements()
            .cloned()
            .collect();
        for case in 0..values.len().pow(3) {
            let unknowns = [1, 8, 64].map(|place| values[case / place % 8].clone());
            let faithful =
                Faithful::new(&Meaning { seed: 0 }, interpreter.objects(), &unknowns, 0).unwrap();
            assert!(
                faithful.holds(interpreter.facts()),
                "{premises:?} on {unknowns:?}"
            );
        }
        interpreter.facts() != Lit::TRUE
    })
}

#[test]
fn comparisons_with_an_absurd_sum_do_not_all_hold() {
    use Relation::*;
    assert!(states(&[
        ("x", Less, "y", 1),
        ("y", Less, "z", 1),
        ("x", NotLess, "z", 1)
    ]));
    assert!(states(&[("x", Less, "y", 1), ("y", Less, "(+ x 1)", 1)]));
    assert!(states(&[
        ("(* 2 x)", Equal, "(+ 1 (* 2 y))", 1),
        ("(+ 1 (* 2 y))", Equal, "(* 2 x)", 1)
    ]));
    assert!(states(&[
        ("x", Less, "0", 3),
        ("(+ (* 3 x) y)", NotLess, "0", 1),
        ("0", Equal, "y", 1)
    ]));
    assert!(states(&[(
        "(* (+ x y) (+ x (- y)))",
        Less,
        "(+ (* x x) (- (* y y)))",
        1
    )]));
}

#[test]
fn a_variable_that_cancels_must_be_an_integer_too() {
    use Relation::*;
    assert!(states(&[("(+ x (- x))", Less, "(* y 0)", 1)]));
    // The fraction is a variable that is never an integer.
    assert!(!states(&[
        ("(* x 1/2)", Less, "1", 1),
        ("0", Less, "(* x 1/2)", 1)
    ]));
}

#[test]
fn a_sum_that_is_not_absurd_states_nothing() {
    use Relation::*;
    assert!(!states(&[]));
    assert!(!states(&[("x", NotLess, "y", 1), ("y", NotLess, "x", 1)]));
    assert!(!states(&[("x", Less, "y", 1), ("y", Less, "z", 1)]));
    assert!(!states(&[("x", Less, "y", 1), ("y", Less, "x", 2)]));
    assert!(!states(&[("x", Less, "(+ x 2)", -1)]));
}

#[test]
fn a_polynomial_that_is_too_large_is_a_halt() {
    let power = |steps: usize, base: &str| {
        let lets: String = (1..=steps)
            .map(|step| format!("(let v{step} (* v{0} v{0}) ", step - 1))
            .collect();
        let text = format!("(let v0 {base} {lets} v{steps}{})", ")".repeat(steps));
        with_objects(&[&text], |interpreter, ids| {
            Reading::new(interpreter.objects(), &Budget::default())
                .polynomial(ids[0])
                .err()
        })
    };
    assert_eq!(power(8, "x"), None);
    assert_eq!(power(9, "x"), Some(Halt::Size));
    assert_eq!(power(5, "(+ (+ x y) (+ z 1))"), Some(Halt::Size));
    assert_eq!(power(22, "(+ 3 (* x 0))"), Some(Halt::Size));
}
