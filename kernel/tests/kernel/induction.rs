//! Each side condition of induction and of deferring: an honest use closes its goal, and a forged one does not.

use crate::facts::{over_x, world};
use crate::lisp::{World, symbol};
use glassbox_kernel::*;

/// Defers each primitive that the basis lacks. It answers the calls of functions from a list, in order.
struct Script {
    induction: Option<u32>,
    functions: std::vec::IntoIter<Advice>,
}

impl Advisor for Script {
    fn opening(&mut self) -> Advice {
        Advice::Begin {
            induction: self.induction,
        }
    }

    fn branch(&mut self, _: &Objects, _: Lit, _: Site) -> Advice {
        Advice::Plain
    }

    fn call(&mut self, objects: &Objects, call: &Call) -> Advice {
        let choice = |&id: &Id| match objects[id] {
            Object::Ite(test, _) => Some(Advice::Split(test)),
            _ => None,
        };
        match call.callee {
            Callee::Primitive(Primitive::Equal) if call.arguments[0] == call.arguments[1] => {
                Advice::Plain
            }
            Callee::Primitive(Primitive::Cons) => Advice::Plain,
            Callee::Primitive(_) => call
                .arguments
                .iter()
                .find_map(choice)
                .unwrap_or(Advice::Defer),
            _ => self.functions.next().unwrap_or(Advice::GiveUp),
        }
    }
}

/// Whether no assignment at all meets the goal.
fn closes(
    claim: &Statement,
    lemmas: &[Statement],
    induction: Option<u32>,
    functions: &[Advice],
) -> bool {
    let budget = Budget::default();
    let script = Script {
        induction,
        functions: Vec::from(functions).into_iter(),
    };
    let mut interpreter = Interpreter::new(script, lemmas, &claim.packages, &budget);
    let execution = interpreter
        .execute(claim, &vec![Shape::Anything; claim.variables.len()])
        .unwrap();
    let graph = interpreter.objects().graph();
    (0..1u64 << graph.inputs()).all(|assignment| {
        let inputs: Vec<u64> = (0..graph.inputs())
            .map(|input| assignment >> input & 1)
            .collect();
        let nodes = graph.simulate(&inputs);
        execution.assumption.word(&nodes) & execution.violation.word(&nodes) & 1 == 0
    })
}

/// Whether `(equal (f x y) t)` follows by opening `f` once, and rewriting its one recursive call by induction.
fn is_always_true(body: &str, induction: Option<u32>) -> bool {
    let world = World::new(&format!("(f (x y) {body})"));
    let variables = vec![symbol("x"), symbol("y")];
    let claim = Statement::new(
        variables,
        world.term("t"),
        world.term("(equal (f x y) t)"),
        Packages::default(),
    );
    let by_induction = Advice::Rewrite(Rule::Itself, Vec::new());
    closes(
        &claim.unwrap(),
        &[],
        induction,
        &[Advice::Plain, by_induction.clone(), by_induction],
    )
}

#[test]
fn a_part_of_a_cons_is_smaller() {
    assert!(is_always_true(
        "(if (consp x) (f (cdr x) (cons y y)) t)",
        Some(0)
    ));
    assert!(is_always_true("(if (consp y) (f x (car y)) t)", Some(1)));
}

#[test]
fn the_same_instance_or_a_larger_one_is_not_smaller() {
    assert!(!is_always_true("(if (consp x) (f x y) t)", Some(0)));
    assert!(!is_always_true(
        "(if (consp x) (f (cons x x) y) t)",
        Some(0)
    ));
}

#[test]
fn the_cdr_of_an_atom_is_not_smaller() {
    assert!(!is_always_true("(f (cdr x) y)", Some(0)));
}

#[test]
fn an_integer_nearer_to_zero_is_smaller_and_a_fraction_is_not() {
    let body = |test: &str| {
        let half = "(* x 1/2)";
        let is_nearer = format!("(if (< x 0) nil (if (< {half} x) (< (- x) {half}) nil))");
        format!(
            "(if (consp x) t (if ({test} x) (if ({test} {half}) (if {is_nearer} (f {half} y) t) t) t))"
        )
    };
    assert!(is_always_true(&body("integerp"), Some(0)));
    assert!(!is_always_true(&body("rationalp"), Some(0)));
}

