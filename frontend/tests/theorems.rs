//! Statements, bindings, cases and settings.

mod common;
use common::{assert_says, elaborate, read, theorem};
use glassbox_frontend::{Binding, Body, Mode, Theorem};
use glassbox_kernel::{Budget, Node, Term, Value, evaluate};

fn binding(shape: &str) -> Binding {
    theorem(&format!(
        "(def-gl-thm a :concl x :g-bindings `((x {shape})))"
    ))
    .unwrap()
    .bindings
    .remove(0)
    .1
}

fn value(theorem: &Theorem, term: &Term, variables: &[i32]) -> String {
    let variables: Vec<_> = variables
        .iter()
        .map(|&variable| Value::integer(variable))
        .collect();
    evaluate(
        term,
        &variables,
        &theorem.statement.packages,
        &Budget::default(),
    )
    .unwrap()
    .to_string()
}

#[test]
fn a_formula_splits_at_each_implies() {
    let theorem =
        theorem("(defthm a (implies (< y 5) (implies (< x 3) (let ((z 1)) (list x y z w)))))")
            .unwrap();
    let statement = &theorem.statement;
    assert_eq!(format!("{:?}", statement.variables), "[Y, X, W]");
    let meets = [[4, 2, 0], [5, 2, 0], [4, 3, 0]]
        .map(|values| value(&theorem, &statement.hypothesis, &values));
    assert_eq!(meets, ["T", "NIL", "NIL"]);
    assert_eq!(
        value(&theorem, &statement.conclusion, &[7, 8, 9]),
        "(8 7 1 9)"
    );
}

#[test]
fn a_shadowing_variable_is_renamed() {
    let theorem =
        theorem("(defthm a (list (let* ((x 1) (x x) (x~1 x)) x) (let ((x 2)) x) x))").unwrap();
    let name = |node: &Node| {
        if let Node::Let(name, _) = node {
            Some(name.to_string())
        } else {
            None
        }
    };
    let names: Vec<_> = theorem
        .statement
        .conclusion
        .0
        .iter()
        .filter_map(name)
        .collect();
    assert_eq!(names, ["X~1~1", "X~2", "X~1", "X~1"]);
}

#[test]
fn a_statement_does_not_depend_on_the_rest_of_its_book() {
    let text = "(defun f (x) (b* (((cons a b) x)) (case (+ a b) (1 (or (cdr x) b))))) (defthm a (mv-let (p q) (f x) (list p q)))";
    let print = |theorem: Theorem| {
        let definitions: Vec<_> = theorem
            .statement
            .cliques()
            .into_iter()
            .map(|clique| clique.definitions())
            .collect();
        format!("{definitions:?} {:?}", theorem.statement)
    };
    let noise = "(defpkg \"P\" nil) (defthm first (case (rev y) (1 (b* (((list z) y)) z))))";
    assert_eq!(
        print(theorem(text).unwrap()),
        print(theorem(&format!("{noise}\n{text}")).unwrap())
    );
}

#[test]
fn one_function_is_one_clique() {
    let theorems = elaborate(
        &mut read("(defun f (x) x) (defthm a (f x)) (defun f (x) x) (defthm b (f y))").unwrap(),
    );
    let callee = |index: usize| {
        theorems[index]
            .as_ref()
            .unwrap()
            .statement
            .conclusion
            .callees()
            .next()
            .cloned()
            .unwrap()
    };
    assert_eq!(callee(0), callee(1));
}

#[test]
fn packages_are_stated_only_where_symbols_are_interned() {
    let packages = "(defpkg \"Q\" '(car)) (defpkg \"P\" '(q::x)) (defpkg \"UNUSED\" nil)";
    let names = |term: &str| {
        let statement = theorem(&format!("{packages} (defthm a {term})"))
            .unwrap()
            .statement;
        statement
            .packages
            .0
            .into_keys()
            .map(|name| String::from_utf8(name).unwrap())
            .collect::<Vec<_>>()
    };
    assert!(names("'p::a").is_empty());
    assert_eq!(names("(intern-in-package-of-symbol s 'p::a)"), ["P", "Q"]);
}

