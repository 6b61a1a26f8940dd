//! Limits stop what would not end or fit, and nothing else.

use crate::lisp::{World, symbol, value};
use crate::random::integers;
use glassbox_kernel::*;
use std::time::Duration;

#[test]
fn limits_stop_what_would_not_end_or_fit() {
    let world = World::new("(spin (x) (spin x)) (sink (x) (car (sink 0)))");
    let spin =
        |budget: &Budget| evaluate_call(&world.0[0], &[Value::NIL], &Packages::default(), budget);
    assert_eq!(
        spin(&Budget::default().part(Some(Duration::ZERO), None)),
        Err(Halt::Time)
    );
    let whole = Budget::default().part(None, None);
    let (part, other) = (whole.part(None, None), whole.part(None, None));
    other.cancel();
    assert_eq!(part.check(), Ok(()));
    whole.cancel();
    assert_eq!(spin(&part), Err(Halt::Cancelled));
    if cfg!(target_os = "linux") {
        assert_eq!(
            spin(&Budget::default().part(None, Some(100_000))),
            Err(Halt::Memory)
        );
    }
    for term in [
        "(ash 1 3000000)",
        "(ash 2 2097151)",
        "(* 1/2 (ash 1 70000))",
    ] {
        assert_eq!(world.evaluate(term), Err(Halt::Size), "{term}");
    }
}

#[test]
fn a_part_has_no_more_time_than_the_whole() {
    let hour = Duration::from_secs(3600);
    let left = Budget::default()
        .part(Some(hour), None)
        .part(Some(2 * hour), None)
        .time_left();
    assert!(
        left.is_some_and(|left| !left.is_zero() && left <= hour)
            && Budget::default().time_left().is_none()
    );
}

#[test]
fn a_limit_is_never_lowered() {
    assert_eq!(MAX_DEPTH.raise(100_000), Ok(()));
    assert_eq!(
        MAX_DEPTH.raise(99_999),
        Err("99999 is not between 100000 and 1073741824".into())
    );
}

#[test]
fn a_few_steps_on_large_values_look_at_the_budget() {
    let (world, cancelled) = (
        World::new("(same (n x) (if (< 0 n) (if (equal x x) (same (+ n -1) x) 0) n))"),
        Budget::default().part(None, None),
    );
    cancelled.cancel();
    let halts = |value: &Value, rounds: i32| {
        evaluate_call(
            &world.0[0],
            &[Value::integer(rounds), value.clone()],
            &Packages::default(),
            &cancelled,
        )
        .is_err()
    };
    let long = vec![b'A'; 1 << 16];
    let large = [
        Value::integer(BigInt::from(1) << 100_000),
        Value::string(&long),
        Value::symbol(b"P", &long),
        value("1/2"),
    ];
    assert!(
        large
            .iter()
            .all(|value| halts(value, 10) && halts(value, 11))
    );
    assert!(
        value("(1 nil a \"a\")")
            .elements()
            .all(|value| !halts(value, 150))
    );
    assert!(halts(&value("(1)"), 150) && halts(&Value::NIL, 2000));
}

fn execute(world: &World, conclusion: &str, shape: Shape) -> Option<Halt> {
    let (claim, budget) = (world.statement("t", conclusion), Budget::default());
    let shapes = [shape, Shape::Boolean, Shape::Anything];
    on_deep_stack(|| {
        Interpreter::new(Replay::new(&[]), &[], &claim.packages, &budget)
            .execute(&claim, &shapes)
            .err()
    })
    .unwrap()
}

#[test]
fn a_symbolic_shift_is_refused_before_it_is_made() {
    assert_eq!(
        execute(&World::default(), "(ash x 10000000000)", integers(0, 1)),
        Some(Halt::Size)
    );
    assert_eq!(
        World::default().evaluate("(ash 1 100000000000000)"),
        Err(Halt::Size)
    );
    assert_eq!(
        World::default().evaluate("(integer-length (ash 1 2097151))"),
        Ok(value("2097152"))
    );
}

#[test]
fn merging_is_limited_in_depth() {
    let world = World::new("(ones (n end) (if (< 0 n) (ones (+ n -1) (cons 1 end)) end))");
    assert_eq!(
        execute(
            &world,
            "(if x (ones 100002 1) (ones 100002 2))",
            Shape::Boolean
        ),
        Some(Halt::Depth)
    );
}

#[test]
fn depth_is_given_back_on_return() {
    let world =
        World::new("(tree (n x) (if (< 0 n) (if (tree (+ n -1) x) (tree (+ n -1) x) nil) t))");
    assert_eq!(execute(&world, "(tree 13 x)", Shape::Boolean), None);
}

#[test]
fn a_class_forgets_what_lies_too_deep() {
    let spine = |step: &(dyn Fn(Class) -> Class + Sync)| {
        on_deep_stack(|| {
            let class = (0..12_000).fold(Class::anything(), |rest, _| {
                step(Class::cons(Class::anything(), rest))
            });
            std::iter::successors(Some(class), |class| Some(class.part(1)))
                .take_while(|it| !it.may_be(kind::T))
                .count()
        })
    };
    assert_eq!(
        [
            spine(&|class| class),
            spine(&|class| class.join(&Class::only(Value::NIL)))
        ],
        [Ok(2000); 2]
    );
    let ones = (0..3).fold(Class::anything(), |rest, _| {
        Class::cons(Class::of_shape(&integers(0, 1)), rest)
    });
    assert_eq!(
        [2, 3].map(|mut conses| ones.contains(&value("(1 1 2)"), &mut conses)),
        [true, false]
    );
}

#[test]
fn a_long_chain_of_callees_is_freed_without_recursion() {
    let link = |body: Node| {
        let definition = Definition {
            name: symbol("f"),
            formals: vec![],
            body: Term(vec![body]),
            memoized: false,
        };
        Clique::new(vec![definition]).unwrap().function(0).unwrap()
    };
    let first = link(Node::Constant(Value::T));
    let freed = std::sync::Arc::downgrade(first.clique());
    drop((0..50_000).fold(first, |callee, _| {
        link(Node::Call(Callee::Function(callee), [].into()))
    }));
    assert!(freed.upgrade().is_none());
}
