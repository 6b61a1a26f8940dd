//! What soundness does not need and stored certificates do: coverage loses no precision, and objects keep their form.

use crate::lisp::{World, value};
use crate::random::{self, cons, integers};
use glassbox_kernel::*;

fn within(low: i32, high: i32) -> Class {
    Class::of_shape(&integers(low, high))
}

fn from(low: i32) -> Class {
    Class::integers((Some(low.into()), None))
}

fn only(text: &str) -> Class {
    Class::only(value(text))
}

fn may(hypothesis: &str, x: &Class, y: &Class, fuel: u32) -> bool {
    let classes = [x.clone(), y.clone(), Class::anything()];
    may_hold(
        &random::world().statement(hypothesis, "t"),
        &classes,
        fuel,
        &Budget::default(),
    )
    .unwrap()
}

#[test]
fn a_class_knows_when_it_has_one_value() {
    let classes = [
        Class::of_kinds(kind::T),
        within(3, 3),
        Class::cons(within(3, 3), only("a")),
        only("(3 . a)").part(1),
    ];
    assert_eq!(
        classes.map(|class| class.only),
        ["t", "3", "(3 . a)", "a"].map(|text| Some(value(text)))
    );
}

#[test]
fn a_join_keeps_what_only_one_side_could_have() {
    let (pair, string) = (
        Class::cons(within(1, 2), within(3, 4)),
        Class::of_kinds(kind::STRING),
    );
    assert!(pair.join(&pair) == pair && within(1, 2).join(&within(5, 6)) == within(1, 6));
    for joined in [
        pair.join(&string).join(&within(5, 6)),
        within(5, 6).join(&string.join(&pair)),
    ] {
        assert!(
            joined.bounds == within(5, 6).bounds && joined.part(1) == within(3, 4),
            "{joined:?}"
        );
    }
}

#[test]
fn subtraction_keeps_what_is_known() {
    let minus = |class: &Class, shape| class.minus(&shape, &Budget::default()).unwrap();
    let (symbols, a) = (Class::of_kinds(kind::SYMBOL), || {
        Shape::Constant(value("a"))
    });
    assert!(minus(&symbols, Shape::Constant(value("#\\a"))) == [symbols.clone()]);
    assert_eq!(minus(&minus(&symbols, a())[0], a())[0].except, [value("a")]);

    let conses = minus(&Class::of_kinds(kind::CONS), Shape::Constant(value("(1)"))).remove(0);
    let by_cdr = minus(&conses, cons(integers(0, 3), Shape::Boolean))
        .pop()
        .unwrap();
    assert!(
        by_cdr.except == [value("(1)")] && by_cdr.part(0) == within(0, 3),
        "{by_cdr:?}"
    );
    let narrow = Class::cons(within(1, 2), Class::anything());
    assert!(
        minus(&narrow, cons(integers(0, 3), Shape::Boolean))
            .iter()
            .all(|class| class.part(0) == within(1, 2))
    );
}