#[test]
fn shapes_have_their_old_and_new_spellings() {
    for shape in [
        "(:g-number (3 5))",
        "(:g-integer 3 5)",
        ",(g-int 3 2 2)",
        ",(gl::g-number (list (numlist 3 2 2)))",
    ] {
        assert_eq!(binding(shape), Binding::Integer(vec![3, 5]));
    }
    let choice = Binding::Ite(Box::new([
        Binding::Boolean(0),
        Binding::Constant(Value::integer(1)),
        Binding::Integer(vec![1]),
    ]));
    for shape in [
        "(:g-ite (:g-boolean . 0) 1 . (:g-integer 1))",
        "(:g-ite ((:g-boolean . 0) . 1) . (:g-integer 1))",
        ",(gl::g-ite (gl::g-boolean 0) 1 (g-int 1 1 1))",
    ] {
        assert_eq!(binding(shape), choice);
    }
    assert_eq!(
        binding("((:g-var . y))"),
        Binding::Cons(
            Box::new(Binding::Anything),
            Box::new(Binding::Constant(Value::NIL))
        )
    );
    let Binding::Constant(constant) = binding("(1 (:g-concrete . (:g-boolean . 0)))") else {
        panic!("not a constant")
    };
    assert_eq!(constant.to_string(), "(1 (:G-BOOLEAN . 0))");
}

#[test]
fn an_ill_formed_theorem_is_told_why() {
    for (arguments, cause) in [
        (
            ":concl x :g-bindings '((x (:g-integer 0 1)) (y (:g-boolean . 1)))",
            "the index 1 is used twice",
        ),
        (":concl x :g-bindings '((x 1) (x 2))", "X has two bindings"),
        (
            ":concl x :g-bindings '((x (:g-integer -1)))",
            "natural number",
        ),
        (
            ":concl x :g-bindings '((x (:g-number (0) (1))))",
            "is not a shape",
        ),
        (":concl x :g-bindings '((x (:g-ite 1)))", "lacks a branch"),
        (
            ":concl x :g-bindings '(x)",
            "a binding is a variable and a shape",
        ),
        (
            ":concl x :g-bindings (gl::auto-bindings (:word x 8))",
            "is not one of",
        ),
        (":concl x :g-binding nil", "did you mean :G-BINDINGS?"),
        (":concl x :param-hyp t", ":PARAM-HYP is not a keyword"),
        (":concl x :concl y", "given twice"),
        (":concl x :hyp", "has no value"),
        (":hyp x", "no :CONCL"),
        (":concl x :n-counterexamples -1", "natural number"),
        (":concl (car x x)", "CAR takes 1 argument, but is given 2"),
        (":concl (<= x)", "takes 2 arguments"),
        (":concl (let ((y 1) (y 2)) y)", "Y is bound twice"),
        (":concl (let ((:y 1)) 1)", "cannot be a variable"),
        (":concl ((lambda (y) x) 1)", "X is not bound"),
        (":concl (member x y :test '<)", "the :test must be"),
        (
            ":concl (make-list 1 :initial-elemnt 0)",
            "did you mean :INITIAL-ELEMENT?",
        ),
        (
            ":concl (b* (((magic y) x)) y)",
            "PATBIND-MAGIC is not defined",
        ),
        (":concl (car . x)", "a list was expected"),
        (":concl '(#.*absent*)", "*ABSENT* is not defined"),
    ] {
        assert_says(
            theorem(&format!("(def-gl-thm a {arguments})")).unwrap_err(),
            &["book.lisp:1:", cause],
        );
    }
}

#[test]
fn a_message_leads_through_definitions_and_expansions() {
    let book = "(defmacro wrap (x) `(list ,x))\n(defun f (total)\n  (wrap (+ 1 totl)))\n(defun g () (f 1))\n(defthm a (g))";
    let expected = "book.lisp:3:14: the variable TOTL is not bound
      (wrap (+ 1 totl)))
                 ^
  note: did you mean TOTAL?
  note: in the expansion of WRAP at book.lisp:3:3, which is defined at book.lisp:1:1
  note: in the definition of F at book.lisp:2:1
  note: in the definition of G at book.lisp:4:1";
    assert_eq!(theorem(book).unwrap_err().to_string(), expected);
}

#[test]
fn a_binding_for_no_variable_is_dropped_with_a_warning() {
    let theorem = theorem("(def-gl-thm a :concl count :g-bindings '((cuont 1)))").unwrap();
    assert!(theorem.bindings.is_empty());
    assert_says(
        &theorem.warnings[0],
        &["CUONT has a binding", "did you mean COUNT?"],
    );
}

