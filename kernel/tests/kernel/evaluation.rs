//! Concrete evaluation. The expected values are ACL2 8.5's, but for shifts too large for it to run.

use crate::lisp::{World, value};
use glassbox_kernel::*;
use std::hash::{BuildHasher, RandomState};

const TABLE: &str = r#"
(equal '(1 . a) '(1 . a)) => T
(equal '(1 . a) '(1 . :a)) => NIL
(cons (car '(1 2)) (cdr '(3 4 . 5))) => (1 4 . 5)
(cons (car 1) (cdr "a")) => (NIL)
(+ 1/2 #c(1/2 3)) => #C(1 3)
(+ #c(1 2) #c(1 -2)) => 2
(+ 'a -3) => -3
(* #c(1 2) #c(3 4)) => #C(-5 10)
(* 2/3 3) => 2
(* -7 6) => -42
(- #c(1 -2)) => #C(-1 2)
(- t) => 0
(/ #c(3 4)) => #C(3/25 -4/25)
(/ -4) => -1/4
(/ nil) => 0
(cons (< 1 2) (cons (< 2 2) (cons (< 'a 1) (< 3 2)))) => (T NIL T)
(cons (< 1/3 1/2) (cons (< 1/2 1/2) (cons (< #c(1 -1) 1) (cons (< #c(1 1) 1) (< #c(0 9) 1/2))))) => (T NIL T NIL . T)
(cons (< 3/2 1) (cons (< 1 3/2) (cons (< -1/2 0) (< 0 -1/2)))) => (NIL T T)
(cons (+ 1/2 1) (cons (+ 1 1/2) (cons (* 3 1/2) (floor 5/2 2)))) => (3/2 3/2 3/2 . 1)
(cons (numerator -6/4) (cons (denominator -6/4) (cons (numerator #c(1 2)) (denominator 'a)))) => (-3 2 0 . 1)
(cons (complex 1/2 2) (cons (complex 5 0) (complex #c(1 2) 3))) => (#C(1/2 2) 5 . #C(0 3))
(cons (realpart #c(1 2)) (cons (imagpart #c(1 2)) (cons (realpart 'a) (imagpart 7)))) => (1 2 0 . 0)
(cons (char-code #\a) (cons (char-code 97) (cons (code-char 65) (char-code (code-char 321))))) => (97 0 #\A . 0)
(cons (coerce "ab" 'list) (cons (coerce 'a 'list) (cons (coerce '(#\a #\b . 1) 'string) (coerce "ab" 'string)))) => ((#\a #\b) NIL "ab" . "")
(cons (symbol-name :a) (cons (symbol-name nil) (cons (symbol-name t) (symbol-name 1)))) => ("A" "NIL" "T" . "")
(cons (symbol-package-name 'car) (cons (symbol-package-name 'a) (cons (symbol-package-name t) (symbol-package-name 1)))) => ("COMMON-LISP" "ACL2" "COMMON-LISP" . "")
(cons (intern-in-package-of-symbol "A" :b) (cons (intern-in-package-of-symbol "A" 'car) (intern-in-package-of-symbol "T" 'a))) => (:A COMMON-LISP::A . T)
(cons (intern-in-package-of-symbol "A" 1) (intern-in-package-of-symbol 'a 'a)) => (NIL)
(cons (logand -2 7) (cons (logior 5 3) (cons (logxor 5 3) (cons (lognot 5) (logand 3/2 -1))))) => (6 7 6 -6 . 0)
(cons (ash -5 -1) (cons (ash 3 2) (cons (ash 5 'a) (cons (ash -1 -99999999999999999999) (ash 0 99999999999999999999))))) => (-3 12 5 -1 . 0)
(cons (logbitp 1 2) (cons (logbitp -1 3) (cons (logbitp -1 2) (cons (logbitp 99999999999999999999 -2) (logbitp 2 3))))) => (T T NIL T)
(cons (logcount 11) (cons (logcount -4) (cons (integer-length -4) (cons (integer-length 4) (logcount 3/2))))) => (3 2 2 3 . 0)
(cons (floor -7 2) (cons (floor 7 0) (cons (floor -7/2 1) (cons (floor 3 2/3) (cons (floor #c(4 2) #c(2 1)) (floor #c(1 2) 1)))))) => (-4 0 -4 4 2 . 0)
(cons (mod -7 2) (cons (mod 7 -2) (cons (mod 5 0) (cons (mod 'a 0) (mod 7/2 1))))) => (1 -1 5 0 . 1/2)
(cons (expt 3 5) (cons (expt 2 -2) (cons (expt 0 -1) (cons (expt 'a 0) (cons (expt 2 1/2) (expt #c(0 1) 3)))))) => (243 1/4 0 1 1 . #C(0 -1))
(cons (len '(1 2 . 3)) (len "ab")) => (2 . 0)
(let a 1 (let b (let c 2 (+ a c)) (if nil a (cons a b)))) => (1 . 3)
(cons (code-char 32) (cons (code-char 10) (cons (code-char 9) (cons (code-char 12) (cons (code-char 13) (code-char 127)))))) => (#\Space #\Newline #\Tab #\Page #\Return . #\Rubout)
"#;

#[test]
fn primitives_have_acl2s_values() {
    for (term, printed) in TABLE.lines().filter_map(|line| line.split_once(" => ")) {
        assert_eq!(
            World::default().evaluate(term).unwrap().to_string(),
            printed,
            "{term}"
        );
    }
}

#[test]
fn each_type_test_holds_of_its_types_alone() {
    use Primitive::*;
    let tests = [
        Consp,
        Integerp,
        Rationalp,
        ComplexRationalp,
        Numberp,
        Characterp,
        Stringp,
        Symbolp,
    ];
    let cases: [(Value, &[Primitive]); 9] = [
        (value("(1)"), &[Consp]),
        (value("1"), &[Integerp, Rationalp, Numberp]),
        (value("1/2"), &[Rationalp, Numberp]),
        (value("#c(1 1)"), &[ComplexRationalp, Numberp]),
        (value("#\\a"), &[Characterp]),
        (value("\"a\""), &[Stringp]),
        (value("a"), &[Symbolp]),
        (Value::NIL, &[Symbolp]),
        (Value::Foreign(0), &[]),
    ];
    for (value, expected) in cases {
        let holds = |test: &Primitive| {
            test.apply(std::slice::from_ref(&value), &Packages::default()) == Ok(Value::T)
        };
        assert_eq!(
            tests.into_iter().filter(holds).collect::<Vec<_>>(),
            expected,
            "{value}"
        );
    }
}

#[test]
fn a_name_that_could_be_misread_prints_between_bars() {
    let printed = |name: &str| Value::symbol(b"ACL2", name.as_bytes()).to_string();
    for name in ["A-B", "1+", "32-BIT", "+", "<=", "*A*", "X1"] {
        assert_eq!(printed(name), name);
    }
    for name in [
        "a", "", ".", "1", "-1", "1/2", "1E5", "A B", "A:B", "(", "A;", "'A",
    ] {
        assert_eq!(printed(name), format!("|{name}|"));
    }
    assert_eq!(
        (printed("A|\\"), Value::string(b"a\"\\").to_string()),
        (r"|A\|\\|".into(), r#""a\"\\""#.into())
    );
    assert_eq!(
        value("(cpu::car common-lisp::car)").to_string(),
        "(CPU::CAR CAR)"
    );
}

#[test]
fn interning_follows_imports_and_has_no_value_in_an_unknown_package() {
    let packages = Packages(
        [(
            b"CPU".into(),
            [(b"CAR".into(), b"COMMON-LISP".into())].into(),
        )]
        .into(),
    );
    assert_eq!(
        [b"CAR", b"CDR"].map(|name| packages.intern(b"CPU", name)),
        [Ok(value("car")), Ok(value("cpu::cdr"))]
    );
    assert_eq!(packages.intern(b"GPU", b"CAR"), Err(Halt::Unspecified));
    assert!(
        !packages.is_home(b"CPU", b"CAR")
            && packages.is_home(b"CPU", b"CDR")
            && packages.is_home(b"GPU", b"CAR")
    );
    assert_eq!(
        World::default().evaluate("(bad-atom<= 1 2)"),
        Err(Halt::Unspecified)
    );
    assert!(
        common_lisp_names().len() == 978
            && common_lisp_names().is_sorted()
            && acl2_exports().is_sorted()
    );
    assert_eq!(
        ["", "CL", "SI", "XLIB", "CPU"].map(|it| packages.is_home(it.as_bytes(), b"X")),
        [false, false, false, false, true]
    );
    let homes = ["CAR", "NATP", "MINE"].map(|name| {
        packages
            .intern(b"ACL2-USER", name.as_bytes())
            .unwrap()
            .to_string()
    });
    assert_eq!(homes, ["CAR", "NATP", "ACL2-USER::MINE"]);
    assert_eq!(
        packages.intern(b"ACL2-PC", b"CAR").unwrap().to_string(),
        "ACL2-PC::CAR"
    );
}

#[test]
fn calls_keep_their_callers_bindings() {
    let world = World::new(
        "(sum (n a) (if (< 0 n) (let m (+ n -1) (sum m (+ a n))) a))
         (fib (n) (if (< n 2) n (let a (fib (+ n -1)) (+ (fib (+ n -2)) a))))
         (memo-fib (n) (if (< n 2) n (+ (memo-fib (+ n -1)) (memo-fib (+ n -2)))))",
    );
    assert_eq!(
        world.evaluate("(let a 7 (cons (sum 100 0) (cons (fib 10) (cons (memo-fib 80) a))))"),
        Ok(value("(5050 55 23416728348467685 . 7)"))
    );
}

#[test]
fn deep_and_shared_values_compare_and_drop_in_linear_time() {
    let doubled = |leaf: i32| {
        (0..200).fold(Value::integer(leaf), |half, _| {
            Value::cons(half.clone(), half)
        })
    };
    let deep = |leaf: i32| {
        (0..30_000).fold(Value::integer(leaf), |inner, _| {
            Value::cons(inner, Value::NIL)
        })
    };
    assert!(
        doubled(1) == doubled(1)
            && doubled(1) != doubled(2)
            && deep(1) == deep(1)
            && deep(1) != deep(2)
    );
}

#[test]
fn values_are_equal_just_if_they_are_the_same_and_long_fractions_take_no_stack() {
    let (above, below) =
        (0..30_000).fold((BigInt::from(1), BigInt::from(1)), |(a, b), _| (&a + b, a));
    let values = || {
        let long = || BigRational::new_raw(above.clone(), below.clone());
        let short = value(
            r#"(nil t 0 1 1/2 1/3 2/3 #c(1 1) #c(1 2) #c(2 1) #\a #\b "a" "b" a :a b (1) (2) (1 . 1))"#,
        );
        let others = [
            Value::rational(long()),
            Value::complex(long(), long()),
            Value::Foreign(0),
            Value::Foreign(1),
        ];
        Vec::from_iter(short.elements().cloned().chain(others))
    };
    let (ours, theirs, hasher) = (values(), values(), RandomState::new());
    for (i, a) in ours.iter().enumerate() {
        for (j, b) in theirs.iter().enumerate() {
            assert_eq!(
                (a == b, hasher.hash_one(a) == hasher.hash_one(b)),
                (i == j, i == j),
                "{i} and {j}"
            );
        }
    }
}

#[test]
fn conses_whose_hashes_collide_still_differ() {
    // A short vector of the lattice that rustc-hash's multiplier gives.
    let [a, b] = [[0, 0], [1_453_953_264, 4_110_577_808]]
        .map(|[car, cdr]| Value::cons(Value::Foreign(car), Value::Foreign(cdr)));
    let hasher = RandomState::new();
    assert_eq!(
        hasher.hash_one(&a),
        hasher.hash_one(&b),
        "the hash function has changed, so find another collision"
    );
    assert!(a != b && Value::list([a.clone()]) != Value::list([b.clone()]));
    assert!(Value::cons(Value::T, a) != Value::cons(Value::T, b));
}

#[test]
fn the_predicates_are_the_primitives_that_give_only_booleans() {
    let mut random = fastrand::Rng::with_seed(9);
    for &primitive in Primitive::NAMED.iter().filter(|it| it.is_total()) {
        let mut only_booleans = true;
        for _ in 0..200 {
            let arguments = [(); 2].map(|()| crate::random::any_value(&mut random, 2));
            let result = primitive.apply(&arguments[..primitive.arity()], &Packages::default());
            only_booleans &= matches!(result, Ok(Value::Boolean(_)));
        }
        assert_eq!(primitive.is_predicate(), only_booleans, "{primitive:?}");
    }
}

#[test]
fn the_primitive_of_functions_with_no_body_has_no_name_and_no_value() {
    let stub = Primitive::Stub;
    assert_eq!(Primitive::ALL, [Primitive::NAMED, &[stub]].concat());
    assert_eq!(Primitive::named(stub.name().as_bytes()), None);
    let result = stub.apply(&[Value::T, Value::NIL], &Packages::default());
    assert_eq!(result, Err(Halt::Unspecified));
    assert!(!stub.is_total());
}
