//! What is not well formed is refused.

use crate::lisp::{World, symbol, value};
use glassbox_kernel::*;

fn fault(formals: &[Symbol], nodes: Vec<Node>) -> String {
    let definition = Definition {
        name: symbol("f"),
        formals: formals.into(),
        body: Term(nodes),
        memoized: false,
    };
    Clique::new(vec![definition]).err().expect("a refusal").0
}

#[test]
fn each_fault_of_a_term_is_named() {
    let (x, nil) = (symbol("x"), || Node::Constant(Value::NIL));
    let Value::Symbol(keyword) = value(":k") else {
        unreachable!()
    };
    let cons = |children: [u32; 2]| Node::Call(Callee::Primitive(Primitive::Cons), children.into());
    let cases = [
        (vec![], "empty"),
        (vec![Node::Variable(1)], "not bound"),
        (
            vec![Node::Variable(1), nil(), Node::Let(symbol("y"), [0, 1])],
            "not bound",
        ),
        (
            vec![
                nil(),
                nil(),
                Node::Let(symbol("y"), [0, 1]),
                Node::Variable(1),
                cons([2, 3]),
            ],
            "not bound",
        ),
        (
            vec![nil(), nil(), Node::Let(x.clone(), [0, 1])],
            "bound twice",
        ),
        (vec![nil(), nil(), Node::Let(keyword, [0, 1])], "keyword"),
        (
            vec![
                nil(),
                Node::Call(Callee::Primitive(Primitive::Cons), [0].into()),
            ],
            "number of arguments",
        ),
        (
            vec![Node::Call(Callee::Sibling(0), [].into())],
            "number of arguments",
        ),
        (
            vec![nil(), Node::Call(Callee::Sibling(1), [0].into())],
            "number of arguments",
        ),
        (vec![nil(), nil(), cons([1, 0])], "out of order"),
        (vec![cons([0, 0])], "out of order"),
        (vec![nil(), cons([0, 0])], "out of order"),
        (vec![nil(), cons([0, 1])], "out of order"),
        (vec![nil(), nil()], "out of order"),
    ];
    for (nodes, expected) in cases {
        assert!(
            fault(std::slice::from_ref(&x), nodes.clone()).contains(expected),
            "{nodes:?}"
        );
    }
    assert!(fault(&[x.clone(), x], vec![nil()]).contains("bound twice"));
}

#[test]
fn two_functions_of_one_name_differ_and_cannot_meet_in_a_statement() {
    let [first, second] = [(); 2].map(|()| World::new("(f (x) x) (g (x) (f x))"));
    assert!(first.0[0] != second.0[0] && first.0[0] == first.0[0].clone());
    let both = Statement::new(
        crate::lisp::variables(),
        first.term("(g x)"),
        second.term("(f x)"),
        Packages::default(),
    );
    assert_eq!(both.unwrap_err().0, "two functions are named F");
    let statement = first.statement("(f x)", "(g x)");
    assert_eq!(
        statement
            .cliques()
            .iter()
            .map(|it| it.definitions()[0].name.to_string())
            .collect::<Vec<_>>(),
        ["F", "G"]
    );
}

#[test]
fn the_functions_of_one_clique_differ() {
    let definition = |name| Definition {
        name: symbol(name),
        formals: vec![],
        body: Term(vec![Node::Constant(Value::T)]),
        memoized: false,
    };
    let clique = Clique::new(vec![definition("f"), definition("g")]).unwrap();
    assert!(
        clique.function(0) != clique.function(1)
            && clique.function(1).unwrap().index() == 1
            && clique.function(2).is_none()
    );
}