#[test]
fn each_type_test_is_decided_by_the_kind() {
    let samples = value(r#"(nil t 1 1/2 #c(1 1) #\a "a" a (1))"#);
    for test in "consp integerp rationalp complex-rationalp acl2-numberp characterp stringp symbolp"
        .split(' ')
    {
        for sample in samples.elements().chain([&Value::Foreign(0)]) {
            let (term, mut class) = (format!("({test} x)"), Class::only(sample.clone()));
            (class.only, class.bounds) = (None, (None, None));
            let holds =
                crate::lisp::run(&World::default().term(&term), std::slice::from_ref(sample))
                    == Ok(Value::T);
            let found =
                [term.clone(), format!("(not {term})")].map(|it| may(&it, &class, &class, 0));
            assert_eq!(found, [holds, !holds], "{test} of {sample}");
        }
    }
}

#[test]
fn each_integer_result_has_just_these_bounds() {
    let (any, pair) = (
        Class::of_kinds(kind::INTEGER),
        Class::cons(within(1, 2), Class::of_kinds(kind::STRING)),
    );
    let cases = [
        ("(+ x y)", within(1, 2), within(-5, 4), (Some(-4), Some(6))),
        (
            "(+ x 1)",
            within(2, 3).join(&only("a")),
            any.clone(),
            (Some(1), Some(4)),
        ),
        ("(- x)", within(1, 2), any.clone(), (Some(-2), Some(-1))),
        ("(* x y)", within(1, 2), within(3, 4), (Some(3), Some(8))),
        ("(* x y)", within(-1, 2), within(3, 4), (None, None)),
        ("(* x 3)", within(-1, 2), any.clone(), (Some(-3), Some(6))),
        ("(* 3 x)", within(-1, 2), any.clone(), (Some(-3), Some(6))),
        (
            "(ash x y)",
            within(2, 3),
            within(-1, 2),
            (Some(1), Some(12)),
        ),
        (
            "(ash x -1)",
            within(-5, 3),
            any.clone(),
            (Some(-3), Some(1)),
        ),
        (
            "(floor x 2)",
            within(-5, 3),
            any.clone(),
            (Some(-3), Some(1)),
        ),
        ("(mod x y)", any.clone(), within(2, 5), (Some(0), Some(4))),
        (
            "(integer-length x)",
            within(2, 9),
            any.clone(),
            (Some(2), Some(4)),
        ),
        (
            "(integer-length x)",
            any.clone(),
            any.clone(),
            (Some(0), None),
        ),
        ("(logcount x)", any.clone(), any.clone(), (Some(0), None)),
        (
            "(logand x y)",
            within(0, 3),
            within(0, 9),
            (Some(0), Some(9)),
        ),
        ("(logand x y)", within(0, 3), from(0), (Some(0), Some(3))),
        ("(logand x y)", any.clone(), from(0), (Some(0), None)),
        (
            "(logand x y)",
            within(0, 3),
            any.clone(),
            (Some(0), Some(3)),
        ),
        ("(len x)", pair.clone(), any.clone(), (Some(1), Some(1))),
        (
            "(len (cons y x))",
            Class::anything(),
            any.clone(),
            (Some(1), None),
        ),
        (
            "(cdr (cons y x))",
            within(1, 2),
            any.clone(),
            (Some(1), Some(2)),
        ),
        (
            "(+ 0 (car x))",
            pair.join(&only("a")),
            any.clone(),
            (Some(0), Some(2)),
        ),
        (
            "(if (car x) 1 2)",
            any.clone(),
            any.clone(),
            (Some(2), Some(2)),
        ),
        (
            "(if (< x y) 1 2)",
            within(1, 2),
            within(3, 4),
            (Some(1), Some(1)),
        ),
        (
            "(if (< x y) 1 2)",
            within(3, 4),
            within(2, 3),
            (Some(2), Some(2)),
        ),
        (
            "(if (equal x y) 1 2)",
            within(1, 2),
            within(3, 4),
            (Some(2), Some(2)),
        ),
        (
            "(if (equal x y) 1 2)",
            within(3, 4),
            within(1, 2),
            (Some(2), Some(2)),
        ),
        (
            "(if (consp (+ x y)) 1 2)",
            Class::anything(),
            any.clone(),
            (Some(2), Some(2)),
        ),
    ];
    for (term, x, y, (low, high)) in cases {
        assert!(
            !may(&format!("(not (integerp {term}))"), &x, &y, 0),
            "{term}"
        );
        for point in -20..20 {
            let is_inside =
                low.is_none_or(|low| low <= point) && high.is_none_or(|high| point <= high);
            assert_eq!(
                may(&format!("(equal {term} {point})"), &x, &y, 0),
                is_inside,
                "{term} and {point}"
            );
        }
    }
}

#[test]
fn each_recursive_call_takes_one_unit_of_fuel() {
    let list = (0..3).fold(only("nil"), |rest, _| Class::cons(Class::anything(), rest));
    assert_eq!(
        [2, 3].map(|fuel| may("(< 3 (size x))", &list, &list, fuel)),
        [true, false]
    );
}

#[test]
fn word_rules_make_no_more_gates_than_the_format_says() {
    let (world, budget) = (World::default(), Budget::default());
    // Two words of two bits. A sum's last carry is its top bit, and bounds that are apart need no comparison.
    let cases = [
        ("(+ x y)", 4),
        ("(< x y)", 2),
        ("(equal x y)", 3),
        ("(< x (lognot y))", 0),
        ("(< (lognot x) y)", 0),
    ];
    let apart = [("(equal x (lognot y))", 0), ("(equal (lognot x) y)", 0)];
    let natural = cases
        .into_iter()
        .chain(apart)
        .map(|(term, gates)| (term, gates, integers(0, 3)));
    for (term, gates, shape) in natural.chain([("(< x y)", 2, integers(-2, 1))]) {
        let (claim, shapes) = (
            world.statement("t", term),
            [shape.clone(), shape, Shape::Anything],
        );
        let mut interpreter = Interpreter::new(Replay::new(&[]), &[], &claim.packages, &budget);
        interpreter.execute(&claim, &shapes).unwrap();
        assert_eq!(
            interpreter.objects().graph().gates().len(),
            5 + gates,
            "{term}"
        );
    }
}

#[test]
fn objects_have_the_documented_form() {
    let (world, budget) = (World::default(), Budget::default());
    let claim = world.statement("t", "t");
    let with_object = |term: &str, advice: &[Advice], holds: &dyn Fn(&Object) -> bool| {
        let record = crate::interpreter::record(advice);
        let mut interpreter = Interpreter::new(Replay::new(&record), &[], &claim.packages, &budget);
        let shapes = [integers(0, 7), Shape::Boolean, Shape::Anything];
        let variables = interpreter.execute(&claim, &shapes).unwrap().variables;
        assert_eq!(interpreter.objects().graph().inputs(), 4);
        let object = interpreter
            .term(&world.term(term), &variables)
            .unwrap()
            .object;
        assert!(
            holds(&interpreter.objects()[object]),
            "{term} gives {:?}",
            interpreter.objects()[object]
        );
    };
    with_object("z", &[], &|object| *object == Object::Unknown(0));
    with_object("(logand x 1)", &[], &|it| {
        it.word()
            .is_some_and(|word| word.bits == [Lit(2), Lit::FALSE])
    });
    let folded = cons(Shape::Constant(Value::T), Shape::Constant(Value::NIL));
    let mut interpreter = Interpreter::new(Replay::new(&[]), &[], &claim.packages, &budget);
    let variables = interpreter.execute(&claim, &[folded]).unwrap().variables;
    assert_eq!(
        (
            &interpreter.objects()[variables[0]],
            interpreter.objects().count()
        ),
        (&Object::Constant(value("(t)")), 3)
    );
    with_object("(+ (+ x 1) -1)", &[], &|it| {
        it.word().is_some_and(|word| word.bits.len() == 4)
    });
    // The Booleans merge into `y`, which is the second object, and come first.
    with_object("(if y (if (< x 1) 'a t) (if (< x 2) 'a nil))", &[], &|it| {
        matches!(it, Object::Ite(_, [Id(1), _]))
    });
    with_object("(if y (cons 1 (if y 2 (* x x))) (cons 1 2))", &[], &|it| {
        *it == Object::Constant(value("(1 . 2)"))
    });
    with_object("(if y 1 2)", &[Advice::Only(true)], &|object| {
        *object == Object::Constant(value("1"))
    });
    with_object("(if y 1 2)", &[Advice::Only(false)], &|object| {
        *object == Object::Constant(value("2"))
    });
    // A split leaves alone the bounds of a word that does not have its literal.
    let (plain, split) = (Advice::Plain, Advice::Split(Lit(8)));
    with_object("(lognot (+ x 1))", &[plain, split], &|it| {
        it.word().is_some_and(|word| word.low == (-9).into())
    });
}