#[test]
fn two_variables_cannot_take_turns() {
    let body = "(if (consp x) (f (cdr x) (cons y y)) (if (consp y) (f (cons x x) (cdr y)) t))";
    assert!(!is_always_true(body, Some(0)));
    assert!(!is_always_true(body, Some(1)));
}

#[test]
fn with_no_variable_fixed_the_statement_cannot_be_used() {
    let body = "(if (consp x) (f (cdr x) y) t)";
    assert!(!is_always_true(body, None));
    assert!(!is_always_true(body, Some(2)));
}

/// Whether `(equal (FUNCTION x) (FUNCTION x))` follows by deferring both calls by a lemma.
fn returns_by(function: &str, hypothesis: &str, conclusion: &str) -> bool {
    let world = world();
    let claim = over_x(
        &world,
        "t",
        &format!("(equal ({function} x) ({function} x))"),
    );
    let defer = Advice::DeferBy(Rule::Lemma(0), Vec::new());
    closes(
        &claim,
        &[over_x(&world, hypothesis, conclusion)],
        None,
        &[defer.clone(), defer],
    )
}

#[test]
fn only_the_left_side_of_an_equation_is_known_to_return() {
    assert!(returns_by(
        "twice",
        "t",
        "(equal (twice x) (if t (+ x x) (spin x)))"
    ));
    assert!(!returns_by(
        "spin",
        "t",
        "(equal (twice x) (if t (+ x x) (spin x)))"
    ));
    assert!(!returns_by("spin", "t", "(equal (if nil (spin x) x) x)"));
    assert!(!returns_by(
        "spin",
        "t",
        "(if t t (equal (spin x) (spin x)))"
    ));
}

#[test]
fn a_deferred_call_is_stuck_where_the_hypothesis_of_its_lemma_is_not_shown() {
    assert!(!returns_by(
        "short",
        "(if (consp x) nil t)",
        "(equal (short x) 7)"
    ));
    assert!(!returns_by("spin", "nil", "(equal (spin x) (spin x))"));
}

/// Whether a statement follows from a lemma by rewriting its outer call, after deferring the inner one.
fn follows_by_rewriting(claim: &str, lemma: &str) -> bool {
    let world = world();
    let lemmas = [
        "(equal (size x) (size x))",
        "(equal (open x) (open x))",
        lemma,
    ];
    let lemmas = lemmas.map(|conclusion| over_x(&world, "t", conclusion));
    let inner = if claim.contains("(open") { 1 } else { 0 };
    let advice = [
        Advice::DeferBy(Rule::Lemma(inner), Vec::new()),
        Advice::Rewrite(Rule::Lemma(2), Vec::new()),
    ];
    closes(&over_x(&world, "t", claim), &lemmas, None, &advice)
}

#[test]
fn a_pattern_matches_only_a_call_of_its_own_function() {
    let lemma = "(equal (size (size x)) 0)";
    assert!(follows_by_rewriting(lemma, lemma));
    assert!(!follows_by_rewriting("(equal (size (open x)) 0)", lemma));
}

#[test]
fn the_primitive_of_stubs_stands_only_in_a_stub() {
    let stub = Definition::stub(symbol("f"), vec![symbol("x")]);
    let renamed = Definition {
        name: symbol("g"),
        ..stub.clone()
    };
    let with_more_formals = Definition {
        formals: vec![symbol("x"), symbol("y")],
        ..stub.clone()
    };
    assert!(Clique::new(vec![stub.clone()]).is_ok());
    assert!(Clique::new(vec![renamed]).is_err());
    assert!(Clique::new(vec![with_more_formals]).is_err());

    let truth = Term(vec![Node::Constant(Value::T)]);
    let state = |hypothesis: &Term, conclusion: &Term| {
        Statement::new(
            vec![symbol("x")],
            hypothesis.clone(),
            conclusion.clone(),
            Packages::default(),
        )
    };
    assert!(state(&truth, &stub.body).is_err());
    assert!(state(&stub.body, &truth).is_err());
}

#[test]
fn only_a_call_that_equals_itself_on_all_values_states_termination() {
    let world = world();
    let size = &world.0[2];
    let stated = Statement::termination_of(size, Packages::default()).unwrap();
    assert_eq!(stated.terminating_function(), Some(size));
    assert_eq!(
        over_x(&world, "(consp x)", "(equal (size x) (size x))").terminating_function(),
        None
    );
    assert_eq!(
        over_x(&world, "t", "(equal (size x) (size (cdr x)))").terminating_function(),
        None
    );
}
