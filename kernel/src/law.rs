//! Reads `laws.lisp`, the very text that ACL2 proves. It reads nothing else, so a fault in the text is a panic, which
//! the tests would meet.

use crate::{Callee, Node, Packages, Primitive, Statement, Symbol, Term, Value};
use std::sync::{LazyLock, OnceLock};

pub struct Law {
    pub name: &'static str,
    pub statement: Statement,
}

/// The text of each law after `defthm`. Only those that are used get parsed.
static TEXTS: LazyLock<Vec<(&str, OnceLock<Law>)>> = LazyLock::new(|| {
    include_str!("laws.lisp")
        .split("\n(defthm ")
        .skip(1)
        .map(|text| (text, OnceLock::new()))
        .collect()
});

/// The names of the laws, in order.
pub fn law_names() -> impl Iterator<Item = &'static str> {
    TEXTS.iter().filter_map(|(text, _)| text.lines().next())
}

/// Each law is `NAME (implies HYPOTHESIS CONCLUSION)`, with its variables in order of first appearance.
pub fn law(index: u32) -> Option<&'static Law> {
    let (text, law) = TEXTS.get(index as usize)?;
    Some(law.get_or_init(|| {
        let (name, formula) = text
            .split_once("\n  (implies")
            .expect("a law is an implication");
        let spaced = formula
            .to_uppercase()
            .replace('(', " ( ")
            .replace(')', " ) ");
        let mut tokens = spaced.split_whitespace().peekable();
        let mut variables = Vec::new();
        let [hypothesis, conclusion] = [(); 2].map(|()| {
            let mut term = Term::default();
            parse(&mut tokens, &mut variables, &mut term);
            term
        });
        let statement = Statement::new(variables, hypothesis, conclusion, Packages::default());
        Law {
            name,
            statement: statement.expect("a law is well formed"),
        }
    }))
}

type Tokens<'a> = std::iter::Peekable<std::str::SplitWhitespace<'a>>;

/// A term is an integer, `t`, `nil`, a variable, or `if`, `and`, `not` or a primitive on terms.
fn parse(tokens: &mut Tokens, variables: &mut Vec<Symbol>, term: &mut Term) -> u32 {
    let token = tokens.next().expect("a law is complete");
    if token != "(" {
        return term.push(
            match token
                .parse::<i64>()
                .map_or_else(|_| Value::symbol(b"ACL2", token.as_bytes()), Value::integer)
            {
                Value::Symbol(name) => Node::Variable(
                    variables
                        .iter()
                        .position(|known| *known == name)
                        .unwrap_or_else(|| {
                            variables.push(name);
                            variables.len() - 1
                        }) as u32,
                ),
                constant => Node::Constant(constant),
            },
        );
    }
    let head = tokens.next().expect("a law is complete");
    let mut children = Vec::new();
    while tokens.next_if_eq(&")").is_none() {
        children.push(parse(tokens, variables, term));
    }
    let mut if_nil = |test: u32, [then, other]: [Option<u32>; 2], last: Value| {
        let then = then.unwrap_or_else(|| term.push(Node::Constant(Value::NIL)));
        let other = other.unwrap_or_else(|| term.push(Node::Constant(last)));
        term.push(Node::If([test, then, other]))
    };
    match (head, &children[..]) {
        ("IF", &[test, then, other]) => if_nil(test, [Some(then), Some(other)], Value::NIL),
        ("NOT", &[test]) => if_nil(test, [None, None], Value::T),
        ("AND", [tests @ .., last]) => tests.iter().rfold(*last, |then, &test| {
            if_nil(test, [Some(then), None], Value::NIL)
        }),
        _ => {
            let names = ["", "BINARY-", "UNARY-"].map(|prefix| format!("{prefix}{head}"));
            let primitive = names
                .iter()
                .find_map(|name| Primitive::named(name.as_bytes()));
            term.push(Node::Call(
                Callee::Primitive(primitive.expect("a law calls only primitives")),
                children.into(),
            ))
        }
    }
}
