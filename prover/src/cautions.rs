//! Ways in which a theorem may say less than its writer meant, however true it is.

use crate::numeric::Numbers;
use crate::sugar::sweeten;
use glassbox_checker::print::{one_line, term_form};
use glassbox_frontend::{Body, Theorem};
use glassbox_kernel::{Callee, Map, Node, Symbol, Term};

const LONGEST_SHOWN: usize = 200;
const MOST_WARNINGS: usize = 8;

#[derive(Clone, Debug, Default)]
pub struct Cautions {
    /// One for each test in the hypothesis or the conclusion that can only be a number.
    pub warnings: Vec<String>,
    /// Whether the book turned off the check that some values meet the hypothesis.
    pub vacuity_unchecked: bool,
}

impl Cautions {
    pub const VACUITY_UNCHECKED: &str =
        "under :check-vacuous nil: nothing shows that any values meet the hypothesis";

    pub fn of(theorem: &Theorem) -> Cautions {
        let mut warnings = numbers_as_tests(theorem, Body::Hypothesis);
        warnings.extend(numbers_as_tests(theorem, Body::Conclusion));
        Cautions {
            warnings,
            vacuity_unchecked: !theorem.settings.check_vacuity,
        }
    }
}

/// Only `NIL` is false, so a one-bit output is true as a test whatever its value.
fn numbers_as_tests(theorem: &Theorem, body: Body) -> Vec<String> {
    let statement = &theorem.statement;
    let (term, side) = match body {
        Body::Hypothesis => (&statement.hypothesis, "hypothesis"),
        _ => (&statement.conclusion, "conclusion"),
    };
    let mut numbers = Numbers::new(statement);
    let mut warnings = Vec::new();
    let mut tests = vec![numbers.top(term)];
    while let Some(test) = tests.pop()
        && warnings.len() < MOST_WARNINGS
    {
        let is_whole = test.node == term.root();
        let node = term.node(test.node);
        if !is_whole && matches!(node, Node::Constant(_)) {
            continue;
        }
        if numbers.is_number(test) {
            let place = theorem.position(body, test.node);
            let place = place.map_or(String::new(), |place| format!("{place}: "));
            let form = written(term, test.node, &numbers.names(test));
            let role = if is_whole { "the" } else { "a test in the" };
            let warning = format!(
                "{place}{role} {side} can only be a number, and every number is true, even 0: \
                 for a bit, write (EQUAL {form} 1)"
            );
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        } else if let Node::Let(..) = node {
            tests.push(numbers.inside_let(test));
        } else if is_connective(node) {
            tests.extend(node.children().iter().rev().map(|&part| test.at(part)));
        }
    }
    warnings
}

/// Whether each part is a test, where the whole is one.
fn is_connective(node: &Node) -> bool {
    match node {
        Node::If(_) => true,
        Node::Call(Callee::Function(function), _) => {
            let name = &function.definition().name;
            glassbox_checker::is_built_in(name)
                && matches!(name.name(), b"NOT" | b"IMPLIES" | b"IFF" | b"XOR")
        }
        _ => false,
    }
}

/// The text of the subterm at a node, where these variables are in scope.
fn written(term: &Term, root: u32, names: &[Symbol]) -> String {
    let mut first = root;
    while let Some(&child) = term.node(first).children().first() {
        first = child;
    }
    let moved = |child: u32| child - first;
    let mut subterm = Term::default();
    for node in (first..=root).map(|position| term.node(position)) {
        subterm.push(match node {
            Node::If(parts) => Node::If(parts.map(moved)),
            Node::Let(name, parts) => Node::Let(name.clone(), parts.map(moved)),
            Node::Call(callee, parts) => {
                Node::Call(callee.clone(), parts.iter().copied().map(moved).collect())
            }
            leaf => leaf.clone(),
        });
    }
    let form = sweeten(&term_form(&subterm, names, &[]), &Map::default());
    one_line(&form, LONGEST_SHOWN)
}