#[test]
fn each_case_has_its_condition_and_bindings() {
    let theorem = theorem(
        "(def-gl-param-thm a :hyp (natp y) :concl x :param-hyp (equal x (+ low high)) :cov-bindings '((x (:g-integer 0 1)))
           :param-bindings '((((low 1) (high 2)) ((x 3))) (((low 0) (high 0)) ((y (:g-integer 0))))))",
    );
    let theorem = theorem.unwrap();
    let cases = theorem.cases.as_ref().unwrap();
    assert_eq!(
        [&cases[0].label, &cases[1].label],
        ["LOW = 1, HIGH = 2", "LOW = 0, HIGH = 0"]
    );
    assert_eq!(
        [0, 1].map(|case| value(&theorem, &cases[case].condition, &[0, 3])),
        ["T", "NIL"]
    );
    assert_eq!(
        (&cases[1].bindings[0].1, &theorem.bindings[0].1),
        (&Binding::Integer(vec![0]), &Binding::Integer(vec![0, 1]))
    );
}

#[test]
fn settings_are_those_in_force_at_the_event() {
    let book = "(def-gl-thm a :concl t) (hons-summary)
                (gl-bdd-mode) (gl::trace-gl-interp :show-values t) (gl::break-on-g-apply) (value-triple (set-max-mem (expt 2 30)))
                (encapsulate () (local (gl::gl-aig-mode)) (def-gl-thm b :concl t :test-side-goals t :n-counterexamples (+ 2 3)))
                (untrace$) (def-gl-thm c :concl t :abort-vacuous nil :run-after-cases (prog2$ 1 (hons-summary)))";
    let theorems: Vec<_> = elaborate(&mut read(book).unwrap())
        .into_iter()
        .map(Result::unwrap)
        .collect();
    assert_eq!(
        [0, 1, 2].map(|index| theorems[index].mode),
        [None, Some(Mode::Aig), Some(Mode::Bdd)]
    );
    let [a, b, c] = [0, 1, 2].map(|index| &theorems[index].settings);
    assert_eq!([a.trace, b.trace, c.trace], [None, Some(true), None]);
    assert_eq!(
        [a.break_on_apply, b.break_on_apply, c.break_on_apply],
        [false, true, false]
    );
    assert_eq!([a.max_memory, c.max_memory], [None, Some(1 << 30)]);
    assert_eq!(
        [a.hons_summary, b.hons_summary, c.hons_summary],
        [true, false, true]
    );
    assert_eq!(
        [
            a.test_side_goals,
            b.test_side_goals,
            b.check_vacuity,
            c.check_vacuity
        ],
        [false, true, true, false]
    );
    assert_eq!([a.counterexamples, b.counterexamples], [3, 5]);
}

#[test]
fn preferred_definitions_follow_what_is_reached() {
    let theorem = theorem(
        "(defun f (x) x) (defun g (x) x) (defun h (x) x) (defthm old (equal (f x) x)) (defthm new (equal (f x) (g x)))
         (gl::set-preferred-def f old) (gl::set-preferred-def f new) (gl::set-preferred-def g absent) (gl::set-preferred-def h old)
         (def-gl-thm a :concl (f x))",
    );
    let [first, second] = &theorem.unwrap().preferred[..] else {
        panic!("two are reached")
    };
    assert_eq!(
        (&first.name[..], first.theorem, first.statement.is_ok()),
        ("NEW", Some(1), true)
    );
    assert_says(
        second.statement.as_ref().unwrap_err(),
        &["there is no theorem ABSENT"],
    );
}

#[test]
fn nodes_know_their_places() {
    let theorem = theorem("(defun f (x)\n  (natp x))\n(defthm a\n    (f x))").unwrap();
    let place = |body, term: &Term| {
        theorem
            .position(body, term.root())
            .map(|position| position.to_string())
    };
    let conclusion = &theorem.statement.conclusion;
    let own = conclusion.callees().next().unwrap();
    let built_in = own.definition().body.callees().next().unwrap();
    assert_eq!(
        place(Body::Conclusion, conclusion).unwrap(),
        "book.lisp:4:5"
    );
    assert_eq!(
        place(Body::Function(own), &own.definition().body).unwrap(),
        "book.lisp:2:3"
    );
    assert_eq!(
        place(Body::Function(built_in), &built_in.definition().body),
        None
    );
}
