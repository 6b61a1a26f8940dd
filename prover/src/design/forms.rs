//! The small forms of which a design's statements are made.

use glassbox_circuits::terms::{Argument, symbol};
use glassbox_kernel::{BigInt, Lit, Node, Packages, Primitive, Statement, Term, Value};

pub(super) const WELL_FORMED: &str = "what is written here is well formed";

/// A formal that drives these inputs.
pub(super) fn argument(name: &str, inputs: &[Lit]) -> Argument {
    Argument {
        formal: symbol(name),
        bits: inputs.iter().copied().map(Some).collect(),
    }
}

pub(super) fn truth(term: &mut Term) -> u32 {
    term.push(Node::Constant(Value::T))
}

/// The variable, with each of these primitives applied in turn.
pub(super) fn applied(term: &mut Term, primitives: &[Primitive], variable: u32) -> u32 {
    let mut node = term.push(Node::Variable(variable));
    for &primitive in primitives {
        node = term.push_primitive(primitive, [node]);
    }
    node
}

/// The greatest natural number of this width.
pub(super) fn all_ones(width: usize) -> BigInt {
    (BigInt::from(1) << width) - 1
}

/// That each of these variables is a natural number of its width, and then whatever `rest` writes.
pub(super) fn within(ranges: &[(u32, usize)], rest: impl FnOnce(&mut Term) -> u32) -> Term {
    let mut term = Term::default();
    let mut tests = Vec::new();
    for &(variable, width) in ranges {
        tests.push(applied(&mut term, &[Primitive::Integerp], variable));
        let below = term.push(Node::Constant(Value::integer(-1)));
        let value = term.push(Node::Variable(variable));
        tests.push(term.push_primitive(Primitive::Less, [below, value]));
        let value = term.push(Node::Variable(variable));
        let above = term.push(Node::Constant(Value::integer(all_ones(width) + 1)));
        tests.push(term.push_primitive(Primitive::Less, [value, above]));
    }
    let mut conjunction = rest(&mut term);
    for test in tests.into_iter().rev() {
        let otherwise = term.push(Node::Constant(Value::NIL));
        conjunction = term.push(Node::If([test, conjunction, otherwise]));
    }
    term
}

pub(super) fn statement(variables: &[&str], hypothesis: Term, conclusion: Term) -> Statement {
    let variables = variables.iter().copied().map(symbol).collect();
    Statement::new(variables, hypothesis, conclusion, Packages::default()).expect(WELL_FORMED)
}
